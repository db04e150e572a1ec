package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/soilfield/soilfield/internal/lazy"
	"github.com/soilfield/soilfield/internal/reading/cell"
)

// clock says where and how a row's time is written.
type clock struct {
	// date holds one column, which may give the time of day too; a year and its day; or a year, a month and a day.
	date []int
	// timeOfDay holds no column, one, or an hour and a minute.
	timeOfDay []int
	hours     hourStyle
	// halfDay is the column with AM or PM, or -1.
	halfDay int
	// offset is the column with each row's offset from UTC, or -1.
	offset int
	// serial allows a time that is one number, which only a column's name can tell from a value.
	serial bool
	// hourly marks times such as 2025061322, which one by one would pass for Unix times.
	hourly bool
}

func (c *clock) columns() []int { return slices.Concat(c.date, c.timeOfDay) }

func (c *clock) read(cells []string) (cell.Stamp, bool) {
	text := c.text(cells)
	if offset := cellAt(cells, c.offset); offset != "" {
		if stamp, ok := cell.ParseTime(text + " " + signedOffset(offset)); ok && stamp.Zoned {
			return stamp, true
		}
	}
	if stamp, ok := cell.ParseTime(text); ok || !c.serial {
		return stamp, ok
	}
	if roundedTime().MatchString(text) {
		return cell.Stamp{}, false
	}
	return cell.ParseSerial(text)
}

// roundedTime is a Unix time that a spreadsheet has saved as it displays it, with hours lost.
var roundedTime = lazy.MustCompile(`^\d[.,]\d{1,5}E\+\d\d$`)

// signedOffset spells out an offset from UTC that is a bare number of hours or of seconds.
func signedOffset(text string) string {
	n, err := strconv.ParseFloat(text, 64)
	switch size := math.Abs(n); {
	case err != nil:
	case size <= 14 && (len(text) <= 3 || strings.Contains(text, ".")):
		return time.Unix(0, 0).In(time.FixedZone("", int(n*3600))).Format("-07:00")
	case size >= 3600 && size <= 14*3600:
		return time.Unix(0, 0).In(time.FixedZone("", int(n))).Format("-07:00")
	}
	return text
}

// text joins the parts of a row's time.
func (c *clock) text(cells []string) string {
	date := c.dateText(cells)
	if len(c.timeOfDay) == 0 {
		return date
	}
	timeOfDay := cellAt(cells, c.timeOfDay[0])
	switch {
	case timeOfDay == "":
		timeOfDay = "?" // The date alone would mean midnight.
	case len(c.timeOfDay) == 2:
		timeOfDay = fmt.Sprintf("%s:%02s", timeOfDay, cellAt(cells, c.timeOfDay[1]))
	default:
		timeOfDay = c.hours.spell(timeOfDay)
	}
	return strings.TrimSpace(bareDate(date) + " " + timeOfDay + " " + cellAt(cells, c.halfDay))
}

func (c *clock) dateText(cells []string) string {
	first := cellAt(cells, c.date[0])
	switch {
	case len(c.date) == 3:
		return first + "-" + cellAt(cells, c.date[1]) + "-" + cellAt(cells, c.date[2])
	case len(c.date) == 2:
		return dateOfDay(first, cellAt(cells, c.date[1]))
	case c.hourly:
		return first + "00"
	}
	return first
}

// dateOfDay returns the date of a year's day, or else text that is no date.
func dateOfDay(year, day string) string {
	y, yearErr := strconv.Atoi(year)
	d, dayErr := strconv.Atoi(day)
	date := time.Date(y, time.January, d, 0, 0, 0, 0, time.UTC)
	if yearErr != nil || dayErr != nil || date.Year() != y {
		return fmt.Sprintf("day %s of %s", day, year)
	}
	return date.Format(time.DateOnly)
}

// midnight is what a program that knows only full times adds to a date.
var midnight = lazy.MustCompile(`[ T](?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? AM)$`)

// bareDate spells out a spreadsheet's day or one such as 20250613, and takes midnight off a date.
func bareDate(date string) string {
	if stamp, ok := cell.ParseSerial(date); ok && !stamp.Zoned {
		wall, _ := stamp.Wall(cell.YearFirst)
		return wall.Format(time.DateOnly)
	}
	if day, err := time.Parse("20060102", date); err == nil {
		return day.Format(time.DateOnly)
	}
	return midnight().ReplaceAllString(date, "")
}

// hourStyle is how a column writes a time of day. One cell cannot tell: 15 may be 15:00 or 00:15.
type hourStyle int

// The styles, with half past one in the afternoon.
const (
	clockText     hourStyle = iota // 13:30
	dayFraction                    // 0.5625, as a spreadsheet stores it
	hoursMinutes                   // 1330
	decimalHours                   // 13.5
	dottedMinutes                  // 13.30
)

// hourStyleOf returns the style that fits all the cells of a column.
func hourStyleOf(column []string) hourStyle {
	numbers, largest, padded := 0, 0.0, false
	whole, quarters, minutes := true, true, true
	for _, text := range column {
		n, ok := hourNumber(text)
		if !ok {
			continue
		}
		_, fraction := math.Modf(n)
		numbers, largest, padded = numbers+1, max(largest, n), padded || (len(text) == 4 && strings.Trim(text, "0123456789") == "")
		whole, quarters, minutes = whole && fraction == 0, quarters && math.Mod(fraction, 0.25) == 0, minutes && fraction < 0.595
	}
	switch {
	case numbers == 0:
		return clockText
	case whole && (largest > 24 || padded):
		return hoursMinutes
	case !whole && largest <= 1:
		return dayFraction
	case quarters || !minutes:
		return decimalHours
	}
	return dottedMinutes
}

// hourNumber reads a number that could be a time of day.
func hourNumber(text string) (float64, bool) {
	n, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return n, err == nil && n >= 0 && n <= 2400
}

// spell returns a time of day with colons.
func (s hourStyle) spell(text string) string {
	n, ok := hourNumber(text)
	if !ok || s == clockText {
		return text
	}
	var seconds int
	switch s {
	case hoursMinutes:
		return fmt.Sprintf("%d:%02d", int(n)/100, int(n)%100)
	case dottedMinutes:
		return fmt.Sprintf("%.2f", n)
	case dayFraction:
		seconds = int(math.Round(n * 86400))
	default:
		seconds = 60 * int(math.Round(n*60)) // A third of an hour is written 0.33.
	}
	return fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
}
