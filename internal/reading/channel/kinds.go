package channel

import (
	"cmp"
	"fmt"
	"slices"

	"k8s.io/utils/ptr"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/lazy"
)

// Section is the part of the spec that declares a kind of channel.
type Section string

// The sections.
const (
	Sensors Section = "sensors"
	Surface Section = "surface"
	Weather Section = "weather"
)

// Kind is all that the reader, the assembler, the digest of inputs, the simulator, the draft and
// validate know of one kind of channel.
type Kind struct {
	// Name is the channel's setting within its Section.
	Name    string
	Section Section
	// Declared returns the channel's settings, or nil if it is not declared. The sensor is nil outside Sensors.
	Declared func(spec *v1alpha1.SoilFieldSpec, sensor *v1alpha1.Sensor) *Settings
	// Units are those that the channel may declare, the default first.
	Units []Unit
	// Low and High bound what is physically possible, in the estimator's unit.
	Low, High float64
	// Hint, if set, may name the setting that an impossible or implausible value suggests.
	Hint func(ch *Channel, raw, value float64) string
	// Heading finds the kind's column for a draft, in a heading in lower case with spaces for punctuation.
	Heading lazy.Regexp

	// Quantity is what a sensor's values are to the estimator.
	Quantity estimator.Quantity
	// Rate is where a surface channel's values go in a step's input.
	Rate func(*estimator.Surface) *float64

	// Simulated, if set, gives the true value at a simulated instrument's depth. Noise is the standard
	// deviation that is added unless the channel declares one.
	Simulated func(estimator.Point) float64
	Noise     float64
}

// Kinds holds every kind, in the order of the spec. A draft tries the later ones first.
var Kinds = append([]*Kind{Moisture, Head, Temperature, Rain, Irrigation, ReferenceET}, weatherKinds...)

// Fluxes holds the kinds that have a Rate.
var Fluxes = slices.DeleteFunc(slices.Clone(Kinds), func(k *Kind) bool { return k.Rate == nil })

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

// metresPerKilopascal is 1/(ρg) for water under standard gravity.
const metresPerKilopascal = 1 / 9.80665

var (
	depthUnits       = []Unit{{"mm", 0.001, 0}, {"cm", 0.01, 0}, {"m", 1, 0}, {"inch", 0.0254, 0}}
	temperatureUnits = []Unit{{"celsius", 1, 0}, {"fahrenheit", 5. / 9, -32 * 5. / 9}, {"kelvin", 1, -273.15}}
)

// Moisture is volumetric water content, in m³/m³.
var Moisture = &Kind{
	Name: "moisture", Section: Sensors, Quantity: estimator.Moisture,
	Declared: func(spec *v1alpha1.SoilFieldSpec, s *v1alpha1.Sensor) *Settings {
		if s.Moisture == nil {
			return nil
		}
		settings := &Settings{Spec: &s.Moisture.Channel, Unit: s.Moisture.Unit, Noise: s.Moisture.Noise}
		settings.Factor, settings.Plausible = poreSpace(spec, s)
		return settings
	},
	Units: []Unit{{"fraction", 1, 0}, {"percent", 0.01, 0}, {"relative", 0.01, 0}}, Low: 0, High: 1,
	Hint: func(ch *Channel, raw, value float64) string {
		switch {
		case ch.Unit == "fraction" && value > 1 && value <= 100:
			return fmt.Sprintf("%g is not a moisture in m³/m³; if it is in percent, set unit: percent", raw)
		case value > 0 && value <= 1:
			return fmt.Sprintf("%.2f m³/m³ is more than this soil can hold; if the probe reads 0 in air and 100 in water, "+
				"set unit: relative, or if the soil is peat or a substrate, give its layer's laboratory values", value)
		}
		return ""
	},
	Heading:   lazy.MustCompile(`vwc|theta|θ|moist|water ?content|water soil|feuchte|\b(swc|sms?|wc) ?\d*(cm)?\b|^a\d+ \d+ $`),
	Simulated: func(p estimator.Point) float64 { return p.Moisture.Value }, Noise: 0.003,
}

// The pore space of soils, in m³/m³.
const (
	// usualPorosity is the median θs of the twelve texture classes of Carsel and Parrish (1988), which run from 0.36 to 0.46.
	usualPorosity = 0.43
	// widestPorosity is that of a loose clay. Only peat and substrates hold more.
	widestPorosity = 0.6
	// probeError is how far above a measured θs an uncalibrated probe may read.
	probeError = 0.1
)

// poreSpace returns the Factor and the Plausible of a moisture probe.
func poreSpace(spec *v1alpha1.SoilFieldSpec, s *v1alpha1.Sensor) (factor, plausible float64) {
	porosity := usualPorosity
	i := slices.IndexFunc(spec.Soil.Layers, func(l v1alpha1.Layer) bool { return s.DepthMeters <= l.BottomMeters })
	if i >= 0 && spec.Soil.Layers[i].Laboratory != nil {
		porosity = ptr.Deref(spec.Soil.Layers[i].Laboratory.ThetaS, porosity)
	}
	if s.Moisture.Unit == "relative" {
		factor = porosity
	}
	return factor, max(widestPorosity, porosity+probeError)
}

