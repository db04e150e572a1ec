package dekf

import (
	"math"

	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// Beta is β = (θs, θr, α, n). The filter passes through values that no soil has, such as n < 1.
type Beta [4]float64

// The places in a Beta.
const (
	thetaS = iota
	thetaR
	alpha
	shape
)

// BetaOf returns the retention parameters of p.
func BetaOf(p soil.Params) Beta { return Beta{p.ThetaS, p.ThetaR, p.Alpha, p.N} }

// Soil projects b onto the soils that the Richards equation can run with.
func (b Beta) Soil(kSat float64) soil.Params {
	saturated := min(max(b[thetaS], 0.05), 1)
	return soil.Params{
		ThetaS: saturated,
		ThetaR: min(max(b[thetaR], 0), saturated-0.01),
		Alpha:  min(max(b[alpha], 0.01), 100),
		N:      min(max(b[shape], 1.05), 10),
		KSat:   kSat,
	}
}

// Moisture is g, equation (11).
func (b Beta) Moisture(head float64) float64 {
	moisture, _ := b.linearise(head)
	return moisture
}

// linearise returns g, equation (11), and H = ∂g/∂β, equation (13b):
//
//	g = (θs - θr) (1 + (-αh)ⁿ)^-(1 - 1/n) + θr
//
// Unlike package soil, it takes any positive α and n.
func (b Beta) linearise(head float64) (float64, Beta) {
	if head >= 0 {
		return b[thetaS], Beta{thetaS: 1}
	}
	n := b[shape]
	m := 1 - 1/n
	logSuction := math.Log(-b[alpha] * head)
	power := math.Exp(n * logSuction) // (-αh)^n
	logBase := math.Log(1 + power)
	saturation := math.Exp(-m * logBase)
	share := power / (1 + power)
	mobile := (b[thetaS] - b[thetaR]) * saturation
	return mobile + b[thetaR], Beta{
		thetaS: saturation,
		thetaR: 1 - saturation,
		alpha:  -mobile * m * n * share / b[alpha],
		shape:  -mobile * (logBase/(n*n) + m*share*logSuction),
	}
}

// defined returns the nearest β at which g is finite for the heads that soil can have. The box
// is far wider than any soil: it only keeps α and n from the poles of equation (11).
func (b Beta) defined() Beta {
	return Beta{
		thetaS: min(max(b[thetaS], -10), 10),
		thetaR: min(max(b[thetaR], -10), 10),
		alpha:  min(max(b[alpha], 1e-3), 1e3),
		shape:  min(max(b[shape], 0.1), 20),
	}
}

// distance returns the Euclidean norm of b - other.
func (b Beta) distance(other Beta) float64 {
	var sum float64
	for i := range b {
		sum += (b[i] - other[i]) * (b[i] - other[i])
	}
	return math.Sqrt(sum)
}
