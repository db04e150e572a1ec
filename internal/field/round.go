package field

import (
	"math"
	"strconv"
)

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// decimals rounds v to n decimal places. Adding zero turns -0 into 0.
func decimals(v float64, n int) float64 {
	scale := math.Pow10(n)
	return math.Round(v*scale)/scale + 0
}

// significant rounds v to n significant digits, by way of text so that it also prints with no more.
func significant(v float64, n int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', n-1, 64), 64)
	return rounded
}
