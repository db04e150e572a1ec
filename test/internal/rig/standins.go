//go:build e2e

package rig

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net"
	"net/http"
	"sync"

	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	metricsserver "sigs.k8s.io/controller-runtime/pkg/metrics/server"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/podapi"
)

const (
	// BadImage is an image that the stand-in kubelet cannot pull.
	BadImage = "soilfield:missing"
	// BadClass is a storage class whose claims never bind.
	BadClass = "no-such-class"
)

// StandIns give each StatefulSet a pod, bind claims, and answer for each pod over mutual TLS.
type StandIns struct {
	client  client.Client
	network *network

	mu         sync.Mutex
	servers    map[client.ObjectKey]*http.Server // by StatefulSet
	behaviours map[client.ObjectKey]Behaviour    // by field
}

// A Behaviour edits the report that a healthy pod would give. If it returns false, the pod never answers.
type Behaviour func(*podapi.Report) bool

// Behave sets how a field's pods answer from now on. Nil makes them healthy.
func (s *StandIns) Behave(field client.ObjectKey, b Behaviour) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.behaviours[field] = b
}

func (c *Cluster) startStandIns(ctx context.Context) error {
	ours, err := labels.Parse(v1alpha1.FieldLabel)
	if err != nil {
		return err
	}
	mgr, err := manager.New(c.Config, manager.Options{
		Metrics: metricsserver.Options{BindAddress: "0"},
		Cache:   cache.Options{DefaultLabelSelector: ours, DefaultTransform: cache.TransformStripManagedFields()},
	})
	if err != nil {
		return err
	}
	addresses, err := newNetwork(ctx)
	if err != nil {
		return err
	}
	c.StandIns = &StandIns{client: mgr.GetClient(), network: addresses, servers: map[client.ObjectKey]*http.Server{}, behaviours: map[client.ObjectKey]Behaviour{}}
	options := controller.Options{MaxConcurrentReconciles: 8}
	err = errors.Join(
		builder.ControllerManagedBy(mgr).For(&appsv1.StatefulSet{}).Owns(&corev1.Pod{}).WithOptions(options).Complete(reconcile.Func(c.runSet)),
		builder.ControllerManagedBy(mgr).For(&corev1.PersistentVolumeClaim{}).WithOptions(options).
			Complete(reconcile.AsReconciler(mgr.GetClient(), binder{mgr.GetClient()})),
	)
	go func() { _ = mgr.Start(ctx) }() // A failure shows as fields that never become ready.
	return err
}

type binder struct{ client client.Client }

func (b binder) Reconcile(ctx context.Context, claim *corev1.PersistentVolumeClaim) (reconcile.Result, error) {
	if claim.Status.Phase == corev1.ClaimBound || claim.Spec.StorageClassName != nil && *claim.Spec.StorageClassName == BadClass {
		return reconcile.Result{}, nil
	}
	if claim.Spec.VolumeName == "" {
		claim.Spec.VolumeName = "volume-" + string(claim.UID)
		if err := b.client.Update(ctx, claim); err != nil {
			return reconcile.Result{}, err
		}
	}
	claim.Status.Phase = corev1.ClaimBound
	return reconcile.Result{}, b.client.Status().Update(ctx, claim)
}

