// Package children builds the objects that make up a field. It does no I/O.
package children

import (
	"crypto/sha256"
	"encoding/hex"
	"strings"

	corev1 "k8s.io/api/core/v1"
	metav1ac "k8s.io/client-go/applyconfigurations/meta/v1"

	"github.com/soilfield/soilfield/api/v1alpha1"
)

// Labels that select the operator's objects.
const (
	ManagedByLabel = "app.kubernetes.io/managed-by"
	// Manager is the value of ManagedByLabel, and the operator's name as a field manager.
	Manager = "soilfield"
	// ShardLabel lets a sharded operator cache only its own fields' objects.
	ShardLabel = "soilfield.dev/shard"

	nameLabel      = "app.kubernetes.io/name"
	componentLabel = "app.kubernetes.io/component"
)

// Settings are the operator's own, the same for every field.
type Settings struct {
	Image       string
	PullPolicy  corev1.PullPolicy
	PullSecrets []string
	// User is the pods' user and group. Zero leaves them to the platform.
	User int64
	// OperatorNamespace is where the operator's pods run.
	OperatorNamespace string
	// Shard is the value of ShardLabel, or empty.
	Shard string
}

// Builder builds one field's objects.
type Builder struct {
	Settings
	Field *v1alpha1.SoilField
}

// No suffix ends in another, so two fields cannot want the same name.

// IngestName names the ingest Service and the Secret with its token.
func (b Builder) IngestName() string { return b.Field.Name + "-ingest" }

// CertificateName names the Secret with the pods' certificate.
func (b Builder) CertificateName() string { return b.Field.Name + "-peer-tls" }

// BrokerName names the pods' copy of the broker's Secret.
func (b Builder) BrokerName() string { return b.Field.Name + "-mqtt-copy" }

// ConfigName names the ConfigMap.
func (b Builder) ConfigName() string { return b.Field.Name + "-field" }

// PolicyName names the PodDisruptionBudget and the NetworkPolicy.
func (b Builder) PolicyName() string { return b.Field.Name + "-estimator" }

func (b Builder) peersName() string { return b.Field.Name + "-peers" }

// SetName names a pod's StatefulSet and volume claim. The digest tells field a-b's pod c
// from field a's pod b-c, and long names from each other.
func (b Builder) SetName(pod string) string {
	// A StatefulSet's name and an 11-character revision must fit in a label's 63.
	const room = 52 - len("-") - digestLength
	name := b.Field.Name + "-" + pod
	return strings.TrimRight(name[:min(len(name), room)], "-") + "-" + Digest(b.Field.Name+"/"+pod)
}

const digestLength = 8

// Digest returns a short hash of text that is fit for a name or a label.
func Digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:])[:digestLength]
}

// selector selects the field's pods.
func (b Builder) selector() map[string]string {
	return map[string]string{ManagedByLabel: Manager, v1alpha1.FieldLabel: b.Field.Name}
}

// podLabels takes nothing from the field's own labels: with Argo CD's tracking label,
// a child would be pruned as something that Git no longer holds.
func (b Builder) podLabels() map[string]string {
	labels := b.selector()
	labels[nameLabel] = "soilfield"
	labels[componentLabel] = "estimator"
	return labels
}

// labels go on all but pods, which would restart when their field changed shards.
func (b Builder) labels() map[string]string {
	labels := b.podLabels()
	if b.Shard != "" {
		labels[ShardLabel] = b.Shard
	}
	return labels
}

func withPod(labels map[string]string, pod string) map[string]string {
	labels[v1alpha1.SensorLabel] = pod
	return labels
}

func (b Builder) owner() *metav1ac.OwnerReferenceApplyConfiguration {
	return metav1ac.OwnerReference().
		WithAPIVersion(v1alpha1.GroupVersion.String()).WithKind(v1alpha1.Kind).
		WithName(b.Field.Name).WithUID(b.Field.UID).WithController(true)
}

func plain(labels v1alpha1.Labels) map[string]string {
	out := make(map[string]string, len(labels))
	for key, value := range labels {
		out[key] = string(value)
	}
	return out
}
