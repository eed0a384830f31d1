package network

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// gravityRounds is how often the prior is renewed when some nodes' totals are unknown.
const gravityRounds = 20

// tomogravity returns the traffic of each pair, and the counters that it gives.
//
// The gravity model p(a, b) = sent(a)·received(b)/total is moved as little as will fit the measured counters: Zhang,
// Roughan, Lund and Donoho, "An Information-Theoretic Approach to Traffic Matrix Estimation". Unless every node's totals
// are measured, they are taken from the last fit, starting from equal demands, and the fit is made again.
func (m *routingMatrix) tomogravity(
	ctx context.Context, measured []float64, done *meter,
) (pairs, counters []float64, err error) {
	possible := m.possiblePairs(measured)
	fit := newEntropyFit(m, measured)
	m.count(fit.counters, possible, fit.scratch)
	var wanted, got float64
	for i, y := range fit.measured {
		if y > 0 {
			wanted += y
			got += fit.counters[i]
		}
	}
	if got == 0 { // nothing that was counted can be explained
		done.add(gravityRounds)
		return fit.pairs, make([]float64, len(measured)), nil
	}
	for i := range fit.counters {
		fit.counters[i] *= wanted / got
	}
	rounds := gravityRounds
	if m.hasEveryTotal(measured) {
		rounds = 1
		copy(fit.counters, measured)
	}
	prior := make([]float64, len(possible))
	for range rounds {
		m.gravity(prior, possible, fit.counters)
		if err := fit.solve(ctx, prior); err != nil {
			return nil, nil, err
		}
		done.add(gravityRounds / rounds)
	}
	return fit.pairs, fit.counters, nil
}

func (g *Graph) hasEveryTotal(measured []float64) bool {
	return !slices.ContainsFunc(measured, math.IsNaN)
}

// possiblePairs is 1 for each pair that has a path and passes no counter that reads zero, and 0 for the rest.
func (m *routingMatrix) possiblePairs(measured []float64) []float64 {
	idle := make([]float64, len(measured))
	for i, y := range measured {
		if y == 0 {
			idle[i] = 1
		}
	}
	possible := make([]float64, len(m.nodes)*len(m.nodes))
	idlePassed := make([]float64, len(m.nodes))
	for to, splits := range m.splits {
		m.priceTo(to, idlePassed, idle)
		for _, s := range splits {
			if idlePassed[s.tail] == 0 {
				m.column(possible, to)[s.tail] = 1
			}
		}
	}
	return possible
}

func (m *routingMatrix) gravity(prior, possible, counters []float64) {
	_, sent, received := m.splitCounters(counters)
	total := 0.0
	for _, x := range sent {
		total += x
	}
	for to := range m.nodes {
		column := m.column(prior, to)
		for from, allowed := range m.column(possible, to) {
			column[from] = allowed * sent[from] * (received[to] / total)
		}
	}
}

// The steps of MaxWork that the first fit and each later one take for a pair or a next hop.
const (
	stepsPerFirstFit = 1500
	stepsPerRefit    = 500
)

func (m *routingMatrix) checkWork(measurements []Measurement) error {
	size := int64(len(m.nodes)*len(m.nodes) + m.counterCount())
	for _, splits := range m.splits {
		size += int64(len(splits))
	}
	var steps int64
	for _, measurement := range measurements {
		steps += size * stepsPerFirstFit
		if !m.hasEveryTotal(m.counters(measurement)) {
			steps += size * stepsPerRefit * (gravityRounds - 1)
		}
	}
	if steps <= MaxWork {
		return nil
	}
	job := fmt.Sprintf("estimates of %d nodes at %d times", len(m.nodes), len(measurements))
	return tooSlow(job, steps, "use fewer samples, or give the totals of every node")
}
