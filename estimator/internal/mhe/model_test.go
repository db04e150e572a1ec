package mhe

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/soilfield/soilfield/estimator/internal/richards"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// forwardEuler is the paper's own model, equations (7) and (8), for one time step.
func forwardEuler(heads []float64, inflow, seconds float64) {
	n := len(heads)
	dz, flux := 0.67/float64(n), make([]float64, n+1)
	flux[0], flux[n] = inflow, loam.Conductivity(heads[n-1])
	for i := 1; i < n; i++ {
		flux[i] = loam.Conductivity((heads[i-1]+heads[i])/2) * ((heads[i-1]-heads[i])/dz + 1)
	}
	for i, head := range heads {
		_, capacity, _ := soil.Retention(loam, head)
		heads[i] += seconds * (flux[i] - flux[i+1]) / (dz * capacity)
	}
}

// eulerError returns the largest difference in moisture between f and forward Euler over the paper's first five days.
func eulerError(seconds float64) float64 {
	p := newProblem(32, 0, 0)
	s, w := p.solver(), p.start()
	heads := slices.Clone(w.Heads)
	var worst float64
	for period := range 5 * 72 {
		var input Input
		if hour := period / 3 % 24; hour >= 12 && hour < 20 {
			input = irrigating
		}
		s.Slide(w, 1, input, []float64{0})
		for range int(1200 / seconds) {
			forwardEuler(heads, input.Forcing.Inflow, seconds)
		}
		for i, head := range w.Last() {
			worst = max(worst, math.Abs(loam.Moisture(head)-loam.Moisture(heads[i])))
		}
	}
	return worst
}

// Most of the difference is in the flux between compartments, where the paper takes K at the mean head.
func TestModelAgreesWithThePapersForwardEuler(t *testing.T) {
	if worst := eulerError(30); !(worst < 1.5e-3) {
		t.Errorf("at 30 s steps, moistures differ by %.2g", worst)
	}
}

// This is why f is implicit.
func TestForwardEulerDivergesAtThePapersSamplingPeriod(t *testing.T) {
	if worst := eulerError(120); !(worst < 2e-3) {
		t.Errorf("at 2 min steps, moistures differ by %.2g", worst)
	}
	if worst := eulerError(240); worst < 0.02 {
		t.Errorf("at 4 min steps, moistures differ by only %.2g", worst)
	}
}

func TestJacobianMatchesFiniteDifferences(t *testing.T) {
	p := newProblem(12, 1, 0)
	p.window.Inputs[0].Forcing = richards.Forcing{Inflow: 5e-7, Transpiration: 5e-8, RootDepth: 0.3}
	p.design.Unknowns = append(p.design.Unknowns,
		Unknown{soil.ThetaS, 0.3, 0.5}, Unknown{soil.ThetaR, 0, 0.2}, Unknown{soil.Alpha, 1, 5}, Unknown{soil.N, 1.1, 3})
	s, w := p.solver(), p.start()
	m := &s.model
	m.column.Tolerance = math.Inf(1)
	s.start(w)
	jacobian := slices.Clone(m.jacobian)
	for j := range m.width {
		value := &m.point[j]
		if j >= m.n {
			value = &m.unknowns(m.point)[j-m.n]
		}
		centre := *value
		at := func(factor float64) []float64 {
			*value = centre * factor
			m.linearise(w)
			*value = centre
			return slices.Clone(m.next)
		}
		change := at(1.005)
		floats.Sub(change, at(0.995))
		for i, want := range change {
			if got := jacobian[i*m.width+j] * 0.01 * centre; math.Abs(got-want) > 1e-5+0.01*math.Abs(want) {
				t.Errorf("head %d moves by %.4g with variable %d, but the Jacobian says %.4g", i, want, j, got)
			}
		}
	}
}
