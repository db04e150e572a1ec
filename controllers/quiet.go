package controllers

import (
	"time"

	"github.com/soilfield/soilfield/internal/field"
	"github.com/soilfield/soilfield/internal/weather/place"
)

// quietUntil returns the time before which another pass would do nothing, unless a report or an object changes.
// It is for a field that is Ready, with every pod answering. Whatever else goes by the clock must be named here, or call again.
func (p *pass) quietUntil(nodes []node) time.Time {
	if _, served := place.Of(&p.field.Spec); served || !p.plan.Done && !p.field.Spec.Suspend {
		return time.Time{} // Only a pass sees that the weather service has news, or that a rollout can go on.
	}
	until := p.authority.nextReload() // That makes an audit due.
	var estimated []time.Time
	if shown := p.field.Status.EstimateTime; shown != nil {
		estimated = append(estimated, shown.Time)
	}
	for _, n := range nodes {
		if n.report != nil {
			estimated = append(estimated, n.report.EstimateTime())
		}
	}
	freshFor := field.FreshFor(&p.field.Spec)
	for _, at := range estimated {
		if stale := at.Add(freshFor); !stale.Before(p.now) && stale.Before(until) {
			until = stale
		}
	}
	return until
}
