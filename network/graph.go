// Package network routes demands over a graph as routers do, fails its elements in turn, and finds the most that each
// link must carry, today and as the demands grow. It also estimates demands from measured loads, and bounds the
// throughput of a flow from end to end. It knows nothing of queues.
//
// Traffic takes the shortest paths by metric, and each node splits it equally over its next hops. Path lengths within
// a relative 1e-9 are equal. Nodes, links, demands and failures are known by their index in the slice that gave them.
// Rates are in bit/s, and growth is a fraction a year. Results are the same, to the bit, on any number of cores.
package network

import (
	"cmp"
	"fmt"
	"slices"
)

// A Node is a router or a site.
type Node struct {
	Name      string
	NoTransit bool // traffic starts and ends there, but does not pass through

	// Failover is the nodes that take over its demands, from it and to it, when it is down. Those that are up take
	// equal parts. If none is, the demands are lost: they are not passed on to the failover of its failover.
	Failover []int

	// LAN marks a shared segment that joins routers. Leaving it costs nothing, whatever the metric short of +Inf.
	// It counts as one next hop of a router, however many routers lie beyond it.
	LAN bool
}

// A Link joins two nodes. Unless the graph is directed it runs both ways, with the same capacity and delay.
type Link struct {
	Name     string
	From, To int
	Metric   float64  // +Inf if nothing is routed that way
	Capacity float64  // zero if not known
	PortRate float64  // of a bundle, in which a flow rides one port; zero if the link is not one
	Risks    []string // the shared-risk groups that it is in

	MetricBack float64 // from To to From; zero for the same as Metric. A directed graph does not use it.
	Delay      float64 // one way, in seconds
}

// A Load is the traffic on a link in each direction. Backward is zero in a directed graph.
type Load struct {
	Forward  float64 // from From to To
	Backward float64
}

// Busier is the traffic in the busier direction.
func (l Load) Busier() float64 { return max(l.Forward, l.Backward) }

// A Graph is a checked set of nodes and links. It never changes, and is safe for concurrent use.
type Graph struct {
	nodes    []Node
	links    []Link
	directed bool

	anyNoTransit bool

	// An arc is one direction of a link. Link i has arc 2i forward and, unless directed, arc 2i+1 backward.
	stated  []float64 // by arc: its metric; unreachable if it is closed, or does not exist
	metric  []float64 // by arc: the same, but never zero, and unreachable too while it is down
	out, in [][]hop   // by node
}

// A hop is an arc, and the node at its other end. The limits on size keep both within 16 bits.
type hop struct{ node, arc uint16 }

// New is NewGraph for nodes that have only a name.
func New(nodes []string, links []Link, directed bool) (*Graph, error) {
	named := make([]Node, len(nodes))
	for i, name := range nodes {
		named[i].Name = name
	}
	return NewGraph(named, links, directed)
}

// NewGraph checks the nodes and the links between them, and returns their graph. Names are compared exactly.
// The error is a *NodeError, a *LinkError or a *LimitError.
func NewGraph(nodes []Node, links []Link, directed bool) (*Graph, error) {
	if err := checkNodes(nodes); err != nil {
		return nil, err
	}
	if err := checkLinks(links, len(nodes)); err != nil {
		return nil, err
	}
	g := &Graph{
		nodes:    slices.Clone(nodes),
		links:    slices.Clone(links),
		directed: directed,
		out:      make([][]hop, len(nodes)),
		in:       make([][]hop, len(nodes)),
	}
	for i, n := range nodes {
		g.nodes[i].Failover = slices.Clone(n.Failover)
		g.anyNoTransit = g.anyNoTransit || n.NoTransit
	}
	metrics := make([]float64, 0, 2*len(links))
	for i, l := range links {
		g.links[i].Risks = slices.Clone(l.Risks)
		metrics = append(metrics, l.Metric, cmp.Or(l.MetricBack, l.Metric))
		if nodes[l.From].LAN && nodes[l.To].LAN {
			return nil, g.linkError(i, ErrTwoLANs)
		}
		g.addArc(2*i, l.From, l.To)
		if !directed {
			g.addArc(2*i+1, l.To, l.From)
		}
	}
	return g.withMetrics(metrics)
}

