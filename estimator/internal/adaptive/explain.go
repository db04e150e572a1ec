package adaptive

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/richards"
)

// theory is an episode with its amount, and the cost of the misses that it leaves.
type theory struct {
	episode
	amount, cost float64
}

// inquiry tries theories of the recent inflow against the readings since.
type inquiry struct {
	*Group
	// The trials start at the slot first, from state.
	first int
	state richards.State
	// levels is each channel's discrepancy there.
	levels []float64
	// reopened is the index of the episode that a theory replaces, or -1.
	reopened int
}

const (
	// A theory may leave at most explainShare of the recent misses, or easyShare if it contradicts no log.
	explainShare, easyShare = 0.3, 0.7
	// leastExplained is the least cost that it must save.
	leastExplained = 10
)

// explain looks for the one error in the recent log of inflow that would account for a
// surprise, and adopts it if it does so well. A front that has not reached a sensor has no
// derivative there, so this is a search, not a descent.
func (g *Group) explain() bool {
	if g.age() < 6*hour {
		return false
	}
	q := g.inquire()
	asIs := q.try([]theory{q.standing()})[0]
	best := cheapest(q.try(q.theories()))
	for _, reach := range []float64{0.5, 0.5, 0.25, 0.25, 0.12} {
		best = cheapest(append(q.try(q.around(best, reach)), best))
	}
	share := explainShare
	if q.reopened >= 0 || q.inGap(best) {
		share = easyShare
	}
	if !(best.cost < share*asIs.cost && best.cost < asIs.cost-leastExplained) {
		return false
	}
	if q.reopened < 0 {
		g.addEpisode(best.episode, best.amount)
	} else {
		g.Solution.Episodes[q.reopened] = best.episode
		g.amounts()[q.reopened] = best.amount
	}
	return true
}

func cheapest(theories []theory) theory {
	best := theories[0]
	for _, t := range theories {
		if t.cost < best.cost {
			best = t
		}
	}
	return best
}

// inquire runs the model up to where the inflow is in question: a day and a half ago, or before the sparsest readings' last.
func (g *Group) inquire() *inquiry {
	since := min(g.Now-1.5*day, max(g.Schedule.Fitted, g.Now-10*day))
	q := &inquiry{Group: g, first: g.Horizon.at(since), levels: make([]float64, len(g.Channels)), reopened: -1}
	if last := len(g.Solution.Episodes) - 1; last >= 0 && g.Now-g.Solution.Episodes[last].End < 8*hour {
		q.reopened, q.first = last, min(q.first, g.Horizon.at(g.Solution.Episodes[last].Start))
	}
	x := g.Solution.X
	g.runColumnTo(q.first)
	q.state.CopyFrom(g.column.State)
	g.follow(g.trial, x, q.first, nil)
	g.eachInstrument(func(n *node, kind core.Quantity, in *instrument) {
		c, k := channel(n.Sensor, kind), after(in.History, q.start())
		if k < len(in.History) && in.History[k].Time < q.start()+block && g.Channels[c].live() {
			spread, o := square(g.Channels[c].Spread), in.History[k]
			q.levels[c] = (o.Value - g.calibrated(x, c, g.trial.traces[c].values[k])) * spread / (spread + g.Channels[c].Noise)
		}
	})
	return q
}

func (q *inquiry) start() float64 { return q.Horizon.Slots[q.first].Start }

// standing returns the theory that is in force.
func (q *inquiry) standing() theory {
	if q.reopened < 0 {
		return theory{episode: episode{Start: q.start(), End: q.Now}}
	}
	return theory{episode: q.Solution.Episodes[q.reopened], amount: q.amounts()[q.reopened]}
}

// theories returns a coarse choice: each logged spell scaled, and unlogged water at a range of times.
func (q *inquiry) theories() []theory {
	theories := []theory{q.standing()}
	for _, e := range q.spells(q.first) {
		for _, amount := range []float64{-1, -0.6, -0.3, 0.5, 1.2} {
			theories = append(theories, theory{episode: e, amount: amount})
		}
	}
	for ago := hour; q.Now-ago >= q.start(); ago *= 2.2 {
		e := episode{Start: q.Now - ago, End: q.Now - max(ago-4*hour, 0)}
		for _, amount := range []float64{0.3, 0.9, 2.5} {
			theories = append(theories, theory{episode: e, amount: amount})
		}
	}
	return theories
}

