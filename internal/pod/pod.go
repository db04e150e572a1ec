// Package pod is the estimator pod: it takes a field's readings, keeps them
// safe with its peers, works for its sensors in the estimate, and serves the result.
package pod

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"math/rand/v2"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/pod/store"
	"github.com/soilfield/soilfield/internal/pod/wait"
	"github.com/soilfield/soilfield/internal/pod/wire"
	"github.com/soilfield/soilfield/internal/podapi"
)

const (
	// reloadInterval is how often the mounted files are read.
	reloadInterval = 2 * time.Second
	// shutdownTimeout is how long requests in progress get to finish.
	shutdownTimeout = 15 * time.Second
)

// Options say where a pod runs.
type Options struct {
	// Sensor is the pod's name: that of its node, or of a spare.
	Sensor string
	// ConfigDir and DataDir stand for podapi.ConfigDir and podapi.DataDir.
	ConfigDir, DataDir string
	// The listeners of the three ports. Run closes them.
	Ingest, Peer, Metrics net.Listener
	// Drain is how long the pod goes on serving once it is told to stop, so that
	// the Service has sent its traffic elsewhere before the port closes.
	Drain time.Duration
	// Volatile skips syncing, for a pod whose data is thrown away with it.
	Volatile bool
	Log      *slog.Logger
}

type pod struct {
	Options
	lasting
	metrics *metrics
	tokens  tokenGuard
	broker  broker
	// publishError is why the pod leads a field whose advice it cannot publish.
	publishError latestError
	// callers maps each pod to the host from which it last called.
	callers sync.Map

	credentials      atomic.Pointer[credentials]
	field            atomic.Pointer[podapi.Field]
	engine           atomic.Pointer[engine]
	mounts           []*mount
	synced, draining atomic.Bool

	// fail ends the pod with an error.
	fail context.CancelCauseFunc
}

// Run serves until ctx ends, or until a fault that calls for a restart.
func Run(ctx context.Context, o Options) error {
	p := &pod{Options: o}
	if err := p.open(); err != nil {
		return errors.Join(err, o.Ingest.Close(), o.Peer.Close(), o.Metrics.Close())
	}
	running, fail := context.WithCancelCause(context.WithoutCancel(ctx))
	p.fail = fail
	streams := wire.NewStreams(p.dialPeer)
	p.transport = streams
	p.mounts = p.newMounts()
	for _, m := range p.mounts {
		m.reload(p.log)
	}

	ingest, metrics := p.ingestServer(), p.metricsServer()
	peers, peerListener := p.peerServer(running)
	var servers sync.WaitGroup
	for server, listener := range map[*http.Server]net.Listener{ingest: o.Ingest, metrics: o.Metrics, peers: peerListener} {
		servers.Go(func() {
			if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
				fail(err)
			}
		})
	}
	servers.Go(func() { p.publishAdvice(running, &p.publishError) })
	err := p.watch(ctx, running)

	// Ingest ends first, while its last readings can still be copied.
	p.finishIngest(ingest)
	if e := p.engine.Load(); e != nil {
		e.stop()
	}
	fail(nil)
	streams.Close()
	_, _ = peers.Close(), metrics.Close() // Closing a listener that has failed adds nothing.
	servers.Wait()
	_ = p.tally.save(p.store) // Counts are not worth a failure.
	return errors.Join(err, p.store.Close())
}

func (p *pod) open() (err error) {
	p.log, p.metrics = p.Log.With("sensor", p.Sensor), newMetrics(p)
	p.boot, p.subscribed = rand.Uint64(), func() bool { return p.broker.state.get() == nil }
	p.observeStep = func(d time.Duration) { p.metrics.steps.Observe(d.Seconds()) }
	if p.store, err = store.Open(p.DataDir, store.Options{Log: p.log, Volatile: p.Volatile, MaxBytes: p.maxStoreBytes}); err != nil {
		return err
	}
	if p.tally, err = loadTally(p.store); err != nil {
		return errors.Join(err, p.store.Close())
	}
	return nil
}

// scratchSpace returns the field's storage if that goes with the pod, and otherwise nil.
func (p *pod) scratchSpace() *v1alpha1.Storage {
	if f := p.field.Load(); f != nil && f.Spec.Storage != nil && f.Spec.Storage.Ephemeral {
		return f.Spec.Storage
	}
	return nil
}

// maxStoreBytes holds a store in scratch space to the size in the spec. The kubelet would
// enforce a limit by evicting the pod, and all of a field's pods reach it together.
func (p *pod) maxStoreBytes() int {
	storage := p.scratchSpace()
	if storage == nil {
		return 0
	}
	size := storage.Size.Or(v1alpha1.DefaultStorageSize)
	return int(min(size.Value(), math.MaxInt))
}

// watch reloads the mounted files and saves the tally until the pod should stop.
// Each has its own goroutine, so that one that waits for a disk holds up no other.
func (p *pod) watch(ctx, running context.Context) error {
	watching, stop := context.WithCancel(running)
	var chores sync.WaitGroup
	defer chores.Wait()
	defer stop()
	repeat := func(chore func()) {
		chores.Go(func() {
			for wait.Sleep(watching, reloadInterval) {
				chore()
			}
		})
	}
	for _, m := range p.mounts {
		repeat(func() { m.reload(p.log) })
	}
	repeat(func() { _ = p.tally.save(p.store) }) // It is tried again soon.
	select {
	case <-p.store.Corrupt():
		return fmt.Errorf("%w; the next start sets it aside and refills from the peers", store.ErrCorrupt)
	case <-running.Done():
		return context.Cause(running)
	case <-ctx.Done():
		p.draining.Store(true)
		if p.scratchSpace() != nil {
			p.seal.Extend(p.Drain + podapi.SealTime)
		}
		wait.Sleep(running, p.Drain)
		return nil
	}
}

func (p *pod) finishIngest(server *http.Server) {
	ctx, cancel := context.WithTimeout(context.Background(), shutdownTimeout)
	defer cancel()
	if server.Shutdown(ctx) != nil {
		_ = server.Close() // The senders that are cut off get no acknowledgement.
	}
	p.broker.close()
}

func (p *pod) liveness() error {
	if e := p.engine.Load(); e != nil {
		return e.liveness()
	}
	return nil
}

// readiness stays good once the pod has refilled, whatever its peers do later.
func (p *pod) readiness() error {
	e := p.engine.Load()
	switch {
	case p.draining.Load():
		return errors.New("the pod is stopping")
	case e == nil || p.tokens.digest.Load() == nil || p.credentials.Load() == nil:
		return p.whyStarting()
	case e.isFormer():
		return errors.New("the spec no longer asks for the pod, which only holds readings")
	case !p.synced.Load() && !e.replica.Synced():
		return errors.New("the pod is refilling from its peers")
	}
	p.synced.Store(true)
	return nil
}

func (p *pod) count(counts v1alpha1.ReadingCounts) {
	p.tally.add(counts)
	p.metrics.count(counts)
}
