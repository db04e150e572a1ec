package pod

import (
	"slices"
	"strings"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/field"
	"github.com/soilfield/soilfield/internal/pod/peer"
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

// view is what a pod shows at one moment.
type view struct {
	*shownStatus
	progress *rounds.Progress
	pending  bool
}

// showing returns what the pod shows now.
func (e *engine) showing() view {
	// The leader's state comes first: if it has settled, the estimate read after it is at least as new.
	pending := e.pending()
	// A pod that cannot store readings stays pending, though it shows what the leader has settled on.
	own, leader := e.ownAndLeader()
	level := !pending || leader.Head == own.Head && leader.Settled.Count > 0
	v := view{progress: e.member.Progress(), pending: pending}
	if earlier := e.earlier.Load(); earlier != nil {
		if !level && (v.progress.Head == earlier.head || v.progress.Estimate.Time.Before(earlier.estimate.Time)) {
			v.shownStatus = earlier.shownStatus
			return v
		}
		e.earlier.Store(nil)
	}
	v.shownStatus = e.statusOf(v.progress.Estimate)
	return v
}

// pending reports whether the leader has yet to bring this pod up to its readings.
func (e *engine) pending() bool {
	own, leader := e.ownAndLeader()
	// A leader that is not settled gives the sum of no readings, which a pod that has taken only a checkpoint also has.
	return leader.Settled != own.Readings || leader.Head != own.Head || own.Readings.Count == 0 && own.Head.Step != 0
}

// ownAndLeader returns the pod's state and its leader's, which are the same if it leads.
func (e *engine) ownAndLeader() (own, leader peer.State) {
	own = e.roster.State()
	for _, p := range e.roster.Peers() {
		if p.Name == own.Leader {
			return own, p.State
		}
	}
	return own, own
}

func (e *engine) statusOf(estimate *estimator.Estimate) *shownStatus {
	forecast := e.store.Forecast()
	if s := e.shown.Load(); s != nil && s.estimate == estimate && s.forecast == forecast.Stamp {
		return s
	}
	s := &shownStatus{estimate: estimate, forecast: forecast.Stamp}
	if !s.estimate.Time.IsZero() {
		// With no forecast, or one that an edit has made unreadable, the advice says that it used recent weather.
		outlook, _ := weather.ParseForecast(forecast.Data, e.zone)
		s.status = new(field.FullStatus(&e.Spec, e.config, *s.estimate, outlook))
		s.status.Weather = e.weatherStatus(s.estimate.Time)
	}
	e.shown.Store(s)
	return s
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
