package adaptive

import (
	"math"
	"slices"
	"sort"

	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/health"
	"github.com/soilfield/soilfield/estimator/internal/pairs"
)

// node is what one sensor node keeps to itself.
type node struct {
	Sensor      int
	Instruments [instruments]instrument
	Pairs       pairs.Bins
	// Latest is the time of the latest reading, and Spacing the usual time between them.
	Latest, Spacing float64
	// FrozenUntil is when the last sign of frost lapses.
	FrozenUntil float64
}

type instrument struct {
	Monitor health.Monitor
	// History holds the readings in use within the horizon, at most one mean for each slot.
	History []observation
}

// observation is the mean of Count readings.
type observation struct {
	Time, Value, Count float64
}

func (o *observation) merge(other observation) {
	o.Count += other.Count
	o.Time += (other.Time - o.Time) * other.Count / o.Count
	o.Value += (other.Value - o.Value) * other.Count / o.Count
}

// after returns the index of the first observation that is later than t.
func after(history []observation, t float64) int {
	return sort.Search(len(history), func(k int) bool { return history[k].Time > t })
}

// retract drops the observations from a time on, and reports whether there were any.
func (in *instrument) retract(since float64) bool {
	before := len(in.History)
	in.History = slices.DeleteFunc(in.History, func(o observation) bool { return o.Time >= since })
	return len(in.History) < before
}

const (
	// These are in °C. Soil water starts to freeze a little below 0, and thermistors are good to a few tenths.
	freezesAt, thawsAt = 0.3, 1.0
	// frostLapses is how long frost is assumed to last with no word from the thermometer.
	frostLapses = 2 * day
)

// receive sorts out the node's own samples in a slot.
func (n *node) receive(sensor core.Sensor, s slot, samples []core.Sample) (readings [instruments][]health.Reading) {
	for _, sample := range samples {
		t, value, q := seconds(sample.Time), sample.Value, sample.Quantity
		if sample.Sensor != n.Sensor || t <= s.Start || t > s.End {
			continue
		}
		switch {
		case q == core.Temperature:
			n.noteTemperature(t, value)
			continue
		case q == core.Head && sensor.Head:
			value = scaled(value)
		case q != core.Moisture || !sensor.Moisture:
			continue
		}
		if value < unitsOf[q].lowest || value > unitsOf[q].highest {
			value = math.NaN()
		}
		readings[q] = append(readings[q], health.Reading{Time: t, Value: value})
		n.noteReading(t)
	}
	return readings
}

func (n *node) noteTemperature(t, celsius float64) {
	switch {
	case celsius <= freezesAt, celsius < thawsAt && t < n.FrozenUntil:
		n.FrozenUntil = t + frostLapses
	case celsius >= thawsAt:
		n.FrozenUntil = 0
	}
}

func (n *node) noteReading(t float64) {
	if gap := t - n.Latest; n.Latest != 0 && gap > 0 {
		if n.Spacing == 0 {
			n.Spacing = gap
		}
		n.Spacing += (min(gap, 4*n.Spacing) - n.Spacing) / 8 // An outage is not the usual spacing.
	}
	n.Latest = max(n.Latest, t)
}

// state returns the sensor's state, and for a faulty one the instrument at fault.
func (n *node) state(now float64) (core.SensorState, core.Quantity) {
	patience := max(4*n.Spacing, 2*hour)
	if n.Spacing == 0 {
		patience = day
	}
	if n.Latest == 0 || now-n.Latest > patience {
		return core.Silent, core.Moisture
	}
	for q := range core.Quantity(instruments) {
		if n.Instruments[q].Monitor.Fault != "" {
			return core.Faulty, q
		}
	}
	return core.Healthy, core.Moisture
}

// noise returns the variance of one reading near a value: the declared one, unless the
// readings are plainly rougher.
func (n *node) noise(sensor *core.Sensor, q core.Quantity, value float64) float64 {
	declared := sensor.MoistureNoise
	if q == core.Head {
		declared = sensor.HeadNoise * scaleSlope(unscaled(value))
	}
	deviation, learnt := n.Instruments[q].Monitor.Noise()
	switch {
	case declared > 0 && learnt && q == core.Moisture:
		deviation = max(declared, 0.7*deviation)
	case declared > 0:
		deviation = declared
	case !learnt:
		deviation = unitsOf[q].usualNoise
	}
	return square(max(deviation, unitsOf[q].leastNoise))
}

// noiseOf returns the variance of one of a node's observations.
func (g *Group) noiseOf(n *node, q core.Quantity, o observation) float64 {
	return n.noise(&g.cfg.Sensors[n.Sensor], q, o.Value) / o.Count
}

// eachInstrument visits those of the group's own nodes.
func (g *Group) eachInstrument(visit func(*node, core.Quantity, *instrument)) {
	for _, n := range g.nodes {
		for q := range core.Quantity(instruments) {
			visit(n, q, &n.Instruments[q])
		}
	}
}
