package published

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/soilfield/soilfield/estimator/internal/core"
)

// expectSame compares as text, which is exact for floats and takes NaN as equal to itself.
func expectSame(t *testing.T, got, want core.Estimate) {
	t.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Fatalf("the estimate is\n%v\nwant\n%v", got, want)
	}
}

func alone(n *Node) *Group { return &Group{&n.cfg, []*Node{n}} }

func (f *testField) restart(sensor int) {
	f.t.Helper()
	data, err := alone(f.nodes[sensor]).Checkpoint(core.Alone{})
	if err == nil {
		f.nodes[sensor] = f.newNode(sensor)
		err = alone(f.nodes[sensor]).UnmarshalBinary(data)
	}
	if err != nil {
		f.t.Fatal(err)
	}
}

func TestARestoredNodeContinuesBitForBit(t *testing.T) {
	cfg := quickConfig()
	// Sampling times that straddle the steps leave readings unpaired in a checkpoint.
	cfg.Tuning.DEKF.Period, cfg.Tuning.DEKF.Sleep, cfg.Tuning.DMHE.MaxResidual = 7*time.Minute, time.Hour, 0.01
	steady, restarted := newTestField(t, cfg), newTestField(t, cfg)
	for k := range stepsPerDay {
		restarted.restart(k % 4)
		expectSame(t, restarted.nodes[k%4].Estimate(), steady.nodes[0].Estimate())
		expectSame(t, restarted.run(1), steady.run(1))
	}
	if steady.nodes[0].estimator.FullInformation() {
		t.Error("the run ended before the moving horizon")
	}
}

func TestTheDateChangesNoNumber(t *testing.T) {
	early, late := newTestField(t, quickConfig()), newTestField(t, quickConfig())
	late.now = start.AddDate(0, 0, 100)
	want, got := early.runToProfile(), late.runToProfile()
	if fmt.Sprint(got.Layers, got.Profile) != fmt.Sprint(want.Layers, want.Profile) {
		t.Errorf("the soil is %v, and 100 days later %v", want.Layers, got.Layers)
	}
}

func TestAForeignOrDamagedCheckpointIsRefused(t *testing.T) {
	f := newTestField(t, quickConfig())
	want := f.runToProfile()
	data, err := alone(f.nodes[0]).Checkpoint(core.Alone{})
	if err != nil {
		t.Fatal(err)
	}
	for name, bad := range map[string][]byte{"empty": nil, "cut short": data[:len(data)/2], "newer": append([]byte{core.Revision + 1}, data[1:]...)} {
		if alone(f.nodes[0]).UnmarshalBinary(bad) == nil {
			t.Errorf("a checkpoint that is %s was taken", name)
		}
	}
	expectSame(t, f.nodes[0].Estimate(), want)
	if alone(f.nodes[1]).UnmarshalBinary(data) == nil {
		t.Error("another node's checkpoint was taken")
	}
	f.cfg.Compartments = 16
	if alone(f.newNode(0)).UnmarshalBinary(data) == nil {
		t.Error("a checkpoint of another grid was taken")
	}
}

func TestGapsAndLostNodesDoNotStopTheOthers(t *testing.T) {
	f := newTestField(t, quickConfig())
	f.edit = func(in *core.Input) {
		dropSamples(in, func(s core.Sample) bool { return s.Sensor == 3 || s.Sensor == 2 && s.Time.Minute() != 0 })
	}
	first := f.rmse(f.runToProfile())
	lost := f.now
	f.nodes[1] = nil
	e := f.run(2 * stepsPerDay)
	if rmse := f.rmse(e); !(rmse < first) || !e.Converged {
		t.Errorf("the RMSE went from %g to %g, and Converged is %v", first, rmse, e.Converged)
	}
	for i, want := range []core.NodeReport{
		{Present: true, State: core.Healthy, LastReading: f.now},
		{State: core.Silent, LastReading: lost},
		{Present: true, State: core.Healthy, LastReading: f.now.Truncate(time.Hour)},
		{Present: true, State: core.Silent},
	} {
		if want.Soil = e.Nodes[i].Soil; e.Nodes[i] != want {
			t.Errorf("node %d is %+v, want %+v", i, e.Nodes[i], want)
		}
	}
}

func TestSensorStates(t *testing.T) {
	f := newTestField(t, quickConfig())
	f.run(3)
	f.edit = func(in *core.Input) {
		dropSamples(in, func(s core.Sample) bool { return s.Sensor == 0 })
		for i, s := range in.Samples {
			if s.Sensor == 1 && s.Quantity == core.Head {
				in.Samples[i].Value = math.NaN()
			}
		}
	}
	nodes := f.run(10).Nodes
	if nodes[0].State != core.Silent || nodes[1].State != core.Faulty || nodes[1].Fault != core.OutOfRange || nodes[1].Instrument != core.Head {
		t.Errorf("a silent node is %+v, and one with fault codes %+v", nodes[0], nodes[1])
	}
	f.edit = nil
	if nodes = f.run(1).Nodes; nodes[0].State != core.Healthy || nodes[1].State != core.Healthy {
		t.Errorf("once they recover they are %+v", nodes[:2])
	}
}

