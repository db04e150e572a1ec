package draft

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/reading/cell"
	"github.com/soilfield/soilfield/internal/reading/channel"
)

// manifest is YAML with comments, which no encoder of the API's types could write.
type manifest struct {
	strings.Builder
	placeholders int
}

// line writes text at a depth of indentation, with a comment if there is one.
func (m *manifest) line(depth int, text, comment string) {
	if strings.HasSuffix(text, ": "+Placeholder) {
		m.placeholders++
	}
	text = strings.Repeat("  ", depth) + text
	if comment != "" {
		text = fmt.Sprintf("%-33s # %s", text, comment)
	}
	m.WriteString(text + "\n")
}

// check returns the comment for a guess, or nothing if there is no doubt.
func check(doubt string) string {
	if doubt == "" {
		return ""
	}
	return "check: " + doubt
}

// Manifest returns the draft as a SoilField, and the number of placeholders in it. The name is made fit
// for a field. It is called once, after the last Add.
func (d *Draft) Manifest(name string) (text string, placeholders int) {
	d.finish()
	var m manifest
	for _, o := range d.origins {
		m.line(0, fmt.Sprintf("# Drafted from %q (%s).", o.name, o.format), "")
	}
	fmt.Fprintf(&m, "apiVersion: %s\nkind: %s\nmetadata:\n  name: %q\nspec:\n", v1alpha1.GroupVersion, v1alpha1.Kind, fitName(name))
	d.writeClocks(&m)
	d.writeSoil(&m)
	if !d.writeSection(&m, channel.Surface) {
		m.line(1, "# surface: {rain: {key: rain_mm}}", "check: without a gauge, no rain falls")
	}
	d.writeStation(&m)
	d.writeSpare(&m)
	d.writeSensors(&m)
	d.writeUnused(&m)
	return m.String(), m.placeholders
}

var notLabel = regexp.MustCompile(`[^a-z0-9]+`)

// fitName returns a DNS label that begins with a letter and leaves room for a suffix.
func fitName(name string) string {
	name = strings.Trim(notLabel.ReplaceAllString(strings.ToLower(name), "-"), "-")
	if name == "" || name[0] < 'a' {
		name = "field-" + name
	}
	return strings.TrimRight(name[:min(len(name), 56)], "-")
}

func (d *Draft) writeClocks(m *manifest) {
	if d.needsZone {
		m.line(1, "timeZone: "+Placeholder, "such as Europe/Berlin; if the logger ignores summer time, set files.utcOffset too")
	}
	if d.needsDateOrder || d.needsDecimalMark {
		m.line(1, "files:", "")
	}
	if d.needsDateOrder {
		m.line(2, "dateOrder: "+Placeholder, "DayFirst or MonthFirst")
	}
	if d.needsDecimalMark {
		m.line(2, "decimalMark: "+Placeholder, "Comma or Point")
	}
}

func (d *Draft) writeSoil(m *manifest) {
	depth := 1.0
	for _, s := range d.sensors {
		depth = max(depth, min(math.Ceil(s.place.depth*10+2.5)/10, 10))
	}
	m.line(1, "soil:", "")
	m.line(2, fmt.Sprintf("depthMeters: %g", depth), "check: below the deepest sensor and the roots")
	m.line(2, fmt.Sprintf("# layers: [{bottomMeters: %g, texture: Loam}]", depth), "")
	m.line(1, "# crop: {rootDepthMeters: 0.5}", "check: without a crop, the soil is bare")
}

// writeSection writes the channels of spec.surface or spec.weather, and reports whether there are any.
func (d *Draft) writeSection(m *manifest, section channel.Section) (written bool) {
	for _, kind := range channel.Kinds {
		if s := d.surface[kind]; s != nil && kind.Section == section {
			if !written {
				m.line(1, string(section)+":", "")
			}
			written = true
			writeChannel(m, kind, s)
		}
	}
	return written
}

