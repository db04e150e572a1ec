package adaptive

import (
	"math"
	"time"

	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/richards"
)

// slot is a stretch of time, (Start, End], with constant rates at the surface, in m/s.
type slot struct {
	Start, End float64
	// Rain and Irrigation are as logged, and Found is inflow beyond those that is no longer in question.
	Rain, Irrigation, Found float64
	// Caught is the part of those that leaves and litter could hold and give back to the air.
	Caught float64
	// Evaporation and Transpiration are potential rates before any learnt factor.
	Evaporation, Transpiration, RootDepth float64
	// Gap is the share of the time in which rain or irrigation was not recorded.
	Gap float64
}

func (s slot) seconds() float64 { return s.End - s.Start }
func (s slot) logged() float64  { return s.Rain + s.Irrigation }

// overlap returns the share of the slot that lies between two times.
func (s slot) overlap(from, to float64) float64 {
	return max(min(to, s.End)-max(from, s.Start), 0) / s.seconds()
}

// merge extends the slot by the one that follows.
func (s *slot) merge(next slot) {
	w := next.seconds() / (next.End - s.Start)
	s.End = next.End
	s.Rain += w * (next.Rain - s.Rain)
	s.Irrigation += w * (next.Irrigation - s.Irrigation)
	s.Caught += w * (next.Caught - s.Caught)
	s.Found += w * (next.Found - s.Found)
	s.Evaporation += w * (next.Evaporation - s.Evaporation)
	s.Transpiration += w * (next.Transpiration - s.Transpiration)
	s.RootDepth += w * (next.RootDepth - s.RootDepth)
	s.Gap += w * (next.Gap - s.Gap)
}

// weather sums up the recent surface values.
type weather struct {
	// Evaporated is the reference evapotranspiration in metres, and Recorded the time for which
	// it is known. Both fade over weatherMemory.
	Evaporated, Recorded float64
	// LastWet is the last time at which water did or may have arrived.
	LastWet float64
	// Held is the water on the leaves and litter, in metres.
	Held float64
}

const weatherMemory = 7 * day

// mostHeld is the most water, in metres, that leaves and litter can hold.
const mostHeld = 7e-3

// referenceET returns the recent mean, with the nominal value standing in for the first hours.
func (w weather) referenceET() float64 {
	nominal := max(day-w.Recorded, 0)
	return (max(w.Evaporated, 0) + core.NominalET*nominal) / (w.Recorded + nominal)
}

// record takes in a reference evapotranspiration that held for some seconds.
func (w *weather) record(referenceET, seconds float64) {
	keep := math.Exp(-seconds / weatherMemory)
	w.Evaporated = keep*w.Evaporated + seconds*referenceET
	w.Recorded = keep*w.Recorded + seconds
}

// catch dries the leaves and litter through a slot, and returns the rate at which they fill from its inflow.
func (w *weather) catch(s slot, referenceET float64) float64 {
	held := max(w.Held-max(referenceET, 0)*s.seconds(), 0)
	caught := min(s.logged(), (mostHeld-held)/s.seconds())
	w.Held = held + caught*s.seconds()
	return caught
}

// nextSlot averages the surface values between two offsets into a step, and adds them to the weather.
func (g *Group) nextSlot(surface []core.Surface, start time.Time, from, to time.Duration) slot {
	s := slot{Start: seconds(start.Add(from)), End: seconds(start.Add(to))}
	var at time.Duration
	var referenceET float64
	for _, piece := range surface {
		within := max(min(at+piece.Duration, to)-max(at, from), 0).Seconds()
		at += piece.Duration
		share := within / (to - from).Seconds()
		s.Rain += share * core.Known(piece.Rain, 0)
		s.Irrigation += share * core.Known(piece.Irrigation, 0)
		s.Gap += share * flag(math.IsNaN(piece.Rain+piece.Irrigation))
		referenceET += share * core.Known(piece.ReferenceET, g.Weather.referenceET())
		if !math.IsNaN(piece.ReferenceET) {
			g.Weather.record(piece.ReferenceET, within)
		}
	}
	forcing := richards.NewForcing(0, referenceET, g.cfg.CropAt(start.Add((from+to)/2)))
	s.Evaporation, s.Transpiration, s.RootDepth = forcing.Evaporation, forcing.Transpiration, forcing.RootDepth
	s.Caught = g.Weather.catch(s, referenceET)
	if s.logged() > 0 || s.Gap > 0 {
		g.Weather.LastWet = s.End
	}
	return s
}
