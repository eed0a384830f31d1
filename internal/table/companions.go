package table

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/dimension/dimension/internal/units"
)

// companions are the columns that a Column reads with its own. Each is -1 if there is none.
type companions struct {
	unitColumn, rawColumn, highSpeedColumn int

	raw scale // of the numbers in rawColumn
}

// Companions lists the other columns that ReadRow uses.
func (c *Column) Companions() (columns []int) {
	for _, column := range []int{c.unitColumn, c.rawColumn, c.highSpeedColumn} {
		if column >= 0 {
			columns = append(columns, column)
		}
	}
	return columns
}

// findCompanions comes before the column's unit is settled, as a raw column gets that from the one that shows it.
func (c *Column) findCompanions() {
	f := c.file
	c.companions = companions{unitColumn: -1, rawColumn: -1, highSpeedColumn: -1}
	if !slices.ContainsFunc(c.Dimensions, func(d units.Dimension) bool { return d == units.Rate || d == units.Size || d == units.Share }) {
		return
	}
	if f.Roles()[c.Index] == RawRole {
		if unit := f.provenUnit(f.shownTwin(c.Index), c.Index); unit != "" {
			c.defined = Definition{Unit: unit, Source: "the column that shows it"}
		}
		return
	}
	c.unitColumn = f.unitColumnOf(c.Index, c.Dimensions...)
	if c.unitColumn >= 0 {
		c.Facts = append(c.Facts, fmt.Sprintf("column %q gives the unit of %q in each row", f.Headers[c.unitColumn], c.Header()))
	}
	if raw := f.RawTwin(c.Index); raw >= 0 {
		c.takeRaw(raw)
	}
	if high := f.InRole(HighSpeedRole); high != nil && high[0] != c.Index && speedWords.MatchString(string(c.Header())) {
		c.highSpeedColumn = high[0]
	}
}

// ReadRow returns the column's quantity in a row, as the columns beside it qualify it. The errors are those of Read.
func (c *Column) ReadRow(r *Row) (Quantity, error) {
	cell, unit := r.At(c.Index), ""
	switch {
	case c.rawColumn >= 0:
		return c.readRaw(cell, r.At(c.rawColumn))
	case c.unitColumn >= 0:
		if unit = r.At(c.unitColumn).Text; unit != "" && unit[0] >= utf8.RuneSelf {
			unit = width.Fold.String(unit)
		}
	}
	q, err := c.read(cell, unit)
	if c.file.Monitored || err != nil || q.Dimension != units.Rate || math.Abs(q.Value/mostIfSpeed-1) > 1e-5 ||
		q.Value != mostIfSpeed && !speedWords.MatchString(string(c.Header())) {
		return q, err
	}
	mega, ok := r.At(c.highSpeedColumn).count()
	if !ok || mega <= 0 {
		return Quantity{}, ErrSpeedOverflow
	}
	if !c.overflowed {
		c.overflowed = true
		c.Facts = append(c.Facts, fmt.Sprintf("where column %q overflows at 4294967295, the speed is that in %q",
			c.Header(), c.file.Headers[c.highSpeedColumn]))
	}
	return Quantity{1e6 * mega, units.Rate}, nil
}

// mostIfSpeed is what ifSpeed reads on any faster port, whose speed is then in ifHighSpeed, in Mbit/s (RFC 2863).
const mostIfSpeed = 1<<32 - 1

// ErrSpeedOverflow is returned for such a speed in a row that has no ifHighSpeed.
var ErrSpeedOverflow = errors.New("4294967295 bit/s is the most that ifSpeed holds, and stands for any faster port; " +
	"add a column ifHighSpeed, or write the port's speed")

var speedWords = regexp.MustCompile(`(?i)speed|bandwidth|capacity`)

