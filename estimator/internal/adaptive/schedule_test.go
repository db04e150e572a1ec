package adaptive

import "testing"

func TestTheWaitAfterUnexplainedSurprisesDoublesUntilACalmDay(t *testing.T) {
	var s schedule
	for _, hours := range []float64{1, 2, 4, 8, 12, 12} {
		s.backOff(s.Patient, false)
		expectNear(t, "the wait in hours", s.Patience/hour, hours, 0)
	}
	s.backOff(s.Patient+2*day, false)
	expectNear(t, "the wait after a calm, in hours", s.Patience/hour, 1, 0)
}
