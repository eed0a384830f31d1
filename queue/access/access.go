// Package access is a link whose users have different speeds, and part of whose traffic is video: a PON, a cable service
// group, or the uplink behind them. Sharing is max-min: each flow gets the lesser of its peak rate and a common level.
// Arrivals are Poisson. Rates are in bit/s.
//
// The figures are approximate, except for streams alone, and do not depend on the sizes of flows. All follow from one curve, [Steady.Below].
// Their cost does not grow with the capacity or the traffic.
package access

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"github.com/dimension/dimension/queue"
)

// A Tier is the users who have one speed.
type Tier struct {
	PeakRate float64 // the most that one flow can use; infinite if only the port limits it
	Traffic  float64 // of downloads and streams together
}

// A Port is a link that tiers share.
type Port struct {
	Capacity  float64
	Tiers     []Tier
	Streaming queue.Streaming
}

// Steady is the long-run behaviour of a port. It keeps what it has worked out, so it is not safe for concurrent use.
type Steady struct {
	capacity   float64
	streamRate float64
	downloads  []Tier  // by rising peak rate, one for each rate that has traffic
	streams    []Tier  // likewise, by the rate that they run at
	elastic    float64 // the traffic of all downloads

	viewers poisson                       // the number of streams, as last needed
	splits  []*split                      // by the number of tiers that are slow
	tested  struct{ share, rate float64 } // the last speed test
	curve   []node                        // from the highest rate down
}

// Solve returns the port's steady state. If the traffic is not below the capacity, the error is queue.ErrUnstable.
func (p Port) Solve() (*Steady, error) {
	s := &Steady{capacity: p.Capacity, streamRate: p.Streaming.Rate}
	traffic := 0.0
	for _, tier := range p.Tiers {
		if !(tier.PeakRate > 0 && tier.Traffic >= 0) {
			return nil, errors.New("each tier needs a positive peak rate, and traffic that is not negative")
		}
		streamed := p.Streaming.Share * tier.Traffic
		s.downloads = merge(s.downloads, Tier{tier.PeakRate, tier.Traffic - streamed})
		s.streams = merge(s.streams, Tier{min(tier.PeakRate, p.Streaming.Rate), streamed})
		traffic, s.elastic = traffic+tier.Traffic, s.elastic+tier.Traffic-streamed
	}
	if err := errors.Join(p.Streaming.Check(), queue.Link{Capacity: p.Capacity, Traffic: traffic}.Check()); err != nil {
		return nil, err
	}
	s.splits = make([]*split, len(s.downloads)+1)
	return s, nil
}

// merge adds a tier to a list that is in order of rate.
func merge(tiers []Tier, tier Tier) []Tier {
	if tier.Traffic == 0 {
		return tiers
	}
	i, found := slices.BinarySearchFunc(tiers, tier, func(a, b Tier) int { return cmp.Compare(a.PeakRate, b.PeakRate) })
	if !found {
		return slices.Insert(tiers, i, tier)
	}
	tiers[i].Traffic += tier.Traffic
	return tiers
}

// Below is B(r), the chance that a new flow gets less than the rate, if its own peak rate allows that much.
// Chances under 1e-12, which the method cannot tell, are given as 0.
func (s *Steady) Below(rate float64) float64 {
	if chance := s.below(rate, s.slowAt(rate)); chance >= untold {
		return chance
	}
	return 0
}

// slowAt counts the tiers of downloads whose peak rate is the rate or less.
func (s *Steady) slowAt(rate float64) (slow int) {
	for slow < len(s.downloads) && s.downloads[slow].PeakRate <= rate {
		slow++
	}
	return slow
}

