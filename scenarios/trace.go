package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/queue/sim"
)

const maxTraceFlows = 50_000_000

func (b *builder) readTrace(d *draft) (trace sim.Trace, err error) {
	path := b.scenario.locate(d.trace)
	id := fmt.Sprint(path, d.traceSheet, d.decimal, d.columns)
	if known := b.cache.traces[id]; known != nil {
		return known, nil
	}
	err = b.withTable(path, d.traceSheet, func(f *table.File) error {
		arrivalHeader, _ := d.header(arrivalColumn)
		sizeHeader, _ := d.header(sizeColumn)
		f.SetHeader(max(slices.IndexFunc(f.Head, func(r table.Row) bool { return r.Has(arrivalHeader) && r.Has(sizeHeader) }), 0))
		arrivalIndex, err := findColumn(f, arrivalHeader, "columns.arrival")
		if err != nil {
			return err
		}
		sizeIndex, err := findColumn(f, sizeHeader, "columns.size")
		if err != nil {
			return err
		}
		arrivals, flowSizes := f.Column(arrivalIndex, d.columnSpec(arrivalColumn, units.Time)), f.Column(sizeIndex, d.columnSpec(sizeColumn, units.Size))
		arrivalOf := arrivalReader(f, arrivals)
		empty := 0
		for r, err := range f.Rows() {
			if err != nil {
				return err
			}
			if when := r.At(arrivalIndex); table.IsTotal(firstText(r)) || !when.Numeric() && !when.IsTime() && !r.At(sizeIndex).Numeric() {
				continue
			}
			arrival, arrivalErr := arrivalOf(r)
			size, sizeErr := readCell(f, r, flowSizes)
			switch err := cmp.Or(f.Overflows(r), arrivalErr, sizeErr); {
			case err != nil:
				return err
			case size < 0:
				return f.Errorf(r.Line, "the size is negative; correct it, or remove the row")
			case len(trace) == maxTraceFlows:
				return f.Errorf(0, "it has more than %d flows, which is the limit; replay the busy hour", maxTraceFlows)
			case size == 0:
				empty++
			default:
				trace = append(trace, sim.Flow{Arrival: arrival, Size: size})
			}
		}
		if len(trace) == 0 {
			return f.Errorf(0, "it has no flows; add a row of arrival and size for each")
		}
		b.record(f, arrivals, flowSizes)
		if b.note(path, counted(len(trace), "flow")+", replayed in order of arrival"); empty > 0 {
			b.note(path, "left out for having no size: "+counted(empty, "flow"))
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
	if b.cache.traces == nil {
		b.cache.traces = map[string]sim.Trace{}
	}
	b.cache.traces[id] = trace
	return trace, nil
}

// arrivalReader reads durations, or times of day, which count from the first row's.
func arrivalReader(f *table.File, c *table.Column) func(*table.Row) (float64, error) {
	if mostly(f, c.Index, func(cell table.Cell) bool { return cell.Numeric() && cell.Kind != table.Date }) {
		return func(r *table.Row) (float64, error) { return readCell(f, r, c) }
	}
	times := f.Times(c.Index, -1, "", "")
	var first *table.Moment
	return func(r *table.Row) (float64, error) {
		moment, err := times.Read(r)
		if errors.Is(err, table.ErrNoTime) {
			err = f.Errorf(r.Line, "%q is not a time; correct it, or remove the row", r.At(c.Index).Text)
		} else if isDoubt(err) {
			err = f.Errorf(r.Line, "%q could be day first or month first; write the dates as in 2026-03-04", r.At(c.Index).Text)
		}
		first = cmp.Or(first, &moment)
		return time.Duration(moment.Nanos - first.Nanos).Seconds(), err
	}
}
