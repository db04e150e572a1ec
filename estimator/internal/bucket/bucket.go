// Package bucket predicts one series of moisture, a probe's or a root zone's, from its own past.
//
// On measured soil the Richards equation errs in ways that its parameters cannot mend: water
// bypasses a probe, a layer is not declared, a meter is wrong. A bucket balance like that of
// FAO-56 (Allen et al., 1998, chapter 8), fitted to the series itself, has none of those errors and
// others of its own. The mean of the two is therefore better than either.
//
// Times are in seconds, depths of water in metres and moistures in m³/m³.
package bucket

import (
	"math"
	"slices"
)

const day = 86400.0

// Bucket is one water balance. With θ its moisture,
//
//	dθ/dt = Response arrival - Use demand stress(θ) - Drainage max(θ - Full, 0) + Trend
//
// where arrival is the inflow after a linear reservoir with the time constant Delay. The stress
// factor is 1 until a third of Available is used, and then falls linearly to 0.
type Bucket struct {
	// Response and Use are the moisture gained for a metre of inflow and lost for a metre of demand.
	Response, Use   float64
	Full, Available float64
	// Drainage is in 1/s.
	Drainage, Delay float64
	// Moisture is the bucket's state, and Pending the inflow that has yet to arrive.
	Moisture, Pending float64
	// Trend, in 1/s, is the rate at which the readings have lately left the rest of the balance, as they do under a crop that grows.
	Trend float64
}

// stressSlope makes stress begin when a third of the available water is used.
const stressSlope = 1.5

// trendMemory is the time in which a trend fades to 1/e.
const trendMemory = 14 * day

// Ensemble is a sample of the buckets that fit a record, all equally likely. An empty one predicts nothing.
type Ensemble struct {
	Members []Bucket
	// Error is the root mean square by which they missed the record's readings.
	Error float64
}

// Clone returns an ensemble that can be advanced apart from e.
func (e Ensemble) Clone() Ensemble {
	e.Members = slices.Clone(e.Members)
	return e
}

// Observe sets every member's moisture.
func (e Ensemble) Observe(moisture float64) {
	for i := range e.Members {
		e.Members[i].Moisture = moisture
	}
}

// Advance moves the members on under constant rates, in m/s, and returns their mean change of moisture.
func (e Ensemble) Advance(seconds, inflow, demand float64) (change float64) {
	s := newStep(seconds, inflow*seconds, demand*seconds)
	for some := range slices.Chunk(e.Members, lanes) {
		var moved [1]block
		moved[0].load(some, seconds)
		advance(moved[:], &s)
		for lane, b := range some {
			change += (moved[0].moisture[lane] - b.Moisture) / float64(len(e.Members))
		}
		moved[0].store(some)
	}
	return change
}

// Shed moves every member by a change that another model predicts, lets it drain what it cannot
// hold, and returns the mean change that is left.
func (e Ensemble) Shed(seconds, predicted float64) (change float64) {
	for i := range e.Members {
		b := &e.Members[i]
		kept := predicted + math.Expm1(-seconds*b.Drainage)*max(b.Moisture+predicted-b.Full, 0)
		b.Moisture += kept
		change += kept / float64(len(e.Members))
	}
	return change
}

// Use returns the members' mean.
func (e Ensemble) Use() (mean float64) {
	for _, b := range e.Members {
		mean += b.Use / float64(len(e.Members))
	}
	return mean
}
