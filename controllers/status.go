package controllers

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"k8s.io/apimachinery/pkg/api/equality"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/field"
	"github.com/soilfield/soilfield/internal/podapi"
)

// maxMessageBytes keeps a message within the limit of an event's note.
const maxMessageBytes = 1000

const suspendedMessage = "The field is suspended, so the operator changes nothing"

// writeStatus writes at once if a condition changed, otherwise at most every statusInterval, and never if nothing did.
func (p *pass) writeStatus(ctx context.Context, nodes []node, blocked *obstacle) error {
	before := p.field.Status
	// An operator that has just started knows less than status does, until the pods have answered it.
	if before.ObservedGeneration == p.field.Generation && p.answers.latest() == nil && slices.ContainsFunc(nodes, node.running) {
		return nil
	}
	nodes = staying(nodes)
	after := nextStatus(p.field, nodes, blocked, p.ledger, p.now)
	p.withheld.carry(&before, &after)
	showServiceError(&after, p.weatherError)
	if equality.Semantic.DeepEqual(before, after) {
		p.announceChanges(ctx, &before, &after, nodes)
		return nil
	}
	if wait := p.statusWritten.Add(p.statusInterval).Sub(p.now); wait > 0 && sameConditions(before.Conditions, after.Conditions) && sameStart(before.Record, after.Record) {
		p.again(wait)
		return nil
	}
	p.field.Status = after
	err := p.client.Status().Update(ctx, p.field)
	switch {
	case apierrors.IsConflict(err), apierrors.IsNotFound(err):
		return nil // The cache is behind, and its update calls for another pass.
	case err != nil:
		return fmt.Errorf("writing status: %w", err)
	}
	p.statusWritten = p.now
	logConditions(ctx, before.Conditions, after.Conditions)
	p.announceChanges(ctx, &before, &after, nodes)
	return nil
}

// sameStart reports whether two records begin together. What retention has dropped must be written
// at once, since after a longer retention is set, nothing would explain why those readings are gone.
func sameStart(a, b *v1alpha1.Record) bool {
	return a == b || a != nil && b != nil && !b.OldestTime.After(a.OldestTime.Time)
}

// sameConditions ignores messages, which may hold figures that change with every reading.
func sameConditions(a, b []metav1.Condition) bool {
	return slices.EqualFunc(a, b, func(x, y metav1.Condition) bool {
		return x.Type == y.Type && x.Status == y.Status && x.Reason == y.Reason && x.ObservedGeneration == y.ObservedGeneration
	})
}

// nextStatus returns the status that the field should have.
func nextStatus(f *v1alpha1.SoilField, nodes []node, blocked *obstacle, l ledger, now time.Time) v1alpha1.SoilFieldStatus {
	best := bestReport(nodes)
	status := estimateOf(f, best, l)
	converged := convergence(&status)
	fresh := freshness(&f.Spec, status.EstimateTime, best, now)
	if fresh.Status != metav1.ConditionTrue {
		field.WithholdStaleAdvice(status.Advice)
	}

	ready := 0
	status.SingleCopy = len(nodes) == 1
	for _, n := range nodes {
		if n.ready() {
			ready++
		}
		// With every peer in reach, a lone copy is only a reading on its way to the next pod.
		status.SingleCopy = status.SingleCopy || n.report != nil && n.report.SingleCopy && lacksPeers(n, nodes)
	}
	status.Pods = fmt.Sprintf("%d/%d", ready, len(nodes))
	status.MissingPeers = missingPeers(nodes)
	status.Simulated = f.Spec.Simulation != nil
	status.ObservedGeneration = f.Generation
	status.Record, status.Brief = l.record, brief(&status)
	if l.loss != "" && (blocked == nil || !blocked.stalled) {
		blocked = stall(reasonReadingsLost, "%s", l.loss)
	}
	conditions := append(readyConditions(f, blocked), converged, fresh)
	if l.loss != "" {
		conditions = append(conditions, condition(v1alpha1.ConditionReadingsLost, true, reasonReadingsLost, l.loss))
	}
	if f.Spec.Suspend {
		conditions = append(conditions, condition(v1alpha1.ConditionSuspended, true, reasonSuspended, suspendedMessage))
	}
	status.Conditions = stamp(conditions, f, now)
	return status
}

