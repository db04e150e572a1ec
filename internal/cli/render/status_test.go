package render

import (
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/rivo/uniseg"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/estimator"
)

var update = flag.Bool("update", false, "rewrite the golden files")

var noon = time.Date(2025, 6, 11, 12, 0, 0, 0, time.UTC)

func around(value, share float64) v1alpha1.Estimated {
	return v1alpha1.Estimated{Value: value, Low: new(value * (1 - share)), High: new(value * (1 + share))}
}

func sampleField() *v1alpha1.SoilField {
	f := &v1alpha1.SoilField{ObjectMeta: metav1.ObjectMeta{Namespace: "farm", Name: "north"}}
	f.Spec.TimeZone = "Europe/Berlin"
	f.Spec.Sensors = []v1alpha1.Sensor{{Name: "top", DepthMeters: 0.1}, {Name: "deep", DepthMeters: 0.7}}
	at := metav1.NewTime(noon)
	f.Status = v1alpha1.SoilFieldStatus{
		EstimateTime: &at,
		Pods:         "2/2",
		Conditions: []metav1.Condition{
			{Type: "Ready", Status: "True"},
			{Type: "Converged", Status: "False", Reason: "Learning", Message: "K_sat is not settled."},
		},
		Sensors: []v1alpha1.SensorStatus{
			{Name: "top", State: "Healthy", LastReadingTime: &at},
			{Name: "deep", State: "Faulty", Reason: "Stuck", Message: "The probe repeats one value.", LastReadingTime: &at},
		},
		Mismatch: &v1alpha1.Mismatch{Start: metav1.NewTime(noon.Add(-30 * time.Hour)), End: at, DepthMm: -10},
		Readings: &v1alpha1.ReadingCounts{Stored: 1200, Refused: 3, Problems: []v1alpha1.ReadingProblem{
			{Reason: "BadNumber", Channel: "top.moisture", Count: 3, Message: `"err" is not a number`},
		}},
		Advice: &v1alpha1.Advice{
			Action: "Wait", Message: "Irrigate 24 mm in 3 days (at the earliest in 2 days, at the latest in 5 days).",
			RootZone: &v1alpha1.RootZone{DepthMeters: 0.5, FullMm: 130, RefillMm: 100,
				RootZoneWater: v1alpha1.RootZoneWater{WaterMm: 113, LowMm: new(109.0), HighMm: new(117.0)}},
		},
	}
	for _, bottom := range []float64{0.4, 1} {
		f.Status.Layers = append(f.Status.Layers, v1alpha1.LayerStatus{
			BottomMeters: bottom, KSatMetersPerSecond: new(around(2.9e-6, 0.2)),
			Beta: &v1alpha1.Beta{ThetaS: around(0.43, 0.01), ThetaR: around(0.078, 0.1), AlphaPerMeter: around(3.6, 0.05), ShapeN: around(1.56, 0.01)},
		})
	}
	for i := range 32 {
		depth := (float64(i) + 0.5) / 32
		e := around(0.31-0.14*math.Exp(-3*depth), 0.02+0.08*depth)
		f.Status.Profile = append(f.Status.Profile, v1alpha1.ProfilePoint{DepthMeters: depth, Moisture: e.Value, Low: e.Low, High: e.High})
	}
	return f
}

func withTruth(f *v1alpha1.SoilField, o Options) Options {
	for _, p := range f.Status.Profile {
		o.Truth = append(o.Truth, estimator.Point{Moisture: estimator.Interval{Value: p.Moisture + 0.012*p.DepthMeters}})
	}
	for range f.Status.Layers {
		o.TrueSoil = append(o.TrueSoil, estimator.Soil{ThetaS: 0.431, ThetaR: 0.08, Alpha: 3.5, N: 1.55, KSat: 3e-6})
	}
	return o
}

