package network

import (
	"context"
	"fmt"
	"slices"
)

// A Demand is traffic from one node to another. Demands of one pair add up, and one from a node to itself is ignored.
type Demand struct {
	From, To int
	Traffic  float64
	Growth   float64 // compound, a year
	Sample   int     // its time in a series of matrices, from 0; a pair with no demand at a time is zero then
}

func (d Demand) loadsNetwork() bool { return d.Traffic > 0 && d.From != d.To }

func (d Demand) check(nodes, samples int) error {
	switch {
	case !isIndex(d.From, nodes) || !isIndex(d.To, nodes):
		return ErrUnknownNode
	case !isAmount(d.Traffic):
		return ErrTraffic
	case !isGrowth(d.Growth):
		return ErrGrowth
	case !isIndex(d.Sample, samples):
		return ErrSample
	}
	return nil
}

// PairName is the name of the demand between two nodes: "A > B".
func (g *Graph) PairName(from, to int) string {
	if !isIndex(from, len(g.nodes)) || !isIndex(to, len(g.nodes)) {
		return fmt.Sprintf("%d > %d", from, to)
	}
	return g.nodes[from] + " > " + g.nodes[to]
}

// A table has a row of traffic for each node or arc. A row has a value for each growth class and sample, class by
// class, so it starts with today's samples. They all take the same paths, and are routed together.
type table struct {
	width  int
	values []float64
}

func newTable(rows, width int) table { return table{width, make([]float64, rows*width)} }

func (t table) row(i int) []float64 { return t.values[i*t.width : (i+1)*t.width] }

// A sink is a destination and all the traffic to it, with nothing failed.
type sink struct {
	paths
	sent    table     // by node: its own demand
	carried table     // by node: its own demand and what it passes on
	today   []float64 // by node: the statistic of its own demand
}

// A routing is the normal state of a network. Once built it is only read.
type routing struct {
	*Graph
	samples   int
	statistic func([]float64) float64
	growth    *growthClasses
	sinks     []*sink
	normal    table     // by arc
	today     []float64 // by arc: the statistic of its normal traffic
	routes    []bitset  // by arc: the sinks to which it is a next hop
	serves    []bitset  // by arc: those of them to which it carries traffic
}

func (g *Graph) route(ctx context.Context, demands []Demand, opt Options) (*routing, error) {
	r := &routing{Graph: g, samples: max(opt.Samples, 1), statistic: opt.Statistic}
	destinations, err := r.checkDemands(demands)
	if err != nil {
		return nil, err
	}
	r.growth = newGrowthClasses(demands)
	if err := r.checkMemory(len(destinations)); err != nil {
		return nil, err
	}
	r.sinks = make([]*sink, len(destinations))
	workers := workerCount(opt.Workers, len(r.sinks))
	err = inParallel(ctx, workers, len(r.sinks), func(_, i int) error {
		r.sinks[i] = &sink{paths: *g.pathsTo(destinations[i]), sent: newTable(len(g.nodes), r.width())}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if err := r.addDemands(demands); err != nil {
		return nil, err
	}
	err = inParallel(ctx, workers, len(r.sinks), func(_, i int) error {
		r.fill(r.sinks[i])
		return nil
	})
	if err != nil {
		return nil, err
	}
	r.loadArcs()
	return r, nil
}

func (r *routing) width() int { return r.samples * r.growth.count() }

// checkDemands returns the nodes that receive traffic.
func (r *routing) checkDemands(demands []Demand) ([]int, error) {
	if len(demands) > MaxDemands {
		return nil, tooMany("demands", len(demands), MaxDemands)
	}
	receives := make([]bool, len(r.nodes))
	for i, d := range demands {
		if err := d.check(len(r.nodes), r.samples); err != nil {
			return nil, &DemandError{i, r.PairName(d.From, d.To), err}
		}
		if d.loadsNetwork() {
			receives[d.To] = true
		}
	}
	var destinations []int
	for node, yes := range receives {
		if yes {
			destinations = append(destinations, node)
		}
	}
	return destinations, nil
}

func (r *routing) checkMemory(destinations int) error {
	values := int64(len(r.nodes)*destinations+r.arcs()) * int64(r.samples) * int64(r.growth.count())
	if values <= MaxValues {
		return nil
	}
	what := fmt.Sprintf("values to hold for %d nodes", len(r.nodes))
	return &LimitError{what, values, MaxValues, r.howToNarrow()}
}

func (r *routing) addDemands(demands []Demand) error {
	sinkAt := make([]*sink, len(r.nodes))
	for _, s := range r.sinks {
		sinkAt[s.destination] = s
	}
	buffer := make([]float64, r.growth.count())
	var shares []float64
	var sharedGrowth float64
	for i, d := range demands {
		if !d.loadsNetwork() {
			continue
		}
		s := sinkAt[d.To]
		if s.distance[d.From] == unreachable {
			return &DemandError{i, r.PairName(d.From, d.To), ErrNoPath}
		}
		if shares == nil || d.Growth != sharedGrowth {
			shares, sharedGrowth = r.growth.shares(d.Growth, buffer), d.Growth
		}
		row := s.sent.row(d.From)
		for class, share := range shares {
			row[class*r.samples+d.Sample] += share * d.Traffic
		}
	}
	return nil
}

// fill passes the traffic on from the farthest node inwards, so that no path is ever listed.
func (r *routing) fill(s *sink) {
	s.carried = table{s.sent.width, slices.Clone(s.sent.values)}
	for _, node := range slices.Backward(s.order[1:]) {
		hops := s.nextHops(node)
		for _, h := range hops {
			addScaled(s.carried.row(int(h.node)), 1/float64(len(hops)), s.carried.row(int(node)))
		}
	}
	if r.width() == 1 {
		s.today = s.sent.values
		return
	}
	s.today = make([]float64, len(r.nodes))
	scratch := make([]float64, r.samples)
	for node := range s.today {
		if row := s.sent.row(node); r.hasTraffic(row) {
			s.today[node] = r.trafficToday(row, scratch)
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
	r.today = make([]float64, r.arcs())
	scratch := make([]float64, r.samples)
	for arc := range r.today {
		r.today[arc] = r.trafficToday(r.normal.row(arc), scratch)
	}
}

func (r *routing) hasTraffic(row []float64) bool {
	for _, x := range row[:r.samples] {
		if x > 0 {
			return true
		}
	}
	return false
}

// trafficToday is the statistic of a row. Scratch has room for the samples.
func (r *routing) trafficToday(row, scratch []float64) float64 {
	if r.samples == 1 {
		return row[0]
	}
	copy(scratch, row)
	return r.statistic(scratch)
}

// trafficThen is the statistic of a row at the time for which the growth classes have these weights.
func (r *routing) trafficThen(row, weights, scratch []float64) float64 {
	if r.samples == 1 {
		sum := 0.0
		for class, weight := range weights {
			sum += weight * row[class]
		}
		return sum
	}
	clear(scratch)
	for class, weight := range weights {
		addScaled(scratch, weight, row[class*r.samples:])
	}
	return r.statistic(scratch)
}

func addScaled(sum []float64, scale float64, x []float64) {
	x = x[:len(sum)]
	for i := range sum {
		sum[i] += scale * x[i]
	}
}
