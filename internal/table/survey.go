package table

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/dimension/dimension/internal/units"
)

// A survey is what a whole column shows of how its numbers are written.
type survey struct {
	points, commas int // cells that prove the decimal mark
	doubtful       int
	small          map[string]int // whole numbers below 1000, by their unit
	ungrouped      int            // whole numbers from 1000 up, written without a mark
	withUnit       int
	fractions      int     // bare numbers that are not whole
	largest        float64 // of the bare numbers
	twelveHour     bool    // the file has times with AM or PM
	ranges         bool    // its times are ranges, as in a report that a tool wrote for people
}

func (s *survey) add(cell Cell, rowUnit string) {
	number, unit := cell.split()
	n, ok := units.ParseNumeral(number)
	if !ok || cell.Kind == Date || unit != "" && (unit[0] == '-' || unit[0] == '/' || unit[0] == ':') {
		return
	}
	if factor := shortScale[unit]; factor > 0 {
		s.largest = max(s.largest, factor*math.Abs(n.Value))
	} else if unit != "" {
		s.withUnit++
	} else if s.largest = max(s.largest, math.Abs(n.Value)); n.Value != math.Trunc(n.Value) {
		s.fractions++
	}
	switch {
	case cell.Kind != Text:
	case n.Doubtful != 0:
		s.doubtful++
	case n.Decimal == '.':
		s.points++
	case n.Decimal == ',':
		s.commas++
	case n.Value >= 1000:
		s.ungrouped++
	case n.Value > 0:
		if unit = cmp.Or(unit, rowUnit); len(s.small) < mostUnits || s.small[unit] > 0 {
			s.small[unit]++
		}
	}
}

const mostUnits = 20

// ample is the number of proofs after which the rest of a long file has nothing to add.
const ample = 1000

func (s *survey) conclusive() bool {
	return s.points+s.commas >= ample && (s.largest > 1 || s.withUnit >= ample)
}

// survey reads the file once more, for all of its columns at once.
func (c *Column) survey() (*survey, error) {
	if c.surveyed != nil {
		return c.surveyed, nil
	}
	f := c.file
	twelveHour, ranges := false, false
	for _, row := range f.Head {
		for _, cell := range row.Cells {
			twelveHour = twelveHour || strings.Contains(cell.Text, ":") && (strings.HasSuffix(cell.Text, " AM") || strings.HasSuffix(cell.Text, " PM"))
			ranges = ranges || strings.Contains(cell.Text, " - ") && cell.IsTime()
		}
	}
	for _, column := range f.columns {
		column.surveyed = &survey{twelveHour: twelveHour, ranges: ranges, small: map[string]int{}}
	}
	for row, err := range f.Rows() {
		if err != nil {
			return nil, err
		}
		done := true
		for _, column := range f.columns {
			if !column.surveyed.conclusive() {
				done = false
				if !IsTotal(row.Cells[0].Text) {
					column.surveyed.add(row.At(column.Index), row.At(column.unitColumn).Text)
				}
			}
		}
		if done {
			break
		}
	}
	return c.surveyed, nil
}

// settleDecimal decides what the mark in a number such as "1,234" is, by the strongest evidence that the file has.
func (c *Column) settleDecimal(example, unit string, mark byte) error {
	own, err := c.survey()
	if err != nil {
		return err
	}
	var all survey
	for _, column := range c.file.columns {
		if s := column.surveyed; s != nil {
			all.points, all.commas = all.points+s.points, all.commas+s.commas
		}
	}
	other, delimiter := '.'+','-mark, c.file.delimiter
	small := own.small[unit] // numbers in another unit say nothing of how large these are
	var why string
	switch {
	case own.points > 0 && own.commas > 0:
	case own.points+own.commas > 0:
		c.Decimal = map[bool]byte{true: '.', false: ','}[own.points > 0]
		return nil
	case (all.points > 0) != (all.commas > 0):
		c.Decimal, why = map[bool]byte{true: '.', false: ','}[all.points > 0], "other columns show"
	case mark == '.' && (delimiter == ',' || delimiter == ' ') && !(own.ranges && own.withUnit > 0):
		c.Decimal = '.'
		return nil
	case own.ungrouped > 0 && delimiter != ',':
		c.Decimal, why = mark, "other thousands in the column are not grouped"
	case own.ungrouped > 0:
	case own.twelveHour:
		c.Decimal, why = '.', "the file's times are written the English way"
	case small > 0 && delimiter == ',', small >= 3 && small+own.doubtful >= 20:
		c.Decimal, why = other, "the column's other numbers are whole"
	case small == 0 && c.stepsUpTo(unit, own):
		c.Decimal, why = mark, "the unit changes where the numbers reach 1000"
	}
	if c.Decimal == 0 {
		return c.unclear(`the mark in %q could group thousands or start decimals; set %s = "." or "," to name the decimal mark`, example, c.DecimalKey)
	}
	c.Facts = append(c.Facts, fmt.Sprintf("in column %q the decimal mark is taken to be %q, as %s (%s overrides this)", c.Header(), string(c.Decimal), why, c.DecimalKey))
	return nil
}

// stepsUpTo reports a column whose whole numbers are all in smaller units, as where "938 Mbit/s" is followed by
// "1.552 Gbit/s".
func (c *Column) stepsUpTo(unit string, seen *survey) bool {
	own, err := c.scaleOf(unit)
	for other := range seen.small {
		if s, err := c.scaleOf(other); err != nil || s.factor >= own.factor {
			return false
		}
	}
	return err == nil && len(seen.small) > 0
}
