package adaptive

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// The damping is against a prior precision of about 1. A descent starts with no more than mostDamping.
const leastDamping, mostDamping = 0.01, 100.0

// descend improves g.best, whose system is assembled, by the method of Levenberg and
// Marquardt within the bounds. It makes at most so many runs, stops when a step
// promises to save less than leastSaving, and returns the damping to go on with.
func (g *Group) descend(b *belief, damping float64, runs int) float64 {
	for ; runs > 0 && g.err == nil && !math.IsInf(g.best.system.cost, 1); runs-- {
		var proposal []float64
		proposal, damping = propose(g.best, b, damping)
		g.agree(proposal)
		x, promised := proposal[:len(proposal)-1], proposal[len(proposal)-1]
		if !(promised > leastSaving) {
			return max(damping/4, leastDamping)
		}
		g.simulate(g.trial, x)
		g.assemble(g.trial, b)
		saved := g.best.system.cost - g.trial.system.cost
		if saved > 0 {
			g.best, g.trial = g.trial, g.best
		}
		switch {
		case saved > 0.6*promised:
			damping = max(damping/5, leastDamping)
		case saved <= 0:
			damping = max(8*damping, 2)
		case saved < 0.25*promised:
			damping = max(2*damping, 0.5)
		}
	}
	return damping
}

// propose returns the next point, followed by the saving that the quadratic promises there.
// It raises the damping until no variable moves by more than its scale.
func propose(r *run, b *belief, damping float64) ([]float64, float64) {
	size := len(r.x)
	for range 20 {
		step, ok := boundedStep(r, b, damping)
		for i := 0; ok && i < size; i++ {
			ok = math.Abs(step[i]) <= 1.2*b.scale[i]
		}
		if !ok {
			damping = max(4*damping, 1)
			continue
		}
		promised := floats.Dot(r.system.vector, step)
		for i, d := range step {
			promised -= d * floats.Dot(r.system.matrix[i*size:][:size], step) / 2
		}
		floats.Add(step, r.x)
		return append(step, promised), damping
	}
	return append(slices.Clone(r.x), 0), 1
}

// boundedStep minimises the damped quadratic. A variable that would pass its bound is
// held there, and the rest are solved for again.
func boundedStep(r *run, b *belief, damping float64) ([]float64, bool) {
	size := len(r.x)
	matrix, vector := r.system.damped(b.scale, damping)
	step, held := make([]float64, size), make([]bool, size)
	for {
		var factors mat.Cholesky
		var solved mat.VecDense
		if !factors.Factorize(matrix) || factors.SolveVecTo(&solved, vector) != nil {
			return nil, false
		}
		free := true
		for i := range size {
			if held[i] {
				continue
			}
			wanted := solved.AtVec(i) * b.scale[i]
			if math.IsNaN(wanted) {
				return nil, false
			}
			step[i] = min(max(wanted, b.lowest[i]-r.x[i]), b.highest[i]-r.x[i])
			if step[i] != wanted {
				hold(matrix, vector, i, step[i]/b.scale[i])
				held[i], free = true, false
			}
		}
		if free {
			return step, true
		}
	}
}

// damped returns Levenberg's equations, (matrix + damping I) δ = vector, in units of each variable's scale.
func (s *system) damped(scale []float64, damping float64) (*mat.SymDense, *mat.VecDense) {
	size := len(scale)
	matrix, vector := mat.NewSymDense(size, nil), mat.NewVecDense(size, nil)
	for i := range size {
		for j := i; j < size; j++ {
			matrix.SetSym(i, j, s.matrix[i*size+j]*scale[i]*scale[j]+damping*flag(i == j))
		}
		vector.SetVec(i, s.vector[i]*scale[i])
	}
	return matrix, vector
}

// hold fixes one unknown of a linear system at a value.
func hold(matrix *mat.SymDense, vector *mat.VecDense, i int, value float64) {
	for j := range vector.Len() {
		vector.SetVec(j, vector.AtVec(j)-matrix.At(i, j)*value)
		matrix.SetSym(i, j, flag(i == j))
	}
	vector.SetVec(i, value)
}
