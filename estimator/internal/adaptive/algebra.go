package adaptive

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/soilfield/soilfield/estimator/internal/core"
)

func square(v float64) float64 { return v * v }

// flag returns 1 for true and 0 for false, as messages and weights need them.
func flag(set bool) float64 {
	if set {
		return 1
	}
	return 0
}

// finite reports whether a value, or a sum of values, is neither NaN nor infinite.
func finite(v float64) bool { return !math.IsNaN(v - v) }

// zeros returns n zeros, in the memory of s if they fit.
func zeros(s []float64, n int) []float64 { return append(s[:0], make([]float64, n)...) }

// between locates a value among rising knots. Outside them the nearest stands.
func between(knots []float64, value float64) core.Place {
	lower, _ := slices.BinarySearch(knots, value)
	if lower == 0 || lower == len(knots) {
		nearest := max(lower-1, 0)
		return core.Place{Upper: nearest, Lower: nearest}
	}
	return core.Place{Upper: lower - 1, Lower: lower, Weight: (value - knots[lower-1]) / (knots[lower] - knots[lower-1])}
}

// inverse inverts a symmetric matrix, and reports whether it is positive definite.
func inverse(matrix []float64, n int) ([]float64, bool) {
	// Scaling to a unit diagonal keeps variables of very different sizes from looking singular.
	scale, unit := make([]float64, n), slices.Clone(matrix)
	for i := range scale {
		scale[i] = 1 / math.Sqrt(matrix[i*n+i])
	}
	for k := range unit {
		unit[k] *= scale[k/n] * scale[k%n]
	}
	var factors mat.Cholesky
	var inverted mat.SymDense
	if !finite(floats.Sum(unit)) || !factors.Factorize(mat.NewSymDense(n, unit)) || factors.InverseTo(&inverted) != nil {
		return nil, false
	}
	for k := range unit {
		unit[k] = inverted.At(k/n, k%n) * scale[k/n] * scale[k%n]
	}
	return unit, true
}
