package adaptive

import (
	"math"
	"slices"

	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/health"
)

// summary is what a node tells its peers of one channel's record within the horizon.
//
// A residual is taken to be the instrument's white noise plus the model's discrepancy at
// that depth, which is an Ornstein-Uhlenbeck process. Its size says how far to trust the model.
type summary struct {
	// Count is that of the observations, and the rest is of their values. It is zero without any.
	Count, First, Mean, Low, High float64
	// Spread is the discrepancy's standard deviation.
	Spread float64
	// Discrepancy is its latest value, at Time, when the noise had the variance Noise.
	Discrepancy, Time, Noise float64
}

// fields lists the values in the order of a message.
func (s *summary) fields() []*float64 {
	return []*float64{&s.Count, &s.First, &s.Mean, &s.Low, &s.High, &s.Spread, &s.Discrepancy, &s.Time, &s.Noise}
}

// live reports whether the channel has readings in the horizon.
func (s *summary) live() bool { return s.Count > 0 }

// survey exchanges the summaries of every channel about a run. An absent node's last ones stand.
func (g *Group) survey(r *run) {
	round := g.gather(func(n *node) (m []float64) {
		for q := range core.Quantity(instruments) {
			s := g.summarise(n, q, r)
			for _, field := range s.fields() {
				m = append(m, *field)
			}
		}
		return m
	})
	for sensor, m := range round {
		for q := 0; q < instruments && m != nil; q++ {
			for _, field := range g.Channels[channel(sensor, core.Quantity(q))].fields() {
				*field, m = m[0], m[1:]
			}
		}
	}
	g.levelSpreads()
}

// levelSpreads trusts the model at no depth far more than at the rest: one at which nothing
// has happened yet says little of it.
func (g *Group) levelSpreads() {
	for q := range core.Quantity(instruments) {
		usual := g.usualSpread(q)
		for sensor := range g.cfg.Sensors {
			if s := &g.Channels[channel(sensor, q)]; s.live() {
				s.Spread = max(s.Spread, usual/4)
			} else {
				s.Spread = max(usual, unitsOf[q].notable/4)
			}
		}
	}
}

// misfit rises from 0, for a spread that the grid alone could cause, to 1 for one that shows the soil not to be the model.
func misfit(spread float64, q core.Quantity) float64 {
	return square(spread) / (square(spread) + square(trustLimit*unitsOf[q].notable))
}

// mistrust returns how far the model usually misses the sensors, in notable changes.
func (g *Group) mistrust() float64 {
	if spread := g.usualSpread(core.Moisture); spread > 0 {
		return spread / unitsOf[core.Moisture].notable
	}
	return g.usualSpread(core.Head) / unitsOf[core.Head].notable
}

// worstSpread returns the largest spread of a kind of instrument. It is zero if there are none.
func (g *Group) worstSpread(q core.Quantity) (worst float64) {
	for sensor := range g.cfg.Sensors {
		if s := g.Channels[channel(sensor, q)]; s.live() {
			worst = max(worst, s.Spread)
		}
	}
	return worst
}

// usualSpread returns the median spread of a kind of instrument. It is zero if there are none.
func (g *Group) usualSpread(q core.Quantity) float64 {
	var spreads []float64
	for sensor := range g.cfg.Sensors {
		if s := g.Channels[channel(sensor, q)]; s.live() {
			spreads = append(spreads, s.Spread)
		}
	}
	if len(spreads) == 0 {
		return 0
	}
	slices.Sort(spreads)
	return math.Sqrt(spreads[(len(spreads)-1)/2] * spreads[len(spreads)/2])
}

const (
	// discrepancyMemory is the time in which a discrepancy fades to 1/e.
	discrepancyMemory = 10 * day
	// fading is the time in which the weight of a reading falls to 1/e.
	fading = 120 * day
	// leastSpread is a share of a notable change. It stands for the grid's own error.
	leastSpread = 0.01
)

