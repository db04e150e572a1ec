package core

// Relay carries the rounds between groups that each run some of a field's nodes. All groups make the same
// sequence of calls. Messages are indexed by sensor, and a group passes nil for those of other groups. Values,
// NaN among them, arrive bit for bit. A result is valid until the next call, and an error ends the step.
type Relay interface {
	// Gather returns every group's messages.
	Gather(own [][]float64) ([][]float64, error)
	// Reduce brings every group's messages to one group, the hub, and calls combine there only.
	// It returns that call's result to all. The hub is the same group throughout a step.
	Reduce(own [][]float64, combine func(all [][]float64) ([]float64, error)) ([]float64, error)
}

// Alone is the Relay of a group that has no peers.
type Alone struct{}

// Gather implements Relay.
func (Alone) Gather(own [][]float64) ([][]float64, error) { return own, nil }

// Reduce implements Relay.
func (Alone) Reduce(own [][]float64, combine func([][]float64) ([]float64, error)) ([]float64, error) {
	return combine(own)
}
