package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
)

// A ColumnSpec says what a column holds, and which keys settle what the file leaves open.
type ColumnSpec struct {
	Dimensions []units.Dimension // those that its values may have; the first is the usual one

	Unit, UnitKey string
	Decimal       byte
	DecimalKey    string
}

// A Column reads quantities.
type Column struct {
	ColumnSpec
	Index    int
	Facts    []string // what was assumed
	Warnings []string

	file     *File
	unit     string // of bare numbers; empty if there is none
	unitErr  error  // why there is none
	strange  string // a unit in the header that is not known
	scales   map[string]scale
	last     scale
	surveyed *survey
}

type scale struct {
	written   string // in the cell
	factor    float64
	dimension units.Dimension
}

// isShortFor reports a size that is the rate without its "per second", as Mb is of Mb/s.
func (s scale) isShortFor(rate scale) bool {
	return s.dimension == units.Size && rate.dimension == units.Rate && s.factor == rate.factor
}

// A Quantity is a value in the base unit of its dimension.
type Quantity struct {
	Value     float64
	Dimension units.Dimension
}

// ErrMissing is returned for a cell that says there is no value.
var ErrMissing = errors.New("the value is missing")

// Column prepares to read a column. All columns that are to be read should be made before any is.
func (f *File) Column(index int, spec ColumnSpec) *Column {
	c := &Column{ColumnSpec: spec, Index: index, file: f, scales: map[string]scale{}}
	f.columns = append(f.columns, c)
	header := f.Headers[index]
	stated := header.bracketed()
	// A last word can look like a unit by chance, as in "router B", so there the key has the last say.
	if name, word := header.trailing(spec.Dimensions...); stated == "" && spec.Unit == "" && (len(word) > 1 || len(spec.Dimensions) == 1 && name != "" || word == "%") {
		stated = word
	}
	given, _ := c.scaleOf(spec.Unit)
	own, err := c.scaleOf(stated)
	switch strange := header.strangeUnit(stated); {
	case strange != "" && spec.Dimensions[0] != units.Count && spec.Dimensions[0] != units.Number:
		if c.unit = spec.Unit; spec.Unit == "" {
			c.strange = strange
		}
	case stated == "", err != nil && spec.Unit != "":
		c.unit = spec.Unit
	case err != nil:
		c.unitErr = err
	case spec.Unit == "fraction" && own.dimension == units.Share, // a "%" column may hold either
		own.isShortFor(given):
		c.unit = spec.Unit
	default:
		if c.unit = stated; spec.Unit != "" && (given.factor != own.factor || given.dimension != own.dimension) {
			c.Warnings = append(c.Warnings, fmt.Sprintf("column %q gives its own unit, so %s = %q is not used", header, spec.UnitKey, spec.Unit))
		}
	}
	return c
}

// Header is the column's title.
func (c *Column) Header() Header { return c.file.Headers[c.Index] }

// BareUnit is the unit of the column's bare numbers, if it has one.
func (c *Column) BareUnit() string { return c.unit }

func (c *Column) scaleOf(unit string) (scale, error) {
	var firstErr error
	for _, d := range c.Dimensions {
		factor, err := units.Factor(unit, d)
		if err == nil {
			return scale{factor: factor, dimension: d}, nil
		}
		if firstErr == nil || errors.Is(err, units.ErrBitsOrBytes) {
			firstErr = err
		}
	}
	return scale{}, firstErr
}

// unclear makes the error for a doubt about the whole column, which no single row is to blame for.
func (c *Column) unclear(format string, args ...any) error {
	return &Error{fmt.Sprintf("%s, column %q", c.file.Name, c.Header()), fmt.Sprintf(format, args...)}
}

