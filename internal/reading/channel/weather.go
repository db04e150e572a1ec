package channel

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/lazy"
	"github.com/soilfield/soilfield/internal/reading/cell"
	"github.com/soilfield/soilfield/internal/weather/place"
)

// Service is the section of the channels that weather.service brings. No file is expected to have them.
const Service Section = "service"

// The limits of the possible, a little beyond the records.
const (
	// coldestAir and hottestAir are in °C.
	coldestAir, hottestAir = -90, 60
	// driestAir keeps a humidity that is a fraction from passing for one in percent. Hygrometers
	// read a little over saturation in fog.
	driestAir, wettestAir = 0.011, 1.1
	// highestVapor is in kPa, and fastestWind is a mean in m/s.
	highestVapor, fastestWind = 7, 60
	// brightestDay is in MJ/m², and brightestFlux in W/m². A pyranometer reads a little below zero at night.
	brightestDay, brightestFlux, darkestFlux = 50, 1800, -20
)

// weatherKinds are in the order of the spec, which also has a draft try the extremes before the means.
var weatherKinds = []*Kind{
	AirTemperature, AirTemperatureMin, AirTemperatureMax, Humidity, HumidityMin, HumidityMax,
	DewPoint, VaporPressure, WindSpeed, SolarRadiation, ServiceRain, ServiceReferenceET,
}

// The words by which a heading names a kind of weather.
const (
	airWords      = `(air|ambient|outdoor|outside|out) ?(temp\w*|t)?|temp\w* (air|out\w*|2 ?m)|t ?air|ta|t2m`
	humidityWords = `rh|rel\w* hum\w*|humid\w*|(out\w*) hum|hum out`
	lowWords      = `(min\w*|low|mn)`
	highWords     = `(max\w*|high|hi|mx)`
)

// extreme matches the heading of a quantity's lowest or highest value, with the two words in either order.
func extreme(quantity, end string) lazy.Regexp {
	return lazy.MustCompile(`\b((` + quantity + `) ?(2 ?m |c |f |pct )?` + end + `|` + end + ` ?(` + quantity + `))\b`)
}

// The kinds of a station's air, in °C.
var (
	AirTemperature = airKind("airTemperature", lazy.MustCompile(`\b(`+airWords+`|airtc|airtf|tempf|tavg|tmean)\b`),
		func(w *v1alpha1.Weather) *v1alpha1.AirTemperatureChannel { return w.AirTemperature })
	AirTemperatureMin = airKind("airTemperatureMin", extreme(airWords+`|airt[cf]|temp\w*|t`, lowWords),
		func(w *v1alpha1.Weather) *v1alpha1.AirTemperatureChannel { return w.AirTemperatureMin })
	AirTemperatureMax = airKind("airTemperatureMax", extreme(airWords+`|airt[cf]|temp\w*|t`, highWords),
		func(w *v1alpha1.Weather) *v1alpha1.AirTemperatureChannel { return w.AirTemperatureMax })
	DewPoint = airKind("dewPoint", lazy.MustCompile(`\b(t ?dew|dew ?(point|pt)\w*|taupunkt)\b`),
		func(w *v1alpha1.Weather) *v1alpha1.AirTemperatureChannel { return w.DewPoint })
)

func airKind(name string, heading lazy.Regexp, pick func(*v1alpha1.Weather) *v1alpha1.AirTemperatureChannel) *Kind {
	return &Kind{
		Name: name, Section: Weather, Heading: heading, Units: temperatureUnits, Low: coldestAir, High: hottestAir,
		Declared: station(pick, func(c *v1alpha1.AirTemperatureChannel) Settings { return Settings{Spec: &c.Channel, Unit: c.Unit} }),
		Hint: func(ch *Channel, raw, _ float64) string {
			return fmt.Sprintf("%g is not a temperature of the air in %s; set unit if it is in another", raw, ch.Unit)
		},
	}
}

// The kinds of relative humidity, as a fraction.
var (
	Humidity = humidityKind("humidity", lazy.MustCompile(`\b(`+humidityWords+`)\b`),
		func(w *v1alpha1.Weather) *v1alpha1.HumidityChannel { return w.Humidity })
	HumidityMin = humidityKind("humidityMin", extreme(humidityWords, lowWords),
		func(w *v1alpha1.Weather) *v1alpha1.HumidityChannel { return w.HumidityMin })
	HumidityMax = humidityKind("humidityMax", extreme(humidityWords, highWords),
		func(w *v1alpha1.Weather) *v1alpha1.HumidityChannel { return w.HumidityMax })
)

func humidityKind(name string, heading lazy.Regexp, pick func(*v1alpha1.Weather) *v1alpha1.HumidityChannel) *Kind {
	return &Kind{
		Name: name, Section: Weather, Heading: heading, Units: []Unit{{"percent", 0.01, 0}, {"fraction", 1, 0}}, Low: driestAir, High: wettestAir,
		Declared: station(pick, func(c *v1alpha1.HumidityChannel) Settings { return Settings{Spec: &c.Channel, Unit: c.Unit} }),
		Hint: func(ch *Channel, raw, value float64) string {
			if ch.Unit != "percent" || value <= 0 || value > driestAir {
				return ""
			}
			return fmt.Sprintf("%g%% is drier than any air; if it is a fraction, set unit: fraction", raw)
		},
	}
}

// VaporPressure is the air's, in kPa.
var VaporPressure = &Kind{
	Name: "vaporPressure", Section: Weather,
	Declared: station(func(w *v1alpha1.Weather) *v1alpha1.VaporPressureChannel { return w.VaporPressure },
		func(c *v1alpha1.VaporPressureChannel) Settings { return Settings{Spec: &c.Channel, Unit: c.Unit} }),
	Units: []Unit{{"kPa", 1, 0}, {"hPa", 0.1, 0}, {"Pa", 0.001, 0}}, High: highestVapor,
	Heading: lazy.MustCompile(`\b(vap|vapr|vapou?r\w*|vp|ea)\b`),
}

