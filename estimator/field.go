package estimator

import (
	"github.com/soilfield/soilfield/estimator/internal/adaptive"
	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/published"
)

// Field runs all of a field's nodes in one process, and gives the numbers that they
// give apart. It is not safe for concurrent use.
type Field struct {
	cfg   Config
	nodes allNodes
}

// allNodes is every node of a field. It steps with a nil Link.
type allNodes interface {
	Step(Input, Link) error
	Estimate() Estimate
}

// NewField returns a field before its first step.
func NewField(cfg Config) (*Field, error) {
	cfg = owned(cfg)
	if err := core.CheckConfig(&cfg); err != nil {
		return nil, err
	}
	if cfg.Method != Published {
		return &Field{cfg, adaptive.NewWhole(&cfg)}, nil
	}
	var nodes lockstep
	for sensor := range cfg.Sensors {
		node, err := published.New(&cfg, sensor)
		if err != nil {
			return nil, err
		}
		nodes = append(nodes, node)
	}
	return &Field{cfg, nodes}, nil
}

// Step takes the step that follows the last. An input that is refused leaves the field as it was.
func (f *Field) Step(in Input) error {
	if err := core.CheckInput(&f.cfg, in); err != nil {
		return err
	}
	return f.nodes.Step(in, nil)
}

// Estimate returns the field's estimate after its last step. The caller may keep and change it.
func (f *Field) Estimate() Estimate { return f.nodes.Estimate() }
