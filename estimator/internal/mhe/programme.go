package mhe

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
)

// programme is the quadratic programme of one Gauss-Newton step.
//
// Its free variables z are the first heads, the unknowns and the disturbances. Their cost is a sum
// of squares with variances D. Every other term is a row: a linear function Cz that must lie
// between two bounds or, for a reading, pays for its distance from them. With a multiplier y for
// each row, the rows' values are base + My, where M = CDCᵀ.
//
// The rows are, in order: the point's heads and unknowns, the disturbances, the moistures as
// readings, and the moistures again as bounded by the set V.
type programme struct {
	model   *model
	arrival *Arrival
	rows    []row
	// base holds the rows' values when all multipliers are zero.
	base []float64
	// These are the indices at which the later kinds of row begin.
	disturbances, readings, residuals int

	// carry and swept are the sweeps' workspace, each a state followed by the unknowns.
	carry, swept []float64
}

// row is one term of the programme.
type row struct {
	lower, upper float64
	// softness is R for a reading, and zero for a bound.
	softness float64
	// variance roughly equals the row's diagonal entry of M, and scale is the size of its values.
	variance, scale float64
}

// sets says which of the sets W and V bind. X always does.
type sets struct{ disturbance, residual bool }

// build sets up the programme at the model's point.
func (p *programme) build(w *Window, arrival *Arrival, binding sets) {
	m := p.model
	p.arrival, p.rows = arrival, p.rows[:0]
	for i := range w.Heads {
		p.rows = append(p.rows, row{lower: m.MinHead, upper: m.MaxHead, variance: p.headVariance(i), scale: 1})
	}
	for j, u := range m.Unknowns {
		p.rows = append(p.rows, row{lower: u.Lower, upper: u.Upper, variance: arrival.UnknownVariances[j], scale: m.magnitude(j)})
	}
	p.disturbances = len(p.rows)
	for _, input := range w.Inputs {
		bounds := around(0, m.MaxDisturbance, binding.disturbance && !input.Guessed)
		bounds.variance = m.ProcessVariance
		for range m.n {
			p.rows = append(p.rows, bounds)
		}
	}
	p.readings = len(p.rows)
	p.appendMoistures(w, 0, m.MeasurementVariance, true)
	p.residuals = len(p.rows)
	p.appendMoistures(w, m.MaxResidual, 0, binding.residual)
	p.computeBase()
}

// around returns a row that lies within radius of centre if it binds, and is free if not.
func around(centre, radius float64, binds bool) row {
	if !binds {
		return row{lower: math.Inf(-1), upper: math.Inf(1), scale: 1}
	}
	return row{lower: centre - radius, upper: centre + radius, scale: 1}
}

func (p *programme) appendMoistures(w *Window, radius, softness float64, binds bool) {
	for r, reading := range w.Readings {
		probe := &p.model.probes[r]
		next := around(reading, radius, binds && !math.IsNaN(reading))
		next.softness = softness
		next.variance = square(probe.capacity) * p.headVariance(probe.head)
		for j, u := range p.model.Unknowns {
			next.variance += square(probe.gradient[u.Parameter]) * p.arrival.UnknownVariances[j]
		}
		p.rows = append(p.rows, next)
	}
}

// headVariance is a guess at the variance of the point's head i, in which diffusion has worn down the arrival's.
func (p *programme) headVariance(i int) float64 {
	d := i / p.model.n
	if d == 0 {
		return p.arrival.HeadVariance
	}
	return p.model.ProcessVariance + p.arrival.HeadVariance/float64(4*d)
}

// computeBase runs the linearised model from the arrival cost's mean, with no disturbance.
func (p *programme) computeBase() {
	m := p.model
	p.base, p.carry, p.swept = resize(p.base, len(p.rows)), resize(p.carry, m.width), resize(p.swept, m.width)
	floats.SubTo(p.base[:m.n], p.arrival.Heads, m.point[:m.n])
	floats.SubTo(m.unknowns(p.base), p.arrival.Unknowns, m.unknowns(m.point))
	gaps := p.base[p.disturbances:p.readings]
	floats.SubTo(gaps, m.next, m.point[m.n:][:len(gaps)])
	p.forward(p.base)
	clear(gaps)
	floats.Add(p.base[:len(m.point)], m.point)
	for r := range m.probes {
		p.base[p.readings+r] += m.probes[r].moisture
		p.base[p.residuals+r] += m.probes[r].moisture
	}
}

