// Package network routes demands over a graph as routers do, fails its elements in turn, and finds the most that each
// link must carry, today and as the demands grow. It also estimates demands from measured loads, and bounds the
// throughput of a flow from end to end. It knows nothing of queues.
//
// Traffic takes the shortest paths by metric, and each node splits it equally over its next hops. Path lengths within
// a relative 1e-9 are equal. Nodes, links, demands and failures are known by their index in the slice that gave them.
// Rates are in bit/s, and growth is a fraction a year. Results are the same, to the bit, on any number of cores.
package network

import (
	"fmt"
	"math"
	"slices"
)

// A Link joins two nodes. Unless the graph is directed it runs both ways, with the same metric and capacity.
type Link struct {
	Name     string
	From, To int
	Metric   float64
	Capacity float64  // zero if not known
	PortRate float64  // of a bundle, in which a flow rides one port; zero if the link is not one
	Risks    []string // the shared-risk groups that it is in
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
	nodes    []string
	links    []Link
	directed bool

	// An arc is one direction of a link. Link i has arc 2i forward and, unless directed, arc 2i+1 backward.
	metric  []float64 // by arc
	out, in [][]hop   // by node
}

// A hop is an arc, and the node at its other end. The limits on size keep both within 16 bits.
type hop struct{ node, arc uint16 }

// New checks the links between the named nodes and returns their graph. Names are compared exactly.
// The error is a *NodeError, a *LinkError or a *LimitError.
func New(nodes []string, links []Link, directed bool) (*Graph, error) {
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
		metric:   make([]float64, 2*len(links)),
		out:      make([][]hop, len(nodes)),
		in:       make([][]hop, len(nodes)),
	}
	for i, l := range links {
		g.links[i].Risks = slices.Clone(l.Risks)
		g.addArc(2*i, l.From, l.To, l.Metric)
		if !directed {
			g.addArc(2*i+1, l.To, l.From, l.Metric)
		}
	}
	return g, nil
}

func (g *Graph) addArc(arc, tail, head int, metric float64) {
	g.metric[arc] = metric
	g.out[tail] = append(g.out[tail], hop{uint16(head), uint16(arc)})
	g.in[head] = append(g.in[head], hop{uint16(tail), uint16(arc)})
}

func (g *Graph) arcs() int { return len(g.metric) }

// tail is the node that the arc leaves.
func (g *Graph) tail(arc int) int {
	if arc%2 == 0 {
		return g.links[arc/2].From
	}
	return g.links[arc/2].To
}

func checkNodes(nodes []string) error {
	if len(nodes) > MaxNodes {
		return &LimitError{"nodes", int64(len(nodes)), MaxNodes, "join the routers of a site, or plan the network in parts"}
	}
	seen := make(map[string]bool, len(nodes))
	for i, name := range nodes {
		if seen[name] {
			return &NodeError{i, name, ErrRepeatedName}
		}
		seen[name] = true
	}
	return nil
}

func checkLinks(links []Link, nodes int) error {
	if len(links) > MaxLinks {
		return tooMany("links", len(links), MaxLinks)
	}
	seen := make(map[string]bool, len(links))
	least := math.Inf(1)
	for i, l := range links {
		if err := l.check(nodes); err != nil {
			return &LinkError{i, l.Name, err}
		}
		if seen[l.Name] {
			return &LinkError{i, l.Name, ErrRepeatedName}
		}
		seen[l.Name] = true
		least = min(least, l.Metric)
	}
	for i, l := range links {
		if l.Metric > least*MaxMetricRatio {
			return &LinkError{i, l.Name, fmt.Errorf("%w: %g against %g", ErrMetricRange, l.Metric, least)}
		}
	}
	return nil
}

func (l Link) check(nodes int) error {
	switch {
	case !isIndex(l.From, nodes) || !isIndex(l.To, nodes):
		return ErrUnknownNode
	case l.From == l.To:
		return ErrSelfLoop
	case l.Metric == 0 || !isAmount(l.Metric):
		return ErrMetric
	case !isAmount(l.Capacity) || !isAmount(l.PortRate):
		return ErrCapacity
	}
	return nil
}

func isIndex(i, length int) bool { return 0 <= i && i < length }

// isAmount reports whether x is zero or more, and so far from overflow that no sum or growth can reach it.
func isAmount(x float64) bool { return 0 <= x && x <= 1e30 }
