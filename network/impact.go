package network

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// A Pair is all the traffic from one node to another.
type Pair struct {
	From, To int
	Traffic  float64
}

// An Impact is the harm that one failure does today.
type Impact struct {
	Unserved      float64 // the traffic left with no path; a failed node's own does not count
	CutOff        int     // the pairs that it belongs to
	LargestCutOff []Pair  // five of them at most, largest first

	Lost    float64 // the failed nodes' own traffic, where no failover takes it
	Skipped bool    // all of the failure is in Options.Down, so it was not tried

	// Of the links on which the failure puts more than their normal traffic:
	WorstLink   int     // the one with the highest load; -1 if there is none with a capacity
	WorstLoad   float64 // its traffic over its capacity
	PushedLinks int     // how many are above their entry in Options.Limits, and normally not
}

// Unrouted lists the pairs that have no path with nothing failed, with their traffic after so many years, largest first.
// There are none without Options.AllowCutOff. They load no link, and count in no failure's Impact.
func (a *Analysis) Unrouted(years float64) []Pair {
	a = a.covering(years)
	pairs, then := a.routing.unrouted(), a.forecast(years)
	for i, p := range pairs {
		pairs[i].Traffic = then.traffic(a.routing.sinkAt[p.To].sent.row(p.From))
	}
	return largestFirst(pairs)
}

// Lost is the traffic of the nodes in Options.Down after so many years, where no failover takes it. It counts in no
// failure's Impact.
func (a *Analysis) Lost(years float64) float64 {
	if a.routing.lost == nil {
		return 0
	}
	a = a.covering(years)
	return a.forecast(years).traffic(a.routing.lost)
}

// Unserved is Impact.Unserved after so many years, by the growth of each demand. It is NaN unless years is from 0 to
// MaxYears.
func (a *Analysis) Unserved(failure int, years float64) float64 {
	today := a.impacts[failure].Unserved
	switch {
	case !isYears(years):
		return math.NaN()
	case a.routing.growth.uniform():
		return today * math.Pow(a.routing.growth.factors[0], years)
	case a.unserved[failure] == nil:
		return 0
	}
	a = a.covering(years)
	return a.forecast(years).traffic(a.unserved[failure])
}

// CutOff lists every pair that a failure cuts off, with its traffic after so many years, largest first.
// The failure need not be one of the analysis.
func (a *Analysis) CutOff(ctx context.Context, failure Failure, years float64) ([]Pair, error) {
	failures := []Failure{failure}
	if err := cmp.Or(checkYears(years), a.routing.checkFailures(failures), ctx.Err()); err != nil {
		return nil, err
	}
	var pairs []Pair
	a = a.covering(years)
	r, then := newRerouter(a.routing), a.forecast(years)
	r.eachCutOff = func(p Pair, row []float64) { pairs = append(pairs, Pair{p.From, p.To, then.traffic(row)}) }
	err := r.try(failures, func(int) error { return nil })
	return largestFirst(pairs), err
}

func (r *routing) unrouted() (pairs []Pair) {
	for _, s := range r.sinks {
		if len(s.order) == len(r.nodes) {
			continue
		}
		for node := range r.nodes {
			if !s.reaches(node) && r.hasTraffic(s.sent.row(node)) {
				pairs = append(pairs, Pair{node, s.destination, s.today[node]})
			}
		}
	}
	return pairs
}

func largestFirst(pairs []Pair) []Pair {
	slices.SortStableFunc(pairs, func(a, b Pair) int { return cmp.Compare(b.Traffic, a.Traffic) })
	return pairs
}

const namedCutOff = 5

// A cutOffTally sums the pairs that a failure cuts off. It only adds, so no rounding is left where there are none.
type cutOffTally struct {
	traffic []float64 // a row
	pairs   int
	largest []Pair
	each    func(Pair, []float64) // told of every pair and its row; optional
}

func (t *cutOffTally) reset() {
	clear(t.traffic)
	t.pairs, t.largest = 0, t.largest[:0]
}

func (t *cutOffTally) add(pair Pair, row []float64) {
	addScaled(t.traffic, 1, row)
	t.pairs++
	if t.each != nil {
		t.each(pair, row)
	}
	rank := len(t.largest)
	for rank > 0 && t.largest[rank-1].Traffic < pair.Traffic {
		rank--
	}
	if rank < namedCutOff {
		kept := min(len(t.largest), namedCutOff-1)
		t.largest = slices.Insert(t.largest[:kept], rank, pair)
	}
}
