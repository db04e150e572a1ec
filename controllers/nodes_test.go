package controllers

import (
	"slices"
	"strings"
	"testing"
	"time"

	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/controllers/internal/children"
	"github.com/soilfield/soilfield/internal/podapi"
	"github.com/soilfield/soilfield/internal/rollout"
)

var noon = time.Date(2025, 6, 1, 12, 0, 0, 0, time.UTC)

// A mishap is something that befalls a healthy node.
type mishap func(*node)

// nodesWith returns nodes a, b and so on, made an hour before noon, each with its mishaps.
func nodesWith(mishaps ...[]mishap) []node {
	nodes := make([]node, len(mishaps))
	for i := range nodes {
		name := string(rune('a' + i))
		meta := metav1.ObjectMeta{Name: name, CreationTimestamp: metav1.NewTime(noon.Add(-time.Hour))}
		nodes[i] = node{
			name:  name,
			set:   &appsv1.StatefulSet{ObjectMeta: meta},
			claim: &corev1.PersistentVolumeClaim{ObjectMeta: meta, Spec: corev1.PersistentVolumeClaimSpec{VolumeName: name}},
			pod: &corev1.Pod{ObjectMeta: meta, Status: corev1.PodStatus{
				PodIP: "127.0.0.1", Conditions: []corev1.PodCondition{{Type: corev1.PodReady, Status: corev1.ConditionTrue}},
			}},
			answer: answer{report: &podapi.Report{Sensor: name, Generation: 1}},
		}
		for _, befall := range mishaps[i] {
			befall(&nodes[i])
		}
	}
	return nodes
}

func outdated(n *node)  { n.set.Status.UpdateRevision = "next" }
func unsettled(n *node) { n.set.Generation++ }
func unready(n *node)   { n.pod.Status.Conditions, n.report = nil, nil }
func mute(n *node)      { n.answer = answer{failure: "connection refused"} }
func parted(n *node)    { n.report.Unreachable = []string{"z"} }
func unbound(n *node)   { n.claim.Spec.VolumeName = "" }

func unscheduled(n *node) {
	n.pod.Status.Conditions = []corev1.PodCondition{{Type: corev1.PodScheduled, Status: corev1.ConditionFalse, Message: "0/3 nodes"}}
}

func waiting(reason string, last *corev1.ContainerStateTerminated) mishap {
	return func(n *node) {
		unready(n)
		n.pod.Status.ContainerStatuses = []corev1.ContainerStatus{{
			Name: children.Container, State: corev1.ContainerState{Waiting: &corev1.ContainerStateWaiting{Reason: reason}},
			LastTerminationState: corev1.ContainerState{Terminated: last},
		}}
	}
}

func TestDiagnosisNamesTheCauseAndNotItsEffect(t *testing.T) {
	crash := &corev1.ContainerStateTerminated{ExitCode: 1, Message: "starting\nthe store is of a newer version\n"}
	for _, c := range []struct {
		mishaps      []mishap
		reason, says string
	}{
		{[]mishap{func(n *node) { n.pod = nil }}, reasonPodMissing, "StatefulSet b"},
		{[]mishap{unscheduled, unbound}, reasonVolumePending, "no default"},
		{[]mishap{unscheduled, unbound, func(n *node) { n.claim.CreationTimestamp.Time = noon }}, reasonStarting, "not ready"},
		{[]mishap{unscheduled}, reasonUnschedulable, "0/3 nodes"},
		{[]mishap{waiting("ErrImageNeverPull", nil)}, reasonImageUnavailable, "ErrImageNeverPull"},
		{[]mishap{waiting("CreateContainerConfigError", nil)}, reasonPodFailing, "cannot start"},
		{[]mishap{waiting("CrashLoopBackOff", crash)}, reasonPodFailing, "newer version"},
		{[]mishap{waiting("ContainerCreating", nil)}, reasonStarting, "not ready"},
		{[]mishap{func(n *node) { n.report.StorageError = "the disk is full" }}, reasonStorageFailing, "full"},
		{[]mishap{outdated}, reasonRestarting, "pod b"},
		{[]mishap{mute}, reasonPodUnreachable, "refused"},
		{[]mishap{func(n *node) { n.report.Generation = 0 }}, reasonUpdating, "this spec"},
		{[]mishap{unsettled}, reasonUpdating, "this spec"},
	} {
		got := diagnose(nodesWith([]mishap{parted}, c.mishaps), 1, noon)
		if got != nil && got.meanwhile != nil {
			got = got.meanwhile
		}
		if got == nil || got.reason != c.reason || !strings.HasPrefix(got.message, "Estimator b") || !strings.Contains(got.message, c.says) {
			t.Errorf("want %s saying %q, got %#v", c.reason, c.says, got)
		}
	}
	if got := diagnose(nodesWith(nil, nil), 1, noon); got != nil {
		t.Errorf("a healthy field has %#v", got)
	}
}

