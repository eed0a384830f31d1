package access

import (
	"math"
	"slices"
)

// A node is a point of the curve: B and its integral I at a rate.
type node struct {
	rate, below, integral float64
	slow                  int
}

// Nodes are this far apart, and closer just under the rate of streams or the slowest tier, where B can fall steeply.
const (
	widestStep = 0.25
	firstStep  = 0.03
)

// mostDoubt is the share of a flow's time that may depend on where B rises between two nodes.
const mostDoubt = 1e-3

// integral is I(r).
func (s *Steady) integral(rate float64) float64 { return s.nodeAt(rate).integral }

// nodeAt returns the curve at a rate. At a tier's peak rate it is the limit from below, as the tier's own flows meet it.
func (s *Steady) nodeAt(rate float64) node {
	if s.curve == nil {
		s.trace()
	}
	for s.curve[0].rate < rate && s.curve[0].rate < s.capacity {
		s.extend()
	}
	i := slices.IndexFunc(s.curve, func(n node) bool { return n.rate < rate })
	switch {
	case i < 0:
		return node{rate: rate}
	case i > 0 && s.curve[i-1].rate == rate:
		return s.curve[i-1]
	}
	return s.after(s.curve[i], rate)
}

// after returns the node at a rate above the given one, with no peak rate between the two.
func (s *Steady) after(last node, rate float64) node {
	last = s.leaving(last)
	next := node{rate: rate, below: s.below(rate, last.slow), slow: last.slow}
	next.integral = last.integral + area(last, next)
	return next
}

// leaving returns the limit of the curve from above a node, which differs at a tier's peak rate.
func (s *Steady) leaving(at node) node {
	if slow := s.slowAt(at.rate); slow != at.slow {
		at.below, at.slow = s.below(at.rate, slow), slow
	}
	return at
}

// area integrates between two nodes. B is close to exponential in 1/r, which makes its mean the logarithmic one.
func area(low, high node) float64 {
	a, b := max(low.below, 1e-300), max(high.below, 1e-300)
	mean := (a + b) / 2
	if math.Abs(a-b) > 1e-6*mean {
		mean = (b - a) / math.Log(b/a)
	}
	return mean * (1/low.rate - 1/high.rate)
}

// trace starts the curve, from the lowest rate of any flow down to where B has vanished. The nodes do not move with
// the capacity, so I falls as that grows, but for less than mostDoubt where a node comes or goes.
func (s *Steady) trace() {
	rate := math.Exp2(math.Floor(math.Log2(s.capacity)))
	if len(s.downloads) > 0 && !math.IsInf(s.downloads[0].PeakRate, 1) {
		rate = s.downloads[0].PeakRate
	}
	if len(s.streams) > 0 {
		rate = min(rate, s.streams[0].PeakRate)
	}
	rate = min(rate, s.capacity)
	// The last term is about what is left of the integral, beside 1/rate.
	for step := firstStep; len(s.curve) == 0 || s.curve[len(s.curve)-1].below/rate > 1e-7/s.capacity; step = min(1.7*step, widestStep) {
		s.curve = append(s.curve, node{rate: rate, below: s.below(rate, 0)})
		if rate /= 1 + step; rate < leastRate*s.capacity {
			break
		}
	}
	coarse := s.curve
	s.curve = []node{coarse[len(coarse)-1]}
	for _, next := range slices.Backward(coarse[:len(coarse)-1]) {
		s.climb(s.curve[0], next)
	}
}

// climb adds a node above the top one. Where few flows fill the port, B rises in steps, and nodes between the two find them.
func (s *Steady) climb(last, next node) {
	if doubt := (next.below - last.below) * (1/last.rate - 1/next.rate); doubt > mostDoubt*(1/next.rate+last.integral) {
		rate := math.Sqrt(last.rate * next.rate)
		s.climb(last, node{rate: rate, below: s.below(rate, next.slow), slow: next.slow})
		s.climb(s.curve[0], next)
		return
	}
	next.integral = last.integral + area(last, next)
	s.curve = slices.Insert(s.curve, 0, next)
}

// extend adds nodes at the top, and passes no peak rate.
func (s *Steady) extend() {
	last := s.curve[0]
	rate := min(last.rate*(1+widestStep), s.capacity)
	if slow := s.slowAt(last.rate); slow < len(s.downloads) {
		rate = min(rate, s.downloads[slow].PeakRate)
	}
	last = s.leaving(last)
	s.climb(last, node{rate: rate, below: s.below(rate, last.slow), slow: last.slow})
}
