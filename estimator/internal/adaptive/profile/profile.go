// Package profile gives what is reported: the moisture at every depth and each layer's soil, with their intervals.
package profile

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/soilfield/soilfield/estimator/internal/adaptive/balance"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/fit"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/observe"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/track"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/window"
	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// Reporter reads the other parts, and has no state of its own.
type Reporter struct {
	Settings
	fit     *fit.Fit
	balance *balance.Balance
	filter  *track.Filter
	net     *observe.Network
	// grid is that of the reported profile, which is not the model's.
	grid core.Grid
	// readings is memory for Profile, which puts each live channel's present reading in it.
	readings []window.Linear
}

// New returns a field's reporter.
func New(f *fit.Fit, b *balance.Balance, filter *track.Filter, net *observe.Network, s Settings) *Reporter {
	return &Reporter{s, f, b, filter, net, core.NewGrid(filter.Model.Config), make([]window.Linear, len(net.Channels))}
}

// view adds what the interpolation needs of the present.
type view struct {
	*Reporter
	// model is the model's own moisture in each reported compartment.
	model  []float64
	misfit float64
	// slopes holds the memory of blend's result for each kind of instrument, and sensed that of the model's part in it.
	slopes [observe.Instruments][]float64
	sensed []float64
}

// Profile returns the estimate in every compartment.
func (r *Reporter) Profile() []core.Point {
	v := &view{Reporter: r, misfit: r.net.Misfit(), sensed: make([]float64, r.filter.Tangent.Width)}
	for q := range v.slopes {
		v.slopes[q] = make([]float64, len(r.filter.Mean))
	}
	for c := range r.net.Channels {
		if r.net.Channels[c].Live() {
			r.readings[c] = r.filter.Reading(r.readings[c].Slope, c, 1)
		} else {
			r.readings[c] = window.Linear{}
		}
	}
	n := len(v.grid.Centre)
	v.model = make([]float64, n)
	for i := range n {
		v.model[i] = v.place(i).Of(r.filter.Present.Moisture)
	}
	points, moisture, deviation := make([]core.Point, n), make([]float64, n), make([]float64, n)
	for i := range points {
		points[i].Depth, points[i].Layer = v.grid.Centre[i], v.grid.Layer[i]
		moisture[i], deviation[i], points[i].Head = v.compartment(i)
	}
	v.meetProbes(moisture)
	for i, theta := range moisture {
		theta = min(max(theta, 0), 1)
		points[i].Moisture = core.Interval{Value: theta, Low: max(theta-core.Z90*deviation[i], 0), High: min(theta+core.Z90*deviation[i], 1)}
	}
	return points
}

// place locates the centre of a reported compartment in the model.
func (r *Reporter) place(i int) core.Place {
	return r.filter.Model.Column.Grid.Place(r.grid.Centre[i], r.grid.Layer[i])
}

// compartment returns one compartment's moisture, its deviation, and its head. A layer
// with only one kind of instrument gets the other quantity through its retention curve.
func (v *view) compartment(i int) (moisture, deviation, head float64) {
	layer, depth, at := v.grid.Layer[i], v.grid.Centre[i], v.place(i)
	p, model := v.filter.Model.Column.Curve(layer).Params(), v.model
	theta, variance, probes := v.blend(core.Moisture, layer, depth, at)
	u, _, tensiometers := v.blend(core.Head, layer, depth, at)
	head = observe.Unscaled(min(max(u.Value, v.net.Kinds[core.Head].Lowest), v.net.Kinds[core.Head].Highest))
	switch {
	case probes == nil && tensiometers != nil:
		theta.Value += p.Moisture(head) - p.Moisture(observe.Unscaled(u.Value-v.discrepancy(tensiometers)))
	case probes != nil && tensiometers == nil && head < p.AirEntry:
		head = min(max(p.Head(p.Moisture(head)+v.discrepancy(probes)), v.HeadFactor*head-v.HeadMargin), head/v.HeadFactor)
	}
	if above, below := max(i-1, v.grid.First[layer]), min(i+1, v.grid.First[layer+1]-1); below > above {
		variance += core.Square(v.GridError * (model[above] - 2*model[i] + model[below]))
	}
	return theta.Value, math.Sqrt(variance + v.filter.Variance(theta.Slope)), max(head, soil.Driest)
}

