package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

// An exportSpec is the measured.* keys.
type exportSpec struct {
	path, sheet, unit, counter, decimal                      string
	interval                                                 float64 // that a volume covers, in seconds; 0 for the step
	time, traffic, by                                        []string
	statistic                                                statistic
	dateOrder                                                table.DateOrder
	utilisation, utilisationUnit, throughput, throughputUnit string
}

// trafficDimensions are a rate, a volume per interval, and a share of the link's capacity.
var trafficDimensions = []units.Dimension{units.Rate, units.Size, units.Share}

// An export is a monitoring file: samples of one link or of many.
type export struct {
	exportSpec
	kind planner.Kind
	file *table.File
	name string

	times       *table.Times // nil if there is no column of times
	names       []int        // the columns that name the series
	labels      []labelColumn
	unreadTimes string // a column that seems to hold times, if none can be read
	groups      []group

	series  []*series
	named   map[string]*series
	tally   tally
	skipped []string // columns that name no row of the inventory
}

// A group is the columns of one series: traffic, then a cell's counters. A wide export has one for each link.
type group struct {
	name     string
	columns  []*table.Column
	traffics int // how many of the columns are traffic
}

// A series is the samples of one link or cell, a column each. NaN marks one that is missing.
type series struct {
	name       string
	group      *group
	nanos      []int64
	hours      []uint8
	values     [][]float64
	dimensions []units.Dimension
	zeros      []uint64 // of each counter: its first reading, so that floats keep the differences exact
	unreadable int
	firstFault string
}

// readExport reads the measurements, and gives each row its series.
func (b *builder) readExport(d *draft, rows []row) (x *export, joined []row, err error) {
	x = &export{exportSpec: d.measured, kind: d.Kind, name: b.scenario.locate(d.measured.path), named: map[string]*series{}}
	x.statistic = cmp.Or(x.statistic, statistic{"p95", 95})
	err = b.withTable(x.name, x.sheet, func(f *table.File) error {
		x.file = f
		var wide []row
		if d.table != "" && x.by == nil {
			wide = rows
		}
		if err := x.findColumns(wide); err != nil {
			return err
		}
		return x.readRows()
	})
	switch {
	case err != nil:
		return nil, nil, err
	case d.table != "":
		return x, rows, x.join(b.loader, rows)
	case x.by == nil:
		rows[0].series = x.series[0]
		return x, rows, nil
	}
	for _, s := range x.series {
		joined = append(joined, row{name: s.name, origin: x.name + ", " + s.name, series: s})
	}
	return x, joined, nil
}

func (x *export) readRows() error {
	f := x.file
	var last *series
	for r, err := range f.Rows() {
		if err != nil {
			return err
		}
		var moment table.Moment
		if x.times != nil {
			moment, err = x.times.Read(r)
		}
		name := x.nameOf(r)
		switch {
		case isDoubt(err):
			return err
		case err != nil || x.by != nil && name == "":
			if err := x.skip(r); err != nil {
				return err
			}
			continue
		case x.times == nil && (table.IsTotal(firstText(r)) || f.RepeatsHeader(r)):
			x.tally.remarks++
			continue
		}
		if err := f.Overflows(r); err != nil {
			return err
		}
		x.tally.rows++
		for g := range x.groups {
			if name := cmp.Or(x.groups[g].name, name); last == nil || last.name != name {
				last = x.seriesNamed(name, &x.groups[g])
			}
			if err := x.add(last, r, moment); err != nil {
				return err
			}
		}
		for i := range x.labels {
			x.labels[i].note(last, r, moment)
		}
	}
	x.series = slices.DeleteFunc(x.series, func(s *series) bool { return len(x.series) > 1 && table.IsTotal(s.name) })
	switch t := &x.tally; {
	case t.rows == 0 && t.unplaced > 0 && x.times != nil:
		return f.Errorf(t.firstUnplaced, "this row, which starts with %q, has no readable time or no name, and nor has any other; write times as in 2026-03-04 20:00, or check measured.time and measured.by", t.unplacedText)
	case t.rows == 0:
		return f.Errorf(0, "it has no samples; check the export, and measured.time")
	case tooMany(t.unplaced, t.rows+t.unplaced):
		return f.Errorf(t.firstUnplaced, "this row and %d more have no readable time or name; check the export, measured.time and measured.by", t.unplaced-1)
	}
	return nil
}

