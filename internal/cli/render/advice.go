package render

import (
	"fmt"
	"strings"

	"github.com/soilfield/soilfield/api/v1alpha1"
)

func (v *view) rootZone() *v1alpha1.RootZone {
	if v.Status.Advice == nil {
		return nil
	}
	return v.Status.Advice.RootZone
}

func (v *view) action() line {
	switch a := v.Status.Advice; {
	case a == nil:
		return faint.of("-")
	case a.Action == v1alpha1.AdviceWithheld:
		return faint.of("Withheld (" + a.Reason + ")")
	case a.Action == v1alpha1.AdviceIrrigate:
		return yellow.of(string(a.Action))
	default:
		return green.of(string(a.Action))
	}
}

func (v *view) advice(width int) []line {
	a := v.Status.Advice
	if a == nil {
		return nil
	}
	lines := append([]line{join(bold.of("ADVICE  "), v.action())}, plain.wrap(v.Units.Sentence(a.Message), width)...)
	if a.Caveat != "" {
		lines = append(lines, yellow.wrap(a.Caveat, width)...)
	}
	if a.RootZone != nil {
		lines = append(lines, gauge(a.RootZone, v.Units, width)...)
	}
	return lines
}

// gauge draws the root zone's water as a bar, with its two levels marked beneath.
func gauge(zone *v1alpha1.RootZone, u Units, width int) []line {
	water := u.Water(zone.WaterMm)
	if zone.LowMm != nil && zone.HighMm != nil {
		water += fmt.Sprintf(" (%s to %s)", u.WaterFigure(*zone.LowMm), u.WaterFigure(*zone.HighMm))
	}
	lines := flow(width, plain.of("Root zone to "+u.Depth(zone.DepthMeters)+":"), bold.of(water))
	refill, full := "refill "+u.WaterFigure(zone.RefillMm), "full "+u.WaterFigure(zone.FullMm)
	window := zone.FullMm - zone.RefillMm
	if window <= 0 {
		return append(lines, faint.of(refill+", "+full))
	}
	s := scale{zone.RefillMm - window*0.6, zone.FullMm + window*0.4, min(width, 48)}
	tone := blue
	if zone.WaterMm <= zone.RefillMm {
		tone = yellow
	}
	filled := s.cell(zone.WaterMm) + 1
	marks := faint.of("└ " + refill)
	marks = join(spaces(s.cell(zone.RefillMm)), marks).pad(s.cell(zone.FullMm))
	if label := faint.of("└ " + full); marks.width()+label.width() <= width {
		marks = join(marks, label)
	} else {
		marks = faint.of(refill + ", " + full)
	}
	return append(lines, join(tone.of(strings.Repeat("█", filled)), faint.of(strings.Repeat("░", s.cells-filled))), marks)
}
