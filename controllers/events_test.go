package controllers

import (
	"slices"
	"strings"
	"testing"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/tools/events"

	"github.com/soilfield/soilfield/api/v1alpha1"
)

// A moment is a state of a field of two sensors, which lasts for a time.
type moment struct {
	lasts time.Duration
	a, b  []mishap
}

// warningsOf returns the reasons of the warnings that a field gives as it goes from health through some moments and back.
// Its second sensor has another name than its pod.
func warningsOf(t *testing.T, moments ...moment) (reasons []string) {
	f, recorder := oneSensorField(), events.NewFakeRecorder(100)
	f.Spec.Sensors = append(f.Spec.Sensors, v1alpha1.Sensor{Name: "deep", Node: "b", DepthMeters: 0.2, Moisture: &v1alpha1.MoistureChannel{}})
	p := &pass{reconciler: &reconciler{recorder: recorder}, memory: &memory{}, field: f, now: noon}
	converged := func(n *node) {
		estimatedAtNoon(n)
		n.report.Status.Conditions = []metav1.Condition{condition(v1alpha1.ConditionConverged, true, "Settled", "")}
		n.report.Status.Sensors = []v1alpha1.SensorStatus{{Name: "a", State: v1alpha1.SensorHealthy}, {Name: "deep", State: v1alpha1.SensorHealthy}}
	}
	healthy := []moment{{lasts: time.Second}}
	for _, m := range slices.Concat(healthy, moments, healthy) {
		nodes := nodesWith(append([]mishap{converged}, m.a...), append([]mishap{converged}, m.b...))
		for end := p.now.Add(m.lasts); p.now.Before(end); p.now = p.now.Add(5 * time.Second) {
			after := nextStatus(f, nodes, diagnose(nodes, 1, p.now), ledger{}, p.now)
			p.announceChanges(t.Context(), &f.Status, &after, nodes)
			f.Status = after
		}
	}
	close(recorder.Events)
	for event := range recorder.Events {
		if words := strings.Fields(event); words[0] == "Warning" {
			reasons = append(reasons, words[1])
		}
	}
	return reasons
}

func TestRoutineRestartsAndReplaysRaiseNoWarning(t *testing.T) {
	type m = []mishap
	withoutB := func(n *node) {
		n.report.Members = []string{"a"}
	}
	silent := func(n *node) {
		n.report.Status.Sensors[1].State, n.report.Status.Sensors[1].LastReadingTime = v1alpha1.SensorSilent, &metav1.Time{Time: noon}
	}
	faulty := func(n *node) { n.report.Status.Sensors[1].State = v1alpha1.SensorFaulty }
	replaying := func(n *node) { n.report.CatchingUp = true }
	inThePast := func(n *node) {
		n.report.Status.EstimateTime.Time, n.report.Status.Conditions[0].Status = noon.AddDate(0, -1, 0), metav1.ConditionFalse
		n.report.Status.Sensors[0].State = v1alpha1.SensorFaulty
	}
	for name, c := range map[string]struct {
		moments []moment
		want    []string
	}{
		"a pod is evicted":            {[]moment{{40 * time.Second, m{withoutB, silent}, m{unready}}}, nil},
		"two releases estimate apart": {[]moment{{10 * time.Minute, m{withoutB, silent}, m{outdated}}, {20 * time.Second, m{withoutB, silent}, m{unready}}}, nil},
		"the record is replayed":      {[]moment{{time.Minute, m{replaying, inThePast}, m{replaying, inThePast}}}, nil},
		"a pod stays away":            {[]moment{{5 * time.Minute, m{withoutB, silent}, m{unready}}}, []string{"PeerLost"}},
		"its sensor fails meanwhile":  {[]moment{{5 * time.Minute, m{withoutB, faulty}, m{unready}}}, []string{"PeerLost", "SensorFaulty"}},
		"it returns, and its sensor is still silent": {
			[]moment{{5 * time.Minute, m{withoutB, silent}, m{unready}}, {time.Minute, m{silent}, m{silent}}},
			[]string{"PeerLost", "SensorSilent"},
		},
		"a replay ends badly": {
			[]moment{{time.Minute, m{replaying, inThePast}, m{unready}}, {time.Second, m{inThePast}, m{inThePast}}},
			[]string{"ConvergenceLost", "EstimateStale", "SensorFaulty"},
		},
	} {
		if got := warningsOf(t, c.moments...); !slices.Equal(got, c.want) {
			t.Errorf("%s: the warnings are %v, not %v", name, got, c.want)
		}
	}
}
