package adaptive

import (
	"cmp"
	"math"
	"slices"

	"github.com/soilfield/soilfield/estimator/internal/prior"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// entrant is one descent of a search.
type entrant struct {
	x             []float64
	cost, damping float64
}

// search descends from several soils besides the present one, since the cost has more
// than one valley. The worse half drop out after each heat, and the winner must clearly
// beat the present solution.
func (g *Group) search() {
	g.Schedule.Searched = g.Now
	b := g.reweigh()
	holder := entrant{slices.Clone(g.best.x), g.chargedCost(g.best), g.Solution.Damping}
	entrants, runs := g.entrants(), 4
	if len(g.Horizon.Slots) < fewSlots/2 && g.mistrust() > closeFit/2 { // It is cheap, and there is much to gain.
		runs = 10
	}
	for ; len(entrants) > 0; runs += 2 {
		g.heat(entrants, b, runs)
		if len(entrants) == 1 && entrants[0].cost < holder.cost-1 {
			holder = entrants[0]
		}
		entrants = entrants[:len(entrants)/2]
	}
	// An entrant keeps only its variables, since a run holds far more memory. The fit runs the winner again.
	g.Solution.X, g.Solution.Damping = holder.x, holder.damping
	g.fit()
}

// entrants start from the DEKF's soil, and from a coarse, a medium and a fine texture.
func (g *Group) entrants() []entrant {
	const damping = 10
	entrants := []entrant{{x: g.startFrom(g.believedSoil()), damping: damping}}
	for _, name := range []string{"LoamySand", "Loam", "SiltyClay"} {
		texture, _ := soil.Texture(name)
		soils := slices.Repeat([]prior.Coordinates{prior.Encode(texture, prior.Coordinates{})}, len(g.cfg.Layers))
		entrants = append(entrants, entrant{x: g.startFrom(soils), damping: damping})
	}
	return entrants
}

// heat lets each entrant descend for so many runs, and sorts them by cost.
func (g *Group) heat(entrants []entrant, b *belief, runs int) {
	for i := range entrants {
		e := &entrants[i]
		g.simulate(g.best, e.x)
		g.assemble(g.best, b)
		e.damping = g.descend(b, e.damping, runs)
		e.cost = g.chargedCost(g.best)
		copy(e.x, g.best.x)
	}
	slices.SortStableFunc(entrants, func(a, b entrant) int { return cmp.Compare(a.cost, b.cost) })
}

// chargedCost returns a run's cost, with a charge for each episode that it needs: logs are mostly right.
func (g *Group) chargedCost(r *run) float64 {
	const negligible, charge = 0.15, 4
	cost := r.system.cost
	for _, amount := range g.layout().episodes.of(r.x) {
		if math.Abs(amount) > negligible {
			cost += charge
		}
	}
	return cost
}