// runSet plays the controller of an OnDelete StatefulSet, its kubelet, and the collector of its pod.
func (s *StandIns) runSet(ctx context.Context, request reconcile.Request) (reconcile.Result, error) {
	set := &appsv1.StatefulSet{}
	pod := &corev1.Pod{ObjectMeta: metav1.ObjectMeta{Namespace: request.Namespace, Name: request.Name + "-0"}}
	setErr, podErr := s.client.Get(ctx, request.NamespacedName, set), s.client.Get(ctx, client.ObjectKeyFromObject(pod), pod)
	if apierrors.IsNotFound(setErr) || podErr == nil && !metav1.IsControlledBy(pod, set) {
		s.replaceServer(request.NamespacedName, nil)
		return reconcile.Result{}, client.IgnoreNotFound(s.client.Delete(ctx, pod))
	}
	if setErr != nil {
		return reconcile.Result{}, setErr
	}
	template, err := json.Marshal(set.Spec.Template)
	if err != nil {
		return reconcile.Result{}, err
	}
	revision := fmt.Sprintf("%s-%.5x", set.Name, sha256.Sum256(template))
	if set.Status.ObservedGeneration != set.Generation {
		set.Status = appsv1.StatefulSetStatus{ObservedGeneration: set.Generation, UpdateRevision: revision, Replicas: 1}
		if err := s.client.Status().Update(ctx, set); err != nil {
			return reconcile.Result{}, err
		}
	}
	if apierrors.IsNotFound(podErr) {
		podErr = s.createPod(ctx, set, pod, revision)
	}
	if podErr != nil || len(pod.Status.ContainerStatuses) > 0 {
		return reconcile.Result{}, client.IgnoreAlreadyExists(podErr)
	}
	return reconcile.Result{}, s.startPod(ctx, pod)
}

// addressAnnotation carries a pod's address from its creation to its start.
const addressAnnotation = "rig.soilfield.dev/address"

// createPod gives the pod a new address, and the peer port at which the network listens.
func (s *StandIns) createPod(ctx context.Context, set *appsv1.StatefulSet, pod *corev1.Pod, revision string) error {
	listener := s.network.listen()
	address := listener.Addr().(*net.TCPAddr)
	pod.Annotations = map[string]string{addressAnnotation: address.IP.String()}
	pod.Labels = maps.Clone(set.Spec.Template.Labels)
	pod.Labels[appsv1.StatefulSetRevisionLabel] = revision
	pod.OwnerReferences = []metav1.OwnerReference{*metav1.NewControllerRef(set, appsv1.SchemeGroupVersion.WithKind("StatefulSet"))}
	pod.Spec = *set.Spec.Template.Spec.DeepCopy()
	pod.Spec.Hostname, pod.Spec.Subdomain = pod.Name, set.Spec.ServiceName
	for i, port := range pod.Spec.Containers[0].Ports {
		if port.ContainerPort == podapi.PeerPort {
			pod.Spec.Containers[0].Ports[i].ContainerPort = int32(address.Port)
		}
	}
	if err := s.client.Create(ctx, pod); err != nil {
		return errors.Join(err, listener.Close())
	}
	s.replaceServer(client.ObjectKeyFromObject(set), s.serve(listener, pod.DeepCopy()))
	return nil
}

func (s *StandIns) startPod(ctx context.Context, pod *corev1.Pod) error {
	container := corev1.ContainerStatus{Name: pod.Spec.Containers[0].Name, Ready: true}
	ready := corev1.PodCondition{Type: corev1.PodReady, Status: corev1.ConditionTrue}
	container.State.Running = &corev1.ContainerStateRunning{}
	if pod.Spec.Containers[0].Image == BadImage {
		container.Ready, ready.Status = false, corev1.ConditionFalse
		container.State = corev1.ContainerState{Waiting: &corev1.ContainerStateWaiting{Reason: "ImagePullBackOff", Message: "Back-off pulling " + BadImage}}
	}
	patch, err := json.Marshal(map[string]corev1.PodStatus{"status": {
		PodIP: pod.Annotations[addressAnnotation], Conditions: []corev1.PodCondition{ready}, ContainerStatuses: []corev1.ContainerStatus{container},
	}})
	if err != nil {
		return err
	}
	return s.client.Status().Patch(ctx, pod, client.RawPatch(types.MergePatchType, patch))
}

func (s *StandIns) replaceServer(set client.ObjectKey, server *http.Server) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if old := s.servers[set]; old != nil {
		_ = old.Close()
	}
	s.servers[set] = server
}