// below is Below with the given number of tiers taken as slow.
//
// Method: streams last as long whatever they get, so their number is Poisson, and it changes far more slowly than the
// downloads do. So B is the mean, over what streams take, of the chance among downloads alone on what they leave. To
// decide whether the level is below r, each stream counts for no more than r.
//
// The mean is a sum over cells of the capacity that is left. The cells stay put as the port's capacity changes, and
// only their probabilities move, so B is continuous and falls as capacity grows.
func (s *Steady) below(rate float64, slow int) float64 {
	if rate > s.capacity {
		return 1
	}
	if len(s.streams) == 0 {
		return s.split(slow, 0).below(s.capacity, rate, 0)
	}
	count, each := streamsAt(s.streams, rate)
	if s.elastic == 0 {
		return mathext.GammaIncReg(math.Floor((s.capacity-rate)/each*(1+1e-14))+1, count) // Poisson's tail
	}
	if count != s.viewers.mean {
		s.viewers = newPoisson(count)
	}
	downloads := s.split(slow, cellWidth(streamsAt(s.streams, math.Inf(1))))
	cell := cellWidth(count, each)
	if slow == 0 { // which is cheap, and has no other tier to smooth it
		cell /= 3
	}
	spare := s.capacity - s.elastic
	stretch := s.pileUp(count, each, rate)
	taken := max(count-3.5*stretch*math.Sqrt(count), 0) * each
	if taken >= spare {
		return 1
	}
	if downloads.below(s.capacity-each*(count+7*stretch*math.Sqrt(count)+7), rate, cell) < untold {
		return 0 // which spares the sum on a port with much room
	}
	taken += math.Mod(spare-taken, cell) // the end of the first cell
	sum, rest := 0.0, 1.0
	for ; rest > negligible*sum && taken < spare+cell/2; taken += cell {
		beyond := s.viewers.above(count + (taken/each-count)/stretch)
		sum += (rest - beyond) * downloads.below(s.capacity-taken+cell/2, rate, cell)
		rest = beyond
	}
	return min(sum+rest, 1)
}

// pileUp is the factor by which the deviation of the streams' use is stretched at a level below their rate. Downloads
// have then piled up, and n of them beside k streams vary as much as nk/(n+k) more streams would. The factor sets in
// over one deviation, and reaches 0.7 of that, which was chosen against the simulator.
func (s *Steady) pileUp(count, each, level float64) float64 {
	depth := min((s.streams[len(s.streams)-1].PeakRate/level-1)*math.Sqrt(count), 1)
	if depth <= 0 {
		return 1
	}
	return math.Sqrt(1 + 0.7*depth*s.elastic/(s.elastic+count*each))
}

// untold is the chance below which the method tells nothing.
const untold = 1e-12

// negligible is the share of a sum at which further terms are left out.
const negligible = 1e-4

// streamsAt returns the mean number of equal streams, and the rate of each, whose total has the mean and variance of the
// true streams when none runs faster than the level.
func streamsAt(streams []Tier, level float64) (count, each float64) {
	if first := streams[0]; len(streams) == 1 {
		return first.Traffic / first.PeakRate, min(first.PeakRate, level)
	}
	var mean, variance float64
	for _, kind := range streams {
		count, rate := kind.Traffic/kind.PeakRate, min(kind.PeakRate, level)
		mean, variance = mean+count*rate, variance+count*rate*rate
	}
	return mean * mean / variance, variance / mean
}

// cellWidth is three quarters of the deviation of what streams take.
func cellWidth(count, each float64) float64 { return 0.75 * each * math.Sqrt(max(count, 1)) }

// DegradedOf is the share of viewing time in which a stream of a tier runs below its rate. The port must have streams.
func (s *Steady) DegradedOf(peakRate float64) float64 { return s.Below(min(s.streamRate, peakRate)) }

// Degraded is the share of all viewing time in which a stream runs below its rate.
func (s *Steady) Degraded() float64 {
	var slowed, viewing float64
	for _, kind := range s.streams {
		count := kind.Traffic / kind.PeakRate
		slowed, viewing = slowed+count*s.Below(kind.PeakRate), viewing+count
	}
	if viewing == 0 {
		return s.Below(s.streamRate)
	}
	return slowed / viewing
}
