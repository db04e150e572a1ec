package controllers

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"time"

	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	policyv1 "k8s.io/api/policy/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	appsv1ac "k8s.io/client-go/applyconfigurations/apps/v1"
	corev1ac "k8s.io/client-go/applyconfigurations/core/v1"
	networkingv1ac "k8s.io/client-go/applyconfigurations/networking/v1"
	policyv1ac "k8s.io/client-go/applyconfigurations/policy/v1"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/healthz"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/controllers/internal/children"
)

// The cache's indexes.
const (
	byField  = "field"  // pods, StatefulSets and claims, by the name of their field
	bySecret = "secret" // fields, by the Secrets that they name
)

func childKinds() []client.Object {
	return []client.Object{
		&appsv1.StatefulSet{}, &corev1.PersistentVolumeClaim{}, &corev1.Service{}, &corev1.ConfigMap{},
		&corev1.Secret{}, &policyv1.PodDisruptionBudget{}, &networkingv1.NetworkPolicy{},
	}
}

// cacheOptions admit only the operator's own objects, and of each only what the operator reads.
func cacheOptions(namespaces []string, shard labels.Selector) cache.Options {
	pods := labels.Set{children.ManagedByLabel: children.Manager}
	others := pods
	if name := shardName(shard); name != "" {
		others = labels.Merge(pods, labels.Set{children.ShardLabel: name})
	}
	return cache.Options{
		DefaultNamespaces:    namespaceConfigs(namespaces),
		DefaultLabelSelector: others.AsSelector(),
		DefaultTransform:     packAfter(summarize),
		ByObject: map[client.Object]cache.ByObject{
			&v1alpha1.SoilField{}: {Label: shard, Transform: trimField},
			&corev1.Pod{}:         {Label: pods.AsSelector(), Transform: packAfter(trimPod)},
		},
	}
}

func shardName(shard labels.Selector) string {
	if shard.Empty() {
		return ""
	}
	return children.Digest(shard.String())
}

func namespaceConfigs(namespaces []string) map[string]cache.Config {
	if len(namespaces) == 0 {
		return nil
	}
	configs := map[string]cache.Config{}
	for _, namespace := range namespaces {
		configs[namespace] = cache.Config{}
	}
	return configs
}

func addIndexes(ctx context.Context, indexer client.FieldIndexer) error {
	fieldName := func(child client.Object) []string { return []string{child.GetLabels()[v1alpha1.FieldLabel]} }
	return errors.Join(
		indexer.IndexField(ctx, &corev1.Pod{}, byField, fieldName),
		indexer.IndexField(ctx, &appsv1.StatefulSet{}, byField, fieldName),
		indexer.IndexField(ctx, &corev1.PersistentVolumeClaim{}, byField, fieldName),
		indexer.IndexField(ctx, &v1alpha1.SoilField{}, bySecret, func(f client.Object) []string {
			spec := &f.(*v1alpha1.SoilField).Spec
			return slices.DeleteFunc([]string{tokenSource(spec), brokerSource(spec)}, func(name string) bool { return name == "" })
		}),
	)
}

func cacheSynced(c cache.Cache) healthz.Checker {
	return func(request *http.Request) error {
		ctx, cancel := context.WithTimeout(request.Context(), 500*time.Millisecond)
		defer cancel()
		if !c.WaitForCacheSync(ctx) {
			return errors.New("still listing fields and their objects")
		}
		return nil
	}
}

// trimField may drop metadata, since a write of status leaves that as it is.
func trimField(in any) (any, error) {
	if f, ok := in.(*v1alpha1.SoilField); ok {
		f.ManagedFields, f.Annotations = nil, only(f.Annotations, v1alpha1.ExpectReadingsAnnotation)
	}
	return in, nil
}

