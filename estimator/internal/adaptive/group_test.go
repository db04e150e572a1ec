package adaptive

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/soilfield/soilfield/estimator/internal/adaptive/observe"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/window"
	"github.com/soilfield/soilfield/estimator/internal/core"
)

// These tests take the parts one by one. Those of package estimator run the method as a whole.

var june = time.Date(2025, 6, 1, 0, 0, 0, 0, time.UTC)

// loamWithProbes returns a whole field of one metre, with a probe at each depth.
func loamWithProbes(depths ...float64) *Group {
	cfg := &core.Config{Layers: []core.Layer{{Bottom: 1, Texture: "Loam"}}, Compartments: 10, Period: time.Hour}
	for _, depth := range depths {
		cfg.Sensors = append(cfg.Sensors, core.Sensor{Depth: depth, Moisture: true})
	}
	return NewTuned(cfg, Defaults())
}

// feed takes some more steps of steady weather, in which every probe reads 0.25.
func feed(t *testing.T, g *Group, steps int, surface core.Surface) {
	t.Helper()
	surface.Duration = g.cfg.Period
	for range steps {
		in := core.Input{End: cmp.Or(observe.Instant(g.Now), june).Add(g.cfg.Period), Surface: []core.Surface{surface}}
		for sensor := range g.cfg.Sensors {
			in.Samples = append(in.Samples, core.Sample{Time: in.End, Sensor: sensor, Value: 0.25})
		}
		if err := g.Step(in, core.Alone{}); err != nil {
			t.Fatal(err)
		}
	}
}

func expectNear(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %g, want %g ± %g", what, got, want, within)
	}
}

func TestALongStepIsTakenInEqualTicksOfAnHourAtMost(t *testing.T) {
	g := loamWithProbes(0.2)
	g.cfg.Period = 150 * time.Minute
	feed(t, g, 2, core.Surface{})
	// The horizon opens with the tick that holds the first reading.
	if len(g.window.Slots) != 4 || !g.Estimate().Time.Equal(june.Add(5*time.Hour)) {
		t.Fatalf("there are %d slots, up to %s", len(g.window.Slots), g.Estimate().Time)
	}
	for _, s := range g.window.Slots {
		expectNear(t, "a slot's length", s.Seconds(), 50*60, 0)
	}
}

func TestASolverFailureIsReportedAndTheFieldGoesOn(t *testing.T) {
	g := loamWithProbes(0.2)
	feed(t, g, 3, core.Surface{})
	if cause := g.Estimate().Failure; cause != "" {
		t.Fatalf("a sound field reports %q", cause)
	}
	feed(t, g, 1, core.Surface{Rain: math.Inf(1)})
	if cause := g.Estimate().Failure; !strings.Contains(cause, "up to 2025-06-01T04:00:00Z") {
		t.Errorf("the failure is %q", cause)
	}
	feed(t, g, 6, core.Surface{})
	expectNear(t, "the moisture at the probe", g.cfg.Interpolate(g.Estimate().Profile, 0.2).Moisture.Value, 0.25, 0.01)
}

func TestBucketsShareInAPredictionAsFarAsTheModelMisses(t *testing.T) {
	for deviation, want := range map[float64]float64{2e-4: 0, 0.05: 0.005} {
		g := loamWithProbes(0.9)
		feed(t, g, 3, core.Surface{})
		g.net.Channels[0].Deviation = deviation
		_, before := g.filter.Expected(0)
		if err := g.filter.Predict(window.Slot{Start: g.Now, End: g.Now + 1}, []float64{0.01, math.NaN()}); err != nil {
			t.Fatal(err)
		}
		_, after := g.filter.Expected(0)
		expectNear(t, "the predicted change", after-before, want, 1e-5)
	}
}

// hubWithOtherMoisture is a relay whose other group has come to round differently. It claims the same readings.
type hubWithOtherMoisture struct{ moisture []float64 }

func (h hubWithOtherMoisture) Gather(own [][]float64) ([][]float64, error) {
	own[1] = slices.Clone(own[0])
	own[1][moistureAt] += 1e-12
	return own, nil
}

func (h hubWithOtherMoisture) Reduce([][]float64, func([][]float64) ([]float64, error)) ([]float64, error) {
	return h.moisture, nil
}

func TestAGroupThatHasDriftedTakesTheHubsState(t *testing.T) {
	g := loamWithProbes(0.2, 0.5)
	feed(t, g, 3, core.Surface{})
	hub := hubWithOtherMoisture{slices.Repeat([]float64{0.3}, g.cfg.Compartments)}
	g.speaking, g.relay = []int{0}, hub
	if g.exchangeInnovations(window.Slot{Start: g.Now, End: g.Now + hour}, nil); !slices.Equal(g.filter.Present.Moisture, hub.moisture) {
		t.Errorf("the moisture is %v", g.filter.Present.Moisture)
	}
}
