// Package exposition writes metrics in Prometheus' text format, version 0.0.4.
//
// It takes the place of Prometheus' client library in the pod. That library brings in protocol buffers, whose
// interfaces make the linker keep the codec of every Kubernetes core type: 4 MB of a program that runs once for each sensor node.
package exposition

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// ContentType is that of what Page writes.
const ContentType = "text/plain; version=0.0.4; charset=utf-8; escaping=underscores"

var (
	helpEscaper  = strings.NewReplacer(`\`, `\\`, "\n", `\n`)
	labelEscaper = strings.NewReplacer(`\`, `\\`, "\n", `\n`, `"`, `\"`)
)

// Page gathers the series of one scrape, in any order. Labels are given as name, value, name, value.
type Page struct {
	common []string
	// families holds the text of each metric so far, by name.
	families map[string][]byte
}

// NewPage returns a page on which every series has these labels, unless it gives one another value.
func NewPage(labels ...string) *Page {
	return &Page{common: labels, families: map[string][]byte{}}
}

// Gauge adds a series of a gauge.
func (p *Page) Gauge(name, help string, value float64, labels ...string) {
	p.declare(name, help, "gauge")
	p.add(name, "", value, labels...)
}

// Counter adds a series of a counter.
func (p *Page) Counter(name, help string, value float64, labels ...string) {
	p.declare(name, help, "counter")
	p.add(name, "", value, labels...)
}

// Histogram adds the present counts of a histogram.
func (p *Page) Histogram(name, help string, h *Histogram) {
	p.declare(name, help, "histogram")
	h.mu.Lock()
	defer h.mu.Unlock()
	var total uint64
	for i, bound := range h.bounds {
		total += h.counts[i]
		p.add(name, "_bucket", float64(total), "le", number(bound))
	}
	p.add(name, "_sum", h.sum)
	p.add(name, "_count", float64(total))
}

// WriteTo writes the metrics in the order of their names.
func (p *Page) WriteTo(w io.Writer) (written int64, err error) {
	for _, name := range slices.Sorted(maps.Keys(p.families)) {
		n, err := w.Write(p.families[name])
		if written += int64(n); err != nil {
			return written, err
		}
	}
	return written, nil
}

func (p *Page) declare(name, help, kind string) {
	if p.families[name] == nil {
		p.families[name] = fmt.Appendf(nil, "# HELP %s %s\n# TYPE %[1]s %[3]s\n", name, helpEscaper.Replace(help), kind)
	}
}

func (p *Page) add(name, suffix string, value float64, labels ...string) {
	values := map[string]string{}
	for pair := range slices.Chunk(slices.Concat(p.common, labels), 2) {
		values[pair[0]] = pair[1]
	}
	var pairs []string
	for _, label := range slices.Sorted(maps.Keys(values)) {
		pairs = append(pairs, label+`="`+labelEscaper.Replace(strings.ToValidUTF8(values[label], "\uFFFD"))+`"`)
	}
	p.families[name] = fmt.Appendf(p.families[name], "%s%s{%s} %s\n", name, suffix, strings.Join(pairs, ","), number(value))
}

// number spells infinities and NaN as the format does.
func number(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
