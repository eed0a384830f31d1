package reports

import (
	"context"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/columns"
	"github.com/dimension/dimension/reports/internal/summary"
)

type csvReport struct {
	out     io.Writer
	columns []columns.Column
	header  []byte // until it is written
}

// NewCSV writes one row for each result, in bit, bit/s, s and m. It holds none of them in memory.
func NewCSV(out io.Writer, study *planner.Study, options planner.Options) Report {
	c := &csvReport{out: out, columns: columns.Flat(summary.NewOutline(study, options))}
	for i := range c.columns {
		c.header = append(appendField(c.header, strings.Join(c.columns[i].Path, ".")), ',')
	}
	c.header[len(c.header)-1] = '\n'
	return c
}

func (c *csvReport) Stage(results []planner.Result) func() error {
	above := make([]writtenNumber, len(c.columns))
	return staged(results, func(rows []byte, r *planner.Result) []byte { return c.appendRow(rows, r, above) }, c.write)
}

func (c *csvReport) Finish(context.Context) error { return c.write(nil) }

func (c *csvReport) write(rows []byte) error {
	if c.header != nil {
		rows, c.header = append(c.header, rows...), nil
	}
	_, err := c.out.Write(rows)
	return err
}

// A writtenNumber is a column's last number, and where its digits stand. Down a sweep many repeat, and copying them is
// quicker than formatting.
type writtenNumber struct {
	value      float64
	start, end int
}

func (w *writtenNumber) appendNext(rows []byte, value float64) []byte {
	if w.end > 0 && value == w.value {
		return append(rows, rows[w.start:w.end]...)
	}
	start := len(rows)
	rows = appendNumber(rows, value)
	*w = writtenNumber{value, start, len(rows)}
	return rows
}

// appendRow does the work of encoding/csv, which would need a string made of every number.
func (c *csvReport) appendRow(row []byte, r *planner.Result, above []writtenNumber) []byte {
	for i := range c.columns {
		col := &c.columns[i]
		switch value, found := col.FlatNumber(r); {
		case found && col.Text == nil:
			row = above[i].appendNext(row, value)
		case found || col.Boolean:
			row = append(row, col.Text(r)...)
		default:
			row = appendField(row, col.FlatText(r))
		}
		row = append(row, ',')
	}
	row[len(row)-1] = '\n'
	return row
}

func appendNumber(text []byte, value float64) []byte {
	switch size := math.Abs(value); {
	case size < 1e15 && value == math.Trunc(value):
		return strconv.AppendInt(text, int64(value), 10)
	case size < 1e-5 || size >= 1e21:
		return strconv.AppendFloat(text, value, 'e', -1, 64)
	}
	return strconv.AppendFloat(text, value, 'f', -1, 64)
}

// appendField puts an apostrophe before text that a spreadsheet would run as a formula.
func appendField(row []byte, text string) []byte {
	if text == "" {
		return row
	}
	if strings.IndexByte("=+-@\t\r", text[0]) >= 0 {
		text = "'" + text
	}
	if !needsQuotes(text) {
		return append(row, text...)
	}
	return append(append(append(row, '"'), strings.ReplaceAll(text, `"`, `""`)...), '"')
}

// needsQuotes counts semicolons and tabs too, as some spreadsheets split on them.
func needsQuotes(text string) bool {
	for i := range len(text) {
		switch text[i] {
		case ',', ';', '\t', '"', '\r', '\n':
			return true
		}
	}
	return false
}