// writeUnused lists the other columns, with their ranges if they have only numbers for names.
func (d *Draft) writeUnused(m *manifest) {
	var lines []string
	for _, s := range d.unused {
		line := fmt.Sprintf("#   %.120q", s.key)
		if _, err := strconv.Atoi(s.key); err == nil {
			line += fmt.Sprintf(", from %g to %g", s.quantile(0), s.quantile(1))
		}
		if !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	if len(lines) > 0 {
		m.line(0, "# Columns not used:\n"+strings.Join(lines, "\n"), "")
	}
}

// plainName matches the headings that say in words what they measure.
var plainName = regexp.MustCompile(`vwc|theta|[a-z]{5}|rain|head|temp|\bet ?[0o]\b`)

func writeChannel(m *manifest, kind *channel.Kind, s *series) {
	m.line(2, kind.Name+":", "")
	doubt := ""
	if !plainName.MatchString(s.words()) || (kind == channel.Head && strings.Contains(s.words(), "moist")) {
		doubt = "check: taken for " + kind.Name + " by its name and unit"
	}
	if s.rivals > 0 {
		doubt = fmt.Sprintf("check: the first of %d that would serve", s.rivals+1)
	}
	m.line(3, "key: "+strconv.Quote(s.key), doubt)
	if s.device != "" {
		m.line(3, "device: "+strconv.Quote(s.device), "")
	}
	if len(s.where) > 0 {
		var pairs []string
		for _, l := range s.where {
			pairs = append(pairs, fmt.Sprintf("%q: %q", l.Name, l.Value))
		}
		m.line(3, "where: {"+strings.Join(pairs, ", ")+"}", "")
	}
	unit, known := kind.Unit(s.marking.Unit)
	switch {
	case kind.Section == channel.Surface:
		writeGauge(m, kind, s)
	case kind == channel.Moisture:
		writeMoistureUnit(m, s)
	case kind == channel.Head:
		writeHeadUnit(m, s)
	case kind.Section == channel.Weather:
		writeWeatherUnit(m, kind, s)
		writeCoverage(m, s)
	case known && unit != kind.Units[0]:
		m.line(3, "unit: "+unit.Name, "")
	}
}

func (d *Draft) writeSensors(m *manifest) {
	m.line(1, "sensors:", "")
	if len(d.sensors) == 0 {
		m.line(1, "- name: probe", "no column looks like soil moisture or water potential")
		m.line(2, "depthMeters: "+Placeholder, "below the surface")
		m.line(2, "moisture:", "")
		m.line(3, "key: "+Placeholder, "the probe's column")
	}
	remark := "sensors of one node share a pod"
	for _, s := range d.sensors {
		m.line(1, "- name: "+strconv.Quote(s.name), "")
		if s.node != "" {
			m.line(2, "node: "+s.node, remark)
			remark = ""
		}
		if s.place.depth > 0 {
			m.line(2, fmt.Sprintf("depthMeters: %.4g", s.place.depth), check(s.place.doubt))
		} else {
			m.line(2, "depthMeters: "+Placeholder, "below the surface")
		}
		for _, kind := range channel.Kinds {
			if c := s.channels[kind]; c != nil {
				writeChannel(m, kind, c)
			}
		}
	}
}

func writeMoistureUnit(m *manifest, s *series) {
	const wettestMineralSoil = 60 // percent
	unit, median := s.unit(), s.median()
	guessed := s.marking.Vague || unit == "" || cell.QuantityOf(unit) == cell.Length
	switch percent := unit == "percent" || (guessed && median > 1 && median <= 100); {
	case percent && s.quantile(0.9) > wettestMineralSoil:
		m.line(3, "unit: percent", "check: that is wetter than most soils get; use relative if the probe reads 0 in air and 100 in water")
	case percent && guessed:
		m.line(3, "unit: percent", "check: the values lie between 1 and 100")
	case percent:
		m.line(3, "unit: percent", "")
	case median > 1 || (!guessed && unit != "fraction"):
		m.line(3, "calibration:", "")
		m.line(4, "scale: "+Placeholder, "the values look raw: give the line, with its offset, to m³/m³")
	}
}

func writeHeadUnit(m *manifest, s *series) {
	const units = "m, cm, mm, Pa, hPa, kPa, centibar, bar or MPa"
	switch _, known := channel.Head.Unit(s.unit()); {
	case known:
		m.line(3, "unit: "+s.unit(), "")
	case strings.Contains(s.words(), "head"):
		m.line(3, "unit: m", "check: "+units)
	case strings.Contains(s.words(), "moist") || strings.Contains(s.words(), "watermark"):
		m.line(3, "unit: centibar", "check: as a Watermark reads, on a Davis station too")
	default:
		m.line(3, "unit: "+Placeholder, units)
	}
	if strings.HasPrefix(s.marking.Unit, "-") {
		m.line(3, "suction: true", "")
	} else if s.median() > 0 {
		m.line(3, "suction: true", "check: most values are positive")
	}
}