func TestAFormerPodSpeaksOnlyUntilOneThatStaysHasAnEstimate(t *testing.T) {
	estimated := func(at time.Time) mishap {
		return func(n *node) { n.report.Status = &v1alpha1.SoilFieldStatus{EstimateTime: &metav1.Time{Time: at}} }
	}
	former := []mishap{estimated(noon), func(n *node) { n.former = true }}
	for want, staying := range map[string][]mishap{"a": {estimated(noon.Add(-time.Hour))}, "b": nil} {
		if got := bestReport(nodesWith(staying, former)).Sensor; got != want {
			t.Errorf("%s speaks for the field, not %s", got, want)
		}
	}
}

func TestAHandoverThatWaitsForTheBrokerSaysSo(t *testing.T) {
	nodes := nodesWith([]mishap{func(n *node) { n.report.BrokerError = "too many connections" }}, []mishap{func(n *node) { n.former = true }})
	p := &pass{field: &v1alpha1.SoilField{}, now: noon, plan: rollout.Plan{Waits: []rollout.Wait{{Name: "b", Why: rollout.NoSubscriber}}}}
	p.build = children.Builder{Field: p.field}
	if got := p.handover(nodes, nil); got == nil || got.reason != reasonHandoverBlocked || !strings.Contains(got.message, "too many connections") {
		t.Errorf("the obstacle is %#v", got)
	}
}

func TestPodsThatTakeNoPartAreNamed(t *testing.T) {
	for name, befall := range map[string]mishap{
		"out of reach": func(n *node) { n.report.Unreachable = []string{"b"} },
		"stuck":        func(n *node) { n.report.Hung = []string{"b"} },
	} {
		nodes := nodesWith([]mishap{befall}, nil)
		got := diagnose(nodes, 1, noon)
		if missing := missingPeers(nodes); got == nil || got.reason != reasonPeersMissing || !slices.Equal(missing, []string{"b"}) {
			t.Errorf("%s: the obstacle is %#v, and %v are missing", name, got, missing)
		}
	}
}

func TestAFieldIsReadyOnlyWhileItsPodsHoldTheSameReadingsAndAllTakePart(t *testing.T) {
	lacking := func(n *node) { n.report.Holdings = &podapi.Holdings{Lacking: []string{"b"}} }
	alone := func(n *node) { n.report.Members = []string{"a"} }
	replaying := func(n *node) { n.report.CatchingUp = true }
	unsubscribed := func(n *node) { n.report.BrokerError = "too many connections" }
	type m = []mishap
	for name, c := range map[string]struct {
		a, b   m
		reason string
	}{
		"a pod lacks readings":               {m{lacking}, nil, reasonRefilling},
		"the estimate is made without one":   {m{alone}, nil, reasonPeersMissing},
		"it is being made again with both":   {m{alone, replaying}, nil, ""},
		"a removed sensor still has its pod": {nil, m{func(n *node) { n.former = true }}, reasonHandingOver},
		"one pod is subscribed":              {m{unsubscribed}, nil, ""},
		"no pod is subscribed":               {m{unsubscribed}, m{unsubscribed}, reasonBrokerFailing},
	} {
		nodes, reason := nodesWith(c.a, c.b), ""
		if got := diagnose(nodes, 1, noon); got != nil {
			reason = got.reason
		}
		if reason != c.reason || reason == "" && missingPeers(nodes) != nil {
			t.Errorf("%s: the reason is %q, and %v are missing", name, reason, missingPeers(nodes))
		}
	}
}

