package cell

import (
	"fmt"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/soilfield/soilfield/internal/lazy"
)

// Quantity is what a unit measures.
type Quantity int

// The quantities that a channel must tell apart. Other stands for those that no channel of soil or water measures.
const (
	Other Quantity = iota
	Ratio
	Length
	Pressure
	Temperature
	Volume
	Duration
)

// knownUnits lists the spellings of each unit, in lower case and without spaces. The name is the spec's, if it has one.
var knownUnits = []struct {
	name      string
	quantity  Quantity
	spellings string
}{
	{"fraction", Ratio, "m3/m3 m^3/m^3 cm3/cm3 m3m-3 m3⋅m-3 m3m3 cm3cm-3 v/v fraction /"},
	{"percent", Ratio, "% %vwc vwc% vol% %vol vol.% vol-% percent pct /100"},
	{"m", Length, "m meters metres"},
	{"cm", Length, "cm cmh2o centimeters centimetres"},
	{"mm", Length, "mm millimeter millimeters millimetre millimetres l/m2 kg/m2"},
	{"inch", Length, `in in. inch inches "`},
	{"feet", Length, "ft feet"},
	{"Pa", Pressure, "pa"},
	{"hPa", Pressure, "hpa mbar millibar millibars"},
	{"kPa", Pressure, "kpa kilopascal kilopascals"},
	{"MPa", Pressure, "mpa"},
	{"bar", Pressure, "bar bars"},
	{"centibar", Pressure, "cb cbar cbars centibar centibars"},
	{"pF", Other, "pf"},
	{"celsius", Temperature, "°c oc c degc degree_c celsius cel"},
	{"fahrenheit", Temperature, "°f of f degf degree_f fahrenheit"},
	{"kelvin", Temperature, "k kelvin"},
	{"liters", Volume, "l lt ltr liter liters litre litres litros"},
	{"milliliters", Volume, "ml"},
	{"cubicMeters", Volume, "m3 m^3 cubicmeters cubicmetres"},
	{"gallons", Volume, "gal gals gallon gallons"},
	{"seconds", Duration, "secs seconds"},
	{"minutes", Duration, "mins minutes"},
	{"hours", Duration, "hrs hours"},
	{"km", Length, "km"},
	{"miles", Length, "mi miles"},
	{"volts", Other, "v volt volts"},
	{"millivolts", Other, "mv millivolts"},
	{"ohms", Other, "ohm ohms kohm kohms ω kω"},
	{"dS/m", Other, "ds/m ms/cm"},
	{"µS/cm", Other, "μs/cm us/cm"},
	{"W/m2", Other, "w/m2 w/m^2 wm-2 wm2 w/sq.m w/sqm"},
	{"kW/m2", Other, "kw/m2 kw/m^2 kwm2"},
	{"MJ/m2", Other, "mj/m2 mj/m^2 mjm-2 mjm2 mj"},
	{"kJ/m2", Other, "kj/m2 kj/m^2 kjm2"},
	{"J/cm2", Other, "j/cm2 j/cm^2"},
	{"Wh/m2", Other, "wh/m2 wh/m^2"},
	{"kWh/m2", Other, "kwh/m2 kwh/m^2"},
	{"knots", Other, "knot knots kts"},
	{"langley", Other, "ly langley langleys"},
}

// spelt gives each spelling's unit. It begins with the rates that have a word of their own.
var spelt = func() map[string]string {
	names := map[string]string{
		"lps": "liters/s", "lpm": "liters/min", "lph": "liters/h", "gpm": "gallons/min", "gph": "gallons/h", "m3h": "cubicMeters/h",
		"mmh": "mm/h", "mmhr": "mm/h", "mmph": "mm/h", "mmd": "mm/d", "mmday": "mm/d", "inhr": "inch/h", "iph": "inch/h",
		"kmh": "km/h", "kph": "km/h", "mph": "miles/h",
	}
	for _, u := range knownUnits {
		for spelling := range strings.FieldsSeq(u.spellings) {
			names[spelling] = u.name
		}
	}
	return names
}()

// QuantityOf returns what a unit measures.
func QuantityOf(unit string) Quantity {
	for _, u := range knownUnits {
		if u.name == unit {
			return u.quantity
		}
	}
	return Other
}

// rateSpelling matches "mm/hr", "mmperday", "mm/15min" and "mmh-1".
var rateSpelling = lazy.MustCompile(`^(.+?)(?:(?:/|per)(\d{0,2})([a-z]+)|[⋅·.*]?()(s|min|hr?|d|day)\^?-1)$`)

var timeUnits = map[string]string{
	"s": "s", "sec": "s", "second": "s", "min": "min", "minute": "min", "h": "h", "hr": "h", "hour": "h", "d": "d", "day": "d",
}

// Unit returns the name that a channel has for a unit, such as "inch" for "in" or "inch/h" for "in per hour",
// or nothing for text that is no unit. A leading minus, which marks a suction, is kept.
func Unit(text string) string {
	if text == "" || len(text) > longestCell {
		return ""
	}
	text = strings.ToLower(strings.Trim(strings.ReplaceAll(minusSigns.Replace(norm.NFKC.String(text)), " ", ""), "()[]"))
	if rest, negated := strings.CutPrefix(text, "-"); negated && spelt[rest] != "" {
		return "-" + spelt[rest]
	}
	if spelt[text] != "" {
		return spelt[text]
	}
	m := rateSpelling().FindStringSubmatch(text)
	if m == nil || spelt[m[1]] == "" || timeUnits[m[3]+m[5]] == "" {
		return ""
	}
	return spelt[m[1]] + "/" + m[2] + timeUnits[m[3]+m[5]]
}

// SomeRate is the unit of values that are called a rate, without saying of what or over how long.
const SomeRate = "a rate"

// SplitRate returns the two parts of a rate's unit. Either is zero if the unit does not say.
func SplitRate(unit string) (amount string, per time.Duration, isRate bool) {
	if amount, vague := strings.CutSuffix(unit, SomeRate); vague {
		return strings.TrimSuffix(amount, " as "), 0, true
	}
	i := strings.LastIndexByte(unit, '/')
	name := strings.TrimLeft(unit[i+1:], "0123456789")
	per = map[string]time.Duration{"s": time.Second, "min": time.Minute, "h": time.Hour, "d": 24 * time.Hour}[name]
	if i < 0 || per == 0 {
		return unit, 0, false
	}
	return unit[:i], per * time.Duration(max(number(unit[i+1:len(unit)-len(name)]), 1)), true
}

// FormatDuration writes a whole number of hours, minutes or seconds as a spec does.
func FormatDuration(d time.Duration) string {
	switch {
	case d%time.Hour == 0:
		return fmt.Sprintf("%dh", d/time.Hour)
	case d%time.Minute == 0:
		return fmt.Sprintf("%dm", d/time.Minute)
	}
	return fmt.Sprintf("%.0fs", d.Seconds())
}
