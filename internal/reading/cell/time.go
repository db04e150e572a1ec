package cell

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/soilfield/soilfield/internal/lazy"
)

// Order is a set of the ways to read a date's three numbers.
type Order uint8

// The orders.
const (
	DayFirst Order = 1 << iota
	MonthFirst
	YearFirst
	AnyOrder = DayFirst | MonthFirst | YearFirst
)

// OrderNamed returns the order that a spec calls name, or AnyOrder.
func OrderNamed(name string) Order {
	for order := DayFirst; order <= YearFirst; order <<= 1 {
		if order.String() == name {
			return order
		}
	}
	return AnyOrder
}

// String returns the spec's name for a single order.
func (o Order) String() string {
	return map[Order]string{DayFirst: "DayFirst", MonthFirst: "MonthFirst", YearFirst: "YearFirst"}[o]
}

// Stamp is a time as it was written, which may leave its date's order and its zone open.
type Stamp struct {
	// date is year, month and day, unless Numeric.
	date [3]int
	// Numeric marks a date such as 01/02/25, whose numbers are in the order written.
	Numeric bool
	// Dotted marks a Numeric date such as 01.02.25.
	Dotted bool
	// HasClock is false for a bare date, which means its first moment.
	HasClock bool
	clock    time.Duration
	// Zoned is true where the text gives its offset from UTC.
	Zoned  bool
	offset time.Duration
	// abbreviation is a zone's, such as CEST, which only a known zone can turn into an offset.
	abbreviation string
}

const (
	weekdayPart = `(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?`
	datePart    = `(\d{1,4}|\pL{3,9})(?:st|nd|rd|th)?([-/.年] ?| |\. )(\d{1,2}|\pL{3,9})(?:st|nd|rd|th)?(?:[-/.,月] ?| |\., )(\d{1,4})[日.]?`
	clockPart   = `(\d{1,2})(?:[:.h](\d\d)(?:[:.](\d\d)(?:[.,](\d{1,9}))?)?)? ?([ap]\.? ?m\.?|[ap]$)?`
	offsetPart  = `(?:utc|gmt)? ?([+-])(\d{1,2})(?::?(\d\d))?`
	zonePart    = `(?:` + offsetPart + `(?: [a-z]{3,5}|\[[\w/+-]+\]| \([\pL ]+\))?|\(?([a-z]{1,5})\)?)`
)

var (
	timePattern    = lazy.MustCompile(`^` + weekdayPart + datePart + `(?:(?:t|_|,? at |,? | - )` + clockPart + ` ?` + zonePart + `?)?$`)
	compactPattern = lazy.MustCompile(`^((?:19|20)\d\d)(\d\d)(\d\d)(?:[t _]?(\d\d):?(\d\d)(?::?(\d\d))?(z|[+-][\d:]+)?)?$`)
	clockPattern   = lazy.MustCompile(`(?i)^\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap](?:\.?m\.?)?|z|[+-][\d:]+)?$`)
	offsetPattern  = lazy.MustCompile(`(?i)(?:^|[^a-z])(?:utc|gmt)(?: ?([+-]) ?(\d{1,2})(?::?(\d\d))?)?(?:$|[^a-z])`)
)

// ParseTime reads a date with or without a time of day. It reports false for other text.
func ParseTime(text string) (Stamp, bool) {
	if len(text) < 6 || len(text) > longestCell || !strings.ContainsFunc(text, unicode.IsDigit) {
		return Stamp{}, false
	}
	if s, ok := parseISO(text); ok {
		return s, true
	}
	// Every spelling but the compact one has two separators, which spares plain numbers the patterns.
	if _, err := strconv.ParseFloat(text, 64); err == nil && strings.ContainsAny(text, ".-") {
		return Stamp{}, false
	}
	text = strings.Join(strings.Fields(strings.ToLower(minusSigns.Replace(norm.NFKC.String(text)))), " ")
	if m := compactPattern().FindStringSubmatch(text); m != nil {
		text = m[1] + "-" + m[2] + "-" + m[3]
		if m[4] != "" {
			text += " " + m[4] + ":" + m[5] + ":" + (m[6] + "00")[:2] + m[7]
		}
	}
	m := timePattern().FindStringSubmatch(text)
	if m == nil {
		return Stamp{}, false
	}
	var s Stamp
	ok := s.setDate(m[1], m[3], m[4]) && s.setClock(m[5], m[6], m[7], m[8], m[9]) && s.setZone(m[10], m[11], m[12], m[13])
	s.Dotted = s.Numeric && m[2][0] == '.'
	return s, ok && s.Orders() != 0
}

// parseISO is the fast path for the two commonest spellings.
func parseISO(text string) (Stamp, bool) {
	if len(text) < len(time.DateTime) || text[4] != '-' {
		return Stamp{}, false
	}
	layout, zoned := time.DateTime, text[10] == 'T'
	if zoned {
		layout = time.RFC3339
	}
	t, err := time.Parse(layout, text)
	if err != nil {
		return Stamp{}, false
	}
	s := stampOf(t)
	s.Zoned = zoned
	return s, true
}

