package network

import (
	"context"
	"slices"
)

// A sink is a destination and all the traffic to it, with nothing failed.
type sink struct {
	paths
	column
	carried table // by node: its own demand and what it passes on

	perHop []float64 // by node, if a row is one value: the part of that on each of its next hops
}

// A routing is the normal state of a network. Once built it is only read.
type routing struct {
	*Graph // with the links that are always down closed
	*demandMatrix
	sinks  []*sink
	sinkAt []*sink   // by node; nil if it is no destination
	normal table     // by arc
	routed []float64 // by arc: the statistic of its normal traffic
	today  []float64 // by arc: routed, with the residual
	routes []bitset  // by arc: the sinks to which it is a next hop
	serves []bitset  // by arc: those of them to which it carries traffic

	allServed bool  // every node has a path to every destination
	steps     int64 // that it took

	ownResidual, residual residuals // as given, and with those of the links in alwaysCut moved
	alwaysCut             []int
}

// route finds the paths to every destination. It takes over those of a like routing that still hold; that may be nil.
func (g *Graph) route(ctx context.Context, m *demandMatrix, opt Options, like *routing) (*routing, error) {
	r := &routing{Graph: g.without(m.down), demandMatrix: m}
	r.sinks, r.sinkAt = make([]*sink, len(m.destinations)), make([]*sink, len(g.nodes))
	stale := r.keepSinks(like)
	err := inParallel(ctx, workerCount(opt.Workers, len(stale)), len(stale), func(_, i int) error {
		to := m.destinations[stale[i]]
		s := &sink{paths: *r.pathsTo(to), column: m.columns[to]}
		s.fill()
		r.sinks[stale[i]] = s
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, s := range r.sinks {
		r.sinkAt[s.destination] = s
	}
	r.steps = int64(len(stale)*r.stepsPerSearch() + len(r.sinks)*len(g.nodes)*(stepsPerLoad+m.width()))
	r.allServed = !slices.ContainsFunc(r.sinks, func(s *sink) bool { return len(s.order) < len(g.nodes) })
	r.loadArcs()
	r.addResiduals(opt)
	return r, nil
}

// keepSinks takes over the sinks of another routing that no difference in metrics or demands touches, and lists the rest.
func (r *routing) keepSinks(like *routing) (stale []int) {
	var changed []int
	for arc := 0; like != nil && arc < r.arcs(); arc++ {
		if r.metric[arc] != like.metric[arc] {
			changed = append(changed, arc)
		}
	}
	for i, to := range r.destinations {
		touches := func(arc int) bool {
			s := like.sinks[i]
			return like.routes[arc].has(uint(i)) ||
				r.metric[arc] != unreachable && isNextHop(s.length[r.tail(arc)], r.metric[arc], s.distance[r.tail(arc^1)])
		}
		if like == nil || &like.columns[to] != &r.columns[to] || slices.ContainsFunc(changed, touches) {
			stale = append(stale, i)
		} else {
			r.sinks[i] = like.sinks[i]
		}
	}
	return stale
}

// fill passes the traffic on from the farthest node inwards, so that no path is ever listed.
func (s *sink) fill() {
	s.carried = table{s.sent.width, slices.Clone(s.sent.values)}
	if s.sent.width == 1 {
		s.perHop = make([]float64, len(s.places))
		for _, node := range slices.Backward(s.order[1:]) {
			hops := s.nextHops(node)
			s.perHop[node] = s.carried.values[node] / float64(len(hops))
			for _, h := range hops {
				s.carried.values[h.node] += s.perHop[node]
			}
		}
		return
	}
	for _, node := range slices.Backward(s.order[1:]) {
		hops := s.nextHops(node)
		for _, h := range hops {
			addScaled(s.carried.row(int(h.node)), 1/float64(len(hops)), s.carried.row(int(node)))
		}
	}
}

// loadArcs adds up the sinks one after another, so that rounding does not depend on the number of cores.
func (r *routing) loadArcs() {
	r.normal = newTable(r.arcs(), r.width())
	r.routes = newBitsets(r.arcs(), len(r.sinks))
	r.serves = newBitsets(r.arcs(), len(r.sinks))
	for i, s := range r.sinks {
		for _, node := range s.order[1:] {
			hops, carried := s.nextHops(node), s.carried.row(int(node))
			busy := r.hasTraffic(carried)
			for _, h := range hops {
				r.routes[h.arc].add(uint(i))
				if busy {
					r.serves[h.arc].add(uint(i))
					addScaled(r.normal.row(int(h.arc)), 1/float64(len(hops)), carried)
				}
			}
		}
	}
	r.routed = make([]float64, r.arcs())
	scratch := make([]float64, r.samples)
	for arc := range r.routed {
		r.routed[arc] = r.trafficToday(r.normal.row(arc), scratch)
	}
}
