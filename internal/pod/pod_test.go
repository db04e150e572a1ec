package pod_test

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/field"
	"github.com/soilfield/soilfield/internal/must"
	"github.com/soilfield/soilfield/internal/pod"
	"github.com/soilfield/soilfield/internal/podapi"
	"github.com/soilfield/soilfield/internal/reading"
	"github.com/soilfield/soilfield/internal/samples"
)

func parse(f podapi.Field, file string) (readings []reading.Reading) {
	must.Value(must.Value(reading.NewChannels(&f.Spec)).Read(strings.NewReader(file), reading.Origin{Now: time.Now()}, func(r reading.Reading) error {
		readings = append(readings, r)
		return nil
	}))
	slices.SortFunc(readings, reading.Compare)
	return readings
}

// expectStatusOf checks a report against what one process makes of a file.
func expectStatusOf(t *testing.T, report *podapi.Report, f podapi.Field, file string) {
	t.Helper()
	want, got := field.Status(&f.Spec, pod.Undisturbed(t, f, parse(f, file))), *report.Status
	got.Advice = nil
	if got, want := must.Value(json.Marshal(got)), must.Value(json.Marshal(want)); !bytes.Equal(got, want) || len(report.Status.Profile) == 0 {
		t.Errorf("the pods report\n%s\nand one process\n%s", got, want)
	}
}

func TestAFileSentInPartsGivesTheNumbersOfOneProcess(t *testing.T) {
	t.Parallel()
	for _, method := range []string{"Adaptive", "Published"} {
		t.Run(method, func(t *testing.T) {
			t.Parallel()
			r, rows := start(t, pod.TinySpec(t, method, 3)), pod.TinyRows(3, 60)
			if got := r.send(0, pod.Joined(rows[40:])); got.Stored != 20*7 || got.Copies != 2 {
				t.Errorf("receipt %+v, want 140 values on two pods", got)
			}
			r.caughtUp(pod.RowTime(59))
			r.send(1, pod.Joined(rows[:20]))
			r.send(2, pod.Joined(rows[10:45]))
			expectStatusOf(t, r.caughtUp(pod.RowTime(59)), r.Field, pod.Joined(rows))
		})
	}
}

func TestAnExportRestoresAField(t *testing.T) {
	t.Parallel()
	old, file := start(t, pod.TinySpec(t, "Adaptive", 2)), pod.Joined(pod.TinyRows(2, 30))
	old.send(0, file)
	old.caughtUp(pod.RowTime(29))
	restored := start(t, pod.TinySpec(t, "Adaptive", 2))
	restored.send(1, old.export(1, podapi.ReadingsPath))
	expectStatusOf(t, restored.caughtUp(pod.RowTime(29)), restored.Field, file)
	for _, path := range []string{podapi.ReadingsPath, podapi.EstimatesPath, podapi.ParametersPath} {
		if old.export(0, path) != restored.export(0, path) {
			t.Errorf("%s differs", path)
		}
	}
	span := "?from=" + pod.RowTime(20).Format(time.RFC3339) + "&to=" + pod.RowTime(22).Format(time.RFC3339)
	for path, perStep := range map[string]int{
		podapi.ReadingsPath + span: 5, podapi.ParametersPath + span: 5, podapi.EstimatesPath + span: 5, podapi.EstimatesPath + span + "&depths=0.1,0.3": 2,
	} {
		if got := old.export(0, path); strings.Count(got, "\n") != 1+3*perStep {
			t.Errorf("%s: want a header and %d rows for each of three steps, got\n%s", path, perStep, got)
		}
	}
}

func TestAPodWithACorruptVolumeRefillsAtANewAddress(t *testing.T) {
	t.Parallel()
	r, rows := start(t, pod.TinySpec(t, "Adaptive", 2)), pod.TinyRows(2, 30)
	r.send(0, pod.Joined(rows[:20]))
	r.caughtUp(pod.RowTime(19))
	r.pods[0].stop()
	must.Succeed(t, os.WriteFile(filepath.Join(r.pods[0].DataDir, "store.db"), bytes.Repeat([]byte("rot"), 20_000), 0o600))
	if got := r.send(1, pod.Joined(rows[20:])); got.Copies != 1 || !must.Value(r.pods[1].Report(t.Context())).SingleCopy {
		t.Errorf("receipt %+v: with its peer down, the pod should say that it has the only copy", got)
	}
	r.restart(0)
	expectStatusOf(t, r.caughtUp(pod.RowTime(29)), r.Field, pod.Joined(rows))
}

