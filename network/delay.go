package network

import (
	"context"
	"math/bits"
	"slices"
)

// A Delay is the one-way delay of a demand's slowest equal-cost path, in seconds.
type Delay struct {
	Normal  float64
	Worst   float64 // normally, or in any of the failures that leave it a path
	Failure int     // the index of the first that gives Worst; -1 if none is slower than Normal
}

// Delays holds the Delay of every demand.
type Delays struct {
	to [][]Delay // by destination, then source; empty if nothing is sent there
}

// noPath stands for the delay of a node that has no path. It is below every delay.
const noPath = -1

// Between is the delay from one node to another. Found is false if it has no path with nothing failed, or if no demand
// ends at that destination.
func (d *Delays) Between(from, to int) (delay Delay, found bool) {
	if !isIndex(to, len(d.to)) || !isIndex(from, len(d.to[to])) || d.to[to][from].Normal == noPath {
		return Delay{Failure: -1}, false
	}
	return d.to[to][from], true
}

// Delays works out every demand's delay from Link.Delay, normally and in each of the failures, on top of Options.Down.
// They need not be those of the analysis. Where an end is down, the paths are those of its failover.
// It costs about as much as an analysis of those failures.
func (a *Analysis) Delays(ctx context.Context, failures []Failure) (*Delays, error) {
	r := a.routing
	if err := r.checkFailures(failures); err != nil {
		return nil, err
	}
	if err := r.checkWork(ctx, failures); err != nil {
		return nil, err
	}
	s := &delaySurvey{usual: make([][]float64, len(r.nodes)), sinkIndex: make([]uint, len(r.nodes))}
	for i, sink := range r.sinks {
		s.usual[sink.destination], s.sinkIndex[sink.destination] = sink.delays(r.Graph), uint(i)
	}
	lister := newRerouter(r)
	for _, f := range failures {
		s.outages = append(s.outages, lister.partsDown(f))
	}
	timers := make([]*timer, workerCount(a.workers, len(r.sinks)))
	for i := range timers {
		timers[i] = &timer{delaySurvey: s, rerouter: newRerouter(r), scratch: newTable(r.arcs(), r.width())}
	}
	delays := &Delays{make([][]Delay, len(r.nodes))}
	err := inParallel(ctx, len(timers), len(r.sinks), func(worker, i int) error {
		delays.to[r.destinations[i]] = timers[worker].delaysTo(r.destinations[i])
		return nil
	})
	if err != nil {
		return nil, err
	}
	return delays, nil
}

// delays gives the delay of each node's slowest path.
func (p *paths) delays(g *Graph) []float64 {
	delays := slices.Repeat([]float64{noPath}, len(p.places))
	delays[p.destination] = 0
	for _, node := range p.order[1:] {
		delays[node] = g.slowest(p.nextHops(node), delays)
	}
	return delays
}

func (g *Graph) slowest(hops []hop, delays []float64) (delay float64) {
	for _, h := range hops {
		delay = longer(delay, g.links[h.arc/2].Delay+delays[h.node])
	}
	return delay
}

// A delaySurvey is what the timers share.
type delaySurvey struct {
	outages   []partsDown // by failure
	usual     [][]float64 // by destination, then source: the delay with nothing failed
	sinkIndex []uint      // by destination
}

// partsDown is what a failure takes down that is not always down.
type partsDown struct {
	arcs  []downArc
	nodes []int
}

func (r *rerouter) partsDown(f Failure) partsDown {
	r.takeDown(f)
	r.markLinks(false)
	r.leave()
	return partsDown{slices.Clone(r.downArcs), slices.Clone(r.downNodes)}
}

// A timer finds the delays to one destination after another. It belongs to one goroutine.
type timer struct {
	*delaySurvey
	*rerouter
	scratch table     // takes the changes in traffic, which are of no use here
	now     []float64 // by node: its delay to the sink in hand, in the failure in hand
	worst   []Delay   // by source
}

