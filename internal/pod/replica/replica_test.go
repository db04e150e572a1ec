package replica

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/soilfield/soilfield/internal/must"
	"github.com/soilfield/soilfield/internal/pod/peer"
	"github.com/soilfield/soilfield/internal/pod/store"
	"github.com/soilfield/soilfield/internal/pod/wait"
	"github.com/soilfield/soilfield/internal/reading"
)

// pair is two replicas, a and b, on real stores and a simulated clock.
type pair struct {
	t    *testing.T
	a, b *testPod
	// cut drops every message, and noFetch those that fetch readings.
	cut, noFetch atomic.Bool
}

type testPod struct {
	*Replica
	full atomic.Bool
	// answerAs, if not zero, is the process that seems to answer requests.
	answerAs atomic.Uint64
}

func withPair(t *testing.T, story func(*pair)) {
	synctest.Test(t, func(t *testing.T) {
		p := &pair{t: t, a: &testPod{}, b: &testPod{}}
		p.connect(p.a, p.b, "a", "b")
		p.connect(p.b, p.a, "b", "a")
		story(p)
	})
}

func (p *pair) connect(own, other *testPod, name, otherName string) {
	s := must.Value(store.Open(p.t.TempDir(), store.Options{Volatile: true, MaxBytes: func() int {
		if own.full.Load() {
			return 1
		}
		return 0
	}}))
	p.t.Cleanup(func() { must.Succeed(p.t, s.Close()) })
	errCut, log := errors.New("cut"), slog.New(slog.DiscardHandler)
	heartbeat := func(_ context.Context, _ string, state peer.State) (peer.State, error) {
		if p.cut.Load() {
			return peer.State{}, errCut
		}
		return other.Roster.AnswerHeartbeat(name, state), nil
	}
	call := func(_ context.Context, _ string, req Request) (Response, error) {
		if p.cut.Load() || req.Fetch != nil && p.noFetch.Load() {
			return Response{}, errCut
		}
		resp, err := other.Handle(req)
		resp.Boot += other.answerAs.Load()
		return resp, err
	}
	state := func() peer.State {
		return peer.State{Readings: s.Summary().Sum, Filling: own.Filling(), Forecast: s.Forecast().Stamp}
	}
	roster := peer.NewRoster(name, []string{name, otherName}, heartbeat, state, log)
	own.Replica = New(Setup{Store: s, Roster: roster, Call: call, Seal: &Seal{}, Log: log})
}

// start runs both pods until the test ends, and lets them meet.
func (p *pair) start() {
	var wg sync.WaitGroup
	for _, pod := range []*testPod{p.a, p.b} {
		wg.Go(func() { pod.Roster.Run(p.t.Context()) })
		wg.Go(func() { pod.Run(p.t.Context(), wait.NewSignal()) })
	}
	p.t.Cleanup(wg.Wait)
	time.Sleep(5 * time.Second)
}

// hourly returns readings for so many hours from the first.
func hourly(first, hours int) (readings []reading.Reading) {
	for h := range hours {
		readings = append(readings, reading.Reading{Source: reading.NewSource("", "theta"), Time: int64(200_000+first+h) * 3_600_000, Value: 0.3})
	}
	return readings
}

func (p *pair) add(pod *testPod, readings []reading.Reading, wantCopies int) {
	p.t.Helper()
	if _, copies, err := pod.Add(p.t.Context(), readings); copies != wantCopies || (err == nil) != (wantCopies > 0) {
		p.t.Fatalf("%d copies and the error %v, want %d copies", copies, err, wantCopies)
	}
}

func (p *pair) expectCounts(a, b int64) {
	p.t.Helper()
	if gotA, gotB := p.a.Store.Summary().Count, p.b.Store.Summary().Count; gotA != a || gotB != b {
		p.t.Fatalf("the pods hold %d and %d readings, not %d and %d", gotA, gotB, a, b)
	}
}

func TestBothSidesOfASplitEndWithTheUnion(t *testing.T) {
	withPair(t, func(p *pair) {
		p.start()
		p.add(p.a, hourly(0, 10), 2)
		p.cut.Store(true)
		p.add(p.a, hourly(10, 3000), 1)
		p.add(p.b, hourly(2000, 3000), 1)
		if !p.a.SingleCopy() {
			t.Error("the single copy is not owned up to")
		}
		p.cut.Store(false)
		time.Sleep(10 * time.Second)
		if p.expectCounts(5000, 5000); p.a.SingleCopy() || p.a.Lacking() != nil {
			t.Errorf("a still has a single copy, or lacks the readings of %v", p.a.Lacking())
		}
	})
}

