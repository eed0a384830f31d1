package network

import (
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
	return g.nodes[from].Name + " > " + g.nodes[to].Name
}

// A demandMatrix is checked demands, summed by pair. It does not depend on the metrics.
type demandMatrix struct {
	rowLayout
	down         downSet   // in every state
	carriers     [][]int   // by node: those that send and receive its demands, with only those down
	failingOver  []int     // the nodes that have a failover
	destinations []int     // the nodes that receive traffic, or may in a failure
	columns      []column  // by destination
	given        []table   // by destination, then source: the demands before any failover; empty if there are none
	lost         []float64 // a row: the traffic of the nodes that are always down, and have no failover
}

// A column is the demands to one destination.
type column struct {
	sent  table     // by node
	today []float64 // by node: the statistic of its row
}

// layOutDemands checks the demands and the options, and returns their matrix with nothing in it yet.
func (g *Graph) layOutDemands(demands []Demand, opt Options) (*demandMatrix, error) {
	if err := g.checkOptions(opt); err != nil {
		return nil, err
	}
	if len(demands) > MaxDemands {
		return nil, tooMany("demands", len(demands), MaxDemands)
	}
	m := &demandMatrix{rowLayout: rowLayout{samples: max(opt.Samples, 1), statistic: opt.Statistic}, down: g.downSet(opt.Down)}
	receives := make([]bool, len(g.nodes))
	for i, d := range demands {
		if err := d.check(len(g.nodes), m.samples); err != nil {
			return nil, &DemandError{i, g.PairName(d.From, d.To), err}
		}
		if d.loadsNetwork() {
			receives[d.To] = true
		}
	}
	m.carriers = g.allCarriers(m.down.nodes)
	for node, n := range g.nodes {
		if len(n.Failover) > 0 {
			m.failingOver = append(m.failingOver, node)
		}
		if receives[node] {
			m.destinations = append(append(m.destinations, node), n.Failover...)
		}
	}
	slices.Sort(m.destinations)
	m.destinations = slices.Compact(m.destinations)
	m.growth = newGrowthClasses(demands)
	if opt.Residual != nil && !m.growth.uniform() && len(opt.LinkGrowth) < len(g.links) {
		return nil, errResidualGrowth
	}
	if values := int64(len(g.nodes)*len(m.destinations)+g.arcs()) * int64(m.width()); values > MaxValues {
		what := fmt.Sprintf("values to hold for %d nodes", len(g.nodes))
		return nil, &LimitError{what, values, MaxValues, m.howToNarrow()}
	}
	return m, nil
}

func (m *demandMatrix) add(demands []Demand) {
	nodes := len(m.carriers)
	m.given = make([]table, nodes)
	for _, to := range m.destinations {
		m.given[to] = newTable(nodes, m.width())
	}
	buffer := make([]float64, 2*m.growth.count())
	var shares []float64
	var sharedGrowth float64
	for _, d := range demands {
		if !d.loadsNetwork() {
			continue
		}
		if shares == nil || d.Growth != sharedGrowth {
			shares, sharedGrowth = m.growth.shares(d.Growth, buffer), d.Growth
		}
		row := m.given[d.To].row(d.From)
		for class, share := range shares {
			row[class*m.samples+d.Sample] += share * d.Traffic
		}
	}
	m.fillColumns()
}

func (m *demandMatrix) fillColumns() {
	sent := m.given
	if slices.Contains(m.down.nodes, true) {
		sent, m.lost = m.failOver()
	}
	m.columns = make([]column, len(m.carriers))
	for _, to := range m.destinations {
		m.columns[to] = m.newColumn(sent[to])
	}
}

func (m *demandMatrix) newColumn(sent table) column {
	if m.width() == 1 {
		return column{sent, sent.values}
	}
	today, scratch := make([]float64, len(m.carriers)), make([]float64, m.samples)
	for node := range today {
		if row := sent.row(node); m.hasTraffic(row) {
			today[node] = m.trafficToday(row, scratch)
		}
	}
	return column{sent, today}
}

// checkPaths returns a *DemandError for the first demand that has no path in the graph.
func (m *demandMatrix) checkPaths(g *Graph, demands []Demand) error {
	reaching := make([][]bool, len(g.nodes))
	for _, to := range m.destinations {
		reaching[to] = g.reaching(to)
	}
	for i, d := range demands {
		if !d.loadsNetwork() {
			continue
		}
		for _, to := range m.carriers[d.To] {
			for _, from := range m.carriers[d.From] {
				if !reaching[to][from] {
					return &DemandError{i, g.PairName(d.From, d.To), ErrNoPath}
				}
			}
		}
	}
	return nil
}

// reaching marks the nodes that have a path to the destination.
func (g *Graph) reaching(destination int) []bool {
	found := make([]bool, len(g.nodes))
	found[destination] = true
	queue := append(make([]uint16, 0, len(g.nodes)), uint16(destination))
	for i := 0; i < len(queue); i++ {
		if !g.passesOn(int(queue[i]), destination) {
			continue
		}
		for _, h := range g.in[queue[i]] {
			if !found[h.node] && g.metric[h.arc] != unreachable {
				found[h.node] = true
				queue = append(queue, h.node)
			}
		}
	}
	return found
}
