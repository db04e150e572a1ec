package adaptive

import (
	"math"
	"slices"

	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/prior"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// solution is the long horizon's estimate.
type solution struct {
	// X holds the variables, as layout orders them, and Covariance their posterior covariance.
	X, Covariance []float64
	// There are Uses knots of water use, useSpacing apart from FirstUse on.
	FirstUse float64
	Uses     int
	Episodes []episode
	// Mismatch is the latest episode to have left Episodes that showed the log to be wrong.
	Mismatch *core.Mismatch
	Arrival  arrival
	// OffsetSpread and GainSpread are the learnt deviations of the probes' calibration.
	OffsetSpread, GainSpread float64
	// Latitude, from 0 to 1, scales the priors of the factors that bend the model. A soil that
	// the plain model fits has no need of them.
	Latitude float64
	// Damping is Levenberg's, kept from one fit to the next.
	Damping float64
}

// The learnt factors, as logarithms.
const (
	evaporationFactor = iota
	transpirationFactor
	rootFactor
	rainFactor
	irrigationFactor
	// diffusion is no logarithm, but a multiple of usualDiffusivity.
	diffusion
	// interception is the share of a slot's Caught that never reaches the soil.
	interception
	// factors is how many there are.
	factors
)

// usualDiffusivity, in m²/s, is the scale of vapour and film flow.
const usualDiffusivity = 1e-8

// span is a run of variables.
type span struct{ from, to int }

func (s span) of(x []float64) []float64 { return x[s.from:s.to] }
func (s span) then(count int) span      { return span{s.to, s.to + count} }

// layout orders the variables.
type layout struct {
	// soil has prior.Coordinates for each layer.
	soil, factors span
	// start corrects the scaled head at the horizon's start, at each knot.
	start span
	// use is the logarithm of a factor on evapotranspiration, linear between knots in time.
	use span
	// episodes has the amount of each.
	episodes span
	// calibration has an offset and the logarithm of a gain for each sensor's probe.
	calibration span
}

func (g *Group) layout() layout {
	var l layout
	l.soil = span{}.then(soil.Parameters * len(g.cfg.Layers))
	l.factors = l.soil.then(factors)
	l.start = l.factors.then(len(g.knotDepths))
	l.use = l.start.then(g.Solution.Uses)
	l.episodes = l.use.then(len(g.Solution.Episodes))
	l.calibration = l.episodes.then(calibrationSize * len(g.cfg.Sensors))
	return l
}

// lasting counts the first variables, which outlive the horizon.
func (l layout) lasting() int { return l.factors.to }

// width counts the first variables, which act on the model.
func (l layout) width() int { return l.episodes.to }

func (l layout) size() int { return l.calibration.to }

// offset returns the place of a probe's offset. Its gain follows.
func (l layout) offset(sensor int) int { return l.calibration.from + calibrationSize*sensor }

// place returns the place of a variable of a node's own cost, which leaves out the other probes' calibration.
func (l layout) place(sensor, own int) int {
	if own < l.width() {
		return own
	}
	return l.offset(sensor) + own - l.width()
}

func coordinates(x []float64, layer int) *prior.Coordinates {
	return (*prior.Coordinates)(x[soil.Parameters*layer:])
}

func (g *Group) soilOf(x []float64, layer int) soil.Params {
	return prior.Decode(*coordinates(x, layer), g.cfg.Layers[layer].Laboratory.AirEntry)
}

// knotDepths puts knots of the starting profile at the sensors and the bottom, at most eight.
func knotDepths(cfg *core.Config) []float64 {
	all := []float64{cfg.Depth()}
	for _, s := range cfg.Sensors {
		all = append(all, s.Depth)
	}
	slices.Sort(all)
	all = slices.CompactFunc(all, func(a, b float64) bool { return math.Abs(a-b) < cfg.Depth()/100 })
	const most = 8
	if len(all) <= most {
		return all
	}
	knots := make([]float64, most)
	for k := range knots {
		knots[k] = all[k*(len(all)-1)/(most-1)]
	}
	return knots
}

const useSpacing = 10 * day

// useAt locates a time among the knots of water use.
func (s *solution) useAt(t float64) core.Place {
	at := min(max((t-s.FirstUse)/useSpacing, 0), float64(s.Uses-1))
	return core.Place{Upper: int(at), Lower: min(int(at)+1, s.Uses-1), Weight: at - math.Floor(at)}
}

// moveUseKnots makes the knots of water use span the horizon.
func (g *Group) moveUseKnots() {
	s := &g.Solution
	for s.FirstUse+useSpacing*float64(s.Uses-1) < g.Now {
		end := g.layout().use.to
		s.X = slices.Insert(s.X, end, s.X[end-1])
		s.Uses++
	}
	for s.FirstUse+useSpacing <= g.Horizon.start() {
		first := g.layout().use.from
		s.X = slices.Delete(s.X, first, first+1)
		s.FirstUse, s.Uses = s.FirstUse+useSpacing, s.Uses-1
	}
}
