package network

import (
	"math"
	"math/bits"
	"slices"
)

// rerouteScalar is reroute for the usual case, in which a row is one value and no demand fails over. It is the same
// method with fewer passes: a stranded node remembers the hop that gave its distance, and looks for others only after a
// tie; a change is carried straight on to the next fork; and the arcs of a failed node are never closed one by one.
func (r *rerouter) rerouteScalar(o *outage, index int) {
	s, change := r.sinks[index], o.change.values
	if slices.Contains(o.downNodes, s.destination) {
		for _, node := range s.order[1:] {
			for _, h := range s.nextHops(node) {
				change[h.arc] -= s.perHop[node]
			}
		}
		r.visits += len(s.order) / 4
		return
	}
	for _, cut := range o.cutArcs {
		r.metric[cut.arc] = unreachable
	}
	down := r.strandScalar(o, s)
	if len(r.stranded) > down {
		r.findScalarDetours(s, r.stranded[down:])
		if len(r.settled) < len(r.stranded)-down {
			r.countScalarCutOff(o.cutOff, s, r.stranded[down:])
		}
		r.takeScalarDetours(s, change)
	}
	for _, node := range r.stranded {
		r.lostHops[node], r.inflow.values[node] = 0, 0
	}
	r.passOnScalars(s, change)
	r.visits += 2 * len(r.stranded)
	r.forgetDetours()
	for _, cut := range o.cutArcs {
		r.metric[cut.arc] = r.Graph.metric[cut.arc]
	}
}

// strandScalar finds the stranded nodes, and withdraws the traffic that crossed the failure. The failed nodes come first
// among them, and it returns their number.
func (r *rerouter) strandScalar(o *outage, s *sink) (down int) {
	change, stranded, lostHops, detour, places := o.change.values, r.stranded, r.lostHops, r.detour, s.places
	for _, node := range o.downNodes {
		stranded, lostHops[node], detour[node] = append(stranded, uint16(node)), places[node].next.length(), unreachable
	}
	down, lost := len(stranded), r.lostArcs[:0]
	lose := func(node, arc uint16) {
		change[arc] -= s.perHop[node]
		lostHops[node]++
		if hops := places[node].next.length(); lostHops[node] == hops {
			stranded, detour[node] = append(stranded, node), unreachable
		} else if lostHops[node] < hops {
			r.pending.add(uint(places[node].rank))
		}
	}
	for _, cut := range o.cutArcs {
		if slices.Contains(s.nextHops(cut.tail), hop{cut.head, cut.arc}) {
			lost = append(lost, cut)
			lose(cut.tail, cut.arc)
		}
	}
	for i := 0; i < len(stranded); i++ {
		for _, h := range s.previousHops(stranded[i]) {
			if r.metric[h.arc] != unreachable {
				lose(h.node, h.arc)
			}
		}
	}
	r.stranded, r.lostArcs = stranded, lost
	for _, cut := range lost {
		if detour[cut.head] == 0 {
			r.carryOn(s, change, cut.head, -s.perHop[cut.tail])
		}
	}
	for _, node := range stranded[:down] {
		lostHops[node] = 0
		for _, h := range s.nextHops(node) {
			if detour[h.node] == 0 && r.metric[h.arc] != unreachable {
				r.carryOn(s, change, h.node, -s.perHop[node])
			}
		}
	}
	return down
}

// carryOn takes a change from a node that is not stranded to the next fork, which becomes pending.
func (r *rerouter) carryOn(s *sink, change []float64, node uint16, traffic float64) {
	onward := s.onward
	for h := onward[node]; h != noHop; h = onward[node] {
		change[h.arc] += traffic
		node = h.node
	}
	if r.visits += 2; int(node) != s.destination {
		r.inflow.values[node] += traffic
		r.pending.add(uint(s.places[node].rank))
	}
}

