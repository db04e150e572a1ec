package adaptive

import (
	"math"
	"slices"

	"github.com/soilfield/soilfield/estimator/internal/core"
)

// episode is a stretch of time in which the inflow differed from the log. Its amount is a variable.
type episode struct {
	Start, End float64
	// Scales says that the amount is a share of the logged inflow. Otherwise it is a depth in centimetres, spread evenly.
	Scales bool
}

// rate returns the inflow in a slot for each unit of the amount.
func (e episode) rate(s slot) float64 {
	if e.Scales {
		return s.logged() * s.overlap(e.Start, e.End)
	}
	return 0.01 / (e.End - e.Start) * s.overlap(e.Start, e.End)
}

// limits returns the amount's prior deviation and its least value.
func (e episode) limits() (spread, least float64) {
	if e.Scales {
		return 0.7, -1
	}
	return 3, 0
}

// amounts returns the part of the solution that holds each episode's.
func (g *Group) amounts() []float64 { return g.layout().episodes.of(g.Solution.X) }

// touches reports whether any episode overlaps a slot.
func (s *solution) touches(at slot) bool {
	return slices.ContainsFunc(s.Episodes, func(e episode) bool { return at.overlap(e.Start, e.End) > 0 })
}

// addEpisode appends an episode, of whose amount nothing is yet known beyond the prior.
func (g *Group) addEpisode(e episode, amount float64) {
	s, at := &g.Solution, g.layout().episodes.to
	size := len(s.X)
	for row := size - 1; row >= 0; row-- {
		s.Covariance = slices.Insert(s.Covariance, row*size+at, 0)
	}
	row := make([]float64, size+1)
	spread, _ := e.limits()
	row[at] = spread * spread
	s.Covariance = slices.Insert(s.Covariance, at*(size+1), row...)
	s.X, s.Episodes = slices.Insert(s.X, at, amount), append(s.Episodes, e)
}

const mostEpisodes = 6

// retireEpisodes drops the episodes that turned out to be nothing, and settles the oldest when there are too many.
func (g *Group) retireEpisodes() {
	s, l := &g.Solution, g.layout()
	// These are the amounts in standard deviations.
	certainties := make([]float64, len(s.Episodes))
	for k := range certainties {
		v := l.episodes.from + k
		certainties[k] = math.Abs(s.X[v]) / math.Sqrt(s.Covariance[v*l.size()+v])
	}
	if len(certainties) == 0 {
		return
	}
	g.agree(certainties)
	kept := 0
	for k, e := range slices.Backward(s.Episodes) {
		v := l.episodes.from + k
		switch {
		case certainties[k] < 2 && g.Now-e.End > day:
		case kept >= mostEpisodes || e.Start < g.Horizon.start():
			g.settleEpisode(e, s.X[v])
		default:
			kept++
			continue
		}
		s.X, s.Episodes = slices.Delete(s.X, v, v+1), slices.Delete(s.Episodes, k, k+1)
	}
}

// settleEpisode writes an episode's water into the slots, where it is no longer in question.
func (g *Group) settleEpisode(e episode, amount float64) {
	g.Solution.Mismatch = laterMismatch(g.Solution.Mismatch, g.mismatchOf(e, amount))
	for i, s := range g.Horizon.Slots {
		g.Horizon.Slots[i].Found += amount * e.rate(s)
	}
}

// A mismatch is reported from leastMismatch, in metres, and until mismatchLapses after its end.
const leastMismatch, mismatchLapses = 2e-3, 14 * day

// laterMismatch returns the one that ends later, or else the first. Either may be nil.
func laterMismatch(a, b *core.Mismatch) *core.Mismatch {
	if b != nil && (a == nil || b.End.After(a.End)) {
		return b
	}
	return a
}

// mismatchOf returns by how much the water in an episode's time differed from the log, or
// nil if by little. Water in a gap of the log contradicts nothing.
func (g *Group) mismatchOf(e episode, amount float64) *core.Mismatch {
	factor := g.layout().factors.of(g.Solution.X)
	var logged, extra float64
	for _, s := range g.Horizon.Slots[g.Horizon.at(e.Start):] {
		within := s.seconds() * s.overlap(e.Start, e.End)
		logged += within * s.logged()
		extra += within*(s.Rain*math.Expm1(factor[rainFactor])+s.Irrigation*math.Expm1(factor[irrigationFactor])) +
			s.seconds()*amount*e.rate(s)*(1-s.Gap)
	}
	if math.Abs(extra) < max(leastMismatch, logged/4) {
		return nil
	}
	return &core.Mismatch{Start: instant(e.Start), End: instant(e.End), Depth: max(extra, -logged)}
}

// mismatch returns the latest that has not lapsed, or nil.
func (g *Group) mismatch() *core.Mismatch {
	s := &g.Solution
	latest := s.Mismatch
	for k, e := range s.Episodes {
		latest = laterMismatch(latest, g.mismatchOf(e, g.amounts()[k]))
	}
	// A meter that is wrong every time shows in the factors, and needs no episode.
	if spells := g.spells(g.Horizon.at(g.Now - mismatchLapses)); len(spells) > 0 {
		if e := spells[len(spells)-1]; !s.touches(slot{Start: e.Start, End: e.End}) && g.mistrust() < 0.25 {
			latest = laterMismatch(latest, g.mismatchOf(e, 0))
		}
	}
	if latest == nil || g.Now-seconds(latest.End) > mismatchLapses {
		return nil
	}
	found := *latest
	return &found
}

// spells returns those of logged inflow, of a millimetre or more, from a slot on. Three dry hours part two spells.
func (g *Group) spells(first int) (spells []episode) {
	var depth float64
	closeLast := func() {
		if len(spells) > 0 && depth < 1e-3 {
			spells = spells[:len(spells)-1]
		}
	}
	for _, s := range g.Horizon.Slots[first:] {
		if s.logged() == 0 {
			continue
		}
		if len(spells) == 0 || s.Start-spells[len(spells)-1].End > 3*hour {
			closeLast()
			spells, depth = append(spells, episode{Start: s.Start, Scales: true}), 0
		}
		spells[len(spells)-1].End, depth = s.End, depth+s.logged()*s.seconds()
	}
	closeLast()
	return spells
}