func (g *Graph) addArc(arc, tail, head int) {
	g.out[tail] = append(g.out[tail], hop{uint16(head), uint16(arc)})
	g.in[head] = append(g.in[head], hop{uint16(tail), uint16(arc)})
}

// Metrics gives the metric of each arc, which is one direction of a link: 2i is link i forward, and 2i+1 backward.
// It is +Inf where nothing is routed, as on the backward arcs of a directed graph.
func (g *Graph) Metrics() []float64 { return slices.Clone(g.stated) }

// withMetrics is the graph with a checked copy of other metrics.
func (g *Graph) withMetrics(metrics []float64) (*Graph, error) {
	if len(metrics) != 2*len(g.links) {
		return nil, fmt.Errorf("there are %d metrics for %d links, which need two each", len(metrics), len(g.links))
	}
	other := *g
	other.stated = slices.Clone(metrics)
	least := unreachable
	for arc, metric := range metrics {
		switch {
		case g.directed && arc%2 == 1:
			other.stated[arc] = unreachable
		case g.nodes[g.tail(arc)].LAN && isAmount(metric):
			other.stated[arc] = 0
		case metric == 0 || !isAmount(metric) && metric != unreachable:
			return nil, g.linkError(arc/2, ErrMetric)
		default:
			least = min(least, metric)
		}
	}
	for arc, metric := range other.stated {
		if metric != unreachable && metric > least*MaxMetricRatio {
			return nil, g.linkError(arc/2, fmt.Errorf("%w: %g against %g", ErrMetricRange, metric, least))
		}
	}
	// Routing needs every arc to have a length, so a little of each way into a LAN is moved to the ways out.
	other.metric = slices.Clone(other.stated)
	for arc, metric := range other.stated {
		if metric == 0 {
			other.metric[arc] = min(least/2, 1e30)
		} else if metric != unreachable && g.nodes[g.tail(arc^1)].LAN {
			other.metric[arc] -= least / 2
		}
	}
	return &other, nil
}

func (g *Graph) linkError(link int, err error) error {
	return &LinkError{link, g.links[link].Name, err}
}

// passesOn reports whether traffic for the destination may enter the node.
func (g *Graph) passesOn(node, destination int) bool {
	return !g.nodes[node].NoTransit || node == destination
}

func (g *Graph) arcs() int { return len(g.metric) }

// tail is the node that the arc leaves.
func (g *Graph) tail(arc int) int {
	if arc%2 == 0 {
		return g.links[arc/2].From
	}
	return g.links[arc/2].To
}

func checkNodes(nodes []Node) error {
	if len(nodes) > MaxNodes {
		return &LimitError{"nodes", int64(len(nodes)), MaxNodes, "join the routers of a site, or plan the network in parts"}
	}
	seen := make(map[string]bool, len(nodes))
	for i, n := range nodes {
		if seen[n.Name] {
			return &NodeError{i, n.Name, ErrRepeatedName}
		}
		seen[n.Name] = true
		for k, other := range n.Failover {
			if !isIndex(other, len(nodes)) || other == i || slices.Contains(n.Failover[:k], other) {
				return &NodeError{i, n.Name, ErrFailover}
			}
		}
	}
	return nil
}

func checkLinks(links []Link, nodes int) error {
	if len(links) > MaxLinks {
		return tooMany("links", len(links), MaxLinks)
	}
	seen := make(map[string]bool, len(links))
	for i, l := range links {
		if err := l.check(nodes); err != nil {
			return &LinkError{i, l.Name, err}
		}
		if seen[l.Name] {
			return &LinkError{i, l.Name, ErrRepeatedName}
		}
		seen[l.Name] = true
	}
	return nil
}

func (l Link) check(nodes int) error {
	switch {
	case !isIndex(l.From, nodes) || !isIndex(l.To, nodes):
		return ErrUnknownNode
	case l.From == l.To:
		return ErrSelfLoop
	case !isAmount(l.Delay):
		return ErrDelay
	case !isAmount(l.Capacity) || !isAmount(l.PortRate):
		return ErrCapacity
	}
	return nil
}

func isIndex(i, length int) bool { return 0 <= i && i < length }

// isAmount reports whether x is zero or more, and so far from overflow that no sum or growth can reach it.
func isAmount(x float64) bool { return 0 <= x && x <= 1e30 }
