package cli

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/soilfield/soilfield/internal/cli/samples"
	"github.com/soilfield/soilfield/internal/manifest"
)

func TestDemoConvergesOnTheTruth(t *testing.T) {
	t.Parallel()
	fields, err := manifest.Read("paper", bytes.NewReader(samples.Paper))
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := runDemo(t.Context(), &out, fields[0]); err != nil {
		t.Fatal(err)
	}
	last := regexp.MustCompile(`(?m)^10 d .* (\S+)  True$`).FindStringSubmatch(out.String())
	if last == nil || strings.Count(out.String(), "http://127.0.0.1:") != 4 || !strings.Contains(out.String(), "× truth") {
		t.Fatalf("want four servers, convergence by day 10, and the truth:\n%s", &out)
	}
	if rmse, err := strconv.ParseFloat(last[1], 64); err != nil || rmse > 0.003 {
		t.Errorf("the last profile has an RMSE of %s", last[1])
	}
}

func TestDemoRunsOneServerForAProbeAndOneForItsSpare(t *testing.T) {
	t.Parallel()
	fields, err := manifest.Read("probe", strings.NewReader(strings.Replace(contentOf(t, "../../config/samples/probe.yaml"), "historyDays: 30", "historyDays: 1", 1)))
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := runDemo(t.Context(), &out, fields[0]); err != nil {
		t.Fatal(err)
	}
	expectText(t, out.String(), "probe-1, at 10, 30, 50, 70, 90 cm: http", "spare-1, with no sensor: http")
	if strings.Count(out.String(), "http://") != 2 || strings.Count(out.String(), "Healthy") != 5 {
		t.Errorf("want two servers and five healthy sensors:\n%s", &out)
	}
}
