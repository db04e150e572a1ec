package render

import (
	"fmt"
	"slices"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/estimator"
)

// Parameter is one of a soil's five parameters, as it is shown to people.
type Parameter struct {
	Name, Unit string
	format     string
	// Logarithmic says that soils differ in it by orders of magnitude.
	Logarithmic bool
	// Of returns the parameter of a soil.
	Of func(estimator.Soil) float64
}

// Parameters lists the parameters in the order of Estimates.
var Parameters = [5]Parameter{
	{"θs", "m³/m³", "%.3f", false, func(s estimator.Soil) float64 { return s.ThetaS }},
	{"θr", "m³/m³", "%.3f", false, func(s estimator.Soil) float64 { return s.ThetaR }},
	{"α", "1/m", "%.2f", true, func(s estimator.Soil) float64 { return s.Alpha }},
	{"n", "", "%.3f", false, func(s estimator.Soil) float64 { return s.N }},
	{"K_sat", "m/s", "%.2e", true, func(s estimator.Soil) float64 { return s.KSat }},
}

// Estimates returns a layer's parameters, with nil for those that have no estimate yet.
func Estimates(layer v1alpha1.LayerStatus) [5]*v1alpha1.Estimated {
	if b := layer.Beta; b != nil {
		return [5]*v1alpha1.Estimated{&b.ThetaS, &b.ThetaR, &b.AlphaPerMeter, &b.ShapeN, layer.KSatMetersPerSecond}
	}
	return [5]*v1alpha1.Estimated{4: layer.KSatMetersPerSecond}
}

// Format returns an estimate of the parameter and its interval, which may be empty.
func (p Parameter) Format(e *v1alpha1.Estimated) (value, interval string) {
	if e == nil {
		return "-", ""
	}
	if e.Low != nil && e.High != nil {
		interval = fmt.Sprintf(p.format+" to "+p.format, *e.Low, *e.High)
	}
	return fmt.Sprintf(p.format, e.Value), interval
}

func (v *view) parameters(width int) []line {
	var lines []line
	top := 0.0
	for l, layer := range v.Status.Layers {
		hasTruth := l < len(v.TrueSoil)
		rows := [][]line{{nil, faint.of("estimate"), nil, nil}}
		for i, e := range Estimates(layer) {
			p := Parameters[i]
			value, interval := p.Format(e)
			row := []line{join(plain.of(p.Name), faint.of(" "+p.Unit)), plain.of(value), nil, nil}
			if hasTruth {
				rows[0][2], row[2] = faint.of("truth"), magenta.of(fmt.Sprintf(p.format, p.Of(v.TrueSoil[l])))
			}
			if interval != "" {
				rows[0][3], row[3] = faint.of("90% interval"), faint.of(interval)
			}
			rows = append(rows, row)
		}
		lines = append(lines, join(bold.of("SOIL"), plain.of("  "+v.Units.DepthFigure(top)+" to "+v.Units.Depth(layer.BottomMeters))))
		// One heading serves all layers.
		lines = append(lines, table(rows, width)[min(l, 1):]...)
		top = layer.BottomMeters
	}
	return lines
}

func (v *view) sensors(width int) []line {
	if len(v.Status.Sensors) == 0 {
		return nil
	}
	var rows [][]line
	for _, s := range v.Status.Sensors {
		row := []line{plain.of(s.Name).clip(width / 3), sensorState(s), nil, nil}
		if i := slices.IndexFunc(v.Spec.Sensors, func(spec v1alpha1.Sensor) bool { return spec.Name == s.Name }); i >= 0 {
			row[2] = plain.of(v.Units.Depth(v.Spec.Sensors[i].DepthMeters))
			if node := v.Spec.Sensors[i].Node; node != "" && v.Status.Pods != "" {
				row[2] = join(row[2], faint.of(" on "+node))
			}
		}
		switch {
		case s.LastReadingTime == nil:
			row[3] = faint.of("no reading")
		case v.Now.IsZero():
			row[3] = faint.of(s.LastReadingTime.In(v.zone).Format(shortTime))
		default:
			row[3] = faint.of(ago(v.Now.Sub(s.LastReadingTime.Time)))
		}
		rows = append(rows, row)
	}
	heading := []line{bold.of("SENSORS")}
	if r := v.Status.Readings; r != nil {
		heading = append(heading, faint.of(fmt.Sprintf("%d readings, %d refused", r.Stored, r.Refused)))
	}
	return append(flow(width, heading...), table(rows, width)...)
}

func sensorState(s v1alpha1.SensorStatus) line {
	switch {
	case s.State == v1alpha1.SensorHealthy:
		return green.of(string(s.State))
	case s.State == v1alpha1.SensorFaulty && s.Reason != "":
		return red.of(string(s.State) + ": " + s.Reason)
	}
	return yellow.of(string(s.State))
}
