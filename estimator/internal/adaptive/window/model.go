// Package window runs the Richards model under the learnt variables, with its derivatives in them.
//
// A Model has no history, and runs from any state through any slots: call SetSoil, set
// Column.State, and Step through what NextSlot returns. A Window adds the slots of the long horizon.
package window

import (
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/soilfield/soilfield/estimator/internal/adaptive/observe"
	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/prior"
	"github.com/soilfield/soilfield/estimator/internal/richards"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// Model is a field's column, with the places at which the variables and the sensors meet it.
type Model struct {
	Settings
	Config *core.Config
	Column *richards.Column
	// Places locates each sensor, and Knots holds the depths of the starting profile's knots.
	Places []core.Place
	Knots  []float64

	rates Rates // Forcing's, kept here so that it allocates nothing.
}

// NewModel returns the model of a field that passes core.CheckColumn.
func NewModel(cfg *core.Config, grid core.Grid, s Settings) *Model {
	m := &Model{Settings: s, Config: cfg, Column: richards.NewOn(cfg, grid)}
	depths := []float64{cfg.Depth()}
	for _, sensor := range cfg.Sensors {
		m.Places = append(m.Places, m.Column.Grid.Place(sensor.Depth, cfg.LayerAt(sensor.Depth)))
		depths = append(depths, sensor.Depth)
	}
	// The knots lie at the sensors and the bottom, or at an even choice of those.
	slices.Sort(depths)
	depths = slices.CompactFunc(depths, func(a, b float64) bool { return math.Abs(a-b) < cfg.Depth()/100 })
	m.Knots = make([]float64, min(len(depths), s.MostKnots))
	for k := range m.Knots {
		m.Knots[k] = depths[k*(len(depths)-1)/max(len(m.Knots)-1, 1)]
	}
	return m
}

// Between locates a value among rising knots. Outside them the nearest stands.
func Between(knots []float64, value float64) core.Place {
	lower, _ := slices.BinarySearch(knots, value)
	if lower == 0 || lower == len(knots) {
		nearest := max(lower-1, 0)
		return core.Place{Upper: nearest, Lower: nearest}
	}
	return core.Place{Upper: lower - 1, Lower: lower, Weight: (value - knots[lower-1]) / (knots[lower] - knots[lower-1])}
}

// Soil returns a layer's soil under the variables.
func (m *Model) Soil(v *Variables, layer int) soil.Params {
	return prior.Decode(*v.Coordinates(layer), m.Config.Layers[layer].Laboratory.AirEntry)
}

// SetSoil gives the column the variables' soil, and the solver a tolerance. It leaves the state as it is.
func (m *Model) SetSoil(v *Variables, tolerance float64) {
	m.Column.Tolerance = tolerance
	for layer := range m.Config.Layers {
		m.Column.SetSoil(layer, m.Soil(v, layer))
	}
}

// Step runs the column through a slot, with a tangent unless that is nil. After an error
// the column still holds a sound state, from which it can go on.
func (m *Model) Step(v *Variables, s Slot, t *richards.Tangent) error {
	return failedAt(s, m.Column.Advance(s.Seconds(), m.Forcing(v, s, t), t))
}

// failedAt adds a slot's time to the solver's error, which may be nil.
func failedAt(s Slot, err error) error {
	if err != nil {
		return fmt.Errorf("running the model up to %s: %w", observe.Instant(s.End).Format(time.RFC3339), err)
	}
	return nil
}

// ResetTangent makes a zero tangent in the variables that act on the model. Those of
// the soil are the parameters themselves, until toCoordinates.
func (m *Model) ResetTangent(v *Variables, t *richards.Tangent) {
	t.Reset(len(m.Column.Head), v.Width())
	for i := range v.Soil.To {
		t.Soil = append(t.Soil, richards.SoilVariable{Column: i, Layer: i / soil.Parameters, Parameter: soil.Parameter(i % soil.Parameters)})
	}
}

// toCoordinates turns derivatives in the column's soil parameters into those in their coordinates.
func (m *Model) toCoordinates(slope []float64) {
	for layer := range m.Config.Layers {
		prior.Chain(m.Column.Curve(layer).Params(), (*soil.Gradient)(slope[soil.Parameters*layer:]))
	}
}

// Linear is a value and its derivatives.
type Linear struct {
	Value float64
	Slope []float64
}

// Sense returns a state's moisture or scaled head at a place, with its derivatives in the memory of slope.
func (m *Model) Sense(state *richards.State, t *richards.Tangent, at core.Place, q core.Quantity, slope []float64) Linear {
	out := Linear{Slope: core.Zeros(slope, t.Width)}
	addSensed(state, t, at, q, 1, &out.Value, out.Slope)
	m.toCoordinates(out.Slope)
	return out
}

// addSensed adds, with a weight, the moisture or scaled head at a place to value, and its derivatives to slope, which may be empty.
func addSensed(state *richards.State, t *richards.Tangent, at core.Place, q core.Quantity, weight float64, value *float64, slope []float64) {
	add := func(cell int, weight float64) {
		by := t.Moisture
		if q == core.Moisture {
			*value += weight * state.Moisture[cell]
		} else {
			*value += weight * observe.Scaled(state.Head[cell])
			by, weight = t.Head, weight*observe.ScaleSlope(state.Head[cell])
		}
		floats.AddScaled(slope, weight, by[cell*len(slope):][:len(slope)])
	}
	if weight != 0 {
		add(at.Upper, weight*(1-at.Weight))
		add(at.Lower, weight*at.Weight)
	}
}
