package exposition

import (
	"bytes"
	"maps"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	dto "github.com/prometheus/client_model/go"
	"github.com/prometheus/common/expfmt"
	"github.com/prometheus/common/model"

	"github.com/soilfield/soilfield/internal/must"
)

func parse(text *bytes.Buffer) map[string]*dto.MetricFamily {
	parser := expfmt.NewTextParser(model.LegacyValidation)
	return must.Value(parser.TextToMetricFamilies(text))
}

// both returns what Prometheus' parser makes of the page, and of its own library's collectors.
func both(page *Page, reference ...prometheus.Collector) (got, want map[string]*dto.MetricFamily) {
	var ours, theirs bytes.Buffer
	must.Value(page.WriteTo(&ours))
	registry := prometheus.NewRegistry()
	registry.MustRegister(reference...)
	for _, family := range must.Value(registry.Gather()) {
		must.Value(expfmt.MetricFamilyToText(&theirs, family))
	}
	return parse(&ours), parse(&theirs)
}

func TestPageSaysWhatPrometheusLibraryWould(t *testing.T) {
	const help = "A \"quote\", a \\ and a\nline."
	page, common := NewPage("field", "north"), prometheus.Labels{"field": "north"}
	gauge := prometheus.NewGaugeVec(prometheus.GaugeOpts{Name: "g", Help: help, ConstLabels: common}, []string{"bound"})
	counter := prometheus.NewCounterVec(prometheus.CounterOpts{Name: "c_total", Help: help, ConstLabels: common}, []string{"reason"})
	histogram := prometheus.NewHistogram(prometheus.HistogramOpts{Name: "h", Help: help, ConstLabels: common, Buckets: []float64{0.001, 4}})
	own := NewHistogram(0.001, 4)
	for i, value := range []float64{0, 0.001, 1.0 / 3, 4, 1766207124, math.Inf(1)} {
		label := string(rune('a'+i)) + help + "θ"
		page.Gauge("g", help, -value, "bound", label)
		gauge.WithLabelValues(label).Set(-value)
		page.Counter("c_total", help, value, "reason", label)
		counter.WithLabelValues(label).Add(value)
		own.Observe(min(value, 9))
		histogram.Observe(min(value, 9))
	}
	page.Histogram("h", help, own)
	got, want := both(page, gauge, counter, histogram)
	for name, family := range want {
		var ours, theirs bytes.Buffer
		must.Value(expfmt.MetricFamilyToText(&ours, got[name]))
		must.Value(expfmt.MetricFamilyToText(&theirs, family))
		if ours.String() != theirs.String() {
			t.Errorf("got\n%swant\n%s", &ours, &theirs)
		}
	}
}

func TestProcessHasTheMetricsOfPrometheusLibrary(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux has /proc")
	}
	page := NewPage()
	page.Process()
	got, want := both(page, collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	if a, b := slices.Sorted(maps.Keys(got)), slices.Sorted(maps.Keys(want)); !slices.Equal(a, b) {
		t.Fatalf("got %v, want %v", a, b)
	}
	for name, family := range want {
		if got[name].GetType() != family.GetType() {
			t.Errorf("%s is a %v, not a %v", name, got[name].GetType(), family.GetType())
		}
	}
	for _, steady := range []string{"process_start_time_seconds", "process_max_fds", "process_virtual_memory_max_bytes"} {
		if a, b := got[steady].GetMetric()[0].GetGauge().GetValue(), want[steady].GetMetric()[0].GetGauge().GetValue(); a != b {
			t.Errorf("%s is %g, not %g", steady, a, b)
		}
	}
}
