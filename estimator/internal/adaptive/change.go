package adaptive

import "cmp"

// A soil that changes slowly is followed as old readings fade. One that changes at once, by
// tillage or compaction, leaves a record that no single soil fits. Where the model had
// fitted closely before, that can be told from a model that is merely wrong.

// continuity is the watch for such a change.
type continuity struct {
	// Proven is the mistrust of a model that fitted closely with settled parameters, or zero.
	Proven float64
	// Broke is when the fit then became poor, or zero, and Tried when a new soil was last tried.
	Broke, Tried float64
}

const (
	// closeFit is the mistrust, in notable changes, below which the model fits closely.
	closeFit = 0.1
	// A new soil is tried after this many days of poor fit, and again at twice and four times that.
	firstTrial = 4 * day
)

// watchContinuity runs after a fit. It starts the horizon afresh where a new soil fits as closely as the old one did.
func (g *Group) watchContinuity() {
	w, mistrust := &g.Continuity, g.mistrust()
	limit := 2*w.Proven + closeFit/4
	switch {
	case w.Proven == 0 || mistrust <= limit:
		w.Broke = 0
		if mistrust < closeFit && g.agreeOn(flag(g.converged())) == 1 && (w.Proven == 0 || mistrust < w.Proven) {
			w.Proven = mistrust
		}
	case w.Broke == 0:
		w.Broke, w.Tried = g.Now, g.Now
	case g.Now-w.Broke > 5*firstTrial:
		*w = continuity{}
	case g.Now-w.Broke >= max(firstTrial, 2*(w.Tried-w.Broke)):
		w.Tried = g.Now
		if g.tryNewSoil(w.Broke, limit) {
			*w = continuity{}
		}
	}
}

// tryNewSoil starts afresh from a time, and goes back unless that brings the mistrust down to limit.
func (g *Group) tryNewSoil(since, limit float64) (kept bool) {
	saved, err := g.MarshalBinary()
	if err == nil {
		g.startAfresh(since)
		if g.mistrust() <= limit {
			return true
		}
		err = g.UnmarshalBinary(saved)
	}
	g.err = cmp.Or(g.err, err)
	return false
}

// startAfresh forgets all that came before a time, and fits what is left.
func (g *Group) startAfresh(since float64) {
	g.cut(g.Horizon.at(since))
	g.Horizon.Moved = false
	s := &g.Solution
	clear(s.Arrival.Vector)
	clear(s.Arrival.Matrix)
	s.Latitude = leastLatitude
	for _, n := range g.nodes {
		n.Pairs = nil
	}
	g.moveUseKnots()
	g.fit()
	g.search()
	g.settle()
}
