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

// drafted returns a file's draft, and what validate says of it once the placeholders are filled.
func drafted(t *testing.T, text string) (manifest, validated string) {
	t.Helper()
	readings := tempFile(t, "log.csv", text)
	manifest = strings.NewReplacer("timeZone: FILL_IN", "timeZone: UTC", "depthMeters: FILL_IN", "depthMeters: 0.2", "unit: FILL_IN", "unit: mm",
		"scale: FILL_IN", "scale: 2").Replace(soilfield(t, "init", readings).succeeds().stdout)
	return manifest, soilfield(t, "validate", "--strict", tempFile(t, "field.yaml", manifest), readings).succeeds().stdout
}

func TestADraftFindsTheChannelsOfCommonNetworksAndValidateReadsThem(t *testing.T) {
	for _, test := range []struct {
		header, row string
		says        []string
	}{
		{"Date Time,V1,A1(10),T1(10),A2(30)", "%s,13,21.4,18,25", []string{"at-10cm.temperature", "at-30cm.moisture", "check: the number in brackets"}},
		{"Date,PRCP.H-1 (in),SMS.I-1:-8 (pct)  (silt),STO.I-1:-8 (degC)", "%s,0,30,9", []string{"at-20cm.moisture", "at-20cm.temperature", "unit: inch"}},
		{"TIMESTAMP_END,P_1_1_1,SWC_1_2_1,TS_1_2_1,SWC_1_3_1", "%s,0,30,14,32", []string{"probe-1-2-1.temperature", "probe-1-3-1.moisture", "rain comes to"}},
		{"z6-1,Port 3,Port 3\n# Records,TEROS 54,TEROS 54\nTimestamp,45 cm m³/m³ Water Content,60 cm m³/m³ Water Content", "%s,0.2,0.3", []string{"at-45cm-port-3", "at-60cm-port-3"}},
		{",Soil 1,Soil 2\nDate,Moist.,Moist.", "%s,24,12", []string{"probe-1.head", "probe-2.head", "unit: centibar", "suction: true"}},
		{"time,vwc,Flow (L/min)", "%s,0.2,0", []string{"mode: Rate", "per: 1m", "irrigation comes to"}},
		{"time,Soil Moisture 3 - cb", "%s,24", []string{"probe-3.head", "24 to 24 centibar"}},
		{"time,plot,Depth (cm),vwc", "%s,A,10,0.1\n%[1]s,A,40,0.2\n%[1]s,B,10,0.3\n%[1]s,B,40,0.4", []string{"at-10cm-plot-a", "at-40cm-plot-b", "0.4 to 0.4"}},
	} {
		text := test.header + "\n"
		for hour := range 3 {
			text += fmt.Sprintf(test.row+"\n", fmt.Sprintf("2025-06-01 %02d:00", hour))
		}
		manifest, validated := drafted(t, text)
		expectText(t, manifest+validated, test.says...)
	}
}

func TestADraftGivesTheDepthsOfAProbeOnePod(t *testing.T) {
	for _, test := range []struct{ header, row, pods string }{
		{"Date Time,A1(10),A2(30),A3(50)", "%s,21,25,28", " (pods: probe-1, spare-1)"},
		{"time,plot,Depth (cm),vwc", "%s,A,10,0.1\n%[1]s,A,40,0.2\n%[1]s,B,10,0.3\n%[1]s,B,40,0.4", " (pods: probe-1, probe-2)"},
		{"time,east_vwc_10cm,east_vwc_30cm,west_vwc_10cm,west_vwc_30cm", "%s,0.1,0.2,0.3,0.4", " (pods: probe-1, probe-2)"},
		{"time,vwc_10cm,vwc_30cm,vwc_1", "%s,0.1,0.2,0.3", " (pods: probe-1, probe-2)"},
		{"time,device,vwc_10cm,vwc_30cm", "%s,east,0.1,\n%[1]s,west,,0.2", ""},
		{"time,vwc_1,vwc_2", "%s,0.1,0.2", ""},
		{"time,vwc_10cm", "%s,0.1", ""},
	} {
		text := test.header + "\n"
		for hour := range 3 {
			text += fmt.Sprintf(test.row+"\n", fmt.Sprintf("2025-06-01 %02d:00", hour))
		}
		_, validated := drafted(t, text)
		expectText(t, validated, "is valid"+test.pods+"\n")
	}
}

func TestADraftChoosesTheSafestGaugeAndItsMode(t *testing.T) {
	columns := [][]string{
		{"Hourly Rain (mm)", "0", "1", "3", "3", "2", "0", "0"},
		{"Rain Rate (mm/h)", "0", "3", "6", "0", "0", "0", "0"},
		{"Daily Rain (mm)", "0", "1", "3", "3", "3", "3", "0"},
		{"Yearly Rain (mm)", "70", "71", "73", "73", "73", "73", "73"},
	}
	for n, setting := range []string{"interval: 1h", "mode: Rate", "mode: DailyTotal", "mode: Total"} {
		text := ""
		for row, at := range []string{"time", "01 22:00", "01 22:20", "01 22:40", "01 23:00", "01 23:20", "01 23:40", "02 00:00"} {
			if row == 0 {
				text += "time,vwc"
			} else {
				text += "\n2025-06-" + at + ",0.2"
			}
			for _, column := range columns[:n+1] {
				text += "," + column[row]
			}
		}
		manifest, validated := drafted(t, text+"\n")
		expectText(t, manifest+validated, setting, "rain comes to 3.0 mm")
	}
	manifest, validated := drafted(t, "date,rain_mm,vwc\n2025-06-01,4,0.2\n2025-06-02,0,0.2\n2025-06-03,5,0.2\n")
	expectText(t, manifest+validated, "covers: Day", "rain comes to 9.0 mm")
}

func TestAPlaceholderThatIsLeftForAKeyFails(t *testing.T) {
	manifest := soilfield(t, "init", tempFile(t, "log.csv", "time,x\n2025-06-01T00:00Z,1\n")).succeeds("key: FILL_IN").stdout
	manifest = strings.Replace(manifest, "depthMeters: FILL_IN", "depthMeters: 0.2", 1)
	soilfield(t, "validate", tempFile(t, "field.yaml", manifest)).fails(exitFailed, "replace FILL_IN")
}
