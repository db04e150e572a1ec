package table

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/soilfield/soilfield/internal/lazy"
	"github.com/soilfield/soilfield/internal/reading/cell"
)

// maxClocks bounds the columns of one line that are tried as its time.
const maxClocks = 8

// rank says how surely a column's name marks it as the row's time.
type rank int

const (
	ruledOut  rank = iota - 1 // spec.files.timeColumn names another
	unnamed                   // "when"
	timeLike                  // "start time"
	plainTime                 // "timestamp"
	bestTime                  // "time_utc" or "end time"
)

type rankedClock struct {
	clock
	rank rank
}

var (
	timeWords = `time|timestamps?|date|datetime|ts|epoch|unix|unixtime|utc|datum|zeit|uhrzeit|zeitstempel|fecha|hora|heure|horodatage|data|ora|tijd`
	timeName  = lazy.MustCompile(`(?:^|[^a-z])(?:` + timeWords + `)(?:$|[^a-z])|(?:received|created|recorded|measured|observed)[ _]?at|last[ _]?(?:changed|updated|seen)`)
	camelHump = lazy.MustCompile(`([a-z])([A-Z])`)
	// plainTimeName leaves out the likes of "run time" and "time of maximum".
	plainTimeName = lazy.MustCompile(`^(?:` + timeWords + `|measurement|local|end|gmt|m?s|receivedat|createdat|[0-9.])+$`)
	// otherTimeName marks a time of day that is a row's value, and not its own time.
	otherTimeName = lazy.MustCompile(`(?i)max|minimum|\bmin\.? (?:time|temp)|gust|peak|run|uptime|elapsed|sunrise|sunset`)
)

func rankName(name, timeColumn string) rank {
	switch folded := fold(name); {
	case timeColumn != "" && folded != fold(timeColumn):
		return ruledOut
	case timeColumn != "":
		return plainTime
	case len(name) > 64 || !timeName().MatchString(strings.ToLower(camelHump().ReplaceAllString(name, "$1 $2"))):
		return unnamed
	case !plainTimeName().MatchString(folded):
		return timeLike
	case cell.NamedZone(name) != nil || strings.HasSuffix(folded, "end"):
		return bestTime
	}
	return plainTime
}

// clockSearch looks for the time in the rows below a line of names.
type clockSearch struct {
	names []string
	// bare holds the names folded, and without what is in brackets.
	bare []string
	rows [][]string
}

// clocksIn returns the ways in which the rows below a line of names could give their time.
func clocksIn(names []string, rows [][]string, timeColumn string) []rankedClock {
	s := clockSearch{names: names, rows: rows}
	for _, name := range names {
		s.bare = append(s.bare, fold(bracketed().ReplaceAllString(name, "")))
	}
	hour := s.hourColumn()
	var clocks []rankedClock
	if c, ok := s.calendar(hour); ok && timeColumn == "" {
		clocks = append(clocks, rankedClock{c, timeLike})
	}
	for i := 0; i < len(names) && len(clocks) < maxClocks; i++ {
		r := rankName(names[i], timeColumn)
		switch {
		case r == ruledOut || (r == unnamed && !s.holds(i, isTime)) || s.isHourColumn(i):
		case i+1 < len(names) && s.isHourColumn(i+1):
			clocks = append(clocks, s.clockAt(i, r, i+1)) // A table may have both a local and a UTC pair.
		case hour < 0 && timeColumn == "" && s.holds(i, isTime):
			clocks = append(clocks, s.clockAt(i, r, s.strayHourColumn(s.repeats(i))))
		default:
			clocks = append(clocks, s.clockAt(i, r, hour))
		}
	}
	return clocks
}

// named returns the first column that has one of the names, or -1.
func (s *clockSearch) named(names ...string) int {
	return slices.IndexFunc(s.bare, func(name string) bool { return slices.Contains(names, name) })
}

// holds reports whether any of a column's first cells passes the test.
func (s *clockSearch) holds(column int, test func(string) bool) bool {
	near := s.rows[:min(len(s.rows), maxRowsOfUnits+1)]
	return slices.ContainsFunc(near, func(cells []string) bool { return test(cellAt(cells, column)) })
}

// hourColumn returns the first column with a time of day and no date, or -1.
func (s *clockSearch) hourColumn() int {
	for i := range s.names {
		if s.isHourColumn(i) {
			return i
		}
	}
	return -1
}

// hourNames are those that can only mean a row's time.
var hourNames = []string{"time", "timestamp", "datetime", "timeofday", "hour", "hhmm", "hrmn", "zeit", "uhrzeit", "hora", "heure", "tijd"}

