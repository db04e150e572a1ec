package controllers

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"

	"k8s.io/apimachinery/pkg/types"

	"github.com/soilfield/soilfield/controllers/internal/podconn"
	"github.com/soilfield/soilfield/internal/podapi"
	"github.com/soilfield/soilfield/internal/weather/place"
	"github.com/soilfield/soilfield/internal/weather/service"
)

// podCaller calls pods with the operator's certificate.
type podCaller struct {
	authority   *authorityStore
	connections *podconn.Pool
}

// A call asks one pod for its report.
type call struct {
	// field is the UID of the field that the pod at address must prove to be of.
	field   types.UID
	address string
	inquiry podapi.Inquiry
	// held is the pod's last report, and estimates is what the field's reports share.
	held      podapi.TaggedReport
	estimates *podapi.Estimates
}

// ask returns the pod's report, which is the one held if that has not changed.
func (c podCaller) ask(ctx context.Context, q call) (podapi.TaggedReport, error) {
	pod, err := c.clientFor(q.field, q.address)
	if err != nil {
		return podapi.TaggedReport{}, err
	}
	return pod.Refresh(ctx, q.inquiry, q.held, q.estimates)
}

// deliver gives a field's pod the weather service's reply for its place.
func (c podCaller) deliver(ctx context.Context, field types.UID, address string, at place.Place, w service.Weather) error {
	pod, err := c.clientFor(field, address)
	if err != nil {
		return err
	}
	return pod.SetWeather(ctx, at.String(), w.Fetched, w.Reply)
}

func (c podCaller) clientFor(field types.UID, address string) (*podapi.Client, error) {
	config := c.authority.tls.Load()
	if config == nil {
		return nil, fmt.Errorf("the operator has no certificate, since it cannot read Secret %s/%s", c.authority.namespace, authoritySecret)
	}
	return &podapi.Client{URL: "https://" + address, HTTP: &http.Client{
		Transport:     c.connections.Transport(podconn.Target{Address: address, Identity: podapi.Identity(string(field))}, config),
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}, nil
}

// noAnswerInTime is the cause of a failure by timeout, whether the socket or the context noticed it first.
var noAnswerInTime = "no answer within " + pollTimeout.String()

// cause words an error without what differs from one attempt to the next, such as the local port,
// since each new wording would be a write of status.
func cause(err error) string {
	if err == nil {
		return ""
	}
	if slow, ok := errors.AsType[net.Error](err); ok && slow.Timeout() {
		return noAnswerInTime
	}
	if op, ok := errors.AsType[*net.OpError](err); ok {
		return op.Err.Error()
	}
	if request, ok := errors.AsType[*url.Error](err); ok {
		return request.Err.Error()
	}
	return err.Error()
}
