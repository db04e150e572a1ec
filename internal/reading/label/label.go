// Package label finds out whether values come from one series or from several, such as the depths
// of a long table, and which columns or tags tell them apart.
package label

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/soilfield/soilfield/internal/lazy"
	"github.com/soilfield/soilfield/internal/reading/cell"
)

// Label is a column or a tag beside a value.
type Label struct {
	Name, Value string
	// Device marks a label that a channel's device would match.
	Device bool
	// Known marks one whose name says that it tells series apart. Any other must prove it.
	Known bool
}

// Max bounds the labels of one value, and longest the bytes that are kept of each.
const (
	Max     = 8
	longest = 128
)

// New returns a label that keeps none of its input's memory alive.
func New(name, value string, device, known bool) Label {
	return Label{name, strings.Clone(value[:min(len(value), longest)]), device, known || device}
}

var knownName = lazy.MustCompile(`^(?:(?:soil|sensor|probe|measurement) )?` +
	`(?:depth|tiefe|profundidad|level|layer|horizon|port|sensor|probe|plot|site|location|position|zone|field|bed|treatment|rep|replicate|` +
	`channel|address|entity|topic|serial|sn|id)(?: (?:id|no|nr|num|number|name|label|code|sn|cm|mm|m|in|inch|inches|from|to|top|bottom))*$`)

// IsKnown reports whether a column or tag of that name usually tells series apart.
func IsKnown(name string) bool {
	return len(name) <= 64 && knownName().MatchString(strings.Join(cell.Words(name), " "))
}

// Matches reports whether two values are the same but for letter case, or the same number.
func Matches(a, b string) bool {
	if strings.EqualFold(strings.TrimSpace(a), strings.TrimSpace(b)) {
		return true
	}
	// Longer numbers are serial numbers, which a float64 would round.
	const exact = 15
	x, errA := strconv.ParseFloat(strings.Replace(a, ",", ".", 1), 64)
	y, errB := strconv.ParseFloat(strings.Replace(b, ",", ".", 1), 64)
	return errA == nil && errB == nil && x == y && max(len(a), len(b)) <= exact
}

// Sample is a value with its labels.
type Sample struct {
	Time   int64
	Value  float64
	Labels []Label
}

// Of returns the value of the sample's label of that name, or nothing.
func (s Sample) Of(name string) string {
	for _, l := range s.Labels {
		if l.Name == name {
			return l.Value
		}
	}
	return ""
}

// Separating returns the first label that parts the samples into series which run side by side.
// It reports false for one series, and for series that follow each other, as when a logger is replaced.
func Separating(samples []Sample) (Label, bool) {
	if len(samples) < 2 {
		return Label{}, false
	}
	samples = slices.Clone(samples)
	slices.SortStableFunc(samples, func(a, b Sample) int { return cmp.Compare(a.Time, b.Time) })
	for _, l := range samples[0].Labels {
		if separates(l, samples) {
			return l, true
		}
	}
	return Label{}, false
}

// separates looks at neighbours in time. Series that share their times differ in the label at one
// time, and others take turns.
func separates(l Label, samples []Sample) bool {
	values := map[string]bool{samples[0].Of(l.Name): true}
	var repeated, shared, parted, turns int
	for i, s := range samples[1:] {
		now, before := s.Of(l.Name), samples[i].Of(l.Name)
		values[now] = true
		differs := now != before && now != "" && before != ""
		if differs {
			turns++
		}
		if s.Time != samples[i].Time {
			continue
		}
		if s.Value == samples[i].Value {
			repeated++
		} else if shared++; differs {
			parted++
		}
	}
	n, recurs := len(samples), 2*len(values) <= len(samples)
	if shared == 0 && 4*repeated >= n {
		return false // One series is copied to the rows of each label, as a station's rain is to each depth.
	}
	if !l.Known {
		return recurs && 4*shared >= n && 4*parted >= 3*shared
	}
	return (4*(shared+repeated) >= n && parted > 0) || (recurs && turns > len(values) && 3*turns >= n) || (l.Device && turns > 2*len(values))
}

// Split groups samples by a label's value, in the order of first appearance.
func Split(samples []Sample, name string) (values []string, groups [][]Sample) {
	index := map[string]int{}
	for _, s := range samples {
		value := s.Of(name)
		if _, seen := index[value]; !seen {
			index[value], values, groups = len(values), append(values, value), append(groups, nil)
		}
		groups[index[value]] = append(groups[index[value]], s)
	}
	return values, groups
}
