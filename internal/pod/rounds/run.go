package rounds

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/pod/store"
	"github.com/soilfield/soilfield/internal/podapi"
)

const (
	// runTime is about how long a run lasts, so that a long replay takes in new readings and pods on its way.
	runTime = 10 * time.Second
	// stepsAtOnce is how many steps the workers get in one turn, which saves each step a round trip.
	stepsAtOnce = 32
)

// run is the coordinator's side of bringing all members to one checkpoint, and of the steps that follow.
type run struct {
	*Coordinator
	// members are in the order of the spec, but for the coordinator's own, which is first if it takes part.
	members []*seat
	// others only lend checkpoints. They are former pods, and those that have yet to follow a leader that has returned.
	others []*seat
	// at is the last checkpoint on the way to the step target, and lender has the first.
	at     store.Position
	lender *seat
	target int64
	// finished is the last step that the workers have taken.
	finished int64
}

// seat is what the coordinator knows of a member during a run.
type seat struct {
	podapi.Pod
	Holdings
	// run names the member's present run, and turns counts its turns in it.
	run, turns uint64
	calls      chan func()
}

func (s *seat) holds(p store.Position) bool {
	return p.Step == 0 || slices.Contains(s.Stored, p) || p == s.Unstored
}

// findStart sets r.at to the latest checkpoint that any pod holds and the readings
// bear out. It reports whether all members already hold and show that estimate.
func (r *run) findStart(ctx context.Context) (shown bool, err error) {
	request := &Checkpoints{Model: r.Model}
	for _, s := range r.members {
		if r.backoffs[s.Name].until.IsZero() { // One that has sat out has yet to show that it takes part.
			request.Members = append(request.Members, s.Name)
		}
	}
	slices.Sort(request.Members)
	asked := slices.Concat(r.members, r.others)
	replies, err := r.ask(ctx, asked, func(*seat) Request { return Request{Checkpoints: request} })
	if err != nil {
		return false, err
	}
	for i, s := range asked {
		s.Holdings = replies[i].Holdings
	}
	// A checkpoint without its history will do only if no member could store it anyway.
	allFull := !slices.ContainsFunc(r.members, func(s *seat) bool { return !s.Full })
	var held []store.Position
	lenders := map[store.Position]*seat{}
	for _, s := range asked {
		own := s.Stored
		if allFull {
			own = append(slices.Clip(own), s.Unstored)
		}
		for _, p := range own {
			if lenders[p] == nil {
				held, lenders[p] = append(held, p), s
			}
		}
	}
	if r.at, err = r.timeline.lastBorneOut(held); err != nil {
		return false, err
	}
	r.lender = lenders[r.at]
	return !slices.ContainsFunc(r.members, func(s *seat) bool { return s.Head != r.at || !s.holds(r.at) }), nil
}

// shareOut returns the workers, with the hub first, and gives the hub the sensors of all other pods. A pod works
// for its own sensors if it can store the result. If none can, the hub is any pod that can, or else any pod.
func (r *run) shareOut() (workers []*seat) {
	withRoom := slices.DeleteFunc(slices.Clone(r.members), func(s *seat) bool { return s.Full })
	workers = slices.DeleteFunc(slices.Clone(withRoom), func(s *seat) bool { return s.Sensors == nil })
	if len(workers) == 0 {
		workers = slices.Concat(withRoom, r.members)[:1]
	}
	hub := workers[0]
	hub.Sensors = nil
	for sensor := range r.Config.Sensors {
		if !slices.ContainsFunc(workers, func(s *seat) bool { return slices.Contains(s.Sensors, sensor) }) {
			hub.Sensors = append(hub.Sensors, sensor)
		}
	}
	return workers
}

// execute brings all members to r.at, and then takes steps toward the target, though none after the step end.
func (r *run) execute(ctx context.Context, end int64) error {
	for _, s := range r.members {
		if !s.holds(r.at) {
			if err := r.bringUp(ctx, s); err != nil {
				return err
			}
		}
	}
	var workers []*seat
	if r.at.Step < r.target {
		workers = r.shareOut()
	}
	err := r.begin(ctx, r.members, func(s *seat) (store.Position, []int) {
		if slices.Contains(workers, s) {
			return r.at, s.Sensors
		}
		return r.at, nil
	})
	if err != nil || workers == nil {
		return err
	}
	deadline := time.Now().Add(runTime)
	var steps []Step
	readErr := r.timeline.after(r.at, func(step int64, inputs uint64, in estimator.Input) bool {
		last := step >= end || time.Now().After(deadline)
		if steps = append(steps, Step{Input: in, Inputs: inputs, Last: last}); last || len(steps) == stepsAtOnce {
			err, steps = r.take(ctx, workers, steps), nil
		}
		return err == nil && !last
	})
	return cmp.Or(err, readErr)
}

// take hands the workers some steps, and relays their rounds until they have finished them.
func (r *run) take(ctx context.Context, workers []*seat, steps []Step) error {
	moves, err := r.turn(ctx, workers, func(*seat) Turn { return Turn{Steps: steps} })
	for ; err == nil; moves, err = r.relay(ctx, workers, moves) {
		if r.finished = moves[0].At.Step; moves[0].Wants == wantsSteps {
			break
		}
	}
	if err == nil && steps[len(steps)-1].Last {
		r.at = moves[0].At
	}
	return err
}

// relay completes the round for which the workers wait, and returns their next moves.
func (r *run) relay(ctx context.Context, workers []*seat, moves []Move) ([]Move, error) {
	round := make([][]float64, len(r.Config.Sensors))
	for i, s := range workers {
		if len(moves[i].Messages) != len(s.Sensors) {
			return nil, &memberError{s.Name, fmt.Errorf("%s sent %d messages for %d sensors", s.Name, len(moves[i].Messages), len(s.Sensors))}
		}
		for k, sensor := range s.Sensors {
			round[sensor] = moves[i].Messages[k]
		}
	}
	othersMessages := func(s *seat) Turn {
		others := slices.Clone(round)
		for _, sensor := range s.Sensors {
			others[sensor] = nil
		}
		return Turn{Round: others}
	}
	if moves[0].Wants == wantsRound {
		return r.turn(ctx, workers, othersMessages)
	}
	combined, err := r.turn(ctx, workers[:1], othersMessages)
	if err != nil {
		return nil, err
	}
	return r.turn(ctx, workers, func(s *seat) Turn {
		if s == workers[0] {
			return Turn{}
		}
		return Turn{Result: combined[0].Result}
	})
}
