package table

import (
	"math"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/width"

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
	if _, plain := plainNumber(c.Text, '.'); plain {
		return true
	}
	number, unit := c.split()
	if strings.HasPrefix(unit, "-") || strings.Contains(unit, ":") { // a date or a time, and looking up a unit is slow
		return false
	}
	_, ok := units.ParseNumeral(number)
	return ok && (unit == "" || shortScale[unit] > 0 || fractionsOfRates[unit] > 0 || isUnit(unit, dimensions...))
}

// beforeNumber matches SNMP's name for a type, and the sign in "< 0.01 Mbit/s", which stands for next to nothing.
var beforeNumber = regexp.MustCompile(`^(?:(?:Counter|Gauge)(?:32|64): *|< *([01]\b))`)

func (c Cell) split() (number, unit string) {
	if c.Text != "" && c.Text[0] > '9' {
		return units.Split(beforeNumber.ReplaceAllString(narrowed(c.Text), "$1"))
	}
	return units.Split(c.Text)
}

// narrowed respells a number that was typed in the wide digits of East Asian keyboards.
func narrowed(text string) string {
	if first, _ := utf8.DecodeRuneInString(text); first >= '０' && first <= '９' {
		return width.Fold.String(text)
	}
	return text
}

// plainNumber reads the commonest kind of cell quickly: up to 15 digits with perhaps a point, whose meaning is not in
// doubt. The digits and the power of ten are both exact as floats, so their quotient is rounded as ParseFloat rounds.
func plainNumber(text string, decimal byte) (value float64, ok bool) {
	if text == "" || len(text) > 15 || text == "." {
		return 0, false
	}
	digits, places := int64(0), -1
	for i := range len(text) {
		switch c := text[i]; {
		case c-'0' < 10:
			digits = 10*digits + int64(c-'0')
		case c == '.' && places < 0:
			places = len(text) - i - 1
		default:
			return 0, false
		}
	}
	if places <= 0 {
		return float64(digits), true
	}
	return float64(digits) / math.Pow10(places), places != 3 || decimal == '.'
}
