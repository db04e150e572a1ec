package adaptive

import (
	"math"
	"slices"

	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/health"
)

// The message of every tick holds the node's report, an innovation for each
// instrument, and the moisture of its model.
const (
	stateAt = iota
	faultAt
	instrumentAt
	latestAt
	retractedAt
	innovationsAt
	moistureAt = innovationsAt + instruments*innovationSize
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

// States and faults travel as their places in these lists.
var (
	states = []core.SensorState{core.Silent, core.Healthy, core.Faulty}
	faults = []core.Fault{"", core.Stuck, core.Spiking, core.Drifting, core.Jumped, core.Frozen, core.OutOfRange}
)

// listed returns the entry at a place that a peer sent, or the first if there is none there.
func listed[T comparable](list []T, index float64) T {
	if index >= 0 && index < float64(len(list)) {
		return list[int(index)]
	}
	return list[0]
}

// innovation is how far a tick's mean reading lies from its prediction.
type innovation struct {
	channel int
	// variance is that of the instrument's noise.
	time, value, variance float64
}

// tickRound is what the nodes learn from each other in a tick.
type tickRound struct {
	innovations []innovation
	// observed says that there are readings, surprised that one is far from its
	// prediction, and retracted that a node has withdrawn earlier ones.
	observed, surprised, retracted bool
}

func (g *Group) exchangeInnovations(s slot, samples []core.Sample) tickRound {
	messages := g.gather(func(n *node) []float64 { return g.tickMessage(n, s, samples) })
	var round tickRound
	for sensor, m := range messages {
		g.noteReport(sensor, m, s.seconds())
		if m == nil {
			continue
		}
		round.retracted = round.retracted || m[retractedAt] != 0
		for q := range core.Quantity(instruments) {
			if part := innovationIn(m, q); part[varianceAt] > 0 {
				round.innovations = append(round.innovations, innovation{channel(sensor, q), part[timeAt], part[valueAt], part[varianceAt]})
				round.observed, round.surprised = true, round.surprised || part[surprisedAt] != 0
			}
		}
	}
	if g.started() {
		g.agreeOnMoisture(messages)
	}
	return round
}

// noteReport takes in what a sensor's message, which is nil for an absent node, says of its state.
func (g *Group) noteReport(sensor int, m []float64, elapsed float64) {
	report := &g.Reports[sensor]
	report.Present = m != nil
	if report.Present {
		report.State, report.Fault = listed(states, m[stateAt]), listed(faults, m[faultAt])
		report.Instrument, report.LastReading = core.Quantity(flag(m[instrumentAt] != 0)), instant(m[latestAt])
	} else {
		report.State, report.Fault = core.Silent, ""
	}
	g.Quiet[sensor] += elapsed
	if report.State == core.Healthy {
		g.Quiet[sensor] = 0
	}
}

// agreeOnMoisture is the consensus on the state. It keeps replicas that round differently from drifting apart.
func (g *Group) agreeOnMoisture(messages [][]float64) {
	g.Disagreement = 0
	for i := range g.Model.State.Moisture {
		low, high := math.Inf(1), math.Inf(-1)
		for _, m := range messages {
			if m != nil {
				low, high = min(low, m[moistureAt+i]), max(high, m[moistureAt+i])
			}
		}
		g.Disagreement = max(g.Disagreement, high-low)
	}
	consensus(g.Model.State.Moisture, messages, moistureAt)
}

// tickMessage takes in the node's readings of a slot, and returns what it tells its peers.
func (g *Group) tickMessage(n *node, s slot, samples []core.Sample) []float64 {
	m := make([]float64, moistureAt, moistureAt+len(g.Model.State.Moisture))
	var means [instruments]observation
	var variances [instruments]float64
	for i, readings := range n.receive(g.cfg.Sensors[n.Sensor], s, samples) {
		q := core.Quantity(i)
		mean, retracted := g.screen(n, q, s, readings)
		if retracted {
			m[retractedAt] = 1
		}
		if mean.Count > 0 {
			means[q], variances[q] = mean, g.noiseOf(n, q, mean)
			value, surprised := g.innovate(channel(n.Sensor, q), s, mean, variances[q])
			copy(innovationIn(m, q), []float64{timeAt: mean.Time, valueAt: value, varianceAt: variances[q], surprisedAt: flag(surprised)})
		}
	}
	if theta, u := means[core.Moisture], means[core.Head]; theta.Count > 0 && u.Count > 0 {
		head := unscaled(u.Value)
		n.Pairs.Add(head, variances[core.Head]/square(scaleSlope(head)), theta.Value, variances[core.Moisture])
	}
	state, q := n.state(s.End)
	m[stateAt], m[latestAt] = float64(slices.Index(states, state)), n.Latest
	if state == core.Faulty {
		m[faultAt], m[instrumentAt] = float64(slices.Index(faults, n.Instruments[q].Monitor.Fault)), float64(q)
	}
	return append(m, g.Model.State.Moisture...)
}

// screen adds the mean of the sound readings to the instrument's history, and returns it.
func (g *Group) screen(n *node, q core.Quantity, s slot, readings []health.Reading) (mean observation, retracted bool) {
	if len(readings) == 0 {
		return mean, false
	}
	in, c := &n.Instruments[q], channel(n.Sensor, q)
	context := health.Context{
		Notable: unitsOf[q].notable, Expected: math.NaN(), Spread: g.worstSpread(q),
		Wetting: s.End-g.Weather.LastWet < day, Frozen: s.End <= n.FrozenUntil,
	}
	if g.started() {
		context.Expected = g.calibrated(g.Solution.X, c, g.Model.After[c].Value)
	}
	verdict := in.Monitor.Screen(readings, context)
	if verdict.Renew {
		verdict.Retract = 0
	}
	if !math.IsInf(verdict.Retract, 1) && in.retract(verdict.Retract) {
		// One spike is not worth a new fit.
		if verdict.Retract < s.Start-2*hour {
			n.Pairs, retracted = nil, true
		}
	}
	for _, r := range verdict.Use {
		// A reading that waited for the next to confirm it belongs to a slot that is closed.
		if r.Time > s.Start && (in.Monitor.Fault == "" || r.Time < verdict.Retract) {
			mean.merge(observation{r.Time, r.Value, 1})
		}
	}
	if mean.Count > 0 {
		in.History = append(in.History, mean)
	}
	return mean, retracted
}
