package richards

import (
	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// face is the downward flux between two compartments. It is linear in the conductivity on
// each side and in the differences of potential and head, with these coefficients.
type face struct {
	flux             float64
	byUpper, byLower float64
	// These are for the side above. Those for the side below are their negatives.
	byPotential, byHead float64
}

// byUpperHead and byLowerHead return the flux's derivative in the head on one side, given the soil there.
func (f *face) byUpperHead(s *soil.State) float64 {
	return f.byUpper*s.ConductivitySlope + f.byPotential*s.Conductivity + f.byHead
}

func (f *face) byLowerHead(s *soil.State) float64 {
	return f.byLower*s.ConductivitySlope - f.byPotential*s.Conductivity - f.byHead
}

// change returns what changes of the soil on each side do to the flux.
func (f *face) change(upper, lower *soil.Change) float64 {
	return f.byUpper*upper.Conductivity + f.byLower*lower.Conductivity +
		f.byPotential*(upper.Potential-lower.Potential)
}

// setWithin makes each face the flux between the states above and below it within one soil, in place of the paper's equation (6):
//
//	q = K + (Φ_upper - Φ_lower)/Δz
//
// Its capillary part is the gradient of Kirchhoff's potential Φ, which stays right across a dry
// surface or a sharp front, where the arithmetic mean of K is far too high. Where the lower cell is
// the wetter, gravity acts on the mean of K over head, so that a column at rest stays exactly so.
//
// Where K changes so fast with head that the cell Péclet number passes 2, that flux would
// grow as the lower cell gets wetter, and the solution would oscillate. It then gives way,
// continuously, to gravity flow at the upper conductivity.
func setWithin(faces []face, states []soil.State, heads, perDistance []float64) {
	n := len(faces)
	lowerStates, lowerHeads, perDistance := states[1:][:n], heads[1:][:n], perDistance[:n]
	upper, upperHead := &states[0], heads[0]
	for i := range faces {
		f, lower := &faces[i], &lowerStates[i]
		potential, headDifference := upper.Potential-lower.Potential, upperHead-lowerHeads[i]
		var gravity float64
		if upper.Conductivity < 0.999*lower.Conductivity { // Closer than this the two means agree, and the quotient cancels.
			perHead := 1 / headDifference
			gravity = potential * perHead
			f.byUpper, f.byLower, f.byPotential, f.byHead = 0, 0, perDistance[i]+perHead, -gravity*perHead
		} else {
			gravity = (upper.Conductivity + lower.Conductivity) / 2
			f.byUpper, f.byLower, f.byPotential, f.byHead = 0.5, 0.5, perDistance[i], 0
		}
		f.flux = gravity + potential*perDistance[i]
		if (f.flux-upper.Conductivity)*headDifference < 0 {
			*f = face{flux: upper.Conductivity, byUpper: 1}
		}
		upper, upperHead = lower, lowerHeads[i]
	}
}

// across returns the flux between two soils, with the arithmetic mean of the conductivities.
func across(upper, lower *soil.State, headDifference, perDistance float64) face {
	mean, drive := (upper.Conductivity+lower.Conductivity)/2, 1+headDifference*perDistance
	return face{flux: mean * drive, byUpper: drive / 2, byLower: drive / 2, byHead: mean * perDistance}
}

// surfaceDriest is the head, in metres, below which the surface cannot be dried.
const surfaceDriest = -100

// surface is the upper boundary in one stage.
type surface struct {
	// limited says that the soil sets the flux, with this head at the surface.
	limited bool
	head    float64
}

// surfaceFlux gives the potential flux while the surface head stays between
// surfaceDriest and 0, as in equation (8), and otherwise the flux at that limit.
func (c *Column) surfaceFlux(head float64, top *soil.State) (face, surface) {
	potential := c.forcing.Inflow - c.forcing.Evaporation
	// under returns the flux with a state and its head at the surface.
	under := func(limit *soil.State, surfaceHead float64) face {
		var f [1]face
		setWithin(f[:], []soil.State{*limit, *top}, []float64{surfaceHead, head}, c.perDistance)
		return f[0]
	}
	if potential > 0 || head > 0 {
		if most := under(&c.ponded, 0); most.flux < potential {
			return most, surface{limited: true}
		}
	}
	if potential < 0 {
		least := under(&c.dried, surfaceDriest)
		if least.flux > 0 { // Soil that is drier still takes no water from the air.
			least = face{}
		}
		if least.flux > potential {
			return least, surface{true, surfaceDriest}
		}
	}
	return face{flux: potential}, surface{}
}

// bottom is the lower boundary: a flux of K (gravity + (h - head) perDistance).
// Gravity alone is the free drainage of equation (8).
type bottom struct {
	gravity, head, perDistance float64
}

// newBottom reaches a water table below the column through soil that conducts as the
// last compartment does. That is exact at rest, and tends to free drainage as the table sinks.
func newBottom(cfg *core.Config, lastCentre float64) bottom {
	switch cfg.Bottom.Kind {
	case core.Sealed:
		return bottom{}
	case core.WaterTable:
		depth := max(cfg.Bottom.TableDepth, cfg.Depth())
		return bottom{1, depth - cfg.Bottom.TableDepth, 1 / (depth - lastCentre)}
	default:
		return bottom{gravity: 1}
	}
}

func (b bottom) flux(head, k float64) face {
	drive := b.gravity + (head-b.head)*b.perDistance
	return face{flux: k * drive, byHead: k * b.perDistance, byUpper: drive}
}

// evaluate fills in the stage's soil states, the fluxes below the surface and the roots' stress. They follow from its heads, whatever the rates at the surface.
func (c *Column) evaluate(s *stage) {
	first, n := c.Grid.First, len(s.head)
	c.evaluateSoil(s.head, s.soil)
	head, states := s.head, s.soil[:n]
	setWithin(s.faces[1:n], states, head, c.perDistance[1:])
	for _, i := range first[1:len(c.curves)] {
		s.faces[i] = across(&states[i-1], &states[i], head[i-1]-head[i], c.perDistance[i])
	}
	s.faces[n] = c.bottom.flux(head[n-1], states[n-1].Conductivity)
	stress, stressSlope := s.stress[:n], s.stressSlope[:n]
	for i, h := range head[:c.roots.cells] {
		stress[i], stressSlope[i] = feddes(h)
	}
}

// evaluateSoil stores each compartment's state at its head.
func (c *Column) evaluateSoil(heads []float64, states []soil.State) {
	for l := range c.curves {
		from, to := c.Grid.First[l], c.Grid.First[l+1]
		c.curves[l].Evaluate(heads[from:to], states[from:to])
	}
}

// rates returns the stage's boundary fluxes.
func (c *Column) rates(s *stage) Fluxes {
	r := Fluxes{Inflow: c.forcing.Inflow, Evaporation: c.forcing.Evaporation, Drainage: s.faces[len(s.head)].flux}
	if refused := r.Inflow - r.Evaporation - s.faces[0].flux; refused > 0 {
		r.Runoff = refused
	} else {
		r.Evaporation += refused
	}
	for i, share := range c.roots.share[:c.roots.cells] {
		r.Transpiration += c.forcing.Transpiration * share * s.stress[i]
	}
	return r
}

// surfaceChange returns the change with a parameter of the soil at the surface's limiting head.
func (c *Column) surfaceChange(s *stage, by soil.Parameter) soil.Change {
	var change [1]soil.Change
	curve := &c.curves[0]
	curve.Derivative(by, []float64{s.surface.head}, []soil.State{curve.At(s.surface.head)}, change[:])
	return change[0]
}
