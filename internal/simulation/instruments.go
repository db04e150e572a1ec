package simulation

import (
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"k8s.io/utils/ptr"

	"github.com/soilfield/soilfield/api/v1alpha1"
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
// bits, in which processors of different kinds differ.
func resolved(v float64) float64 { return math.Round(v*1e6)/1e6 + 0 }

// gauge records one surface rate in the unit and mode of its channel.
type gauge struct {
	channel *v1alpha1.SurfaceChannel
	rate    func(estimator.Surface) float64
	zone    *time.Location
	// fresh is the depth since the last reading, and total what the counter shows, in metres.
	fresh, total float64
	last         time.Time
}

var unitsPerMetre = map[string]float64{"": 1000, "mm": 1000, "cm": 100, "inch": 1 / 0.0254}

func newGauges(surface *v1alpha1.Surface, zone *time.Location) []gauge {
	if surface == nil {
		return nil
	}
	gauges := []gauge{
		{channel: surface.Rain, zone: zone, rate: func(s estimator.Surface) float64 { return s.Rain }},
		{channel: surface.Irrigation, zone: zone, rate: func(s estimator.Surface) float64 { return s.Irrigation }},
		{channel: surface.ReferenceET, zone: zone, rate: func(s estimator.Surface) float64 { return s.ReferenceET }},
	}
	return slices.DeleteFunc(gauges, func(g gauge) bool { return g.channel == nil })
}

func (g *gauge) collect(s estimator.Surface) { g.fresh += g.rate(s) * s.Duration.Seconds() }

// read returns the gauge's reading, unless it has none to send: a channel keeps
// to an interval that it declares, and events are sent only when there is one.
func (g *gauge) read(now time.Time, interval time.Duration) (reading.Reading, bool) {
	c, first := g.channel, g.last.IsZero()
	events := c.Mode == v1alpha1.SurfaceEvents || c.Mode == v1alpha1.SurfaceEventTotal
	if !first && (now.Sub(g.last) < c.Interval.Or(interval) || events && g.fresh == 0) {
		return reading.Reading{}, false
	}
	if c.Mode == v1alpha1.SurfaceDailyTotal && now.In(g.zone).YearDay() != g.last.In(g.zone).YearDay() {
		g.total = 0
	}
	g.total += g.fresh
	depth := g.fresh
	switch c.Mode {
	case v1alpha1.SurfaceRate:
		depth *= c.Per.Or(time.Hour).Seconds() / now.Sub(g.last).Seconds()
	case v1alpha1.SurfaceTotal, v1alpha1.SurfaceDailyTotal, v1alpha1.SurfaceEventTotal:
		depth = g.total
	}
	g.fresh, g.last = 0, now
	return reading.Reading{Source: reading.NewSource(c.Device, c.Key), Time: now.UnixMilli(), Value: g.raw(depth)}, true
}

// raw returns the value that the channel reads as the given metres.
func (g *gauge) raw(depth float64) float64 {
	value := depth * unitsPerMetre[g.channel.Unit]
	if c := g.channel.Calibration; c != nil {
		value = (value - ptr.Deref(c.Offset, 0)) / ptr.Deref(c.Scale, 1)
	}
	if g.channel.WrapsAt != nil {
		value = math.Mod(value, *g.channel.WrapsAt)
	}
	return value
}
