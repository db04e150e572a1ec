// Package publish keeps a field's advice on an MQTT topic, as one retained message that a controller can act on.
package publish

import (
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/field"
	"github.com/soilfield/soilfield/internal/irrigation"
	"github.com/soilfield/soilfield/internal/podapi"
)

const day = 24 * time.Hour

// message is the payload. Every key is always there, with null for no value, so that a template never
// meets a missing one.
type message struct {
	// ID names the run by its field and its day, so it stays the same while estimates refine the run, and
	// whichever pod sends it. A controller that waters once for each ID waters at most once a day.
	ID string `json:"id"`
	// Due says that the run should start now.
	Due bool `json:"due"`
	// Expires is when the message must no longer be acted on, even if no other has replaced it.
	Expires time.Time `json:"expires"`

	Action       v1alpha1.AdviceAction `json:"action"`
	Reason       *string               `json:"reason"`
	Message      string                `json:"message"`
	Caveat       *string               `json:"caveat"`
	EstimateTime *metav1.Time          `json:"estimateTime"`
	Depletion    *float64              `json:"depletionPercent"`

	Start             *metav1.Time `json:"start"`
	NetMm             *float64     `json:"netMm"`
	GrossMm           *float64     `json:"grossMm"`
	VolumeCubicMeters *float64     `json:"volumeCubicMeters"`
	Minutes           *float64     `json:"minutes"`
}

// compose returns the message for a field's status, which is nil before its first estimate.
func compose(f *podapi.Field, status *v1alpha1.SoilFieldStatus, zone *time.Location, now time.Time) message {
	// Withheld advice holds until it is replaced. Its expiry only tells that the pods are still there.
	m := message{ID: f.Namespace + "/" + f.Name + "/none", Action: v1alpha1.AdviceWithheld, Expires: now.UTC().Truncate(day).Add(2 * day)}
	if status == nil || status.Advice == nil || status.EstimateTime == nil {
		m.Reason, m.Message = new(string(estimator.NoEstimate)), "There is no estimate yet."
		return m
	}
	advice, stale := status.Advice.DeepCopy(), status.EstimateTime.Add(field.FreshFor(&f.Spec)).UTC()
	if !now.Before(stale) {
		field.WithholdStaleAdvice(advice)
	}
	if m.Message, m.EstimateTime = advice.Message, status.EstimateTime; advice.Caveat != "" {
		m.Caveat = &advice.Caveat
	}
	if advice.Action == v1alpha1.AdviceWithheld {
		m.Reason = &advice.Reason
		return m
	}
	m.Action, m.Expires = v1alpha1.AdviceWait, stale
	if depletion, ok := field.Depletion(advice); ok {
		m.Depletion = new(float64(int(100*depletion + 0.5)))
	}
	for _, run := range runs(&f.Spec, advice, status.EstimateTime.Time, zone) {
		if closes := run.Time.Add(irrigation.StartWindow).UTC(); now.Before(closes) {
			m.ID = f.Namespace + "/" + f.Name + "/" + run.Time.In(zone).Format(time.DateOnly)
			m.announce(run, closes, now)
			break
		}
	}
	return m
}

// announce puts a run into the message. It may start until closes.
func (m *message) announce(run v1alpha1.PlannedRun, closes, now time.Time) {
	m.Start, m.NetMm, m.GrossMm, m.VolumeCubicMeters, m.Minutes = &run.Time, &run.NetMm, &run.GrossMm, run.VolumeCubicMeters, run.Minutes
	m.Due = !now.Before(run.Time.Time)
	if run.Time.Sub(now) <= day {
		m.Action = v1alpha1.AdviceIrrigate
	}
	if closes.Before(m.Expires) {
		m.Expires = closes
	}
}

// runs returns the plan. A field with no irrigation system has none, so its dose becomes one run at the first
// usual time after the estimate. One estimate then cannot call for that dose on two days.
func runs(spec *v1alpha1.SoilFieldSpec, advice *v1alpha1.Advice, estimated time.Time, zone *time.Location) []v1alpha1.PlannedRun {
	if spec.IrrigationSystem != nil || advice.Action != v1alpha1.AdviceIrrigate || advice.IrrigationMm == nil {
		return advice.Plan
	}
	start := irrigation.NewSystem(nil).Starts(estimated, estimated.Add(2*day), zone)[0]
	return []v1alpha1.PlannedRun{{Time: metav1.NewTime(start), NetMm: *advice.IrrigationMm, GrossMm: *advice.IrrigationMm}}
}
