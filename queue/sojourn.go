package queue

import (
	"math"
	"math/cmplx"
)

// TransferTimeSurvival is the share of flows that take longer than t, for exponential sizes, to 1e-8 or better.
func (s *Steady) TransferTimeSurvival(t float64) float64 {
	if t <= 0 {
		return 1
	}
	c := s.follow()
	defer c.release()
	survival, _ := c.survival(t * s.link.served(1) / s.link.FlowSize)
	return min(max(survival, 0), 1)
}

// TailTransferTime is the time within which the given share of flows end, for exponential sizes.
// The share lies between 0.01 and 0.999999.
func (s *Steady) TailTransferTime(share float64) float64 {
	if s.link.NeverSlowed() {
		return -math.Log1p(-share) * s.MeanTransferTime()
	}
	if table := plainTails[share]; table != nil && s.link.Plain() {
		if y := logLoad(s.link.Capacity, s.link.Traffic); y <= table.end() {
			return table.at(y) * s.MeanTransferTime()
		}
	}
	return s.followedTail(share)
}

func (s *Steady) followedTail(share float64) float64 {
	level := math.Log1p(-share)
	c := s.follow()
	defer c.release()
	// The time is a mixture of exponentials, so log P(T > t) is convex: from the left, Newton's method cannot
	// overshoot.
	t := -level * s.link.served(1) / s.FlowThroughput()
	for range 60 {
		survival, density := c.survival(t)
		step := (math.Log(survival) - level) * survival / density
		t = max(t+step, t/4)
		if math.Abs(step) < 1e-6*t {
			break
		}
	}
	return t * s.link.FlowSize / s.link.served(1)
}

// survival returns P(T > t) and the density at t, by inverting the Laplace transform along Talbot's contour.
// All poles are on the negative real axis, so the error falls as 3.89^−points.
func (c *tagged) survival(t float64) (survival, density float64) {
	for _, node := range talbot {
		s := node.at / complex(t, 0)
		term := node.weight * c.survivalTransform(s)
		survival += imag(term)
		density -= imag(term * s)
	}
	return survival / t, density / t
}

type contourNode struct{ at, weight complex128 }

// talbot is the upper half of the contour, with the constants of Weideman's optimised form.
var talbot = func() []contourNode {
	const points, shift, spread, bend, height = 26, -0.6122, 0.5017, 0.6407, 0.2645
	nodes := make([]contourNode, points/2)
	for k := range nodes {
		angle := (float64(k) + 0.5) * 2 * math.Pi / points
		sin, cos := math.Sincos(bend * angle)
		at := points * complex(shift+spread*angle*cos/sin, height*angle)
		slope := complex(spread*(cos/sin-bend*angle/(sin*sin)), height)
		nodes[k] = contourNode{at, 2 * cmplx.Exp(at) * slope}
	}
	return nodes
}()
