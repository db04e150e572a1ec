package estimator

import (
	"errors"
	"fmt"
	"slices"

	"github.com/soilfield/soilfield/estimator/internal/adaptive"
	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/published"
)

// Group runs some of a field's nodes, in step with other groups that run the rest. However the nodes
// are shared out, every group has the numbers of a [Field], to the last bit. A checkpoint is that of the
// whole field, so they can be shared out anew at any one. A Group is not safe for concurrent use.
type Group struct {
	cfg    Config
	relay  Relay
	method method
}

// NewGroup returns a group that runs the nodes with the given indices in cfg.Sensors, and exchanges
// its rounds over relay. It goes on from any group's checkpoint, or from the start if that is nil.
// With a nil relay, a group can take steps only if it has every sensor. Any group can give its estimate.
//
// The checkpoint must be of this [Revision] and of the same Config, but for Irrigation, and for
// those parts of Crop and Seasons that have had no bearing on its steps.
func NewGroup(cfg Config, sensors []int, relay Relay, checkpoint []byte) (*Group, error) {
	g := &Group{cfg: owned(cfg), relay: relay}
	err := checkNodes(&g.cfg, sensors...)
	if err != nil {
		return nil, err
	}
	sensors = slices.Compact(slices.Sorted(slices.Values(sensors)))
	if len(sensors) == 0 {
		return nil, errors.New("a group needs a sensor")
	}
	if relay == nil {
		g.relay = noRelay{}
		if len(sensors) == len(cfg.Sensors) {
			g.relay = core.Alone{}
		}
	}
	if cfg.Method == Published {
		g.method, err = published.NewGroup(&g.cfg, sensors)
	} else {
		g.method = adaptive.New(&g.cfg, sensors)
	}
	if err == nil && checkpoint != nil {
		err = g.method.UnmarshalBinary(checkpoint)
	}
	if err != nil {
		return nil, err
	}
	return g, nil
}

// checkNodes checks a field's configuration, and that it has sensors with the given indices.
func checkNodes(cfg *Config, sensors ...int) error {
	if err := core.CheckConfig(cfg); err != nil {
		return err
	}
	for _, sensor := range sensors {
		if sensor < 0 || sensor >= len(cfg.Sensors) {
			return fmt.Errorf("there is no sensor %d among %d", sensor, len(cfg.Sensors))
		}
	}
	return nil
}

// Step takes the step that follows the last. Every group needs the samples of all sensors. An input
// that is refused leaves the group as it was. After an error from the relay, it must be made anew.
func (g *Group) Step(in Input) error {
	if err := core.CheckInput(&g.cfg, in); err != nil {
		return err
	}
	return g.method.Step(in, g.relay)
}

// Estimate returns the field's estimate after the last step. The caller may keep and change it.
func (g *Group) Estimate() Estimate { return g.method.Estimate() }

// Brief returns only the estimate's Time, Layers and Profile, which cost less. It is no use to [Advise].
func (g *Group) Brief() Estimate { return g.method.Brief() }

// Checkpoint returns the state of the whole field. It may take a round, so all groups call it after the same step.
func (g *Group) Checkpoint() ([]byte, error) { return g.method.Checkpoint(g.relay) }

// noRelay fails the rounds of a group that has neither every sensor nor a relay to the others.
type noRelay struct{}

var errNoRelay = errors.New("a group with only some of the sensors needs a relay")

func (noRelay) Gather([][]float64) ([][]float64, error) { return nil, errNoRelay }

func (noRelay) Reduce([][]float64, func([][]float64) ([]float64, error)) ([]float64, error) {
	return nil, errNoRelay
}
