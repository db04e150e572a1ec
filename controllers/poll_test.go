package controllers

import (
	"context"
	"fmt"
	"os"
	"testing"
	"testing/synctest"
	"time"

	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/soilfield/soilfield/internal/podapi"
)

func TestUnreachableFieldsDoNotDelayTheOthers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := newPoller(t.Context(), func(ctx context.Context, c call) (podapi.TaggedReport, error) {
			if c.field != "healthy" {
				<-ctx.Done()
			}
			return podapi.TaggedReport{Report: &podapi.Report{}}, ctx.Err()
		})
		q, silent := question{addresses: map[types.UID]string{"pod": ""}}, make([]answers, 100)
		// When all fall silent at once, they pass through the fast lane one last time.
		for _, limit := range []time.Duration{2 * time.Second, 0} {
			for i := range silent {
				go p.run(client.ObjectKey{Name: fmt.Sprint(i)}, "silent", q, silent[i].slow, &silent[i])
			}
			synctest.Wait()
			start := time.Now()
			go p.run(client.ObjectKey{Name: "healthy"}, "healthy", q, false, &answers{})
			if first := <-p.finished; first.Object.GetName() != "healthy" || time.Since(start) > limit {
				t.Errorf("%s finished first, after %v", first.Object.GetName(), time.Since(start))
			}
			for range silent {
				<-p.finished
			}
		}
	})
}

func TestAPollThatASocketsDeadlineEndsCountsAsTimedOut(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := newPoller(t.Context(), func(context.Context, call) (podapi.TaggedReport, error) {
			return podapi.TaggedReport{}, os.ErrDeadlineExceeded
		})
		var silent answers
		go p.run(client.ObjectKey{}, "silent", question{addresses: map[types.UID]string{"pod": ""}}, false, &silent)
		if <-p.finished; !silent.slow {
			t.Error("the next poll is not for the slow lane")
		}
	})
}

func TestReportOutlastsOneFailureButNotTwo(t *testing.T) {
	var a answers
	for i, c := range []struct {
		got  answer
		kept bool
	}{{answer{report: &podapi.Report{}}, true}, {answer{failure: "timeout"}, true}, {answer{failure: "timeout"}, false}} {
		if a.record(map[types.UID]answer{"pod": c.got}, false, noon); (a.latest()["pod"].report != nil) != c.kept {
			t.Errorf("after poll %d, the answer is %+v", i+1, a.latest()["pod"])
		}
	}
}

func TestFieldInAHurryIsAskedLessAndLessOften(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var a answers
		var waits []time.Duration
		q, polled := question{addresses: map[types.UID]string{"pod": ""}}, make(chan bool)
		for start := time.Now(); time.Since(start) < 5*time.Minute; {
			before := time.Now()
			for range 2 { // A second pass must not make a second poll.
				a.schedule(q, true, 30*time.Second, before, func(slow bool) { polled <- slow })
			}
			<-polled
			a.record(nil, false, time.Now())
			waits = append(waits, time.Since(before))
		}
		if waits[0] != 0 || waits[1] != time.Second || waits[len(waits)-1] != 30*time.Second || len(waits) > 25 {
			t.Errorf("the waits are %v", waits)
		}
	})
}
