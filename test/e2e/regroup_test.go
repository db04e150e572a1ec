//go:build e2e

package e2e

import (
	"strings"
	"testing"
	"time"

	"k8s.io/apimachinery/pkg/api/meta"

	"github.com/soilfield/soilfield/api/v1alpha1"
)

// group puts all sensors on one node, or with no name each on its own.
func group(spec *v1alpha1.SoilFieldSpec, node string, spares int32) {
	for i := range spec.Sensors {
		spec.Sensors[i].Node = node
	}
	if spec.Pods == nil {
		spec.Pods = &v1alpha1.Pods{}
	}
	spec.Pods.Spares = spares
}

func TestRegroupingLosesNothing(t *testing.T) {
	needsNode(t)
	shareOperator(t)
	for name, storage := range map[string]v1alpha1.Storage{"claims": {}, "kept": {KeepVolumes: true}, "scratch": {Ephemeral: true}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := stock(t, "regroup-"+name, storage, "top", "upper", "lower")
			s.regroup("probe-1", 1)

			// The claims that were kept lack these.
			_, all := station(t, "top", "upper", "lower")
			earlier := all.until(s.record.rows[0].time.Add(-time.Minute))
			earlier = earlier.slice(len(earlier.rows)-24, len(earlier.rows))
			s.kubectl("soilfield", "send", s.Name, writeFile(t, t.TempDir(), "earlier.csv", earlier.csv()), "--wait")
			s.record.rows = append(earlier.rows, s.record.rows...)
			check(t, s.record.heldIn(strings.NewReader(s.kubectl("soilfield", "export", s.Name)), &s.Spec))
			if out := s.kubectl("soilfield", "status", s.Name); !strings.Contains(out, "2/2 pods") || !strings.Contains(out, "on probe-1") {
				t.Errorf("the plugin's status does not show the node and the spare:\n%s", out)
			}

			s.regroup("", 0)
			if warnings := s.warnings(); strings.Contains(warnings, "Sensor") || strings.Contains(warnings, "ReadingsLost") {
				t.Errorf("regrouping raised the warnings %s", warnings)
			}
		})
	}
}

// regroup replaces every pod at once. Status must keep its estimate throughout.
func (s stocked) regroup(node string, spares int32) {
	s.edit(func(spec *v1alpha1.SoilFieldSpec) { group(spec, node, spares) })
	s.await("the new pods have taken over", func() error {
		check(s.t, s.reaches(s.record.last().time)())
		check(s.t, unless(meta.FindStatusCondition(s.Status.Conditions, v1alpha1.ConditionReadingsLost) == nil, "the field tells of a loss"))
		return s.whole()
	})
	s.awaitIntact()
	s.await("status has the numbers of estimate", s.agreesWith(estimateOffline(s.t, s.manifest, s.record)))
}

func TestTheSampleOfAProbeRunsInTwoPods(t *testing.T) {
	shareOperator(t)
	namespace := newNamespace(t, "probe")
	run(t, "kubectl", "apply", "--namespace", namespace, "--filename", checkout+"/config/samples/probe.yaml")
	f := find(t, namespace, "probe")
	f.await("the field has caught up", f.whole, f.is(v1alpha1.ConditionFresh))
	if f.Status.Pods != "2/2" || len(f.Status.Sensors) != 5 || f.Status.Advice.Action == v1alpha1.AdviceWithheld {
		t.Errorf("%s pods have the sensors %v, and give the advice %+v", f.Status.Pods, f.Status.Sensors, f.Status.Advice)
	}
}
