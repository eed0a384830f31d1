// Package grid lays out a workbook's sheets as rows of cells, and writes them through excelize's stream writer, which
// alone stores a formula together with its value.
package grid

import (
	"math"
	"strings"

	"github.com/dimension/dimension/internal/units"
)

// A Cell is text or a number, with its look. The zero value is empty.
type Cell struct {
	Text     string
	Number   float64
	IsNumber bool
	Formula  string // of which Number is the value
	Style
}

// A Style is the look of a cell.
type Style struct {
	Role   Role
	Format string // of a number
	Fill   string // a colour, as RRGGBB
	Bold   bool
	Right  bool // text that stands in a column of numbers
}

// A Role is a kind of cell.
type Role uint8

// The roles.
const (
	Bare    Role = iota
	Body         // of a table
	Wrapped      // of a table, and long
	Plain        // of a table that is ruled by the grid
	Long         // of such a table, and wrapped
	Header
	Title
	Heading
	Prose
	Aside
	Input // for the reader to change
	Link
)

// Text is a table's cell of text.
func Text(text string) Cell { return Cell{Text: text, Style: Style{Role: Body}} }

// As returns the cell in another role.
func (c Cell) As(role Role) Cell {
	c.Role = role
	return c
}

// Filled returns the cell with a colour behind it.
func (c Cell) Filled(colour string) Cell {
	c.Fill = colour
	return c
}

// shownIn returns the unit that a workbook has for a dimension. Shares stay fractions, and are formatted as percentages.
func shownIn(d units.Dimension) units.Unit {
	if d == units.Share {
		return units.Unit{Factor: 1}
	}
	return units.Usual(d)
}

// Labelled adds a dimension's unit to a label.
func Labelled(label string, d units.Dimension) string {
	if unit := shownIn(d).Name; unit != "" {
		return label + " (" + unit + ")"
	}
	return label
}

// Quantity is a table's cell for a value in base units, shown to at least the given significant digits.
func Quantity(value float64, d units.Dimension, digits int) Cell {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return Text("")
	}
	value /= shownIn(d).Factor
	return Cell{Number: value, IsNumber: true, Style: Style{Role: Body, Format: numberFormat(value, d, digits)}}
}

const mostDecimals = 10

var decimalFormats, percentFormats = formats("#,##0", ""), formats("#,##0", "%")

func formats(whole, suffix string) (all [mostDecimals + 1]string) {
	for decimals := range all {
		all[decimals] = strings.TrimSuffix(whole+"."+strings.Repeat("0", decimals), ".") + suffix
	}
	return all
}

func numberFormat(value float64, d units.Dimension, digits int) string {
	size, all := math.Abs(value), &decimalFormats
	if d == units.Share {
		size, all = 100*size, &percentFormats
	}
	switch {
	case size == 0 || size < 1e12 && (d == units.Count || d == units.Number && size == math.Trunc(size)):
		return all[0]
	case size < 1e-4 || size >= 1e12:
		return "0.00E+00"
	}
	decimals, roundsUp := digits-1, 1-0.5*math.Pow10(-digits)
	for limit := 10.0; size >= limit*roundsUp; limit *= 10 {
		decimals--
	}
	for limit := 1.0; size < limit*roundsUp; limit /= 10 {
		decimals++
	}
	if d == units.Share && size > 99.9 && size < 100*(1-1e-12) { // 99.99% is not 100%
		decimals = max(decimals, int(math.Ceil(-math.Log10(100-size)-1e-3)))
	}
	return all[min(max(decimals, 0), mostDecimals)]
}

// Exact is a table's cell for a value that was given or rounded on purpose, shown with all of its digits up to ten.
func Exact(value float64, d units.Dimension) Cell {
	value = units.Round(value, 10, units.Nearest)
	digits := 1
	for units.Round(value, digits, units.Nearest) != value && digits < 10 {
		digits++
	}
	return Quantity(value, d, digits)
}

// Given is Exact for a value that looks typed, and otherwise Quantity.
func Given(value float64, d units.Dimension, digits int) Cell {
	if units.Round(value, 5, units.Nearest) == value {
		return Exact(value, d)
	}
	return Quantity(value, d, digits)
}

// width is about how many digits wide the cell's content is.
func (c *Cell) width() float64 {
	if !c.IsNumber {
		return Width(c.Text)
	}
	whole := math.Floor(math.Log10(max(math.Abs(c.Number), 1))) + 1
	if strings.HasSuffix(c.Format, "%") {
		whole += 2
	}
	return min(whole*4/3, 16) + float64(max(len(c.Format)-len("#,##0"), 0)) + 1
}

// Width is about how many digits wide a text is.
func Width(text string) (width float64) {
	for _, r := range text {
		switch {
		case r >= 0x2e80:
			width += 2
		case r >= 'A' && r <= 'Z' || r == 'm' || r == 'w':
			width += 1.3
		case strings.ContainsRune(" iljtfr.,;:()'", r):
			width += 0.6
		default:
			width += 1.02
		}
	}
	return width
}

// lines is how many the text takes when it is wrapped to a width.
func lines(text string, width float64) int {
	count := 0
	for paragraph := range strings.SplitSeq(text, "\n") {
		used := 0.0
		count++
		for word := range strings.FieldsSeq(paragraph) {
			w := Width(word)
			if used > 0 && used+w > width-1 {
				count, used = count+1, 0
			}
			for used += w + 0.6; used > width+0.6; used -= width {
				count++
			}
		}
	}
	return count
}