// trimPod keeps the details of a pod only if something has gone wrong with it, or may yet.
func trimPod(pod *corev1.Pod) error {
	estimator := estimatorContainer(pod)
	container := corev1.Container{Name: children.Container, Ports: []corev1.ContainerPort{{Name: children.PeerPort, ContainerPort: peerPort(pod)}}}
	status := corev1.PodStatus{PodIP: pod.Status.PodIP, Conditions: []corev1.PodCondition{podCondition(pod, corev1.PodReady)}}
	if !podReady(pod) || slices.ContainsFunc(containerStatuses(pod), func(s corev1.ContainerStatus) bool { return s.RestartCount > 0 }) {
		container.Image, container.Resources = estimator.Image, estimator.Resources
		status.Conditions, status.InitContainerStatuses, status.ContainerStatuses = pod.Status.Conditions, pod.Status.InitContainerStatuses, pod.Status.ContainerStatuses
	}
	pod.ManagedFields, pod.Annotations = nil, nil
	pod.Labels = only(pod.Labels, v1alpha1.FieldLabel, appsv1.StatefulSetRevisionLabel)
	pod.Spec, pod.Status = corev1.PodSpec{Containers: []corev1.Container{container}}, status
	return nil
}

// summarize replaces a child's content with a fingerprint of the fields that the operator manages.
// An edit by hand takes a field away from its manager, so it changes the fingerprint, while
// defaults and other controllers' fields do not.
func summarize(child client.Object) error {
	applied, err := extractAndTrim(child)
	if err != nil {
		return fmt.Errorf("reading what was applied to %s: %w", child.GetName(), err)
	}
	sum, err := fingerprint(applied)
	if err != nil {
		return err
	}
	child.SetManagedFields(nil)
	child.SetLabels(only(child.GetLabels(), children.ManagedByLabel, v1alpha1.FieldLabel, v1alpha1.SensorLabel))
	annotations := map[string]string{fingerprintAnnotation: sum}
	maps.Copy(annotations, only(child.GetAnnotations(), children.SpecAnnotation, children.SourceAnnotation, children.ClassAnnotation))
	child.SetAnnotations(annotations)
	return nil
}

// fingerprintAnnotation exists only on the operator's own copies of its children, and is never written.
const fingerprintAnnotation = "soilfield.dev/fingerprint"

func fingerprintOf(child metav1.Object) string { return child.GetAnnotations()[fingerprintAnnotation] }

func fingerprint(applyConfiguration any) (string, error) {
	text, err := json.Marshal(applyConfiguration)
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:16]), err
}

// extractAndTrim returns what the operator applied to child, and drops from child what is not read again.
func extractAndTrim(child client.Object) (applied any, err error) {
	switch c := child.(type) {
	case *appsv1.StatefulSet:
		applied, err = appsv1ac.ExtractStatefulSet(c, children.Manager)
		c.Spec = appsv1.StatefulSetSpec{}
	case *corev1.PersistentVolumeClaim:
		applied, err = corev1ac.ExtractPersistentVolumeClaim(c, children.Manager)
		c.Status = corev1.PersistentVolumeClaimStatus{}
	case *corev1.Service:
		applied, err = corev1ac.ExtractService(c, children.Manager)
		c.Spec = corev1.ServiceSpec{}
	case *corev1.ConfigMap:
		applied, err = corev1ac.ExtractConfigMap(c, children.Manager)
		c.Data = nil
	case *corev1.Secret:
		applied, err = corev1ac.ExtractSecret(c, children.Manager)
	case *policyv1.PodDisruptionBudget:
		applied, err = policyv1ac.ExtractPodDisruptionBudget(c, children.Manager)
		c.Spec, c.Status = policyv1.PodDisruptionBudgetSpec{}, policyv1.PodDisruptionBudgetStatus{}
	case *networkingv1.NetworkPolicy:
		applied, err = networkingv1ac.ExtractNetworkPolicy(c, children.Manager)
		c.Spec = networkingv1.NetworkPolicySpec{}
	}
	return applied, err
}

// only returns the entries of all that have these keys, or nil if there are none.
func only[V string | []byte](all map[string]V, keys ...string) map[string]V {
	var kept map[string]V
	for _, key := range keys {
		if value, ok := all[key]; ok {
			if kept == nil {
				kept = map[string]V{}
			}
			kept[key] = value
		}
	}
	return kept
}
