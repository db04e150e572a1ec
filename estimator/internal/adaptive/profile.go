package adaptive

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// z90 is the half-width of a 90% interval, in standard deviations.
const z90 = 1.6449

// neighbour is a channel's weight in the interpolation to a depth.
type neighbour struct {
	channel int
	weight  float64
}

// neighbours returns the weights that interpolate, linearly in depth, between the nearest
// instruments of a kind in a layer. It also returns the distance to the nearest, and whether
// there is one on each side.
func (g *Group) neighbours(q core.Quantity, layer int, depth float64) (found []neighbour, distance float64, enclosed bool) {
	above, below := math.Inf(-1), math.Inf(1)
	for s, sensor := range g.cfg.Sensors {
		switch {
		case !g.reads(s, q, layer):
		case sensor.Depth <= depth:
			above = max(above, sensor.Depth)
		default:
			below = min(below, sensor.Depth)
		}
	}
	upper, lower := 1.0, 1.0
	enclosed = finite(below - above)
	if enclosed {
		upper, lower = (below-depth)/(below-above), (depth-above)/(below-above)
	}
	found = append(g.sharing(q, layer, above, upper), g.sharing(q, layer, below, lower)...)
	return found, min(depth-above, below-depth), enclosed
}

// sharing divides a weight among the instruments at one depth.
func (g *Group) sharing(q core.Quantity, layer int, depth, weight float64) (found []neighbour) {
	for s, sensor := range g.cfg.Sensors {
		if sensor.Depth == depth && g.reads(s, q, layer) {
			found = append(found, neighbour{channel: channel(s, q)})
		}
	}
	for i := range found {
		found[i].weight = weight / float64(len(found))
	}
	return found
}

// reads reports whether a sensor lies in a layer and has readings of a kind.
func (g *Group) reads(sensor int, q core.Quantity, layer int) bool {
	return g.Channels[channel(sensor, q)].live() && g.layerOf(sensor) == layer
}

const (
	// Between two sensors, the model's departure from a straight line is trusted fully while it matches them
	// closely, and by leastTrust once it misses them by much more than trustLimit of a notable change.
	leastTrust, trustLimit = 0.5, 0.25
	// likeness is the distance, in metres, over which soil stops resembling that at a sensor.
	likeness = 0.1
	// gridError is the model's error between sensors, as a share of the second difference of its profile.
	gridError = 0.15
	// quietVariance, in (m³/m³)², is added in each second that the nearest sensors are out of use, up to quietLimit.
	quietVariance, quietLimit = 0.002 * 0.002 / day, 0.03 * 0.03
)

// view holds each channel's present reading, for interpolation.
type view struct {
	*Group
	readings []linear
}

// surroundings is what the nearest instruments say of the model at a depth.
type surroundings struct {
	// discrepancy is its variance, and calibration the mean square of what the probes' calibration adds.
	discrepancy, calibration float64
	// quiet is how long they have been out of use.
	quiet float64
}

// surroundings interpolates between the neighbours. With none, the whole field stands in.
func (v view) surroundings(q core.Quantity, near []neighbour) (s surroundings) {
	if near == nil {
		return surroundings{discrepancy: square(v.mistrust() * unitsOf[q].notable), quiet: floats.Min(v.Quiet)}
	}
	for _, n := range near {
		sensor, _ := sensorOf(n.channel)
		s.discrepancy += n.weight * square(v.Channels[n.channel].Spread)
		s.calibration += n.weight * square(v.readings[n.channel].Value-v.Model.After[n.channel].Value)
		s.quiet += n.weight * v.Quiet[sensor]
	}
	return s
}

// blend returns the moisture or scaled head at a place: the interpolated instruments, plus
// the model's own departure from that interpolation,
//
//	Σ weight reading + trust (model - Σ weight model at the instrument).
//
// It also returns the variance that the filter does not know of.
func (v view) blend(q core.Quantity, layer int, depth float64, at core.Place) (estimate linear, variance float64) {
	near, distance, enclosed := v.neighbours(q, layer, depth)
	around, trust := v.surroundings(q, near), 1.0
	if enclosed {
		trust -= (1 - leastTrust) * misfit(math.Sqrt(around.discrepancy), q)
	}
	own := v.present(at, q, nil)
	estimate = linear{Value: trust * own.Value, Slope: make([]float64, v.Filter.size())}
	acting := estimate.Slope[:len(own.Slope)]
	floats.AddScaled(acting, trust, own.Slope)
	for _, n := range near {
		model, reading := v.Model.After[n.channel], v.readings[n.channel]
		estimate.Value += n.weight * (reading.Value - trust*model.Value)
		floats.AddScaled(estimate.Slope, n.weight, reading.Slope)
		floats.AddScaled(acting, -n.weight*trust, model.Slope)
	}
	estimate.Value += floats.Dot(estimate.Slope, v.Filter.Mean)

	unlike := -math.Expm1(-max(distance-v.column.Grid.Thickness[at.Upper], 0) / likeness)
	unlogged := v.Filter.Unlogged * math.Exp(-2*depth/gapReach)
	// Where the model misses, the filter's own variance already grows in silence.
	unwatched := min(around.quiet*quietVariance*(1-misfit(2*math.Sqrt(around.discrepancy), q)), quietLimit)
	return estimate, unlike*(around.discrepancy+around.calibration+unlogged) + unwatched
}

