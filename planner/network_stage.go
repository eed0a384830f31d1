package planner

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/network"
)

// A NetworkStage is a routed network in one of its Periods, with all that it takes to route it again elsewhere, as a
// web page does. Nodes and links are known by their index in the network's Nodes and Links.
type NetworkStage struct {
	Metrics  []float64 // as network.Graph.Metrics gives them, for every link that the network ever has
	Absent   []bool    // by link: it is not built yet, or is gone
	NodesOut []int     // those that are not built yet, or are gone

	Tried []network.Failure // the failures that count in the verdicts
	Cuts  []network.Failure // every failure of one link or risk, tried or not

	// Demands have the traffic that would be today's, and the rate at which it grows from then. If they are Timed, a
	// link's traffic is a statistic of its samples, and so is not the sum of its demands'.
	Demands  []network.Demand
	Timed    bool
	Residual []network.Load // as in network.Options

	// Growth is by link: the rate at which all its traffic grows. It is unknown where each demand keeps its own.
	Growth []Optional

	analysis *network.Analysis
	failover map[int][]int
}

// Stage describes the period with that index in Periods. Links has a Projection of each link, which says at which
// point of a sweep the link is taken.
func (n *Network) Stage(ctx context.Context, period int, links []*Projection) (*NetworkStage, error) {
	switch {
	case n.routedState == nil:
		return nil, errNotRouted
	case period < 0 || period >= len(n.periods) || len(links) != len(n.Links):
		return nil, fmt.Errorf("network %s has %d periods and %d links", n.Name, len(n.periods), len(n.Links))
	}
	p := &n.periods[period]
	s := &NetworkStage{
		Metrics: p.graph.Metrics(), Timed: n.Traffic.samples() > 1, analysis: p.analysis,
		Tried: p.failures, failover: n.Failover,
	}
	s.Cuts, _ = p.graph.Failures(network.LinkFailure, network.RiskFailure) // none, if one-way links cannot be paired
	for node := range n.Nodes {
		if node >= len(p.nodes) || p.nodesOut[node] {
			s.NodesOut = append(s.NodesOut, node)
		}
	}
	usual := n.growth.usual
	for link, l := range n.Links {
		growth := known(l.Element.At(links[link].point).Growth)
		switch {
		case n.growth.byDemands && p.has(link):
			growth.Value, growth.Known = p.analysis.Growth(link)
		case l.Element.sweeps(keys.Growth) && !l.OwnGrowth:
			usual = max(usual, growth.Value)
		}
		s.Absent, s.Growth = append(s.Absent, !p.has(link)), append(s.Growth, growth)
	}
	s.Metrics = append(s.Metrics, slices.Repeat([]float64{math.Inf(1)}, 2*len(n.Links)-len(s.Metrics))...)
	return s, n.addDemands(ctx, s, p.layout, usual)
}

// addDemands gives them the usual growth, unless they have their own.
func (n *Network) addDemands(ctx context.Context, s *NetworkStage, l *layout, usual float64) error {
	described := &networkRollout{networkOrigin: n.routedState.described}
	traffic, err := described.estimated(ctx, nil)
	if err != nil {
		return err
	}
	s.Residual = traffic.residual
	if s.Demands, err = described.demandsOf(l, traffic.demands, n.growth); err != nil || n.growth.byDemands {
		return err
	}
	s.Demands = slices.Clone(s.Demands)
	for i := range s.Demands {
		s.Demands[i].Growth = usual
	}
	return nil
}

// A Rerouting is what one failure does to a stage.
type Rerouting struct {
	Changes  []network.Change // the links that differ from the normal state
	CutOff   []network.Pair   // every pair with no path, those that have none in the normal state too
	Unserved float64          // their traffic together
}

// Reroute gives the outcome of the failures with some indexes in Tried. Where the Demands all grow alike, years must
// be zero, and the caller applies Growth.
func (s *NetworkStage) Reroute(ctx context.Context, tried []int, years float64) ([]Rerouting, error) {
	failures := make([]network.Failure, len(tried))
	for i, index := range tried {
		failures[i] = s.Tried[index]
	}
	changes, err := s.analysis.Changes(ctx, failures, years)
	all, unrouted := make([]Rerouting, len(changes)), s.Unrouted(years)
	for i := 0; i < len(all) && err == nil; i++ {
		r := Rerouting{Changes: changes[i], Unserved: s.analysis.Unserved(tried[i], years)}
		if r.Unserved > 0 {
			r.CutOff, err = s.analysis.CutOff(ctx, failures[i], years)
		}
		for _, p := range unrouted {
			if p.Traffic *= s.stillCutOff(p, failures[i]); p.Traffic > 0 {
				r.CutOff, r.Unserved = append(r.CutOff, p), r.Unserved+p.Traffic
			}
		}
		all[i] = r
	}
	return all, err
}

// stillCutOff is the share of an unrouted pair that has no path during a failure either. A failed end's traffic is not
// counted, unless a failover takes it.
func (s *NetworkStage) stillCutOff(p network.Pair, f network.Failure) float64 {
	if f.Kind != network.NodeFailure || f.Nodes[0] != p.From && f.Nodes[0] != p.To {
		return 1
	}
	if !slices.ContainsFunc(s.failover[f.Nodes[0]], func(node int) bool { return !slices.Contains(s.NodesOut, node) }) {
		return 0
	}
	route, _ := s.analysis.Route(p.From, p.To, f, 0) // all three are the analysis' own
	return 1 - route.Arrives
}

// Unrouted lists the pairs that have no path with nothing failed. Years is as in Reroute.
func (s *NetworkStage) Unrouted(years float64) []network.Pair { return s.analysis.Unrouted(years) }

// Normal is the traffic on a link with nothing failed. Years is as in Reroute.
func (s *NetworkStage) Normal(link int, years float64) network.Load {
	if s.Absent[link] {
		return network.Load{}
	}
	return s.analysis.Normal(link, years)
}
