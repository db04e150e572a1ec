package cli

import (
	"fmt"
	"strings"
	"testing"
)

func TestADraftOfAFileThatTellsAllIsReadyToUse(t *testing.T) {
	text := "time,rain_in,ET0_mm,VWC_30cm (%),theta_10cm,tension_10cm_kPa,soil_temp_10cm,air_temp,battery\n"
	for hour := range 8 {
		text += fmt.Sprintf("2025-06-01T%02d:00Z,1.%d,0.1,31,0.2,33,18,25,3.6\n", hour, hour)
	}
	readings := tempFile(t, "7 Acres.csv", text)
	manifest := soilfield(t, "init", readings).succeeds(`name: "field-7-acres"`, "mode: Total", "unit: inch", "unit: percent",
		"unit: kPa", "suction: true", "depthMeters: 0.3", `#   "air_temp"`).stdout
	soilfield(t, "validate", "--strict", tempFile(t, "field.yaml", manifest), readings).
		succeeds("at-10cm.moisture", "at-10cm.head", "at-10cm.temperature", "at-30cm.moisture", "referenceET comes to 0.7 mm", "rain comes to 17.8 mm")
}

func TestADraftIsRefusedUntilItsPlaceholdersAreFilled(t *testing.T) {
	probes := tempFile(t, "probes.csv", "z6-00001,Port1,Port1\n# Records: 1,TEROS 11,TEROS 11\n"+
		"Timestamps, m3/m3 Water Content, degree_C Soil Temperature\n06/05/2025 01:00:00 PM,0.3,20\n")
	text := "\"Plot Title: Gate\"\n#,\"Date Time, GMT+00:00\",\"Event, Event (LGR S/N: 7, SEN S/N: 7, LBL: Rain)\"\n"
	for i, minute := range []int{0, 1, 3, 10, 25, 59} {
		text += fmt.Sprintf("%d,06/05/25 12:%02d:00,%[1]d\n", i, minute)
	}
	tips := tempFile(t, "tips.csv", text)
	drafted := soilfield(t, "init", probes, tips, "--name", "north").succeeds(`key: "Port1 Water Content"`, "mode: EventTotal")
	expectText(t, drafted.stderr, "FILL_IN (4 in all)")

	manifest := drafted.stdout
	for _, value := range []string{"UTC", "MonthFirst", "0.2", "0.15"} {
		soilfield(t, "validate", tempFile(t, "north.yaml", manifest)).fails(exitFailed, "FILL_IN")
		manifest = strings.Replace(manifest, "FILL_IN", value, 1)
	}
	soilfield(t, "validate", "--strict", tempFile(t, "north.yaml", manifest), probes, tips).
		succeeds("port-1.temperature", "2025-06-05 13:00", "rain comes to 1.0 mm")
}

func TestADraftNamesEachDeviceOfAFileThatHasSeveral(t *testing.T) {
	readings := tempFile(t, "nodes.csv", "time,device,moisture_20cm\n2025-06-01T00:00Z,\"east: #1\",21\n2025-06-01T00:00Z,west,35\n")
	manifest := soilfield(t, "init", readings).succeeds(`device: "east: #1"`, `device: "west"`).stdout
	soilfield(t, "validate", "--strict", tempFile(t, "field.yaml", manifest), readings).succeeds("21 to 21 percent", "35 to 35 percent")
}

func TestADraftTellsApartTwoLoggersWithTheSamePorts(t *testing.T) {
	export := func(logger string) string {
		return tempFile(t, logger+".csv", logger+",Port1\n# Records: 1,TEROS 11\nTimestamps, m3/m3 Water Content\n06/15/2025 01:00:00 PM,0.3\n")
	}
	soilfield(t, "init", export("z6-00001"), export("z6-00002")).succeeds(`device: "z6-00001"`, `device: "z6-00002"`)
}

func TestADraftSeesEveryTableOfAFileInLocalTimeAndNewestFirst(t *testing.T) {
	text := "time,vwc_10cm\n2025-06-01 00:00,0.2\n\ntime,rain_mm\n"
	for i, minute := range []int{59, 25, 10, 3, 1, 0} {
		text += fmt.Sprintf("2025-06-01 12:%02d,%d\n", minute, 10-i)
	}
	soilfield(t, "init", tempFile(t, "station.csv", text)).succeeds(`key: "vwc_10cm"`, `key: "rain_mm"`, "mode: EventTotal", "timeZone: FILL_IN")
}
