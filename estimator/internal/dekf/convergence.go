package dekf

import (
	"time"

	"github.com/soilfield/soilfield/estimator/internal/core"
)

// The places, after β, in the message that closes an evaluation.
const (
	closeChange = len(Beta{}) + iota
	closeSpread
	closeLength
)

// conclude adopts the result of an evaluation, and sets τ0 once the test has passed for long enough.
// A node that only listened adopts the mean of its peers.
func (f *Filter) conclude(now time.Time, beta Beta, tookPart bool, link core.Link) error {
	f.message = f.message[:0]
	if tookPart {
		var excitation float64
		if f.Converged.IsZero() {
			excitation = explainedSpread(f.Pairs)
		}
		f.message = append(append(f.message, beta[:]...), beta.distance(f.Beta), excitation)
	}
	messages, err := link.Exchange(f.message)
	if err != nil {
		return err
	}
	if !tookPart {
		beta = f.peerMean(messages, f.Beta)
	}
	f.Beta, f.Evaluated, f.Fresh = beta, now, false
	f.Evaluations++

	switch {
	case !f.Converged.IsZero():
	case !f.passes(messages):
		f.Passing = time.Time{}
	default:
		if f.Passing.IsZero() {
			f.Passing = now
		}
		if now.Sub(f.Passing) >= f.tuning.Hold {
			f.Converged = now
		}
	}
	return nil
}

// passes is the test of section 4.2: the filters lie close to each other, and each to its last
// result. It also asks that the soil has moved along its curve, since pairs from a single point
// give results that agree and repeat but come from the guesses.
func (f *Filter) passes(messages [][]float64) bool {
	var disagreement, change, excitation float64
	for i, m := range messages {
		if len(m) != closeLength {
			continue
		}
		change, excitation = max(change, m[closeChange]), max(excitation, m[closeSpread])
		for _, other := range messages[:i] {
			if len(other) == closeLength {
				disagreement = max(disagreement, Beta(m).distance(Beta(other)))
			}
		}
	}
	return disagreement <= f.tuning.MaxDisagreement && change <= f.tuning.MaxChange && excitation >= f.tuning.MinMoistureSpread
}
