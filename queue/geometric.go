package queue

import (
	"math"

	"github.com/dimension/dimension/solver"
)

// geometric is a run of states, before+1 to before+length, whose weights change by the load from each to the next.
// The zero value has no states.
type geometric struct {
	before, length float64 // length may be infinite
	load           float64
	decay          float64 // |ln load|
	rising         bool    // load is above 1
	peak           float64 // weight of the heaviest state: the first, or the last if rising
}

// newGeometric continues from a state of the given weight. A rising run is scaled by load^−length.
func newGeometric(before, length, weight, traffic, capacity float64) geometric {
	g := geometric{before: before, length: length, load: traffic / capacity, rising: traffic > capacity, peak: weight}
	if g.load > 0.9 && g.load < 1.1 {
		// The difference is exact, where the quotient has lost the digits that matter.
		g.decay = math.Abs(math.Log1p((traffic - capacity) / capacity))
	} else {
		g.decay = math.Abs(math.Log(g.load))
	}
	if !g.rising {
		g.peak *= g.load
	}
	return g
}

// weight is that of state n, which need not be whole.
func (g *geometric) weight(n float64) float64 {
	steps := n - g.before - 1
	if g.rising {
		steps = g.before + g.length - n
	}
	if steps == 0 {
		return g.peak
	}
	return g.peak * math.Exp(-g.decay*steps)
}

// span returns the first and last states whose weight is at least the given share of the heaviest's.
func (g *geometric) span(share float64) (from, to float64) {
	count := min(g.length, math.Ceil(-math.Log(share)/g.decay)+1)
	if g.rising {
		return g.before + g.length - count + 1, g.before + g.length
	}
	return g.before + 1, g.before + count
}

// sums returns Σw and Σn·w over the first count states.
func (g *geometric) sums(count float64) (mass, flows float64) {
	if count == 0 {
		return 0, 0
	}
	sum, mean := geometricSum(g.decay, count)
	if g.rising {
		mass = g.weight(g.before+count) * sum
		return mass, mass * (g.before + count - mean)
	}
	mass = g.peak * sum
	return mass, mass * (g.before + 1 + mean)
}

// geometricSum returns the sum of exp(−decay·i) over i from 0 to count−1, and the mean of i under those weights.
func geometricSum(decay, count float64) (sum, mean float64) {
	if decay == 0 {
		return count, (count - 1) / 2
	}
	one := -math.Expm1(-decay)
	span := decay * count
	if span > 50 {
		return 1 / one, (1 - one) / one
	}
	all := -math.Expm1(-span)
	if span < 0.1 {
		// The poles of the two fractions below cancel; these are the series without them.
		return all / one, poleFree(decay) - count*poleFree(span)
	}
	return all / one, (1-one)/one - count*(1-all)/all
}

// poleFree is 1/(eˣ−1) − 1/x for small x, by the series in the Bernoulli numbers.
func poleFree(x float64) float64 {
	xx := x * x
	return -0.5 + x*(1.0/12-xx*(1.0/720-xx*(1.0/30240-xx/1209600)))
}

// shortRun is the length up to which adding states one by one beats the closed forms.
const shortRun = 200

// statesHolding returns the least count of states over which Σn·w reaches wanted.
func (g *geometric) statesHolding(wanted float64) int {
	if g.length <= shortRun && g.decay < 1 {
		weight := g.weight(g.before + 1)
		for count := 1.0; count < g.length; count++ {
			wanted -= weight * (g.before + count)
			if wanted <= 0 {
				return int(count)
			}
			weight *= g.load
		}
		return int(g.length)
	}
	most := int(min(g.length, 1<<61))
	guess := int(min(4/g.decay, float64(most)))
	if g.rising {
		guess = most
	}
	count, found := solver.First(func(count int) bool {
		_, flows := g.sums(float64(count))
		return flows >= wanted
	}, guess, 1, most)
	if !found {
		return most
	}
	return count
}

// harmonicSum is Σw/n. It has no closed form, but 1/n is the integral of exp(−n·t) over t, and under that integral the
// sum is geometric. So a long run costs one quadrature, whatever its length.
func (g *geometric) harmonicSum() float64 {
	if g.length == 0 {
		return 0
	}
	from, to := g.before+1, g.before+g.length
	if g.length > shortRun {
		from, to = g.span(negligible)
	}
	if to-from > 20*shortRun {
		return g.peak * solver.IntegrateHalfLine(g.transform, 1/to, 1/(g.before+1), 0.25)
	}
	n, step, factor := from, 1.0, g.load
	if g.rising {
		n, step, factor = to, -1, 1/g.load
	}
	sum := 0.0
	for weight := g.peak; n >= from && n <= to; n += step {
		sum += weight / n
		weight *= factor
	}
	return sum
}

// transform is Σw·exp(−n·t) for a peak of 1. Its integral over t is Σw/n.
func (g *geometric) transform(t float64) float64 {
	exponent, decay := (g.before+1)*t, g.decay+t
	switch {
	case g.rising && t < g.decay:
		exponent, decay = (g.before+g.length)*t, g.decay-t
	case g.rising:
		exponent, decay = exponent+g.decay*(g.length-1), t-g.decay
	}
	sum, _ := geometricSum(decay, g.length)
	return math.Exp(-exponent) * sum
}
