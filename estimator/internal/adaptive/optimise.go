package adaptive

import (
	"cmp"
	"math"
	"slices"

	"github.com/soilfield/soilfield/estimator/internal/adaptive/fit"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/observe"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/window"
)

// optimise descends from the present solution. As the residuals shrink so do the
// discrepancies' deviations, which weigh them, so the two are found in turns.
func (g *Group) optimise() {
	runs := g.SlotBudget / len(g.window.Slots)
	if g.age() >= g.MatureAge {
		runs /= 2
	}
	runs = min(max(runs, 1), g.MostRuns)
	g.simulate(g.best, g.fit.X)
	for range min(runs, g.MostTurns) {
		p := g.reweigh()
		before := g.best.Cost
		g.fit.Damping = g.descend(p, min(g.fit.Damping, g.Fit.MostDamping), (runs+1)/2)
		copy(g.fit.X, g.best.X)
		if !(before-g.best.Cost > g.LargeSaving) {
			break
		}
	}
}

// descend improves g.best, whose normal equations are assembled, by the method of Levenberg and Marquardt.
// It makes at most so many runs, stops when a step promises little, and returns the damping to go on with.
func (g *Group) descend(p *fit.Prior, damping float64, runs int) float64 {
	for ; runs > 0 && !math.IsInf(g.best.Cost, 1); runs-- {
		size := len(g.best.X)
		proposal := g.broadcast(size+2, func() []float64 {
			proposal, raised := g.fit.Propose(g.best, p, damping)
			return append(proposal, raised)
		})
		x, promised := proposal[:size], proposal[size]
		damping = proposal[size+1]
		if !(promised > g.Fit.LeastSaving) {
			return g.fit.Adapt(damping, 0, promised)
		}
		g.simulate(g.trial, x)
		g.assemble(g.trial, p)
		saved := g.best.Cost - g.trial.Cost
		if saved > 0 {
			g.best, g.trial = g.trial, g.best
		}
		damping = g.fit.Adapt(damping, saved, promised)
	}
	return damping
}

// multiStart descends from several soils besides the present one, since the cost has more than one valley.
// The worse half drop out after each round, and the winner must clearly beat the incumbent.
func (g *Group) multiStart() {
	g.Schedule.Searched = g.Now
	p := g.reweigh()
	incumbent := g.best.Candidate(g.fit.Damping)
	candidates, runs := g.fit.Candidates(g.filterSoils()), g.SearchRuns
	if g.window.Short() && g.net.ModelError() > g.net.CloseFit/2 {
		runs = g.CheapSearchRuns
	}
	for ; len(candidates) > 0; candidates, runs = candidates[:len(candidates)/2], runs+g.AddedRuns {
		if len(candidates) == 1 { // The incumbent has converged, so its challenger must be let do so too.
			runs = max(runs, g.MostRuns)
		}
		for i, c := range candidates {
			g.simulate(g.best, c.X)
			g.assemble(g.best, p)
			damping := g.descend(p, c.Damping, runs)
			candidates[i] = g.best.Candidate(damping)
		}
		slices.SortStableFunc(candidates, func(a, b fit.Candidate) int { return cmp.Compare(a.Cost, b.Cost) })
		if len(candidates) == 1 && candidates[0].Cost < incumbent.Cost-g.ClearWin {
			incumbent = candidates[0]
		}
	}
	g.fit.X, g.fit.Damping = incumbent.X, incumbent.Damping
	g.optimise()
}

// measureGridError solves the model once on a coarser grid, at the solution in g.best.
func (g *Group) measureGridError() {
	p := g.fit.Prior()
	g.assemble(g.best, p)
	g.trial.CopyFrom(&g.fit.Variables)
	g.window.Coarser().Simulate(&g.trial.Run, g.own())
	g.assemble(g.trial, p)
	if !math.IsInf(g.best.Cost, 1) && !math.IsInf(g.trial.Cost, 1) {
		g.fit.GridShift = g.broadcast(g.fit.Soil.To, func() []float64 { return g.fit.GridStep(g.best, g.trial) })
	}
}

// simulate runs the model at some values of the solution's variables.
func (g *Group) simulate(at *fit.Point, x []float64) {
	at.CopyFrom(&g.fit.Variables)
	copy(at.X, x)
	g.window.Simulate(&at.Run, g.own())
}

// assemble has the hub sum the prior and each node's cost at a point into the normal equations, in the
// order of the sensors. The other groups learn only the cost, and what the hub later solves from them.
func (g *Group) assemble(at *fit.Point, p *fit.Prior) {
	at.Cost = g.allReduce(1, func(n *observe.Node) []float64 { return g.fit.NodeCost(n, at) }, func(terms [][]float64) []float64 {
		at.Assemble(p, terms)
		return []float64{at.Cost}
	})[0]
}

// reweigh finds the deviations from the residuals of g.best, and assembles its normal equations under them. It returns their prior.
func (g *Group) reweigh() *fit.Prior {
	g.exchangeSummaries(&g.best.Run)
	p := g.fit.Prior()
	g.assemble(g.best, p)
	return p
}

// exchangeSummaries renews every channel's summary about a run, which is nil before the first. An absent node's last ones stand.
func (g *Group) exchangeSummaries(r *window.Run) {
	round := g.allGather(func(n *observe.Node) (m []float64) {
		for q := range n.Instruments {
			in := &n.Instruments[q]
			s := g.net.Describe(in)
			if r != nil && s.Live() {
				g.net.Assess(&s, in, r.Residuals(in, s.Mean), g.Now)
			}
			for _, field := range s.Fields() {
				m = append(m, *field)
			}
		}
		return m
	})
	for sensor, m := range round {
		for c := observe.Channel(sensor, 0); len(m) > 0; c++ {
			for _, field := range g.net.Channels[c].Fields() {
				*field, m = m[0], m[1:]
			}
		}
	}
	g.net.LevelDeviations()
}
