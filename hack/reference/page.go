package main

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
)

// schema is the part of an OpenAPI schema that the reference shows.
type schema struct {
	Description          string
	Type, Format         string
	Properties           map[string]*schema
	Items                *schema
	AdditionalProperties *schema
	Required             []string
	Enum                 []string
	Minimum, Maximum     *float64
	MaxItems             *int
	Rules                []struct{ Message, FieldPath string } `json:"x-kubernetes-validations"`
}

// section is the table of one object's fields.
type section struct {
	path   string
	object *schema
}

type reference struct {
	sections []section
}

const preface = "# SoilField reference\n\n" +
	"<!-- Generated from the types in api/v1alpha1 by `make generate`. Edit those. -->\n\n" +
	"%s\n\nIts `apiVersion` is `%s`, and its fields are under [spec](#spec) and [status](#status).\n" +
	"`kubectl explain soilfield.spec.soil` shows the same text in a cluster. A duration is written as `20m` or `1h30m`.\n"

// elsewhere links the objects that are Kubernetes' own types to Kubernetes' documentation, by their paths. They get no section.
var elsewhere = map[string]string{
	"spec.pods.affinity": "[a pod's affinity](https://kubernetes.io/docs/concepts/scheduling-eviction/assign-pod-node/#affinity-and-anti-affinity)",
}

func page(apiVersion string, root *schema) string {
	var r reference
	for _, name := range []string{"spec", "status"} {
		r.collect(name, root.Properties[name])
	}
	text := fmt.Sprintf(preface, prose(root.Description), apiVersion)
	for _, s := range r.sections {
		text += r.table(s)
	}
	return text
}

// collect adds a section for each kind of object at or under path, the first time that it appears.
func (r *reference) collect(path string, s *schema) {
	if s.Items != nil {
		r.collect(path+"[]", s.Items)
	}
	if len(s.Properties) == 0 || r.pathOf(s) != "" || elsewhere[path] != "" {
		return
	}
	r.sections = append(r.sections, section{path, s})
	for _, name := range s.names() {
		r.collect(path+"."+name, s.Properties[name])
	}
}

// pathOf returns the section that has the same fields as s, if there is one.
func (r *reference) pathOf(s *schema) string {
	for _, known := range r.sections {
		if reflect.DeepEqual(known.object.Properties, s.Properties) {
			return known.path
		}
	}
	return ""
}

func (r *reference) table(s section) string {
	heading := strings.Repeat("#", min(2+strings.Count(s.path, "."), 4))
	lines := []string{"", heading + " " + s.path, "", "| Field | Type | Meaning | Limits |", "|---|---|---|---|"}
	for _, name := range s.object.names() {
		f := s.object.Properties[name]
		limits := f.limits()
		if strings.HasPrefix(s.path, "spec") && slices.Contains(s.object.Required, name) {
			limits = slices.Insert(limits, 0, "**required**")
		}
		kind, foreign := elsewhere[s.path+"."+name]
		if foreign {
			limits = append(limits, f.messages()...) // It has no table for its rules to stand under.
		} else {
			kind = r.typeOf(f)
		}
		lines = append(lines, fmt.Sprintf("| `%s` | %s | %s | %s |", name, kind, prose(f.Description), strings.Join(limits, "; ")))
	}
	if rules := s.object.messages(); rules != nil {
		lines = append(lines, "", "Rules:", "", "- "+strings.Join(rules, "\n- "))
	}
	return strings.Join(lines, "\n") + "\n"
}

func (r *reference) typeOf(s *schema) string {
	switch {
	case s.Items != nil:
		return "list of " + r.typeOf(s.Items)
	case s.AdditionalProperties != nil:
		return "map of " + r.typeOf(s.AdditionalProperties)
	case len(s.Properties) > 0:
		anchor := strings.NewReplacer(".", "", "[]", "").Replace(strings.ToLower(r.pathOf(s)))
		return "[object](#" + anchor + ")"
	case strings.HasPrefix(s.Format, "date"):
		return s.Format
	}
	return cmp.Or(s.Type, "integer or string")
}

// names returns an object's fields in alphabetical order, the required ones first.
func (s *schema) names() []string {
	optional := slices.DeleteFunc(slices.Sorted(maps.Keys(s.Properties)), func(name string) bool { return slices.Contains(s.Required, name) })
	return slices.Concat(slices.Sorted(slices.Values(s.Required)), optional)
}

func (s *schema) limits() (limits []string) {
	if s.Enum != nil {
		limits = append(limits, "`"+strings.Join(s.Enum, "`, `")+"`")
	}
	// A rule on a number restates its bounds, with the unit.
	if s.Minimum != nil && s.Rules == nil {
		limits = append(limits, fmt.Sprintf("at least %.12g", *s.Minimum))
	}
	if s.Maximum != nil && s.Rules == nil {
		limits = append(limits, fmt.Sprintf("at most %.12g", *s.Maximum))
	}
	if s.MaxItems != nil {
		limits = append(limits, fmt.Sprintf("at most %d items", *s.MaxItems))
	}
	if len(s.Properties) == 0 { // An object's rules stand under its own table.
		limits = append(limits, s.messages()...)
	}
	if s.Items != nil {
		limits = append(limits, s.Items.limits()...)
	}
	return limits
}

func (s *schema) messages() (messages []string) {
	for _, rule := range s.Rules {
		message := prose(rule.Message)
		if rule.FieldPath != "" {
			message = "`" + strings.TrimPrefix(rule.FieldPath, ".") + "`: " + message
		}
		messages = append(messages, message)
	}
	return messages
}

var markup = regexp.MustCompile(`[|<*]`)

// prose returns a comment as one line that Markdown shows as it is written.
func prose(text string) string {
	return markup.ReplaceAllString(strings.Join(strings.Fields(text), " "), `\$0`)
}
