package cell

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/soilfield/soilfield/internal/lazy"
)

// Marking is a unit that a name carries.
type Marking struct {
	Unit string
	// Vague marks a spelling that may be no unit at all, such as the C of "Moisture (C)" or the in of "vwc_in".
	Vague bool
}

// MarkingOf reads text that stands where a name may have its unit.
func MarkingOf(text string) Marking {
	word := strings.ToLower(strings.Trim(text, " ()[]"))
	short := len(word) == 1 && word != "%"
	return Marking{Unit(text), short || slices.Contains([]string{"in", "of", "oc", "pa", "lt", "ml", "mi", "ft", "ly", "m3"}, word)}
}

var (
	// wordBreak finds the humps of "rainRate" and "tensionKPa", and not that of "kPa".
	wordBreak = lazy.MustCompile(`([a-z]{2}|[A-Z]{2}\d?)([A-Z][a-zA-Z])`)
	nameWords = lazy.MustCompile(`[\pL\d°%³²^/]+`)
	// runTogether matches the likes of "dailyrainin" and "rainratemm".
	runTogether = lazy.MustCompile(`^(.*(?:rain|precip))(rate)?(in|mm)?$`)
	// trailer matches what follows a unit in names such as "Rain_in_Tot" and "tension_kPa_30cm".
	trailer = lazy.MustCompile(`^(?:tot|total|sum|avg|mean|smp|value|today|daily|\d+(?:cm|mm|m|in|h|hr)?)$`)
)

// Words returns those of a name, in lower case.
func Words(name string) []string {
	return nameWords().FindAllString(strings.ToLower(wordBreak().ReplaceAllString(name, "$1 $2")), 32)
}

// UnitInName returns the unit that a name such as "rain_in" or "psi_30cm_kPa" ends with.
func UnitInName(name string) string { return MarkingInName(name).Unit }

// MarkingInName finds a unit at the end of a name, however its words are parted, and notes whether the name speaks of a rate.
func MarkingInName(name string) Marking {
	words := Words(name)
	if len(words) == 0 {
		return Marking{}
	}
	if m := runTogether().FindStringSubmatch(words[len(words)-1]); m != nil {
		words = append(words[:len(words)-1], strings.Fields(strings.Join(m[1:], " "))...)
	}
	isRate := slices.Contains(words, "rate") || slices.Contains(words, "intensity")
	m := markingAtEnd(words)
	for m.Unit == "" && len(words) > 2 && trailer().MatchString(words[len(words)-1]) {
		words = words[:len(words)-1]
		m = markingAtEnd(words)
	}
	if _, _, hasTime := SplitRate(m.Unit); isRate && !hasTime {
		m.Unit = strings.TrimPrefix(m.Unit+" as "+SomeRate, " as ")
	}
	return m
}

// markingAtEnd tries the last words as one unit, as in "mm h" or "litres per minute". The first word is never a unit.
func markingAtEnd(words []string) Marking {
	const longest = 3
	for i := max(len(words)-longest, 1); i < len(words); i++ {
		end := words[i:]
		m := cmp.Or(someMarking(strings.Join(end, "/")), someMarking(strings.Join(end, "")))
		// "mm_min" is as likely a minimum, and a length after a number is a depth.
		isMinimum := len(end) == 2 && end[1] == "min" && !strings.HasPrefix(m.Unit, "liters") && !strings.HasPrefix(m.Unit, "gallons")
		before := words[i-1]
		afterNumber := unicode.IsDigit(rune(before[len(before)-1])) && !slices.Contains([]string{"et0", "et"}, words[max(i-2, 0)]) && before != "et0"
		isDepth := QuantityOf(m.Unit) == Length && afterNumber && !strings.Contains(words[0], "rain") && !strings.Contains(words[0], "precip")
		if m.Unit != "" && !isMinimum && !isDepth {
			return m
		}
	}
	// A path or a topic may part its words by slashes.
	if last := words[len(words)-1]; strings.Contains(last, "/") && len(words) < 64 {
		first, rest, _ := strings.Cut(last, "/")
		if first != "" && rest != "" {
			return markingAtEnd(slices.Concat(words[:len(words)-1], []string{first, rest}))
		}
	}
	return Marking{}
}

// someMarking is MarkingOf, but the zero value for text that is no unit.
func someMarking(text string) Marking {
	if m := MarkingOf(text); m.Unit != "" {
		return m
	}
	return Marking{}
}

// ParseState reads the state of a valve or a switch as 1 or 0.
func ParseState(text string) (float64, bool) {
	switch strings.ToLower(text) {
	case "on", "open", "opening", "true", "running", "active":
		return 1, true
	case "off", "closed", "close", "closing", "false", "stopped", "idle":
		return 0, true
	}
	return 0, false
}
