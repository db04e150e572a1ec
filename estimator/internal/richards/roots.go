package richards

import "github.com/soilfield/soilfield/estimator/internal/core"

// The heads, in metres, of the stress function of Feddes et al. (1978).
const (
	anoxic     = -0.1
	wetOptimum = -0.25
	// StressHead is the head below which roots take up less than the potential.
	StressHead = -4.0
	// wiltingHead is the head at which uptake ends.
	wiltingHead = -80.0
)

// feddes returns the share of potential uptake that roots reach at a head, and its slope.
func feddes(head float64) (share, slope float64) {
	switch {
	case head >= anoxic || head <= wiltingHead:
		return 0, 0
	case head > wetOptimum:
		return (head - anoxic) * (1 / (wetOptimum - anoxic)), 1 / (wetOptimum - anoxic)
	case head >= StressHead:
		return 1, 0
	}
	return (head - wiltingHead) * (1 / (StressHead - wiltingHead)), 1 / (StressHead - wiltingHead)
}

// roots spreads transpiration over the compartments, evenly or with a density that
// falls linearly to zero at the root depth. Roots below the column draw on soil outside it.
type roots struct {
	uniform bool
	depth   float64
	// cells is how many compartments have roots.
	cells          int
	share, byDepth []float64
}

func newRoots(n int, uniform bool) roots {
	return roots{uniform: uniform, share: make([]float64, n), byDepth: make([]float64, n)}
}

// grow sets each compartment's share of the roots, and its derivative in their depth.
func (r *roots) grow(grid *core.Grid, depth float64) {
	if depth == r.depth {
		return
	}
	clear(r.share)
	clear(r.byDepth)
	r.depth, r.cells = depth, 0
	var above, aboveSlope float64
	for i := 0; i < len(r.share) && depth > 0 && above < 1; i++ {
		below, belowSlope := r.cumulative(grid.Centre[i] + grid.Thickness[i]/2)
		r.share[i], r.byDepth[i] = below-above, belowSlope-aboveSlope
		above, aboveSlope, r.cells = below, belowSlope, i+1
	}
}

// cumulative returns the share of the roots above z, and its derivative in the root depth.
func (r *roots) cumulative(z float64) (share, byDepth float64) {
	u := z / r.depth
	switch {
	case u >= 1:
		return 1, 0
	case r.uniform:
		return u, -u / r.depth
	}
	return u * (2 - u), -2 * u * (1 - u) / r.depth
}
