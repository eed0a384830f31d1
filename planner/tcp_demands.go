package planner

import (
	"cmp"
	"math"
	"slices"

	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/queue/tcp"
)

// A transport turns a rate of the ideal network into the flow throughput that one link's flows would get from it.
type transport struct {
	flowSize  float64
	downloads *tcp.Downloads // nil without a round trip
}

func (t transport) throughput(alone, shared float64) float64 {
	if t.downloads == nil {
		return shared
	}
	return t.flowSize / t.downloads.MeanTime(tcp.Rates{Alone: max(alone, shared), Shared: shared})
}

// transports are the slowest and the fastest of a network's links, which differ only if their round trips or flows do.
type transports struct{ slowest, fastest transport }

func (n *Network) transports() transports {
	all := make([]transport, len(n.Links))
	for i := range all {
		if d := n.described(i); d.hasRoundTrip() && d.flowSize() > 0 {
			all[i] = transport{d.flowSize(), new(d.path().Downloads(d.flowSize(), d.Sizes))}
		}
	}
	endless := math.Inf(1)
	bySpeed := func(a, b transport) int {
		return cmp.Compare(a.throughput(endless, endless), b.throughput(endless, endless))
	}
	return transports{slices.MinFunc(all, bySpeed), slices.MaxFunc(all, bySpeed)}
}

// bound gives a pair's bounds with the round trip. It is that of the whole path, so it counts once, and not at each hop.
func (t transports) bound(ideal network.Throughput) (low, high Optional) {
	if !ideal.Bounded {
		return Optional{}, Optional{}
	}
	lowest := min(t.slowest.throughput(ideal.Alone, ideal.Low), t.fastest.throughput(ideal.Alone, ideal.Low))
	highest := max(t.slowest.throughput(ideal.Alone, ideal.High), t.fastest.throughput(ideal.Alone, ideal.High))
	return known(lowest), known(highest)
}