// Head is pressure head, in metres of water.
var Head = &Kind{
	Name: "head", Section: Sensors, Quantity: estimator.Head,
	Declared: func(_ *v1alpha1.SoilFieldSpec, s *v1alpha1.Sensor) *Settings {
		if s.Head == nil {
			return nil
		}
		return &Settings{Spec: &s.Head.Channel, Unit: s.Head.Unit, Noise: s.Head.Noise, Suction: s.Head.Suction, Headroom: s.DepthMeters}
	},
	Units: []Unit{
		{"m", 1, 0}, {"cm", 0.01, 0}, {"mm", 0.001, 0},
		{"Pa", 0.001 * metresPerKilopascal, 0}, {"hPa", 0.1 * metresPerKilopascal, 0}, {"kPa", metresPerKilopascal, 0},
		{"centibar", metresPerKilopascal, 0}, {"bar", 100 * metresPerKilopascal, 0}, {"MPa", 1000 * metresPerKilopascal, 0},
	},
	Low: ovenDry, High: deepestPond, Hint: hintAtSuction,
	Heading:   lazy.MustCompile(`\bhead|potential|matric|tensio|suction|watermark|saugspannung|\b(swp|smp|wp|psi) ?\d*(cm)?\b|^soil \d moist $`),
	Simulated: func(p estimator.Point) float64 { return p.Head }, Noise: 0.01,
}

func hintAtSuction(ch *Channel, raw, head float64) string {
	if head <= 0 {
		return ""
	}
	advice := "if it is a suction, set suction: true"
	if ch.Suction {
		advice = "if it is a potential, remove suction: true"
	}
	if !ch.UnitDeclared {
		advice += ", and set unit if it is not in metres"
	}
	return fmt.Sprintf("%g %s would put the sensor under %.3g m of water; %s", raw, ch.Unit, head, advice)
}

// Temperature is the soil's, in °C.
var Temperature = &Kind{
	Name: "temperature", Section: Sensors, Quantity: estimator.Temperature,
	Declared: func(_ *v1alpha1.SoilFieldSpec, s *v1alpha1.Sensor) *Settings {
		if s.Temperature == nil {
			return nil
		}
		return &Settings{Spec: &s.Temperature.Channel, Unit: s.Temperature.Unit}
	},
	Units: temperatureUnits, Low: -60, High: 80,
	Hint: func(ch *Channel, raw, _ float64) string {
		if ch.UnitDeclared {
			return ""
		}
		return fmt.Sprintf("%g is not a soil temperature in celsius; set unit if it is in another", raw)
	},
	Heading:   lazy.MustCompile(`temp\b|temperatur|\b(tsoil|soilt|ts|st|t) ?\d|^(ts|sto) `),
	Simulated: func(estimator.Point) float64 { return 15 },
}

// Rain is a depth of water in metres, as are the other fluxes.
var Rain = &Kind{
	Name: "rain", Section: Surface, Rate: func(s *estimator.Surface) *float64 { return &s.Rain },
	Declared: gauge(func(s *v1alpha1.Surface) *v1alpha1.SurfaceChannel { return s.Rain }),
	Units:    depthUnits, High: wettestValue, Hint: hintAtTotal,
	Heading: lazy.MustCompile(`rain|precip|prcp|\b(ppt|prec)\b|niederschlag|lluvia|pluie|^p( f| pi)?( \d+)*( mm)? ?$`),
}

// Irrigation is the water that is applied.
var Irrigation = &Kind{
	Name: "irrigation", Section: Surface, Rate: func(s *estimator.Surface) *float64 { return &s.Irrigation },
	Declared: declaredIrrigation,
	Units:    slices.Concat(depthUnits, volumeUnits, timeUnits), High: wettestValue, Hint: hintAtTotal,
	Heading: lazy.MustCompile(`irrig|bewässer|riego|valve|\b(water)?flow\b|^(water )?volume\b`),
}

// ReferenceET is the reference evapotranspiration.
var ReferenceET = &Kind{
	Name: "referenceET", Section: Surface, Rate: func(s *estimator.Surface) *float64 { return &s.ReferenceET },
	Declared: declaredReferenceET,
	Units:    depthUnits, Low: heaviestDew, High: wettestValue, Hint: hintAtTotal,
	Heading: lazy.MustCompile(`\b(et ?0|eto|etos|et ?ref|ref ?et|pet|et)\b|evapotransp`),
}

// gauge returns the Declared of a channel in spec.surface.
func gauge(pick func(*v1alpha1.Surface) *v1alpha1.SurfaceChannel) func(*v1alpha1.SoilFieldSpec, *v1alpha1.Sensor) *Settings {
	return func(spec *v1alpha1.SoilFieldSpec, _ *v1alpha1.Sensor) *Settings {
		g := pick(cmp.Or(spec.Surface, &v1alpha1.Surface{}))
		if g == nil {
			return nil
		}
		return &Settings{Spec: &g.Channel, Unit: g.Unit, Gauge: g}
	}
}

func hintAtTotal(ch *Channel, raw, depth float64) string {
	if depth > 0 {
		return fmt.Sprintf("%g %s is more than one interval can bring; if it is a running total, set mode: Total", raw, ch.Unit)
	}
	return fmt.Sprintf("%g %s is a negative depth of water", raw, ch.Unit)
}
