package report

import (
	"encoding/base64"
	"fmt"
	"image/png"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/plot"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/estimator"
)

var start = time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)

// record returns a field of two nodes and its history: 1 mm of rain a day on soil that
// is wetter with depth and dries over time. change, if not nil, edits each step.
func record(steps int, period time.Duration, change func(*estimator.Input, *estimator.Estimate)) (*v1alpha1.SoilField, *History) {
	cfg := estimator.Config{
		Layers: []estimator.Layer{{Bottom: 1}}, Compartments: 8, Period: period,
		Sensors: []estimator.Sensor{{Depth: 0.2, Moisture: true, Head: true}, {Depth: 0.6, Moisture: true}},
	}
	loam := estimator.Soil{ThetaS: 0.43, ThetaR: 0.078, Alpha: 3.6, N: 1.56, KSat: 2.89e-6}
	about := func(v float64) estimator.Interval { return estimator.Interval{Value: v, Low: 0.95 * v, High: 1.05 * v} }
	h := NewHistory(cfg)
	for step := range steps {
		end := start.Add(time.Duration(step+1) * period)
		moisture := func(depth float64) float64 { return 0.22 + 0.15*depth - 0.1*float64(step)/float64(steps) }
		e := estimator.Estimate{Time: end, Nodes: []estimator.NodeReport{{Soil: loam}, {Soil: loam}}, Layers: []estimator.LayerEstimate{{
			ThetaS: about(loam.ThetaS), ThetaR: about(loam.ThetaR), Alpha: about(loam.Alpha), N: about(loam.N), KSat: about(loam.KSat),
		}}}
		for i := range cfg.Compartments {
			depth := (float64(i) + 0.5) / float64(cfg.Compartments)
			e.Profile = append(e.Profile, estimator.Point{Depth: depth, Moisture: about(moisture(depth)), Head: -1})
		}
		noise := 0.005 * math.Sin(float64(step))
		in := estimator.Input{
			End: end, Surface: []estimator.Surface{{Duration: period, Rain: 1e-3 / 86400, Irrigation: math.NaN()}},
			Samples: []estimator.Sample{
				{Time: end, Value: moisture(0.2) + noise}, {Time: end, Quantity: estimator.Head, Value: loam.Head(moisture(0.2))},
				{Time: end, Sensor: 1, Value: moisture(0.6) - noise}, {Time: end, Quantity: estimator.Temperature, Value: 20},
			},
		}
		if change != nil {
			change(&in, &e)
		}
		h.Add(in, e)
	}
	f := &v1alpha1.SoilField{ObjectMeta: metav1.ObjectMeta{Name: "north"}}
	f.Spec.Sensors = []v1alpha1.Sensor{{Name: "top"}, {Name: "deep"}}
	f.Status.Layers = []v1alpha1.LayerStatus{{BottomMeters: 1, KSatMetersPerSecond: &v1alpha1.Estimated{Value: loam.KSat}}}
	f.Status.Advice = &v1alpha1.Advice{
		Action: "Wait", Summary: "24 mm in 3 days", RootZone: &v1alpha1.RootZone{DepthMeters: 0.5, FullMm: 110, RefillMm: 70},
		Forecast: []v1alpha1.ForecastDay{{Time: metav1.NewTime(start.Add(time.Duration(steps)*period + 24*time.Hour))}},
	}
	return f, h
}

func write(t *testing.T, f *v1alpha1.SoilField, h *History) string {
	t.Helper()
	var b strings.Builder
	if err := Write(&b, f, h); err != nil {
		t.Fatal(err)
	}
	// The picture's base64 may spell anything.
	if bad := regexp.MustCompile(`NaN|[+-]Inf|ZgotmplZ`).FindString(mapData.ReplaceAllString(b.String(), "")); bad != "" {
		t.Errorf("the page holds %s", bad)
	}
	return b.String()
}

var mapData = regexp.MustCompile(`data:image/png;base64,([^"]*)`)

