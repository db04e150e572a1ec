package pod_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/soilfield/soilfield/internal/must"
	"github.com/soilfield/soilfield/internal/pod"
	"github.com/soilfield/soilfield/internal/podapi"
)

func TestOperatorsConnectionCarriesOnlyNewsAndEndsWithItsAuthority(t *testing.T) {
	t.Parallel()
	r := start(t, pod.TinySpec(t, "Adaptive", 1))
	transport := &http.Transport{TLSClientConfig: r.presenting(r.Authority, podapi.OperatorIdentity)}
	defer transport.CloseIdleConnections()
	operator := podapi.Client{URL: "https://" + r.pods[0].Peer.Addr().String(), HTTP: &http.Client{Transport: transport}}
	var held podapi.TaggedReport
	var estimates podapi.Estimates
	// settle polls until the pod has estimated up to a time, and then says that nothing has changed.
	settle := func(until time.Time) {
		eventually(t, func() string {
			before := held.Report
			if held = must.Value(operator.Refresh(t.Context(), podapi.Inquiry{}, held, &estimates)); held.Report != before {
				return "the report is sent each time"
			}
			if !before.EstimateTime().Equal(until) {
				return "the report is not the latest"
			}
			return ""
		})
	}
	for _, rows := range []int{30, 60} {
		r.send(0, pod.Joined(pod.TinyRows(1, rows)))
		settle(pod.RowTime(rows - 1))
	}

	sealed := must.Value(operator.Refresh(t.Context(), podapi.Inquiry{Seal: true}, held, &estimates)).Report
	if !sealed.Holdings.Sealed || sealed.Status != held.Report.Status {
		t.Errorf("the report after a seal has %+v, and shares the estimate: %t", sealed.Holdings, sealed.Status == held.Report.Status)
	}

	r.Authority = newAuthority()
	r.write()
	eventually(t, func() string {
		if _, err := operator.Report(t.Context()); err == nil {
			return "a connection outlives the authority that admitted it"
		}
		return ""
	})
}
