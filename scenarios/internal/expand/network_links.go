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
	"github.com/dimension/dimension/scenarios/internal/topology"
)

// readLinks reads the table twice: as an inventory, and for where its links run.
func (r *networkReader) readLinks() error {
	return r.withTable(r.Draft.Table, func(f *table.File) error {
		inv := &inventory{File: f, entry: r.Entry, texts: map[string]string{}}
		bindErr := inv.bind()
		columns, err := r.linkColumns(inv)
		if err = errors.Join(bindErr, err); err != nil {
			return err
		}
		rows, skipped, err := inv.readRows()
		if err != nil {
			return err
		}
		origins := r.takeRows(rows)
		r.Links, err = topology.ReadLinks(f, columns, func(line int) bool { return origins[f.Place(line)] })
		if err = errors.Join(rowFaults(rows), err); err != nil {
			return err
		}
		inv.describe(r.reader, rows, skipped)
		r.describeLinks(inv, columns)
		return nil
	})
}

// takeRows keeps the rows, and returns the set of their origins. Each gets no traffic until it is routed.
func (r *networkReader) takeRows(rows []*Row) map[string]bool {
	idle := layer.Layer{{Slot: layer.NewSlot(keyset.Link, keys.Traffic, layer.FromMeasurements)}}
	origins := make(map[string]bool, len(rows))
	for i := range rows {
		row := rows[i]
		origins[row.Origin], row.Measured = true, &Measured{Given: idle}
	}
	r.Rows, r.NewLink = rows, &Row{Measured: &Measured{Given: idle}}
	return origins
}

// linkColumns finds the columns that set no key, and takes them from those that the inventory would carry along.
func (r *networkReader) linkColumns(inv *inventory) (c topology.LinkColumns, err error) {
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
	c.From, c.To, c.Risks = claim(topology.From, true), claim(topology.To, true), claim(topology.Risks, false)
	c.Metric = numbers(topology.Metric, units.Number)
	if !r.estimates() || r.Draft.Names(keyset.Export) {
		return c, errors.Join(errs...)
	}
	wanted := "the columns " + topology.TrafficIn + " and " + topology.TrafficOut
	if r.Draft.Routing.Directed {
		wanted, c.Forward = "a column "+topology.Traffic, numbers(topology.Traffic, units.Rate)
	} else {
		c.Forward, c.Backward = numbers(topology.TrafficOut, units.Rate), numbers(topology.TrafficIn, units.Rate)
	}
	if c.Forward == nil || c.Backward == nil && !r.Draft.Routing.Directed {
		errs = append(errs, inv.Errorf(0, `nothing gives the network's traffic; name a table, as in demands = `+
			`"demands.csv", or to estimate the demands give this one %s, or name an export in measured.file`, wanted))
	}
	return c, errors.Join(errs...)
}

func (r *networkReader) describeLinks(inv *inventory, columns topology.LinkColumns) {
	links, routing := r.Links, &r.Draft.Routing
	r.record(links.File, links.Record)
	ways := "both directions"
	if routing.Directed {
		ways = "one direction"
	}
	r.reader.Note(links.File, fmt.Sprintf("%d nodes; each row is %s", len(links.Nodes.Spelt), ways))
	if columns.Metric == nil {
		const byHops = "it has no metrics, so traffic takes the fewest hops"
		if r.estimates() {
			// Loads alone fit any metrics, so nothing later would show that these are wrong.
			r.reader.Warn(links.File, byHops+`; if the routers have others, add a column "metric", or the estimate is wrong`)
		} else {
			r.reader.Note(links.File, byHops)
		}
		r.doubtUnread(inv, topology.Metric, "metric", "metrics", "cost", "weight", "igp", "ospf", "isis")
	}
	if len(links.Risks.Spelt) == 0 && slices.Contains(routing.Failures, network.RiskFailure) {
		r.reader.Warn(links.File, fmt.Sprintf("no link has a risk, so none is failed; list them in a column %q", topology.Risks))
		r.doubtUnread(inv, topology.Risks, "risk", "risks", "srlg", "srlgs", "duct", "ducts")
	}
	if !r.All.Has(keys.Directed) && len(links.Rows) > 2 && links.ListsBothWays() {
		r.doubt(links.File, "each link has a row for each direction, and the two are taken for parallel links; "+
			"if they are one link, set directed = true, and if not, directed = false")
	}
	if len(routing.Failures) == 0 && r.All.Has(keys.UnderFailure) {
		r.noteAll(`no failure is tried; to plan for some, add such as failures = ["links", "nodes"]`)
	}
}

// doubtUnread tells of a column that is carried along, though one of its words says that it should be read.
func (r *networkReader) doubtUnread(inv *inventory, name string, words ...string) {
	if _, chosen := r.Draft.HeadersOf(name); chosen {
		return
	}
	for _, index := range inv.carried {
		header := inv.Headers[index]
		if slices.ContainsFunc(header.Words(), func(word string) bool { return slices.Contains(words, table.Fold(word)) }) {
			const format = `column %[1]q is not read; if it is the %[2]s, set columns.%[2]s = %[1]q, and if not, columns.%[2]s = ""`
			r.doubt(inv.Name, fmt.Sprintf(format, header, name))
		}
	}
}