// multiply stores My in out. It takes time linear in N.
func (p *programme) multiply(out, y []float64) {
	p.backward(out, y)
	p.forward(out)
}

// backward stores z = DCᵀy in the rows of out that stand for the free variables.
func (p *programme) backward(out, y []float64) {
	m, n := p.model, p.model.n
	adjoint := p.carry
	clear(adjoint)
	copy(adjoint[n:], m.unknowns(y))
	for d := m.periods; ; d-- {
		floats.Add(adjoint[:n], y[d*n:][:n])
		p.addProbes(adjoint, d, y)
		if d == 0 {
			break
		}
		at := p.disturbances + (d-1)*n
		floats.Scale(m.ProcessVariance, floats.AddTo(out[at:][:n], adjoint[:n], y[at:][:n]))
		copy(p.swept, adjoint)
		clear(adjoint[:n])
		blas64.Gemv(blas.Trans, 1, m.slopes(d-1), vector(p.swept[:n]), 1, vector(adjoint))
	}
	floats.ScaleTo(out[:n], p.arrival.HeadVariance, adjoint[:n])
	floats.MulTo(m.unknowns(out), p.arrival.UnknownVariances, adjoint[n:])
}

// addProbes adds the pull of the moistures at time d to the adjoint.
func (p *programme) addProbes(adjoint []float64, d int, y []float64) {
	m := p.model
	for c, cell := range m.cells {
		r := d*len(m.cells) + c
		pull := y[p.readings+r] + y[p.residuals+r]
		adjoint[cell] += pull * m.probes[r].capacity
		for j, u := range m.Unknowns {
			adjoint[m.n+j] += pull * m.probes[r].gradient[u.Parameter]
		}
	}
}

// forward fills in the other rows from those of the free variables, by the linearised equations (14b) and (14c).
func (p *programme) forward(values []float64) {
	m, n := p.model, p.model.n
	state, unknowns := p.carry, m.unknowns(values)
	copy(state[n:], unknowns)
	for d := range m.periods {
		copy(state, values[d*n:][:n])
		next := values[(d+1)*n:][:n]
		copy(next, values[p.disturbances+d*n:])
		blas64.Gemv(blas.NoTrans, 1, m.slopes(d), vector(state), 1, vector(next))
	}
	for r := range m.probes {
		probe := &m.probes[r]
		moisture := probe.capacity * values[probe.head]
		for j, u := range m.Unknowns {
			moisture += probe.gradient[u.Parameter] * unknowns[j]
		}
		values[p.readings+r], values[p.residuals+r] = moisture, moisture
	}
}

func vector(values []float64) blas64.Vector {
	return blas64.Vector{N: len(values), Inc: 1, Data: values}
}

// ceiling returns more than any solution within the bounds can cost. The dual's value never
// exceeds the optimal cost, so a dual above it shows that the bounds contradict each other.
func (p *programme) ceiling() float64 {
	m := p.model
	span := square(m.MaxHead - m.MinHead)
	sum := float64(m.n)*span/p.arrival.HeadVariance + float64(len(m.next))*span/m.ProcessVariance + float64(len(m.probes))/m.MeasurementVariance
	for j, u := range m.Unknowns {
		sum += square(u.Upper-u.Lower) / p.arrival.UnknownVariances[j]
	}
	return 10 * sum
}

// excess returns by how much in all the model's point lies outside the sets W and V.
func (p *programme) excess() float64 {
	m := p.model
	var sum float64
	for i, next := range m.next {
		sum += p.rows[p.disturbances+i].outside(m.point[m.n+i] - next)
	}
	for r := range m.probes {
		sum += p.rows[p.residuals+r].outside(m.probes[r].moisture)
	}
	return sum
}

func (r *row) outside(value float64) float64 { return max(r.lower-value, value-r.upper, 0) }
