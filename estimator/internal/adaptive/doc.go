// Package adaptive is the default method. Each node runs three estimators, joined to its
// peers' by consensus:
//
//   - The DEKF (package pairs) finds each layer's retention curve from any guess.
//   - The DMHE's long horizon fits the soil, the crop's water use, the probes' calibration
//     and any unlogged water to months of readings. A node sends the quadratic cost of its
//     own sensor, and the sum gives the central Gauss-Newton step.
//   - The DMHE's short horizon is linear about that solution, and takes in each node's
//     innovation as it comes, together with the model's discrepancy at the sensor.
//
// A node keeps its own readings only. All that follows from the messages and the surface
// values is the same at every node, and is kept in a replica.
//
// # Terms
//
//	tick         a part of a step, of an hour at most, with one round of innovations
//	slot         the surface values of a tick, or of several once they are old
//	probe        an instrument for moisture; that for head is a tensiometer
//	channel      one instrument of one sensor, whose value is a moisture or a scaled head
//	discrepancy  the slow part of a channel's residual, which the model cannot explain
//	spread       the discrepancy's standard deviation
//	notable      the least change that matters; it makes the two kinds of value comparable
//	episode      a time in which the inflow differed from the log
//
// Times are seconds from the Unix epoch, lengths are metres and rates are m/s.
//
// # Where to read
//
//	A tick              group.go, innovations.go, then filter.go and growth.go
//	When to fit         schedule.go
//	The fit             refit.go, descent.go, search.go and start.go
//	Its cost            variables.go, cost.go, belief.go, calibration.go and arrival.go
//	Its model           horizon.go, slot.go, forcing.go, model.go and run.go
//	Trust in the model  summary.go
//	What goes wrong     explain.go and episodes.go (logs), shift.go (sensors), change.go (soil)
//	The result          estimate.go and profile.go
package adaptive
