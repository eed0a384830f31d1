package inspect

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/series/formats"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/topology"
	"github.com/dimension/dimension/internal/units"
)

// beside is the files that come with a topology, by what they hold.
type beside struct {
	links, nodes, demands string
	exports               []string
}

func (in *inspection) sortBeside() (b beside, err error) {
	for _, path := range in.paths {
		var own *string
		err := in.with(path, func(x *formats.Export) error {
			if x.Tool == "" && x.Headers == nil && !setHeader(x.File) {
				x.SetHeader(0)
			}
			has := func(name string) bool { return hasHeader(x.File, name) }
			switch {
			case x.Tool != "":
			case isMatrix(x.File) || listsDemands(x.File):
				own = &b.demands
			case slices.ContainsFunc([]string{topology.Latitude, topology.Transit, topology.Failover}, has) && !joinsNodes(x.File):
				own = &b.nodes
			case isCircuits(x.File) || !hasTimes(x.File) && !slices.ContainsFunc(x.Headers, isTimeHeader) && (joinsNodes(x.File) || has(topology.Name)):
				own = &b.links
			}
			return nil
		})
		switch {
		case err != nil:
			return b, err
		case own == nil:
			b.exports = append(b.exports, path)
		case *own != "":
			return b, fmt.Errorf("%s and %s are tables of one kind; name one of them", *own, path)
		default:
			*own = path
		}
	}
	if b.demands != "" && b.exports != nil {
		return b, fmt.Errorf("%s holds demands, and %s seems to hold loads; name one of them", b.demands, b.exports[0])
	}
	return b, nil
}

func isTimeHeader(h table.Header) bool { return timeWords.MatchString(string(h)) }

// addTables names the tables of links and nodes in the draft, and joins that of links as a run will.
func (in *inspection) addTables(r *Report, b beside) error {
	if b.nodes != "" {
		r.add(setting{key: "nodes", value: quotePath(b.nodes)})
	}
	if b.links == "" {
		return nil
	}
	return in.with(b.links, func(x *formats.Export) error {
		if x.Headers == nil && !setHeader(x.File) {
			x.SetHeader(0)
		}
		x.Monitored = false
		inv := &inventory{File: x.File}
		if isCircuits(x.File) {
			if err := inv.bindCircuits(r); err != nil {
				return err
			}
		} else {
			inv.bindRouting()
			if inv.findRates(); inv.capacity != nil {
				inv.bind(keys.Capacity, inv.capacity, "check this")
				if _, _, err := inv.extent(r, keys.Capacity, inv.capacity); err != nil {
					return err
				}
			}
		}
		r.add(in.linksSettings(b.links, x.File)...)
		r.add(inv.settings...)
		r.columns, r.hasCapacity = x.Headers, inv.capacity != nil || inv.has(keys.InPlaceRate)
		r.hasLoads = inv.has(topology.TrafficIn) && inv.has(topology.TrafficOut)
		return inv.joinTopology(r)
	})
}

func (in *inspection) linksSettings(path string, f *table.File) []setting {
	if sheet := in.sheetOf(f); sheet != "" {
		return []setting{{key: keys.LinksFile, value: quotePath(path)}, {key: "links.sheet", value: quote(sheet)}}
	}
	return []setting{{key: "links", value: quotePath(path)}}
}

// joinTopology gives the links the names that the rows do, by which an export may know them.
func (inv *inventory) joinTopology(r *Report) error {
	name, _ := inv.Find(topology.Name)
	if inv.names != nil {
		name = inv.names[0]
	}
	from, to, metric := topologyColumn(inv.File, fromColumn), topologyColumn(inv.File, toColumn), topologyColumn(inv.File, metricColumn)
	var mentions []topology.Mention
	for row, err := range inv.Rows() {
		if err != nil {
			return err
		}
		cell := func(column int) string {
			if column < 0 {
				return ""
			}
			return strings.Clone(row.At(column).Text)
		}
		numeral, _ := units.ParseNumeral(cell(metric))
		if len(mentions) < mostRows && !table.IsTotal(row.FirstText()) {
			mentions = append(mentions, topology.Mention{Line: row.Line, Name: cell(name), From: cell(from), To: cell(to), Metric: numeral.Value})
		}
	}
	var unjoined []string
	for i, match := range r.Topology.Join(mentions, false) {
		if match.Err != nil {
			unjoined = append(unjoined, fmt.Sprint(mentions[i].Line))
		}
	}
	r.find("table", "%s: %d of %d rows join a link", inv.Name, len(mentions)-len(unjoined), len(mentions))
	if unjoined != nil {
		r.doubts = append(r.doubts, "no one link fits row "+phrase.Few(unjoined, "or", strings.Clone)+" of "+inv.Name+"; `dimension check` says why")
	}
	return nil
}

// addPorts extends the report on a topology by the exports that measure its links.
func (in *inspection) addPorts(r *Report, n *topology.Network) error {
	for _, l := range n.Links {
		r.rowNames = append(r.rowNames, l.Name)
	}
	err := in.with(in.paths[0], func(x *formats.Export) error {
		if x.Headers == nil && !x.SetHeaderAboveData(hasFigures) {
			return nil
		}
		if in.joinedBy = r.joinTo(x); in.joinedBy == nil {
			in.joinedBy = r.describingColumns(x, n)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return in.takeSamples(r)
}

// describingColumns finds the column that, with the device, tells the ports of the most links.
func (r *Report) describingColumns(x *formats.Export, n *topology.Network) (best []string) {
	var device, others []int
	for i, h := range x.Headers {
		isText := func(c table.Cell) bool { return isWord(c) || strings.Count(c.Text, ".") == 3 }
		switch {
		case !slices.ContainsFunc(x.Head, func(row table.Row) bool { return isText(row.At(i)) }) || x.Roles()[i] != table.NoRole:
		case device == nil && series.NamesDevice(string(h)):
			device = []int{i}
		case len(others) < mostColumnsTried:
			others = append(others, i)
		}
	}
	names, seen, read := make([][][]string, len(others)), map[[3]string]bool{}, 0
	for row, err := range x.Rows() {
		if read++; err != nil || read > mostRowsTried { // the survey reports a bad row
			break
		}
		for i, column := range others {
			key := [3]string{string(x.Headers[column]), "", row.At(column).Text}
			if device != nil {
				key[1] = row.At(device[0]).Text
			}
			if !seen[key] {
				key[1], key[2] = strings.Clone(key[1]), strings.Clone(key[2])
				seen[key], names[i] = true, append(names[i], []string{key[1], key[2]})
			}
		}
	}
	lacking := r.rowNames
	for i, column := range others {
		measured := map[int]bool{}
		for _, port := range n.Ports(names[i]) {
			measured[port.Link] = true
		}
		var without []string
		for link, l := range n.Links {
			if !measured[link] {
				without = append(without, l.Name)
			}
		}
		if len(without) < len(lacking) {
			lacking, best = without, nil
			for _, own := range append(slices.Clip(device), column) {
				best = append(best, string(x.Headers[own]))
			}
		}
	}
	r.find("ports", "found for %s of the links, by the routers or addresses that they name", partOf(len(n.Links)-len(lacking), len(n.Links)))
	if len(lacking) > 0 && read <= mostRowsTried {
		r.doubts = append(r.doubts, "no port is found for "+phrase.Quoted(lacking, "and")+
			"; name a table in links that gives each its from, its to, and as its name what the export calls it")
	}
	return best
}
