//go:build e2e

// Package apiserver tests the resource and the operator against a real API server.
package apiserver

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	eventsv1 "k8s.io/api/events/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/types"
	kstatus "sigs.k8s.io/cli-utils/pkg/kstatus/status"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/test/internal/rig"
)

var cluster *rig.Cluster

func TestMain(m *testing.M) {
	_ = flag.Set("test.parallel", "6") // The tests mostly wait.
	var err error
	code := 1
	if cluster, err = rig.Start(); err == nil {
		code = m.Run()
	}
	if err = errors.Join(err, cluster.Stop()); err != nil {
		fmt.Fprintln(os.Stderr, err)
		code = 1
	}
	os.Exit(code)
}

// A farm is one test's namespace.
type farm struct {
	*testing.T
	namespace string
}

var farms atomic.Int32

func newFarm(t *testing.T) farm {
	t.Parallel()
	f := farm{t, fmt.Sprint("farm-", farms.Add(1))}
	f.must(cluster.CreateNamespace(t.Context(), f.namespace))
	return f
}

// operate starts an operator that watches only this farm.
func (f farm) operate(flags ...string) *rig.Operator {
	return cluster.StartOperator(f.T, append([]string{"--namespaces=" + f.namespace, "--status-interval=1s"}, flags...)...)
}

