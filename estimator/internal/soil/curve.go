package soil

// storage is the specific storage of saturated soil, in 1/m. It keeps the
// solver's equations regular where the whole column is saturated.
const storage = 1e-5

// Curve evaluates one soil's functions quickly, for the solver. The zero value is ready for Set.
type Curve struct {
	params Params
	values table
	// byN is made on first use, for the n in byNFor.
	byN    *table
	byNFor float64
	// entry is the shape at the air-entry head, by which both functions are divided.
	entry                    shape
	moistureScale, fluxScale float64
	entryPotential           float64
}

// State is a soil's condition at one head.
type State struct {
	// Capacity and ConductivitySlope are derivatives in head.
	Moisture, Capacity, Conductivity, ConductivitySlope float64
	// Potential is Kirchhoff's: the integral of K over head, from the driest soil, in m²/s.
	Potential float64
}

// Change is the derivative of a state in a parameter, at a fixed head.
type Change struct {
	Moisture, Conductivity, Potential float64
}

// Set changes the soil. It is cheap unless N changes.
func (c *Curve) Set(p Params) {
	if p.N != c.params.N {
		c.values.fill(p.N)
	}
	c.params = p
	i, d := locate(-p.Alpha * p.AirEntry)
	at := &c.values[i]
	c.entry.saturation, c.entry.saturationSlope = at.saturation.at(d)
	c.entry.conductivity, c.entry.conductivitySlope = at.conductivity.at(d)
	c.moistureScale = (p.ThetaS - p.ThetaR) / c.entry.saturation
	c.fluxScale = p.KSat / c.entry.conductivity
	c.entryPotential = c.fluxScale / p.Alpha * at.potential(d)
}

// Params returns the soil.
func (c *Curve) Params() Params { return c.params }

// At returns the state at one head.
func (c *Curve) At(head float64) State {
	var state [1]State
	c.Evaluate([]float64{head}, state[:])
	return state[0]
}

// Evaluate stores the state at each head.
func (c *Curve) Evaluate(heads []float64, states []State) {
	p := &c.params
	states = states[:len(heads)]
	capacityScale, slopeScale, potentialScale := -p.Alpha*c.moistureScale, -p.Alpha*c.fluxScale, c.fluxScale/p.Alpha
	for k, head := range heads {
		if head >= p.AirEntry {
			above := head - p.AirEntry
			states[k] = State{Moisture: p.ThetaS + storage*above, Capacity: storage, Conductivity: p.KSat, Potential: c.entryPotential + p.KSat*above}
			continue
		}
		i, d := locate(-p.Alpha * head)
		// Field by field: Go would build a literal on the stack, and copying it stalls the processor.
		at, s := &c.values[i], &states[k]
		saturation, saturationSlope := at.saturation.at(d)
		conductivity, conductivitySlope := at.conductivity.at(d)
		s.Potential = potentialScale * at.potential(d)
		s.Moisture, s.Capacity = p.ThetaR+c.moistureScale*saturation, capacityScale*saturationSlope
		s.Conductivity, s.ConductivitySlope = c.fluxScale*conductivity, slopeScale*conductivitySlope
	}
}

// Derivative stores the change with one parameter at each head, given the states there.
func (c *Curve) Derivative(by Parameter, heads []float64, states []State, changes []Change) {
	p := &c.params
	states, changes = states[:len(heads)], changes[:len(heads)]
	switch by {
	case ThetaS, ThetaR:
		perSpan := 1 / (p.ThetaS - p.ThetaR)
		for k := range states {
			saturation := min((states[k].Moisture-p.ThetaR)*perSpan, 1)
			changes[k] = Change{Moisture: saturation}
			if by == ThetaR {
				changes[k].Moisture = 1 - saturation
			}
		}
	case KSat:
		perKSat := 1 / p.KSat
		for k := range states {
			changes[k] = Change{Conductivity: states[k].Conductivity * perKSat, Potential: states[k].Potential * perKSat}
		}
	case Alpha, N:
		c.shapeDerivative(by, heads, states, changes)
	}
}

// shapeDerivative is Derivative for α and n.
func (c *Curve) shapeDerivative(by Parameter, heads []float64, states []State, changes []Change) {
	p := &c.params
	var atEntry [1]Change
	c.unscaledDerivative(by, []float64{p.AirEntry}, []State{{
		Capacity:          -p.Alpha * c.moistureScale * c.entry.saturationSlope,
		Conductivity:      p.KSat,
		ConductivitySlope: -p.Alpha * c.fluxScale * c.entry.conductivitySlope,
		Potential:         c.entryPotential,
	}}, atEntry[:])
	c.unscaledDerivative(by, heads, states, changes)
	entry := &atEntry[0]
	moistureDivisor, fluxDivisor := entry.Moisture/(p.ThetaS-p.ThetaR), entry.Conductivity/p.KSat
	for k, head := range heads {
		switch d, s := &changes[k], &states[k]; {
		case head >= p.AirEntry:
			*d = Change{Potential: entry.Potential - c.entryPotential*fluxDivisor}
		case p.AirEntry != 0: // Otherwise the divisors are 1 for every soil.
			d.Moisture -= (s.Moisture - p.ThetaR) * moistureDivisor
			d.Conductivity -= s.Conductivity * fluxDivisor
			d.Potential -= s.Potential * fluxDivisor
		}
	}
}

// unscaledDerivative leaves out that the divisors at the air-entry head change too, and that soil is saturated above it.
// Both functions depend on α only through αh, so ∂/∂α = (h/α) ∂/∂h.
func (c *Curve) unscaledDerivative(by Parameter, heads []float64, states []State, changes []Change) {
	alpha, perAlpha := c.params.Alpha, 1/c.params.Alpha
	states, changes = states[:len(heads)], changes[:len(heads)]
	if by == Alpha {
		for k, head := range heads {
			d, s := &changes[k], &states[k]
			d.Moisture, d.Conductivity, d.Potential = s.Capacity*head*perAlpha, s.ConductivitySlope*head*perAlpha, (s.Conductivity*head-s.Potential)*perAlpha
		}
		return
	}
	c.prepareN()
	byN, moistureScale, fluxScale := c.byN, c.moistureScale, c.fluxScale
	for k, head := range heads {
		i, x := locate(-alpha * head)
		d, at := &changes[k], &byN[i]
		d.Moisture, d.Conductivity, d.Potential = moistureScale*at.saturation.value(x), fluxScale*at.conductivity.value(x), fluxScale*perAlpha*at.potential(x)
	}
}

func (c *Curve) prepareN() {
	if c.byN == nil {
		c.byN = new(table)
	}
	if c.byNFor != c.params.N {
		c.byN.fillDerivative(&c.values, c.params.N)
		c.byNFor = c.params.N
	}
}