// findScalarDetours is findDetours that also sets each node's way out: its one next hop, or noHop if there may be several.
// A node's way through another that is stranded is offered when that is settled.
func (r *rerouter) findScalarDetours(s *sink, stranded []uint16) {
	if r.exitsOf != s {
		r.exitsOf = s
		copy(r.exits[:], s.distance)
	}
	for _, node := range r.stranded {
		r.exits[node&nodeMask] = unreachable
	}
	for _, node := range stranded {
		r.inflow.values[node] = s.sent.values[node]
		hops := r.out[node]
		best, second := shortestTwo(hops, r.metric, r.exits)
		if best >= math.Float64bits(unreachable) {
			continue
		}
		way := hops[best&placeMask]
		length := r.exits[way.node&nodeMask] + r.metric[way.arc]
		if math.Float64frombits(second) <= length*(1+2*tieWidth) {
			way = noHop
		}
		r.detour[node], r.ways[node] = length, way
		r.heap.push(node, length)
	}
	for _, node := range r.stranded {
		r.exits[node&nodeMask] = s.distance[node]
	}
	for len(r.heap) > 0 {
		node := r.heap.pop()
		if r.lostHops[node] == 0 {
			continue
		}
		r.lostHops[node], r.settled = 0, append(r.settled, node) // marks it as settled
		if len(r.settled) == len(stranded) {
			r.heap = r.heap[:0]
		} else if s.distance[node] != unreachable { // it passes traffic on
			r.offerWayThrough(node)
		}
	}
}

// offerWayThrough tells the stranded neighbours of a node that has been settled.
func (r *rerouter) offerWayThrough(node uint16) {
	metric, detour, from := r.metric, r.detour, r.detour[node]
	for _, h := range r.in[node] {
		via, was := from+metric[h.arc], detour[h.node]
		if via > was*(1+2*tieWidth) || via == unreachable || r.lostHops[h.node] == 0 {
			continue
		}
		if r.ways[h.node] = noHop; was > via*(1+2*tieWidth) {
			r.ways[h.node] = hop{node, h.arc}
		}
		if via < was {
			detour[h.node] = via
			r.heap.push(h.node, via)
		}
	}
}

const placeMask = 1<<16 - 1

// shortestTwo gives the bits of the two shortest lengths over some hops, with the hop's place in the lowest of them. It
// has no branch but its loop's; inlined, it would have.
//
//go:noinline
func shortestTwo(hops []hop, metric []float64, distance *[nodeMask + 1]float64) (best, second uint64) {
	best, second = math.Float64bits(unreachable), math.Float64bits(unreachable)
	for i, h := range hops {
		key := math.Float64bits(distance[h.node&nodeMask]+metric[h.arc])&^placeMask | uint64(i)
		best, second = min(best, key), min(second, max(best, key))
	}
	return best, second
}

func (r *rerouter) countScalarCutOff(tally *cutOffTally, s *sink, stranded []uint16) {
	for _, node := range stranded {
		if sent := s.sent.row(int(node)); r.detour[node] == unreachable && sent[0] > 0 {
			tally.add(Pair{int(node), s.destination, sent[0]}, sent)
		}
	}
}

func (r *rerouter) takeScalarDetours(s *sink, change []float64) {
	inflow, detour := r.inflow.values, r.detour
	for _, node := range slices.Backward(r.settled) {
		hops, traffic := r.ways[node:node+1], inflow[node]
		if hops[0] == noHop {
			hops = r.detourHops(s, node)
			traffic /= float64(len(hops))
		}
		for _, h := range hops {
			if change[h.arc] += traffic; detour[h.node] > 0 {
				inflow[h.node] += traffic
			} else {
				r.carryOn(s, change, h.node, traffic)
			}
		}
	}
}

// passOnScalars is passOnChanges. It skips the nodes that were stranded after they became pending.
func (r *rerouter) passOnScalars(s *sink, change []float64) {
	pending, inflow := r.pending, r.inflow.values
	for word := len(pending) - 1; word >= 0; word-- {
		for pending[word] != 0 {
			bit := bits.Len64(pending[word]) - 1
			pending[word] &^= 1 << bit
			node := s.order[64*word+bit]
			if r.detour[node] > 0 {
				continue
			}
			hops, traffic := s.nextHops(node), inflow[node]
			if lost := r.lostHops[node]; lost > 0 {
				hops, traffic, r.lostHops[node] = r.hopsLeft(s, node), traffic+float64(lost)*s.perHop[node], 0
			}
			inflow[node], traffic = 0, traffic/float64(len(hops))
			for _, h := range hops {
				change[h.arc] += traffic
				r.carryOn(s, change, h.node, traffic)
			}
		}
	}
}
