package network

import "slices"

// A walker follows single pairs along their paths, as they are or without some arcs, and lists the arcs that they cross.
type walker struct {
	shares []arcShare
	steps  int

	forks, ties shareQueue

	detours  [][]hop // by destination, then node: its next hops without the arcs, if they may differ; otherwise nil
	detoured []int   // the entries that are set
	hops     []hop   // holds them

	length, distance []float64 // as in paths, for the last destination
	users            []uint16
	uses             []bool
	heap             nodeHeap
}

type arcShare struct {
	arc   uint16
	share float64
}

func (w *walker) reset(nodes int) {
	if len(w.uses) != nodes {
		*w = walker{steps: w.steps, detours: make([][]hop, nodes*nodes), uses: make([]bool, nodes), hops: make([]hop, 0, nodes)}
		w.forks.waiting, w.ties.waiting = make([]float64, nodes), make([]float64, nodes)
	}
	for _, i := range w.detoured {
		w.detours[i] = nil
	}
	w.detoured, w.hops = w.detoured[:0], w.hops[:0]
}

// without gives the lengths and distances of some paths as they would be without the arcs, which hold until the next
// call, and notes the next hops that go with them.
func (w *walker) without(g *Graph, p *paths, arcs []downArc) (length, distance []float64) {
	if w.findUsers(p, arcs); len(w.users) == 0 {
		return p.length, p.distance
	}
	isOut := func(h hop) bool { return h.arc == arcs[0].arc || h.arc == arcs[len(arcs)-1].arc }
	w.length, w.distance = append(w.length[:0], p.length...), append(w.distance[:0], p.distance...)
	length, distance = w.length, w.distance
	for _, node := range w.users {
		distance[node] = unreachable
	}
	for _, node := range w.users {
		best := unreachable
		for _, h := range g.out[node] {
			if !isOut(h) {
				best = shorter(best, distance[h.node]+g.metric[h.arc])
			}
		}
		if length[node] = best; best != unreachable {
			w.heap.push(node, best)
		}
	}
	for len(w.heap) > 0 {
		node := w.heap.pop()
		if !w.uses[node] || g.nodes[node].NoTransit {
			continue
		}
		w.uses[node], distance[node] = false, length[node]
		for _, h := range g.in[node] {
			if via := length[node] + g.metric[h.arc]; w.uses[h.node] && via < length[h.node] && !isOut(h) {
				length[h.node] = via
				w.heap.push(h.node, via)
			}
		}
	}
	for _, node := range w.users {
		start, entry := len(w.hops), p.destination*len(w.uses)+int(node)
		for _, h := range g.out[node] {
			if isNextHop(length[node], g.metric[h.arc], distance[h.node]) && !isOut(h) {
				w.hops = append(w.hops, h)
			}
		}
		w.uses[node], w.detours[entry], w.detoured = false, w.hops[start:], append(w.detoured, entry)
	}
	w.steps += 80*len(w.users) + len(length)/2
	return length, distance
}

// findUsers lists and marks the nodes that have a path over one of the arcs.
func (w *walker) findUsers(p *paths, arcs []downArc) {
	w.users = w.users[:0]
	for _, a := range arcs {
		if slices.Contains(p.nextHops(a.tail), hop{a.head, a.arc}) {
			w.users, w.uses[a.tail] = append(w.users, a.tail), true
		}
	}
	for i := 0; i < len(w.users); i++ {
		for _, h := range p.previousHops(w.users[i]) {
			if !w.uses[h.node] {
				w.users, w.uses[h.node] = append(w.users, h.node), true
			}
		}
	}
}

// hopsAround gives a node's next hops without the arcs.
func (w *walker) hopsAround(p *paths, node uint16) []hop {
	if hops := w.detours[p.destination*len(w.uses)+int(node)]; hops != nil {
		return hops
	}
	return p.nextHops(node)
}

// walk appends the arcs from a node to the destination, as the paths are or else around the arcs.
func (w *walker) walk(p *paths, around bool, node uint16, share float64) {
	for {
		hops := p.nextHops(node)
		if around {
			hops = w.hopsAround(p, node)
		}
		if len(hops) == 1 {
			w.shares, node = append(w.shares, arcShare{hops[0].arc, share}), hops[0].node
			continue
		}
		for _, h := range hops {
			part := share / float64(len(hops))
			w.shares = append(w.shares, arcShare{h.arc, part})
			w.forks.add(h.node, part)
		}
		if w.forks.empty() {
			return
		}
		node, share = w.forks.take()
	}
}

// A shareQueue holds nodes in order of arrival, and adds up the shares that reach one while it waits. So paths that
// meet again are followed together, and a grid's many are never listed.
type shareQueue struct {
	nodes   []uint16
	next    int
	waiting []float64 // by node
}

func (q *shareQueue) empty() bool { return len(q.nodes) == 0 }

func (q *shareQueue) add(node uint16, share float64) {
	if q.waiting[node] == 0 {
		q.nodes = append(q.nodes, node)
	}
	q.waiting[node] += share
}

func (q *shareQueue) take() (node uint16, share float64) {
	node = q.nodes[q.next]
	share, q.waiting[node] = q.waiting[node], 0
	if q.next++; q.next == len(q.nodes) {
		q.nodes, q.next = q.nodes[:0], 0
	}
	return node, share
}
