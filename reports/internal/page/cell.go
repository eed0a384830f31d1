package page

import (
	"math"
	"strconv"
	"time"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
)

// A Cell is one text or figure of a table. The zero value is empty.
type Cell struct {
	Text  string
	Value float64
	Unit  units.Dimension // of a quantity; for a text, that of the figures that it labels
	Link  *Page           // where it leads; may be nil
	Live  *Live           // nil for a fixed figure

	Kind   Kind
	Digits uint8 // the significant digits of a quantity that are worth showing
	Tone   Tone
	Strong bool // an answer or a total
}

// A Kind says what a cell holds.
type Kind uint8

// The kinds. All past IsText have a Value.
const (
	IsEmpty Kind = iota
	IsText
	IsQuantity // in the base unit of its dimension
	IsChange   // a signed fraction
	IsYears    // a period, good to a tenth of a year
	IsMoney    // in the currency of the user's prices
	IsDate     // in seconds since 1970, UTC
	IsNumber   // a user's own, with its Text as it was written
)

// Live is a cell's part in a calculation that a reader can vary. A format that cannot calculate shows the Value.
type Live struct {
	Name  string // by which the page's formulas know the cell
	Input bool   // it is for the reader to change

	// Formula gives the cell's value, in the notation of spreadsheets and the units of units.Usual. In it, {NAME} is a
	// named cell of the page, or all the rows of the column with that key.
	Formula string
}

// Text is a cell of words. It is empty if they are.
func Text(text string) Cell {
	if text == "" {
		return Cell{}
	}
	return Cell{Kind: IsText, Text: text}
}

// Label is the name of a row's figures. A format that shows them bare adds their unit to it.
func Label(text string, unit units.Dimension) Cell { return Cell{Kind: IsText, Text: text, Unit: unit} }

// IsFinite reports a number that can be shown or drawn.
func IsFinite(value float64) bool { return math.Abs(value) <= math.MaxFloat64 }

func figure(kind Kind, value float64) Cell {
	if !IsFinite(value) {
		return Cell{}
	}
	return Cell{Kind: kind, Value: value}
}

// Quantity is a value to show to some significant digits. Like every figure, it is empty for NaN and infinity.
func Quantity(value float64, unit units.Dimension, digits int) Cell {
	c := figure(IsQuantity, value)
	if c.Kind != IsEmpty {
		c.Unit, c.Digits = unit, uint8(digits)
	}
	return c
}

const mostDigits = 10

// Exact is a value that was given or rounded on purpose, to show with all of its digits up to ten.
func Exact(value float64, unit units.Dimension) Cell {
	if !IsFinite(value) {
		return Cell{}
	}
	value = units.Round(value, mostDigits, units.Nearest)
	// The digits are counted as they are shown: 2 MB has one, though its bits have two.
	shown, digits := units.Round(value/units.Usual(unit).Factor, mostDigits, units.Nearest), 1
	for digits < mostDigits && units.Round(shown, digits, units.Nearest) != shown {
		digits++
	}
	return Quantity(value, unit, digits)
}

// Given is Exact for a value that looks typed, and otherwise Quantity.
func Given(value float64, unit units.Dimension, digits int) Cell {
	if IsFinite(value) && units.Round(value, 5, units.Nearest) == value {
		return Exact(value, unit)
	}
	return Quantity(value, unit, digits)
}

// Count is a whole number.
func Count[T int | int64](n T) Cell { return Quantity(float64(n), units.Count, 1) }

// Change is a relative rise or fall.
func Change(fraction float64) Cell { return figure(IsChange, fraction) }

// Years is a period.
func Years(years float64) Cell { return figure(IsYears, years) }

// Money is a cost.
func Money(cost float64) Cell { return figure(IsMoney, cost) }

// Date is a day of the calendar. It is empty for the zero time.
func Date(day time.Time) Cell {
	if day.IsZero() {
		return Cell{}
	}
	year, month, date := day.Date()
	return figure(IsDate, float64(time.Date(year, month, date, 0, 0, 0, 0, time.UTC).Unix()))
}

// Number is a figure of the user's own, with the text that it was read from.
func Number(value float64, text string) Cell { return Cell{Kind: IsNumber, Value: value, Text: text} }

// IsFigure reports whether the cell has a Value.
func (c Cell) IsFigure() bool { return c.Kind > IsText }

// Toned returns the cell with a tone.
func (c Cell) Toned(tone Tone) Cell {
	c.Tone = tone
	return c
}

// Stressed returns the cell as one that should stand out.
func (c Cell) Stressed() Cell {
	c.Strong = true
	return c
}

// Linked returns the cell as a way to a page, which may be nil.
func (c Cell) Linked(to *Page) Cell {
	c.Link = to
	return c
}

// String is the cell in words, a quantity with the unit that fits it: "2.13 Gbit/s".
func (c Cell) String() string {
	switch c.Kind {
	case IsQuantity:
		digits := int(c.Digits)
		for c.Unit == units.Share && c.Value < 1 && digits < 12 && units.Round(c.Value, digits, units.Nearest) == 1 {
			digits++ // 99.99% is not 100%
		}
		if c.Unit == units.Share && math.Abs(c.Value) >= 1 {
			digits = max(digits, 3) // nor is 107% 110%
		}
		return units.FormatDigits(c.Value, c.Unit, digits)
	case IsChange:
		return phrase.If(c.Value > 0, "+") + strconv.FormatFloat(100*c.Value, 'f', 1, 64) + "%"
	case IsYears:
		return strconv.FormatFloat(c.Value, 'f', 1, 64)
	case IsMoney:
		return Amount(c.Value)
	case IsDate:
		return time.Unix(int64(c.Value), 0).UTC().Format(time.DateOnly)
	}
	return c.Text
}

// Amount writes a number with its thousands apart, and with two decimals unless it is whole: "12,500.50".
func Amount(value float64) string {
	digits := strconv.FormatFloat(math.Abs(value), 'f', 2, 64)
	whole, cents := digits[:len(digits)-3], digits[len(digits)-3:]
	for i := len(whole) - 3; i > 0; i -= 3 {
		whole = whole[:i] + "," + whole[i:]
	}
	return phrase.If(value < 0, "-") + whole + phrase.If(cents != ".00", cents)
}
