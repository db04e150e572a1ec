package adaptive

import (
	"bytes"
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

// A checkpoint only saves work, so one of another revision is refused, not migrated.
type checkpoint struct {
	Revision, Compartments, Layers int
	OwnNodes                       []*observe.Node
	Progress                       progress
	Network                        observe.State
	Horizon                        window.Horizon
	Solution                       fit.Solution
	Balance                        balance.State
	Filter                         track.State
	Diagnosis                      diagnose.State
}

// MarshalBinary returns the group's whole state.
func (g *Group) MarshalBinary() ([]byte, error) {
	var out bytes.Buffer
	err := gob.NewEncoder(&out).Encode(checkpoint{
		core.Revision, g.cfg.Compartments, len(g.cfg.Layers), g.nodes, g.progress, g.net.State, g.window.Horizon, g.fit.Solution, g.balance.State, g.filter.State, g.diagnoser.State,
	})
	return out.Bytes(), err
}

// Checkpoint is MarshalBinary. It needs no round, since the group keeps the nodes of its peers too.
func (g *Group) Checkpoint(core.Relay) ([]byte, error) { return g.MarshalBinary() }

// UnmarshalBinary restores the state of a group that keeps the same nodes. After an error the group is unchanged.
func (g *Group) UnmarshalBinary(data []byte) error {
	var saved checkpoint
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&saved); err != nil {
		return fmt.Errorf("reading the checkpoint: %w", err)
	}
	if saved.Revision != core.Revision {
		return fmt.Errorf("the checkpoint has revision %d, not %d", saved.Revision, core.Revision)
	}
	sameField := saved.Compartments == g.cfg.Compartments && saved.Layers == len(g.cfg.Layers) && len(saved.Network.Reports) == len(g.cfg.Sensors)
	sameSensors := slices.EqualFunc(saved.OwnNodes, g.nodes, func(a, b *observe.Node) bool { return a.Sensor == b.Sensor })
	if !sameField || !sameSensors {
		return errors.New("the checkpoint is of another field or sensor")
	}
	g.nodes, g.progress, g.net.State, g.window.Horizon = saved.OwnNodes, saved.Progress, saved.Network, saved.Horizon
	g.fit.Solution, g.balance.State, g.filter.State, g.diagnoser.State = saved.Solution, saved.Balance, saved.Filter, saved.Diagnosis
	if g.started() {
		g.filter.Resume(saved.Filter.Tangent, g.window.Tolerance)
	}
	return nil
}
