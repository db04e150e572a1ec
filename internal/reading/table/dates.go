package table

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"time"

	"github.com/soilfield/soilfield/internal/reading/cell"
)

// ErrDateOrder marks a file that needs Options.DateOrder.
var ErrDateOrder = errors.New("set spec.files.dateOrder to DayFirst or MonthFirst")

// dates works out the order of day, month and year in a file's numeric dates.
type dates struct {
	// possible holds the orders that the dates so far allow.
	possible cell.Order
	// seen holds the stamps that were in doubt, and days the distinct dates among them.
	seen []cell.Stamp
	days []time.Time
	// line and text are those of the first.
	line int
	text string
}

func (d *dates) inDoubt() bool { return len(d.seen) > 0 && bits.OnesCount8(uint8(d.possible)) > 1 }

// order returns the first order that is possible.
func (d *dates) order() cell.Order { return d.possible & -d.possible }

// enoughDays is how many dates it takes to tell whether a year of two digits comes first or last.
const enoughDays = 5

// observe narrows the orders by a Numeric stamp.
func (d *dates) observe(stamp cell.Stamp, line int, text string) {
	if d.possible == d.order() || d.possible&stamp.Orders() == 0 {
		return
	}
	d.possible &= stamp.Orders()
	if len(d.seen) == 0 {
		d.line, d.text = line, text
	}
	d.seen = append(d.seen, stamp)
	wall, _ := stamp.Wall(cell.YearFirst)
	if day := wall.Truncate(24 * time.Hour); len(d.days) < enoughDays && !slices.Contains(d.days, day) {
		d.days = append(d.days, day)
		if len(d.days) == enoughDays {
			d.placeYear()
		}
	}
}

// placeYear decides whether the year comes first. In the wrong order, successive days lie a year apart.
func (d *dates) placeYear() {
	others := d.possible &^ cell.YearFirst
	if others == 0 || others == d.possible {
		return
	}
	for order := cell.DayFirst; order < cell.YearFirst; order <<= 1 {
		if others&order != 0 && d.extent(order) <= d.extent(cell.YearFirst) {
			d.possible = others
			return
		}
	}
	d.possible = cell.YearFirst
}

// walls returns the clock times of the stamps in doubt, in seconds and sorted.
func (d *dates) walls(order cell.Order) []int64 {
	walls := make([]int64, len(d.seen))
	for i, stamp := range d.seen {
		wall, _ := stamp.Wall(order)
		walls[i] = wall.Unix()
	}
	slices.Sort(walls)
	return walls
}

func (d *dates) extent(order cell.Order) int64 {
	walls := d.walls(order)
	return walls[len(walls)-1] - walls[0]
}

// runsThroughMidnight reports whether, in this order, some row is followed within hours by one of the next day.
func (d *dates) runsThroughMidnight(order cell.Order) bool {
	const day, near = 24 * 3600, 6 * 3600
	walls := d.walls(order)
	for i := 1; i < len(walls); i++ {
		if walls[i]/day != walls[i-1]/day && walls[i]-walls[i-1] <= near {
			return true
		}
	}
	return false
}

// settle chooses an order when no date has proved one, and says so; or it fails, naming the setting.
func (d *dates) settle(t *Table) error {
	if !d.inDoubt() {
		return nil
	}
	yearInDoubt := d.possible&cell.YearFirst != 0 && len(d.days) == 1
	d.placeYear()
	if !d.inDoubt() && !yearInDoubt {
		return nil
	}
	why := "nothing in the file tells where the year is"
	if d.inDoubt() {
		dayFirst, monthFirst := d.runsThroughMidnight(cell.DayFirst), d.runsThroughMidnight(cell.MonthFirst)
		why = "only then does the record run on through midnight"
		switch {
		case dayFirst && !monthFirst:
			d.possible = cell.DayFirst
		case monthFirst && !dayFirst:
			d.possible = cell.MonthFirst
		case d.seen[0].Dotted:
			d.possible, why = cell.DayFirst, "dates with dots are written so"
		case slices.Equal(d.walls(cell.DayFirst), d.walls(cell.MonthFirst)) && len(d.days) == 1:
			d.possible, why = cell.DayFirst, "day and month are the same"
		default:
			return fmt.Errorf("line %d: %.40q may have the day or the month first, and no other date tells; %w", d.line, d.text, ErrDateOrder)
		}
	}
	t.note(fmt.Sprintf("dates such as %.40q are read as %s, because %s; set spec.files.dateOrder to be sure", d.text, d.possible, why))
	return nil
}
