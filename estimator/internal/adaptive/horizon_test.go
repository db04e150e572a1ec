package adaptive

import (
	"testing"

	"github.com/soilfield/soilfield/estimator/internal/core"
)

func TestCompactingKeepsTheWaterAndTheReadingsAndResolvesAStorm(t *testing.T) {
	const hours, storm, rate = 2000, 1000, 5e-3 / hour
	g := loamWithProbes(0.2)
	probe := &g.nodes[0].Instruments[core.Moisture]
	for k := range hours {
		g.Now = float64(k+1) * hour
		g.extend(slot{Start: g.Now - hour, End: g.Now, Rain: rate * flag(k == storm)})
		probe.History = append(probe.History, observation{Time: g.Now, Value: 0.3, Count: 1})
	}
	g.compact()

	slots := g.Horizon.Slots
	if len(slots) > hours/4 || len(probe.History) != len(slots) {
		t.Errorf("%d slots and %d observations are left", len(slots), len(probe.History))
	}
	var water, readings float64
	for k, s := range slots {
		water, readings = water+s.Rain*s.seconds(), readings+probe.History[k].Count
	}
	expectNear(t, "the water", water, rate*hour, 1e-15)
	expectNear(t, "the count of readings", readings, hours, 0)
	expectNear(t, "the storm's rate", slots[g.Horizon.at(storm*hour)].Rain, rate, 0)
}
