package adaptive

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"errors"
	"fmt"
	"slices"

	"github.com/soilfield/soilfield/estimator/internal/adaptive/balance"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/diagnose"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/fit"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/observe"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/track"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/window"
	"github.com/soilfield/soilfield/estimator/internal/core"
)

var errOtherField = errors.New("the checkpoint is of another field or sensor")

// header comes first in a checkpoint. A checkpoint only saves work, so one of another revision is refused, not migrated.
// Its revision can be read only while no field has a name that an earlier revision gave to another type.
type header struct {
	Revision, Compartments, Layers, NodeCount int
}

// checkpoint is all that follows the header.
type checkpoint struct {
	nodes     []*observe.Node
	progress  progress
	network   observe.State
	horizon   window.Horizon
	solution  fit.Solution
	balance   balance.State
	filter    track.State
	diagnosis diagnose.State
}

// parts are encoded one by one, because gob makes garbage of five times the size of its longest value.
func (c *checkpoint) parts() []any {
	parts := []any{&c.progress, &c.network, &c.horizon, &c.solution, &c.balance, &c.filter, &c.diagnosis}
	for i := range c.nodes {
		parts = append(parts, &c.nodes[i])
	}
	return parts
}

func (g *Group) header() header {
	return header{core.Revision, g.cfg.Compartments, len(g.cfg.Layers), len(g.nodes)}
}

// MarshalBinary returns the group's whole state.
func (g *Group) MarshalBinary() ([]byte, error) {
	state := checkpoint{g.nodes, g.progress, g.net.State, g.window.Horizon, g.fit.Solution, g.balance.State, g.filter.State, g.diagnoser.State}
	out := bytes.NewBuffer(make([]byte, 0, g.checkpointBytes+g.checkpointBytes/4))
	encoder := gob.NewEncoder(out)
	err := encoder.Encode(g.header())
	for _, part := range state.parts() {
		err = cmp.Or(err, encoder.Encode(part))
	}
	g.checkpointBytes = out.Len()
	return out.Bytes(), err
}

// Checkpoint is MarshalBinary. It needs no round, since the group keeps the nodes of its peers too.
func (g *Group) Checkpoint(core.Relay) ([]byte, error) { return g.MarshalBinary() }

// UnmarshalBinary restores the state of a group that keeps the same nodes. After an error the group is unchanged.
func (g *Group) UnmarshalBinary(data []byte) error {
	decoder := gob.NewDecoder(bytes.NewReader(data))
	var h header
	switch err := decoder.Decode(&h); {
	case err != nil:
		return fmt.Errorf("reading the checkpoint: %w", err)
	case h.Revision != core.Revision:
		return fmt.Errorf("the checkpoint has revision %d, not %d", h.Revision, core.Revision)
	case h != g.header():
		return errOtherField
	}
	saved := checkpoint{nodes: make([]*observe.Node, h.NodeCount)}
	for _, part := range saved.parts() {
		if err := decoder.Decode(part); err != nil {
			return fmt.Errorf("reading the checkpoint: %w", err)
		}
	}
	sameSensors := slices.EqualFunc(saved.nodes, g.nodes, func(a, b *observe.Node) bool { return a.Sensor == b.Sensor })
	if !sameSensors || len(saved.network.Reports) != len(g.cfg.Sensors) {
		return errOtherField
	}
	g.nodes, g.progress, g.net.State, g.window.Horizon = saved.nodes, saved.progress, saved.network, saved.horizon
	g.fit.Solution, g.balance.State, g.filter.State, g.diagnoser.State = saved.solution, saved.balance, saved.filter, saved.diagnosis
	g.checkpointBytes = len(data)
	if g.started() {
		g.filter.Resume(saved.filter.Tangent, g.window.Tolerance)
	}
	return nil
}