// unitColumnOf finds the column that gives another's unit, or -1. One such as "Capacity unit" serves the columns that
// it names. A bare "Unit" serves those before it, back to the last of its kind, or if they hold no figures, those after.
func (f *File) unitColumnOf(column int, of ...units.Dimension) int {
	all := f.InRole(UnitRole)
	if all == nil || slices.Contains(all, column) {
		return -1
	}
	suits := func(u int) bool {
		return someCell(func(c Cell) bool { return c.Text != "" && isUnit(c.Text, of...) })(f, u)
	}
	for _, u := range all {
		if f.namesColumn(u, column) && suits(u) {
			return u
		}
	}
	for i, u := range all {
		from, to := 0, len(f.Headers)
		if i > 0 {
			from = all[i-1] + 1
		}
		if i+1 < len(all) {
			to = all[i+1]
		}
		served := f.figuresIn(from, u)
		if len(served) == 0 || len(all) == 1 && f.Monitored {
			served = append(served, f.figuresIn(u+1, to)...)
		}
		if !slices.Contains(served, column) || !suits(u) || f.namesAnyColumn(u) {
			continue
		}
		// A header's own unit stands, unless that would leave the column of units with nothing to serve.
		isBare := func(other int) bool { unit, _ := f.statedUnit(other, of...); return unit == "" }
		if isBare(column) || !slices.ContainsFunc(served, isBare) && column == served[len(served)-1] {
			return u
		}
	}
	return -1
}

// namesColumn reports a column of units whose other words all stand in another column's header.
func (f *File) namesColumn(unitColumn, column int) bool {
	subject := strings.Fields(unitWord.ReplaceAllString(f.Headers[unitColumn].LowerWords(), " "))
	words := strings.Fields(f.Headers[column].LowerWords())
	return len(subject) > 0 && !slices.ContainsFunc(subject, func(word string) bool { return !slices.Contains(words, word) })
}

func (f *File) namesAnyColumn(unitColumn int) bool {
	return slices.ContainsFunc(f.figuresIn(0, len(f.Headers)), func(column int) bool { return f.namesColumn(unitColumn, column) })
}

// figuresIn lists the columns of a range whose numbers measure something.
func (f *File) figuresIn(from, to int) (columns []int) {
	if f.figures == nil {
		f.figures = make([]bool, len(f.Headers))
		for i, h := range f.Headers {
			names := h.IsIdentifier() || h.Match("name") > NoMatch || timeWords.MatchString(string(h)) && f.Mostly(i, Cell.IsTime)
			f.figures[i] = !names && f.Roles()[i] == NoRole && holdsNumbers(f, i)
		}
	}
	for i := from; i < to; i++ {
		if f.figures[i] {
			columns = append(columns, i)
		}
	}
	return columns
}

var (
	timeWords = regexp.MustCompile(`(?i)time|date|stamp|clock|epoch`)
	rawMark   = regexp.MustCompile(`(?i)^raw[ _.-]+|[ _.-]*[(\[]raw[)\]]$|[ _.-]+raw$`)
)

// shownTwin returns the column that shows a raw one's values to people, or -1.
func (f *File) shownTwin(raw int) int {
	name := rawMark.ReplaceAllString(string(f.Headers[raw]), "")
	if f.hasOwnRawMark(raw) {
		return raw - 1
	}
	if name == string(f.Headers[raw]) {
		return -1
	}
	if shown := slices.Index(f.Headers, Header(name)); shown >= 0 {
		return shown
	}
	return slices.IndexFunc(f.Headers, func(h Header) bool { return h.Match(name) >= WithUnit })
}

// hasOwnRawMark knows a raw column in any language, where a report has one for every column: its header adds to the
// one before it the same word in brackets that the second header adds to the first, whose column holds times.
func (f *File) hasOwnRawMark(column int) bool {
	if column == 0 {
		return false
	}
	mark, found := strings.CutPrefix(string(f.Headers[1]), string(f.Headers[0]))
	return found && strings.HasSuffix(mark, ")") && f.Headers[column] == f.Headers[column-1]+Header(mark) &&
		f.Mostly(1, func(c Cell) bool { return c.Numeric() && c.IsTime() })
}

