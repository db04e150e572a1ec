// Package fit is the long horizon's estimator: the prior, the cost with its normal equations, the steps
// of Levenberg and Marquardt, the starting points and the arrival cost. Package adaptive states the objective.
package fit

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/soilfield/soilfield/estimator/internal/adaptive/observe"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/window"
	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/prior"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// Fit holds the solution. It reads the window and the network, and changes neither.
type Fit struct {
	Settings
	Solution
	// Soils holds each layer's prior.
	Soils []prior.Soil

	window *window.Window
	net    *observe.Network
	// sums is addChannel's, kept for its memory.
	sums normalSums
}

// Solution is the part of a Fit that changes.
type Solution struct {
	window.Variables
	// Covariance is the variables' posterior covariance, by rows. It is nil before the first fit.
	Covariance []float64
	// GridShift is how far the soil's coordinates would move on a grid half as fine, or nil if that is not known.
	GridShift []float64
	// Jackknife is that of the last fit.
	Jackknife Jackknife
	Arrival   Arrival
	// CalibrationDeviation holds the learnt prior deviations of the probes' offsets and gains.
	CalibrationDeviation [window.CalibrationSize]float64
	// Inflation, from 0 to 1, widens the priors of the factors that bend the model. A soil that the plain model fits has no need of them.
	Inflation float64
	// Damping is Levenberg's, kept from one fit to the next.
	Damping float64
}

// New returns a field's fit, which has no solution until Open.
func New(w *window.Window, net *observe.Network, s Settings) *Fit {
	f := &Fit{Settings: s, window: w, net: net}
	for _, layer := range w.Config.Layers {
		f.Soils = append(f.Soils, prior.For(layer))
	}
	return f
}

// Open makes a solution of zeros for a window that has just opened.
func (f *Fit) Open() {
	f.Solution = Solution{Variables: f.window.NewVariables(f.window.Start()), Inflation: f.LeastInflation, CalibrationDeviation: f.WidestCalibration}
	n := f.Lasting()
	f.Arrival = Arrival{make([]float64, n), make([]float64, n*n), make([]bool, len(f.net.Sensors))}
}

// Variance returns the posterior variance of a variable.
func (s *Solution) Variance(v int) float64 { return s.Covariance[v*len(s.X)+v] }

// Settle takes the posterior from the Triangle of the normal equations at the solution. If those are
// singular it returns an error, and the prior's covariance stands in.
func (f *Fit) Settle(triangle []float64, p *Prior) (err error) {
	size := len(f.X)
	matrix := make([]float64, size*size)
	for i := range size {
		triangle = triangle[copy(matrix[i*size+i:(i+1)*size], triangle):]
	}
	var ok bool
	if f.Covariance, ok = inverse(matrix, size); !ok {
		f.Covariance, _ = inverse(p.precision, size) // A prior is positive definite.
		err = errors.New("the fit's normal equations are singular, so its intervals are those of the prior")
	}
	f.learnCalibrationDeviation()
	return err
}

// GridStep returns a GridShift, given the normal equations at the solution on the model's grid and on a coarser
// one. A fit absorbs the grid's error, so no residual shows it, but the step between the two solutions does.
func (f *Fit) GridStep(fine, coarse *Point) []float64 {
	step := f.Soil.Of(times(f.Covariance, floats.SubTo(make([]float64, len(f.X)), coarse.Vector, fine.Vector)))
	// The step is linear, and says nothing beyond the prior's 95% interval.
	excess := 1.0
	for v, shift := range step {
		excess = max(excess, math.Abs(shift)/(2*f.Soils[v/soil.Parameters].Deviation[v%soil.Parameters]))
	}
	floats.Scale(1/excess, step)
	return step
}

// AddCorrection appends a correction to the inflow, of whose amount nothing is yet known beyond the prior.
func (f *Fit) AddCorrection(c window.Correction, amount float64) {
	at, size := f.Amounts.To, len(f.X)
	for row := size - 1; row >= 0; row-- {
		f.Covariance = slices.Insert(f.Covariance, row*size+at, 0)
	}
	row := make([]float64, size+1)
	deviation, _ := f.amountPrior(c)
	row[at] = core.Square(deviation)
	f.Covariance = slices.Insert(f.Covariance, at*(size+1), row...)
	f.Correct(c, amount)
}

// Inflate frees the factors as far as the model misses the sensors, given the record's age.
func (f *Fit) Inflate(age float64) {
	modelError := f.net.ModelError()
	earned := core.Square(modelError/(modelError+f.net.CloseFit)) * min(age/f.InflationAge, 1)
	f.Inflation = max(earned, f.Inflation*f.InflationKept, f.LeastInflation)
}

// learnCalibrationDeviation takes one step of expectation-maximisation, so that a field
// whose probes agree with the model is not given the freedom of one whose probes do not.
func (f *Fit) learnCalibrationDeviation() {
	for k, widest := range f.WidestCalibration {
		var sum, count float64
		layers := map[int]bool{}
		for sensor, layer := range f.net.Layer {
			if v := f.Offset(sensor) + k; f.net.Has(sensor, core.Moisture) {
				sum, count, layers[layer] = sum+core.Square(f.X[v])+f.Variance(v), count+1, true
			}
		}
		if count -= float64(len(layers)); count > 0 { // Each layer's sum is fixed.
			f.CalibrationDeviation[k] = min(max(f.CalibrationMargin*math.Sqrt(sum/count), widest/f.CalibrationDivisor), widest)
		}
	}
}

// inverse inverts a symmetric matrix, given at least its upper triangle, and reports whether it is positive definite.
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
	if sum := floats.Sum(unit); math.IsNaN(sum-sum) || !factors.Factorize(mat.NewSymDense(n, unit)) || factors.InverseTo(&inverted) != nil {
		return nil, false
	}
	for k := range unit {
		unit[k] = inverted.At(k/n, k%n) * scale[k/n] * scale[k%n]
	}
	return unit, true
}
