//go:build e2e

package apiserver

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	policyv1 "k8s.io/api/policy/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/podapi"
)

// group puts all of a field's sensors on one node, or with no name each on its own.
func (f farm) group(name, node string, spares int32) {
	f.Helper()
	field := get[v1alpha1.SoilField](f, name)
	patch := client.MergeFrom(field.DeepCopy())
	for i := range field.Spec.Sensors {
		field.Spec.Sensors[i].Node = node
	}
	field.Spec.Pods = &v1alpha1.Pods{Spares: spares}
	f.must(cluster.Client.Patch(f.Context(), field, patch))
}

func namesOf[T any](objects map[string]T) string {
	return strings.Join(slices.Sorted(maps.Keys(objects)), " ")
}

func (f farm) awaitObjects(name, pods, claims string) {
	f.Helper()
	want := fmt.Sprintf("the pods are [%s], and the claims [%s]", pods, claims)
	f.eventually(want, func() (bool, string) {
		got := fmt.Sprintf("the pods are [%s], and the claims [%s]", namesOf(f.pods(name)), namesOf(f.claims(name)))
		return got == want, got
	})
}

// startEmpty has the named pods answer as new ones do before they have reached any other.
func (f farm) startEmpty(name, pods string) {
	cluster.Behave(f.key(name), func(r *podapi.Report) bool {
		if slices.Contains(strings.Fields(pods), r.Sensor) {
			*r = podapi.Report{Sensor: r.Sensor, Generation: r.Generation, Holdings: &podapi.Holdings{Until: r.Holdings.Until}}
		}
		return true
	})
}

func TestRegroupingKeepsTheOldStorageAndTheEstimateUntilTheNewPodsHoldTheReadings(t *testing.T) {
	const apart, together, both = "s1 s2 s3", "probe spare-1", "probe s1 s2 s3 spare-1"
	for storage, claims := range map[string]struct{ meanwhile, together, apart string }{
		"{}":                  {both, together, apart},
		"{keepVolumes: true}": {both, both, both},
		"{ephemeral: true}":   {},
	} {
		t.Run(storage, func(t *testing.T) {
			f := newFarm(t)
			operator := f.operate()
			f.plant("north", 3, "spec: {storage: "+storage+"}")
			f.ready("north")
			regroup := func(node string, spares int32, pods, claimsLeft string) {
				f.startEmpty("north", pods)
				f.group("north", node, spares)
				f.await("north", v1alpha1.ConditionReady, "HandingOver")
				f.passes(operator, 5)
				f.awaitObjects("north", both, claims.meanwhile)
				status := get[v1alpha1.SoilField](f, "north").Status
				if !meta.IsStatusConditionTrue(status.Conditions, v1alpha1.ConditionConverged) || status.Advice == nil || status.Advice.Action != v1alpha1.AdviceWait {
					t.Errorf("meanwhile the conditions are %v, and the advice is %+v", status.Conditions, status.Advice)
				}
				cluster.Behave(f.key("north"), nil)
				f.ready("north")
				f.awaitObjects("north", pods, claimsLeft)
			}
			regroup("probe", 1, together, claims.together)
			status, budget := f.ready("north").Status, get[policyv1.PodDisruptionBudget](f, "north-estimator")
			if status.Pods != "2/2" || status.SingleCopy || len(status.Sensors) != 3 || budget.Spec.MinAvailable.IntValue() != 1 {
				t.Errorf("status is %+v, and the budget %+v", status, budget.Spec)
			}
			regroup("", 0, apart, claims.apart)
		})
	}
}

func TestRegroupingKeepsOneOldPodUntilANewOneIsSubscribed(t *testing.T) {
	f := newFarm(t)
	operator := f.operate()
	f.plant("north", 3, `spec: {mqtt: {url: "mqtt://localhost:1883", topics: ["#"]}}`)
	f.ready("north")
	cluster.Behave(f.key("north"), func(r *podapi.Report) bool {
		if r.Sensor == "probe" {
			r.BrokerError = "too many connections"
		}
		return true
	})
	f.group("north", "probe", 0)
	f.awaitObjects("north", "probe s3", "probe s3")
	if f.passes(operator, 20); f.pods("north")["s3"] == nil {
		t.Error("the last subscriber is gone")
	}
	cluster.Behave(f.key("north"), nil)
	f.awaitObjects("north", "probe", "probe")
}

func TestANodeThatIsNamedAfterASensorKeepsItsPodAndVolume(t *testing.T) {
	f := newFarm(t)
	f.operate()
	f.plant("north", 3)
	f.ready("north")
	pod, claim := f.pods("north")["s2"], f.claims("north")["s2"]
	f.group("north", "s2", 1)
	f.ready("north")
	if f.awaitObjects("north", "s2 spare-1", "s2 spare-1"); f.pods("north")["s2"].UID != pod.UID || f.claims("north")["s2"].UID != claim.UID {
		t.Error("s2 has a new pod or claim")
	}
}

// The claim that the new field's pod takes up holds only what came before the regrouping.
func TestANewFieldAlsoGetsTheReadingsThatWereKeptUnderAnotherGrouping(t *testing.T) {
	f := newFarm(t)
	f.operate()
	const keep = `spec: {storage: {keepVolumes: true}}`
	field := f.plant("north", 1, keep)
	f.ready("north")
	f.group("north", "probe", 0)
	f.ready("north")
	f.replace(field, keep)
	f.awaitEvent("PodRemoved", "north-probe")
}
