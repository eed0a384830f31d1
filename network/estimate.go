package network

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
)

// A Measurement is what was counted in a network at one time, with nothing failed.
type Measurement struct {
	Links []Load        // of every link
	Nodes map[int]Total // of any nodes; optional
}

// A Total is the traffic that enters and leaves the network at a node. Zeros mark a transit node, and NaN is unknown.
type Total struct{ In, Out float64 }

// EstimateOptions says how an estimate is run. The zero value will do.
type EstimateOptions struct {
	Growth   float64               // given to every demand
	Workers  int                   // the most goroutines to use; zero for every core
	Progress func(done, total int) // told of the work done, by one goroutine at a time; optional
}

// An Estimate is a traffic matrix for each of some measurements.
type Estimate struct {
	Demands []Demand // Sample is the index of the measurement

	// Routed is what the demands put on each link, by measurement and then link. Where it is far from the measured
	// load, no matrix explains the loads: the metrics may be wrong.
	Routed [][]Load
}

// ErrNoEstimate is returned if the search for the matrix does not converge.
var ErrNoEstimate = errors.New("no traffic matrix was found for the measured loads; check their units and the metrics")

// Estimate finds for each measurement the matrix that fits it and is otherwise nearest to a gravity model. There are
// far more pairs than links, so single demands are rough; their sums on a link during a failure are much better.
// Where routers split traffic unevenly over equal-cost paths, the matrix carries the total; see Options.Residual.
//
// A load or total that is not valid is a *LinkError or a *NodeError. A job that is too large is a *LimitError.
func (g *Graph) Estimate(ctx context.Context, measurements []Measurement, opt EstimateOptions) (*Estimate, error) {
	if !isGrowth(opt.Growth) {
		return nil, ErrGrowth
	}
	if err := g.checkMeasurements(measurements); err != nil {
		return nil, err
	}
	routes, err := g.routingMatrix(ctx, opt.Workers)
	if err != nil {
		return nil, err
	}
	if err := routes.checkWork(measurements); err != nil {
		return nil, err
	}
	estimate := &Estimate{Routed: make([][]Load, len(measurements))}
	matrices := make([][]float64, len(measurements))
	workers := workerCount(opt.Workers, len(measurements))
	rounds := newMeter(len(measurements)*gravityRounds, opt.Progress)
	err = inParallel(ctx, workers, len(measurements), func(_, i int) error {
		matrix, routed, err := routes.explain(ctx, g.counters(measurements[i]), rounds)
		if err != nil {
			return err
		}
		matrices[i] = matrix
		estimate.Routed[i] = make([]Load, len(g.links))
		for link := range g.links {
			estimate.Routed[i][link] = Load{routed[2*link], routed[2*link+1]}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	nodes := len(g.nodes)
	estimate.Demands = make([]Demand, 0, len(measurements)*nodes*(nodes-1))
	for sample, matrix := range matrices {
		for from := range nodes {
			for to := range nodes {
				if traffic := matrix[to*nodes+from]; traffic > 0 {
					estimate.Demands = append(estimate.Demands, Demand{from, to, traffic, opt.Growth, sample})
				}
			}
		}
	}
	return estimate, nil
}

func (g *Graph) checkMeasurements(measurements []Measurement) error {
	if len(measurements) > MaxSamples {
		return tooMany("samples", len(measurements), MaxSamples)
	}
	nodes := int64(len(g.nodes))
	if demands := int64(len(measurements)) * nodes * (nodes - 1); demands > MaxDemands {
		return &LimitError{"demands to estimate (pairs × samples)", demands, MaxDemands, "use fewer samples"}
	}
	for _, m := range measurements {
		if len(m.Links) != len(g.links) {
			return fmt.Errorf("there are %d loads for %d links", len(m.Links), len(g.links))
		}
		for link, load := range m.Links {
			if !isAmount(load.Forward) || !isAmount(load.Backward) {
				return &LinkError{link, g.links[link].Name, ErrTraffic}
			}
			if g.directed && load.Backward != 0 {
				return &LinkError{link, g.links[link].Name, errors.New("a directed link has no backward traffic")}
			}
		}
		for _, node := range slices.Sorted(maps.Keys(m.Nodes)) {
			if !isIndex(node, len(g.nodes)) {
				return &NodeError{node, fmt.Sprint(node), ErrUnknownNode}
			}
			if total := m.Nodes[node]; !isTotal(total.In) || !isTotal(total.Out) {
				return &NodeError{node, g.nodes[node].Name, ErrTraffic}
			}
		}
	}
	return nil
}

func isTotal(x float64) bool { return isAmount(x) || math.IsNaN(x) }

// counters lays a measurement out as the rows of the routing matrix, with NaN where it is unknown.
func (g *Graph) counters(m Measurement) []float64 {
	counters := slices.Repeat([]float64{math.NaN()}, g.counterCount())
	arcs, sent, received := g.splitCounters(counters)
	for link, load := range m.Links {
		arcs[2*link], arcs[2*link+1] = load.Forward, load.Backward
	}
	for node, total := range m.Nodes {
		sent[node], received[node] = total.In, total.Out
	}
	for node, n := range g.nodes {
		if n.LAN {
			sent[node], received[node] = 0, 0
		}
	}
	return counters
}
