package nettables

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/topology"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

// The headers of the tables.
const (
	Name       = topology.Name
	From       = topology.From
	To         = topology.To
	Metric     = topology.Metric
	MetricBack = topology.MetricBack
	Delay      = topology.Delay
	Risks      = topology.Risks
	Traffic    = topology.Traffic
	TrafficIn  = topology.TrafficIn
	TrafficOut = topology.TrafficOut
	Latitude   = topology.Latitude
	Longitude  = topology.Longitude
	Transit    = topology.Transit
	Failover   = topology.Failover
	LAN        = topology.LAN
	Pinned     = "pinned"
	Growth     = "growth"
	Time       = "time"
)

// A Record is what reading a table had to assume.
type Record struct {
	Facts    []string
	Warnings []string // facts that may change an answer
}

// A Format settles what a table's cells leave open. Each setting comes with its key, for messages.
type Format struct {
	Unit, UnitKey string // of traffic
	Decimal       byte
	DecimalKey    string
	Order         table.DateOrder
	OrderKey      string

	Pick func(*table.File) error // leaves out the rows that do not count, once the header is set
}

func (f Format) of(d units.Dimension) table.ColumnSpec {
	spec := table.ColumnSpec{Dimensions: []units.Dimension{d}, Decimal: f.Decimal, DecimalKey: f.DecimalKey}
	if d == units.Rate {
		spec.Unit, spec.UnitKey = f.Unit, f.UnitKey
	}
	return spec
}

// A reader goes through the rows of a table, and gathers their faults.
type reader struct {
	*table.File
	Record
	columns []*table.Column
	skipped []string
}

// mostFaults is the number of bad rows after which reading stops.
const mostFaults = 20

// column prepares a column of numbers. It is nil if the index is -1.
func (r *reader) column(index int, spec table.ColumnSpec) *table.Column {
	if index < 0 {
		return nil
	}
	r.columns = append(r.columns, r.Column(index, spec))
	return r.columns[len(r.columns)-1]
}

// find returns the column of the first of the names that the table has, or -1.
func (r *reader) find(names ...string) (int, error) {
	for _, name := range names {
		index, err := r.Find(name)
		if err != nil {
			return -1, r.Errorf(0, "%v; rename one", err)
		}
		if index >= 0 {
			return index, nil
		}
	}
	return -1, nil
}

// headerWith is the first row of the head that has one name of each list, or -1.
func (r *reader) headerWith(lists ...[]string) int {
	return slices.IndexFunc(r.Head, func(row table.Row) bool {
		return !slices.ContainsFunc(lists, func(names []string) bool { return !slices.ContainsFunc(names, row.Has) })
	})
}

// eachRow reads all but repeated headers. An error of read is placed at its row, unless it is a
// *table.Error, which is about the whole table and ends the reading.
func (r *reader) eachRow(read func(*table.Row) error) error {
	var faults []error
	for row, err := range r.Rows() {
		if err != nil {
			return err
		}
		if r.RepeatsHeader(row) {
			continue
		}
		err = read(row)
		if errors.Is(err, errNotData) {
			r.skipped = append(r.skipped, fmt.Sprintf("row %d, %s", row.Line, phrase.Clipped(row.FirstText(), 40)))
			continue
		}
		if table.IsDoubt(err) {
			return errors.Join(append(faults, err)...)
		}
		if overflow := r.Overflows(row); overflow != nil {
			faults = append(faults, overflow)
		} else if err != nil {
			faults = append(faults, r.Errorf(row.Line, "%v", err))
		}
		if len(faults) == mostFaults {
			break
		}
	}
	for _, c := range r.columns {
		r.Facts, r.Warnings = append(r.Facts, c.Facts...), append(r.Warnings, c.Warnings...)
	}
	if len(r.skipped) > 0 {
		r.Warnings = append(r.Warnings, "skipped as totals, headings or notes: "+phrase.Quoted(r.skipped, "and"))
	}
	return errors.Join(faults...)
}

// errNotData marks a row that is a title, a note or a total.
var errNotData = errors.New("the row is not data")

func isComment(row *table.Row) bool {
	return strings.HasPrefix(row.FirstText(), "#") && !spreadsheetError.MatchString(row.FirstText())
}

var spreadsheetError = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?])$`)

// isAside reports a comment, a row of totals or a line of text alone, unless it starts with a node.
func isAside(row *table.Row, nodes *Names) bool {
	first := row.FirstText()
	if _, isNode := nodes.Index(first); isNode {
		return false
	}
	alone := row.Filled() == 1 && !row.Cells[len(row.Cells)-1].Numeric()
	return alone || isComment(row) || table.IsTotal(first) || table.IsSubtotal(first)
}

// number reads a cell. A column that is nil, or a cell with no value, gives found = false.
func number(c *table.Column, row *table.Row) (value float64, found bool, err error) {
	if c == nil {
		return 0, false, nil
	}
	cell := row.At(c.Index)
	q, err := c.ReadRow(row)
	switch {
	case err == nil:
		return q.Value, true, nil
	case table.IsDoubt(err):
		return 0, false, err
	case strings.EqualFold(cell.Text, "#N/A"):
		return 0, false, fmt.Errorf("column %q: #N/A is a lookup that failed; mend it", c.Header())
	case errors.Is(err, table.ErrMissing):
		return 0, false, nil
	}
	example := strings.Trim(c.Dimensions[0].Example(), `"`)
	return 0, false, fmt.Errorf("column %q: %v; write it as in %s", c.Header(), err, example)
}

// flag reads yes or no from a column, which may be -1.
func flag(row *table.Row, column int, name string) (value, said bool, err error) {
	if column < 0 || row.At(column).Text == "" || row.At(column).Text == "-" {
		return false, false, nil
	}
	switch text := row.At(column).Text; strings.ToLower(text) {
	case "yes", "y", "true", "1":
		return true, true, nil
	case "no", "n", "false", "0":
		return false, true, nil
	default:
		return false, false, fmt.Errorf("column %q: %q is neither yes nor no; write one of them", name, text)
	}
}

// mostTraffic is far past any real network's, in bit/s.
const mostTraffic = 1e16

func traffic(c *table.Column, row *table.Row) (value float64, found bool, err error) {
	value, found, err = number(c, row)
	switch {
	case value < 0:
		err = fmt.Errorf("column %q: traffic cannot be negative; correct it", c.Header())
	case value > mostTraffic:
		err = fmt.Errorf("column %q: %s is past all belief; check the unit", c.Header(), units.Format(value, units.Rate))
	}
	return value, found, err
}
