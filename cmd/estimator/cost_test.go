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

// TestCostOfARecord sends a record to real pods: to one node with a spare, and then to a pod for each sensor.
func TestCostOfARecord(t *testing.T) {
	if *fieldFile == "" {
		t.Skip("it needs -field and -readings")
	}
	spec := must.Value(manifest.Read(*fieldFile, bytes.NewReader(must.Value(os.ReadFile(*fieldFile)))))[0].Spec
	readings, alone := must.Value(os.ReadFile(*readingsFile)), commandLineCPU(t)
	t.Logf("the command line takes %.2f s", alone)
	for _, grouped := range []bool{true, false} {
		t.Run(fmt.Sprint("grouped=", grouped), func(t *testing.T) {
			f := podapi.Field{Name: "cost", UID: "cost", Generation: 1, Spec: *spec.DeepCopy()}
			for i := range f.Spec.Sensors {
				if f.Spec.Sensors[i].Node = ""; grouped {
					f.Spec.Sensors[i].Node, f.Spec.Pods = "probe", &v1alpha1.Pods{Spares: 1}
				}
			}
			m := startMeasured(t, f)
			whole, megabytes := m.cost(func() { must.Value(m.pods[0].Send(t.Context(), bytes.NewReader(readings))) })
			limit := map[bool]float64{true: groupedCPU, false: apartCPU}[grouped]
			expectAtMost(t, "CPU over the command line's", whole/alone, limit)
			expectAtMost(t, "traffic in MB", megabytes, recordMB)

			stages := m.mounts.Field.Spec.Crop.Stages
			*stages[len(stages)-1].Coefficient *= 0.9
			m.mounts.Field.Generation++
			edit, _ := m.cost(func() { must.Succeed(t, m.mounts.Write(m.dir)) })
			expectAtMost(t, "an edit of the last crop stage, over the whole", edit/whole, editCPU)
		})
	}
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
	expectAtMost(t, "traffic for a step in MB", megabytes/steps, stepMB)
}

func expectAtMost(t *testing.T, what string, got, limit float64) {
	t.Helper()
	if t.Logf("%s: %.2f", what, got); !(got <= limit) {
		t.Errorf("that misses the target of %g", limit)
	}
}

// commandLineCPU returns the median CPU seconds of three runs of `soilfield estimate`.
func commandLineCPU(t *testing.T) float64 {
	binary := filepath.Join(t.TempDir(), "soilfield")
	build(t, binary, "../soilfield")
	var seconds []float64
	for range 3 {
		cmd := exec.CommandContext(t.Context(), binary, "estimate", *fieldFile, *readingsFile)
		must.Succeed(t, cmd.Run())
		seconds = append(seconds, (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds())
	}
	slices.Sort(seconds)
	return seconds[1]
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
