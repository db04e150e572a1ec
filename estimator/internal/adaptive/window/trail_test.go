package window

import (
	"slices"
	"testing"

	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/richards"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

func TestATrailGivesTheSolversStatesAndSolvesOnlyWhatIsNew(t *testing.T) {
	var memory trail
	for _, run := range []struct {
		texture string
		head    float64
		// rain is in mm for each hour, and solved is the part of it that no earlier run has covered.
		rain   []float64
		solved float64
	}{
		{"Loam", -2, []float64{1, 2, 3}, 6},
		{"Loam", -2, []float64{1, 2, 4}, 4},
		{"Loam", -2, []float64{1, 3, 4}, 7},
		{"Loam", -2, []float64{1, 3, 4, 2}, 2},
		{"Loam", -3, []float64{1, 3}, 4},
		{"Sand", -3, []float64{1, 3}, 4},
	} {
		column := func() *richards.Column {
			c := richards.New(&core.Config{Compartments: 8, Layers: []core.Layer{{Bottom: 0.5}}})
			p, _ := soil.Texture(run.texture)
			c.SetSoil(0, p)
			c.SetHead(slices.Repeat([]float64{run.head}, 8))
			return c
		}
		trailed, plain := column(), column()
		memory.begin(trailed)
		for _, mm := range run.rain {
			forcing := richards.Forcing{Inflow: mm * 1e-3 / hour}
			if memory.advance(trailed, hour, forcing) != nil || plain.Advance(hour, forcing, nil) != nil || !slices.Equal(trailed.Head, plain.Head) {
				t.Fatalf("%v: the heads are %v, want %v", run, trailed.Head, plain.Head)
			}
		}
		if solved := 1e3 * trailed.Totals.Inflow; core.Square(solved-run.solved) > 1e-12 {
			t.Errorf("%v: the solver took in %g mm", run, solved)
		}
	}
}
