package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// batch is how many observations are summed at once. Their slopes fit the processor's nearest cache.
const batch = 96

// normalSums adds observations to normal equations: weight slope residual to a vector, and weight slope slopeᵀ
// to the lower triangle of a matrix. It gathers a batch of them first, so that each entry gains one long
// dot product, which is far quicker than many short updates.
type normalSums struct {
	vector, triangle []float64
	// slopes has a row of batch for each variable. Like residuals, it is multiplied by the roots of the weights.
	slopes    []float64
	residuals [batch]float64
	count     int
}

// start chooses where the sums go. They are complete only after flush.
func (s *normalSums) start(vector, triangle []float64) {
	size := batch * len(vector)
	s.vector, s.triangle, s.slopes = vector, triangle, slices.Grow(s.slopes[:0], size)[:size]
}

func (s *normalSums) add(slope []float64, weight, residual float64) {
	root, column := math.Sqrt(weight), s.slopes[s.count:]
	for v, value := range slope {
		column[v*batch] = root * value
	}
	s.residuals[s.count] = root * residual
	if s.count++; s.count == batch {
		s.flush()
	}
}

// flush adds the observations that have been gathered. It passes over the variables that move none of them.
func (s *normalSums) flush() {
	row := func(v int) []float64 { return s.slopes[v*batch:][:s.count] }
	moving := make([]int, 0, batch)
	for a := range s.vector {
		if !slices.ContainsFunc(row(a), func(slope float64) bool { return slope != 0 }) {
			continue
		}
		moving = append(moving, a)
		s.vector[a] += floats.Dot(row(a), s.residuals[:s.count])
		for _, b := range moving {
			s.triangle[a*(a+1)/2+b] += floats.Dot(row(a), row(b))
		}
	}
	s.count = 0
}
