package track

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/soilfield/soilfield/estimator/internal/adaptive/observe"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/window"
	"github.com/soilfield/soilfield/estimator/internal/core"
)

// Innovation is by how much a tick's mean reading exceeds its prediction.
type Innovation struct {
	Channel int
	// Variance is that of the instrument's noise.
	Time, Value, Variance float64
}

// Innovate returns an observation's innovation, and whether the model has come to miss the channel by enough to look for a cause.
func (f *Filter) Innovate(in *observe.Instrument, s window.Slot, o observe.Observation, noise float64) (value float64, surprised bool) {
	record, expected := f.net.Channels[in.Channel], f.briefReading(in.Channel, (o.Time-s.Start)/s.Seconds())
	value = o.Value - expected.Value - floats.Dot(expected.Slope, f.Mean)
	// The filter takes up a residual as it grows, so that is measured from the discrepancy of the last fit.
	residual := value + f.Discrepancy(in.Channel) - record.Discrepancy*math.Exp((record.Time-o.Time)/f.net.DiscrepancyMemory)
	limit := max(f.net.Surprising*record.Deviation*f.net.Looseness(in.Quantity, o.Value),
		f.SurpriseNoise*math.Sqrt(noise), f.net.Kinds[in.Quantity].Notable/f.SurpriseDivisor)
	return value, record.Live() && math.Abs(residual) > limit
}

// Correct takes in a tick's innovations, which are all against the same prediction.
func (f *Filter) Correct(s window.Slot, innovations []Innovation) {
	predicted := slices.Clone(f.Mean)
	for _, in := range innovations {
		slope := f.briefReading(in.Channel, (in.Time-s.Start)/s.Seconds()).Slope
		left := in.Value - floats.Dot(slope, f.Mean) + floats.Dot(slope, predicted)
		// Spikes are screened out, so what the filter cannot account for is the soil's doing.
		extra := f.net.Excess(left, f.Variance(slope)+in.Variance)
		f.Covariance[f.discrepancyAt(in.Channel)*(len(f.Mean)+1)] += extra
		f.judge(&f.Noise[in.Channel], in.Time, in.Value+floats.Dot(slope, predicted), in.Variance)
		f.update(slope, left, in.Variance)
		f.Drift[in.Channel] = 0
	}
}

// update is Kalman's, for a measurement of hᵀx with the innovation e. With h the slope and
// S = hᵀPh + noise, the mean gains P h e/S and the covariance loses P h hᵀP/S.
func (f *Filter) update(slope []float64, innovation, noise float64) {
	gain := f.times(slope)
	total := max(floats.Dot(gain, slope), 0) + noise
	floats.AddScaled(f.Mean, innovation/total, gain)
	for i, g := range gain {
		if g != 0 {
			floats.AddScaled(f.Covariance[i*len(gain):][:len(gain)], -g/total, gain)
		}
	}
}

// Variance returns that of a linear function of Mean.
func (f *Filter) Variance(slope []float64) float64 { return max(floats.Dot(f.times(slope), slope), 0) }

// times returns the covariance times a vector, most of whose entries may be zero. The result is valid until the next call.
func (f *Filter) times(slope []float64) []float64 {
	f.product = core.Zeros(f.product, len(f.Mean))
	out := f.product
	for i, s := range slope {
		if s != 0 {
			floats.AddScaled(out, s, f.Covariance[i*len(out):][:len(out)])
		}
	}
	return out
}

// processNoise learns how fast a channel's discrepancy changes. Real errors are small most of the
// time and large after some storms, so their variance says little of a 90% interval. The
// scale is instead nudged until the change since the last fit leaves its interval as often as it should.
type processNoise struct {
	// LogScale is the logarithm of the learnt factor on the variance.
	LogScale float64
	// The discrepancy was Level at Since, and has since been given Variance. It was last judged at Judged.
	Since, Level, Variance, Judged float64
}

// grow returns the variance that a slot adds to a discrepancy, given the share of it that is kept and the model's change.
func (f *Filter) grow(n *processNoise, s window.Slot, deviation, keep, change float64) float64 {
	unread := min(1+(s.End-n.Judged)/f.UnreadTime, f.MostUnread)
	usual := math.Exp(n.LogScale) * unread * deviation * (f.Calm*deviation*(1-keep*keep) + f.Stirred*math.Abs(change))
	n.Level, n.Variance = keep*n.Level, n.Variance+usual
	return usual
}

// judge nudges the scale, given a residual against the model of the last fit.
func (f *Filter) judge(n *processNoise, time, residual, noise float64) {
	if time-n.Since >= f.JudgedFrom && time-n.Since < f.JudgedUntil {
		missed, days := 0.0, min(2*(time-n.Judged)/day, 1) // Half of each day is judged.
		if core.Square(residual-n.Level) > core.Square(core.Z90)*(n.Variance+noise) {
			missed = 1
		}
		n.LogScale = min(max(n.LogScale+f.Nudge*days*(missed-f.MissedShare), f.LeastLogScale), f.MostLogScale)
	}
	n.Judged = time
}
