package network

import (
	"math"
	"math/bits"
	"slices"
)

// A rerouter finds how one failure after another changes a routing. It belongs to one goroutine, and once its lists
// have grown it allocates nothing.
//
// A failure matters only to the destinations whose traffic crosses it. For each, a node is stranded if it loses every
// next hop, to the failure or to other stranded nodes. Only those get new distances, by Dijkstra's algorithm among
// themselves: Ramalingam and Reps, "An Incremental Algorithm for a Generalization of the Shortest-Path Problem".
// Distances only rise, so no other node gains a next hop, and none sends to a stranded one. The traffic of the
// stranded nodes is therefore withdrawn and routed afresh, and the rest pass on just the change, in their old order.
type rerouter struct {
	*routing

	batch    []outage
	touching []uint64 // by sink: a bit for each outage of the batch that its traffic crosses
	affected bitset   // of sinks; scratch
	visits   int      // to nodes, as a measure of work

	eachCutOff func(Pair, []float64) // told of every pair that is cut off, and its row; optional

	// The failure in hand.
	outage
	metric      []float64 // by arc, in place of the graph's: unreachable where it is down
	nodeDown    []bool
	linkDown    []bool    // set only while it is prepared or used
	residualNow residuals // likewise

	// The work for one destination. All is zero or empty between two.
	lostArcs []downArc // those that were next hops
	lostHops []uint16  // by node
	detour   []float64 // by node: the new distance of a stranded one
	inflow   table     // by node: all that a stranded one carries, or the change in what another does
	pending  bitset    // by rank: nodes that are not stranded and have a change to pass on
	stranded []uint16
	settled  []uint16 // the stranded nodes that have a detour, nearest first
	heap     nodeHeap
	hops     []hop
	ways     []hop // by node, for rerouteScalar

	// exits is a copy of one sink's distances, in which the stranded nodes can be blanked out. Its size spares checks.
	exits   *[nodeMask + 1]float64
	exitsOf *sink
}

func newRerouter(r *routing) *rerouter {
	nodes := len(r.nodes)
	return &rerouter{
		routing:  r,
		metric:   slices.Clone(r.metric),
		nodeDown: slices.Clone(r.down.nodes),
		linkDown: slices.Clone(r.down.links),
		affected: newBitset(len(r.sinks)),
		touching: make([]uint64, len(r.sinks)),
		lostHops: make([]uint16, nodes),
		detour:   make([]float64, nodes),
		inflow:   newTable(nodes, r.width()),
		pending:  newBitset(nodes),
		hops:     make([]hop, len(r.links)),
		ways:     make([]hop, nodes),
		exits:    new([nodeMask + 1]float64),
	}
}

func (r *rerouter) reroute(index int) {
	s := r.sinks[index]
	r.strand(s, uint(index))
	r.withdraw(s)
	if !r.nodeDown[s.destination] {
		r.findDetours(s)
		if r.takeover != nil {
			r.takeOver(s)
		} else {
			r.countCutOff(s)
		}
		r.takeDetours(s)
	}
	r.release(s)
	r.passOnChanges(s)
	r.forgetDetours()
}

// strand finds the nodes that lose every next hop, and makes pending those that lose some.
func (r *rerouter) strand(s *sink, index uint) {
	r.lostArcs = r.lostArcs[:0]
	for _, down := range r.downArcs {
		if r.routes[down.arc].has(index) {
			r.lostArcs = append(r.lostArcs, down)
			r.loseHop(s, down.tail, down.arc)
		}
	}
	for i := 0; i < len(r.stranded); i++ {
		for _, h := range s.previousHops(r.stranded[i]) {
			if r.metric[h.arc] != unreachable {
				r.loseHop(s, h.node, h.arc)
			}
		}
	}
}

// loseHop takes a node's traffic off one of its next hops. If that was the last, the node is left with its own demand.
func (r *rerouter) loseHop(s *sink, node, arc uint16) {
	at := &s.places[node]
	hops := at.next.length()
	addScaled(r.change.row(int(arc)), -1/float64(hops), s.carried.row(int(node)))
	r.lostHops[node]++
	if r.lostHops[node] < hops {
		r.pending.add(uint(at.rank))
		return
	}
	r.stranded = append(r.stranded, node)
	r.detour[node] = unreachable
	copy(r.inflow.row(int(node)), s.sent.row(int(node)))
}

// withdraw takes the traffic of the arcs that are down off the way beyond them. Any other hop that is lost leads to a
// stranded node, whose traffic is routed afresh.
func (r *rerouter) withdraw(s *sink) {
	for _, down := range r.lostArcs {
		if r.detour[down.head] == 0 {
			r.hops[0] = hop{down.head, down.arc}
			r.send(s, r.hops[:1], -1/float64(len(s.nextHops(down.tail))), s.carried.row(int(down.tail)))
		}
	}
}

// send adds a share of the traffic to each hop and to the node that it enters, which becomes pending.
func (r *rerouter) send(s *sink, hops []hop, share float64, traffic []float64) {
	for _, h := range hops {
		r.pending.add(uint(s.places[h.node].rank))
		change, inflow := r.change.row(int(h.arc)), r.inflow.row(int(h.node))
		for i, x := range traffic {
			change[i] += share * x
			inflow[i] += share * x
		}
	}
}

