package queue

import (
	"iter"
	"math"

	"github.com/dimension/dimension/solver"
)

// Steady is the long-run behaviour of a link. Unless a method says otherwise, its figure holds for any distribution
// of flow sizes.
//
// Method: the number of flows is a birth-death chain. Its busy states are a head, summed outwards from its mode
// until the terms vanish, and a tail in which the link is full and the weights are geometric, summed in closed form.
// Weights are scaled to make the largest 1, so nothing overflows, and only positive terms are added.
type Steady struct {
	link Link

	first, last int     // the states of the head that carry weight
	firstWeight float64 // that of state first
	tail        geometric

	// Sums over the busy states of the weight times 1, n and φ(n), and over the head of the weight times φ(n)/n.
	busy, flows, carried, headRates float64

	idle    float64 // weight of the empty link; infinite without traffic
	refused float64 // weight of the full link times the traffic offered to it
}

// negligible is the weight, beside the mode's 1, at which sums stop.
const negligible = 1e-20

// Solve returns the link's steady state. Its cost grows as the square root of the number of flows at peak rate.
func (l Link) Solve() (Steady, error) {
	if err := l.Check(); err != nil {
		return Steady{}, err
	}
	s := Steady{link: l}
	end, most := l.headEnd(), l.MostFlows()
	lastWeight := s.sumHead(end)
	if s.last == end && end != most {
		length := math.Inf(1)
		if most > 0 {
			length = float64(most - end)
		}
		lastWeight = s.addTail(lastWeight, length)
	} else if s.last != most {
		lastWeight = 0
	}
	if l.MaxFlows > 0 {
		s.refused = lastWeight * l.Offered(most)
	}
	if s.first == 1 {
		s.idle = s.firstWeight * l.served(1) / l.Offered(0)
	}
	return s, nil
}

// headEnd is the state after which the weights are geometric, or the last state.
func (l *Link) headEnd() int {
	if l.Users > 0 {
		return l.MostFlows()
	}
	end := 1
	if l.PeakRate > 0 {
		end = int(min(max(l.Capacity/l.PeakRate, 1), 1e15))
	}
	if l.MaxFlows > 0 {
		return min(end, l.MaxFlows)
	}
	return end
}

// growth is the weight of state n+1 over that of state n.
func (l *Link) growth(n int) float64 { return l.Offered(n) / l.served(n+1) }

// sumHead sums the states up to end, and returns the weight of the last one summed. Growth never rises with n, so the
// weights have one mode and fall at least geometrically on both sides of it: once one is negligible, so are the rest.
func (s *Steady) sumHead(end int) float64 {
	l := &s.link
	mode := 1
	if end > 1 {
		guess := int(min(l.Traffic/l.PeakRate, float64(end)))
		mode, _ = solver.First(func(n int) bool { return n == end || l.growth(n) < 1 }, guess, 1, end)
	}
	add := func(n int, weight float64) {
		served := weight * l.served(n)
		s.busy += weight
		s.flows += weight * float64(n)
		s.carried += served
		s.headRates += served / float64(n)
	}
	add(mode, 1)
	s.first, s.firstWeight = mode, 1
	for s.first > 1 && s.firstWeight > negligible {
		s.first--
		s.firstWeight /= l.growth(s.first)
		add(s.first, s.firstWeight)
	}
	least := negligible
	if l.MaxFlows > 0 {
		least = 1e-300 // blocking keeps its digits however small it is
	}
	weight := 1.0
	for s.last = mode; s.last < end && weight > least; {
		weight *= l.growth(s.last)
		s.last++
		add(s.last, weight)
	}
	return weight
}

// addTail adds the states past the head, whose last has the given weight, and returns the weight of the last of all.
func (s *Steady) addTail(weight, length float64) float64 {
	l := &s.link
	if l.Traffic == 0 {
		return 0
	}
	s.tail = newGeometric(float64(s.last), length, weight, l.Traffic, l.Capacity)
	if s.tail.rising {
		shrink := math.Exp(-s.tail.decay * length)
		s.firstWeight *= shrink
		s.busy *= shrink
		s.flows *= shrink
		s.carried *= shrink
		s.headRates *= shrink
	}
	mass, flows := s.tail.sums(length)
	s.busy += mass
	s.flows += flows
	s.carried += mass * l.Capacity
	return s.tail.weight(s.tail.before + length)
}

// bounded keeps rounding from lifting a mean rate above that of a lone flow.
func (s *Steady) bounded(rate float64) float64 {
	if alone := s.link.served(1); s.link.NeverSlowed() || rate > alone {
		return alone
	}
	return rate
}

// MeanFlows is the mean number of flows in progress, E[N].
func (s *Steady) MeanFlows() float64 { return s.flows / (s.busy + s.idle) }

