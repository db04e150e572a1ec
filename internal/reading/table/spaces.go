package table

import (
	"slices"
	"strings"

	"github.com/soilfield/soilfield/internal/lazy"
	"github.com/soilfield/soilfield/internal/reading/cell"
)

// The two separators of a table whose cells are parted by any run of spaces.
const (
	spaces byte = ' '
	// spacesOutsideTimes keeps a date and its time of day in one cell, for a header with one name for both.
	spacesOutsideTimes byte = 0
)

func isSpaces(separator byte) bool { return separator == spaces || separator == spacesOutsideTimes }

// spacedCell matches quoted text, a name with its unit in brackets, or a word.
var spacedCell = lazy.MustCompile(`"[^"]*"|\pL\S*(?: ?[(\[][^()\[\]]*[)\]])+|\S+`)

// splitAtSpaces is split for those separators.
func splitAtSpaces(text string, separator byte, cells []string) []string {
	cells = cells[:0]
	words := strings.FieldsSeq(text)
	if strings.ContainsAny(text, `"([`) {
		words = slices.Values(spacedCell().FindAllString(text, maxColumns+1))
	}
	for word := range words {
		last := len(cells) - 1
		switch {
		case last >= maxColumns:
			return cells
		case last < 0 && word == "#":
		case last >= 0 && isHalfDay(word) && strings.Contains(cells[last], ":"),
			last >= 0 && separator == spacesOutsideTimes && cell.IsClock(word) && isTime(cells[last]):
			cells[last] += " " + word
		default:
			cells = append(cells, strings.Trim(word, `"`))
		}
	}
	return cells
}

func isHalfDay(text string) bool {
	return strings.EqualFold(text, "AM") || strings.EqualFold(text, "PM")
}
