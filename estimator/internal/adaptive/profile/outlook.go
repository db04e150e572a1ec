package profile

import (
	"cmp"
	"math"
	"slices"

	"github.com/soilfield/soilfield/estimator/internal/adaptive/observe"
	"github.com/soilfield/soilfield/estimator/internal/core"
)

// Outlook returns what advice needs of the fit, the filter and the balance.
func (r *Reporter) Outlook() core.Outlook {
	q, grid := r.net.Primary(), &r.filter.Model.Column.Grid
	o := core.Outlook{
		Factors: slices.Clone(r.fit.Factors.Of(r.fit.X)), Misfit: r.net.Misfit(), TensionOnly: q == core.Head,
		Grid: *grid, Zone: r.balance.Zone.Clone(), Surplus: r.balance.MostSurplus,
	}
	for layer := range r.fit.Soils {
		o.Covariance = append(o.Covariance, r.covariance(layer))
	}
	sensors, _ := r.balance.Live()
	bySensor := make([]core.Probe, len(r.net.Sensors))
	for _, sensor := range sensors {
		bySensor[sensor] = r.probe(sensor, q)
		o.Probes = append(o.Probes, bySensor[sensor])
	}
	for i, depth := range grid.Centre {
		cell := core.Cell{Head: r.filter.Present.Head[i], Gain: 1}
		near, _, _ := neighbours(r.net, q, grid.Layer[i], depth)
		for _, n := range near {
			sensor, _ := observe.Split(n.channel)
			p := bySensor[sensor]
			cell.Offset, cell.Gain = cell.Offset+n.weight*p.Offset, cell.Gain+n.weight*(p.Gain-1)
			cell.Held, cell.Lowest = cell.Held+n.weight*p.Held, cell.Lowest+n.weight*p.Lowest
		}
		o.Cells = append(o.Cells, cell)
	}
	return o
}

// probe describes a sensor's instrument of the primary kind, in moisture.
func (r *Reporter) probe(sensor int, q core.Quantity) core.Probe {
	c, learnt := observe.Channel(sensor, q), r.balance.Probes[sensor]
	record, moisture := r.net.Channels[c], func(value float64) float64 { return r.balance.Moisture(sensor, value) }
	model, value := r.filter.Expected(c)
	deviation := math.Sqrt(r.filter.Variance(r.filter.Reading(nil, c, 1).Slope))
	calibration := r.fit.Calibration(c, record.Mean)
	offset, _ := calibration.Apply(0)
	return core.Probe{
		Depth: r.net.Sensors[sensor].Depth, Moisture: moisture(value), Deviation: (moisture(value+deviation) - moisture(value-deviation)) / 2,
		Discrepancy: moisture(value) - moisture(model), Offset: offset, Gain: calibration.Gain,
		Held: cmp.Or(learnt.Held, moisture(record.High)), Lowest: moisture(record.Low), Buckets: learnt.Buckets.Clone(),
	}
}
