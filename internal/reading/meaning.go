package reading

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/reading/cell"
)

const noSensor = -1

// channel says what the values of one declared series mean.
type channel struct {
	// name is such as "s1.moisture" or "rain".
	name  string
	index int
	spec  *v1alpha1.Channel
	// sensor and quantity place a soil channel. A surface channel has noSensor and a gauge.
	sensor   int
	quantity estimator.Quantity
	gauge    *v1alpha1.SurfaceChannel

	// units are those that the channel could declare; unit is the one in force.
	units        map[string]conversion
	unit         string
	unitDeclared bool
	suction      bool
	// keyUnit is the one that ends the key, as in "tension_kPa", if it should have been declared.
	keyUnit string
	// scale and offset take a raw value, through its calibration, to the estimator's unit.
	scale, offset float64
	// low and high bound what is physically possible, in the estimator's unit.
	low, high float64
}

// conversion is the line from a unit to the estimator's.
type conversion struct{ scale, offset float64 }

// metresPerKilopascal is 1/(ρg) for water under standard gravity.
const metresPerKilopascal = 1 / 9.80665

var (
	moistureUnits = map[string]conversion{"fraction": {scale: 1}, "percent": {scale: 0.01}}
	headUnits     = map[string]conversion{
		"m": {scale: 1}, "cm": {scale: 0.01}, "mm": {scale: 0.001},
		"Pa": {scale: 0.001 * metresPerKilopascal}, "hPa": {scale: 0.1 * metresPerKilopascal}, "kPa": {scale: metresPerKilopascal},
		"centibar": {scale: metresPerKilopascal}, "bar": {scale: 100 * metresPerKilopascal}, "MPa": {scale: 1000 * metresPerKilopascal},
	}
	temperatureUnits = map[string]conversion{"celsius": {1, 0}, "fahrenheit": {5. / 9, -32 * 5. / 9}, "kelvin": {1, -273.15}}
	depthUnits       = map[string]conversion{"mm": {scale: 0.001}, "cm": {scale: 0.01}, "m": {scale: 1}, "inch": {scale: 0.0254}}
)

// The limits of the possible, in metres of water.
const (
	// deepestPond is the most water that may stand on a field. A head above what that gives at the
	// sensor's depth is a suction with the wrong sign.
	deepestPond = 0.5
	ovenDry     = -1e5
	// wettestValue exceeds the wettest day on record, 1.825 m.
	wettestValue = 2.0
	// heaviestDew is how far below zero a value of evapotranspiration may lie.
	heaviestDew = -0.002
)

// loggerFaultCodes are the numbers by which METER and Campbell loggers, and many archives, say "no value".
var loggerFaultCodes = []float64{-9999, -9992, -9991, -9990, -7999, -6999, 7999, -99999, -2147483648}

func newChannel(name string, spec *v1alpha1.Channel, units map[string]conversion, declared, fallback string) *channel {
	ch := &channel{name: name, spec: spec, units: units, unit: cmp.Or(declared, fallback), unitDeclared: declared != ""}
	unit := units[ch.unit]
	ch.scale, ch.offset = unit.scale, unit.offset
	if cal := spec.Calibration; cal != nil {
		if cal.Scale != nil {
			ch.scale *= *cal.Scale
		}
		if cal.Offset != nil {
			ch.offset += *cal.Offset * unit.scale
		}
	}
	if named := cell.UnitInName(spec.Key); declared == "" && ch.contradicts(named) != "" {
		ch.keyUnit = named
	}
	return ch
}

func moistureChannel(s *v1alpha1.Sensor) *channel {
	ch := newChannel(s.Name+".moisture", &s.Moisture.Channel, moistureUnits, s.Moisture.Unit, "fraction")
	ch.quantity, ch.low, ch.high = estimator.Moisture, 0, 1
	return ch
}

func headChannel(s *v1alpha1.Sensor) *channel {
	ch := newChannel(s.Name+".head", &s.Head.Channel, headUnits, s.Head.Unit, "m")
	ch.quantity, ch.low, ch.high = estimator.Head, ovenDry, s.DepthMeters+deepestPond
	ch.suction = s.Head.Suction
	if ch.suction {
		ch.scale, ch.offset = -ch.scale, -ch.offset
	}
	return ch
}

func temperatureChannel(s *v1alpha1.Sensor) *channel {
	ch := newChannel(s.Name+".temperature", &s.Temperature.Channel, temperatureUnits, s.Temperature.Unit, "celsius")
	ch.quantity, ch.low, ch.high = estimator.Temperature, -60, 80
	return ch
}

