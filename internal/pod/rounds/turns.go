package rounds

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/soilfield/soilfield/internal/pod/store"
)

// turnTimeout bounds a turn of a member that still answers heartbeats. One that
// does not is given up on sooner, by the roster. One that hangs knows it by then.
const turnTimeout = hangsAfter + 5*time.Second

// memberError is a failure that one member caused.
type memberError struct {
	member string
	error
}

func (e *memberError) Unwrap() error { return e.error }

// start makes a call on the seat's own goroutine. A new one for each turn would spend as long on growing its stack as on the call.
func (s *seat) start(call func()) {
	if s.calls == nil {
		s.calls = make(chan func(), 1)
		go func() {
			for call := range s.calls {
				call()
			}
		}()
	}
	s.calls <- call
}

// close ends the seats' goroutines.
func (r *run) close() {
	for _, s := range slices.Concat(r.members, r.others) {
		if s.calls != nil {
			close(s.calls)
		}
	}
}

// begin opens a run on some members, each from a checkpoint and with the sensors for which it is to work.
func (r *run) begin(ctx context.Context, seats []*seat, part func(*seat) (from store.Position, sensors []int)) error {
	for _, s := range seats {
		s.run, s.turns = rand.Uint64(), 0 //nolint:gosec // It only tells runs apart.
	}
	_, err := r.turn(ctx, seats, func(s *seat) Turn {
		b := &Begin{Spec: r.Spec, Origin: r.origin, Target: r.target}
		b.From, b.Sensors = part(s)
		return Turn{Begin: b}
	})
	return err
}

// turn gives some members their next turns, and checks that they stay in step.
func (r *run) turn(ctx context.Context, seats []*seat, turnOf func(*seat) Turn) ([]Move, error) {
	replies, err := r.ask(ctx, seats, func(s *seat) Request {
		t := turnOf(s)
		t.Run, t.Number = s.run, s.turns
		s.turns++
		return Request{Turn: &t}
	})
	if err != nil {
		return nil, err
	}
	moves := make([]Move, len(replies))
	for i, reply := range replies {
		moves[i] = reply.Move
	}
	if odd, usual := oddMove(moves); odd >= 0 {
		return nil, &memberError{seats[odd].Name, fmt.Errorf("%s is out of step with %s", seats[odd].Name, seats[usual].Name)}
	}
	return moves, nil
}

// oddMove returns the index of a move that differs from the most common, or -1, and that of the first most common one.
func oddMove(moves []Move) (odd, usual int) {
	differs := func(i int) func(Move) bool {
		return func(m Move) bool { return m.Wants != moves[i].Wants || m.At != moves[i].At }
	}
	if !slices.ContainsFunc(moves, differs(0)) {
		return -1, 0
	}
	most := 0
	for i := range moves {
		if alike := len(slices.DeleteFunc(slices.Clone(moves), differs(i))); alike > most {
			most, usual = alike, i
		}
	}
	return slices.IndexFunc(moves, differs(usual)), usual
}

// ask sends some members a request each at once, and waits for all their replies.
func (r *run) ask(ctx context.Context, seats []*seat, requestOf func(*seat) Request) ([]Response, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, turnTimeout)
	defer cancel()
	replies, errs := make([]Response, len(seats)), make([]error, len(seats))
	var wg sync.WaitGroup
	for i, s := range seats {
		if s.Name != r.Self {
			request := requestOf(s)
			wg.Add(1)
			s.start(func() {
				defer wg.Done()
				replies[i], errs[i] = r.call(ctx, s.Name, request)
			})
		}
	}
	if i := slices.IndexFunc(seats, func(s *seat) bool { return s.Name == r.Self }); i >= 0 {
		replies[i], errs[i] = r.member.Handle(requestOf(seats[i]))
	}
	wg.Wait()
	for i, err := range errs {
		if err != nil {
			return nil, &memberError{seats[i].Name, err}
		}
	}
	return replies, nil
}