func TestACopyIsNoLongerSingleThoughThePeerAnnouncesNothingMore(t *testing.T) {
	for name, peerHolds := range map[string]int{"the pod fetches the rest": 2, "the sets are equal already": 1} {
		withPair(t, func(p *pair) {
			p.start()
			p.add(p.a, hourly(0, 1), 2)
			time.Sleep(5 * time.Second)
			p.cut.Store(true)
			p.add(p.a, hourly(0, 1), 1)
			p.cut.Store(false)
			must.Value(p.b.Store.Add(hourly(0, peerHolds)))
			time.Sleep(10 * time.Second)
			if p.expectCounts(int64(peerHolds), int64(peerHolds)); p.a.SingleCopy() {
				t.Errorf("%s: a still has a single copy", name)
			}
		})
	}
}

func TestAnEmptyPodWaitsAWhileForAPeerThatItCannotReach(t *testing.T) {
	withPair(t, func(p *pair) {
		p.cut.Store(true)
		if p.start(); p.b.Synced() {
			t.Error("it serves at once, with no readings")
		}
		if time.Sleep(syncPatience); !p.b.Synced() {
			t.Error("it waits for good")
		}
	})
}

func TestAPodIncludesNoSetThatItHasNotFetchedInFull(t *testing.T) {
	for name, spoil := range map[string]func(*pair, bool){
		"the fetch fails":            func(p *pair, on bool) { p.noFetch.Store(on) },
		"another process answers it": func(p *pair, on bool) { p.a.answerAs.Store(map[bool]uint64{true: 1}[on]) },
	} {
		withPair(t, func(p *pair) {
			must.Value(p.a.Store.Add(hourly(0, 10)))
			set := p.a.Store.Summary().Sum
			spoil(p, true)
			if p.start(); p.b.Synced() || p.b.Lacking() == nil || slices.Contains(p.b.Includes(), set) {
				t.Errorf("%s: b is synced, lacks %v, and includes %v", name, p.b.Lacking(), p.b.Includes())
			}
			spoil(p, false)
			if time.Sleep(5 * time.Second); !p.b.Synced() || p.b.Lacking() != nil || !slices.Contains(p.b.Includes(), set) {
				t.Errorf("%s, and then no longer: b lacks %v, and includes %v", name, p.b.Lacking(), p.b.Includes())
			}
		})
	}
}

func TestReadingsInFlightAreNotLackingUntilTheyAreLate(t *testing.T) {
	withPair(t, func(p *pair) {
		p.start()
		p.noFetch.Store(true)
		must.Value(p.a.Store.Add(hourly(0, 1)))
		time.Sleep(10 * time.Second)
		early := p.b.Lacking()
		if time.Sleep(inFlightLimit); early != nil || p.b.Lacking() == nil {
			t.Errorf("b lacked %v, and then %v", early, p.b.Lacking())
		}
	})
}

func TestASealedPodCountsAsNoCopyUntilItsSealLapses(t *testing.T) {
	withPair(t, func(p *pair) {
		p.start()
		p.a.Seal.Extend(time.Minute)
		p.add(p.a, hourly(0, 1), 1)
		p.add(p.b, hourly(1, 1), 1)
		time.Sleep(10 * time.Second)
		p.cut.Store(true)
		p.add(p.a, hourly(2, 1), 0)
		p.expectCounts(0, 2)
		p.cut.Store(false)
		time.Sleep(time.Minute)
		p.expectCounts(2, 2)
	})
}

func TestAWriteThatASealOvertakesCountsAsNoCopy(t *testing.T) {
	var seal Seal
	_, err := seal.guard(func() (store.Outcome, error) {
		seal.Extend(time.Hour)
		return store.Outcome{Stored: 1}, nil
	})
	if !errors.Is(err, ErrSealed) {
		t.Errorf("the error is %v", err)
	}
}

func TestAForecastGoesToThePeersOfAFullPod(t *testing.T) {
	withPair(t, func(p *pair) {
		p.start()
		forecast := make([]byte, 200<<10)
		p.a.full.Store(true)
		if copies, err := p.a.SetForecast(t.Context(), forecast); err != nil || copies != 1 || len(p.b.Store.Forecast().Data) != len(forecast) {
			t.Errorf("%d copies, and the error %v", copies, err)
		}
		p.cut.Store(true)
		if _, err := p.a.SetForecast(t.Context(), forecast); err == nil {
			t.Error("a forecast that no pod stored was acknowledged")
		}
	})
}

func TestADiskThatHasRoomAgainStopsFailingWithNoNewReading(t *testing.T) {
	withPair(t, func(p *pair) {
		p.cut.Store(true)
		p.start()
		p.a.full.Store(true)
		p.add(p.a, hourly(0, 5000), 0)
		time.Sleep(2 * time.Minute)
		failure := p.a.Store.Failure()
		p.a.full.Store(false)
		if time.Sleep(2 * time.Minute); failure == nil || p.a.Store.Failure() != nil {
			t.Errorf("the failure went from %v to %v", failure, p.a.Store.Failure())
		}
	})
}
