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
	survival := c.survival(t * s.link.served(1) / s.link.FlowSize)[0]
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
	// overshoot. Near the root, Householder's method of the third order takes over, as further derivatives cost little.
	t := -level * s.link.served(1) / s.FlowThroughput()
	for range 60 {
		p := c.survival(t)
		slope := p[1] / p[0] // this and the next two are the derivatives of the logarithm
		second := p[2]/p[0] - slope*slope
		third := p[3]/p[0] - 3*slope*second - slope*slope*slope
		step, done := (level-math.Log(p[0]))/slope, 1e-6
		bend, twist := step*second/(2*slope), step*step*third/(6*slope)
		if math.Abs(bend) < 0.25 && math.Abs(twist) < 0.25 {
			step, done = step*(1+bend)/(1+2*bend+twist), 5e-4 // what is left goes as its fourth power
		}
		t = max(t+step, t/4)
		if math.Abs(step) < done*t {
			break
		}
	}
	return t * s.link.FlowSize / s.link.served(1)
}

// survival returns P(T > t) and its first three derivatives, by inverting the Laplace transform along Talbot's contour.
// All poles are on the negative real axis, so the error falls as 3.89^−points.
func (c *tagged) survival(t float64) (derivatives [4]float64) {
	var points contourValues
	for k, node := range talbot {
		points[k] = complex(real(node.at)/t, imag(node.at)/t)
	}
	for k, transform := range c.survivalTransforms(&points) {
		term := talbot[k].weight * transform
		for order := range derivatives {
			derivatives[order] += imag(term)
			term *= points[k]
		}
	}
	for order := range derivatives {
		derivatives[order] /= t
	}
	return derivatives
}

const contourPoints = 26

// contourValues has a number for each node of the contour's upper half.
type contourValues [contourPoints / 2]complex128

type contourNode struct{ at, weight complex128 }

// talbot is the upper half of the contour, with the constants of Weideman's optimised form.
var talbot = func() []contourNode {
	const points, shift, spread, bend, height = contourPoints, -0.6122, 0.5017, 0.6407, 0.2645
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
