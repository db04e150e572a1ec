package adaptive

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/soilfield/soilfield/estimator/internal/core"
)

// system is a quadratic cost about a point: cost - vectorᵀδ + δᵀ matrix δ / 2.
type system struct {
	cost           float64
	vector, matrix []float64
}

func (s *system) reset(size int) {
	s.cost, s.vector, s.matrix = 0, zeros(s.vector, size), zeros(s.matrix, size*size)
}

const (
	// The long fit gives the discrepancy a white part, as a share of its spread over a block.
	// Without it the fit would chase the hour at which a front arrives, and miss the level.
	whiteShare = 0.65
	// fitMemory is the discrepancy's memory in the long fit.
	fitMemory = 3 * day
	// huberLimit is the number of deviations beyond which a residual's cost grows linearly.
	huberLimit = 2.5
)

// A node's message holds its cost, the prior's, its vector, and the lower triangle of its matrix.
// Those are in the variables that act on the model, followed by the calibration of its own probe.
const (
	ownCostAt = iota
	priorCostAt
	vectorAt
)

// assemble exchanges each node's cost about a run, and sums them with the prior into its system.
func (g *Group) assemble(r *run, belief *belief) {
	l := g.layout()
	own := l.width() + calibrationSize
	triangleAt := vectorAt + own
	r.system.reset(l.size())
	belief.addTo(&r.system, r.x)
	round := g.gather(func(n *node) []float64 {
		m := make([]float64, triangleAt+own*(own+1)/2)
		m[priorCostAt] = r.system.cost
		if !r.solved {
			m[ownCostAt] = math.Inf(1)
			return m
		}
		for q := range core.Quantity(instruments) {
			m[ownCostAt] += g.addChannel(n, q, r, m[vectorAt:triangleAt], m[triangleAt:])
		}
		return m
	})
	r.system.cost = firstMessage(round)[priorCostAt]
	for sensor, m := range round {
		if m != nil {
			r.system.cost += m[ownCostAt]
			r.system.add(m[vectorAt:triangleAt], m[triangleAt:], func(v int) int { return l.place(sensor, v) })
		}
	}
	if math.IsNaN(r.system.cost) {
		r.system.cost = math.Inf(1)
	}
}

// add takes in a node's vector and triangle, given the place of each of its variables.
func (s *system) add(vector, triangle []float64, place func(int) int) {
	size := len(s.vector)
	for a, value := range vector {
		i := place(a)
		s.vector[i] += value
		for b := 0; b <= a; b++ {
			j := place(b)
			s.matrix[i*size+j] += triangle[b]
			s.matrix[j*size+i] = s.matrix[i*size+j]
		}
		triangle = triangle[a+1:]
	}
}

// addChannel returns one channel's cost, and adds its Gauss-Newton terms. With e the whitened
// residual of an observation at t, and S its variance, the cost is
//
//	Σ exp((t - now)/fading) huber(e/√S).
func (g *Group) addChannel(n *node, q core.Quantity, r *run, vector, triangle []float64) (cost float64) {
	c, history, width := channel(n.Sensor, q), n.Instruments[q].History, r.tangent.Width
	probe, lasting := g.calibration(r.x, c), square(g.fitSpread(c))
	slope := make([]float64, width+calibrationSize)
	w := whitener{lasting: lasting, slope: make([]float64, len(slope))}
	for k, o := range history {
		scale := 1 / looseness(q, o.Value)
		reading, byGain := probe.apply(r.traces[c].values[k])
		floats.ScaleTo(slope[:width], scale*probe.gain, r.traces[c].slopes[k*width:][:width])
		slope[width], slope[width+1] = 0, 0
		if q == core.Moisture {
			slope[width], slope[width+1] = probe.gain, byGain
		}
		keep := 0.0
		if k > 0 {
			keep = math.Exp((history[k-1].Time - o.Time) / fitMemory)
		}
		noise, white := g.noiseOf(n, q, o)*scale*scale, square(whiteShare)*lasting*block/spacing(history, k)
		miss, variance := w.whiten(scale*(o.Value-reading), slope, keep, noise, white)

		weight := math.Exp((o.Time - g.Now) / fading)
		loss, trust := huber(miss / math.Sqrt(variance))
		cost += weight * loss
		addOuter(vector, triangle, slope, weight*trust/variance, miss)
	}
	return cost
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

const (
	// worstShare is the least fitSpread of any channel, as a share of the worst spread of its kind.
	worstShare = 0.3
	// dryHead is the suction, in metres, at which the discrepancy of head has doubled.
	dryHead = 4.0
)

// fitSpread returns the discrepancy's deviation as the long fit takes it. It has a floor, or the
// fit would give up one sensor to match another ever more closely, and a ceiling, or a poor
// fit would make the readings count for so little that it stayed poor.
func (g *Group) fitSpread(c int) float64 {
	_, q := sensorOf(c)
	floor := max(g.usualSpread(q), worstShare*g.worstSpread(q))
	return min(max(g.Channels[c].Spread, floor), unitsOf[q].mostFitSpread)
}

// looseness is how many times its usual size the discrepancy is at a value. In dry soil a
// little water moves the head by a multiple, and neither the model nor the sensors hold.
func looseness(q core.Quantity, value float64) float64 {
	if q == core.Moisture {
		return 1
	}
	return min(1+math.Abs(unscaled(value))/dryHead, 20)
}

// huber returns the cost of a residual in deviations, and its weight against a Gaussian one.
func huber(z float64) (loss, weight float64) {
	z = math.Abs(z)
	if z <= huberLimit {
		return z * z / 2, 1
	}
	return huberLimit * (z - huberLimit/2), huberLimit / z
}

// addOuter adds weight slope miss to the vector, and weight slope slopeᵀ to the lower triangle.
func addOuter(vector, triangle, slope []float64, weight, miss float64) {
	for a, value := range slope {
		if value != 0 {
			vector[a] += weight * value * miss
			floats.AddScaled(triangle[:a+1], weight*value, slope[:a+1])
		}
		triangle = triangle[a+1:]
	}
}