func TestSetsMayDifferInFlightOnlyOnceAFieldIsReady(t *testing.T) {
	holding := func(count int64) []mishap {
		return []mishap{func(n *node) { n.report.Holdings = &podapi.Holdings{Set: podapi.ReadingSet{Count: count}} }}
	}
	p, differing := &pass{field: oneSensorField(), now: noon}, nodesWith(holding(1), holding(2))
	if got := p.readiness(differing); got == nil || got.reason != reasonRefilling || p.readiness(nodesWith(holding(2), holding(2))) != nil {
		t.Errorf("on the way to Ready: %#v", got)
	}
	p.field.Status = nextStatus(p.field, differing, nil, ledger{}, noon)
	if got := p.readiness(differing); got != nil {
		t.Errorf("once Ready: %#v", got)
	}
}

func TestAContainerThatKeepsCrashingStallsAlsoWhileItRuns(t *testing.T) {
	for _, c := range []struct {
		restarts     int32
		ran, runsFor time.Duration
		stalled      bool
	}{
		{2, 5 * time.Second, time.Second, true},
		{1, 5 * time.Second, time.Second, false},
		{2, 5 * time.Second, time.Minute, false},
		{9, 24 * time.Hour, time.Second, false},
	} {
		started := noon.Add(-c.runsFor)
		nodes := nodesWith([]mishap{func(n *node) {
			n.pod.Status.ContainerStatuses = []corev1.ContainerStatus{{
				Name: "proxy", RestartCount: c.restarts,
				State: corev1.ContainerState{Running: &corev1.ContainerStateRunning{StartedAt: metav1.NewTime(started)}},
				LastTerminationState: corev1.ContainerState{Terminated: &corev1.ContainerStateTerminated{
					ExitCode: 1, StartedAt: metav1.NewTime(started.Add(-c.ran)), FinishedAt: metav1.NewTime(started),
				}},
			}}
		}})
		if got := diagnose(nodes, 1, noon); (got != nil) != c.stalled || got != nil && (!got.stalled || !strings.Contains(got.message, "container proxy")) {
			t.Errorf("%+v: %#v", c, got)
		}
	}
}

func TestAReplacedPodThatNeverRejoinsStallsTheRestart(t *testing.T) {
	p := &pass{memory: &memory{}, field: oneSensorField(), now: noon}
	for _, want := range []string{reasonRestarting, reasonPeersMissing} {
		if got := p.escalate(t.Context(), diagnose(nodesWith([]mishap{parted}, []mishap{outdated}), 1, p.now)); got.reason != want || got.stalled != (want == reasonPeersMissing) {
			t.Errorf("want %s, got %#v", want, got)
		}
		p.now = p.now.Add(longPatience)
	}
}

func TestAnObstacleStallsOnceItHasOutlastedItsPatience(t *testing.T) {
	p := &pass{memory: &memory{}, field: oneSensorField()}
	stalledAt := func(after time.Duration) bool {
		p.now = noon.Add(after)
		return p.escalate(t.Context(), diagnose(nodesWith([]mishap{unscheduled}), 1, p.now)).stalled
	}
	if stalledAt(0) || stalledAt(longPatience-time.Second) || !stalledAt(longPatience) {
		t.Error("it did not stall at the end of its patience")
	}
	p.field.Status = nextStatus(p.field, nil, stall(reasonUnschedulable, ""), ledger{}, p.now)
	if p.memory = (&memory{}); !stalledAt(time.Hour) {
		t.Error("a restart of the operator ended the stall")
	}
	if p.field.Generation++; stalledAt(time.Hour) {
		t.Error("an edit got no new patience")
	}
}

func TestStuckFieldGivesUpItsRestartPermit(t *testing.T) {
	permits, north, south := restartPermits{limit: 1}, client.ObjectKey{Name: "north"}, client.ObjectKey{Name: "south"}
	if !permits.take(north, noon) || permits.take(south, noon) || !permits.take(north, noon) {
		t.Error("the permit is not north's alone")
	}
	if !permits.take(south, noon.Add(permitLifetime+time.Second)) {
		t.Error("north holds the permit for good")
	}
}
