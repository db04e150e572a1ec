package adaptive

import (
	"fmt"
	"slices"

	"github.com/soilfield/soilfield/estimator/internal/adaptive/observe"
	"github.com/soilfield/soilfield/estimator/internal/core"
)

// Groups on different processors round differently. So whatever decides the number or size of later
// rounds is taken from the result of a round, which all groups hold bit for bit.

// roundError carries the failure of a round up to Step, by a panic. Nothing on the way could do without the result.
type roundError struct{ error }

func check(err error) {
	if err != nil {
		panic(roundError{err})
	}
}

// compose returns the messages of the nodes for which the group speaks, by sensor.
func (g *Group) compose(message func(*observe.Node) []float64) [][]float64 {
	own := make([][]float64, len(g.cfg.Sensors))
	for _, n := range g.nodes {
		if g.speaksFor(n) {
			own[n.Sensor] = message(n)
		}
	}
	return own
}

// allGather runs a round in which all get every node's message. They are by sensor, with nil for an absent node.
func (g *Group) allGather(message func(*observe.Node) []float64) [][]float64 {
	own := g.compose(message)
	round, err := g.relay.Gather(own)
	check(err)
	check(g.checkRound(round, own))
	return round
}

// allReduce runs a round in which only the hub gets the nodes' messages, and all get the
// size values that it makes of them. So its traffic grows in proportion to the nodes.
func (g *Group) allReduce(size int, message func(*observe.Node) []float64, combine func(round [][]float64) []float64) []float64 {
	own := g.compose(message)
	result, err := g.relay.Reduce(own, func(round [][]float64) ([]float64, error) {
		if err := g.checkRound(round, own); err != nil {
			return nil, err
		}
		return combine(round), nil
	})
	if check(err); len(result) != size {
		check(fmt.Errorf("the hub sent %d values where %d were due", len(result), size))
	}
	return slices.Clone(result)
}

// broadcast runs a round in which all get the size values that the hub works out.
func (g *Group) broadcast(size int, work func() []float64) []float64 {
	return g.allReduce(size, func(*observe.Node) []float64 { return []float64{0} }, func([][]float64) []float64 { return work() })
}

// adopt replaces values with the hub's.
func (g *Group) adopt(values []float64) {
	copy(values, g.broadcast(len(values), func() []float64 { return values }))
}

// ofEveryNode returns messages that follow from the nodes' readings alone. A group that keeps every node needs no round for them.
func (g *Group) ofEveryNode(message func(*observe.Node) []float64) (round [][]float64) {
	if len(g.nodes) < len(g.cfg.Sensors) {
		return g.allGather(message)
	}
	for _, n := range g.nodes {
		round = append(round, message(n))
	}
	return round
}

// once returns the size values of some work that takes rounds and changes no state. Where the groups
// keep every node, the hub does it alone for all of them. Otherwise all groups must do it together.
func (g *Group) once(size int, work func() []float64) []float64 {
	if len(g.nodes) < len(g.cfg.Sensors) {
		return work()
	}
	return g.broadcast(size, func() []float64 {
		defer func(speaking []int, relay core.Relay) { g.speaking, g.relay = speaking, relay }(g.speaking, g.relay)
		g.speaking, g.relay = nil, core.Alone{}
		for _, n := range g.nodes {
			g.speaking = append(g.speaking, n.Sensor)
		}
		return work()
	})
}

// checkRound refuses a round that lacks one of the group's own messages, or has one of another size.
func (g *Group) checkRound(round, own [][]float64) error {
	size := len(own[g.speaking[0]])
	for sensor, m := range round {
		if (m != nil || own[sensor] != nil) && len(m) != size {
			return fmt.Errorf("sensor %d sent %d values where %d were due", sensor, len(m), size)
		}
	}
	return nil
}

// flag returns 1 for true and 0 for false, as messages need them.
func flag(set bool) float64 {
	if set {
		return 1
	}
	return 0
}
