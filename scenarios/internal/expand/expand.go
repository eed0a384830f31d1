// Package expand is the third stage: it reads the inventory and the measurements that an entry names, and gives a row
// for each of its elements, with the layers that the data adds.
package expand

import (
	"slices"
	"time"

	"github.com/dimension/dimension/cellmodel"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/files"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/layer"
)

// A Row is what a table and an export give one element.
type Row struct {
	Name, Origin string
	Given        layer.Layer // by the table
	Columns      []planner.Column
	Notes        []string
	Remarks      []note.Note // the kinds and fields of those among them that differ from row to row
	Fault        string
	Capacities   *series.Capacities // nil unless the table gives each direction its own

	trafficNotes []string // on the table's traffic, which count only if no samples replace it

	Measured *Measured // nil if the export gives it nothing
}

// remark adds notes that reports can group by kind.
func (r *Row) remark(remarks ...note.Note) {
	r.Remarks, r.Notes = slices.Concat(r.Remarks, remarks), slices.Concat(r.Notes, note.Words(remarks))
}

// Measured is what an export gives one element.
type Measured struct {
	Given       layer.Layer
	Measurement *planner.Measurement
	LastSample  time.Time // zero if there are no times
	Growth      float64   // as fitted, if there is a Forecast
	Forecast    *planner.Forecast
	Counters    []planner.ThroughputSample
	Peers       *cellmodel.Peers // the cells of its export that are to be calibrated
}

// An Expansion is the rows of an entry.
type Expansion struct {
	Rows []*Row
	Many bool // they come from data, so that a fault in one need not stop the others
}

// Entry expands a sound entry. It reports what keeps it from doing so, and then returns no rows.
func Entry(e *layer.Entry, reader *files.Reader, faults *fault.List) Expansion {
	if !CheckSources(e, faults) {
		return Expansion{}
	}
	d := e.Draft
	x := Expansion{Rows: []*Row{{Name: e.Name}}, Many: d.Names(keyset.Inventory) || d.Measured.By != nil}
	if e.Scenario != "" {
		x.Rows[0].Origin = e.Scenario + ", " + e.Section.Name + " " + e.Name
	}
	var err error
	if d.Names(keyset.Inventory) {
		x.Rows, err = Inventory(e, reader)
	}
	if err != nil {
		faults.Fail(e.All.Find(keys.Table).At, keys.Table, err)
		return Expansion{}
	}
	if d.Names(keyset.Export) {
		x.Rows, err = measure(e, x, reader)
	}
	if err != nil {
		FailExport(e, faults, err)
		return Expansion{}
	}
	return x
}

// FailExport reports an error in reading an entry's measurements, at the key that names them.
func FailExport(e *layer.Entry, faults *fault.List, err error) {
	key := keys.MeasuredFile
	if !e.All.Has(key) {
		key = keys.MeasuredPrometheus
	}
	faults.Fail(e.All.Find(key).At, key, err)
}
