package observe

import (
	"cmp"
	"math"

	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/health"
	"github.com/soilfield/soilfield/estimator/internal/pairs"
)

// Node is the record of one sensor's readings.
type Node struct {
	Sensor      int
	Instruments [Instruments]Instrument
	Pairs       pairs.Bins
	// First is the time of its first reading.
	First float64
	// FrozenUntil is when the last sign of frost lapses.
	FrozenUntil float64
}

// NewNode returns a sensor's node before its first reading.
func NewNode(sensor int) *Node {
	n := &Node{Sensor: sensor}
	for q := range core.Quantity(Instruments) {
		n.Instruments[q] = Instrument{Channel: Channel(sensor, q), Quantity: q}
	}
	return n
}

// InstrumentsOf lists the instruments of some nodes.
func InstrumentsOf(nodes []*Node) (all []*Instrument) {
	for _, n := range nodes {
		all = append(all, &n.Instruments[core.Moisture], &n.Instruments[core.Head])
	}
	return all
}

// Tick is what a node needs in order to screen the readings of (Start, End].
type Tick struct {
	Start, End float64
	Samples    []core.Sample
	// LastWet is the last time at which water did or may have arrived.
	LastWet float64
	// Expected returns a channel's reading by the model alone and by the filter, or NaNs.
	Expected func(channel int) (model, filter float64)
}

// context returns what the rest of the field says of one of a node's instruments.
func (w *Network) context(n *Node, q core.Quantity, t Tick) health.Context {
	wet := t.LastWet
	for sensor, rose := range w.Rose {
		if sensor != n.Sensor {
			wet = max(wet, rose)
		}
	}
	c := health.Context{
		Settings: &w.Health, Notable: w.Kinds[q].Notable, Limits: w.Kinds[q].Limits, Deviation: w.WorstDeviation(q),
		Wetting: t.End-wet < w.WetFor, Frozen: t.End <= n.FrozenUntil,
	}
	c.Expected, c.Predicted = t.Expected(Channel(n.Sensor, q))
	return c
}

// Take screens a node's readings of a tick, adds each instrument's mean of the sound ones to its history, and
// returns those means. It also reports whether earlier readings were withdrawn, which calls for a new fit.
func (w *Network) Take(n *Node, t Tick) (means [Instruments]Observation, retracted bool) {
	for q, readings := range w.receive(n, t) {
		if len(readings) == 0 {
			continue
		}
		in := &n.Instruments[q]
		verdict := in.Monitor.Screen(readings, w.context(n, in.Quantity, t))
		if verdict.Renew {
			verdict.Retract, in.Renewed = 0, t.End
		}
		if !math.IsInf(verdict.Retract, 1) && in.Retract(verdict.Retract) {
			n.Pairs, retracted = nil, true
		}
		for _, r := range verdict.Use {
			// A reading that waited for the next to confirm it belongs to a slot that is closed.
			if r.Time > t.Start && (in.Monitor.Fault == "" || r.Time < verdict.Retract) {
				means[q].Merge(Observation{r.Time, r.Value, 1})
			}
		}
		if means[q].Count > 0 {
			in.History = append(in.History, means[q])
		}
	}
	if theta, u := means[core.Moisture], means[core.Head]; theta.Count > 0 && u.Count > 0 {
		head := Unscaled(u.Value)
		n.Pairs.Add(head, w.Noise(&n.Instruments[core.Head], u)/core.Square(ScaleSlope(head)), theta.Value, w.Noise(&n.Instruments[core.Moisture], theta))
	}
	return means, retracted
}

// receive sorts out the node's own samples in a tick.
func (w *Network) receive(n *Node, tick Tick) (readings [Instruments][]health.Reading) {
	for _, sample := range tick.Samples {
		t, value, q := Seconds(sample.Time), sample.Value, sample.Quantity
		if sample.Sensor != n.Sensor || t <= tick.Start || t > tick.End {
			continue
		}
		switch {
		case q == core.Temperature:
			w.noteTemperature(n, t, value)
			continue
		case q == core.Head && w.Sensors[n.Sensor].Head:
			value = Scaled(value)
		case q != core.Moisture || !w.Sensors[n.Sensor].Moisture:
			continue
		}
		if value < w.Kinds[q].Lowest || value > w.Kinds[q].Highest {
			value = math.NaN()
		}
		readings[q] = append(readings[q], health.Reading{Time: t, Value: value})
		n.First = cmp.Or(n.First, t)
	}
	return readings
}

func (s *Settings) noteTemperature(n *Node, t, celsius float64) {
	switch {
	case celsius <= s.FreezesAt, celsius < s.ThawsAt && t < n.FrozenUntil:
		n.FrozenUntil = t + s.FrostLapses
	case celsius >= s.ThawsAt:
		n.FrozenUntil = 0
	}
}

// Condition returns a sensor's report of its own state after a tick.
func (w *Network) Condition(n *Node, t Tick) core.NodeReport {
	report, latest := core.NodeReport{Present: true, State: core.Silent}, 0.0
	declared := [Instruments]bool{w.Sensors[n.Sensor].Moisture, w.Sensors[n.Sensor].Head}
	for q := range core.Quantity(Instruments) {
		m := &n.Instruments[q].Monitor
		fault := m.Fault
		latest = max(latest, m.Cadence.Latest)
		switch {
		case !declared[q]:
			continue
		case !m.Cadence.Silent(t.End, &w.Health) || !m.Silent(t.End, w.context(n, q, t)):
			report.State = core.Healthy
		case m.Cadence.Latest != 0 || t.End-n.First > w.Health.FirstSilence:
			fault = core.Mute
		}
		if fault != "" && (report.Fault == "" || report.Fault == core.Mute) {
			report.Fault, report.Instrument = fault, q
		}
	}
	switch report.LastReading = Instant(latest); {
	case report.State == core.Silent:
		report.Fault, report.Instrument = "", core.Moisture
	case report.Fault != "":
		report.State = core.Faulty
	}
	return report
}
