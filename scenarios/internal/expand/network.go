package expand

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/topology"
	"github.com/dimension/dimension/network"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/files"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/layer"
	"github.com/dimension/dimension/scenarios/internal/nettables"
)

// A Network is what the tables of a routed network give. Rows and Links.Rows go together.
type Network struct {
	Expansion
	Links   *nettables.Links
	NewLink *Row // what a link that a change builds starts from
	Nodes   *nettables.Nodes
	Traffic planner.NetworkTraffic

	DemandsFile string
	DemandPlace func(index int) string // the row of one of Traffic.Demands
}

// A networkReader reads the tables of one entry.
type networkReader struct {
	*layer.Entry
	*Network
	reader *files.Reader

	file      *topology.Network // nil without a topology
	additions map[int]addition  // by its links
	tables    []*inventory      // that give the links

	placed map[*series.Series]bool // the series whose end of their link is settled
	trend  *series.Trend           // of the total traffic, if that has times
}

// ReadNetwork expands a sound entry. It reports what keeps it from doing so, and then returns nil.
func ReadNetwork(e *layer.Entry, reader *files.Reader, faults *fault.List) *Network {
	if !checkNetworkKeys(e, faults) || !CheckSources(e, faults) {
		return nil
	}
	r := &networkReader{Entry: e, Network: &Network{Nodes: nettables.NewNodes()}, reader: reader}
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
	readLinks := r.readLinks
	if e.All.Has(keys.TopologyFile) {
		readLinks = r.readAdditions
	}
	if !succeeds(keys.TopologyFile, r.openTopology) || !succeeds(keys.LinksFile, readLinks) || !succeeds(keys.TopologyFile, r.takeTopology) {
		return nil
	}
	nodesRead := succeeds(keys.NodesFile, r.readNodes)
	switch {
	case !succeeds(keys.DemandsFile, r.readDemands) || !nodesRead:
		return nil
	case !succeeds(keys.TopologyFile, r.takeOwnDemands) || !succeeds(keys.DemandsEach, r.makeEqualDemands):
		return nil
	case !succeeds(keys.MirrorDemands, r.mirrorDemands):
		return nil
	case r.estimates() && !succeeds(r.loadsKey(), r.readLoads):
		return nil
	}
	if rest := r.Draft.Unpicked(); len(rest) > 0 && !r.Draft.Names(keyset.Export) {
		faults.Add(e.All.Find(rest[0].Key).At, rest[0].Key, fmt.Sprintf("none of the network's tables has a column %q", rest[0].Column),
			"correct the name, or remove the key")
		return nil
	}
	if err := r.forecast(); err != nil {
		faults.Fail(cmp.Or(e.All.Find(keys.Growth), e.All.Find(r.loadsKey())).At, keys.Growth, err)
		return nil
	}
	r.fillGrowth()
	r.silenceLANs()
	r.describeNodes()
	return r.Network
}

func checkNetworkKeys(e *layer.Entry, faults *fault.List) bool {
	before, routing := faults.Count(), &e.Draft.Routing
	if !e.Draft.Names(keyset.Inventory) {
		faults.Add(e.At, "links", "it is missing", `name the table, as in links = "links.csv", or a router's database in topology`)
	}
	if a := e.All.Find(keys.Topology); a != nil && routing.Topology.Files == nil {
		faults.Add(a.At, a.Key, "there is no topology to read", `name it, as in topology.file = "isis.txt"`)
	}
	for _, source := range []struct {
		key  string
		file keyset.File
	}{{"demands", routing.Demands}, {"nodes", routing.Nodes}, {"links", e.Draft.Table}} {
		if a := e.All.Find(source.key); a != nil && source.file.Path == "" && a.Key != keys.DemandsEach && (a.About == keyset.NoSource || e.Draft.Names(a.About)) {
			faults.Add(a.At, a.Key, "there is no table to read", fmt.Sprintf(`name it, as in %[1]s.file = "%[1]s.csv"`, source.key))
		}
	}
	return faults.Count() == before
}

func (r *networkReader) estimates() bool {
	return r.Draft.Routing.Demands.Path == "" && r.Draft.Routing.Each == 0 && !r.takesOwnDemands()
}

// loadsKey is the key that names where the links' loads are.
func (r *networkReader) loadsKey() string {
	for _, key := range []string{keys.MeasuredFile, keys.MeasuredPrometheus, keys.LinksFile} {
		if r.All.Has(key) {
			return key
		}
	}
	return keys.TopologyFile
}

func (r *networkReader) record(file string, record nettables.Record) {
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

func (r *networkReader) format(unit, unitKey string) nettables.Format {
	return nettables.Format{
		Unit: unit, UnitKey: unitKey, Decimal: r.Draft.Decimal, DecimalKey: keys.Decimal,
		Order: r.Draft.Routing.DateOrder, OrderKey: keys.DateOrder, Pick: r.Draft.Pick,
	}
}

func (r *networkReader) withTable(file keyset.File, read func(*table.File) error) error {
	return r.reader.WithTable(files.Locate(r.Folder, file.Path), file.Sheet, read)
}

func (r *networkReader) readNodes() error {
	routing := &r.Draft.Routing
	return r.withTable(routing.Nodes, func(f *table.File) error {
		nodes, err := nettables.ReadNodes(f, &r.Links.Nodes, r.format(routing.NodesUnit, keys.NodesUnit))
		if err != nil {
			return err
		}
		r.Nodes.Override(nodes)
		r.record(f.Name, nodes.Record)
		r.reader.Note(f.Name, fmt.Sprintf("places for %d of %d nodes", len(nodes.Places), len(r.Links.Nodes.Spelt)))
		if len(nodes.Totals) > 0 && !r.estimates() {
			r.reader.Note(f.Name, "its traffic is not used, since the demands are given")
		}
		return nil
	})
}

// describeNodes tells of the delays that rest on their places, and of failover that no failure calls on.
func (r *networkReader) describeNodes() {
	byPlaces := 0
	for i, link := range r.Links.Rows {
		_, hasFrom := r.Nodes.Places[link.From]
		_, hasTo := r.Nodes.Places[link.To]
		if hasFrom && hasTo && !link.HasDelay && !r.Rows[i].Given.Has(keys.Length) && !r.All.Has(keys.Length) {
			byPlaces++
		}
	}
	if byPlaces > 0 {
		r.reader.Note(r.nodesFile(), "for the delay of "+phrase.Counted(byPlaces, "link")+
			" with no delay or length, the fibre is taken as 1.3 times the great circle between the ends")
	}
	if len(r.Nodes.Failover) > 0 && !slices.Contains(r.Draft.Routing.Failures, network.NodeFailure) {
		r.reader.Warn(r.nodesFile(), fmt.Sprintf(`nodes have a %s, and none is failed; add "nodes" to %s`, nettables.Failover, keys.Failures))
	}
}

func (r *networkReader) nodesFile() string {
	if path := r.Draft.Routing.Nodes.Path; path != "" {
		return files.Locate(r.Folder, path)
	}
	return r.Links.File
}

func (r *networkReader) readDemands() error {
	routing := &r.Draft.Routing
	growth := r.Section.NumericKey(keys.Growth)
	checkGrowth := func(rate float64) error { return keyset.CheckNumber(growth, rate) }
	return r.withTable(routing.Demands, func(f *table.File) error {
		demands, err := nettables.ReadDemands(f, &r.Links.Nodes, r.format(routing.DemandsUnit, keys.DemandsUnit), checkGrowth)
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
				r.reader.Warn(f.Name, fmt.Sprintf("it has no column %q, so %s is not used", nettables.Time, key))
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
