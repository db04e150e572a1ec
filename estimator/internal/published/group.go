package published

import (
	"errors"
	"iter"

	"github.com/soilfield/soilfield/estimator/internal/core"
)

var errOutOfStep = errors.New("the nodes did not all take the same rounds")

// Group runs some of a field's nodes as coroutines. A step can take a thousand rounds,
// and a switch between coroutines costs far less than one between goroutines.
type Group struct {
	cfg   *core.Config
	nodes []*Node
}

// NewGroup returns some nodes of a field that passes core.CheckConfig.
func NewGroup(cfg *core.Config, sensors []int) (*Group, error) {
	g := &Group{cfg: cfg}
	for _, sensor := range sensors {
		node, err := New(cfg, sensor)
		if err != nil {
			return nil, err
		}
		g.nodes = append(g.nodes, node)
	}
	return g, nil
}

// Estimate is the same from every node.
func (g *Group) Estimate() core.Estimate { return g.nodes[0].Estimate() }

// Brief returns the time, layers and profile of the estimate.
func (g *Group) Brief() core.Estimate {
	e := g.Estimate()
	return core.Estimate{Time: e.Time, Layers: e.Layers, Profile: e.Profile}
}

// turn is the Link of a node in a group. It hands each message to the group, and is resumed with the round.
type turn struct {
	yield func([]float64) bool
	round *[][]float64
}

func (t turn) Exchange(message []float64) ([][]float64, error) {
	if !t.yield(message) {
		return nil, errOutOfStep
	}
	return *t.round, nil
}

// Step takes one step, and exchanges its rounds over relay.
func (g *Group) Step(in core.Input, relay core.Relay) (err error) {
	var round [][]float64
	own, sent := make([][]float64, len(g.cfg.Sensors)), make([][]float64, len(g.nodes))
	resume, errs := make([]func() ([]float64, bool), len(g.nodes)), make([]error, len(g.nodes))
	for i, node := range g.nodes {
		next, stop := iter.Pull(func(yield func([]float64) bool) { errs[i] = node.Step(in, turn{yield, &round}) })
		defer stop()
		resume[i], own[node.sensor] = next, []float64{}
	}
	for {
		waiting := 0
		for i, next := range resume {
			var more bool
			sent[i], more = next()
			if more {
				waiting++
			} else if errs[i] != nil {
				return errs[i]
			}
		}
		switch waiting {
		case 0:
			return nil
		case len(g.nodes):
		default:
			return errOutOfStep
		}
		// A node reuses its buffer while the others have yet to read the round.
		for i, node := range g.nodes {
			own[node.sensor] = append(own[node.sensor][:0], sent[i]...)
		}
		if round, err = relay.Gather(own); err != nil {
			return err
		}
	}
}
