package pod

import (
	"context"
	"crypto/sha256"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/must"
	"github.com/soilfield/soilfield/internal/pod/store"
	"github.com/soilfield/soilfield/internal/podapi"
	"github.com/soilfield/soilfield/internal/reading"
)

// world is a field's pods on a network that misbehaves.
type world struct {
	t       *testing.T
	field   podapi.Field
	sensors []string
	dirs    []string
	// disks and solvers outlive their pods.
	disks   []*disk
	solvers []*snag
	// revision is that of the estimator in the pods that start from now on.
	revision uint64
	codec    *codec
	// strays are the messages that are still on their way.
	strays sync.WaitGroup
	// steps counts those that any pod has solved.
	steps atomic.Int64
	// deletions counts the times that the operator has deleted storage.
	deletions atomic.Int64
	// wiped says that a volume has been lost, which was at wipedAt and after deletionsAtWipe deletions.
	wiped           atomic.Bool
	wipedAt         time.Time
	deletionsAtWipe int64

	mu         sync.Mutex
	rng        *rand.Rand
	faultRates faultRates
	pods       []*engine // nil while down
	// deaf names a pod that answers heartbeats, but takes no turn.
	deaf         string
	cut          map[[2]int]bool
	darkUntil    map[int]time.Time
	acknowledged []acknowledged
}

type acknowledged struct {
	reading.Reading
	copies int
	// sent is when the reading was sent, after so many deletions, and at when it was acknowledged.
	sent, at  time.Time
	deletions int64
}

// newWorld starts the field's pods.
func newWorld(t *testing.T, field podapi.Field, seed uint64) *world {
	w := emptyWorld(t, field, seed, podapi.PodNames(&field.Spec))
	w.heal()
	return w
}

// emptyWorld has room for pods of these names, and runs none.
func emptyWorld(t *testing.T, field podapi.Field, seed uint64, names []string) *world {
	w := &world{
		t: t, field: field, sensors: names, revision: estimator.Revision, codec: codecFor(seed),
		rng: rand.New(rand.NewPCG(seed, 1)), cut: map[[2]int]bool{}, darkUntil: map[int]time.Time{},
	}
	for range names {
		w.dirs, w.pods = append(w.dirs, t.TempDir()), append(w.pods, nil)
		w.disks, w.solvers = append(w.disks, &disk{}), append(w.solvers, &snag{})
	}
	t.Cleanup(func() {
		for i := range w.pods {
			w.crash(i)
		}
		time.Sleep(time.Minute)
		w.strays.Wait()
	})
	return w
}

func (w *world) pod(i int) *engine {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.pods[i]
}

func (w *world) start(i int) {
	if w.pod(i) != nil {
		return
	}
	s, err := store.Open(w.dirs[i], store.Options{Volatile: true, MaxBytes: w.disks[i].maxBytes})
	must.Succeed(w.t, err)
	log := slog.New(slog.DiscardHandler)
	if testing.Verbose() {
		log = slog.New(slog.NewTextHandler(w.t.Output(), &slog.HandlerOptions{Level: slog.LevelDebug})).With("sensor", w.sensors[i])
	}
	solved := func(time.Duration) {
		w.steps.Add(1)
		w.solvers[i].pass()
	}
	e, err := startEngine(w.plan(i), &lasting{boot: rand.Uint64(), store: s, transport: w, tally: &tally{}, log: log, observeStep: solved})
	must.Succeed(w.t, err)
	w.mu.Lock()
	defer w.mu.Unlock()
	w.pods[i] = e
}

func (w *world) plan(i int) *plan {
	p, err := newPlan(w.field, w.sensors[i])
	must.Succeed(w.t, err)
	must.Succeed(w.t, p.digest(w.revision))
	return p
}

// reload has a running pod take up the field as it now is.
func (w *world) reload(i int) {
	e, err := w.pod(i).replace(w.plan(i))
	must.Succeed(w.t, err)
	w.mu.Lock()
	defer w.mu.Unlock()
	w.pods[i] = e
}

// staying returns the indices of the pods that the spec asks for.
func (w *world) staying() (indices []int) {
	for _, name := range podapi.PodNames(&w.field.Spec) {
		indices = append(indices, slices.Index(w.sensors, name))
	}
	return indices
}

// up returns those of them that run.
func (w *world) up() []int {
	return slices.DeleteFunc(w.staying(), func(i int) bool { return w.pod(i) == nil })
}

// crash closes the store first, so that the pod gets no chance to tidy up.
func (w *world) crash(i int) {
	w.mu.Lock()
	e := w.pods[i]
	w.pods[i] = nil
	w.mu.Unlock()
	w.unhang(i)
	if e != nil {
		must.Succeed(w.t, e.store.Close())
		e.stop()
	}
}

