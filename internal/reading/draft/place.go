package draft

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/soilfield/soilfield/internal/reading/cell"
	"github.com/soilfield/soilfield/internal/reading/label"
)

// place is where in the field a series is from, as far as its heading and its rows tell.
type place struct {
	device string
	// depth is in metres, or zero if unknown. label is a port, an index, or the values of a where.
	depth float64
	label string
	// doubt says what had to be assumed for the depth.
	doubt string
}

// name returns a name for the sensor at a place.
func (p place) name() string {
	name := cmp.Or(p.label, "probe")
	if p.depth > 0 {
		name = fmt.Sprintf("at-%.0fcm-%s", p.depth*100, p.label)
	}
	return fitName(name + "-" + p.device)
}

const depthNumber = `(\d+(?:[.,]\d+)?)`

// depthSpellings are the ways in which a heading gives a depth. A pattern's groups are the top of a range, the number and its unit.
var depthSpellings = []struct {
	pattern     *regexp.Regexp
	unit, doubt string
}{
	{pattern: regexp.MustCompile(`(?i)(?:\b` + depthNumber + ` ?- ?)?` + depthNumber + `[ _]?(cm|mm|m|inch|in)(?:$|[^a-z³/3])`)},
	{regexp.MustCompile(`^[A-Z]\d+()\(` + depthNumber + `\)()`), "cm", "the number in brackets is taken as centimetres, as Sentek writes it"},
	{regexp.MustCompile(`():-` + depthNumber + `()`), "inch", "the number after the colon is taken as inches, as SCAN writes it"},
}

var (
	portPattern  = regexp.MustCompile(`(?i)port ?(\d+)`)
	indexPattern = regexp.MustCompile(`\d+(?:_\d+)*`)
	depthName    = regexp.MustCompile(`(?i)depth|tiefe|profundidad`)
	metresIn     = map[string]float64{"m": 1, "cm": 0.01, "mm": 0.001, "inch": 0.0254}
)

func (s *series) place() place {
	p := place{device: s.device}
	if p.depth, p.doubt = depthInHeading(s.heading); p.depth == 0 {
		p.depth, p.doubt = s.depthInRows()
	}
	var labels []string
	if m := portPattern.FindStringSubmatch(s.heading); m != nil {
		labels = []string{"port-" + m[1]}
	} else if index := indexPattern.FindString(s.key); index != "" && p.depth == 0 {
		labels = []string{"probe-" + index}
	}
	for _, l := range s.where {
		if p.depth == 0 || !depthName.MatchString(l.Name) {
			labels = append(labels, l.Name+"-"+l.Value)
		}
	}
	p.label = strings.Join(labels, "-")
	return p
}

func depthInHeading(heading string) (metres float64, doubt string) {
	for _, spelling := range depthSpellings {
		m := spelling.pattern.FindStringSubmatch(heading)
		if m == nil {
			continue
		}
		depth, doubt := number(m[2]), spelling.doubt
		if m[1] != "" && number(m[1]) < depth {
			depth, doubt = (number(m[1])+depth)/2, "the middle of the range"
		}
		if metres = inMetres(depth, cmp.Or(spelling.unit, cell.Unit(m[3]))); metres > 0 {
			return metres, doubt
		}
	}
	return 0, ""
}

// depthInRows reads a column of depths in which all of the series' rows agree.
func (s *series) depthInRows() (metres float64, doubt string) {
	if len(s.samples) == 0 {
		return 0, ""
	}
	for _, l := range s.samples[0].Labels {
		n, err := cell.ParseNumber(l.Value, 0)
		if !depthName.MatchString(l.Name) || err != nil || slices.ContainsFunc(s.samples, func(o label.Sample) bool { return o.Of(l.Name) != l.Value }) {
			continue
		}
		depth, unit := math.Abs(n.Value), cmp.Or(n.Unit, cell.UnitInName(l.Name))
		switch {
		case unit != "":
			return inMetres(depth, unit), ""
		case depth > 3:
			return inMetres(depth, "cm"), fmt.Sprintf("%.40q is taken as centimetres", l.Name)
		case depth != math.Trunc(depth):
			return inMetres(depth, "m"), fmt.Sprintf("%.40q is taken as metres", l.Name)
		}
	}
	return 0, ""
}

func number(digits string) float64 {
	n, _ := strconv.ParseFloat(strings.Replace(digits, ",", ".", 1), 64) // The patterns admit only numbers.
	return n
}

// inMetres returns zero for what cannot be a sensor's depth. Inches are rounded to the centimetre, as their networks do.
func inMetres(depth float64, unit string) float64 {
	depth = math.Round(depth*metresIn[unit]*1e4) / 1e4
	if unit == "inch" {
		depth = math.Round(depth*100) / 100
	}
	if depth < 0.001 || depth > 10 {
		return 0
	}
	return depth
}
