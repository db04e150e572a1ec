package table

import (
	"errors"
	"fmt"

	"github.com/soilfield/soilfield/internal/reading/cell"
)

// ErrDecimalMark marks a file that needs Options.DecimalMark.
var ErrDecimalMark = errors.New("set spec.files.decimalMark to Comma or Point")

// doubt is a number such as 1,234, whose separator may be the decimal mark or group thousands.
type doubt struct {
	line int
	text string
	mark cell.Mark
}

// observeNumbers looks in the present line for a number that proves the decimal mark. Such a number wins
// over the declared mark, which serves all of a field's files, workbooks among them.
func (p *pass) observeNumbers(line int) {
	for i := 0; i < len(p.numeric) && p.mark == 0; i++ {
		text := cellAt(p.cells, p.numeric[i])
		n, err := cell.ParseNumber(text, 0)
		switch {
		case err != nil:
		case n.Proves != 0:
			p.mark = n.Proves
		case n.Doubt == '.' && p.separator == ',' && p.declaredMark != ',':
			// Where commas part the cells, nobody groups thousands with points.
		case n.Doubt != 0 && p.doubt.mark != ',':
			p.doubt = doubt{line, text, n.Doubt}
		}
	}
}

// settleMark chooses a decimal mark when no number has proved one; or it fails, naming the setting.
func (p *pass) settleMark() error {
	switch {
	case p.mark != 0 || p.doubt.mark == 0:
	case p.declaredMark != 0:
		p.mark = p.declaredMark
	case p.doubt.mark == '.' || p.separator == ';':
		// Semicolons part the cells because the comma is taken as the decimal mark.
		p.mark = p.doubt.mark
	default:
		return fmt.Errorf("line %d: the comma in %.40q may be a decimal mark or group thousands, and no other number tells; %w",
			p.doubt.line, p.doubt.text, ErrDecimalMark)
	}
	return nil
}
