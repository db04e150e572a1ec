package estimator_test

import (
	"math"
	"reflect"
	"testing"
	"time"

	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

const adviceET = 4 * mmPerDay

// knownField is a simulated field under a crop, with a perfect estimate of it.
type knownField struct {
	testing.TB
	cfg  estimator.Config
	soil estimator.Soil
	*estimator.Simulator
}

func newKnownField(tb testing.TB, texture string, head float64) *knownField {
	tb.Helper()
	f := &knownField{TB: tb, cfg: estimator.Config{
		Layers: []estimator.Layer{{Bottom: 1}}, Compartments: 32,
		Crop: []estimator.CropStage{{Coefficient: 1, Cover: 0.9, RootDepth: 0.51}},
	}}
	f.soil, _ = soil.Texture(texture)
	var err error
	if f.Simulator, err = estimator.NewSimulator(f.cfg, []estimator.Soil{f.soil}, head, time.Unix(1750000000, 0)); err != nil {
		tb.Fatal(err)
	}
	return f
}

func plusMinus(v, half float64) estimator.Interval {
	return estimator.Interval{Value: v, Low: v - half, High: v + half}
}

func (f *knownField) estimate() estimator.Estimate {
	p := f.soil
	e := estimator.Estimate{
		Time: f.Time(), Profile: f.Profile(), Demand: estimator.Demand{ReferenceET: adviceET},
		Nodes: []estimator.NodeReport{{State: estimator.Healthy, LastReading: f.Time()}},
		Layers: []estimator.LayerEstimate{{
			ThetaS: plusMinus(p.ThetaS, 0.01), ThetaR: plusMinus(p.ThetaR, 0.01), Alpha: plusMinus(p.Alpha, 0.1),
			N: plusMinus(p.N, 0.01), KSat: plusMinus(p.KSat, p.KSat/5),
		}},
	}
	for i := range e.Profile {
		e.Profile[i].Moisture = plusMinus(e.Profile[i].Moisture.Value, 0.003)
	}
	return e
}

func (f *knownField) advise(forecast ...estimator.Surface) estimator.Advice {
	f.Helper()
	a := estimator.Advise(f.cfg, f.estimate(), forecast)
	if a.Withheld != "" {
		f.Fatalf("advice is withheld: %s", a.Withheld)
	}
	return a
}

func (f *knownField) advance(d time.Duration, irrigation float64) {
	f.Helper()
	if err := f.Advance(estimator.Surface{Duration: d, Irrigation: irrigation / d.Seconds(), ReferenceET: adviceET}); err != nil {
		f.Fatal(err)
	}
}

func (f *knownField) water(depth float64) float64 {
	return estimator.RootZoneWater(f.cfg, f.Profile(), depth).Value
}

// belowRoots returns the water that lies under the root zone or has left through the bottom.
func (f *knownField) belowRoots() float64 { return f.water(1) - f.water(0.51) + f.Balance().Drainage }

func TestAdviceLevelsFollowTheSoil(t *testing.T) {
	for _, texture := range []string{"Sand", "SandyLoam", "Loam", "SiltLoam", "ClayLoam"} {
		f := newKnownField(t, texture, -1)
		zone := f.advise().Zone
		if want := 0.51 * f.soil.Moisture(-1); math.Abs(zone.Water.Value-want) > 1e-6 || math.Abs(zone.Water.High-want-0.51*0.003) > 1e-6 {
			t.Errorf("%s: the water is %v, want %g", texture, zone.Water, want)
		}
		if flux := f.soil.Conductivity(f.soil.Head(zone.Full/0.51)) / mmPerDay; math.Abs(flux-0.3) > 0.001 {
			t.Errorf("%s drains %g mm a day when full, want 0.3", texture, flux)
		}
		want := max((zone.Full/0.51+f.soil.Moisture(-150))/2, f.soil.Moisture(-4))
		if got := zone.Refill / 0.51; math.Abs(got-want) > 1e-9 {
			t.Errorf("%s: the refill moisture is %g, want %g", texture, got, want)
		}
	}
}

func TestAdviceLevelsFollowTheSpec(t *testing.T) {
	f := newKnownField(t, "Loam", -1)
	wilting := f.soil.Moisture(-150)
	for levels, refill := range map[estimator.Levels]float64{
		{Full: 0.3, Refill: 0.2}:     0.2,
		{Full: 0.3, Depletion: 0.25}: 0.3 - 0.25*(0.3-wilting),
		{Full: 0.3}:                  0.3 - 0.5*(0.3-wilting),
	} {
		f.cfg.Irrigation = levels
		if zone := f.advise().Zone; math.Abs(zone.Full-0.51*0.3) > 1e-9 || math.Abs(zone.Refill-0.51*refill) > 1e-9 {
			t.Errorf("%+v gives %+v, want a refill moisture of %g", levels, zone, refill)
		}
	}
}

func TestAdviceCountsAShallowWaterTable(t *testing.T) {
	f := newKnownField(t, "Loam", -1)
	free := f.advise().Zone.Full
	f.cfg.Bottom = estimator.Bottom{Kind: estimator.WaterTable, TableDepth: 1}
	if full := f.advise().Zone.Full; full < free+0.01 || full > 0.51*f.soil.Moisture(-0.49) {
		t.Errorf("full is %g m over a water table and %g m without", full, free)
	}
}

func TestAdviceForecastsTheRefillAndADoseThatStays(t *testing.T) {
	for _, texture := range []string{"SandyLoam", "Loam", "ClayLoam"} {
		watered, dry := newKnownField(t, texture, -1.1), newKnownField(t, texture, -1.1)
		a := watered.advise()
		if a.Due || !a.Earliest.Before(a.RefillAt) || !a.Latest.IsZero() && !a.Latest.After(a.RefillAt) || a.Covered != 0 {
			t.Fatalf("%s: due is %v, and the refill at %v, from %v to %v", texture, a.Due, a.RefillAt, a.Earliest, a.Latest)
		}
		for watered.water(0.51) > a.Zone.Refill {
			watered.advance(time.Hour, 0)
			dry.advance(time.Hour, 0)
		}
		if off := watered.Time().Sub(a.RefillAt); off.Abs() > 2*time.Hour {
			t.Errorf("%s reached its refill level %v after the forecast time", texture, off)
		}
		now := watered.advise()
		if deficit := a.Zone.Full - a.Zone.Refill; !now.Due || now.Dose < 0.7*deficit || math.Abs(now.Dose-a.Dose) > 0.1*deficit {
			t.Errorf("%s: due is %v and the dose %g, against %g forecast and a deficit of %g", texture, now.Due, now.Dose, a.Dose, deficit)
		}
		watered.advance(day, now.Dose)
		watered.advance(3*day, 0)
		dry.advance(4*day, 0)
		if lost := watered.belowRoots() - dry.belowRoots(); lost > 0.055*now.Dose {
			t.Errorf("%s: %g m of %g m passed the roots", texture, lost, now.Dose)
		}
	}
}

func TestAdviceHeedsTheWeatherForecast(t *testing.T) {
	f := newKnownField(t, "Loam", -4)
	recent := f.advise()
	dryDay := estimator.Surface{Duration: day, ReferenceET: adviceET}
	storm := estimator.Surface{Duration: day, Rain: 40 * mmPerDay, ReferenceET: math.NaN()}
	gap := estimator.Surface{Duration: day, Rain: math.NaN(), ReferenceET: math.NaN()}
	if a := f.advise(storm); !recent.Due || a.Due || a.RefillAt.Sub(f.Time()) < 5*day || a.Covered != day {
		t.Errorf("with a storm today, due is %v and the refill at %v", a.Due, a.RefillAt)
	}
	storm.Rain *= 2
	if a := f.advise(dryDay, storm); !a.Due || a.Dose > 0.6*recent.Dose {
		t.Errorf("with a storm tomorrow the dose is %g m, and %g m without", a.Dose, recent.Dose)
	}
	if a := f.advise(gap, dryDay); a.Covered != day || math.Abs(a.Dose-recent.Dose) > 1e-9 {
		t.Errorf("a gap covers %v and changes the dose from %g to %g", a.Covered, recent.Dose, a.Dose)
	}
}

func TestAdviceUsesTheLearntDemand(t *testing.T) {
	f := newKnownField(t, "Loam", -1.2)
	e := f.estimate()
	e.Demand.Transpiration, e.Demand.Evaporation = 2, 2
	usual, thirsty := f.advise().RefillAt.Sub(e.Time), estimator.Advise(f.cfg, e, nil).RefillAt.Sub(e.Time)
	if ratio := thirsty.Hours() / usual.Hours(); ratio < 0.45 || ratio > 0.6 {
		t.Errorf("twice the use brings the refill in %v, against %v", thirsty, usual)
	}
}

func TestAdviceGivesNoWaterForAfterHarvest(t *testing.T) {
	f := newKnownField(t, "Loam", -4)
	growing := f.cfg.Crop[0]
	growing.Time = f.Time().Add(3 * day)
	f.cfg.Crop = []estimator.CropStage{growing, {Time: growing.Time.Add(time.Hour), Coefficient: 1, RootDepth: 0.51}}
	if a := f.advise(); !a.Due || math.Abs(a.Zone.Water.Value+a.Dose-0.012-a.Zone.Refill) > 1e-6 {
		t.Errorf("three days of 4 mm are left, and the dose is %g m", a.Dose)
	}
	f.advance(4*day, 0)
	if a := f.advise(); a.Due || !a.RefillAt.IsZero() {
		t.Errorf("after harvest, a refill is advised at %v", a.RefillAt)
	}
}

func TestAdviceIsWithheldWithAReason(t *testing.T) {
	type config = estimator.Config
	type estimate = estimator.Estimate
	lastRead := func(daysAgo int, state estimator.SensorState) func(*config, *estimate) {
		return func(_ *config, e *estimate) {
			e.Nodes[0] = estimator.NodeReport{State: state, LastReading: e.Time.AddDate(0, 0, -daysAgo)}
		}
	}
	widen := func(half float64) func(*config, *estimate) {
		return func(_ *config, e *estimate) {
			for i := range e.Profile {
				e.Profile[i].Moisture = plusMinus(e.Profile[i].Moisture.Value, half)
			}
		}
	}
	for name, c := range map[string]struct {
		change func(*config, *estimate)
		want   estimator.Withheld
	}{
		"bare soil":      {func(c *config, _ *estimate) { c.Crop = nil }, estimator.NoCrop},
		"no readings":    {func(_ *config, e *estimate) { *e = estimate{} }, estimator.NoEstimate},
		"no K_sat":       {func(_ *config, e *estimate) { e.Layers[0].KSat.Value = math.NaN() }, estimator.NoEstimate},
		"no profile":     {func(_ *config, e *estimate) { e.Profile = nil }, estimator.NoEstimate},
		"long silence":   {lastRead(4, estimator.Silent), estimator.Stale},
		"weekly probe":   {lastRead(7, estimator.Healthy), ""},
		"monthly probe":  {lastRead(20, estimator.Healthy), estimator.Stale},
		"short silence":  {lastRead(1, estimator.Silent), ""},
		"all faulty":     {lastRead(0, estimator.Faulty), estimator.Stale},
		"wide water":     {widen(0.1), estimator.Unsettled},
		"unbounded":      {widen(math.NaN()), estimator.Unsettled},
		"Published":      {func(c *config, e *estimate) { widen(math.NaN())(c, e); e.Converged = true }, ""},
		"unknown soil":   {func(_ *config, e *estimate) { e.Layers[0].N = plusMinus(1.56, 0.5) }, estimator.Unsettled},
		"loose K_sat":    {func(_ *config, e *estimate) { e.Layers[0].KSat.High *= 10 }, ""},
		"refill too wet": {func(c *config, _ *estimate) { c.Irrigation.Refill = 0.4 }, estimator.LevelsCross},
		"unknown soil, given levels": {func(c *config, e *estimate) {
			e.Layers[0].N, c.Irrigation = plusMinus(1.56, 0.5), estimator.Levels{Full: 0.3, Refill: 0.2}
		}, ""},
	} {
		f := newKnownField(t, "Loam", -2)
		e := f.estimate()
		c.change(&f.cfg, &e)
		if a := estimator.Advise(f.cfg, e, nil); a.Withheld != c.want || c.want != "" && (a.Due || a.Dose != 0 || a.Forecast != nil) {
			t.Errorf("%s: withheld is %q, want %q; the dose is %g", name, a.Withheld, c.want, a.Dose)
		}
	}
}

func TestAdviceIsPureAndBoundedOnEveryTexture(t *testing.T) {
	cloudburst := []estimator.Surface{{Duration: time.Hour, Rain: 80 * 24 * mmPerDay}}
	for _, texture := range soil.Textures() {
		for _, head := range []float64{0, -3, -1000} {
			f := newKnownField(t, texture, head)
			e := f.estimate()
			e.Converged = true
			for _, forecast := range [][]estimator.Surface{nil, cloudburst} {
				a := estimator.Advise(f.cfg, e, forecast)
				if a.Withheld != "" || !(a.Dose >= 0 && a.Dose < 0.51*f.soil.ThetaS) || !reflect.DeepEqual(a, estimator.Advise(f.cfg, e, forecast)) {
					t.Errorf("%s at %g m: withheld %q, dose %g", texture, head, a.Withheld, a.Dose)
				}
			}
		}
	}
}

func BenchmarkAdvise(b *testing.B) {
	f := newKnownField(b, "Loam", -1.5)
	e := f.estimate()
	for b.Loop() {
		estimator.Advise(f.cfg, e, nil)
	}
}
