package network

import (
	"math"
	"slices"
)

// A Cut is the links between some nodes and the rest. All the traffic between the two must cross them, whatever the
// metrics, so one of them carries at least the cut's Load of its limit.
type Cut struct {
	Nodes   []int // the smaller side
	Links   []int // those that are up with nothing failed
	Failure int   // the index of that in which the load is highest; -1 for none
	Load    float64
}

// cutSteps bounds the search for a cut.
const cutSteps = 100_000_000

// TightestCut searches for the cut with the highest load today. The limits are by link: the most that it may carry each
// way, normally and in a failure. It counts the failures of links that cut nothing off. A tighter cut may exist, as the
// search grows one from each node and then moves single nodes across. The load is zero if it finds none.
//
// With several samples the traffic is the statistic of the sum, which the links' own statistics may add up to less than.
func (a *Analysis) TightestCut(normal, failed []float64) Cut {
	r, best := a.routing, Cut{Failure: -1}
	nodes := len(r.nodes)
	seeds := min(nodes, cutSteps/(nodes*(nodes*r.samples+r.arcs())+len(a.impacts))+1)
	for _, g := range []*cutGrower{newCutGrower(r, normal, false), newCutGrower(r, failed, true)} {
		for i := 0; i < seeds && (!g.losesOne || len(a.impacts) > 0); i++ {
			if cut := a.cutAround(g.growFrom(i*nodes/seeds), normal, failed); cut.Load > best.Load*(1+rounding) {
				best = cut
			}
		}
	}
	return best
}

// cutAround works out the cut around the nodes that are marked.
func (a *Analysis) cutAround(inside []bool, normal, failed []float64) Cut {
	r, cut := a.routing, Cut{Failure: -1}
	for link, l := range r.links {
		if inside[l.From] != inside[l.To] && !r.down.links[link] {
			cut.Links = append(cut.Links, link)
		}
	}
	for _, side := range []bool{true, false} {
		traffic := r.trafficFrom(inside, side)
		try := func(failure int, down []int, limits []float64) {
			room := 0.0
			for _, link := range cut.Links {
				arc := 2 * link
				if inside[r.tail(arc)] != side {
					arc++
				}
				if r.metric[arc] != unreachable && !slices.Contains(down, link) {
					room += limits[link]
				}
			}
			if room > 0 && traffic/room > cut.Load*(1+rounding) {
				cut.Failure, cut.Load = failure, traffic/room
			}
		}
		try(-1, nil, normal)
		for i, f := range a.prepared.options.Failures {
			if impact := &a.impacts[i]; len(f.Nodes) == 0 && impact.CutOff == 0 && !impact.Skipped {
				try(i, f.Links, failed)
			}
		}
	}
	var sides [2][]int
	for node, in := range inside {
		if in {
			sides[0] = append(sides[0], node)
		} else {
			sides[1] = append(sides[1], node)
		}
	}
	if cut.Nodes = sides[0]; len(sides[1]) < len(sides[0]) {
		cut.Nodes = sides[1]
	}
	return cut
}

// trafficFrom is all that goes today from the nodes of one side to those of the other, residuals included.
func (r *routing) trafficFrom(inside []bool, side bool) float64 {
	sum := make([]float64, r.samples)
	for _, s := range r.sinks {
		for _, node := range s.order {
			if inside[node] == side && inside[s.destination] != side {
				addScaled(sum, 1, s.sent.row(int(node)))
			}
		}
	}
	traffic := r.statisticOf(sum)
	for arc, residual := range r.residual {
		if inside[r.tail(arc)] == side && inside[r.tail(arc^1)] != side {
			traffic += residual
		}
	}
	return traffic
}

// A cutGrower moves nodes in and out of a set. It takes the limit of a cut to be the same each way.
type cutGrower struct {
	*routing
	limits   []float64
	losesOne bool      // the largest link of a cut counts as failed
	demand   []float64 // by destination, then source

	inside     []bool
	leave, add []float64 // by node: what it would add, if it were outside and came in, to the traffic out and in
	cutTotals
}

