// Package cell reads single numbers, units and times as people and loggers spell them.
package cell

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/soilfield/soilfield/internal/lazy"
)

var (
	// ErrBlank marks text that says there is no value.
	ErrBlank = errors.New("no value")
	// ErrTooLarge marks input that is beyond a limit on size or nesting.
	ErrTooLarge = errors.New("too large")
)

// longestCell bounds the text that is tried as a number or a time.
const longestCell = 96

// Mark is a decimal mark: '.', ',' or zero for one that is not known.
type Mark byte

// Number is a value and how it was written.
type Number struct {
	Value float64
	// Unit is the one written after the digits, as Unit names it, or empty.
	Unit string
	// Proves is the decimal mark that the spelling leaves no doubt of.
	Proves Mark
	// Doubt is the separator in a spelling such as 1,234, which may be a decimal mark or group thousands.
	Doubt Mark
}

var blanks = map[string]bool{
	"": true, "na": true, "n/a": true, "n.a.": true, "#n/a": true, "#nv": true, "nan": true, "-nan": true, "null": true, "none": true,
	"nil": true, "nd": true, "missing": true, "unknown": true, "unavailable": true,
	"inf": true, "+inf": true, "-inf": true, "infinity": true, "-infinity": true,
}

var (
	numberPattern = lazy.MustCompile(`^([+-]?) ?([0-9.,](?:[0-9.,' ]*[0-9.,])?)([eE][+-]?[0-9]+)?(-?) ?(.*)$`)
	minusSigns    = strings.NewReplacer("−", "-", "–", "-", "’", "'")
)

// ParseNumber reads a finite number. A separator in doubt groups thousands if mark is the other
// one, and is otherwise taken as the decimal mark.
func ParseNumber(text string, mark Mark) (Number, error) {
	if text == "" {
		return Number{}, ErrBlank
	}
	if isPlain(text) {
		if value, err := strconv.ParseFloat(text, 64); err == nil {
			n := Number{Value: value}
			if point := strings.IndexByte(text, '.'); point >= 0 && !couldGroup(text, point) {
				n.Proves = '.'
			} else if point >= 0 {
				n.Doubt = '.'
			}
			if n.Doubt == 0 || mark != ',' {
				return n, nil
			}
		}
	}
	if len(text) <= longestCell {
		clean := strings.TrimSpace(minusSigns.Replace(norm.NFKC.String(text)))
		if blanks[strings.ToLower(clean)] || strings.Trim(clean, "*-—. ") == "" {
			return Number{}, ErrBlank
		}
		if n, ok := parseSpelling(clean, mark); ok {
			return n, nil
		}
	}
	return Number{}, fmt.Errorf("%.40q is not a number", text)
}

// isPlain keeps out what strconv takes but no logger means: hexadecimal, underscores and words.
func isPlain(text string) bool {
	for i := range len(text) {
		if c := text[i]; (c < '0' || c > '9') && c != '.' && c != '-' && c != '+' && c != 'e' && c != 'E' {
			return false
		}
	}
	return true
}

// couldGroup reports whether the only separator, at index i, could be grouping thousands.
func couldGroup(text string, i int) bool {
	if len(text)-i != 4 {
		return false
	}
	whole := strings.TrimLeft(text[:i], "+-")
	return len(whole) >= 1 && len(whole) <= 3 && whole[0] != '0' && !strings.ContainsAny(text[i:], "eE")
}

func parseSpelling(text string, mark Mark) (Number, bool) {
	if inner, ok := strings.CutPrefix(text, "("); ok && strings.HasSuffix(inner, ")") {
		text = "-" + strings.TrimSuffix(inner, ")") // An accountant's negative.
	}
	m := numberPattern().FindStringSubmatch(text)
	if m == nil {
		return Number{}, false
	}
	sign, digits, exponent, suffix := m[1]+m[4], m[2], m[3], m[5]
	n := Number{Unit: Unit(suffix)}
	if suffix != "" && n.Unit == "" {
		return n, false
	}
	decimal := n.findMark(digits, exponent != "", mark)
	whole, fraction := digits, ""
	if decimal >= 0 {
		whole, fraction = digits[:decimal], digits[decimal+1:]
	}
	whole, ok := ungroup(whole)
	value, err := strconv.ParseFloat(sign+whole+"."+fraction+exponent, 64)
	n.Value = value
	return n, ok && err == nil && !math.IsInf(value, 0)
}

// findMark returns the index of the decimal mark in digits, or -1, and notes what the spelling proves.
func (n *Number) findMark(digits string, scientific bool, mark Mark) int {
	last := strings.LastIndexAny(digits, ".,")
	switch {
	case last < 0 || strings.Count(digits, digits[last:last+1]) > 1:
		return -1
	case scientific || strings.ContainsAny(digits[:last], ".,' ") || !couldGroup(digits, last):
		n.Proves = Mark(digits[last])
		return last
	}
	n.Doubt = Mark(digits[last])
	if mark != 0 && mark != n.Doubt {
		return -1
	}
	return last
}

var groupedPattern = lazy.MustCompile(`^[1-9][0-9]{0,2}(?:(?:,[0-9]{3})+|(?:\.[0-9]{3})+|(?:'[0-9]{3})+|(?: [0-9]{3})+)$`)

// ungroup removes the separators of thousands, which must stand where they belong.
func ungroup(whole string) (string, bool) {
	i := strings.IndexAny(whole, ".,' ")
	if i < 0 {
		return whole, true
	}
	return strings.ReplaceAll(whole, whole[i:i+1], ""), groupedPattern().MatchString(whole)
}
