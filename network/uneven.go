package network

import (
	"context"
	"errors"
	"math"
	"slices"
)

// unevenShare is how far a fit may miss a counter before the routers are suspected of splitting unevenly.
const unevenShare = 0.1

// explain returns the traffic of each pair, and the counters that it gives when split equally.
//
// Routers split by a hash, so equal-cost paths may carry unequal traffic, or one none. No matrix that is split equally
// fits that, and the nearest is too small. So parallel arcs count by their mean. If the fit still misses, it is made
// again with each node splitting as its counters do, and that one is kept if it misses by under half as much.
func (m *routingMatrix) explain(ctx context.Context, measured []float64, done *meter) (pairs, counters []float64, err error) {
	m.evenOutParallelArcs(measured)
	pairs, counters, err = m.tomogravity(ctx, measured, done)
	if err != nil {
		return nil, nil, err
	}
	missed, doubtful := shortfall(measured, counters)
	if !doubtful {
		return pairs, counters, nil
	}
	uneven, differs := m.splitAs(measured)
	if !differs {
		return pairs, counters, nil
	}
	unevenPairs, unevenCounters, err := uneven.tomogravity(ctx, measured, newMeter(0, nil))
	if errors.Is(err, ErrNoEstimate) {
		return pairs, counters, nil
	}
	if err != nil {
		return nil, nil, err
	}
	if stillMissed, _ := shortfall(measured, unevenCounters); stillMissed < missed/2 {
		pairs = unevenPairs
		m.count(counters, pairs, make([]float64, len(m.nodes)))
	}
	return pairs, counters, nil
}

// shortfall sums how far the fitted counters are from the measured ones, and says if any is off by unevenShare.
func shortfall(measured, fitted []float64) (sum float64, doubtful bool) {
	for i, y := range measured {
		if gap := math.Abs(fitted[i] - y); gap > 0 {
			sum += gap
			doubtful = doubtful || gap > unevenShare*y
		}
	}
	return sum, doubtful
}

// evenOutParallelArcs gives the arcs that have the same ends and metric the mean of their counters.
func (g *Graph) evenOutParallelArcs(counters []float64) {
	type way struct {
		head   uint16
		metric float64
	}
	for _, hops := range g.out {
		sums, counts := map[way]float64{}, map[way]float64{}
		for _, h := range hops {
			w := way{h.node, g.metric[h.arc]}
			sums[w] += counters[h.arc]
			counts[w]++
		}
		for _, h := range hops {
			w := way{h.node, g.metric[h.arc]}
			counters[h.arc] = sums[w] / counts[w]
		}
	}
}

// splitAs is the matrix in which each node splits in proportion to the counters of its next hops, leaving out those
// from which every way on is idle.
func (m *routingMatrix) splitAs(counters []float64) (uneven *routingMatrix, differs bool) {
	uneven = &routingMatrix{m.Graph, make([][]split, len(m.splits))}
	busy := make([]float64, len(m.nodes)) // by node: the counters of the next hops that it uses
	for to, even := range m.splits {
		clear(busy)
		weight := func(s split) float64 {
			if int(s.head) != to && busy[s.head] == 0 {
				return 0
			}
			return counters[s.arc]
		}
		for _, s := range slices.Backward(even) {
			busy[s.tail] += weight(s)
		}
		uneven.splits[to] = slices.Clone(even)
		for i, s := range even {
			if busy[s.tail] > 0 {
				uneven.splits[to][i].share = weight(s) / busy[s.tail]
			}
		}
		differs = differs || !slices.Equal(even, uneven.splits[to])
	}
	return uneven, differs
}
