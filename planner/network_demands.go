package planner

import (
	"cmp"
	"iter"
	"slices"
)

// A DemandReview bounds the flow throughput of a pair from end to end, today and with nothing failed.
// Where the links have a round trip, the bounds are those of TCP.
// They are unknown if a link on the way is overloaded, or has nothing installed.
type DemandReview struct {
	Pair
	Low, High Optional
}

// Demands yields each pair with traffic, by source and then destination. There may be millions.
func (n *Network) Demands() iter.Seq[DemandReview] {
	return func(yield func(DemandReview) bool) {
		if n.analysis == nil || len(n.Links) == 0 {
			return
		}
		transports := n.transports()
		for _, t := range n.analysis.Throughputs(n.PeakRate) {
			low, high := transports.bound(t)
			if !yield(DemandReview{n.named(t.Pair), low, high}) {
				return
			}
		}
	}
}

// SlowestDemands gives so many pairs at most, and the count of all. Those with no bounds come first, then those with
// the lowest; of equals, the larger.
func (n *Network) SlowestDemands(most int) (slowest []DemandReview, count int) {
	order := func(a, b DemandReview) int {
		return cmp.Or(cmp.Compare(a.Low.Value, b.Low.Value), cmp.Compare(b.Traffic, a.Traffic))
	}
	trim := func() {
		slices.SortStableFunc(slowest, order)
		slowest = slowest[:min(len(slowest), most)]
	}
	full := false
	for d := range n.Demands() {
		count++
		if most == 0 || full && order(d, slowest[most-1]) >= 0 {
			continue
		}
		slowest = append(slowest, d)
		if len(slowest) == 2*most {
			trim()
			full = true
		}
	}
	trim()
	return slowest, count
}
