package adaptive

import (
	"slices"
	"time"

	"github.com/soilfield/soilfield/estimator/internal/adaptive/balance"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/diagnose"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/fit"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/observe"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/profile"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/track"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/window"
	"github.com/soilfield/soilfield/estimator/internal/core"
)

// Group runs some of a field's nodes. Those share one copy of each part, where apart they would each compute the same.
type Group struct {
	Settings
	progress
	cfg *core.Config
	// nodes are those whose readings the group screens and keeps: one, or all.
	nodes []*observe.Node
	// speaking lists the sensors, among those, whose terms it works out and sends.
	speaking []int

	net       *observe.Network
	window    *window.Window
	fit       *fit.Fit
	balance   *balance.Balance
	filter    *track.Filter
	diagnoser *diagnose.Diagnoser
	reporter  *profile.Reporter
	// best and trial are the points of a descent, kept for their memory.
	best, trial *fit.Point

	relay core.Relay
	// checkpointBytes is the size of the last checkpoint, by which the next one's buffer is made.
	checkpointBytes int
}

// progress is the state of a Group apart from its nodes and parts.
type progress struct {
	// Now is the end of the latest tick, and Born the start of the one with the first soil reading. Each is zero until then.
	Now, Born float64
	// Observed is the end of the latest tick with a reading in use, and Forgotten is when the last stray record began.
	Observed, Forgotten float64
	Disagreement        float64
	Season              core.Season
	// Irrigation last began at IrrigationBegan, and last ran at Irrigated.
	IrrigationBegan, Irrigated float64
	Schedule                   schedule
	// Failure describes the latest failure of a solver under the solution, at the time Failed.
	Failure string
	Failed  float64
}

// NewNode returns a group that knows one sensor's readings only. Its field must pass core.CheckConfig.
func NewNode(cfg *core.Config, sensor int) *Group {
	g := New(cfg, []int{sensor})
	g.nodes = []*observe.Node{g.nodes[sensor]}
	return g
}

// New returns a group that speaks for some sensors, and keeps the readings of all. So from its
// checkpoint another can go on for any of them.
func New(cfg *core.Config, sensors []int) *Group {
	g := NewTuned(cfg, Defaults())
	g.speaking = sensors
	return g
}

// NewTuned returns a group that speaks for every sensor, under any settings.
func NewTuned(cfg *core.Config, s Settings) *Group {
	g := &Group{Settings: s, cfg: cfg, best: new(fit.Point), trial: new(fit.Point)}
	for sensor := range cfg.Sensors {
		g.nodes, g.speaking = append(g.nodes, observe.NewNode(sensor)), append(g.speaking, sensor)
	}
	grid := core.NewGradedGrid(cfg)
	g.net, g.window = observe.NewNetwork(cfg, s.Observe), &window.Window{Model: window.NewModel(cfg, grid, s.Window)}
	g.fit = fit.New(g.window, g.net, s.Fit)
	g.balance = balance.New(g.window, &g.fit.Solution, g.net, s.Balance)
	g.filter = track.New(window.NewModel(cfg, grid, s.Window), &g.fit.Solution, g.net, s.Track)
	g.diagnoser, g.reporter = diagnose.New(g.window, g.fit, g.net, s.Diagnose), profile.New(g.fit, g.balance, g.filter, g.net, s.Profile)
	return g
}

// Step takes one step, and exchanges its rounds over relay.
func (g *Group) Step(in core.Input, relay core.Relay) (err error) {
	if err := core.CheckFollows(observe.Instant(g.Now), in.End, g.cfg.Period); err != nil {
		return err
	}
	defer func() {
		switch p := recover().(type) {
		case nil:
		case roundError:
			err = p.error
		default:
			panic(p)
		}
	}()
	g.relay = relay
	start, period := in.End.Add(-g.cfg.Period), int64(g.cfg.Period)
	ticks := (period-1)/int64(time.Hour) + 1
	for k := range ticks {
		from, to := time.Duration(period*k/ticks), time.Duration(period*(k+1)/ticks)
		g.tick(g.window.NextSlot(&g.window.Weather, in.Surface, start, from, to), in.Samples)
	}
	return nil
}

// tick moves on by a part of a step, of an hour at most.
func (g *Group) tick(s window.Slot, samples []core.Sample) {
	g.Now = s.End
	if g.started() {
		g.forgetStray()
	}
	if g.started() {
		g.window.Extend(&g.fit.Variables, s)
		g.noteFailure(g.filter.Predict(s, g.balance.Advance(s)))
		g.account(s)
	}
	round := g.exchangeInnovations(s, samples)
	if round.innovations != nil {
		g.Observed = g.Now
	}
	switch {
	case g.started():
		g.filter.Correct(s, round.innovations)
		for _, in := range round.innovations {
			if sensor, q := observe.Split(in.Channel); q == g.net.Primary() {
				g.balance.Probes[sensor].Buckets.Observe(g.level(sensor))
			}
		}
		g.review(round)
	case round.innovations != nil:
		g.begin(s)
	}
}

// noteFailure records a solver's failure under the solution, unless err is nil. It does not end the
// step, which would fail again each time that it was taken, and so stop the field for good.
func (g *Group) noteFailure(err error) {
	if err != nil {
		g.Failure, g.Failed = err.Error(), g.Now
	}
}

func (g *Group) started() bool { return g.Born != 0 }

// age returns the time since the first soil reading.
func (g *Group) age() float64 { return g.Now - g.Born }

func (g *Group) speaksFor(n *observe.Node) bool { return slices.Contains(g.speaking, n.Sensor) }

// own lists the instruments for which the group speaks.
func (g *Group) own() []*observe.Instrument {
	return observe.InstrumentsOf(slices.DeleteFunc(slices.Clone(g.nodes), func(n *observe.Node) bool { return !g.speaksFor(n) }))
}

// kept lists those whose readings it keeps.
func (g *Group) kept() []*observe.Instrument { return observe.InstrumentsOf(g.nodes) }
