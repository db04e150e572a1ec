package rounds

import (
	"math"
	"slices"
	"sync"

	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/pod/store"
	"github.com/soilfield/soilfield/internal/reading"
	"github.com/soilfield/soilfield/internal/series"
)

// timeline cuts the stored readings into steps. It knows the digest of the inputs
// up to each step, which decides whether a checkpoint still holds. It lives in
// memory only, so no crash can leave it at odds with the readings.
type timeline struct {
	store    *store.Store
	channels *reading.Channels
	config   estimator.Config

	// digests has an item for each step up to end.step.
	digests []uint64
	// marks are places from which to read again, ever sparser toward the past.
	marks []cursor
	end   cursor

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
	// latest is the time of each sensor's newest reading, in Unix milliseconds.
	latest []int64
}

func (c cursor) clone() cursor {
	c.assembler, c.latest = c.assembler.Clone(), slices.Clone(c.latest)
	return c
}

func newTimeline(s *store.Store, channels *reading.Channels, cfg estimator.Config) *timeline {
	origin := cursor{assembler: series.NewAssembler(channels, cfg.Period), latest: make([]int64, len(cfg.Sensors))}
	return &timeline{store: s, channels: channels, config: cfg, marks: []cursor{origin}, end: origin}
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
	c := t.marks[len(t.marks)-1].clone()
	t.digests = t.digests[:max(int64(len(t.digests))-(t.end.step-c.step), 0)]
	newest := store.HourOf(t.store.Summary().Newest)
	err := t.walk(&c, func() { t.mark(c, newest) }, func(estimator.Input) bool {
		t.digests = append(t.digests, c.inputs)
		return true
	})
	if t.end = c; err != nil {
		t.mu.Lock()
		t.changed = min(t.changed, changed)
		t.mu.Unlock()
	}
	t.thin(newest)
	return sum, err
}

func (t *timeline) mark(c cursor, newest store.Hour) {
	if c.next-t.marks[len(t.marks)-1].next > max(newest-c.next, 0)/4 {
		t.marks = append(t.marks, c.clone())
	}
}

// thin drops the marks that have come too close to their neighbours for their age.
func (t *timeline) thin(newest store.Hour) {
	for i := len(t.marks) - 2; i > 0; i-- {
		if before, after := t.marks[i-1].next, t.marks[i+1].next; after-before <= (newest-after)/2 {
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
func (t *timeline) beforeFirst() int64 { return t.end.step - int64(len(t.digests)) }

// bearsOut reports whether the readings give the inputs that led to p.
func (t *timeline) bearsOut(p store.Position) bool {
	i := p.Step - 1 - t.beforeFirst()
	return i >= 0 && i < int64(len(t.digests)) && t.digests[i] == p.Inputs
}

// after yields the steps that follow a position, each with its number and digest.
// It yields none if the readings have changed so that they no longer lead there.
func (t *timeline) after(from store.Position, yield func(step int64, inputs uint64, in estimator.Input) bool) error {
	i := len(t.marks) - 1
	for t.marks[i].step > from.Step {
		i--
	}
	c := t.marks[i].clone()
	previous, joined := c.inputs, false
	return t.walk(&c, func() {}, func(in estimator.Input) bool {
		if c.step <= from.Step {
			previous = c.inputs
			return true
		}
		joined = joined || previous == from.Inputs
		return joined && yield(c.step, c.inputs, in)
	})
}
