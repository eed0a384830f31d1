package bind

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/queue/sim"
	"github.com/dimension/dimension/scenarios/internal/files"
	"github.com/dimension/dimension/scenarios/internal/keyset"
)

const maxTraceFlows = 50_000_000

func (b *Binder) readTrace(d *keyset.Draft, folder string) (trace sim.Trace, err error) {
	path := files.Locate(folder, d.TraceFile.Path)
	id := fmt.Sprint(path, d.TraceFile.Sheet, d.Decimal, d.Headers, d.Units)
	if known := b.traces[id]; known != nil {
		return known, nil
	}
	err = b.Files.WithTable(path, d.TraceFile.Sheet, func(f *table.File) error {
		arrivals, flowSizes, err := traceColumns(f, d)
		if err != nil {
			return err
		}
		var empty int
		trace, empty, err = readFlows(f, arrivals, flowSizes)
		if err != nil {
			return err
		}
		b.Files.Record(f, arrivals, flowSizes)
		b.Files.Note(path, phrase.Counted(len(trace), "flow")+", replayed in order of arrival")
		if empty > 0 {
			b.Files.Note(path, "left out for having no size: "+phrase.Counted(empty, "flow"))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(trace, func(a, b sim.Flow) int { return cmp.Compare(a.Arrival, b.Arrival) })
	if start := trace[0].Arrival; start < 0 {
		for i := range trace {
			trace[i].Arrival -= start
		}
	}
	if b.traces == nil {
		b.traces = map[string]sim.Trace{}
	}
	b.traces[id] = trace
	return trace, nil
}

func traceColumns(f *table.File, d *keyset.Draft) (arrivals, flowSizes *table.Column, err error) {
	header := func(c keyset.Column) string {
		headers, _ := d.HeadersOf(c.Name)
		return strings.Join(headers, "") // there is one, or none
	}
	find := func(c keyset.Column) (*table.Column, error) {
		index, err := f.Require(header(c), keys.Columns+"."+c.Name)
		if err != nil {
			return nil, err
		}
		return f.Column(index, d.ColumnSpec(c.Name, c.Dimension)), nil
	}
	hasBoth := func(r table.Row) bool { return r.Has(header(keyset.ArrivalColumn)) && r.Has(header(keyset.SizeColumn)) }
	f.SetHeader(max(slices.IndexFunc(f.Head, hasBoth), 0))
	arrivals, err = find(keyset.ArrivalColumn)
	if err != nil {
		return nil, nil, err
	}
	flowSizes, err = find(keyset.SizeColumn)
	return arrivals, flowSizes, err
}

// readFlows leaves out the flows that have no size, and counts them.
func readFlows(f *table.File, arrivals, flowSizes *table.Column) (trace sim.Trace, empty int, err error) {
	arrivalOf := arrivalReader(f, arrivals)
	for r, err := range f.Rows() {
		if err != nil {
			return nil, 0, err
		}
		when := r.At(arrivals.Index)
		if table.IsTotal(r.FirstText()) || !when.Numeric() && !when.IsTime() && !r.At(flowSizes.Index).Numeric() {
			continue
		}
		arrival, arrivalErr := arrivalOf(r)
		size, sizeErr := readCell(f, r, flowSizes)
		switch err := cmp.Or(f.Overflows(r), arrivalErr, sizeErr); {
		case err != nil:
			return nil, 0, err
		case size < 0:
			return nil, 0, f.Errorf(r.Line, "the size is negative; correct it, or remove the row")
		case len(trace) == maxTraceFlows:
			return nil, 0, f.Errorf(0, "it has more than %d flows, which is the limit; replay the busy hour", maxTraceFlows)
		case size == 0:
			empty++
		default:
			trace = append(trace, sim.Flow{Arrival: arrival, Size: size})
		}
	}
	if len(trace) == 0 {
		return nil, 0, f.Errorf(0, "it has no flows; add a row of arrival and size for each")
	}
	return trace, empty, nil
}

// arrivalReader reads durations, or times of day, which count from the first row's.
func arrivalReader(f *table.File, c *table.Column) func(*table.Row) (float64, error) {
	if f.Mostly(c.Index, func(cell table.Cell) bool { return cell.Numeric() && cell.Kind != table.Date }) {
		return func(r *table.Row) (float64, error) { return readCell(f, r, c) }
	}
	times := f.Times(c.Index, -1, "", "")
	var first *table.Moment
	return func(r *table.Row) (float64, error) {
		moment, err := times.Read(r)
		text := r.At(c.Index).Text
		if errors.Is(err, table.ErrNoTime) {
			err = f.Errorf(r.Line, "%q is not a time; correct it, or remove the row", text)
		} else if table.IsDoubt(err) {
			err = f.Errorf(r.Line, "%q could be day first or month first; write the dates as in 2026-03-04", text)
		}
		first = cmp.Or(first, &moment)
		return time.Duration(moment.Nanos - first.Nanos).Seconds(), err
	}
}