func stampOf(t time.Time) Stamp {
	year, month, day := t.Date()
	hour, minute, second := t.Clock()
	_, offset := t.Zone()
	return Stamp{
		date: [3]int{year, int(month), day}, HasClock: true, offset: time.Duration(offset) * time.Second,
		clock: time.Duration(hour*3600+minute*60+second)*time.Second + time.Duration(t.Nanosecond()),
	}
}

// monthNames holds the beginnings of each month's name in English, German, French, Spanish, Italian, Portuguese and Dutch.
var monthNames = [12][]string{
	{"jan", "ene", "gen"}, {"feb", "fév", "fev"}, {"mar", "mär", "mrz", "mrt", "maa"}, {"apr", "avr", "abr"},
	{"may", "mai", "mag", "mei"}, {"jun", "juin", "giu"}, {"jul", "juil", "lug"}, {"aug", "aoû", "ago"},
	{"sep", "set"}, {"oct", "okt", "ott", "out"}, {"nov"}, {"dec", "dez", "déc", "dic"},
}

func monthNumber(name string) int {
	return 1 + slices.IndexFunc(monthNames[:], func(starts []string) bool {
		return slices.ContainsFunc(starts, func(start string) bool { return strings.HasPrefix(name, start) })
	})
}

// number reads digits that a pattern matched. An empty group or a word is zero.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

func (s *Stamp) setDate(a, b, c string) bool {
	switch {
	case len(a) == 4 && number(a) > 0:
		s.date = [3]int{number(a), max(number(b), monthNumber(b)), number(c)}
		return len(c) <= 2
	case len(c) != 2 && len(c) != 4:
		return false
	case monthNumber(a) > 0:
		s.date = [3]int{fullYear(number(c)), monthNumber(a), number(b)}
	case monthNumber(b) > 0:
		s.date = [3]int{fullYear(number(c)), monthNumber(b), number(a)}
	default:
		s.date, s.Numeric = [3]int{number(a), number(b), number(c)}, true
		return len(a) <= 2 && a[0] <= '9'
	}
	return true
}

// fullYear completes a year of two digits as POSIX does.
func fullYear(year int) int {
	switch {
	case year < 69:
		return 2000 + year
	case year < 100:
		return 1900 + year
	}
	return year
}

func (s *Stamp) setClock(hours, minutes, seconds, fraction, half string) bool {
	if hours == "" {
		return true
	}
	hour := number(hours)
	if half != "" {
		if hour > 12 {
			return false
		}
		hour %= 12
		if half[0] == 'p' {
			hour += 12
		}
	}
	s.HasClock = true
	s.clock = time.Duration(hour*3600+number(minutes)*60+number(seconds))*time.Second + time.Duration(number((fraction + "000000000")[:9]))
	// Campbell loggers can write midnight as 24:00 of the day that it ends.
	return number(minutes) < 60 && number(seconds) <= 60 && s.clock <= 24*time.Hour
}

func (s *Stamp) setZone(sign, hours, minutes, name string) bool {
	s.offset, s.Zoned = offsetOf(sign, hours, minutes), sign != "" || name == "z" || name == "utc" || name == "gmt"
	if !s.Zoned && name != "uhr" { // German for o'clock.
		s.abbreviation = name
	}
	return number(hours) <= 14 && number(minutes) < 60
}

func offsetOf(sign, hours, minutes string) time.Duration {
	offset := time.Duration(number(hours)*60+number(minutes)) * time.Minute
	if sign == "-" {
		return -offset
	}
	return offset
}

// ParseSerial reads a time that is one number: seconds, milliseconds, microseconds or nanoseconds
// since 1970, told apart by size, or a spreadsheet's days since 1900, which have no zone.
func ParseSerial(text string) (Stamp, bool) {
	n, err := ParseNumber(text, 0)
	if err != nil || n.Unit != "" || n.Value < 0 || n.Value > 1e19 {
		return Stamp{}, false
	}
	const day1990, day2100, day1970 = 32874, 73051, 25569
	if n.Value >= day1990 && n.Value < day2100 {
		s := stampOf(time.Unix(int64(math.Round((n.Value-day1970)*86400)), 0).UTC())
		s.HasClock = s.clock != 0
		return s, true
	}
	ms := n.Value * 1000
	for ms >= 1e14 { // The year 5138, and 1973 in the next finer unit.
		ms /= 1000
	}
	s := stampOf(time.UnixMilli(int64(math.Round(ms))).UTC())
	s.Zoned = true
	return s, true
}

// IsClock reports whether text is a time of day with no date.
func IsClock(text string) bool { return len(text) <= longestCell && clockPattern().MatchString(text) }

// NamedZone returns the zone in a heading such as "Date Time, GMT-06:00" or "time_utc", or nil.
func NamedZone(heading string) *time.Location {
	m := offsetPattern().FindStringSubmatch(minusSigns.Replace(heading))
	if m == nil {
		return nil
	}
	return time.FixedZone("", int(offsetOf(m[1], m[2], m[3]).Seconds()))
}