// tooMany reports a share of bad samples that is more likely a misread file than a faulty poller.
func tooMany(bad, all int) bool { return bad > 1 && 5*bad >= all }

func (x *export) nameOf(r *table.Row) (name string) {
	for _, column := range x.names {
		if part := r.At(column).Text; part == "" {
			return ""
		} else if name == "" {
			name = part
		} else {
			name += " " + part
		}
	}
	return name
}

// skip counts a row that has no time or no name. A header that comes again must not change the unit.
func (x *export) skip(r *table.Row) error {
	c := x.groups[0].columns[0]
	cell := r.At(c.Index)
	if again := table.Header(cell.Text); again.Subject() != cell.Text && again.Match(string(c.Header())) == table.NoMatch && c.Header().Match(again.Subject()) == table.WithUnit {
		return x.file.Errorf(r.Line, "the header changes from %q to %q; export all rows in one unit", c.Header(), again)
	}
	if table.IsTotal(firstText(r)) || !cell.Numeric() {
		x.tally.remarks++
	} else if x.tally.unplaced++; x.tally.unplaced == 1 {
		x.tally.firstUnplaced, x.tally.unplacedText = r.Line, strings.Clone(phrase.Clipped(firstText(r), 60))
	}
	return nil
}

func (x *export) seriesNamed(name string, g *group) *series {
	s := x.named[name]
	if s == nil {
		n := len(g.columns)
		s = &series{name: strings.Clone(name), group: g, values: make([][]float64, n), dimensions: make([]units.Dimension, n), zeros: make([]uint64, n)}
		x.named[s.name], x.series = s, append(x.series, s)
	}
	return s
}

func (x *export) add(s *series, r *table.Row, moment table.Moment) error {
	s.nanos, s.hours = append(s.nanos, moment.Nanos), append(s.hours, moment.Hour)
	for i, c := range s.group.columns {
		cell := r.At(c.Index)
		q, err := c.Read(cell)
		switch {
		case isDoubt(err):
			return x.explain(err)
		case err == nil && q.Value < 0:
			err = fmt.Errorf("%s is negative", cell.Text)
		case err == nil && x.counter != "" && i < s.group.traffics:
			if x.counter == "32" && q.Value >= counter32Bits {
				return x.file.Errorf(r.Line, "%s is too large for a 32-bit counter; set measured.counter = 64", cell.Text)
			}
			q.Value = s.sinceZero(i, cell, q.Value)
		}
		if err == nil && s.dimensions[i] == "" {
			s.dimensions[i] = q.Dimension
		} else if err == nil && s.dimensions[i] != q.Dimension && q.Value != 0 {
			err = fmt.Errorf("%s is %s, and those before it %s", cell.Text, q.Dimension.Noun(), s.dimensions[i].Noun())
		}
		if err != nil {
			if q.Value = math.NaN(); !errors.Is(err, table.ErrMissing) {
				count, first := &s.unreadable, &s.firstFault
				if i >= s.group.traffics { // a cell's counter, whose loss leaves the traffic sound
					count, first = &x.tally.faulty, &x.tally.firstFault
				}
				*count, *first = *count+1, cmp.Or(*first, fmt.Sprintf("row %d, column %q: %v", r.Line, c.Header(), err))
			}
		}
		s.values[i] = append(s.values[i], q.Value)
	}
	return nil
}

// explain adds to a missing unit that the column may be a counter.
func (x *export) explain(err error) error {
	doubt, _ := errors.AsType[*table.Error](err)
	if strings.Contains(doubt.Cause, "no unit") && strings.Contains(strings.ToLower(doubt.Place), "octets") {
		doubt.Cause += "; for a running counter, set measured.counter = 32 or 64"
	}
	return err
}

// sinceZero returns a counter's reading in bits, less the series' first.
func (s *series) sinceZero(column int, cell table.Cell, bits float64) float64 {
	octets, err := strconv.ParseUint(cell.Text, 10, 64)
	if err != nil || 8*float64(octets) != bits {
		return bits - 8*float64(s.zeros[column])
	}
	if s.dimensions[column] == "" {
		s.zeros[column] = octets
	}
	if zero := s.zeros[column]; octets < zero {
		return -8 * float64(zero-octets)
	}
	return 8 * float64(octets-s.zeros[column])
}
