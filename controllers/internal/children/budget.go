package children

import (
	"slices"

	corev1 "k8s.io/api/core/v1"
	policyv1 "k8s.io/api/policy/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/intstr"
	metav1ac "k8s.io/client-go/applyconfigurations/meta/v1"
	policyv1ac "k8s.io/client-go/applyconfigurations/policy/v1"
	"k8s.io/utils/ptr"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/podapi"
)

// DisruptionBudget lets a drain evict one pod at a time. It covers only pods that can come back on
// another node, since one that cannot would use up the budget for good. It is nil unless there are two.
// It sets a minimum, because maxUnavailable counts only the StatefulSets of pods that exist.
func (b Builder) DisruptionBudget() *policyv1ac.PodDisruptionBudgetApplyConfiguration {
	if pods := b.pods(); !ptr.Deref(pods.DisruptionBudget, true) || pinned(pods) {
		return nil
	}
	var movable []string
	for _, pod := range podapi.Pods(&b.Field.Spec) {
		if len(b.sensorSelectors(pod)) == 0 {
			movable = append(movable, pod.Name)
		}
	}
	if len(movable) < 2 {
		return nil
	}
	slices.Sort(movable)
	selector := matching(b.selector()).WithMatchExpressions(metav1ac.LabelSelectorRequirement().
		WithKey(v1alpha1.SensorLabel).WithOperator(metav1.LabelSelectorOpIn).WithValues(movable...))
	return policyv1ac.PodDisruptionBudget(b.PolicyName(), b.Field.Namespace).WithLabels(b.labels()).WithOwnerReferences(b.owner()).
		WithSpec(policyv1ac.PodDisruptionBudgetSpec().WithSelector(selector).
			WithMinAvailable(intstr.FromInt(len(movable) - 1)).WithUnhealthyPodEvictionPolicy(policyv1.AlwaysAllow))
}

// pinned reports whether the settings hold every pod to one named node.
func pinned(pods v1alpha1.Pods) bool {
	if _, ok := pods.NodeSelector[corev1.LabelHostname]; ok {
		return true
	}
	if pods.Affinity == nil || pods.Affinity.NodeAffinity == nil {
		return false
	}
	required := pods.Affinity.NodeAffinity.RequiredDuringSchedulingIgnoredDuringExecution
	if required == nil || len(required.NodeSelectorTerms) != 1 {
		return false
	}
	term := required.NodeSelectorTerms[0]
	return slices.ContainsFunc(slices.Concat(term.MatchExpressions, term.MatchFields), func(r corev1.NodeSelectorRequirement) bool {
		byName := r.Key == corev1.LabelHostname || r.Key == metav1.ObjectNameField
		return byName && r.Operator == corev1.NodeSelectorOpIn && len(r.Values) == 1
	})
}
