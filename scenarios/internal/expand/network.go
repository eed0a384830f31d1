package expand

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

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
	if e.Draft.FitGrowth {
		faults.Add(e.All.Find(keys.Growth).At, keys.Growth, noFit, "")
	}
	return faults.Count() == before
}

const noFit = `a link's own history says nothing of the traffic that a failure brings; give a rate, as in "25%"`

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
	for i := range r.Rows {
		r.Rows[i].Notes = slices.Concat(r.Rows[i].Notes, notes)
	}
}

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
		r.fillGrowth()
		if len(demands.Moments) > 0 {
			r.takeSeries(f.Name, demands.Moments, routing.Statistic)
		} else if r.All.Has(keys.Statistic) {
			r.reader.Warn(f.Name, fmt.Sprintf("it has no column %q, so %s is not used", topology.Time, keys.Statistic))
		}
		return nil
	})
}

// fillGrowth gives the network's growth to the demands that lack their own. If all do, growth is left to the links,
// where it can be swept.
func (r *networkReader) fillGrowth() {
	usual := 0.0
	if r.Traffic.OwnGrowth {
		usual = r.All.Number(keys.Growth)
	}
	for i, d := range r.Traffic.Demands {
		if math.IsNaN(d.Growth) {
			r.Traffic.Demands[i].Growth = usual
		}
	}
}

// takeSeries makes the traffic a series with these times.
func (r *networkReader) takeSeries(file string, moments []table.Moment, statistic series.Statistic) {
	statistic = cmp.Or(statistic, series.P95)
	hours := make([]uint8, len(moments))
	for i, moment := range moments {
		hours[i] = moment.Hour
	}
	r.Traffic.Samples = len(moments)
	r.Traffic.Statistic = func(samples []float64) float64 {
		value, _ := statistic.Of(samples, hours)
		return value
	}
	first, last := time.Unix(0, moments[0].Nanos).UTC(), time.Unix(0, moments[len(moments)-1].Nanos).UTC()
	for i := range r.Rows {
		r.Rows[i].Measured.LastSample = last
	}
	const stamp = "2006-01-02 15:04"
	r.reader.Note(file, fmt.Sprintf("each of %d times from %s to %s is routed, and a link's traffic is their %s",
		len(moments), first.Format(stamp), last.Format(stamp), statistic.Name))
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
