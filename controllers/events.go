package controllers

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"sigs.k8s.io/controller-runtime/pkg/log"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/podapi"
)

// An occurrence is what an Event says.
type occurrence struct{ kind, reason, message string }

// lostAfter is how long a pod may be missing from the estimate before an event warns of it. A restart takes less.
const lostAfter = time.Minute

// absence notes since when a pod has been missing, and whether an event has said so.
type absence struct {
	since time.Time
	told  bool
}

// announce records an event, and logs it. Related may be nil.
func (p *pass) announce(ctx context.Context, related runtime.Object, o occurrence) {
	action := "Observe"
	if related != nil {
		action = "Restart"
	}
	p.recorder.Eventf(p.field, related, o.kind, o.reason, action, "%s", clip(o.message))
	log.FromContext(ctx).Info(o.message, "event", o.reason)
}

// announceChanges records the events that a change of status stands for. In a replay the estimate passes
// through states that are long over, and during a restart it may lack readings. So its events wait for the end
// of either, and tell only the net change.
func (p *pass) announceChanges(ctx context.Context, before, after *v1alpha1.SoilFieldStatus, nodes []node) {
	events := append(fieldEvents(before, after), p.peerEvents(after)...)
	p.announced = cmp.Or(p.announced, &v1alpha1.SoilFieldStatus{Conditions: before.Conditions, Sensors: before.Sensors, MissingPeers: before.MissingPeers})
	replaying := slices.ContainsFunc(nodes, func(n node) bool { return n.report != nil && n.report.CatchingUp })
	restarting := slices.ContainsFunc(after.MissingPeers, func(name string) bool { return !p.missing[name].told })
	if !replaying && !restarting {
		events = slices.Concat(events, estimateEvents(p.announced, after), sensorEvents(&p.field.Spec, p.announced, after))
		p.announced = nil
	}
	for _, o := range events {
		p.announce(ctx, nil, o)
	}
}

// logConditions logs each change of a condition's status or reason.
func logConditions(ctx context.Context, before, after []metav1.Condition) {
	for _, c := range after {
		if old := meta.FindStatusCondition(before, c.Type); old == nil || old.Status != c.Status || old.Reason != c.Reason {
			log.FromContext(ctx).Info("A condition changed", "condition", c.Type, "status", c.Status, "reason", c.Reason, "message", c.Message)
		}
	}
	for _, c := range before {
		if meta.FindStatusCondition(after, c.Type) == nil {
			log.FromContext(ctx).Info("A condition ended", "condition", c.Type, "reason", c.Reason)
		}
	}
}

func fieldEvents(before, after *v1alpha1.SoilFieldStatus) (all []occurrence) {
	for _, c := range after.Conditions {
		old := meta.FindStatusCondition(before.Conditions, c.Type)
		switch began := old == nil || old.Status != metav1.ConditionTrue; {
		case c.Status != metav1.ConditionTrue:
		case c.Type == v1alpha1.ConditionStalled && c.Reason != reasonReadingsLost && (began || old.Reason != c.Reason),
			c.Type == v1alpha1.ConditionReadingsLost && began:
			all = append(all, occurrence{corev1.EventTypeWarning, c.Reason, c.Message})
		case began && (c.Type == v1alpha1.ConditionReady || c.Type == v1alpha1.ConditionSuspended):
			all = append(all, occurrence{corev1.EventTypeNormal, c.Type, c.Message})
		}
	}
	return all
}

