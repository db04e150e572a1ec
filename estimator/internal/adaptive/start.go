package adaptive

import (
	"cmp"
	"slices"

	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/pairs"
	"github.com/soilfield/soilfield/estimator/internal/prior"
)

// believedSoil runs the DEKF for each layer that has pairs. The guesses or the prior stand for the others.
func (g *Group) believedSoil() []prior.Coordinates {
	soils := make([]prior.Coordinates, len(g.cfg.Layers))
	for layer := range soils {
		soils[layer] = g.meanGuess(layer)
		if g.hasPairs(layer) {
			soils[layer] = g.filterPairs(layer, soils[layer])
		}
	}
	return soils
}

// meanGuess returns that of a layer's sensors. The prior fills in what they leave out.
func (g *Group) meanGuess(layer int) prior.Coordinates {
	mean := g.priors[layer].Mean
	var guesses [][]float64
	for sensor := range g.cfg.Sensors {
		if g.layerOf(sensor) == layer {
			guess := prior.Encode(g.cfg.Sensors[sensor].Guess, mean)
			guesses = append(guesses, guess[:])
		}
	}
	if guesses != nil {
		consensus(mean[:], guesses, 0)
	}
	return mean
}

// hasPairs reports whether a sensor in the layer has readings of both moisture and head.
func (g *Group) hasPairs(layer int) bool {
	for sensor := range g.cfg.Sensors {
		if g.reads(sensor, core.Moisture, layer) && g.reads(sensor, core.Head, layer) {
			return true
		}
	}
	return false
}

// filterPairs runs the rounds of a layer's DEKF. Nodes in other layers take part with no pairs.
func (g *Group) filterPairs(layer int, guess prior.Coordinates) prior.Coordinates {
	filter := pairs.NewFilter(g.priors[layer], guess, g.cfg.Layers[layer].Laboratory.AirEntry)
	for range pairs.Rounds {
		filter.Fuse(g.gather(func(n *node) []float64 {
			if g.layerOf(n.Sensor) == layer {
				return n.Pairs.Message(filter)
			}
			return pairs.Bins{}.Message(filter)
		}))
	}
	estimate := filter.Estimate()
	g.agree(estimate[:])
	return estimate
}

// startFrom returns variables with the given soils, stretched to hold the probes' readings,
// and a starting profile that passes through each sensor's first reading.
func (g *Group) startFrom(soils []prior.Coordinates) []float64 {
	l := g.layout()
	x := make([]float64, l.size())
	for k, e := range g.Solution.Episodes {
		// Water that seemed to go missing may have run off another soil.
		if !e.Scales {
			x[l.episodes.from+k] = g.Solution.X[l.episodes.from+k]
		}
	}
	for layer, c := range soils {
		*coordinates(x, layer) = g.stretch(c, layer)
	}
	g.startAtFirstReadings(x)
	return x
}

// startAtFirstReadings sets the knots of the starting profile, under the soils in x.
func (g *Group) startAtFirstReadings(x []float64) {
	type reading struct{ depth, correction float64 }
	var readings []reading
	for s, sensor := range g.cfg.Sensors {
		if first, ok := g.firstHead(x, s); ok {
			readings = append(readings, reading{sensor.Depth, first - g.places[s].Of(g.Horizon.Base)})
		}
	}
	if readings == nil {
		return
	}
	slices.SortStableFunc(readings, func(a, b reading) int { return cmp.Compare(a.depth, b.depth) })
	var depths, corrections []float64
	for _, r := range readings {
		depths, corrections = append(depths, r.depth), append(corrections, r.correction)
	}
	const limit = startLimit - 1 // The descent needs room.
	for k, depth := range g.knotDepths {
		g.layout().start.of(x)[k] = min(max(between(depths, depth).Of(corrections), -limit), limit)
	}
}

// stretch moves θs and θr so that the layer's probes, on average, read between them.
func (g *Group) stretch(c prior.Coordinates, layer int) prior.Coordinates {
	var low, high, count float64
	for s := range g.cfg.Sensors {
		if record := g.Channels[channel(s, core.Moisture)]; g.reads(s, core.Moisture, layer) {
			low, high, count = low+record.Low, high+record.High, count+1
		}
	}
	if count == 0 {
		return c
	}
	p := prior.Decode(c, 0)
	p.ThetaS, p.ThetaR = min(max(p.ThetaS, high/count+0.02), 1), min(p.ThetaR, max(0.7*low/count, 1e-3))
	return prior.Encode(p, c)
}

// firstHead returns the scaled head that a sensor's first reading, or else its guess, implies.
func (g *Group) firstHead(x []float64, sensor int) (float64, bool) {
	if record := g.Channels[channel(sensor, core.Head)]; record.live() {
		return record.First, true
	}
	if record := g.Channels[channel(sensor, core.Moisture)]; record.live() {
		p := g.soilOf(x, g.layerOf(sensor))
		span := p.ThetaS - p.ThetaR
		theta := min(max(record.First, p.ThetaR+0.02*span), p.ThetaS-0.02*span) // The curve is flat at both ends.
		return scaled(max(p.Head(theta), -100)), true
	}
	guess := g.cfg.Sensors[sensor].GuessHead
	return scaled(guess), guess < 0
}
