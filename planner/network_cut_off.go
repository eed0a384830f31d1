package planner

import (
	"context"
	"slices"
	"time"

	"github.com/dimension/dimension/network"
)

// A NetworkPeriod is what has no path in a network from one date on, with the traffic of that date.
type NetworkPeriod struct {
	Day     time.Time // zero for today
	Years   float64
	Changes []string // the names of those that start it

	Unrouted        []Pair  // with nothing failed, largest first
	UnroutedTraffic float64 // theirs in all
	Lost            float64 // the own traffic of removed nodes, where no failover takes it

	CutOffFailures int     // those that cut more off
	CutOff         float64 // the most that one of them does
	CutOffFailure  Failure
}

// Periods lists today's, and one for each date on which changes reroute a routed network.
func (n *Network) Periods() (all []NetworkPeriod) {
	for i := 0; n.routedState != nil && i < len(n.periods); i++ {
		all = append(all, n.reviewPeriod(&n.periods[i], n.periods[i].years))
	}
	return all
}

func (n *Network) reviewPeriod(p *networkPeriod, years float64) NetworkPeriod {
	years = min(years, network.MaxYears)
	grown := n.growth.factor(years)
	review := NetworkPeriod{Day: p.day, Years: p.years, Changes: p.changes, Lost: grown * p.analysis.Lost(years)}
	review.Unrouted = n.allNamed(p.analysis.Unrouted(years), grown)
	for _, pair := range review.Unrouted {
		review.UnroutedTraffic += pair.Traffic
	}
	for i := range p.failures {
		traffic := grown * p.analysis.Unserved(i, years)
		if traffic > 0 {
			review.CutOffFailures++
		}
		if traffic > review.CutOff {
			review.CutOff, review.CutOffFailure = traffic, p.failure(i)
		}
	}
	return review
}

// CutOff lists every pair that one of the review's failures cuts off today, largest first.
func (n *Network) CutOff(ctx context.Context, f *FailureReview) ([]Pair, error) {
	if f.CutOff <= len(f.Largest) {
		return f.Largest, nil
	}
	today := n.today()
	pairs, err := today.analysis.CutOff(ctx, today.failures[f.index], 0)
	return n.allNamed(pairs, 1), err
}

func (n *Network) allNamed(pairs []network.Pair, factor float64) (named []Pair) {
	for _, p := range pairs {
		p.Traffic *= factor
		named = append(named, n.named(p))
	}
	return named
}

// CutOffs lists the failures that take this link down and cut traffic off today, and gives the most that one does.
func (r *Route) CutOffs() (failures []Failure, most float64) {
	today := r.Network.today()
	for _, i := range r.Network.cutOffsByLink()[r.Link] {
		failures, most = append(failures, today.failure(i)), max(most, today.analysis.Unserved(i, 0))
	}
	return failures, most
}

// findCutOffs gives, by link, the indices of the failures that take it down and cut traffic off.
func (p *networkPeriod) findCutOffs() map[int][]int {
	found := map[int][]int{}
	for i, f := range p.failures {
		if p.analysis.Unserved(i, 0) == 0 {
			continue
		}
		for _, link := range f.Links {
			found[link] = append(found[link], i)
		}
		for link := 0; link < len(p.links) && len(f.Nodes) > 0; link++ {
			if slices.Contains(f.Nodes, p.links[link].From) || slices.Contains(f.Nodes, p.links[link].To) {
				found[link] = append(found[link], i)
			}
		}
	}
	return found
}
