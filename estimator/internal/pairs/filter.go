package pairs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/soilfield/soilfield/estimator/internal/prior"
)

// Rounds is how many rounds the filter needs from a poor start. It is fixed, so that
// no node's arithmetic decides when the others stop.
const Rounds = 40

// Filter is a node's estimate of one layer's curve.
type Filter struct {
	belief   prior.Soil
	airEntry float64
	// The pairs are next linearised at trial. They were at best, with the sum of the messages in fused.
	trial, best prior.Coordinates
	fused       []float64
	damping     float64
}

// NewFilter starts from a guess, which may differ from node to node.
func NewFilter(belief prior.Soil, guess prior.Coordinates, airEntry float64) *Filter {
	return &Filter{belief: belief, airEntry: airEntry, trial: guess, best: guess, damping: 1}
}

// Estimate returns the best curve so far. Its K_sat is that of the guess.
func (f *Filter) Estimate() prior.Coordinates { return f.best }

// PointsSize is the length of what Points returns.
const PointsSize = 2 * len(prior.Coordinates{})

// Points returns what a node needs for its next message, where another has fused the round for it.
func (f *Filter) Points() []float64 { return slices.Concat(f.trial[:], f.best[:]) }

// MoveTo takes over the Points of the filter that fused the round.
func (f *Filter) MoveTo(points []float64) {
	f.trial, f.best = prior.Coordinates(points), prior.Coordinates(points[len(f.trial):])
}

// Fuse takes one round's messages, the node's own among them, with nil for an absent node.
// While the estimates differ it moves to their mean. Once they agree, the sum of the
// information is that of a central filter, and it makes that filter's update.
func (f *Filter) Fuse(messages [][]float64) {
	var first []float64
	sum, count, agreed := make([]float64, messageSize), 0.0, true
	for _, m := range messages {
		if m == nil {
			continue
		}
		if first == nil {
			first = m
		}
		floats.Add(sum, m)
		count++
		agreed = agreed && floats.EqualApprox(m[:size], first[:size], 1e-6)
	}
	for i := range size {
		f.trial[i] = sum[i] / count
	}
	if !agreed {
		f.best, f.fused = f.trial, nil
		return
	}
	f.addPrior(sum)
	if f.fused == nil || sum[costAt] < f.fused[costAt] {
		f.best, f.fused, f.damping = f.trial, sum, f.damping/4
	} else {
		f.damping = max(8*f.damping, 1)
	}
	f.update()
}

func (f *Filter) addPrior(sum []float64) {
	for i := range size {
		information, away := math.Pow(f.belief.Deviation[i], -2), f.belief.Mean[i]-f.trial[i]
		sum[costAt] += information * away * away / 2
		sum[vectorAt+i] += information * away
		sum[matrixAt+i*size+i] += information
	}
}

// update sets the trial to the damped Kalman update from the best estimate.
func (f *Filter) update() {
	information := mat.NewSymDense(size, append([]float64(nil), f.fused[matrixAt:]...))
	for i := range size {
		information.SetSym(i, i, information.At(i, i)+f.damping*math.Pow(f.belief.Deviation[i], -2))
	}
	f.trial = f.best
	var factors mat.Cholesky
	var step mat.VecDense
	if !factors.Factorize(information) || factors.SolveVecTo(&step, mat.NewVecDense(size, f.fused[vectorAt:matrixAt])) != nil {
		return
	}
	longest := 1.0
	for i := range size {
		longest = max(longest, math.Abs(step.AtVec(i))/(2*f.belief.Deviation[i]))
	}
	for i := range size {
		f.trial[i] += step.AtVec(i) / longest
	}
	f.trial = prior.Clamp(f.trial)
}
