package bucket

import (
	"math"
	"math/rand/v2"
	"testing"
)

// watered returns some days of a bucket under showers and 5 mm of demand a day, read with a little noise every few steps.
func watered(b Bucket, days, every int) Record {
	random, r := rand.New(rand.NewPCG(1, 2)), Record{Step: day / 2}
	truth := Ensemble{Members: []Bucket{b}}
	for k := range 2 * days {
		inflow, reading := 0.0, math.NaN()
		if random.IntN(12) == 0 {
			inflow = 0.04 * random.Float64()
		}
		if truth.Advance(r.Step, inflow/r.Step, 2.5e-3/r.Step); k%every == every-1 {
			reading = truth.Members[0].Moisture + 0.001*random.NormFloat64()
		}
		r.Inflow, r.Demand, r.Moisture = append(r.Inflow, inflow), append(r.Demand, 2.5e-3), append(r.Moisture, reading)
	}
	return r
}

func TestTheEnsembleLearnsToPredictABucket(t *testing.T) {
	// The prior has a response of 1.8 and a use of 1.2, and would be 0.03 off.
	truth := Bucket{Response: 1.3, Use: 0.45, Full: 0.3, Available: 0.2, Drainage: 1 / day, Moisture: 0.26}
	for _, every := range []int{1, 8} {
		e, known := FitZone(watered(truth, 100, every), 0.5), Ensemble{Members: []Bucket{truth}}
		e.Observe(0.26)
		var miss float64
		for d := range 10 {
			inflow := 0.0
			if d == 8 {
				inflow = 0.02 / day
			}
			if miss += e.Advance(day, inflow, 5e-3/day) - known.Advance(day, inflow, 5e-3/day); math.Abs(miss) > 0.012 {
				t.Fatalf("with a reading every %d steps, day %d is missed by %g", every, d, miss)
			}
		}
	}
}

func TestAZoneShedsOnlyWhatItCannotHold(t *testing.T) {
	e := Ensemble{Members: []Bucket{{Full: 0.3, Drainage: math.Ln2 / day, Moisture: 0.25}}}
	if first, second := e.Shed(day, 0.04), e.Shed(day, 0.05); first != 0.04 || math.Abs(second-0.03) > 1e-12 {
		t.Errorf("it keeps %g and then %g, want 0.04 and 0.03", first, second)
	}
}

func TestOddRecordsGiveAWholeEnsembleOrNone(t *testing.T) {
	nan := math.NaN()
	for want, readings := range map[int][][]float64{0: {{nan, nan}}, members: {{0.2, 0.2}, {nan, 0.2}, {0, 1}}} {
		for _, moisture := range readings {
			e := FitProbe(Record{Step: day, Inflow: []float64{0, 0}, Demand: []float64{0, 0}, Moisture: moisture}, 0)
			if change := e.Advance(day, 0.01/day, 0); len(e.Members) != want || math.IsNaN(change+e.Error) {
				t.Errorf("%v gives %d members, a change of %g and an error of %g", moisture, len(e.Members), change, e.Error)
			}
		}
	}
}

func BenchmarkFitOfASeason(b *testing.B) {
	r := watered(Bucket{Response: 1.3, Use: 0.45, Full: 0.3, Available: 0.2, Drainage: 1 / day, Moisture: 0.26}, 130, 1)
	for b.Loop() {
		FitProbe(r, 0.3)
	}
}
