package cli

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sigs.k8s.io/yaml"
)

// outcome is what a user sees of one command.
type outcome struct {
	t              *testing.T
	code           int
	stdout, stderr string
}

// invoke runs a command line, from the program's name on.
func invoke(t *testing.T, stdin string, args ...string) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	code := Run(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr)
	return outcome{t, code, stdout.String(), stderr.String()}
}

func soilfield(t *testing.T, args ...string) outcome {
	t.Helper()
	return invoke(t, "", append([]string{"soilfield"}, args...)...)
}

// succeeds expects exit code 0, and the given texts on standard output.
func (o outcome) succeeds(texts ...string) outcome {
	o.t.Helper()
	if o.code != 0 {
		o.t.Fatalf("exit code %d: %s", o.code, o.stderr)
	}
	expectText(o.t, o.stdout, texts...)
	return o
}

// fails expects an exit code, and the given texts on standard error.
func (o outcome) fails(code int, texts ...string) outcome {
	o.t.Helper()
	if o.code != code {
		o.t.Errorf("exit code %d, want %d: %s", o.code, code, o.stderr)
	}
	expectText(o.t, o.stderr, texts...)
	return o
}

// decode reads standard output, which is JSON or YAML.
func (o outcome) decode(into any) {
	o.t.Helper()
	if err := yaml.UnmarshalStrict([]byte(o.stdout), into); err != nil {
		o.t.Fatalf("%v in:\n%s", err, o.stdout)
	}
}

func expectText(t *testing.T, got string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(got, text) {
			t.Errorf("no %q in:\n%.2000s", text, got)
		}
	}
}

// tempFile returns the path of a new file in a directory of its own.
func tempFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func csvRows(t *testing.T, text string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}
