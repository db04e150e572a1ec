package replica

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/soilfield/soilfield/internal/pod/peer"
	"github.com/soilfield/soilfield/internal/pod/store"
	"github.com/soilfield/soilfield/internal/pod/wait"
)

const (
	// Sums are compared over ranges of widestCell hours first, and ranges that differ
	// are cut into fanOut. Finding one hour in ten years takes three small requests.
	widestCell = fanOut * fanOut
	fanOut     = 32

	// retryAfter spaces attempts that fail, and fullRetryAfter those that find the disk full.
	retryAfter     = 2 * time.Second
	fullRetryAfter = 30 * time.Second
)

// Run is the anti-entropy loop: it fetches what the peers hold and this pod lacks, until ctx ends.
// It raises done after each pass.
func (r *Replica) Run(ctx context.Context, done wait.Signal) {
	for {
		failed := false
		for _, p := range r.Roster.Peers() {
			failed = r.syncFrom(ctx, p) != nil || failed
		}
		r.Synced() // It ends the state of filling, for which other pods may be waiting.
		done.Raise()
		if !failed {
			r.Store.Recover()
		}
		switch {
		case failed && r.Store.Failure() != nil:
			wait.Sleep(ctx, fullRetryAfter)
		case failed:
			wait.Sleep(ctx, retryAfter)
		default:
			r.wake.Wait(ctx, time.Minute)
		}
		if ctx.Err() != nil {
			return
		}
	}
}

// syncFrom fetches a peer's readings and forecast, unless the pod is level with it.
func (r *Replica) syncFrom(ctx context.Context, p peer.Peer) error {
	if !p.Reachable {
		r.setStanding(p.Name, standing{})
		return nil
	}
	s := r.standingWith(p.Name)
	if p.State.Readings != r.Store.Summary().Sum && (!s.wasLevel || s.included != p.State.Readings) {
		if err := r.fetchReadings(ctx, p, s); err != nil {
			return err
		}
	}
	r.markCopied(p.State.Readings)
	r.setStanding(p.Name, standing{wasLevel: true, included: p.State.Readings})
	return r.fetchForecast(ctx, p)
}

// fetchReadings logs a fetch from a peer that was Unknown as a refill. Other fetches are routine.
func (r *Replica) fetchReadings(ctx context.Context, p peer.Peer, s standing) error {
	before := r.Store.Summary().Count
	if s.behindSince.IsZero() {
		s.behindSince = time.Now()
		r.setStanding(p.Name, s)
		if !s.wasLevel && p.State.Readings.Count > before {
			r.Log.Info("refilling from a peer", "peer", p.Name, "held", before, "peerHolds", p.State.Readings.Count)
		}
	}
	if r.Seal.Holds() {
		return ErrSealed
	}
	err := r.fetchRange(ctx, p, Sums{To: math.MaxInt64, Width: widestCell})
	if held := r.Store.Summary().Count; err == nil && !s.wasLevel && held > before {
		r.Log.Info("refilled from a peer", "peer", p.Name, "held", held, "took", time.Since(s.behindSince).String())
	}
	if err != nil && ctx.Err() == nil {
		s.failed = true
		r.setStanding(p.Name, s)
		if s.behindFor(inFlightLimit) { // A peer that restarts fails a fetch or two.
			r.Log.Warn("could not fetch readings", "peer", p.Name, "error", err)
		}
	}
	return err
}

func (r *Replica) fetchRange(ctx context.Context, from peer.Peer, span Sums) error {
	theirs, err := r.call(ctx, from, Request{Sums: &span})
	if err != nil {
		return err
	}
	ours, err := r.Store.Cells(span.From, span.To, span.Width)
	if err != nil {
		return err
	}
	var differing []store.Hour
	for _, cell := range theirs.Cells {
		if !slices.Contains(ours, cell) {
			differing = append(differing, cell.From)
		}
	}
	if span.Width == 1 {
		return r.fetchHours(ctx, from, differing)
	}
	for _, start := range differing {
		if err := r.fetchRange(ctx, from, Sums{From: start, To: start + span.Width, Width: span.Width / fanOut}); err != nil {
			return err
		}
	}
	return nil
}

func (r *Replica) fetchHours(ctx context.Context, from peer.Peer, hours []store.Hour) error {
	for len(hours) > 0 {
		resp, err := r.call(ctx, from, Request{Fetch: &Fetch{Hours: hours}})
		if err != nil {
			return err
		}
		if len(resp.Blocks) == 0 || len(resp.Blocks) > len(hours) {
			return errors.New("the peer sent the wrong number of blocks")
		}
		if _, err := r.Store.AddBlocks(resp.Blocks); err != nil {
			return err
		}
		hours = hours[len(resp.Blocks):]
	}
	return nil
}

func (r *Replica) fetchForecast(ctx context.Context, p peer.Peer) error {
	if p.State.Forecast <= r.Store.Forecast().Stamp {
		return nil
	}
	resp, err := r.call(ctx, p, Request{Forecast: &Forecast{}})
	if err != nil {
		return err
	}
	return r.Store.SetForecast(resp.Forecast)
}

// call refuses an answer from another process than the one whose state is known. That
// may have lost its volume, and fetching all that it has would then prove nothing.
func (r *Replica) call(ctx context.Context, to peer.Peer, req Request) (Response, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	resp, err := r.Call(ctx, to.Name, req)
	if err == nil && resp.Boot != to.State.Boot {
		return Response{}, errors.New("the peer has restarted")
	}
	return resp, err
}
