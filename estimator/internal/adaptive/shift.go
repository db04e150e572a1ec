package adaptive

import (
	"math"

	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/health"
)

// standsOut is how many times a change must exceed both the scatter that it leaves and
// the model's usual miss at the other sensors. Water moves more than one sensor, and a
// model that is wrong is wrong at several.
const standsOut = 12.0

// droughtHead is in metres. Between such a drought and the first water, no model predicts a head
// well enough to blame a tensiometer.
const droughtHead = -20

// findShift looks in g.best for the one instrument that has most plainly jumped or
// drifted, leaves it out, and reports whether there was one.
func (g *Group) findShift() bool {
	if g.age() < 2*day {
		return false
	}
	changes := make([]health.Change, len(g.Channels))
	round := g.gather(func(n *node) []float64 {
		scores := make([]float64, instruments)
		for q := range core.Quantity(instruments) {
			c := channel(n.Sensor, q)
			changes[c], scores[q] = g.scoreShift(n, q)
		}
		return scores
	})
	culprit, plainest := -1, standsOut
	for sensor, scores := range round {
		for q, score := range scores {
			if score > plainest {
				culprit, plainest = channel(sensor, core.Quantity(q)), score
			}
		}
	}
	g.eachInstrument(func(n *node, q core.Quantity, in *instrument) {
		if channel(n.Sensor, q) == culprit {
			in.Monitor.Condemn(changes[culprit])
			in.retract(changes[culprit].Since)
			n.Pairs = nil
		}
	})
	return culprit >= 0
}

// scoreShift returns the likeliest step or ramp in a channel's residuals, and by how many
// times it stands out. That is zero where the change cannot be held against the instrument.
func (g *Group) scoreShift(n *node, q core.Quantity) (health.Change, float64) {
	c, in, notable := channel(n.Sensor, q), &n.Instruments[q], unitsOf[q].notable
	if q == core.Head && g.Channels[c].Low < scaled(droughtHead) {
		return health.Change{}, 0
	}
	change := health.FindChange(smoothed(g.residuals(n, q, g.best, g.Channels[c].Mean)))
	size := math.Abs(change.Size)
	if size >= notable && in.Monitor.Fault == "" && proven(in.History, q, change) && !g.outageSince(in.History, change.Since-gapMemory) {
		return change, size / max(change.Scatter, g.othersMiss(c)*notable)
	}
	return change, 0
}

// proven reports whether the model had followed an instrument through a real change of
// the soil before this one. If not, this may be the first water or the first drought to reach it.
func proven(history []observation, q core.Quantity, change health.Change) bool {
	low, high := math.Inf(1), math.Inf(-1)
	for _, o := range history[:after(history, change.Since-hour)] {
		low, high = min(low, o.Value), max(high, o.Value)
	}
	return high-low > max(unitsOf[q].notable, standsOut*change.Scatter)
}

// outageSince reports whether, between two observations of which the second comes after a time,
// the log of inflow lacks over a day. Nothing saw the water of such an outage, so the model is
// the likelier one to be wrong after it.
func (g *Group) outageSince(history []observation, t float64) bool {
	for k := max(after(history, t), 1); k < len(history); k++ {
		var unrecorded float64
		for _, s := range g.Horizon.Slots[g.Horizon.at(history[k-1].Time):g.Horizon.at(history[k].Time)] {
			unrecorded += s.Gap * s.seconds()
		}
		if unrecorded > day {
			return true
		}
	}
	return false
}

// othersMiss returns the largest spread of the other channels, in notable changes. With
// fewer than two others nobody can say which is wrong, and it is infinite.
func (g *Group) othersMiss(except int) float64 {
	var worst, count float64
	for c, s := range g.Channels {
		if _, q := sensorOf(c); c != except && s.live() {
			worst, count = max(worst, s.Spread/unitsOf[q].notable), count+1
		}
	}
	if count < 2 {
		return math.Inf(1)
	}
	return worst
}

// smoothed averages residuals by the hour, so that white noise does not hide a change.
func smoothed(residuals []health.Reading) (means []health.Reading) {
	for k := 0; k < len(residuals); {
		var mean observation
		start := residuals[k].Time
		for ; k < len(residuals) && residuals[k].Time < start+0.9*hour; k++ {
			mean.merge(observation{start, residuals[k].Value, 1})
		}
		means = append(means, health.Reading{Time: start, Value: mean.Value})
	}
	return means
}
