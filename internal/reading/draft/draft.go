// Package draft proposes a SoilField for the columns of some files. What it can only guess it says
// so beside the setting, and what it cannot know it leaves as a placeholder that no check accepts.
package draft

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/reading/cell"
	"github.com/soilfield/soilfield/internal/reading/channel"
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
	// surface holds the series by kind, and thermometers those that wait for a sensor at their place.
	surface      map[*channel.Kind]*series
	thermometers []*series
	unused       []*series

	needsZone, needsDateOrder, needsDecimalMark bool
}

type origin struct{ name, format string }

type sensor struct {
	// node is empty unless the sensor is one depth of a probe with several.
	name, node string
	logger     string
	place      place
	channels   map[*channel.Kind]*series
}

// notMeasured matches the headings of housekeeping and statistics, and notSoil those of the air and the logger.
var (
	notMeasured = regexp.MustCompile(`batt|logger|panel|ptemp|leaf|\b(sap|prob|probability|std|sd|flag|qc|raw|tmx|tmn)\b`)
	notSoil     = regexp.MustCompile(`\bair|humid|\b(max|min)\b`)
)

// kind returns what the series measures, or nil. The heading proposes, and the unit has the last word.
func (s *series) kind() *channel.Kind {
	words, quantity := s.words(), cell.QuantityOf(s.unit())
	if notMeasured.MatchString(words) {
		return nil
	}
	for _, kind := range slices.Backward(channel.Kinds) {
		switch {
		case kind.Section == channel.Service:
		case kind.Section == channel.Weather:
			if kind.Heading().MatchString(words) && s.fitsStation(kind) {
				return kind
			}
		case notSoil.MatchString(words):
			return nil
		case !kind.Heading().MatchString(words):
		case kind == channel.Moisture && quantity == cell.Pressure:
			return channel.Head
		case s.couldBe(kind):
			return kind
		}
	}
	switch {
	case s.unit() == "fraction":
		return channel.Moisture
	case s.runs && (quantity == cell.Length || quantity == cell.Volume):
		return channel.Irrigation
	}
	return nil
}

// couldBe reports whether the series' unit allows a kind. An Em50's heading, for one, names its whole
// sensor, as in "5TM Moisture/Temp m³/m³ VWC".
func (s *series) couldBe(kind *channel.Kind) bool {
	_, known := kind.Unit(strings.TrimPrefix(s.marking.Unit, "-"))
	_, _, isRate := cell.SplitRate(s.marking.Unit)
	quantity := cell.QuantityOf(s.unit())
	switch {
	case s.states:
		return kind == channel.Irrigation
	case known || s.marking.Unit == "" || s.marking.Vague:
		return true
	case kind.Section == channel.Surface:
		return s.unit() == "" || quantity == cell.Length || (quantity == cell.Volume && kind == channel.Irrigation)
	}
	// A raw signal, in volts or ohms, may be calibrated.
	return kind == channel.Moisture && !isRate && (quantity == cell.Length || strings.HasSuffix(s.unit(), "volts") || s.unit() == "ohms")
}

// makesSensor reports whether a channel of the kind is enough for a sensor.
func makesSensor(kind *channel.Kind) bool { return kind == channel.Moisture || kind == channel.Head }

// nameLoggers gives each series its logger as its device, if two loggers use one key for the soil.
func (d *Draft) nameLoggers() {
	loggers, shared := map[string]string{}, false
	for _, s := range d.series {
		if s.logger != "" && makesSensor(s.kind()) {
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

// assign gives each series its kind. Of those with one name, the first stands for all.
func (d *Draft) assign() {
	d.surface = map[*channel.Kind]*series{}
	seen := map[string]bool{}
	for _, s := range d.series {
		if seen[s.name()] {
			continue
		}
		seen[s.name()] = true
		switch r := s.kind(); {
		case makesSensor(r):
			d.addToSensor(r, s, true)
		case r != nil && r.Section == channel.Sensors:
			d.thermometers = append(d.thermometers, s)
		case r != nil && d.surface[r] == nil:
			d.surface[r] = s
		case r != nil && r.Section == channel.Surface && risk(r, s) < risk(r, d.surface[r]):
			d.unused, d.surface[r] = append(d.unused, d.surface[r]), s
		default:
			if r != nil && r.Section == channel.Surface && risk(r, s) == risk(r, d.surface[r]) {
				d.surface[r].rivals++
			}
			d.unused = append(d.unused, s)
		}
	}
}

// addToSensor gives a series to the first sensor at its place that lacks its kind, or else perhaps to a new one.
func (d *Draft) addToSensor(r *channel.Kind, s *series, mayCreate bool) {
	at := s.place()
	i := slices.IndexFunc(d.sensors, func(n *sensor) bool { return n.place == at && n.channels[r] == nil })
	switch {
	case i >= 0:
		d.sensors[i].channels[r] = s
	case mayCreate && len(d.sensors) < maxSensors:
		d.sensors = append(d.sensors, &sensor{logger: s.logger, place: at, channels: map[*channel.Kind]*series{r: s}})
	default:
		d.unused = append(d.unused, s)
	}
}

// finish makes sensors of the series, in order of depth.
func (d *Draft) finish() {
	d.nameLoggers()
	d.assign()
	d.settleStation()
	for _, s := range d.thermometers {
		// A bare "temperature" is as likely the air's.
		if at := s.place(); at.depth == 0 && at.label == "" && !strings.Contains(strings.ToLower(s.heading), "soil") {
			d.unused = append(d.unused, s)
			continue
		}
		d.addToSensor(s.kind(), s, false)
	}
	slices.SortStableFunc(d.sensors, func(a, b *sensor) int { return cmp.Compare(a.place.depth, b.place.depth) })
	d.nameSensors()
	d.groupProbes()
}

func (d *Draft) nameSensors() {
	taken := map[string]int{}
	for _, s := range d.sensors {
		s.name = s.place.name()
		if taken[s.name]++; taken[s.name] > 1 {
			s.name = fmt.Sprintf("%s-no%d", s.name, taken[s.name])
		}
	}
}

// CheckFilledIn refuses a placeholder that is left where any text would be valid.
func CheckFilledIn(spec *v1alpha1.SoilFieldSpec) error {
	var faults []error
	for _, ch := range channel.Declared(spec) {
		if ch.Spec.Key == Placeholder || ch.Spec.Device == Placeholder {
			faults = append(faults, fmt.Errorf("%s: replace %s with the column or the device to read", ch.Name, Placeholder))
		}
	}
	return errors.Join(faults...)
}
