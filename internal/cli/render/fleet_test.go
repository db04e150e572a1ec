package render

import (
	"strings"
	"testing"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/soilfield/soilfield/api/v1alpha1"
)

// plannedField is sampleField with a named crop, a station and a plan.
func plannedField() *v1alpha1.SoilField {
	f := sampleField()
	f.Spec.Crop, f.Spec.IrrigationSystem = &v1alpha1.Crop{Name: "Maize"}, &v1alpha1.IrrigationSystem{AreaHectares: new(2.0)}
	f.Status.Crop = &v1alpha1.CropStatus{Stage: "Development", Day: new(int32(34)), Coefficient: 0.39}
	f.Status.Weather = &v1alpha1.WeatherStatus{Method: v1alpha1.WeatherHourly, Estimated: []string{"windSpeed"}, ServiceError: "no answer"}
	f.Status.Season = &v1alpha1.Season{Start: metav1.NewTime(noon.AddDate(0, 0, -34)), RainMm: 50.8, IrrigationMm: 21, EvapotranspirationMm: 60}
	f.Status.Advice.Plan = []v1alpha1.PlannedRun{
		{Time: metav1.NewTime(noon.Add(39 * time.Hour)), GrossMm: 25, VolumeCubicMeters: new(500.0), Minutes: new(150.0)},
	}
	return f
}

func TestTheFleetIsListedByUrgency(t *testing.T) {
	var fields []v1alpha1.SoilField
	add := func(name string, waterMm float64, change func(*v1alpha1.Advice)) {
		f := plannedField()
		f.Name, f.Status.Advice.RootZone.WaterMm = name, waterMm
		if name != "soon" {
			f.Status.Sensors, f.Status.Mismatch, f.Status.Weather = nil, nil, nil
		}
		change(f.Status.Advice)
		fields = append(fields, *f)
	}
	add("bare", 0, func(a *v1alpha1.Advice) { *a = v1alpha1.Advice{Action: "Withheld", Reason: "NoCrop"} })
	add("wet", 140, func(a *v1alpha1.Advice) { a.Plan, a.Caveat = nil, "A pod is out of reach." })
	add("later", 110, func(a *v1alpha1.Advice) { a.Plan[0].Time.Time = a.Plan[0].Time.AddDate(0, 0, 3) })
	add("soon", 115, func(*v1alpha1.Advice) {})
	add("due", 103, func(a *v1alpha1.Advice) { a.Action = "Irrigate" })
	add("unheard", 130, func(a *v1alpha1.Advice) { a.Action, a.Reason, a.Plan = "Withheld", "Stale", nil })
	add("parched", 94, func(a *v1alpha1.Advice) { a.Action, a.Stress = "Irrigate", &v1alpha1.Stress{} })
	SortByUrgency(fields)
	var b strings.Builder
	if err := Fleet(&b, fields, true, Options{}); err != nil {
		t.Fatal(err)
	}
	const want = `NAMESPACE  NAME     ADVICE             DEPLETION   NEXT RUN                          PROBLEMS
farm       parched  Irrigate           120% 36 mm  Fri Jun 13 05:00, 25 mm, 150 min  stress ahead
farm       due      Irrigate            90% 27 mm  Fri Jun 13 05:00, 25 mm, 150 min  -
farm       unheard  Withheld (Stale)     0% 0 mm   -                                 -
farm       soon     Wait                50% 15 mm  Fri Jun 13 05:00, 25 mm, 150 min  1/2 sensors faulty, water not as logged, weather
farm       later    Wait                67% 20 mm  Mon Jun 16 05:00, 25 mm, 150 min  -
farm       wet      Wait                 0% 0 mm   -                                 advice may lack readings
farm       bare     Withheld (NoCrop)  -           -                                 -
`
	if b.String() != want {
		t.Errorf("got\n%swant\n%s", b.String(), want)
	}
}

func TestThePlanAndTheSeasonAreDrawnInEitherUnits(t *testing.T) {
	for units, texts := range map[Units][]string{
		Metric: {"on 2 ha", "Fri Jun 13 05:00  25 mm  150 min  500 m³", "Rain 51 mm", "Maize: Development, day 34, Kc 0.39", "windSpeed", "no answer"},
		US:     {"on 4.942 acres", "0.98 in  150 min  4.9 acre-in", "Rain 2.00 in", "Irrigate 0.94 in", "to 19.7 in:  4.45 in", "saw 0.39 in less"},
	} {
		out := draw(t, plannedField(), Options{Units: units})
		for _, text := range texts {
			if !strings.Contains(out, text) {
				t.Errorf("no %q in:\n%s", text, out)
			}
		}
		if units == US && (strings.Contains(out, " mm") || strings.Contains(out, " m ") || strings.Contains(out, " m\n")) {
			t.Errorf("a metric depth is left in:\n%s", out)
		}
	}
}