// O9
func TestAPodIsFoundWhileItsNameGivesAnOldAddress(t *testing.T) {
	t.Parallel()
	r := start(t, pod.TinySpec(t, "Adaptive", 2))
	r.Field.Peers["s1"], r.Field.Generation = strings.Replace(r.Field.Peers["s1"], "127.0.0.1", "127.0.0.2", 1), 2
	r.restart(0)
	r.send(1, pod.Joined(pod.TinyRows(2, 4)))
	r.caughtUp(pod.RowTime(3))
}

func TestAStoppingPodLeavesTheServiceBeforeItStopsTakingReadings(t *testing.T) {
	t.Parallel()
	r := start(t, pod.TinySpec(t, "Adaptive", 1))
	r.pods[0].stop()
	s := r.listen("s0", t.TempDir())
	s.Drain, r.pods[0] = 10*time.Second, s
	r.run(s)
	ready := func(want int) func() string {
		return func() string {
			if code, body := request(t, http.MethodGet, "http://"+s.Metrics.Addr().String()+podapi.ReadyPath, ""); code != want {
				return fmt.Sprint(code, body)
			}
			return ""
		}
	}
	eventually(t, ready(http.StatusOK))
	go s.stop()
	eventually(t, ready(http.StatusServiceUnavailable))
	if got := r.send(0, pod.TinyRows(1, 1)[0]); got.Stored != 3 {
		t.Errorf("receipt %+v", got)
	}
}

// O7
func TestANewSensorJoinsPodsThatKeepRunning(t *testing.T) {
	t.Parallel()
	r, rows := start(t, pod.TinySpec(t, "Adaptive", 2)), pod.TinyRows(3, 20)
	r.send(0, pod.Joined(pod.TinyRows(2, 10)))
	r.caughtUp(pod.RowTime(9))
	r.Field.Spec, r.Field.Generation = pod.TinySpec(t, "Adaptive", 3).Spec, 2
	r.pods = append(r.pods, r.listen("s2", t.TempDir()))
	r.write()
	r.run(r.pods[2])
	r.caughtUp(pod.RowTime(9))
	r.send(2, pod.Joined(rows[10:]))
	expectStatusOf(t, r.caughtUp(pod.RowTime(19)), r.Field, r.export(0, podapi.ReadingsPath))
	if got := len(parse(r.Field, r.export(2, podapi.ReadingsPath))); got != 10*5+10*7 {
		t.Errorf("the new pod holds %d readings, want all 120", got)
	}
}

func TestASimulatedFieldCatchesUpWithTheClock(t *testing.T) {
	t.Parallel()
	spec := must.Value(field.Read("paper", bytes.NewReader(samples.Paper)))[0].Spec
	spec.Sensors, spec.Soil.Compartments, spec.Simulation.HistoryDays = spec.Sensors[:2], new(int32(6)), new(int32(1))
	now := time.Now()
	r := start(t, podapi.Field{Name: "paper", UID: "paper", Created: now, Spec: spec})
	if report := r.caughtUp(now.Add(-30 * time.Minute)); !report.Status.Simulated || len(report.Status.Profile) != 6 || report.Readings.Stored < 360*5 {
		t.Errorf("got %+v with %+v", report, report.Status)
	}
}

func zipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	must.Value(w.Write([]byte(text)))
	must.Value(0, w.Close())
	return out.String()
}

