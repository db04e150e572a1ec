package core

import (
	"math"
	"time"

	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// Estimate is a node's view of the whole field after a step.
type Estimate struct {
	// Time is the end of the step. It is zero before the first.
	Time time.Time
	// Layers is indexed as Config.Layers, and empty until there are readings.
	Layers []LayerEstimate
	// Profile has a point at each compartment's centre, or none before there is an estimate.
	Profile []Point
	// Nodes is indexed as Config.Sensors.
	Nodes []NodeReport
	// Converged says that the nodes agree and that data has settled the parameters.
	Converged bool
	// Disagreement is how far the nodes differ in moisture. Under Adaptive it is the most by which leaving one
	// node out would move the model's profile. Under Published it is the largest difference between two
	// nodes' profiles or, before there are profiles, between their retention curves.
	Disagreement float64
	// Misfit is how far the model has lately lain from the probes, as a root mean square in m³/m³.
	// Under Adaptive it is that at the worst probe.
	Misfit float64
	// Effective says that the model misses the sensors by so much that Layers holds effective
	// parameters, with which it does best, and not the soil's own. Only Adaptive sets it.
	Effective bool
	// Failure describes a failure of the solver in the last week, or is empty. Only Adaptive sets it.
	Failure string
	// Mismatch is the latest time in the last two weeks at which the probes saw more or less
	// water than was logged, or nil. Only Adaptive finds one.
	Mismatch *Mismatch
	// Demand is how the field uses water.
	Demand Demand
	// Season and LastIrrigation, the time at which the latest logged irrigation began, are kept by Adaptive only.
	Season         Season
	LastIrrigation time.Time

	outlook Outlook
}

// Season is where the water has gone since Start, in metres. Rain and Irrigation are as logged, and the rest is the model's.
type Season struct {
	Start                                                          time.Time
	Rain, Irrigation, Evaporation, Transpiration, Drainage, Runoff float64
}

// Interval is a value with its 90% interval. Low and High are NaN where the
// method gives no bounds, and all three where it gives no value yet.
type Interval struct {
	Value, Low, High float64
}

// Z90 is the half-width of a 90% interval, in standard deviations.
const Z90 = 1.6449

// Square returns v².
func Square(v float64) float64 { return v * v }

// Unbounded returns a value that has no interval.
func Unbounded(value float64) Interval {
	return Interval{Value: value, Low: math.NaN(), High: math.NaN()}
}

// NoValue returns the Interval of something that is not known.
func NoValue() Interval { return Unbounded(math.NaN()) }

// LayerEstimate holds one layer's parameters, in the units of Soil.
type LayerEstimate struct {
	ThetaS, ThetaR, Alpha, N, KSat Interval
}

// Point is the soil's state at one depth.
type Point struct {
	Depth float64
	// Layer is an index into Config.Layers.
	Layer    int
	Moisture Interval
	Head     float64
}

// SensorState says whether a sensor's readings are used.
type SensorState string

// The states of a sensor.
const (
	Healthy SensorState = "Healthy"
	Silent  SensorState = "Silent"
	Faulty  SensorState = "Faulty"
)

// Fault says why an instrument's readings are left out.
type Fault string

// The faults.
const (
	Stuck      Fault = "Stuck"
	Spiking    Fault = "Spiking"
	Drifting   Fault = "Drifting"
	Jumped     Fault = "Jumped"
	Frozen     Fault = "Frozen"
	OutOfRange Fault = "OutOfRange"
	Mute       Fault = "Mute"
)

// NodeReport is what a node last told its peers of itself.
type NodeReport struct {
	// Present says that the node took part in the step.
	Present bool
	State   SensorState
	// Fault and Instrument are set when State is Faulty.
	Fault      Fault
	Instrument Quantity
	// LastReading is zero if there has been none.
	LastReading time.Time
	// Soil is the node's own estimate for the layer that it sits in. A parameter is zero until it has one.
	Soil soil.Params
	// ModelMoisture and ModelHead are what its instruments would read by the model alone, which unlike
	// the profile does not follow them between fits. They are zero until there is a model, and under Published.
	ModelMoisture, ModelHead float64
}

// Mismatch is water that reached the soil beyond what was logged.
type Mismatch struct {
	Start, End time.Time
	// Depth is in metres, and negative where less arrived.
	Depth float64
}

// Demand describes the field's present use of water, for forecasts.
type Demand struct {
	// ReferenceET is the mean of about the last week, in m/s.
	ReferenceET float64
	// Evaporation, Transpiration and RootDepth are learnt factors on the values that
	// follow from the reference and Config.Crop. They are 1 where nothing is learnt.
	Evaporation, Transpiration, RootDepth float64
}

// Zeros returns n zeros, in the memory of s if they fit.
func Zeros(s []float64, n int) []float64 { return append(s[:0], make([]float64, n)...) }
