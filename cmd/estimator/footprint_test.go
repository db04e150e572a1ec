//go:build footprint && linux

package main

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/prometheus/procfs"

	"github.com/soilfield/soilfield/internal/cli/loopback"
	"github.com/soilfield/soilfield/internal/cli/samples"
	"github.com/soilfield/soilfield/internal/manifest"
	"github.com/soilfield/soilfield/internal/must"
	"github.com/soilfield/soilfield/internal/pki"
	"github.com/soilfield/soilfield/internal/pod"
	"github.com/soilfield/soilfield/internal/podapi"
	"github.com/soilfield/soilfield/internal/reading"
	"github.com/soilfield/soilfield/internal/simulation"
)

var (
	days   = flag.Int("days", 365, "how many days of readings to send")
	method = flag.String("method", "Adaptive", "Adaptive or Published")
)

const (
	targetMiB        = 20
	targetMillicores = 5
)

// process is a pod that runs the real binary.
type process struct {
	podapi.Client
	sensor, metricsURL, dataDir string
	args                        []string
	proc                        procfs.Proc
}

// TestFootprint sends the paper's field a year of 4-minute readings, and measures its four pods.
func TestFootprint(t *testing.T) {
	source := map[string][]byte{"Adaptive": samples.Paper, "Published": samples.PaperPublished}[*method]
	spec := must.Value(manifest.Read("sample", bytes.NewReader(source)))[0].Spec
	end := time.Now().Truncate(24 * time.Hour).Add(-24 * time.Hour)
	soil := must.Value(simulation.New(&spec, end.AddDate(0, 0, -*days)))
	told := podapi.Field{Name: "paper", UID: "paper", Spec: spec}
	told.Spec.Simulation = nil
	pods := startProcesses(t, told, func(address string) string { return address }).pods

	began := time.Now()
	receipt := feed(t, pods, soil, end)
	t.Logf("%d values stored, copied and estimated in %v", receipt.Stored, time.Since(began).Round(time.Second))
	caughtUp := cpuSeconds(pods)
	// The measurement is of a working pod: it has taken a live step, and is probed, scraped and asked for reports.
	serve(t, pods, 30*time.Second)
	feed(t, pods, soil, end.Add(20*time.Minute))
	before, began := cpuSeconds(pods), time.Now()
	serve(t, pods, time.Minute)
	after, elapsed := cpuSeconds(pods), time.Since(began).Seconds()

	t.Log("pod  resident MiB  of it anonymous  peak MiB  idle millicores  CPU s to catch up  store MiB")
	for i, p := range pods {
		status, idle := must.Value(p.proc.NewStatus()), (after[i]-before[i])/elapsed*1000
		size := must.Value(os.Stat(filepath.Join(p.dataDir, "store.db"))).Size()
		t.Logf("%-4s %12.1f %16.1f %9.1f %16.1f %18.1f %10.1f", p.sensor,
			mebibytes(status.VmRSS), mebibytes(status.RssAnon), mebibytes(status.VmHWM), idle, caughtUp[i], mebibytes(uint64(size)))
		if mebibytes(status.VmRSS) > targetMiB || idle >= targetMillicores {
			t.Errorf("%s misses the target of %d MiB and %d millicores", p.sensor, targetMiB, targetMillicores)
		}
	}
}

func mebibytes(n uint64) float64 { return float64(n) / (1 << 20) }

func cpuSeconds(pods []*process) (seconds []float64) {
	for _, p := range pods {
		seconds = append(seconds, must.Value(p.proc.Stat()).CPUTime())
	}
	return seconds
}

// build has the flags of the Dockerfile.
func build(t *testing.T, binary, source string) {
	cmd := exec.CommandContext(t.Context(), "go", "build", "-ldflags=-s -w", "-tags=nethttpomithttp2", "-o", binary, source)
	cmd.Env, cmd.Stderr = append(os.Environ(), "CGO_ENABLED=0"), os.Stderr
	must.Succeed(t, cmd.Run())
}

// processes are a field's pods, with the files that they read from dir.
type processes struct {
	pods   []*process
	mounts loopback.Mounts
	dir    string
}