func TestRepliesSayWhatBecameOfARequest(t *testing.T) {
	t.Parallel()
	r, rows := start(t, pod.TinySpec(t, "Adaptive", 1)), pod.TinyRows(1, 3)
	const forecast = "time,rain_mm,et0_mm\n1999-06-02T00:00:00Z,0,4\n1999-06-03T00:00:00Z,5,2\n"
	for _, c := range []struct {
		name, route, body, encoding string
		code                        int
		reply                       string
	}{
		{"new", "POST /v1/readings", rows[0], "", 200, `"stored":3,"repeated":0,"refused":0,"copies":1`},
		{"again", "POST /v1/readings", rows[0], "", 200, `"stored":0,"repeated":3`},
		{"compressed", "POST /v1/readings", zipped(rows[1]), "gzip", 200, `"stored":3`},
		{"one bad value", "POST /v1/readings", "time,theta0,head0\n1999-06-01T00:40:00Z,wet,-0.5\n", "", 200, `"stored":1,"repeated":0,"refused":1`},
		{"S14", "POST /v1/readings", "time,theta0\n2099-01-01T00:00:00Z,0.3\n", "", 400, "FutureTime"},
		{"past retention", "POST /v1/readings", "time,theta0\n1991-01-01T00:00:00Z,0.3\n", "", 400, "retentionDays"},
		{"another event", "POST /v1/readings?event=join", `{"deviceInfo":{"devEui":"0102030405060708"}}`, "", 200, `"stored":0,"repeated":0,"refused":0`},
		{"broken JSON", "POST /v1/readings", `{"theta0":`, "", 400, `"error"`},
		{"huge JSON", "POST /v1/readings", zipped(`{"a":"` + strings.Repeat("x", 2<<20) + `"}`), "gzip", 413, "1024 KiB"},
		{"not gzip", "POST /v1/readings", rows[2], "gzip", 400, "not gzip"},
		{"brotli", "POST /v1/readings", rows[2], "br", 415, "gzip"},
		{"bad time", "GET /v1/estimates?from=june", "", "", 400, "from:"},
		{"bad parameter", "GET /v1/readings?since=1", "", "", 400, "since"},
		{"no forecast", "GET /v1/forecast", "", "", 404, "no forecast"},
		{"bad forecast", "PUT /v1/forecast", "sunny", "", 400, "forecast"},
		{"forecast", "PUT /v1/forecast", forecast, "", 200, `"copies":1`},
		{"forecast kept", "GET /v1/forecast", "", "", 200, forecast},
	} {
		method, path, _ := strings.Cut(c.route, " ")
		code, reply := request(t, method, r.pods[0].URL+path, c.body, "Authorization", "Bearer "+token, "Content-Encoding", c.encoding)
		if code != c.code || !strings.Contains(reply, c.reply) {
			t.Errorf("%s: got %d %s, want %d with %s", c.name, code, reply, c.code, c.reply)
		}
	}
	r.restart(0)
	report := r.caughtUp(pod.RowTime(2))
	got := report.Readings
	if got.Stored != 7 || got.Repeated != 3 || got.Refused < 4 || !report.NewestReading.Equal(pod.RowTime(2)) || !report.SingleCopy ||
		!slices.ContainsFunc(got.Problems, func(p v1alpha1.ReadingProblem) bool { return p.Reason == "FutureTime" }) {
		t.Errorf("after a restart the report is %+v", report)
	}
}

func TestMetricsDescribeTheFieldOnce(t *testing.T) {
	t.Parallel()
	r := start(t, pod.TinySpec(t, "Adaptive", 2))
	r.send(0, pod.Joined(pod.TinyRows(2, 60))+"soon,1,2,3,4,5\n")
	r.caughtUp(pod.RowTime(59))
	scrape := func(i int, path string) string {
		code, body := request(t, http.MethodGet, "http://"+r.pods[i].Metrics.Addr().String()+path, "")
		if code != http.StatusOK {
			t.Errorf("%s: %d %s", path, code, body)
		}
		return body
	}
	scrape(0, podapi.LivePath)
	scrape(1, podapi.ReadyPath)
	leader, follower := scrape(0, podapi.MetricsPath), scrape(1, podapi.MetricsPath)
	for _, want := range []string{
		podapi.MetricMoisture + `{bound="value",depth_meters="0.0500",field="tiny",sensor="s0"} 0.`,
		podapi.MetricParameter + `{bound="value",field="tiny",layer="0",parameter="shapeN",sensor="s0"} `,
		podapi.MetricReadings + `{field="tiny",outcome="stored",sensor="s0"} 300`,
		podapi.MetricRefused + `{field="tiny",reason="BadTime",sensor="s0"} 5`,
		podapi.MetricSensorState + `{field="tiny",sensor="s0",state="Healthy"} 1`,
		fmt.Sprintf(`%s{field="tiny",sensor="s0"} %g`, podapi.MetricEstimateTime, float64(pod.RowTime(59).Unix())),
		podapi.MetricStepSeconds + "_count", podapi.MetricConverged, podapi.MetricDisagreement, podapi.MetricNewestReading,
		podapi.MetricRewinds, podapi.MetricPeersUnreachable, podapi.MetricSingleCopy, podapi.MetricStoreBytes, podapi.MetricStoreFailing,
	} {
		if !strings.Contains(leader, "\n"+want) {
			t.Errorf("no %s in\n%s", want, leader)
		}
	}
	if strings.Contains(follower, podapi.MetricMoisture) || !strings.Contains(follower, podapi.MetricSensorState) {
		t.Errorf("the follower exports\n%s", follower)
	}
}
