// Package balance learns what the sensors show without the Richards equation: the level that each holds
// after a wetting, and buckets that predict each one and the root zone. They count as far as the model misses.
package balance

import (
	"cmp"
	"math"
	"slices"

	"github.com/soilfield/soilfield/estimator/internal/adaptive/fit"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/observe"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/window"
	"github.com/soilfield/soilfield/estimator/internal/bucket"
	"github.com/soilfield/soilfield/estimator/internal/core"
)

// Balance reads the window, the solution and the network, and changes none of them.
type Balance struct {
	Settings
	State

	window   *window.Window
	solution *fit.Solution
	net      *observe.Network
}

// State is the part of a Balance that changes.
type State struct {
	// Fitted is the time of the last fit.
	Fitted float64
	// Probes is indexed by sensor.
	Probes []Probe
	Zone   bucket.Ensemble
	// Surplus is how far inflow is now ahead of the crop's use, in metres, and MostSurplus the furthest that it has been.
	Surplus, MostSurplus float64
}

// Probe is what has been learnt of a sensor's primary instrument.
type Probe struct {
	Buckets bucket.Ensemble
	// Held is the highest moisture that it has kept for HeldFor, or zero if that is not known.
	Held float64
	// Earlier is the same for readings that have settled, under the calibration that began at Renewed.
	Earlier, Renewed float64
}

// New returns a field's balance.
func New(w *window.Window, solution *fit.Solution, net *observe.Network, s Settings) *Balance {
	return &Balance{Settings: s, State: State{Probes: make([]Probe, len(net.Sensors))}, window: w, solution: solution, net: net}
}

// Moisture turns a value of a sensor's primary instrument into moisture.
func (b *Balance) Moisture(sensor int, value float64) float64 {
	if b.net.Primary() == core.Moisture || math.IsNaN(value) {
		return value
	}
	return b.window.Soil(&b.solution.Variables, b.net.Layer[sensor]).Moisture(observe.Unscaled(value))
}

// Live lists the sensors whose primary instruments have readings, from the surface down, and their depths.
func (b *Balance) Live() (sensors []int, depths []float64) {
	for sensor := range b.net.Sensors {
		if b.net.Has(sensor, b.net.Primary()) {
			sensors = append(sensors, sensor)
		}
	}
	slices.SortStableFunc(sensors, func(i, j int) int { return cmp.Compare(b.net.Sensors[i].Depth, b.net.Sensors[j].Depth) })
	for _, sensor := range sensors {
		depths = append(depths, b.net.Sensors[sensor].Depth)
	}
	return sensors, depths
}

// Advance runs the probes' buckets through a slot, and returns the change that they predict by channel, or NaN.
func (b *Balance) Advance(s window.Slot) []float64 {
	b.Surplus = max(b.Surplus+(s.Logged()-b.UsedShare*s.Demand())*s.Seconds(), 0)
	b.MostSurplus = max(b.MostSurplus, b.Surplus)
	changes := slices.Repeat([]float64{math.NaN()}, len(b.net.Channels))
	for sensor, p := range b.Probes {
		if change := p.Buckets.Advance(s.Seconds(), s.Logged(), s.Demand()); p.Buckets.Members != nil && b.net.Has(sensor, core.Moisture) {
			changes[observe.Channel(sensor, core.Moisture)] = change
		}
	}
	return changes
}

// steps returns how many steps, counted back from the present, cover the horizon.
func (b *Balance) steps() int { return int((b.window.Now()-b.window.Start())/b.Step) + 1 }

// end returns the time at which a step ends.
func (b *Balance) end(step int) float64 { return b.window.Now() - float64(b.steps()-1-step)*b.Step }

// Series returns a node's message: when its primary instrument was last calibrated anew, and
// then for each step the observation that is nearest to its end, or NaN if none is near.
func (b *Balance) Series(n *observe.Node) []float64 {
	in := &n.Instruments[b.net.Primary()]
	message := []float64{in.Renewed}
	for step := range b.steps() {
		end, value, nearest := b.end(step), math.NaN(), b.Step/2
		next := in.After(end)
		for _, o := range in.History[max(next-1, 0):min(next+1, len(in.History))] {
			if distance := math.Abs(o.Time - end); distance < nearest || distance == nearest && o.Time < end {
				value, nearest = o.Value, distance
			}
		}
		message = append(message, value)
	}
	return message
}

