package reading

import (
	"iter"
	"math"
	"slices"
	"time"

	"github.com/soilfield/soilfield/estimator"
)

// Assembler turns a field's readings, pushed in the order of Compare, into the input of each step.
// The first step is the one that holds the first reading. Its state depends only on the readings
// pushed, and it holds no more of them than lie within longestSpan.
type Assembler struct {
	channels *Channels
	// period and all times are in milliseconds.
	period int64
	// end is the end of the next step to pop.
	end     int64
	started bool
	// now is the newest time pushed, and instant holds its readings, of which more may come.
	now     int64
	instant []candidate
	flushed bool
	recent  recent
	samples []estimator.Sample
	gauges  [fluxes]gauge
}

// candidate is a value for a channel, in the estimator's unit.
type candidate struct {
	channel *channel
	value   float64
	further bool
}

// NewAssembler returns an assembler of steps of the given length, counted from the Unix epoch.
func (c *Channels) NewAssembler(period time.Duration) *Assembler {
	a := &Assembler{channels: c, period: period.Milliseconds()}
	for flux, ch := range c.surface {
		a.gauges[flux] = newGauge(ch, a.period, c.Zone())
	}
	return a
}

// Clone returns an independent copy.
func (a *Assembler) Clone() *Assembler {
	b := *a
	b.instant, b.recent, b.samples = slices.Clone(a.instant), slices.Clone(a.recent), slices.Clone(a.samples)
	for i := range b.gauges {
		b.gauges[i].spans = slices.Clone(a.gauges[i].spans)
	}
	return &b
}

// Push adds the next reading. One that no channel reads is ignored, and does not move the clock.
func (a *Assembler) Push(r Reading) {
	feeds := a.channels.feeds[r.Source]
	if len(feeds) == 0 || a.recent.repeats(r) {
		return
	}
	if !a.started {
		a.started, a.end = true, stepEnd(r.Time, a.period)
	}
	if r.Time != a.now {
		a.closeInstant()
		a.now = r.Time
	}
	for _, ch := range feeds {
		value, _ := ch.convert(r.Value)
		a.offer(candidate{ch, value, r.isFurtherEvent()})
	}
}

// stepEnd returns the end of the step that holds t.
func stepEnd(t, period int64) int64 { return (t + period - 1) / period * period }

// offer settles a conflict between values for one channel and time by a rule that ignores the order
// of arrival: a usable value beats a fault, and the greater beats the lesser, as a day's completed
// rain does its partial sum.
func (a *Assembler) offer(c candidate) {
	if !c.further {
		for i := range a.instant {
			if held := &a.instant[i]; held.channel == c.channel && !held.further {
				if math.IsNaN(held.value) || c.value > held.value {
					held.value = c.value
				}
				return
			}
		}
	}
	a.instant = append(a.instant, c)
}

func (a *Assembler) closeInstant() {
	// The spec's order, unlike that of the sources, does not depend on what columns are called.
	slices.SortStableFunc(a.instant, func(x, y candidate) int { return x.channel.index - y.channel.index })
	at := utc(a.now)
	for _, c := range a.instant {
		if c.channel.gauge != nil {
			a.gauges[slices.Index(a.channels.surface[:], c.channel)].add(a.now, c.value)
		} else if !c.further {
			a.samples = append(a.samples, estimator.Sample{Time: at, Sensor: c.channel.sensor, Quantity: c.channel.quantity, Value: c.value})
		}
	}
	a.instant = a.instant[:0]
}

// Flush says that the record ends here. Pop then yields every step up to the last that ends at or
// before the newest reading. Nothing may be pushed afterwards, so flush a clone of a record that goes on.
func (a *Assembler) Flush() {
	a.closeInstant()
	a.flushed = true
}

// FlushOpenStep is Flush, but Pop also yields the step within which the newest reading lies.
func (a *Assembler) FlushOpenStep() {
	a.Flush()
	a.now = stepEnd(a.now, a.period)
}

// Pop returns the next step's input, once no further reading can change it.
func (a *Assembler) Pop() (estimator.Input, bool) {
	if !a.ready() {
		return estimator.Input{}, false
	}
	in := estimator.Input{End: utc(a.end), Surface: a.popSurface()}
	n := 0
	for n < len(a.samples) && !a.samples[n].Time.After(in.End) {
		n++
	}
	if n > 0 {
		in.Samples = slices.Clone(a.samples[:n])
		a.samples = dropFirst(a.samples, n)
	}
	a.end += a.period
	return in, true
}

// dropFirst removes a queue's first n items, and keeps its memory for reuse if that is cheap.
func dropFirst[T any](queue []T, n int) []T {
	if len(queue)-n <= n {
		return queue[:copy(queue, queue[n:])]
	}
	return queue[n:]
}

func (a *Assembler) ready() bool {
	if !a.started || a.end > a.now {
		return false
	}
	if a.flushed {
		return true
	}
	for i := range a.gauges {
		if a.gauges[i].settled(a.now) < a.end {
			return false
		}
	}
	return true
}

func (a *Assembler) popSurface() []estimator.Surface {
	start := a.end - a.period
	var tracks [fluxes]track
	for flux := range a.gauges {
		tracks[flux] = track{spans: a.gauges[flux].spans, otherwise: a.gauges[flux].silence()}
	}
	if a.channels.surface[irrigation] == nil {
		tracks[irrigation].spans = a.channels.schedule.spans(start, a.end)
	}
	if a.channels.surface[referenceET] == nil && a.channels.crop {
		tracks[referenceET].otherwise = math.NaN()
	}
	pieces := cut(tracks, start, a.end)
	for flux := range a.gauges {
		a.gauges[flux].forget(a.end)
	}
	return pieces
}

// Inputs yields the input of every step of a whole record, which is in the order of Compare.
func (c *Channels) Inputs(period time.Duration, record []Reading) iter.Seq[estimator.Input] {
	return func(yield func(estimator.Input) bool) {
		a := c.NewAssembler(period)
		drain := func() bool {
			for in, ok := a.Pop(); ok; in, ok = a.Pop() {
				if !yield(in) {
					return false
				}
			}
			return true
		}
		for _, r := range record {
			a.Push(r)
			if !drain() {
				return
			}
		}
		a.Flush()
		drain()
	}
}
