package controllers

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	"k8s.io/utils/ptr"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/rollout"
)

// readiness returns why the field is not Ready, or nil if it is.
func (p *pass) readiness(nodes []node) *obstacle {
	generation := p.field.Generation
	if p.field.Spec.Suspend {
		generation = 0 // Suspending made a generation that the pods were not told of.
	}
	diagnosis := diagnose(nodes, generation, p.now)
	handover := p.handover(nodes, diagnosis)
	found := cmp.Or(p.delay, handover, diagnosis)
	if found == nil && !meta.IsStatusConditionTrue(p.field.Status.Conditions, v1alpha1.ConditionReady) && !rollout.HoldTheSame(reportsOf(nodes)) {
		return await(reasonRefilling, "The pods do not yet hold the same readings")
	}
	// What changed may restart pods, and the cache does not show it yet.
	if found == nil && p.changed && p.field.Status.ObservedGeneration != p.field.Generation {
		return await(reasonUpdating, "The spec is being applied")
	}
	return found
}

// diagnose returns what most needs saying of any node: a cause comes before what follows from it.
func diagnose(nodes []node, generation int64, now time.Time) *obstacle {
	present := staying(nodes)
	missing := missingPeers(present)
	noneSubscribed := !slices.ContainsFunc(present, func(n node) bool { return n.report != nil && n.report.BrokerError == "" })
	for _, step := range []struct {
		of    []node
		check func(node) *obstacle
	}{
		{nodes, func(n node) *obstacle { return cannotStart(n, now) }},
		{present, storageFailing},
		{present, func(n node) *obstacle { return holdsUpRestarts(n, present) }},
		{present, dueForRestart},
		{present, notYetRunning},
		{present, func(n node) *obstacle { return runsOldSpec(n, generation) }},
		{present, cutOff},
		{present, lacksReadings},
		{present, func(n node) *obstacle { return leftOut(n, missing) }},
		{nodes, notYetRemoved},
		{present, func(n node) *obstacle { return unsubscribed(n, noneSubscribed) }},
		{present, unpublished},
	} {
		for _, n := range step.of {
			if found := step.check(n); found != nil {
				return found.of(n)
			}
		}
	}
	return nil
}

func cannotStart(n node, now time.Time) *obstacle {
	switch {
	case n.set == nil:
		return nil
	case n.pod == nil && n.set.Status.Replicas == 0 && now.Sub(n.set.CreationTimestamp.Time) > startPatience:
		return await(reasonPodMissing, "StatefulSet %s has no pod.", n.set.Name).stallsAfter(longPatience).explainedBy(n.set)
	case n.pod == nil:
		return nil
	}
	scheduled := podCondition(n.pod, corev1.PodScheduled)
	unbound := n.claim != nil && !bound(n.claim) && !n.ready()
	switch {
	case unbound && now.Sub(n.claim.CreationTimestamp.Time) > startPatience:
		class, patience := "storage class "+ptr.Deref(n.claim.Spec.StorageClassName, ""), longPatience
		if ptr.Deref(n.claim.Spec.StorageClassName, "") == "" {
			class, patience = "no storage class, and the cluster has no default", startPatience
		}
		return await(reasonVolumePending, "claim %s (%s) is not bound. %s", n.claim.Name, class, scheduled.Message).stallsAfter(patience).explainedBy(n.claim)
	case !unbound && scheduled.Status == corev1.ConditionFalse:
		return await(reasonUnschedulable, "pod %s has no node: %s", n.pod.Name, scheduled.Message).stallsAfter(longPatience)
	}
	if trouble := containerTrouble(n.pod, now); trouble != nil {
		return trouble
	}
	if neverStarted(n.pod) && scheduled.Status == corev1.ConditionTrue && now.Sub(scheduled.LastTransitionTime.Time) > shortPatience {
		return await(reasonStarting, "pod %s has not started.", n.pod.Name).stallsAfter(longPatience).explainedBy(n.pod)
	}
	if n.pod.DeletionTimestamp != nil && now.Sub(n.pod.DeletionTimestamp.Time) > shortPatience {
		return await(reasonAwaitingDeletion, "pod %s does not stop, so its node may be down", n.pod.Name).stallsAfter(longPatience)
	}
	return nil
}

func storageFailing(n node) *obstacle {
	if n.report != nil && n.report.StorageError != "" {
		return await(reasonStorageFailing, "%s", n.report.StorageError).stallsAfter(shortPatience)
	}
	return nil
}

// holdsUpRestarts finds a pod that was replaced and is not well. That is part of any restart, unless it lasts.
func holdsUpRestarts(n node, present []node) *obstacle {
	next := slices.IndexFunc(present, node.outdated)
	if next < 0 || n.outdated() {
		return nil
	}
	found := notYetRunning(n)
	if found == nil {
		found = cutOff(n)
	}
	if found == nil || !found.canStall() {
		return nil
	}
	found.meanwhile = dueForRestart(present[next]).of(present[next])
	return found
}

func dueForRestart(n node) *obstacle {
	if n.outdated() {
		return await(reasonRestarting, "pod %s is due for a restart. Pods go one at a time, once the last has stayed well", n.pod.Name)
	}
	return nil
}