// startProcesses has the pods reach each one at the address that via gives for its own.
func startProcesses(t *testing.T, f podapi.Field, via func(address string) string) *processes {
	dir := t.TempDir()
	binary := filepath.Join(dir, "estimator")
	build(t, binary, ".")
	f.Peers = map[string]string{}
	mounts := loopback.Mounts{Field: f, Token: "footprint", Authority: must.Value(new(pki.Authority).Renewed(time.Now()))}
	var pods []*process
	var reserved []net.Listener
	for _, name := range podapi.PodNames(&f.Spec) {
		var o pod.Options
		must.Succeed(t, loopback.Listen(t.Context(), &o))
		p := &process{sensor: name, dataDir: t.TempDir(), metricsURL: "http://" + o.Metrics.Addr().String()}
		p.URL, p.Token, f.Peers[name] = "http://"+o.Ingest.Addr().String(), mounts.Token, via(o.Peer.Addr().String())
		p.args = []string{
			"--sensor", name, "--config-dir", dir, "--data-dir", p.dataDir, "--log-level", "error",
			"--ingest-address", o.Ingest.Addr().String(), "--peer-address", o.Peer.Addr().String(), "--metrics-address", o.Metrics.Addr().String(),
		}
		pods, reserved = append(pods, p), append(reserved, o.Ingest, o.Peer, o.Metrics)
	}
	for _, listener := range reserved {
		must.Succeed(t, listener.Close())
	}
	must.Succeed(t, mounts.Write(dir))
	for _, p := range pods {
		cmd := exec.CommandContext(t.Context(), binary, p.args...)
		cmd.Stderr = os.Stderr
		must.Succeed(t, cmd.Start())
		t.Cleanup(func() { _ = cmd.Wait() }) // It is killed as the test ends.
		p.proc = must.Value(procfs.NewProc(cmd.Process.Pid))
	}
	for _, p := range pods {
		for get(t.Context(), p.metricsURL+podapi.ReadyPath) != nil {
			time.Sleep(100 * time.Millisecond)
		}
	}
	return &processes{pods, mounts, dir}
}

// simulated returns a file of the readings up to a time.
func simulated(t *testing.T, soil *simulation.Field, until time.Time) io.Reader {
	var file bytes.Buffer
	w := reading.NewWriter(&file)
	for !soil.Due().After(until) {
		for _, r := range must.Value(soil.Next()) {
			must.Succeed(t, w.Write(r))
		}
	}
	must.Succeed(t, w.Flush())
	return &file
}

// feed sends those readings as one file, and waits for the estimate.
func feed(t *testing.T, pods []*process, soil *simulation.Field, until time.Time) podapi.Receipt {
	receipt := must.Value(pods[0].Send(t.Context(), simulated(t, soil, until)))
	for ; ; time.Sleep(time.Second) {
		report := must.Value(pods[0].Report(t.Context()))
		if report.EstimateError != "" {
			t.Fatal(report.EstimateError)
		}
		if !report.Pending && len(report.Members) == len(pods) && report.EstimateTime().Equal(until) {
			return receipt
		}
	}
}

// serve gives the pods a cluster's usual traffic for a while.
func serve(t *testing.T, pods []*process, d time.Duration) {
	for round := range int(d / (10 * time.Second)) {
		for _, p := range pods {
			must.Succeed(t, get(t.Context(), p.metricsURL+podapi.LivePath))
			must.Succeed(t, get(t.Context(), p.metricsURL+podapi.ReadyPath))
			if round%3 == 0 {
				must.Succeed(t, get(t.Context(), p.metricsURL+podapi.MetricsPath))
				must.Value(p.Report(t.Context()))
			}
		}
		time.Sleep(10 * time.Second)
	}
}

func get(ctx context.Context, url string) error {
	body, err := (&podapi.Client{URL: url}).Get(ctx, "")
	if err != nil {
		return fmt.Errorf("%s: %w", url, err)
	}
	defer body.Close()
	_, err = io.Copy(io.Discard, body)
	return err
}
