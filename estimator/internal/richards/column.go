// Package richards solves the Richards equation in one dimension, the paper's equation (1),
//
//	∂θ/∂t = -∂q/∂z - S,  q = K(h) (1 - ∂h/∂z),
//
// in its mixed form on finite volumes, with depth z and flux q positive downward.
// It also carries the solution's exact derivatives forward.
package richards

import (
	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// Forcing holds the potential rates at the surface, in m/s, and the depth of the roots.
type Forcing struct {
	Inflow, Evaporation, Transpiration, RootDepth float64
}

// NewForcing splits the reference evapotranspiration as the crop does. No rate may be NaN.
func NewForcing(inflow, referenceET float64, crop core.CropStage) Forcing {
	potential := crop.Coefficient * max(referenceET, 0)
	return Forcing{Inflow: inflow, Evaporation: potential * (1 - crop.Cover), Transpiration: potential * crop.Cover, RootDepth: crop.RootDepth}
}

// Fluxes are amounts of water in metres, or rates in m/s.
type Fluxes struct {
	Inflow, Runoff, Evaporation, Transpiration, Drainage float64
}

func (f *Fluxes) add(rates Fluxes, seconds float64) {
	f.Inflow += seconds * rates.Inflow
	f.Runoff += seconds * rates.Runoff
	f.Evaporation += seconds * rates.Evaporation
	f.Transpiration += seconds * rates.Transpiration
	f.Drainage += seconds * rates.Drainage
}

// State is all that a Column remembers between calls of Advance.
type State struct {
	Head []float64
	// Moisture is moved by the fluxes alone, so the water balance closes to rounding
	// whatever is left of Newton's residual.
	Moisture []float64
	// Step is the next time step to try, in seconds. Zero leaves it open.
	Step float64
}

// CopyFrom makes s a copy of from, reusing its memory.
func (s *State) CopyFrom(from State) {
	s.Head = append(s.Head[:0], from.Head...)
	s.Moisture = append(s.Moisture[:0], from.Moisture...)
	s.Step = from.Step
}

// Column is a column of soil. It allocates nothing once it is made.
type Column struct {
	State
	Grid core.Grid
	// Totals accumulates the water that has crossed the boundaries.
	Totals Fluxes
	// Tolerance bounds the change in any compartment's moisture that a first-order
	// step would miss. The scheme's own error is far smaller. With +Inf, each call
	// of Advance takes one step wherever Newton's method converges.
	Tolerance float64

	residualLimit float64
	curves        []soil.Curve
	// ponded and dried are the top layer's states at the surface's two limits.
	ponded, dried soil.State
	// perDistance is, for each face, the inverse of the distance between the heads on its two sides.
	perDistance []float64
	// perThickness is the inverse of each compartment's thickness.
	perThickness []float64
	bottom       bottom
	roots        roots
	forcing      Forcing
	stages       [2]*stage
	// warm says that the first stage has been evaluated at its heads, under the present soil and wherever there are roots.
	warm bool
	work workspace
}

// defaultTolerance keeps the error of time steps below that of a 2 cm grid.
const defaultTolerance = 5e-4

// New returns a field's column on an even grid. Call SetSoil for every layer, then SetHead.
func New(cfg *core.Config) *Column { return NewOn(cfg, core.NewGrid(cfg)) }

// NewOn is New with another grid.
func NewOn(cfg *core.Config, grid core.Grid) *Column {
	n := len(grid.Centre)
	c := &Column{
		State:         State{Head: make([]float64, n), Moisture: make([]float64, n)},
		Grid:          grid,
		Tolerance:     defaultTolerance,
		residualLimit: moistureResidual,
		curves:        make([]soil.Curve, len(cfg.Layers)),
		perDistance:   make([]float64, n),
		bottom:        newBottom(cfg, grid.Centre[n-1]),
		roots:         newRoots(n, cfg.UniformRoots),
		stages:        [2]*stage{newStage(n), newStage(n)},
		work:          newWorkspace(n),
	}
	above := 0.0
	for i, z := range grid.Centre {
		c.perDistance[i], above = 1/(z-above), z
		c.perThickness = append(c.perThickness, 1/grid.Thickness[i])
	}
	return c
}

// SetSoil changes a layer's soil, which must pass soil.Check. It leaves the state as it is.
func (c *Column) SetSoil(layer int, p soil.Params) {
	c.curves[layer].Set(p)
	c.warm = false
	if layer == 0 {
		c.ponded, c.dried = c.curves[0].At(0), c.curves[0].At(surfaceDriest)
	}
}

// Curve returns a layer's soil.
func (c *Column) Curve(layer int) *soil.Curve { return &c.curves[layer] }

// SetHead starts the column afresh from a head in each compartment.
func (c *Column) SetHead(head []float64) {
	for i, h := range head {
		c.Head[i] = max(h, soil.Driest)
	}
	states := c.stages[0].soil
	c.evaluateSoil(c.Head, states)
	for i := range states {
		c.Moisture[i] = states[i].Moisture
	}
	c.Step, c.warm = 0, false
}

// Storage returns the water in the column, in metres.
func (c *Column) Storage() float64 {
	sum := 0.0
	for i, theta := range c.Moisture {
		sum += theta * c.Grid.Thickness[i]
	}
	return sum
}
