//go:build e2e

package e2e

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/soilfield/soilfield/internal/podapi"
)

// stream sends a record's rows one at a time, while a test does things to the field.
type stream struct {
	ingest *podapi.Client
	record record
	stop   context.CancelFunc
	done   chan struct{}
	// heldBack counts the last rows, which are not streamed until a test lowers it.
	heldBack atomic.Int64

	// These may be read once done is closed. A row is sent until it is acknowledged, and never after.
	acknowledged int
	failures     []error
}

func startStream(t *testing.T, ingest *podapi.Client, r record) *stream {
	ctx, stop := context.WithCancel(t.Context())
	s := &stream{ingest: ingest, record: r, stop: stop, done: make(chan struct{})}
	go func() {
		defer close(s.done)
		for ; ctx.Err() == nil && s.acknowledged < len(r.rows); time.Sleep(400 * time.Millisecond) {
			if s.acknowledged >= len(r.rows)-int(s.heldBack.Load()) {
				continue
			}
			if err := s.send(t.Context(), s.acknowledged+1); err != nil {
				s.failures = append(s.failures, fmt.Errorf("at %s: %w", time.Now().Format(time.TimeOnly), err))
			}
		}
	}()
	return s
}

func (s *stream) send(ctx context.Context, to int) error {
	receipt, err := s.ingest.Send(ctx, strings.NewReader(s.record.slice(s.acknowledged, to).csv()))
	if err != nil || receipt.Refused > 0 {
		return fmt.Errorf("%+v: %w", receipt, err)
	}
	s.acknowledged = to
	return nil
}

// finish sends the rows that are left, a day at a time.
func (s *stream) finish(t *testing.T) {
	t.Helper()
	s.stop()
	<-s.done
	t.Logf("%d rows were streamed, and %d requests failed", s.acknowledged, len(s.failures))
	eventually(t, "the rest of the record is sent", func() (err error) {
		for total := len(s.record.rows); err == nil && s.acknowledged < total; {
			err = s.send(t.Context(), min(s.acknowledged+96, total))
		}
		return err
	})
}

// everyPodHolds says that each pod's own export has the whole record, but for the pods that are excepted.
func (f *liveField) everyPodHolds(r record, token string, except ...string) func() error {
	return func() error {
		for sensor, pod := range f.pods() {
			if slices.Contains(except, sensor) {
				continue
			}
			direct := podapi.Client{URL: fmt.Sprintf("http://%s:%d", pod.Status.PodIP, podapi.IngestPort), Token: token, HTTP: webhook}
			export, err := direct.Get(f.t.Context(), podapi.ReadingsPath)
			if err == nil {
				err = r.heldIn(export, &f.Spec)
				export.Close()
			}
			if err != nil {
				return fmt.Errorf("the pod of %s: %w", sensor, err)
			}
		}
		return nil
	}
}