// blend returns the moisture or scaled head at a place: the interpolated instruments, plus
// the model's own departure from that interpolation,
//
//	Σ weight reading + trust (model - Σ weight model at the instrument).
//
// It also returns the variance that the filter does not know of, and the instruments' weights.
// The estimate's slope is valid until the next call for the same quantity.
func (v *view) blend(q core.Quantity, layer int, depth float64, at core.Place) (estimate window.Linear, variance float64, near []neighbour) {
	f := v.filter
	near, distance, enclosed := neighbours(v.net, q, layer, depth)
	// These are the discrepancy's variance, the mean square of what calibration adds, the time out of use, and the readings' range.
	var discrepancy, calibration, quiet, moved float64
	for _, n := range near {
		sensor, _ := observe.Split(n.channel)
		discrepancy += n.weight * core.Square(v.net.Channels[n.channel].Deviation)
		calibration += n.weight * core.Square(v.readings[n.channel].Value-f.After[n.channel].Value)
		quiet += n.weight * v.net.Quiet[sensor]
		moved += n.weight * (v.net.Channels[n.channel].High - v.net.Channels[n.channel].Low)
	}
	if near == nil { // The whole field stands in.
		discrepancy, quiet = core.Square(v.net.ModelError()*v.net.Kinds[q].Notable), floats.Min(v.net.Quiet)
	}
	trust := 1.0
	if enclosed {
		kept := v.KeptTrust * core.Square(moved) / (core.Square(moved) + core.Square(v.TrustedRange*v.net.Kinds[q].Notable))
		trust -= (1 - kept) * v.misfit
	}

	own := f.Model.Sense(&f.Present, &f.Tangent, at, q, v.sensed)
	estimate = window.Linear{Value: trust * own.Value, Slope: v.slopes[q]}
	clear(estimate.Slope)
	acting := estimate.Slope[:len(own.Slope)]
	floats.AddScaled(acting, trust, own.Slope)
	for _, n := range near {
		model, reading := f.After[n.channel], v.readings[n.channel]
		estimate.Value += n.weight * (reading.Value - trust*model.Value)
		floats.AddScaled(estimate.Slope, n.weight, reading.Slope)
		floats.AddScaled(acting, -n.weight*trust, model.Slope)
	}
	estimate.Value += floats.Dot(estimate.Slope, f.Mean)

	unlike := -math.Expm1(-max(distance-v.grid.Thickness[v.grid.First[layer]], 0) / v.Likeness)
	unlogged := f.Unlogged * math.Exp(-2*depth/f.GapReach)
	// Where the model misses, the filter's own variance already grows in silence.
	unwatched := min(quiet*v.QuietVariance*(1-v.misfit), v.QuietLimit)
	return estimate, unlike*(discrepancy+calibration+unlogged) + unwatched, near
}

// discrepancy interpolates the filter's estimates of it.
func (v *view) discrepancy(near []neighbour) (sum float64) {
	for _, n := range near {
		sum += n.weight * v.filter.Discrepancy(n.channel)
	}
	return sum
}

// meetProbes shifts the two compartments beside each probe so that the line between their centres passes through its estimate.
func (v *view) meetProbes(moisture []float64) {
	var places []core.Place
	var targets []float64
	for s, at := range v.filter.Model.Places {
		if v.net.Has(s, core.Moisture) {
			estimate, _, _ := v.blend(core.Moisture, v.net.Layer[s], v.net.Sensors[s].Depth, at)
			places, targets = append(places, v.grid.Place(v.net.Sensors[s].Depth, v.net.Layer[s])), append(targets, estimate.Value)
		}
	}
	for range 3 { // Probes may share a compartment.
		for k, at := range places {
			shift := (targets[k] - at.Of(moisture)) / (core.Square(at.Weight) + core.Square(1-at.Weight))
			moisture[at.Upper] += (1 - at.Weight) * shift
			moisture[at.Lower] += at.Weight * shift
		}
	}
}

// neighbour is a channel's weight in the interpolation to a depth.
type neighbour struct {
	channel int
	weight  float64
}

// surfaceLayer, in metres, keeps the logarithm of depth finite at the surface.
const surfaceLayer = 0.02

// neighbours returns the weights that interpolate between the nearest instruments of a kind in a layer. They are
// linear in the logarithm of depth, since the weather's effect dies away with depth and soil is more like that below
// it than that above. It also returns the distance to the nearest, and whether there is one on each side.
func neighbours(net *observe.Network, q core.Quantity, layer int, depth float64) (found []neighbour, distance float64, enclosed bool) {
	above, below := math.Inf(-1), math.Inf(1)
	for s, sensor := range net.Sensors {
		switch {
		case !net.Reads(s, q, layer):
		case sensor.Depth <= depth:
			above = max(above, sensor.Depth)
		default:
			below = min(below, sensor.Depth)
		}
	}
	weights := [2]float64{1, 1}
	if enclosed = !math.IsInf(below-above, 1); enclosed {
		lower := math.Log((depth+surfaceLayer)/(above+surfaceLayer)) / math.Log((below+surfaceLayer)/(above+surfaceLayer))
		weights = [2]float64{1 - lower, lower}
	}
	for side, at := range [2]float64{above, below} {
		first := len(found)
		for s, sensor := range net.Sensors {
			if sensor.Depth == at && net.Reads(s, q, layer) {
				found = append(found, neighbour{channel: observe.Channel(s, q)})
			}
		}
		for i := first; i < len(found); i++ { // Instruments at one depth share its weight.
			found[i].weight = weights[side] / float64(len(found)-first)
		}
	}
	return found, min(depth-above, below-depth), enclosed
}
