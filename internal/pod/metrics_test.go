package pod_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/soilfield/soilfield/internal/pod"
	"github.com/soilfield/soilfield/internal/podapi"
)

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
