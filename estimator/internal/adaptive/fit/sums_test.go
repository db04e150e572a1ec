package fit

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestSumsByTheBatchAreThoseOfOneObservationAtATime(t *testing.T) {
	const size, entries = 4, 10
	random := rand.New(rand.NewPCG(1, 2))
	var sums normalSums
	for _, count := range []int{0, 1, batch, 2*batch + 7} {
		got, want := make([]float64, size+entries), make([]float64, size+entries)
		sums.start(got[:size], got[size:])
		for k := range count {
			// One variable never acts, and one only in the second batch.
			slope := []float64{random.NormFloat64(), 0, float64(k / batch % 2), random.NormFloat64()}
			weight, residual := random.Float64(), random.NormFloat64()
			sums.add(slope, weight, residual)
			for a, value := range slope {
				want[a] += weight * value * residual
				floats.AddScaled(want[size+a*(a+1)/2:][:a+1], weight*value, slope[:a+1])
			}
		}
		if sums.flush(); !floats.EqualApprox(got, want, 1e-12) {
			t.Errorf("%d observations sum to %v, want %v", count, got, want)
		}
	}
}
