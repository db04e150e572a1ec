// Package track is the short horizon: the model at the present time, and a Kalman filter that is linear about it.
package track

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/soilfield/soilfield/estimator/internal/adaptive/fit"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/observe"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/window"
	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/richards"
)

// Filter follows the field between fits. It reads the solution and the network, and changes neither.
type Filter struct {
	Settings
	State
	// Model is the filter's own, and always has the solution's soil.
	Model *window.Model

	solution *fit.Solution
	net      *observe.Network
	// product is memory for times, and slope for briefReading.
	product, slope []float64
}

// State is the part of a Filter that changes. It is empty before the first Restart.
type State struct {
	// Present is the model's state under the solution, and Tangent its derivatives in the variables.
	Present richards.State
	Tangent richards.Tangent
	// Before and After are each channel's value in the model at the start and end of the latest tick.
	Before, After []window.Linear
	// Mean and Covariance are those of the variables' departure from the solution, followed by each channel's discrepancy.
	Mean, Covariance []float64
	// Noise is indexed by channel.
	Noise []processNoise
	// Unlogged is the variance of moisture at the surface from water that a gap in the log may hide.
	Unlogged float64
	// Drift is what the buckets have added to each channel's discrepancy since its last reading.
	Drift []float64
}

// New returns a filter, which keeps the model for itself.
func New(m *window.Model, solution *fit.Solution, net *observe.Network, s Settings) *Filter {
	return &Filter{Settings: s, Model: m, solution: solution, net: net}
}

// Restart starts from the end of the solution's run, from its posterior, and from each channel's latest discrepancy.
func (f *Filter) Restart(r *window.Run, now, tolerance float64) {
	f.Present.CopyFrom(r.End)
	f.Resume(r.Tangent, tolerance)
	f.senseChannels()
	fitted := len(f.solution.X)
	size := fitted + len(f.net.Channels)
	f.Mean, f.Covariance = make([]float64, size), make([]float64, size*size)
	if f.Noise == nil {
		f.Noise, f.Drift = make([]processNoise, len(f.net.Channels)), make([]float64, len(f.net.Channels))
	}
	for i := range fitted {
		copy(f.Covariance[i*size:][:fitted], f.solution.Covariance[i*fitted:])
	}
	for c, s := range f.net.Channels {
		f.Covariance[f.discrepancyAt(c)*(size+1)] = core.Square(s.Deviation)
		f.Noise[c].Since, f.Noise[c].Level, f.Noise[c].Variance = s.Time, s.Discrepancy, s.Noise
	}
	for c, s := range f.net.Channels {
		if keep := math.Exp((s.Time - now) / f.net.DiscrepancyMemory); s.Live() && keep > f.LeastKept {
			// The last reading pins the sum of model and discrepancy, less firmly the older it is.
			f.update(f.briefReading(c, 1).Slope, 0, (s.Noise+core.Square(s.Deviation)*(1-keep*keep))/(keep*keep))
			f.Mean[f.discrepancyAt(c)] = keep*s.Discrepancy + f.Drift[c]
		}
	}
}

// Resume gives the model the solution's soil, and the filter a copy of a tangent. It must follow the restoring of a State.
func (f *Filter) Resume(t richards.Tangent, tolerance float64) {
	f.Model.SetSoil(&f.solution.Variables, tolerance)
	f.Tangent = richards.Tangent{}
	f.Model.ResetTangent(&f.solution.Variables, &f.Tangent)
	copy(f.Tangent.Moisture, t.Moisture)
	copy(f.Tangent.Head, t.Head)
}

