package reading

import "cmp"

// trend counts how often a series rises and falls through time, in a file that runs either way.
type trend struct {
	last         Reading
	rises, falls int
}

func (t *trend) add(r Reading) {
	change := cmp.Compare(r.Value, t.last.Value) * cmp.Compare(r.Time, t.last.Time)
	if t.last.Source != "" && change > 0 {
		t.rises++
	} else if t.last.Source != "" && change < 0 {
		t.falls++
	}
	t.last = r
}

// accumulates reports whether the series looks like a running total. Amounts fall about as often as they rise.
func (t *trend) accumulates() bool { return t.rises >= 20 && t.rises > 10*t.falls }
