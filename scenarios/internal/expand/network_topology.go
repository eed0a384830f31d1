package expand

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/topology"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/layer"
	"github.com/dimension/dimension/scenarios/internal/nettables"
)

// An addition is what a row of the links table adds to a link of the topology.
type addition struct {
	nettables.Addition
	row      *Row
	reversed bool
}

func (r *networkReader) openTopology() (err error) {
	given := r.Draft.Routing.Topology
	if r.file, err = r.reader.Topology(r.Folder, given.Files, given.Options); err != nil {
		return err
	}
	hasCapacity := slices.ContainsFunc(r.file.Links, func(l topology.Link) bool { return l.Capacity > 0 })
	switch {
	case r.file.NeedsUnit && (hasCapacity || r.takesOwnDemands()):
		return r.topologyFault(`its rates have no unit; give it, as in topology = {file = "…", unit = "Mbit/s"}`)
	case r.Draft.Routing.Directed && !r.file.MayBeDirected:
		return r.topologyFault("each of its links is both directions; remove %s", keys.Directed)
	}
	r.Traffic.AllowCutOff = true
	return nil
}

func (r *networkReader) topologyFault(format string, args ...any) error {
	return &table.Error{Place: r.file.File, Cause: fmt.Sprintf(format, args...)}
}

// choosing calls read with other columns.KEY and conditions in place of the scenario's.
func (r *networkReader) choosing(headers map[string][]string, where []table.Condition, read func() error) error {
	d := r.Draft
	own, ownWhere := d.Headers, d.Where
	d.Headers, d.Where = headers, where
	defer func() { d.Headers, d.Where = own, ownWhere }()
	return read()
}

// readAdditions reads a table of links beside the topology, and finds the link of each row.
func (r *networkReader) readAdditions() error {
	return r.withTable(r.Draft.Table, func(f *table.File) error {
		naming, err := r.namingHeaders(f)
		if err != nil {
			return err
		}
		inv := &inventory{File: f, entry: r.Entry, texts: map[string]string{}}
		headers := map[string][]string{}
		maps.Copy(headers, r.Draft.Headers)
		headers[keyset.NameColumn.Name] = naming
		if err := r.choosing(headers, r.Draft.Where, inv.bind); err != nil {
			return err
		}
		columns, err := r.linkColumns(inv)
		if err != nil {
			return err
		}
		rows, skipped, err := inv.readRows()
		if err != nil {
			return err
		}
		origins := originsOf(rows)
		additions, record, err := nettables.ReadAdditions(f, columns, func(line int) bool { return origins[f.Place(line)] })
		if err = errors.Join(rowFaults(rows), err); err != nil {
			return err
		}
		inv.describe(r.reader, rows, skipped)
		r.record(f.Name, record)
		r.tables = append(r.tables, inv)
		return r.join(f, additions, rows)
	})
}

// namingHeaders are those of the name and the ends that the table has.
func (r *networkReader) namingHeaders(f *table.File) (naming []string, err error) {
	var found [3]bool
	for i, column := range []string{nettables.Name, nettables.From, nettables.To} {
		headers, chosen := r.Draft.HeadersOf(column)
		if len(headers) > 1 {
			return nil, f.Errorf(0, "beside a topology one column names a link; correct %s.%s", keys.Columns, column)
		}
		found[i] = len(headers) == 1 && (chosen || slices.ContainsFunc(f.Head, func(row table.Row) bool { return row.Has(headers[0]) }))
		if found[i] {
			naming = append(naming, headers[0])
		}
	}
	if !found[0] && !(found[1] && found[2]) {
		return nil, f.Errorf(0, `nothing says which link of the topology a row is about; `+
			`give it a column "name", or "from" and "to", or name those in %s`, keys.Columns)
	}
	return naming, nil
}

func (r *networkReader) join(f *table.File, additions []nettables.Addition, rows []*Row) error {
	mentions := make([]topology.Mention, len(additions))
	for i, a := range additions {
		mentions[i] = a.Mention
	}
	r.additions = map[int]addition{}
	var faults []error
	for i, match := range r.file.Join(mentions, r.Draft.Routing.Directed) {
		switch {
		case match.Err == nil:
			r.additions[match.Link] = addition{additions[i], rows[i], match.Reversed}
		case len(faults) < phrase.MostListed && errors.Is(match.Err, topology.ErrNoLink):
			faults = append(faults, f.Errorf(mentions[i].Line, "%s", r.whyNoLink(mentions[i])))
		case len(faults) < phrase.MostListed:
			faults = append(faults, f.Errorf(mentions[i].Line, "%v", match.Err))
		}
	}
	r.reader.Note(f.Name, fmt.Sprintf("joined to %d of the topology's %s", len(r.additions), phrase.Counted(len(r.file.Links), "link")))
	return errors.Join(faults...)
}

func (r *networkReader) whyNoLink(m topology.Mention) string {
	unknown := func(kind, name string, names []string) string {
		fix := "correct it, or remove the row"
		if near := fault.Nearest(name, names); near != "" {
			fix = fmt.Sprintf("did you mean %q?", near)
		}
		return fmt.Sprintf("%s has no %s %q; %s", r.file.File, kind, name, fix)
	}
	var nodes, links []string
	for _, node := range r.file.Nodes {
		nodes = append(nodes, node.Name)
	}
	for _, link := range r.file.Links {
		links = append(links, link.Name)
	}
	if m.From == "" || m.To == "" {
		return unknown("link", m.Name, links)
	}
	for _, end := range []string{m.From, m.To} {
		if !slices.ContainsFunc(nodes, func(node string) bool { return topology.Key(node) == topology.Key(end) }) {
			return unknown("node", end, nodes)
		}
	}
	return fmt.Sprintf("%s has no link between %q and %q; if it is down or not yet built, remove the row, or add it as a change",
		r.file.File, m.From, m.To)
}

