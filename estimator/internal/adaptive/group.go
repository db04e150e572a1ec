package adaptive

import (
	"math"
	"time"

	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/prior"
	"github.com/soilfield/soilfield/estimator/internal/richards"
)

const (
	hour = 3600.0
	day  = 24 * hour
)

// Group runs one node of a field, or all of them. Nodes in one group share one replica,
// where apart they would each compute the same.
type Group struct {
	cfg   *core.Config
	nodes []*node
	replica

	column *richards.Column
	// places locates each sensor, and knotDepths the knots of the starting profile.
	places     []core.Place
	knotDepths []float64
	// priors is indexed by layer.
	priors []prior.Soil
	// best and trial are runs over the long horizon, kept for their memory.
	best, trial *run
	// live is the tangent at the present time. Its values are in the replica.
	live richards.Tangent

	link core.Link
	// err is the first failure of the link in this step.
	err error
}

// replica is what every node knows alike.
type replica struct {
	// Now is the end of the latest tick, or zero before the first.
	Now     float64
	Reports []core.NodeReport
	// Quiet is how long each sensor has been out of use.
	Quiet        []float64
	Weather      weather
	Disagreement float64

	// The rest is empty before the first soil reading, which came at Born.
	Born       float64
	Horizon    horizon
	Solution   solution
	Channels   []summary
	Model      model
	Filter     filter
	Schedule   schedule
	Continuity continuity
}

// New returns one node of a field that passes core.CheckConfig.
func New(cfg *core.Config, sensor int) *Group { return newGroup(cfg, []*node{{Sensor: sensor}}) }

// NewWhole returns all the nodes of such a field.
func NewWhole(cfg *core.Config) *Group {
	nodes := make([]*node, len(cfg.Sensors))
	for sensor := range nodes {
		nodes[sensor] = &node{Sensor: sensor}
	}
	return newGroup(cfg, nodes)
}

func newGroup(cfg *core.Config, nodes []*node) *Group {
	g := &Group{cfg: cfg, nodes: nodes, column: richards.New(cfg), knotDepths: knotDepths(cfg), best: new(run), trial: new(run)}
	g.Reports, g.Quiet = make([]core.NodeReport, len(cfg.Sensors)), make([]float64, len(cfg.Sensors))
	g.Channels = make([]summary, instruments*len(cfg.Sensors))
	for _, s := range cfg.Sensors {
		g.places = append(g.places, g.column.Grid.Place(s.Depth, cfg.LayerAt(s.Depth)))
	}
	for _, layer := range cfg.Layers {
		g.priors = append(g.priors, prior.For(layer))
	}
	return g
}

// Step takes one step. A group of one node exchanges its rounds over link. With a nil
// link, the group's nodes are all that there are.
func (g *Group) Step(in core.Input, link core.Link) error {
	if err := core.CheckFollows(instant(g.Now), in.End, g.cfg.Period); err != nil {
		return err
	}
	start := in.End.Add(-g.cfg.Period)
	g.link, g.err = link, nil
	period := int64(g.cfg.Period)
	ticks := (period-1)/int64(time.Hour) + 1
	for k := range ticks {
		from, to := time.Duration(period*k/ticks), time.Duration(period*(k+1)/ticks)
		g.tick(g.nextSlot(in.Surface, start, from, to), in.Samples)
		if g.err != nil {
			return g.err
		}
	}
	return nil
}

// tick moves on by a part of a step, of an hour at most.
func (g *Group) tick(s slot, samples []core.Sample) {
	g.Now = s.End
	if g.started() {
		g.extend(s)
		g.advance(s)
		g.predict(s)
	}
	round := g.exchangeInnovations(s, samples)
	if !g.started() {
		if !round.observed {
			return
		}
		g.begin(s)
		g.refit()
		return
	}
	g.correct(s, round.innovations)
	g.review(round)
}

func (g *Group) layerOf(sensor int) int { return g.column.Grid.Layer[g.places[sensor].Upper] }

func (g *Group) started() bool { return g.Born != 0 }

// age returns the time since the first soil reading.
func (g *Group) age() float64 { return g.Now - g.Born }

func seconds(t time.Time) float64 { return float64(t.UnixMilli()) / 1000 }

// instant inverts seconds, and takes zero for no time.
func instant(seconds float64) time.Time {
	if seconds == 0 {
		return time.Time{}
	}
	return time.UnixMilli(int64(math.Round(seconds * 1000))).UTC()
}
