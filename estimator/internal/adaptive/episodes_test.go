package adaptive

import (
	"slices"
	"testing"
)

func TestSpellsSpanShortBreaksAndLeaveOutDrizzle(t *testing.T) {
	g := loamWithProbes(0.2)
	for k, mm := range []float64{2, 0, 0, 2, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 3} {
		g.extend(slot{Start: float64(k) * hour, End: float64(k+1) * hour, Rain: mm * 1e-3 / hour})
	}
	want := []episode{{Start: 0, End: 4 * hour, Scales: true}, {Start: 13 * hour, End: 14 * hour, Scales: true}}
	if got := g.spells(0); !slices.Equal(got, want) {
		t.Errorf("the spells are %v, want %v", got, want)
	}
}
