package pod

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/manifest"
	"github.com/soilfield/soilfield/internal/podapi"
	"github.com/soilfield/soilfield/internal/reading"
	"github.com/soilfield/soilfield/internal/series"
)

// These are exported for the tests that run pods from outside the package.

// TinyStart is in the past both of the wall clock and of the simulated one, which starts in 2000.
var TinyStart = time.Date(1999, 6, 1, 0, 0, 0, 0, time.UTC)

// TinyPeriod is the time between rows, and the length of a step.
const TinyPeriod = 20 * time.Minute

// TinySpec returns a field that is as cheap to estimate as can be.
func TinySpec(t *testing.T, method string, sensors int) podapi.Field {
	t.Helper()
	source := `
apiVersion: soilfield.dev/v1alpha1
kind: SoilField
metadata: {name: tiny}
spec:
  soil: {depthMeters: 0.5, compartments: 5}
  surface: {rain: {key: rain}}
  sensors:
`
	for i := range sensors {
		source += fmt.Sprintf("  - {name: s%d, depthMeters: %.2f, moisture: {key: theta%[1]d}, head: {key: head%[1]d}}\n", i, 0.05+0.1*float64(i))
	}
	if method == "Published" {
		// The first stage ends within a few steps, so that the second runs too.
		source += `  tuning:
    method: Published
    dekf: {period: 20m, maxPairs: 10, convergence: {maxDisagreement: 0.1, maxChange: 0.1, minMoistureSpread: 0, hold: 40m}}
    dmhe: {period: 20m, horizon: 2, rounds: 2}
`
	}
	fields, err := manifest.Read("tiny", strings.NewReader(source))
	if err != nil {
		t.Fatal(err)
	}
	return podapi.Field{Namespace: "farm", Name: "tiny", UID: "tiny", Generation: 1, Spec: fields[0].Spec}
}

// TinyRows returns a file for each step, with a header and one row: a loam that rain slowly wets.
func TinyRows(sensors, rows int) (files []string) {
	for row := range rows {
		header, values := "time,rain", TinyStart.Add(time.Duration(row)*TinyPeriod).Format(time.RFC3339)+",0.2"
		for i := range sensors {
			head := -0.4 - 0.3*math.Exp(-float64(row)/float64(10+5*i))
			theta := 0.078 + 0.352*math.Pow(1+math.Pow(-3.6*head, 1.56), 1/1.56-1)
			header, values = header+fmt.Sprintf(",theta%d,head%[1]d", i), values+fmt.Sprintf(",%.4f,%.4f", theta, head)
		}
		files = append(files, header+"\n"+values+"\n")
	}
	return files
}

// Undisturbed returns what one process makes of readings, as `soilfield estimate` does.
func Undisturbed(t *testing.T, f podapi.Field, readings []reading.Reading) estimator.Estimate {
	t.Helper()
	return undisturbedSteps(t, f, readings, func(estimator.Estimate) {})
}

func undisturbedSteps(t *testing.T, f podapi.Field, readings []reading.Reading, each func(estimator.Estimate)) estimator.Estimate {
	t.Helper()
	p, err := newPlan(f, podapi.PodNames(&f.Spec)[0])
	if err != nil {
		t.Fatal(err)
	}
	whole, err := estimator.NewField(p.config)
	if err != nil {
		t.Fatal(err)
	}
	for in := range series.Inputs(p.channels, p.config.Period, readings) {
		if err := whole.Step(in); err != nil {
			t.Fatal(err)
		}
		each(whole.Estimate())
	}
	return whole.Estimate()
}

// Numbers spells out an estimate in full, so that NaNs compare equal.
func Numbers(e estimator.Estimate) string {
	text := fmt.Sprintf("%v %v %v %v", e.Time.UTC(), e.Layers, e.Profile, e.Converged)
	for _, node := range e.Nodes {
		text += fmt.Sprint(" ", node.State)
	}
	return text
}

// Joined puts files that have one header under it.
func Joined(files []string) string {
	whole := files[0]
	for _, file := range files[1:] {
		_, row, _ := strings.Cut(file, "\n")
		whole += row
	}
	return whole
}

// RowTime returns the time of one of TinyRows.
func RowTime(row int) time.Time { return TinyStart.Add(time.Duration(row) * TinyPeriod) }
