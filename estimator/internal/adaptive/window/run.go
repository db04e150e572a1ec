package window

import (
	"cmp"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/soilfield/soilfield/estimator/internal/adaptive/observe"
	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/health"
	"github.com/soilfield/soilfield/estimator/internal/richards"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// Run is the model over the horizon, under one set of variables. Its memory is used again.
type Run struct {
	Variables
	// Err is the solver's first failure, after which the run does not fit the readings.
	Err     error
	End     richards.State
	Tangent richards.Tangent
	// Traces is indexed by channel, and filled for the instruments that were given.
	Traces []Trace

	trail trail
}

// Trace holds the model's value at each observation of a channel, and a row of derivatives for each.
type Trace struct{ Values, Slopes []float64 }

// Simulate runs the model under a run's variables, with derivatives, and fills in the rest of the run.
func (w *Window) Simulate(r *Run, own []*observe.Instrument) {
	w.startColumn(&r.Variables)
	w.seedTangent(&r.Variables, &r.Tangent)
	w.follow(r, 0, own, func(s Slot) error { return w.Step(&r.Variables, s, &r.Tangent) })
	r.End.CopyFrom(w.Column.State)
	for _, t := range r.Traces {
		for k := range t.Values {
			w.toCoordinates(t.Slopes[k*r.Width():])
		}
		if sum := floats.Sum(t.Slopes); r.Err == nil && math.IsNaN(sum-sum) {
			r.Err = errors.New("the model's derivatives are not finite")
		}
	}
}

// RunTo runs the column from the horizon's start to that of a slot. It goes on past the solver's failures, and returns the first.
func (w *Window) RunTo(v *Variables, first int) (err error) {
	w.startColumn(v)
	for _, s := range w.Slots[:first] {
		err = cmp.Or(err, w.Step(v, s, nil))
	}
	return err
}

// Replay traces a run's values, without derivatives, from a state at the start of a slot. It solves
// the model only from where the forcing departs from that of the run's last replay.
func (w *Window) Replay(r *Run, first int, from richards.State, own []*observe.Instrument) {
	w.SetSoil(&r.Variables, w.Tolerance)
	w.Column.CopyFrom(from)
	r.Tangent.Reset(0, 0)
	r.trail.begin(w.Column)
	w.follow(r, first, own, func(s Slot) error {
		return failedAt(s, r.trail.advance(w.Column, s.Seconds(), w.Forcing(&r.Variables, s, nil)))
	})
}

// Residuals returns by how much each of an instrument's observations exceeds the run, calibrated about a pivot.
func (r *Run) Residuals(in *observe.Instrument, pivot float64) []health.Reading {
	probe, residuals := r.Calibration(in.Channel, pivot), make([]health.Reading, len(in.History))
	for k, o := range in.History {
		reading, _ := probe.Apply(r.Traces[in.Channel].Values[k])
		residuals[k] = health.Reading{Time: o.Time, Value: o.Value - reading}
	}
	return residuals
}

// startColumn puts the column at the horizon's start.
func (w *Window) startColumn(v *Variables) {
	w.SetSoil(v, w.Tolerance)
	for i, depth := range w.Column.Grid.Centre {
		correction := Between(w.Knots, depth).Of(v.Start.Of(v.X))
		w.Column.Head[i] = min(observe.Unscaled(w.Base[i]+correction), depth) // No water stands on the surface.
	}
	w.Column.SetHead(w.Column.Head)
}

// seedTangent gives a tangent the derivatives of the state at the horizon's start.
func (w *Window) seedTangent(v *Variables, t *richards.Tangent) {
	w.ResetTangent(v, t)
	for i, head := range w.Column.Head {
		layer, knot := w.Column.Grid.Layer[i], Between(w.Knots, w.Column.Grid.Centre[i])
		_, capacity, bySoil := soil.Retention(w.Column.Curve(layer).Params(), head)
		moistureBy, headBy := t.Moisture[i*t.Width:], t.Head[i*t.Width:]
		copy(moistureBy[layer*soil.Parameters:], bySoil[:])
		headBy[v.Start.From+knot.Upper] += (1 - knot.Weight) / observe.ScaleSlope(head)
		headBy[v.Start.From+knot.Lower] += knot.Weight / observe.ScaleSlope(head)
		floats.ScaleTo(v.Start.Of(moistureBy), capacity, v.Start.Of(headBy))
	}
}

// follow steps the column from the start of a slot to the present, and traces the observations on the way,
// with derivatives unless the run's tangent is empty. The model is taken as linear in time within a slot.
func (w *Window) follow(r *Run, first int, own []*observe.Instrument, step func(Slot) error) {
	if r.Traces == nil {
		r.Traces = make([]Trace, observe.Instruments*len(w.Places))
	}
	width, next := r.Tangent.Width, make([]int, len(own)) // next is each instrument's first observation ahead of the column.
	for i, in := range own {
		trace := &r.Traces[in.Channel]
		trace.Values, trace.Slopes = core.Zeros(trace.Values, len(in.History)), core.Zeros(trace.Slopes, len(in.History)*width)
		next[i] = in.After(w.Slots[first].Start)
	}
	// share gives the observations in a slot their share of the state at its start or its end.
	share := func(s *Slot, atEnd bool) {
		for i, in := range own {
			for k := next[i]; k < len(in.History) && in.History[k].Time <= s.End; k++ {
				trace, at := &r.Traces[in.Channel], w.Places[in.Channel/observe.Instruments]
				weight := (s.End - in.History[k].Time) / s.Seconds()
				if atEnd {
					weight, next[i] = 1-weight, k+1
				}
				addSensed(&w.Column.State, &r.Tangent, at, in.Quantity, weight, &trace.Values[k], trace.Slopes[k*width:][:width])
			}
		}
	}
	r.Err = nil
	failures := 0
	for _, s := range w.Slots[first:] {
		share(&s, false)
		if failures < w.MostFailures {
			if err := step(s); err != nil {
				r.Err, failures = cmp.Or(r.Err, err), failures+1
			}
		}
		share(&s, true)
	}
}
