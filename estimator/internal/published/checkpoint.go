package published

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"

	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/dekf"
	"github.com/soilfield/soilfield/estimator/internal/mhe"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// checkpoint follows one byte, which holds core.Revision.
type checkpoint struct {
	Sensor int
	Node   state
	Filter dekf.State
	Window mhe.Window
}

// MarshalBinary returns a checkpoint, from which a node continues bit for bit.
func (n *Node) MarshalBinary() ([]byte, error) {
	buffer := bytes.NewBuffer([]byte{core.Revision})
	err := gob.NewEncoder(buffer).Encode(checkpoint{Sensor: n.sensor, Node: n.state, Filter: n.filter.State, Window: n.estimator.Window})
	return buffer.Bytes(), err
}

// UnmarshalBinary restores a checkpoint of the same node and field. After an error the node is as it was.
func (n *Node) UnmarshalBinary(data []byte) error {
	if len(data) == 0 || data[0] != core.Revision {
		return fmt.Errorf("the checkpoint is not of revision %d of the Published method", core.Revision)
	}
	var c checkpoint
	if err := gob.NewDecoder(bytes.NewReader(data[1:])).Decode(&c); err != nil {
		return fmt.Errorf("the checkpoint is damaged: %w", err)
	}
	if !n.fits(&c) {
		return errors.New("the checkpoint is of another node or field")
	}
	n.state, n.filter.State, n.estimator.Window = c.Node, c.Filter, c.Window
	return nil
}

func (n *Node) fits(c *checkpoint) bool {
	compartments, w := n.cfg.Compartments, &c.Window
	for _, r := range c.Node.Reports {
		if len(r.Heads) != len(r.Moistures) || len(r.Heads) != 0 && len(r.Heads) != compartments {
			return false
		}
	}
	times := len(w.Inputs) + 1
	windowFits := len(w.Heads) == 0 ||
		len(w.Heads) == times*compartments && len(w.Readings) == times && len(w.Inputs) <= n.cfg.Tuning.DMHE.Horizon && soil.Check(w.Soil) == nil
	return windowFits && c.Sensor == n.sensor && len(c.Node.Reports) == len(n.cfg.Sensors) && len(c.Filter.Pairs) <= n.cfg.Tuning.DEKF.MaxPairs
}
