package formats

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/table"
)

var dstatTitle = regexp.MustCompile(`(?i)^(pcp-)?(dstat|dool) \S+ CSV output$`)

func isDstatTitle(r table.Row) bool { return dstatTitle.MatchString(r.Cells[0].Text) }

func isDstat(f *table.File) bool {
	return slices.ContainsFunc(f.Head[:min(len(f.Head), 5)], isDstatTitle)
}

// A dstatRun is the rows below one preamble. A file has several where dstat was started again.
type dstatRun struct {
	last         time.Time  // when it began, and then the time of the row before, as rows have no year
	groups       *table.Row // the upper header, once it has been read
	headers      []string   // of the traffic; nil until the lower header has been read
	traffic      []int
	epoch, clock int
	rows         int
}

// read takes a row, and reports whether it is one of samples.
func (d *dstatRun) read(r *table.Row) bool {
	switch first := r.Cells[0].Text; {
	case isDstatTitle(*r):
		*d = dstatRun{}
	case d.headers != nil:
		d.rows++
		return true
	case strings.HasSuffix(first, ":"):
		if at := cellNamed(r.Cells, "Date:"); at >= 0 {
			const layout = "02 Jan 2006 15:04:05"
			date := r.At(at + 1).Text
			d.last, _ = time.Parse(layout, date[:min(len(date), len(layout))])
		}
	case slices.ContainsFunc(r.Cells, func(c table.Cell) bool { return strings.HasSuffix(c.Text, "recv") }) && d.groups != nil:
		d.readHeader(r)
	default:
		d.groups = new(r.Clone())
	}
	return false
}

func (d *dstatRun) readHeader(r *table.Row) {
	d.epoch, d.clock, d.headers = cellNamed(r.Cells, "epoch"), max(cellNamed(r.Cells, "time"), cellNamed(r.Cells, "date/time")), []string{}
	group := ""
	for i, cell := range r.Cells {
		group = cmp.Or(d.groups.At(i).Text, group)
		own, way, found := strings.Cut(cell.Text, ":")
		if !found {
			own, way = group, cell.Text
		}
		if port, isNet := strings.CutPrefix(own, "net/"); isNet && (way == "recv" || way == "send") {
			d.traffic, d.headers = append(d.traffic, i), append(d.headers, port+" "+way)
		}
	}
}

// time is empty if the row has none that can be read.
func (d *dstatRun) time(r *table.Row) table.Cell {
	var wall time.Time
	for year := d.last.Year(); year <= d.last.Year()+1 && wall.Before(d.last.Add(-48*time.Hour)); year++ {
		wall, _ = time.Parse("2006 02-01 15:04:05", fmt.Sprint(year, " ", r.At(d.clock).Text))
	}
	if !wall.IsZero() {
		d.last = wall
	}
	switch seconds := number(r.At(d.epoch).Text); {
	case seconds.Kind == table.Number && math.Abs(seconds.Number) < 1e10:
		return local(wall, int64(math.Round(seconds.Number)))
	case wall.IsZero():
		return r.At(d.clock)
	}
	return table.Cell{Text: wall.Format(time.DateTime)}
}

func readDstat(all *table.File) (*Export, error) {
	var first dstatRun
	for i := 0; i < len(all.Head) && first.headers == nil; i++ {
		first.read(&all.Head[i])
	}
	if len(first.headers) == 0 {
		return nil, errors.New("it has no network traffic; run it with --time --net --output FILE")
	}
	timed, names := max(first.epoch, first.clock) >= 0, slices.Clone(first.headers)
	if len(names) == 2 {
		names = []string{"recv", "send"}
	}
	layout := Layout{Traffic: inAndOut(names), unshaped: all}
	headers := names
	if timed {
		layout.Time, headers = []string{"time"}, append(slices.Clip(names), "time")
	} else {
		layout.Notes = []string{"dstat was run without --time, so the samples have no times"}
	}
	f, err := all.Reshaped(headers, func(yield rowFunc) error {
		var run dstatRun
		var cells []table.Cell
		return eachRow(all, func(r *table.Row) (bool, error) {
			if !run.read(r) {
				return true, nil
			}
			if run.rows == 1 && !slices.Equal(run.headers, first.headers) {
				return false, table.Faultf(r.Line, "the interfaces change here; write each run to a file of its own")
			}
			cells = cells[:0]
			for _, column := range run.traffic {
				cells = append(cells, r.At(column))
			}
			// The first row of a run has no reading before it to take a rate from.
			if run.rows == 1 && !slices.ContainsFunc(cells, func(c table.Cell) bool { return strings.Trim(c.Text, "0.,") != "" }) {
				all.LeaveOut(r.Line, "left out, as the first row of a run has no rates")
				return true, nil
			}
			if timed {
				cells = append(cells, run.time(r))
			}
			return yield(r.Line, cells), nil
		})
	})
	if err != nil {
		return nil, err
	}
	// dool counts bits or bytes as it is told, and does not say which.
	if title := all.Head[slices.IndexFunc(all.Head, isDstatTitle)].Cells[0].Text; !strings.EqualFold(title[:4], "dool") {
		for column := range names {
			f.Define(column, table.Definition{Unit: "B/s", Source: "dstat"})
		}
	}
	return &Export{f, layout}, nil
}
