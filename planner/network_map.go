package planner

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dimension/dimension/network"
)

// A NetworkMap is all that it takes to draw a network today, normally and in its most harmful failures.
// It names nodes and links by their index in the network's Nodes and Links.
type NetworkMap struct {
	Links    []MapLink    // every link, with nothing failed
	Failures []MapFailure // of one link, node or risk, most harmful first
	Omitted  int          // the less harmful of those that are left out
}

// A MapLink is the traffic on a link in one state.
type MapLink struct {
	Link              int
	Forward, Backward float64  // Forward is from the link's From to its To
	Load              Optional // in the busier direction
	Status            Status   // OK, Short or Overloaded, by the targets that hold in this state
	Absent            bool     // it is not built yet, or is gone
}

// A MapFailure is how a failure differs from the normal state.
type MapFailure struct {
	FailureReview
	DownNodes, DownLinks []int

	// Changed has the links whose traffic or status differs: first those that are not OK, then those that change most.
	// Omitted counts the rest.
	Changed []MapLink
	Omitted int
}

// The size of a map is bounded by these.
const (
	mostMapFailures = 500
	mostMapChanges  = 50_000 // over all failures
	mapBatch        = 64     // failures whose changes are held at once
)

// Map describes a routed network for drawing.
func (n *Network) Map(ctx context.Context) (*NetworkMap, error) { return n.MapAhead(ctx, 0) }

// MapAhead is Map for some years on: with the likely traffic, the changes up to then, and no upgrade. It has today's
// failures in the same order, and each FailureReview is still today's.
func (n *Network) MapAhead(ctx context.Context, years float64) (*NetworkMap, error) {
	years = min(years, network.MaxYears)
	review, err := n.Review(ctx)
	if err != nil {
		return nil, err
	}
	limits, err := n.limitsAt(ctx, years)
	if err != nil {
		return nil, err
	}
	p := n.at(years)
	m := &NetworkMap{Links: make([]MapLink, len(n.Links))}
	for link := range m.Links {
		m.Links[link] = MapLink{Link: link, Absent: true}
		if p.has(link) {
			m.Links[link] = limits[link].judge(link, p.analysis.Normal(link, years), limits[link].normal)
		}
	}
	for _, f := range review.Failures {
		switch {
		case f.Kind == network.LinkPairFailure || f.Kind == network.MemberFailure:
		case len(m.Failures) == mostMapFailures:
			m.Omitted++
		default:
			m.Failures = append(m.Failures, MapFailure{FailureReview: f, DownNodes: n.today().failures[f.index].Nodes})
		}
	}
	then := map[Failure]network.Failure{} // a risk may have other links by then
	for i, f := range p.failures {
		if f.Kind != network.LinkPairFailure {
			then[p.failure(i)] = f
		}
	}
	for batch := range slices.Chunk(m.Failures, mapBatch) {
		failures := make([]network.Failure, len(batch))
		for i, f := range batch {
			failures[i] = then[Failure{f.Name, string(f.Kind)}]
		}
		changes, err := p.analysis.Changes(ctx, failures, years)
		if err != nil {
			return nil, err
		}
		for i := range batch {
			batch[i].compare(m.Links, changes[i], limits)
			batch[i].keep(mostMapChanges / len(m.Failures))
		}
	}
	return m, nil
}

func (limits linkLimits) judge(link int, traffic network.Load, limit float64) MapLink {
	l := MapLink{link, traffic.Forward, traffic.Backward, loadOn(limits.capacity, traffic.Busier()), OK, false}
	switch {
	case l.Load.Value >= 1:
		l.Status = Overloaded
	case traffic.Busier() > limit:
		l.Status = Short
	}
	return l
}

// compare judges every link that is up, since the targets under failure may differ where the traffic does not.
func (f *MapFailure) compare(normal []MapLink, changes []network.Change, limits []linkLimits) {
	for link, was := range normal {
		change := network.Change{Load: network.Load{Forward: was.Forward, Backward: was.Backward}}
		if len(changes) > 0 && changes[0].Link == link {
			change, changes = changes[0], changes[1:]
		}
		if was.Absent {
			continue
		}
		if change.Down {
			f.DownLinks = append(f.DownLinks, link)
			continue
		}
		now := limits[link].judge(link, change.Load, limits[link].failed)
		if now != was {
			f.Changed = append(f.Changed, now)
		}
	}
	shift := func(l MapLink) float64 {
		was := normal[l.Link]
		return max(math.Abs(l.Forward-was.Forward), math.Abs(l.Backward-was.Backward))
	}
	slices.SortStableFunc(f.Changed, func(a, b MapLink) int {
		return cmp.Or(cmp.Compare(b.Status, a.Status), cmp.Compare(shift(b), shift(a)))
	})
}

func (f *MapFailure) keep(most int) {
	f.Omitted = max(len(f.Changed)-most, 0)
	f.Changed = slices.Clone(f.Changed[:len(f.Changed)-f.Omitted])
}
