package network

import "slices"

// A Pair is all the traffic from one node to another, today.
type Pair struct {
	From, To int
	Traffic  float64
}

// An Impact is the harm that one failure does today.
type Impact struct {
	Unserved      float64 // the traffic left with no path; a failed node's own does not count
	CutOff        int     // the pairs that it belongs to
	LargestCutOff []Pair  // five of them at most, largest first

	// Of the links on which the failure puts more than their normal traffic:
	WorstLink   int     // the one with the highest load; -1 if there is none with a capacity
	WorstLoad   float64 // its traffic over its capacity
	PushedLinks int     // how many are above their entry in Options.Limits, and normally not
}

const namedCutOff = 5

// A cutOffTally sums the pairs that a failure cuts off. It only adds, so no rounding is left where there are none.
type cutOffTally struct {
	traffic []float64 // by sample
	pairs   int
	largest []Pair
}

func (t *cutOffTally) reset() {
	clear(t.traffic)
	t.pairs, t.largest = 0, t.largest[:0]
}

func (t *cutOffTally) add(pair Pair, row []float64) {
	addScaled(t.traffic, 1, row)
	t.pairs++
	rank := len(t.largest)
	for rank > 0 && t.largest[rank-1].Traffic < pair.Traffic {
		rank--
	}
	if rank < namedCutOff {
		kept := min(len(t.largest), namedCutOff-1)
		t.largest = slices.Insert(t.largest[:kept], rank, pair)
	}
}
