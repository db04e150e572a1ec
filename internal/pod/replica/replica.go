package replica

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/soilfield/soilfield/internal/pod/peer"
	"github.com/soilfield/soilfield/internal/pod/store"
	"github.com/soilfield/soilfield/internal/pod/wait"
	"github.com/soilfield/soilfield/internal/reading"
)

const (
	// callTimeout bounds a request to a peer that answers heartbeats but not this.
	callTimeout = 10 * time.Second
	// headStart is how long the pod's own disk has readings to itself, before the peers get them too.
	headStart = 2 * time.Second
	// wantedCopies is how many pods have a reading before it is acknowledged, if so many can.
	wantedCopies = 2
	// copiesInFlight bounds the requests, and so the memory, that a slow peer can hold up.
	copiesInFlight = 2
)

// Setup is what a replica needs of its pod.
type Setup struct {
	Store  *store.Store
	Roster *peer.Roster
	Call   Caller
	// Boot is that of the pod's peer.State.
	Boot uint64
	// Seal outlives the replica, as the store does.
	Seal *Seal
	Log  *slog.Logger
}

// Replica is one pod's copy of the readings.
type Replica struct {
	Setup
	// inFlight has a semaphore for each peer, which counts the requests on their way to it.
	inFlight map[string]chan struct{}
	wake     wait.Signal
	started  time.Time
	filling  atomic.Bool

	mu        sync.Mutex
	standings map[string]standing // by peer
	// alone says that some readings may be on this pod only.
	alone bool
}

// New returns the replica that lives in a store.
func New(setup Setup) *Replica {
	r := &Replica{
		Setup: setup, inFlight: map[string]chan struct{}{}, wake: wait.NewSignal(), started: time.Now(),
		standings: map[string]standing{}, alone: setup.Store.Summary().Count > 0,
	}
	r.filling.Store(!r.alone)
	for _, p := range r.Roster.Peers() {
		r.inFlight[p.Name] = make(chan struct{}, copiesInFlight)
	}
	r.Roster.Watch(r.wake)
	return r
}

// Add stores readings and sends them to every peer that may be reachable. It
// returns once two pods have them on disk, or all others have failed, and says how
// many pods do. A pod that is sealed, or whose disk is full or hangs, still succeeds through its peers.
func (r *Replica) Add(ctx context.Context, readings []reading.Reading) (outcome store.Outcome, copies int, err error) {
	own := slices.Clone(readings)
	awaitOwn := inBackground(func() (store.Outcome, error) {
		return r.Seal.guard(func() (store.Outcome, error) { return r.Store.Add(own) })
	})
	outcome, err = awaitOwn(headStart)
	if outcome.Crowded > 0 {
		// Peers take no notice of the limit, so they must not be sent what it refused.
		// They fetch the rest.
		r.markAlone()
		r.Roster.Announce()
		return outcome, 1, nil
	}
	wanted := wantedCopies
	if err == nil {
		wanted--
	}
	theirs, copies := r.copyToPeers(ctx, readings, wanted)
	if err != nil && copies < wanted {
		outcome, err = awaitOwn(store.HangsAfter)
	}
	if err == nil {
		copies++
	} else if copies > 0 {
		outcome, err = theirs, nil
	}
	if copies == 1 {
		r.markAlone()
	}
	return outcome, copies, err
}

// inBackground starts a write to the pod's own store. The function that it returns waits
// a while for the result, and gives store.ErrHung if there is none yet.
func inBackground(write func() (store.Outcome, error)) func(time.Duration) (store.Outcome, error) {
	var outcome store.Outcome
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		outcome, err = write()
	}()
	return func(patience time.Duration) (store.Outcome, error) {
		select {
		case <-done:
			return outcome, err
		case <-time.After(patience):
			return store.Outcome{}, store.ErrHung
		}
	}
}

// copyToPeers returns once enough peers have the readings, or no more can. The outcome is the first peer's.
func (r *Replica) copyToPeers(ctx context.Context, readings []reading.Reading, enough int) (outcome store.Outcome, copies int) {
	ctx, stopQueueing := context.WithCancel(ctx)
	defer stopQueueing()
	results, pending := r.broadcast(ctx, Request{Copy: &Copy{Blocks: store.Encode(readings)}})
	for ; pending > 0 && copies < enough; pending-- {
		if resp := <-results; resp != nil {
			if copies++; copies == 1 {
				outcome = resp.Outcome
			}
		}
	}
	return outcome, copies
}

