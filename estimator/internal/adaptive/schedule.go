package adaptive

// schedule says when the long fit is next worth its cost.
type schedule struct {
	// Fitted and Searched are the times of the last fit, and of the last from several starts.
	Fitted, Searched float64
	// Informed says that there have been readings since the last fit.
	Informed bool
	// A surprise is not looked into before Patient, and Patience is how long that wait was.
	Patient, Patience float64
}

// A fit is made whenever the record has grown by a fifth, and at least after longestWait.
// With no new readings it waits for idleWait.
const longestWait, idleWait = day, 7 * day

// review decides, after a tick, whether to look for unlogged water and whether to fit anew.
func (g *Group) review(round tickRound) {
	s := &g.Schedule
	s.Informed = s.Informed || round.observed
	waited := g.Now - s.Fitted
	due := round.retracted || waited >= idleWait || s.Informed && waited >= min(g.age()/5, longestWait)
	if round.surprised && g.Now >= s.Patient {
		explained := g.explain()
		s.backOff(g.Now, explained)
		// A surprise that no water explains may mean a wrong soil, so it brings the fit forward.
		due = due || explained || waited >= min(g.age()/30, longestWait)
		g.setSoil(g.Solution.X)
	}
	if due {
		g.refit()
	}
}

// backOff sets the wait after a surprise. It doubles while surprises stay unexplained, and starts over after a calm day.
func (s *schedule) backOff(now float64, explained bool) {
	if now-s.Patient > day {
		s.Patience = 0
	}
	if !explained {
		s.Patience = min(2*s.Patience, 12*hour)
	}
	s.Patience = max(s.Patience, hour)
	s.Patient = now + s.Patience
}

// searchDue reports whether the record has doubled since the last search, or half the horizon is new.
func (g *Group) searchDue() bool {
	return g.age() >= 3*hour && g.Now-g.Schedule.Searched >= min(g.age()/2, longestHorizon/2)
}

// A fit may run the model through slotBudget slots over all its iterations, and through half
// as many from the age at which each day adds little to the record.
const slotBudget, matureAge = 4000, 40 * day

// affordableRuns returns how many runs over the horizon a fit may make.
func (g *Group) affordableRuns() int {
	runs := slotBudget / len(g.Horizon.Slots)
	if g.age() >= matureAge {
		runs /= 2
	}
	return min(max(runs, 1), 12)
}
