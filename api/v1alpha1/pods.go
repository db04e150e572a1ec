package v1alpha1

import corev1 "k8s.io/api/core/v1"

// The labels that the operator puts on a field's objects.
const (
	// FieldLabel holds the field's name.
	FieldLabel = "soilfield.dev/field"
	// SensorLabel holds a pod's name within its field, on the pod, its StatefulSet and its volume claim.
	// That is the name of its sensors' node, or of a spare.
	SensorLabel = "soilfield.dev/sensor"
)

// Pods are the settings of the estimator pods. A change restarts them one at a time, unless only spares changes.
// The image, volumes and annotations are not among them: those are the operator's to choose.
type Pods struct {
	// Spares is the number of further pods that have no sensor. Each holds all the readings, and takes over
	// when no other pod can. With one, a field of one node has two copies and a successor. Default 0.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=4
	// +optional
	Spares int32 `json:"spares,omitempty"`

	// Resources of each pod. Each amount left out keeps its default.
	// +optional
	Resources *Resources `json:"resources,omitempty"`

	// Labels are added to each pod. The operator's own labels outrank them.
	// +kubebuilder:validation:XValidation:rule="self.all(k, !k.startsWith('soilfield.dev/'))",message="the prefix soilfield.dev/ is the operator's"
	// +optional
	Labels Labels `json:"labels,omitempty"`

	// NodeSelector limits the pods to nodes with these labels.
	// +optional
	NodeSelector Labels `json:"nodeSelector,omitempty"`

	// Tolerations let the pods run on tainted nodes.
	// +kubebuilder:validation:MaxItems=32
	// +listType=atomic
	// +optional
	Tolerations []corev1.Toleration `json:"tolerations,omitempty"`

	// Affinity constrains where the pods run. Unless it has a podAntiAffinity, a field's pods prefer different nodes.
	// +kubebuilder:validation:XValidation:rule="!has(self.nodeAffinity) || !has(self.nodeAffinity.preferredDuringSchedulingIgnoredDuringExecution) || self.nodeAffinity.preferredDuringSchedulingIgnoredDuringExecution.all(t, has(t.preference.matchExpressions) || has(t.preference.matchFields))",message="a node preference needs matchExpressions or matchFields"
	// +optional
	Affinity *corev1.Affinity `json:"affinity,omitempty"`

	// PriorityClassName names the pods' PriorityClass, which decides what is evicted or preempted first.
	// +optional
	PriorityClassName ObjectName `json:"priorityClassName,omitempty"`

	// DisruptionBudget lets a drain evict only one of the field's pods at a time. It leaves out a lone
	// pod and pods pinned to a node, which would block the drain. Default true.
	// +optional
	DisruptionBudget *bool `json:"disruptionBudget,omitempty"`
}

// Resources are the processor time and memory of a pod.
type Resources struct {
	// Requests are what the scheduler sets aside. The default is 5m of CPU and 32Mi of memory, or the limit if that is lower.
	// +optional
	Requests Amounts `json:"requests,omitempty,omitzero"`

	// Limits are the most that a pod may use. By default CPU has none, and memory has 256Mi, or the request if that is higher.
	// +kubebuilder:validation:XValidation:rule="!has(self.memory) || (type(self.memory) == int ? self.memory == 0 || self.memory >= 1000000 : !self.memory.matches('^[0-9.]+[KMGTmki]*$') || quantity(self.memory).compareTo(quantity('0')) == 0 || quantity(self.memory).compareTo(quantity('1M')) >= 0)",fieldPath=".memory",message="is under a megabyte; write 128Mi for 128 mebibytes, since 128m is 0.128 bytes"
	// +optional
	Limits Amounts `json:"limits,omitempty,omitzero"`
}

// Amounts are quantities of processor time and memory.
type Amounts struct {
	// CPU is in cores, such as 50m or 1.
	// +optional
	CPU Quantity `json:"cpu,omitempty"`

	// Memory is in bytes, such as 64Mi.
	// +optional
	Memory Quantity `json:"memory,omitempty"`
}
