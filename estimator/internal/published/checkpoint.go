package published

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"slices"

	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/dekf"
	"github.com/soilfield/soilfield/estimator/internal/mhe"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

var errOtherField = errors.New("the checkpoint is of another node or field")

// checkpoint is a group's. It follows one byte, which holds core.Revision.
type checkpoint struct {
	// Reports are the same at every node.
	Reports []report
	// Parts holds each node's encoded part by sensor, and nothing for one that was absent.
	Parts [][]byte
}

// part is the rest of one node's state.
type part struct {
	Node   state
	Filter dekf.State
	Window mhe.Window
}

// Checkpoint returns the state of every node that takes part, from which each continues bit for bit.
// A node's state is its own, so the groups gather those in one round.
func (g *Group) Checkpoint(relay core.Relay) ([]byte, error) {
	own := make([][]float64, len(g.cfg.Sensors))
	for _, n := range g.nodes {
		p := part{n.state, n.filter.State, n.estimator.Window}
		p.Node.Reports = nil
		var encoded bytes.Buffer
		if err := gob.NewEncoder(&encoded).Encode(p); err != nil {
			return nil, err
		}
		own[n.sensor] = pack(encoded.Bytes())
	}
	round, err := relay.Gather(own)
	if err != nil {
		return nil, err
	}
	c := checkpoint{Reports: g.nodes[0].state.Reports}
	for _, message := range round {
		c.Parts = append(c.Parts, unpack(message))
	}
	out := bytes.NewBuffer([]byte{core.Revision})
	err = gob.NewEncoder(out).Encode(c)
	return out.Bytes(), err
}

// UnmarshalBinary restores a checkpoint that has the group's nodes. After an error the group is as it was.
func (g *Group) UnmarshalBinary(data []byte) error {
	if len(data) == 0 || data[0] != core.Revision {
		return fmt.Errorf("the checkpoint is not of revision %d of the Published method", core.Revision)
	}
	var c checkpoint
	if err := decode(data[1:], &c); err != nil {
		return err
	}
	parts := make([]part, len(g.nodes))
	for i, n := range g.nodes {
		if len(c.Parts) != len(g.cfg.Sensors) || len(c.Parts[n.sensor]) == 0 {
			return errOtherField
		}
		if err := decode(c.Parts[n.sensor], &parts[i]); err != nil {
			return err
		}
		for _, r := range c.Reports {
			r.Heads, r.Moistures = slices.Clone(r.Heads), slices.Clone(r.Moistures)
			parts[i].Node.Reports = append(parts[i].Node.Reports, r)
		}
		if !n.fits(&parts[i]) {
			return errOtherField
		}
	}
	for i, n := range g.nodes {
		n.state, n.filter.State, n.estimator.Window = parts[i].Node, parts[i].Filter, parts[i].Window
	}
	return nil
}

func decode[T checkpoint | part](data []byte, into *T) error {
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(into); err != nil {
		return fmt.Errorf("the checkpoint is damaged: %w", err)
	}
	return nil
}

func (n *Node) fits(c *part) bool {
	compartments, w := n.cfg.Compartments, &c.Window
	for _, r := range c.Node.Reports {
		if len(r.Heads) != len(r.Moistures) || len(r.Heads) != 0 && len(r.Heads) != compartments {
			return false
		}
	}
	times := len(w.Inputs) + 1
	windowFits := len(w.Heads) == 0 ||
		len(w.Heads) == times*compartments && len(w.Readings) == times && len(w.Inputs) <= n.cfg.Tuning.DMHE.Horizon && soil.Check(w.Soil) == nil
	return windowFits && len(c.Node.Reports) == len(n.cfg.Sensors) && len(c.Filter.Pairs) <= n.cfg.Tuning.DEKF.MaxPairs
}

// packedBytes is how many bytes a value of a message holds, as a whole number that it represents exactly.
const packedBytes = 6

// pack turns a gob into a message. It pads the end with zeros, which a decoder does not read.
func pack(data []byte) (message []float64) {
	for chunk := range slices.Chunk(data, packedBytes) {
		var word [8]byte
		copy(word[:], chunk)
		message = append(message, float64(binary.LittleEndian.Uint64(word[:])))
	}
	return message
}

func unpack(message []float64) (data []byte) {
	for _, value := range message {
		data = binary.LittleEndian.AppendUint64(data, uint64(value))[:len(data)+packedBytes]
	}
	return data
}
