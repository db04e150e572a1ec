package adaptive

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/soilfield/soilfield/estimator/internal/prior"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// belief is what is known of the variables apart from the horizon's readings.
type belief struct {
	// precision is the inverse of the covariance, by rows.
	mean, precision []float64
	// scale is each variable's usual range, over which the model is far from linear.
	scale           []float64
	lowest, highest []float64
	arrival         *arrival
}

// The factors' prior deviations, and what full latitude adds to them.
var (
	plainSpread = [factors]float64{
		evaporationFactor: 0.6, transpirationFactor: 0.4, rootFactor: 0.35, rainFactor: 0.1, irrigationFactor: 0.08,
		diffusion: 0.02, interception: 0.01,
	}
	addedSpread = [factors]float64{rainFactor: 0.1, irrigationFactor: 0.4, diffusion: 2, interception: 0.5}
)

// The bounds of the variables that are not the soil's.
const (
	// logFactorLimit is on the logarithm of a factor, and mostDiffusion on the multiple of usualDiffusivity.
	logFactorLimit, mostDiffusion = 3, 30
	// startLimit is on a correction to the scaled head at the horizon's start.
	startLimit = 8
)

// Water use strays from its mean by useSpread, for about useMemory.
const useSpread, useSpreadWithoutET, useMemory = 0.25, 0.7, 40 * day

func (g *Group) belief() *belief {
	size := g.layout().size()
	b := &belief{
		mean: make([]float64, size), precision: make([]float64, size*size), scale: make([]float64, size),
		lowest: make([]float64, size), highest: make([]float64, size), arrival: &g.Solution.Arrival,
	}
	g.believeSoil(b)
	g.believeFactors(b)
	g.believeStart(b)
	g.believeUse(b)
	g.believeEpisodes(b)
	g.believeCalibration(b)
	return b
}

func (g *Group) believeSoil(b *belief) {
	for layer, known := range g.priors {
		at := span{layer * soil.Parameters, (layer + 1) * soil.Parameters}
		b.set(at, 0, known.Covariance)
		copy(at.of(b.mean), known.Mean[:])
		copy(at.of(b.lowest), prior.Lowest[:])
		copy(at.of(b.highest), prior.Highest[:])
	}
}

func (g *Group) believeFactors(b *belief) {
	at := g.layout().factors
	b.set(at, logFactorLimit, func(i, j int) float64 { return flag(i == j) * square(g.factorSpread(i)) })
	lowest, highest := at.of(b.lowest), at.of(b.highest)
	lowest[diffusion], highest[diffusion] = 0, mostDiffusion
	lowest[interception], highest[interception] = 0, 1
}

// believeStart lets the scaled heads at the horizon's start move all together, and from depth
// to depth. They move less once they are themselves an estimate.
func (g *Group) believeStart(b *belief) {
	const alikeWithin = 0.5 // metres
	together, byDepth := 2.0, 0.8
	if g.Horizon.Moved {
		together, byDepth = 0.3, 0.3
	}
	b.set(g.layout().start, startLimit, func(i, j int) float64 {
		return together*together + byDepth*byDepth*math.Exp(-math.Abs(g.knotDepths[i]-g.knotDepths[j])/alikeWithin)
	})
}

func (g *Group) believeUse(b *belief) {
	spread := useSpread
	if g.Weather.Recorded < day/2 {
		spread = useSpreadWithoutET
	}
	b.set(g.layout().use, logFactorLimit, func(i, j int) float64 {
		return spread * spread * math.Exp(-math.Abs(float64(i-j))*useSpacing/useMemory)
	})
}

func (g *Group) believeEpisodes(b *belief) {
	for k, e := range g.Solution.Episodes {
		v := g.layout().episodes.from + k
		spread, least := e.limits()
		b.set(span{v, v + 1}, 20*spread, func(int, int) float64 { return spread * spread })
		b.lowest[v] = least
	}
}

// factorSpread widens as the factor moves out, which gives its prior the heavy tails of
// Student's t: a gauge or a crop coefficient that is wrong at all may be far wrong.
func (g *Group) factorSpread(factor int) float64 {
	spread := plainSpread[factor] + g.Solution.Latitude*addedSpread[factor]
	return math.Sqrt((3*square(spread) + square(g.layout().factors.of(g.Solution.X)[factor])) / 4)
}

// set gives a run of variables a covariance, and bounds them at ±limit.
func (b *belief) set(at span, limit float64, covariance func(i, j int) float64) {
	n, size := at.to-at.from, len(b.mean)
	block := make([]float64, n*n)
	for i := range n {
		for j := range n {
			block[i*n+j] = covariance(i, j)
		}
		b.scale[at.from+i] = min(math.Sqrt(block[i*n+i]), max(limit/8, 1))
		b.lowest[at.from+i], b.highest[at.from+i] = -limit, limit
	}
	block, _ = inverse(block, n) // Each of these covariances is positive definite.
	for i := range n {
		copy(b.precision[(at.from+i)*size+at.from:], block[i*n:][:n])
	}
}

// addTo adds the belief's cost about x: (x - mean)ᵀ precision (x - mean) / 2, and the arrival cost.
func (b *belief) addTo(s *system, x []float64) {
	size := len(x)
	away := floats.SubTo(make([]float64, size), b.mean, x)
	floats.Add(s.matrix, b.precision)
	for i := range size {
		pull := floats.Dot(b.precision[i*size:][:size], away)
		s.vector[i] += pull
		s.cost += pull * away[i] / 2
	}
	lasting := len(b.arrival.Vector)
	for i, vector := range b.arrival.Vector {
		row := b.arrival.Matrix[i*lasting:][:lasting]
		push := floats.Dot(row, x[:lasting])
		floats.Add(s.matrix[i*size:][:lasting], row)
		s.vector[i] += vector - push
		s.cost += (push/2 - vector) * x[i]
	}
}
