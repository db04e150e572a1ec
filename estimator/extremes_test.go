package estimator_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/soilfield/soilfield/estimator"
)

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// oddField is valid, but at the edges of what a Config allows.
func oddField(r *rand.Rand) estimator.Config {
	depth := pick(r, 0.05, 1, 20)
	cfg := estimator.Config{
		Layers:       pick(r, []estimator.Layer{{Bottom: depth}}, []estimator.Layer{{Bottom: depth / 100, Texture: "Clay"}, {Bottom: depth, Texture: "Sand"}}),
		Compartments: pick(r, 2, 3, 12), Period: pick(r, time.Minute, 50*time.Minute, 7*time.Hour),
		Bottom: pick(r, estimator.Bottom{}, estimator.Bottom{Kind: estimator.Sealed}, estimator.Bottom{Kind: estimator.WaterTable}),
		Crop:   pick(r, nil, []estimator.CropStage{{Coefficient: 2, Cover: 1, RootDepth: pick(r, 0, 0.01, 30)}}),
	}
	cfg.Layers[0].Laboratory = pick(r, estimator.Soil{}, estimator.Soil{ThetaS: 1, N: 12, AirEntry: -1}, estimator.Soil{ThetaR: 0.6, KSat: 1e-12})
	for range pick(r, 1, 3) {
		kind := r.IntN(3)
		cfg.Sensors = append(cfg.Sensors, estimator.Sensor{
			Depth: pick(r, 0, depth/2, depth), Moisture: kind > 0, Head: kind < 2, MoistureNoise: pick(r, 0, 1e-9, 0.2), HeadNoise: pick(r, 0, 1e-9, 10),
		})
	}
	return cfg
}

// oddPublishedField starts its DMHE with the first pair, under weights at the ends of their ranges.
func oddPublishedField(r *rand.Rand) estimator.Config {
	cfg := oddField(r)
	cfg.Method, cfg.Tuning = estimator.Published, estimator.DefaultTuning()
	cfg.Layers, cfg.Compartments = cfg.Layers[len(cfg.Layers)-1:], pick(r, 1, 4)
	for i := range cfg.Sensors {
		s := &cfg.Sensors[i]
		s.Moisture, s.Head = true, true
		s.Guess = pick(r, estimator.Soil{}, estimator.Soil{ThetaS: 1.5, ThetaR: 1, Alpha: 100, N: 0.1, KSat: 0.01})
	}
	dekf, dmhe := &cfg.Tuning.DEKF, &cfg.Tuning.DMHE
	dekf.Hold, dekf.MinMoistureSpread, dekf.MaxChange, dekf.MaxDisagreement = 0, 0, 1e4, 1e4
	dmhe.Horizon, dmhe.MinHead, dmhe.MaxResidual = 2, pick(r, -1, -1000.0), pick(r, 0, 1e-6)
	for _, variance := range []*float64{&dekf.MeasurementVariance, &dmhe.ProcessVariance, &dmhe.MeasurementVariance, &dmhe.ArrivalVariance} {
		*variance = pick(r, *variance, 1e-12, 1e6)
	}
	return cfg
}

// wildRecord has cloudbursts, gaps, and readings that leap between possible and impossible values.
func wildRecord(r *rand.Rand, cfg estimator.Config) *record {
	wild, levels := &record{cfg: cfg}, [2]float64{0.3, -1}
	for k := range 40 {
		in := estimator.Input{End: start.Add(time.Duration(k) * cfg.Period), Surface: []estimator.Surface{{
			Duration:    cfg.Period,
			Rain:        pick(r, 0, 0, 0, 0, math.NaN(), 300*mmPerHour),
			ReferenceET: pick(r, -mmPerDay, math.NaN(), 40*mmPerDay),
		}}}
		if r.IntN(5) == 0 {
			levels = [2]float64{pick(r, 0, 0.2, 1, -5, math.NaN(), math.Inf(1)), pick(r, 0, 15, -3, -9e4, math.Inf(-1))}
		}
		for sensor := range cfg.Sensors {
			for q, level := range levels {
				for range r.IntN(3) {
					in.Samples = append(in.Samples, estimator.Sample{Time: in.End, Sensor: sensor, Quantity: estimator.Quantity(q), Value: level})
				}
			}
		}
		wild.inputs = append(wild.inputs, in)
	}
	return wild
}

func TestWildInputsLeaveAdaptiveFinite(t *testing.T) {
	for seed := range uint64(24) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			r := rand.New(rand.NewPCG(seed, 9))
			for _, e := range wildRecord(r, oddField(r)).estimate(t) {
				checkFinite(t, e)
			}
		})
	}
}

func TestWildInputsLeavePublishedFinite(t *testing.T) {
	t.Parallel()
	points := 0
	for seed := range uint64(6) {
		r := rand.New(rand.NewPCG(seed, 9))
		for _, e := range wildRecord(r, oddPublishedField(r)).estimate(t) {
			for _, p := range e.Profile {
				points++
				if theta := p.Moisture.Value; !(theta >= 0 && theta <= 1 && p.Head < 0 && e.Layers[0].KSat.Value > 0) {
					t.Fatalf("seed %d, at %s: %+v in %+v", seed, e.Time, p, e.Layers)
				}
			}
		}
	}
	if points == 0 {
		t.Error("no field came to have a profile")
	}
}

func checkFinite(t *testing.T, e estimator.Estimate) {
	t.Helper()
	sound := func(i estimator.Interval, most float64) bool {
		return 0 <= i.Low && i.Low <= i.Value && i.Value <= i.High && i.High <= most
	}
	for _, p := range e.Profile {
		if !sound(p.Moisture, 1) || math.IsNaN(p.Head-p.Head) {
			t.Fatalf("at %s: %+v", e.Time, p)
		}
	}
	for _, l := range e.Layers {
		if !sound(l.ThetaS, 1) || !sound(l.ThetaR, 1) || !sound(l.Alpha, 1e6) || !sound(l.N, 1e6) || !sound(l.KSat, 1e6) {
			t.Fatalf("at %s: %+v", e.Time, l)
		}
	}
}
