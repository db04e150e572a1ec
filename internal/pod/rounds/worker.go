package rounds

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/pod/store"
)

var errAbandoned = errors.New("the run was abandoned")

// worker takes a run's steps for some sensors. It is a coroutine, which stops
// whenever it needs steps or a round, until the coordinator's next turn brings them.
type worker struct {
	member  *Member
	sensors []int
	// at is the position after the last step, and lineage also takes in the rounds since.
	at      store.Position
	lineage uint64
	digest  chain

	next    func() (Move, bool)
	abandon func()
	yield   func(Move) bool
	// turn is the one that last resumed the worker.
	turn *Turn
	// step is the one under way, and err is why the work ended early.
	step *Step
	err  error
}

func newWorker(m *Member, b *Begin) (*worker, error) {
	w := &worker{member: m, sensors: b.Sensors, at: b.From, lineage: b.From.Lineage}
	g, err := m.restore(b.From, b.Sensors, w)
	if err != nil {
		return nil, err
	}
	w.next, w.abandon = iter.Pull(func(yield func(Move) bool) {
		// A fault in the numerics must not take ingest down with it.
		defer func() {
			if p := recover(); p != nil {
				w.err = fmt.Errorf("panic: %v", p)
			}
		}()
		w.yield = yield
		w.err = w.work(g)
	})
	return w, nil
}

// resume runs the worker up to its next move, and reports whether it waits for another turn.
func (w *worker) resume(t *Turn) (move Move, waiting bool, err error) {
	w.turn = t
	move, waiting = w.next()
	move.At = w.at
	return move, waiting, w.err
}

func (w *worker) work(g *estimator.Group) error {
	for w.yield(Move{Wants: wantsSteps}) {
		for _, step := range w.turn.Steps {
			w.step = &step
			if err := w.takeStep(g); err != nil || step.Last {
				return err
			}
		}
	}
	return errAbandoned
}

func (w *worker) takeStep(g *estimator.Group) error {
	m, began := w.member, time.Now()
	if err := g.Step(w.step.Input); err != nil {
		return err
	}
	w.at = store.Position{Step: m.stepAt(w.step.Input.End), Model: m.Model, Inputs: w.step.Inputs, Lineage: w.lineage}
	m.observe(time.Since(began))
	m.run.unsaved.Add(g.Brief())
	if !w.step.Last && w.at.Step%saveEvery != 0 && !m.keeps(w.at.Step) {
		m.show(func(p *Progress) { m.reach(p, w.at.Step) })
		return nil
	}
	state, err := g.Checkpoint()
	if err != nil {
		return err
	}
	// Which steps are saved depends on the run, so a round taken for that is no part of the lineage.
	w.lineage = w.at.Lineage
	m.save(&Copy{History: m.run.unsaved, Position: w.at, State: state})
	m.run.unsaved = store.History{}
	m.showEstimate(w.at, g.Estimate())
	return nil
}

// Gather implements estimator.Relay.
func (w *worker) Gather(own [][]float64) ([][]float64, error) {
	if !w.send(wantsRound, own) {
		return nil, errAbandoned
	}
	round, err := w.wholeRound(own)
	w.lineage = w.digest.round(w.lineage, round...)
	return round, err
}

// Reduce implements estimator.Relay.
func (w *worker) Reduce(own [][]float64, combine func([][]float64) ([]float64, error)) ([]float64, error) {
	if !w.send(wantsResult, own) {
		return nil, errAbandoned
	}
	result := w.turn.Result
	if isHub := w.turn.Round != nil; isHub {
		round, err := w.wholeRound(own)
		if err == nil {
			result, err = combine(round)
		}
		if err != nil {
			return nil, err
		}
		if !w.yield(Move{Wants: wantsResult, Result: slices.Clone(result)}) {
			return nil, errAbandoned
		}
	}
	w.lineage = w.digest.round(w.lineage, result)
	return result, nil
}

// send makes a move with the worker's messages, and reports whether a turn has answered it.
func (w *worker) send(wants Want, own [][]float64) bool {
	move := Move{Wants: wants, Messages: make([][]float64, len(w.sensors))}
	for i, sensor := range w.sensors {
		move.Messages[i] = slices.Clone(own[sensor])
	}
	return w.yield(move)
}

// wholeRound returns the turn's round with the worker's own messages in their places.
func (w *worker) wholeRound(own [][]float64) ([][]float64, error) {
	if len(w.turn.Round) != len(own) {
		return nil, fmt.Errorf("a round has %d messages for %d sensors", len(w.turn.Round), len(own))
	}
	round := slices.Clone(w.turn.Round)
	for _, sensor := range w.sensors {
		round[sensor] = own[sensor]
	}
	for sensor, message := range round {
		// An empty message arrives as nil, which would mean that the node is absent.
		if message == nil {
			round[sensor] = []float64{}
		}
	}
	return round, nil
}
