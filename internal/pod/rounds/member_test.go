package rounds

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/field"
	"github.com/soilfield/soilfield/internal/manifest"
	"github.com/soilfield/soilfield/internal/must"
	"github.com/soilfield/soilfield/internal/pod/store"
	"github.com/soilfield/soilfield/internal/podapi"
)

const firstStep = 300_000

// newMembers returns the members of a field of three sensors, and a run of them all that the first coordinates.
// Tamper, if not nil, may change what another member is asked and answers.
func newMembers(t *testing.T, tamper func(member string, req Request, resp *Response)) ([]*Member, *run) {
	source, names := "apiVersion: soilfield.dev/v1alpha1\nkind: SoilField\nmetadata: {name: f}\nspec:\n  soil: {depthMeters: 0.5, compartments: 5}\n  sensors:\n", []string{"a", "b", "c"}
	for i, name := range names {
		source += fmt.Sprintf("  - {name: %s, depthMeters: 0.%d5, moisture: {key: %[1]s}}\n", name, i)
	}
	spec := &must.Value(manifest.Read("f", strings.NewReader(source)))[0].Spec
	setup := Setup{Config: must.Value(field.Config(spec)), Spec: 7, Model: 1, Pods: podapi.Pods(spec), Log: slog.New(slog.DiscardHandler)}
	var members []*Member
	for _, name := range names {
		s := must.Value(store.Open(t.TempDir(), store.Options{Volatile: true}))
		setup.Self, setup.Store = name, s
		m := must.Value(NewMember(setup, func(time.Duration) {}))
		t.Cleanup(func() {
			m.Close()
			must.Succeed(t, s.Close())
		})
		members = append(members, m)
	}
	call := func(_ context.Context, to string, req Request) (Response, error) {
		resp, err := members[to[0]-'a'].Handle(req)
		if tamper != nil {
			tamper(to, req, &resp)
		}
		return resp, err
	}
	r := &run{Coordinator: &Coordinator{Setup: members[0].Setup, member: members[0], call: call, origin: firstStep}}
	for _, pod := range setup.Pods {
		r.members = append(r.members, &seat{Pod: pod})
	}
	t.Cleanup(r.close)
	return members, r
}

func (r *run) beginAll(t *testing.T, target int64) error {
	r.target = target
	return r.begin(t.Context(), r.members, func(s *seat) (store.Position, []int) { return r.at, s.Sensors })
}

func (r *run) stepTo(step int64, last bool) []Step {
	in := estimator.Input{End: r.timeOf(step), Surface: []estimator.Surface{{Duration: r.Config.Period}}}
	for sensor := range r.Config.Sensors {
		in.Samples = append(in.Samples, estimator.Sample{Time: in.End, Sensor: sensor, Quantity: estimator.Moisture, Value: 0.3})
	}
	return []Step{{Input: in, Inputs: uint64(step), Last: last}}
}

func TestMembersEndARunAtOnePositionThatEachHasSaved(t *testing.T) {
	members, r := newMembers(t, nil)
	const steps = 10
	must.Succeed(t, r.beginAll(t, firstStep+steps))
	for i := int64(1); i <= steps; i++ {
		must.Succeed(t, r.take(t.Context(), r.members, r.stepTo(firstStep+i, i == steps)))
		if p := members[1].Progress(); p.Percent() != int(100*i/steps) || p.CatchingUp() != (steps-i > replaySteps) {
			t.Errorf("after step %d the replay is %d%% done, and under way: %t", i, p.Percent(), p.CatchingUp())
		}
	}
	for _, m := range members {
		held := must.Value(m.Store.Checkpoints(1))
		if m.Progress().Head != r.at || held[len(held)-1] != r.at || r.at.Step != firstStep+steps || m.run.worker != nil {
			t.Errorf("a member shows %v and holds %v, and the run ended at %v", m.Progress().Head, held, r.at)
		}
	}
}

func TestAFollowerGetsNeitherItsOwnMessagesNorTheTermsOfOthers(t *testing.T) {
	wants, results := wantsSteps, 0
	_, r := newMembers(t, func(member string, req Request, resp *Response) {
		if member != "b" {
			return
		}
		if round := req.Turn.Round; round != nil && (wants != wantsRound || round[1] != nil || round[0] == nil) {
			t.Errorf("it wanted %d, and got the round %v", wants, round)
		}
		wants, results = resp.Move.Wants, results+len(req.Turn.Result)
	})
	must.Succeed(t, errors.Join(r.beginAll(t, firstStep+1), r.take(t.Context(), r.members, r.stepTo(firstStep+1, true))))
	if results == 0 {
		t.Error("the hub sent no result")
	}
}

func TestAMemberTakesEachTurnOnceAndInOrder(t *testing.T) {
	members, r := newMembers(t, nil)
	must.Succeed(t, r.beginAll(t, firstStep+1))
	m, id, steps := members[0], r.members[0].run, r.stepTo(firstStep+1, true)
	take := func(turn Turn) (Move, error) {
		resp, err := m.Handle(Request{Turn: &turn})
		return resp.Move, err
	}
	first := must.Value(take(Turn{Run: id, Number: 1, Steps: steps}))
	for name, turn := range map[string]Turn{
		"a turn from the future":       {Run: id, Number: 3, Round: [][]float64{nil, nil, nil}},
		"a turn from the past":         {Run: id, Number: 0, Steps: steps},
		"a turn of another run":        {Run: id + 1, Number: 2, Round: [][]float64{nil, nil, nil}},
		"a step in the midst of one":   {Run: id, Number: 2, Steps: steps},
		"a copy in the midst of steps": {Run: id, Number: 2, Copy: &Copy{}},
		"a run of another spec":        {Run: id + 2, Begin: &Begin{Spec: 8}},
	} {
		if _, err := take(turn); err == nil {
			t.Errorf("%s was taken", name)
		}
	}
	if again := must.Value(take(Turn{Run: id, Number: 1, Steps: steps})); first.Wants != wantsRound || fmt.Sprint(again) != fmt.Sprint(first) {
		t.Errorf("a repeated turn gave %v, and then %v", first, again)
	}
	m.Close()
	if _, err := take(Turn{Run: id + 3, Begin: &Begin{Spec: 7}}); err == nil {
		t.Error("a closed member began a run")
	}
}

func TestTheMemberThatIsOutOfStepIsBlamedWhereverItStands(t *testing.T) {
	for _, c := range []struct {
		members int
		odd     string
	}{{3, "b"}, {3, "c"}, {2, "b"}} {
		_, r := newMembers(t, func(member string, _ Request, resp *Response) {
			if member == c.odd {
				resp.Move.At.Lineage++
			}
		})
		r.members = r.members[:c.members]
		if failure, ok := errors.AsType[*memberError](r.beginAll(t, firstStep)); !ok || failure.member != c.odd {
			t.Errorf("of %d, with %s out of step: %v", c.members, c.odd, failure)
		}
	}
}

func TestAMemberThatIsClosedInAStepSavesNothing(t *testing.T) {
	members, r := newMembers(t, nil)
	members[0].observe = func(time.Duration) { members[0].Close() }
	must.Succeed(t, errors.Join(r.beginAll(t, firstStep+1), r.take(t.Context(), r.members, r.stepTo(firstStep+1, true))))
	closed, open := must.Value(members[0].Store.Checkpoints(1)), must.Value(members[1].Store.Checkpoints(1))
	if closed != nil || !reflect.DeepEqual(open, []store.Position{r.at}) {
		t.Errorf("the closed member holds %v, and another %v", closed, open)
	}
}
