package bucket

import "math"

// lanes is how many buckets a processor's vector instructions advance at once.
const lanes = 4

// block holds some buckets, field by field, ready for steps of one length.
type block struct {
	response, use, full [lanes]float64
	// arriving and draining are the shares of the pending inflow and of the excess over full that move in a step.
	arriving, draining [lanes]float64
	// stress(θ) = min(max(stressScale (θ - empty), 0), 1).
	stressScale, empty       [lanes]float64
	moisture, pending, trend [lanes]float64
	// squares is the weighted sum of the squared errors at the readings.
	squares [lanes]float64
}

// load fills the first lanes with buckets.
func (k *block) load(buckets []Bucket, seconds float64) {
	for i, b := range buckets {
		k.response[i], k.use[i], k.full[i] = b.Response, b.Use, b.Full
		k.stressScale[i], k.empty[i] = stressSlope/b.Available, b.Full-b.Available
		k.moisture[i], k.pending[i], k.trend[i] = b.Moisture, b.Pending, b.Trend
		if i > 0 && b == buckets[i-1] { // Resampling leaves runs of equal members.
			k.arriving[i], k.draining[i] = k.arriving[i-1], k.draining[i-1]
		} else {
			k.arriving[i], k.draining[i] = -math.Expm1(-seconds/b.Delay), -math.Expm1(-seconds*b.Drainage)
		}
	}
}

// store gives the buckets that were loaded their present state.
func (k *block) store(buckets []Bucket) {
	for i := range buckets {
		buckets[i].Moisture, buckets[i].Pending, buckets[i].Trend = k.moisture[i], k.pending[i], k.trend[i]
	}
}

// step is what happens to all buckets in a stretch of time.
type step struct {
	// inflow and demand are depths, and lasting is the share of a trend that outlasts the step.
	seconds, inflow, demand, lasting float64
	// The error against a reading at the step's end adds to the squares, the moisture and the trend with these factors.
	reading, weight, toMoisture, toTrend float64
}

// newStep returns a step with no reading.
func newStep(seconds, inflow, demand float64) step {
	return step{seconds: seconds, inflow: inflow, demand: demand, lasting: math.Exp(-seconds / trendMemory)}
}

// advanceByLane is advance for any processor. step_amd64.s does the same operations in the same order.
func advanceByLane(blocks []block, s *step) {
	for b := range blocks {
		k := &blocks[b]
		for i := range lanes {
			arrived, trend := (k.pending[i]+s.inflow)*k.arriving[i], k.trend[i]*s.lasting
			k.pending[i] += s.inflow - arrived
			theta := k.moisture[i] + k.response[i]*arrived + trend*s.seconds
			theta -= k.use[i] * s.demand * min(max(k.stressScale[i]*(theta-k.empty[i]), 0), 1)
			theta -= k.draining[i] * max(theta-k.full[i], 0)

			residual := s.reading - theta
			k.squares[i] += s.weight * residual * residual
			k.moisture[i], k.trend[i] = theta+s.toMoisture*residual, trend+s.toTrend*residual
		}
	}
}
