package controllers

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/types"
	corev1ac "k8s.io/client-go/applyconfigurations/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/log"

	"github.com/soilfield/soilfield/controllers/internal/children"
	"github.com/soilfield/soilfield/internal/podapi"
	"github.com/soilfield/soilfield/internal/rollout"
)

// rolloutRetry is how often a field looks again while it waits for a permit, or for a pod to have stayed up.
const rolloutRetry = 3 * time.Second

// rollOut takes the step that package rollout decides on. Nothing else deletes a pod, a StatefulSet, or a
// claim that may hold readings. It waits until the field's objects are applied and the cache shows them.
func (p *pass) rollOut(ctx context.Context, nodes []node) error {
	if p.field.Spec.Suspend || p.changed {
		return nil
	}
	key, refused := client.ObjectKeyFromObject(p.field), false
	f := rollout.Field{Now: p.now, MinReady: p.minReady, MayRestart: func() bool {
		refused = !p.restarts.take(key, p.now)
		return !refused
	}}
	for _, n := range nodes {
		f.Pods = append(f.Pods, n.state(p.build.Storage().Ephemeral, p.now))
	}
	if p.plan = rollout.Next(f); p.plan.Done {
		p.restarts.release(key)
	} else if refused || p.restarts.isHeld(key, p.now) {
		p.again(rolloutRetry)
	}

	var err error
	for _, n := range nodes {
		switch {
		case n.name == p.plan.Restart:
			err = errors.Join(err, p.restartPod(ctx, n.pod))
		case n.name == p.plan.Remove:
			err = errors.Join(err, p.removeFormer(ctx, n))
		case slices.Contains(p.plan.Repair, n.name):
			err = errors.Join(err, p.repairPod(ctx, n.pod))
		}
	}
	if p.plan.AddStandby {
		err = errors.Join(err, p.addStandby(ctx))
	}
	return err
}

// state describes a node to package rollout.
func (n node) state(ephemeral bool, now time.Time) rollout.Pod {
	s := rollout.Pod{
		Name: n.name, Former: n.former, Blank: n.claim == nil || isBlank(n.claim),
		Present: n.pod != nil && n.pod.DeletionTimestamp == nil, Unsettled: !n.settled(), Outdated: n.outdated(),
		Report: n.latestReport(), SealedAt: n.sealedAt,
	}
	if ephemeral {
		s.Storage, s.Blank = rollout.Scratch, !s.Present || neverStarted(n.pod)
		s.Standby = n.former && slices.Contains(standbyNames, n.name)
	} else if n.claim != nil && n.claim.DeletionTimestamp != nil {
		s.Storage = rollout.DeletedClaim
	}
	if !s.Present {
		return s
	}
	s.Up, s.UpSince = n.ready(), podCondition(n.pod, corev1.PodReady).LastTransitionTime.Time
	if running := estimatorStatus(n.pod).State.Running; n.former && running != nil {
		s.Up, s.UpSince = true, running.StartedAt.Time
	}
	trouble := containerTrouble(n.pod, now)
	s.Crashed, s.Broken = endedEarly(estimatorStatus(n.pod)), trouble != nil && trouble.broken
	return s
}

func (p *pass) restartPod(ctx context.Context, pod *corev1.Pod) error {
	// A pod that has changed since it was judged is judged again.
	err := p.client.Delete(ctx, pod, client.Preconditions{UID: &pod.UID, ResourceVersion: &pod.ResourceVersion})
	switch {
	case apierrors.IsConflict(err), apierrors.IsNotFound(err):
		return nil
	case err != nil:
		return fmt.Errorf("restarting pod %s: %w", pod.Name, err)
	}
	p.deleted = append(p.deleted, pod.UID)
	p.announce(ctx, pod, occurrence{corev1.EventTypeNormal, "PodRestarted", "Restarted pod " + pod.Name + " with new settings"})
	return nil
}

// removeFormer deletes the claim first, since a claim that was left alone would get a StatefulSet again.
func (p *pass) removeFormer(ctx context.Context, n node) (err error) {
	if n.claim != nil && !p.build.Storage().KeepVolumes {
		err = p.remove(ctx, n.claim)
	}
	if err == nil && n.set != nil {
		err = p.remove(ctx, n.set)
	}
	switch {
	case apierrors.IsConflict(err):
		return nil // The change calls for another pass.
	case err != nil:
		return fmt.Errorf("removing the pod of %s: %w", n.name, err)
	case n.pod != nil && n.pod.DeletionTimestamp == nil:
		p.deleted = append(p.deleted, n.pod.UID)
		p.announce(ctx, n.pod, occurrence{corev1.EventTypeNormal, "PodRemoved", "Removed pod " + n.pod.Name + ", which the spec does not ask for"})
	}
	return nil
}

// repairPod gives a pod the present image, and the present resources if they allow more memory. Both can change
// while the pod keeps its scratch space. Where Kubernetes cannot resize the pod, the field stalls and a person chooses.
func (p *pass) repairPod(ctx context.Context, pod *corev1.Pod) error {
	have, resources := estimatorContainer(pod), p.build.Resources()
	var err error
	// The cache keeps no limits of a pod that runs well.
	if limit := have.Resources.Limits.Memory(); !limit.IsZero() && resources.Limits.Memory().Cmp(*limit) > 0 {
		err = p.patchContainer(ctx, pod, "more memory", corev1ac.Container().WithResources(resources))
	}
	if have.Image != p.settings.Image {
		err = errors.Join(err, p.patchContainer(ctx, pod, "the new image", corev1ac.Container().WithImage(p.settings.Image)))
	}
	return err
}

func (p *pass) patchContainer(ctx context.Context, pod *corev1.Pod, what string, change *corev1ac.ContainerApplyConfiguration) error {
	body, err := json.Marshal(&corev1ac.PodApplyConfiguration{Spec: corev1ac.PodSpec().WithContainers(change.WithName(children.Container))})
	if err != nil {
		return err
	}
	result, patch := pod.DeepCopy(), client.RawPatch(types.StrategicMergePatchType, body)
	if change.Resources != nil {
		err = p.client.SubResource("resize").Patch(ctx, result, patch)
	} else {
		err = p.client.Patch(ctx, result, patch)
	}
	switch {
	case apierrors.IsInvalid(err), apierrors.IsForbidden(err), apierrors.IsNotFound(err):
		log.FromContext(ctx).Info("The pod cannot be repaired in place", "pod", pod.Name, "error", err.Error())
	case err != nil:
		return fmt.Errorf("repairing pod %s: %w", pod.Name, err)
	case result.ResourceVersion != pod.ResourceVersion:
		p.announce(ctx, pod, occurrence{corev1.EventTypeNormal, "PodRepaired", "Gave pod " + pod.Name + " " + what + " in place, to save its readings"})
	}
	return nil
}

// standbyNames has a second name, for a field whose one pod has the first.
var standbyNames = []string{"standby", "standby-2"}

// addStandby makes a StatefulSet that the spec does not ask for. From the next pass on it is a former pod like any other.
func (p *pass) addStandby(ctx context.Context) error {
	name := standbyNames[0]
	if slices.Contains(podapi.PodNames(&p.field.Spec), name) {
		name = standbyNames[1]
	}
	return p.applySet(ctx, podapi.Pod{Name: name}, "")
}
