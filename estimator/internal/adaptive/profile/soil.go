package profile

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/soilfield/soilfield/estimator/internal/adaptive/observe"
	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/prior"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// Layer returns a layer's parameters with their intervals.
func (r *Reporter) Layer(layer int) core.LayerEstimate {
	centre := *r.fit.Coordinates(layer)
	var intervals [soil.Parameters]core.Interval
	for i := range intervals {
		// Each bound moves one coordinate only, by as much as gives the parameter its whole deviation.
		var slope soil.Gradient
		slope[i] = 1
		prior.Chain(prior.Decode(centre, 0), &slope)
		reach := core.Z90 * r.deviation(layer, slope) / slope[i]
		bound := func(by float64) float64 {
			moved := centre
			moved[i] += by
			return soil.Values(prior.Decode(moved, 0))[i]
		}
		intervals[i] = core.Interval{Value: bound(0), Low: max(bound(-reach), 0), High: bound(reach)}
	}
	intervals[soil.ThetaS].High = min(intervals[soil.ThetaS].High, 1)
	return core.LayerEstimate{
		ThetaS: intervals[soil.ThetaS], ThetaR: intervals[soil.ThetaR], Alpha: intervals[soil.Alpha], N: intervals[soil.N], KSat: intervals[soil.KSat],
	}
}

// covariance returns that of a layer's coordinates. The posterior holds only if the model is true, so it is
// widened as far as the nodes disagree, by the grid's error, and as far as the model misses the sensors.
func (r *Reporter) covariance(layer int) (c [soil.Parameters]soil.Gradient) {
	first, size, misfit := layer*soil.Parameters, len(r.fit.X), r.net.Misfit()
	unknown := prior.For(core.Layer{})
	var widening soil.Gradient
	for i := range widening {
		most := core.Square(r.fit.Soils[layer].Deviation[i]) / r.fit.Variance(first+i)
		widening[i] = math.Sqrt(max(min(r.fit.Jackknife.Scatter[layer], most), 1))
	}
	for i := range c {
		for j := range c[i] {
			c[i][j] = widening[i] * widening[j] * r.fit.Covariance[(first+i)*size+first+j]
			if shift := r.fit.GridShift; shift != nil {
				c[i][j] += (1 - misfit) * core.Square(r.GridShare) * shift[first+i] * shift[first+j]
			}
		}
		c[i][i] += misfit * core.Square(r.ModelBias*unknown.Deviation[i])
	}
	return c
}

// deviation returns the standard deviation of a linear function of a layer's coordinates.
func (r *Reporter) deviation(layer int, slope soil.Gradient) float64 {
	return math.Sqrt(prior.Variance(r.covariance(layer), slope))
}

// Disagreement returns the most by which leaving one node out would move the model's present moisture in any
// compartment, given the steps that the variables would then take.
func (r *Reporter) Disagreement(without [][]float64) (most float64) {
	f := r.filter
	for i := range f.Present.Moisture {
		slope := f.Model.Sense(&f.Present, &f.Tangent, core.Place{Upper: i, Lower: i}, core.Moisture, nil).Slope
		for _, step := range without {
			most = max(most, math.Abs(floats.Dot(slope, step[:len(slope)])))
		}
	}
	return min(most, 1)
}

// Converged reports whether the soil has settled, and nodes that could have disagreed do not.
func (r *Reporter) Converged(disagreement float64) bool {
	return r.Settled() && r.fit.Jackknife.Compared && disagreement < r.AgreedWithin
}

// Settled reports whether the readings have moved, and have settled the parameters of every layer that has a sensor.
func (r *Reporter) Settled() bool {
	moved := false
	for c, s := range r.net.Channels {
		if !s.Live() {
			continue
		}
		sensor, q := observe.Split(c)
		moved = moved || s.High-s.Low > r.net.Kinds[q].Notable+r.MovedNoise*math.Sqrt(s.Noise)
		if !r.settled(r.net.Layer[sensor]) {
			return false
		}
	}
	return moved
}

// settled reports whether the readings, and not the prior, have fixed a layer's parameters.
func (r *Reporter) settled(layer int) bool {
	for i, limit := range r.SettledWithin {
		var slope soil.Gradient
		slope[i] = 1
		if !math.IsInf(limit, 1) && r.deviation(layer, slope) > min(limit, r.PriorShare*r.fit.Soils[layer].Deviation[i]) {
			return false
		}
	}
	return true
}
