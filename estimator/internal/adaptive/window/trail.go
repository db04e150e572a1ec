package window

import (
	"slices"

	"github.com/soilfield/soilfield/estimator/internal/richards"
	"github.com/soilfield/soilfield/estimator/internal/soil"
)

// trail remembers the states through which a column last went. The search for an error in the inflow tries many
// runs that differ only near their ends, and each can take from the last one the states that the two share.
type trail struct {
	soils     []soil.Params
	tolerance float64
	start     richards.State
	legs      []leg
	// taken counts the legs that the present run has gone.
	taken int
}

// leg is one call of the solver, and its outcome.
type leg struct {
	seconds float64
	forcing richards.Forcing
	end     richards.State
	err     error
}

// begin starts a run from where the column stands. The legs are forgotten unless they began there too.
func (t *trail) begin(c *richards.Column) {
	soils := make([]soil.Params, len(c.Grid.First)-1)
	for layer := range soils {
		soils[layer] = c.Curve(layer).Params()
	}
	sameState := c.Step == t.start.Step && slices.Equal(c.Head, t.start.Head) && slices.Equal(c.Moisture, t.start.Moisture)
	if !sameState || !slices.Equal(soils, t.soils) || c.Tolerance != t.tolerance {
		t.soils, t.tolerance, t.legs = soils, c.Tolerance, t.legs[:0]
		t.start.CopyFrom(c.State)
	}
	t.taken = 0
}

// advance leaves the column in the state that its Advance would, and returns the same error. Only legs that are solved add to its Totals.
func (t *trail) advance(c *richards.Column, seconds float64, forcing richards.Forcing) error {
	at := t.taken
	t.taken++
	if at < len(t.legs) && t.legs[at].seconds == seconds && t.legs[at].forcing == forcing {
		c.CopyFrom(t.legs[at].end)
		return t.legs[at].err
	}
	t.legs = slices.Grow(t.legs[:at], 1)[:at+1] // This keeps the memory of the leg that was there.
	next := &t.legs[at]
	next.seconds, next.forcing, next.err = seconds, forcing, c.Advance(seconds, forcing, nil)
	next.end.CopyFrom(c.State)
	return next.err
}
