package adaptive

import (
	"testing"
	"time"

	"github.com/soilfield/soilfield/estimator/internal/core"
)

func TestTheWaitAfterUnexplainedSurprisesDoublesUntilACalmDay(t *testing.T) {
	g := loamWithProbes(0.2)
	for _, hours := range []float64{1, 2, 4, 8, 12, 12} {
		g.Now = g.Schedule.Patient
		g.backOff(false)
		expectNear(t, "the wait in hours", g.Schedule.Patience/hour, hours, 0)
	}
	g.Now = g.Schedule.Patient + 2*day
	g.backOff(false)
	expectNear(t, "the wait after a calm, in hours", g.Schedule.Patience/hour, 1, 0)
}

func TestTheFirstSeasonStartsWithTheFirstReadingAndHoldsTheRainSince(t *testing.T) {
	g := loamWithProbes(0.2)
	feed(t, g, 3, core.Surface{Rain: 1e-3 / hour})
	season := g.Estimate().Season
	if first := june.Add(time.Hour); !season.Start.Equal(first) {
		t.Errorf("the season starts at %s, and the readings at %s", season.Start, first)
	}
	expectNear(t, "the rain", season.Rain, 2e-3, 1e-12)
}
