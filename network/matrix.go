package network

import (
	"context"
	"slices"
)

// A routingMatrix is R, the share of each pair in each counter. The counters are the arcs, then what each node sends,
// then what each receives. Pair (from, to) has index to·nodes + from. R is never written out: a product with it or
// with its transpose is one pass over the next hops to each destination.
type routingMatrix struct {
	*Graph
	splits [][]split // by destination; a node's come after those of every node that sends to it
}

// A split is a next hop, and the share that it takes of the traffic at its tail.
type split struct {
	tail, head, arc uint16
	share           float64
}

func (g *Graph) counterCount() int { return g.arcs() + 2*len(g.nodes) }

func (g *Graph) splitCounters(counters []float64) (arcs, sent, received []float64) {
	totals := counters[g.arcs():]
	return counters[:g.arcs()], totals[:len(g.nodes)], totals[len(g.nodes):]
}

func (g *Graph) routingMatrix(ctx context.Context, workers int) (*routingMatrix, error) {
	nodes := len(g.nodes)
	m := &routingMatrix{g, make([][]split, nodes)}
	err := inParallel(ctx, workerCount(workers, nodes), nodes, func(_, to int) error {
		p := g.pathsTo(to)
		splits := make([]split, 0, len(p.next))
		for _, node := range slices.Backward(p.order) {
			hops := p.nextHops(node)
			for _, h := range hops {
				splits = append(splits, split{node, h.node, h.arc, 1 / float64(len(hops))})
			}
		}
		m.splits[to] = splits
		return nil
	})
	return m, err
}

// column is the part of a vector of pairs that goes to one destination.
func (m *routingMatrix) column(pairs []float64, to int) []float64 {
	return pairs[to*len(m.nodes) : (to+1)*len(m.nodes)]
}

// count sets counters to R·pairs. Scratch has room for the nodes.
func (m *routingMatrix) count(counters, pairs, scratch []float64) {
	clear(counters)
	for to := range m.splits {
		copy(scratch, m.column(pairs, to))
		m.countTo(to, counters, scratch)
	}
}

// countTo adds the traffic to one destination to the counters, and overwrites it.
func (m *routingMatrix) countTo(to int, counters, traffic []float64) {
	arcs, sent, received := m.splitCounters(counters)
	addScaled(sent, 1, traffic)
	for _, s := range m.splits[to] {
		flow := s.share * traffic[s.tail]
		arcs[s.arc] += flow
		traffic[s.head] += flow
	}
	received[to] += traffic[to]
}

// price sets pairs to Rᵀ·prices: for each pair, the mean over its paths of the prices of the counters that it passes.
func (m *routingMatrix) price(pairs, prices []float64) {
	for to := range m.splits {
		m.priceTo(to, m.column(pairs, to), prices)
	}
}

func (m *routingMatrix) priceTo(to int, sums, prices []float64) {
	arcs, sent, received := m.splitCounters(prices)
	clear(sums)
	sums[to] = received[to]
	for _, s := range slices.Backward(m.splits[to]) {
		sums[s.tail] += s.share * (arcs[s.arc] + sums[s.head])
	}
	addScaled(sums, 1, sent)
}
