package richards

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/soilfield/soilfield/estimator/internal/core"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

const (
	hour      = 3600.0
	day       = 24 * hour
	mmPerHour = 1e-3 / hour
	mmPerDay  = 1e-3 / day
)

func texture(name string) soil.Params {
	p, _ := soil.Texture(name)
	return p
}

// column returns a metre of equally thick layers at one head.
func column(cells int, bottom core.Bottom, head float64, soils ...soil.Params) *Column {
	cfg := core.Config{Compartments: cells, Bottom: bottom}
	for l := range soils {
		cfg.Layers = append(cfg.Layers, core.Layer{Bottom: float64(l+1) / float64(len(soils))})
	}
	c := New(&cfg)
	for l, p := range soils {
		c.SetSoil(l, p)
	}
	for i := range c.Head {
		c.Head[i] = head
	}
	c.SetHead(c.Head)
	return c
}

func advance(t testing.TB, c *Column, seconds float64, f Forcing) {
	t.Helper()
	if err := c.Advance(seconds, f, nil); err != nil {
		t.Fatal(err)
	}
}

// checkPhysical holds a column to its water balance and to what its soils can hold.
func checkPhysical(t *testing.T, c *Column, initial float64) {
	t.Helper()
	f := c.Totals
	if miss := f.Inflow - f.Runoff - f.Evaporation - f.Transpiration - f.Drainage - (c.Storage() - initial); !(math.Abs(miss) < 1e-10) {
		t.Errorf("the water balance misses by %g m", miss)
	}
	for i, theta := range c.Moisture {
		if p := c.Curve(c.Grid.Layer[i]).Params(); !(theta > p.ThetaR-1e-6 && theta < p.ThetaS+1e-4) {
			t.Fatalf("compartment %d holds %g", i, theta)
		}
	}
}

func TestEveryTextureSurvivesACloudburst(t *testing.T) {
	for _, name := range soil.Textures() {
		for _, head := range []float64{-300, -0.05} {
			for _, cells := range []int{32, 200} {
				t.Run(name, func(t *testing.T) {
					c := column(cells, core.Bottom{}, head, texture(name))
					initial := c.Storage()
					advance(t, c, 3*hour, Forcing{Inflow: 80 * mmPerHour})
					advance(t, c, 2*day, Forcing{Evaporation: 3 * mmPerDay, Transpiration: 5 * mmPerDay, RootDepth: 0.5})
					checkPhysical(t, c, initial)
					if taken := c.Totals.Inflow - c.Totals.Runoff; taken < 0.99*min(0.24, 3*hour*texture(name).KSat) {
						t.Errorf("only %g m entered, less than gravity alone draws in", taken)
					}
				})
			}
		}
	}
}

func TestRandomFieldsCloseTheirBalance(t *testing.T) {
	bottoms := []core.Bottom{{}, {Kind: core.Sealed}, {Kind: core.WaterTable, TableDepth: 0.7}, {Kind: core.WaterTable, TableDepth: 2}}
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 1))
		soils := make([]soil.Params, 1+r.IntN(3))
		for l := range soils {
			soils[l] = texture(soil.Textures()[r.IntN(12)])
			soils[l].KSat *= math.Exp(r.NormFloat64())
			soils[l].AirEntry = -0.02 * float64(r.IntN(2))
		}
		c := column(8+r.IntN(60), bottoms[r.IntN(len(bottoms))], 0.1-math.Exp(9*r.Float64()-3), soils...)
		initial := c.Storage()
		for range 6 {
			wet := Forcing{Inflow: 40 * mmPerHour * math.Pow(r.Float64(), 3), Evaporation: mmPerDay}
			dry := Forcing{Evaporation: 8 * mmPerDay * r.Float64(), Transpiration: 8 * mmPerDay * r.Float64(), RootDepth: 1.2 * r.Float64()}
			if err := c.Advance(6*hour*r.Float64(), wet, nil); err != nil {
				t.Errorf("seed %d, wetting: %v", seed, err)
			}
			if err := c.Advance(5*day*r.Float64(), dry, nil); err != nil {
				t.Errorf("seed %d, drying: %v", seed, err)
			}
		}
		checkPhysical(t, c, initial)
	}
}

func TestSteadyRainReachesUnitGradient(t *testing.T) {
	loam := texture("Loam")
	c := column(32, core.Bottom{}, -2, loam)
	advance(t, c, 200*day, Forcing{Inflow: 10 * mmPerDay})
	for i, head := range c.Head {
		if k := loam.Conductivity(head); math.Abs(k/(10*mmPerDay)-1) > 1e-3 {
			t.Fatalf("compartment %d conducts %g mm a day, want 10", i, k/mmPerDay)
		}
	}
}

