package controllers

import (
	"slices"

	"k8s.io/apimachinery/pkg/api/equality"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/field"
	"github.com/soilfield/soilfield/internal/podapi"
)

// estimateOf returns the estimate in the report, with its sensors, its advice and its Converged condition. The one
// in status stays while no pod answers, and while the pods are on their way to it. Once they have settled, theirs
// replaces it even if it is older.
func estimateOf(f *v1alpha1.SoilField, best *podapi.Report, l ledger) v1alpha1.SoilFieldStatus {
	var status v1alpha1.SoilFieldStatus
	switch shown := f.Status.EstimateTime; {
	case shown != nil && (best == nil || best.EstimateTime().Before(shown.Time) && !hasSettled(best, l)):
		status = *f.Status.DeepCopy()
	case best != nil && best.Status != nil:
		status = *best.Status.DeepCopy()
	default:
		status = field.Status(&f.Spec, estimator.Estimate{})
	}
	if best != nil {
		status.Readings = best.Readings.DeepCopy()
	}
	status.Sensors = slices.DeleteFunc(status.Sensors, func(reported v1alpha1.SensorStatus) bool {
		return !slices.ContainsFunc(f.Spec.Sensors, func(s v1alpha1.Sensor) bool { return s.Name == reported.Name })
	})
	return status
}

// hasSettled reports whether a pod has estimated all that it is going to. A new pod cannot know by itself that
// readings are still to come from pods that it has yet to reach, but the field's record shows it.
func hasSettled(r *podapi.Report, l ledger) bool {
	refilling := len(r.Lacking()) > 0 || l.record != nil && l.loss == "" && r.Holdings != nil && r.Holdings.Set.Count < l.record.Count
	return !r.CatchingUp && !r.Pending && !refilling && r.EstimateError == ""
}

// withheldAdvice is the advice that status had when it ceased to be Fresh, as it does while all pods restart.
type withheldAdvice struct {
	estimateTime *metav1.Time
	advice       *v1alpha1.Advice
}

// carry notes the advice when status ceases to be Fresh. It puts the advice back if status becomes Fresh again
// with the same estimate, which pods that are replaying cannot yet repeat.
func (w *withheldAdvice) carry(before, after *v1alpha1.SoilFieldStatus) {
	was := meta.IsStatusConditionTrue(before.Conditions, v1alpha1.ConditionFresh)
	is := meta.IsStatusConditionTrue(after.Conditions, v1alpha1.ConditionFresh)
	switch {
	case was && !is:
		*w = withheldAdvice{before.EstimateTime, before.Advice}
	case !after.EstimateTime.Equal(w.estimateTime):
		*w = withheldAdvice{}
	case is && !was && equality.Semantic.DeepEqual(before.Advice, after.Advice):
		after.Advice = w.advice.DeepCopy()
		after.Brief = brief(after)
	}
}
