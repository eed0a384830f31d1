package scenarios

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dimension/dimension/planner"
)

// A builder makes the elements of one entry: itself, or one for each row of its table or name in its export.
type builder struct {
	*loader
	scenario *scenario
	entry    *entry

	own       layer // the entry's keys
	written   layer // those over the defaults
	overrides layer
}

// A row is what a table and an export give one element.
type row struct {
	name, origin string
	given        layer
	columns      []planner.Column
	fault        string
	series       *series
}

func (b *builder) elements() []*planner.Element {
	all := merge(b.written, b.overrides)
	d := newDraft(b.entry.kind, all)
	if slices.ContainsFunc(all, func(a assignment) bool { return a.failed }) || b.scenario.damaged {
		if all.find("table") == nil && all.find("measured") == nil {
			b.reportSureFaults(all)
		}
		return nil
	}
	before := b.faults.count()
	if b.checkSources(d, all); b.faults.count() > before {
		return nil
	}
	rows := []row{{name: b.entry.name}}
	if b.scenario.name != "" {
		rows[0].origin = b.scenario.name + ", " + b.entry.kind.String() + " " + b.entry.name
	}
	var err error
	if d.table != "" {
		if rows, err = b.readInventory(d); err != nil {
			b.faults.fail(all.find("table").at, "table", err)
			return nil
		}
	}
	var source *export
	if d.measured.path != "" {
		if source, rows, err = b.readExport(d, rows); err != nil {
			b.faults.fail(all.find("measured.file").at, "measured.file", err)
			return nil
		}
		defer source.report(b.loader)
	}
	return b.describeRows(rows, source, all, d.table != "" || d.measured.by != nil)
}

// checkSources reports keys about a file that is not named, and traffic that is given twice.
func (b *builder) checkSources(d *draft, all layer) {
	for _, a := range merge(b.own, b.overrides) {
		top, column, _ := strings.Cut(a.key, ".")
		aboutColumn, ofTrace := (top == "columns" || top == "units") && column != "", column == arrivalColumn || column == sizeColumn
		switch {
		case top == "measured" && d.measured.path == "":
			b.faults.add(a.at, a.key, "there is no export to read", `name it, as in measured.file = "traffic.csv"`)
			return
		case (top == "trace" || aboutColumn && ofTrace) && d.trace == "":
			b.faults.add(a.at, a.key, "there is no trace to read", `name it, as in trace = "flows.csv"`)
		case (top == "sheet" || top == "table" || aboutColumn && !ofTrace) && d.table == "":
			b.faults.add(a.at, a.key, "there is no table to read", `name it, as in table = "links.csv"`)
		case d.measured.path != "" && demandRivalry.sides(a.key) != 0 && b.overrides.find(a.key) == nil && (a.part != "" || d.table == ""):
			b.faults.add(a.at, a.key, "it contradicts measured.file, which gives the traffic", "keep one; to vary measured traffic, sweep growth")
		}
	}
	if m := &d.measured; m.utilisation != "" && m.path != "" {
		for _, a := range b.own {
			if a.key == "capacity" && d.table == "" || areRivals(planner.Cell, "capacity", a.key) {
				b.warn(b.scenario.locate(m.path), "capacity is calibrated from utilisation, so "+a.key+" is not used")
			}
		}
	}
}

func (b *builder) describeRows(rows []row, source *export, all layer, many bool) []*planner.Element {
	plain, swept := b.written.sweeps()
	elements := make([]*planner.Element, len(rows))
	var shared []planner.Fault // those that every row has are the scenario's
	described := 0
	for i := range rows {
		if b.ctx.Err() != nil {
			return nil
		}
		r := &rows[i]
		e := &planner.Element{Name: r.name, Scenario: b.scenario.name, Origin: r.origin, Columns: r.columns, Fault: r.fault}
		elements[i], e.Description.Kind = e, b.entry.kind
		given := merge(plain, r.given)
		var m measurement
		if r.series != nil && e.Fault == "" {
			var err error
			if m, err = source.measure(r.series, given, b.overrides); err != nil && !many {
				b.faults.fail(at(source.name), "", err)
				return nil
			} else if err != nil {
				e.Fault = source.name + ": " + err.Error()
			}
			e.Measured, r.series = m.Measurement, nil
		} else if source != nil && e.Fault == "" && !slices.ContainsFunc(given, func(a assignment) bool { return demandRivalry.sides(a.key) != 0 }) {
			e.Fault = fmt.Sprintf("%s: %s has no samples for it; check the name, or give its traffic in the table", r.origin, source.name)
		}
		if e.Fault != "" {
			continue
		}
		faults := b.describe(e, merge(given, m.given, swept, b.overrides), many)
		if len(m.throughput) > 0 {
			e.CompareThroughput(m.throughput)
		}
		if described++; described == 1 {
			shared = slices.Clone(faults)
		}
		shared = slices.DeleteFunc(shared, func(f planner.Fault) bool {
			return !slices.Contains(faults, f) || r.given.find(f.Key) != nil && len(rows) < 3
		})
		if len(faults) > 0 {
			e.Fault = r.origin + ": " + sentence(faults)
		}
	}
	for _, f := range shared {
		if all.find("table") != nil && f.Cause == "it is missing" {
			f.Fix = fmt.Sprintf("no row of the table gives it, so name its column, as in columns.%s = \"HEADER\", or give it here", f.Key)
		} else if all.find("table") != nil && rows[0].given.find(f.Key) != nil {
			f.Fix += fmt.Sprintf(", or set columns.%s = \"\" to carry the table's column along unread", f.Key)
		}
		b.report(f, all)
	}
	return elements
}

func sentence(faults []planner.Fault) string {
	parts := make([]string, len(faults))
	for i, f := range faults {
		parts[i] = Fault{Key: f.Key, Cause: f.Cause, Fix: f.Fix}.Error()
	}
	return strings.Join(parts, ". ")
}

// report places a description's fault at its key, or else at the entry.
func (b *builder) report(f planner.Fault, given layer) {
	p := b.entry.at
	if a := given.find(f.Key); a != nil {
		p = a.at
		p.prefix = cmp.Or(b.entry.at.prefix, p.prefix)
	}
	b.faults.add(p, f.Key, f.Cause, f.Fix)
}

// reportSureFaults reports those that would remain once the keys that could not be read were mended.
func (b *builder) reportSureFaults(given layer) {
	if b.scenario.damaged {
		return
	}
	for _, f := range b.describe(new(planner.Element), given, false) {
		mayFollow := slices.ContainsFunc(given, func(a assignment) bool {
			return a.failed && (a.key == "solve" || a.part != "" || strings.Contains(f.Error(), a.key) || strings.HasPrefix(a.key, f.Key))
		})
		if given.find(f.Key) != nil && f.Key != "solve" && f.Key != "ports" && !mayFollow {
			b.report(f, given)
		}
	}
}