// around returns a theory's neighbours in amount, start and length. reach, below 1, says how far they lie.
func (q *inquiry) around(t theory, reach float64) (near []theory) {
	for _, sign := range []float64{-reach, reach} {
		more, earlier, longer := t, t, t
		if t.Scales {
			more.amount = max(t.amount+sign/3, -1)
			near = append(near, more)
			continue
		}
		more.amount *= math.Exp(sign)
		earlier.Start = min(max(t.Start-sign*min(q.Now-t.Start, 8*hour)/2, q.start()), t.End-hour/4)
		longer.End = max(min(t.End+sign*max(t.End-t.Start, 2*hour), q.Now), t.Start+hour/4)
		// Water that goes on arriving keeps its rate.
		onward := longer
		onward.amount *= (longer.End - t.Start) / (t.End - t.Start)
		near = append(near, more, earlier, longer, onward)
	}
	return near
}

// inGap reports whether the log has a gap within a theory's time.
func (q *inquiry) inGap(t theory) bool {
	return slices.ContainsFunc(q.Horizon.Slots[q.first:], func(s slot) bool { return s.Gap > 0 && s.overlap(t.Start, t.End) > 0 })
}

// try fills in the theories' costs, summed over the nodes in one round.
func (q *inquiry) try(theories []theory) []theory {
	costs := make([][]float64, len(q.cfg.Sensors))
	for _, t := range theories {
		solved := q.run(t)
		for _, n := range q.nodes {
			cost := math.Inf(1)
			if solved {
				cost = q.cost(n, core.Moisture) + q.cost(n, core.Head)
			}
			costs[n.Sensor] = append(costs[n.Sensor], cost)
		}
	}
	sums := make([]float64, len(theories))
	for _, m := range q.gather(func(n *node) []float64 { return costs[n.Sensor] }) {
		if m != nil {
			floats.Add(sums, m)
		}
	}
	// The theories that follow are built on these, so all nodes must hold the same bits.
	shapes := make([]float64, 0, 3*len(theories))
	for _, t := range theories {
		shapes = append(shapes, t.Start, t.End, t.amount)
	}
	q.agree(shapes)
	for i := range theories {
		t := &theories[i]
		t.Start, t.End, t.amount, t.cost = shapes[3*i], shapes[3*i+1], shapes[3*i+2], sums[i]
	}
	return theories
}

// run traces the recent observations under a theory.
func (q *inquiry) run(t theory) bool {
	standing := q.Solution
	defer func() { q.Solution = standing }()
	s, at := &q.Solution, q.layout().episodes
	s.X, s.Episodes = slices.Insert(slices.Clone(s.X), at.to, t.amount), append(slices.Clone(s.Episodes), t.episode)
	if q.reopened >= 0 {
		s.X[at.from+q.reopened] = 0
	}
	q.column.CopyFrom(q.state)
	return q.follow(q.trial, s.X, q.first, nil)
}

// cost returns a channel's squared misses in the latest run, beyond what noise accounts for. Each hour counts once.
func (q *inquiry) cost(n *node, kind core.Quantity) (cost float64) {
	c, history := channel(n.Sensor, kind), n.Instruments[kind].History
	probe := q.calibration(q.Solution.X, c)
	for k := after(history, q.start()); k < len(history) && q.Channels[c].live(); k++ {
		reading, _ := probe.apply(q.trial.traces[c].values[k])
		noise := q.noiseOf(n, kind, history[k])
		variance := noise + square(q.Channels[c].Spread) + square(unitsOf[kind].notable/10)
		cost += max(square(history[k].Value-reading-q.levels[c])-2*noise, 0) / variance * min(spacing(history, k)/hour, 1)
	}
	return cost
}
