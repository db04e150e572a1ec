package adaptive

import (
	"gonum.org/v1/gonum/floats"

	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/richards"
)

// run is the model over the whole horizon, under one set of variables.
type run struct {
	x       []float64
	solved  bool
	end     richards.State
	tangent richards.Tangent
	// traces is indexed by channel, and filled for the group's own.
	traces []trace
	// system is the field's cost about x.
	system system
}

// trace holds the model's value at each observation of a channel, and a row of derivatives for each.
type trace struct {
	values, slopes []float64
}

// simulate fills in a run, all but its system.
func (g *Group) simulate(r *run, x []float64) {
	r.x = append(r.x[:0], x...)
	g.startColumn(x, &r.tangent)
	r.solved = g.follow(r, x, 0, &r.tangent)
	r.end.CopyFrom(g.column.State)
	width := r.tangent.Width
	for _, t := range r.traces {
		for k := range t.values {
			g.toCoordinates(t.slopes[k*width:])
		}
		if !finite(floats.Sum(t.slopes)) {
			r.solved = false
		}
	}
}

// mostFailures is how many slots the solver may fail on before a run is given up, since each failure takes long.
const mostFailures = 3

// follow runs the column from the start of a slot to the present, and traces the observations on the way.
// With a nil tangent it traces values only.
func (g *Group) follow(r *run, x []float64, first int, t *richards.Tangent) (solved bool) {
	tracers, failures := g.newTracers(r, g.Horizon.Slots[first].Start, t), 0
	for _, s := range g.Horizon.Slots[first:] {
		for i := range tracers {
			tracers[i].add(&g.column.State, s, false)
		}
		if failures < mostFailures && !g.stepColumn(x, s, t) {
			failures++
		}
		for i := range tracers {
			tracers[i].add(&g.column.State, s, true)
		}
	}
	return failures == 0
}

// tracer fills in one channel's trace as the column runs.
type tracer struct {
	*trace
	history []observation
	// next is the first observation that the column has not passed.
	next     int
	place    core.Place
	quantity core.Quantity
	// tangent is nil, and width zero, if no derivatives are traced.
	tangent *richards.Tangent
	width   int
}

// newTracers clears a run's traces, and returns a tracer from a time on for each of the group's channels.
func (g *Group) newTracers(r *run, from float64, t *richards.Tangent) (tracers []tracer) {
	if r.traces == nil {
		r.traces = make([]trace, len(g.Channels))
	}
	width := 0
	if t != nil {
		width = t.Width
	}
	g.eachInstrument(func(n *node, q core.Quantity, in *instrument) {
		trace := &r.traces[channel(n.Sensor, q)]
		trace.values, trace.slopes = zeros(trace.values, len(in.History)), zeros(trace.slopes, len(in.History)*width)
		tracers = append(tracers, tracer{
			trace: trace, history: in.History, next: after(in.History, from),
			place: g.places[n.Sensor], quantity: q, tangent: t, width: width,
		})
	})
	return tracers
}

// add gives the observations in a slot their share of the state at its start or its end.
// The model is taken as linear in time between the two.
func (t *tracer) add(state *richards.State, s slot, atEnd bool) {
	k := t.next
	for ; k < len(t.history) && t.history[k].Time <= s.End; k++ {
		weight := (s.End - t.history[k].Time) / s.seconds()
		if atEnd {
			weight = 1 - weight
		}
		sense(state, t.tangent, t.place, t.quantity, weight, &t.values[k], t.slopes[k*t.width:][:t.width])
	}
	if atEnd {
		t.next = k
	}
}