// broadcast sends req to the peers that are not known to be unreachable. Each
// gives one result, which is nil if it failed. Once sent, a request outlives ctx.
func (r *Replica) broadcast(ctx context.Context, req Request) (results chan *Response, n int) {
	peers := r.Roster.Peers()
	results = make(chan *Response, len(peers))
	for _, p := range peers {
		if p.Asked && !p.Reachable {
			continue
		}
		n++
		go func() { results <- r.send(ctx, p.Name, req) }()
	}
	return results, n
}

func (r *Replica) send(ctx context.Context, to string, req Request) *Response {
	limited, cancel := context.WithTimeout(context.WithoutCancel(ctx), callTimeout)
	defer cancel()
	// A free place is taken even if ctx has ended.
	select {
	case r.inFlight[to] <- struct{}{}:
	default:
		select {
		case r.inFlight[to] <- struct{}{}:
		case <-ctx.Done():
			return nil
		case <-limited.Done():
			return nil
		}
	}
	defer func() { <-r.inFlight[to] }()
	resp, err := r.Call(limited, to, req)
	if err != nil {
		return nil
	}
	return &resp
}

// SetForecast stores a forecast, in place of any that this pod knows of, and sends it to the peers.
// It fails only if no pod could store it.
func (r *Replica) SetForecast(ctx context.Context, data []byte) (copies int, err error) {
	f := store.Forecast{Stamp: max(time.Now().UnixMilli(), r.Store.Forecast().Stamp+1), Data: data}
	for _, p := range r.Roster.Peers() {
		f.Stamp = max(f.Stamp, p.State.Forecast+1)
	}
	awaitOwn := inBackground(func() (store.Outcome, error) { return store.Outcome{}, r.Store.SetForecast(f) })
	results, pending := r.broadcast(ctx, Request{Forecast: &Forecast{Forecast: f}})
	for ; pending > 0; pending-- {
		if <-results != nil {
			copies++
		}
	}
	patience := store.HangsAfter
	if copies > 0 {
		patience = headStart
	}
	if _, err = awaitOwn(patience); err == nil {
		copies++
	}
	if copies == 0 {
		return 0, err
	}
	return copies, nil
}

// SingleCopy reports whether some readings may be on this pod only: they were
// acknowledged without a copy, or no peer that could hold one answers.
func (r *Replica) SingleCopy() bool {
	canCopy := slices.ContainsFunc(r.Roster.Peers(), func(p peer.Peer) bool { return p.Reachable && !p.State.Failing })
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.Store.Summary().Count > 0 && (r.alone || !canCopy)
}

func (r *Replica) markAlone() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.alone = true
	// A peer may have fetched the readings already, and will then announce nothing new.
	r.wake.Raise()
}

// markCopied ends the state alone if a peer's set is the pod's own. The sums are compared under
// the lock, so that readings which Add stores meanwhile keep their mark.
func (r *Replica) markCopied(theirs store.Sum) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.alone = r.alone && theirs != r.Store.Summary().Sum
}

// Handle answers a peer's request about readings or the forecast.
func (r *Replica) Handle(req Request) (resp Response, err error) {
	resp.Boot = r.Boot
	switch {
	case req.Copy != nil:
		resp.Outcome, err = r.Seal.guard(func() (store.Outcome, error) { return r.Store.AddBlocks(req.Copy.Blocks) })
	case req.Sums != nil:
		resp.Cells, err = r.Store.Cells(req.Sums.From, req.Sums.To, req.Sums.Width)
	case req.Fetch != nil:
		resp.Blocks, err = r.Store.Blocks(req.Fetch.Hours)
	case req.Forecast != nil:
		err = r.Store.SetForecast(req.Forecast.Forecast)
		if held := r.Store.Forecast(); held.Stamp > req.Forecast.Forecast.Stamp {
			resp.Forecast = held
		}
	default:
		err = errors.New("this release does not know that request")
	}
	return resp, err
}
