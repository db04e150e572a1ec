// Package pairs is the Adaptive method's DEKF: an iterated, distributed extended Kalman
// filter, in information form, for a layer's retention curve.
//
// Each node keeps its own pairs of head and moisture, and sends its estimate with the
// information of those pairs. Every node fuses the messages alike.
package pairs

import (
	"cmp"
	"math"
	"slices"

	"github.com/soilfield/soilfield/estimator/internal/prior"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// Bins holds one node's pairs, averaged in narrow classes of head, so memory stays flat.
type Bins []Bin

// Bin holds weighted means.
type Bin struct {
	Class                  int
	Weight, Head, Moisture float64
	// HeadVariance and MoistureVariance are those of one pair of unit weight.
	HeadVariance, MoistureVariance float64
}

const (
	// Classes are 10% of the head wide, and 1 mm near saturation.
	classWidth, classScale = 0.1, 0.01
	// fullBin caps a bin's weight, so that new pairs displace old ones.
	fullBin = 200
)

// Add takes in one pair, with the variance of each value.
func (b *Bins) Add(head, headVariance, moisture, moistureVariance float64) {
	class := int(math.Floor(math.Asinh(min(head, 0)/classScale) / classWidth))
	i, found := slices.BinarySearchFunc(*b, class, func(bin Bin, class int) int { return cmp.Compare(bin.Class, class) })
	if !found {
		*b = slices.Insert(*b, i, Bin{Class: class})
	}
	bin := &(*b)[i]
	bin.Weight = min(bin.Weight+1, fullBin)
	bin.Head += (head - bin.Head) / bin.Weight
	bin.Moisture += (moisture - bin.Moisture) / bin.Weight
	bin.HeadVariance += (headVariance - bin.HeadVariance) / bin.Weight
	bin.MoistureVariance += (moistureVariance - bin.MoistureVariance) / bin.Weight
}

// Forget scales the weight of every pair, and drops the bins that have all but gone.
func (b *Bins) Forget(keep float64) {
	for i := range *b {
		(*b)[i].Weight *= keep
	}
	*b = slices.DeleteFunc(*b, func(bin Bin) bool { return bin.Weight < 0.01 })
}

// curveError is how closely, in m³/m³, any van Genuchten curve can be expected to follow a soil.
const curveError = 0.002

// The filter's state is the first four coordinates: pairs say nothing of K_sat.
const size = int(soil.KSat)

// A message holds the node's estimate, then its cost, information vector and information matrix there.
const (
	costAt      = size
	vectorAt    = costAt + 1
	matrixAt    = vectorAt + size
	messageSize = matrixAt + size*size
)

// Message returns what a node with these pairs tells its peers in the filter's next round.
func (b Bins) Message(f *Filter) []float64 {
	m := make([]float64, messageSize)
	copy(m, f.trial[:size])
	p, weighed := prior.Decode(f.trial, f.airEntry), prior.Decode(f.best, f.airEntry)
	for _, bin := range b {
		theta, _, slope := soil.Retention(p, bin.Head)
		prior.Chain(p, &slope)
		// Noise on head is noise on the regressor, and counts through the curve's slope.
		_, capacity, _ := soil.Retention(weighed, bin.Head)
		information := 1 / ((bin.MoistureVariance+capacity*capacity*bin.HeadVariance)/bin.Weight + curveError*curveError)
		innovation := bin.Moisture - theta
		m[costAt] += information * innovation * innovation / 2
		for i := range size {
			m[vectorAt+i] += information * slope[i] * innovation
			for j := range size {
				m[matrixAt+i*size+j] += information * slope[i] * slope[j]
			}
		}
	}
	return m
}
