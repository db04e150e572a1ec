// Package backtest holds a field's estimates and forecasts against what its probes went on to read.
// No estimate uses a later reading. docs/trust.md explains the figures.
package backtest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/soilfield/soilfield/estimator"
)

const (
	day  = 24 * time.Hour
	week = 7 * day
	// settling is the start of a record, which is not scored.
	settling = 30 * day
)

// Record is a field with the input of each of its steps.
type Record struct {
	cfg    estimator.Config
	inputs []estimator.Input
	// probes lists the sensors that have moisture readings, from the surface down.
	probes []int
	// progress is told of each step that is taken.
	progress func()
}

// NewRecord refuses a record that has nothing to score. progress is called after each step of each pass.
func NewRecord(cfg estimator.Config, inputs []estimator.Input, progress func()) (*Record, error) {
	first := slices.IndexFunc(inputs, func(in estimator.Input) bool { return len(moistures(in)) > 0 })
	if first < 0 {
		return nil, errors.New("a backtest compares the estimate with moisture probes, and none has a reading")
	}
	r := &Record{cfg: cfg, inputs: inputs[first:], progress: progress}
	if length := r.age(inputs[len(inputs)-1].End); length < settling+week {
		return nil, fmt.Errorf("the record lasts %.0f days, and a backtest needs %.0f: it scores what follows the first %.0f",
			math.Floor(length.Hours()/24), (settling+week).Hours()/24, settling.Hours()/24)
	}
	for _, in := range r.inputs {
		for sensor := range moistures(in) {
			if !slices.Contains(r.probes, sensor) {
				r.probes = append(r.probes, sensor)
			}
		}
	}
	slices.SortFunc(r.probes, func(a, b int) int { return cmp.Or(cmp.Compare(r.depth(a), r.depth(b)), a-b) })
	return r, nil
}

// Steps returns the number of steps in one pass.
func (r *Record) Steps() int { return len(r.inputs) }

func (r *Record) age(t time.Time) time.Duration { return t.Sub(r.inputs[0].End) }

func (r *Record) depth(sensor int) float64 { return r.cfg.Sensors[sensor].Depth }

// moistures returns a step's last valid moisture readings, by sensor.
func moistures(in estimator.Input) map[int]float64 {
	read := map[int]float64{}
	for _, s := range in.Samples {
		if s.Quantity == estimator.Moisture && !math.IsNaN(s.Value) {
			read[s.Sensor] = s.Value
		}
	}
	return read
}

// replay estimates the field without some samples, and visits it after each step.
func (r *Record) replay(ctx context.Context, withheld func(estimator.Sample) bool, visit func(step int, field *estimator.Field)) error {
	field, err := estimator.NewField(r.cfg)
	if err != nil {
		return err
	}
	for step, in := range r.inputs {
		in.Samples = slices.DeleteFunc(slices.Clone(in.Samples), withheld)
		if err := cmp.Or(ctx.Err(), field.Step(in)); err != nil {
			return fmt.Errorf("the step to %s failed: %w", in.End.UTC().Format(time.RFC3339), err)
		}
		visit(step, field)
		r.progress()
	}
	return nil
}

// ratio returns a over b to three decimals, or nil if there is no such number.
func ratio(a, b float64) *float64 {
	if value := a / b; !math.IsNaN(value) && !math.IsInf(value, 0) {
		return new(math.Round(1e3*value) / 1e3)
	}
	return nil
}