// summarise describes one of a node's channels. With a nil run it leaves out all that needs the model.
func (g *Group) summarise(n *node, q core.Quantity, r *run) summary {
	history := n.Instruments[q].History
	if len(history) == 0 {
		return summary{}
	}
	s := summary{Count: float64(len(history)), First: history[0].Value, Low: math.Inf(1), High: math.Inf(-1)}
	var weights float64
	for k, o := range history {
		w := spacing(history, k)
		weights += w
		s.Mean += (o.Value - s.Mean) * w / weights
		s.Low, s.High = min(s.Low, o.Value), max(s.High, o.Value)
	}
	if r == nil {
		return s
	}
	residuals := g.residuals(n, q, r, s.Mean)
	noise := func(k int) float64 { return g.noiseOf(n, q, history[k]) }
	// Until the model has been tried for a day or two, a close fit proves nothing.
	untried := unitsOf[q].notable / 2 * math.Exp((history[0].Time-history[len(history)-1].Time)/day)
	s.Spread = max(g.discrepancySpread(q, history, residuals, noise), untried, leastSpread*unitsOf[q].notable)
	last := len(history) - 1
	s.Time, s.Noise = history[last].Time, noise(last)
	s.Discrepancy = latestDiscrepancy(residuals, s.Spread, noise)
	return s
}

// latestDiscrepancy runs a scalar Kalman filter over the last hundred residuals, given the variance of each one's noise.
func latestDiscrepancy(residuals []health.Reading, spread float64, noise func(int) float64) float64 {
	var mean, variance float64
	last := len(residuals) - 1
	for k := max(last-100, 0); k <= last; k++ {
		keep := 0.0
		if variance > 0 {
			keep = math.Exp((residuals[k-1].Time - residuals[k].Time) / discrepancyMemory)
		}
		mean, variance = keep*mean, keep*keep*variance+square(spread)*(1-keep*keep)
		miss := residuals[k].Value - mean
		variance += excess(miss, variance+noise(k))
		gain := variance / (variance + noise(k))
		mean, variance = mean+gain*miss, (1-gain)*variance
	}
	return mean
}

// block is the time over which readings are taken together: the discrepancy changes little within one.
const block = 6 * hour

// spacing returns the time for which an observation stands, up to a block.
func spacing(history []observation, k int) float64 {
	switch {
	case k > 0:
		return min(max(history[k].Time-history[k-1].Time, 1), block)
	case len(history) > 1:
		return spacing(history, 1)
	}
	return block
}

// residuals returns by how much each observation exceeds the calibrated model.
func (g *Group) residuals(n *node, q core.Quantity, r *run, pivot float64) []health.Reading {
	c := channel(n.Sensor, q)
	probe := g.calibration(r.x, c)
	probe.pivot = pivot
	residuals := make([]health.Reading, len(n.Instruments[q].History))
	for k, o := range n.Instruments[q].History {
		reading, _ := probe.apply(r.traces[c].values[k])
		residuals[k] = health.Reading{Time: o.Time, Value: o.Value - reading}
	}
	return residuals
}

// discrepancySpread returns the root mean square of the residuals' block means, less what noise accounts for.
func (g *Group) discrepancySpread(q core.Quantity, history []observation, residuals []health.Reading, noise func(int) float64) float64 {
	var squares, noises, weights, blocks float64
	for k := 0; k < len(residuals); {
		var sum, variance, count float64
		start := residuals[k].Time
		for ; k < len(residuals) && residuals[k].Time < start+block/2; k++ {
			loose := looseness(q, history[k].Value)
			sum, variance, count = sum+residuals[k].Value/loose, variance+noise(k)/square(loose), count+1
		}
		w := math.Exp((start - g.Now) / fading)
		squares += w * square(sum/count)
		noises += w * variance / square(count)
		weights, blocks = weights+w, blocks+1
	}
	// Noise alone passes its mean by one standard error often enough.
	return math.Sqrt(max(squares-noises*(1+math.Sqrt(2/blocks)), 0) / weights)
}
