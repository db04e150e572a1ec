package richards

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// gamma defines the two-stage, second-order, L-stable scheme of Alexander (1977).
// Backward Euler's error would bias a fitted K_sat by tens of percent.
const gamma = 1 - 1/math.Sqrt2

// reach is how far the second stage's base lies along the first stage's change.
const reach = (1 - gamma) / gamma

const (
	// shortestStep is in seconds.
	shortestStep = 1e-4
	// attemptsPerHour bounds the work of Advance, for each hour that it covers or begins.
	attemptsPerHour = 5000
)

// errNoSolution says that the time steps shrank to nothing, or took too long.
var errNoSolution = errors.New("the Richards solver did not converge")

// Advance moves the column on under constant forcing, and with it the tangent, which may be nil.
// After an error the column stands at some time within the interval, with its water balance closed.
func (c *Column) Advance(seconds float64, forcing Forcing, tangent *Tangent) error {
	if sum := seconds + forcing.Inflow + forcing.Evaporation + forcing.Transpiration + forcing.RootDepth; math.IsNaN(sum - sum) {
		return fmt.Errorf("the forcing %+v over %g s is not finite", forcing, seconds)
	}
	c.forcing = forcing
	rooted := c.roots.cells
	c.roots.grow(&c.Grid, forcing.RootDepth)
	c.warm = c.warm && c.roots.cells <= rooted
	if c.Step == 0 {
		c.Step = seconds
	}
	attempts := attemptsPerHour * (1 + seconds/3600)
	for left := seconds; left > 0; attempts-- {
		if attempts < 0 || c.Step < min(shortestStep, left) {
			c.Step = 0
			return errNoSolution
		}
		dt := left / math.Ceil(left/(1.1*c.Step))
		if c.attempt(dt, tangent) {
			left -= dt
		}
	}
	return nil
}

// attempt tries one step, and chooses the length of the next attempt. With F the rate of change, it solves
//
//	θ₁ = θ + γ Δt F(θ₁)
//	θ₂ = θ + (1-γ) Δt F(θ₁) + γ Δt F(θ₂)
//
// in place of the paper's forward Euler step, equation (7). Its distance from the
// first-order θ + Δt F(θ₁) is held to the tolerance.
func (c *Column) attempt(dt float64, tangent *Tangent) bool {
	one, two := c.stages[0], c.stages[1]
	// A step mostly starts at the heads at which the last one left the first stage evaluated.
	if !c.warm || !slices.Equal(one.head, c.Head) {
		copy(one.head, c.Head)
		c.evaluate(one)
	}
	one.weight, two.weight, c.warm = gamma*dt, gamma*dt, false
	copy(one.base, c.Moisture)
	if !c.solve(one) {
		c.Step = dt / 4
		return false
	}
	for i, head := range one.head {
		two.base[i] = c.Moisture[i] + reach*(one.moisture[i]-c.Moisture[i])
		two.head[i] = extrapolate(c.Head[i], head)
	}
	if c.evaluate(two); !c.solve(two) {
		// The second base can lie outside what the soil holds.
		return c.fallBack(dt, tangent)
	}
	worst := 0.0
	for i, theta := range two.moisture {
		if miss := math.Abs(theta - c.Moisture[i] - (one.moisture[i]-c.Moisture[i])*(1/gamma)); miss > worst {
			worst = miss
		}
	}
	growth := 0.9 * math.Sqrt(c.Tolerance/worst)
	if worst > 2*c.Tolerance && dt > 10*shortestStep {
		c.Step = dt * max(growth, 0.1)
		return false
	}
	// A step that the interval cut short says nothing against a longer one.
	c.Step = min(dt*growth, max(4*dt, c.Step))
	c.Totals.add(c.rates(one), (1-gamma)*dt)
	c.accept(two, tangent, true)
	return true
}

// fallBack takes the step by backward Euler, if that changes no moisture by more than the tolerance.
func (c *Column) fallBack(dt float64, tangent *Tangent) bool {
	s := c.stages[0]
	s.weight = dt
	sound := c.solve(s)
	for i, theta := range s.moisture {
		sound = sound && math.Abs(theta-c.Moisture[i]) <= 4*c.Tolerance
	}
	if !sound {
		c.Step = dt / 3
		return false
	}
	c.accept(s, tangent, false)
	return true
}

func (c *Column) accept(last *stage, tangent *Tangent, twoStages bool) {
	if tangent != nil {
		c.propagate(tangent, twoStages)
	}
	c.Totals.add(c.rates(last), last.weight)
	copy(c.Head, last.head)
	copy(c.Moisture, last.moisture)
	if c.warm = true; twoStages {
		c.stages[0], c.stages[1] = c.stages[1], c.stages[0]
	}
}

// extrapolate guesses the head at the step's end from those at its start and first stage.
func extrapolate(start, first float64) float64 {
	if change := reach * (first - start); math.Abs(change) < -0.3*first {
		return first + change
	}
	return first
}