func TestAWaterTableBringsTheColumnToRest(t *testing.T) {
	for _, table := range []float64{0.6, 1, 1.3} {
		c := column(32, core.Bottom{Kind: core.WaterTable, TableDepth: table}, -0.5, texture("Loam"), texture("SiltLoam"))
		advance(t, c, 2000*day, Forcing{})
		for i, head := range c.Head {
			if want := c.Grid.Centre[i] - table; math.Abs(head-want) > 2e-3 {
				t.Fatalf("table at %g m: compartment %d has a head of %g, want %g", table, i, head, want)
			}
		}
	}
}

func TestASealedColumnFillsAndThenSheds(t *testing.T) {
	loam := texture("Loam")
	c := column(32, core.Bottom{Kind: core.Sealed}, -1, loam)
	room := loam.ThetaS - c.Storage()
	advance(t, c, 4*day, Forcing{Inflow: 100 * mmPerDay})
	if want := 0.4 - room; math.Abs(c.Totals.Runoff-want) > 1e-4 || c.Totals.Drainage != 0 {
		t.Errorf("totals are %+v, want %g m of runoff and no drainage", c.Totals, want)
	}
}

func TestDrySoilLimitsEvaporationAndUptake(t *testing.T) {
	demand := Forcing{Evaporation: 2 * mmPerDay, Transpiration: 3 * mmPerDay, RootDepth: 0.5}
	for _, tc := range []struct{ head, evaporation, transpiration float64 }{{-1, 1, 1}, {-42, math.NaN(), 0.5}, {-150, 0, 0}} {
		c := column(32, core.Bottom{}, tc.head, texture("Loam"))
		advance(t, c, 10, demand)
		if share := c.Totals.Evaporation / (10 * demand.Evaporation); math.Abs(share-tc.evaporation) > 1e-3 {
			t.Errorf("at %g m, evaporation is %g of the potential, want %g", tc.head, share, tc.evaporation)
		}
		if share := c.Totals.Transpiration / (10 * demand.Transpiration); !(math.Abs(share-tc.transpiration) < 1e-3) {
			t.Errorf("at %g m, transpiration is %g of the potential, want %g", tc.head, share, tc.transpiration)
		}
	}
}

func TestTimeStepsAreSecondOrder(t *testing.T) {
	run := func(steps int) []float64 {
		c := column(32, core.Bottom{}, -0.5, texture("Loam"))
		c.Tolerance = math.Inf(1)
		for range steps {
			advance(t, c, 8*hour/float64(steps), Forcing{Inflow: 2 * mmPerHour})
		}
		return c.Moisture
	}
	exact := run(256)
	miss := func(steps int) (sum float64) {
		for i, theta := range run(steps) {
			sum += math.Abs(theta - exact[i])
		}
		return sum
	}
	if ratio := miss(4) / miss(8); ratio < 3.5 {
		t.Errorf("halving the step divides the error by %g, want about 4", ratio)
	}
}

func TestForcingThatIsNotFiniteIsRefused(t *testing.T) {
	c := column(8, core.Bottom{}, -1, texture("Loam"))
	for _, bad := range []float64{math.NaN(), math.Inf(1)} {
		if err := c.Advance(hour, Forcing{Inflow: bad}, nil); err == nil || c.Head[0] != -1 {
			t.Errorf("an inflow of %g gave the error %v and a head of %g", bad, err, c.Head[0])
		}
	}
}

func BenchmarkIrrigatedDay(b *testing.B) {
	c := column(32, core.Bottom{}, -0.5, texture("Loam"))
	for b.Loop() {
		for h := range 24 {
			var f Forcing
			if h < 8 {
				f.Inflow = 2 * mmPerHour
			}
			advance(b, c, hour, f)
		}
	}
}

// A step starts from the last one's evaluation of the soil, which must not outlive what it depends on.
func TestAColumnGoesOnFromItsStateAlone(t *testing.T) {
	rain := Forcing{Inflow: 2 * mmPerHour, Transpiration: 4 * mmPerDay, RootDepth: 0.3}
	for name, change := range map[string]func(*Column){
		"nothing":   func(*Column) {},
		"the soil":  func(c *Column) { c.SetSoil(0, texture("SandyLoam")) },
		"the state": func(c *Column) { c.CopyFrom(column(16, core.Bottom{}, -0.7, texture("Loam")).State) },
	} {
		used := column(16, core.Bottom{}, -5, texture("Loam"))
		advance(t, used, hour, rain)
		change(used)
		fresh := column(16, core.Bottom{}, -1, used.Curve(0).Params())
		fresh.CopyFrom(used.State)
		next := Forcing{Evaporation: 3 * mmPerDay, Transpiration: 4 * mmPerDay, RootDepth: 0.8}
		advance(t, used, hour, next)
		advance(t, fresh, hour, next)
		if !slices.Equal(used.Moisture, fresh.Moisture) {
			t.Errorf("after a change of %s, a used column reaches %v and a fresh one %v", name, used.Moisture, fresh.Moisture)
		}
	}
}