func TestAYearMakesOneSmallSelfContainedPage(t *testing.T) {
	f, h := record(365*360, 4*time.Minute, nil)
	page := write(t, f, h)
	for _, want := range []string{
		`id="moisture"`, `id="root-zone"`, `id="probes"`, `id="retention"`, `id="parameters"`,
		"rain, 365 mm", "irrigation, 0 mm", "24 mm in 3 days", "2.89e-06", "1 Jan 2025 00:00 to 1 Jan 2026 00:00 UTC",
	} {
		if !strings.Contains(page, want) {
			t.Errorf("%q is missing", want)
		}
	}
	// Three of moisture, the root zone, three instruments, the curve and five parameters.
	if charts := strings.Count(page, "<svg"); charts != 13 {
		t.Errorf("there are %d charts, want 13", charts)
	}
	if len(page) > 400<<10 || len(h.frames) > maxFrames || len(h.pairs[0].pairs) > maxPairs {
		t.Errorf("%d bytes, %d frames, %d pairs", len(page), len(h.frames), len(h.pairs[0].pairs))
	}
	if outside := regexp.MustCompile(`<script|<link|src=|url\(|href="[^d]`).FindString(page); outside != "" {
		t.Errorf("the page reaches outside itself with %s", outside)
	}
}

func TestTheMapIsDarkerWhereTheSoilIsWetter(t *testing.T) {
	f, h := record(50, time.Hour, nil)
	page := write(t, f, h)
	picture, err := png.Decode(base64.NewDecoder(base64.StdEncoding, strings.NewReader(mapData.FindStringSubmatch(page)[1])))
	if err != nil {
		t.Fatal(err)
	}
	green := func(x, y int) uint32 { _, g, _, _ := picture.At(x, y).RGBA(); return g }
	last := picture.Bounds().Max
	if green(0, last.Y-1) >= green(0, 0) || green(0, 0) >= green(last.X-1, 0) {
		t.Error("want the bottom darker than the top, and the start darker than the end")
	}
	if !strings.Contains(page, `<image preserveAspectRatio="none"`) {
		t.Error("the map does not stretch to its axes")
	}
}

func TestNamesAndMessagesAreEscaped(t *testing.T) {
	const hostile = `</title></style>"><script>alert(1)</script>`
	f, h := record(10, time.Hour, nil)
	f.Name, f.Namespace, f.Spec.Sensors[0].Name = hostile, hostile, hostile
	f.Status.Advice.Action, f.Status.Advice.Summary, f.Status.Advice.Message = hostile, hostile, hostile
	f.Status.Sensors = []v1alpha1.SensorStatus{{Name: hostile, State: hostile, Reason: hostile, Message: hostile}}
	f.Status.Conditions = []metav1.Condition{{Type: hostile, Reason: hostile, Message: hostile}}
	if page := write(t, f, h); strings.Contains(page, "<script") || !strings.Contains(page, "&lt;script&gt;alert(1)") {
		t.Error("a name was passed on as markup, or dropped")
	}
}

func TestTheAdviceComesWithItsCaveat(t *testing.T) {
	f, h := record(10, time.Hour, nil)
	if f.Status.Advice.Caveat = "Readings may be missing."; !strings.Contains(write(t, f, h), f.Status.Advice.Caveat) {
		t.Error("the page leaves it out")
	}
}

