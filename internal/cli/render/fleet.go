package render

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/field"
)

// SortByUrgency puts first the fields to irrigate now, then those whose advice is withheld and so may be dry
// unseen, then the others by their next run. Bare fields come last. Among equals, the drier comes first.
func SortByUrgency(fields []v1alpha1.SoilField) {
	slices.SortFunc(fields, func(a, b v1alpha1.SoilField) int {
		usedA, _ := field.Depletion(a.Status.Advice)
		usedB, _ := field.Depletion(b.Status.Advice)
		return cmp.Or(cmp.Compare(urgency(&a), urgency(&b)), cmp.Compare(nextRunAt(&a), nextRunAt(&b)),
			cmp.Compare(usedB, usedA), cmp.Compare(a.Namespace, b.Namespace), cmp.Compare(a.Name, b.Name))
	})
}

func urgency(f *v1alpha1.SoilField) int {
	switch a := f.Status.Advice; {
	case a == nil:
		return 1
	case a.Action == v1alpha1.AdviceIrrigate:
		return 0
	case a.Reason == string(estimator.NoCrop):
		return 3
	case a.Action == v1alpha1.AdviceWithheld:
		return 1
	}
	return 2
}

// nextRunAt is in Unix seconds. All fields that are due count as equal in it.
func nextRunAt(f *v1alpha1.SoilField) int64 {
	if run, ok := field.NextRun(f); ok && f.Status.Advice.Action != v1alpha1.AdviceIrrigate {
		return run.Time.Unix()
	}
	return math.MaxInt64
}

// Fleet draws a row for each field, in the order given. No row is cut, so that no problem is hidden.
func Fleet(w io.Writer, fields []v1alpha1.SoilField, namespaces bool, o Options) error {
	var rows [][]line
	add := func(namespace line, cells ...line) {
		if namespaces {
			cells = append([]line{namespace}, cells...)
		}
		rows = append(rows, cells)
	}
	add(bold.of("NAMESPACE"), bold.of("NAME"), bold.of("ADVICE"), bold.of("DEPLETION"), bold.of("NEXT RUN"), bold.of("PROBLEMS"))
	for i := range fields {
		v := newView(&fields[i], o)
		add(plain.of(v.Namespace), plain.of(v.Name), v.action(), v.depletion(), v.nextRun(), yellow.of(cmp.Or(v.problems(), "-")))
	}
	var b strings.Builder
	for _, l := range table(rows, math.MaxInt) {
		b.WriteString(l.format(o.Color) + "\n")
	}
	_, err := io.WriteString(w, b.String())
	return err
}

func (v *view) depletion() line {
	used, ok := field.Depletion(v.Status.Advice)
	if !ok {
		return faint.of("-")
	}
	tone, zone := plain, v.rootZone()
	if used >= 1 {
		tone = yellow
	}
	return join(tone.of(fmt.Sprintf("%3.0f%%", 100*used)), faint.of(" "+v.Units.Water(max(zone.FullMm-zone.WaterMm, 0))))
}

func (v *view) nextRun() line {
	run, ok := field.NextRun(v.SoilField)
	if !ok {
		return faint.of("-")
	}
	text := run.Time.In(v.zone).Format(runTime) + ", " + v.Units.Water(run.GrossMm)
	if run.Minutes != nil {
		text += ", " + Minutes(*run.Minutes)
	}
	return plain.of(text)
}

// problems names in a few words what Notes gives in sentences. That a field has not converged is none,
// since that can take months and it gets advice meanwhile.
func (v *view) problems() string {
	var problems []string
	add := func(found bool, problem string) {
		if found {
			problems = append(problems, problem)
		}
	}
	s := &v.Status
	for _, c := range s.Conditions {
		add(!Well(c) && c.Type != v1alpha1.ConditionConverged && c.Type != v1alpha1.ConditionReconciling, Condition(c)+" ("+c.Reason+")")
	}
	add(len(s.Conditions) == 0, "no status yet")
	add(s.Advice != nil && s.Advice.Stress != nil, "stress ahead")
	for _, state := range []v1alpha1.SensorState{v1alpha1.SensorFaulty, v1alpha1.SensorSilent} {
		n := len(slices.DeleteFunc(slices.Clone(s.Sensors), func(sensor v1alpha1.SensorStatus) bool { return sensor.State != state }))
		add(n > 0, fmt.Sprintf("%d/%d sensors %s", n, len(s.Sensors), strings.ToLower(string(state))))
	}
	add(len(s.MissingPeers) > 0, "pods missing")
	add(s.Advice != nil && s.Advice.Caveat != "", "advice may lack readings")
	add(s.Mismatch != nil, "water not as logged")
	add(len(weatherNotes(s.Weather)) > 0, "weather")
	return strings.Join(problems, ", ")
}

// Minutes gives the length of a run, as in "150 min".
func Minutes(minutes float64) string {
	return fmt.Sprintf("%.0f min", minutes)
}
