//go:build e2e

package rig

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
)

// Image is the estimator image that an operator uses unless told otherwise.
const Image = "soilfield:1"

// Operator is a running operator.
type Operator struct {
	t       testing.TB
	process *exec.Cmd
	metrics string
	log     string
	stop    sync.Once
}

// StartOperator runs an operator until the test ends. Its flags outrank the rig's.
func (c *Cluster) StartOperator(t testing.TB, flags ...string) *Operator {
	t.Helper()
	output, err := os.CreateTemp(c.dir, "operator-*.log")
	if err != nil {
		t.Fatal(err)
	}
	defer output.Close()
	o := &Operator{t: t, metrics: freeAddress(t), log: output.Name()}
	o.process = exec.Command(c.path("operator"), append([]string{
		"--namespace=" + OperatorNamespace, "--image=" + Image, "--leader-elect=false", "--probe-address=0", "--metrics-address=" + o.metrics,
	}, flags...)...)
	o.process.Env = append(os.Environ(), "KUBECONFIG="+c.path("kubeconfig"))
	o.process.Stderr = output
	if err := o.process.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		o.Stop()
		if text := o.Log(); t.Failed() {
			t.Logf("the operator's log ends:\n%s", text[max(0, len(text)-1500):])
		}
	})
	return o
}

// freeAddress picks a loopback address of its own as well as a port, which no stand-in can then take.
func freeAddress(t testing.TB) string {
	listener, err := net.Listen("tcp", "127.0.0.2:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return listener.Addr().String()
}

// Stop ends the operator as a kubelet would.
func (o *Operator) Stop() {
	o.stop.Do(func() {
		_ = o.process.Process.Signal(syscall.SIGTERM)
		_ = o.process.Wait() // It may be stopped before it has set up its signal handler.
	})
}

// Log returns what the operator has logged.
func (o *Operator) Log() string {
	text, _ := os.ReadFile(o.log)
	return string(text)
}

// Metric returns the sum of the series that start with prefix, or 0 if the operator does not yet serve any.
func (o *Operator) Metric(prefix string) float64 {
	reply, err := http.Get("http://" + o.metrics + "/metrics")
	if err != nil {
		return 0
	}
	defer reply.Body.Close()
	text, _ := io.ReadAll(reply.Body)
	sum := 0.0
	for line := range strings.SplitSeq(string(text), "\n") {
		if strings.HasPrefix(line, prefix) {
			value, _ := strconv.ParseFloat(line[strings.LastIndexByte(line, ' ')+1:], 64)
			sum += value
		}
	}
	return sum
}

// PeakMiB returns the most memory that the operator has had resident. It needs Linux.
func (o *Operator) PeakMiB() float64 {
	o.t.Helper()
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", o.process.Process.Pid))
	if err != nil {
		o.t.Fatal(err)
	}
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	var kiB float64
	if _, err := fmt.Sscan(rest, &kiB); err != nil {
		o.t.Fatal(err)
	}
	return kiB / 1024
}
