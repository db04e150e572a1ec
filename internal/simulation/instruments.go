package simulation

import (
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"

	"k8s.io/utils/ptr"

	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/reading"
)

// What is simulated where a channel says nothing.
const (
	moistureNoise   = 0.003 // m³/m³
	headNoise       = 0.01  // m
	soilTemperature = 15    // °C
)

// read returns what every instrument reads now, and sets when they next do.
func (f *Field) read() []reading.Reading {
	now, profile := f.Time(), f.Profile()
	var readings []reading.Reading
	for i := range f.spec.Sensors {
		sensor := &f.spec.Sensors[i]
		add := func(q estimator.Quantity, value float64) {
			if r, ok := f.channels.Encode(i, q, now, value); ok {
				readings = append(readings, r)
			}
		}
		truth := f.cfg.Interpolate(profile, sensor.DepthMeters)
		if c := sensor.Moisture; c != nil {
			add(estimator.Moisture, max(0, truth.Moisture.Value+ptr.Deref(c.Noise, moistureNoise)*f.noise(sensor.Name+"/moisture")))
		}
		if c := sensor.Head; c != nil {
			add(estimator.Head, truth.Head+ptr.Deref(c.Noise, headNoise)*f.noise(sensor.Name+"/head"))
		}
		if sensor.Temperature != nil {
			add(estimator.Temperature, soilTemperature)
		}
	}
	for i := range f.gauges {
		if r, ok := f.gauges[i].read(now, f.interval); ok {
			readings = append(readings, r)
		}
	}
	for i := range readings {
		readings[i].Value = resolved(readings[i].Value)
	}
	slices.SortFunc(readings, reading.Compare)
	f.due = now.Add(f.interval)
	// Sensors may share a thermometer.
	return slices.CompactFunc(readings, func(a, b reading.Reading) bool { return a.Source == b.Source })
}

// noise returns a standard normal draw that depends only on the seed, the instrument and the
// time since the start. So an edit of one sensor leaves the others' readings alone, and a field
// reads the same on whichever day it is created.
func (f *Field) noise(instrument string) float64 {
	name := fnv.New64a()
	_, _ = name.Write([]byte(instrument)) // A hash never fails.
	// Neighbouring seeds give PCG related first draws, so the time goes through it twice.
	moment := rand.NewPCG(uint64(f.spec.Simulation.Seed), uint64(f.Time().Sub(f.start).Milliseconds())).Uint64()
	return rand.New(rand.NewPCG(name.Sum64()^moment, moment)).NormFloat64()
}

// resolved rounds a value to the logger's six decimals, which also hides the last
// bits, in which processors of different kinds differ. Adding zero turns -0 into 0.
func resolved(v float64) float64 { return math.Round(v*1e6)/1e6 + 0 }
