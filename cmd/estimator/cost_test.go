//go:build footprint && linux

package main

import (
	"bytes"
	"flag"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/manifest"
	"github.com/soilfield/soilfield/internal/must"
	"github.com/soilfield/soilfield/internal/podapi"
	"github.com/soilfield/soilfield/internal/simulation"
)

var (
	fieldFile    = flag.String("field", "", "the manifest of a field whose crop has stages, for TestCostOfARecord")
	readingsFile = flag.String("readings", "", "its readings")
)

// The targets: CPU time over that of `soilfield estimate`, an edit's over that of a full replay, and bytes between pods.
const (
	groupedCPU, apartCPU = 1.5, 10
	editCPU              = 0.2
	recordMB, stepMB     = 100, 4
)

// costRuns is how often a record is measured. On a shared machine, the CPU time of one run can be off by a quarter.
const costRuns = 5

// TestCostOfARecord sends a record to real pods: to one node with a spare, and then to a pod for each sensor.
func TestCostOfARecord(t *testing.T) {
	if *fieldFile == "" {
		t.Skip("it needs -field and -readings")
	}
	spec := must.Value(manifest.Read(*fieldFile, bytes.NewReader(must.Value(os.ReadFile(*fieldFile)))))[0].Spec
	readings, binary := must.Value(os.ReadFile(*readingsFile)), filepath.Join(t.TempDir(), "soilfield")
	build(t, binary, "../soilfield")
	for grouped, limit := range map[bool]float64{true: groupedCPU, false: apartCPU} {
		t.Run(fmt.Sprint("grouped=", grouped), func(t *testing.T) {
			var cpu, traffic, edits []float64
			for run := range costRuns {
				t.Run(fmt.Sprint(run), func(t *testing.T) {
					alone := commandLineCPU(t, binary)
					whole, megabytes, edit := costOfRecord(t, spec.DeepCopy(), grouped, readings)
					cpu, traffic, edits = append(cpu, whole/alone), append(traffic, megabytes), append(edits, edit/whole)
				})
			}
			expectAtMost(t, "CPU over the command line's", limit, cpu...)
			expectAtMost(t, "traffic in MB", recordMB, traffic...)
			expectAtMost(t, "an edit of the last crop stage, over the whole", editCPU, edits...)
		})
	}
}

// costOfRecord returns the CPU seconds and the megabytes that new pods take for a record, and then the seconds for an edit.
func costOfRecord(t *testing.T, spec *v1alpha1.SoilFieldSpec, grouped bool, readings []byte) (whole, megabytes, edit float64) {
	for i := range spec.Sensors {
		if spec.Sensors[i].Node = ""; grouped {
			spec.Sensors[i].Node, spec.Pods = "probe", &v1alpha1.Pods{Spares: 1}
		}
	}
	m := startMeasured(t, podapi.Field{Name: "cost", UID: "cost", Generation: 1, Spec: *spec})
	whole, megabytes = m.cost(func() { must.Value(m.pods[0].Send(t.Context(), bytes.NewReader(readings))) })

	stages := m.mounts.Field.Spec.Crop.Stages
	*stages[len(stages)-1].Coefficient *= 0.9
	m.mounts.Field.Generation++
	edit, _ = m.cost(func() { must.Succeed(t, m.mounts.Write(m.dir)) })
	return whole, megabytes, edit
}

