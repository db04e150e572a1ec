package adaptive

import (
	"math"

	"github.com/soilfield/soilfield/estimator/internal/core"
)

// calibration gives a probe's reading as pivot + gain (θ + offset - pivot). The pivot is its mean
// reading, so that the gain is independent of the offset.
type calibration struct {
	pivot, offset, gain float64
}

// calibrationSize counts a probe's variables: its offset, and the logarithm of its gain.
const calibrationSize = 2

// calibrated returns what a channel reads where the model has a value.
func (g *Group) calibrated(x []float64, channel int, value float64) float64 {
	reading, _ := g.calibration(x, channel).apply(value)
	return reading
}

// calibration returns a channel's under the variables. A tensiometer is taken as it reads.
func (g *Group) calibration(x []float64, channel int) calibration {
	sensor, q := sensorOf(channel)
	if q != core.Moisture {
		return calibration{gain: 1}
	}
	at := g.layout().offset(sensor)
	return calibration{g.Channels[channel].Mean, x[at], math.Exp(x[at+1])}
}

// apply returns the reading, and its derivative in the gain's logarithm. That in the offset is the gain.
func (c calibration) apply(value float64) (reading, byGain float64) {
	byGain = c.gain * (value + c.offset - c.pivot)
	return c.pivot + byGain, byGain
}

// widestOffset and widestGain are the prior deviations of probes of which nothing is known.
const widestOffset, widestGain = 0.05, 0.3

// believeCalibration makes the offsets of a layer's probes sum to zero, and their gains
// too: what they have in common cannot be told from θs and θr. An absent probe's
// calibration stays as it is, and anchors the others instead.
func (g *Group) believeCalibration(b *belief) {
	const firmly = 1e4 // times the precision of the prior
	l, size, anchored := g.layout(), len(b.mean), g.anyAbsentProbe()
	limits := [calibrationSize]float64{0.3, 1.3}
	for k, spread := range [calibrationSize]float64{g.Solution.OffsetSpread, g.Solution.GainSpread} {
		for s := range g.cfg.Sensors {
			v := l.offset(s) + k
			b.set(span{v, v + 1}, limits[k], func(int, int) float64 { return spread * spread })
			if !g.Reports[s].Present {
				b.mean[v], b.precision[v*size+v] = g.Solution.X[v], firmly/square(spread)
			}
			for other := range g.cfg.Sensors {
				if !anchored && g.probes(s) && g.probes(other) && g.layerOf(s) == g.layerOf(other) {
					b.precision[v*size+l.offset(other)+k] += firmly / square(spread)
				}
			}
		}
	}
}

// probes reports whether a sensor has moisture readings in the horizon.
func (g *Group) probes(sensor int) bool { return g.Channels[channel(sensor, core.Moisture)].live() }

// anyAbsentProbe reports whether a fixed calibration anchors the others.
func (g *Group) anyAbsentProbe() bool {
	for sensor, report := range g.Reports {
		if !report.Present && g.probes(sensor) {
			return true
		}
	}
	return false
}

// learnCalibrationSpread takes one step of expectation-maximisation, so that a field
// whose probes agree with the model is not given the freedom of one whose probes do not.
func (g *Group) learnCalibrationSpread() {
	l, s := g.layout(), &g.Solution
	for k, spread := range []*float64{&s.OffsetSpread, &s.GainSpread} {
		widest := []float64{widestOffset, widestGain}[k]
		var sum, count float64
		layers := map[int]bool{}
		for sensor := range g.cfg.Sensors {
			if v := l.offset(sensor) + k; g.probes(sensor) {
				sum, count = sum+square(s.X[v])+s.Covariance[v*l.size()+v], count+1
				layers[g.layerOf(sensor)] = true
			}
		}
		count -= float64(len(layers)) // Each layer's sum is fixed.
		if count > 0 {
			*spread = min(max(1.5*math.Sqrt(sum/count), widest/10), widest)
		}
	}
}
