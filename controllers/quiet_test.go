package controllers

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/field"
	"github.com/soilfield/soilfield/internal/podapi"
	"github.com/soilfield/soilfield/internal/rollout"
)

func TestQuietFieldIsPolledAsOftenButReconciledOnlyForNews(t *testing.T) {
	const interval, quiet, event = 30 * time.Second, 10 * time.Minute, 100 * time.Second
	for name, c := range map[string]struct {
		// later is how the pod answers after the event.
		later func(held podapi.TaggedReport) (podapi.TaggedReport, error)
		pass  time.Duration
	}{
		"nothing happens": {func(held podapi.TaggedReport) (podapi.TaggedReport, error) { return held, nil }, quiet},
		"the report changes": {func(podapi.TaggedReport) (podapi.TaggedReport, error) {
			return podapi.TaggedReport{Report: &podapi.Report{}}, nil
		}, 4 * interval},
		"the pod fails": {func(podapi.TaggedReport) (podapi.TaggedReport, error) {
			return podapi.TaggedReport{}, errors.New("refused")
		}, 4 * interval},
	} {
		synctest.Test(t, func(t *testing.T) {
			start, first := time.Now(), podapi.TaggedReport{Report: &podapi.Report{}, Tag: "first"}
			var polls atomic.Int64
			p := newPoller(t.Context(), func(_ context.Context, q call) (podapi.TaggedReport, error) {
				if polls.Add(1); time.Since(start) > event {
					return c.later(q.held)
				}
				return first, nil
			})
			var a answers
			q := question{addresses: map[types.UID]string{"pod": ""}, quietUntil: start.Add(quiet)}
			for range 2 { // The first report is news.
				a.schedule(q, false, interval, time.Now(), func(slow bool) { p.run(client.ObjectKey{}, "", q, slow, &a) })
				<-p.finished
			}
			if took := time.Since(start); took != c.pass || polls.Load() != int64(1+took/interval) {
				t.Errorf("%s: a pass after %v and %d polls, want it after %v", name, took, polls.Load(), c.pass)
			}
		})
	}
}

func TestPassDuringAPollIsFollowedByAnother(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var a answers
		q := question{addresses: map[types.UID]string{"pod": ""}, quietUntil: time.Now().Add(time.Hour)}
		for range 2 {
			a.schedule(q, false, time.Minute, time.Now(), func(bool) {})
			synctest.Wait()
		}
		if !a.record(nil, false, time.Now()) {
			t.Error("the next poll would ask what the first pass wanted")
		}
	})
}

func TestQuietEndsWhenTheClockWouldChangeSomething(t *testing.T) {
	for name, c := range map[string]struct {
		staleIn, want time.Duration
		rolling       bool
	}{
		"the authority is reloaded":     {staleIn: time.Hour, want: authorityReload},
		"the estimate goes stale":       {staleIn: time.Minute, want: time.Minute},
		"the estimate is already stale": {staleIn: -time.Minute, want: authorityReload},
		"a rollout is under way":        {staleIn: time.Hour, rolling: true},
	} {
		f := &v1alpha1.SoilField{}
		f.Status.EstimateTime = &metav1.Time{Time: noon.Add(c.staleIn - field.FreshFor(&f.Spec))}
		p := pass{reconciler: &reconciler{authority: &authorityStore{loaded: noon}}, field: f, now: noon, plan: rollout.Plan{Done: !c.rolling}}
		if got := max(0, p.quietUntil(nil).Sub(noon)); got != c.want {
			t.Errorf("%s: quiet for %v, want %v", name, got, c.want)
		}
	}
}
