package mhe

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/soilfield/soilfield/estimator/internal/core"
)

const (
	maxIterations = 20
	maxHalvings   = 5
	// defaultTolerance leaves an error, of second order in it, far below any sensor's noise.
	defaultTolerance = 0.01
	// leastSuction, in metres, is the size that the tolerance takes for heads nearer saturation.
	leastSuction = 0.1
)

// Solver solves the problems of one design. It allocates nothing once it has seen its longest window.
type Solver struct {
	// tolerance is how far, as a share of each value, a solution may lie from the point at which
	// the model was linearised.
	tolerance float64
	model     model
	dual      dual
	binding   sets
	// linearised says that the model stands at its point.
	linearised bool
	from, to   []float64
}

// NewSolver returns a solver for a field of one layer.
func NewSolver(cfg *core.Config, design Design) *Solver {
	s := &Solver{tolerance: defaultTolerance, model: newModel(cfg, design)}
	s.dual.model = &s.model
	return s
}

// Slide adds a period and the readings at its end to the window, with the model's prediction as
// the estimate. It drops the oldest period if there would be more than horizon.
func (s *Solver) Slide(w *Window, horizon int, input Input, readings []float64) {
	next := s.model.predict(w, input)
	if len(w.Inputs) >= horizon {
		w.Inputs = w.Inputs[:copy(w.Inputs, w.Inputs[1:])]
		w.Readings = w.Readings[:copy(w.Readings, w.Readings[len(readings):])]
		w.Heads = w.Heads[:copy(w.Heads, w.Heads[len(next):])]
	}
	w.Inputs, w.Readings, w.Heads = append(w.Inputs, input), append(w.Readings, readings...), append(w.Heads, next...)
}

// Solve replaces the window's estimate, from which it starts, with the solution of problem (14).
// If the sets W and V leave no solution, as after a wild reading, it gives up V and then W.
func (s *Solver) Solve(w *Window, arrival *Arrival) {
	s.linearised = false
	s.binding = sets{disturbance: s.model.MaxDisturbance > 0, residual: s.model.MaxResidual > 0}
	s.dual.restart()
	s.Resolve(w, arrival)
}

// Resolve is Solve for the window as the last call left it, with another arrival cost. It needs
// no run of the model if the solution moves little.
func (s *Solver) Resolve(w *Window, arrival *Arrival) {
	if !s.linearised {
		s.start(w)
	}
	for range maxIterations {
		s.propose(w, arrival)
		if s.isNear(s.to) {
			s.store(w, s.to)
			return
		}
		s.linearised = s.descend(w, arrival)
		if !s.linearised {
			break
		}
	}
	s.store(w, s.model.point)
}

// MeanResidual returns the mean of v, equation (14c), over the window's readings, or zero with none.
func (s *Solver) MeanResidual(w *Window) float64 {
	var mean, count float64
	for r, reading := range w.Readings {
		if !math.IsNaN(reading) {
			count++
			mean += (reading - w.Soil.Moisture(w.Heads[s.model.headOf(r)]) - mean) / count
		}
	}
	return mean
}

// start linearises the model at the window's estimate, moved within the bounds.
func (s *Solver) start(w *Window) {
	m := &s.model
	m.periods, m.point = len(w.Inputs), append(m.point[:0], w.Heads...)
	for _, u := range m.Unknowns {
		m.point = append(m.point, *u.In(&w.Soil))
	}
	s.confine(m.point)
	m.linearise(w)
	s.linearised = true
}

func (s *Solver) store(w *Window, point []float64) {
	copy(w.Heads, point)
	for j, value := range s.model.unknowns(point) {
		*s.model.Unknowns[j].In(&w.Soil) = value
	}
}

// propose solves the linearised problem, and leaves the solution in s.to.
func (s *Solver) propose(w *Window, arrival *Arrival) {
	for {
		s.dual.build(w, arrival, s.binding)
		if s.dual.solve() || s.binding == (sets{}) {
			break
		}
		s.binding = sets{disturbance: s.binding.disturbance && s.binding.residual}
		s.dual.restart()
	}
	s.to = resize(s.to, len(s.model.point))
	for i := range s.to {
		s.to[i] = s.dual.value(i)
	}
	if floats.HasNaN(s.to) {
		copy(s.to, s.model.point)
	}
	// The programme meets its bounds to its accuracy, and the model needs them met exactly.
	s.confine(s.to)
}

// confine moves a point into the set X and the bounds of the unknowns.
func (s *Solver) confine(point []float64) {
	m := &s.model
	for i, head := range point[:len(point)-len(m.Unknowns)] {
		point[i] = min(max(head, m.MinHead), m.MaxHead)
	}
	unknowns := m.unknowns(point)
	for j, u := range m.Unknowns {
		unknowns[j] = min(max(unknowns[j], u.Lower), u.Upper)
	}
}

// isNear reports whether the linearised model holds at point.
func (s *Solver) isNear(point []float64) bool {
	m := &s.model
	for i, head := range m.point[:len(point)-len(m.Unknowns)] {
		if math.Abs(point[i]-head) > s.tolerance*max(-head, leastSuction) {
			return false
		}
	}
	for j, value := range m.unknowns(m.point) {
		if math.Abs(m.unknowns(point)[j]-value) > s.tolerance*m.magnitude(j) {
			return false
		}
	}
	return true
}

// descend moves the model's point toward s.to by as much as lowers the cost, with an exact penalty
// for leaving the sets W and V. If nothing does, it puts the point back and returns false.
func (s *Solver) descend(w *Window, arrival *Arrival) bool {
	m, q := &s.model, &s.dual
	penalty := 2 * max(floats.Norm(q.y[q.disturbances:q.readings], math.Inf(1)), floats.Norm(q.y[q.residuals:], math.Inf(1)))
	before := m.cost(w, arrival) + penalty*q.excess()
	s.from = append(s.from[:0], m.point...)
	copy(m.point, s.to)
	for range maxHalvings + 1 {
		m.linearise(w)
		if m.cost(w, arrival)+penalty*q.excess() < before {
			return true
		}
		floats.Add(m.point, s.from)
		floats.Scale(0.5, m.point)
	}
	copy(m.point, s.from)
	return false
}
