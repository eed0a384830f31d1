package expand

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/files"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/layer"
	"github.com/dimension/dimension/scenarios/internal/topology"
)

// A Network is what the tables of a routed network give. Rows and Links.Rows go together.
type Network struct {
	Expansion
	Links   *topology.Links
	NewLink *Row // what a link that a change builds starts from
	Places  map[int]topology.Place
	Traffic planner.NetworkTraffic

	DemandsFile string
	DemandPlace func(index int) string // the row of one of Traffic.Demands
}

// A networkReader reads the tables of one entry.
type networkReader struct {
	*layer.Entry
	*Network
	reader *files.Reader
	nodes  *topology.Nodes

	trend *series.Trend // of the total traffic, if that has times
}

// ReadNetwork expands a sound entry. It reports what keeps it from doing so, and then returns nil.
func ReadNetwork(e *layer.Entry, reader *files.Reader, faults *fault.List) *Network {
	if !checkNetworkKeys(e, faults) || !CheckSources(e, faults) {
		return nil
	}
	r := &networkReader{Entry: e, Network: &Network{}, reader: reader, nodes: new(topology.Nodes)}
	r.Many = true
	succeeds := func(key string, read func() error) bool {
		a := e.All.Find(key)
		if a == nil {
			return true
		}
		err := read()
		if err != nil {
			faults.Fail(a.At, key, err)
		}
		return err == nil
	}
	if !succeeds(keys.LinksFile, r.readLinks) {
		return nil
	}
	nodesRead := succeeds(keys.NodesFile, r.readNodes)
	switch {
	case !succeeds(keys.DemandsFile, r.readDemands) || !nodesRead:
		return nil
	case r.estimates() && !succeeds(r.loadsKey(), r.readLoads):
		return nil
	}
	if err := r.forecast(); err != nil {
		faults.Fail(cmp.Or(e.All.Find(keys.Growth), e.All.Find(keys.LinksFile)).At, keys.Growth, err)
		return nil
	}
	r.fillGrowth()
	return r.Network
}

func checkNetworkKeys(e *layer.Entry, faults *fault.List) bool {
	before, routing := faults.Count(), &e.Draft.Routing
	if !e.Draft.Names(keyset.Inventory) {
		faults.Add(e.At, "links", "it is missing", `name the table, as in links = "links.csv"`)
	}
	for _, source := range []struct {
		key  string
		file keyset.File
	}{{"demands", routing.Demands}, {"nodes", routing.Nodes}} {
		if a := e.All.Find(source.key); a != nil && source.file.Path == "" {
			faults.Add(a.At, a.Key, "there is no table to read", fmt.Sprintf(`name it, as in %[1]s.file = "%[1]s.csv"`, source.key))
		}
	}
	return faults.Count() == before
}

func (r *networkReader) estimates() bool { return r.Draft.Routing.Demands.Path == "" }

// loadsKey is the key that names where the links' loads are.
func (r *networkReader) loadsKey() string {
	for _, key := range []string{keys.MeasuredFile, keys.MeasuredPrometheus} {
		if r.All.Has(key) {
			return key
		}
	}
	return keys.LinksFile
}

func (r *networkReader) record(file string, record topology.Record) {
	r.reader.Note(file, record.Facts...)
	r.reader.Warn(file, record.Warnings...)
}

// doubt warns of something in a file, and marks every link's verdict with it.
func (r *networkReader) doubt(file, text string) {
	r.reader.Warn(file, text)
	r.noteAll(text)
}

func (r *networkReader) noteAll(notes ...string) {
	for _, row := range r.allRows() {
		row.Notes = slices.Concat(row.Notes, notes)
	}
}

// allRows has that of a new link too.
func (r *networkReader) allRows() []*Row { return append(slices.Clip(r.Rows), r.NewLink) }

func (r *networkReader) format(unit, unitKey string) topology.Format {
	return topology.Format{
		Unit: unit, UnitKey: unitKey, Decimal: r.Draft.Decimal, DecimalKey: keys.Decimal,
		Order: r.Draft.Routing.DateOrder, OrderKey: keys.DateOrder,
	}
}

func (r *networkReader) withTable(file keyset.File, read func(*table.File) error) error {
	return r.reader.WithTable(files.Locate(r.Folder, file.Path), file.Sheet, read)
}

func (r *networkReader) readNodes() error {
	routing := &r.Draft.Routing
	return r.withTable(routing.Nodes, func(f *table.File) error {
		nodes, err := topology.ReadNodes(f, &r.Links.Nodes, r.format(routing.NodesUnit, keys.NodesUnit))
		if err != nil {
			return err
		}
		r.nodes, r.Places = nodes, nodes.Places
		r.record(f.Name, nodes.Record)
		r.reader.Note(f.Name, fmt.Sprintf("places for %d of %d nodes", len(nodes.Places), len(r.Links.Nodes.Spelt)))
		if len(nodes.Totals) > 0 && !r.estimates() {
			r.reader.Note(f.Name, "its traffic is not used, since the demands are given")
		}
		return nil
	})
}

func (r *networkReader) readDemands() error {
	routing := &r.Draft.Routing
	growth := r.Section.NumericKey(keys.Growth)
	checkGrowth := func(rate float64) error { return keyset.CheckNumber(growth, rate) }
	return r.withTable(routing.Demands, func(f *table.File) error {
		demands, err := topology.ReadDemands(f, &r.Links.Nodes, r.format(routing.DemandsUnit, keys.DemandsUnit), checkGrowth)
		if err != nil {
			return err
		}
		r.record(f.Name, demands.Record)
		for _, text := range demands.Doubts {
			r.doubt(f.Name, text)
		}
		r.reader.Warn(r.Links.File, r.Links.DeadEnds(demands.List)...)
		r.DemandsFile = f.Name
		r.DemandPlace = func(index int) string { return f.Place(int(demands.Lines[index])) }
		r.Traffic.Demands, r.Traffic.OwnGrowth = demands.List, demands.OwnGrowth
		if len(demands.Moments) > 0 {
			return r.takeTimedDemands(f, demands)
		}
		for _, key := range []string{keys.Statistic, keys.Window} {
			if r.All.Has(key) {
				r.reader.Warn(f.Name, fmt.Sprintf("it has no column %q, so %s is not used", topology.Time, key))
			}
		}
		return nil
	})
}

// fillGrowth gives the network's growth to the demands that lack their own. If all do, growth is left to the links,
// where it can be swept.
func (r *networkReader) fillGrowth() {
	usual := 0.0
	if r.Traffic.OwnGrowth {
		usual = cmp.Or(r.All.Number(keys.Growth), r.NewLink.Measured.Growth)
	}
	for i, d := range r.Traffic.Demands {
		if math.IsNaN(d.Growth) {
			r.Traffic.Demands[i].Growth = usual
		}
	}
}

// rowFaults joins the faults of the rows, since a network cannot be planned without one of its links.
func rowFaults(rows []*Row) error {
	var errs []error
	for i := range rows {
		if rows[i].Fault != "" {
			errs = append(errs, &table.Error{Cause: rows[i].Fault})
		}
	}
	return errors.Join(errs...)
}
