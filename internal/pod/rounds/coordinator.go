package rounds

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"time"

	"github.com/soilfield/soilfield/internal/pod/peer"
	"github.com/soilfield/soilfield/internal/pod/store"
	"github.com/soilfield/soilfield/internal/pod/wait"
	"github.com/soilfield/soilfield/internal/podapi"
	"github.com/soilfield/soilfield/internal/reading"
)

const (
	// After a replay, the next rewind waits as long as the replay took, within these bounds.
	minRewindGap, maxRewindGap = 2 * time.Second, time.Minute
	// A member that fails twice in a row sits out for minBackoff, and twice as long after each further failure.
	minBackoff, maxBackoff = 2 * time.Second, 5 * time.Minute
	// planGap spaces plans, so that a burst of readings is taken as one.
	planGap = 200 * time.Millisecond
	// restTime is the longest between plans.
	restTime = time.Minute
)

// Coordinator opens runs while its pod leads.
type Coordinator struct {
	Setup
	member   *Member
	roster   *peer.Roster
	call     Caller
	synced   func() bool
	timeline *timeline
	closer   closer
	wake     wait.Signal
	rewinds  *atomic.Int64
	settled  atomic.Pointer[settlement]

	backoffs map[string]backoff

	// reached is the step at which the last run ended. If that broke off, unsaved is how far it had come.
	reached, unsaved int64
	// origin is the step at which the field began to catch up.
	origin int64
	// replaying is the time spent since the last rewind, until the field has caught up.
	replaying  time.Duration
	nextRewind time.Time
	// replayBegan is the start of the replay that the log has told of, or zero if none is under way.
	replayBegan time.Time
}

// settlement is an estimate that all members showed, and the sum of the readings that it has taken in.
type settlement struct {
	at  store.Position
	sum store.Sum
}

// backoff keeps a member that keeps failing out of runs for a while.
type backoff struct {
	failures int
	until    time.Time
}

// Schedule is what a coordinator needs beyond its pod's member.
type Schedule struct {
	Channels *reading.Channels
	// StepWait is how long a step waits for sensors that have not reported.
	StepWait time.Duration
	// Synced reports whether the pod has its peers' readings. No run opens before.
	Synced func() bool
	// Rewinds counts the runs that go back over earlier steps.
	Rewinds *atomic.Int64
}

// NewCoordinator returns the coordinator of a member's pod.
func NewCoordinator(member *Member, roster *peer.Roster, call Caller, s Schedule) *Coordinator {
	c := &Coordinator{
		Setup: member.Setup, member: member, roster: roster, call: call, synced: s.Synced, rewinds: s.Rewinds,
		timeline: newTimeline(member.Store, s.Channels, member.Config),
		closer:   closer{period: member.Config.Period, stepWait: s.StepWait},
		wake:     wait.NewSignal(),
		backoffs: map[string]backoff{},
	}
	roster.Watch(c.wake)
	c.Store.Watch(func(from store.Hour, sum store.Sum) {
		c.timeline.invalidate(from, sum)
		c.wake.Raise()
	})
	return c
}

// Wake returns the signal that makes the coordinator look for work.
func (c *Coordinator) Wake() wait.Signal { return c.wake }

// Settled returns the sum of the readings that the estimate at head has taken in, as far as their
// steps have closed. It is zero while a run is due, and if another leader has since moved the head.
func (c *Coordinator) Settled(head store.Position) store.Sum {
	if s := c.settled.Load(); s != nil && s.at == head {
		return s.sum
	}
	return store.Sum{}
}

// Run coordinates until ctx ends.
func (c *Coordinator) Run(ctx context.Context) {
	for {
		next, err := c.advance(ctx)
		if err != nil && ctx.Err() == nil {
			c.blame(err)
			next = time.Now().Add(planGap)
		}
		for _, b := range c.backoffs {
			if b.until.After(time.Now()) {
				next = earliest(next, b.until)
			}
		}
		next = earliest(next, time.Now().Add(restTime))
		if !wait.Sleep(ctx, planGap) || !c.wake.Wait(ctx, time.Until(next)) {
			return
		}
	}
}

// earliest takes the zero time for never.
func earliest(a, b time.Time) time.Time {
	if a.IsZero() || !b.IsZero() && b.Before(a) {
		return b
	}
	return a
}