func estimateEvents(before, after *v1alpha1.SoilFieldStatus) (all []occurrence) {
	for _, c := range after.Conditions {
		was, is := meta.IsStatusConditionTrue(before.Conditions, c.Type), c.Status == metav1.ConditionTrue
		switch {
		case is && !was && c.Type == v1alpha1.ConditionConverged:
			all = append(all, occurrence{corev1.EventTypeNormal, c.Type, c.Message})
		case was && !is && c.Type == v1alpha1.ConditionConverged:
			kind := corev1.EventTypeWarning
			if c.Reason == "ModelMisses" || c.Reason == "Unconfirmed" { // Both are usual on measured fields, and the advice stands.
				kind = corev1.EventTypeNormal
			}
			all = append(all, occurrence{kind, "ConvergenceLost", c.Message})
		case was && !is && c.Type == v1alpha1.ConditionFresh && c.Reason != reasonNoReport:
			all = append(all, occurrence{corev1.EventTypeWarning, "EstimateStale", c.Message})
		}
	}
	return all
}

// sensorEvents gives one event for each new state, since the recorder merges those of one reason.
// Nothing is said of a sensor's silence while its pod is missing, since that pod may hold what the sensor sent.
func sensorEvents(spec *v1alpha1.SoilFieldSpec, before, after *v1alpha1.SoilFieldStatus) []occurrence {
	was, podOf := map[string]v1alpha1.SensorStatus{}, podapi.PodOfEachSensor(spec)
	for _, s := range before.Sensors {
		was[s.Name] = s
	}
	silentWithPod := func(s v1alpha1.SensorStatus, status *v1alpha1.SoilFieldStatus) bool {
		return s.State == v1alpha1.SensorSilent && slices.Contains(status.MissingPeers, podOf[s.Name])
	}
	var faulty, silent, recovered []string
	for _, s := range after.Sensors {
		old := was[s.Name]
		if silentWithPod(old, before) {
			old.State = v1alpha1.SensorHealthy // No event has said otherwise.
		}
		heard := old.LastReadingTime != nil
		switch {
		case s.State == old.State, silentWithPod(s, after):
		case s.State == v1alpha1.SensorFaulty:
			faulty = append(faulty, fmt.Sprintf("%s (%s)", s.Name, s.Reason))
		case s.State == v1alpha1.SensorSilent && s.LastReadingTime != nil:
			silent = append(silent, s.Name)
		case s.State == v1alpha1.SensorHealthy && (heard || old.State == v1alpha1.SensorFaulty):
			recovered = append(recovered, s.Name)
		}
	}
	return slices.Concat(
		naming(corev1.EventTypeWarning, "SensorFaulty", "Left out of the estimate", faulty),
		naming(corev1.EventTypeWarning, "SensorSilent", "No longer sending", silent),
		naming(corev1.EventTypeNormal, "SensorRecovered", "Back in the estimate", recovered),
	)
}

// peerEvents warns of a pod that stays missing. It is silent while pods are restarted or reloaded, when those
// of two releases or specs estimate apart, and in a field that has no estimate yet.
func (p *pass) peerEvents(status *v1alpha1.SoilFieldStatus) []occurrence {
	ready := meta.FindStatusCondition(status.Conditions, v1alpha1.ConditionReady)
	var lost, returned []string
	var missing map[string]absence
	for _, name := range podapi.PodNames(&p.field.Spec) {
		a := p.missing[name]
		if !slices.Contains(status.MissingPeers, name) {
			if a.told {
				returned = append(returned, name)
			}
			continue
		}
		if a.since.IsZero() || ready.Reason == reasonRestarting || ready.Reason == reasonUpdating {
			a.since = p.now
		}
		if !a.told && status.EstimateTime != nil && p.now.Sub(a.since) >= lostAfter {
			a.told, lost = true, append(lost, name)
		}
		if missing == nil {
			missing = map[string]absence{}
		}
		missing[name] = a
	}
	p.missing = missing
	return slices.Concat(
		naming(corev1.EventTypeWarning, "PeerLost", "These pods take no part in the estimate", lost),
		naming(corev1.EventTypeNormal, "PeerReturned", "These pods take part again", returned),
	)
}

func naming(kind, reason, lead string, names []string) []occurrence {
	if len(names) == 0 {
		return nil
	}
	return []occurrence{{kind, reason, lead + ": " + strings.Join(names, ", ")}}
}
