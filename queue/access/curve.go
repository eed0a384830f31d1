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
	slow := s.slowAt(last.rate)
	if slow != last.slow {
		last.below = s.below(last.rate, slow)
	}
	next := node{rate: rate, below: s.below(rate, slow), slow: slow}
	next.integral = last.integral + area(last, next)
	return next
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
// the capacity, so I falls as that grows.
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
	for i := len(s.curve) - 2; i >= 0; i-- {
		s.curve[i].integral = s.curve[i+1].integral + area(s.curve[i+1], s.curve[i])
	}
}

// extend adds a node at the top, and passes no peak rate.
func (s *Steady) extend() {
	last := s.curve[0]
	rate := min(last.rate*(1+widestStep), s.capacity)
	if slow := s.slowAt(last.rate); slow < len(s.downloads) {
		rate = min(rate, s.downloads[slow].PeakRate)
	}
	s.curve = slices.Insert(s.curve, 0, s.after(last, rate))
}
