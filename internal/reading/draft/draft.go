// Package draft proposes a SoilField for the columns of some files. What it can only guess it says
// so beside the setting, and what it cannot know it leaves as a placeholder that no check accepts.
package draft

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Placeholder stands where the user must give a value.
const Placeholder = "FILL_IN"

// maxSensors is the most that a field may have.
const maxSensors = 32

// Draft is a field in the making. The zero value is ready for Add.
type Draft struct {
	origins []origin
	series  []*series

	sensors []*sensor
	// surface holds the series by role, and thermometers those that wait for a sensor at their place.
	surface      map[role]*series
	thermometers []*series
	unused       []string

	needsZone, needsDateOrder, needsDecimalMark bool
}

type origin struct{ name, format string }

type sensor struct {
	place    place
	channels map[role]*series
}

// role is what a series measures, named as in the spec.
type role string

const (
	moisture    role = "moisture"
	head        role = "head"
	temperature role = "temperature"
	rain        role = "rain"
	irrigation  role = "irrigation"
	referenceET role = "referenceET"
)

// roles are tried in order against a heading in lower case, with all else turned into spaces.
var roles = []struct {
	role    role
	heading *regexp.Regexp
}{
	{"", regexp.MustCompile(`batt|\bair|logger|panel|ptemp|leaf|humid|intensity|\b(rate|max|min|std|sd|flag|qc|raw|tmx|tmn)\b`)},
	{referenceET, regexp.MustCompile(`\b(et ?0|eto|etos|et ?ref|ref ?et|pet|et)\b|evapotransp`)},
	{irrigation, regexp.MustCompile(`irrig|bewässer|riego`)},
	{rain, regexp.MustCompile(`rain|precip|prcp|\bppt\b|niederschlag|lluvia|pluie`)},
	{temperature, regexp.MustCompile(`temp\b|temperatur|\b(tsoil|soilt|ts|st|t) ?\d`)},
	{head, regexp.MustCompile(`\bhead|potential|matric|tensio|suction|watermark|saugspannung|\b(swp|smp|wp|psi) ?\d*(cm)?\b`)},
	{moisture, regexp.MustCompile(`vwc|theta|θ|moist|water ?content|water soil|feuchte|\b(swc|sm|wc) ?\d*(cm)?\b`)},
}

var notWords = regexp.MustCompile(`[^\pL\d]+`)

func (s *series) role() role {
	words := notWords.ReplaceAllString(strings.ToLower(s.heading), " ")
	for _, r := range roles {
		// An Em50's heading names the sensor, as in "5TM Moisture/Temp m³/m³ VWC", so the unit has the last word.
		if r.heading.MatchString(words) && (r.role != temperature || (s.unit != "fraction" && s.unit != "percent" && s.unit != "kPa")) {
			return r.role
		}
	}
	if s.unit == "fraction" {
		return moisture
	}
	return ""
}

// place is where in the field a series is from, as far as its heading tells.
type place struct {
	device string
	// depth is in metres, or zero if unknown. label is then a port or an index.
	depth float64
	label string
}

var (
	depthPattern = regexp.MustCompile(`(?i)(\d+(?:[.,]\d+)?)[ _]?(cm|mm|m|inch|in)(?:$|[^a-z³/3])`)
	portPattern  = regexp.MustCompile(`(?i)port ?(\d+)`)
	indexPattern = regexp.MustCompile(`\d+`)
	perMetre     = map[string]float64{"m": 1, "cm": 100, "mm": 1000, "in": 1 / 0.0254, "inch": 1 / 0.0254}
)

func (s *series) place() place {
	p := place{device: s.device}
	if m := depthPattern.FindStringSubmatch(s.heading); m != nil {
		depth, _ := strconv.ParseFloat(strings.Replace(m[1], ",", ".", 1), 64) // The pattern admits only numbers.
		depth /= perMetre[strings.ToLower(m[2])]
		if depth >= 0.001 && depth <= 10 {
			p.depth = depth
			return p
		}
	}
	if m := portPattern.FindStringSubmatch(s.heading); m != nil {
		p.label = "port-" + m[1]
	} else if index := indexPattern.FindString(s.key); index != "" {
		p.label = "probe-" + index
	}
	return p
}

// nameLoggers gives each series its logger as its device, if two loggers use one key for the soil.
func (d *Draft) nameLoggers() {
	loggers, shared := map[string]string{}, false
	for _, s := range d.series {
		if r := s.role(); s.logger != "" && (r == moisture || r == head) {
			loggers[s.key] = cmp.Or(loggers[s.key], s.logger)
			shared = shared || loggers[s.key] != s.logger
		}
	}
	if !shared {
		return
	}
	for _, s := range d.series {
		s.device = cmp.Or(s.device, s.logger)
	}
}

// assign gives each series its role. Of those with one name, the first stands for all.
func (d *Draft) assign() {
	d.surface = map[role]*series{}
	seen := map[seriesName]bool{}
	for _, s := range d.series {
		if seen[s.name()] {
			continue
		}
		seen[s.name()] = true
		switch r := s.role(); {
		case r == moisture || r == head:
			d.addToSensor(r, s, true)
		case r == temperature:
			d.thermometers = append(d.thermometers, s)
		case r != "" && d.surface[r] == nil:
			d.surface[r] = s
		default:
			d.unused = append(d.unused, s.key)
		}
	}
}

// addToSensor gives a series to the first sensor at its place that lacks its role, or else perhaps to a new one.
func (d *Draft) addToSensor(r role, s *series, mayCreate bool) {
	at := s.place()
	i := slices.IndexFunc(d.sensors, func(n *sensor) bool { return n.place == at && n.channels[r] == nil })
	switch {
	case i >= 0:
		d.sensors[i].channels[r] = s
	case mayCreate && len(d.sensors) < maxSensors:
		d.sensors = append(d.sensors, &sensor{at, map[role]*series{r: s}})
	default:
		d.unused = append(d.unused, s.key)
	}
}

// finish makes sensors of the series, in order of depth.
func (d *Draft) finish() {
	d.nameLoggers()
	d.assign()
	for _, s := range d.thermometers {
		// A bare "temperature" is as likely the air's.
		if at := s.place(); at.depth == 0 && at.label == "" && !strings.Contains(strings.ToLower(s.heading), "soil") {
			d.unused = append(d.unused, s.key)
			continue
		}
		d.addToSensor(temperature, s, false)
	}
	slices.SortStableFunc(d.sensors, func(a, b *sensor) int { return cmp.Compare(a.place.depth, b.place.depth) })
}