// WindSpeed is in m/s, at the anemometer's height.
var WindSpeed = &Kind{
	Name: "windSpeed", Section: Weather,
	Declared: station(func(w *v1alpha1.Weather) *v1alpha1.WindChannel { return w.WindSpeed },
		func(c *v1alpha1.WindChannel) Settings { return Settings{Spec: &c.Channel, Unit: c.Unit} }),
	Units: []Unit{
		{"m/s", 1, 0}, {"km/h", 1 / 3.6, 0}, {"mph", 0.44704, 0}, {"knots", 1852. / 3600, 0},
		{"km/day", 1000. / 86400, 0}, {"miles/day", 1609.344 / 86400, 0},
	},
	High: fastestWind,
	Hint: func(ch *Channel, raw, _ float64) string {
		return fmt.Sprintf("%g is not a wind speed in %s; if it is a day's wind run, set unit: km/day or miles/day", raw, ch.Unit)
	},
	Heading: lazy.MustCompile(`\b(wind ?(sp\w*|run)?|ws|wspd|u2)\b`),
}

// SolarRadiation is a mean flux in W/m² if [IsFlux] holds for its unit, and otherwise a sum in MJ/m².
var SolarRadiation = &Kind{
	Name: "solarRadiation", Section: Weather,
	Declared: station(func(w *v1alpha1.Weather) *v1alpha1.SolarChannel { return w.SolarRadiation },
		func(c *v1alpha1.SolarChannel) Settings {
			s := Settings{Spec: &c.Channel, Unit: c.Unit}
			if c.Unit == "" || IsFlux(c.Unit) {
				s.Headroom = brightestFlux - brightestDay
			}
			return s
		}),
	Units: []Unit{
		{"W/m2", 1, 0}, {"kW/m2", 1000, 0},
		{"MJ/m2", 1, 0}, {"kJ/m2", 0.001, 0}, {"J/cm2", 0.01, 0}, {"Wh/m2", 0.0036, 0}, {"kWh/m2", 3.6, 0}, {"langley", 0.041868, 0},
	},
	Low: darkestFlux, High: brightestDay,
	Heading: lazy.MustCompile(`\b(solar\w*|sol rad|srad|slr\w*|shortwave|sw in|ghi|global\w* ?(rad|strahl)\w*|rs)\b`),
}

// markedAs gives the spec's name for units of weather that files name otherwise.
var markedAs = map[string]string{"miles/h": "mph", "km/d": "km/day", "km": "km/day", "miles/d": "miles/day", "miles": "miles/day"}

// Marked returns the name that the kind has for the unit that a file marks values with. A sum of sunlight
// may be marked with the time of its row, as in MJ/m2/d.
func (k *Kind) Marked(unit string) string {
	switch k.Name {
	case "windSpeed":
		return cmp.Or(markedAs[unit], unit)
	case "solarRadiation":
		unit, _, _ = cell.SplitRate(unit)
	}
	return unit
}

// checkWeather is Check for a channel of a station.
func (ch *Channel) checkWeather(m Mark) Misfit {
	unit := ch.Kind.Marked(m.Unit)
	if _, applies := ch.Kind.Unit(unit); !applies || ch.Kind != SolarRadiation {
		return ch.checkUnit(unit, false, m.Vague)
	}
	if _, per, _ := cell.SplitRate(m.Unit); per != 0 && m.Spacing != 0 && (m.Spacing-per).Abs() > per/20 {
		return Misfit{"that is a rate over another time than a row's: convert the values to W/m2 with calibration", true}
	}
	// A power and an energy are different quantities, though their scales may be alike.
	if unit != ch.Unit {
		return Misfit{"set unit: " + unit, !ch.UnitDeclared || IsFlux(unit) != IsFlux(ch.Unit)}
	}
	return Misfit{}
}

// IsFlux tells a unit of solar radiation that is a power from one that is an energy.
func IsFlux(unit string) bool { return strings.HasSuffix(unit, "W/m2") }

// station returns the Declared of a channel in spec.weather.
func station[C any](pick func(*v1alpha1.Weather) *C, settings func(*C) Settings) func(*v1alpha1.SoilFieldSpec, *v1alpha1.Sensor) *Settings {
	return func(spec *v1alpha1.SoilFieldSpec, _ *v1alpha1.Sensor) *Settings {
		if c := pick(cmp.Or(spec.Weather, &v1alpha1.Weather{})); c != nil {
			return new(settings(c))
		}
		return nil
	}
}

// The weather service's amounts for the hour that starts at a reading's time, in metres. The pods store them as
// readings, so that they are replicated, exported and restored with the rest. Their device names the place, so
// that those of a mistaken location are not used once it is corrected.
var (
	ServiceRain        = serviceKind("service.rain", "service_rain_mm")
	ServiceReferenceET = serviceKind("service.referenceET", "service_et0_mm")
)

func serviceKind(name, key string) *Kind {
	return &Kind{
		Name: name, Section: Service, Units: depthUnits[:1], Low: heaviestDew, High: wettestValue,
		Declared: func(spec *v1alpha1.SoilFieldSpec, _ *v1alpha1.Sensor) *Settings {
			at, ok := place.Of(spec)
			if !ok {
				return nil
			}
			return &Settings{Spec: &v1alpha1.Channel{Key: key, Device: "weather at " + at.String()}}
		},
	}
}
