package rounds

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/must"
	"github.com/soilfield/soilfield/internal/pod/store"
	"github.com/soilfield/soilfield/internal/reading"
	"github.com/soilfield/soilfield/internal/series"
)

// The rain is daily, so each of its values changes the steps of the day before.
func TestATimelineThatIsKeptUpEqualsOneReadAfresh(t *testing.T) {
	spec := v1alpha1.SoilFieldSpec{Sensors: []v1alpha1.Sensor{{Name: "a", Moisture: &v1alpha1.MoistureChannel{}}}}
	spec.Sensors[0].Moisture.Key = "theta"
	spec.Surface = &v1alpha1.Surface{Rain: &v1alpha1.SurfaceChannel{}}
	spec.Surface.Rain.Key = "rain"
	channels, err := reading.NewChannels(&spec)
	must.Succeed(t, err)
	s, err := store.Open(t.TempDir(), store.Options{Volatile: true})
	must.Succeed(t, err)
	defer s.Close()
	line := newTimeline(s, channels, estimator.Config{Period: time.Hour, Sensors: make([]estimator.Sensor, 1)})
	s.Watch(line.invalidate)

	rng, start := rand.New(rand.NewPCG(3, 4)), time.Date(2025, 6, 1, 0, 0, 0, 0, time.UTC)
	var record []reading.Reading
	for i := range 300 {
		at := start.Add(time.Duration((float64(i)*3 - rng.ExpFloat64()*30) * float64(time.Hour)))
		r := reading.Reading{Source: reading.NewSource("", "theta"), Time: at.UnixMilli(), Value: 0.2 + rng.Float64()/10}
		if i%4 == 0 {
			r.Source, r.Time = reading.NewSource("", "rain"), at.Truncate(24*time.Hour).UnixMilli()
		}
		_, err := s.Add([]reading.Reading{r})
		must.Succeed(t, err)
		_, err = line.refresh()
		must.Succeed(t, err)
		record = append(record, r)
		slices.SortFunc(record, reading.Compare)
		expectSteps(t, line, record, rng)
	}
	if len(line.marks) > 20 {
		t.Errorf("%d marks are kept for 900 hours", len(line.marks))
	}
}

func expectSteps(t *testing.T, line *timeline, record []reading.Reading, rng *rand.Rand) {
	t.Helper()
	var digest chain
	want := []store.Position{{}}
	for in := range series.Inputs(line.channels, line.config.Period, record) {
		p := store.Position{Step: in.End.Unix() / 3600, Inputs: digest.crop(digest.input(want[len(want)-1].Inputs, in), &line.config, in.End)}
		want = append(want, p)
	}
	if len(want) > 1 && line.beforeFirst() != want[1].Step-1 {
		t.Fatalf("with %d readings, the step before the first is %d", len(record), line.beforeFirst())
	}
	for _, i := range []int{0, rng.IntN(len(want)), rng.IntN(len(want)), len(want) - 1} {
		p, later := want[i], want[i+rng.IntN(len(want)-i)]
		held := []store.Position{want[rng.IntN(i+1)], {Step: later.Step, Inputs: later.Inputs + 1}, p, {Step: line.end.step + 1, Inputs: p.Inputs}}
		if got := must.Value(line.lastBorneOut(held)); got != p {
			t.Fatalf("with %d readings, the last of %v that is borne out is %v", len(record), held, got)
		}
	}
	from := rng.IntN(len(want))
	got := []store.Position{want[from]}
	must.Succeed(t, line.after(want[from], func(step int64, inputs uint64, _ estimator.Input) bool {
		got = append(got, store.Position{Step: step, Inputs: inputs})
		return true
	}))
	if !slices.Equal(got, want[from:]) {
		t.Fatalf("with %d readings, the steps after %v differ", len(record), want[from])
	}
	stale := store.Position{Step: want[from].Step, Inputs: want[from].Inputs + 1}
	must.Succeed(t, line.after(stale, func(int64, uint64, estimator.Input) bool {
		t.Fatal("steps follow a position that the readings do not lead to")
		return false
	}))
	if from+1 < len(want) {
		must.Succeed(t, line.after(want[from], func(int64, uint64, estimator.Input) bool { return false }))
		// The daily rain holds steps back, by up to two days where a value is missing.
		if stopped := want[from+1].Step; stopped-max(line.cursorBefore(stopped).step, line.beforeFirst()) > 100 {
			t.Fatalf("with %d readings, a run that stopped at %d goes on from %d", len(record), stopped, line.cursorBefore(stopped).step)
		}
	}
}

func TestTheLadderIsShortAndSharedWithAPodThatWasAway(t *testing.T) {
	const first = 1_450_000
	rng := rand.New(rand.NewPCG(5, 6))
	for range 50 {
		head, away := first+26_000+rng.Int64N(26_000), 1+rng.Int64N(1<<rng.IntN(13))
		kept, shared := 0, int64(0)
		for step := int64(first); step <= head; step++ {
			if !onLadder(step, head) {
				continue
			}
			if kept++; step <= head-away && onLadder(step, head-away) {
				shared = step
			}
		}
		if kept > 18 || head-shared >= 4*away {
			t.Errorf("at %d, %d checkpoints are kept, and an absence of %d steps replays %d", head, kept, away, head-shared)
		}
	}
}
