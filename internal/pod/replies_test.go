package pod_test

import (
	"bytes"
	"compress/gzip"
	"slices"
	"strings"
	"testing"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/must"
	"github.com/soilfield/soilfield/internal/pod"
)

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
		{"a time in the future", "POST /v1/readings", "time,theta0\n2099-01-01T00:00:00Z,0.3\n", "", 400, "FutureTime"},
		{"past retention", "POST /v1/readings", "time,theta0\n1991-01-01T00:00:00Z,0.3\n", "", 400, "retentionDays"},
		{"another event", "POST /v1/readings?event=join", `{"deviceInfo":{"devEui":"0102030405060708"}}`, "", 200, `"stored":0,"repeated":0,"refused":0`},
		{"broken JSON", "POST /v1/readings", `{"theta0":`, "", 400, `"error"`},
		{"huge JSON", "POST /v1/readings", zipped(`{"a":"` + strings.Repeat("x", 2<<20) + `"}`), "gzip", 413, "1024 KiB"},
		{"not gzip", "POST /v1/readings", rows[2], "gzip", 400, "not gzip"},
		{"brotli", "POST /v1/readings", rows[2], "br", 415, "gzip"},
		{"bad time", "GET /v1/estimates?from=june", "", "", 400, "from:"},
		{"bad parameter", "GET /v1/readings?since=1", "", "", 400, "since"},
		{"depths of readings", "GET /v1/readings?depths=0.1", "", "", 400, "depths: no such parameter"},
		{"depths twice", "GET /v1/estimates?depths=0.1&depths=0.2", "", "", 400, "twice"},
		{"broken query", "GET /v1/estimates?depths=0.1;0.2", "", "", 400, "query cannot be read"},
		{"backwards", "GET /v1/parameters?from=2001-01-01T00:00:00Z&to=2000-01-01T00:00:00Z", "", "", 400, "from is later"},
		{"no forecast", "GET /v1/forecast", "", "", 404, `{"error":"no forecast has been sent"}`},
		{"bad forecast", "PUT /v1/forecast", "sunny", "", 400, "forecast"},
		{"forecast", "PUT /v1/forecast", forecast, "", 200, `{"copies":1}`},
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

func TestAPodThatCannotUseItsFieldSaysWhy(t *testing.T) {
	t.Parallel()
	r := start(t, pod.TinySpec(t, "Adaptive", 1))
	stranger := r.listen("s9", t.TempDir())
	r.run(stranger)
	if _, err := stranger.Report(t.Context()); err == nil || !strings.Contains(err.Error(), `503`) || !strings.Contains(err.Error(), `no node or spare "s9"`) {
		t.Errorf("got %v", err)
	}
}
