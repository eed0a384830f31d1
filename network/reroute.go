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

	// The failure.
	metric   []float64 // by arc, in place of the graph's: unreachable where it is down
	downArcs []downArc
	nodeDown []bool
	affected bitset // of sinks

	// What it does.
	change table // by arc: added to its normal traffic
	cutOff cutOffTally
	visits int // to nodes, as a measure of work

	// The work for one destination. All is zero or empty between two.
	lostHops []uint16  // by node
	detour   []float64 // by node: the new distance of a stranded one
	inflow   table     // by node: all that a stranded one carries, or the change in what another does
	pending  bitset    // by rank: nodes that are not stranded and have a change to pass on
	stranded []uint16
	settled  []uint16 // the stranded nodes that have a detour, nearest first
	heap     nodeHeap
	hops     []hop
}

type downArc struct{ arc, tail uint16 }

func newRerouter(r *routing) *rerouter {
	nodes := len(r.nodes)
	return &rerouter{
		routing:  r,
		metric:   slices.Clone(r.metric),
		nodeDown: make([]bool, nodes),
		affected: newBitset(len(r.sinks)),
		change:   newTable(r.arcs(), r.width()),
		cutOff:   cutOffTally{traffic: make([]float64, r.samples)},
		lostHops: make([]uint16, nodes),
		detour:   make([]float64, nodes),
		inflow:   newTable(nodes, r.width()),
		pending:  newBitset(nodes),
		hops:     make([]hop, len(r.links)),
	}
}

// fail puts f in place of the last failure, and sets change and cutOff.
func (r *rerouter) fail(f Failure) {
	r.repair()
	for _, link := range f.Links {
		r.cut(link)
	}
	for _, node := range f.Nodes {
		r.nodeDown[node] = true
		for _, h := range r.out[node] {
			r.cut(int(h.arc / 2))
		}
		for _, h := range r.in[node] {
			r.cut(int(h.arc / 2))
		}
	}
	for i, word := range r.affected {
		for ; word != 0; word &= word - 1 {
			r.reroute(64*i + bits.TrailingZeros64(word))
		}
	}
}

func (r *rerouter) repair() {
	for _, down := range r.downArcs {
		r.metric[down.arc] = r.Graph.metric[down.arc]
	}
	r.downArcs = r.downArcs[:0]
	clear(r.nodeDown)
	clear(r.affected)
	clear(r.change.values)
	r.cutOff.reset()
}

func (r *rerouter) cut(link int) {
	if r.isDown(link) {
		return
	}
	for arc := 2 * link; arc < 2*link+2; arc++ {
		r.metric[arc] = unreachable
		r.downArcs = append(r.downArcs, downArc{uint16(arc), uint16(r.tail(arc))})
		r.affected.addAll(r.serves[arc])
	}
}

func (r *rerouter) isDown(link int) bool { return r.metric[2*link] == unreachable }

func (r *rerouter) reroute(index int) {
	s := r.sinks[index]
	r.strand(s, uint(index))
	r.withdraw(s)
	if !r.nodeDown[s.destination] {
		r.findDetours(s)
		r.takeDetours(s)
	}
	r.release(s)
	r.passOnChanges(s)
	r.forgetDetours()
}

// strand finds the nodes that lose every next hop, and makes pending those that lose some.
func (r *rerouter) strand(s *sink, index uint) {
	for _, down := range r.downArcs {
		if r.routes[down.arc].has(index) {
			r.loseHop(s, down.tail)
		}
	}
	for i := 0; i < len(r.stranded); i++ {
		for _, h := range s.previousHops(r.stranded[i]) {
			if r.metric[h.arc] != unreachable {
				r.loseHop(s, h.node)
			}
		}
	}
}

func (r *rerouter) loseHop(s *sink, node uint16) {
	r.lostHops[node]++
	if at := &s.places[node]; r.lostHops[node] < at.next.length() {
		r.pending.add(uint(at.rank))
		return
	}
	r.stranded = append(r.stranded, node)
}

// withdraw takes the traffic of the stranded nodes off their old next hops, and leaves each with its own demand.
func (r *rerouter) withdraw(s *sink) {
	for _, node := range r.stranded {
		hops := s.nextHops(node)
		r.send(s, hops, -1/float64(len(hops)), s.carried.row(int(node)))
	}
	for _, node := range r.stranded {
		r.detour[node] = unreachable
		copy(r.inflow.row(int(node)), s.sent.row(int(node)))
	}
}