// advance makes one run, if one is due. It returns when to look again even if nothing changes.
func (c *Coordinator) advance(ctx context.Context) (next time.Time, err error) {
	r := &run{Coordinator: c}
	if r.members, r.others = c.seats(); len(r.members) == 0 || !c.synced() {
		c.settled.Store(nil)
		return next, nil
	}
	defer r.close()
	sum, err := c.timeline.refresh()
	if err != nil {
		return next, err
	}
	r.target, next = c.closer.closed(c.timeline.end, time.Now())
	shown, err := r.findStart(ctx)
	if err != nil {
		return next, err
	}
	if shown && r.at.Step >= r.target {
		c.reached, c.origin = r.at.Step, r.at.Step
		c.settled.Store(&settlement{r.at, sum})
		if c.forgive(r.members) {
			next = time.Now()
		}
		return next, nil
	}
	c.settled.Store(nil)
	rewind := r.at.Step < c.reached
	if rewind && time.Now().Before(c.nextRewind) {
		return c.nextRewind, nil
	}
	return time.Now(), c.execute(ctx, r, rewind)
}

// seats returns the pods that can take a turn and are not sitting out: those that take this one
// as their leader, with itself first, and the others that have checkpoints. It returns none unless this pod leads.
func (c *Coordinator) seats() (members, others []*seat) {
	if own := c.roster.State(); own.Leader != c.Self || own.Hung {
		return nil, nil
	}
	self := peer.Peer{Name: c.Self, Reachable: true, State: peer.State{Model: c.Spec, Leader: c.Self}}
	for _, p := range append([]peer.Peer{self}, c.roster.Peers()...) {
		i := slices.IndexFunc(c.Pods, func(pod podapi.Pod) bool { return pod.Name == p.Name })
		switch {
		case !p.Reachable || p.State.Hung || time.Now().Before(c.backoffs[p.Name].until):
		case i >= 0 && p.State.Model == c.Spec && p.State.Leader == c.Self:
			members = append(members, &seat{Pod: c.Pods[i]})
		case p.State.Head.Model == c.Model:
			others = append(others, &seat{Pod: podapi.Pod{Name: p.Name}})
		}
	}
	return members, others
}

// execute makes a run, and keeps the accounts that bound the rate of rewinds.
func (c *Coordinator) execute(ctx context.Context, r *run, rewind bool) error {
	began := time.Now()
	if rewind {
		c.rewinds.Add(1)
		c.replaying = 0
		c.Log.Debug("rewinding", "steps", c.reached-r.at.Step, "members", len(r.members))
	}
	if rewind || c.origin == 0 {
		c.origin = max(r.at.Step, c.timeline.beforeFirst())
	}
	if steps := r.target - max(r.at.Step, c.origin); steps > replaySteps && (rewind || c.replayBegan.IsZero()) {
		c.replayBegan = began
		c.Log.Info("replaying readings", "steps", steps, "members", len(r.members), "rewind", rewind)
	}
	// A run that follows a broken one first saves what that had done, in case it breaks at the same step.
	end := r.target
	if !rewind && c.unsaved > r.at.Step {
		end = min(end, c.unsaved)
	}
	err := r.execute(ctx, end)
	c.reached, c.unsaved = r.at.Step, r.finished
	if rewind || c.replaying > 0 {
		c.replaying += max(time.Since(began), 1)
		c.nextRewind = time.Now().Add(min(max(c.replaying, minRewindGap), maxRewindGap))
	}
	if err == nil && r.at.Step >= r.target {
		if !c.replayBegan.IsZero() {
			c.Log.Info("the replay has caught up", "took", time.Since(c.replayBegan).String())
		}
		c.replaying, c.replayBegan, c.origin = 0, time.Time{}, r.at.Step
		c.forgive(r.members)
	}
	return err
}

// forgive forgets the failures of members that have caught up, and reports whether there were any.
func (c *Coordinator) forgive(members []*seat) bool {
	before := len(c.backoffs)
	for _, s := range members {
		delete(c.backoffs, s.Name)
	}
	return len(c.backoffs) < before
}

// blame logs why a run ended early. It backs off from a member that keeps failing, so that
// it cannot hold up the others. A single failure is routine, since any restart causes one.
func (c *Coordinator) blame(err error) {
	if failure, ok := errors.AsType[*memberError](err); ok {
		b := c.backoffs[failure.member]
		if b.failures++; b.failures > 1 {
			b.until = time.Now().Add(min(minBackoff<<min(b.failures-2, 10), maxBackoff))
		}
		if c.backoffs[failure.member] = b; b.failures == 1 {
			c.Log.Info("a run ended early", "error", err)
			return
		}
	}
	c.Log.Warn("a run ended early", "error", err)
}