func TestConstantReadingsNeverConverge(t *testing.T) {
	f := newTestField(t, quickConfig())
	f.edit = func(in *core.Input) {
		for i, s := range in.Samples {
			head := -0.2 * float64(1+s.Sensor)
			in.Samples[i].Value = [...]float64{core.Moisture: loam.Moisture(head), core.Head: head}[s.Quantity]
		}
	}
	if e := f.run(2 * stepsPerDay); e.Converged || len(e.Profile) > 0 {
		t.Errorf("the estimate is %+v", e)
	}
}

func TestRealisticNoiseStillReachesTau0(t *testing.T) {
	cfg := paperConfig()
	cfg.Tuning.DEKF.MaxPairs = 500
	f := newTestField(t, cfg)
	f.edit = func(in *core.Input) {
		for i, s := range in.Samples {
			in.Samples[i].Value += f.random.NormFloat64() * [...]float64{core.Moisture: 0.005, core.Head: 0.008}[s.Quantity]
		}
	}
	f.runToProfile()
}

func TestASoilDrierThanTheBoundsIsNotConverged(t *testing.T) {
	cfg := quickConfig()
	cfg.Tuning.DMHE.MinHead = -0.1
	f := newTestField(t, cfg)
	f.runToProfile()
	if e := f.run(stepsPerDay / 4); e.Converged || e.Disagreement > agreement || !(e.Misfit > agreement) {
		t.Errorf("Converged is %v with a disagreement of %g and a misfit of %g", e.Converged, e.Disagreement, e.Misfit)
	}
}

func TestNoReadingsGiveNoEstimate(t *testing.T) {
	f := newTestField(t, quickConfig())
	f.edit = func(in *core.Input) { in.Samples = nil }
	if e := f.run(3); len(e.Layers) > 0 || !e.Time.Equal(f.now) || f.rounds != 2 {
		t.Errorf("after %d exchanges the estimate is %+v", f.rounds, e)
	}
}

func TestAGapInTheSurfaceValuesUsesRecentWeather(t *testing.T) {
	cfg, recent := paperConfig(), core.RecentET{}
	cfg.Period = 24 * time.Hour
	step := func(pieces ...core.Surface) (inflow, evaporation float64, guessed bool) {
		u := surfaceInput(&recent, cfg, core.Input{End: start, Surface: pieces})
		return u.Forcing.Inflow, u.Forcing.Evaporation, u.Guessed
	}
	half := cfg.Period / 2
	if inflow, _, guessed := step(core.Surface{Duration: half, Rain: 4, ReferenceET: 1}, core.Surface{Duration: half, Irrigation: 2, ReferenceET: 3}); inflow != 3 || guessed {
		t.Errorf("the mean inflow is %g, and guessed is %v", inflow, guessed)
	}
	// The first half day has faded by exp(-1/14), and the nominal rate makes up the day: (0.931 + 3) / 2.
	if inflow, evaporation, guessed := step(core.Surface{Duration: cfg.Period, Rain: math.NaN(), ReferenceET: math.NaN()}); inflow != 0 || math.Abs(evaporation-1.9655) > 0.001 || !guessed {
		t.Errorf("in a gap the inflow is %g, evaporation %g, and guessed %v", inflow, evaporation, guessed)
	}
}

func TestALinkErrorEndsTheStep(t *testing.T) {
	f := newTestField(t, quickConfig())
	broken := errors.New("broken")
	if err := f.nodes[0].Step(f.simulate(), linkFunc(func([]float64) ([][]float64, error) { return nil, broken })); !errors.Is(err, broken) {
		t.Errorf("the error is %v", err)
	}
}

func TestFieldsOutsideTheMethodAreRefused(t *testing.T) {
	for want, edit := range map[string]func(*core.Config){
		"one layer of soil: use Adaptive": func(c *core.Config) { c.Layers = append(c.Layers, core.Layer{Bottom: 1}) },
		"sensor 2: ":                      func(c *core.Config) { c.Sensors[2].Head = false },
		"bounds on head":                  func(c *core.Config) { c.Tuning.DMHE.MaxHead = -2 },
		"variances":                       func(c *core.Config) { c.Tuning.DEKF.ProcessVariance[1] = math.NaN() },
	} {
		cfg := paperConfig()
		edit(cfg)
		if _, err := New(cfg, 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want one with %q", err, want)
		}
	}
}

func TestAZeroTuningIsThePapers(t *testing.T) {
	cfg := paperConfig()
	cfg.Tuning = core.Tuning{}
	expectSame(t, newTestField(t, cfg).run(5), newTestField(t, paperConfig()).run(5))
}

func BenchmarkPapersTenDays(b *testing.B) {
	for b.Loop() {
		newTestField(b, paperConfig()).run(10 * stepsPerDay)
	}
}
