package adaptive

import (
	"math"

	"github.com/soilfield/soilfield/estimator/internal/core"
)

const (
	// The horizon grows to longestHorizon, and then loses its oldest horizonStep.
	longestHorizon, horizonStep = 130 * day, 10 * day
	// unknownHead, in metres, stands for the profile until the first readings correct it.
	unknownHead   = -1.5
	leastLatitude = 0.01
	// The solver's tolerance, in m³/m³, lies between these.
	finestTolerance, coarsestTolerance = 7e-4, 5e-3
	// Costs are negative log likelihoods. A descent ends when a step promises less than
	// leastSaving, and the spreads are found anew after one that saved more than largeSaving.
	leastSaving, largeSaving = 0.2, 3
)

// begin opens the horizon at the slot that holds the first reading.
func (g *Group) begin(s slot) {
	g.Born = s.Start
	g.Horizon = horizon{Slots: []slot{s}}
	for _, depth := range g.column.Grid.Centre {
		head := unknownHead
		if g.cfg.Bottom.Kind == core.WaterTable {
			head = max(head, depth-g.cfg.Bottom.TableDepth)
		}
		g.Horizon.Base = append(g.Horizon.Base, scaled(head))
	}
	g.Solution = solution{FirstUse: s.Start, Uses: 2, Latitude: leastLatitude, OffsetSpread: widestOffset, GainSpread: widestGain}
	l := g.layout()
	g.Solution.Arrival = arrival{
		Vector: make([]float64, l.lasting()), Matrix: make([]float64, l.lasting()*l.lasting()), Absent: make([]bool, len(g.Reports)),
	}
	g.Solution.X = make([]float64, l.size())
	g.Model.Tolerance = finestTolerance
	g.survey(nil)
	g.Solution.X = g.startFrom(g.believedSoil())
}

// refit solves the long horizon, and restarts the short one from its solution.
func (g *Group) refit() {
	g.slide()
	g.fit()
	if g.findShift() {
		g.fit()
	}
	if g.searchDue() {
		g.search()
	}
	g.settle()
	g.watchContinuity()
}

// reweigh finds the spreads from the residuals of g.best, and assembles its system under them.
// It returns the belief that goes with it.
func (g *Group) reweigh() *belief {
	g.survey(g.best)
	b := g.belief()
	g.assemble(g.best, b)
	return b
}

// settle takes g.best as the solution.
func (g *Group) settle() {
	b := g.reweigh()
	covariance, ok := inverse(g.best.system.matrix, len(b.mean))
	if !ok {
		covariance, _ = inverse(b.precision, len(b.mean))
	}
	g.Solution.Covariance = covariance
	g.learnCalibrationSpread()
	g.adopt(g.best)
	g.restartFilter()
	g.Schedule.Fitted, g.Schedule.Informed = g.Now, false
}

// fit descends from the present solution. As the residuals shrink so does the
// discrepancy's spread, which weighs them, so the two are found in turns.
func (g *Group) fit() {
	s := &g.Solution
	runs := g.affordableRuns()
	g.simulate(g.best, s.X)
	for range min(runs, 3) {
		b := g.reweigh()
		before := g.best.system.cost
		s.Damping = g.descend(b, min(s.Damping, mostDamping), (runs+1)/2)
		copy(s.X, g.best.x)
		if !(before-g.best.system.cost > largeSaving) {
			break
		}
	}
}

// slide brings the horizon and the variables up to the present.
func (g *Group) slide() {
	if fitted := g.Solution.Covariance != nil; fitted {
		g.rememberAbsent()
		g.shortenHorizon()
		g.retireEpisodes()
		for _, n := range g.nodes {
			n.Pairs.Forget(math.Exp((g.Schedule.Fitted - g.Now) / fading))
		}
	}
	g.grantLatitude()
	g.moveUseKnots()
	g.compact()
	g.Model.Tolerance = min(max(g.mistrust()*unitsOf[core.Moisture].notable/2, finestTolerance), coarsestTolerance)
}

// shortenHorizon moves the oldest readings of a full horizon into the arrival cost.
func (g *Group) shortenHorizon() {
	length := g.Now - g.Horizon.start()
	if length <= longestHorizon {
		return
	}
	keep := math.Exp(-horizonStep / fading)
	// The oldest readings have this share of the horizon's faded weight.
	share := math.Exp(-length/fading) * (1 - keep) / keep / -math.Expm1(-length/fading)
	g.remember(keep, share)
	g.cut(g.Horizon.at(g.Horizon.start() + horizonStep))
}

// grantLatitude frees the factors as far as the model misses, over the first ten days. Latitude
// that has made the fit close must not be withdrawn for that, so it falls by a tenth at most.
func (g *Group) grantLatitude() {
	earned := square(g.mistrust()/(g.mistrust()+closeFit)) * min(g.age()/(10*day), 1)
	g.Solution.Latitude = max(earned, g.Solution.Latitude*0.9, leastLatitude)
}