// Blocking is the share of arrivals that are refused. With finite users this is Engset's call congestion, which is
// less than the share of time that the link is full.
func (s *Steady) Blocking() float64 { return s.refused / (s.refused + s.carried) }

// FlowThroughput is mean size over mean transfer time, m^W = E[φ(N)]/E[N].
func (s *Steady) FlowThroughput() float64 {
	if s.link.Plain() {
		return s.link.Capacity - s.link.Traffic
	}
	return s.bounded(s.carried / s.flows)
}

// MeanTransferTime is the mean sojourn time of an admitted flow.
func (s *Steady) MeanTransferTime() float64 { return s.TransferTimeOf(s.link.FlowSize) }

// TransferTimeOf is the mean sojourn time of flows of one size, T(x), which is proportional to the size.
func (s *Steady) TransferTimeOf(size float64) float64 { return size / s.FlowThroughput() }

// RateOverTime is a flow's rate averaged over the time that the link is busy, m^T = E[φ(N)/N | N > 0].
func (s *Steady) RateOverTime() float64 {
	if s.link.Plain() {
		return s.bounded(plainRateOverTime(s.link.Capacity, s.link.Traffic))
	}
	return s.bounded((s.headRates + s.link.Capacity*s.tail.harmonicSum()) / s.busy)
}

// Distribution yields each number of flows with its probability, in rising order, leaving out the improbable ends.
func (s *Steady) Distribution() iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		if math.IsInf(s.idle, 1) {
			yield(0, 1)
			return
		}
		total := s.busy + s.idle
		if s.idle > 0 && !yield(0, s.idle/total) {
			return
		}
		for n, weight := range s.head {
			if !yield(n, weight/total) {
				return
			}
		}
		from, to := s.tail.span(negligible)
		for n := from; n <= to; n++ {
			if !yield(int(n), s.tail.weight(n)/total) {
				return
			}
		}
	}
}

// head yields the states of the head with their weights.
func (s *Steady) head(yield func(int, float64) bool) {
	weight := s.firstWeight
	for n := s.first; n <= s.last && yield(n, weight); n++ {
		weight *= s.link.growth(n)
	}
}

// AssuredRate is the rate that flows have or exceed in the given share of all flow-seconds. It moves in steps.
func (s *Steady) AssuredRate(share float64) float64 {
	wanted := share * s.flows * (1 - 1e-13)
	for n, weight := range s.head {
		wanted -= weight * float64(n)
		if wanted <= 0 {
			return s.bounded(s.link.FlowRate(n))
		}
	}
	return s.link.FlowRate(s.last + s.tail.statesHolding(wanted))
}

// SpeedTest is the rate that a new flow with no peak rate gets or exceeds, at the given share of the moments when it
// would be admitted. One with a peak rate gets the lesser of the two. It moves in steps.
func (s *Steady) SpeedTest(share float64) float64 {
	l, others := &s.link, s.flowsAtMost(share)
	if l.MaxFlows > 0 {
		others = min(others, l.MaxFlows-1)
	}
	return max(l.Capacity/float64(others+1), l.Capacity-l.served(others)*min(float64(others), 1))
}

// flowsAtMost is the number of flows that is not exceeded at the share of the moments when the link has room.
func (s *Steady) flowsAtMost(share float64) int {
	open := s.busy + s.idle
	if s.refused > 0 {
		open -= s.refused / s.link.Offered(s.link.MostFlows())
	}
	wanted := share*open*(1-1e-13) - s.idle
	if !(wanted > 0) { // as when there is no traffic, and idle is infinite
		return 0
	}
	for n, weight := range s.head {
		if wanted -= weight; wanted <= 0 {
			return n
		}
	}
	most := int(min(s.tail.length, 1<<61))
	count, found := solver.First(func(count int) bool {
		mass, _ := s.tail.sums(float64(count))
		return mass >= wanted
	}, 1, 1, most)
	if !found {
		count = most
	}
	return s.last + count
}

// CrowdingAtMost returns a function that gives the share of flow-seconds spent with at most n flows on the link.
func (s *Steady) CrowdingAtMost() func(n int) float64 {
	cumulative := make([]float64, 0, s.last-s.first+1)
	sum := 0.0
	for n, weight := range s.head {
		sum += weight * float64(n)
		cumulative = append(cumulative, sum)
	}
	return func(n int) float64 {
		switch {
		case n < s.first:
			return 0
		case n <= s.last:
			return cumulative[n-s.first] / s.flows
		}
		_, flows := s.tail.sums(min(float64(n-s.last), s.tail.length))
		return min((sum+flows)/s.flows, 1)
	}
}
