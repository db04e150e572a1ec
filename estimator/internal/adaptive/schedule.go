package adaptive

import (
	"cmp"
	"math"

	"github.com/soilfield/soilfield/estimator/internal/adaptive/observe"
	"github.com/soilfield/soilfield/estimator/internal/adaptive/window"
	"github.com/soilfield/soilfield/estimator/internal/core"
)

// schedule says when the long fit is next worth its cost.
type schedule struct {
	// Fitted and Searched are the times of the last fit, and of the last from several starts.
	Fitted, Searched float64
	// Informed says that there have been readings since the last fit.
	Informed bool
	// A surprise is not looked into before Patient, and Patience is how long that wait was.
	Patient, Patience float64
}

// review decides, after a tick, whether to look for unlogged water and whether to fit anew.
func (g *Group) review(round tickRound) {
	s := &g.Schedule
	s.Informed = s.Informed || round.innovations != nil
	waited, longest := g.Now-s.Fitted, g.LongestWait
	if g.age() >= g.MatureAge {
		longest *= 2
	}
	due := round.retracted || waited >= g.IdleWait || s.Informed && waited >= min(g.age()/g.GrowthDivisor, longest)
	if round.surprised && g.Now >= s.Patient {
		explained := g.age() >= g.Diagnose.InflowAge && g.correctInflow()
		g.backOff(explained)
		due = due || explained || waited >= min(g.age()/g.SurprisedDivisor, longest)
	}
	if due {
		g.refit()
	}
	// The buckets are cheap, and follow a growing crop best if they are fitted every day.
	if g.age() >= g.Balance.HeldFor && (round.retracted || round.innovations != nil && g.Now-g.balance.Fitted >= day) {
		g.balance.Fit(g.ofEveryNode(g.balance.Series), g.allGather(g.balance.FitProbe), g.level)
	}
}

// backOff sets the wait after a surprise. It doubles while surprises stay unexplained, and starts over after a calm.
func (g *Group) backOff(explained bool) {
	s := &g.Schedule
	if g.Now-s.Patient > g.Calm {
		s.Patience = 0
	}
	if !explained {
		s.Patience = min(2*s.Patience, g.MostPatience)
	}
	s.Patience = max(s.Patience, g.LeastPatience)
	s.Patient = g.Now + s.Patience
}

// begin opens the horizon at the slot that holds the first reading, and makes the first fit.
func (g *Group) begin(s window.Slot) {
	// The season's totals count from the next slot on.
	g.Born, g.Season = s.Start, core.Season{Start: observe.Instant(s.End)}
	g.window.Open(s)
	g.fit.Open()
	g.exchangeSummaries(nil)
	g.fit.X = g.fit.StartFrom(g.filterSoils())
	g.refit()
}

// refit solves the long horizon, and restarts the short one from its solution.
func (g *Group) refit() {
	g.slide()
	g.optimise()
	if g.age() >= g.Diagnose.ShiftAge && g.excludeShifted() {
		g.optimise()
	}
	// A multi-start is due once the record has doubled since the last, or half the horizon is new.
	if g.age() >= g.SearchAge && g.Now-g.Schedule.Searched >= min(g.age(), g.Fit.LongestHorizon)/2 {
		g.multiStart()
	}
	g.settle()
	if g.Schedule.Searched == g.Now {
		g.measureGridError()
	}
	g.watchForChange()
}

// slide brings the horizon and the variables up to the present.
func (g *Group) slide() {
	w, v := g.window, &g.fit.Variables
	if fitted := g.fit.Covariance != nil; fitted {
		g.noteFailure(g.fit.RememberAbsent())
		if g.Now-w.Start() > g.Fit.LongestHorizon {
			g.noteFailure(g.fit.RememberOldest())
			g.noteFailure(w.Cut(v, w.Start()+g.Fit.HorizonStep, g.kept()))
		}
		if certainties := g.diagnoser.Certainties(); certainties != nil {
			g.adopt(certainties)
			g.diagnoser.Retire(certainties)
		}
		for _, n := range g.nodes {
			n.Pairs.Forget(math.Exp((g.Schedule.Fitted - g.Now) / g.net.Fading))
		}
	}
	g.fit.Inflate(g.age())
	w.MoveUseKnots(v)
	w.Compact(v, g.kept())
	w.SuitTolerance(g.net.ModelError() * g.net.Kinds[core.Moisture].Notable)
}

// settle finds the posterior at g.best, which is the solution, and restarts the filter from it.
func (g *Group) settle() {
	g.exchangeSummaries(&g.best.Run)
	p := g.fit.Prior()
	g.assemble(g.best, p)
	size := len(g.fit.X)
	g.noteFailure(cmp.Or(g.best.Err, g.fit.Settle(g.broadcast(size*(size+1)/2, g.best.Triangle), p)))
	g.filter.Restart(&g.best.Run, g.Now, g.window.Tolerance)
	verdict := g.broadcast(1+g.fit.JackknifeSize(), func() []float64 {
		jackknife, without := g.fit.CompareNodes(g.best, p)
		return append([]float64{g.reporter.Disagreement(without)}, jackknife...)
	})
	g.Disagreement = verdict[0]
	g.fit.SetJackknife(verdict[1:])
	g.Schedule.Fitted, g.Schedule.Informed = g.Now, false
}

// forgetStray starts afresh after a silence that dwarfs the record before it. Such a record comes from the
// workbench, or from a clock that was wrong. A field that is only ever read seldom loses its first reading alone.
func (g *Group) forgetStray() {
	silence := g.Now - g.Observed
	if silence <= max(g.StraySilence, g.StrayTimes*(g.Observed-g.Born)) || g.Born-g.Forgotten < g.Fit.LongestHorizon {
		return
	}
	fresh := NewTuned(g.cfg, g.Settings)
	fresh.Now, fresh.Forgotten, fresh.speaking, fresh.relay = g.Now, g.Born, g.speaking, g.relay
	fresh.nodes = fresh.nodes[g.nodes[0].Sensor:][:len(g.nodes)]
	*g = *fresh
}
