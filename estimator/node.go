package estimator

import (
	"encoding"
	"fmt"
	"slices"

	"github.com/soilfield/soilfield/estimator/internal/adaptive"
	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/published"
)

// Revision rises with each release that changes the numbers, messages or checkpoints of
// either method. Nodes of different revisions must not share rounds.
const Revision = core.Revision

// Node is the estimator of one sensor node. It is not safe for concurrent use.
//
// All nodes that take part in a step must have taken the same steps together
// before. A node may drop out at any step. For it to return, all go back to a
// state from before it left.
type Node struct {
	cfg    Config
	sensor int
	method method
}

// method is what Adaptive and Published have in common.
type method interface {
	Step(Input, Relay) error
	Estimate() Estimate
	Brief() Estimate
	// Checkpoint may take a round.
	Checkpoint(Relay) ([]byte, error)
	encoding.BinaryUnmarshaler
}

// NewNode returns the node of the sensor with the given index in cfg.Sensors, before its first step.
func NewNode(cfg Config, sensor int) (*Node, error) {
	cfg = owned(cfg)
	if err := checkNodes(&cfg, sensor); err != nil {
		return nil, err
	}
	if cfg.Method != Published {
		return &Node{cfg, sensor, adaptive.NewNode(&cfg, sensor)}, nil
	}
	node, err := published.NewGroup(&cfg, []int{sensor})
	if err != nil {
		return nil, err
	}
	return &Node{cfg, sensor, node}, nil
}

// Step takes the step that follows the last, and exchanges its rounds over link. With a nil
// link the node is alone. An input that is refused leaves the node as it was. After an error
// from link, the node must be restored with UnmarshalBinary or made anew.
func (n *Node) Step(in Input, link Link) error {
	if err := core.CheckInput(&n.cfg, in); err != nil {
		return err
	}
	if link == nil {
		return n.method.Step(in, core.Alone{})
	}
	return n.method.Step(in, linkRelay{link, n.sensor})
}

// Estimate returns the node's view of the field after its last step. The caller may keep and change it.
func (n *Node) Estimate() Estimate { return n.method.Estimate() }

// MarshalBinary returns a checkpoint, from which a node goes on exactly as this one would.
func (n *Node) MarshalBinary() ([]byte, error) { return n.method.Checkpoint(core.Alone{}) }

// UnmarshalBinary restores a checkpoint of the same sensor under the same Config. It refuses
// one of another [Revision]; the steps are then to be taken again. After an error the node is as it was.
func (n *Node) UnmarshalBinary(data []byte) error { return n.method.UnmarshalBinary(data) }

// linkRelay is the Relay of one node whose rounds go over a Link. The first node that takes part is the hub.
type linkRelay struct {
	link   Link
	sensor int
}

func (l linkRelay) Gather(own [][]float64) ([][]float64, error) {
	round, err := l.link.Exchange(own[l.sensor])
	if err == nil && len(round) != len(own) {
		return nil, fmt.Errorf("a round has %d messages for %d sensors", len(round), len(own))
	}
	return round, err
}

// Reduce takes two exchanges: one for the messages, and one for the hub's result.
func (l linkRelay) Reduce(own [][]float64, combine func([][]float64) ([]float64, error)) ([]float64, error) {
	round, err := l.Gather(own)
	if err != nil {
		return nil, err
	}
	hub := slices.IndexFunc(round[:l.sensor], func(m []float64) bool { return m != nil })
	results := make([][]float64, len(own))
	if results[l.sensor] = []float64{0}; hub < 0 {
		hub = l.sensor
		if results[hub], err = combine(round); err != nil {
			return nil, err
		}
	}
	if results, err = l.Gather(results); err != nil {
		return nil, err
	}
	return results[hub], nil
}
