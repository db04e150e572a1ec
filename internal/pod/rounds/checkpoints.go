package rounds

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"time"

	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/pod/store"
)

const (
	// probeInterval spaces the checks of whether a full disk has room again.
	probeInterval = 30 * time.Second
	// spareBytes is the room that a disk needs, beyond two checkpoints, to be worth another try.
	spareBytes = 512 << 10
	// saveEvery is the most steps between checkpoints in a replay. It bounds the history that waits in memory.
	saveEvery = 256
	// keptStages is how many of the latest crop stages have a checkpoint at their start: those of about two seasons.
	keptStages = 10
)

// shortage is what a member keeps while it cannot store checkpoints.
type shortage struct {
	// unstored is the latest checkpoint, without its history.
	unstored Copy
	// needs is the room to look for, in bytes.
	needs     int
	nextProbe time.Time
}

func (m *Member) holdings(c *Checkpoints) (h Holdings, err error) {
	if slices.Contains(c.Members, m.Self) && !slices.Equal(c.Members, m.Progress().Members) {
		m.show(func(p *Progress) { p.Members = c.Members })
	}
	m.lookForRoom()
	if h.Head, h.Full = m.Progress().Head, m.Progress().SaveErr != nil; h.Full {
		h.Unstored = m.shortage.unstored.Position
	}
	h.Stored, err = m.Store.Checkpoints(c.Model)
	return h, err
}

// lookForRoom lets go of the checkpoint in memory once the disk has room again. The member
// then takes what it lacks from a peer, or the field replays if no pod could store it.
func (m *Member) lookForRoom() {
	if m.Progress().SaveErr == nil || time.Now().Before(m.shortage.nextProbe) {
		return
	}
	if m.shortage.nextProbe = time.Now().Add(probeInterval); m.Store.HasRoom(m.shortage.needs) {
		m.leaveRun()
		m.shortage = shortage{}
		m.show(func(p *Progress) { p.SaveErr = nil })
	}
}

// state returns the checkpoint at a position, which is nil at zero.
func (m *Member) state(p store.Position) ([]byte, error) {
	switch p {
	case store.Position{}:
		return nil, nil
	case m.shortage.unstored.Position:
		return m.shortage.unstored.State, nil
	}
	return m.Store.State(p)
}

// restore forgets a checkpoint that this release cannot read, so that no run starts from it again.
func (m *Member) restore(p store.Position, sensors []int, relay estimator.Relay) (*estimator.Group, error) {
	state, err := m.state(p)
	if err != nil {
		return nil, err
	}
	group, err := estimator.NewGroup(m.Config, sensors, relay, state)
	if err != nil && state != nil {
		m.Log.Warn("dropping an unreadable checkpoint", "step", p.Step, "error", err)
		return nil, errors.Join(err, m.Store.Forget(p.Step))
	}
	return group, err
}

// anySensor makes a group that is only asked for its estimate, which is the same for all.
var anySensor = []int{0}

func (m *Member) estimateAt(p store.Position) (estimator.Estimate, error) {
	group, err := m.restore(p, anySensor, nil)
	if err != nil {
		return estimator.Estimate{}, err
	}
	return group.Estimate(), nil
}

// save stores history and its checkpoint, if it has one. It drops the checkpoints that did not lead here, so that
// those stored and the history are all of one lineage. After a gap in the history it keeps the checkpoint in memory.
func (m *Member) save(c *Copy) {
	m.saving.Lock()
	defer m.saving.Unlock()
	if m.closed.Load() {
		return
	}
	r := m.run
	if r.pastGap = r.pastGap || c.Gap; !r.pastGap {
		checkpoint := store.Checkpoint{Position: c.Position, State: c.State, History: c.History, First: r.first}
		checkpoint.Position.Model = m.Model
		// Until a later checkpoint is stored, the last one is needed whatever its step.
		keep := func(step int64) bool {
			return step <= r.ancestor && m.keeps(step) || step == r.ancestor && c.State == nil
		}
		if err := m.Store.Save(checkpoint, keep); err != nil {
			m.noteShortage(err, len(c.State))
		} else if r.first = false; c.State != nil {
			r.ancestor, m.shortage = c.Position.Step, shortage{}
		}
	}
	if r.pastGap && c.State != nil {
		m.shortage.unstored = Copy{Position: c.Position, State: c.State}
		m.shortage.needs = max(m.shortage.needs, 2*len(c.State)+spareBytes)
	}
}

func (m *Member) noteShortage(cause error, stateBytes int) {
	err := fmt.Errorf("storing estimates: %w", cause)
	m.Log.Error("going on without checkpoints", "error", err)
	m.run.pastGap, m.shortage = true, shortage{needs: 2*stateBytes + spareBytes, nextProbe: time.Now().Add(probeInterval)}
	m.show(func(p *Progress) { p.SaveErr, p.SavedUntil = err, m.timeOf(m.run.ancestor) })
}

// keeps reports whether a step's checkpoint is worth keeping. Those at the starts of the latest crop
// stages are, because an edit of a stage changes the steps from the start of the stage before it.
func (m *Member) keeps(step int64) bool {
	return onLadder(step, m.run.Target) || slices.Contains(m.run.stageSteps, step)
}

// stageSteps returns the steps at which the last keptStages crop stages before a step start.
func (m *Member) stageSteps(before int64) (steps []int64) {
	for _, stage := range m.Config.Crop {
		if step := m.stepAt(stage.Time); step <= before {
			steps = append(steps, step)
		}
	}
	return steps[max(len(steps)-keptStages, 0):]
}

// onLadder reports whether a step is on the ladder of checkpoints when the field is at head. A multiple of
// 2^j stays on it for 2^(j+1) steps. That leaves about log2(n) checkpoints, and a rewind by d steps replays under 4d.
// The rule looks only at step numbers, so a pod that was away still holds one of those that the others kept.
func onLadder(step, head int64) bool {
	return head-step < 2<<min(bits.TrailingZeros64(uint64(step)), 60)
}
