package message

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/soilfield/soilfield/internal/lazy"
)

// relativeBelow is the time, in seconds, below which RFC 8428 counts from the present.
const relativeBelow = 1 << 28

// The labels of RFC 8428.
var (
	baseLabels  = []string{"bn", "bt", "bu", "bv", "bs", "bver"}
	valueLabels = []string{"v", "vs", "vb", "vd", "s"}
	labels      = slices.Concat(baseLabels, valueLabels, []string{"n", "u", "t", "ut"})
)

// baseField finds a base label in text that is not valid JSON.
var baseField = lazy.MustCompile(`\bb[ntuvs]"?\s*:`)

// pack reads the records of a SenML pack in turn. A record's key is its name, with or without the
// base name, and its device is the base name.
type pack struct {
	// base holds the fields that carry on to later records. It is nil before the first.
	base object
}

// takes reports whether m is a record of SenML, and not an object that happens to use a short name.
func (p *pack) takes(m object) bool {
	has := func(names ...string) bool {
		return slices.ContainsFunc(names, func(name string) bool { return m[name] != nil })
	}
	if has("bn") || (has("n") && has(valueLabels...)) {
		return true
	}
	for name := range m {
		if !slices.Contains(labels, name) {
			return false
		}
	}
	return p.base != nil || has(baseLabels...)
}

func (p *pack) records(m object) []Record {
	if p.base == nil {
		p.base = object{}
	}
	for _, name := range baseLabels {
		if m[name] != nil {
			p.base[name] = m[name]
		}
	}
	switch {
	case m["v"] != nil:
		return []Record{senMLRecord(p.base, m, sum(p.base["bv"], m["v"]))}
	case m["s"] != nil:
		return []Record{senMLRecord(p.base, m, sum(p.base["bs"], m["s"]))}
	case m["vs"] != nil || m["vb"] != nil:
		return []Record{senMLRecord(p.base, m, cmp.Or(text(m["vs"]), text(m["vb"])))}
	}
	return nil
}

// longestName bounds a resolved name, which would otherwise let a long base name fill memory.
const longestName = 512

func senMLRecord(base, m object, value string) Record {
	r := Record{Time: sum(base["bt"], m["t"]), Unit: text(m["u"])}
	if seconds, err := strconv.ParseFloat(r.Time, 64); err == nil && seconds < relativeBelow {
		r.Relative = true
	}
	if r.Unit == "" {
		r.Unit = text(base["bu"])
	}
	// RFC 8428 makes % a ratio, and many senders mean percent by it all the same.
	if number, err := strconv.ParseFloat(value, 64); r.Unit == "%" && err == nil && number <= 1 {
		r.Unit = "/"
	}
	baseName, name := text(base["bn"]), text(m["n"])
	if len(baseName)+len(name) > longestName {
		return r
	}
	full := baseName + name
	// With no base name, or one that holds it all, the last part of the name is the key.
	cut := strings.LastIndexAny(full, ":/") + 1
	r.scopes = []object{{full: value, name: value, full[cut:]: value}}
	r.Labels = deviceLabel(cmp.Or(full[:cut], baseName))
	for _, prefix := range []string{baseName, full[:cut]} {
		device := strings.TrimRight(prefix, ":/.-_")
		r.Devices = append(r.Devices, texts(prefix, device, device[strings.LastIndexAny(device, ":/")+1:])...)
	}
	return r
}

// sum adds a field to its base. Text that is no number comes back as it is, to be refused in its place.
func sum(base, field any) string {
	total := 0.0
	for _, term := range texts(base, field) {
		value, err := strconv.ParseFloat(term, 64)
		if err != nil {
			return term
		}
		total += value
	}
	return strconv.FormatFloat(total, 'g', -1, 64)
}
