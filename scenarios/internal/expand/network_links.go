package expand

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/layer"
	"github.com/dimension/dimension/scenarios/internal/nettables"
)

func (r *networkReader) readLinks() error {
	return r.withTable(r.Draft.Table, func(f *table.File) error {
		inv, skipped, err := r.readLinkRows(f)
		if err == nil {
			inv.describe(r.reader, r.Rows, skipped)
			r.describeLinks()
		}
		return err
	})
}

// readLinkRows reads the table twice: as an inventory, and for where its links run.
func (r *networkReader) readLinkRows(f *table.File) (inv *inventory, skipped []string, err error) {
	inv = &inventory{File: f, entry: r.Entry, texts: map[string]string{}}
	bindErr := inv.bind()
	columns, err := r.linkColumns(inv)
	if err = errors.Join(bindErr, err); err != nil {
		return nil, nil, err
	}
	rows, skipped, err := inv.readRows()
	if err != nil {
		return nil, nil, err
	}
	r.takeRows(rows)
	origins := originsOf(rows)
	r.Links, err = nettables.ReadLinks(f, columns, func(line int) bool { return origins[f.Place(line)] })
	r.tables = append(r.tables, inv)
	return inv, skipped, errors.Join(rowFaults(rows), err)
}

func originsOf(rows []*Row) map[string]bool {
	origins := make(map[string]bool, len(rows))
	for _, row := range rows {
		origins[row.Origin] = true
	}
	return origins
}

// takeRows keeps the rows. Each gets no traffic until it is routed.
func (r *networkReader) takeRows(rows []*Row) {
	idle := layer.Layer{{Slot: layer.NewSlot(keyset.Link, keys.Traffic, layer.FromMeasurements)}}
	for _, row := range rows {
		row.Measured = &Measured{Given: idle}
	}
	r.Rows, r.NewLink = rows, &Row{Measured: &Measured{Given: idle}}
}

// linkColumns finds the columns that set no key, and takes them from those that the inventory would carry along.
func (r *networkReader) linkColumns(inv *inventory) (c nettables.LinkColumns, err error) {
	var errs []error
	claim := func(name string, required bool) int {
		headers, chosen := r.Draft.HeadersOf(name)
		if len(headers) == 0 && !required {
			return -1
		}
		header := append(headers, name)[0]
		if index, err := inv.Find(header); index < 0 && err == nil && !required && !chosen {
			return -1
		}
		index, err := inv.Require(header, keys.Columns+"."+name)
		errs = append(errs, err)
		if at := slices.Index(inv.carried, index); at >= 0 {
			inv.carried, inv.titles = slices.Delete(inv.carried, at, at+1), slices.Delete(inv.titles, at, at+1)
		}
		return index
	}
	numbers := func(name string, d units.Dimension) *table.Column {
		if index := claim(name, false); index >= 0 {
			return inv.Column(index, r.Draft.ColumnSpec(name, d))
		}
		return nil
	}
	c.From, c.To, c.Risks = claim(nettables.From, r.file == nil), claim(nettables.To, r.file == nil), claim(nettables.Risks, false)
	c.Pinned = claim(nettables.Pinned, false)
	c.Metric, c.MetricBack = numbers(nettables.Metric, units.Number), numbers(nettables.MetricBack, units.Number)
	if c.LoadsElsewhere = r.file != nil; c.LoadsElsewhere {
		c.Name = claim(nettables.Name, false)
	}
	if c.MetricBack != nil && r.Draft.Routing.Directed {
		errs = append(errs, inv.Errorf(0, "with %s each row is one direction, so it has no %s; remove one of the two", keys.Directed, nettables.MetricBack))
	}
	c.Delay, err = r.delayColumn(inv)
	errs = append(errs, err)
	if !r.estimates() || r.Draft.Names(keyset.Export) {
		return c, errors.Join(errs...)
	}
	wanted := "the columns " + nettables.TrafficIn + " and " + nettables.TrafficOut
	if r.Draft.Routing.Directed {
		wanted, c.Forward = "a column "+nettables.Traffic, numbers(nettables.Traffic, units.Rate)
	} else {
		c.Forward, c.Backward = numbers(nettables.TrafficOut, units.Rate), numbers(nettables.TrafficIn, units.Rate)
	}
	if c.LoadsElsewhere && c.Forward == nil && c.Backward == nil {
		return c, errors.Join(errs...)
	}
	if c.Forward == nil || c.Backward == nil && !r.Draft.Routing.Directed {
		errs = append(errs, inv.Errorf(0, `nothing gives the network's traffic; name a table, as in demands = `+
			`"demands.csv", or to estimate the demands give this one %s, or name an export in measured.file`, wanted))
	}
	return c, errors.Join(errs...)
}

