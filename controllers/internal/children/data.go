package children

import (
	"encoding/json"
	"fmt"
	"slices"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	corev1ac "k8s.io/client-go/applyconfigurations/core/v1"
	"k8s.io/utils/ptr"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/podapi"
)

// Annotations in which the operator notes what an object was made from.
const (
	// SpecAnnotation holds SpecDigest, on the ConfigMap.
	SpecAnnotation = "soilfield.dev/spec"
	// SourceAnnotation names the Secret of which this one is a copy.
	SourceAnnotation = "soilfield.dev/copy-of"
	// ClassAnnotation holds the class that a claim asked for, as against one that the cluster filled in.
	ClassAnnotation = "soilfield.dev/class"
)

// ConfigMap tells the pods their spec and their peers. They reload it, so an edit restarts none of them.
func (b Builder) ConfigMap(former []string) (*corev1ac.ConfigMapApplyConfiguration, error) {
	f := b.Field
	told := podapi.Field{
		Namespace: f.Namespace, Name: f.Name, UID: string(f.UID), Generation: f.Generation,
		Created: f.CreationTimestamp.UTC(), Spec: f.Spec, Former: former, Peers: map[string]string{},
	}
	for _, name := range slices.Concat(former, podapi.PodNames(&f.Spec)) {
		// A short name resolves under any cluster domain.
		told.Peers[name] = fmt.Sprintf("%s-0.%s:%d", b.SetName(name), b.peersName(), podapi.PeerPort)
	}
	text, err := json.Marshal(told)
	if err != nil {
		return nil, err
	}
	return corev1ac.ConfigMap(b.ConfigName(), f.Namespace).WithLabels(b.labels()).WithOwnerReferences(b.owner()).
		WithAnnotations(map[string]string{SpecAnnotation: b.SpecDigest()}).
		WithData(map[string]string{podapi.FieldFile: string(text)}), nil
}

// SpecDigest identifies the spec, whether suspended or not.
func (b Builder) SpecDigest() string {
	spec := b.Field.Spec
	spec.Suspend = false
	text, _ := json.Marshal(spec) // It came from JSON.
	return Digest(string(text))
}

// Secret holds files for the pods. Source names the Secret that they were copied from, if any.
func (b Builder) Secret(name, source string, data map[string][]byte) *corev1ac.SecretApplyConfiguration {
	secret := corev1ac.Secret(name, b.Field.Namespace).WithLabels(b.labels()).WithOwnerReferences(b.owner()).WithData(data)
	if source != "" {
		secret.WithAnnotations(map[string]string{SourceAnnotation: source})
	}
	return secret
}

// TokenSecret holds the field's token. One that the operator made is kept with the volumes, so that senders need no new one.
func (b Builder) TokenSecret(source string, token []byte) *corev1ac.SecretApplyConfiguration {
	secret := b.Secret(b.IngestName(), source, map[string][]byte{podapi.TokenFile: token})
	if source == "" && b.Storage().KeepVolumes {
		secret.OwnerReferences = nil
	}
	return secret
}

// Volume is the claim that a pod mounts.
type Volume struct {
	Name, Pod string
	// Class is empty for the cluster's default.
	Class string
	Size  resource.Quantity
}

// Storage returns the field's storage settings, which may all be unset.
func (b Builder) Storage() v1alpha1.Storage {
	return ptr.Deref(b.Field.Spec.Storage, v1alpha1.Storage{})
}

// VolumeSize returns the size that the spec asks of each volume.
func (b Builder) VolumeSize() resource.Quantity {
	return b.Storage().Size.Or(v1alpha1.DefaultStorageSize)
}

// Claim is made by the operator, and not by the StatefulSet, whose claim templates cannot be edited.
func (b Builder) Claim(v Volume) *corev1ac.PersistentVolumeClaimApplyConfiguration {
	claim := corev1ac.PersistentVolumeClaim(v.Name, b.Field.Namespace).WithLabels(withPod(b.labels(), v.Pod)).
		WithSpec(corev1ac.PersistentVolumeClaimSpec().WithAccessModes(corev1.ReadWriteOnce).
			WithResources(corev1ac.VolumeResourceRequirements().WithRequests(corev1.ResourceList{corev1.ResourceStorage: v.Size})))
	if v.Class != "" {
		claim.WithAnnotations(map[string]string{ClassAnnotation: v.Class}).Spec.WithStorageClassName(v.Class)
	}
	if !b.Storage().KeepVolumes {
		claim.WithOwnerReferences(b.owner())
	}
	return claim
}