// RawTwin returns the column that holds another's values unrounded, or -1.
func (f *File) RawTwin(shown int) int {
	for _, raw := range f.InRole(RawRole) {
		if f.shownTwin(raw) == shown {
			return raw
		}
	}
	return -1
}

// takeRaw reads a raw column in place of this one, if its unit can be proved.
func (c *Column) takeRaw(raw int) {
	f := c.file
	unit := f.provenUnit(c.Index, raw)
	s, err := c.scaleOf(unit)
	if err != nil {
		if slices.Contains(c.Dimensions, units.Rate) {
			c.Warnings = append(c.Warnings, fmt.Sprintf("column %q is not used, as its numbers are not those of %q in bits or in bytes; "+
				"check which of the two is right", f.Headers[raw], c.Header()))
		}
		return
	}
	c.rawColumn, c.raw = raw, s
	c.Facts = append(c.Facts, fmt.Sprintf("column %q is read from %q, whose numbers agree with it in %s", c.Header(), f.Headers[raw], unit))
}

func (c *Column) readRaw(shown, raw Cell) (Quantity, error) {
	value, ok := rawNumber(raw)
	switch {
	case ok:
		return Quantity{value * c.raw.factor, c.raw.dimension}, nil
	case shown.Missing():
		return Quantity{}, ErrMissing
	}
	return Quantity{}, fmt.Errorf("it has no number beside it in %q", c.file.Headers[c.rawColumn])
}

// rawNumber reads a number that a program wrote, which groups no thousands.
func rawNumber(c Cell) (value float64, ok bool) {
	if c.Kind == Number {
		return c.Number, true
	}
	if value, ok = plainNumber(c.Text, '.'); ok {
		return value, true
	}
	n, ok := units.ParseNumeral(c.Text)
	return n.Value, ok
}

// provenUnit returns the one unit in which the first raw values round to those shown, or nothing. If the rounding is
// too coarse to tell bits from bytes, the format's word counts.
func (f *File) provenUnit(shown, raw int) string {
	var fitting []string
	stated, _ := f.statedUnit(shown, units.Rate, units.Size)
	for _, unit := range []string{"B/s", "bit/s", "B", "bit", stated} {
		for _, decimal := range []byte(".,") {
			if !slices.Contains(fitting, unit) && f.roundsTo(raw, unit, shown, stated, decimal) {
				fitting = append(fitting, unit)
			}
		}
	}
	if defined := f.defined[raw].Unit; slices.Contains(fitting, defined) {
		return defined
	}
	if len(fitting) != 1 {
		return ""
	}
	return fitting[0]
}

// roundsTo reports whether nine in ten of the first raw values, in a unit, are those shown with a decimal mark.
func (f *File) roundsTo(raw int, rawUnit string, shown int, bareUnit string, decimal byte) bool {
	const binarySlack = 0.1 // a TByte that goes by 1024 is so much more than one that goes by 1000
	dimension := units.Rate
	if isUnit(rawUnit, units.Size) {
		dimension = units.Size
	}
	perRaw, err := units.Factor(rawUnit, dimension)
	agreeing, all := 0, 0
	for i := 0; i < len(f.Head) && err == nil; i++ {
		row := &f.Head[i]
		number, unit := row.At(shown).split()
		if unit == "" {
			unit = bareUnit
		}
		numeral, isNumber := units.ParseNumeral(number)
		value, hasRaw := rawNumber(row.At(raw))
		if !isNumber || !hasRaw || IsTotal(row.FirstText()) {
			continue
		}
		all++
		perShown, unitErr := units.Factor(unit, dimension)
		lastDigit := 1.0
		if mark := strings.LastIndexAny(number, ".,"); mark >= 0 && (numeral.Decimal == number[mark] || numeral.Doubtful == decimal) {
			lastDigit = math.Pow10(mark + 1 - len(number))
		}
		want := numeral.Given(decimal)
		if unitErr == nil && math.Abs(value*perRaw/perShown-want) <= lastDigit+binarySlack*math.Abs(want) {
			agreeing++
		}
	}
	return all > 0 && 10*agreeing >= 9*all
}