const defaultDepthUnit = "mm"

// MetresPerUnit returns the size of a surface channel's unit.
func MetresPerUnit(s *v1alpha1.SurfaceChannel) float64 {
	return depthUnits[cmp.Or(s.Unit, defaultDepthUnit)].scale
}

func surfaceChannel(flux int, s *v1alpha1.SurfaceChannel) *channel {
	ch := newChannel([fluxes]string{"rain", "irrigation", "referenceET"}[flux], &s.Channel, depthUnits, s.Unit, defaultDepthUnit)
	ch.gauge, ch.high = s, wettestValue
	if flux == referenceET {
		ch.low = heaviestDew
	}
	if ch.isTotal() {
		ch.high = math.MaxFloat64
	}
	return ch
}

func (ch *channel) inMode(modes ...v1alpha1.SurfaceMode) bool {
	return ch.gauge != nil && slices.Contains(modes, ch.gauge.Mode)
}

func (ch *channel) isTotal() bool {
	return ch.inMode(v1alpha1.SurfaceTotal, v1alpha1.SurfaceDailyTotal, v1alpha1.SurfaceEventTotal)
}

// convert returns a raw value in the estimator's unit, or NaN and the reason for setting it aside.
func (ch *channel) convert(raw float64) (float64, reason) {
	// A running total passes through every positive number.
	logger := slices.Contains(loggerFaultCodes, raw) && (raw < 0 || !ch.isTotal())
	if logger || math.IsNaN(raw) || slices.Contains(ch.spec.FaultCodes, raw) {
		return math.NaN(), faultCode
	}
	// The conversion stops the compiler from fusing the two operations on arm64, where pods would then disagree with amd64.
	value := float64(raw*ch.scale) + ch.offset
	if !ch.inValidRange(raw) || !(value >= ch.low && value <= ch.high) {
		return math.NaN(), outOfRange
	}
	return value, ""
}

func (ch *channel) inValidRange(raw float64) bool {
	r := ch.spec.ValidRange
	return r == nil || ((r.Min == nil || raw >= *r.Min) && (r.Max == nil || raw <= *r.Max))
}

// explain says why convert set a value aside, and names the setting that is probably missing.
func (ch *channel) explain(raw float64, why reason) string {
	value := raw*ch.scale + ch.offset
	switch {
	case math.IsNaN(raw):
		return "the device reported a fault"
	case why == faultCode:
		return fmt.Sprintf("%g is a fault code", raw)
	case !ch.inValidRange(raw):
		return fmt.Sprintf("%g is outside validRange", raw)
	case ch.gauge != nil && value > 0:
		return fmt.Sprintf("%g %s is more than one interval can bring; if it is a running total, set mode: Total", raw, ch.unit)
	case ch.gauge != nil:
		return fmt.Sprintf("%g %s is a negative depth of water", raw, ch.unit)
	case ch.quantity == estimator.Moisture && ch.unit == "fraction" && value > 1 && value <= 100:
		return fmt.Sprintf("%g is not a moisture in m³/m³; if it is in percent, set unit: percent", raw)
	case ch.quantity == estimator.Head && value > 0:
		return ch.explainPonding(raw, value)
	case ch.quantity == estimator.Temperature && !ch.unitDeclared:
		return fmt.Sprintf("%g is not a soil temperature in celsius; set unit if it is in another", raw)
	}
	return fmt.Sprintf("%g is not possible with unit %s", raw, ch.unit)
}

func (ch *channel) explainPonding(raw, head float64) string {
	advice := "if it is a suction, set suction: true"
	if ch.suction {
		advice = "if it is a potential, remove suction: true"
	}
	if !ch.unitDeclared {
		advice += ", and set unit if it is not in metres"
	}
	return fmt.Sprintf("%g %s would put the sensor under %.3g m of water; %s", raw, ch.unit, head, advice)
}

// contradicts returns the setting that the channel needs for values marked with the given unit,
// or nothing if it has that already. A leading minus marks a suction. A calibrated channel's raw
// values may be in any unit.
func (ch *channel) contradicts(unit string) string {
	unit, suction := strings.CutPrefix(unit, "-")
	marked, applies := ch.units[unit]
	switch {
	case !applies || ch.spec.Calibration != nil:
		return ""
	case suction && !ch.suction && ch.quantity == estimator.Head:
		return "unit: " + unit + " and suction: true"
	case marked != ch.units[ch.unit]:
		return "unit: " + unit
	}
	return ""
}
