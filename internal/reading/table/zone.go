package table

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/soilfield/soilfield/internal/lazy"
	"github.com/soilfield/soilfield/internal/reading/cell"
)

var (
	// zoneLine takes only a bare offset, since "(UTC-06:00) Central Time" has summer time too.
	zoneLine = lazy.MustCompile(`(?i)^\W*time[ _]?zone\W+((?:utc|gmt) ?(?:[+-][\d:]+)?)\W*$`)
	// zoneAbbreviation ends a name such as "Hour (PST)".
	zoneAbbreviation = lazy.MustCompile(`[(\[ _]([A-Z]{1,3}[SD]T|[CEW]ET|MES?Z)[)\]]?$`)
)

// Zone is a channel's own way to place times. The zero value is the table's.
type Zone struct {
	// Location, if set, takes the place of Options.Zone.
	Location *time.Location
	// Overrides lets it win over whatever zone or offset the file gives, and Days does so for bare dates.
	Overrides, Days bool
}

// place returns a row's stamp and its location, as the zone of that index takes them.
func (t *Table) place(stamp cell.Stamp, cells []string, index int) (cell.Stamp, *time.Location) {
	z := t.Zones[index]
	if z.Overrides || (z.Days && z.Location != nil && !stamp.HasClock) {
		return stamp.Unzoned(), z.Location
	}
	if name := cellAt(cells, t.clock.offset); strings.Contains(name, "/") {
		if t.rowZone == nil || t.rowZone.String() != name {
			t.rowZone, _ = time.LoadLocation(name) // With no zone, the row is refused.
		}
		return stamp, t.rowZone
	}
	if t.zoneNamed {
		return stamp, t.zone
	}
	return stamp, cmp.Or(z.Location, t.zone)
}

// Zone returns that of the times which name none, or nil.
func (t *Table) Zone() *time.Location { return t.zone }

// findZone lets a zone that the header names win over the spec's.
func (t *Table) findZone(h *header) {
	named := zoneInTitle(h.sample[:h.nameRow])
	for _, column := range h.clock.columns() {
		name := h.names()[column]
		named = cmp.Or(cell.NamedZone(name), cell.NamedZone(h.below().Cell(column)), named)
		if m := zoneAbbreviation().FindStringSubmatch(name); m != nil {
			t.abbreviation = m[1]
		}
	}
	t.zone, t.zoneNamed = cmp.Or(named, t.zone), named != nil
}

// zoneInTitle returns the zone in a line such as "Time zone: UTC+2", or in Open-Meteo's two lines on the place, or nil.
func zoneInTitle(title [][]string) *time.Location {
	for i, cells := range title {
		if m := zoneLine().FindStringSubmatch(strings.Join(cells, " ")); m != nil {
			return cell.NamedZone(m[1])
		}
		if column := slices.Index(cells, "utc_offset_seconds"); column >= 0 && i+1 < len(title) {
			const widest = 14 * 3600
			if seconds, err := strconv.Atoi(cellAt(title[i+1], column)); err == nil && seconds >= -widest && seconds <= widest {
				return time.FixedZone("", seconds)
			}
		}
	}
	return nil
}

// checkAbbreviation warns, once, of a row that is read in another zone than its column is marked with.
// The mark cannot simply win, since people write CET for summer time too.
func (t *Table) checkAbbreviation(row Row, zone *time.Location) {
	if t.abbreviation == "" {
		return
	}
	at := time.UnixMilli(row.Time).In(zone)
	_, end := at.ZoneBounds()
	if name, _ := at.Zone(); name != t.abbreviation && !end.IsZero() && (at.IsDST() || strings.HasSuffix(t.abbreviation, "DT")) {
		t.note(fmt.Sprintf("line %d: the times are marked %s, but this one is read as %s; if the clock kept to %[2]s, set spec.files.utcOffset",
			row.Line, t.abbreviation, name))
		t.abbreviation = ""
	}
}