// Read returns a cell's quantity. The error is ErrMissing, an *Error if the whole column is in doubt, or else says what
// is wrong with this cell.
func (c *Column) Read(cell Cell) (Quantity, error) {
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
		var number string
		number, unit = cell.split()
		numeral, ok := units.ParseNumeral(number)
		if !ok {
			return Quantity{}, fmt.Errorf("%q is not %s", phrase.Clipped(cell.Text, 60), c.Dimensions[0].Noun())
		}
		if numeral.Doubtful != 0 && c.Decimal == 0 {
			if err := c.settleDecimal(cell.Text, numeral.Doubtful); err != nil {
				return Quantity{}, err
			}
		}
		value = numeral.Given(c.Decimal)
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

func (c *Column) scaleFor(unit string, cell Cell) (s scale, err error) {
	if known, found := c.scales[unit]; found {
		return known, nil
	}
	switch joined, joinErr := c.scaleOf(unit + c.unit); {
	case unit == "":
		s, err = c.bareScale(cell)
	case len(unit) == 1 && joinErr == nil && strings.Contains("kKMGT", unit): // "1.2 M" in a column of B/s
		s = joined
	default:
		if s, err = c.scaleOf(unit); errors.Is(err, units.ErrBitsOrBytes) {
			err = c.unclear(`%v; write "bit" or "byte" in the cells`, err)
		}
	}
	if err == nil && s.dimension == units.Size && c.Dimensions[0] == units.Rate {
		s, err = c.volumeOrRate(s, cmp.Or(unit, c.unit))
	}
	if s.written = unit; err == nil {
		c.scales[unit] = s
	}
	return s, err
}

var (
	volumeWords = regexp.MustCompile(`(?i)vol|total|sum|transfer|usage|payload|interval|period`)
	rateWords   = regexp.MustCompile(`(?i)rate|speed|bandwidth|throughput`)
)

// volumeOrRate settles a size in a column of traffic, since people write Mb for Mb/s.
func (c *Column) volumeOrRate(s scale, unit string) (scale, error) {
	given, _ := c.scaleOf(c.Unit)
	header := string(c.Header())
	fix := fmt.Sprintf("set %s = %q for a volume per step, or %q for a rate", c.UnitKey, unit, unit+"/s")
	switch inBits := strings.Contains(strings.ToLower(unit), "bit"); {
	case s.isShortFor(given):
		return given, nil
	case given.dimension == units.Size || volumeWords.MatchString(header):
	case !inBits && strings.HasSuffix(unit, "b") || rateWords.MatchString(header):
		return s, c.unclear("%s is a size, but the column may hold rates; %s", unit, fix)
	case inBits && len(c.Warnings) == 0:
		c.Warnings = append(c.Warnings, fmt.Sprintf("column %q is in %s, and so is taken as a volume; %s", header, unit, fix))
	}
	return s, nil
}

func (c *Column) bareScale(cell Cell) (scale, error) {
	usual := c.Dimensions[0]
	fix := fmt.Sprintf("put it in the header, as in %q, or set %s = %q",
		trim(brackets.ReplaceAllString(string(c.Header()), ""))+" ("+usual.ExampleUnit()+")", c.UnitKey, usual.ExampleUnit())
	switch {
	case usual == units.Count || usual == units.Number:
		if c.unitErr != nil && !errors.Is(c.unitErr, units.ErrBitsOrBytes) {
			return scale{}, c.unclear("%v; rename the column", c.unitErr)
		}
		return scale{factor: 1, dimension: usual}, nil
	case c.strange != "":
		return scale{}, c.unclear("%q is not a known unit of %s; convert the numbers to one, such as %q, and name it in the header or in %s", c.strange, usual.Noun(), usual.ExampleUnit(), c.UnitKey)
	case c.unitErr != nil:
		return scale{}, c.unclear("%v; give the right unit: %s", c.unitErr, fix)
	}
	s, _ := c.scaleOf(c.unit)
	if c.unit != "" && (s.dimension != units.Share || c.Unit != "") {
		return c.scaleOf(c.unit)
	}
	seen, err := c.survey()
	switch {
	case err != nil:
		return scale{}, err
	case c.unit != "" && s.factor < 1 && seen.largest <= 1 && seen.fractions > 0:
		return scale{}, c.unclear(`the header says %%, but no value is above 1, so they could be fractions; set %s = "%%" or "fraction"`, c.UnitKey)
	case c.unit != "":
		return s, nil
	case seen.withUnit > 0 && seen.largest == 0: // nothing is nothing in any unit
		return scale{factor: 1, dimension: usual}, nil
	case seen.withUnit > 0 && (usual != units.Share || seen.largest >= 1):
		return scale{}, fmt.Errorf("%s %w", cell.Text, units.ErrNoUnit)
	case usual == units.Share && seen.largest <= 1:
		return scale{factor: 1, dimension: usual}, nil
	}
	return scale{}, c.unclear("the numbers have no unit; %s", fix)
}

// Holds reports whether the first rows of a column are mostly numbers that could have one of the dimensions.
func (f *File) Holds(column int, of ...units.Dimension) bool {
	h := f.Headers[column]
	_, word := h.trailing(units.Share)
	if unit := cmp.Or(h.bracketed(), word); unit != "" && !isUnit(unit, of...) {
		return false
	}
	numbers, others := 0, 0
	for _, row := range f.Head {
		cell := row.At(column)
		if _, unit := cell.split(); cell.Numeric() && (unit == "" || isUnit(unit, of...)) {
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
