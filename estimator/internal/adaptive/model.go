package adaptive

import (
	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/prior"
	"github.com/soilfield/soilfield/estimator/internal/richards"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// model is the Richards equation's solution at the present time, run from the horizon's
// start under the long fit's variables, with its derivatives in them.
type model struct {
	State richards.State
	// MoistureBy and HeadBy are the derivatives, laid out as in richards.Tangent.
	MoistureBy, HeadBy []float64
	// Before and After are each channel's value at the start and end of the latest tick.
	Before, After []linear
	// Tolerance is the solver's. A model that misses the sensors by much need not be solved finely.
	Tolerance float64
}

// linear is a value and its derivatives in the variables that act on the model.
type linear struct {
	Value float64
	Slope []float64
}

func (g *Group) setSoil(x []float64) {
	g.column.Tolerance = g.Model.Tolerance
	for layer := range g.cfg.Layers {
		g.column.SetSoil(layer, g.soilOf(x, layer))
	}
}

// resetTangent makes a zero tangent in the variables that act on the model. Those of
// the soil are the parameters themselves, until toCoordinates.
func (g *Group) resetTangent(t *richards.Tangent) {
	l := g.layout()
	t.Reset(len(g.column.Head), l.width())
	for v := range l.soil.to {
		t.Soil = append(t.Soil, richards.SoilVariable{Column: v, Layer: v / soil.Parameters, Parameter: soil.Parameter(v % soil.Parameters)})
	}
}

// startColumn puts the column at the horizon's start, and seeds the tangent unless it is nil.
func (g *Group) startColumn(x []float64, t *richards.Tangent) {
	c, l := g.column, g.layout()
	g.setSoil(x)
	for i, depth := range c.Grid.Centre {
		correction := between(g.knotDepths, depth).Of(l.start.of(x))
		c.Head[i] = min(unscaled(g.Horizon.Base[i]+correction), depth) // No water stands on the surface.
	}
	c.SetHead(c.Head)
	if t == nil {
		return
	}
	g.resetTangent(t)
	for i, head := range c.Head {
		layer, knot := c.Grid.Layer[i], between(g.knotDepths, c.Grid.Centre[i])
		_, capacity, bySoil := soil.Retention(c.Curve(layer).Params(), head)
		moistureBy, headBy := t.Moisture[i*t.Width:], t.Head[i*t.Width:]
		copy(moistureBy[layer*soil.Parameters:], bySoil[:])
		headBy[l.start.from+knot.Upper] += (1 - knot.Weight) / scaleSlope(head)
		headBy[l.start.from+knot.Lower] += knot.Weight / scaleSlope(head)
		for v := l.start.from; v < l.start.to; v++ {
			moistureBy[v] = capacity * headBy[v]
		}
	}
}

// stepColumn runs the column through a slot, and reports whether the solver got to its end.
// If not, the column still holds a sound state, from which it can go on.
func (g *Group) stepColumn(x []float64, s slot, t *richards.Tangent) bool {
	return g.column.Advance(s.seconds(), g.forcing(x, s, t), t) == nil
}

// runColumnTo runs the solution from the horizon's start to that of a slot.
func (g *Group) runColumnTo(first int) {
	g.startColumn(g.Solution.X, nil)
	for _, s := range g.Horizon.Slots[:first] {
		g.stepColumn(g.Solution.X, s, nil)
	}
}

// sense adds, with a weight, the model's moisture or scaled head at a place to value, and its
// derivatives to slope, which may be empty.
func sense(state *richards.State, t *richards.Tangent, at core.Place, q core.Quantity, weight float64, value *float64, slope []float64) {
	add := func(cell int, weight float64) {
		if q == core.Moisture {
			*value += weight * state.Moisture[cell]
		} else {
			*value += weight * scaled(state.Head[cell])
			weight *= scaleSlope(state.Head[cell])
		}
		if len(slope) == 0 {
			return
		}
		by := t.Moisture
		if q == core.Head {
			by = t.Head
		}
		for v, d := range by[cell*t.Width:][:len(slope)] {
			slope[v] += weight * d
		}
	}
	if weight != 0 {
		add(at.Upper, weight*(1-at.Weight))
		add(at.Lower, weight*at.Weight)
	}
}

// toCoordinates turns the derivatives that sense gives in the column's soil parameters into those in their coordinates.
func (g *Group) toCoordinates(slope []float64) {
	for layer := range g.cfg.Layers {
		prior.Chain(g.column.Curve(layer).Params(), (*soil.Gradient)(slope[soil.Parameters*layer:]))
	}
}

// present returns the model's value at a place now. The column must have the solution's soil.
func (g *Group) present(at core.Place, q core.Quantity, slope []float64) linear {
	out := linear{Slope: zeros(slope, g.live.Width)}
	sense(&g.Model.State, &g.live, at, q, 1, &out.Value, out.Slope)
	g.toCoordinates(out.Slope)
	return out
}

// adopt makes the end of a run the present model.
func (g *Group) adopt(r *run) {
	m := &g.Model
	m.State.CopyFrom(r.end)
	m.MoistureBy, m.HeadBy = r.tangent.Moisture, r.tangent.Head
	g.resumeModel()
	g.senseChannels()
}

// resumeModel gives the column the solution's soil, and the live tangent the model's derivatives.
func (g *Group) resumeModel() {
	g.setSoil(g.Solution.X)
	g.resetTangent(&g.live)
	copy(g.live.Moisture, g.Model.MoistureBy)
	copy(g.live.Head, g.Model.HeadBy)
	g.Model.MoistureBy, g.Model.HeadBy = g.live.Moisture, g.live.Head
}

// advance runs the present model through the newest slot.
func (g *Group) advance(s slot) {
	g.column.CopyFrom(g.Model.State)
	g.stepColumn(g.Solution.X, s, &g.live)
	g.Model.State.CopyFrom(g.column.State)
	g.senseChannels()
}

// senseChannels moves Before and After on to the present.
func (g *Group) senseChannels() {
	m := &g.Model
	m.Before, m.After = m.After, m.Before
	if m.After == nil {
		m.After = make([]linear, len(g.Channels))
	}
	for c := range m.After {
		sensor, q := sensorOf(c)
		m.After[c] = g.present(g.places[sensor], q, m.After[c].Slope)
	}
}
