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

// A Relief is the traffic that another metric on one link might take off another.
type Relief struct {
	Raised  float64 // that which crosses both
	Lowered float64 // that which would take the first at a metric of 1, and so miss the second
}

// Reliefs gives each link's for the busier direction of one.
func (s *Snapshot) Reliefs(link int) []Relief {
	r, busier := s.routing, 2*link
	if r.today[busier+1] > r.today[busier] {
		busier++
	}
	reliefs, shares := make([]Relief, len(r.links)), make([][]float64, len(r.nodes))
	crossing := func(destination int) []float64 {
		if shares[destination] == nil {
			shares[destination] = s.pathsTo(destination).crossing(busier)
		}
		return shares[destination]
	}
	var sources []uint16
	for i, sink := range r.sinks {
		if !r.serves[busier].has(uint(i)) {
			continue
		}
		now := crossing(sink.destination)
		sources = slices.DeleteFunc(append(sources[:0], sink.order...), func(node uint16) bool { return now[node] == 0 })
		for arc, metric := range r.metric {
			tail, head := r.tail(arc), r.tail(arc^1)
			at := metric + sink.distance[head]
			least := min(at, at-r.stated[arc]+1)
			if at == unreachable || least*(1-tieWidth) > sink.length[tail] {
				continue
			}
			toTail, relief := s.pathsTo(tail).length, &reliefs[arc/2]
			for _, source := range sources {
				longest := sink.length[source]*(1+tieWidth) - toTail[source]
				if at <= longest {
					relief.Raised += now[source] * sink.today[source]
				}
				if least <= longest && arc != busier {
					relief.Lowered += max(now[source]-crossing(tail)[source]-now[head], 0) * sink.today[source]
				}
			}
		}
	}
	return reliefs
}

// crossing gives the share of each node's traffic that crosses an arc.
func (p *paths) crossing(arc int) []float64 {
	shares := make([]float64, len(p.places))
	for _, node := range p.order[1:] {
		hops, sum := p.nextHops(node), 0.0
		for _, h := range hops {
			if int(h.arc) == arc {
				sum++
			} else {
				sum += shares[h.node]
			}
		}
		shares[node] = sum / float64(len(hops))
	}
	return shares
}
