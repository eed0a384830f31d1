package network

import "slices"

// carriersOf gives the nodes that share a node's demands: itself if it is up, and otherwise its failover that is up.
func (g *Graph) carriersOf(node int, down []bool) []int {
	if !down[node] {
		return []int{node}
	}
	return slices.DeleteFunc(slices.Clone(g.nodes[node].Failover), func(other int) bool { return down[other] })
}

func (g *Graph) allCarriers(down []bool) [][]int {
	carriers := make([][]int, len(g.nodes))
	for node := range carriers {
		carriers[node] = g.carriersOf(node, down)
	}
	return carriers
}

// failOver gives the demands with those of the nodes that are always down moved, and the traffic that none takes.
func (m *demandMatrix) failOver() (sent []table, lost []float64) {
	sent = make([]table, len(m.given))
	for _, to := range m.destinations {
		sent[to] = newTable(len(m.given), m.width())
	}
	lost = make([]float64, m.width())
	for _, to := range m.destinations {
		for from, sources := range m.carriers {
			row, parts := m.given[to].row(from), len(sources)*len(m.carriers[to])
			if parts == 0 {
				addScaled(lost, 1, row)
			}
			for _, destination := range m.carriers[to] {
				for _, source := range sources {
					if source != destination {
						addScaled(sent[destination].row(source), 1/float64(parts), row)
					}
				}
			}
		}
	}
	return sent, lost
}

// A takeover is how a failure moves demands between nodes. Shares only rise, for the nodes that stay up.
type takeover struct {
	shares      map[int][]share // by a node that is up and carries others' demands; its own come first
	takers      []int           // those nodes, in order
	row, sample []float64       // scratch
}

// A share is the part of an owner's demands that a node carries, in the failure and normally.
type share struct {
	owner       int
	now, before float64
}

// newTakeover returns nil if the failure in hand moves no demands.
func (r *rerouter) newTakeover() *takeover {
	if len(r.downNodes) == 0 || len(r.failingOver) == 0 {
		return nil
	}
	t, moves := &takeover{shares: map[int][]share{}}, false
	for _, owner := range r.failingOver {
		if !r.nodeDown[owner] {
			continue
		}
		takers := r.carriersOf(owner, r.nodeDown)
		for _, taker := range takers {
			s := share{owner: owner, now: 1 / float64(len(takers))}
			if r.down.nodes[owner] {
				s.before = 1 / float64(len(r.carriers[owner]))
			}
			moves = moves || s.now != s.before
			t.shares[taker] = append(t.sharesOf(taker), s)
			t.takers = append(t.takers, taker)
		}
	}
	if !moves {
		return nil
	}
	slices.Sort(t.takers)
	t.takers = slices.Compact(t.takers)
	t.row, t.sample = make([]float64, r.width()), make([]float64, r.samples)
	return t
}

func (t *takeover) sharesOf(node int) []share {
	if shares, found := t.shares[node]; found {
		return shares
	}
	return []share{{node, 1, 1}}
}

// takeOver adds the demands that fail over to what the nodes must pass on, and counts those that are cut off.
func (r *rerouter) takeOver(s *sink) {
	t := r.takeover
	if _, takes := t.shares[s.destination]; takes {
		for node := range r.nodes {
			r.takeOverPair(s, node)
		}
		return
	}
	for _, node := range t.takers {
		r.takeOverPair(s, node)
	}
	for _, node := range r.stranded {
		if r.detour[node] == unreachable && t.shares[int(node)] == nil {
			r.takeOverPair(s, int(node))
		}
	}
}

func (r *rerouter) takeOverPair(s *sink, node int) {
	if r.nodeDown[node] || node == s.destination {
		return
	}
	t := r.takeover
	hadPath := s.reaches(node)
	hasPath := hadPath && r.detour[node] != unreachable
	clear(t.row)
	for _, to := range t.sharesOf(s.destination) {
		for _, from := range t.sharesOf(node) {
			part := from.now * to.now
			if hasPath == hadPath { // what it sent before is on its way already, or was never served
				part -= from.before * to.before
			}
			if given := r.given[to.owner]; given.values != nil && (hasPath || r.served(from.owner, to.owner)) {
				addScaled(t.row, part, given.row(from.owner))
			}
		}
	}
	r.visits++
	switch {
	case !r.hasTraffic(t.row):
	case hasPath:
		addScaled(r.inflow.row(node), 1, t.row)
		r.pending.add(uint(s.places[node].rank))
	default:
		r.cutOff.add(Pair{node, s.destination, r.trafficToday(t.row, t.sample)}, t.row)
	}
}

// served reports whether any of the demand between two nodes arrives, with nothing failed.
func (r *routing) served(from, to int) bool {
	for _, destination := range r.carriers[to] {
		if s := r.sinkAt[destination]; s != nil && slices.ContainsFunc(r.carriers[from], s.reaches) {
			return true
		}
	}
	return false
}

// lostTraffic is the served traffic of the nodes that the failure in hand leaves with no carrier.
// Each scratch has room for the samples.
func (r *rerouter) lostTraffic(sum, scratch []float64) float64 {
	if len(r.downNodes) == 0 {
		return 0
	}
	var gone []int
	for node, down := range r.nodeDown {
		if down && len(r.carriers[node]) > 0 && len(r.carriersOf(node, r.nodeDown)) == 0 {
			gone = append(gone, node)
		}
	}
	sum = sum[:r.samples]
	clear(sum)
	add := func(from, to int) {
		if r.allServed || r.served(from, to) {
			addScaled(sum, 1, r.given[to].row(from))
		}
	}
	for _, to := range r.destinations {
		if !slices.Contains(gone, to) {
			for _, from := range gone {
				add(from, to)
			}
			continue
		}
		for from := range r.nodes {
			add(from, to)
		}
	}
	return r.trafficToday(sum, scratch)
}
