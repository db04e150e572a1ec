package controllers

import (
	"fmt"
	"reflect"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/schema"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/soilfield/soilfield/api/v1alpha1"
)

// encodable is an object of one of Kubernetes' own kinds, all of which have a protobuf codec.
type encodable interface {
	client.Object
	Marshal() ([]byte, error)
	Unmarshal([]byte) error
}

// packed is how the cache holds a field's pods and children: encoded, in a quarter of the memory that their
// structs and maps would take. The cache hands out deep copies, and the copy of a packed object is the object
// itself, so readers never see one. They must not ask for client.UnsafeDisableDeepCopy.
//
// Indexes and watches do see it. They can read its name, its resource version and the label of its field.
type packed struct {
	metav1.ObjectMeta
	field   string
	kind    reflect.Type
	encoded []byte
}

func pack(object encodable) (*packed, error) {
	encoded, err := object.Marshal()
	return &packed{
		ObjectMeta: metav1.ObjectMeta{Namespace: object.GetNamespace(), Name: object.GetName(), ResourceVersion: object.GetResourceVersion()},
		field:      object.GetLabels()[v1alpha1.FieldLabel], kind: reflect.TypeOf(object).Elem(), encoded: encoded,
	}, err
}

// GetLabels makes its map on demand, since even one of a single entry is as large as the encoded object.
func (p *packed) GetLabels() map[string]string {
	return map[string]string{v1alpha1.FieldLabel: p.field}
}

func (p *packed) GetObjectKind() schema.ObjectKind { return schema.EmptyObjectKind }

// DeepCopyObject returns the object that was packed.
func (p *packed) DeepCopyObject() runtime.Object {
	object := reflect.New(p.kind).Interface().(encodable)
	if err := object.Unmarshal(p.encoded); err != nil {
		panic(fmt.Sprintf("%s %s does not decode as it was encoded: %v", p.kind.Name(), p.Name, err))
	}
	return object
}

// packAfter returns a transform for the cache that trims an object and packs it.
func packAfter[T client.Object](trim func(T) error) func(any) (any, error) {
	return func(in any) (any, error) {
		object, ok := in.(encodable)
		if _, again := in.(*packed); again || !ok {
			return in, nil // The cache transforms the objects of its first list twice.
		}
		if err := trim(in.(T)); err != nil {
			return nil, err
		}
		return pack(object)
	}
}