// takeTopology reads the topology's tables as it would a user's, and lays the additions over them.
func (r *networkReader) takeTopology() error {
	headers, where := r.Draft.Headers, r.Draft.Where
	if r.Draft.Table.Path != "" { // they are about that, but what is turned off is off in both
		headers, where = maps.Clone(headers), nil
		maps.DeleteFunc(headers, func(_ string, own []string) bool { return len(own) > 0 })
	}
	if err := r.choosing(headers, where, r.readOwnLinks); err != nil {
		return err
	}
	for i, row := range r.Rows {
		row.Origin = r.file.File + ", link " + row.Name
		if a, found := r.additions[r.ownLink(i)]; found {
			r.Links.Override(i, a.Addition, a.reversed)
			row.add(a.row)
		}
	}
	for _, node := range r.file.Nodes {
		r.Links.Nodes.Reserve(node.Name)
	}
	r.Links.Nodes.Reserve(r.file.Unlinked...)
	r.describeLinks()
	r.tellOfSpeeds()
	for _, doubt := range r.file.Doubts {
		r.doubt(r.file.File, doubt)
	}
	nodes, err := r.file.NodesTable().File()
	if err == nil {
		r.Nodes, err = nettables.ReadNodes(nodes, &r.Links.Nodes, r.format(r.Draft.Routing.NodesUnit, keys.NodesUnit))
	}
	return errors.Join(err, r.checkLoads())
}

// ownLink is the index in the topology of one of the rows, which where may have thinned.
func (r *networkReader) ownLink(row int) int { return r.Links.Rows[row].Line - topology.FirstRow }

func (r *networkReader) readOwnLinks() error {
	links := r.file.LinksTable()
	const standIn = "link\x00" // for a name that an inventory would take for a total or a remark
	for _, cells := range links.Rows {
		name := cells[0].Text
		if table.IsTotal(name) || table.IsSubtotal(name) || !strings.ContainsFunc(name, isAlphanumeric) || name[0] == '#' {
			cells[0].Text = standIn
		}
	}
	f, err := links.File()
	if err != nil {
		return err
	}
	inv, skipped, err := r.readLinkRows(f)
	if err != nil {
		return err
	}
	if skipped != nil {
		return r.topologyFault("the names of some links read as remarks (%s); rename them", phrase.Quoted(skipped, "and"))
	}
	r.Links.File, r.Links.FromTopology = r.file.File, true
	for i, row := range r.Rows {
		if row.Name == standIn {
			row.Name = r.file.Links[r.ownLink(i)].Name
		}
	}
	r.reader.Note(r.file.File, f.Omissions()...)
	r.reader.Warn(r.file.File, f.Unmet()...)
	for _, b := range inv.bound {
		if b.Key != keys.Capacity {
			r.reader.Note(r.file.File, fmt.Sprintf("the attribute %q sets %s", inv.Headers[b.index], b.Key))
		}
	}
	return nil
}

// add lays another table's row over this one.
func (row *Row) add(other *Row) {
	row.Given, row.Origin = layer.Stack{}.With(row.Given, other.Given).Layer, other.Origin
	row.Notes, row.Remarks = slices.Concat(row.Notes, other.Notes), slices.Concat(row.Remarks, other.Remarks)
	row.Capacities = other.Capacities
	row.Columns = append(slices.DeleteFunc(row.Columns, func(own planner.Column) bool {
		return slices.ContainsFunc(other.Columns, func(c planner.Column) bool { return c.Header == own.Header })
	}), other.Columns...)
}

func equips(l layer.Layer) bool { return l.Has(keys.Capacity) || l.Has(keys.InPlace) }

// tellOfSpeeds names the links whose capacity no file gives.
func (r *networkReader) tellOfSpeeds() {
	var bare []string
	for _, row := range r.Rows {
		if !equips(row.Given) {
			bare = append(bare, row.Name)
		}
	}
	links := fmt.Sprintf("%d of its %d links (%s)", len(bare), len(r.Rows), phrase.Few(bare, "and", strings.Clone))
	switch {
	case bare == nil:
	case len(bare) == len(r.Rows) && equips(r.All):
		r.reader.Note(r.file.File, "it gives no speeds, so each link has the network's capacity")
	case len(bare) == len(r.Rows):
		r.reader.Warn(r.file.File, "it gives no speeds, so links are planned but not judged; set capacity, or add a table of links")
	case equips(r.All):
		r.reader.Warn(r.file.File, "nothing gives the speed of "+links+", so they have the network's capacity")
	default:
		r.reader.Warn(r.file.File, "nothing gives the speed of "+links+", so they are not judged; set capacity, or add a table of links")
	}
}

// checkLoads holds an estimate from the tables to having every link's load.
func (r *networkReader) checkLoads() error {
	var unloaded []string
	for i, link := range r.Links.Rows {
		if !link.HasLoad {
			unloaded = append(unloaded, r.Rows[i].Name)
		}
	}
	switch {
	case !r.estimates() || r.Draft.Names(keyset.Export) || unloaded == nil:
		return nil
	case len(unloaded) == len(r.Rows):
		return r.topologyFault(`it has no traffic; name a table, as in demands = "demands.csv", or an export of the links' loads `+
			`in %s; for a first look, set %s = "10 Mbit/s"`, keys.MeasuredFile, keys.DemandsEach)
	}
	return r.topologyFault("an estimate needs every link's load, and no row gives that of %s; add them, with 0 if they are idle",
		phrase.Quoted(unloaded, "and"))
}
