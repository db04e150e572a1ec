package draft

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/soilfield/soilfield/internal/reading/cell"
	"github.com/soilfield/soilfield/internal/reading/message"
	"github.com/soilfield/soilfield/internal/reading/table"
)

// maxSeries and maxValues bound what a survey keeps. A draft needs only a taste of each series.
const (
	maxSeries = 1024
	maxValues = 2000
)

// Add surveys one file, as UTF-8 or UTF-16 text.
func (d *Draft) Add(name string, content []byte) error {
	if message.Begins(content) {
		return errors.New("a draft is made from a table's columns; for messages, start from a sample in config/samples")
	}
	var options table.Options
	for {
		found, format, err := surveyTables(content, options)
		// Each doubt is settled one way or the other, only so that the values can be seen.
		switch {
		case errors.Is(err, table.ErrDateOrder):
			options.DateOrder, d.needsDateOrder = "DayFirst", true
		case errors.Is(err, table.ErrDecimalMark):
			options.DecimalMark, d.needsDecimalMark = "Comma", true
		case errors.Is(err, cell.ErrNoZone):
			options.Zone, d.needsZone = time.UTC, true
		case err != nil:
			return err
		default:
			d.origins, d.series = append(d.origins, origin{name, format}), append(d.series, found...)
			return nil
		}
	}
}

// surveyTables returns the series of every table in a file, such as the sheets of a workbook.
func surveyTables(content []byte, options table.Options) (found []*series, format string, err error) {
	t, err := table.Open(table.Decode(bytes.NewReader(content)), options)
	for ; t != nil; t, err = t.Next(options) {
		s := survey{table: t, byName: map[seriesName]*series{}}
		if err := s.run(); err != nil {
			return nil, "", err
		}
		found, format = append(found, s.found()...), cmp.Or(format, t.Format)
	}
	return found, format, err
}

// survey is one reading of a table.
type survey struct {
	table   *table.Table
	all     []*series
	byName  map[seriesName]*series
	devices []string
}

func (s *survey) run() error {
	columns := s.table.ValueColumns()
	keys := make([]string, len(columns))
	for i, column := range columns {
		keys[i] = s.keyOf(column)
	}
	return s.table.Rows(columns, func(row table.Row) error {
		if errors.Is(row.Err, cell.ErrNoZone) {
			return row.Err
		}
		if long := s.table.Long; long != nil {
			key := row.Cell(long.Key)
			s.record(row, long.Value, series{key: key, heading: key, unit: cell.Unit(row.Cell(long.Unit))})
			return nil
		}
		for i, column := range columns {
			c := s.table.Columns[column]
			s.record(row, column, series{key: keys[i], heading: c.Name, unit: c.Unit})
		}
		return nil
	})
}

// keyOf returns the handiest key that finds a column and no other. A logger's full headings are
// long, and hold serial numbers that change with the instrument.
func (s *survey) keyOf(column int) string {
	c := s.table.Columns[column]
	if s.table.Format == "HOBO" || s.table.Format == "Decagon Em50" {
		for _, alias := range c.Aliases {
			if slices.Equal(s.table.Find(alias), []int{column}) {
				return alias
			}
		}
	}
	return c.Name
}

func (s *survey) record(row table.Row, column int, from series) {
	n, err := s.table.Number(row.Cell(column))
	if err != nil || from.key == "" {
		return
	}
	if len(s.table.Devices) > 0 {
		from.device = row.Cell(s.table.Devices[0])
	}
	name := from.name()
	if s.byName[name] == nil && len(s.all) < maxSeries {
		added := from
		s.byName[name], s.all = &added, append(s.all, &added)
		if !slices.Contains(s.devices, from.device) {
			s.devices = append(s.devices, from.device)
		}
	}
	// Loggers' fault codes would pass for values in another unit.
	if to := s.byName[name]; to != nil && len(to.points) < maxValues && n.Value > -6000 && row.Err == nil {
		to.points, to.unit = append(to.points, point{row.Time, n.Value}), cmp.Or(to.unit, n.Unit)
	}
}

// found returns the series that have numbers. They name their device only if the table has several.
func (s *survey) found() []*series {
	for _, one := range s.all {
		if len(s.devices) == 1 {
			one.logger, one.device = one.device, ""
		}
		if len(s.table.Loggers) > 0 {
			one.logger = s.table.Loggers[0]
		}
		slices.SortStableFunc(one.points, func(a, b point) int { return cmp.Compare(a.time, b.time) })
	}
	return s.all
}
