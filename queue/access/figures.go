package access

import (
	"math"

	"github.com/dimension/dimension/solver"
)

// SpeedTest is the rate that a new flow with no peak rate gets or exceeds at the share of moments. One with a peak rate
// gets the lesser of the two. It is at least any rate r for which Below(r) is at most 1 − share.
func (s *Steady) SpeedTest(share float64) float64 {
	if s.tested.share != share || s.tested.rate == 0 {
		s.tested.share, s.tested.rate = share, s.speedTest(share)
	}
	return s.tested.rate
}

func (s *Steady) speedTest(share float64) float64 {
	// The curve may step back a little where a tier becomes slow, so its pieces are tried from the top.
	for top, slow := s.capacity, s.slowAt(s.capacity); ; slow-- {
		margin := func(rate float64) float64 { return logRatio(1-share, s.below(rate, slow)) }
		bottom := leastRate * s.capacity
		if slow > 0 {
			bottom = s.downloads[slow-1].PeakRate
		}
		if slow == 0 || margin(bottom) >= 0 {
			return s.highest(margin, (s.capacity-s.traffic())*0.7, bottom, top)
		}
		top = bottom
	}
}

// leastRate is the share of the capacity below which no rate is looked for.
const leastRate = 1e-30

func (s *Steady) traffic() float64 {
	traffic := s.elastic
	for _, kind := range s.streams {
		traffic += kind.Traffic
	}
	return traffic
}

// logRatio is a margin by which a chance is within what is allowed.
func logRatio(allowed, chance float64) float64 { return math.Log(allowed / max(chance, 1e-30)) }

// highest returns the highest rate from bottom to top that has a margin, which falls as the rate rises.
func (s *Steady) highest(margin solver.Margin, guess, bottom, top float64) float64 {
	bracket, err := solver.Enclose(margin, guess, bottom, top, 0.4)
	if err == solver.ErrAlwaysMet {
		return top
	}
	if err != nil {
		return bottom
	}
	tolerance := 1e-7
	if len(s.streams) == 0 || s.elastic == 0 { // the curve has steps, at rates that a target can equal
		tolerance = 1e-11
	}
	rate, _ := solver.Refine(margin, bracket, tolerance) // the margin is defined everywhere
	return rate
}

// FlowThroughputOf is mean size over mean transfer time, for the downloads of a tier: 1/(1/c + I(c)), where I(r) is the
// integral of B(s)/s² from 0 to r.
func (s *Steady) FlowThroughputOf(peakRate float64) float64 {
	rate := min(peakRate, s.capacity)
	return min(1/(1/rate+s.integral(rate)), rate)
}

// FlowThroughput is that of all downloads together. The port must have some.
func (s *Steady) FlowThroughput() float64 {
	flows := 0.0
	for _, tier := range s.downloads {
		flows += tier.Traffic / s.FlowThroughputOf(tier.PeakRate)
	}
	return s.elastic / flows
}

// AssuredRateOf is the rate that the downloads of a tier have or exceed in the share of their flow-seconds.
func (s *Steady) AssuredRateOf(peakRate, share float64) float64 {
	return s.assuredRate([]Tier{{peakRate, 1}}, share)
}

// AssuredRate is that of all downloads together. The port must have some.
func (s *Steady) AssuredRate(share float64) float64 { return s.assuredRate(s.downloads, share) }

// assuredRate uses that a unit of traffic spends B(r)/r + I(r) flow-seconds below a rate r that its peak rate allows.
func (s *Steady) assuredRate(tiers []Tier, share float64) float64 {
	flows := 0.0
	for _, tier := range tiers {
		flows += tier.Traffic / s.FlowThroughputOf(tier.PeakRate)
	}
	margin := func(at node) float64 {
		slower := 0.0
		for _, tier := range tiers {
			if at.rate <= tier.PeakRate {
				slower += tier.Traffic * (at.below/at.rate + at.integral)
			} else {
				slower += tier.Traffic / s.FlowThroughputOf(tier.PeakRate)
			}
		}
		return logRatio((1-share)*flows, slower)
	}
	top := min(tiers[len(tiers)-1].PeakRate, s.capacity)
	if margin(s.nodeAt(top)) >= 0 {
		return top
	}
	bottom := leastRate * top
	for _, at := range s.curve {
		if at.rate < top && margin(at) >= 0 {
			bottom = at.rate
			break
		}
		top = min(top, at.rate)
	}
	// Where a tier's own flows tip the balance, the root is a jump at its peak rate.
	if s.slowAt(bottom) > s.slowAt(bottom*(1-1e-15)) && margin(s.nodeAt(bottom*(1+1e-15))) < 0 {
		return bottom
	}
	return s.highest(func(rate float64) float64 { return margin(s.nodeAt(rate)) }, top, bottom, top)
}
