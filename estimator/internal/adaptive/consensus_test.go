package adaptive

import (
	"math"
	"slices"
	"testing"
)

func TestConsensusSkipsAbsentNodesAndKeepsEqualValuesExactly(t *testing.T) {
	inf, mean := math.Inf(1), make([]float64, 3)
	consensus(mean, [][]float64{nil, {9, 0.1, inf, 1}, {9, 0.1, inf, 2}, {9, 0.1, inf, 6}}, 1)
	if want := []float64{0.1, inf, 3}; !slices.Equal(mean, want) {
		t.Errorf("the mean is %v, want %v", mean, want)
	}
}