type cutTotals struct{ leaving, entering, room, largest float64 }

func newCutGrower(r *routing, limits []float64, losesOne bool) *cutGrower {
	nodes := len(r.nodes)
	g := &cutGrower{
		routing: r, limits: slices.Clone(limits), losesOne: losesOne, demand: make([]float64, nodes*nodes),
		inside: make([]bool, nodes), leave: make([]float64, nodes), add: make([]float64, nodes),
	}
	for link, limit := range limits {
		if g.limits[link] = math.Min(limit, 1e18); r.down.links[link] {
			g.limits[link] = 0
		}
	}
	for _, s := range r.sinks {
		for _, node := range s.order {
			g.demand[s.destination*nodes+int(node)] = s.today[node]
			g.leave[node] += s.today[node]
			g.add[s.destination] += s.today[node]
		}
	}
	return g
}

// growFrom adds the best node until half are in, goes back to the best set, and then moves nodes while that helps.
// The result holds until the next call.
func (g *cutGrower) growFrom(seed int) []bool {
	for node, in := range g.inside {
		if in {
			g.move(node)
		}
	}
	g.cutTotals = cutTotals{}
	var added []int
	best, size := -1.0, 0
	for node := seed; node >= 0 && 2*len(added) < len(g.nodes); node, _ = g.bestMove(false) {
		g.move(node)
		if added = append(added, node); g.load(g.cutTotals) > best {
			best, size = g.load(g.cutTotals), len(added)
		}
	}
	for _, node := range added[size:] {
		g.move(node)
	}
	for range len(g.nodes) / 2 {
		node, load := g.bestMove(true)
		if load <= best*(1+1e-9) {
			break
		}
		if g.move(node); g.load(g.cutTotals) <= best {
			g.move(node)
			break
		}
		best = g.load(g.cutTotals)
	}
	return g.inside
}

func (g *cutGrower) load(t cutTotals) float64 {
	if g.losesOne {
		t.room -= t.largest
	}
	if t.room <= 1e-6*t.largest || t.room <= 0 {
		return 0
	}
	return max(t.leaving, t.entering) / t.room
}

// bestMove is the node at the edge of the set that raises the load most, or -1.
func (g *cutGrower) bestMove(mayLeave bool) (best int, load float64) {
	best, load = -1, -1
	for node, in := range g.inside {
		atEdge := func(h hop) bool { return g.inside[h.node] != in }
		if (mayLeave || !in) && slices.ContainsFunc(g.out[node], atEdge) {
			if after := g.load(g.after(node)); after > load {
				best, load = node, after
			}
		}
	}
	return best, load
}

// after gives the totals with a node on the other side. The largest link may be one that no longer crosses.
func (g *cutGrower) after(node int) cutTotals {
	t, sign := g.cutTotals, 1.0
	if g.inside[node] {
		sign = -1
	}
	t.leaving, t.entering = t.leaving+sign*g.leave[node], t.entering+sign*g.add[node]
	for _, h := range g.out[node] {
		if limit := g.limits[h.arc/2]; g.inside[h.node] == g.inside[node] {
			t.room, t.largest = t.room+limit, max(t.largest, limit)
		} else {
			t.room -= limit
		}
	}
	return t
}

func (g *cutGrower) move(node int) {
	nodes, sign := len(g.nodes), 1.0
	if g.inside[node] {
		sign = -1
	}
	g.cutTotals, g.inside[node] = g.after(node), !g.inside[node]
	for other := range nodes {
		between := sign * (g.demand[node*nodes+other] + g.demand[other*nodes+node])
		g.leave[other] -= between
		g.add[other] -= between
	}
	g.room, g.largest = 0, 0
	for link := range g.links {
		if l := &g.links[link]; g.inside[l.From] != g.inside[l.To] && (!g.directed || g.inside[l.From]) {
			g.room, g.largest = g.room+g.limits[link], max(g.largest, g.limits[link])
		}
	}
}
