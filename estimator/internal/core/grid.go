package core

import (
	"math"
	"sort"
)

// Grid divides the column into compartments, from the surface down. No compartment straddles two layers.
type Grid struct {
	// Centre and Thickness are in metres.
	Centre, Thickness []float64
	// Layer gives each compartment's layer.
	Layer []int
	// First gives each layer's first compartment, and then the number of compartments.
	First []int
}

// NewGrid shares the compartments among the layers so that the thickest is as thin as it can be.
// Every layer gets at least one.
func NewGrid(c *Config) Grid {
	tops := make([]float64, len(c.Layers))
	counts := make([]int, len(c.Layers))
	for l := range c.Layers {
		counts[l] = 1
		if l > 0 {
			tops[l] = c.Layers[l-1].Bottom
		}
	}
	thickness := func(l int) float64 { return (c.Layers[l].Bottom - tops[l]) / float64(counts[l]) }
	for range c.Compartments - len(c.Layers) {
		thickest := 0
		for l := range counts {
			if thickness(l) > thickness(thickest) {
				thickest = l
			}
		}
		counts[thickest]++
	}
	g := Grid{First: []int{0}}
	for l, count := range counts {
		for i := range count {
			g.Centre = append(g.Centre, tops[l]+(float64(i)+0.5)*thickness(l))
			g.Thickness = append(g.Thickness, thickness(l))
			g.Layer = append(g.Layer, l)
		}
		g.First = append(g.First, len(g.Centre))
	}
	return g
}

// LayerAt returns the layer that holds a depth. A boundary belongs to the layer above it.
func (c *Config) LayerAt(depth float64) int {
	return sort.Search(len(c.Layers)-1, func(l int) bool { return depth <= c.Layers[l].Bottom })
}

// Place is a depth between the centres of two compartments of one layer.
type Place struct {
	Upper, Lower int
	// Weight is the share of Lower.
	Weight float64
}

// Of interpolates values that are given by compartment.
func (p Place) Of(values []float64) float64 { return p.mix(values[p.Upper], values[p.Lower]) }

func (p Place) mix(upper, lower float64) float64 { return upper + p.Weight*(lower-upper) }

// Place locates a depth in a layer. Outside the layer's outermost centres the nearest one stands.
func (g *Grid) Place(depth float64, layer int) Place {
	return place(g.First[layer], g.First[layer+1], depth, func(i int) float64 { return g.Centre[i] })
}

func place(first, end int, depth float64, centre func(int) float64) Place {
	lower := first + sort.Search(end-first, func(i int) bool { return centre(first+i) > depth })
	switch lower {
	case first:
		return Place{Upper: first, Lower: first}
	case end:
		return Place{Upper: end - 1, Lower: end - 1}
	}
	return Place{lower - 1, lower, (depth - centre(lower-1)) / (centre(lower) - centre(lower-1))}
}

// Interpolate returns the point at a depth, linear between the centres of its layer.
// Its values are NaN if the profile has no point in that layer.
func (c *Config) Interpolate(profile []Point, depth float64) Point {
	layer := c.LayerAt(depth)
	first := sort.Search(len(profile), func(i int) bool { return profile[i].Layer >= layer })
	end := sort.Search(len(profile), func(i int) bool { return profile[i].Layer > layer })
	if first >= end {
		return Point{Depth: depth, Layer: layer, Moisture: NoValue(), Head: math.NaN()}
	}
	at := place(first, end, depth, func(i int) float64 { return profile[i].Depth })
	upper, lower := profile[at.Upper], profile[at.Lower]
	return Point{Depth: depth, Layer: layer, Head: at.mix(upper.Head, lower.Head), Moisture: Interval{
		Value: at.mix(upper.Moisture.Value, lower.Moisture.Value),
		Low:   at.mix(upper.Moisture.Low, lower.Moisture.Low),
		High:  at.mix(upper.Moisture.High, lower.Moisture.High),
	}}
}
