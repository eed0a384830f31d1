package network

import "math"

// A nodeHeap yields the nearest node first. A node may be in it more than once.
//
// An entry is the bits of a distance, which sort as an integer, with the node in place of the lowest eleven. So one
// comparison orders two entries, with no branch. Distances within a relative 2⁻⁴¹ may leave in the wrong order, which
// does no harm: by MaxMetricRatio and MaxNodes a link is a larger share of any path, so neither lies behind the other.
type nodeHeap []uint64

const nodeMask = 1<<11 - 1

const _ uint = nodeMask + 1 - MaxNodes // does not compile if a node might not fit

func (h *nodeHeap) push(node uint16, distance float64) {
	entry := math.Float64bits(distance)&^nodeMask | uint64(node)
	*h = append(*h, entry)
	h.raise(len(*h)-1, entry)
}

// raise puts entry in the hole at i, or as far above it as it belongs.
func (h nodeHeap) raise(i int, entry uint64) {
	for i > 0 && h[(i-1)>>1] > entry {
		h[i] = h[(i-1)>>1]
		i = (i - 1) >> 1
	}
	h[i] = entry
}

// pop sinks the hole at the root to a leaf and raises the last entry from there, which is seldom far.
func (h *nodeHeap) pop() uint16 {
	entries := *h
	nearest := entries[0]
	last := len(entries) - 1
	hole := 0
	for child := 1; child < last; child = 2*hole + 1 {
		child += int((entries[child+1] - entries[child]) >> 63)
		entries[hole] = entries[child]
		hole = child
	}
	entries.raise(hole, entries[last])
	*h = entries[:last]
	return uint16(nearest & nodeMask)
}