// findDetours starts each stranded node at its best way out to the others, and settles them nearest first.
func (r *rerouter) findDetours(s *sink) {
	metric, detour, distance := r.metric, r.detour, s.distance
	for _, node := range r.stranded {
		best := unreachable
		for _, h := range r.out[node] {
			best = shorter(best, longer(distance[h.node], detour[h.node])+metric[h.arc])
		}
		if best != unreachable {
			detour[node] = best
			r.heap.push(node, best)
		}
	}
	for len(r.heap) > 0 {
		node := r.heap.pop()
		if r.lostHops[node] == 0 {
			continue
		}
		r.lostHops[node] = 0 // marks it as settled
		r.settled = append(r.settled, node)
		if distance[node] == unreachable { // it passes nothing on
			continue
		}
		for _, h := range r.in[node] {
			if via := detour[node] + metric[h.arc]; via < detour[h.node] {
				detour[h.node] = via
				r.heap.push(h.node, via)
			}
		}
	}
}

func (r *rerouter) takeDetours(s *sink) {
	for _, node := range slices.Backward(r.settled) {
		hops := r.detourHops(s, node)
		r.send(s, hops, 1/float64(len(hops)), r.inflow.row(int(node)))
	}
}

// detourHops gives the next hops of a stranded node. They hold until r.hops is used again.
func (r *rerouter) detourHops(s *sink, node uint16) []hop {
	metric, detour, distance, hops := r.metric, r.detour, s.distance, r.hops[:0]
	for _, h := range r.out[node] {
		if isNextHop(detour[node], metric[h.arc], longer(distance[h.node], detour[h.node])) {
			hops = append(hops, h)
		}
	}
	return hops
}

// countCutOff counts the demands of the stranded nodes that found no detour.
func (r *rerouter) countCutOff(s *sink) {
	if len(r.settled) == len(r.stranded) {
		return
	}
	for _, node := range r.stranded {
		if sent := s.sent.row(int(node)); r.detour[node] == unreachable && !r.nodeDown[node] && r.hasTraffic(sent) {
			r.cutOff.add(Pair{int(node), s.destination, s.today[node]}, sent)
		}
	}
}

// release ends the work on the stranded nodes.
func (r *rerouter) release(s *sink) {
	for _, node := range r.stranded {
		r.pending.remove(uint(s.places[node].rank))
		r.lostHops[node] = 0
		clear(r.inflow.row(int(node)))
	}
	r.visits += 3 * len(r.stranded)
}

// passOnChanges empties pending from the farthest node inwards. A node makes only nearer ones pending.
func (r *rerouter) passOnChanges(s *sink) {
	for word := len(r.pending) - 1; word >= 0; word-- {
		for r.pending[word] != 0 {
			bit := bits.Len64(r.pending[word]) - 1
			r.pending[word] &^= 1 << bit
			r.visits++
			r.passOn(s, s.order[64*word+bit])
		}
	}
}

func (r *rerouter) passOn(s *sink, node uint16) {
	hops, inflow := s.nextHops(node), r.inflow.row(int(node))
	if r.lostHops[node] > 0 {
		hops = r.dropLostHops(s, node)
	}
	r.send(s, hops, 1/float64(len(hops)), inflow)
	clear(inflow)
}

// dropLostHops adds the traffic of a node's lost hops to the change that it must pass on, and returns those left.
func (r *rerouter) dropLostHops(s *sink, node uint16) []hop {
	lost := float64(r.lostHops[node]) / float64(len(s.nextHops(node)))
	addScaled(r.inflow.row(int(node)), lost, s.carried.row(int(node)))
	r.lostHops[node] = 0
	return r.hopsLeft(s, node)
}

// hopsLeft gives the next hops of a node that is not stranded. They hold until r.hops is used again.
func (r *rerouter) hopsLeft(s *sink, node uint16) []hop {
	left := r.hops[:0]
	for _, h := range s.nextHops(node) {
		if r.detour[h.node] == 0 && r.metric[h.arc] != unreachable {
			left = append(left, h)
		}
	}
	return left
}

func (r *rerouter) forgetDetours() {
	for _, node := range r.stranded {
		r.detour[node] = 0
	}
	r.stranded, r.settled = r.stranded[:0], r.settled[:0]
}

// rounding is the share of an arc's normal traffic below which a difference is ignored. Whatever was
// subtracted is part of that traffic, so the error is a small multiple of 1e-16 of it.
const rounding = 1e-12

// changedBy adds a change to some traffic. If all was lost the sum is exactly zero, and if what was lost came back it
// is exactly as it was.
func changedBy(was, change float64) float64 {
	noise := rounding * math.Abs(was)
	switch {
	case math.Abs(change) <= noise:
		return was
	case math.Abs(was+change) <= noise:
		return 0
	}
	return was + change
}

// trafficOn gives the row of an arc during the failure, in buffer, and whether it differs from the normal one.
func (r *rerouter) trafficOn(arc int, buffer []float64) (row []float64, changed bool) {
	normal, change := r.normal.row(arc), r.change.row(arc)
	for i, was := range normal {
		now := changedBy(was, change[i])
		if now != was && i >= r.samples && buffer[i%r.samples] == 0 {
			now = 0 // no growth class outlasts the traffic that it is part of
		}
		buffer[i], changed = now, changed || now != was
	}
	return buffer, changed
}
