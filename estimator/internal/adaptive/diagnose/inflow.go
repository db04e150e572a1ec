package diagnose

import (
	"cmp"
	"math"
	"slices"

	"github.com/soilfield/soilfield/estimator/internal/adaptive/observe"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/window"
	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/richards"
)

// Hypothesis is a correction to the inflow with its amount, and the cost of the residuals that it leaves.
type Hypothesis struct {
	window.Correction
	Amount, Cost float64
}

// HypothesisSize is the length of a hypothesis's Message.
const HypothesisSize = 5

// Message returns the hypothesis as values.
func (h Hypothesis) Message() []float64 {
	scales := 0.0
	if h.Scales {
		scales = 1
	}
	return []float64{h.Start, h.End, scales, h.Amount, h.Cost}
}

// HypothesisFrom inverts Message.
func HypothesisFrom(m []float64) Hypothesis {
	return Hypothesis{window.Correction{Start: m[0], End: m[1], Scales: m[2] != 0}, m[3], m[4]}
}

// InflowSearch looks for the one error in the recent log of inflow that would account for a surprise.
// A front that has not reached a sensor has no derivative there, so this is a search, not a descent.
type InflowSearch struct {
	*Diagnoser
	own []*observe.Instrument
	run window.Run
	// The trials start at the slot first, at the time start, from state.
	first      int
	start, now float64
	state      richards.State
	// levels is each channel's discrepancy at the start.
	levels []float64
	// reopened is the index of the correction that a hypothesis replaces, or -1.
	reopened int
}

// SearchInflow opens a search of the time in which the inflow is in question. For sparse readings that goes back to the last fit.
func (d *Diagnoser) SearchInflow(lastFit float64) *InflowSearch {
	w, v, now := d.window, &d.fit.Variables, d.window.Now()
	s := &InflowSearch{Diagnoser: d, now: now, levels: make([]float64, len(d.net.Channels)), reopened: -1}
	s.first = w.At(min(now-d.LookBack, max(lastFit, now-d.LongestLookBack)))
	if last := len(v.Corrections) - 1; last >= 0 && now-v.Corrections[last].End < d.Reopens {
		s.reopened, s.first = last, min(s.first, w.At(v.Corrections[last].Start))
	}
	s.start = w.Slots[s.first].Start
	return s
}

// Start runs the model up to that time, so that hypotheses can be tried on some instruments.
// If the solver fails under the solution it returns that error, but they still can.
func (s *InflowSearch) Start(own []*observe.Instrument) error {
	w, v := s.window, &s.fit.Variables
	s.own = own
	err := w.RunTo(v, s.first)
	s.state.CopyFrom(w.Column.State)
	s.run.CopyFrom(v)
	w.Replay(&s.run, s.first, s.state, own)
	for _, in := range own {
		record, k := s.net.Channels[in.Channel], in.After(s.start)
		if k < len(in.History) && in.History[k].Time < s.start+s.net.Block && record.Live() {
			s.levels[in.Channel] = s.residual(in, k) * core.Square(record.Deviation) / (core.Square(record.Deviation) + record.Noise)
		}
	}
	return cmp.Or(err, s.run.Err)
}

// residual returns by how much an observation exceeds the latest run.
func (s *InflowSearch) residual(in *observe.Instrument, k int) float64 {
	reading, _ := s.run.Calibration(in.Channel, s.net.Channels[in.Channel].Mean).Apply(s.run.Traces[in.Channel].Values[k])
	return in.History[k].Value - reading
}

// Standing returns the hypothesis that is in force.
func (s *InflowSearch) Standing() Hypothesis {
	if s.reopened < 0 {
		return Hypothesis{Correction: window.Correction{Start: s.start, End: s.now}}
	}
	return Hypothesis{Correction: s.fit.Corrections[s.reopened], Amount: s.fit.X[s.fit.Amounts.From+s.reopened]}
}

