package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
)

// A ColumnSpec says what a column holds, and which keys settle what the file leaves open.
type ColumnSpec struct {
	Dimensions []units.Dimension // those that its values may have; the first is the usual one

	Unit, UnitKey string
	Usual         string // the unit where neither the file nor the key gives one, as bytes are of a counter
	Decimal       byte
	DecimalKey    string
}

// A Column reads quantities.
type Column struct {
	ColumnSpec
	Index    int
	Facts    []string // what was assumed
	Warnings []string
	Clashes  []string // in a monitored file: the unit key was overruled

	file     *File
	defined  Definition
	dispute  *Error // between the header and the key
	unit     string // of bare numbers; empty if there is none
	unitErr  error  // why there is none
	strange  string // a unit in the header that is not known
	scales   map[string]scale
	last     scale
	surveyed *survey

	companions
	overflowed bool // ifSpeed did, in some row
	readBare   bool
}

// A Quantity is a value in the base unit of its dimension.
type Quantity struct {
	Value     float64
	Dimension units.Dimension
}

// ErrMissing is returned for a cell that says there is no value.
var ErrMissing = errors.New("the value is missing")

// ErrUncalculated is returned for a formula whose value the workbook does not hold.
var ErrUncalculated = errors.New("it is a formula never calculated; open the workbook, recalculate it and save it")

// Column prepares to read a column. All columns that are to be read should be made before any is.
func (f *File) Column(index int, spec ColumnSpec) *Column {
	c := &Column{ColumnSpec: spec, Index: index, file: f, defined: f.defined[index], scales: map[string]scale{}}
	c.findCompanions()
	c.Decimal = cmp.Or(c.Decimal, c.defined.Decimal)
	c.settleUnit()
	f.columns = append(f.columns, c)
	return c
}

// Header is the column's title.
func (c *Column) Header() Header { return c.file.Headers[c.Index] }

// BareUnit is the unit of the column's bare numbers, if it has one.
func (c *Column) BareUnit() string { return c.unit }

// ReadBare reports whether some number that was read had no unit of its own, and so took BareUnit.
func (c *Column) ReadBare() bool { return c.readBare }

// unclear makes the error for a doubt about the whole column, which no single row is to blame for.
func (c *Column) unclear(format string, args ...any) *Error {
	return &Error{Place: fmt.Sprintf("%s, column %q", c.file.Name, c.Header()), Cause: fmt.Sprintf(format, args...)}
}

// Read returns a cell's quantity. The error is ErrMissing, an *Error if the whole column is in doubt, or else says what
// is wrong with this cell.
func (c *Column) Read(cell Cell) (Quantity, error) { return c.read(cell, "") }

// read takes the unit that the row gives a bare number, if it gives one.
func (c *Column) read(cell Cell, rowUnit string) (Quantity, error) {
	if cell.Missing() {
		return Quantity{}, ErrMissing
	}
	value, unit := cell.Number, ""
	switch cell.Kind {
	case Date:
		return Quantity{}, fmt.Errorf("%s is a date, not %s", cell.Text, c.Dimensions[0].Noun())
	case Percent:
		unit = "fraction"
	case Text:
		var plain bool
		if value, plain = plainNumber(cell.Text, c.Decimal); plain {
			break
		}
		var number string
		number, unit = cell.split()
		numeral, ok := units.ParseNumeral(number)
		if cell.Text == uncalculated {
			return Quantity{}, ErrUncalculated
		}
		if !ok {
			return Quantity{}, fmt.Errorf("%q is not %s", phrase.Clipped(cell.Text, 60), c.Dimensions[0].Noun())
		}
		if numeral.Doubtful != 0 && c.Decimal == 0 {
			if err := c.settleDecimal(cell.Text, cmp.Or(unit, rowUnit), numeral.Doubtful); err != nil {
				return Quantity{}, err
			}
		}
		value = numeral.Given(c.Decimal)
	}
	switch {
	case unit != "" || c.unitColumn < 0:
	case rowUnit != "":
		unit = rowUnit
	case c.unit == "" && value != 0:
		return Quantity{}, fmt.Errorf("%s has no unit in column %q", cell.Text, c.file.Headers[c.unitColumn])
	case c.unit == "": // nothing is nothing in any unit
		return Quantity{0, cmp.Or(c.last.dimension, c.Dimensions[0])}, nil
	}
	if unit != c.last.written || c.last.factor == 0 {
		s, err := c.scaleFor(unit, cell)
		if err != nil {
			return Quantity{}, err
		}
		c.last = s
	}
	if value = units.Scale(value, c.last.factor); math.IsInf(value, 0) {
		return Quantity{}, fmt.Errorf("%q is too large", phrase.Clipped(cell.Text, 60))
	}
	return Quantity{value, c.last.dimension}, nil
}

// Holds reports whether the first rows of a column are mostly numbers that could have one of the dimensions.
func (f *File) Holds(column int, of ...units.Dimension) bool {
	h := f.Headers[column]
	if role := f.Roles()[column]; role != NoRole && role != HighSpeedRole {
		return false
	}
	_, word := h.trailing(units.Share)
	if word == "" && f.Monitored {
		word = h.amongWords(units.Share)
	}
	if unit := cmp.Or(f.defined[column].Unit, h.bracketed(), word); unit != "" && !isUnit(unit, of...) {
		return false
	}
	numbers, others := 0, 0
	for _, row := range f.Head {
		cell := row.At(column)
		if _, unit := cell.split(); cell.Numeric() && (unit == "" || shortScale[unit] > 0 || fractionsOfRates[unit] > 0 || isUnit(unit, of...)) {
			numbers++
		} else if !cell.Missing() {
			others++
		}
	}
	if numbers+others == 0 && h.Subject() != string(h) { // its samples may start further down
		_, unit := h.trailing(of...)
		return h.bracketed() != "" || unit != ""
	}
	return numbers > others || numbers+others == 0 && h != "" && slices.ContainsFunc(f.Head, func(r Row) bool { return r.At(column).Text != "" })
}

// StatedUnit is the unit that the format, the header or the first rows give a column, or nothing.
func (f *File) StatedUnit(column int, of ...units.Dimension) string {
	for i := range f.Head {
		cell := f.Head[i].At(column)
		if _, unit := cell.split(); cell.Numeric() && shortScale[unit] == 0 && isUnit(unit, of...) {
			return unit
		}
	}
	if u := f.unitColumnOf(column, of...); u >= 0 {
		return f.Head[slices.IndexFunc(f.Head, func(r Row) bool { return r.At(u).Text != "" && isUnit(r.At(u).Text, of...) })].At(u).Text
	}
	unit, _ := f.statedUnit(column, of...)
	return unit
}
