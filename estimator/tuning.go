package estimator

import "github.com/soilfield/soilfield/estimator/internal/core"

// Tuning holds the tuning values of the [Published] method, under the paper's symbols.
// The zero Tuning stands for [DefaultTuning]; to change a value, start from that.
//
//	DEKF DEKFTuning
//	DMHE DMHETuning
type Tuning = core.Tuning

// DEKFTuning tunes the filters that estimate β = (θs, θr, α, n).
//
//	Period                        time.Duration  between a node's pairs of readings
//	MaxPairs                      int            k_max, the most pairs that a filter keeps
//	InitialVariance               [4]float64     the diagonal of P(0), before its random factor
//	ProcessVariance               [4]float64     the diagonal of Q
//	MeasurementVariance           float64        R, in (m³/m³)²
//	ConsensusGain, ConsensusDecay float64        a and χa in μ(l) = a/(l+1)^χa
//	Inflation                     float64        b in λ(l) = b/(l+1)
//
// The filters have converged, at the time τ0, once these have held for long enough.
// Distances are Euclidean norms over β.
//
//	MaxDisagreement   float64        the most between two filters
//	MaxChange         float64        the most that one moves between evaluations
//	MinMoistureSpread float64        the deviation of moisture that head must explain at some node
//	Hold              time.Duration  how long is enough
//
// After τ0 they may rest.
//
//	Sleep        time.Duration  how long after each evaluation; with zero they never do
//	WakeResidual float64        the misfit to new pairs, in moisture, that ends a rest
type DEKFTuning = core.DEKFTuning

// DMHETuning tunes the estimators of the heads and K_sat.
//
//	Horizon                                int      N, in steps
//	Rounds                                 int      p_max
//	RoundTolerance                         float64  rounds end once no head moves this far; 0 is off
//	ProcessVariance                        float64  the diagonal of Q, in m²
//	MeasurementVariance                    float64  R, in (m³/m³)²
//	ArrivalVariance, ConsensusVariance     float64  the diagonals of Π_L and Π_C, in m²
//	ArrivalKSatWeight, ConsensusKSatWeight float64  μ_L and μ_C, in s²/m²
//	MinHead, MaxHead                       float64  the set X
//	MinKSat, MaxKSat                       float64  in m/s
//	MaxDisturbance                         float64  the set W, in metres a step; 0 is unbounded
//	MaxResidual                            float64  the set V, in moisture; 0 is unbounded
type DMHETuning = core.DMHETuning

// DefaultTuning returns the paper's values. It gives none for the test of convergence
// or for waking, so those are this package's.
func DefaultTuning() Tuning { return core.DefaultTuning() }
