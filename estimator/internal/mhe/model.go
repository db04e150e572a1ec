package mhe

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/richards"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// model holds f and g of equation (10), linearised along a window's estimate.
type model struct {
	Design
	// n counts the compartments, and width those and the unknowns.
	n, width int
	// cells holds each probe's compartment.
	cells   []int
	seconds float64
	column  *richards.Column
	tangent richards.Tangent
	states  []soil.State

	// point holds the heads at each time and then the unknowns.
	point   []float64
	periods int
	// next holds f for each period, and jacobian its n by width derivative in the heads and the unknowns.
	next, jacobian []float64
	// probes holds g for each reading.
	probes []observation
}

// observation is g, equation (11), and its derivatives.
type observation struct {
	// head is the index in the point of the head that the probe sees.
	head               int
	moisture, capacity float64
	gradient           soil.Gradient
}

func newModel(cfg *core.Config, design Design) model {
	n := cfg.Compartments
	m := model{Design: design, n: n, width: n + len(design.Unknowns), seconds: cfg.Period.Seconds(), column: richards.New(cfg)}
	for _, depth := range design.Depths {
		m.cells = append(m.cells, min(int(depth/cfg.Depth()*float64(n)), n-1))
	}
	return m
}

// unknowns returns the tail of a vector that is laid out as the point.
func (m *model) unknowns(point []float64) []float64 {
	return point[(m.periods+1)*m.n:][:len(m.Unknowns)]
}

// headOf returns the index, among a window's heads, of the one that reading r sees.
func (m *model) headOf(r int) int { return r/len(m.cells)*m.n + m.cells[r%len(m.cells)] }

// slopes returns the Jacobian of f in period d.
func (m *model) slopes(d int) blas64.General {
	size := m.n * m.width
	return blas64.General{Rows: m.n, Cols: m.width, Stride: m.width, Data: m.jacobian[d*size:][:size]}
}

// magnitude returns the size of unknown j at the point. It is positive even for a θr of zero.
func (m *model) magnitude(j int) float64 {
	if m.Unknowns[j].Parameter == soil.ThetaR {
		return m.Unknowns[j].Upper
	}
	return m.unknowns(m.point)[j]
}

// linearise evaluates the model at the point. The window gives the inputs and the known parameters.
func (m *model) linearise(w *Window) {
	n, params := m.n, w.Soil
	for j, u := range m.Unknowns {
		*u.In(&params) = m.unknowns(m.point)[j]
	}
	m.column.SetSoil(0, params)
	m.next, m.jacobian = resize(m.next, m.periods*n), resize(m.jacobian, m.periods*n*m.width)
	for d, input := range w.Inputs {
		m.differentiate(m.point[d*n:][:n], input, m.next[d*n:][:n], m.slopes(d).Data)
	}
	m.probes = resize(m.probes, len(w.Readings))
	for r := range m.probes {
		p := &m.probes[r]
		p.head = m.headOf(r)
		p.moisture, p.capacity, p.gradient = soil.Retention(params, m.point[p.head])
	}
}

// differentiate stores f, equation (9), and its Jacobian. Where the Richards solver fails, the
// heads stand still and the disturbance explains the period, so that the field goes on.
func (m *model) differentiate(heads []float64, input Input, next, jacobian []float64) {
	m.column.SetHead(heads)
	m.seedTangent(heads)
	if m.column.Advance(m.seconds, input.Forcing, &m.tangent) == nil {
		copy(next, m.column.Head)
		copy(jacobian, m.tangent.Head)
		return
	}
	copy(next, heads)
	clear(jacobian)
	for i := range heads {
		jacobian[i*m.width+i] = 1
	}
}

func (m *model) seedTangent(heads []float64) {
	t, curve := &m.tangent, m.column.Curve(0)
	t.Reset(m.n, m.width)
	m.states = resize(m.states, m.n)
	curve.Evaluate(heads, m.states)
	for i := range m.states {
		t.Moisture[i*m.width+i] = m.states[i].Capacity
	}
	for j, u := range m.Unknowns {
		t.Soil = append(t.Soil, richards.SoilVariable{Column: m.n + j, Parameter: u.Parameter})
		if u.Parameter == soil.KSat {
			continue
		}
		for i, head := range heads {
			_, _, gradient := soil.Retention(curve.Params(), head)
			t.Moisture[i*m.width+m.n+j] = gradient[u.Parameter]
		}
	}
}

// predict returns f of the window's last heads, held to the set X. It is valid until the next use of the model.
func (m *model) predict(w *Window, input Input) []float64 {
	m.column.SetSoil(0, w.Soil)
	m.column.SetHead(w.Last())
	if m.column.Advance(m.seconds, input.Forcing, nil) != nil {
		m.column.SetHead(w.Last())
	}
	for i, head := range m.column.Head {
		m.column.Head[i] = min(max(head, m.MinHead), m.MaxHead)
	}
	return m.column.Head
}

// cost returns half of J, equation (15), at the point:
//
//	J = Σ |w|²/Q + Σ v²/R + V
func (m *model) cost(w *Window, arrival *Arrival) float64 {
	var sum float64
	for i, mean := range arrival.Heads {
		sum += square(m.point[i]-mean) / arrival.HeadVariance
	}
	for j, value := range m.unknowns(m.point) {
		sum += square(value-arrival.Unknowns[j]) / arrival.UnknownVariances[j]
	}
	for i, next := range m.next {
		sum += square(m.point[m.n+i]-next) / m.ProcessVariance // Equation (14b) gives w.
	}
	for r, reading := range w.Readings {
		if !math.IsNaN(reading) {
			sum += square(reading-m.probes[r].moisture) / m.MeasurementVariance // Equation (14c) gives v.
		}
	}
	return sum / 2
}

func square(v float64) float64 { return v * v }

// resize returns a slice of the given length, in the same memory if it fits. Its contents are stale.
func resize[T any](s []T, length int) []T { return slices.Grow(s[:0], length)[:length] }