// Predict runs the model through a slot, and lets the discrepancies fade and grow. byBuckets has the change that
// each channel's buckets predict, or NaN; as far as the model misses, a share of that replaces the model's own.
// If the solver fails, it goes on from where that stopped, and returns the error.
func (f *Filter) Predict(s window.Slot, byBuckets []float64) error {
	f.Model.Column.CopyFrom(f.Present)
	f.Model.Column.Totals = richards.Fluxes{}
	err := f.Model.Step(&f.solution.Variables, s, &f.Tangent)
	f.Present.CopyFrom(f.Model.Column.State)
	f.senseChannels()

	size, keep, unlogged := len(f.Mean), math.Exp(-s.Seconds()/f.net.DiscrepancyMemory), f.GapVariance*s.Gap*s.Seconds()
	f.Unlogged = f.Unlogged*math.Exp(-s.Seconds()/f.GapMemory) + unlogged
	share := f.BucketShare * f.net.Misfit()
	for c, record := range f.net.Channels {
		sensor, q := observe.Split(c)
		at, change := f.discrepancyAt(c), f.After[c].Value-f.Before[c].Value
		drift := share * core.Known(byBuckets[c]-f.solution.Calibration(c, 0).Gain*change, 0)
		f.Mean[at], f.Drift[c], f.Noise[c].Level = keep*f.Mean[at]+drift, keep*f.Drift[c]+drift, f.Noise[c].Level+drift
		for j := range size {
			f.Covariance[at*size+j] *= keep
			f.Covariance[j*size+at] *= keep
		}
		exposure := f.net.Kinds[q].Notable / f.net.Kinds[core.Moisture].Notable * math.Exp(-f.net.Sensors[sensor].Depth/f.GapReach)
		f.Covariance[at*size+at] += f.grow(&f.Noise[c], s, record.Deviation, keep, change) + unlogged*core.Square(exposure)
	}
	return err
}

// senseChannels moves Before and After on to the present.
func (f *Filter) senseChannels() {
	if f.Before, f.After = f.After, f.Before; f.After == nil {
		f.After = make([]window.Linear, len(f.net.Channels))
	}
	for c := range f.After {
		sensor, q := observe.Split(c)
		f.After[c] = f.Model.Sense(&f.Present, &f.Tangent, f.Model.Places[sensor], q, f.After[c].Slope)
	}
}

// Expected returns what a channel should read now by the calibrated model alone, and by the filter.
func (f *Filter) Expected(c int) (model, filter float64) {
	reading := f.briefReading(c, 1)
	return reading.Value, reading.Value + floats.Dot(reading.Slope, f.Mean)
}

// Reading returns what a channel should read at a share of the way through the latest tick, before the filter's
// corrections, and the derivative of that in Mean. The derivative takes the place of memory, which may be nil.
func (f *Filter) Reading(memory []float64, c int, share float64) window.Linear {
	slope := core.Zeros(memory, len(f.Mean))
	probe, end := f.solution.Calibration(c, f.net.Channels[c].Mean), f.After[c]
	value := end.Value
	floats.AddScaled(slope[:len(end.Slope)], share*probe.Gain, end.Slope)
	if share < 1 {
		start := f.Before[c]
		value += (1 - share) * (start.Value - value)
		floats.AddScaled(slope[:len(start.Slope)], (1-share)*probe.Gain, start.Slope)
	}
	value, byGain := probe.Apply(value)
	if sensor, q := observe.Split(c); q == core.Moisture {
		at := f.solution.Offset(sensor)
		slope[at], slope[at+1] = probe.Gain, byGain
	}
	slope[f.discrepancyAt(c)] = 1
	return window.Linear{Value: value, Slope: slope}
}

// Discrepancy returns the filter's estimate of a channel's.
func (f *Filter) Discrepancy(c int) float64 { return f.Mean[f.discrepancyAt(c)] }

func (f *Filter) discrepancyAt(c int) int { return len(f.Mean) - len(f.Noise) + c }

// briefReading is Reading with a slope that holds only until the next call.
func (f *Filter) briefReading(c int, share float64) window.Linear {
	reading := f.Reading(f.slope, c, share)
	f.slope = reading.Slope
	return reading
}
