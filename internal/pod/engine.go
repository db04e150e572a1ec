package pod

import (
	"context"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/soilfield/soilfield/internal/pod/peer"
	"github.com/soilfield/soilfield/internal/pod/replica"
	"github.com/soilfield/soilfield/internal/pod/rounds"
	"github.com/soilfield/soilfield/internal/pod/store"
	"github.com/soilfield/soilfield/internal/pod/wait"
	"github.com/soilfield/soilfield/internal/pod/wire"
)

// A pod that hangs asks to be restarted after restartAfter, and restartStagger later for
// each pod before it. A step may hang on all pods at once, and ingest must stay up.
const restartAfter, restartStagger = 10 * time.Minute, time.Minute

// stopPatience is how long an engine's work gets to end before it is abandoned.
const stopPatience = 2 * time.Second

// lasting is what outlives an edit of the field.
type lasting struct {
	store     *store.Store
	transport wire.Transport
	tally     *tally
	log       *slog.Logger
	// boot tells this start of the pod from any other.
	boot uint64
	seal replica.Seal
	// subscribed reports whether the pod is subscribed to a broker.
	subscribed func() bool
	// observeStep is told how long each step took.
	observeStep func(time.Duration)
	rewinds     atomic.Int64
}

// engine replicates and estimates under one version of the spec. It touches no
// socket and no file but through its store and transport.
type engine struct {
	*plan
	*lasting
	roster      *peer.Roster
	replica     *replica.Replica
	member      *rounds.Member
	coordinator *rounds.Coordinator
	endpoint    *wire.Endpoint
	shown       atomic.Pointer[shownStatus]
	earlier     atomic.Pointer[earlierStatus]

	// abandoned are the members of earlier engines that were still in a turn when this one started.
	abandoned []*rounds.Member

	// stop ends the engine's work. It leaves behind a step or a write that hangs.
	stop func()
}

func startEngine(p *plan, l *lasting) (*engine, error) {
	if err := l.store.SetRetention(p.retention()); err != nil {
		l.log.Error("could not apply the retention", "error", err)
	}
	setup := rounds.Setup{Config: p.config, Spec: p.spec, Model: p.model, Pods: p.pods, Self: p.name, Store: l.store, Log: l.log}
	member, err := rounds.NewMember(setup, l.observeStep)
	if err != nil {
		return nil, err
	}
	e := &engine{plan: p, lasting: l, member: member, endpoint: &wire.Endpoint{Self: p.name, Transport: l.transport}}
	e.roster = peer.NewRoster(p.name, slices.Concat(p.names, p.Former), e.endpoint.Heartbeat, e.state, l.log)
	e.replica = replica.New(replica.Setup{Store: l.store, Roster: e.roster, Call: e.endpoint.CallReplica, Boot: l.boot, Seal: &l.seal, Log: l.log})
	e.endpoint.Roster, e.endpoint.Replica, e.endpoint.Member = e.roster, e.replica, member
	e.coordinator = rounds.NewCoordinator(member, e.roster, e.endpoint.CallMember, rounds.Schedule{
		Channels: p.channels, StepWait: p.stepWait(), Synced: e.replica.Synced, Rewinds: &l.rewinds,
	})

	ctx, cancel := context.WithCancel(context.Background())
	var wg sync.WaitGroup
	wg.Go(func() { e.roster.Run(ctx) })
	wg.Go(func() { e.replica.Run(ctx, e.coordinator.Wake()) })
	if !p.isFormer() {
		wg.Go(func() { e.coordinator.Run(ctx) })
	}
	if p.Spec.Simulation != nil {
		wg.Go(func() { e.simulate(ctx) })
	}
	e.stop = func() {
		cancel()
		member.Close()
		ended := wait.NewSignal()
		go func() {
			wg.Wait()
			ended.Raise()
		}()
		ended.Wait(context.Background(), stopPatience)
	}
	return e, nil
}

// replace stops the engine, and starts one that runs another plan.
func (e *engine) replace(next *plan) (*engine, error) {
	shown := e.showing()
	e.stop()
	successor, err := startEngine(next, e.lasting)
	if err == nil {
		successor.abandoned = slices.DeleteFunc(append(slices.Clone(e.abandoned), e.member), (*rounds.Member).Released)
		if shown.status != nil {
			successor.earlier.Store(&earlierStatus{shown.shownStatus, successor.member.Progress().Head})
		}
	}
	return successor, err
}

func (e *engine) state() peer.State {
	head := e.member.Progress().Head
	return peer.State{
		Boot:       e.boot,
		Generation: e.Generation,
		Model:      e.spec,
		Failing:    e.store.Failure() != nil,
		Hung:       e.hungFor() > 0,
		Filling:    e.replica.Filling(),
		Subscribed: e.Spec.MQTT != nil && e.subscribed(),
		Head:       head,
		Readings:   e.store.Summary().Sum,
		Settled:    e.coordinator.Settled(head),
		Forecast:   e.store.Forecast().Stamp,
		Tally:      e.tally.encoded(),
	}
}

// hungFor returns how long the pod has been stuck in a step or a write, or zero if it is not.
func (e *engine) hungFor() time.Duration { return max(e.store.HungFor(), e.member.HungFor()) }

// liveness fails once a hang has lasted so long that only a restart may end it.
func (e *engine) liveness() error {
	longest := e.hungFor()
	for _, m := range e.abandoned {
		longest = max(longest, m.HungFor())
	}
	if longest < restartAfter+time.Duration(e.self)*restartStagger {
		return nil
	}
	if e.store.HungFor() > 0 {
		return store.ErrHung
	}
	return rounds.ErrHung
}

func (e *engine) leads() bool { return !e.isFormer() && e.roster.State().Leader == e.name }