func lacksPeers(n node, nodes []node) bool {
	return len(n.report.Unreachable) > 0 || len(n.report.Hung) > 0 || slices.ContainsFunc(nodes, func(peer node) bool { return storageFailing(peer) != nil })
}

// readyConditions returns Ready and, as kstatus asks, Reconciling or Stalled only while either is true.
func readyConditions(f *v1alpha1.SoilField, blocked *obstacle) []metav1.Condition {
	if blocked == nil && f.Spec.Suspend {
		return []metav1.Condition{condition(v1alpha1.ConditionReady, true, reasonSuspended, suspendedMessage+". The pods run this spec")}
	}
	if blocked == nil {
		return []metav1.Condition{condition(v1alpha1.ConditionReady, true, reasonRunning, "The pods run this spec, see each other and hold the same readings")}
	}
	if f.Spec.Suspend && blocked.reason != reasonSuspended {
		blocked = &obstacle{reason: blocked.reason, message: suspendedMessage + ". " + blocked.message, stalled: blocked.stalled}
	}
	conditions := []metav1.Condition{condition(v1alpha1.ConditionReady, false, blocked.reason, blocked.message)}
	switch {
	case blocked.stalled:
		return append(conditions, condition(v1alpha1.ConditionStalled, true, blocked.reason, blocked.message))
	case f.Spec.Suspend:
		return conditions
	}
	return append(conditions, condition(v1alpha1.ConditionReconciling, true, blocked.reason, blocked.message))
}

func convergence(estimate *v1alpha1.SoilFieldStatus) metav1.Condition {
	if reported := meta.FindStatusCondition(estimate.Conditions, v1alpha1.ConditionConverged); reported != nil {
		return *reported
	}
	return condition(v1alpha1.ConditionConverged, false, reasonNoEstimate, "The pods do not say")
}

// freshness gives no age in its messages, which would make an idle field's status change.
func freshness(spec *v1alpha1.SoilFieldSpec, estimated *metav1.Time, best *podapi.Report, now time.Time) metav1.Condition {
	not := func(reason, message string) metav1.Condition {
		return condition(v1alpha1.ConditionFresh, false, reason, message)
	}
	limit := field.FreshFor(spec)
	stale := estimated == nil || now.Sub(estimated.Time) > limit
	switch {
	case best != nil && best.EstimateError != "":
		return not(reasonEstimateFailed, best.EstimateError)
	case best != nil && best.CatchingUp && stale && !best.Replay.At.IsZero():
		return not(reasonCatchingUp, "The pods are working through past readings: "+best.Replay.String())
	case best != nil && best.CatchingUp && stale:
		return not(reasonCatchingUp, "The pods are working through past readings")
	case estimated == nil:
		return not(reasonNoEstimate, "There is no estimate yet")
	case best == nil:
		return not(reasonNoReport, "No pod answers; the estimate is the last that one gave")
	case stale:
		return not(reasonStale, fmt.Sprintf("The estimate is more than %v old", limit))
	}
	return condition(v1alpha1.ConditionFresh, true, reasonRecent, fmt.Sprintf("The estimate is less than %v old", limit))
}

func condition(kind string, holds bool, reason, message string) metav1.Condition {
	status := metav1.ConditionFalse
	if holds {
		status = metav1.ConditionTrue
	}
	return metav1.Condition{Type: kind, Status: status, Reason: reason, Message: clip(message)}
}

// stamp dates each condition from when it took its present status.
func stamp(conditions []metav1.Condition, f *v1alpha1.SoilField, now time.Time) []metav1.Condition {
	for i := range conditions {
		c := &conditions[i]
		c.ObservedGeneration, c.LastTransitionTime = f.Generation, metav1.NewTime(now).Rfc3339Copy()
		if old := meta.FindStatusCondition(f.Status.Conditions, c.Type); old != nil && old.Status == c.Status {
			c.LastTransitionTime = old.LastTransitionTime
		}
	}
	return conditions
}

func clip(message string) string {
	if len(message) > maxMessageBytes {
		message = message[:maxMessageBytes] + "..."
	}
	return strings.ToValidUTF8(strings.TrimSpace(message), "")
}
