// Package rollout decides which of a field's pods and volumes the operator deletes, and when.
// It also tells when a field has lost readings. It does no I/O, so that the same decisions run
// against a cluster and against the simulated pods of the seeded schedules.
//
// One rule guards every deletion, and Field.clearance is the only place that applies it: storage is
// deleted only when its pod is sealed, and a pod that stays has shown that it holds the sealed set.
package rollout

import (
	"time"

	"github.com/soilfield/soilfield/internal/podapi"
)

// crashFactor lengthens the time for which a pod must stay up, once it has crashed.
const crashFactor = 10

// Storage says what becomes of a pod's readings when the pod is deleted.
type Storage int

const (
	// Claim outlives its pod.
	Claim Storage = iota
	// Scratch goes with its pod.
	Scratch
	// DeletedClaim goes with its pod too, since a person has deleted it.
	DeletedClaim
)

// Pod is what is known of one of a field's StatefulSets, with its pod and its storage.
type Pod struct {
	// Name is that of its sensor node, or of a spare.
	Name string
	// Former says that the spec has no such pod, so that it and its storage are to go.
	Former bool
	// Standby says that it is the former pod that Plan.AddStandby asked for.
	Standby bool

	Storage Storage
	// Blank says that the storage does not exist, or that no estimator has ever run on it.
	Blank bool

	// Present says that the pod exists and is not being deleted.
	Present bool
	// Unsettled says that it is not yet known whether the pod is outdated.
	Unsettled bool
	// Outdated says that the pod was made from an earlier template.
	Outdated bool
	// Up says that the pod is ready, and has been since UpSince. A former pod is never ready, and is up while it runs.
	Up      bool
	UpSince time.Time
	// Crashed says that the estimator's last run ended in an early failure.
	Crashed bool
	// Broken says that the pod cannot start, or keeps crashing.
	Broken bool

	// Report is the pod's answer to the last poll, or nil if it gave none.
	Report *podapi.Report
	// SealedAt is when that poll began, if it asked the pod to seal itself.
	SealedAt time.Time
}

// Field is all that the decisions rest on.
type Field struct {
	Pods []Pod
	Now  time.Time
	// MinReady is how long a replaced pod must stay well before the next one goes.
	MinReady time.Duration
	// MayRestart is asked before a pod that serves is disturbed. It paces restarts across fields.
	MayRestart func() bool
}

func (f Field) hasStayedUp(p Pod) bool {
	needed := f.MinReady
	if p.Crashed {
		needed *= crashFactor
	}
	return p.Up && f.Now.Sub(p.UpSince) >= needed
}

// isWell reports whether a pod has stayed up, works with all its peers, and holds their readings.
func (f Field) isWell(p Pod) bool {
	r := p.Report
	return f.hasStayedUp(p) && r != nil && r.StorageError == "" && len(r.Unreachable)+len(r.Hung)+len(r.Lacking()) == 0
}

// HoldTheSame reports whether all pods that tell their set of readings tell the same. A field needs that to become
// Ready, since a pod cannot know whether what it has yet to fetch is in flight, or old and only just handed over.
func HoldTheSame(reports []*podapi.Report) bool {
	sets := map[podapi.ReadingSet]bool{}
	for _, r := range reports {
		if r != nil && r.Holdings != nil {
			sets[r.Holdings.Set] = true
		}
	}
	return len(sets) <= 1
}
