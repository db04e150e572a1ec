package rounds

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/pod/store"
	"github.com/soilfield/soilfield/internal/reading"
	"github.com/soilfield/soilfield/internal/series"
)

// timeline cuts the stored readings into steps. It works out the digest of the inputs
// up to a step, which decides whether a checkpoint still holds. It lives in
// memory only, so no crash can leave it at odds with the readings.
type timeline struct {
	store    *store.Store
	channels *reading.Channels
	config   estimator.Config

	// marks are places from which to read again, ever sparser toward the past.
	marks []cursor
	// resume is one more, at the hour in which after last stopped. A long replay would otherwise read
	// the way from a distant mark again for each of its runs.
	resume cursor
	end    cursor

	mu sync.Mutex
	// changed is the oldest hour that has changed since the last refresh.
	changed store.Hour
	sum     store.Sum
}

const unchanged = store.Hour(math.MaxInt64)

// cursor has read the hours before next.
type cursor struct {
	next      store.Hour
	assembler *series.Assembler
	// step is the last one completed, and inputs the digest up to it.
	step   int64
	inputs uint64
	// completed counts the steps so far.
	completed int64
	// latest is the time of each sensor's newest reading, in Unix milliseconds.
	latest []int64
}

func (c cursor) clone() cursor {
	c.assembler, c.latest = c.assembler.Clone(), slices.Clone(c.latest)
	return c
}

func newTimeline(s *store.Store, channels *reading.Channels, cfg estimator.Config) *timeline {
	origin := cursor{assembler: series.NewAssembler(channels, cfg.Period), latest: make([]int64, len(cfg.Sensors))}
	return &timeline{store: s, channels: channels, config: cfg, marks: []cursor{origin}, resume: origin, end: origin}
}

// invalidate notes a change of the readings. It alone may be called from any goroutine.
func (t *timeline) invalidate(from store.Hour, sum store.Sum) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.changed, t.sum = min(t.changed, from), sum
}

// refresh reads again from the last mark before any change. It returns the sum
// of the readings that the timeline is then sure to cover.
func (t *timeline) refresh() (store.Sum, error) {
	t.mu.Lock()
	changed, sum := t.changed, t.sum
	t.changed = unchanged
	t.mu.Unlock()
	if changed == unchanged {
		return sum, nil
	}
	t.marks = slices.DeleteFunc(t.marks, func(m cursor) bool { return m.next > changed })
	if t.resume.next > changed {
		t.resume = t.marks[0]
	}
	c := t.marks[len(t.marks)-1].clone()
	err := t.walk(&c, func() { t.mark(c) }, func(estimator.Input) bool { return true })
	if t.end = c; err != nil {
		t.mu.Lock()
		t.changed = min(t.changed, changed)
		t.mu.Unlock()
	}
	return sum, err
}

// mark keeps c if it is further from the last mark than from the newest hour. That leaves about log2(hours)
// marks, and a change of some age is read again from no more than about three times that age.
func (t *timeline) mark(c cursor) {
	newest := store.HourOf(t.store.Summary().Newest) // It moves on while a long file is being stored.
	if c.next-t.marks[len(t.marks)-1].next > max(newest-c.next, 0) {
		t.marks = append(t.marks, c.clone())
		t.thin(newest)
	}
}

// thin drops the marks that have come too close to their neighbours for their age.
func (t *timeline) thin(newest store.Hour) {
	for i := len(t.marks) - 2; i > 0; i-- {
		if before, after := t.marks[i-1].next, t.marks[i+1].next; after-before <= 2*(newest-after) {
			t.marks = slices.Delete(t.marks, i, i+1)
		}
	}
}

// walk moves c to the end of the readings. It calls beforeHour between hours,
// and yields each step after c has taken it in, until yield returns false.
func (t *timeline) walk(c *cursor, beforeHour func(), yield func(estimator.Input) bool) error {
	var digest chain
	more := true
	drain := func() bool {
		for more {
			in, ok := c.assembler.Pop()
			if !ok {
				break
			}
			c.step, c.inputs = in.End.UnixNano()/int64(t.config.Period), digest.crop(digest.input(c.inputs, in), &t.config, in.End)
			c.completed++
			more = yield(in)
		}
		return more
	}
	err := t.store.Scan(c.next, func(hour store.Hour, readings []reading.Reading) bool {
		c.next = hour
		beforeHour()
		for _, r := range reading.InForce(readings) {
			for _, sensor := range t.channels.Sensors(r.Source) {
				c.latest[sensor] = r.Time
			}
			if c.assembler.Push(r); !drain() {
				return false
			}
		}
		return true
	})
	if err == nil && more {
		c.assembler.Flush()
		drain()
	}
	return err
}

// beforeFirst returns the step before the first that the readings give.
func (t *timeline) beforeFirst() int64 { return t.end.step - t.end.completed }

// cursorBefore returns a copy of the last mark that is not past a step.
func (t *timeline) cursorBefore(step int64) cursor {
	i := len(t.marks) - 1
	for t.marks[i].step > step {
		i--
	}
	if t.resume.step <= step && t.resume.next > t.marks[i].next {
		return t.resume.clone()
	}
	return t.marks[i].clone()
}

// lastBorneOut returns the latest of some positions to which the readings lead, or the zero position if they lead to none.
// Of several at one step it returns the first. It reads from the mark before each one that it tries, so the cost is in
// proportion to the age of the answer, and no digest of a past step is kept in memory.
func (t *timeline) lastBorneOut(positions []store.Position) (store.Position, error) {
	latestFirst := func(a, b store.Position) int { return cmp.Compare(b.Step, a.Step) }
	for _, p := range slices.SortedStableFunc(slices.Values(positions), latestFirst) {
		if p.Step <= t.beforeFirst() || p.Step > t.end.step {
			continue
		}
		c := t.cursorBefore(p.Step)
		if c.step < p.Step {
			if err := t.walk(&c, func() {}, func(estimator.Input) bool { return c.step < p.Step }); err != nil {
				return store.Position{}, err
			}
		}
		if c.step == p.Step && c.inputs == p.Inputs {
			return p, nil
		}
	}
	return store.Position{}, nil
}

// after yields the steps that follow a position, each with its number and digest.
// It yields none if the readings have changed so that they no longer lead there.
func (t *timeline) after(from store.Position, yield func(step int64, inputs uint64, in estimator.Input) bool) error {
	c := t.cursorBefore(from.Step)
	previous, joined := c.inputs, false
	return t.walk(&c, func() { t.resume = c.clone() }, func(in estimator.Input) bool {
		if c.step <= from.Step {
			previous = c.inputs
			return true
		}
		joined = joined || previous == from.Inputs
		return joined && yield(c.step, c.inputs, in)
	})
}
