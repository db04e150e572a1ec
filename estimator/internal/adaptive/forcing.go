package adaptive

import (
	"math"

	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/richards"
)

// forcing returns a slot's forcing under the variables, and gives the tangent its derivatives unless it is nil.
func (g *Group) forcing(x []float64, s slot, t *richards.Tangent) richards.Forcing {
	l := g.layout()
	factor, knot := l.factors.of(x), g.Solution.useAt((s.Start+s.End)/2)
	use, water := knot.Of(l.use.of(x)), loggedInflow(s, factor)
	f := richards.Forcing{
		Inflow:        water.rain + water.irrigation + s.Found,
		Evaporation:   s.Evaporation * math.Exp(factor[evaporationFactor]+use),
		Transpiration: s.Transpiration * math.Exp(factor[transpirationFactor]+use),
		RootDepth:     s.RootDepth * math.Exp(factor[rootFactor]),
		Diffusivity:   usualDiffusivity * max(factor[diffusion], 0),
	}
	for k, e := range g.Solution.Episodes {
		f.Inflow += x[l.episodes.from+k] * e.rate(s)
	}
	f.Inflow = max(f.Inflow, 0)
	if t != nil {
		g.setSlopes(t, s, f, water, knot)
	}
	return f
}

// inflow is a slot's logged water under the learnt factors, in m/s.
type inflow struct {
	// rain and irrigation reach the soil, and catchable is the most that interception could take.
	rain, irrigation, catchable float64
}

func loggedInflow(s slot, factor []float64) inflow {
	rain, irrigation := s.Rain*math.Exp(factor[rainFactor]), s.Irrigation*math.Exp(factor[irrigationFactor])
	if s.Caught <= 0 {
		return inflow{rain: rain, irrigation: irrigation}
	}
	share := s.Caught / s.logged()
	passing := 1 - factor[interception]*share
	return inflow{rain * passing, irrigation * passing, share * (rain + irrigation)}
}

// setSlopes gives the tangent the derivative of a slot's forcing f in each variable that moves it.
// That of a rate in the logarithm of its factor is the rate itself.
func (g *Group) setSlopes(t *richards.Tangent, s slot, f richards.Forcing, water inflow, knot core.Place) {
	t.Forcing = t.Forcing[:0]
	add := func(variable int, slope richards.Forcing) {
		if slope != (richards.Forcing{}) {
			t.Forcing = append(t.Forcing, richards.ForcingVariable{Column: variable, Slope: slope})
		}
	}
	use := func(weight float64) richards.Forcing {
		return richards.Forcing{Evaporation: weight * f.Evaporation, Transpiration: weight * f.Transpiration}
	}
	l := g.layout()
	for k, e := range g.Solution.Episodes {
		add(l.episodes.from+k, richards.Forcing{Inflow: e.rate(s)})
	}
	add(l.factors.from+evaporationFactor, richards.Forcing{Evaporation: f.Evaporation})
	add(l.factors.from+transpirationFactor, richards.Forcing{Transpiration: f.Transpiration})
	add(l.factors.from+rootFactor, richards.Forcing{RootDepth: f.RootDepth})
	add(l.factors.from+interception, richards.Forcing{Inflow: -water.catchable})
	add(l.factors.from+diffusion, richards.Forcing{Diffusivity: usualDiffusivity})
	add(l.factors.from+rainFactor, richards.Forcing{Inflow: water.rain})
	add(l.factors.from+irrigationFactor, richards.Forcing{Inflow: water.irrigation})
	add(l.use.from+knot.Upper, use(1-knot.Weight))
	add(l.use.from+knot.Lower, use(knot.Weight))
}
