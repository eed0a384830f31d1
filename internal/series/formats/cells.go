package formats

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/table"
)

// A rowFunc takes the rows of a table.Scan.
type rowFunc = func(line int, cells []table.Cell) bool

// gap is the cell of a sample that is missing.
var gap = table.Cell{Text: "NaN"}

// number makes the cell of a number that a program wrote, in which a point never groups thousands.
func number(text string) table.Cell {
	value, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil:
		return table.Cell{Text: text}
	case math.IsNaN(value) || math.IsInf(value, 0):
		return gap
	}
	return table.Cell{Text: text, Number: value, Kind: table.Number}
}

func epoch(seconds int64) table.Cell { return table.Cell{Text: strconv.FormatInt(seconds, 10)} }

// local makes the cell of a time from what the clock on the wall showed, as if in UTC, and the epoch seconds then. Both
// count: the first gives the hour of the day, and the second keeps the order when clocks change.
func local(wall time.Time, seconds int64) table.Cell {
	offset := wall.Sub(time.Unix(seconds, 0)).Round(15 * time.Minute)
	if offset.Abs() > 14*time.Hour {
		return epoch(seconds)
	}
	return table.Cell{Text: time.Unix(seconds, 0).In(time.FixedZone("", int(offset.Seconds()))).Format(time.RFC3339)}
}

func texts(cells []table.Cell) []string {
	all := make([]string, len(cells))
	for i, cell := range cells {
		all[i] = strings.Clone(cell.Text)
	}
	return all
}

// columnNamed returns the column with the whole name, in any case, or -1.
func columnNamed(f *table.File, name string) int {
	return slices.IndexFunc(f.Headers, func(h table.Header) bool { return h.Match(name) == table.Whole })
}

// cellNamed returns the cell that holds the name, in any case, or -1.
func cellNamed(cells []table.Cell, name string) int {
	return slices.IndexFunc(cells, func(c table.Cell) bool { return strings.EqualFold(c.Text, name) })
}

// rowWith returns the first row of the head that holds all the names, or -1.
func rowWith(f *table.File, names ...string) int {
	return slices.IndexFunc(f.Head, func(r table.Row) bool {
		return !slices.ContainsFunc(names, func(name string) bool { return cellNamed(r.Cells, name) < 0 })
	})
}

// eachRow calls a function with the rows of a table until it returns false or an error.
func eachRow(f *table.File, do func(*table.Row) (more bool, err error)) error {
	for row, err := range f.Rows() {
		if err != nil {
			return err
		}
		if more, err := do(row); !more || err != nil {
			return err
		}
	}
	return nil
}

// eachLine is eachRow for the lines of a text.
func eachLine(c *table.Content, do func(line int, text string) (more bool, err error)) error {
	var fault error
	err := c.Lines(func(line int, text string) (more bool) {
		more, fault = do(line, text)
		return more && fault == nil
	})
	if err != nil {
		return err
	}
	return fault
}

// inAndOut returns the two names if they are all that there is and differ only in their direction.
func inAndOut(names []string) []string {
	if len(names) != 2 {
		return nil
	}
	if table.Opposite(table.Header(names[0]), table.Header(names[1])) {
		return names
	}
	return nil
}