// Coarse returns the first choice: the standing hypothesis, each logged spell scaled, and unlogged water at a range of times.
func (s *InflowSearch) Coarse() []Hypothesis {
	all := []Hypothesis{s.Standing()}
	add := func(c window.Correction, amounts []float64) {
		for _, amount := range amounts {
			all = append(all, Hypothesis{Correction: c, Amount: amount})
		}
	}
	for _, spell := range s.window.Spells(s.first) {
		add(spell, s.Scales)
	}
	for ago := hour; s.now-ago >= s.start; ago *= s.AgoFactor {
		add(window.Correction{Start: s.now - ago, End: s.now - max(ago-s.Lasts, 0)}, s.Depths)
	}
	return all
}

// Around returns a hypothesis's neighbours in amount, start and length. reach, below 1, says how far they lie.
func (s *InflowSearch) Around(h Hypothesis, reach float64) (near []Hypothesis) {
	for _, sign := range []float64{-reach, reach} {
		more, earlier, longer := h, h, h
		if h.Scales {
			more.Amount = max(h.Amount+sign/3, -1)
			near = append(near, more)
			continue
		}
		more.Amount *= math.Exp(sign)
		earlier.Start = min(max(h.Start-sign*min(s.now-h.Start, s.MostMove)/2, s.start), h.End-s.Shortest)
		longer.End = max(min(h.End+sign*max(h.End-h.Start, s.LeastStretch), s.now), h.Start+s.Shortest)
		// Water that goes on arriving keeps its rate.
		onward := longer
		onward.Amount *= (longer.End - h.Start) / (h.End - h.Start)
		near = append(near, more, earlier, longer, onward)
	}
	return near
}

// Costs returns each hypothesis's cost at each of the own sensors, by sensor. Where the solver fails, the cost is infinite.
func (s *InflowSearch) Costs(hypotheses []Hypothesis) [][]float64 {
	costs := make([][]float64, len(s.net.Sensors))
	for sensor := range costs {
		costs[sensor] = make([]float64, len(hypotheses))
	}
	for i, h := range hypotheses {
		s.run.CopyFrom(&s.fit.Variables)
		s.run.Correct(h.Correction, h.Amount)
		if s.reopened >= 0 {
			s.run.X[s.run.Amounts.From+s.reopened] = 0
		}
		s.window.Replay(&s.run, s.first, s.state, s.own)
		for _, in := range s.own {
			sensor, _ := observe.Split(in.Channel)
			costs[sensor][i] += s.cost(in)
		}
	}
	return costs
}

// cost returns a channel's squared residuals in the latest run, beyond what noise accounts for. Each hour counts once.
func (s *InflowSearch) cost(in *observe.Instrument) (cost float64) {
	if s.run.Err != nil {
		return math.Inf(1)
	}
	record := s.net.Channels[in.Channel]
	first := in.After(s.start)
	// A front moves a head in drought by orders of magnitude. One that is an hour late would pass for a flood.
	if in.Quantity == core.Head && first < len(in.History) && in.History[first].Value < observe.Scaled(s.DroughtHead) {
		return 0
	}
	for k := first; k < len(in.History) && record.Live(); k++ {
		noise := s.net.Noise(in, in.History[k])
		variance := noise + core.Square(record.Deviation) + core.Square(s.net.Kinds[in.Quantity].Notable/s.FloorDivisor)
		cost += max(core.Square(s.residual(in, k)-s.levels[in.Channel])-2*noise, 0) / variance * min(s.net.Spacing(in.History, k)/hour, 1)
	}
	return cost
}

// Adopt puts the best hypothesis into the solution if it explains enough of the standing one's cost, and reports whether it did.
func (s *InflowSearch) Adopt(best, standing Hypothesis) bool {
	share := s.LeftShare
	inGap := func(slot window.Slot) bool { return slot.Gap > 0 && slot.Overlap(best.Start, best.End) > 0 }
	if s.reopened >= 0 || slices.ContainsFunc(s.window.Slots[s.first:], inGap) {
		share = s.EasyShare
	}
	switch {
	case !(best.Cost < share*standing.Cost && best.Cost < standing.Cost-s.LeastExplained):
		return false
	case s.reopened < 0:
		s.fit.AddCorrection(best.Correction, best.Amount)
	default:
		s.fit.Corrections[s.reopened], s.fit.X[s.fit.Amounts.From+s.reopened] = best.Correction, best.Amount
	}
	return true
}
