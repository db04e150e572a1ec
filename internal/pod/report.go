package pod

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/pod/rounds"
	"github.com/soilfield/soilfield/internal/podapi"
	"github.com/soilfield/soilfield/internal/reading"
	"github.com/soilfield/soilfield/internal/version"
)

func (e *engine) report() *podapi.Report { return e.answer(podapi.Inquiry{}) }

func (e *engine) answer(q podapi.Inquiry) *podapi.Report {
	if q.Seal {
		e.seal.Extend(podapi.SealTime)
	}
	return e.reportOf(e.showing(), q.Until)
}

// reportOf returns the report that goes with a view. Its holdings count the readings up to until.
func (e *engine) reportOf(v view, until time.Time) *podapi.Report {
	progress, summary := v.progress, e.store.Summary()
	r := &podapi.Report{
		Sensor:        e.name,
		Version:       version.String(),
		Generation:    e.Generation,
		Status:        e.withCaveat(v.status),
		Members:       progress.Members,
		CatchingUp:    progress.CatchingUp(),
		Pending:       v.pending,
		EstimateError: errorText(progress.StepErr),
		SingleCopy:    e.replica.SingleCopy(),
		StorageError:  errorText(cmp.Or(e.store.Failure(), progress.SaveErr)),
		Readings:      e.fieldCounts(),
	}
	if r.CatchingUp {
		r.Replay = podapi.Replay{Percent: progress.Percent(), At: progress.Reached.UTC()}
	}
	var err error
	if r.Holdings, err = e.holdings(until); err != nil {
		r.StorageError = err.Error()
	}
	if summary.Count > 0 {
		r.NewestReading = time.UnixMilli(summary.Newest).UTC()
	}
	if e.member.HungFor() > 0 && e.store.HungFor() == 0 {
		r.EstimateError = fmt.Sprintf("on %s, %v", e.name, rounds.ErrHung)
	}
	e.describePods(r)
	return r
}

// holdings reads the set last, so that it has all that the seal and the included sets imply.
func (e *engine) holdings(until time.Time) (*podapi.Holdings, error) {
	h := &podapi.Holdings{Sealed: e.seal.Holds(), Lacking: e.replica.Lacking(), Until: until.UTC()}
	included := e.replica.Includes()
	census, err := e.store.Census(until.UnixMilli())
	if err != nil {
		return nil, fmt.Errorf("counting the readings: %w", err)
	}
	h.Set, h.CountUntil = podapi.ReadingSet(census.Sum), census.CountUntil
	for _, sum := range included {
		if sum != census.Sum {
			h.Includes = append(h.Includes, podapi.ReadingSet(sum))
		}
	}
	if census.Count > 0 {
		h.Oldest, h.Newest, h.KeptFrom = time.UnixMilli(census.Oldest).UTC(), time.UnixMilli(census.Newest).UTC(), time.UnixMilli(census.KeptFrom).UTC()
	}
	return h, nil
}

// describePods names the spec's pods that cannot take part.
func (e *engine) describePods(r *podapi.Report) {
	if e.hungFor() > 0 {
		r.Hung = append(r.Hung, e.name)
	}
	for _, p := range e.roster.Peers() {
		switch {
		case slices.Contains(e.Former, p.Name):
		case !p.Reachable:
			r.Unreachable = append(r.Unreachable, p.Name)
		case p.State.Hung:
			r.Hung = append(r.Hung, p.Name)
		}
	}
}

// fieldCounts adds up the pods' tallies, in the order of the spec so that all pods say the same.
func (e *engine) fieldCounts() (total v1alpha1.ReadingCounts) {
	tallies := map[string]string{e.name: e.tally.encoded()}
	for _, p := range e.roster.Peers() {
		tallies[p.Name] = p.State.Tally
	}
	for _, name := range e.names {
		var counts v1alpha1.ReadingCounts
		if json.Unmarshal([]byte(tallies[name]), &counts) == nil {
			reading.AddCounts(&total, counts)
		}
	}
	total.Stored, total.Problems = e.store.Summary().Count, e.channels.Current(total.Problems, e.store.Holds)
	return total
}
