package table

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/soilfield/soilfield/internal/lazy"
	"github.com/soilfield/soilfield/internal/reading/cell"
)

// Column is one column of a table.
type Column struct {
	// Name is the heading. In a ZENTRA file it is joined from the port and the quantity.
	Name string
	// Unit is the one in the header, as cell.Unit names it, or empty.
	Unit string
	// Vague says that what gave the Unit may be no unit.
	Vague bool
	// Heading is Name with what the rows above and below it add.
	Heading string
	// Aliases are shorter or fuller names for the column, best first.
	Aliases []string
	// merged marks a column whose name is made of a merged cell to its left.
	merged bool
}

// Find returns the columns that a key means: those of exactly its name; failing that, those that differ
// only in letter case, spaces and punctuation; and failing that, those with such an alias.
func (t *Table) Find(key string) []int {
	folded, times := fold(key), t.clock.columns()
	alike := func(name string) bool { return folded != "" && fold(name) == folded }
	for _, fits := range []func(Column) bool{
		func(c Column) bool { return c.Name == key },
		func(c Column) bool { return strings.EqualFold(c.Name, key) },
		func(c Column) bool { return alike(c.Name) },
		func(c Column) bool { return slices.ContainsFunc(c.Aliases, alike) },
	} {
		var found []int
		for i, c := range t.Columns {
			if !slices.Contains(times, i) && fits(c) {
				found = append(found, i)
			}
		}
		if found != nil {
			return found
		}
	}
	return nil
}

// fold keeps a name's letters and digits, in lower case. Digits that stood apart stay apart, so that 0.5 is not 05.
func fold(name string) string {
	var b strings.Builder
	afterDigit, parted := false, false
	for _, r := range norm.NFKC.String(name) {
		digit := unicode.IsDigit(r)
		if !digit && !unicode.IsLetter(r) {
			parted = true
			continue
		}
		if digit && afterDigit && parted {
			b.WriteByte('.')
		}
		b.WriteRune(unicode.ToLower(r))
		afterDigit, parted = digit, false
	}
	return b.String()
}

var (
	bracketed    = lazy.MustCompile(`\s*[(\[]([^()\[\]]*)[)\]]`)
	leadingDepth = lazy.MustCompile(`^\d+ ?cm `)
	portName     = lazy.MustCompile(`(?i)^port ?\d+$`)
	em50Name     = lazy.MustCompile(`(?i)^(Port \d+) (.*) (\S+) (VWC|Temp|Precip|Potential|Water Potential|EC|Bulk EC|RH)$`)
	hoboDetails  = lazy.MustCompile(`(?i)\s*\(?LGR S/N: ?(\d+).*$`)
	hoboLabel    = lazy.MustCompile(`(?i)LBL: ?([^,)]+)`)
	hoboSensor   = lazy.MustCompile(`(?i)(?:SEN S/N: ?|#)([\d-]+)`)
)

// describe names the columns, by the conventions of the logger that wrote them.
func (t *Table) describe(h *header) {
	t.Format = "CSV"
	if h.numbered {
		t.Format = Numbered
		for _, name := range h.names() {
			t.Columns = append(t.Columns, Column{Name: name})
		}
		return
	}
	above := Row{}
	if h.nameRow > 0 {
		above.Cells = h.sample[h.nameRow-1]
	}
	ports := Row{}
	if h.nameRow >= 2 && slices.ContainsFunc(h.sample[h.nameRow-2], portName().MatchString) {
		ports.Cells = h.sample[h.nameRow-2]
		t.Format, t.Loggers = "METER ZENTRA", []string{ports.Cell(0)}
	}
	if strings.EqualFold(above.Cell(0), "TOA5") {
		t.Format, t.Loggers = "Campbell TOA5", []string{above.Cell(1), above.Cell(3)}
		above = Row{}
	}
	group := ""
	for i, name := range namesWithMerged(h) {
		if above.Cell(i) != "" {
			group = above.Cell(i) // A merged cell's text is only in its first column.
		}
		switch {
		case name != cellAt(h.names(), i):
			c := plainColumn(name, "", h.below().Cell(i))
			c.Aliases, c.merged = nil, true
			t.Columns = append(t.Columns, c)
		case ports.Cells != nil && i > 0:
			t.Columns = append(t.Columns, zentraColumn(ports.Cell(i), group, name))
		case hoboDetails().MatchString(name):
			t.Columns = append(t.Columns, t.hoboColumn(name))
		case em50Name().MatchString(name):
			m := em50Name().FindStringSubmatch(name)
			t.Format = "Decagon Em50"
			t.Columns = append(t.Columns, Column{Name: name, Unit: cell.Unit(m[3]), Aliases: []string{m[1] + " " + m[4], m[1]}})
		default:
			t.Columns = append(t.Columns, plainColumn(name, group, h.below().Cell(i)))
			// A title has few cells, and a group's name is needed only over a name that comes twice.
			if slices.Index(h.names(), name) < i || slices.Contains(h.names()[min(i+1, len(h.names())):], name) {
				t.Columns[i].Heading = strings.TrimSpace(group + " " + t.Columns[i].Heading)
			} else if i > 0 && len(above.Cells) == len(h.names()) {
				t.Columns[i].Heading = strings.TrimSpace(above.Cell(i) + " " + t.Columns[i].Heading)
			}
		}
		t.Columns[i].Heading = cmp.Or(t.Columns[i].Heading, t.Columns[i].Name)
	}
	if title, ok := strings.CutPrefix(above.Cell(0), "Plot Title:"); ok {
		t.Format, t.Loggers = "HOBO", append(t.Loggers, strings.TrimSpace(title))
	}
}

