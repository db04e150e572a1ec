package draft

import "slices"

// series is the values under one key, from one device.
type series struct {
	device, key string
	// logger is the name in the header of the series' file, if any.
	logger string
	// heading is all that the header says of the series, and unit is the one that it names.
	heading, unit string
	// points are in time order once the survey is over.
	points []point
}

type point struct {
	time  int64
	value float64
}

// seriesName tells series apart.
type seriesName struct{ device, key string }

func (s *series) name() seriesName { return seriesName{s.device, s.key} }

func (s *series) median() float64 {
	if len(s.points) == 0 {
		return 0
	}
	values := make([]float64, len(s.points))
	for i, p := range s.points {
		values[i] = p.value
	}
	slices.Sort(values)
	return values[len(values)/2]
}

// accumulates reports whether the values behave like a running total: they mostly stay above zero, and hardly ever fall.
func (s *series) accumulates() bool {
	rises, falls := 0, 0
	for i := 1; i < len(s.points); i++ {
		if s.points[i].value > s.points[i-1].value {
			rises++
		} else if s.points[i].value < s.points[i-1].value {
			falls++
		}
	}
	return s.median() > 0 && rises >= 3 && rises > 10*falls
}

// irregular reports whether fewer than half of the gaps between values are near the median gap.
func (s *series) irregular() bool {
	var gaps []int64
	for i := 1; i < len(s.points); i++ {
		gaps = append(gaps, s.points[i].time-s.points[i-1].time)
	}
	slices.Sort(gaps)
	if len(gaps) < 4 {
		return false
	}
	median, usual := gaps[len(gaps)/2], 0
	for _, gap := range gaps {
		if 10*gap >= 9*median && 10*gap <= 11*median {
			usual++
		}
	}
	return 2*usual < len(gaps)
}
