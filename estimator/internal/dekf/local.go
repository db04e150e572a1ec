package dekf

import (
	"math"

	"github.com/soilfield/soilfield/estimator/internal/core"
)

// local is the local filter of section 4.1, during one sampling time.
type local struct {
	tuning     *core.DEKFTuning
	beta       Beta
	covariance [4][4]float64
}

// newLocal starts a filter at guess, with P(0) scaled by the random factor.
func newLocal(tuning *core.DEKFTuning, guess Beta, factor float64) local {
	f := local{tuning: tuning, beta: guess.defined()}
	for i, variance := range tuning.InitialVariance {
		f.covariance[i][i] = factor * variance
	}
	return f
}

// consensusWeight is μ(l) = a/(l+1)^χa.
func consensusWeight(tuning *core.DEKFTuning, l int) float64 {
	return tuning.ConsensusGain * math.Exp(-tuning.ConsensusDecay*math.Log(float64(l+1)))
}

// inflation is λ(l) = b/(l+1).
func inflation(tuning *core.DEKFTuning, l int) float64 { return tuning.Inflation / float64(l+1) }

// update takes step l of equations (12) and (13), given the mean of the peers' estimates.
func (f *local) update(l int, p Pair, peers Beta) {
	predicted, h := f.beta.linearise(p.Head)

	// Equation (13a): L = PHᵀ / (HPHᵀ + R).
	var ph, gain Beta
	variance := f.tuning.MeasurementVariance
	for i, row := range &f.covariance {
		ph[i] = row[0]*h[0] + row[1]*h[1] + row[2]*h[2] + row[3]*h[3]
		variance += h[i] * ph[i]
	}
	for i := range gain {
		gain[i] = ph[i] / variance
	}

	// Equation (12): β gains L (y - g) - μ (β - the mean of the peers).
	next, mu := f.beta, consensusWeight(f.tuning, l)
	for i := range next {
		next[i] += gain[i]*(p.Moisture-predicted) - mu*(f.beta[i]-peers[i])
	}
	if math.IsNaN(next[0] + next[1] + next[2] + next[3]) {
		return // A pair that overflows must not reach the peers.
	}
	f.beta = next.defined()

	// Equation (13c): P = (λ + 1)(P - LHP + Q). Rounding would let the two triangles drift
	// apart, so only one is computed.
	growth := inflation(f.tuning, l) + 1
	for i := range gain {
		f.covariance[i][i] += f.tuning.ProcessVariance[i]
		for j := range i + 1 {
			value := growth * (f.covariance[i][j] - gain[i]*ph[j])
			f.covariance[i][j], f.covariance[j][i] = value, value
		}
	}
}
