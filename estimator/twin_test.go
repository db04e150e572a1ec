package estimator_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/soilfield/soilfield/estimator"
)

const (
	day       = 24 * time.Hour
	mmPerHour = 1e-3 / 3600
	mmPerDay  = 1e-3 / 86400
)

var (
	start = time.Date(2025, 6, 1, 0, 0, 0, 0, time.UTC)
	loam  = estimator.Soil{ThetaS: 0.43, ThetaR: 0.078, Alpha: 3.6, N: 1.56, KSat: 2.89e-6}

	methods = []estimator.Method{estimator.Adaptive, estimator.Published}
)

// twin is a simulated field, on a grid four times as fine as the estimator's, with noisy sensors.
type twin struct {
	cfg     estimator.Config
	soils   []estimator.Soil
	head    float64
	length  time.Duration
	seed    uint64
	weather func(elapsed time.Duration) estimator.Surface
}

// record is a twin's inputs, and the truth at the estimator's compartments after each.
type record struct {
	cfg    estimator.Config
	inputs []estimator.Input
	truths [][]estimator.Point
}

// irrigatedLoam has four nodes, and 15 mm of irrigation from noon to 18:00 every second day.
func irrigatedLoam(length time.Duration) twin {
	cfg := estimator.Config{Layers: []estimator.Layer{{Bottom: 0.67}}, Compartments: 32, Period: time.Hour}
	for _, depth := range []float64{0.07, 0.24, 0.41, 0.58} {
		cfg.Sensors = append(cfg.Sensors, estimator.Sensor{Depth: depth, Moisture: true, Head: true, MoistureNoise: 0.002, HeadNoise: 0.008})
	}
	return twin{cfg: cfg, soils: []estimator.Soil{loam}, head: -0.6, length: length, weather: func(elapsed time.Duration) (s estimator.Surface) {
		if at := elapsed % (2 * day); at >= 12*time.Hour && at < 18*time.Hour {
			s.Irrigation = 2.5 * mmPerHour
		}
		return s
	}}
}

// croppedYears has hourly readings under a crop, with seasons and a storm about every sixth day.
func croppedYears(years int) twin {
	w := irrigatedLoam(time.Duration(years) * 365 * day)
	w.cfg.Crop = []estimator.CropStage{{Coefficient: 1, Cover: 0.8, RootDepth: 0.5}}
	w.weather = func(elapsed time.Duration) (s estimator.Surface) {
		season, daylight := math.Cos(2*math.Pi*elapsed.Hours()/(365*24)), max(-math.Cos(2*math.Pi*elapsed.Hours()/24), 0)
		s.ReferenceET = (3 + 2*season) * mmPerDay * math.Pi * daylight
		if today := rand.New(rand.NewPCG(uint64(elapsed/day), 5)); today.IntN(6) == 0 && elapsed%day < 6*time.Hour {
			s.Rain = 8 * today.Float64() * mmPerHour
		}
		return s
	}
	return w
}

func (w twin) probesOnly() twin {
	for i := range w.cfg.Sensors {
		w.cfg.Sensors[i].Head = false
	}
	return w
}

func (w twin) record(t testing.TB) *record {
	t.Helper()
	fine := w.cfg
	fine.Compartments *= 4
	simulator, err := estimator.NewSimulator(fine, w.soils, w.head, start)
	if err != nil {
		t.Fatal(err)
	}
	r, noise := &record{cfg: w.cfg}, rand.New(rand.NewPCG(w.seed, 7))
	for elapsed := time.Duration(0); elapsed < w.length; elapsed += w.cfg.Period {
		surface := w.weather(elapsed)
		surface.Duration = w.cfg.Period
		if err := simulator.Advance(surface); err != nil {
			t.Fatal(err)
		}
		in, profile := estimator.Input{End: simulator.Time(), Surface: []estimator.Surface{surface}}, simulator.Profile()
		for i, s := range w.cfg.Sensors {
			at := fine.Interpolate(profile, s.Depth)
			if s.Moisture {
				value := at.Moisture.Value + s.MoistureNoise*noise.NormFloat64()
				in.Samples = append(in.Samples, estimator.Sample{Time: in.End, Sensor: i, Quantity: estimator.Moisture, Value: value})
			}
			if s.Head {
				value := at.Head + s.HeadNoise*noise.NormFloat64()
				in.Samples = append(in.Samples, estimator.Sample{Time: in.End, Sensor: i, Quantity: estimator.Head, Value: value})
			}
		}
		r.inputs, r.truths = append(r.inputs, in), append(r.truths, profile)
	}
	return r
}

// step returns the index of the step that ends at a time.
func (r *record) step(elapsed time.Duration) int { return int(elapsed/r.cfg.Period) - 1 }

// tamper changes one probe's readings between two times.
func (r *record) tamper(sensor int, from, to time.Duration, change func(value float64, since time.Duration) float64) {
	for _, in := range r.inputs[r.step(from):r.step(to)] {
		for i, s := range in.Samples {
			if s.Sensor == sensor && s.Quantity == estimator.Moisture {
				in.Samples[i].Value = change(s.Value, s.Time.Sub(start)-from)
			}
		}
	}
}

// estimate returns the field's estimate after each step.
func (r *record) estimate(t testing.TB) []estimator.Estimate {
	t.Helper()
	field, err := estimator.NewField(r.cfg)
	if err != nil {
		t.Fatal(err)
	}
	estimates := make([]estimator.Estimate, len(r.inputs))
	for k, in := range r.inputs {
		if err := field.Step(in); err != nil {
			t.Fatal(err)
		}
		estimates[k] = field.Estimate()
	}
	return estimates
}

// score returns the RMSE of the profiles between two times, and the share of the truth inside their intervals.
func (r *record) score(estimates []estimator.Estimate, from, to time.Duration) (rmse, coverage float64) {
	var count float64
	for k := r.step(from); k <= r.step(to); k++ {
		for _, p := range estimates[k].Profile {
			truth := r.cfg.Interpolate(r.truths[k], p.Depth).Moisture.Value
			rmse += (p.Moisture.Value - truth) * (p.Moisture.Value - truth)
			if count++; inside(truth, p.Moisture) {
				coverage++
			}
		}
	}
	return math.Sqrt(rmse / count), coverage / count
}

func inside(truth float64, interval estimator.Interval) bool {
	return interval.Low <= truth && truth <= interval.High
}

func last[T any](list []T) T { return list[len(list)-1] }

func atMost(t *testing.T, what string, got, limit float64) {
	t.Helper()
	if !(got <= limit) {
		t.Errorf("%s is %.4g, want at most %.4g", what, got, limit)
	}
}

func relativeError(got estimator.Interval, want float64) float64 { return math.Abs(got.Value/want - 1) }