// namesWithMerged returns the names. Where one is merged over several columns that the row below
// tells apart, each further column gets that name and its own text below.
func namesWithMerged(h *header) []string {
	names, below := slices.Clone(h.names()), h.below()
	for len(names) < min(len(below.Cells), maxColumns) {
		names = append(names, "")
	}
	merged := ""
	for i, name := range names {
		if name != "" {
			merged = name
		} else if below.Cell(i) != "" {
			names[i] = strings.TrimSpace(merged + " " + below.Cell(i))
		}
	}
	return names
}

// plainColumn takes a unit from brackets in the name, as in "Rain (mm)", or from the row below it.
func plainColumn(name, group, below string) Column {
	marking := cell.MarkingOf(below)
	c := Column{Name: name, Heading: name, Unit: marking.Unit, Vague: marking.Vague}
	if c.Unit == "" && !strings.HasSuffix(name, below) {
		c.Heading += " " + below
	}
	for _, m := range bracketed().FindAllStringSubmatchIndex(name, 4) {
		// Other brackets tell columns apart, as in Campbell's VWC(2), or "Moisture (10 cm)".
		if marking := cell.MarkingOf(name[m[2]:m[3]]); marking.Unit != "" && (c.Aliases == nil || !marking.Vague) {
			c.Unit, c.Vague, c.Aliases = marking.Unit, marking.Vague, []string{name[:m[0]] + name[m[1]:], name[:m[0]]}
		}
	}
	if group != "" && name != "" {
		c.Aliases = append(c.Aliases, group+" "+name)
	}
	if below != "" && name != "" {
		c.Aliases = append(c.Aliases, name+" "+below)
	}
	return c
}

// zentraColumn reads a heading such as "m³/m³ Water Content", under its port and its sensor. A profile probe's begins with a depth.
func zentraColumn(port, sensor, heading string) Column {
	depth := leadingDepth().FindString(heading)
	unit, quantity, _ := strings.Cut(heading[len(depth):], " ")
	if quantity == "" {
		unit, quantity = "", unit
	}
	quantity = depth + quantity
	return Column{
		Name: strings.TrimSpace(port + " " + quantity), Unit: cell.Unit(unit),
		Aliases: []string{port + " " + heading, port + " " + sensor + " " + quantity, quantity, heading},
	}
}

// hoboColumn reads a heading such as "Temp, °C (LGR S/N: 1, SEN S/N: 2, LBL: Soil)" or "Temp (°C) LGR S/N: 1, #2".
func (t *Table) hoboColumn(name string) Column {
	t.Format = "HOBO"
	m := hoboDetails().FindStringSubmatchIndex(name)
	if serial := name[m[2]:m[3]]; !slices.Contains(t.Loggers, serial) {
		t.Loggers = append(t.Loggers, serial)
	}
	heading := name[:m[0]]
	quantity, unit, found := strings.Cut(heading, ",")
	if !found {
		quantity, unit, _ = strings.Cut(heading, "(")
	}
	quantity = strings.TrimSpace(quantity)
	c := Column{Name: name, Unit: cell.Unit(unit)}
	if label := hoboLabel().FindStringSubmatch(name); label != nil {
		c.Aliases = append(c.Aliases, label[1], quantity+" "+label[1])
	}
	c.Aliases = append(c.Aliases, quantity, heading)
	if sensor := hoboSensor().FindStringSubmatch(name); sensor != nil {
		c.Aliases = append(c.Aliases, quantity+" "+sensor[1])
	}
	return c
}

// Marking returns the unit that the header gives a column, in whatever place.
func (c Column) Marking() cell.Marking {
	inName := cell.MarkingInName(c.Name)
	if c.Unit == "" {
		return inName
	}
	_, _, isRate := cell.SplitRate(c.Unit)
	if !isRate && strings.HasSuffix(inName.Unit, cell.SomeRate) {
		return cell.Marking{Unit: c.Unit + " as " + cell.SomeRate, Vague: c.Vague}
	}
	return cell.Marking{Unit: c.Unit, Vague: c.Vague}
}

// Key returns a key that finds the column and no other, if there is one. That is its name, unless others
// share it, or the logger's full headings hold serial numbers that change with the instrument.
func (t *Table) Key(column int) string {
	c := t.Columns[column]
	keys := slices.Concat([]string{c.Name}, c.Aliases)
	switch {
	case hoboDetails().MatchString(c.Name) || t.Format == "Decagon Em50":
		keys = keys[1:]
	case column+1 < len(t.Columns) && t.Columns[column+1].merged && !c.merged:
		slices.Reverse(keys) // The last alias adds the text below.
	}
	// Each try compares with every column, which a very wide table would make slow.
	const widest = 256
	for _, key := range keys {
		if len(t.Columns) <= widest && slices.Equal(t.Find(key), []int{column}) {
			return key
		}
	}
	return c.Name
}
