package adaptive

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/soilfield/soilfield/estimator/internal/core"
)

func TestTheSystemsVectorIsMinusTheGradientOfItsCost(t *testing.T) {
	g := loamWithProbes(0.15, 0.5)
	g.cfg.Crop = []core.CropStage{{Coefficient: 1, Cover: 0.7, RootDepth: 0.43}}
	feed(t, g, 6, core.Surface{Rain: 1e-3 / hour, Irrigation: 0.5e-3 / hour, ReferenceET: 5e-3 / day})
	g.addEpisode(episode{Start: g.Now - 3*hour, End: g.Now}, 0.2)
	g.Model.Tolerance = math.Inf(1) // Time steps that adapt would make the cost jump.
	x, b, l := slices.Clone(g.Solution.X), g.belief(), g.layout()
	l.factors.of(x)[diffusion] = 0.01 // At zero it has a kink.
	about := func(v int, by float64) system {
		moved, r := slices.Clone(x), new(run)
		moved[v] += by
		g.simulate(r, moved)
		g.assemble(r, b)
		return r.system
	}
	for v, got := range about(0, 0).vector {
		step := 1e-3 * b.scale[v]
		want := (about(v, -step).cost - about(v, step).cost) / (2 * step)
		expectNear(t, "the slope over a variable's scale", got*b.scale[v], want*b.scale[v], 0.01+0.01*math.Abs(want*b.scale[v]))
	}
}

func TestWhiteningGivesTheCostOfCorrelatedResiduals(t *testing.T) {
	const lasting, keep, noise = 4.0, 0.8, 0.5
	residuals := []float64{1, 3, -2, 0.5}
	covariance := mat.NewSymDense(len(residuals), nil)
	w, got := whitener{lasting: lasting}, 0.0
	for i, residual := range residuals {
		for j := range i + 1 {
			covariance.SetSym(i, j, lasting*math.Pow(keep, float64(i-j))+noise*flag(i == j))
		}
		innovation, variance := w.whiten(residual, nil, keep*flag(i > 0), noise, 0)
		got += innovation * innovation / variance
	}
	var solved mat.VecDense
	r := mat.NewVecDense(len(residuals), residuals)
	if err := solved.SolveVec(covariance, r); err != nil {
		t.Fatal(err)
	}
	expectNear(t, "the sum of squares", got, mat.Dot(r, &solved), 1e-12)
}
