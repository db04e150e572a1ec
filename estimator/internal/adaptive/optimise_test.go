package adaptive

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/soilfield/soilfield/estimator/internal/adaptive/fit"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/window"
	"github.com/soilfield/soilfield/estimator/internal/core"
)

// This checks the derivative in every row of the table of factors against its effect.
func TestTheNormalEquationsVectorIsMinusTheGradientOfTheCost(t *testing.T) {
	g := loamWithProbes(0.15, 0.5)
	g.cfg.Crop = []core.CropStage{{Coefficient: 1, Cover: 0.7, RootDepth: 0.43}}
	feed(t, g, 6, core.Surface{Rain: 1e-3 / hour, Irrigation: 0.5e-3 / hour, ReferenceET: 5e-3 / day})
	g.fit.AddCorrection(window.Correction{Start: g.Now - 3*hour, End: g.Now}, 0.2)
	g.window.Tolerance = math.Inf(1) // Time steps that adapt would make the cost jump.
	x, p := slices.Clone(g.fit.X), g.fit.Prior()
	for i, factor := range g.Window.Factors {
		g.fit.Factors.Of(x)[i] = max(g.fit.Factors.Of(x)[i], factor.Lowest+0.01) // At its bound a factor may have a kink.
	}
	about := func(v int, by float64) *fit.Point {
		moved, at := slices.Clone(x), new(fit.Point)
		moved[v] += by
		g.simulate(at, moved)
		g.assemble(at, p)
		return at
	}
	at := about(0, 0)
	for v, got := range at.Vector {
		scale := 1 / math.Sqrt(at.Matrix[v*len(x)+v])
		want := (about(v, -1e-3*scale).Cost - about(v, 1e-3*scale).Cost) / 2e-3
		expectNear(t, fmt.Sprintf("the slope over the deviation of variable %d", v), got*scale, want, 0.001+0.01*math.Abs(want))
	}
}

// On a long horizon there is only one start besides the incumbent, so no round of halving adds to its runs.
func TestASoleChallengerDescendsFarEnoughToWin(t *testing.T) {
	g := loamWithProbes(0.15, 0.5)
	feed(t, g, 8, core.Surface{Rain: 8e-3 / hour})
	// The incumbent is where a first round leaves the challenger, and has no turns in which to move on.
	g.window.FewSlots, g.SearchRuns, g.MostTurns = 0, 1, 0
	start := g.fit.Candidates(g.filterSoils())[0]
	g.simulate(g.best, start.X)
	g.descend(g.reweigh(), start.Damping, g.SearchRuns)
	p := g.reweigh()
	before := g.best.Cost
	copy(g.fit.X, g.best.X)
	g.multiStart()
	if g.assemble(g.best, p); !(g.best.Cost < before-g.ClearWin) {
		t.Errorf("the cost went from %g to %g", before, g.best.Cost)
	}
}
