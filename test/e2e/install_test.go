//go:build e2e

package e2e

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"k8s.io/apimachinery/pkg/api/meta"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/podapi"
)

func TestKustomizeInstallsUnderAnyUserAndBlocksNoDeletion(t *testing.T) {
	t.Cleanup(func() { check(t, removeOperator()) })
	namespace := newNamespace(t, "kustomize")
	assignArbitraryUser(t, namespace)

	dir := t.TempDir()
	check(t, os.CopyFS(dir+"/config", os.DirFS(checkout+"/config")))
	repository, tag := imageParts()
	writeFile(t, dir, "kustomization.yaml", fmt.Sprintf("resources: [config/default]\nimages: [{name: soilfield, newName: %q, newTag: %q}]\n", repository, tag))
	// Client-side, so the whole CRD must fit in an annotation.
	run(t, "kubectl", "apply", "--kustomize", dir)
	t.Cleanup(func() { run(t, "kubectl", "delete", "--kustomize", dir, "--ignore-not-found", "--wait=false") })
	run(t, "kubectl", "wait", crd, "--for", "condition=Established")

	sf, r := station(t, "top")
	f := apply(t, namespace, sf)
	f.await("the field is ready", f.whole)
	if user := f.pods()["top"].Spec.SecurityContext.RunAsUser; user == nil || *user != arbitraryUser {
		t.Fatal("the pod does not run as the arbitrary user")
	}
	f.kubectl("soilfield", "send", f.Name, writeFile(t, dir, "readings.csv", r.slice(0, 96).csv()))

	run(t, "kubectl", "delete", operatorDeployment, "--namespace", operatorNamespace, "--cascade=foreground")
	run(t, "kubectl", "delete", "namespace", namespace)
}

const arbitraryUser = 1000680000

// assignArbitraryUser has the API server give new pods a user and group of its choosing, as OpenShift does.
func assignArbitraryUser(t *testing.T, namespace string) {
	const policy = "testdata/arbitrary-user.yaml"
	run(t, "kubectl", "apply", "--filename", policy)
	t.Cleanup(func() { run(t, "kubectl", "delete", "--filename", policy) })
	eventually(t, "the policy is in force", func() error {
		user, err := try("", "kubectl", "create", "--dry-run=server", "--namespace", namespace,
			"--filename", "testdata/restricted-pod.yaml", "--output", "jsonpath={.spec.securityContext.runAsUser}")
		return errors.Join(err, unless(user == fmt.Sprint(arbitraryUser), "a new pod gets the user %q", user))
	})
}

func TestFieldsOutliveUpgradesAndTheChart(t *testing.T) {
	needsNode(t)
	t.Cleanup(func() {
		// What follows installs the chart over the CRD that this test leaves, as a user's second install would.
		_, _ = try("", "helm", "uninstall", "soilfield", "--namespace", operatorNamespace)
	})
	namespace := newNamespace(t, "upgrade")
	// With this, the operator has no cluster-wide rights at all.
	scope := "--set=watchNamespaces={" + namespace + "}"
	check(t, installChart(scope, "--set=image.pullPolicy=Never"))

	sf, r := station(t, "top", "lower")
	f := apply(t, namespace, sf)
	f.await("the field is ready", f.whole)
	ingest := f.ingest()
	const kept = 8 // rows held back until the operator has gone
	s := startStream(t, ingest, r.slice(0, len(r.rows)-kept))

	rollOutBadImage(f)
	upgrade(f, scope)
	s.finish(t)
	if len(s.failures) > 0 {
		t.Errorf("ingest did not stay up:\n%v", errors.Join(s.failures...))
	}

	run(t, "helm", "uninstall", "soilfield", "--namespace", operatorNamespace, "--wait", "--cascade=foreground")
	_, err := ingest.Send(t.Context(), strings.NewReader(r.slice(len(r.rows)-kept, len(r.rows)).csv()))
	check(t, err)
	f.await("the field remains and estimates with no operator", f.everyPodHolds(r, ingest.Token), func() error {
		return estimatesUpTo(t, ingest, r.last())
	})
}

// rollOutBadImage sets only the estimators' image, because a bad operator would never replace the good one.
func rollOutBadImage(f *liveField) {
	run(f.t, "kubectl", "set", "env", operatorDeployment, "--namespace", operatorNamespace, "IMAGE=localhost/soilfield:missing")
	f.await("status explains the bad image", f.atMostOnePodDown, func() error {
		ready := meta.FindStatusCondition(f.Status.Conditions, v1alpha1.ConditionReady)
		return unless(strings.Contains(ready.Message, "soilfield:missing"), "Ready is %+v", ready)
	})
}

// upgrade goes from an older CRD and a bad image to the chart's CRD and a new image.
func upgrade(f *liveField, scope string) {
	t := f.t
	const next, columns = "localhost/soilfield:next", "jsonpath={.spec.versions[0].additionalPrinterColumns}"
	want := run(t, "kubectl", "get", crd, "--output", columns)
	run(t, "kubectl", "patch", crd, "--type=json", "--patch", `[{"op": "remove", "path": "/spec/versions/0/additionalPrinterColumns/0"}]`)
	run(t, "ctr", "--namespace", "k8s.io", "images", "tag", "--force", image, next)

	check(t, installChart(scope, "--set-string=image.tag=next,image.pullPolicy=Never", "--force-conflicts"))
	if got := run(t, "kubectl", "get", crd, "--output", columns); got != want {
		t.Errorf("the CRD was not upgraded: its columns are %s", got)
	}
	f.await("every pod runs the new image", f.atMostOnePodDown, f.whole, func() error {
		for _, pod := range f.pods() {
			if pod.Spec.Containers[0].Image != next {
				return fmt.Errorf("%s runs %s", pod.Name, pod.Spec.Containers[0].Image)
			}
		}
		return nil
	})
}

// atMostOnePodDown fails the test at once, since waiting cannot mend it.
func (f *liveField) atMostOnePodDown() error {
	down := len(podapi.Pods(&f.Spec))
	for _, pod := range f.pods() {
		if isReady(pod) {
			down--
		}
	}
	if down > 1 {
		f.t.Fatalf("%d pods are down at once", down)
	}
	return nil
}

func estimatesUpTo(t *testing.T, ingest *podapi.Client, last row) error {
	report, err := ingest.Report(t.Context())
	if err != nil {
		return err
	}
	return unless(report.EstimateTime().Equal(last.time), "the estimate is for %s, not %s", report.EstimateTime(), last.time)
}
