package peer

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/soilfield/soilfield/internal/pod/wait"
)

const (
	// heartbeatInterval is how often each peer is asked for its state, in a field of up to
	// eight. Larger fields ask less often, so that an idle pod's cost stays flat.
	heartbeatInterval = 2 * time.Second
	// patience is how long a peer may take to answer before it counts as unreachable.
	patience = 5 * time.Second
	// warnAfter is how long a peer may be unreachable before the log warns of it. A restart takes less.
	warnAfter = time.Minute
	// minGap spaces the heartbeats that are sent early because something has changed.
	minGap = 50 * time.Millisecond
)

// errUnreachable ends a call to a peer that has stopped answering.
var errUnreachable = errors.New("unreachable")

// Peer is what is known of another pod.
type Peer struct {
	Name string
	// Asked is false until a first heartbeat has ended, one way or the other.
	Asked     bool
	Reachable bool
	// State is the last that the peer reported.
	State State
}

// Heartbeat tells a peer the pod's own state, and returns the peer's.
type Heartbeat func(ctx context.Context, to string, own State) (State, error)

// Roster sends heartbeats to a field's other pods, and so knows which are reachable and which leads.
type Roster struct {
	self      string
	names     []string
	heartbeat Heartbeat
	state     func() State
	log       *slog.Logger

	mu       sync.Mutex
	links    map[string]*link
	watchers []wait.Signal
}

type link struct {
	Peer
	// due brings the next heartbeat forward.
	due wait.Signal
	// alive ends whenever a heartbeat fails, and with it every call to the peer.
	alive context.Context
	lose  context.CancelFunc
	// warnAt is when to warn that the peer is unreachable. It is zero while it is not, and after the warning.
	warnAt time.Time
}

// NewRoster returns the roster of the pod self among all the field's pods.
// The function state gives the pod's own State, but for Leader.
func NewRoster(self string, pods []string, heartbeat Heartbeat, state func() State, log *slog.Logger) *Roster {
	r := &Roster{self: self, names: pods, heartbeat: heartbeat, state: state, log: log, links: map[string]*link{}}
	for _, name := range pods {
		if name != self {
			l := &link{Peer: Peer{Name: name}, due: wait.NewSignal()}
			l.alive, l.lose = context.WithCancel(context.Background())
			r.links[name] = l
		}
	}
	return r
}

// Run sends heartbeats until ctx ends.
func (r *Roster) Run(ctx context.Context) {
	interval := heartbeatInterval * time.Duration((len(r.names)+7)/8)
	var wg sync.WaitGroup
	for _, l := range r.links {
		wg.Go(func() {
			for {
				r.probe(ctx, l)
				if !wait.Sleep(ctx, minGap) || !l.due.Wait(ctx, interval) {
					return
				}
			}
		})
	}
	wg.Wait()
}

func (r *Roster) probe(ctx context.Context, l *link) {
	limited, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	state, err := r.heartbeat(limited, l.Name, r.State())
	if ctx.Err() != nil {
		return
	}
	leader := r.State().Leader
	r.record(l, state, err)
	if r.State().Leader != leader {
		r.Announce()
	}
}

func (r *Roster) record(l *link, state State, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	before := l.Peer
	l.Asked, l.Reachable = true, err == nil
	if err == nil {
		l.State = state
	}
	switch {
	case l.Reachable && !before.Reachable:
		l.warnAt = time.Time{}
		r.log.Info("peer is reachable", "peer", l.Name)
	case !l.Reachable && (before.Reachable || !before.Asked):
		l.warnAt = time.Now().Add(warnAfter)
		r.log.Info("peer is unreachable", "peer", l.Name, "error", err)
	case !l.warnAt.IsZero() && time.Now().After(l.warnAt):
		l.warnAt = time.Time{}
		r.log.Warn("peer is still unreachable", "peer", l.Name, "error", err)
	}
	if !l.Reachable {
		l.lose()
		l.alive, l.lose = context.WithCancel(context.Background())
	}
	if l.Peer != before {
		for _, w := range r.watchers {
			w.Raise()
		}
	}
}

// AnswerHeartbeat returns the pod's own state. If the caller is not as it was last seen, it gets
// a heartbeat in return at once. Only answers change the roster, because a heartbeat may
// be an old one, or come from a peer that this pod cannot call.
func (r *Roster) AnswerHeartbeat(from string, theirs State) State {
	r.mu.Lock()
	if l := r.links[from]; l != nil && l.differsFrom(theirs) {
		l.due.Raise()
	}
	r.mu.Unlock()
	return r.State()
}

func (l *link) differsFrom(s State) bool {
	return !l.Reachable || s.Leader != l.State.Leader || s.Generation != l.State.Generation
}

// Announce sends every peer a heartbeat now.
func (r *Roster) Announce() {
	for _, l := range r.links {
		l.due.Raise()
	}
}

// Watch raises s whenever what is known of a peer changes.
func (r *Roster) Watch(s wait.Signal) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.watchers = append(r.watchers, s)
}

// Peers returns the other pods, in the order of the spec.
func (r *Roster) Peers() []Peer {
	r.mu.Lock()
	defer r.mu.Unlock()
	peers := make([]Peer, 0, len(r.links))
	for _, name := range r.names {
		if l := r.links[name]; l != nil {
			peers = append(peers, l.Peer)
		}
	}
	return peers
}

// State returns the pod's own state. Its leader is the first reachable pod that
// outranks it and leads itself, or else the pod. Each pod follows one leader, so
// even a partial partition splits the field into groups that do not overlap.
func (r *Roster) State() State {
	own := r.state()
	own.Leader = r.self
	best := r.rank(r.self, own)
	for _, p := range r.Peers() {
		if rank := r.rank(p.Name, p.State); p.Reachable && p.State.Model == own.Model && p.State.Leader == p.Name && rank < best {
			own.Leader, best = p.Name, rank
		}
	}
	return own
}

// rank is lowest for the pod that should lead. Sound pods come first, then those that
// cannot store readings, then those that hang. Among equals the order of the spec decides.
func (r *Roster) rank(name string, s State) int {
	place := slices.Index(r.names, name)
	switch {
	case s.Hung:
		return place + 2*len(r.names)
	case s.Failing:
		return place + len(r.names)
	}
	return place
}

// WhileReachable runs a call to a peer, and cancels it as soon as the peer counts as unreachable.
func (r *Roster) WhileReachable(ctx context.Context, to string, call func(context.Context) error) error {
	l := r.links[to]
	r.mu.Lock()
	alive := l.alive
	r.mu.Unlock()
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	defer context.AfterFunc(alive, func() { cancel(errUnreachable) })()
	if err := call(ctx); err != nil {
		l.due.Raise()
		return fmt.Errorf("peer %s: %w", to, err)
	}
	return nil
}
