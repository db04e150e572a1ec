package bucket

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestAdvanceGivesWhatEachLaneAloneWould(t *testing.T) {
	random, got := rand.New(rand.NewPCG(3, 4)), make([]block, 8)
	for i := range got {
		var buckets [lanes]Bucket
		for lane := range buckets { // Some are empty, some stressed and some over full.
			buckets[lane] = Bucket{
				Response: 2 * random.Float64(), Use: random.Float64(), Full: 0.3, Available: 0.15,
				Drainage: random.Float64() / day, Delay: random.Float64() * day, Moisture: 0.5 * random.Float64(),
			}
		}
		got[i].load(buckets[:], day/2)
	}
	want := slices.Clone(got)
	for range 20 {
		s := newStep(day/2, 0.02*random.Float64(), 0.005*random.Float64())
		s.reading, s.weight, s.toMoisture, s.toTrend = 0.25, random.Float64(), 0.1, 0.01/day
		advance(got, &s)
		advanceByLane(want, &s)
	}
	state := func(k *block) []float64 { return slices.Concat(k.moisture[:], k.pending[:], k.trend[:], k.squares[:]) }
	for i := range got {
		// A compiler may fuse a multiplication with an addition.
		if !floats.EqualApprox(state(&got[i]), state(&want[i]), 1e-14) {
			t.Errorf("block %d is at %v, want %v", i, state(&got[i]), state(&want[i]))
		}
	}
}
