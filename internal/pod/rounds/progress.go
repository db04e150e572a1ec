package rounds

import (
	"time"

	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/pod/store"
)

// Progress is what a member has to show. It is never changed once returned.
type Progress struct {
	// Estimate is that at Head, which is a checkpoint. A replay leaves both alone until it passes them or ends.
	Estimate *estimator.Estimate
	Head     store.Position
	// Members names the pods that take part, as the member last heard from its leader.
	Members []string
	// StepErr is why the last step failed, until the member gets past it.
	StepErr error
	// SaveErr is why the last checkpoint could not be written. The store's history
	// of estimates then ends at SavedUntil.
	SaveErr    error
	SavedUntil time.Time

	// Reached is the time up to which the member has come, which in a replay is before Head.
	Reached time.Time
	// The field had taken stepsDone steps since it fell behind, and had stepsLeft to go, at the time at.
	stepsDone, stepsLeft int64
	at                   time.Time
}

// replaySteps is the most steps in a row that count as keeping up, and not as a replay.
const replaySteps = 3

// CatchingUp reports whether a replay is under way, as opposed to a step or two.
func (p *Progress) CatchingUp() bool {
	return p.stepsLeft > replaySteps && time.Since(p.at) < turnTimeout
}

// Percent returns how much of a replay is done.
func (p *Progress) Percent() int { return int(100 * p.stepsDone / max(p.stepsDone+p.stepsLeft, 1)) }

// Progress never waits for a step.
func (m *Member) Progress() *Progress { return m.progress.Load() }

// show replaces the member's progress with a changed copy.
func (m *Member) show(change func(*Progress)) {
	progress := *m.Progress()
	change(&progress)
	m.progress.Store(&progress)
}

// reach notes how far through its run the member has come.
func (m *Member) reach(p *Progress, step int64) {
	step = max(step, m.run.Origin)
	p.stepsDone, p.stepsLeft, p.at, p.Reached = step-m.run.Origin, m.run.Target-step, time.Now(), m.timeOf(step)
}

// showBeginning notes where a run begins. A member that cannot store has no history of this lineage after that.
func (m *Member) showBeginning() {
	m.show(func(p *Progress) {
		if p.StepErr == nil {
			m.reach(p, m.run.From.Step)
		}
		if from := m.timeOf(m.run.From.Step); from.Before(p.SavedUntil) {
			p.SavedUntil = from
		}
	})
}

func (m *Member) showEstimate(at store.Position, estimate estimator.Estimate) {
	m.show(func(p *Progress) {
		m.reach(p, at.Step)
		caughtUp := at.Step >= m.run.Target
		if at.Step >= p.Head.Step || caughtUp {
			p.Estimate, p.Head = &estimate, at
		}
		if at.Step >= m.failedStep || caughtUp {
			p.StepErr = nil
		}
	})
}

func (m *Member) showFailure(step int64, err error) {
	m.failedStep = step
	m.show(func(p *Progress) { p.StepErr, p.stepsLeft = err, 0 })
}