func notYetRunning(n node) *obstacle {
	switch {
	case !n.ready() && n.report != nil && len(n.report.Lacking()) > 0:
		return lacksReadings(n)
	case !n.ready() && n.running():
		return await(reasonStarting, "pod %s runs, but is not ready. Its log says why", n.pod.Name).stallsAfter(2 * longPatience)
	case !n.ready():
		return await(reasonStarting, "the pod is not ready")
	case n.report == nil && n.failure != "":
		return await(reasonPodUnreachable, "pod %s does not answer the operator: %s", n.pod.Name, n.failure).stallsAfter(longPatience)
	case n.report == nil:
		return await(reasonStarting, "the pod has yet to report")
	}
	return nil
}

func runsOldSpec(n node, generation int64) *obstacle {
	if !n.settled() || n.report.Generation < generation {
		return await(reasonUpdating, "pod %s has yet to load this spec", n.pod.Name)
	}
	return nil
}

func cutOff(n node) *obstacle {
	switch {
	case len(n.report.Unreachable) > 0:
		return await(reasonPeersMissing, "its pod cannot reach %s", strings.Join(n.report.Unreachable, ", ")).stallsAfter(longPatience)
	case len(n.report.Hung) > 0:
		return await(reasonPeersMissing, "the pods of %s are stuck in a step or a write", strings.Join(n.report.Hung, ", "))
	}
	return nil
}

func lacksReadings(n node) *obstacle {
	if lacking := n.report.Lacking(); len(lacking) > 0 {
		return await(reasonRefilling, "its pod is copying readings from %s, and holds %d so far", strings.Join(lacking, ", "), n.report.Holdings.Set.Count)
	}
	return nil
}

func leftOut(n node, missing []string) *obstacle {
	if slices.Contains(missing, n.name) {
		return await(reasonPeersMissing, "its pod takes no part in the estimate. %s", n.report.EstimateError).stallsAfter(longPatience)
	}
	return nil
}

func notYetRemoved(n node) *obstacle {
	if n.former {
		return await(reasonHandingOver, "its pod goes once another holds its readings")
	}
	return nil
}

// unsubscribed lets one subscribed pod do, since a broker may allow fewer connections than the field has pods.
func unsubscribed(n node, noneSubscribed bool) *obstacle {
	if noneSubscribed {
		return await(reasonBrokerFailing, "%s", n.report.BrokerError).stallsAfter(longPatience)
	}
	return nil
}

func unpublished(n node) *obstacle {
	if n.report.PublishError != "" {
		return await(reasonBrokerFailing, "%s", n.report.PublishError).stallsAfter(longPatience)
	}
	return nil
}

// handover returns the obstacle of a deletion that cannot be cleared, with the choice that a person has.
// When no pod can take the readings, the reason for that is the better thing to say, if there is one.
func (p *pass) handover(nodes []node, diagnosis *obstacle) *obstacle {
	for _, wait := range p.plan.Waits {
		n := nodes[slices.IndexFunc(nodes, func(n node) bool { return n.name == wait.Name })]
		risk, why := "its storage may hold readings that no other pod has.", ""
		switch {
		case wait.Why == rollout.NoSubscriber:
			risk, why = "the broker's messages would be lost without its pod.", "No pod that stays is subscribed: "+brokerError(staying(nodes))+"."
		case wait.Why == rollout.NoAnswer:
			why = "Its pod does not say what it holds."
			if cause := cannotStart(n, p.now); cause != nil {
				why = "Its pod does not answer: " + strings.TrimRight(cause.message, ". ") + "."
			}
		case wait.Why == rollout.NoPeer && (diagnosis == nil || !diagnosis.canStall()):
			why = "No other pod can take them."
		default:
			continue
		}
		kind := "pod"
		if n.claim != nil && n.claim.DeletionTimestamp == nil {
			if kind = "pvc"; p.build.Storage().KeepVolumes {
				kind = "statefulset"
			}
		}
		found := await(reasonHandoverBlocked, "%s %s Mend that, or give them up with: kubectl delete %s -n %s -l %s=%s,%s=%s",
			risk, why, kind, p.field.Namespace, v1alpha1.FieldLabel, p.field.Name, v1alpha1.SensorLabel, n.name)
		// Pods that are only starting are in this state too, for a moment.
		found.meanwhile = diagnosis
		return found.stallsAfter(2 * shortPatience).of(n)
	}
	return nil
}

// brokerError returns the first reason that a pod gives for not being subscribed.
func brokerError(nodes []node) string {
	for _, n := range nodes {
		if n.report != nil && n.report.BrokerError != "" {
			return strings.TrimRight(n.report.BrokerError, ". ")
		}
	}
	return "none answers"
}

// missingPeers names the pods that take no part in the field's estimate. The estimate
// that stands during a replay may have been made without pods that are now back at work.
func missingPeers(nodes []node) []string {
	best := bestReport(nodes)
	if best != nil && best.CatchingUp {
		replaying := *best
		replaying.Members, best = nil, &replaying
	}
	var missing []string
	for _, n := range nodes {
		if best == nil && !n.ready() || best != nil && best.Lacks(n.name) {
			missing = append(missing, n.name)
		}
	}
	return missing
}

func (o *obstacle) of(n node) *obstacle {
	o.pod, o.message = n.name, fmt.Sprintf("Estimator %s: %s", n.name, o.message)
	if n.former {
		o.message = "Former e" + o.message[1:]
	}
	return o
}