// send posts a row once, as a network server does, to the first pod that is up.
func (w *world) send(through int, row string) {
	for n := range w.pods {
		i := (through + n) % len(w.pods)
		e := w.pod(i)
		if e == nil {
			continue
		}
		var sent []reading.Reading
		ack := acknowledged{sent: time.Now(), deletions: w.deletions.Load()}
		in := intake{engine: e}
		receipt, err := in.read(context.Background(), strings.NewReader(row), reading.Origin{}, func(r reading.Reading) { sent = append(sent, r) })
		w.mu.Lock()
		defer w.mu.Unlock()
		if in.failure != nil || w.pods[i] == nil || w.pods[i].boot != e.boot {
			return
		}
		unexpected := func(p v1alpha1.ReadingProblem) bool { return p.Reason != reasonExpired }
		if err != nil || receipt.Refused > 0 && slices.ContainsFunc(receipt.Problems, unexpected) || len(sent) == 0 {
			w.t.Errorf("a good row got %+v, %v", receipt, err)
		}
		for _, r := range sent {
			ack.Reading, ack.copies, ack.at = r, receipt.Copies, time.Now()
			w.acknowledged = append(w.acknowledged, ack)
		}
		return
	}
}

// ingest returns a pod's handler of readings.
func (w *world) ingest(i int) http.Handler {
	p := &pod{}
	p.tally, p.metrics = &tally{}, newMetrics(p)
	return http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) { p.takeReadings(rw, r, w.pod(i)) })
}

func (w *world) readings(i int) (held []reading.Reading) {
	must.Succeed(w.t, w.pod(i).store.Scan(0, func(_ store.Hour, hourly []reading.Reading) bool {
		held = append(held, hourly...)
		return true
	}))
	return held
}

func (w *world) history(i int) string {
	var out strings.Builder
	must.Succeed(w.t, exportParameters(&out, w.pod(i), selection{from: TinyStart, to: time.Now()}))
	return out.String()
}

// eventually polls on the simulated clock, and fails with the last complaint.
func (w *world) eventually(within time.Duration, complaint func() string) {
	w.t.Helper()
	for deadline := time.Now().Add(within); ; time.Sleep(time.Second) {
		why := complaint()
		if why == "" {
			return
		}
		if time.Now().After(deadline) {
			w.t.Fatalf("after %v: %s", within, why)
		}
	}
}

// expectAgreement waits until all pods that are up hold the same readings and history, and show
// the estimate that one undisturbed process makes of them, to the last bit.
func (w *world) expectAgreement() {
	w.t.Helper()
	w.eventually(10*time.Minute, func() string {
		lead := w.up()[0]
		first := w.pod(lead)
		for _, i := range w.up() {
			e, name := w.pod(i), w.sensors[i]
			if e.store.Summary() != first.store.Summary() || e.pending() || e.member.Progress().Head != first.member.Progress().Head {
				return fmt.Sprintf("%s has %+v, and %s has %+v", name, e.roster.State(), w.sensors[lead], first.roster.State())
			}
			if err := e.member.Progress().SaveErr; err != nil {
				return fmt.Sprintf("%s: %v", name, err)
			}
		}
		want := w.undisturbed(first, w.readings(lead))
		for _, i := range w.up() {
			name := w.sensors[i]
			if got := Numbers(*w.pod(i).member.Progress().Estimate); got != want.last {
				return fmt.Sprintf("%s estimates\n%s\nand one process\n%s", name, got, want.last)
			}
			if got := w.storedTimes(i); got != want.steps {
				return fmt.Sprintf("%s has stored %d estimates of %d", name, got, want.steps)
			}
			if got, want := w.history(i), w.history(lead); got != want {
				return fmt.Sprintf("the history of %s is\n%s\nand that of %s\n%s", name, got, w.sensors[lead], want)
			}
		}
		return ""
	})
}

func (w *world) storedTimes(i int) (count int) {
	must.Succeed(w.t, w.pod(i).estimates(selection{from: TinyStart, to: time.Now()}, func(estimator.Estimate) error {
		count++
		return nil
	}))
	return count
}

// outcome is what one process makes of some readings: its numbers by the Unix time of each step, and the last of them.
type outcome struct {
	at    map[int64]string
	last  string
	steps int
}

// outcomes holds the results of undisturbed, since most worlds pass through the same fields and readings.
var outcomes sync.Map

// undisturbed returns what one process makes of some readings under a pod's spec.
func (w *world) undisturbed(e *engine, readings []reading.Reading) outcome {
	key := sha256.Sum256(fmt.Append(nil, e.spec, readings))
	if known, ok := outcomes.Load(key); ok {
		return known.(outcome)
	}
	o := outcome{at: map[int64]string{}}
	o.last = Numbers(undisturbedSteps(w.t, e.Field, readings, func(e estimator.Estimate) { o.at[e.Time.Unix()] = Numbers(e) }))
	o.steps = len(o.at)
	outcomes.Store(key, o)
	return o
}