// moistures returns the values of a sensor's Series as moisture.
func (b *Balance) moistures(sensor int, series []float64) []float64 {
	moistures := make([]float64, b.steps())
	for step, value := range series[1:] {
		moistures[step] = b.Moisture(sensor, value)
	}
	return moistures
}

func (b *Balance) worthFitting() bool { return b.net.Misfit() >= b.LeastMisfit }

// FitProbe returns a node's message with the buckets of its own probe.
func (b *Balance) FitProbe(n *observe.Node) []float64 {
	if !b.worthFitting() || !b.net.Has(n.Sensor, b.net.Primary()) {
		return bucket.Ensemble{}.Message()
	}
	record := b.weather()
	record.Moisture = b.moistures(n.Sensor, b.Series(n))
	return bucket.FitProbe(record, b.net.Sensors[n.Sensor].Depth).Message()
}

// Fit learns anew from the nodes' series and buckets, by sensor. What was learnt of an absent node stands.
// level gives the moisture that a sensor should read now.
func (b *Balance) Fit(messages, buckets [][]float64, level func(sensor int) float64) {
	record := b.weather()
	var series [][]float64
	var depths []float64
	sensors, _ := b.Live()
	for _, sensor := range sensors {
		if messages[sensor] == nil {
			continue
		}
		p, moistures := &b.Probes[sensor], b.moistures(sensor, messages[sensor])
		b.learnHeld(p, messages[sensor][0], moistures)
		p.Buckets = bucket.FromMessage(buckets[sensor])
		p.Buckets.Observe(level(sensor))
		series, depths = append(series, moistures), append(depths, b.net.Sensors[sensor].Depth)
	}
	b.Zone, b.Fitted = bucket.Ensemble{}, b.window.Now()
	if zone := min(b.window.Slots[len(b.window.Slots)-1].RootDepth, b.window.Config.Depth()); b.worthFitting() && zone > 0 && series != nil {
		record.Moisture = make([]float64, b.steps())
		for i, thickness := range core.Slices(depths, zone) {
			for step := 0; step < len(record.Moisture) && thickness > 0; step++ {
				record.Moisture[step] += thickness / zone * series[i][step]
			}
		}
		b.Zone = bucket.FitZone(record, zone)
	}
}

// weather returns a record with the inflow and demand of each step. The inflow is as logged, as that of a forecast is.
func (b *Balance) weather() bucket.Record {
	r := bucket.Record{Step: b.Step, Inflow: make([]float64, b.steps()), Demand: make([]float64, b.steps())}
	for step := range r.Inflow {
		from, to := b.end(step)-b.Step, b.end(step)
		for _, s := range b.window.Slots[b.window.At(from):] {
			if s.Start >= to {
				break
			}
			seconds := s.Seconds() * s.Overlap(from, to)
			r.Inflow[step] += seconds * s.Logged()
			r.Demand[step] += seconds * s.Demand()
		}
	}
	return r
}

// learnHeld finds the level that a probe has held, given its series and when its calibration began.
func (b *Balance) learnHeld(p *Probe, renewed float64, series []float64) {
	if renewed != p.Renewed {
		p.Earlier, p.Renewed = 0, renewed
	}
	settled := series[:max(len(series)-int(b.SettledAfter/b.Step), 0)]
	p.Earlier = max(p.Earlier-b.HeldFades*(b.window.Now()-b.Fitted), b.held(settled))
	p.Held = max(p.Earlier, b.held(series))
}

// held returns the highest moisture below which a series did not fall for HeldFor, or zero if it is shorter.
func (b *Balance) held(series []float64) (highest float64) {
	first := slices.IndexFunc(series, func(theta float64) bool { return !math.IsNaN(theta) })
	length := int(b.HeldFor / b.Step)
	for step := first + length; first >= 0 && step < len(series); step++ {
		lowest := series[step]
		for _, theta := range series[step-length : step] {
			if theta < lowest { // False for NaN.
				lowest = theta
			}
		}
		if lowest > highest {
			highest = lowest
		}
	}
	return highest
}
