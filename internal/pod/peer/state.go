// Package peer is a pod's failure detector. It exchanges heartbeats with the field's other pods,
// and so knows which of them answer, what state each is in, and which one leads.
package peer

import "github.com/soilfield/soilfield/internal/pod/store"

// State is what a pod tells its peers of itself.
type State struct {
	// Boot is random, and another after each start of the pod's process.
	Boot uint64
	// Generation is that of the spec that the pod runs.
	Generation int64
	// Model is a digest of all that shapes the estimate. Only pods with the same one share rounds.
	// It is rounds.Setup.Spec, and so covers the crop, which the Model of a checkpoint such as Head does not.
	Model uint64
	// Leader names the pod whose rounds this one joins.
	Leader string
	// Failing says that the pod cannot store readings, and so should not lead.
	Failing bool
	// Hung says that the pod is stuck in a step or a write, and so can neither lead nor follow.
	Hung bool
	// Filling says that the pod started with no readings, and has yet to get its peers'.
	Filling bool
	// Subscribed says that the pod is subscribed to the field's broker.
	Subscribed bool
	// Head is the position of the estimate that the pod reports.
	Head     store.Position
	Readings store.Sum
	// Settled is the sum of the readings that a leader's estimate has taken in.
	Settled store.Sum
	// Forecast is the stamp of the pod's forecast.
	Forecast int64
	// Tally is the JSON of what the pod counted as repeated and refused.
	Tally string
}
