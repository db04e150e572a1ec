package estimator_test

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/must"
)

// seat is one group's end of a relay whose groups run as coroutines.
type seat struct {
	wait    func(struct{}) bool
	own     [][]float64
	combine func([][]float64) ([]float64, error)
	round   [][]float64
	result  []float64
}

func (s *seat) Gather(own [][]float64) ([][]float64, error) {
	_, err := s.Reduce(own, nil)
	return s.round, err
}

func (s *seat) Reduce(own [][]float64, combine func([][]float64) ([]float64, error)) ([]float64, error) {
	if s.own, s.combine = own, combine; !s.wait(struct{}{}) {
		return nil, errors.New("the other groups have finished")
	}
	return s.result, nil
}

// share takes some steps in groups, of which the first is the hub. It returns the last group's estimates, and the checkpoint that all must have.
func share(t *testing.T, cfg estimator.Config, groups [][]int, from []byte, inputs []estimator.Input) (estimates []estimator.Estimate, checkpoint []byte) {
	t.Helper()
	seats, resume := make([]seat, len(groups)), make([]func() (struct{}, bool), len(groups))
	for i, sensors := range groups {
		next, stop := iter.Pull(func(wait func(struct{}) bool) {
			seats[i].wait = wait
			group, err := estimator.NewGroup(cfg, sensors, &seats[i], from)
			for k := 0; k < len(inputs) && err == nil; k++ {
				if err = group.Step(inputs[k]); i == len(groups)-1 {
					estimates = append(estimates, group.Estimate())
				}
			}
			var own []byte
			if err == nil {
				own, err = group.Checkpoint()
			}
			if err != nil || checkpoint != nil && !bytes.Equal(own, checkpoint) {
				t.Errorf("in the groups %v, the checkpoint of %v is another, or fails with %v", groups, sensors, err)
			}
			checkpoint = own
		})
		defer stop()
		resume[i] = next
	}
	for {
		round, more := make([][]float64, len(cfg.Sensors)), true
		for i, next := range resume {
			_, waiting := next()
			more = more && waiting
			for _, sensor := range groups[i] {
				round[sensor] = slices.Clone(seats[i].own[sensor])
			}
		}
		if !more {
			return estimates, checkpoint
		}
		var result []float64
		if seats[0].combine != nil {
			var err error
			if result, err = seats[0].combine(round); err != nil {
				t.Fatal(err)
			}
			round = nil
		}
		for i := range seats {
			seats[i].round, seats[i].result = round, slices.Clone(result)
		}
	}
}

func TestGroupsGiveTheFieldsNumbersHoweverTheNodesAreSharedOut(t *testing.T) {
	t.Parallel()
	// A probe that drifts, and irrigation that is not logged, bring about every kind of round. Short steps come to be merged.
	loam := irrigatedLoam(10 * day)
	loam.cfg.Period = 15 * time.Minute
	adaptive := loam.record(t)
	adaptive.tamper(1, 6*day, 10*day, func(v float64, since time.Duration) float64 { return v + 0.015*since.Hours()/24 })
	for _, in := range adaptive.inputs[adaptive.step(4*day):adaptive.step(5*day)] {
		in.Surface[0].Irrigation = 0
	}
	published := irrigatedLoam(day).record(t)
	published.cfg.Method, published.cfg.Tuning = estimator.Published, estimator.DefaultTuning()
	published.cfg.Tuning.DEKF.Hold = time.Hour
	for _, r := range []*record{adaptive, published} {
		want, rng := r.estimate(t), rand.New(rand.NewPCG(1, 2))
		if e := last(want); len(e.Profile) == 0 || r == adaptive && (e.Nodes[1].Fault != estimator.Drifting || e.Mismatch == nil) {
			t.Fatalf("the record does not reach what it is meant to: %+v", e)
		}
		var checkpoint []byte
		for k := 0; k < len(r.inputs); {
			groups := make([][]int, 3)
			for sensor := range r.cfg.Sensors {
				i := rng.IntN(len(groups))
				groups[i] = append(groups[i], sensor)
			}
			groups = slices.DeleteFunc(groups, func(sensors []int) bool { return sensors == nil })
			var got []estimator.Estimate
			got, checkpoint = share(t, r.cfg, groups, checkpoint, r.inputs[k:min(k+1+rng.IntN(24), len(r.inputs))])
			for _, e := range got {
				if !sameEstimate(e, want[k]) {
					t.Fatalf("%s: in the groups %v, step %d differs from the field's", r.cfg.Method, groups, k)
				}
				k++
			}
			if t.Failed() {
				return
			}
		}
	}
}

// sameEstimate takes NaNs as equal.
func sameEstimate(a, b estimator.Estimate) bool {
	spell := func(e estimator.Estimate) string {
		mismatch := fmt.Sprint(e.Mismatch)
		e.Mismatch = nil
		return fmt.Sprint(e, mismatch)
	}
	return spell(a) == spell(b)
}

func TestAGroupRefusesSensorsAndCheckpointsThatItCannotUse(t *testing.T) {
	cfg := irrigatedLoam(time.Hour).cfg
	for _, cfg.Method = range methods {
		ofOneNode, _ := newNodes(t, cfg)[0].MarshalBinary()
		for want, sensors := range map[string][]int{"needs a sensor": nil, "no sensor 4 among 4": {0, 4}, "of another": {1}} {
			if _, err := estimator.NewGroup(cfg, sensors, &seat{}, ofOneNode); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: the error for %v is %v, want %q", cfg.Method, sensors, err, want)
			}
		}
	}
}

func TestAGroupNeedsNoRelayOnlyIfItHasEverySensor(t *testing.T) {
	r := irrigatedLoam(day).record(t)
	r.cfg.Tuning = estimator.DefaultTuning()
	r.cfg.Tuning.DEKF.Hold = time.Hour
	for _, r.cfg.Method = range methods {
		whole, part := must.Value(estimator.NewGroup(r.cfg, []int{0, 1, 2, 3}, nil, nil)), must.Value(estimator.NewGroup(r.cfg, []int{0}, nil, nil))
		for _, in := range r.inputs {
			must.Succeed(t, whole.Step(in))
		}
		if got, want := whole.Estimate().Profile, last(r.estimate(t)).Profile; len(got) == 0 || fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%s: the profile is %v, not %v", r.cfg.Method, got, want)
		}
		if err := part.Step(r.inputs[0]); err == nil || !strings.Contains(err.Error(), "needs a relay") {
			t.Errorf("%s: the error of a part is %v", r.cfg.Method, err)
		}
	}
}

func TestAGroupRefusesACheckpointThatIsCutShortAnywhere(t *testing.T) {
	cfg := irrigatedLoam(time.Hour).cfg
	cfg.Method = estimator.Adaptive
	sensors := []int{0, 1, 2, 3}
	whole := must.Value(must.Value(estimator.NewGroup(cfg, sensors, nil, nil)).Checkpoint())
	must.Value(estimator.NewGroup(cfg, sensors, nil, whole))
	for n := range whole {
		if _, err := estimator.NewGroup(cfg, sensors, nil, whole[:n]); err == nil {
			t.Fatalf("the first %d of %d bytes were taken for a checkpoint", n, len(whole))
		}
	}
}
