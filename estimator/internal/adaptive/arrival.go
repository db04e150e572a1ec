package adaptive

import (
	"gonum.org/v1/gonum/floats"

	"github.com/soilfield/soilfield/estimator/internal/core"
)

// arrival is the cost xᵀ Matrix x / 2 - Vectorᵀ x in the lasting variables. It stands for
// readings that have left the horizon, and for those of nodes that have dropped out.
type arrival struct {
	Vector, Matrix []float64
	// Absent marks the sensors whose information is in it.
	Absent []bool
}

// remember fades the arrival cost by keep, and adds to it a share of what the horizon's
// readings say of the lasting variables. The layout must be that of the last fit.
func (g *Group) remember(keep, share float64) {
	l, s := g.layout(), &g.Solution
	n, size := l.lasting(), l.size()
	marginal := make([]float64, n*n)
	for i := range n {
		copy(marginal[i*n:][:n], s.Covariance[i*size:])
	}
	learnt, ok := inverse(marginal, n)
	if !ok {
		return
	}
	// What the readings say is the posterior's precision, less the prior's and the arrival cost's own.
	precision := g.belief().precision
	for i := range n {
		row, arrived := learnt[i*n:][:n], s.Arrival.Matrix[i*n:][:n]
		floats.Sub(row, precision[i*size:][:n])
		floats.Sub(row, arrived)
		floats.Scale(keep, arrived)
		floats.AddScaled(arrived, share, row)
		s.Arrival.Vector[i] = keep*s.Arrival.Vector[i] + share*floats.Dot(row, s.X[:n])
	}
}

// rememberAbsent keeps the information of nodes that have dropped out since the last fit.
func (g *Group) rememberAbsent() {
	var left, informed float64
	for sensor, report := range g.Reports {
		absent := &g.Solution.Arrival.Absent[sensor]
		if !*absent && (g.probes(sensor) || g.Channels[channel(sensor, core.Head)].live()) {
			informed++
			left += flag(!report.Present)
		}
		*absent = !report.Present
	}
	if left > 0 {
		g.remember(1, left/informed)
	}
}
