package controllers

import (
	"testing"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/equality"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/must"
)

func TestCachedPodReadsAsItWasTrimmedHoweverOftenItIsTransformed(t *testing.T) {
	pod := &corev1.Pod{
		ObjectMeta: metav1.ObjectMeta{Namespace: "farm", Name: "north-s1-0", UID: "uid", Labels: map[string]string{v1alpha1.FieldLabel: "north", "team": "a"}},
		Spec:       corev1.PodSpec{Containers: []corev1.Container{{Name: "estimator", Image: "soilfield:1"}}},
		Status:     corev1.PodStatus{PodIP: "10.0.0.1"},
	}
	want, transform := pod.DeepCopy(), packAfter(trimPod)
	must.Succeed(t, trimPod(want))
	cached := must.Value(transform(must.Value(transform(pod)))).(client.Object)
	if got := cached.DeepCopyObject(); !equality.Semantic.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := fieldOf(t.Context(), cached)[0]; got.Namespace != "farm" || got.Name != "north" {
		t.Errorf("it calls for a pass of %v", got)
	}
}
