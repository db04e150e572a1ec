package simulation

import (
	"math"
	"slices"
	"time"

	"k8s.io/utils/ptr"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/reading"
)

// gauge records one surface rate in the unit and mode of its channel.
type gauge struct {
	channel *v1alpha1.SurfaceChannel
	rate    func(estimator.Surface) float64
	zone    *time.Location
	// fresh is the depth since the last reading, and total what the counter shows, in metres.
	fresh, total float64
	last         time.Time
}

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
	value := depth / reading.MetresPerUnit(g.channel)
	if c := g.channel.Calibration; c != nil {
		value = (value - ptr.Deref(c.Offset, 0)) / ptr.Deref(c.Scale, 1)
	}
	if g.channel.WrapsAt != nil {
		value = math.Mod(value, *g.channel.WrapsAt)
	}
	return value
}
