package estimator_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/soilfield/soilfield/estimator"
)

func TestBadConfigsAreRefusedByName(t *testing.T) {
	for want, spoil := range map[string]func(*estimator.Config){
		"at least one layer":  func(c *estimator.Config) { c.Layers = nil },
		"0 compartments":      func(c *estimator.Config) { c.Compartments = 0 },
		"layer 1: its bottom": func(c *estimator.Config) { c.Layers = append(c.Layers, c.Layers[0]) },
		`"Mud" is not`:        func(c *estimator.Config) { c.Layers[0].Texture = "Mud" },
		`"Best" is not`:       func(c *estimator.Config) { c.Method = "Best" },
		`"Open" is not`:       func(c *estimator.Config) { c.Bottom.Kind = "Open" },
		"period is 0s":        func(c *estimator.Config) { c.Period = 0 },
		"period is 48h":       func(c *estimator.Config) { c.Period = 2 * day },
		"air-entry head":      func(c *estimator.Config) { c.Layers[0].Laboratory.AirEntry = 0.02 },
		"crop stage 0":        func(c *estimator.Config) { c.Crop = []estimator.CropStage{{Cover: 2}} },
		"at least one sensor": func(c *estimator.Config) { c.Sensors = nil },
		"sensor 3: its depth": func(c *estimator.Config) { c.Sensors[3].Depth = math.NaN() },
	} {
		cfg := irrigatedLoam(0).cfg
		spoil(&cfg)
		if _, err := estimator.NewField(cfg); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}

func TestBadStepsAreRefusedAndLoseNothing(t *testing.T) {
	r := irrigatedLoam(3 * time.Hour).record(t)
	good := r.inputs[1]
	with := func(samples ...estimator.Sample) estimator.Input {
		return estimator.Input{End: good.End, Surface: good.Surface, Samples: samples}
	}
	for _, r.cfg.Method = range methods {
		field, err := estimator.NewField(r.cfg)
		if err = errors.Join(err, field.Step(r.inputs[0])); err != nil {
			t.Fatal(err)
		}
		for want, in := range map[string]estimator.Input{
			"does not follow":  r.inputs[2],
			"cover 0s":         {End: good.End},
			"not all possible": {End: good.End, Surface: []estimator.Surface{{Duration: time.Hour, Rain: -1}}},
			"outside the step": with(r.inputs[0].Samples...),
			"from sensor 4":    with(estimator.Sample{Time: good.End, Sensor: 4}),
			"quantity 3":       with(estimator.Sample{Time: good.End, Quantity: 3}),
		} {
			if err := field.Step(in); !strings.Contains(fmt.Sprint(err), want) {
				t.Errorf("%s: the error is %v, want %q", r.cfg.Method, err, want)
			}
		}
		// As text, NaN equals itself.
		if err := field.Step(good); err != nil || fmt.Sprint(field.Estimate()) != fmt.Sprint(r.estimate(t)[1]) {
			t.Errorf("%s: after the refusals, the step gives the error %v or another estimate", r.cfg.Method, err)
		}
	}
}

func TestAFieldKeepsItsOwnConfig(t *testing.T) {
	r := irrigatedLoam(time.Hour).record(t)
	want := r.estimate(t)[0]
	field, err := estimator.NewField(r.cfg)
	clear(r.cfg.Sensors)
	if err = errors.Join(err, field.Step(r.inputs[0])); err != nil || fmt.Sprint(field.Estimate()) != fmt.Sprint(want) {
		t.Errorf("a change to the caller's sensors gives the error %v or another estimate", err)
	}
}

func TestBeforeAnyReadingThereIsNoValueAtADepth(t *testing.T) {
	cfg := irrigatedLoam(0).cfg
	field, err := estimator.NewField(cfg)
	if err != nil {
		t.Fatal(err)
	}
	profile := field.Estimate().Profile
	point, water := cfg.Interpolate(profile, 0.3), estimator.RootZoneWater(cfg, profile, 0.3)
	if !math.IsNaN(point.Moisture.Value) || !math.IsNaN(point.Head) || !math.IsNaN(water.Value) {
		t.Errorf("the point is %+v, and the water above it %+v", point, water)
	}
}
