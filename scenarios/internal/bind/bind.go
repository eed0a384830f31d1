// Package bind is the last stage: it stores the layers of each row in a description, reads the distributions and
// traces that those name, and has the planner check the whole.
package bind

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/queue/sim"
	"github.com/dimension/dimension/queue/sizes"
	"github.com/dimension/dimension/scenarios/internal/expand"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/files"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/layer"
)

// A Binder makes the elements of one study.
type Binder struct {
	Files  *files.Reader
	Faults *fault.List

	// Many links may share these.
	distributions map[distributionFile]*sizes.Empirical
	traces        map[string]sim.Trace

	lastSample time.Time         // of all the elements
	draft      keyset.Draft      // of the row in hand
	block      []planner.Element // still unused
}

// Elements makes one for each row, and empties the rows. A fault that every row has is the scenario's, and is reported.
// Any other stays with its element.
func (b *Binder) Elements(e *layer.Entry, x expand.Expansion) []*planner.Element {
	elements := make([]*planner.Element, len(x.Rows))
	var shared []planner.Fault
	var firstGiven layer.Layer
	described := 0
	for i := range x.Rows {
		if b.Files.Context.Err() != nil {
			return nil
		}
		row := x.Rows[i]
		x.Rows[i] = nil // a long table and its elements need not both fit in memory
		element, faults := b.Element(e, row, x.Many)
		elements[i] = element
		if row.Fault != "" {
			continue
		}
		if described == 0 {
			shared, firstGiven = slices.Clone(faults), row.Given
		}
		described++
		shared = slices.DeleteFunc(shared, func(f planner.Fault) bool {
			return !slices.Contains(faults, f) || row.Given.Has(f.Key) && len(x.Rows) < 3
		})
	}
	for _, f := range shared {
		b.Report(e, withColumnFix(f, e, firstGiven))
	}
	return elements
}

// withColumnFix adds how a table's columns could mend a fault.
func withColumnFix(f planner.Fault, e *layer.Entry, given layer.Layer) planner.Fault {
	switch {
	case !e.Draft.Names(keyset.Inventory):
	case f.Cause == missing:
		f.Fix = fmt.Sprintf(`no row of the table gives it, so name its column, as in columns.%s = "HEADER", or give it here`, f.Key)
	case given.Has(f.Key):
		f.Fix += fmt.Sprintf(`, or set columns.%s = "" to carry the table's column along unread`, f.Key)
	}
	return f
}

// Element makes that of one row, and returns the faults of its description, which it also holds as its Fault. One of
// many leaves out the costly figures.
func (b *Binder) Element(e *layer.Entry, row *expand.Row, many bool) (*planner.Element, []planner.Fault) {
	element := b.newElement(many)
	*element = planner.Element{
		Name: row.Name, Scenario: e.Scenario, Origin: row.Origin, Columns: row.Columns, Fault: row.Fault,
		Description: planner.Description{Kind: e.Section.Kind},
	}
	if row.Fault != "" {
		return element, nil
	}
	measured := cmp.Or(row.Measured, new(expand.Measured))
	stack := e.Over(row.Given, measured.Given)
	element.Notes, element.Remarks = slices.Concat(stack.Notes(), row.Notes), row.Remarks
	faults := b.describe(element, e, stack.Layer, many)
	b.addMeasurements(element, measured, e.Draft.Measured.Calibrate)
	if len(faults) > 0 {
		element.Fault = row.Origin + ": " + sentence(faults)
	}
	return element, faults
}

// newElement takes one of many from a block, which is smaller and quicker to collect than as many apart.
func (b *Binder) newElement(many bool) *planner.Element {
	if !many {
		return new(planner.Element)
	}
	if len(b.block) == 0 {
		b.block = make([]planner.Element, 512)
	}
	element := &b.block[0]
	b.block = b.block[1:]
	return element
}

// staleAfter is how long before today the samples may end without a note.
const staleAfter = 31 * 24 * time.Hour

func (b *Binder) addMeasurements(element *planner.Element, m *expand.Measured, calibrate bool) {
	d := &element.Description
	element.Measured = m.Measurement
	if m.Forecast != nil {
		d.Growth, d.Forecast = m.Growth, m.Forecast
	}
	switch {
	case m.Counters == nil:
	case calibrate:
		element.CalibrateAmong(m.Counters, m.Peers)
	default:
		element.CompareThroughput(m.Counters)
	}
	if m.LastSample.IsZero() {
		return
	}
	last := keyset.DateOf(m.LastSample)
	if last.After(b.lastSample) {
		b.lastSample = last
	}
	if d.AsOf.IsZero() {
		d.AsOf = last
	}
	if d.AsOf.Sub(last).Abs() > staleAfter {
		stale := note.Inputf("the samples end on %s, far from as_of, "+
			"yet their traffic is taken for that of %s", last.Format(time.DateOnly), d.AsOf.Format(time.DateOnly))
		element.Notes, element.Remarks = append(element.Notes, stale.String()), append(slices.Clip(element.Remarks), stale)
	}
}

// Date gives the elements that have no date that of the study's last sample, if it has one, so that the same input
// gives the same dates on any day.
func (b *Binder) Date(elements []*planner.Element) {
	for _, e := range elements {
		if e.Description.AsOf.IsZero() {
			e.Description.AsOf = b.lastSample
		}
	}
}

func sentence(faults []planner.Fault) string {
	parts := make([]string, len(faults))
	for i, f := range faults {
		parts[i] = fault.Fault{Key: f.Key, Cause: f.Cause, Fix: f.Fix}.Error()
	}
	return strings.Join(parts, ". ")
}

// Report places a description's fault at its key, or else at the entry.
func (b *Binder) Report(e *layer.Entry, f planner.Fault) {
	at := e.At
	if a := e.All.Find(f.Key); a != nil {
		at = a.At
		at.Prefix = cmp.Or(e.At.Prefix, at.Prefix)
	}
	b.Faults.Add(at, f.Key, f.Cause, f.Fix)
}

// ReportSureFaults takes an entry of which some keys could not be read, and reports the faults that would remain once
// those were mended.
func (b *Binder) ReportSureFaults(e *layer.Entry) {
	if e.Damaged || e.All.Has(keys.Table) || e.All.Has(keys.Measured) {
		return
	}
	for _, f := range b.describe(new(planner.Element), e, e.All, false) {
		mayFollow := slices.ContainsFunc(e.All, func(a layer.Assignment) bool {
			related := strings.Contains(f.Error(), a.Key) || strings.HasPrefix(a.Key, f.Key)
			return a.Failed && (a.Key == keys.Solve || a.Part != "" || related)
		})
		if e.All.Has(f.Key) && f.Key != keys.Solve && f.Key != keys.Ports && !mayFollow {
			b.Report(e, f)
		}
	}
}