// delayColumn is carried into the report too. One whose numbers have no unit is only carried, unless delays are asked for.
func (r *networkReader) delayColumn(inv *inventory) (*table.Column, error) {
	headers, chosen := r.Draft.HeadersOf(nettables.Delay)
	if len(headers) == 0 {
		return nil, nil
	}
	spec := r.Draft.ColumnSpec(nettables.Delay, units.Time)
	if index, _ := inv.Find(headers[0]); !chosen && index < 0 {
		return nil, nil
	} else if !chosen && spec.Unit == "" && r.Draft.Routing.MaxDelay == 0 && inv.StatedUnit(index, units.Time) == "" {
		r.reader.Warn(inv.Name, fmt.Sprintf(`column %q has no unit, and is not read; give it, as in %s = "ms"`, inv.Headers[index], spec.UnitKey))
		return nil, nil
	}
	index, err := inv.Require(headers[0], keys.Columns+"."+nettables.Delay)
	if err != nil {
		return nil, err
	}
	return inv.Column(index, spec), nil
}

// describeLinks settles the links' metrics, and tells of what may have been misunderstood.
func (r *networkReader) describeLinks() {
	links, routing := r.Links, &r.Draft.Routing
	drained := links.Settle(func(link int) string {
		if links.FromTopology {
			return r.Rows[link].Name
		}
		return fmt.Sprint(links.Rows[link].Line)
	})
	for _, link := range drained {
		r.Rows[link].Notes = append(slices.Clip(r.Rows[link].Notes), fmt.Sprintf(
			"it is drained: where its metric is %d it carries nothing, even in a failure", keys.DrainedMetric))
	}
	r.record(links.File, links.Record)
	ways := "both directions"
	if routing.Directed {
		ways = "one direction"
	}
	r.reader.Note(links.File, fmt.Sprintf("%d nodes; each row is %s", len(links.Nodes.Spelt), ways))
	if !links.HasMetrics {
		const byHops = "it has no metrics, so traffic takes the fewest hops"
		if r.estimates() {
			// Loads alone fit any metrics, so nothing later would show that these are wrong.
			r.reader.Warn(links.File, byHops+`; if the routers have others, add a column "metric", or the estimate is wrong`)
		} else {
			r.reader.Note(links.File, byHops)
		}
		r.doubtUnread(nettables.Metric, "metric", "metrics", "cost", "weight", "igp", "ospf", "isis")
	}
	if len(links.Risks.Spelt) == 0 && slices.Contains(routing.Failures, network.RiskFailure) {
		r.reader.Warn(links.File, fmt.Sprintf("no link has a risk, so none is failed; list them in a column %q", nettables.Risks))
		r.doubtUnread(nettables.Risks, "risk", "risks", "srlg", "srlgs", "duct", "ducts")
	}
	if !r.All.Has(keys.Directed) && len(links.Rows) > 2 && (r.file == nil || r.file.MayBeDirected) && links.ListsBothWays() {
		r.doubt(links.File, "each link has a row for each direction, and the two are taken for parallel links; "+
			"if they are one link, set directed = true, and if not, directed = false")
	}
	hasPorts := func(row *Row) bool { return row.Given.Has(keys.InPlace) }
	if slices.Contains(routing.Failures, network.MemberFailure) && !r.All.Has(keys.InPlace) && !slices.ContainsFunc(r.Rows, hasPorts) {
		r.reader.Warn(links.File, fmt.Sprintf("no link is a bundle today, so no member of one is failed; give %s and %s", keys.InPlaceRate, keys.InPlaceCount))
	}
	if len(routing.Failures) == 0 && r.All.Has(keys.UnderFailure) {
		r.noteAll(`no failure is tried; to plan for some, add such as failures = ["links", "nodes"]`)
	}
}

// doubtUnread tells of a column that is carried along, though one of its words says that it should be read.
func (r *networkReader) doubtUnread(name string, words ...string) {
	if _, chosen := r.Draft.HeadersOf(name); chosen {
		return
	}
	for _, inv := range r.tables {
		for _, index := range inv.carried {
			header := inv.Headers[index]
			if slices.ContainsFunc(header.Words(), func(word string) bool { return slices.Contains(words, table.Fold(word)) }) {
				const format = `column %[1]q is not read; if it is the %[2]s, set columns.%[2]s = %[1]q, and if not, columns.%[2]s = ""`
				r.doubt(inv.Name, fmt.Sprintf(format, header, name))
			}
		}
	}
}
