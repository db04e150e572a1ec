package cli

import (
	"math"
	"strings"
	"testing"
)

// smallField is cheap to simulate and to estimate. It gets 15 mm a day.
const smallField = `apiVersion: soilfield.dev/v1alpha1
kind: SoilField
metadata: {name: north}
spec:
  soil:
    depthMeters: 0.6
    compartments: 12
  surface:
    irrigation: {key: irrigation_mm}
  sensors:
  - {name: top, depthMeters: 0.125, moisture: {key: theta_top, noise: 0.002}, head: {key: head_top, noise: 0.005}}
  - {name: deep, depthMeters: 0.425, moisture: {key: theta_deep, noise: 0.002}, head: {key: head_deep, noise: 0.005}}
  tuning:
    dmhe: {period: 1h}
  simulation:
    initialHeadMeters: -0.5
    layers: [{thetaS: 0.43, thetaR: 0.078, alphaPerMeter: 3.6, shapeN: 1.56, kSatMetersPerSecond: 2.89e-6}]
    irrigation: [{start: "12:00", duration: 8h, amountMm: 15}]
    interval: 20m
`

func expectBalance(t *testing.T, b balance, inflow float64) {
	t.Helper()
	out := b.RunoffMm + b.EvaporationMm + b.TranspirationMm + b.DrainageMm + b.StorageChangeMm
	if b.InflowMm != inflow || math.Abs(out-inflow) > 0.001 || b.DrainageMm <= 0 {
		t.Errorf("balance = %+v, want it closed on %g mm", b, inflow)
	}
}

func TestSimulateOnAForcing(t *testing.T) {
	forcing := tempFile(t, "forcing.csv", "time,irrigation_mm\n2095-06-01T00:30:00Z,99\n2095-06-01T01:30:00Z,4\n2095-06-01T02:30:00Z,3\n")
	profile := tempFile(t, "profile.csv", "")
	var result simulated
	soilfield(t, "simulate", tempFile(t, "f.yaml", smallField), forcing, "-o", "json", "--profile", profile, "--depths", "0.05,0.55").
		succeeds(`"storageChangeMm"`).decode(&result)
	expectBalance(t, result.Balance, 7)
	rows := csvRows(t, contentOf(t, profile))
	if len(rows) != 5 || strings.Join(rows[0], ",") != "time,depth_m,theta,theta_low,theta_high,head_m" {
		t.Fatalf("profile = %v", rows)
	}
	// The water has not reached the bottom, where θ(-0.5 m) stands.
	if got := strings.Join(rows[4], ","); got != "2095-06-01T02:00:00Z,0.55,0.302472,,,-0.5" {
		t.Errorf("last row = %s", got)
	}
}

func TestSimulateOnTheSpecsOwnWeather(t *testing.T) {
	var result simulated
	invoke(t, smallField, "soilfield", "simulate", "-", "-o", "yaml").succeeds().decode(&result)
	expectBalance(t, result.Balance, 150)
	invoke(t, smallField, "soilfield", "simulate", "-", "--start", "2025-06-01", "--days", "2").
		succeeds("2025-06-01T00:00:00Z to 2025-06-03T00:00:00Z", "30.00 mm")
}

func TestSimulateWarnsOfAGapInTheForcing(t *testing.T) {
	forcing := tempFile(t, "forcing.csv", "time,irrigation_mm\n2025-06-01T00:00Z,0\n2025-06-01T01:00Z,1\n2025-06-01T04:00Z,1\n")
	o := soilfield(t, "simulate", tempFile(t, "f.yaml", smallField), forcing).succeeds("2.00 mm")
	expectText(t, o.stderr, "warning:", "no value for 2h0m0s")
}

func TestSimulateRefusesWhatItCannotRun(t *testing.T) {
	good := tempFile(t, "f.yaml", smallField)
	realField, _, _ := strings.Cut(smallField, "  simulation:")
	oneRow := tempFile(t, "forcing.csv", "time,irrigation_mm\n2025-06-01T00:00Z,0\n")
	soilfield(t, "simulate", tempFile(t, "f.yaml", realField), "--readings", "-").fails(exitFailed, "spec.simulation is missing")
	soilfield(t, "simulate", good, oneRow).fails(exitFailed, "at two times or more")
	for want, args := range map[string][]string{
		"leave out --start and --days":      {good, oneRow, "--days", "3"},
		"--days must be from 1":             {good, "--days", "0"},
		"is not a time such as":             {good, "--start", "June"},
		"give a --start from 1990":          {good, "--start", "1066-10-14"},
		"in metres from 0 to 0.6":           {good, "--profile", "-", "--depths", "10"},
		"rows of --profile":                 {good, "--depths", "0.1"},
		"standard output is already in use": {good, "--profile", "-", "-o", "json"},
	} {
		if o := soilfield(t, append([]string{"simulate"}, args...)...).fails(exitUsage, want); o.stdout != "" {
			t.Errorf("%v printed %q", args, o.stdout)
		}
	}
}
