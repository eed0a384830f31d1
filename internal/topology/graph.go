package topology

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
)

// A graph is what GraphML and GML have in common: nodes and edges, with attributes of any names.
type graph struct {
	document
	vertices []vertex
	edges    []edge
}

type vertex struct {
	line       int
	id         string
	attributes attributes
	group      bool // it is drawn round others
}

type edge struct {
	line           int
	source, target string
	directed       bool
	attributes     attributes
}

type attributes []Attribute

func (as attributes) index(name string) int {
	return slices.IndexFunc(as, func(a Attribute) bool { return strings.EqualFold(a.Name, name) })
}

// take removes the first of the named attributes that is there, and returns its value.
func (as *attributes) take(names ...string) string {
	for _, name := range names {
		if at := as.index(name); at >= 0 {
			value := (*as)[at].Value
			*as = slices.Delete(*as, at, at+1)
			return value
		}
	}
	return ""
}

func (g *graph) network(options Options) (*Network, error) {
	n := new(Network)
	index, err := g.addNodes(n)
	if err != nil {
		return nil, err
	}
	metric, timed := g.metricAttribute(n), g.delaysHaveUnits()
	var oneWay []arc
	for _, e := range g.edges {
		a, err := g.arcOf(n, e, index, metric, options)
		if timed {
			a.delay, _ = units.Parse(a.attributes.take(Delay), units.Time)
		}
		switch {
		case err != nil:
			return nil, err
		case e.directed:
			oneWay = append(oneWay, a)
		default:
			n.Links = append(n.Links, bothWays(a))
		}
	}
	single, err := n.pairArcs(oneWay)
	if err != nil {
		return nil, g.errorf(0, "%v", err)
	}
	var names []string
	for _, a := range single {
		n.Links, names = append(n.Links, bothWays(a)), append(names, n.ends(a))
	}
	switch {
	case len(oneWay) == 0:
	case len(single) == len(oneWay):
		n.note("the edges are drawn as arrows, and each is taken to run both ways")
	case len(single) == 0:
		n.note("each two opposite edges are one link")
	default:
		n.warn("two opposite edges are taken for one link, and an edge with no opposite runs both ways too: %s", listed(names))
	}
	return n, nil
}

// addNodes returns the index of each id.
func (g *graph) addNodes(n *Network) (map[string]int, error) {
	ends := map[string]bool{}
	for _, e := range g.edges {
		ends[e.source], ends[e.target] = true, true
	}
	index := map[string]int{}
	var misplaced []string
	for _, v := range g.vertices {
		switch _, repeated := index[v.id]; {
		case v.id == "":
			return nil, g.errorf(v.line, "the node has no id; give it one")
		case repeated:
			return nil, g.errorf(v.line, "another node has the id %s too; give each its own", shown(v.id))
		case len(v.attributes) > maxAttributes:
			return nil, g.errorf(v.line, "%v", errAttributes)
		case v.group && !ends[v.id]:
			continue
		}
		node := Node{id: v.id, Name: v.attributes.take("label", Name)}
		latitude, longitude := v.attributes.take(Latitude, "lat"), v.attributes.take(Longitude, "lon", "lng", "long")
		if !node.place(latitude, longitude) && latitude+longitude != "" {
			misplaced = append(misplaced, cmp.Or(node.Name, v.id))
		}
		v.attributes.take("id")
		node.Attributes = v.attributes
		index[v.id], n.Nodes = len(n.Nodes), append(n.Nodes, node)
	}
	if misplaced != nil {
		n.warn("the place of %s is no latitude and longitude, and is left out", listed(misplaced))
	}
	return index, nil
}

// place reports whether the texts are degrees.
func (n *Node) place(latitude, longitude string) bool {
	lat, hasLat := finite(latitude)
	lon, hasLon := finite(longitude)
	if hasLat && hasLon && math.Abs(lat) <= 90 && math.Abs(lon) <= 180 {
		n.Placed, n.Lat, n.Lon = true, lat, lon
	}
	return n.Placed
}

