package adaptive

import (
	"slices"

	"github.com/soilfield/soilfield/estimator/internal/adaptive/observe"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/window"
	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/prior"
)

// Brief returns the time, layers and profile of the estimate.
func (g *Group) Brief() core.Estimate {
	e := core.Estimate{Time: observe.Instant(g.Now)}
	if g.started() {
		for layer := range g.cfg.Layers {
			e.Layers = append(e.Layers, g.reporter.Layer(layer))
		}
		e.Profile = g.reporter.Profile()
	}
	return e
}

// Estimate returns the field's estimate after the last step.
func (g *Group) Estimate() core.Estimate {
	e := g.Brief()
	e.Nodes = slices.Clone(g.net.Reports)
	e.Demand = core.Demand{ReferenceET: g.window.Weather.ReferenceET.Mean(), Evaporation: 1, Transpiration: 1, RootDepth: 1}
	if !g.started() {
		return e
	}
	for s, layer := range g.net.Layer {
		node := &e.Nodes[s]
		node.Soil = prior.Decode(g.fit.Jackknife.Alone[s], g.cfg.Layers[layer].Laboratory.AirEntry)
		node.ModelMoisture, _ = g.filter.Expected(observe.Channel(s, core.Moisture))
		node.ModelHead = observe.Unscaled(g.filter.After[observe.Channel(s, core.Head)].Value)
	}
	if g.Now-g.Failed <= g.FailureLapses {
		e.Failure = g.Failure
	}
	e.Mismatch = g.diagnoser.Mismatch()
	e.Disagreement, e.Converged = g.Disagreement, g.reporter.Converged(g.Disagreement) && e.Failure == ""
	// For its first days a record's error is assumed, and not yet measured.
	e.Misfit = g.net.WorstError() * g.net.Kinds[core.Moisture].Notable
	e.Effective = g.net.WorstError() > g.net.PoorFit && g.age() >= g.Diagnose.ShiftAge
	e.Season, e.LastIrrigation = g.Season, observe.Instant(g.IrrigationBegan)
	factors := g.window.Demand(&g.fit.Variables, g.Now)
	e.Demand.Evaporation, e.Demand.Transpiration, e.Demand.RootDepth = factors.Evaporation, factors.Transpiration, factors.RootDepth
	outlook := core.OutlookOf(&e)
	*outlook = g.reporter.Outlook()
	outlook.Age, outlook.Canopy = g.age(), g.window.Weather.Held
	return e
}

// account adds the slot that the filter has just run through to the season's totals.
func (g *Group) account(s window.Slot) {
	for _, start := range g.cfg.Seasons {
		if start.After(g.Season.Start) && observe.Seconds(start) < s.End {
			g.Season = core.Season{Start: start.UTC()}
		}
	}
	total, moved := &g.Season, g.filter.Model.Column.Totals
	total.Rain += s.Rain * s.Seconds()
	total.Irrigation += s.Irrigation * s.Seconds()
	total.Evaporation += moved.Evaporation
	total.Transpiration += moved.Transpiration
	total.Drainage += moved.Drainage
	total.Runoff += moved.Runoff
	if s.Irrigation > 0 {
		if g.Irrigated != s.Start {
			g.IrrigationBegan = s.Start
		}
		g.Irrigated = s.End
	}
}
