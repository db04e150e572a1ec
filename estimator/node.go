package estimator

import (
	"encoding"
	"fmt"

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
	Step(Input, Link) error
	Estimate() Estimate
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}

// NewNode returns the node of the sensor with the given index in cfg.Sensors, before its first step.
func NewNode(cfg Config, sensor int) (*Node, error) {
	cfg = owned(cfg)
	if err := core.CheckConfig(&cfg); err != nil {
		return nil, err
	}
	if sensor < 0 || sensor >= len(cfg.Sensors) {
		return nil, fmt.Errorf("there is no sensor %d among %d", sensor, len(cfg.Sensors))
	}
	if cfg.Method != Published {
		return &Node{cfg, sensor, adaptive.New(&cfg, sensor)}, nil
	}
	node, err := published.New(&cfg, sensor)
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
	return n.method.Step(in, nodeLink{link, n.sensor, len(n.cfg.Sensors)})
}

// Estimate returns the node's view of the field after its last step. The caller may keep and change it.
func (n *Node) Estimate() Estimate { return n.method.Estimate() }

// MarshalBinary returns a checkpoint, from which a node goes on exactly as this one would.
func (n *Node) MarshalBinary() ([]byte, error) { return n.method.MarshalBinary() }

// UnmarshalBinary restores a checkpoint of the same sensor under the same Config. It refuses
// one of another [Revision]; the steps are then to be taken again. After an error the node is as it was.
func (n *Node) UnmarshalBinary(data []byte) error { return n.method.UnmarshalBinary(data) }

// nodeLink gives the methods rounds with a place for every sensor, whatever the caller's link does.
type nodeLink struct {
	// peers is nil for a node that is alone.
	peers           Link
	sensor, sensors int
}

func (l nodeLink) Exchange(message []float64) ([][]float64, error) {
	if l.peers == nil {
		round := make([][]float64, l.sensors)
		round[l.sensor] = append([]float64{}, message...)
		return round, nil
	}
	round, err := l.peers.Exchange(message)
	if err == nil && len(round) != l.sensors {
		return nil, fmt.Errorf("a round has %d messages for %d sensors", len(round), l.sensors)
	}
	return round, err
}
