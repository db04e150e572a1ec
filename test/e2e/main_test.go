//go:build e2e

// Package e2e tests the image, the chart and the command line together on a real cluster. Run it through `make e2e`.
//
// Tests that install and remove the operator run first, one at a time. The rest then share one installation.
package e2e

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/go-logr/logr"
	"k8s.io/client-go/kubernetes/scheme"
	"k8s.io/client-go/tools/clientcmd"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/log"

	"github.com/soilfield/soilfield/api/v1alpha1"
)

const (
	checkout = "../.."
	crd      = "crd/soilfields.soilfield.dev"
	// patience bounds every wait. An idle machine needs a fifth of it for the longest.
	patience = 6 * time.Minute
)

var (
	api client.Client
	// image is the repository and tag of the Dockerfile's image.
	image = os.Getenv("E2E_IMAGE")
	// nodeIP is set only on the first node of test/cluster, where tests may reach pods directly and break things.
	nodeIP = os.Getenv("SOILFIELD_NODE_IP")
)

func TestMain(m *testing.M) {
	if err := connect(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	code := m.Run()
	if nodeIP == "" {
		if err := removeOperator(); err != nil {
			fmt.Fprintln(os.Stderr, err)
			code = 1
		}
	}
	os.Exit(code)
}

// connect never falls back on the user's current kubeconfig.
func connect() error {
	kubeconfig := os.Getenv("E2E_KUBECONFIG")
	if kubeconfig == "" || image == "" {
		return errors.New("E2E_KUBECONFIG and E2E_IMAGE are not set: run these tests through `make e2e`")
	}
	config, err := clientcmd.BuildConfigFromFlags("", kubeconfig)
	if err = errors.Join(err, os.Setenv("KUBECONFIG", kubeconfig), v1alpha1.AddToScheme(scheme.Scheme)); err != nil {
		return err
	}
	config.QPS = -1
	log.SetLogger(logr.Discard())
	if api, err = client.New(config, client.Options{}); err != nil {
		return err
	}
	found, err := try("", "kubectl", "get", crd, "namespace/"+operatorNamespace, "--ignore-not-found", "--output", "name")
	if err == nil && found != "" {
		err = fmt.Errorf("the tests delete what they install, so they refuse a cluster that already has:\n%s", found)
	}
	return err
}

func needsNode(t *testing.T) {
	t.Helper()
	if nodeIP == "" {
		t.Skip("needs the nodes of test/cluster")
	}
}

// try runs a program with the given standard input, and returns its standard output.
func try(input, program string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(input), &stdout, &stderr
	if err := cmd.Run(); err != nil {
		return stdout.String(), fmt.Errorf("%s %s: %w\n%s", program, strings.Join(args, " "), err, &stderr)
	}
	return stdout.String(), nil
}

func run(t *testing.T, program string, args ...string) string {
	t.Helper()
	out, err := try("", program, args...)
	check(t, err)
	return out
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// eventually polls until attempt returns nil, and otherwise fails with its last error.
func eventually(t *testing.T, what string, attempt func() error) {
	t.Helper()
	start := time.Now()
	for {
		err := attempt()
		if err == nil {
			t.Logf("%s (%s)", what, time.Since(start).Round(time.Second))
			return
		}
		if time.Since(start) > patience {
			t.Fatalf("waited %s to see that %s: %v", patience, what, err)
		}
		time.Sleep(500 * time.Millisecond)
	}
}

// unless returns an error unless the condition holds.
func unless(holds bool, format string, args ...any) error {
	if holds {
		return nil
	}
	return fmt.Errorf(format, args...)
}

// writeFile returns the path of a new file that goes with the test.
func writeFile(t *testing.T, dir, name, content string) string {
	t.Helper()
	path := dir + "/" + name
	check(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}
