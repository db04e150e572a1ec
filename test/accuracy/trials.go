package main

import (
	"errors"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/soilfield/soilfield/estimator"
)

const (
	day  = 24 * time.Hour
	week = 7 * day
	// settling is the start of a record, which is not scored.
	settling = 30 * day
)

type record struct {
	cfg    estimator.Config
	inputs []estimator.Input
}

func (r record) age(t time.Time) time.Duration { return t.Sub(r.inputs[0].End) }

// moment is the end of a step.
type moment struct {
	time time.Time
	// measured holds the step's last moisture readings by sensor, withheld or not.
	measured map[int]float64
	profile  []estimator.Point
}

func (r record) estimateAt(m moment, sensor int) estimator.Interval {
	return r.cfg.Interpolate(m.profile, r.cfg.Sensors[sensor].Depth).Moisture
}

// replay estimates the field without some samples, and visits each step that has a profile.
func (r record) replay(withheld func(estimator.Sample) bool, visit func(moment)) error {
	field, err := estimator.NewField(r.cfg)
	if err != nil {
		return err
	}
	for _, in := range r.inputs {
		measured := map[int]float64{}
		for _, s := range in.Samples {
			if s.Quantity == estimator.Moisture && !math.IsNaN(s.Value) {
				measured[s.Sensor] = s.Value
			}
		}
		in.Samples = slices.DeleteFunc(slices.Clone(in.Samples), withheld)
		if err := field.Step(in); err != nil {
			return err
		}
		if profile := field.Estimate().Profile; profile != nil {
			visit(moment{in.End, measured, profile})
		}
	}
	return nil
}

// blackouts silences every soil sensor for three days in each seven.
func (r record) blackouts() (ratio, coverage float64, err error) {
	dark := func(t time.Time) bool { return r.age(t) >= settling && (r.age(t)-settling)%week < 3*day }
	var own, rival, inside, count float64
	last := map[int]float64{}
	err = r.replay(func(s estimator.Sample) bool { return dark(s.Time) }, func(m moment) {
		for sensor, value := range m.measured {
			held, known := last[sensor]
			if !dark(m.time) {
				last[sensor] = value
			} else if known {
				estimate := r.estimateAt(m, sensor)
				own, rival, count = math.Hypot(own, estimate.Value-value), math.Hypot(rival, held-value), count+1
				if estimate.Low <= value && value <= estimate.High {
					inside++
				}
			}
		}
	})
	if err == nil && count == 0 {
		err = errors.New("no moisture reading falls in a blackout, so there is nothing to score")
	}
	return own / rival, inside / count, err
}

// neighbours returns the probes next above and below a sensor's, if there are all three.
func (r record) neighbours(sensor int) (above, below int, enclosed bool) {
	sensors, depth := r.cfg.Sensors, r.cfg.Sensors[sensor].Depth
	above, below = -1, -1
	for i, s := range sensors {
		if s.Moisture && s.Depth < depth && (above < 0 || s.Depth > sensors[above].Depth) {
			above = i
		}
		if s.Moisture && s.Depth > depth && (below < 0 || s.Depth < sensors[below].Depth) {
			below = i
		}
	}
	return above, below, sensors[sensor].Moisture && above >= 0 && below >= 0
}

// hidden withholds one sensor throughout. Nobody can know its offset, so errors count by their standard deviation.
func (r record) hidden(above, sensor, below int) (float64, error) {
	sensors := r.cfg.Sensors
	weight := (sensors[sensor].Depth - sensors[above].Depth) / (sensors[below].Depth - sensors[above].Depth)
	var own, rival []float64
	err := r.replay(func(s estimator.Sample) bool { return s.Sensor == sensor }, func(m moment) {
		upper, hasUpper := m.measured[above]
		lower, hasLower := m.measured[below]
		if value, has := m.measured[sensor]; has && hasUpper && hasLower && r.age(m.time) >= settling {
			own, rival = append(own, r.estimateAt(m, sensor).Value-value), append(rival, upper+weight*(lower-upper)-value)
		}
	})
	return stat.StdDev(own, nil) / stat.StdDev(rival, nil), err
}
