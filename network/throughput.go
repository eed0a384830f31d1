package network

import "cmp"

// A Throughput bounds the flow throughput of a pair, from end to end.
type Throughput struct {
	Pair
	Low, High float64
	Alone     float64 // the rate of a flow that meets no other, on the narrowest of its paths
	Bounded   bool    // false, and the bounds zero, if a link on the way is full or has no capacity
}

// Throughputs bounds the flow throughput under balanced fairness of each pair with traffic, today and with nothing
// failed, in order of source and then destination. A flow keeps to one path. Link l has capacity C and traffic A in
// the pair's direction, f is the share of the pair on it, and c is the peak rate, which is infinite if given as zero.
//
//	1/Low  = max(1/c, max over f > 0 of 1/C) + Σ f·(A/C)/(C − A)
//	1/High = T(source);  T(destination) = 1/c;  T(node) = mean over next hops l of max(1/(C − A), T(far end of l))
//
// The rate of a bundle's port caps a flow as c does.
// The first follows Bonald, "Throughput performance in networks with linear capacity constraints".
func (a *Analysis) Throughputs(peakRate float64) []Throughput {
	r := a.routing
	next := make([]int, len(r.nodes)+1) // by source: where its next pair goes
	for _, s := range r.sinks {
		for _, node := range s.order {
			if r.hasTraffic(s.sent.row(int(node))) {
				next[node+1]++
			}
		}
	}
	for node := range r.nodes {
		next[node+1] += next[node]
	}
	throughputs := make([]Throughput, next[len(r.nodes)])
	arcs := r.arcTimes()
	onward := make([]bitTimes, len(r.nodes))
	for _, s := range r.sinks {
		onward[s.destination] = bitTimes{}
		if peakRate > 0 {
			onward[s.destination] = bitTimes{alone: 1 / peakRate, bottleneck: 1 / peakRate}
		}
		for _, node := range s.order[1:] {
			times := timesOver(s.nextHops(node), arcs, onward)
			onward[node] = times
			if !r.hasTraffic(s.sent.row(int(node))) {
				continue
			}
			t := Throughput{Pair: Pair{int(node), s.destination, s.today[node]}}
			if times.waiting != unreachable {
				t.Low, t.High, t.Bounded = 1/(times.alone+times.waiting), 1/times.bottleneck, true
				t.Alone = 1 / times.alone
			}
			throughputs[next[node]] = t
			next[node]++
		}
	}
	return throughputs
}

// bitTimes are the terms of the bounds for an arc, or for all the way from a node, in seconds a bit.
type bitTimes struct {
	alone      float64 // the largest 1/C
	waiting    float64 // Σ f·(A/C)/(C − A); infinite past a full link
	bottleneck float64 // T
}

func (r *routing) arcTimes() []bitTimes {
	times := make([]bitTimes, r.arcs())
	for arc, traffic := range r.today {
		link := &r.links[arc/2]
		spare := link.Capacity - traffic
		if spare <= 0 {
			times[arc].waiting = unreachable
			continue
		}
		fastest := cmp.Or(link.PortRate, link.Capacity)
		times[arc] = bitTimes{1 / fastest, traffic / link.Capacity / spare, 1 / min(spare, fastest)}
	}
	return times
}

func timesOver(hops []hop, arcs, onward []bitTimes) bitTimes {
	var times bitTimes
	for _, h := range hops {
		arc, rest := arcs[h.arc], onward[h.node]
		times.alone = max(times.alone, arc.alone, rest.alone)
		times.waiting += arc.waiting + rest.waiting
		times.bottleneck += max(arc.bottleneck, rest.bottleneck)
	}
	times.waiting /= float64(len(hops))
	times.bottleneck /= float64(len(hops))
	return times
}
