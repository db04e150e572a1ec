//go:build e2e

package e2e

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"k8s.io/apimachinery/pkg/api/equality"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/diff"
	"sigs.k8s.io/yaml"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/manifest"
	"github.com/soilfield/soilfield/internal/reading"
	"github.com/soilfield/soilfield/internal/simulation"
)

// record is what a logger would hold: a row of values for each time.
type record struct {
	zone *time.Location
	keys []string
	rows []row
}

type row struct {
	time   time.Time
	values map[string]float64
}

// station returns the test field with only the named sensors, and their record up to the last full hour.
func station(t *testing.T, sensors ...string) (*v1alpha1.SoilField, record) {
	t.Helper()
	sf, err := manifest.Load("testdata/station.yaml")
	check(t, err)
	sf.Spec.Sensors = slices.DeleteFunc(sf.Spec.Sensors, func(s v1alpha1.Sensor) bool { return !slices.Contains(sensors, s.Name) })
	// The same values whenever the test runs, moved in time.
	end := time.Date(2025, time.June, 15, 3, 0, 0, 0, time.UTC)
	r, _ := simulate(t, &sf.Spec, end, end)
	shift := time.Since(end).Truncate(time.Hour)
	for i := range r.rows {
		r.rows[i].time = r.rows[i].time.Add(shift)
	}
	sf.Spec.Simulation = nil
	return sf, r
}

// simulate runs a simulated field that was created at the given time, and returns its record and its last true profile.
func simulate(t *testing.T, spec *v1alpha1.SoilFieldSpec, created, until time.Time) (record, []estimator.Point) {
	t.Helper()
	sim, err := simulation.New(spec, simulation.Start(spec, created))
	check(t, err)
	var r record
	r.zone, err = spec.Location()
	check(t, err)
	for !sim.Due().After(until) {
		next := row{sim.Due(), map[string]float64{}}
		readings, err := sim.Next()
		check(t, err)
		for _, one := range readings {
			key := one.Source.Key()
			next.values[key] = one.Value
			if !slices.Contains(r.keys, key) {
				r.keys = append(r.keys, key)
			}
		}
		r.rows = append(r.rows, next)
	}
	return r, sim.Profile()
}

func (r record) slice(from, to int) record { return record{r.zone, r.keys, r.rows[from:to]} }

// until returns the rows up to and including a time.
func (r record) until(end time.Time) record {
	return record{r.zone, r.keys, slices.DeleteFunc(slices.Clone(r.rows), func(row row) bool { return row.time.After(end) })}
}

func (r record) last() row { return r.rows[len(r.rows)-1] }

// csv writes local times with no zone, which a pod can read only if its image carries the time zones.
func (r record) csv() string {
	var b strings.Builder
	fmt.Fprintln(&b, "time,"+strings.Join(r.keys, ","))
	for _, row := range r.rows {
		b.WriteString(row.time.In(r.zone).Format(time.DateTime))
		for _, key := range r.keys {
			b.WriteByte(',')
			if value, ok := row.values[key]; ok {
				b.WriteString(strconv.FormatFloat(value, 'g', -1, 64))
			}
		}
		b.WriteByte('\n')
	}
	return b.String()
}

// heldIn says whether an export holds every value of the record.
func (r record) heldIn(export io.Reader, spec *v1alpha1.SoilFieldSpec) error {
	channels, err := reading.NewChannels(spec)
	if err != nil {
		return err
	}
	type value struct {
		key    string
		millis int64
		value  float64
	}
	held := map[value]bool{}
	_, err = channels.Read(export, reading.Origin{Name: "export", Now: time.Now()}, func(one reading.Reading) error {
		held[value{one.Source.Key(), one.Time, one.Value}] = true
		return nil
	})
	sent, lost := 0, 0
	for _, row := range r.rows {
		for key, v := range row.values {
			sent++
			if !held[value{key, row.time.UnixMilli(), v}] {
				lost++
			}
		}
	}
	return errors.Join(err, unless(lost == 0, "%d of %d acknowledged values are missing", lost, sent))
}

// estimateOffline returns the status that `soilfield estimate` gives.
func estimateOffline(t *testing.T, sf *v1alpha1.SoilField, r record) *v1alpha1.SoilFieldStatus {
	t.Helper()
	dir := t.TempDir()
	out := run(t, "soilfield", "estimate", writeFile(t, dir, "field.yaml", manifestOf(t, sf)), writeFile(t, dir, "readings.csv", r.csv()), "-o", "json")
	var result v1alpha1.SoilField
	check(t, yaml.Unmarshal([]byte(out), &result))
	if result.Status.EstimateTime == nil || len(result.Status.Profile) == 0 {
		t.Fatalf("estimate gave no profile:\n%s", out)
	}
	return &result.Status
}

// parameters returns the first layer's estimated parameters by name.
func parameters(status *v1alpha1.SoilFieldStatus) map[string]float64 {
	if len(status.Layers) == 0 || status.Layers[0].Beta == nil || status.Layers[0].KSatMetersPerSecond == nil {
		return nil
	}
	beta := status.Layers[0].Beta
	return map[string]float64{
		"thetaS": beta.ThetaS.Value, "thetaR": beta.ThetaR.Value, "alphaPerMeter": beta.AlphaPerMeter.Value,
		"shapeN": beta.ShapeN.Value, "kSatMetersPerSecond": status.Layers[0].KSatMetersPerSecond.Value,
	}
}

func within(name string, got, want, share float64) error {
	return unless(math.Abs(got-want) <= share*math.Abs(want), "%s is %g, not within %g%% of %g", name, got, 100*share, want)
}

// agreesWith says that status has exactly the given estimate, and all that follows from it.
func (f *liveField) agreesWith(want *v1alpha1.SoilFieldStatus) func() error {
	return func() error {
		if !f.estimateTime().Equal(want.EstimateTime.Time) {
			return fmt.Errorf("the estimate is for %s, not %s", f.estimateTime(), want.EstimateTime)
		}
		got, want := numbersOf(&f.Status), numbersOf(want)
		return unless(equality.Semantic.DeepEqual(got, want), "status (+) is not that of estimate (-):\n%s", diff.Diff(want, got))
	}
}

// numbersOf leaves out what describes the pods.
func numbersOf(s *v1alpha1.SoilFieldStatus) v1alpha1.SoilFieldStatus {
	numbers := v1alpha1.SoilFieldStatus{
		Layers: s.Layers, Profile: s.Profile, Disagreement: s.Disagreement, ModelError: s.ModelError,
		Sensors: s.Sensors, Mismatch: s.Mismatch, Season: s.Season, Advice: s.Advice.DeepCopy(),
	}
	if numbers.Advice != nil {
		numbers.Advice.Caveat = ""
	}
	if c := meta.FindStatusCondition(s.Conditions, v1alpha1.ConditionConverged); c != nil {
		numbers.Conditions = []metav1.Condition{{Type: c.Type, Status: c.Status, Reason: c.Reason, Message: c.Message}}
	}
	return numbers
}
