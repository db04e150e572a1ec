package controllers

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/utils/ptr"
)

// startPatience is how long a missing pod or an unbound claim counts as an ordinary start.
const startPatience = 15 * time.Second

// readiness returns why the field is not Ready, or nil if it is.
func (p *pass) readiness(nodes []node) *obstacle {
	generation := p.field.Generation
	if p.field.Spec.Suspend {
		generation = 0 // Suspending made a generation that the pods were not told of.
	}
	found := cmp.Or(p.delay, diagnose(nodes, generation, p.now))
	// What changed may restart pods, and the cache does not show it yet.
	if found == nil && p.changed && p.field.Status.ObservedGeneration != p.field.Generation {
		return await(reasonUpdating, "The spec is being applied")
	}
	return found
}

// diagnose returns what most needs saying of any node: a cause comes before what follows from it.
func diagnose(nodes []node, generation int64, now time.Time) *obstacle {
	for _, check := range []func(node) *obstacle{
		func(n node) *obstacle { return cannotStart(n, now) },
		failing,
		notYetRunning,
		func(n node) *obstacle { return behind(n, generation) },
		cutOff,
	} {
		for _, n := range nodes {
			if found := check(n); found != nil {
				found.message = fmt.Sprintf("Sensor %s: %s", n.sensor, found.message)
				return found
			}
		}
	}
	return nil
}

func cannotStart(n node, now time.Time) *obstacle {
	switch {
	case n.set == nil || n.ready():
		return nil
	case n.pod == nil && n.set.Status.Replicas == 0 && now.Sub(n.set.CreationTimestamp.Time) > startPatience:
		return await(reasonPodMissing, "StatefulSet %s has no pod; if that lasts, its events say why", n.set.Name)
	case n.pod == nil:
		return nil
	}
	scheduled := podCondition(n.pod, corev1.PodScheduled)
	unbound := n.claim != nil && !bound(n.claim)
	switch {
	case unbound && now.Sub(n.claim.CreationTimestamp.Time) > startPatience:
		return await(reasonVolumePending, "claim %s (%s) is not bound. %s", n.claim.Name, className(n.claim), scheduled.Message)
	case !unbound && scheduled.Status == corev1.ConditionFalse:
		return await(reasonUnschedulable, "pod %s has no node: %s", n.pod.Name, scheduled.Message)
	}
	return containerTrouble(n.pod)
}

func className(claim *corev1.PersistentVolumeClaim) string {
	if class := ptr.Deref(claim.Spec.StorageClassName, ""); class != "" {
		return "storage class " + class
	}
	return "no storage class, and the cluster has no default"
}

func containerTrouble(pod *corev1.Pod) *obstacle {
	status := estimatorStatus(pod)
	waiting := ptr.Deref(status.State.Waiting, corev1.ContainerStateWaiting{})
	ended := cmp.Or(status.State.Terminated, status.LastTerminationState.Terminated)
	switch {
	case strings.Contains(waiting.Reason, "Image"):
		return await(reasonImageUnavailable, "pod %s cannot get its image: %s", pod.Name, cmp.Or(waiting.Message, waiting.Reason))
	case strings.HasSuffix(waiting.Reason, "Error"):
		return await(reasonPodFailing, "pod %s cannot start: %s", pod.Name, cmp.Or(waiting.Message, waiting.Reason))
	case ended != nil && status.State.Running == nil && pod.DeletionTimestamp == nil:
		return await(reasonPodFailing, "pod %s exited with code %d (%s). %s", pod.Name, ended.ExitCode, ended.Reason, lastLine(ended.Message))
	}
	return nil
}

func lastLine(text string) string {
	text = strings.TrimSpace(text)
	return text[strings.LastIndexByte(text, '\n')+1:]
}

func failing(n node) *obstacle {
	if n.report != nil && n.report.StorageError != "" {
		return await(reasonStorageFailing, "%s", n.report.StorageError)
	}
	return nil
}

func notYetRunning(n node) *obstacle {
	switch {
	case n.outdated():
		return await(reasonRestarting, "pod %s is due for a restart, one pod at a time", n.pod.Name)
	case !n.ready():
		return await(reasonStarting, "the pod is not ready")
	case n.report == nil && n.failure != "":
		return await(reasonPodUnreachable, "pod %s does not answer the operator: %s", n.pod.Name, n.failure)
	case n.report == nil:
		return await(reasonStarting, "the pod has yet to report")
	}
	return nil
}

func behind(n node, generation int64) *obstacle {
	if !n.settled() || n.report.Generation < generation {
		return await(reasonUpdating, "pod %s has yet to load this spec", n.pod.Name)
	}
	return nil
}

func cutOff(n node) *obstacle {
	switch {
	case len(n.report.Unreachable) > 0:
		return await(reasonPeersMissing, "its pod cannot reach %s", strings.Join(n.report.Unreachable, ", "))
	case len(n.report.Hung) > 0:
		return await(reasonPeersMissing, "the pods of %s are stuck in a step or a write", strings.Join(n.report.Hung, ", "))
	case n.report.BrokerError != "":
		return await(reasonBrokerFailing, "%s", n.report.BrokerError)
	}
	return nil
}

// missingPeers names the sensors that take no part in the field's estimate.
func missingPeers(nodes []node) []string {
	best := bestReport(nodes)
	var missing []string
	for _, n := range nodes {
		if best == nil && !n.ready() || best != nil && best.Lacks(n.sensor) {
			missing = append(missing, n.sensor)
		}
	}
	return missing
}
