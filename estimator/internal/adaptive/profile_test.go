package adaptive

import (
	"slices"
	"testing"

	"github.com/soilfield/soilfield/estimator/internal/core"
)

func TestNeighboursInterpolateAndShareADepth(t *testing.T) {
	g := loamWithProbes(0.25, 0.75, 0.75)
	feed(t, g, 1, core.Surface{})
	probe := func(sensor int, weight float64) neighbour { return neighbour{channel(sensor, core.Moisture), weight} }
	for depth, want := range map[float64][]neighbour{
		0:     {probe(0, 1)},
		0.375: {probe(0, 0.75), probe(1, 0.125), probe(2, 0.125)},
		1:     {probe(1, 0.5), probe(2, 0.5)},
	} {
		if got, _, _ := g.neighbours(core.Moisture, 0, depth); !slices.Equal(got, want) {
			t.Errorf("at %g m the neighbours are %v, want %v", depth, got, want)
		}
	}
	if got, _, _ := g.neighbours(core.Head, 0, 0.5); got != nil {
		t.Errorf("with no tensiometer the neighbours are %v", got)
	}
}
