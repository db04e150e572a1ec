package estimator_test

import (
	"math"
	"testing"
	"time"

	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/estimator/internal/adaptive"
	"github.com/soilfield/soilfield/estimator/internal/core"
)

// Only the first 20 days wet and dry this soil, and the horizon has left them behind by
// the end. The arrival cost must stand in for them, much as a horizon that never moves would.
func TestWhatHasLeftTheHorizonIsRemembered(t *testing.T) {
	t.Parallel()
	w := irrigatedLoam(155 * day)
	w.cfg.Compartments, w.cfg.Period, w.cfg.Sensors = 12, 12*time.Hour, w.cfg.Sensors[:2]
	w.weather = func(elapsed time.Duration) (s estimator.Surface) {
		switch {
		case elapsed >= 20*day:
			s.Irrigation = 0.1 * mmPerHour
		case elapsed%(4*day) == 0:
			s.Irrigation = 2 * mmPerHour
		}
		return s
	}
	r := w.record(t)
	moving := r.estimate(t)

	settings := adaptive.Defaults()
	settings.Fit.LongestHorizon = w.length.Seconds()
	fixed := adaptive.NewTuned(&r.cfg, settings)
	for _, in := range r.inputs {
		if err := fixed.Step(in, core.Alone{}); err != nil {
			t.Fatal(err)
		}
	}

	got, whole := last(moving).Layers[0].Alpha, fixed.Estimate().Layers[0].Alpha
	if got == whole {
		t.Fatal("the horizon has not moved")
	}
	if !inside(loam.Alpha, got) {
		t.Errorf("α is %+v, and truly %g", got, loam.Alpha)
	}
	atMost(t, "α's interval over that from the whole record", math.Log(got.High/got.Low)/math.Log(whole.High/whole.Low), 2)
	rmse, _ := r.score(moving, 125*day, w.length)
	atMost(t, "the RMSE while the horizon moves", rmse, 0.001)
}
