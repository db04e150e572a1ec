// Package dekf is the consensus-based distributed extended Kalman filter, which learns the
// retention curve from pairs of moisture and head. It is section 4 of Yin, Bo, Liu and Huang,
// "A consensus-based approach for parameter and state estimation of agro-hydrological systems",
// whose numbers the comments use.
package dekf

import (
	"math/rand/v2"
	"time"

	"github.com/soilfield/soilfield/estimator/internal/core"
)

// State is all that a Filter carries from one step to the next.
type State struct {
	// Pairs are the node's own, oldest first.
	Pairs []Pair
	// Unpaired holds the newest unused readings by quantity, and Due is their sampling time.
	Unpaired [2]core.Sample
	Due      time.Time
	// Fresh says that there are pairs that no evaluation has seen.
	Fresh bool

	// Beta is the estimate from the evaluation at the time Evaluated, and before any, the guess.
	Beta      Beta
	Evaluated time.Time
	// Evaluations counts them. It picks the random draws, so that no result depends on the date.
	Evaluations uint64
	// Passing is when the test of convergence began to pass, or zero while it fails.
	Passing time.Time
	// Converged is τ0, or zero before it.
	Converged time.Time
}

// Filter is one node's part of the DEKF.
type Filter struct {
	State

	tuning core.DEKFTuning
	step   time.Duration
	seed   uint64
	sensor int
	guess  Beta

	shuffled []Pair
	message  []float64
}

// New returns the filter of one sensor node.
func New(cfg *core.Config, sensor int, guess Beta) *Filter {
	return &Filter{
		State:  State{Beta: guess.defined()},
		tuning: cfg.Tuning.DEKF, step: cfg.Period, seed: cfg.Seed, sensor: sensor, guess: guess,
	}
}

// Step takes the node's pairs from in and, if the filters agree that it is due, runs Algorithm 1.
// The algorithm starts afresh at each sampling time, so only the step's last is evaluated: the
// results of the others would never be read.
func (f *Filter) Step(in core.Input, link core.Link) error {
	added := f.collect(in)
	f.Fresh = f.Fresh || added > 0
	agreed, err := f.plan(in.End, f.Pairs[len(f.Pairs)-added:], link)
	if err != nil || agreed.rounds == 0 {
		return err
	}
	beta, err := f.evaluate(agreed, link)
	if err != nil {
		return err
	}
	return f.conclude(in.End, beta, agreed.takesPart, link)
}

// evaluate is steps 3 to 6 of Algorithm 1. A node with fewer pairs than its peers goes through
// them again, so that it counts to the end.
func (f *Filter) evaluate(agreed plan, link core.Link) (Beta, error) {
	random := rand.New(rand.NewPCG(f.seed<<8^uint64(f.sensor), f.Evaluations))
	f.shuffled = append(f.shuffled[:0], f.Pairs...)
	random.Shuffle(len(f.shuffled), func(i, j int) { f.shuffled[i], f.shuffled[j] = f.shuffled[j], f.shuffled[i] })

	filter := newLocal(&f.tuning, f.guess, random.Float64())
	for l := range agreed.rounds {
		f.message = f.message[:0]
		if agreed.takesPart {
			f.message = append(f.message, filter.beta[:]...)
		}
		messages, err := link.Exchange(f.message)
		if err != nil {
			return Beta{}, err
		}
		if agreed.takesPart {
			filter.update(l, f.shuffled[l%len(f.shuffled)], f.peerMean(messages, filter.beta))
		}
	}
	return filter.beta, nil
}

// peerMean returns the mean of the estimates with which the peers' messages begin. With none it
// returns own, which drops the consensus term.
func (f *Filter) peerMean(messages [][]float64, own Beta) Beta {
	var sum Beta
	var count float64
	for j, message := range messages {
		if j == f.sensor || len(message) < len(sum) {
			continue
		}
		count++
		for i := range sum {
			sum[i] += message[i]
		}
	}
	if count == 0 {
		return own
	}
	return Beta{sum[0] / count, sum[1] / count, sum[2] / count, sum[3] / count}
}
