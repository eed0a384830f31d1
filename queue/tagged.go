package queue

import (
	"math"
	"sync"

	"github.com/dimension/dimension/solver"
)

// tagged follows one admitted flow of exponential size: a birth-death chain in the number of flows, that one included,
// which ends when the flow does. Time is in units of a lone flow's mean transfer time.
//
// The chain is reversible with weights n·π(n), and a flow starts in a state in proportion to that weight times its
// rate there. So one tridiagonal solve gives what would otherwise take one from each side.
type tagged struct {
	states []taggedState
	work   []elimination
}

type taggedState struct {
	weight   float64 // scaled so that Σ weight·rate = 1
	rate     float64 // of the tagged flow, which is also how fast it ends
	up, down float64
}

type elimination struct{ carry, value float64 }

var taggedPool = sync.Pool{New: func() any { return new(tagged) }}

// chainCut is the share of the heaviest state's weight below which states are left out of the chain.
const chainCut = 1e-15

// follow builds the chain; the caller releases it.
func (s *Steady) follow() *tagged {
	c := taggedPool.Get().(*tagged)
	c.states = c.states[:0]
	l := &s.link
	alone := l.served(1)
	// Until the last loop, up holds the probability flux between a state and the next.
	for n, weight := range s.head {
		if weight >= chainCut {
			weight *= float64(n)
			rate, flux := l.FlowRate(n)/alone, weight*l.Offered(n)/alone
			c.states = append(c.states, taggedState{weight: weight, rate: rate, up: flux})
		}
	}
	if s.tail.peak >= chainCut {
		c.appendTail(&s.tail, l.Capacity/alone)
	}
	c.states[len(c.states)-1].up = 0
	total, flux := 0.0, 0.0
	for i := range c.states {
		state := &c.states[i]
		state.down, flux = flux/state.weight, state.up
		state.up /= state.weight
		total += state.weight * state.rate
	}
	for i := range c.states {
		c.states[i].weight /= total
	}
	if cap(c.work) < len(c.states) {
		c.work = make([]elimination, cap(c.states))
	}
	return c
}

func (c *tagged) release() { taggedPool.Put(c) }

// appendTail adds the states in which the link is full: one by one if they are few, and otherwise a mesh's nodes.
func (c *tagged) appendTail(tail *geometric, capacity float64) {
	from, to := tail.span(chainCut / tail.peak)
	traffic := capacity * tail.load
	if to-from < longestPlainTail {
		weight := tail.weight(from)
		for n := from; n <= to; n++ {
			c.states = append(c.states, taggedState{weight: n * weight, rate: capacity / n, up: n * weight * traffic})
			weight *= tail.load
		}
		return
	}
	mesh := newGradedMesh(from, to)
	n, width := mesh.node(0)
	for i := 0; i <= mesh.steps; i++ {
		next, nextWidth := mesh.node(min(i+1, mesh.steps))
		edge := (n + next - 1) / 2
		flux := edge * tail.weight(edge) * traffic / max(next-n, 1)
		c.states = append(c.states, taggedState{weight: width * n * tail.weight(n), rate: capacity / n, up: flux})
		n, width = next, nextWidth
	}
}

// solve returns Σ weight·x and Σ weight·rate·x², where (s − G)x = rate, or (s − G)x = 1 if forTime.
// The pivots are built from sums alone, as in the elimination of Grassmann, Taksar and Heyman, so no digits are lost.
func (c *tagged) solve(s float64, forTime bool) (linear, square float64) {
	work := c.work[:len(c.states)]
	leak, value := 0.0, 0.0
	for i := range c.states {
		state := &c.states[i]
		source := state.rate
		if forTime {
			source = 1
		}
		leak = s + state.rate + state.down*leak
		inverse := 1 / (leak + state.up)
		leak *= inverse
		value = (source + state.down*value) * inverse
		work[i] = elimination{state.up * inverse, value}
	}
	x := 0.0
	for i := len(work) - 1; i >= 0; i-- {
		state := &c.states[i]
		x = work[i].value + work[i].carry*x
		linear += state.weight * x
		square += state.weight * state.rate * x * x
	}
	return linear, square
}

// rateOverJobs integrates E[L·exp(−sT)] over s, which is E[L/T].
func (c *tagged) rateOverJobs() float64 {
	slowest, fastest := c.states[len(c.states)-1].rate, c.states[0].rate
	return solver.IntegrateHalfLine(func(s float64) float64 {
		_, square := c.solve(s, false)
		return square
	}, slowest, 100*fastest, 0.65)
}

// survivalTransforms is the Laplace transform of P(T > t) at several points: Σ weight·x, where (s − G)x = rate.
//
// Scaled by the weights, s − G is symmetric, so the sum follows from the forward eliminations of two right-hand sides,
// 1 and rate, with no substitution back. A state's pivot, less its rate up, is s times the first plus the second.
// All points advance together, as each would otherwise wait on its own division. The reciprocal is written out, since
// Go's complex division guards against overflow at several times the cost.
func (c *tagged) survivalTransforms(points *contourValues) (sums contourValues) {
	scale := func(z complex128, by float64) complex128 { return complex(real(z)*by, imag(z)*by) }
	var ones, rates contourValues
	for _, state := range c.states {
		for k := range points {
			one := complex(1+state.down*real(ones[k]), state.down*imag(ones[k]))
			rate := complex(state.rate+state.down*real(rates[k]), state.down*imag(rates[k]))
			leak := points[k]*one + rate
			re, im := real(leak)+state.up, imag(leak)
			inverse := scale(complex(re, -im), 1/(re*re+im*im))
			ones[k], rates[k] = one*inverse, rate*inverse
			sums[k] += scale(ones[k]*rate, state.weight)
		}
	}
	return sums
}

// RateOverJobs is the mean over flows of size over transfer time, m^J, for exponential sizes.
func (s *Steady) RateOverJobs() float64 {
	switch {
	case s.link.NeverSlowed():
		return s.link.served(1)
	case s.link.Plain():
		return s.RateOverTime() * plainJobsOverTime(s.link.Capacity, s.link.Traffic)
	}
	return s.bounded(s.followedRateOverJobs())
}

func (s *Steady) followedRateOverJobs() float64 {
	c := s.follow()
	defer c.release()
	return s.link.served(1) * c.rateOverJobs()
}

// TransferTimeSD is the standard deviation of the transfer time, for exponential sizes.
func (s *Steady) TransferTimeSD() float64 {
	mean := s.MeanTransferTime()
	if s.link.Plain() {
		return mean * math.Sqrt((2+s.link.Load())/(2-s.link.Load()))
	}
	c := s.follow()
	defer c.release()
	halfSquare, _ := c.solve(0, true)
	unit := s.link.FlowSize / s.link.served(1)
	return math.Sqrt(2*halfSquare*unit*unit - mean*mean)
}
