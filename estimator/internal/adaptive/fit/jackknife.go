package fit

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/soilfield/soilfield/estimator/internal/adaptive/window"
	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/prior"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// Jackknife says whether the nodes tell the same story. The hub holds all their terms of the normal
// equations, so it can solve those without each node in turn, and with each alone, and needs no run of the model.
type Jackknife struct {
	// Compared says that some node shares its layer with another, so that it could be left out.
	Compared bool
	// Scatter is, for each layer, the variance of the steps that this makes its soil take, over what chance would give. It is about 1
	// if the model is true, and is the square of the Birge ratio by which metrology widens a discordant mean.
	Scatter []float64
	// Alone is the soil of each sensor's layer by the prior and that sensor's readings alone.
	Alone []prior.Coordinates
}

// JackknifeSize is the length of a Jackknife as a message: Compared, Scatter and then Alone.
func (f *Fit) JackknifeSize() int { return 1 + len(f.Soils) + soil.Parameters*len(f.net.Layer) }

// SetJackknife takes the message that CompareNodes returned.
func (f *Fit) SetJackknife(message []float64) {
	f.Jackknife = Jackknife{Compared: message[0] > 0, Scatter: slices.Clone(message[1:][:len(f.Soils)])}
	for alone := range slices.Chunk(message[1+len(f.Soils):], soil.Parameters) {
		f.Jackknife.Alone = append(f.Jackknife.Alone, prior.Coordinates(alone))
	}
}

// CompareNodes follows Settle, given the normal equations at the solution. It returns a Jackknife as a
// message, and the step that the variables would take without each node that can be left out.
func (f *Fit) CompareNodes(at *Point, p *Prior) (message []float64, without [][]float64) {
	size, whole, terms := len(f.X), times(f.Covariance, at.Vector), at.terms
	// solve returns the Gauss-Newton step on some of the terms, less the one on all of them, and its covariance.
	solve := func(some [][]float64) (step, covariance []float64, ok bool) {
		part := Point{Run: window.Run{Variables: at.Variables}}
		part.setPrior(p)
		part.addNodes(some)
		if covariance, ok = inverse(part.Matrix, size); ok {
			step = times(covariance, part.Vector)
			floats.Sub(step, whole)
		}
		return step, covariance, ok
	}
	j := Jackknife{Scatter: make([]float64, len(f.Soils))}
	seen, expected := make([]float64, f.Soil.To), make([]float64, f.Soil.To)
	for sensor, layer := range f.net.Layer {
		j.Alone = append(j.Alone, *f.Coordinates(layer))
		if !f.informs(terms, sensor) {
			continue
		}
		alone, others := make([][]float64, len(terms)), slices.Clone(terms)
		alone[sensor], others[sensor] = terms[sensor], nil
		if step, _, ok := solve(alone); ok {
			floats.Add(j.Alone[sensor][:], step[layer*soil.Parameters:][:soil.Parameters])
			j.Alone[sensor] = prior.Clamp(j.Alone[sensor])
		}
		if !f.informsLayer(others, layer) {
			continue
		}
		if step, covariance, ok := solve(others); ok {
			without = append(without, step)
			for v := range seen {
				// If the model is true, a step's variance is the variance that the node had taken away.
				seen[v], expected[v] = seen[v]+core.Square(step[v]), expected[v]+covariance[v*(size+1)]-f.Variance(v)
			}
		}
	}
	for v := range seen {
		if expected[v] > 0 {
			j.Scatter[v/soil.Parameters] += seen[v] / expected[v] / soil.Parameters
		}
	}
	message = append([]float64{float64(len(without))}, j.Scatter...)
	for _, alone := range j.Alone {
		message = append(message, alone[:]...)
	}
	return message, without
}

// informs reports whether a sensor has readings, and a term among those given.
func (f *Fit) informs(terms [][]float64, sensor int) bool {
	return len(terms[sensor]) > 0 && (f.net.Has(sensor, core.Moisture) || f.net.Has(sensor, core.Head))
}

// informsLayer reports whether any sensor in a layer does.
func (f *Fit) informsLayer(terms [][]float64, layer int) bool {
	for sensor := range terms {
		if f.net.Layer[sensor] == layer && f.informs(terms, sensor) {
			return true
		}
	}
	return false
}

// times returns a square matrix times a vector.
func times(matrix, vector []float64) []float64 {
	product := make([]float64, len(vector))
	for i := range product {
		product[i] = floats.Dot(matrix[i*len(vector):][:len(vector)], vector)
	}
	return product
}
