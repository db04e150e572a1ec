package rounds

import (
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync/atomic"
	"time"

	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/pod/store"
	"github.com/soilfield/soilfield/internal/pod/wait"
	"github.com/soilfield/soilfield/internal/podapi"
)

// hangsAfter is how long a member may work on one turn before it counts as hung.
const hangsAfter = time.Minute

// ErrHung says that a member is stuck in a turn.
var ErrHung = fmt.Errorf("a step has been running for more than %v", hangsAfter)

var errOtherSpec = errors.New("this pod runs another spec")

// Setup is what the rounds need to know of a pod.
type Setup struct {
	Config estimator.Config
	// Spec is a digest of all that shapes the estimate. Only pods with the same one share a run.
	Spec uint64
	// Model is a digest of what shapes every step, as ModelOf gives it. Checkpoints outlast an edit of anything else.
	Model uint64
	// Pods are those that the spec asks for. Self names this one, which is not among them if it is a former pod.
	Pods  []podapi.Pod
	Self  string
	Store *store.Store
	Log   *slog.Logger
}

// stepAt returns the last step that ends at or before a time.
func (s *Setup) stepAt(t time.Time) int64 { return t.UnixNano() / int64(s.Config.Period) }

// timeOf returns the end of a step.
func (s *Setup) timeOf(step int64) time.Time { return time.Unix(0, step*int64(s.Config.Period)).UTC() }

// Member is a pod's part in the estimate, which it plays as a coordinator directs.
type Member struct {
	Setup
	// observe is told how long each step took.
	observe          func(time.Duration)
	progress         atomic.Pointer[Progress]
	closed, released atomic.Bool
	// saving is held while a checkpoint is written.
	saving *wait.Lock

	// busy is held while a request is answered, and guards all below.
	busy *wait.Lock
	run  *membership
	// failedStep is the step that Progress.StepErr is about.
	failedStep int64
	shortage   shortage
}

// membership is a member's part in one run.
type membership struct {
	Begin
	id, turn uint64
	// move answers the last turn again if it is repeated.
	move Move
	// worker is nil if the member has no sensors, or has taken the last step.
	worker     *worker
	stageSteps []int64

	// ancestor is the step of the last checkpoint stored on the member's way, and unsaved the history since.
	ancestor int64
	unsaved  store.History
	// first says that the run started afresh, and has stored nothing yet.
	first bool
	// pastGap says that the member has gone past estimates that it has not stored. It stores no
	// checkpoint beyond them, so the history up to a stored one is always whole.
	pastGap bool
}

// NewMember returns a member that shows the estimate of its latest checkpoint.
func NewMember(setup Setup, observe func(time.Duration)) (*Member, error) {
	m := &Member{Setup: setup, observe: observe, busy: wait.NewLock(hangsAfter), saving: wait.NewLock(store.HangsAfter)}
	held, err := m.Store.Checkpoints(m.Model)
	if err != nil {
		return nil, err
	}
	for _, p := range slices.Backward(append([]store.Position{{}}, held...)) {
		var estimate estimator.Estimate
		if estimate, err = m.estimateAt(p); err == nil {
			m.progress.Store(&Progress{Estimate: &estimate, Head: p})
			return m, nil
		}
	}
	return nil, err
}

// Close refuses later turns, and returns once the member will save no more checkpoints.
// It does not wait for a turn in progress, which may never end.
func (m *Member) Close() {
	m.closed.Store(true)
	// A save that hangs already has the store's lock, and so comes before any other.
	if m.saving.LockUnlessHung() {
		m.saving.Unlock()
	}
	go func() {
		m.busy.Lock()
		defer m.busy.Unlock()
		m.leaveRun()
		m.released.Store(true)
	}()
}

// Released reports whether a member that was closed has ended its last turn.
func (m *Member) Released() bool { return m.released.Load() }

// HungFor returns how long a turn has lasted if it hangs, and otherwise zero.
func (m *Member) HungFor() time.Duration { return m.busy.HungFor() }

// Handle answers a coordinator's request.
func (m *Member) Handle(req Request) (resp Response, err error) {
	if !m.busy.LockUnlessHung() {
		return resp, ErrHung
	}
	defer m.busy.Unlock()
	switch {
	case m.closed.Load(), req.Checkpoints != nil && req.Checkpoints.Model != m.Model, req.Lend != nil && req.Lend.To.Model != m.Model:
		err = errOtherSpec
	case req.Checkpoints != nil:
		resp.Holdings, err = m.holdings(req.Checkpoints)
	case req.Lend != nil:
		resp.Copy, err = m.lend(req.Lend)
	default:
		resp.Move, err = m.turn(req.Turn)
	}
	return resp, err
}

func (m *Member) turn(t *Turn) (move Move, err error) {
	current := m.run != nil && m.run.id == t.Run
	next := current && t.Number == m.run.turn+1
	switch {
	case current && t.Number == m.run.turn:
		return m.run.move, nil
	case !current && t.Begin != nil:
		move, err = m.begin(t)
	case next && t.Copy != nil && m.run.Sensors == nil:
		move, err = m.takeCopy(t.Copy)
	case next && m.run.worker != nil && t.Copy == nil && (t.Steps != nil) == (m.run.move.Wants == wantsSteps):
		move, err = m.work(t)
	default:
		return move, errors.New("the turn is not the next of this pod's run")
	}
	if err == nil {
		m.run.turn, m.run.move = t.Number, move
	}
	return move, err
}

func (m *Member) begin(t *Turn) (Move, error) {
	b := t.Begin
	if b.Spec != m.Spec {
		return Move{}, errOtherSpec
	}
	m.leaveRun()
	run := &membership{Begin: *b, id: t.Run, stageSteps: m.stageSteps(b.Target), ancestor: b.From.Step, first: b.From.Step == 0}
	run.pastGap = m.Progress().SaveErr != nil || b.From.Step != 0 && b.From == m.shortage.unstored.Position
	var err error
	if b.Sensors == nil {
		err = m.watch(run)
	} else {
		run.worker, err = newWorker(m, b)
	}
	if err != nil {
		return Move{}, err
	}
	m.run = run
	m.showBeginning()
	if run.worker != nil {
		return m.work(t)
	}
	return Move{At: b.From}, nil
}

// watch readies a member that has no sensors in a run. If the run has nowhere to go, the member shows where it stands.
func (m *Member) watch(run *membership) error {
	if run.From.Step < run.Target || run.From == m.Progress().Head {
		_, err := m.state(run.From)
		return err
	}
	estimate, err := m.estimateAt(run.From)
	if err == nil {
		m.run = run
		m.showEstimate(run.From, estimate)
	}
	return err
}

func (m *Member) leaveRun() {
	if m.run != nil && m.run.worker != nil {
		m.run.worker.abandon()
	}
	m.run = nil
}

// work runs the worker up to its next move. After the last step it lets go of the estimator, whose
// workspace is much of a pod's heap. Restoring it for the next step takes milliseconds.
func (m *Member) work(t *Turn) (Move, error) {
	w := m.run.worker
	move, waiting, err := w.resume(t)
	if err != nil {
		m.leaveRun()
		end := w.step.Input.End
		err = fmt.Errorf("the step to %s failed on %s: %w", end.UTC().Format(time.RFC3339), m.Self, err)
		m.showFailure(m.stepAt(end), err)
		return Move{}, err
	}
	if !waiting {
		m.run.worker = nil
	}
	return move, nil
}
