package adaptive

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/soilfield/soilfield/estimator/internal/adaptive/diagnose"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/observe"
	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/health"
)

// correctInflow searches for an error in the recent log of inflow, and reports whether it adopted one.
func (g *Group) correctInflow() bool {
	search := g.diagnoser.SearchInflow(g.Schedule.Fitted)
	// The result says whether the solver failed, and then has the standing hypothesis and the best.
	found := g.once(1+2*diagnose.HypothesisSize, func() []float64 {
		failed := search.Start(g.own()) != nil
		standing := g.cheapest(search, []diagnose.Hypothesis{search.Standing()})
		best := g.cheapest(search, search.Coarse())
		for _, reach := range g.Diagnose.Reaches {
			if next := g.cheapest(search, search.Around(best, reach)); !(best.Cost < next.Cost) {
				best = next
			}
		}
		return slices.Concat([]float64{flag(failed)}, standing.Message(), best.Message())
	})
	if found[0] != 0 {
		g.noteFailure(search.Start(g.own())) // A message does not carry the cause.
	}
	return search.Adopt(diagnose.HypothesisFrom(found[1+diagnose.HypothesisSize:]), diagnose.HypothesisFrom(found[1:]))
}

// cheapest sums the hypotheses' costs over the nodes, and returns the first with the least.
func (g *Group) cheapest(search *diagnose.InflowSearch, hypotheses []diagnose.Hypothesis) diagnose.Hypothesis {
	costs := search.Costs(hypotheses)
	return diagnose.HypothesisFrom(g.allReduce(diagnose.HypothesisSize, func(n *observe.Node) []float64 { return costs[n.Sensor] }, func(round [][]float64) []float64 {
		sums, least := make([]float64, len(hypotheses)), 0
		for _, m := range round {
			if m != nil {
				floats.Add(sums, m)
			}
		}
		for i, sum := range sums {
			if sum < sums[least] {
				least = i
			}
		}
		best := hypotheses[least]
		best.Cost = sums[least]
		return best.Message()
	}))
}

// shiftSize counts the values of an instrument's shift in a message: its score, and then its health.Change.
const shiftSize = 5

// excludeShifted leaves out the one instrument that has most plainly jumped or drifted from g.best, and reports whether there was one.
func (g *Group) excludeShifted() bool {
	shifts := func(n *observe.Node) (m []float64) {
		for q := range n.Instruments {
			c, score := g.diagnoser.Shift(&n.Instruments[q], &g.best.Run)
			m = append(m, score, core.Faults.Encode(c.Fault), c.Since, c.Size, c.Scatter)
		}
		return m
	}
	// The result has the faulty channel, or -1, in place of the score.
	verdict := g.allReduce(shiftSize, shifts, func(round [][]float64) []float64 {
		scores, verdict := make([][]float64, len(round)), make([]float64, shiftSize)
		for sensor, m := range round {
			for shift := range slices.Chunk(m, shiftSize) {
				scores[sensor] = append(scores[sensor], shift[0])
			}
		}
		faulty := g.diagnoser.Isolate(scores)
		if sensor, q := observe.Split(faulty); faulty >= 0 {
			copy(verdict, round[sensor][int(q)*shiftSize:])
		}
		verdict[0] = float64(faulty)
		return verdict
	})
	faulty, change := int(verdict[0]), health.Change{Fault: core.Faults.Decode(verdict[1]), Since: verdict[2], Size: verdict[3], Scatter: verdict[4]}
	for _, n := range g.nodes {
		if sensor, q := observe.Split(faulty); faulty >= 0 && sensor == n.Sensor {
			n.Instruments[q].Monitor.Exclude(change)
			n.Instruments[q].Retract(change.Since)
			n.Pairs = nil
		}
	}
	return faulty >= 0
}

// watchForChange runs after a fit. Where that has lately broken, it forgets all that came before and fits
// what is left. It goes back unless the new soil fits as closely as the old one did.
func (g *Group) watchForChange() {
	d := g.diagnoser
	if d.FitHolds() {
		settled := func() []float64 { return []float64{flag(g.reporter.Settled())} }
		d.NoteGoodFit(g.net.ModelError() < g.net.CloseFit && g.broadcast(1, settled)[0] == 1)
		return
	}
	if !d.NoteBrokenFit() {
		return
	}
	saved, err := g.MarshalBinary()
	check(err)
	if g.startAfresh(d.Change.Broke); d.FitHolds() {
		d.Change = diagnose.ChangePoint{}
		return
	}
	check(g.UnmarshalBinary(saved))
}

// startAfresh forgets all that came before a time, and fits what is left.
func (g *Group) startAfresh(since float64) {
	g.noteFailure(g.window.Cut(&g.fit.Variables, since, g.kept()))
	g.window.Moved = false
	g.window.MoveUseKnots(&g.fit.Variables)
	g.fit.Forget()
	for _, n := range g.nodes {
		n.Pairs = nil
	}
	g.optimise()
	g.multiStart()
	g.settle()
}
