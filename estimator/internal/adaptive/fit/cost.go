package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/soilfield/soilfield/estimator/internal/adaptive/observe"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/window"
	"github.com/soilfield/soilfield/estimator/internal/core"
)

// Point is a run of the model with the normal equations there. Those are the cost of a step δ,
// Cost - Vectorᵀδ + δᵀ Matrix δ / 2. Assemble makes them of the prior and each node's NodeCost.
type Point struct {
	window.Run
	Cost           float64
	Vector, Matrix []float64
	// terms holds the nodes' parts of them, by sensor.
	terms [][]float64
}

// Assemble makes the normal equations of a prior and the nodes' messages, by sensor. A nil message leaves its node out.
func (at *Point) Assemble(p *Prior, messages [][]float64) {
	at.terms = slices.Grow(at.terms[:0], len(messages))[:len(messages)]
	for sensor, m := range messages {
		at.terms[sensor] = append(at.terms[sensor][:0], m...)
	}
	at.setPrior(p)
	at.addNodes(at.terms)
}

// Triangle returns the upper triangle of the matrix, by rows.
func (at *Point) Triangle() (triangle []float64) {
	size := len(at.X)
	for i := range size {
		triangle = append(triangle, at.Matrix[i*size+i:(i+1)*size]...)
	}
	return triangle
}

// setPrior starts the normal equations from the prior's cost and the arrival cost.
func (at *Point) setPrior(p *Prior) {
	size, lasting := len(at.X), len(p.arrival.Vector)
	at.Cost, at.Vector, at.Matrix = 0, make([]float64, size), append(at.Matrix[:0], p.precision...)
	away := floats.SubTo(make([]float64, size), p.mean, at.X)
	for i := range size {
		at.Vector[i] = floats.Dot(p.precision[i*size:][:size], away)
		at.Cost += at.Vector[i] * away[i] / 2
	}
	for i, vector := range p.arrival.Vector {
		row := p.arrival.Matrix[i*lasting:][:lasting]
		push := floats.Dot(row, at.X[:lasting])
		floats.Add(at.Matrix[i*size:][:lasting], row)
		at.Vector[i] += vector - push
		at.Cost += (push/2 - vector) * at.X[i]
	}
}

// A node's message holds its cost, its vector, and the lower triangle of its matrix.
// Those are in the variables that act on the model, followed by the calibration of its own probe.
const ownCostAt, vectorAt = 0, 1

// NodeCost returns the message with a node's part of the normal equations. Where the solver failed, the cost is infinite.
func (f *Fit) NodeCost(n *observe.Node, at *Point) []float64 {
	own := at.Width() + window.CalibrationSize
	m := make([]float64, vectorAt+own+own*(own+1)/2)
	if at.Err != nil {
		m[ownCostAt] = math.Inf(1)
		return m
	}
	for q := range n.Instruments {
		m[ownCostAt] += f.addChannel(&n.Instruments[q], &at.Run, m[vectorAt:][:own], m[vectorAt+own:])
	}
	return m
}

// addNodes completes the normal equations with the nodes' terms, in the order of the sensors. An empty one leaves its node out.
func (at *Point) addNodes(messages [][]float64) {
	size, width := len(at.X), at.Width()
	for sensor, m := range messages {
		if len(m) == 0 {
			continue
		}
		place := func(own int) int {
			if own < width {
				return own
			}
			return at.Offset(sensor) + own - width
		}
		at.Cost += m[ownCostAt]
		vector, triangle := m[vectorAt:][:width+window.CalibrationSize], m[vectorAt+width+window.CalibrationSize:]
		for a, value := range vector {
			i := place(a)
			at.Vector[i] += value
			for b, entry := range triangle[:a+1] {
				j := place(b)
				at.Matrix[i*size+j] += entry
				at.Matrix[j*size+i] = at.Matrix[i*size+j]
			}
			triangle = triangle[a+1:]
		}
	}
	if math.IsNaN(at.Cost) {
		at.Cost = math.Inf(1)
	}
}

