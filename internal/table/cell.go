package table

import (
	"regexp"
	"strings"

	"github.com/dimension/dimension/internal/units"
)

// A CellKind says how a workbook stores a cell. In a text file, every cell is Text.
type CellKind uint8

// The kinds of cell.
const (
	Text CellKind = iota
	Number
	Percent // a number that is shown as a percentage
	Date    // days since 30 December 1899
)

// A Cell is one value, without the spaces around it.
type Cell struct {
	Text   string
	Number float64
	Kind   CellKind

	merged bool // it repeats the cell above, with which it is merged
}

// Missing reports whether the cell is blank or says that there is no value.
func (c Cell) Missing() bool {
	if c.Text == "" || c.Text[0] >= '0' && c.Text[0] <= '9' {
		return c.Text == ""
	}
	switch strings.ToLower(c.Text) {
	case "nan", "-nan", "null", "nil", "none", "-", "--", "–", "—", "n/a", "na", "#n/a", `\n`, "u", "no data", "undefined":
		return true
	}
	return false
}

// Numeric reports whether the cell holds a number, with or without a unit.
func (c Cell) Numeric() bool {
	number, unit := c.split()
	_, ok := units.ParseNumeral(number)
	return ok && (unit == "" || isUnit(unit, dimensions...))
}

// beforeNumber matches SNMP's name for a type, and the sign in "< 0.01 Mbit/s", which stands for next to nothing.
var beforeNumber = regexp.MustCompile(`^(?:(?:Counter|Gauge)(?:32|64): *|< *([01]\b))`)

func (c Cell) split() (number, unit string) {
	if c.Text != "" && c.Text[0] > '9' {
		return units.Split(beforeNumber.ReplaceAllString(c.Text, "$1"))
	}
	return units.Split(c.Text)
}