func (f farm) must(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

func (f farm) key(name string) client.ObjectKey {
	return client.ObjectKey{Namespace: f.namespace, Name: name}
}

func (f farm) meta(name string) metav1.ObjectMeta {
	return metav1.ObjectMeta{Namespace: f.namespace, Name: name}
}

// plant creates a field, after merging patches in YAML into it.
func (f farm) plant(name string, sensors int, patches ...string) *v1alpha1.SoilField {
	f.Helper()
	field := rig.NewField(f.namespace, name, sensors)
	for _, patch := range patches {
		f.must(yaml.UnmarshalStrict([]byte(patch), field))
	}
	f.must(cluster.Client.Create(f.Context(), field))
	return field
}

func (f farm) tryPatch(object client.Object, patch string) error {
	f.Helper()
	text, err := yaml.YAMLToJSON([]byte(patch))
	f.must(err)
	return cluster.Client.Patch(f.Context(), object, client.RawPatch(types.MergePatchType, text))
}

// patch merges YAML into an object, as kubectl would.
func (f farm) patch(object client.Object, patch string) {
	f.Helper()
	f.must(f.tryPatch(object, patch))
}

func get[T any, P interface {
	*T
	client.Object
}](f farm, name string) P {
	f.Helper()
	object := P(new(T))
	f.must(cluster.Client.Get(f.Context(), f.key(name), object))
	return object
}

func (f farm) exists(object client.Object, name string) bool {
	f.Helper()
	err := cluster.Client.Get(f.Context(), f.key(name), object)
	f.must(client.IgnoreNotFound(err))
	return err == nil
}

func (f farm) list(into client.ObjectList, field string) {
	f.Helper()
	f.must(cluster.Client.List(f.Context(), into, client.InNamespace(f.namespace), client.MatchingLabels{v1alpha1.FieldLabel: field}))
}

// pods returns a field's pods by sensor.
func (f farm) pods(field string) map[string]*corev1.Pod {
	var list corev1.PodList
	f.list(&list, field)
	return bySensor(list.Items)
}

// claims returns a field's volume claims by sensor.
func (f farm) claims(field string) map[string]*corev1.PersistentVolumeClaim {
	var list corev1.PersistentVolumeClaimList
	f.list(&list, field)
	return bySensor(list.Items)
}

func bySensor[T any, P interface {
	*T
	client.Object
}](items []T) map[string]P {
	all := map[string]P{}
	for i := range items {
		all[P(&items[i]).GetLabels()[v1alpha1.SensorLabel]] = &items[i]
	}
	return all
}

// eventually polls until holds, and fails with what it last saw.
func (f farm) eventually(what string, holds func() (ok bool, saw string)) {
	f.Helper()
	for deadline := time.Now().Add(2 * time.Minute); ; time.Sleep(150 * time.Millisecond) {
		ok, saw := holds()
		if ok {
			return
		}
		if time.Now().After(deadline) {
			f.Fatalf("waiting until %s; last saw: %s", what, saw)
		}
	}
}

// await waits until a condition of the field's latest generation has a reason, and returns the field.
// It holds every status that it sees to the rules of kstatus.
func (f farm) await(name, condition, reason string) *v1alpha1.SoilField {
	f.Helper()
	var field *v1alpha1.SoilField
	f.eventually(fmt.Sprintf("%s of %s is %s", condition, name, reason), func() (bool, string) {
		field = get[v1alpha1.SoilField](f, name)
		f.checkConditions(field)
		c := meta.FindStatusCondition(field.Status.Conditions, condition)
		return c != nil && c.Reason == reason && c.ObservedGeneration == field.Generation, fmt.Sprint(field.Status.Conditions)
	})
	return field
}

func (f farm) ready(name string) *v1alpha1.SoilField {
	f.Helper()
	return f.await(name, v1alpha1.ConditionReady, "Running")
}

func (f farm) checkConditions(field *v1alpha1.SoilField) {
	f.Helper()
	is := func(condition string) bool { return meta.IsStatusConditionTrue(field.Status.Conditions, condition) }
	want := kstatus.InProgressStatus
	switch {
	case field.Status.ObservedGeneration != field.Generation:
	case is(v1alpha1.ConditionReady):
		want = kstatus.CurrentStatus
	case is(v1alpha1.ConditionStalled):
		want = kstatus.FailedStatus
	}
	if got := f.health(field); got != want {
		f.Fatalf("kstatus says %s, not %s, of %v", got, want, field.Status.Conditions)
	}
}

func (f farm) health(field *v1alpha1.SoilField) kstatus.Status {
	f.Helper()
	content, err := runtime.DefaultUnstructuredConverter.ToUnstructured(field)
	f.must(err)
	result, err := kstatus.Compute(&unstructured.Unstructured{Object: content})
	f.must(err)
	return result.Status
}

// says checks the message of a field's Ready condition.
func (f farm) says(field *v1alpha1.SoilField, text string) {
	f.Helper()
	if message := meta.FindStatusCondition(field.Status.Conditions, v1alpha1.ConditionReady).Message; !strings.Contains(message, text) {
		f.Errorf("the message %q does not say %q", message, text)
	}
}

func (f farm) awaitEvent(reason, text string) {
	f.Helper()
	f.eventually("there is an event "+reason, func() (bool, string) {
		var events eventsv1.EventList
		f.must(cluster.Client.List(f.Context(), &events, client.InNamespace(f.namespace)))
		return slices.ContainsFunc(events.Items, func(e eventsv1.Event) bool { return e.Reason == reason && strings.Contains(e.Note, text) }),
			fmt.Sprint(len(events.Items), " other events")
	})
}

// writes returns the operator's writes since a time, but for events, which follow earlier changes with some delay.
func (f farm) writes(since time.Time) []rig.Write {
	f.Helper()
	writes, err := cluster.Writes(f.namespace, since)
	f.must(err)
	return slices.DeleteFunc(writes, func(w rig.Write) bool { return w.ObjectRef.Resource == "events" })
}

// passes makes the operator reconcile so many more times. Polls alone lead to no pass over a settled field, so it annotates them.
func (f farm) passes(operator *rig.Operator, n float64) {
	f.Helper()
	const metric = "controller_runtime_reconcile_total"
	target := operator.Metric(metric) + n
	f.eventually("the operator has made more passes", func() (bool, string) {
		var fields v1alpha1.SoilFieldList
		f.must(cluster.Client.List(f.Context(), &fields, client.InNamespace(f.namespace)))
		for i := range fields.Items {
			f.must(client.IgnoreNotFound(f.tryPatch(&fields.Items[i], fmt.Sprintf(`{metadata: {annotations: {touched: "%d"}}}`, time.Now().UnixNano()))))
		}
		done := operator.Metric(metric)
		return done >= target, fmt.Sprint(done, " of ", target)
	})
}

// quiet waits until the operator makes several passes, over more than a status interval, without a write.
func (f farm) quiet(operator *rig.Operator) {
	f.Helper()
	f.eventually("the operator stops writing", func() (bool, string) {
		start := time.Now()
		time.Sleep(1200 * time.Millisecond)
		f.passes(operator, 2)
		writes := f.writes(start)
		return len(writes) == 0, fmt.Sprint(writes)
	})
}