// TestCostOfALargeField sends two days of hourly readings, with an irrigation, to 32 nodes in 8 layers and 256 compartments.
func TestCostOfALargeField(t *testing.T) {
	const nodes, layers, steps = 32, 8, 48
	var source strings.Builder
	source.WriteString("apiVersion: soilfield.dev/v1alpha1\nkind: SoilField\nmetadata: {name: large}\nspec:\n  tuning: {dmhe: {period: 1h}}\n  surface: {irrigation: {key: water}}\n  sensors:\n")
	for i := range nodes {
		fmt.Fprintf(&source, "  - {name: s%d, depthMeters: %.3f, moisture: {key: theta%[1]d}, head: {key: head%[1]d}}\n", i, 0.025+0.05*float64(i))
	}
	source.WriteString("  soil:\n    depthMeters: 1.6\n    compartments: 256\n    layers:\n")
	for i := range layers {
		fmt.Fprintf(&source, "    - {bottomMeters: %.1f}\n", 0.2*float64(i+1))
	}
	source.WriteString("  simulation:\n    initialHeadMeters: -1\n    interval: 1h\n    irrigation: [{start: \"12:00\", duration: 4h, amountMm: 20}]\n    layers:\n")
	source.WriteString(strings.Repeat("    - {thetaS: 0.43, thetaR: 0.078, alphaPerMeter: 3.6, shapeN: 1.56, kSatMetersPerSecond: 2.89e-6}\n", layers))
	spec := must.Value(manifest.Read("large", strings.NewReader(source.String())))[0].Spec
	start := time.Now().Truncate(24*time.Hour).AddDate(0, 0, -3)
	readings := simulated(t, must.Value(simulation.New(&spec, start)), start.Add(steps*time.Hour))
	spec.Simulation = nil

	m := startMeasured(t, podapi.Field{Name: "large", UID: "large", Generation: 1, Spec: spec})
	_, megabytes := m.cost(func() { must.Value(m.pods[0].Send(t.Context(), readings)) })
	expectAtMost(t, "traffic for a step in MB", stepMB, megabytes/steps)
}

// expectAtMost holds the median of an odd number of runs to a limit.
func expectAtMost(t *testing.T, what string, limit float64, runs ...float64) {
	t.Helper()
	if len(runs) == 0 {
		t.Fatalf("%s was not measured", what)
	}
	slices.Sort(runs)
	median := runs[len(runs)/2]
	if t.Logf("%s: %.2f, from %.2f", what, median, runs); !(median <= limit) {
		t.Errorf("that misses the target of %g", limit)
	}
}

// commandLineCPU returns the CPU seconds of `soilfield estimate`.
func commandLineCPU(t *testing.T, binary string) float64 {
	cmd := exec.CommandContext(t.Context(), binary, "estimate", *fieldFile, *readingsFile)
	must.Succeed(t, cmd.Run())
	return (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
}

// measured is a field whose pods reach each other through proxies, which count the bytes of TLS in both directions.
type measured struct {
	*processes
	t     *testing.T
	bytes atomic.Int64
}

func startMeasured(t *testing.T, f podapi.Field) *measured {
	m := &measured{t: t}
	m.processes = startProcesses(t, f, m.proxy)
	m.awaitAll(func(*podapi.Report) bool { return true })
	return m
}

// cost returns the CPU seconds of all pods, and the megabytes between them, from an event until all have caught up with it.
func (m *measured) cost(event func()) (seconds, megabytes float64) {
	seconds, before := floats.Sum(cpuSeconds(m.pods)), m.bytes.Load()
	event()
	m.awaitAll(func(r *podapi.Report) bool { return r.Status != nil && r.Generation == m.mounts.Field.Generation })
	return floats.Sum(cpuSeconds(m.pods)) - seconds, float64(m.bytes.Load()-before) / 1e6
}

// awaitAll waits until every pod takes part, has nothing pending, and passes a check. Reports cost CPU time, so it asks seldom.
func (m *measured) awaitAll(check func(*podapi.Report) bool) {
	for _, p := range m.pods {
		for ; ; time.Sleep(2 * time.Second) {
			r := must.Value(p.Report(m.t.Context()))
			if r.EstimateError != "" {
				m.t.Fatal(r.EstimateError)
			}
			if !r.Pending && len(r.Members) == len(m.pods) && check(r) {
				break
			}
		}
	}
}

// proxy returns an address that leads to another.
func (m *measured) proxy(to string) string {
	listener := must.Value(new(net.ListenConfig).Listen(m.t.Context(), "tcp", "127.0.0.1:0"))
	m.t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for in, err := listener.Accept(); err == nil; in, err = listener.Accept() {
			out, err := new(net.Dialer).DialContext(m.t.Context(), "tcp", to)
			if err != nil {
				_ = in.Close()
				continue
			}
			go m.pass(in, out)
			go m.pass(out, in)
		}
	}()
	return listener.Addr().String()
}

func (m *measured) pass(from, to net.Conn) {
	_, _ = io.Copy(io.MultiWriter(m, to), from) // A connection ends with its pod.
	_, _ = from.Close(), to.Close()
}

// Write counts what passes a proxy.
func (m *measured) Write(p []byte) (int, error) {
	m.bytes.Add(int64(len(p)))
	return len(p), nil
}