// addChannel returns one channel's cost, and adds its Gauss-Newton terms. With e the whitened
// residual of an observation at t, and S its variance, the cost is
//
//	Σ exp((t - now)/Fading) e²/2S.
func (f *Fit) addChannel(in *observe.Instrument, r *window.Run, vector, triangle []float64) (cost float64) {
	if len(in.History) == 0 {
		return 0
	}
	trace, width := r.Traces[in.Channel], r.Width()
	probe, lasting := r.Calibration(in.Channel, f.net.Channels[in.Channel].Mean), core.Square(f.deviation(in))
	slope := make([]float64, len(vector))
	w := whitener{lasting: lasting, slope: make([]float64, len(slope))}
	sums := &f.sums
	sums.start(vector, triangle)
	// Over the gap since the last observation, the discrepancy keeps a share of itself, and the faded weight grows fresher.
	gap, keep, fresher, faded := math.NaN(), 0.0, 1.0, math.Exp((in.History[0].Time-f.window.Now())/f.net.Fading)
	for k, o := range in.History {
		scale := 1 / f.net.Looseness(in.Quantity, o.Value)
		reading, byGain := probe.Apply(trace.Values[k])
		floats.ScaleTo(slope[:width], scale*probe.Gain, trace.Slopes[k*width:][:width])
		slope[width], slope[width+1] = 0, 0
		if in.Quantity == core.Moisture {
			slope[width], slope[width+1] = probe.Gain, byGain
		}
		if k > 0 {
			if next := o.Time - in.History[k-1].Time; next != gap { // Most gaps are like the last.
				gap, keep, fresher = next, math.Exp(-next/f.Memory), math.Exp(next/f.net.Fading)
			}
			faded *= fresher
		}
		noise, white := f.net.Noise(in, o)*scale*scale, core.Square(f.WhiteShare+f.Inflation*f.WhiteInflation)*lasting*f.net.Block/f.net.Spacing(in.History, k)
		innovation, variance := w.whiten(scale*(o.Value-reading), slope, keep, noise, white)

		weight := faded / variance
		cost += weight * innovation * innovation / 2
		sums.add(slope, weight, innovation)
	}
	sums.flush()
	return cost
}

// deviation returns that of a channel's discrepancy, as the cost takes it. It has a floor, or the
// fit would give up one sensor to match another ever more closely, and a ceiling, or a poor
// fit would make the readings count for so little that it stayed poor.
func (f *Fit) deviation(in *observe.Instrument) float64 {
	floor := max(f.net.UsualDeviation(in.Quantity), f.WorstShare*f.net.WorstDeviation(in.Quantity))
	return min(max(f.net.Channels[in.Channel].Deviation, floor), f.net.Kinds[in.Quantity].MostFitDeviation)
}

// whitener is a scalar Kalman filter for a channel's discrepancy. Its innovations are
// independent, where the residuals are not.
type whitener struct {
	// lasting is the discrepancy's variance where nothing is known of it.
	lasting float64
	// mean and variance are what the residuals so far say of it, and slope is the mean's derivative.
	mean, variance float64
	slope          []float64
}

// whiten returns a residual's innovation and the variance of that, and turns the residual's
// slope into the innovation's. The discrepancy has kept a share of itself since the last
// residual. noise and white are the variances of the instrument, and of the model's quick errors.
func (w *whitener) whiten(residual float64, slope []float64, keep, noise, white float64) (innovation, variance float64) {
	w.variance = keep*keep*w.variance + w.lasting*(1-keep*keep)
	innovation, variance = residual-keep*w.mean, w.variance+noise+white
	gain := w.variance / variance
	w.mean, w.variance = keep*w.mean+gain*innovation, (1-gain)*w.variance
	known := w.slope[:len(slope)]
	for v := range slope {
		slope[v] -= keep * known[v]
		known[v] = keep*known[v] + gain*slope[v]
	}
	return innovation, variance
}
