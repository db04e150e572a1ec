package adaptive

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/soilfield/soilfield/estimator/internal/core"
)

// filter is the short horizon: a Kalman filter on the variables' departure from the long
// fit, followed by each channel's discrepancy.
type filter struct {
	Mean, Covariance []float64
	// Growth is indexed by channel.
	Growth []growth
	// Unlogged is the variance of moisture at the surface from water that a gap in the log may hide.
	Unlogged float64
}

const (
	// surprising is the number of standard deviations beyond which a miss is not chance.
	surprising = 3.5
	// gapVariance is in (m³/m³)² a second, and gapReach is the depth over which its deviation falls to 1/e.
	gapVariance, gapReach = 0.02 * 0.02 / day, 0.3
	// gapMemory is the time in which the doubt from a gap fades to 1/e.
	gapMemory = 3 * day
	// mostUnproven is the largest share of the model's change that is not believed.
	mostUnproven = 0.7
)

func (f *filter) size() int { return len(f.Mean) }

func (f *filter) discrepancyAt(channel int) int { return f.size() - len(f.Growth) + channel }

// times returns the covariance times a vector, most of whose entries may be zero.
func (f *filter) times(slope []float64) []float64 {
	out := make([]float64, f.size())
	for i, s := range slope {
		if s != 0 {
			floats.AddScaled(out, s, f.Covariance[i*f.size():][:f.size()])
		}
	}
	return out
}

func (f *filter) variance(slope []float64) float64 { return max(floats.Dot(f.times(slope), slope), 0) }

// update is Kalman's, for a measurement of hᵀx that misses by some amount. With h the slope and
// S = hᵀPh + noise, the mean gains P h miss/S and the covariance loses P h hᵀP/S.
func (f *filter) update(slope []float64, miss, noise float64) {
	gain := f.times(slope)
	total := max(floats.Dot(gain, slope), 0) + noise
	floats.AddScaled(f.Mean, miss/total, gain)
	for i, g := range gain {
		if g != 0 {
			floats.AddScaled(f.Covariance[i*f.size():][:f.size()], -g/total, gain)
		}
	}
}

// reading returns what a channel should read at a share of the way through the latest tick,
// before the filter's corrections, and the derivative of that in the filter's state.
func (g *Group) reading(c int, share float64) linear {
	out := linear{Slope: make([]float64, g.Filter.size())}
	probe, end := g.calibration(g.Solution.X, c), g.Model.After[c]
	value := end.Value
	floats.AddScaled(out.Slope[:len(end.Slope)], share*probe.gain, end.Slope)
	if share < 1 {
		start := g.Model.Before[c]
		value += (1 - share) * (start.Value - value)
		floats.AddScaled(out.Slope[:len(start.Slope)], (1-share)*probe.gain, start.Slope)
	}
	var byGain float64
	out.Value, byGain = probe.apply(value)
	if sensor, q := sensorOf(c); q == core.Moisture {
		at := g.layout().offset(sensor)
		out.Slope[at], out.Slope[at+1] = probe.gain, byGain
	}
	out.Slope[g.Filter.discrepancyAt(c)] = 1
	return out
}

// restartFilter starts from the long fit's posterior, and from each channel's latest discrepancy.
func (g *Group) restartFilter() {
	f, fitted := &g.Filter, len(g.Solution.X)
	size := fitted + len(g.Channels)
	f.Mean, f.Covariance = make([]float64, size), make([]float64, size*size)
	if f.Growth == nil {
		f.Growth = make([]growth, len(g.Channels))
	}
	for i := range fitted {
		copy(f.Covariance[i*size:][:fitted], g.Solution.Covariance[i*fitted:])
	}
	for c, s := range g.Channels {
		at := f.discrepancyAt(c)
		f.Covariance[at*size+at] = square(s.Spread)
		f.Growth[c].restart(s)
	}
	for c, s := range g.Channels {
		if keep := math.Exp((s.Time - g.Now) / discrepancyMemory); s.live() && keep > 0.01 {
			// The last reading pins the sum of model and discrepancy, less firmly the older it is.
			f.update(g.reading(c, 1).Slope, 0, (s.Noise+square(s.Spread)*(1-keep*keep))/(keep*keep))
			f.Mean[f.discrepancyAt(c)] = keep * s.Discrepancy
		}
	}
}

