package adaptive

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"slices"

	"github.com/soilfield/soilfield/estimator/internal/core"
)

// A checkpoint only saves work, so one of another revision is refused, not migrated.
type checkpoint struct {
	Revision, Compartments, Layers int
	Nodes                          []*node
	Replica                        replica
}

// MarshalBinary returns the group's whole state.
func (g *Group) MarshalBinary() ([]byte, error) {
	var out bytes.Buffer
	err := gob.NewEncoder(&out).Encode(checkpoint{core.Revision, g.cfg.Compartments, len(g.cfg.Layers), g.nodes, g.replica})
	return out.Bytes(), err
}

// UnmarshalBinary restores the state of a group with the same sensors. After an error the group is unchanged.
func (g *Group) UnmarshalBinary(data []byte) error {
	var saved checkpoint
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&saved); err != nil {
		return fmt.Errorf("reading the checkpoint: %w", err)
	}
	if saved.Revision != core.Revision {
		return fmt.Errorf("the checkpoint has revision %d, not %d", saved.Revision, core.Revision)
	}
	sameField := saved.Compartments == g.cfg.Compartments && saved.Layers == len(g.cfg.Layers) && len(saved.Replica.Reports) == len(g.Reports)
	sameSensors := slices.EqualFunc(saved.Nodes, g.nodes, func(a, b *node) bool { return a.Sensor == b.Sensor })
	if !sameField || !sameSensors {
		return errors.New("the checkpoint is of another field or sensor")
	}
	g.nodes, g.replica = saved.Nodes, saved.Replica
	if g.started() {
		g.resumeModel()
	}
	return nil
}
