package reading

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/estimator"
)

// meaningOf returns what the estimator gets for one raw value, and what the user is told.
func meaningOf(t *testing.T, channel, raw string) ([]float64, []string) {
	t.Helper()
	c := channelsOf(t, probe(channel))
	record, report := mustRead(t, c, "time,v\n2025-06-01T00:00Z,"+raw+"\n")
	return sampleValues(c, record), report.Warnings()
}

func TestUnitsCalibrationsRangesAndFaultCodes(t *testing.T) {
	for _, test := range []struct {
		channel, raw string
		want         float64
	}{
		{"moisture: {key: v, unit: percent}", "35", 0.35},
		{"moisture: {key: v, calibration: {scale: 0.0003879, offset: -0.6956}}", "2500", 0.27415},
		{"moisture: {key: v, unit: percent, calibration: {offset: -2}}", "35", 0.33},
		{"moisture: {key: v, validRange: {max: 0.7}}", "0.7", 0.7},
		{"moisture: {key: v, validRange: {max: 0.7}}", "0.71", unknown},
		{"head: {key: v, unit: cm}", "-150", -1.5},
		{"head: {key: v, unit: mm}", "-150", -0.15},
		{"head: {key: v, unit: Pa}", "-10000", -1.0197},
		{"head: {key: v, unit: hPa}", "-100", -1.0197},
		{"head: {key: v, unit: kPa}", "-10", -1.0197},
		{"head: {key: v, unit: bar}", "-0.1", -1.0197},
		{"head: {key: v, unit: MPa}", "-1.5", -152.9574},
		{"head: {key: v}", "0.25", 0.25},
		{"head: {key: v, unit: kPa}", "-9992", unknown},
		{"head: {key: v, unit: centibar, suction: true, faultCodes: [240, 255]}", "10", -1.0197},
		{"head: {key: v, unit: centibar, suction: true, faultCodes: [240, 255]}", "255", unknown},
		{"temperature: {key: v, unit: fahrenheit}", "14", -10},
		{"temperature: {key: v, unit: kelvin}", "283.15", 10},
	} {
		t.Run(test.channel+" "+test.raw, func(t *testing.T) {
			values, _ := meaningOf(t, test.channel, test.raw)
			wantNear(t, values, test.want)
		})
	}
}

// S4
func TestSuctionIsReadWhenDeclaredAndNeverTakenForPonding(t *testing.T) {
	values, _ := meaningOf(t, "head: {key: v, unit: kPa, suction: true}", "33")
	wantNear(t, values, -3.3651)
	for _, channel := range []string{"head: {key: v, unit: kPa}", "head: {key: v}"} {
		values, warnings := meaningOf(t, channel, "33")
		wantNear(t, values, unknown)
		wantText(t, warnings, "set suction: true")
	}
}

// S12
func TestAMoistureOf35SuggestsPercent(t *testing.T) {
	values, warnings := meaningOf(t, "moisture: {key: v}", "35")
	wantNear(t, values, unknown)
	wantText(t, warnings, "s1.moisture", "35", "set unit: percent")
	_, warnings = meaningOf(t, "moisture: {key: v, unit: percent}", "0.35")
	wantText(t, warnings, "remove unit: percent")
}

func TestEncodeIsTheInverseOfReading(t *testing.T) {
	c := channelsOf(t, probe("head: {key: v, device: n1, unit: kPa, suction: true, calibration: {scale: 2, offset: 1}}"))
	r, ok := c.Encode(0, estimator.Head, june, -2.5)
	if _, has := c.Encode(0, estimator.Moisture, june, 0.3); !ok || has || !slices.Equal(c.Sensors(r.Source), []int{0}) {
		t.Errorf("head %v, moisture %v, sensors %v", ok, has, c.Sensors(r.Source))
	}
	wantNear(t, sampleValues(c, []Reading{r}), -2.5)
}

func export(t testing.TB, record []Reading) string {
	t.Helper()
	var text strings.Builder
	w := NewWriter(&text)
	for _, r := range record {
		if err := w.Write(r); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func sameSet(a, b []Reading) bool {
	return slices.EqualFunc(a, b, func(x, y Reading) bool { return Compare(x, y) == 0 })
}

func TestAnExportRestoresTheSameSet(t *testing.T) {
	c := channelsOf(t, `timeZone: UTC
files: {decimalMark: Comma, timeColumn: Zeit, dateOrder: DayFirst}
surface: {rain: {key: "=cmd|calc", mode: Events}}
sensors:
- {name: a, depthMeters: 0.1, moisture: {key: moisture, device: north-10}, head: {key: value}}
- {name: b, depthMeters: 0.1, moisture: {key: moisture}}`)
	record, _ := mustRead(t, c, chirpStackUplink(june.Add(1234567*1000), 1, `{"moisture_error": 1}`), thingsStackUplink(june, `{"moisture": 0.3}`),
		"Zeit;=cmd|calc;value\n01.06.2025 10:00;0,2;-1,234\n01.06.2025 10:00;0,2;\n")
	text := export(t, record)
	if restored, _ := mustRead(t, c, text); len(record) != 7 || !sameSet(restored, record) {
		t.Errorf("%s\ncame back as\n%s", text, export(t, restored))
	}
	wantText(t, text, ",'=cmd|calc,")
}

func isPlainText(text string) bool {
	return len(text) < 8<<10 && !strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) })
}

func TestTextFromAnInputStaysText(t *testing.T) {
	c := channelsOf(t, pair)
	hostile := `\u001b[2J\nlevel=ERROR \u202e` + strings.Repeat("x", 100000)
	_, report := mustRead(t, c, fmt.Sprintf(`{"theta_10cm": "%s"} {"theta_10cm": 0.2, "time": "%[1]s"}`, hostile),
		"time,theta_10cm,\x1b[2J\n\x1b[2J,0.2\n2025-06-01T00:00Z,0.2,1\n")
	lines := append(report.Warnings(), report.Unused...)
	if len(lines) != 3 || slices.ContainsFunc(lines, func(line string) bool { return !isPlainText(line) }) {
		t.Errorf("the report holds %.200q", lines)
	}
}

func TestTheProblemsOfAStatusStayFewAndKeepTheirCount(t *testing.T) {
	var total v1alpha1.ReadingCounts
	for i := range 200 {
		AddCounts(&total, v1alpha1.ReadingCounts{Refused: 1, Problems: []v1alpha1.ReadingProblem{{Reason: "BadNumber", Channel: fmt.Sprint(i), Count: 1}}})
	}
	var counted int64
	for _, p := range total.Problems {
		counted += p.Count
	}
	if len(total.Problems) != maxProblems+1 || counted != 200 || total.Refused != 200 {
		t.Errorf("%d problems count %d of %d", len(total.Problems), counted, total.Refused)
	}
}
