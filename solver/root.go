// Package solver finds where a monotone condition starts to hold, on the reals or the integers, and integrates
// smooth functions. It knows nothing of queues.
package solver

import (
	"errors"
	"math"
)

// The ways in which a search ends without a boundary.
var (
	ErrNeverMet  = errors.New("the condition holds nowhere in the range")
	ErrAlwaysMet = errors.New("the condition holds everywhere in the range")
	ErrUndefined = errors.New("the function is undefined at a point of the search")
)

// A Margin says how well a condition holds at x: it is met where the margin is zero or more. NaN ends a search.
type Margin func(x float64) float64

// A Bracket holds the boundary of a condition between a point that meets it and one that does not.
type Bracket struct {
	met, unmet point
}

type point struct{ x, margin float64 }

// Enclose walks from guess until it crosses the boundary: towards easiest while the condition fails, towards hardest
// while it holds. All three are positive. The first stride is a factor of 1+step, and each is the square of the last.
func Enclose(f Margin, guess, easiest, hardest, step float64) (Bracket, error) {
	lowest, highest := min(easiest, hardest), max(easiest, hardest)
	x := min(max(guess, lowest), highest)
	here := point{x, f(x)}
	met := here.margin >= 0
	end, exhausted := easiest, ErrNeverMet
	if met {
		end, exhausted = hardest, ErrAlwaysMet
	}
	for stride := 1 + step; !math.IsNaN(here.margin); stride *= stride {
		if here.x == end {
			return Bracket{}, exhausted
		}
		if end > here.x {
			x = min(here.x*stride, end)
		} else {
			x = max(here.x/stride, end)
		}
		next := point{x, f(x)}
		switch {
		case met && next.margin < 0:
			return Bracket{met: here, unmet: next}, nil
		case !met && next.margin >= 0:
			return Bracket{met: next, unmet: here}, nil
		}
		here = next
	}
	return Bracket{}, ErrUndefined
}

// Refine narrows the bracket to the relative tolerance and returns its end that meets the condition.
// The margin may jump, or be flat at zero.
//
// Method: a bracket may span many decades, over which interpolation is useless, so it is first halved in logarithms.
func Refine(f Margin, b Bracket, tolerance float64) (float64, error) {
	for b.met.x > 4*b.unmet.x || b.unmet.x > 4*b.met.x {
		x := math.Sqrt(b.met.x) * math.Sqrt(b.unmet.x)
		p := point{x, f(x)}
		switch {
		case p.margin >= 0:
			b.met = p
		case p.margin < 0:
			b.unmet = p
		default:
			return 0, ErrUndefined
		}
	}
	return brent(f, b.met, b.unmet, max(tolerance, 1e-15))
}

// brent is the method of Brent, "Algorithms for Minimization without Derivatives", chapter 4, except that a zero does
// not end the search: on a plateau the boundary may still be far away. best and other always lie on opposite sides.
// A step is interpolated only if it stays well inside them and is under half the step before last; otherwise it
// bisects.
// So the search is superlinear where the margin is smooth, and ends where it is not.
func brent(f Margin, best, other point, tolerance float64) (float64, error) {
	previous := other
	step := best.x - other.x
	stepBefore := step
	for {
		if math.Abs(other.margin) < math.Abs(best.margin) {
			previous, best, other = best, other, best
		}
		least := tolerance * math.Abs(best.x) / 2
		half := (other.x - best.x) / 2
		if math.Abs(half) <= least {
			if best.margin >= 0 {
				return best.x, nil
			}
			return other.x, nil
		}
		trial := math.NaN()
		if math.Abs(stepBefore) >= least && math.Abs(previous.margin) > math.Abs(best.margin) {
			trial = interpolate(previous, best, other)
		}
		share := trial / half
		if share >= 0 && share < 1.5 && math.Abs(trial) < math.Abs(stepBefore)/2 {
			stepBefore, step = step, trial
		} else {
			stepBefore, step = half, half
		}
		previous = best
		if math.Abs(step) > least {
			best.x += step
		} else {
			best.x += math.Copysign(least, half)
		}
		best.margin = f(best.x)
		if math.IsNaN(best.margin) {
			return 0, ErrUndefined
		}
		if (best.margin >= 0) == (other.margin >= 0) {
			other = previous
			step = best.x - previous.x
			stepBefore = step
		}
	}
}

// interpolate returns the step from b to the zero of the inverse parabola, or of the secant if a is c.
func interpolate(a, b, c point) float64 {
	slope := (a.x - b.x) / (a.margin - b.margin)
	if a.x == c.x {
		return -b.margin * slope
	}
	bend := ((c.x-b.x)/(c.margin-b.margin) - slope) / (c.margin - a.margin)
	return b.margin * (a.margin*bend - slope)
}
