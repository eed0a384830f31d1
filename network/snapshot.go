package network

import (
	"context"
	"slices"
)

// A Snapshot is the paths and traffic of an analysis in one failure, from which a Sweep starts. It belongs to one
// goroutine.
type Snapshot struct {
	routing *routing
	factors []float64
	extra   []*paths // by node, as they are needed: those to the nodes that are no destination
	steps   int64
}

// Snapshot routes the failure with that index in Options.Failures, or with -1 none. like may be nil, or an earlier
// snapshot of that failure under other metrics, whose paths are kept where they still hold.
func (a *Analysis) Snapshot(failure int, like *Snapshot) *Snapshot {
	r := a.routing
	s := &Snapshot{routing: r, factors: a.factors, extra: make([]*paths, len(r.nodes))}
	if failure < 0 {
		return s
	}
	opt := a.prepared.options
	f := opt.Failures[failure]
	opt.Workers, opt.Down = 1, Failure{Links: slices.Concat(opt.Down.Links, f.Links), Nodes: slices.Concat(opt.Down.Nodes, f.Nodes)}
	from, m := r, new(*r.demandMatrix)
	m.down = r.downSet(opt.Down)
	switch {
	case like != nil:
		from, m = like.routing, like.routing.demandMatrix
	case len(f.Nodes) > 0 && len(m.failingOver) > 0:
		m.carriers = r.allCarriers(m.down.nodes)
		m.fillColumns()
	}
	s.routing, _ = r.Graph.route(context.Background(), m, opt, from) // only the context can fail it
	s.steps = s.routing.steps
	return s
}

// Steps is the work that the snapshot took, in the steps of MaxWork.
func (s *Snapshot) Steps() int64 { return s.steps }

// Bytes is about the most memory that the snapshot holds.
func (s *Snapshot) Bytes() int {
	r := s.routing
	return len(r.nodes)*len(r.nodes)*(32+8*r.width()) + 8*r.arcs()*r.width()
}

func (s *Snapshot) pathsTo(node int) *paths {
	if sink := s.routing.sinkAt[node]; sink != nil {
		return &sink.paths
	}
	if s.extra[node] == nil {
		s.extra[node] = s.routing.pathsTo(node)
	}
	return s.extra[node]
}

// Relief says which metrics could take traffic off a link. It gives for each link the traffic in that one's busier
// direction which passes over it too, or would if its metric were 1.
func (s *Snapshot) Relief(link int) []float64 {
	r, busier := s.routing, 2*link
	if r.today[busier+1] > r.today[busier] {
		busier++
	}
	relief, shares := make([]float64, len(r.links)), make([]float64, len(r.nodes))
	var sources []uint16
	for i, sink := range r.sinks {
		if !r.serves[busier].has(uint(i)) {
			continue
		}
		sources = sink.crossing(busier, shares, sources[:0])
		for arc, metric := range r.metric {
			tail := r.tail(arc)
			rest := (min(metric, metric-r.stated[arc]+1) + sink.distance[r.tail(arc^1)]) * (1 - tieWidth)
			if metric == unreachable || rest > sink.length[tail] {
				continue
			}
			toTail := s.pathsTo(tail).length
			for _, source := range sources {
				if toTail[source]*(1-tieWidth)+rest <= sink.length[source] {
					relief[arc/2] += shares[source] * sink.today[source]
				}
			}
		}
	}
	return relief
}

// crossing appends the nodes whose paths cross an arc, and sets the share of each node's traffic that does.
func (p *paths) crossing(arc int, shares []float64, nodes []uint16) []uint16 {
	shares[p.destination] = 0
	for _, node := range p.order[1:] {
		hops, sum := p.nextHops(node), 0.0
		for _, h := range hops {
			if int(h.arc) == arc {
				sum++
			} else {
				sum += shares[h.node]
			}
		}
		if shares[node] = sum / float64(len(hops)); sum > 0 {
			nodes = append(nodes, node)
		}
	}
	return nodes
}
