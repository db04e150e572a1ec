package adaptive

import (
	"slices"

	"github.com/soilfield/soilfield/estimator/internal/adaptive/observe"
	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/pairs"
	"github.com/soilfield/soilfield/estimator/internal/prior"
)

// filterSoils returns a soil for each layer: its guess, and then the DEKF's curve if a sensor
// there has readings of both moisture and head. The layers' filters share their rounds.
func (g *Group) filterSoils() (soils []prior.Coordinates) {
	filters, paired := make([]*pairs.Filter, len(g.cfg.Layers)), make([]bool, len(g.cfg.Layers))
	for layer, known := range g.fit.Soils {
		filters[layer] = pairs.NewFilter(known, g.guess(layer), g.cfg.Layers[layer].Laboratory.AirEntry)
	}
	for sensor, layer := range g.net.Layer {
		paired[layer] = paired[layer] || g.net.Has(sensor, core.Moisture) && g.net.Has(sensor, core.Head)
	}
	for round := 0; round < pairs.Rounds && slices.Contains(paired, true); round++ {
		g.fusePairs(filters, paired)
	}
	for _, filter := range filters {
		soils = append(soils, filter.Estimate())
	}
	return soils
}

// fusePairs runs one round of the filters of the layers that are paired.
func (g *Group) fusePairs(filters []*pairs.Filter, paired []bool) {
	message := func(n *observe.Node) []float64 { return n.Pairs.Message(filters[g.net.Layer[n.Sensor]]) }
	points := g.allReduce(len(filters)*pairs.PointsSize, message, func(round [][]float64) (points []float64) {
		for layer, filter := range filters {
			var inLayer [][]float64
			for sensor, m := range round {
				if m != nil && g.net.Layer[sensor] == layer {
					inLayer = append(inLayer, m)
				}
			}
			if paired[layer] && inLayer != nil {
				filter.Fuse(inLayer)
			}
			points = append(points, filter.Points()...)
		}
		return points
	})
	for layer, filter := range filters {
		filter.MoveTo(points[layer*pairs.PointsSize:])
	}
}

// guess returns the mean of the guesses of a layer's sensors, with the prior for what those leave out.
// It is written as x₀ + Σ(xⱼ - x₀)/n, which leaves equal guesses exactly as they are.
func (g *Group) guess(layer int) prior.Coordinates {
	known := g.fit.Soils[layer].Mean
	var guesses []prior.Coordinates
	for s, sensor := range g.cfg.Sensors {
		if g.net.Layer[s] == layer {
			guesses = append(guesses, prior.Encode(sensor.Guess, known))
		}
	}
	if guesses == nil {
		return known
	}
	mean := guesses[0]
	for i := range mean {
		var sum float64
		for _, guess := range guesses {
			sum += guess[i] - guesses[0][i]
		}
		mean[i] += sum / float64(len(guesses))
	}
	return mean
}
