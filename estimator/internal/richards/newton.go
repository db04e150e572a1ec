package richards

import (
	"math"

	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// stage is one implicit solve: θ(h) - base = weight (flux in - flux out - uptake)/Δz.
type stage struct {
	// weight is in seconds.
	weight         float64
	base           []float64
	head, moisture []float64

	soil                []soil.State
	faces               []face
	surface             surface
	stress, stressSlope []float64

	// The tridiagonal Jacobian is L U D, where L and U have ones on the diagonal. These are
	// L's entries below that, U's above it, and the inverses of the pivots in D.
	lower, perPivot, upper []float64
}

func newStage(n int) *stage {
	vector := func() []float64 { return make([]float64, n) }
	return &stage{
		base: vector(), head: vector(), moisture: vector(), stress: vector(), stressSlope: vector(),
		soil: make([]soil.State, n), faces: make([]face, n+1),
		lower: vector(), perPivot: vector(), upper: vector(),
	}
}

type workspace struct {
	residual, previous []float64
	changes            []soil.Change
}

func newWorkspace(n int) workspace {
	return workspace{make([]float64, n), make([]float64, n), make([]soil.Change, n+1)}
}

const (
	maxIterations = 40
	// A stage is solved when each residual is below moistureResidual, and also
	// worth less than headResidual of the head, which matters in very dry soil.
	moistureResidual = 1e-6
	headResidual     = 1e-2
	leastResidual    = 1e-9
)

// solve runs Newton's method from the heads at which the stage has been evaluated, and reports whether it converged.
func (c *Column) solve(s *stage) bool {
	last, halvings := math.Inf(1), 0
	for iteration := range maxIterations {
		if iteration > 0 {
			c.evaluate(s)
		}
		s.faces[0], s.surface = c.surfaceFlux(s.head[0], &s.soil[0])
		norm, converged := c.residual(s)
		switch {
		case math.IsNaN(norm):
			return false
		case converged:
			return true
		case iteration > 3 && norm > last && halvings < 3:
			// Newton's method can cycle across the kinks at saturation and at the surface's limits.
			for i, h := range c.work.previous {
				s.head[i] = (s.head[i] + h) / 2
			}
			halvings++
		default:
			last, halvings = norm, 0
			c.factor(s)
			c.update(s)
		}
	}
	return false
}

// residual stores the moisture that the fluxes imply, and that by which the heads fall short of it.
func (c *Column) residual(s *stage) (norm float64, converged bool) {
	n := len(s.head)
	perThickness, share, out := c.perThickness[:n], c.roots.share[:n], c.work.residual[:n]
	base, moisture, stress, states, below := s.base[:n], s.moisture[:n], s.stress[:n], s.soil[:n], s.faces[1:][:n]
	weight, transpiration, inflow := s.weight, c.forcing.Transpiration, s.faces[0].flux
	converged = true
	for i, head := range s.head {
		gain := inflow - below[i].flux - transpiration*share[i]*stress[i]
		inflow = below[i].flux
		moisture[i] = base[i] + weight*perThickness[i]*gain
		short := moisture[i] - states[i].Moisture
		out[i] = short
		norm += short * short
		if converged {
			size := math.Abs(short)
			converged = !(size > c.residualLimit || size > leastResidual+headResidual*states[i].Capacity*math.Abs(head))
		}
	}
	return norm, converged
}

// factor eliminates the stage's Jacobian in head.
func (c *Column) factor(s *stage) {
	n := len(s.head)
	perThickness, share, states, below, stressSlope := c.perThickness[:n], c.roots.share[:n], s.soil[:n], s.faces[1:][:n], s.stressSlope[:n]
	lowers, perPivots, uppers, transpiration := s.lower[:n], s.perPivot[:n], s.upper[:n], c.forcing.Transpiration
	// Each face gives four entries, of which two belong to the next row.
	var perPivot, upper, fromAbove float64
	intoThis := s.faces[0].byLowerHead(&states[0])
	for i := range n {
		weight, outOfThis := s.weight*perThickness[i], below[i].byUpperHead(&states[i])
		diagonal := states[i].Capacity + weight*(outOfThis-intoThis+transpiration*share[i]*stressSlope[i])
		lower := -weight * fromAbove
		lowers[i], perPivot = lower*perPivot, 1/(diagonal-lower*upper*perPivot)
		perPivots[i] = perPivot
		if i > 0 {
			uppers[i-1] = upper * perPivot
		}
		if i+1 < n {
			intoThis = below[i].byLowerHead(&states[i+1])
		}
		upper, fromAbove = weight*intoThis, outOfThis
	}
}

// update takes a Newton step.
func (c *Column) update(s *stage) {
	r := c.work.residual
	above := 0.0
	for i, lower := range s.lower[:len(r)] { // lower[0] is zero
		above = r[i] - lower*above
		r[i] = above
	}
	below, upper, perPivot := 0.0, s.upper[:len(r)], s.perPivot[:len(r)]
	for i := len(r) - 1; i >= 0; i-- { // upper[n-1] is zero
		below = r[i] - upper[i]*below
		r[i] = below * perPivot[i]
	}
	heads := s.head[:len(r)]
	copy(c.work.previous, heads)
	for i, head := range heads {
		if change := r[i]; math.Abs(change) < -0.2*head {
			heads[i] = max(head+change, soil.Driest)
		} else {
			heads[i] = safeHead(c.curves[c.Grid.Layer[i]].Params(), s.soil[i], head, change)
		}
	}
}

// safeHead tempers a large Newton step. Where capacity is small, as in dry or nearly
// saturated soil, a step in head overshoots and the same step taken in moisture
// does not, so the shorter of the two stands.
func safeHead(p soil.Params, at soil.State, head, change float64) float64 {
	target := head + change
	if head >= p.AirEntry {
		return max(target, p.AirEntry-1e-3/p.Alpha)
	}
	byMoisture := p.Head(at.Moisture + at.Capacity*change)
	if change < 0 {
		return max(target, min(byMoisture, 1.2*head), 10*head-0.1)
	}
	return min(target, max(byMoisture, 0.8*head))
}
