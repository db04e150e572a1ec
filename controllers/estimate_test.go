package controllers

import (
	"testing"
	"time"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/podapi"
)

// advisedAtNoon gives a pod a converged estimate with advice.
func advisedAtNoon(n *node) {
	estimatedAtNoon(n)
	n.report.Status.Conditions = []metav1.Condition{condition(v1alpha1.ConditionConverged, true, "Settled", "")}
	n.report.Status.Sensors = []v1alpha1.SensorStatus{{Name: "a", State: v1alpha1.SensorHealthy}}
	n.report.Status.Advice = &v1alpha1.Advice{Action: v1alpha1.AdviceWait, Summary: "24 mm in 3 days", RootZone: &v1alpha1.RootZone{}}
}

func isAdvisedAtNoon(s *v1alpha1.SoilFieldStatus) bool {
	return s.EstimateTime.Equal(&metav1.Time{Time: noon}) && meta.IsStatusConditionTrue(s.Conditions, v1alpha1.ConditionConverged) &&
		len(s.Sensors) == 1 && s.Sensors[0].State == v1alpha1.SensorHealthy && s.Advice != nil && s.Advice.Action == v1alpha1.AdviceWait && s.Brief.Advice == "24mm in 3d"
}

func TestStatusKeepsItsEstimateUntilThePodsHavePassedItOrSettled(t *testing.T) {
	at := func(offset time.Duration) *v1alpha1.SoilFieldStatus {
		return &v1alpha1.SoilFieldStatus{EstimateTime: &metav1.Time{Time: noon.Add(offset)}}
	}
	holding := func(count int64) *podapi.Holdings { return &podapi.Holdings{Set: podapi.ReadingSet{Count: count}} }
	record := &v1alpha1.Record{Count: 100}
	for name, c := range map[string]struct {
		report podapi.Report
		ledger ledger
		kept   bool
	}{
		"a replay has not begun":      {podapi.Report{Pending: true}, ledger{}, true},
		"a restarted pod replays":     {podapi.Report{CatchingUp: true, Status: at(-time.Hour)}, ledger{}, true},
		"it has yet to go on":         {podapi.Report{Pending: true, Status: at(-time.Hour)}, ledger{}, true},
		"the replay has caught up":    {podapi.Report{CatchingUp: true, Status: at(0)}, ledger{}, false},
		"it has settled further back": {podapi.Report{Status: at(-time.Hour), Holdings: holding(100)}, ledger{record: record}, false},
		"it has settled on nothing":   {podapi.Report{NewestReading: noon}, ledger{}, false},
		"a new pod is still alone":    {podapi.Report{Holdings: holding(0)}, ledger{record: record}, true},
		"it copies from another":      {podapi.Report{Holdings: &podapi.Holdings{Lacking: []string{"b"}}}, ledger{}, true},
		"an old volume is back":       {podapi.Report{Status: at(-time.Hour), Holdings: holding(50)}, ledger{record: record}, true},
		"the readings are lost":       {podapi.Report{Holdings: holding(0)}, ledger{record: record, loss: "lost"}, false},
	} {
		f := oneSensorField()
		f.Status = nextStatus(f, nodesWith([]mishap{advisedAtNoon}), nil, ledger{}, noon)
		got := nextStatus(f, nodesWith([]mishap{func(n *node) { n.report = &c.report }}), nil, c.ledger, noon)
		if isAdvisedAtNoon(&got) != c.kept || !c.kept && !got.EstimateTime.Equal(estimateTimeOf(c.report.Status)) {
			t.Errorf("%s: status is %+v", name, got)
		}
	}
}

func estimateTimeOf(s *v1alpha1.SoilFieldStatus) *metav1.Time {
	if s == nil {
		return nil
	}
	return s.EstimateTime
}

func TestAdviceThatWasWithheldWhileNoPodAnsweredReturnsDuringTheReplay(t *testing.T) {
	f, withheld := oneSensorField(), withheldAdvice{}
	replaying := func(n *node) { n.report.CatchingUp = true }
	for i, c := range []struct {
		mishap  mishap
		advised bool
	}{{advisedAtNoon, true}, {unready, false}, {unready, false}, {replaying, true}, {replaying, true}} {
		after := nextStatus(f, nodesWith([]mishap{c.mishap}), nil, ledger{}, noon)
		withheld.carry(&f.Status, &after)
		if f.Status = after; isAdvisedAtNoon(&after) != c.advised {
			t.Errorf("in pass %d the advice is %+v", i, after.Advice)
		}
	}
}
