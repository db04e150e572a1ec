//go:build e2e

package e2e

import (
	"bufio"
	"errors"
	"fmt"
	"net/http"
	"os/exec"
	"strings"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/podapi"
)

// liveField is a SoilField in the cluster. The embedded object is the one last read.
type liveField struct {
	*v1alpha1.SoilField
	t *testing.T
}

// apply creates or edits a field as a user would.
func apply(t *testing.T, namespace string, sf *v1alpha1.SoilField) *liveField {
	t.Helper()
	_, err := try(manifestOf(t, sf), "kubectl", "apply", "--namespace", namespace, "--filename", "-")
	check(t, err)
	return find(t, namespace, sf.Name)
}

func manifestOf(t *testing.T, sf *v1alpha1.SoilField) string {
	t.Helper()
	text, err := yaml.Marshal(sf)
	check(t, err)
	return string(text)
}

func find(t *testing.T, namespace, name string) *liveField {
	t.Helper()
	f := &liveField{&v1alpha1.SoilField{ObjectMeta: metav1.ObjectMeta{Namespace: namespace, Name: name}}, t}
	f.refresh()
	return f
}

func (f *liveField) refresh() {
	f.t.Helper()
	latest := &v1alpha1.SoilField{}
	check(f.t, api.Get(f.t.Context(), client.ObjectKeyFromObject(f), latest))
	f.SoilField = latest
}

// await reads the field again until every condition returns nil.
func (f *liveField) await(what string, conditions ...func() error) {
	f.t.Helper()
	eventually(f.t, what, func() error {
		f.refresh()
		for _, condition := range conditions {
			if err := condition(); err != nil {
				return err
			}
		}
		return nil
	})
}

func (f *liveField) is(condition string) func() error {
	return func() error {
		c := meta.FindStatusCondition(f.Status.Conditions, condition)
		return unless(c != nil && c.Status == metav1.ConditionTrue, "%s is %+v", condition, c)
	}
}

// whole says that every pod runs the present spec and takes part.
func (f *liveField) whole() error {
	pods, names := f.pods(), podapi.PodNames(&f.Spec)
	for _, name := range names {
		if pod, ok := pods[name]; !ok || !isReady(pod) {
			return fmt.Errorf("the pod of %s is not ready", name)
		}
	}
	return errors.Join(
		unless(len(pods) == len(names), "%d pods for %v", len(pods), names),
		unless(f.Status.ObservedGeneration == f.Generation, "status is of generation %d", f.Status.ObservedGeneration),
		unless(len(f.Status.MissingPeers) == 0, "%v are missing", f.Status.MissingPeers),
		f.is(v1alpha1.ConditionReady)(),
	)
}

func (f *liveField) estimateTime() time.Time {
	if f.Status.EstimateTime == nil {
		return time.Time{}
	}
	return f.Status.EstimateTime.Time
}

func (f *liveField) reaches(when time.Time) func() error {
	return func() error {
		return unless(!f.estimateTime().Before(when), "the estimate is for %s, before %s", f.estimateTime(), when)
	}
}

// pods returns the field's pods by the names that podapi.Pods gives them.
func (f *liveField) pods() map[string]*corev1.Pod {
	f.t.Helper()
	var list corev1.PodList
	check(f.t, api.List(f.t.Context(), &list, client.InNamespace(f.Namespace), client.MatchingLabels{v1alpha1.FieldLabel: f.Name}))
	pods := map[string]*corev1.Pod{}
	for i, pod := range list.Items {
		pods[pod.Labels[v1alpha1.SensorLabel]] = &list.Items[i]
	}
	return pods
}

func isReady(pod *corev1.Pod) bool {
	for _, c := range pod.Status.Conditions {
		if c.Type == corev1.PodReady {
			return c.Status == corev1.ConditionTrue && pod.DeletionTimestamp == nil
		}
	}
	return false
}

func (f *liveField) kubectl(args ...string) string {
	f.t.Helper()
	return run(f.t, "kubectl", append(args, "--namespace", f.Namespace)...)
}

// ingest returns a client of the field's ingest Service, once that answers. Like a network server's webhook, it makes
// a new connection for each request and waits five seconds.
func (f *liveField) ingest() *podapi.Client {
	f.t.Helper()
	key := client.ObjectKey{Namespace: f.Namespace, Name: f.Name + "-ingest"}
	var service corev1.Service
	var secret corev1.Secret
	check(f.t, errors.Join(api.Get(f.t.Context(), key, &service), api.Get(f.t.Context(), key, &secret)))

	address := service.Spec.ClusterIP + ":8080"
	if nodeIP == "" {
		address = f.forward("service/" + key.Name)
	}
	c := &podapi.Client{URL: "http://" + address, Token: string(secret.Data["token"]), HTTP: webhook}
	eventually(f.t, "the ingest Service answers", func() error {
		_, err := c.Report(f.t.Context())
		return err
	})
	return c
}

var webhook = &http.Client{Timeout: 5 * time.Second, Transport: &http.Transport{DisableKeepAlives: true}}

// forward returns a local address that leads to the target's ingest port until the test ends.
func (f *liveField) forward(target string) string {
	f.t.Helper()
	cmd := exec.CommandContext(f.t.Context(), "kubectl", "port-forward", "--namespace", f.Namespace, target, ":8080")
	out, err := cmd.StdoutPipe()
	check(f.t, err)
	check(f.t, cmd.Start())
	f.t.Cleanup(func() { _ = cmd.Wait() })
	line, err := bufio.NewReader(out).ReadString('\n') // Forwarding from 127.0.0.1:PORT -> 8080
	check(f.t, err)
	return strings.Fields(line)[2]
}
