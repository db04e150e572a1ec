package adaptive

import (
	"math"
	"slices"

	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/prior"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// Estimate returns the field's estimate after the last step.
func (g *Group) Estimate() core.Estimate {
	e := core.Estimate{
		Time: instant(g.Now), Nodes: slices.Clone(g.Reports), Disagreement: g.Disagreement,
		Demand: core.Demand{ReferenceET: g.Weather.referenceET(), Evaporation: 1, Transpiration: 1, RootDepth: 1},
	}
	if !g.started() {
		return e
	}
	x, l := g.Solution.X, g.layout()
	for layer := range g.cfg.Layers {
		e.Layers = append(e.Layers, g.layerEstimate(layer))
	}
	for s := range g.cfg.Sensors {
		e.Nodes[s].Soil = g.soilOf(x, g.layerOf(s))
	}
	factor, use := l.factors.of(x), g.Solution.useAt(g.Now).Of(l.use.of(x))
	e.Demand.Evaporation = math.Exp(factor[evaporationFactor] + use)
	e.Demand.Transpiration = math.Exp(factor[transpirationFactor] + use)
	e.Demand.RootDepth = math.Exp(factor[rootFactor])
	e.Profile, e.Converged, e.Mismatch = g.profile(), g.converged(), g.mismatch()
	return e
}

// gridBias is the deviation that the grid's error gives each coordinate. A fit absorbs that error, so no residual shows it.
var gridBias = prior.Coordinates{0.002, 0.06, 0.02, 0.02, 0.06}

// deviation returns the standard deviation of a linear function of a layer's coordinates.
func (g *Group) deviation(layer int, slope soil.Gradient) float64 {
	first, size := layer*soil.Parameters, len(g.Solution.X)
	var variance float64
	for i, a := range slope {
		variance += square(a * gridBias[i])
		for j, b := range slope {
			variance += a * b * g.Solution.Covariance[(first+i)*size+first+j]
		}
	}
	return math.Sqrt(variance)
}

func (g *Group) layerEstimate(layer int) core.LayerEstimate {
	centre, p := *coordinates(g.Solution.X, layer), g.soilOf(g.Solution.X, layer)
	var intervals [soil.Parameters]core.Interval
	for i := range intervals {
		// Each bound moves one coordinate only, by as much as gives the parameter its whole deviation.
		var slope soil.Gradient
		slope[i] = 1
		prior.Chain(p, &slope)
		reach := z90 * g.deviation(layer, slope) / slope[i]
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

// settledWithin is the deviation below which a coordinate is settled. θr is left out: it shows only in soil drier than most fields get.
var settledWithin = prior.Coordinates{0.02, math.Inf(1), 0.2, 0.15, 0.4}

// agreedWithin is the difference in moisture, in m³/m³, below which the nodes agree.
const agreedWithin = 1e-3

// converged reports whether the nodes agree, the readings have moved, and they have
// settled the parameters of every layer that has a sensor.
func (g *Group) converged() bool {
	moved := false
	for c, s := range g.Channels {
		if !s.live() {
			continue
		}
		sensor, q := sensorOf(c)
		moved = moved || s.High-s.Low > unitsOf[q].notable+8*math.Sqrt(s.Noise)
		if !g.settled(g.layerOf(sensor)) {
			return false
		}
	}
	return moved && g.Disagreement < agreedWithin
}

// settled reports whether the readings, and not the prior, have fixed a layer's parameters.
func (g *Group) settled(layer int) bool {
	for i, limit := range settledWithin {
		var slope soil.Gradient
		slope[i] = 1
		if !math.IsInf(limit, 1) && g.deviation(layer, slope) > min(limit, g.priors[layer].Deviation[i]/2) {
			return false
		}
	}
	return true
}
