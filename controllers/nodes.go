package controllers

import (
	"context"
	"errors"
	"slices"

	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/podapi"
)

// A node is what is known of one of a field's estimators. Any of its objects may be nil.
type node struct {
	// name is that of its sensor node, or of a spare.
	name string
	// former says that the spec has no such pod, and that it stays only to hand its readings over.
	former bool
	set    *appsv1.StatefulSet
	pod    *corev1.Pod
	claim  *corev1.PersistentVolumeClaim
	answer
}

// listNodes returns the field's nodes in the order of podapi.Pods, and then the former ones.
// They have their StatefulSets and claims, but no pods.
func (p *pass) listNodes(ctx context.Context) ([]node, error) {
	var sets appsv1.StatefulSetList
	if err := p.list(ctx, &sets); err != nil {
		return nil, err
	}
	claims, err := p.claims(ctx)
	if err != nil {
		return nil, err
	}
	sets.Items = slices.DeleteFunc(sets.Items, func(s appsv1.StatefulSet) bool { return checkOwner(p.field, &s) != nil })
	withObjects := func(n node) node {
		if n.set = named(sets.Items, p.build.SetName(n.name)); !p.build.Storage().Ephemeral {
			n.claim = claimOf(claims, n.name)
		}
		return n
	}
	var nodes []node
	for _, pod := range podapi.Pods(&p.field.Spec) {
		nodes = append(nodes, withObjects(node{name: pod.Name}))
	}
	for _, name := range p.formerNames(nodes, sets.Items, claims) {
		nodes = append(nodes, withObjects(node{name: name, former: true}))
	}
	return nodes, nil
}

// formerNames names the pods that are not in the spec, but have a StatefulSet or a claim that is to go. Claims that
// are kept count too while the spec's pods are all new. A claim that such a pod takes up may be older than the others.
func (p *pass) formerNames(present []node, sets []appsv1.StatefulSet, claims []corev1.PersistentVolumeClaim) (former []string) {
	note := func(child client.Object) {
		name := child.GetLabels()[v1alpha1.SensorLabel]
		isPresent := slices.ContainsFunc(present, func(n node) bool { return n.name == name })
		if name != "" && !isPresent && child.GetDeletionTimestamp() == nil && checkOwner(p.field, child) == nil {
			former = append(former, name)
		}
	}
	for i := range sets {
		note(&sets[i])
	}
	established := func(n node) bool { return n.set != nil && n.claim != nil }
	if storage := p.build.Storage(); !storage.Ephemeral && (!storage.KeepVolumes || !slices.ContainsFunc(present, established)) {
		for i := range claims {
			note(&claims[i])
		}
	}
	slices.Sort(former)
	return slices.Compact(former)
}

// observe returns the field's nodes with their pods, and what these last answered.
func (p *pass) observe(ctx context.Context) ([]node, error) {
	nodes, err := p.listNodes(ctx)
	var pods corev1.PodList
	if err = errors.Join(err, p.list(ctx, &pods)); err != nil {
		return nil, err
	}
	var unseen []types.UID
	answers := p.answers.latest()
	for i := range nodes {
		n := &nodes[i]
		pod := named(pods.Items, p.build.SetName(n.name)+"-0")
		if pod == nil || n.set == nil || !metav1.IsControlledBy(pod, n.set) {
			continue
		}
		// A pod that was just deleted must vouch for no other, though the cache still shows it.
		if pod.DeletionTimestamp == nil && slices.Contains(p.deleted, pod.UID) {
			pod.DeletionTimestamp, unseen = &metav1.Time{Time: p.now}, append(unseen, pod.UID)
		}
		if n.pod = pod; n.running() {
			n.answer = answers[pod.UID]
		}
	}
	p.deleted = unseen
	return nodes, nil
}

// staying leaves out the former nodes.
func staying(nodes []node) []node {
	if i := slices.IndexFunc(nodes, func(n node) bool { return n.former }); i >= 0 {
		return nodes[:i]
	}
	return nodes
}

func named[T any, P interface {
	*T
	GetName() string
}](items []T, name string) P {
	for i := range items {
		if item := P(&items[i]); item.GetName() == name {
			return item
		}
	}
	return nil
}

// running reports whether the node has a pod that can be asked. One that is not ready may be able to say why.
func (n node) running() bool {
	if n.pod == nil || n.pod.DeletionTimestamp != nil || n.pod.Status.PodIP == "" {
		return false
	}
	status := estimatorStatus(n.pod)
	return podReady(n.pod) || status.State.Running != nil
}

func (n node) ready() bool { return n.running() && podReady(n.pod) }

// settled reports whether the StatefulSet's controller has seen its latest template.
func (n node) settled() bool {
	return n.set != nil && n.set.Status.ObservedGeneration >= n.set.Generation
}

// outdated reports whether the pod was made from an earlier template.
func (n node) outdated() bool {
	return n.pod != nil && n.settled() && n.pod.Labels[appsv1.StatefulSetRevisionLabel] != n.set.Status.UpdateRevision
}

// bestReport returns the report that speaks for the field, or nil. A former pod's estimate is of
// an earlier spec, so it speaks only until a pod that stays has one.
func bestReport(nodes []node) *podapi.Report {
	if best := podapi.Best(reportsOf(staying(nodes))); best != nil && best.Status != nil {
		return best
	}
	return podapi.Best(reportsOf(nodes))
}

func reportsOf(nodes []node) []*podapi.Report {
	reports := make([]*podapi.Report, len(nodes))
	for i, n := range nodes {
		reports[i] = n.report
	}
	return reports
}
