package network

import (
	"math"
	"slices"
)

// tieWidth is the relative difference within which two path lengths are equal, so that 0.1 + 0.2 ties with 0.3.
const tieWidth = 1e-9

var unreachable = math.Inf(1)

// paths holds the shortest paths from every node to one destination.
type paths struct {
	destination int
	distance    []float64 // by node, for traffic that enters it: unreachable if it passes none on
	length      []float64 // by node, for its own traffic
	order       []uint16  // the nodes that have a path, nearest first: every next hop leads to an earlier one
	places      []place   // by node
	onward      []hop     // by node: its next hop if it has just one, and otherwise noHop
	next        []hop     // the next hops of all nodes
	previous    []hop     // the same arcs, by the node that they enter
}

// A place is where a node stands in the lists of a paths.
type place struct {
	rank           uint16 // in order
	next, previous span
}

var noHop = hop{math.MaxUint16, math.MaxUint16}

type span struct{ start, end uint16 }

func (s span) length() uint16 { return s.end - s.start }

func (p *paths) nextHops(node uint16) []hop {
	s := p.places[node].next
	return p.next[s.start:s.end]
}

func (p *paths) previousHops(node uint16) []hop {
	s := p.places[node].previous
	return p.previous[s.start:s.end]
}

// reaches reports whether the node has a path to the destination.
func (p *paths) reaches(node int) bool {
	return p.places[node].next.length() > 0 || node == p.destination
}

// isNextHop reports whether an arc lies on a shortest path, from the distances of its tail and head. The head must be
// strictly nearer, or ties on a long path could close a loop.
func isNextHop(tail, metric, head float64) bool {
	return head+metric <= tail*(1+tieWidth) && head < tail
}

// shorter and longer compare lengths by their bits, which sort alike and spare the care that min and max take of NaN.
func shorter(a, b float64) float64 {
	return math.Float64frombits(min(math.Float64bits(a), math.Float64bits(b)))
}

func longer(a, b float64) float64 {
	return math.Float64frombits(max(math.Float64bits(a), math.Float64bits(b)))
}

// pathsTo runs Dijkstra's algorithm on the reversed graph.
func (g *Graph) pathsTo(destination int) *paths {
	nodes := len(g.nodes)
	p := &paths{
		destination: destination,
		distance:    make([]float64, nodes),
		order:       make([]uint16, 0, nodes),
		places:      make([]place, nodes),
		onward:      make([]hop, nodes),
		next:        make([]hop, 0, nodes+nodes/4),
	}
	distance := p.distance
	for node := range distance {
		distance[node] = unreachable
	}
	distance[destination] = 0
	settled := make([]bool, nodes)
	heap := make(nodeHeap, 0, nodes)
	heap.push(uint16(destination), 0)
	for len(heap) > 0 {
		node := heap.pop()
		if settled[node] {
			continue
		}
		settled[node] = true
		p.order = append(p.order, node)
		if !g.passesOn(int(node), destination) {
			continue
		}
		for _, h := range g.in[node] {
			if via := distance[node] + g.metric[h.arc]; via < distance[h.node] {
				distance[h.node] = via
				heap.push(h.node, via)
			}
		}
	}
	p.length = distance
	if g.anyNoTransit {
		p.length = slices.Clone(distance)
	}
	p.listNextHops(g)
	p.listPreviousHops()
	return p
}

func (p *paths) listNextHops(g *Graph) {
	for rank, node := range p.order {
		start, distance := len(p.next), p.distance[node]
		if !g.passesOn(int(node), p.destination) {
			p.distance[node] = unreachable
		}
		for _, h := range g.out[node] {
			if isNextHop(distance, g.metric[h.arc], p.distance[h.node]) {
				p.next = append(p.next, h)
			}
		}
		p.places[node] = place{rank: uint16(rank), next: span{uint16(start), uint16(len(p.next))}}
		p.onward[node] = noHop
		if hops := p.next[start:]; len(hops) == 1 {
			p.onward[node] = hops[0]
		}
	}
}

// listPreviousHops sorts the next hops by their head, by counting.
func (p *paths) listPreviousHops() {
	for _, h := range p.next {
		p.places[h.node].previous.end++
	}
	var start uint16
	for _, node := range p.order {
		s := &p.places[node].previous
		count := s.end
		*s = span{start, start}
		start += count
	}
	p.previous = make([]hop, len(p.next))
	for _, node := range p.order {
		for _, h := range p.nextHops(node) {
			s := &p.places[h.node].previous
			p.previous[s.end] = hop{node, h.arc}
			s.end++
		}
	}
}

// spread adds traffic from the source to the arcs that it crosses.
func (p *paths) spread(source int, traffic float64, arcs []float64) {
	carried := make([]float64, len(p.places))
	carried[source] = traffic
	for _, node := range slices.Backward(p.order) {
		hops := p.nextHops(node)
		for _, h := range hops {
			part := carried[node] / float64(len(hops))
			arcs[h.arc] += part
			carried[h.node] += part
		}
	}
}
