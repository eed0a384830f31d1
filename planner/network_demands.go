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

	// The delays are one way, in seconds, and of the slowest equal-cost path: normally, and over the failures that leave
	// a path. They are unknown if a link on the way has none. Only Demands gives them.
	Delay, WorstDelay Optional
	WorstDelayFailure Failure // zero if none is slower than normal
}

// Demands yields each pair with traffic and a path, by source and then destination. There may be millions.
func (n *Network) Demands() iter.Seq[DemandReview] { return n.demands(true) }

func (n *Network) demands(withDelays bool) iter.Seq[DemandReview] {
	return func(yield func(DemandReview) bool) {
		if n.routedState == nil || len(n.Links) == 0 {
			return
		}
		transports := n.transports()
		for _, t := range n.today().analysis.Throughputs(n.PeakRate) {
			d := DemandReview{Pair: n.named(t.Pair)}
			d.Low, d.High = transports.bound(t)
			if withDelays {
				n.addDelays(&d, t.Pair)
			}
			if !yield(d) {
				return
			}
		}
	}
}

// SlowestDemands gives so many pairs at most, and the count of all. Those with no bounds come first, then those with
// the lowest; of equals, the larger.
func (n *Network) SlowestDemands(most int) (slowest []DemandReview, count int) {
	return firstOf(n.demands(false), most, func(a, b DemandReview) int {
		return cmp.Or(cmp.Compare(a.Low.Value, b.Low.Value), cmp.Compare(b.Traffic, a.Traffic))
	})
}

// PastMaxDelay gives so many of the pairs whose delay is over MaxDelay, the slowest first, and the count of all.
func (n *Network) PastMaxDelay(most int) (slowest []DemandReview, count int) {
	if n.MaxDelay == 0 {
		return nil, 0
	}
	late := func(yield func(DemandReview) bool) {
		for d := range n.Demands() {
			if d.PastMaxDelay(n.MaxDelay) && !yield(d) {
				return
			}
		}
	}
	return firstOf(late, most, func(a, b DemandReview) int {
		return cmp.Or(cmp.Compare(max(b.Delay.Value, b.WorstDelay.Value), max(a.Delay.Value, a.WorstDelay.Value)), cmp.Compare(b.Traffic, a.Traffic))
	})
}

// firstOf keeps the first in some order, and counts all.
func firstOf(demands iter.Seq[DemandReview], most int, order func(a, b DemandReview) int) (first []DemandReview, count int) {
	trim := func() {
		slices.SortStableFunc(first, order)
		first = first[:min(len(first), most)]
	}
	full := false
	for d := range demands {
		count++
		if most == 0 || full && order(d, first[most-1]) >= 0 {
			continue
		}
		first = append(first, d)
		if len(first) == 2*most {
			trim()
			full = true
		}
	}
	trim()
	return first, count
}
