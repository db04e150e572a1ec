package controllers

import (
	"context"
	"slices"
	"sync"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/event"

	"github.com/soilfield/soilfield/internal/podapi"
)

const (
	pollTimeout = 5 * time.Second
	// lanePatience is how long a poll may keep its place in the fast lane.
	lanePatience = 250 * time.Millisecond
)

type askFunc func(context.Context, call) (podapi.TaggedReport, error)

// poller asks pods for their reports. Its lanes bound the memory that connections take,
// and keep fields that do not answer out of the way of those that do.
type poller struct {
	ctx context.Context // the operator's lifetime
	ask askFunc
	// Each poll holds a place in one lane. It starts in slow if the field's last poll timed out.
	// Otherwise it starts in fast, and moves to overdue when its patience ends.
	fast, overdue, slow chan struct{}
	// finished names each field whose poll has ended and calls for a pass.
	finished chan event.GenericEvent
}

func newPoller(ctx context.Context, ask askFunc) *poller {
	return &poller{
		ctx: ctx, ask: ask, finished: make(chan event.GenericEvent),
		fast: make(chan struct{}, 16), overdue: make(chan struct{}, 100), slow: make(chan struct{}, 32),
	}
}

func (p *poller) run(field client.ObjectKey, uid types.UID, q question, slow bool, into *answers) {
	leave := p.enter(slow)
	ctx, cancel := context.WithTimeout(p.ctx, pollTimeout)
	got := p.askAll(ctx, uid, q, into)
	timedOut := false
	for _, a := range got {
		timedOut = timedOut || a.failure == noAnswerInTime
	}
	cancel()
	leave()
	if news := into.record(got, timedOut, time.Now()); !news {
		quietPolls.Inc()
		return
	}
	object := &metav1.PartialObjectMetadata{ObjectMeta: metav1.ObjectMeta{Namespace: field.Namespace, Name: field.Name}}
	select {
	case p.finished <- event.GenericEvent{Object: object}:
	case <-p.ctx.Done():
	}
}

// enter waits for a place, and returns the function that gives it up.
func (p *poller) enter(slow bool) (leave func()) {
	if slow {
		p.slow <- struct{}{}
		return func() { <-p.slow }
	}
	p.fast <- struct{}{}
	done := make(chan struct{})
	patience := time.AfterFunc(lanePatience, func() {
		select {
		case p.overdue <- struct{}{}:
			<-p.fast
			<-done
			<-p.overdue
		case <-done:
			<-p.fast
		}
	})
	return func() {
		if close(done); patience.Stop() {
			<-p.fast
		}
	}
}

func (p *poller) askAll(ctx context.Context, field types.UID, q question, held *answers) map[types.UID]answer {
	before := held.latest()
	var wg sync.WaitGroup
	var mu sync.Mutex
	got := make(map[types.UID]answer, len(q.addresses))
	for pod, address := range q.addresses {
		wg.Go(func() {
			var a answer
			inquiry := podapi.Inquiry{Until: q.until, Seal: slices.Contains(q.seal, pod)}
			if inquiry.Seal {
				a.sealedAt = time.Now()
			}
			latest, err := p.ask(ctx, call{
				field: field, address: address, inquiry: inquiry,
				held: podapi.TaggedReport{Report: before[pod].report, Tag: before[pod].tag}, estimates: &held.estimates,
			})
			a.report, a.tag, a.failure = latest.Report, latest.Tag, cause(err)
			mu.Lock()
			defer mu.Unlock()
			got[pod] = a
		})
	}
	wg.Wait()
	return got
}
