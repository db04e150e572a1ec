package adaptive

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/soilfield/soilfield/estimator/internal/adaptive/observe"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/track"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/window"
	"github.com/soilfield/soilfield/estimator/internal/core"
)

// The message of every tick holds the node's report, an innovation for each
// instrument, and the sum of its model's moistures.
const (
	stateAt = iota
	faultAt
	instrumentAt
	latestAt
	retractedAt
	innovationsAt
	moistureAt = innovationsAt + observe.Instruments*innovationSize
	tickSize   = moistureAt + 1
)

// The places in an instrument's innovation. All are zero where it has none.
const (
	timeAt = iota
	valueAt
	varianceAt
	surprisedAt
	innovationSize
)

func innovationIn(message []float64, q core.Quantity) []float64 {
	return message[innovationsAt+int(q)*innovationSize:][:innovationSize]
}

// tickRound is what the nodes learn from each other in a tick.
type tickRound struct {
	innovations []track.Innovation
	// surprised says that a reading is far from its prediction, and retracted that a node has withdrawn earlier ones.
	surprised, retracted bool
}

// screened is what a tick adds to a node's record: each instrument's mean reading, and whether earlier ones were withdrawn.
type screened struct {
	means     [observe.Instruments]observe.Observation
	retracted bool
}

func (g *Group) exchangeInnovations(s window.Slot, samples []core.Sample) (round tickRound) {
	tick := observe.Tick{Start: s.Start, End: s.End, Samples: samples, LastWet: g.window.Weather.LastWet, Expected: g.expected}
	taken := make([]screened, len(g.cfg.Sensors))
	for _, n := range g.nodes {
		taken[n.Sensor].means, taken[n.Sensor].retracted = g.net.Take(n, tick)
	}
	messages := g.allGather(func(n *observe.Node) []float64 { return g.tickMessage(n, s, tick, taken[n.Sensor]) })
	moisture, drifted := messages[g.speaking[0]][moistureAt], false
	for sensor, m := range messages {
		g.noteReport(sensor, m, s.Seconds())
		if m == nil {
			continue
		}
		round.retracted, drifted = round.retracted || m[retractedAt] != 0, drifted || m[moistureAt] != moisture
		for q := range core.Quantity(observe.Instruments) {
			if part := innovationIn(m, q); part[varianceAt] > 0 {
				in := track.Innovation{Channel: observe.Channel(sensor, q), Time: part[timeAt], Value: part[valueAt], Variance: part[varianceAt]}
				round.innovations, round.surprised = append(round.innovations, in), round.surprised || part[surprisedAt] != 0
				if in.Value > g.net.Kinds[q].Notable {
					g.net.Rose[sensor] = s.End
				}
			}
		}
	}
	// Groups that round differently must not drift apart. Others already hold the same state.
	if drifted {
		g.adopt(g.filter.Present.Moisture)
	}
	return round
}

// expected returns a channel's value by the calibrated model and by the filter, or NaNs before there is a model.
func (g *Group) expected(c int) (model, filter float64) {
	if !g.started() {
		return math.NaN(), math.NaN()
	}
	return g.filter.Expected(c)
}

// level returns the moisture that a sensor's primary instrument should read now.
func (g *Group) level(sensor int) float64 {
	_, value := g.filter.Expected(observe.Channel(sensor, g.net.Primary()))
	return g.balance.Moisture(sensor, value)
}

// tickMessage returns what a node tells its peers of a slot.
func (g *Group) tickMessage(n *observe.Node, s window.Slot, tick observe.Tick, taken screened) []float64 {
	m := make([]float64, tickSize)
	for q, mean := range taken.means {
		if mean.Count == 0 {
			continue
		}
		in := &n.Instruments[q]
		part := innovationIn(m, in.Quantity)
		part[timeAt], part[varianceAt] = mean.Time, g.net.Noise(in, mean)
		if g.started() {
			value, surprised := g.filter.Innovate(in, s, mean, part[varianceAt])
			part[valueAt], part[surprisedAt] = value, flag(surprised)
		}
	}
	report := g.net.Condition(n, tick)
	m[stateAt], m[faultAt], m[instrumentAt] = core.States.Encode(report.State), core.Faults.Encode(report.Fault), float64(report.Instrument)
	m[retractedAt], m[moistureAt] = flag(taken.retracted), floats.Sum(g.filter.Present.Moisture)
	if !report.LastReading.IsZero() {
		m[latestAt] = observe.Seconds(report.LastReading)
	}
	return m
}

// noteReport takes in what a sensor's message, which is nil for an absent node, says of its state.
func (g *Group) noteReport(sensor int, m []float64, elapsed float64) {
	report := &g.net.Reports[sensor]
	report.Present, report.State, report.Fault = m != nil, core.Silent, ""
	if report.Present {
		report.State, report.Fault = core.States.Decode(m[stateAt]), core.Faults.Decode(m[faultAt])
		report.Instrument, report.LastReading = core.Quantity(flag(m[instrumentAt] != 0)), observe.Instant(m[latestAt])
	}
	g.net.Quiet[sensor] += elapsed
	if report.State == core.Healthy {
		g.net.Quiet[sensor] = 0
	}
}
