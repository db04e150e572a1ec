// Package table reads CSV, TSV and logger exports as people save them. It finds the encoding, the
// separator, the header and the time of each row, and streams the rows in bounded memory. What a
// file leaves in doubt it settles from the file's own evidence, from its Options, or not at all.
package table

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/soilfield/soilfield/internal/reading/cell"
)

// Options settle what a file leaves open. They are the spec's settings of the same names.
type Options struct {
	// Zone is that of times which name none, or nil.
	Zone                               *time.Location
	DateOrder, DecimalMark, TimeColumn string
}

// Table is a file whose header has been read.
type Table struct {
	// Format is "Campbell TOA5", "METER ZENTRA", "Decagon Em50", "HOBO" or "CSV".
	Format string
	// Loggers are the names by which the header knows the logger.
	Loggers []string
	Columns []Column
	// Devices are the columns that name each row's device.
	Devices []int
	// Long is set if each row could hold one value and name its key.
	Long *Long
	// Line is that of the names. Sequel counts the tables that this one goes on from, with other columns.
	Line, Sequel int
	// Notes are the assumptions made, and DatesOnly marks a table with no time of day in any row.
	// Both are known once the rows are read.
	Notes     []string
	DatesOnly bool

	lines     *lines
	separator byte
	hasRows   bool
	// walked is set once Rows has been called.
	walked bool
	names  []string
	// heading holds the lines above the first row, which a joined file repeats.
	heading []string
	clock   clock
	zone    *time.Location
	// abbreviation is the zone that the time's column is marked with, such as PST.
	abbreviation string
	dates        dates
	// mark is the decimal mark, once it is known. declaredMark serves where no number proves one.
	mark, declaredMark cell.Mark
}

// Long gives the columns of a table with one value a row. Unit and Message are -1 if it lacks them.
type Long struct {
	Key, Value, Unit, Message int
}

// sampleLines is how far into a file its header is looked for.
const sampleLines = 300

// Open reads the header of UTF-8 or Windows-1252 text. Decode makes UTF-16 fit for it.
func Open(r io.Reader, options Options) (*Table, error) { return open(newLines(r), options) }

// Next reads the header of the table that follows, after a Break or where the columns change. It
// returns nil at the end of the stream.
func (t *Table) Next(options Options) (*Table, error) {
	if !t.walked {
		t.dates.possible = cell.YearFirst // The rows are not wanted, so no doubt need hold them up.
		if err := t.Rows(nil, func(Row) error { return nil }); err != nil {
			return nil, err
		}
	}
	if len(t.lines.peek(1)) > 0 {
		return t.sequel(options)
	}
	t.lines.passBreak()
	if len(t.lines.peek(1)) == 0 {
		return nil, t.lines.err()
	}
	return open(t.lines, options)
}

// maxSequels bounds the changes of columns in one file, since each costs a search for the header.
const maxSequels = 256

// sequel opens a table that goes on from t with other columns.
func (t *Table) sequel(options Options) (*Table, error) {
	if t.Sequel == maxSequels {
		return nil, fmt.Errorf("%w: the columns change more than %d times", cell.ErrTooLarge, maxSequels)
	}
	options.Zone = t.zone
	next, err := open(t.lines, options)
	if err != nil {
		return nil, err
	}
	next.Sequel = t.Sequel + 1
	return next, nil
}

// DateColumn returns the column that holds a row's date. It reports false if none of the first rows has a time.
func (t *Table) DateColumn() (int, bool) { return t.clock.date[0], t.hasRows }

func open(from *lines, options Options) (*Table, error) {
	t := &Table{lines: from, zone: options.Zone, dates: dates{possible: cell.OrderNamed(options.DateOrder)}}
	t.declaredMark = map[string]cell.Mark{"Point": '.', "Comma": ','}[options.DecimalMark]
	h, err := t.findHeader(options.TimeColumn)
	if err != nil {
		return nil, err
	}
	if len(h.names()) > maxColumns {
		return nil, fmt.Errorf("%w: the header has more than %d columns", cell.ErrTooLarge, maxColumns)
	}
	t.separator, t.clock, t.names, t.hasRows = h.separator, h.clock, h.names(), h.times > 0
	t.Line = from.peek(h.nameRow + 1)[h.nameRow].number
	for range h.firstRow {
		l, _ := from.next()
		t.heading = append(t.heading, l.text)
	}
	t.describe(h)
	t.findRoles(h)
	t.findZone(h)
	return t, nil
}

// findHeader looks at a few lines first, because nearly every header is among them. It takes more
// to tell how a time of day is written as a number.
func (t *Table) findHeader(timeColumn string) (*header, error) {
	const fewLines = 24
	sample := t.lines.peek(fewLines)
	h := bestHeader(sample, timeColumn)
	if len(sample) == fewLines && (h == nil || h.times < fewLines/2 || h.clock.hours != clockText) {
		sample = t.lines.peek(sampleLines)
		h = bestHeader(sample, timeColumn)
	}
	switch {
	case h != nil:
		return h, nil
	case t.lines.err() != nil:
		return nil, t.lines.err()
	case len(sample) == 0:
		return nil, errors.New("there is nothing in it")
	case strings.HasPrefix(sample[0].text, "PK\x03\x04"):
		return nil, errors.New("this is a workbook or an archive; soilfield send takes xlsx, or save it as CSV")
	case strings.ContainsFunc(sample[0].text, func(r rune) bool { return r < '\t' }):
		return nil, errors.New("this is not text; export it as CSV or xlsx")
	case timeColumn != "":
		return nil, fmt.Errorf("no header has the column %.80q, which spec.files.timeColumn names", timeColumn)
	}
	return nil, fmt.Errorf("%w; line %d is %.80q. Part the cells by commas, semicolons or tabs, "+
		"or name the time's column in spec.files.timeColumn", ErrNoHeader, sample[0].number, sample[0].text)
}

// ValueColumns returns the named columns that give neither a row's time nor its device.
func (t *Table) ValueColumns() []int {
	var columns []int
	times := t.clock.columns()
	for i, c := range t.Columns {
		if c.Name != "" && !slices.Contains(times, i) && !slices.Contains(t.Devices, i) {
			columns = append(columns, i)
		}
	}
	return columns
}

// Number reads a cell of a row with the table's decimal mark.
func (t *Table) Number(text string) (cell.Number, error) { return cell.ParseNumber(text, t.mark) }

func (t *Table) note(text string) {
	if !slices.Contains(t.Notes, text) {
		t.Notes = append(t.Notes, text)
	}
}
