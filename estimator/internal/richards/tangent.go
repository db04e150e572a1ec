package richards

import "github.com/soilfield/soilfield/estimator/internal/soil"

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
	if !twoStages {
		c.differentiate(c.stages[0], t, 1)
		return
	}
	c.differentiate(c.stages[0], t, reach)
	c.differentiate(c.stages[1], t, 1)
}

// differentiate solves the stage's linearised equations, with the derivatives of its base in t.Moisture.
// It stores those of the head in t.Head, and moves t.Moisture by gain times the way to those of the stage's moisture.
func (c *Column) differentiate(s *stage, t *Tangent, gain float64) {
	n, w := len(s.head), t.Width
	c.factor(s)
	clear(t.Head)
	for k, v := range t.Soil {
		c.addSoilSource(s, t, v, t.direct[k*n:][:n])
	}
	for i := range t.Forcing {
		c.addForcingSource(s, t, &t.Forcing[i])
	}
	neighbour := t.Head
	for i := range n { // lower[0] is zero
		row := t.Head[i*w:][:w]
		eliminate(row, neighbour, t.Moisture[i*w:], c.Grid.Thickness[i], s.lower[i])
		neighbour = row
	}
	for i := n - 1; i >= 0; i-- { // upper[n-1] is zero
		row := t.Head[i*w:][:w]
		substitute(row, neighbour, t.Moisture[i*w:], s.upper[i], s.perPivot[i], 1-gain, gain*s.soil[i].Capacity)
		neighbour = row
	}
	for k, v := range t.Soil {
		for i := c.Grid.First[v.Layer]; i < c.Grid.First[v.Layer+1]; i++ {
			t.Moisture[i*w+v.Column] += gain * t.direct[k*n+i]
		}
	}
}

// eliminate adds the base's water to one row of the right-hand side, and takes a multiple of the row above from it.
func eliminate(row, above, base []float64, thickness, lower float64) {
	above, base = above[:len(row)], base[:len(row)]
	for j := range row {
		row[j] += thickness*base[j] - lower*above[j]
	}
}

// substitute solves one row for the head, given the row below, and sets moisture to kept moisture + capacity head.
func substitute(row, below, moisture []float64, upper, perPivot, kept, capacity float64) {
	below, moisture = below[:len(row)], moisture[:len(row)]
	for j := range row {
		head := (row[j] - upper*below[j]) * perPivot
		row[j], moisture[j] = head, kept*moisture[j]+capacity*head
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
	thickness, below, direct := c.Grid.Thickness[first:][:n], s.faces[first+1:][:n], direct[first:][:n]
	if v.Parameter == soil.ThetaS || v.Parameter == soil.ThetaR { // These leave the fluxes as they are.
		for k := range n {
			direct[k] = changes[k].Moisture
			column[(first+k)*w] -= thickness[k] * direct[k]
		}
		return
	}
	var above soil.Change
	if first == 0 && s.surface.limited {
		above = c.surfaceChange(s, v.Parameter)
	}
	in := s.faces[first].change(&above, &changes[0])
	if first > 0 {
		column[(first-1)*w] -= weight * in
	}
	for k := range n {
		out := below[k].change(&changes[k], &changes[k+1])
		direct[k] = changes[k].Moisture
		column[(first+k)*w] += weight*(in-out) - thickness[k]*direct[k]
		in = out
	}
	if end < len(s.head) {
		column[end*w] += weight * in
	}
}

// addForcingSource adds to the right-hand side what a change of forcing does at fixed heads.
func (c *Column) addForcingSource(s *stage, t *Tangent, v *ForcingVariable) {
	if !s.surface.limited {
		t.Head[v.Column] += s.weight * (v.Slope.Inflow - v.Slope.Evaporation)
	}
	byDepth := c.forcing.Transpiration * v.Slope.RootDepth
	if v.Slope.Transpiration == 0 && byDepth == 0 {
		return
	}
	n, w, column := c.roots.cells, t.Width, t.Head[v.Column:]
	byShare, byDepth, stress, deepening := s.weight*v.Slope.Transpiration, s.weight*byDepth, s.stress[:n], c.roots.byDepth[:n]
	for i, share := range c.roots.share[:n] {
		column[i*w] -= stress[i] * (byShare*share + byDepth*deepening[i])
	}
}
