package adaptive

import (
	"math"
	"slices"
	"sort"

	"github.com/soilfield/soilfield/estimator/internal/core"
)

// horizon is the stretch of the past that the long fit covers.
type horizon struct {
	Slots []slot
	// Base is the scaled head in each compartment at the start, before the knots' corrections.
	Base []float64
	// Moved says that the start is no longer the first reading, so Base is an estimate.
	Moved bool
}

func (h *horizon) start() float64 { return h.Slots[0].Start }

// at returns the index of the first slot that ends after a time.
func (h *horizon) at(t float64) int {
	return sort.Search(len(h.Slots), func(i int) bool { return h.Slots[i].End > t })
}

// extend appends a slot to the horizon. An episode that scales a spell of inflow lasts as long as the spell.
func (g *Group) extend(s slot) {
	g.Horizon.Slots = append(g.Horizon.Slots, s)
	if episodes := g.Solution.Episodes; len(episodes) > 0 {
		if last := &episodes[len(episodes)-1]; last.Scales && last.End == s.Start && s.logged() > 0 {
			last.End = s.End
		}
	}
}

const (
	// fewSlots is how many a horizon may have before any are merged.
	fewSlots = 750
	// longestSlot bounds a merged slot, and sharpChange is a change of inflow that the slots must resolve.
	longestSlot = 6 * hour
	sharpChange = 0.2e-3 / hour
)

// compact merges slots, and the observations in them, where the soil changes smoothly:
// a slot may last a third of the time since the inflow last changed.
func (g *Group) compact() {
	slots := g.Horizon.Slots
	if len(slots) <= fewSlots {
		return
	}
	merged, changed := slots[:1], slots[0].Start
	for _, s := range slots[1:] {
		last := &merged[len(merged)-1]
		sharp := math.Abs(s.logged()+s.Found-last.logged()-last.Found) > sharpChange || g.Solution.touches(s)
		limit := hour / 4
		if g.Now-s.End > 2*day {
			limit = hour
			if !sharp {
				limit = min(max((last.Start-changed)/3, hour), longestSlot)
			}
		}
		if sharp {
			changed = s.Start
		}
		if s.End-last.Start <= limit && s.End < g.Now {
			last.merge(s)
		} else {
			merged = append(merged, s)
		}
	}
	g.Horizon.Slots = merged
	g.eachInstrument(func(_ *node, _ core.Quantity, in *instrument) { in.History = mergeWithin(in.History, merged) })
}

// mergeWithin leaves at most one observation in each slot.
func mergeWithin(history []observation, slots []slot) []observation {
	merged := history[:0]
	for _, o := range history {
		for len(slots) > 1 && slots[0].End < o.Time {
			slots = slots[1:]
		}
		if len(merged) > 0 && merged[len(merged)-1].Time > slots[0].Start {
			merged[len(merged)-1].merge(o)
		} else {
			merged = append(merged, o)
		}
	}
	return merged
}

// cut moves the horizon's start to a slot. The model's state there becomes the base.
func (g *Group) cut(first int) {
	h, x := &g.Horizon, g.Solution.X
	g.runColumnTo(first)
	for i, head := range g.column.Head {
		h.Base[i] = scaled(head)
	}
	h.Slots, h.Moved = slices.Delete(h.Slots, 0, first), true
	clear(g.layout().start.of(x))
	g.eachInstrument(func(_ *node, _ core.Quantity, in *instrument) {
		in.History = slices.DeleteFunc(in.History, func(o observation) bool { return o.Time <= h.start() })
	})
}
