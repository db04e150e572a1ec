package estimator_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

var (
	randomFields = flag.Uint64("fields", 50, "how many random fields to estimate")
	firstField   = flag.Uint64("first-field", 0, "the seed of the first random field")
)

// randomTwin draws a soil about a USDA class, a layout of sensors and a schedule.
func randomTwin(seed uint64) twin {
	r := rand.New(rand.NewPCG(seed, 3))
	uniform := func(low, high float64) float64 { return low + (high-low)*r.Float64() }
	factor := func(spread float64) float64 { return math.Exp(spread * r.NormFloat64()) }
	depth := uniform(0.5, 1)
	w := twin{seed: seed, head: -uniform(0.4, 2), length: 8 * day, cfg: estimator.Config{Compartments: 32, Period: time.Hour}}
	bottoms := [][]float64{{depth}, {depth}, {depth}, {depth * uniform(0.3, 0.6), depth}}[r.IntN(4)]
	for _, bottom := range bottoms {
		name := soil.Textures()[r.IntN(12)]
		p, _ := soil.Texture(name)
		p.ThetaS, p.ThetaR, p.Alpha = p.ThetaS*factor(0.08), p.ThetaR*factor(0.3), p.Alpha*factor(0.4)
		p.N, p.KSat = 1+(p.N-1)*factor(0.25), p.KSat*factor(0.8)
		w.soils = append(w.soils, p)
		w.cfg.Layers = append(w.cfg.Layers, estimator.Layer{Bottom: bottom, Texture: []string{name, ""}[r.IntN(2)]})
	}
	for i, count := 0, 1+r.IntN(5); i < count; i++ {
		kind := r.IntN(5)
		w.cfg.Sensors = append(w.cfg.Sensors, estimator.Sensor{
			Depth: depth * (float64(i) + uniform(0.2, 0.6)) / float64(max(count, 2)), Moisture: kind != 0, Head: kind < 3,
			MoistureNoise: uniform(0.002, 0.008), HeadNoise: uniform(0.005, 0.03),
		})
	}
	switch r.IntN(8) {
	case 0:
		w.cfg.Bottom.Kind = estimator.Sealed
	case 1:
		w.cfg.Bottom = estimator.Bottom{Kind: estimator.WaterTable, TableDepth: depth * uniform(1, 2)}
	}
	var referenceET float64
	if r.IntN(3) > 0 {
		referenceET = uniform(2, 6) * mmPerDay
		w.cfg.Crop = []estimator.CropStage{{Coefficient: 1, Cover: uniform(0.6, 1), RootDepth: depth * uniform(0.4, 0.9)}}
	}
	every, lasts := time.Duration(24+r.IntN(60))*time.Hour, time.Duration(2+r.IntN(8))*time.Hour
	rate := uniform(5, 12) * mmPerDay * float64(every) / float64(lasts)
	w.weather = func(elapsed time.Duration) estimator.Surface {
		s := estimator.Surface{ReferenceET: referenceET * math.Pi * max(-math.Cos(2*math.Pi*elapsed.Hours()/24), 0)}
		if at := elapsed % every; at >= 10*time.Hour && at < 10*time.Hour+lasts {
			s.Irrigation = rate
		}
		return s
	}
	return w
}

func TestIntervalsCoverTheTruthInRandomFields(t *testing.T) {
	type outcome struct{ rmse, moisture, covered, parameters float64 }
	outcomes := make([]outcome, *randomFields)
	t.Run("seed", func(t *testing.T) {
		for i := range outcomes {
			seed, o := *firstField+uint64(i), &outcomes[i]
			t.Run(fmt.Sprint(seed), func(t *testing.T) {
				t.Parallel()
				w := randomTwin(seed)
				r := w.record(t)
				estimates := r.estimate(t)
				o.rmse, o.moisture = r.score(estimates, w.length/2, w.length)
				for layer, got := range last(estimates).Layers {
					for p, interval := range []estimator.Interval{got.ThetaS, got.ThetaR, got.Alpha, got.N, got.KSat} {
						if o.parameters++; inside(soil.Values(w.soils[layer])[p], interval) {
							o.covered++
						}
					}
				}
				t.Logf("RMSE %.4f, moisture covered %.2f, parameters %g of %g", o.rmse, o.moisture, o.covered, o.parameters)
				checkSane(t, w, estimates, o.rmse)
			})
		}
	})
	var total outcome
	var errors []float64
	for _, o := range outcomes {
		total.moisture, total.covered, total.parameters = total.moisture+o.moisture, total.covered+o.covered, total.parameters+o.parameters
		errors = append(errors, o.rmse)
	}
	slices.Sort(errors)
	t.Logf("median RMSE %.4f, worst %.4f", errors[len(errors)/2], last(errors))
	for what, share := range map[string]float64{"moisture": total.moisture / float64(len(outcomes)), "parameters": total.covered / total.parameters} {
		if t.Logf("%s covered: %.3f", what, share); !(share >= 0.80 && share <= 0.97) {
			t.Errorf("the intervals for %s cover the truth %.3f of the time, want 0.80 to 0.97", what, share)
		}
	}
}

// checkSane fails on divergence. Only a probe can settle a layer's moisture; without one it rests on
// the prior. With one, the grid's own error reaches 0.03 in waterlogged clay.
func checkSane(t *testing.T, w twin, estimates []estimator.Estimate, rmse float64) {
	t.Helper()
	limit := 0.04
	for layer := range w.cfg.Layers {
		if !slices.ContainsFunc(w.cfg.Sensors, func(s estimator.Sensor) bool { return s.Moisture && w.cfg.LayerAt(s.Depth) == layer }) {
			limit = 0.2
		}
	}
	atMost(t, "the RMSE", rmse, limit)
	for _, e := range estimates {
		checkFinite(t, e)
	}
	checkNoneIsBlamed(t, estimates)
}
