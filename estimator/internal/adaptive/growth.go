package adaptive

import "math"

// growth learns how fast a channel's discrepancy changes. Real errors are small most of the
// time and large after some storms, so their variance says little of a 90% interval. The
// scale is instead nudged until the change since the last fit leaves its interval as often as it should.
type growth struct {
	// LogScale is the logarithm of the learnt factor on the variance.
	LogScale float64
	// The discrepancy was Level at Since, and has since been given Variance. It was last judged at Judged.
	Since, Level, Variance, Judged float64
	// Unrest is the variance that recent surprises add in a second.
	Unrest float64
}

const (
	// A discrepancy changes most when the soil does. calm is the share of its usual change that
	// it has at other times, and stirred its variance for a unit of spread and of the model's change.
	calm, stirred = 0.25, 0.2
	// missedShare is below a tenth, since most changes that are judged span only a day.
	missedShare = 0.08
	// nudge is the change of LogScale for a day outside the interval.
	nudge                       = 0.8
	leastLogScale, mostLogScale = -4, 2
	// unrestMemory is the time in which Unrest fades to 1/e.
	unrestMemory = 3 * hour
)

func (w *growth) restart(s summary) { w.Since, w.Level, w.Variance = s.Time, s.Discrepancy, s.Noise }

// over returns the variance that a slot adds, given how much of the discrepancy it keeps and the model's change in it.
func (w *growth) over(s slot, spread, keep, change float64) float64 {
	// The model errs the same way for days, so the variance grows ever faster while nothing is read.
	unread := min(1+(s.End-w.Judged)/(2*day), 3)
	usual := math.Exp(w.LogScale) * unread * spread * (calm*spread*(1-keep*keep) + stirred*math.Abs(change))
	w.Level, w.Variance = keep*w.Level, w.Variance+usual
	w.Unrest *= math.Exp(-s.seconds() / unrestMemory)
	return usual + w.Unrest*s.seconds()
}

// judge takes a residual against the model of the last fit.
func (w *growth) judge(time, residual, noise float64) {
	if time-w.Since >= day/2 && time-w.Since < 7*day {
		missed := flag(square(residual-w.Level) > z90*z90*(w.Variance+noise))
		days := min(2*(time-w.Judged)/day, 1) // Half of each day is judged.
		w.LogScale = min(max(w.LogScale+nudge*days*(missed-missedShare), leastLogScale), mostLogScale)
	}
	w.Judged = time
}
