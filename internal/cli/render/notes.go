package render

import (
	"fmt"
	"slices"
	"strings"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/soilfield/soilfield/api/v1alpha1"
)

// Well says whether a condition is as it should be.
func Well(c metav1.Condition) bool {
	switch c.Type {
	case v1alpha1.ConditionStalled, v1alpha1.ConditionReconciling, v1alpha1.ConditionReadingsLost, v1alpha1.ConditionSuspended:
		return c.Status == metav1.ConditionFalse
	}
	return c.Status == metav1.ConditionTrue
}

// Condition names a condition's state, as in "Ready" or "not Converged".
func Condition(c metav1.Condition) string {
	switch c.Status {
	case metav1.ConditionTrue:
		return c.Type
	case metav1.ConditionFalse:
		return "not " + c.Type
	default:
		return c.Type + " unknown"
	}
}

// Notes returns a sentence for each thing in a field's status that needs attention.
// They hold untrusted text.
func Notes(field *v1alpha1.SoilField, zone *time.Location) []string {
	s := &field.Status
	var notes []string
	if field.Generation > 0 && s.ObservedGeneration < field.Generation {
		notes = append(notes, "The operator has not yet acted on the latest spec.")
	}
	notes = append(notes, conditionNotes(s.Conditions)...)
	if len(s.MissingPeers) > 0 {
		notes = append(notes, "Pods that take no part in the estimate: "+strings.Join(s.MissingPeers, ", ")+".")
	}
	if s.SingleCopy {
		notes = append(notes, "Some readings have only one copy.")
	}
	notes = append(notes, sensorNotes(s.Sensors)...)
	notes = append(notes, weatherNotes(s.Weather)...)
	if s.Mismatch != nil {
		notes = append(notes, mismatchNote(s.Mismatch, zone))
	}
	if s.Readings != nil {
		for _, p := range s.Readings.Problems {
			notes = append(notes, fmt.Sprintf("%s × %d: %s", strings.TrimSpace(p.Channel+" "+p.Reason), p.Count, p.Message))
		}
	}
	return notes
}

func conditionNotes(conditions []metav1.Condition) []string {
	var r remarks
	for _, c := range conditions {
		if !Well(c) {
			r.add(Condition(c), fmt.Sprintf(" (%s): %s", c.Reason, c.Message))
		}
	}
	return r.sentences()
}

func sensorNotes(sensors []v1alpha1.SensorStatus) []string {
	var r remarks
	for _, sensor := range sensors {
		if sensor.State != v1alpha1.SensorHealthy && sensor.Message != "" {
			r.add(sensor.Name, ": "+sensor.Message)
		}
	}
	return r.sentences()
}

func mismatchNote(m *v1alpha1.Mismatch, zone *time.Location) string {
	amount := fmt.Sprintf("%.0f mm more", m.DepthMm)
	if m.DepthMm < 0 {
		amount = fmt.Sprintf("%.0f mm less", -m.DepthMm)
	}
	return fmt.Sprintf("From %s to %s the probes saw %s water than was logged.",
		m.Start.In(zone).Format(shortTime), m.End.In(zone).Format(shortTime), amount)
}

// remarks says each text once, after all the subjects that it holds for.
type remarks []remark

type remark struct{ subjects, text string }

func (r *remarks) add(subject, text string) {
	if i := slices.IndexFunc(*r, func(known remark) bool { return known.text == text }); i >= 0 {
		(*r)[i].subjects += ", " + subject
		return
	}
	*r = append(*r, remark{subject, text})
}

func (r *remarks) sentences() []string {
	var sentences []string
	for _, remark := range *r {
		sentences = append(sentences, remark.subjects+remark.text)
	}
	return sentences
}
