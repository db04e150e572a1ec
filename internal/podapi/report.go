package podapi

import (
	"fmt"
	"slices"
	"time"

	"github.com/soilfield/soilfield/api/v1alpha1"
)

// Report is one pod's account of itself and of its field. It holds no wall-clock
// time, so it stays the same while nothing happens.
type Report struct {
	// Sensor is the pod's name, as Pods gives it.
	Sensor  string `json:"sensor"`
	Version string `json:"version"`
	// Generation is that of the spec that the pod runs.
	Generation int64 `json:"generation"`

	// Status holds what follows from the estimate: its time, layers, profile,
	// sensors, advice and the Converged condition. It is nil before the first step.
	Status *v1alpha1.SoilFieldStatus `json:"status,omitempty"`
	// Members names the pods that take part under this one's leader. The estimate is the same whichever they are.
	Members []string `json:"members,omitempty"`
	// Unreachable names the pods that do not answer this one.
	Unreachable []string `json:"unreachable,omitempty"`
	// Hung names the pods that answer, but are stuck in a step or a write. This pod may be one.
	Hung []string `json:"hung,omitempty"`
	// CatchingUp says that the pod is replaying readings. Status stays as it was
	// until the replay passes it.
	CatchingUp bool `json:"catchingUp,omitempty"`
	// Replay says how far that has come.
	Replay Replay `json:"replay,omitzero"`
	// Pending says that Status does not yet reflect every reading that the pod
	// holds, as far as their steps have closed. It is briefly true after each one.
	Pending bool `json:"pending,omitempty"`
	// EstimateError says why the estimate does not advance, if a step fails or hangs.
	EstimateError string `json:"estimateError,omitempty"`

	// NewestReading is the time of the newest reading that the pod holds.
	NewestReading time.Time `json:"newestReading,omitzero"`
	// Holdings is nil from a pod of the first release, and from one that cannot read its store.
	Holdings *Holdings `json:"holdings,omitempty"`
	// Readings counts for the whole field, as far as this pod has heard.
	Readings v1alpha1.ReadingCounts `json:"readings"`
	// SingleCopy says that the pod holds readings that no other pod is known to hold.
	SingleCopy bool `json:"singleCopy,omitempty"`
	// StorageError says why the pod cannot store readings or estimates, such as a full disk.
	StorageError string `json:"storageError,omitempty"`
	// BrokerError says why the pod is not subscribed to the field's MQTT broker.
	BrokerError string `json:"brokerError,omitempty"`
	// PublishError says why the pod, which leads the field, cannot publish its advice.
	PublishError string `json:"publishError,omitempty"`
}

// Replay is the progress of a pod through past readings.
type Replay struct {
	// Percent is the share of the steps that are done, and At the time of the last of them.
	Percent int       `json:"percent"`
	At      time.Time `json:"at"`
}

// String says the progress in a few words.
func (r Replay) String() string {
	return fmt.Sprintf("%d%% done, up to %s", r.Percent, r.At.UTC().Format(time.RFC3339))
}

// Best returns the report that speaks for a field, or nil if there is none: that
// of the newest spec, then of the latest estimate, then of a pod that has not been left
// out, then of the most members. A pod that is cut off gets no new readings, so its estimate
// falls behind. One that is left out still names the members of the last run that it was in.
func Best(reports []*Report) *Report {
	var best *Report
	for _, r := range reports {
		if r != nil && (best == nil || r.outranks(best)) {
			best = r
		}
	}
	return best
}

func (r *Report) outranks(other *Report) bool {
	if r.Generation != other.Generation {
		return r.Generation > other.Generation
	}
	if a, b := r.EstimateTime(), other.EstimateTime(); !a.Equal(b) {
		return a.After(b)
	}
	if a, b := r.leavesOut(other.Sensor), other.leavesOut(r.Sensor); a != b {
		return a
	}
	return len(r.Members) > len(other.Members)
}

func (r *Report) leavesOut(pod string) bool {
	return len(r.Members) > 0 && !slices.Contains(r.Members, pod)
}

// Lacks reports whether a pod takes no part in the estimate: it does not
// answer, it hangs, or the leader leaves it out, as when its steps fail.
func (r *Report) Lacks(pod string) bool {
	return r.leavesOut(pod) || slices.Contains(r.Unreachable, pod) || slices.Contains(r.Hung, pod)
}

// EstimateTime returns the time of the report's estimate, or zero if it has none.
func (r *Report) EstimateTime() time.Time {
	if r.Status == nil || r.Status.EstimateTime == nil {
		return time.Time{}
	}
	return r.Status.EstimateTime.Time
}

// Receipt is the reply to a POST of readings.
type Receipt struct {
	v1alpha1.ReadingCounts `json:",inline"`
	// Copies is the number of pods known to have the values on disk.
	Copies int `json:"copies"`
	// Warnings point out what may have been misconfigured, such as a channel that matched nothing.
	Warnings []string `json:"warnings,omitempty"`
	// Error says why the request failed. What is counted as stored stays stored.
	Error string `json:"error,omitempty"`
}