// metricAttribute is the name of the attribute that gives metrics, if any does. NetworkX routes by weight.
func (g *graph) metricAttribute(n *Network) string {
	for _, name := range []string{Metric, "igp_metric", "weight"} {
		having := 0
		for _, e := range g.edges {
			if e.attributes.index(name) >= 0 {
				having++
			}
		}
		if having == 0 {
			continue
		}
		if name == "weight" {
			n.warn(`the edges' weight is taken for their metric; if it is not, set %s.%s = ""`, keys.Columns, Metric)
		}
		if having < len(g.edges) {
			n.warn("%d of %d edges have no %s, which is taken as 1", len(g.edges)-having, len(g.edges), name)
		}
		return name
	}
	for _, e := range g.edges {
		if at := e.attributes.index("cost"); at >= 0 {
			name := e.attributes[at].Name
			n.warn("the edges' %s may be money, so it is their metric only if you set %s.%s = %q", name, keys.Columns, Metric, name)
			break
		}
	}
	return ""
}

// delaysHaveUnits reports whether every delay that is given is a time. If not, they stay a column, which is read as in any table.
func (g *graph) delaysHaveUnits() bool {
	return !slices.ContainsFunc(g.edges, func(e edge) bool {
		at := e.attributes.index(Delay)
		if at < 0 {
			return false
		}
		_, bare := finite(e.attributes[at].Value)
		delay, err := units.Parse(e.attributes[at].Value, units.Time)
		return bare || err != nil || !(1e-6 <= delay && delay < 1e6)
	})
}

func (g *graph) arcOf(n *Network, e edge, index map[string]int, metricName string, options Options) (a arc, err error) {
	for _, id := range []string{e.source, e.target} {
		if _, known := index[id]; !known {
			return a, g.errorf(e.line, "the edge ends at %q, and no node has that id; add the node, or remove the edge", shown(id))
		}
	}
	if len(e.attributes) > maxAttributes {
		return a, g.errorf(e.line, "%v", errAttributes)
	}
	a = arc{from: index[e.source], to: index[e.target], name: e.attributes.take(Name)}
	if metricName != "" {
		text := cmp.Or(e.attributes.take(metricName), "1")
		if a.metric, _ = amount(text); a.metric == 0 {
			return a, g.errorf(e.line, "the edge's %s is %q; give a number above 0", metricName, shown(text))
		}
	}
	if back := e.attributes.take(MetricBack); back != "" {
		if a.metricBack, _ = amount(back); a.metricBack == 0 {
			return a, g.errorf(e.line, "the edge's %s is %q; give a number above 0", MetricBack, shown(back))
		}
		a.metric = cmp.Or(a.metric, 1)
	}
	speed, unit := e.attributes.take("LinkSpeedRaw"), "bit/s"
	if speed == "" {
		speed, unit = e.attributes.take(keys.Capacity, "bandwidth"), options.Unit
	}
	if a.capacity, err = n.readRate(speed, unit); err != nil {
		return a, g.errorf(e.line, "the edge's speed: %v", err)
	}
	e.attributes.take("key") // NetworkX's number among parallel edges
	a.attributes = e.attributes
	return a, nil
}

// readRate reads a number with its own unit, or else in the given one. With neither, it stays as it is.
func (n *Network) readRate(text, unit string) (float64, error) {
	if (table.Cell{Text: text}).Missing() {
		return 0, nil
	}
	value, bare := amount(text)
	switch {
	case bare && unit == "":
		n.NeedsUnit = n.NeedsUnit || value > 0
		return value, nil
	case bare:
		factor, err := units.Factor(unit, units.Rate)
		return units.Scale(value, factor), err
	}
	value, err := units.Parse(text, units.Rate)
	if err == nil && !(0 <= value && value < 1e30) {
		return 0, fmt.Errorf("%q is no rate; correct it", shown(text))
	}
	return value, err
}
