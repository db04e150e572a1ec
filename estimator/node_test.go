package estimator_test

import (
	"errors"
	"iter"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/soilfield/soilfield/estimator"
)

// linkFunc is a Link.
type linkFunc func([]float64) ([][]float64, error)

func (f linkFunc) Exchange(message []float64) ([][]float64, error) { return f(message) }

func newNodes(t *testing.T, cfg estimator.Config) map[int]*estimator.Node {
	t.Helper()
	nodes := map[int]*estimator.Node{}
	for sensor := range cfg.Sensors {
		node, err := estimator.NewNode(cfg, sensor)
		if err != nil {
			t.Fatal(err)
		}
		nodes[sensor] = node
	}
	return nodes
}

// stepTogether steps some nodes, each of which sees its own samples only.
func stepTogether(t *testing.T, cfg estimator.Config, nodes map[int]*estimator.Node, in estimator.Input) {
	t.Helper()
	var round [][]float64
	resume := map[int]func() ([]float64, bool){}
	for sensor, node := range nodes {
		own := in
		own.Samples = slices.DeleteFunc(slices.Clone(in.Samples), func(s estimator.Sample) bool { return s.Sensor != sensor })
		next, stop := iter.Pull(func(yield func([]float64) bool) {
			err := node.Step(own, linkFunc(func(message []float64) ([][]float64, error) {
				if !yield(slices.Clone(message)) {
					return nil, errors.New("the other nodes have finished")
				}
				return round, nil
			}))
			if err != nil {
				t.Error(err)
			}
		})
		defer stop()
		resume[sensor] = next
	}
	for more := true; more; {
		sent := make([][]float64, len(cfg.Sensors))
		for sensor, next := range resume {
			var waiting bool
			sent[sensor], waiting = next()
			more = more && waiting
		}
		round = sent
	}
}

func (r *record) estimateApart(t *testing.T, nodes map[int]*estimator.Node, reporter int, beforeStep func(k int)) []estimator.Estimate {
	estimates := make([]estimator.Estimate, len(r.inputs))
	for k, in := range r.inputs {
		beforeStep(k)
		stepTogether(t, r.cfg, nodes, in)
		estimates[k] = nodes[reporter].Estimate()
	}
	return estimates
}

// A Field under Adaptive is one estimator that sees every sensor.
func TestConsensusMatchesACentralEstimatorAndBeatsCutLinks(t *testing.T) {
	t.Parallel()
	r := irrigatedLoam(6 * day).record(t)
	central := r.estimate(t)
	apart := r.estimateApart(t, newNodes(t, r.cfg), 2, func(int) {})
	if !reflect.DeepEqual(apart, central) {
		t.Error("the nodes do not give the central estimator's numbers")
	}
	want, _ := r.score(central, 3*day, 6*day)
	got, _ := r.score(apart, 3*day, 6*day)
	t.Logf("RMSE: central %.5f, distributed %.5f", want, got)
	atMost(t, "the distributed RMSE", got, 1.05*want)
	for sensor, node := range newNodes(t, r.cfg) {
		alone, _ := r.score(r.estimateApart(t, map[int]*estimator.Node{sensor: node}, sensor, func(int) {}), 3*day, 6*day)
		t.Logf("RMSE: node %d cut off %.5f", sensor, alone)
		atMost(t, "the distributed RMSE", got, alone/1.5)
	}
}

func TestARestoredNodeGoesOnExactly(t *testing.T) {
	t.Parallel()
	r := irrigatedLoam(5 * day).record(t)
	for _, in := range r.inputs[r.step(2*day):r.step(3*day)] {
		in.Surface[0].Irrigation = 0 // This makes an episode, to be saved with the rest.
	}
	nodes := newNodes(t, r.cfg)
	restored := r.estimateApart(t, nodes, 1, func(int) {
		saved, err := nodes[1].MarshalBinary()
		if nodes[1] = newNodes(t, r.cfg)[1]; errors.Join(err, nodes[1].UnmarshalBinary(saved)) != nil {
			t.Fatal("the checkpoint does not restore")
		}
	})
	if !reflect.DeepEqual(restored, r.estimate(t)) {
		t.Error("restoring a node changes the estimates")
	}
	saved, _ := nodes[1].MarshalBinary()
	for what, data := range map[string][]byte{"another sensor's": saved, "a torn": saved[:len(saved)/2], "an empty": nil} {
		if nodes[0].UnmarshalBinary(data) == nil {
			t.Errorf("%s checkpoint is accepted", what)
		}
	}
}

func TestTheRestCarryOnWithoutLostNodes(t *testing.T) {
	t.Parallel()
	r := irrigatedLoam(9 * day).record(t)
	nodes := newNodes(t, r.cfg)
	estimates := r.estimateApart(t, nodes, 1, func(k int) {
		if k == r.step(5*day) {
			delete(nodes, 0)
			delete(nodes, 2)
		}
	})
	rmse, _ := r.score(estimates, 6*day, 9*day)
	atMost(t, "the RMSE", rmse, 0.001)
	if n := last(estimates).Nodes; n[0].Present || n[2].Present || !n[1].Present || n[0].State != estimator.Silent {
		t.Errorf("the nodes are %+v", n)
	}
}

func TestALinksFailureEndsTheStep(t *testing.T) {
	r := irrigatedLoam(time.Hour).record(t)
	broken := func([]float64) ([][]float64, error) { return nil, errors.New("broken") }
	short := func(m []float64) ([][]float64, error) { return [][]float64{m}, nil }
	garbled := func(m []float64) ([][]float64, error) { return [][]float64{m, {1}, nil, nil}, nil }
	for _, tc := range []struct {
		method estimator.Method
		link   linkFunc
		want   string
	}{
		{estimator.Adaptive, broken, "broken"},
		{estimator.Published, broken, "broken"},
		{estimator.Adaptive, short, "1 messages for 4 sensors"},
		{estimator.Published, short, "1 messages for 4 sensors"},
		{estimator.Adaptive, garbled, "sensor 1 sent 1"},
	} {
		r.cfg.Method = tc.method
		if err := newNodes(t, r.cfg)[0].Step(r.inputs[0], tc.link); err == nil || !strings.Contains(err.Error(), tc.want) {
			t.Errorf("%s: the error is %v, want %q", tc.method, err, tc.want)
		}
	}
}

func TestANodeWithNoLinkIsAlone(t *testing.T) {
	r := irrigatedLoam(time.Hour).record(t)
	for _, r.cfg.Method = range methods {
		node := newNodes(t, r.cfg)[1]
		if err := node.Step(r.inputs[0], nil); err != nil {
			t.Fatal(err)
		}
		if e := node.Estimate(); len(e.Layers) != 1 || e.Nodes[0].Present || !e.Nodes[1].Present {
			t.Errorf("%s: the estimate is %+v", r.cfg.Method, e)
		}
	}
}
