package pod

import (
	"slices"
	"strings"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/field"
	"github.com/soilfield/soilfield/internal/pod/rounds"
	"github.com/soilfield/soilfield/internal/pod/store"
	"github.com/soilfield/soilfield/internal/weather"
)

// shownStatus is an estimate with its status, which is nil before the first step. It is shared, and
// saves working out the advice again for each report and scrape.
type shownStatus struct {
	estimate *estimator.Estimate
	forecast int64
	status   *v1alpha1.SoilFieldStatus
}

// earlierStatus is what a pod showed before an edit. It stands until the replay has passed it.
type earlierStatus struct {
	*shownStatus
	// head is where the pod's checkpoints stood under the new spec, before any step.
	head store.Position
}

// show returns what the pod has to show, given whether it has yet to catch up.
func (e *engine) show(progress *rounds.Progress, pending bool) *shownStatus {
	if earlier := e.earlier.Load(); earlier != nil {
		if pending && (progress.Head == earlier.head || progress.Estimate.Time.Before(earlier.estimate.Time)) {
			return earlier.shownStatus
		}
		e.earlier.Store(nil)
	}
	forecast := e.store.Forecast()
	if s := e.shown.Load(); s != nil && s.estimate == progress.Estimate && s.forecast == forecast.Stamp {
		return s
	}
	s := &shownStatus{estimate: progress.Estimate, forecast: forecast.Stamp}
	if !s.estimate.Time.IsZero() {
		// With no forecast, or one that an edit has made unreadable, the advice says that it used recent weather.
		outlook, _ := weather.ParseForecast(forecast.Data, e.zone)
		s.status = new(field.FullStatus(&e.Spec, e.config, *s.estimate, outlook))
		s.status.Weather = e.weatherStatus(s.estimate.Time)
	}
	e.shown.Store(s)
	return s
}

// showing returns what the pod shows now.
func (e *engine) showing() *shownStatus {
	// Pending comes first: if it is false, the estimate read after it is at least as new.
	pending := e.pending()
	return e.show(e.member.Progress(), pending)
}

// withCaveat returns a status, which may be nil, whose advice names the pods that may hold readings which this one lacks.
// A pod cannot tell a peer that is down from one that goes on taking readings on the far side of a split.
func (e *engine) withCaveat(status *v1alpha1.SoilFieldStatus) *v1alpha1.SoilFieldStatus {
	names := e.replica.Lacking()
	for _, p := range e.roster.Peers() {
		if p.Asked && !p.Reachable {
			names = append(names, p.Name)
		}
	}
	if status == nil || status.Advice == nil || names == nil {
		return status
	}
	slices.Sort(names)
	changed := *status
	changed.Advice = new(*status.Advice)
	changed.Advice.Caveat = "Readings held only by these pods are missing from the estimate, if there are any: " + strings.Join(names, ", ") + "."
	return &changed
}
