//go:build e2e

package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"

	"github.com/soilfield/soilfield/api/v1alpha1"
)

func TestNoReadingIsLostThroughFaults(t *testing.T) {
	needsNode(t)
	shareOperator(t)
	sf, r := station(t, "top", "upper", "lower", "bottom")
	sf.Spec.Ingest = &v1alpha1.Ingest{StepWait: "5s"}
	f := apply(t, newNamespace(t, "chaos"), sf)
	f.await("the field is ready", f.whole)
	ingest := f.ingest()
	s := startStream(t, ingest, r)
	f.await("it estimates", f.reaches(r.rows[8].time))

	f.wipeVolume("upper")
	f.cutOff("bottom")
	run(t, "kubectl", "delete", "pods", "--namespace", operatorNamespace, "--selector", "app.kubernetes.io/component=operator", "--wait=false")
	f.kill("top")
	f.replaceAllPods()

	s.finish(t)
	f.await("no reading is lost", f.whole, f.everyPodHolds(r, ingest.Token))
	f.await("the estimate is that of an undisturbed run", f.agreesWith(estimateOffline(t, sf, r)), func() error {
		return unless(!f.Status.SingleCopy, "some readings have one copy")
	})
}

// wipeVolume gives a sensor's pod a new, empty volume.
func (f *liveField) wipeVolume(sensor string) {
	old := f.pods()[sensor]
	selector := v1alpha1.SensorLabel + "=" + sensor
	volume := func() string {
		return f.kubectl("get", "persistentvolumeclaims", "--selector", selector, "--output", "jsonpath={.items[*].spec.volumeName}")
	}
	lost := volume()
	f.kubectl("delete", "persistentvolumeclaims,pods", "--selector", selector, "--wait=false")
	f.await(sensor+" is back on an empty volume", f.replaced(old), f.whole)
	if now := volume(); now == lost || now == "" {
		f.t.Fatalf("the volume was %q and is %q", lost, now)
	}
}

func (f *liveField) replaced(old *corev1.Pod) func() error {
	return func() error {
		pod := f.pods()[old.Labels[v1alpha1.SensorLabel]]
		return unless(pod != nil && pod.UID != old.UID, "%s has not been replaced", old.Name)
	}
}

// cutOff drops a pod's packets to and from other pods for a while. The node still reaches it, so it goes on
// acknowledging readings of which it has the only copy.
func (f *liveField) cutOff(sensor string) {
	rules := fmt.Sprintf("table bridge cut { chain forward { type filter hook forward priority 0; ip saddr %[1]s drop; ip daddr %[1]s drop; }; }\n",
		f.pods()[sensor].Status.PodIP)
	_, err := try(rules, "nft", "--file", "-")
	check(f.t, err)
	func() {
		defer run(f.t, "nft", "delete", "table", "bridge", "cut")
		f.await("status names "+sensor+" as missing", func() error {
			return unless(slices.Equal(f.Status.MissingPeers, []string{sensor}), "%v are missing", f.Status.MissingPeers)
		})
		f.await("the others go on estimating", f.reaches(f.estimateTime().Add(time.Hour)))
	}()
	f.await(sensor+" has joined again", f.whole)
}

// kill sends SIGKILL to a sensor's process.
func (f *liveField) kill(sensor string) {
	before := f.pods()[sensor].Status.ContainerStatuses[0]
	run(f.t, "ctr", "--namespace", "k8s.io", "task", "kill", "--signal", "SIGKILL", strings.TrimPrefix(before.ContainerID, "containerd://"))
	f.await(sensor+" is back from kill -9", func() error {
		return unless(f.pods()[sensor].Status.ContainerStatuses[0].RestartCount > before.RestartCount, "it has not restarted")
	}, f.whole)
}

// replaceAllPods makes every pod start at once, at a new address that DNS is slow to give.
func (f *liveField) replaceAllPods() {
	var conditions []func() error
	for _, pod := range f.pods() {
		conditions = append(conditions, f.replaced(pod))
	}
	f.kubectl("delete", "pods", "--all", "--grace-period=1", "--wait=false")
	f.await("all pods are back at new addresses", append(conditions, f.whole)...)
}