func TestThinRecordsStillMakeAPage(t *testing.T) {
	type input = estimator.Input
	type estimate = estimator.Estimate
	for name, c := range map[string]struct {
		change func(*input, *estimate)
		want   string
	}{
		"no estimate": {func(_ *input, e *estimate) { *e = estimate{} }, "no moisture profile yet"},
		"no readings": {func(in *input, _ *estimate) { in.Samples = nil }, "no sensor here measured both"},
		"no bounds or K_sat": {func(_ *input, e *estimate) {
			e.Layers[0].KSat, e.Nodes[0].Soil.KSat = estimator.Interval{Value: math.NaN(), Low: math.NaN(), High: math.NaN()}, 0
			for i := range e.Profile {
				e.Profile[i].Moisture = estimator.Interval{Value: 0.3, Low: math.NaN(), High: math.NaN()}
			}
		}, `id="probes"`},
		"absurd readings": {func(in *input, _ *estimate) { in.Samples[0].Value, in.Samples[1].Value = 1e300, -1e300 }, `id="probes"`},
		"a faulty probe": {func(_ *input, e *estimate) {
			e.Nodes[0].State, e.Nodes[0].Instrument = estimator.Faulty, estimator.Moisture
		}, "stroke:#D1343F"},
	} {
		for _, steps := range []int{1, 30} {
			t.Run(fmt.Sprint(name, " ", steps), func(t *testing.T) {
				if f, h := record(steps, time.Minute, c.change); !strings.Contains(write(t, f, h), c.want) {
					t.Errorf("%q is missing", c.want)
				}
			})
		}
	}
	if f, h := record(0, time.Hour, nil); Write(new(strings.Builder), f, h) == nil {
		t.Error("an empty history made a page")
	}
}

func TestNodesGetLinesAndAKeyOnlyWhereTheyCanDiffer(t *testing.T) {
	for method, want := range map[estimator.Method]bool{estimator.Adaptive: false, estimator.Published: true} {
		f, h := record(10, time.Hour, nil)
		h.cfg.Method = method
		_, panel, _ := strings.Cut(write(t, f, h), `id="parameters"`)
		if line, key := strings.Contains(panel, "stroke:#CC6677"), strings.Contains(panel, "</i>top"); line != want || key != want {
			t.Errorf("%v: a node's line is drawn: %t; its key: %t", method, line, key)
		}
	}
}

func TestThinningKeepsARareReadingAndTheWetEndOfTheCurve(t *testing.T) {
	once := start.Add(3 * time.Hour)
	_, h := record(5000, time.Hour, func(in *estimator.Input, _ *estimator.Estimate) {
		if in.End.Equal(once) {
			in.Samples[0].Value, in.Samples[1].Value = 0.42, -0.05
		} else {
			in.Samples = in.Samples[:2]
		}
	})
	if got := h.frames[0].readings[1][estimator.Moisture].time; !got.Equal(once) {
		t.Errorf("the deep probe's only reading is at %v, want %v", got, once)
	}
	if !slices.Contains(h.pairs[0].pairs, pair{logSuction(-0.05), 0.42}) {
		t.Error("the one wet pair was dropped")
	}
}

func TestTicksAreRound(t *testing.T) {
	berlin, from := time.FixedZone("", 2*3600), seconds(start)
	for want, ticks := range map[string][]plot.Tick{
		"0.30 0.35 0.40 0.45":   roundTicks{4}.Ticks(0.27, 0.46),
		"0 50 100":              roundTicks{2}.Ticks(0, 110),
		"0.01 0.1 1 10 100":     logTicks{}.Ticks(-2, 2.2),
		"1e-6 2e-6 5e-6":        logTicks{}.Ticks(-6.1, -5.2),
		"12:00 Jan 2 12:00":     dateTicks{berlin, 4}.Ticks(from, from+40*3600),
		"2025 Apr Jul Oct 2026": dateTicks{time.UTC, 5}.Ticks(from, from+366*86400),
	} {
		var labels []string
		for _, tick := range ticks {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestTheProbePanelsDrawTheModelAloneWhereThereIsOne(t *testing.T) {
	dashed := func(change func(*estimator.Input, *estimator.Estimate)) int {
		f, h := record(50, time.Hour, change)
		return strings.Count(write(t, f, h), "stroke-dasharray:3,2")
	}
	with := dashed(func(_ *estimator.Input, e *estimator.Estimate) {
		for i := range e.Nodes {
			e.Nodes[i].ModelMoisture, e.Nodes[i].ModelHead = 0.3, -2
		}
	})
	if without := dashed(nil); with-without != 3 {
		t.Errorf("the three panels have %d such lines with a model, and %d without", with, without)
	}
}