func draw(t *testing.T, f *v1alpha1.SoilField, o Options) string {
	t.Helper()
	var b strings.Builder
	if err := Status(&b, f, o); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestStatusMatchesGoldenFiles(t *testing.T) {
	f := sampleField()
	for name, o := range map[string]Options{
		"wide":   {Width: 100, Now: noon.Add(7 * time.Minute)},
		"truth":  withTruth(f, Options{Width: 120}),
		"narrow": {Width: 40},
	} {
		got, path := draw(t, f, o), filepath.Join("testdata", name+".txt")
		if *update {
			if err := os.WriteFile(path, []byte(got), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		if want, err := os.ReadFile(path); err != nil || got != string(want) {
			t.Errorf("%s differs (%v); run with -update if this is right:\n%s", path, err, got)
		}
	}
}

func TestEveryWidthFitsAndKeepsTheFigures(t *testing.T) {
	f := sampleField()
	for width := narrowest; width <= widest+5; width++ {
		for _, o := range []Options{{Width: width}, withTruth(f, Options{Width: width})} {
			out := draw(t, f, o)
			for row := range strings.Lines(out) {
				if uniseg.StringWidth(row) > width || strings.Contains(row, "…") {
					t.Fatalf("at %d columns this line is too long or was cut: %q", width, row)
				}
			}
			for _, want := range []string{"2.90e-06", "113 mm", "refill 100", "full 130", "Stuck", "0.176", "0.303"} {
				if !strings.Contains(out, want) {
					t.Fatalf("at %d columns %q is missing:\n%s", width, want, out)
				}
			}
		}
	}
}

func TestColourOnlyAddsEscapes(t *testing.T) {
	f := sampleField()
	coloured, bare := draw(t, f, Options{Color: true}), draw(t, f, Options{})
	if stripped := regexp.MustCompile("\x1b\\[[0-9]+m").ReplaceAllString(coloured, ""); coloured == bare || stripped != bare {
		t.Errorf("with colour:\n%s\nwithout:\n%s", coloured, bare)
	}
}

func TestUntrustedTextStaysText(t *testing.T) {
	const hostile = "\x1b[2J\r\n\u009b\u202e\xff土"
	f := sampleField()
	f.Name, f.Status.Pods, f.Status.Advice.Message = hostile, hostile, strings.Repeat(hostile, 20)
	f.Status.Conditions[1].Message, f.Status.Readings.Problems[0].Message = hostile, hostile
	f.Status.Sensors[1] = v1alpha1.SensorStatus{Name: hostile, State: "Faulty", Reason: hostile, Message: hostile}
	out := draw(t, f, Options{Width: 100})
	if strings.ContainsAny(out, "\x1b\r\u009b\u202e") || !strings.Contains(out, `\x1b[2J\r\n\u009b\u202e`) {
		t.Errorf("control characters were passed on, or dropped:\n%q", out)
	}
	for row := range strings.Lines(out) {
		if uniseg.StringWidth(row) > 100 {
			t.Errorf("too long: %q", row)
		}
	}
}

func TestAMissingPodIsNamedWithItsSensorsAndTheAdvicesCaveat(t *testing.T) {
	f := sampleField()
	f.Spec.Sensors[0].Node, f.Status.MissingPeers, f.Status.Advice.Caveat = "probe", []string{"probe"}, "Readings may be missing."
	got := draw(t, f, Options{Width: 80})
	for _, want := range []string{" m on probe", "no part in the estimate: probe.", "Readings may be missing."} {
		if !strings.Contains(got, want) {
			t.Errorf("%q is not in\n%s", want, got)
		}
	}
}

func TestPartialStatusIsDrawn(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*v1alpha1.SoilFieldStatus)
		want   string
	}{
		"empty":     {func(s *v1alpha1.SoilFieldStatus) { *s = v1alpha1.SoilFieldStatus{} }, "no estimate yet"},
		"beta only": {func(s *v1alpha1.SoilFieldStatus) { s.Profile, s.Layers[0].KSatMetersPerSecond = nil, nil }, "K_sat m/s  -"},
		"one point": {func(s *v1alpha1.SoilFieldStatus) { s.Profile = []v1alpha1.ProfilePoint{{Moisture: 0.2}} }, "●"},
		"absurd":    {func(s *v1alpha1.SoilFieldStatus) { s.Profile[0].Moisture = 1e30 }, "●"},
		"crossed":   {func(s *v1alpha1.SoilFieldStatus) { s.Advice.RootZone.RefillMm = 130 }, "refill 130, full 130"},
	} {
		for _, width := range []int{1, 100} {
			t.Run(fmt.Sprint(name, width), func(t *testing.T) {
				f := sampleField()
				c.change(&f.Status)
				if out := draw(t, f, Options{Width: width}); !strings.Contains(out, c.want) {
					t.Errorf("%q is missing:\n%s", c.want, out)
				}
			})
		}
	}
}
