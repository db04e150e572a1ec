package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/tools/portforward"
	"k8s.io/streaming/pkg/httpstream"
	"k8s.io/streaming/pkg/httpstream/spdy"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/podapi"
)

// startCluster stands in for an API server with the field north in the namespace
// farm, and sets KUBECONFIG. The field's one working pod is real, and so is the
// protocol that forwards its port. `make e2e` tries the plugin on a real cluster.
func startCluster(t *testing.T) {
	t.Helper()
	sf, pods := startPods(t)
	mux := http.NewServeMux()
	serve := func(path string, object func(*http.Request) any) {
		mux.HandleFunc("GET "+path, func(w http.ResponseWriter, r *http.Request) { _ = json.NewEncoder(w).Encode(object(r)) })
	}
	const fields, core = "/apis/soilfield.dev/v1alpha1/namespaces/farm/soilfields", "/api/v1/namespaces/farm"
	serve(fields, func(*http.Request) any { return v1alpha1.SoilFieldList{Items: []v1alpha1.SoilField{*sf}} })
	serve(fields+"/north", func(r *http.Request) any {
		current := *sf
		if report, err := pods[1].Report(r.Context()); err == nil && report.Status != nil {
			current.Status = *report.Status
		}
		return current
	})
	serve(fields+"/stalled", func(*http.Request) any {
		notReady := metav1.Condition{Type: "Ready", Status: "False", Reason: "SecretMissing", Message: "There is no Secret broker"}
		return v1alpha1.SoilField{Status: v1alpha1.SoilFieldStatus{Conditions: []metav1.Condition{notReady}}}
	})
	serve(core+"/secrets/north-ingest", func(*http.Request) any {
		return corev1.Secret{Data: map[string][]byte{"token": []byte(pods[0].Token)}}
	})
	serve(core+"/services/north-ingest", func(*http.Request) any {
		return corev1.Service{Spec: corev1.ServiceSpec{Selector: map[string]string{"field": "north"}}}
	})
	serve(core+"/pods", func(r *http.Request) any {
		if selector := r.URL.Query().Get("labelSelector"); selector != "field=north" {
			t.Errorf("pods were listed by %q", selector)
		}
		return corev1.PodList{Items: []corev1.Pod{podIn("starting", corev1.ConditionFalse), podIn("gone", corev1.ConditionTrue), podIn("working", corev1.ConditionTrue)}}
	})
	mux.HandleFunc("POST "+core+"/pods/working/portforward", forwardTo(pods[0]))
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		w.WriteHeader(http.StatusNotFound)
		_ = json.NewEncoder(w).Encode(metav1.Status{Reason: metav1.StatusReasonNotFound, Message: filepath.Base(r.URL.Path) + " not found"})
	})
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	t.Setenv("KUBECONFIG", tempFile(t, "config", fmt.Sprintf(`
clusters: [{name: test, cluster: {server: %q}}]
contexts: [{name: here, context: {cluster: test, namespace: farm}}, {name: there, context: {cluster: test, namespace: orchard}}]
current-context: here`, server.URL)))
}

func podIn(name string, ready corev1.ConditionStatus) corev1.Pod {
	return corev1.Pod{
		ObjectMeta: metav1.ObjectMeta{Name: name},
		Status:     corev1.PodStatus{Conditions: []corev1.PodCondition{{Type: corev1.PodReady, Status: ready}}},
	}
}

// forwardTo serves a port-forward as a kubelet does.
func forwardTo(pod *podapi.Client) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Impersonate-User") == "viewer" {
			http.Error(w, `pods "working" is forbidden`, http.StatusForbidden)
			return
		}
		if _, err := httpstream.Handshake(r, w, []string{portforward.PortForwardProtocolV1Name}); err != nil {
			return
		}
		conn := spdy.NewResponseUpgrader().UpgradeResponse(w, r, func(stream httpstream.Stream, replied <-chan struct{}) error {
			go func() {
				<-replied
				defer stream.Close()
				if stream.Headers().Get(corev1.StreamType) == corev1.StreamTypeData {
					splice(stream, strings.TrimPrefix(pod.URL, "http://"))
				}
			}()
			return nil
		})
		if conn != nil {
			<-conn.CloseChan()
		}
	}
}

func splice(stream io.ReadWriter, address string) {
	conn, err := net.Dial("tcp", address)
	if err != nil {
		return
	}
	go func() {
		defer conn.Close()
		_, _ = io.Copy(conn, stream)
	}()
	_, _ = io.Copy(stream, conn)
}

func kubectl(t *testing.T, args ...string) outcome {
	t.Helper()
	return invoke(t, "", append([]string{pluginProgram}, args...)...)
}

func TestThePluginReachesAFieldByName(t *testing.T) {
	startCluster(t)
	t.Chdir(t.TempDir())
	kubectl(t, "report", "north").fails(exitFailed, "has no readings yet")

	o := kubectl(t, "send", "north", tempFile(t, "r.csv", simulatedReadings(t, smallField, 1)), "--wait").succeeds("365 stored")
	expectText(t, o.stderr, "pod gone", "trying again", "caught up, to 2025-06-02T00:00:00Z")

	kubectl(t, "status", "north").succeeds("north", "Healthy")
	var sf v1alpha1.SoilField
	if kubectl(t, "status", "north", "-o", "yaml").succeeds().decode(&sf); len(sf.Status.Profile) != 12 {
		t.Errorf("status = %+v", sf.Status)
	}
	if rows := csvRows(t, kubectl(t, "export", "north").succeeds().stdout); len(rows) != 1+365 {
		t.Errorf("the export has %d rows", len(rows))
	}
	kubectl(t, "report", "north").succeeds()
	expectText(t, contentOf(t, "north.html"), "<svg", "north")
}

func TestThePluginTakesKubectlsFlags(t *testing.T) {
	startCluster(t)
	kubectl(t, "status", "south").fails(exitFailed, "in namespace farm: south not found")
	kubectl(t, "status", "north", "-n", "default").fails(exitFailed, "in namespace default")
	kubectl(t, "status", "north", "--context", "there").fails(exitFailed, "in namespace orchard")
	kubectl(t, "status", "north", "--context", "there", "--namespace", "farm").succeeds("north")
	kubectl(t, "status", "north", "--context", "nowhere").fails(exitFailed, "nowhere")
	if o := kubectl(t, "export", "north", "--as", "viewer").fails(exitFailed, "is forbidden"); strings.Count(o.stderr, "is forbidden") > 1 {
		t.Errorf("a refusal was tried again: %s", o.stderr)
	}
	kubectl(t, "export", "stalled").fails(exitFailed, "stalled-ingest not found", "not Ready (SecretMissing): There is no Secret broker")
	kubectl(t, "status", "..").fails(exitUsage, "name of a field")
	kubectl(t, "export", "north", "backup.csv").fails(exitUsage, "name a file with -f")
	invoke(t, "", completionProgram, "status", "").succeeds("north\n")
	invoke(t, "", completionProgram, "status", "--context", "").succeeds("here\n", "there\n")
}
