package observe

import (
	"math"
	"slices"

	"github.com/soilfield/soilfield/estimator/internal/core"
)

// Network is what every node knows of all the field's sensors.
type Network struct {
	Settings
	State
	Sensors []core.Sensor
	// Layer gives the layer that holds each sensor.
	Layer []int
}

// State is the part of a Network that changes.
type State struct {
	Reports []core.NodeReport
	// Quiet is how long each sensor has been out of use.
	Quiet []float64
	// Rose is when each sensor last read notably above its prediction.
	Rose     []float64
	Channels []Summary
}

// NewNetwork returns a field's network before its first reading.
func NewNetwork(cfg *core.Config, s Settings) *Network {
	n := len(cfg.Sensors)
	w := &Network{Settings: s, Sensors: cfg.Sensors, State: State{make([]core.NodeReport, n), make([]float64, n), make([]float64, n), make([]Summary, Instruments*n)}}
	for _, sensor := range cfg.Sensors {
		w.Layer = append(w.Layer, cfg.LayerAt(sensor.Depth))
	}
	return w
}

// Has reports whether a sensor has readings of a kind in the horizon.
func (w *Network) Has(sensor int, q core.Quantity) bool { return w.Channels[Channel(sensor, q)].Live() }

// Reads reports whether a sensor has readings of a kind, and lies in a layer.
func (w *Network) Reads(sensor int, q core.Quantity, layer int) bool {
	return w.Has(sensor, q) && w.Layer[sensor] == layer
}

// LevelDeviations follows new summaries. It trusts the model at no depth far more than at the rest.
func (w *Network) LevelDeviations() {
	for q := range core.Quantity(Instruments) {
		usual, worst := w.UsualDeviation(q), w.WorstDeviation(q)
		for sensor := range w.Sensors {
			if s := &w.Channels[Channel(sensor, q)]; s.Live() {
				s.Deviation = max(s.Deviation, w.Levelling*worst)
			} else {
				s.Deviation = max(usual, w.Levelling*w.Kinds[q].Notable)
			}
		}
	}
}

// WorstDeviation returns the largest discrepancy's deviation among a kind of instrument, or zero if there are none.
func (w *Network) WorstDeviation(q core.Quantity) (worst float64) {
	for sensor := range w.Sensors {
		if w.Has(sensor, q) {
			worst = max(worst, w.Channels[Channel(sensor, q)].Deviation)
		}
	}
	return worst
}

// UsualDeviation returns the median discrepancy's deviation among a kind of instrument, or zero if there are none.
func (w *Network) UsualDeviation(q core.Quantity) float64 {
	all := make([]float64, 0, 32) // A constant capacity keeps the slice off the heap, and this runs at each step.
	for sensor := range w.Sensors {
		if w.Has(sensor, q) {
			all = append(all, w.Channels[Channel(sensor, q)].Deviation)
		}
	}
	if len(all) == 0 {
		return 0
	}
	slices.Sort(all)
	return math.Sqrt(all[(len(all)-1)/2] * all[len(all)/2])
}

// ModelError returns how far the model usually lies from the sensors, in notable changes.
func (w *Network) ModelError() float64 {
	q := w.Primary()
	return w.UsualDeviation(q) / w.Kinds[q].Notable
}

// Primary returns the kind of instrument that the field goes by: its probes, or its tensiometers if it has no probes.
func (w *Network) Primary() core.Quantity {
	if w.WorstDeviation(core.Moisture) > 0 {
		return core.Moisture
	}
	return core.Head
}

// WorstError returns the largest deviation of a primary instrument's discrepancy, in notable changes. Unlike
// ModelError it is large when the model misses only the few sensors at which anything happens.
func (w *Network) WorstError() float64 {
	q := w.Primary()
	return w.WorstDeviation(q) / w.Kinds[q].Notable
}

// Misfit says how far to go by the sensors in place of the model. It is near 0 for an error that
// the grid alone could cause, a half at PoorFit, and near 1 on most measured fields.
func (w *Network) Misfit() float64 {
	odds := core.Square(core.Square(w.WorstError() / w.PoorFit))
	return odds / (1 + odds)
}