// profile returns the estimate in every compartment.
func (g *Group) profile() []core.Point {
	v := view{g, make([]linear, len(g.Channels))}
	for c := range v.readings {
		v.readings[c] = g.reading(c, 1)
	}
	grid := &g.column.Grid
	n := len(grid.Centre)
	moisture, spread, head := make([]float64, n), make([]float64, n), make([]float64, n)
	for i := range moisture {
		moisture[i], spread[i], head[i] = v.compartment(i)
	}
	v.meetProbes(moisture)
	points := make([]core.Point, len(moisture))
	for i, theta := range moisture {
		theta = min(max(theta, 0), 1)
		bounds := core.Interval{Value: theta, Low: max(theta-z90*spread[i], 0), High: min(theta+z90*spread[i], 1)}
		points[i] = core.Point{Depth: grid.Centre[i], Layer: grid.Layer[i], Moisture: bounds, Head: head[i]}
	}
	return points
}

// compartment returns one compartment's moisture, its deviation, and its head. A layer
// with only one kind of instrument gets the other quantity through its retention curve.
func (v view) compartment(i int) (moisture, deviation, head float64) {
	grid, state := &v.column.Grid, &v.Model.State
	layer, depth, at := grid.Layer[i], grid.Centre[i], core.Place{Upper: i, Lower: i}
	p := v.column.Curve(layer).Params()
	theta, variance := v.blend(core.Moisture, layer, depth, at)
	probes, _, _ := v.neighbours(core.Moisture, layer, depth)
	tensiometers, _, _ := v.neighbours(core.Head, layer, depth)
	u, _ := v.blend(core.Head, layer, depth, at)
	head = unscaled(min(max(u.Value, unitsOf[core.Head].lowest), unitsOf[core.Head].highest))
	switch {
	case probes == nil && tensiometers != nil:
		theta.Value += p.Moisture(head) - p.Moisture(unscaled(u.Value-v.discrepancy(tensiometers)))
	case probes != nil && tensiometers == nil && head < p.AirEntry:
		// On the flat, dry end of the curve a small discrepancy would send the head to infinity.
		head = min(max(p.Head(p.Moisture(head)+v.discrepancy(probes)), 3*head-0.1), head/3)
	}
	if above, below := max(i-1, grid.First[layer]), min(i+1, grid.First[layer+1]-1); below > above {
		variance += square(gridError * (state.Moisture[above] - 2*state.Moisture[i] + state.Moisture[below]))
	}
	return theta.Value, math.Sqrt(variance + v.Filter.variance(theta.Slope)), max(head, soil.Driest)
}

// discrepancy interpolates the filter's estimates of it.
func (v view) discrepancy(near []neighbour) (sum float64) {
	for _, n := range near {
		sum += n.weight * v.Filter.Mean[v.Filter.discrepancyAt(n.channel)]
	}
	return sum
}

// meetProbes shifts the two compartments beside each probe so that the line between their centres passes through its estimate.
func (v view) meetProbes(moisture []float64) {
	targets := make([]float64, len(v.places))
	for s, at := range v.places {
		if v.probes(s) {
			estimate, _ := v.blend(core.Moisture, v.layerOf(s), v.cfg.Sensors[s].Depth, at)
			targets[s] = estimate.Value
		}
	}
	for range 3 { // Probes may share a compartment.
		for s, at := range v.places {
			if !v.probes(s) {
				continue
			}
			miss := (targets[s] - at.Of(moisture)) / (square(at.Weight) + square(1-at.Weight))
			moisture[at.Upper] += (1 - at.Weight) * miss
			moisture[at.Lower] += at.Weight * miss
		}
	}
}
