package estimator

import "github.com/soilfield/soilfield/estimator/internal/core"

// Field runs all of a field's nodes in one process, and gives the numbers that they
// give apart. It is not safe for concurrent use.
type Field struct {
	group *Group
}

// NewField returns a field before its first step.
func NewField(cfg Config) (*Field, error) {
	sensors := make([]int, len(cfg.Sensors))
	for i := range sensors {
		sensors[i] = i
	}
	group, err := NewGroup(cfg, sensors, core.Alone{}, nil)
	if err != nil {
		return nil, err
	}
	return &Field{group}, nil
}

// Step takes the step that follows the last. An input that is refused leaves the field as it was.
func (f *Field) Step(in Input) error { return f.group.Step(in) }

// Estimate returns the field's estimate after its last step. The caller may keep and change it.
func (f *Field) Estimate() Estimate { return f.group.Estimate() }
