package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/soilfield/soilfield/internal/lazy"
	"github.com/soilfield/soilfield/internal/reading/cell"
)

// runEnd says where a log gives the start or the end of each row's run. Either column may be -1.
type runEnd struct {
	date, timeOfDay int
}

var (
	startWords = []string{"start", "started", "begin", "beginn", "on", "from", "von", "inicio", "début"}
	endWords   = []string{"end", "ended", "stop", "stopped", "finish", "off", "to", "until", "ende", "bis", "fin"}
)

func (e runEnd) found() bool { return e.date >= 0 || e.timeOfDay >= 0 }

// findRunEnd returns the first columns with one of the words that hold a date and a time of day.
func (t *Table) findRunEnd(s *clockSearch, words []string) runEnd {
	e := runEnd{-1, -1}
	for i, name := range slices.Backward(t.names) {
		switch {
		case !slices.ContainsFunc(cell.Words(name), func(word string) bool { return slices.Contains(words, word) }):
		case s.holds(i, isTime) || s.holds(i, isSerialTime):
			e.date = i
		case s.holds(i, cell.IsClock) || (t.lines.sheets && s.holds(i, isDayFraction)):
			e.timeOfDay = i
		}
	}
	return e
}

func isDayFraction(text string) bool {
	n, ok := hourNumber(text)
	return ok && n > 0 && n < 1
}

// isRunName reports whether a column's name speaks of the start or the end of something.
func isRunName(name string) bool {
	return slices.ContainsFunc(cell.Words(name), func(word string) bool {
		return slices.Contains(startWords, word) || slices.Contains(endWords, word)
	})
}

// runLength is a column that gives how long each run lasts, in some unit. The column may be -1.
type runLength struct {
	column int
	unit   time.Duration
}

var lengthName = lazy.MustCompile(`^(?:duration|dauer|run ?time) (s|secs?|seconds|mins?|minutes|h|hrs?|hours)$|^(minutes|hours)$`)

func (t *Table) findRunLength() runLength {
	for i, name := range t.names {
		if m := lengthName().FindStringSubmatch(strings.Join(cell.Words(name), " ")); m != nil {
			return runLength{i, map[byte]time.Duration{'s': time.Second, 'm': time.Minute, 'h': time.Hour}[(m[1] + m[2])[0]]}
		}
	}
	return runLength{column: -1}
}

// HasStarts reports whether each row gives the start of a run.
func (t *Table) HasStarts() bool { return t.runStart.found() }

// HasRuns reports whether each row has a start, and an end or a length.
func (t *Table) HasRuns() bool { return t.HasStarts() && (t.runEnd.found() || t.runLength.column >= 0) }

var errNoRun = errors.New("no run")

// Run returns the start and the end that a row gives, in Unix milliseconds. They are equal if it leaves either out.
func (t *Table) Run(row Row) (from, to int64, err error) {
	start, from, err := t.runTime(row, t.runStart, row.stamp)
	if err == nil && t.runEnd.found() {
		_, to, err = t.runTime(row, t.runEnd, start)
	} else if err == nil {
		// A length that is blank or no number leaves the end out.
		length, _ := t.Number(row.Cell(t.runLength.column))
		to = from + int64(max(min(length.Value, 1e9), 0)*float64(t.runLength.unit.Milliseconds()))
	}
	switch {
	case errors.Is(err, errNoRun):
		return 0, 0, nil
	case err == nil && to < from && t.runEnd.date < 0:
		to += (24 * time.Hour).Milliseconds() // It ran through midnight.
	}
	return from, to, err
}

// runTime reads one end of a run, on the date of stamp unless it has its own.
func (t *Table) runTime(row Row, e runEnd, stamp cell.Stamp) (_ cell.Stamp, nearest int64, _ error) {
	text, ok := row.Cell(e.date), true
	if e.date >= 0 {
		if stamp, ok = cell.ParseTime(text); !ok {
			stamp, ok = cell.ParseSerial(text)
		}
	}
	if ok && e.timeOfDay >= 0 && (e.date < 0 || !hasTimeOfDay(text)) {
		var clock cell.Stamp
		text = row.Cell(e.timeOfDay)
		clock, ok = cell.ParseTime("2000-01-01 " + dayFraction.spell(text))
		stamp = stamp.At(clock)
	}
	if text == "" || (ok && !stamp.HasClock && !isSerialTime(text)) {
		return stamp, 0, errNoRun
	}
	stamp, zone := t.place(stamp, row.Cells, row.Zone)
	// The row's own time settles the order of day and month.
	nearest = math.MinInt64 / 2
	err := fmt.Errorf("%.40q is not a time", text)
	for order := cell.DayFirst; ok && order <= cell.YearFirst; order <<= 1 {
		if at, _, e := stamp.Instants(order, zone); e == nil && max(at-row.Time, row.Time-at) < max(nearest-row.Time, row.Time-nearest) {
			nearest, err = at, nil
		}
	}
	return stamp, nearest, err
}
