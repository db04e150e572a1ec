package mhe

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// accuracy is how closely a solution meets its rows, as a share of their scale.
	accuracy = 1e-8
	// maxSweeps bounds the work of one programme. One with no active bound takes under ten.
	maxSweeps = 3000
	// give is the softness of a bound, as a share of its variance. It keeps the dual regular
	// where active bounds depend on each other, and is too small to show at the accuracy above.
	give = 1e-10
)

// dual solves a programme by minimising
//
//	ψ(y) = ½ yᵀ(M + E)y + yᵀ(base - b(y)),
//
// where E holds the rows' softness, and b(y) is a row's lower bound where its multiplier is
// positive and its upper bound where negative. It takes conjugate gradient steps on the rows that
// are active or violated, and projects them so that no bound's multiplier changes sign, after
// Moré and Toraldo (1991).
type dual struct {
	programme
	// y holds the multipliers, and shift is My.
	y, shift []float64
	psi      float64
	working  []workingRow
	sweeps   int

	trial, product []float64
}

// workingRow is a row whose multiplier the present step may move.
type workingRow struct {
	index int
	// side is 1 at the lower bound, -1 at the upper, and 0 for a reading.
	side                     float64
	softness, weight, enough float64
	residual, step           float64
}

// restart forgets the multipliers, which otherwise start the next solve.
func (q *dual) restart() { q.y = q.y[:0] }

// solve reports whether it reached the optimum.
func (q *dual) solve() bool {
	size := len(q.rows)
	q.shift, q.trial, q.product = resize(q.shift, size), resize(q.trial, size), resize(q.product, size)
	q.warmStart()
	ceiling, iterations := q.ceiling(), maxSweeps
	for q.sweeps = 0; q.sweeps < maxSweeps && -q.psi < ceiling; {
		if q.chooseRows() {
			return true
		}
		q.conjugateGradients(iterations, ceiling)
		length := q.search()
		switch {
		case length == 1:
			iterations = maxSweeps
		case length == 0 && iterations == 1:
			return false
		default:
			// A step down the gradient alone frees the search from a corner where it would jam.
			iterations = 1
		}
	}
	return false
}

// warmStart keeps the last multipliers if they are better than none.
func (q *dual) warmStart() {
	if len(q.y) == len(q.rows) {
		q.multiply(q.shift, q.y)
		q.psi = q.objective(q.y, q.shift)
		if q.psi < 0 {
			return
		}
	}
	q.y, q.psi = resize(q.y, len(q.rows)), 0
	clear(q.y)
	clear(q.shift)
}

func (q *dual) value(i int) float64 { return q.base[i] + q.shift[i] }

func (r *row) diagonal() float64 { return r.softness + give*r.variance }

// objective returns ψ, given shift = My.
func (q *dual) objective(y, shift []float64) float64 {
	var sum float64
	for i, multiplier := range y {
		if multiplier == 0 {
			continue
		}
		r := &q.rows[i]
		bound := r.lower
		if multiplier < 0 {
			bound = r.upper
		}
		sum += multiplier * ((shift[i]+r.diagonal()*multiplier)/2 + q.base[i] - bound)
	}
	return sum
}

// chooseRows gathers the working rows, and reports whether the multipliers are already optimal.
func (q *dual) chooseRows() bool {
	q.working = q.working[:0]
	optimal := true
	for i := range q.rows {
		r, value, y := &q.rows[i], q.value(i), q.y[i]
		enough := accuracy * r.scale
		var side float64
		bound := r.lower
		switch {
		case r.lower == r.upper:
		case y > 0 || y == 0 && value < r.lower-enough:
			side = 1
		case y < 0 || value > r.upper+enough:
			side, bound = -1, r.upper
		default:
			continue
		}
		residual := bound - value - r.diagonal()*y
		optimal = optimal && math.Abs(residual) <= enough
		q.working = append(q.working, workingRow{
			index: i, side: side, softness: r.diagonal(), weight: 1 / (r.softness + r.variance), enough: enough, residual: residual,
		})
	}
	return optimal
}

// conjugateGradients solves (M + E) step = residual on the working rows. With bounds among them it
// stops early, because the next step may well choose other rows.
func (q *dual) conjugateGradients(iterations int, ceiling float64) {
	direction := q.trial
	clear(direction)
	var norm, stop, gain float64
	var bounded bool
	for _, w := range q.working {
		direction[w.index] = w.weight * w.residual
		norm += w.weight * square(w.residual)
		bounded = bounded || w.side != 0
	}
	if bounded {
		stop = norm * 1e-3
	}
	for ; iterations > 0 && q.sweeps < maxSweeps && gain < ceiling; iterations-- {
		length := norm / q.curvature(direction)
		if !(length > 0) || math.IsInf(length, 1) {
			return
		}
		gain += length * norm / 2
		next, solved := q.advance(direction, length)
		if solved || next <= stop {
			return
		}
		for _, w := range q.working {
			direction[w.index] = w.weight*w.residual + next/norm*direction[w.index]
		}
		norm = next
	}
}

// curvature returns dᵀ(M + E)d, and leaves (M + E)d in the working rows of product.
func (q *dual) curvature(direction []float64) float64 {
	q.sweeps++
	q.multiply(q.product, direction)
	var sum float64
	for _, w := range q.working {
		q.product[w.index] += w.softness * direction[w.index]
		sum += q.product[w.index] * direction[w.index]
	}
	return sum
}

// advance adds to the step, and returns the weighted square of the residual that is left.
func (q *dual) advance(direction []float64, length float64) (norm float64, solved bool) {
	solved = true
	for k := range q.working {
		w := &q.working[k]
		w.step += length * direction[w.index]
		w.residual -= length * q.product[w.index]
		norm += w.weight * square(w.residual)
		solved = solved && math.Abs(w.residual) <= w.enough/2
	}
	return norm, solved
}

// search takes the longest projected share of the step that lowers ψ, and returns that share.
func (q *dual) search() float64 {
	for length := 1.0; length > 1e-6; length /= 2 {
		// The change of ψ is summed from the move itself: near the optimum it is below ψ's rounding.
		move := q.trial
		clear(move)
		for _, w := range q.working {
			move[w.index] = length * w.step
			if w.side*(q.y[w.index]+move[w.index]) < 0 {
				move[w.index] = -q.y[w.index]
			}
		}
		q.sweeps++
		q.multiply(q.product, move)
		if change := q.change(move); change < 0 {
			floats.Add(q.y, move)
			floats.Add(q.shift, q.product)
			q.psi += change
			return length
		}
	}
	return 0
}

// change returns what a move that keeps every sign adds to ψ, given product = M move.
func (q *dual) change(move []float64) float64 {
	var sum float64
	for _, w := range q.working {
		i := w.index
		bound := q.rows[i].lower
		if w.side < 0 {
			bound = q.rows[i].upper
		}
		sum += move[i] * (q.value(i) + q.product[i]/2 + w.softness*(q.y[i]+move[i]/2) - bound)
	}
	return sum
}