// strayHourColumn returns a column that must hold the time of day though isHourColumn does not take
// it, or -1. If its cells cannot be read, the rows are then refused, and not all put at midnight.
func (s *clockSearch) strayHourColumn(datesRepeat bool) int {
	isText := func(text string) bool {
		_, err := cell.ParseNumber(text, 0)
		return !errors.Is(err, cell.ErrBlank)
	}
	for i, name := range s.names {
		named := slices.Contains(hourNames, s.bare[i]) && s.holds(i, isText) && !s.holds(i, isTime) && !s.holds(i, isSerialTime)
		if named || (datesRepeat && s.holds(i, cell.IsClock) && !otherTimeName().MatchString(name) && !isRunName(name)) {
			return i
		}
	}
	return -1
}

// repeats reports whether two neighbouring rows have the same text in a column.
func (s *clockSearch) repeats(column int) bool {
	cells := columnOf(s.rows, column)
	return len(slices.Compact(cells)) < len(s.rows)
}

func (s *clockSearch) isHourColumn(i int) bool {
	r := rankName(s.names[i], "")
	if slices.Contains([]string{"hour", "hh", "hhmm", "hourminute"}, s.bare[i]) {
		r = plainTime
	}
	asText := r >= timeLike && s.holds(i, cell.IsClock) && !otherTimeName().MatchString(s.names[i])
	return asText || (r >= plainTime && s.holds(i, isHourNumber) && !s.holds(i, couldBeDate))
}

func (s *clockSearch) newClock(date ...int) clock {
	return clock{date: date, halfDay: -1, offset: s.named("utcoffset", "gmtoffset", "timezone", "tz")}
}

// calendar returns the clock of a table that has a column for each part of the date.
func (s *clockSearch) calendar(hour int) (clock, bool) {
	year := s.named("year", "yyyy")
	c := s.newClock(year, s.named("month"), s.named("day"))
	if slices.Contains(c.date, -1) {
		c.date = []int{year, s.named("doy", "dayofyear", "julianday", "jday")}
	}
	if slices.Contains(c.date, -1) {
		return c, false
	}
	if hour >= 0 {
		s.addTimeOfDay(&c, hour)
		return c, true
	}
	for i := range s.names {
		if s.holds(i, hasTimeOfDay) {
			return c, false
		}
	}
	if hour = s.strayHourColumn(s.repeats(c.date[len(c.date)-1])); hour >= 0 {
		s.addTimeOfDay(&c, hour)
	}
	return c, true
}

// clockAt returns the clock whose date is in one column.
func (s *clockSearch) clockAt(column int, r rank, hour int) rankedClock {
	c := rankedClock{s.newClock(column), r}
	c.serial = r >= plainTime
	pastMidnight := func(text string) bool { return hasTimeOfDay(midnight().ReplaceAllString(text, "")) }
	switch {
	case s.holds(column, isHourly) && !s.holds(column, func(text string) bool { return couldBeDate(text) && !isHourly(text) }):
		c.hourly, c.serial = true, false
	case hour >= 0 && !s.holds(column, pastMidnight):
		s.addTimeOfDay(&c.clock, hour)
	case r < plainTime:
	case s.holds(column, isZonedTime):
		c.rank++
	case s.holds(column, isTime) && !s.holds(column, hasTimeOfDay):
		c.rank-- // A bare date yields to a column with the time as well.
	}
	return c
}

func (s *clockSearch) addTimeOfDay(c *clock, hour int) {
	c.timeOfDay, c.hours = []int{hour}, hourStyleOf(columnOf(s.rows, hour))
	if s.holds(hour+1, isHalfDay) {
		c.halfDay = hour + 1
	}
	if minute := s.named("minute"); minute >= 0 && c.hours == decimalHours {
		c.timeOfDay = append(c.timeOfDay, minute)
	}
}

func isHourNumber(text string) bool {
	_, ok := hourNumber(text)
	return ok
}

// couldBeDate reports whether text is a date, or a number that is too large for a time of day.
func couldBeDate(text string) bool {
	n, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return (err == nil && n > 2400) || isTime(text)
}

func isHourly(text string) bool {
	t, err := time.Parse("2006010215", text)
	return err == nil && len(text) == 10 && t.Year() >= 1990 && t.Year() < 2100
}

func isTime(text string) bool {
	_, ok := cell.ParseTime(text)
	return ok
}

func hasTimeOfDay(text string) bool {
	stamp, ok := cell.ParseTime(text)
	return ok && stamp.HasClock
}

func isZonedTime(text string) bool {
	stamp, ok := cell.ParseTime(text)
	return ok && stamp.Zoned
}
