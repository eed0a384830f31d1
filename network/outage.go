package network

import "math/bits"

// An outage is one failure, and what it does to the traffic.
type outage struct {
	downArcs  []downArc
	cutArcs   []downArc // the first of them, which are those of the links that the failure names
	downNodes []int     // those that are not always down
	cutLinks  []int     // the links that the failure names
	takeover  *takeover // nil if no demand moves
	change    table     // by arc: added to its normal traffic, unless it is down
	cutOff    *cutOffTally
}

type downArc struct{ arc, tail, head uint16 }

// Failures are worked out in batches, one destination at a time, so that its paths are fetched from memory once for
// all of them. That nearly halves the time on a thousand nodes.
const (
	mostInBatch     = 64      // each has a bit in a word
	mostBatchValues = 400_000 // of their changes, which should stay in the cache too
)

func (r *routing) batchSize() int {
	return min(max(mostBatchValues/max(r.arcs()*r.width(), 1), 1), mostInBatch)
}

// try works out a batch of failures. It then calls use with the index of each in turn, while that is the rerouter's
// outage. A failure's figures do not depend on what else is in its batch.
func (r *rerouter) try(failures []Failure, use func(i int) error) error {
	clear(r.touching)
	for i, f := range failures {
		r.prepare(i, f)
	}
	for index, touching := range r.touching {
		for ; touching != 0; touching &= touching - 1 {
			o := &r.batch[bits.TrailingZeros64(touching)]
			if o.change.width == 1 && o.takeover == nil {
				r.rerouteScalar(o, index)
				continue
			}
			r.enter(o)
			r.reroute(index)
			r.leave()
		}
	}
	for i := range failures {
		r.enter(&r.batch[i])
		r.markLinks(true)
		r.moveResiduals()
		err := use(i)
		r.markLinks(false)
		r.leave()
		if err != nil {
			return err
		}
	}
	return nil
}

// prepare makes f the batch's outage i, with nothing rerouted yet, and notes the sinks that it touches.
func (r *rerouter) prepare(i int, f Failure) {
	if i == len(r.batch) {
		cutOff := &cutOffTally{traffic: make([]float64, r.width()), each: r.eachCutOff}
		r.batch = append(r.batch, outage{change: newTable(r.arcs(), r.width()), cutOff: cutOff})
	}
	r.outage = r.batch[i]
	clear(r.change.values)
	r.cutOff.reset()
	r.takeDown(f)
	if r.takeover = r.newTakeover(); r.takeover != nil {
		for index := range r.sinks {
			r.affected.add(uint(index))
		}
	}
	r.batch[i] = r.outage
	r.markLinks(false)
	r.leave()
	for w, word := range r.affected {
		for ; word != 0; word &= word - 1 {
			r.touching[64*w+bits.TrailingZeros64(word)] |= 1 << i
		}
	}
}

// takeDown lists and marks what a failure takes down, and sets the sinks that it affects.
func (r *rerouter) takeDown(f Failure) {
	r.downArcs, r.downNodes, r.cutLinks = r.downArcs[:0], r.downNodes[:0], f.Links
	clear(r.affected)
	for _, link := range f.Links {
		r.cut(link)
	}
	named := len(r.downArcs)
	for link := range r.linksOf(Failure{Nodes: f.Nodes}) {
		r.cut(link)
	}
	r.cutArcs = r.downArcs[:named]
	for _, node := range f.Nodes {
		if !r.nodeDown[node] {
			r.nodeDown[node] = true
			r.downNodes = append(r.downNodes, node)
		}
	}
}

func (r *rerouter) cut(link int) {
	if r.linkDown[link] {
		return
	}
	r.linkDown[link] = true
	for arc := 2 * link; arc < 2*link+2; arc++ {
		r.downArcs = append(r.downArcs, downArc{uint16(arc), uint16(r.tail(arc)), uint16(r.tail(arc ^ 1))})
		r.affected.addAll(r.serves[arc])
	}
}

func (r *rerouter) markLinks(down bool) {
	for _, a := range r.downArcs {
		r.linkDown[a.arc/2] = down
	}
}

func (r *rerouter) enter(o *outage) {
	r.outage = *o
	for _, down := range o.downArcs {
		r.metric[down.arc] = unreachable
	}
	for _, node := range o.downNodes {
		r.nodeDown[node] = true
	}
}

func (r *rerouter) leave() {
	for _, down := range r.downArcs {
		r.metric[down.arc] = r.Graph.metric[down.arc]
	}
	for _, node := range r.downNodes {
		r.nodeDown[node] = false
	}
}
