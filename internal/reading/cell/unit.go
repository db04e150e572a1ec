package cell

import (
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"
)

var units = map[string]string{
	"m3/m3": "fraction", "m^3/m^3": "fraction", "cm3/cm3": "fraction", "m3m-3": "fraction", "m3⋅m-3": "fraction",
	"v/v": "fraction", "fraction": "fraction",
	"%": "percent", "%vwc": "percent", "vwc%": "percent", "vol%": "percent", "%vol": "percent", "vol.%": "percent", "percent": "percent",
	"m": "m", "meters": "m", "metres": "m", "cm": "cm", "mm": "mm", "millimeters": "mm", "millimetres": "mm",
	"in": "inch", "in.": "inch", "inch": "inch", "inches": "inch", `"`: "inch",
	"cmh2o": "cm", "pa": "Pa", "kpa": "kPa", "hpa": "hPa", "mbar": "hPa", "mpa": "MPa", "bar": "bar", "bars": "bar",
	"cb": "centibar", "cbar": "centibar", "centibar": "centibar", "centibars": "centibar",
	"°c": "celsius", "oc": "celsius", "c": "celsius", "degc": "celsius", "degree_c": "celsius", "celsius": "celsius", "cel": "celsius",
	"°f": "fahrenheit", "of": "fahrenheit", "f": "fahrenheit", "degf": "fahrenheit", "degree_f": "fahrenheit", "fahrenheit": "fahrenheit",
	"kelvin": "kelvin",
}

// Unit returns the name that a channel has for a unit, such as "inch" for "in", or nothing for text
// that is no such unit. A leading minus, which marks a suction, is kept.
func Unit(text string) string {
	if text == "" || len(text) > longestCell {
		return ""
	}
	text = strings.ToLower(strings.Trim(strings.ReplaceAll(minusSigns.Replace(norm.NFKC.String(text)), " ", ""), "()[]"))
	if rest, negated := strings.CutPrefix(text, "-"); negated && units[rest] != "" {
		return "-" + units[rest]
	}
	return units[text]
}

var unitSuffix = regexp.MustCompile(`(?i)(?:[a-z)]|et_?0)[ _,/-]+(bar|cm|mm|m|in|inch|inches)$|[ _,/](kpa|hpa|mpa|cb|cbar|centibar|degf|°f)$`)

// UnitInName returns the unit that ends a name such as "rain_in" or "psi_30cm_kPa". A length after a number is a depth.
func UnitInName(name string) string {
	m := unitSuffix.FindStringSubmatch(name)
	if m == nil {
		return ""
	}
	return Unit(m[1] + m[2])
}
