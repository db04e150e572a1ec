//go:build e2e

package e2e

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/soilfield/soilfield/api/v1alpha1"
)

// breakable is the taint of the test cluster's second and third node. No other test tolerates it.
const breakable = "soilfield.test/breakable"

// rowsForAnAdvance are held back for each checkAdvance, so that a slow machine cannot use up the stream before it.
const rowsForAnAdvance = 32

// The two outages take turns, since each needs all three nodes.
func TestAFieldOutlastsTheOutageOfANode(t *testing.T) {
	needsNode(t)
	shareOperator(t)
	t.Run("drained", func(t *testing.T) {
		probe, apart := spreadFields(t, "drained")
		pods := probe.pods()
		first, second := pods["probe"].Spec.NodeName, pods["spare-1"].Spec.NodeName
		uncordon := func() { run(t, "kubectl", "uncordon", first, second) }
		t.Cleanup(uncordon)

		// Volumes are local, so the evicted pods wait for their node.
		run(t, "kubectl", "drain", first)
		eventually(t, "the disruption budget refuses the drain of a second node", func() error {
			_, err := try("", "kubectl", "drain", second, "--timeout=3s")
			if err == nil {
				t.Fatal("a second node was drained")
			}
			return unless(strings.Contains(err.Error(), "disruption budget"), "%v", err)
		})
		probe.stays(pods["spare-1"])
		outlast(first, uncordon, probe, apart)
		if err := errors.Join(slices.Concat(probe.stream.failures, apart.stream.failures)...); err != nil {
			t.Errorf("ingest did not stay up:\n%v", err)
		}
	})
	t.Run("lost", func(t *testing.T) {
		probe, apart := spreadFields(t, "lost")
		node := probe.pods()["probe"].Spec.NodeName
		power := func(state string) { run(t, checkout+"/test/cluster/power.sh", state, node) }
		t.Cleanup(func() { power("on") })

		power("off")
		outlast(node, func() { power("on") }, probe, apart)
	})
}

// spread is a field with each pod on another node, to which readings stream.
type spread struct {
	stocked
	stream *stream
	// podOn names the pod that each node has.
	podOn map[string]string
}

// spreadFields returns a probe with a spare on the two breakable nodes, and a field of three sensor nodes on all three.
func spreadFields(t *testing.T, name string) (probe, apart *spread) {
	probe = spreadField(t, name+"-probe", func(spec *v1alpha1.SoilFieldSpec) {
		group(spec, "probe", 1)
		spec.Pods.Affinity.NodeAffinity = &corev1.NodeAffinity{RequiredDuringSchedulingIgnoredDuringExecution: &corev1.NodeSelector{
			NodeSelectorTerms: []corev1.NodeSelectorTerm{{MatchExpressions: []corev1.NodeSelectorRequirement{
				{Key: corev1.LabelHostname, Operator: corev1.NodeSelectorOpIn, Values: []string{"node2", "node3"}},
			}}},
		}}
	})
	apart = spreadField(t, name+"-apart", func(spec *v1alpha1.SoilFieldSpec) { spec.Sensors[1].Node = "top" })

	const before = 5 * 96 // rows, enough for the soil to have been fitted
	for _, f := range []*spread{probe, apart} {
		f.await("the field is ready", f.whole)
		for name, pod := range f.pods() {
			f.podOn[pod.Spec.NodeName] = name
		}
		f.send(f.record.slice(0, before))
		f.stream = startStream(t, f.ingest(), f.record.slice(before, len(f.record.rows)))
		f.stream.heldBack.Store(2 * rowsForAnAdvance)
	}
	for _, f := range []*spread{probe, apart} {
		f.await("it follows the stream", f.reaches(f.record.rows[before+4].time))
	}
	return probe, apart
}

func spreadField(t *testing.T, namespace string, change func(*v1alpha1.SoilFieldSpec)) *spread {
	sf, r := station(t, "top", "upper", "lower", "bottom")
	sf.Spec.Ingest = &v1alpha1.Ingest{FreshFor: "360h"} // The whole record gets advice.
	sf.Spec.Pods = &v1alpha1.Pods{
		Tolerations: []corev1.Toleration{{Key: breakable, Operator: corev1.TolerationOpExists}},
		Affinity: &corev1.Affinity{PodAntiAffinity: &corev1.PodAntiAffinity{RequiredDuringSchedulingIgnoredDuringExecution: []corev1.PodAffinityTerm{{
			TopologyKey: corev1.LabelHostname, LabelSelector: &metav1.LabelSelector{MatchLabels: map[string]string{v1alpha1.FieldLabel: sf.Name}},
		}}}},
	}
	change(&sf.Spec)
	return &spread{stocked: stocked{apply(t, newNamespace(t, namespace), sf), sf, r}, podOn: map[string]string{}}
}

// outlast checks fields while a node is out, brings it back, and checks them again.
func outlast(node string, restore func(), fields ...*spread) {
	for _, f := range fields {
		f.checkWithout(f.podOn[node])
	}
	restore()
	for _, f := range fields {
		f.await("the pod is back", f.whole)
		f.checkAdvance()
	}
	for _, f := range fields {
		f.stream.finish(f.t)
		f.await("no reading is lost", f.whole, f.everyPodHolds(f.record, f.stream.ingest.Token))
		f.await("the estimate is that of an undisturbed run", f.agreesWith(estimateOffline(f.t, f.manifest, f.record)), func() error {
			return unless(f.Status.Advice.Caveat == "" && !f.Status.SingleCopy, "the caveat is %q, and singleCopy %t", f.Status.Advice.Caveat, f.Status.SingleCopy)
		})
		if warnings := f.warnings(); strings.Contains(warnings, "Sensor") || strings.Contains(warnings, "ReadingsLost") {
			f.t.Errorf("the outage raised the warnings %s", warnings)
		}
	}
}

func (f *spread) checkWithout(pod string) {
	missing := func() error {
		return unless(slices.Equal(f.Status.MissingPeers, []string{pod}), "%v are missing", f.Status.MissingPeers)
	}
	f.await("status names "+pod+" as missing", missing)
	f.checkAdvance()
	check(f.t, errors.Join(missing(), unless(f.Status.Advice.Caveat != "", "the advice has no caveat")))
	f.await("the others hold what was sent", f.everyPodHolds(f.record.until(f.estimateTime()), f.stream.ingest.Token, pod))
}

// checkAdvance waits for some further steps. The first status that has them must be that of `soilfield estimate`.
func (f *spread) checkAdvance() {
	f.stream.heldBack.Add(-rowsForAnAdvance)
	f.await("the estimate advances", f.reaches(f.estimateTime().Add(4*time.Hour)))
	check(f.t, f.agreesWith(estimateOffline(f.t, f.manifest, f.record.until(f.estimateTime())))())
}
