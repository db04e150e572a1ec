package richards

import (
	"gonum.org/v1/gonum/floats"

	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// Tangent holds the derivatives of a column's state in some variables, one to a
// matrix column. They are exact for the steps that the solver took.
//
// A variable may act through the starting moisture, which the caller seeds in
// Moisture, and through the soil and the forcing. For a variable that moves the
// starting head by 1, the seed is the capacity. For a parameter under a fixed
// starting head, it is the parameter's derivative of θ.
type Tangent struct {
	Width int
	// Moisture and Head have a row of Width for each compartment. Head is only written.
	Moisture, Head []float64
	Soil           []SoilVariable
	// Forcing holds for the next call of Advance.
	Forcing []ForcingVariable

	// direct is the change of moisture at fixed head, with a row of compartments for each of Soil.
	direct []float64
}

// SoilVariable says that a matrix column stands for a parameter of a layer.
type SoilVariable struct {
	Column, Layer int
	Parameter     soil.Parameter
}

// ForcingVariable gives the forcing's derivative in a matrix column's variable.
type ForcingVariable struct {
	Column int
	Slope  Forcing
}

// Reset makes t a zero tangent of the given size, with no variables listed. It reuses t's memory.
func (t *Tangent) Reset(compartments, width int) {
	t.Width, t.Soil, t.Forcing = width, t.Soil[:0], t.Forcing[:0]
	for _, m := range [...]*[]float64{&t.Moisture, &t.Head, &t.direct} {
		if size := compartments * width; cap(*m) < size {
			*m = make([]float64, size)
		} else {
			*m = (*m)[:size]
			clear(*m)
		}
	}
}

// propagate carries the tangent through the stages that have just been solved.
func (c *Column) propagate(t *Tangent, twoStages bool) {
	last, w := c.stages[0], t.Width
	if twoStages {
		// The derivatives of the second stage's base take the place of the moisture's.
		c.differentiate(last, t)
		floats.Scale(1-reach, t.Moisture)
		for i, perPivot := range last.perPivot {
			floats.AddScaled(t.Moisture[i*w:][:w], reach*last.soil[i].Capacity*perPivot, t.Head[i*w:][:w])
		}
		c.addDirect(t, reach)
		last = c.stages[1]
	}
	c.differentiate(last, t)
	for i, perPivot := range last.perPivot {
		head, moisture, capacity := t.Head[i*w:][:w], t.Moisture[i*w:][:w], last.soil[i].Capacity
		for j := range head {
			head[j] *= perPivot
			moisture[j] = capacity * head[j]
		}
	}
	c.addDirect(t, 1)
}

// differentiate solves the stage's linearised equations, given the derivatives of its base in t.Moisture.
// It leaves those of the heads in t.Head, with each row still multiplied by its pivot.
func (c *Column) differentiate(s *stage, t *Tangent) {
	n, w := len(s.head), t.Width
	c.factor(s)
	copy(t.Head, t.Moisture)
	for k, v := range t.Soil {
		c.addSoilSource(s, t, v, t.direct[k*n:][:n])
	}
	for i := range t.Forcing {
		c.addForcingSource(s, t, &t.Forcing[i])
	}
	row := func(i int) []float64 { return t.Head[i*w:][:w] }
	for i := 1; i < n; i++ {
		floats.AddScaled(row(i), -s.lower[i], row(i-1))
	}
	for i := n - 2; i >= 0; i-- {
		floats.AddScaled(row(i), -s.upper[i], row(i+1))
	}
}

// addDirect adds to t.Moisture a multiple of what the parameters change at fixed heads.
func (c *Column) addDirect(t *Tangent, multiple float64) {
	n, w := len(c.Head), t.Width
	for k, v := range t.Soil {
		first, end := c.Grid.First[v.Layer], c.Grid.First[v.Layer+1]
		column := t.Moisture[first*w+v.Column:]
		for i, change := range t.direct[k*n:][first:end] {
			column[i*w] += multiple * change
		}
	}
}

// addSoilSource adds to the right-hand side, held in t.Head, what a parameter changes at fixed heads.
// It stores the change of moisture in direct, for the compartments of the parameter's layer.
func (c *Column) addSoilSource(s *stage, t *Tangent, v SoilVariable, direct []float64) {
	first, end := c.Grid.First[v.Layer], c.Grid.First[v.Layer+1]
	n := end - first
	// The soil around the layer does not change, unless it is the surface's.
	changes := c.work.changes[:n+1]
	changes[n] = soil.Change{}
	c.curves[v.Layer].Derivative(v.Parameter, s.head[first:end], s.soil[first:end], changes)
	w, column, weight := t.Width, t.Head[v.Column:], s.weight
	perThickness, below, direct := c.perThickness[first:][:n], s.faces[first+1:][:n], direct[first:][:n]
	if v.Parameter == soil.ThetaS || v.Parameter == soil.ThetaR { // These leave the fluxes as they are.
		for k := range n {
			direct[k] = changes[k].Moisture
			column[(first+k)*w] -= direct[k]
		}
		return
	}
	var above soil.Change
	if first == 0 && s.surface.limited {
		above = c.surfaceChange(s, v.Parameter)
	}
	in := s.faces[first].change(&above, &changes[0])
	if first > 0 {
		column[(first-1)*w] -= weight * c.perThickness[first-1] * in
	}
	for k := range n {
		out := below[k].change(&changes[k], &changes[k+1])
		direct[k] = changes[k].Moisture
		column[(first+k)*w] += weight*perThickness[k]*(in-out) - direct[k]
		in = out
	}
	if end < len(s.head) {
		column[end*w] += weight * c.perThickness[end] * in
	}
}

// addForcingSource adds to the right-hand side what a change of forcing does at fixed heads.
func (c *Column) addForcingSource(s *stage, t *Tangent, v *ForcingVariable) {
	if !s.surface.limited {
		t.Head[v.Column] += s.weight * c.perThickness[0] * (v.Slope.Inflow - v.Slope.Evaporation)
	}
	byDepth := c.forcing.Transpiration * v.Slope.RootDepth
	if v.Slope.Transpiration == 0 && byDepth == 0 {
		return
	}
	n, w, column, perThickness := c.roots.cells, t.Width, t.Head[v.Column:], c.perThickness[:c.roots.cells]
	byShare, byDepth, stress, deepening := s.weight*v.Slope.Transpiration, s.weight*byDepth, s.stress[:n], c.roots.byDepth[:n]
	for i, share := range c.roots.share[:n] {
		column[i*w] -= perThickness[i] * stress[i] * (byShare*share + byDepth*deepening[i])
	}
}