// predict lets the discrepancies fade and grow over a slot.
func (g *Group) predict(s slot) {
	f, size := &g.Filter, g.Filter.size()
	unlogged := gapVariance * s.Gap * s.seconds()
	f.Unlogged = f.Unlogged*math.Exp(-s.seconds()/gapMemory) + unlogged
	for c, record := range g.Channels {
		sensor, q := sensorOf(c)
		at, keep := f.discrepancyAt(c), math.Exp(-s.seconds()/discrepancyMemory)
		f.Mean[at] *= keep
		for j := range size {
			f.Covariance[at*size+j] *= keep
			f.Covariance[j*size+at] *= keep
		}
		change := g.Model.After[c].Value - g.Model.Before[c].Value
		f.Mean[at] -= change * g.unproven(c)
		exposure := unitsOf[q].notable / unitsOf[core.Moisture].notable * math.Exp(-g.cfg.Sensors[sensor].Depth/gapReach)
		f.Covariance[at*size+at] += f.Growth[c].over(s, record.Spread, keep, change) + unlogged*square(exposure)
	}
}

// unproven returns the share of the model's change that is not to be believed at a channel. Until
// the readings have moved there, a model that misses elsewhere cannot know when they will.
func (g *Group) unproven(c int) float64 {
	_, q := sensorOf(c)
	record, notable := g.Channels[c], unitsOf[q].notable
	if !record.live() {
		return 0
	}
	return mostUnproven * misfit(g.worstSpread(q), q) * square(notable) / (square(notable) + square(record.High-record.Low))
}

// innovate returns by how much an observation exceeds its prediction, and whether the
// model has come to miss it by enough to look for a cause.
func (g *Group) innovate(c int, s slot, o observation, noise float64) (value float64, surprised bool) {
	if !g.started() {
		return 0, false
	}
	f, record := &g.Filter, g.Channels[c]
	expected := g.reading(c, (o.Time-s.Start)/s.seconds())
	value = o.Value - expected.Value - floats.Dot(expected.Slope, f.Mean)
	_, q := sensorOf(c)
	// The filter takes up a miss as it grows, so it is measured from the discrepancy of the last fit.
	miss := value + f.Mean[f.discrepancyAt(c)] - record.Discrepancy*math.Exp((record.Time-o.Time)/discrepancyMemory)
	limit := max(surprising*record.Spread*looseness(q, o.Value), 4*math.Sqrt(noise), unitsOf[q].notable/3)
	return value, record.live() && math.Abs(miss) > limit
}

// correct takes in a tick's innovations, which are all against the same prediction.
func (g *Group) correct(s slot, innovations []innovation) {
	f := &g.Filter
	predicted := slices.Clone(f.Mean)
	for _, in := range innovations {
		slope := g.reading(in.channel, (in.time-s.Start)/s.seconds()).Slope
		miss := in.value - floats.Dot(slope, f.Mean) + floats.Dot(slope, predicted)
		// Spikes are screened out, so what the filter cannot account for is the soil's doing.
		extra := excess(miss, f.variance(slope)+in.variance)
		at := f.discrepancyAt(in.channel)
		f.Covariance[at*f.size()+at] += extra
		f.Growth[in.channel].Unrest += extra / (4 * unrestMemory)
		f.Growth[in.channel].judge(in.time, in.value+floats.Dot(slope, predicted), in.variance)
		f.update(slope, miss, in.variance)
	}
}

// excess returns the variance to add to a prediction that misses by a surprising amount, so that the miss is taken up.
func excess(miss, variance float64) float64 { return max(miss*miss-square(surprising)*variance, 0) }
