package estimator

import (
	"errors"
	"iter"
)

var errOutOfStep = errors.New("the nodes did not all take the same rounds")

// turn is the Link of a node that runs as a coroutine. It hands each message to
// the scheduler, and is resumed when every node has done so.
type turn struct {
	yield func([]float64) bool
	round [][]float64
}

func (t turn) Exchange(message []float64) ([][]float64, error) {
	if !t.yield(message) {
		return nil, errOutOfStep
	}
	return t.round, nil
}

// lockstep holds every node of a field, and steps them as coroutines. A step can take a thousand
// rounds, and a switch between coroutines costs far less than one between goroutines.
type lockstep []method

// Estimate is the same from every node.
func (nodes lockstep) Estimate() Estimate { return nodes[0].Estimate() }

// Step takes no link, since there are no other nodes.
func (nodes lockstep) Step(in Input, _ Link) error {
	round, sent := make([][]float64, len(nodes)), make([][]float64, len(nodes))
	resume := make([]func() ([]float64, bool), len(nodes))
	errs := make([]error, len(nodes))
	for i, node := range nodes {
		next, stop := iter.Pull(func(yield func([]float64) bool) { errs[i] = node.Step(in, turn{yield, round}) })
		defer stop()
		resume[i], round[i] = next, []float64{}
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
		case len(nodes):
		default:
			return errOutOfStep
		}
		for i, message := range sent {
			round[i] = append(round[i][:0], message...)
		}
	}
}
