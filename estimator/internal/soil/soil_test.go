package soil

import (
	"math"
	"strings"
	"testing"
)

// eachSoil visits every texture, with and without air entry, at heads from 1 cm to 1 km of suction.
func eachSoil(visit func(p Params, head float64)) {
	for _, p := range textures {
		for _, p.AirEntry = range []float64{0, -0.02} {
			for head := -0.0101; head > -1000; head *= 1.7 {
				visit(p, head)
			}
		}
	}
}

func near(got, want, relative, absolute float64) bool {
	return math.Abs(got-want) <= relative*math.Abs(want)+absolute
}

func TestFunctionsMatchTheirTextbookForm(t *testing.T) {
	// With n = 2 and α|h| = 1, Se = 1/√2 and Mualem's bracket is 1 - 1/√2.
	p := Params{ThetaS: 0.5, ThetaR: 0.1, Alpha: 2, N: 2, KSat: 1e-5}
	se := 1 / math.Sqrt2
	if got := p.Moisture(-0.5); !near(got, 0.1+0.4*se, 1e-14, 0) {
		t.Errorf("θ = %g", got)
	}
	if got := p.Conductivity(-0.5); !near(got, 1e-5*math.Sqrt(se)*(1-se)*(1-se), 1e-13, 0) {
		t.Errorf("K = %g", got)
	}
}

func TestSoilIsSaturatedAtItsAirEntry(t *testing.T) {
	p := textures["Clay"]
	p.AirEntry = -0.02
	for _, head := range []float64{0.3, -0.01, -0.0200001} {
		if !near(p.Moisture(head), p.ThetaS, 1e-7, 0) || !near(p.Conductivity(head), p.KSat, 1e-5, 0) {
			t.Errorf("at %g m, θ = %g and K = %g", head, p.Moisture(head), p.Conductivity(head))
		}
	}
}

func TestHeadInvertsMoisture(t *testing.T) {
	eachSoil(func(p Params, head float64) {
		if got := p.Head(p.Moisture(head)); !near(got, min(head, p.AirEntry), 1e-7, 0) {
			t.Errorf("%+v: %g m comes back as %g", p, head, got)
		}
	})
}

func TestCurveFollowsTheFunctions(t *testing.T) {
	var c Curve
	eachSoil(func(p Params, head float64) {
		c.Set(p)
		theta, capacity, _ := Retention(p, head)
		got := c.At(head)
		if !near(got.Moisture, theta, 0, 1e-6) || !near(got.Capacity, capacity, 1e-3, storage) || !near(got.Conductivity, p.Conductivity(head), 3e-4, 0) {
			t.Errorf("%+v at %g m: %+v, want θ %g, C %g, K %g", p, head, got, theta, capacity, p.Conductivity(head))
		}
	})
}

func TestPotentialIsTheIntegralOfConductivity(t *testing.T) {
	var c Curve
	eachSoil(func(p Params, head float64) {
		c.Set(p)
		const steps = 200
		var want float64
		for k := range steps {
			want -= p.Conductivity(head*(1+(float64(k)+0.5)/steps)) * head / steps
		}
		if got := c.At(head).Potential - c.At(2*head).Potential; !near(got, want, 3e-4, 0) {
			t.Errorf("%+v from %g m: %g, want %g", p, head, got, want)
		}
	})
}

func TestDerivativesMatchFiniteDifferences(t *testing.T) {
	var c Curve
	eachSoil(func(p Params, head float64) {
		c.Set(p)
		_, _, gradient := Retention(p, head)
		for by := range Parameter(Parameters) {
			const share = 1e-6
			size := Values(p)[by]
			moved := func(sign float64) Params {
				values := Values(p)
				values[by] += sign * share * size
				return FromValues(values, p.AirEntry)
			}
			wantTheta := (moved(1).Moisture(head) - moved(-1).Moisture(head)) / (2 * share)
			wantK := (moved(1).Conductivity(head) - moved(-1).Conductivity(head)) / (2 * share)
			var d [1]Change
			c.Derivative(by, []float64{head}, []State{c.At(head)}, d[:])
			if !near(size*gradient[by], wantTheta, 1e-5, 1e-9) || !near(size*d[0].Moisture, wantTheta, 1e-3, 1e-6) || !near(size*d[0].Conductivity, wantK, 2e-3, 1e-3*p.Conductivity(head)) {
				t.Errorf("%+v at %g m, parameter %d: θ %g and %g, want %g; K %g, want %g", p, head, by, size*gradient[by], size*d[0].Moisture, wantTheta, size*d[0].Conductivity, wantK)
			}
		}
	})
}

func TestCheckNamesTheParameter(t *testing.T) {
	for by, name := range []string{"thetaS", "thetaR", "alpha", "n", "kSat"} {
		for _, bad := range []float64{-1, math.NaN(), math.Inf(1)} {
			values := Values(textures["Loam"])
			values[by] = bad
			if err := Check(FromValues(values, 0)); err == nil || !strings.HasPrefix(err.Error(), name+" ") {
				t.Errorf("%s = %g gives the error %v", name, bad, err)
			}
		}
	}
}
