package bucket

import (
	"math"
	"sync"
)

// Record is the past in steps of equal length, the latest last.
type Record struct {
	Step float64
	// Inflow and Demand are the depths of rain and irrigation, and of the crop's potential evapotranspiration, in each step.
	Inflow, Demand []float64
	// Moisture is the reading at the end of each step, or NaN.
	Moisture []float64
}

// The fit is importance sampling: candidates are drawn from the prior, weighed by their likelihood, and resampled.
// A record of some weeks leaves a bucket's parameters loose, so one best fit would be an erratic one.
const (
	// Four times as many candidates predict no better. The members are enough for a steady mean.
	candidates, members = 1024, 64
	// nudging is the time in which a candidate is drawn to the readings. It makes the fit one of forecasts some days ahead.
	nudging = 4 * day
	// trendGain sets how fast a trend is learnt, as in an alpha-beta filter. At 0.3 it is about critically damped.
	trendGain = 0.3
	// memory is the time in which a reading's weight falls to 1/e, since a crop changes within a season.
	memory = 40 * day
	// independentAfter is how far apart two errors count as independent.
	independentAfter = day
)

// logNormal is a prior, given by its median and the standard deviation of its logarithm.
type logNormal struct{ median, deviation float64 }

func (p logNormal) at(z float64) float64 { return p.median * math.Exp(p.deviation*z) }

// The priors are broad judgements. Halving or doubling one moves the forecast's error on measured records by about 1%.
var (
	// A root zone keeps most of the water that reaches it, and a probe crosses its range with about 40 mm.
	zoneShare, probeResponse = logNormal{0.9, 0.3}, logNormal{1 / 0.04, 0.8}
	// useShare is Use over Response: crops seldom reach their potential.
	useShare = logNormal{0.65, 0.55}
	// availableRanges is Available, in multiples of the range of the readings.
	availableRanges = logNormal{1.8, 0.6}
	// drainageRate is in 1/s, and delayPerMetre in seconds for each metre of a probe's depth.
	drainageRate, delayPerMetre = logNormal{0.6 / day, 1}, logNormal{day, 1.2}
)

const (
	// Full lies fullBelow under the highest reading, give or take fullDeviation, both in multiples of the range.
	fullBelow, fullDeviation = 0.15, 0.45
	// The soil may never have filled. With the chance unfilled, Full is higher still, by headroom in m³/m³ on average.
	unfilled, headroom = 0.35, 0.06
	// leastRange, in m³/m³, stands in for the range of readings that have hardly moved.
	leastRange = 0.005
)

// FitProbe returns the buckets of a probe at a depth.
func FitProbe(r Record, depth float64) Ensemble {
	return fit(r, func(readingRange float64, d draw) (response, delay float64) {
		return readingRange * d.probeResponse, depth * d.delayPerMetre
	})
}

// FitZone returns the buckets of the mean moisture between the surface and a depth.
func FitZone(r Record, depth float64) Ensemble {
	return fit(r, func(_ float64, d draw) (response, delay float64) { return d.zoneShare / depth, 0 })
}

func fit(r Record, arrival func(readingRange float64, d draw) (response, delay float64)) Ensemble {
	low, high := math.Inf(1), math.Inf(-1)
	for _, theta := range r.Moisture {
		if !math.IsNaN(theta) {
			low, high = min(low, theta), max(high, theta)
		}
	}
	if low > high {
		return Ensemble{}
	}
	readingRange := max(high-low, leastRange)
	var buckets [candidates]Bucket // An array of this size stays off the heap, where a slice would not.
	for i, d := range draws() {
		b := Bucket{
			Full:      high + d.headroom + readingRange*d.fullRanges,
			Available: d.headroom + readingRange*d.availableRanges,
			Drainage:  d.drainageRate,
		}
		b.Response, b.Delay = arrival(readingRange, d)
		b.Use = b.Response * d.useShare
		buckets[i] = b
	}
	squares, count := follow(r, buckets[:])
	return resample(buckets[:], squares, count)
}

// follow runs the candidates through a record. It returns the weighted sum of each one's squared
// errors, and the sum of the weights, which counts the independent readings.
func follow(r Record, buckets []Bucket) (squares []float64, count float64) {
	var blocks [candidates / lanes]block
	for i := range blocks {
		blocks[i].load(buckets[i*lanes:][:lanes], r.Step)
	}
	last := -1
	for k, theta := range r.Moisture {
		s := newStep(r.Step, r.Inflow[k], r.Demand[k])
		switch gap := float64(k-last) * r.Step; {
		case math.IsNaN(theta):
		case last < 0:
			s.reading, s.toMoisture, last = theta, 1, k
		default:
			age, gain := float64(len(r.Moisture)-1-k)*r.Step, -math.Expm1(-gap/nudging)
			s.reading, s.weight, last = theta, min(gap/independentAfter, 1)*math.Exp(-age/memory), k
			s.toMoisture, s.toTrend = gain, trendGain*gain*gain/gap
		}
		count += s.weight
		advance(blocks[:], &s)
	}
	squares = make([]float64, 0, candidates)
	for i := range blocks {
		blocks[i].store(buckets[i*lanes:][:lanes])
		squares = append(squares, blocks[i].squares[:]...)
	}
	return squares, count
}

// resample picks the members by systematic resampling. With the errors' variance unknown,
// a candidate's likelihood is its sum of squares to the power -count/2.
func resample(buckets []Bucket, squares []float64, count float64) Ensemble {
	const exact = 1e-12 // keeps the likelihood of a perfect fit finite
	least := math.Inf(1)
	for _, s := range squares {
		least = min(least, s)
	}
	weights, total := make([]float64, len(buckets)), 0.0
	for i, s := range squares {
		weights[i] = math.Pow((least+exact)/(s+exact), count/2)
		total += weights[i]
	}
	e := Ensemble{Members: make([]Bucket, 0, members)}
	var passed, sum float64
	for i, weight := range weights {
		for passed += members * weight / total; float64(len(e.Members))+0.5 < passed; {
			e.Members, sum = append(e.Members, buckets[i]), sum+squares[i]
		}
	}
	if count > 0 {
		e.Error = math.Sqrt(sum / members / count)
	}
	return e
}

// draw is a point of the prior, with a value of each quantity that is named above.
type draw struct {
	zoneShare, probeResponse, useShare, availableRanges, drainageRate, delayPerMetre float64
	// Full lies above the highest reading by headroom, plus fullRanges times the range of the readings.
	headroom, fullRanges float64
}

// draws are the same for every fit: a Halton sequence, which covers the prior more evenly than chance would.
var draws = sync.OnceValue(func() []draw {
	points := make([]draw, candidates)
	for i := range points {
		normal := func(base int) float64 { return math.Sqrt2 * math.Erfinv(2*radicalInverse(i+1, base)-1) }
		points[i] = draw{
			zoneShare: zoneShare.at(normal(2)), probeResponse: probeResponse.at(normal(2)), useShare: useShare.at(normal(3)),
			fullRanges: fullDeviation*normal(5) - fullBelow, availableRanges: availableRanges.at(normal(7)),
			drainageRate: drainageRate.at(normal(11)), delayPerMetre: delayPerMetre.at(normal(13)),
			headroom: headroom * max(math.Log(unfilled/radicalInverse(i+1, 17)), 0),
		}
	}
	return points
})

// radicalInverse mirrors the digits of n about the point.
func radicalInverse(n, base int) (fraction float64) {
	for place := 1 / float64(base); n > 0; n, place = n/base, place/float64(base) {
		fraction += place * float64(n%base)
	}
	return fraction
}