func (t *timer) delaysTo(destination int) []Delay {
	t.worst = slices.Repeat([]Delay{{noPath, noPath, -1}}, len(t.nodes))
	for _, carrier := range t.carriers[destination] {
		if t.sinkAt[carrier] != nil { // the failover of a node that is itself only a failover may be no sink
			t.raiseAll(t.usual[carrier], -1)
		}
	}
	for source := range t.worst {
		t.worst[source].Normal = t.worst[source].Worst
	}
	own := t.usual[destination]
	t.now = append(t.now[:0], own...)
	for failure, down := range t.outages {
		moves := len(down.nodes) > 0 && len(t.failingOver) > 0 || t.down.nodes[destination]
		if !moves && !t.crosses(destination, down.arcs) {
			continue
		}
		t.enter(&outage{downArcs: down.arcs, downNodes: down.nodes, change: t.scratch})
		if !t.nodeDown[destination] {
			t.timeFailure(destination, failure, false)
		} else {
			for _, carrier := range t.carriersOf(destination, t.nodeDown) {
				if t.sinkAt[carrier] != nil {
					copy(t.now, t.usual[carrier])
					t.timeFailure(carrier, failure, true)
				}
			}
			copy(t.now, own)
		}
		t.leave()
	}
	return t.worst
}

func (t *timer) crosses(destination int, arcs []downArc) bool {
	return slices.ContainsFunc(arcs, func(a downArc) bool { return t.routes[a.arc].has(t.sinkIndex[destination]) })
}

// timeFailure raises the worst delays by those to a carrier in the failure in hand. It finds and leaves now as normal.
// Only a stranded node can be slower than normal, unless the carrier stands in for the destination.
func (t *timer) timeFailure(carrier, failure int, standsIn bool) {
	s, normal := t.sinkAt[carrier], t.usual[carrier]
	t.strand(s, t.sinkIndex[carrier])
	t.findDetours(s)
	t.release(s)
	quicker := t.dropSlowPaths(s)
	for _, node := range t.stranded {
		t.now[node] = noPath
	}
	for _, node := range t.settled {
		t.now[node] = t.slowest(t.detourHops(s, node), t.now)
		t.raise(int(node), t.now[node], failure)
	}
	if standsIn {
		t.raiseAll(t.now, failure)
	} else {
		t.raiseFailingOver(t.now, failure)
	}
	for _, changed := range [][]uint16{quicker, t.stranded} {
		for _, node := range changed {
			t.now[node] = normal[node]
		}
	}
	t.forgetDetours()
}

// dropSlowPaths times afresh the nodes that keep only some of their paths, nearest first, and returns those that gain.
func (t *timer) dropSlowPaths(s *sink) (quicker []uint16) {
	for word := range t.pending {
		for t.pending[word] != 0 {
			bit := bits.TrailingZeros64(t.pending[word])
			t.pending[word] &^= 1 << bit
			node := s.order[64*word+bit]
			t.lostHops[node] = 0
			delay := t.slowest(t.hopsLeft(s, node), t.now)
			if delay == t.now[node] {
				continue
			}
			t.now[node], quicker = delay, append(quicker, node)
			for _, h := range s.previousHops(node) {
				if t.detour[h.node] == 0 {
					t.pending.add(uint(s.places[h.node].rank))
				}
			}
		}
	}
	return quicker
}

func (t *timer) raiseAll(delays []float64, failure int) {
	for source, delay := range delays {
		if !t.nodeDown[source] {
			t.raise(source, delay, failure)
		}
	}
	t.raiseFailingOver(delays, failure)
}

// raiseFailingOver gives each source that is down the delays of its failover.
func (t *timer) raiseFailingOver(delays []float64, failure int) {
	for _, source := range t.failingOver {
		if t.nodeDown[source] {
			for _, carrier := range t.carriersOf(source, t.nodeDown) {
				t.raise(source, delays[carrier], failure)
			}
		}
	}
}

// raise takes a delay within rounding of the worst for the same, so that no failure is blamed for the order of a sum.
func (t *timer) raise(source int, delay float64, failure int) {
	if d := &t.worst[source]; delay > d.Worst+rounding*max(d.Worst, 0) {
		d.Worst, d.Failure = delay, failure
	}
}