// send adds a share of the traffic to each hop and to the node that it enters, which becomes pending.
func (r *rerouter) send(s *sink, hops []hop, share float64, traffic []float64) {
	if len(traffic) == 1 { // the usual case, in which slicing rows would cost more than the sums
		part := share * traffic[0]
		for _, h := range hops {
			r.pending.add(uint(s.places[h.node].rank))
			r.change.values[h.arc] += part
			r.inflow.values[h.node] += part
		}
		return
	}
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
		for _, h := range r.in[node] {
			if via := detour[node] + metric[h.arc]; via < detour[h.node] {
				detour[h.node] = via
				r.heap.push(h.node, via)
			}
		}
	}
}

func (r *rerouter) takeDetours(s *sink) {
	metric, detour, distance := r.metric, r.detour, s.distance
	for _, node := range slices.Backward(r.settled) {
		hops := r.hops[:0]
		for _, h := range r.out[node] {
			if isNextHop(detour[node], metric[h.arc], longer(distance[h.node], detour[h.node])) {
				hops = append(hops, h)
			}
		}
		r.send(s, hops, 1/float64(len(hops)), r.inflow.row(int(node)))
	}
}

// release counts the demands of the stranded nodes that found no detour, and ends the work on all of them.
func (r *rerouter) release(s *sink) {
	for _, node := range r.stranded {
		if r.detour[node] == unreachable && !r.nodeDown[node] && !r.nodeDown[s.destination] {
			if sent := s.sent.row(int(node)); r.hasTraffic(sent) {
				r.cutOff.add(Pair{int(node), s.destination, s.today[node]}, sent)
			}
		}
		r.pending.remove(uint(s.places[node].rank))
		r.lostHops[node] = 0
		zero(r.inflow.row(int(node)))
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
			step := s.steps[64*word+bit]
			if !step.single() || r.inflow.width > 1 {
				r.passOn(s, step.node)
				continue
			}
			// Most nodes have one next hop and one value. This is passOn for them, with one read from the sink.
			change := r.inflow.values[step.node]
			r.inflow.values[step.node] = 0
			r.inflow.values[step.next.node] += change
			r.change.values[step.next.arc] += change
			r.pending.add(uint(step.nextRank))
		}
	}
}

func (r *rerouter) passOn(s *sink, node uint16) {
	hops, inflow := s.nextHops(node), r.inflow.row(int(node))
	if r.lostHops[node] > 0 {
		hops = r.dropLostHops(s, node)
	}
	r.send(s, hops, 1/float64(len(hops)), inflow)
	zero(inflow)
}

// dropLostHops takes a node's traffic off the next hops that it lost, adds it to the change that the node must pass
// on, and returns the hops that are left.
func (r *rerouter) dropLostHops(s *sink, node uint16) []hop {
	hops, carried := s.nextHops(node), s.carried.row(int(node))
	share := 1 / float64(len(hops))
	left := r.hops[:0]
	for i, h := range hops {
		switch {
		case r.detour[h.node] > 0:
			addScaled(r.change.row(int(h.arc)), -share, carried)
		case r.metric[h.arc] == unreachable:
			r.send(s, hops[i:i+1], -share, carried)
		default:
			left = append(left, h)
		}
	}
	addScaled(r.inflow.row(int(node)), share*float64(r.lostHops[node]), carried)
	r.lostHops[node] = 0
	return left
}

func (r *rerouter) forgetDetours() {
	for _, node := range r.stranded {
		r.detour[node] = 0
	}
	r.stranded, r.settled = r.stranded[:0], r.settled[:0]
}

// zero is clear, without its call for a row of one value.
func zero(row []float64) {
	row[0] = 0
	if len(row) > 1 {
		clear(row)
	}
}

// residue is the share of an arc's normal traffic below which a difference is taken for rounding. Whatever was
// subtracted is part of that traffic, so the rounding is a small multiple of 1e-16 of it.
const residue = 1e-12

// trafficOn gives the row of an arc during the failure, in buffer, and whether it differs from the normal one.
// An arc that lost all its traffic has exactly zero, and one that got back what it lost is exactly as it was.
func (r *rerouter) trafficOn(arc int, buffer []float64) (row []float64, changed bool) {
	normal, change := r.normal.row(arc), r.change.row(arc)
	for i, was := range normal {
		noise := residue * math.Abs(was)
		now := was + change[i]
		switch {
		case math.Abs(change[i]) <= noise:
			now = was
		case math.Abs(now) <= noise, i >= r.samples && buffer[i%r.samples] == 0:
			now, changed = 0, true
		default:
			changed = true
		}
		buffer[i] = now
	}
	return buffer, changed
}
