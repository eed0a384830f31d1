package network

import (
	"cmp"
	"slices"
)

// A Route is how the traffic of one demand crosses the network in one state.
type Route struct {
	Paths   []Path  // those with the largest shares, largest first
	Count   float64 // of all its paths, which may be too many to list, or for an int
	Shares  []Load  // by link: the share of the demand on it
	Delay   float64 // of the slowest path, listed or not
	Arrives float64 // the share that has a path; between 0 and 1 only if an end has failed over
}

// A Path is one of the shortest ways between two nodes.
type Path struct {
	Nodes  []int // from the source to the destination
	Links  []int // Links[i] leads from Nodes[i] to Nodes[i+1]
	Share  float64
	Metric float64
	Delay  float64
}

// Route gives the equal-cost paths of a demand during a failure, on top of Options.Down, and lists so many at most.
// The zero Failure is the normal state. The pair need have no traffic, and the failure need not be one of the analysis.
// Where an end is down, the paths start or end at its failover. It costs a search of the graph for each such end.
func (a *Analysis) Route(from, to int, f Failure, most int) (Route, error) {
	r := a.routing
	if !isIndex(from, len(r.nodes)) || !isIndex(to, len(r.nodes)) {
		return Route{}, &DemandError{Name: r.PairName(from, to), Err: ErrUnknownNode}
	}
	if err := r.checkFailures([]Failure{f}); err != nil {
		return Route{}, err
	}
	down := r.downSet(f)
	for node, always := range r.down.nodes {
		down.nodes[node] = down.nodes[node] || always
	}
	g, shares := r.without(down), make([]float64, r.arcs())
	var route Route
	sources, destinations := g.carriersOf(from, down.nodes), g.carriersOf(to, down.nodes)
	parts, arrive := float64(len(sources)*len(destinations)), 0.0
	for _, destination := range destinations {
		p := g.pathsTo(destination)
		ways, delays := p.waysFrom(max(most, 0)), p.delays(g)
		for _, source := range sources {
			if !p.reaches(source) {
				continue
			}
			arrive++
			route.Arrives, route.Delay = arrive/parts, max(route.Delay, delays[source])
			route.Count += ways[source].count
			p.spread(source, 1/parts, shares)
			for _, w := range ways[source].best {
				route.Paths = append(route.Paths, g.pathOf(source, w, 1/parts))
			}
		}
	}
	for link := range r.links {
		route.Shares = append(route.Shares, Load{shares[2*link], shares[2*link+1]})
	}
	slices.SortStableFunc(route.Paths, func(a, b Path) int { return cmp.Compare(b.Share, a.Share) })
	route.Paths = route.Paths[:min(len(route.Paths), max(most, 0))]
	return route, nil
}

// A way is a path from some node to the destination. The destination's own has no rest.
type way struct {
	first hop
	rest  *way
	share float64
}

// ways counts the paths from a node, and keeps those with the largest shares.
type ways struct {
	count float64
	best  []*way
}

// waysFrom is by node. The best paths of a node go on by the best of its next hops, so no others are ever listed.
func (p *paths) waysFrom(most int) []ways {
	from := make([]ways, len(p.places))
	from[p.destination] = ways{1, []*way{{share: 1}}}
	for _, node := range p.order[1:] {
		w, hops := &from[node], p.nextHops(node)
		for _, h := range hops {
			w.count += from[h.node].count
			for _, rest := range from[h.node].best {
				w.best = append(w.best, &way{h, rest, rest.share / float64(len(hops))})
			}
		}
		slices.SortStableFunc(w.best, func(a, b *way) int { return cmp.Compare(b.share, a.share) })
		w.best = w.best[:min(len(w.best), most)]
	}
	return from
}

func (g *Graph) pathOf(source int, w *way, part float64) Path {
	path := Path{Nodes: []int{source}, Share: part * w.share}
	for ; w.rest != nil; w = w.rest {
		link := int(w.first.arc / 2)
		path.Nodes, path.Links = append(path.Nodes, int(w.first.node)), append(path.Links, link)
		path.Metric += g.stated[w.first.arc]
		path.Delay += g.links[link].Delay
	}
	return path
}
