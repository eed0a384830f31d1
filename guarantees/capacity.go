package guarantees

import (
	"cmp"
	"context"
	"math"

	"github.com/dimension/dimension/internal/units"
)

// LeastCapacity finds the least capacity at which the system meets the targets. The system's own is not read.
func LeastCapacity(ctx context.Context, s System, targets Targets) (answer Answer, err error) {
	goal, capacity, marginal := plainLeastCapacity(&s, &targets)
	if capacity > 0 { // filled in place: an Answer is large, and a copy shows beside so quick a formula
		answer.Plan = s
		answer.Plan.Capacity, answer.Value = capacity, capacity
		answer.Binding, answer.Marginal = []Goal{goal}, marginal
		return answer, nil
	}
	return solve(ctx, &s, &targets, (*search).leastCapacity)
}

func (q *search) leastCapacity() Answer {
	answer := q.solveFor(q.capacityAxis(q.goals), "capacity", "however large it is")
	if answer.Outcome == Solved {
		answer.Marginal = q.marginal(answer.Binding)
	}
	return answer
}

func (q *search) capacityAxis(goals []Goal) axis {
	s := &q.system
	var guess float64
	for _, g := range goals {
		switch g.Metric.spec().unit {
		case units.Rate:
			guess = max(guess, g.Target)
		case units.Time:
			guess = max(guess, s.FlowSize/g.Target)
		case units.Share:
			if g.Metric.NeedsPeak() {
				guess = max(guess, s.offerFor(g))
			}
		}
	}
	// Without a limit the unknown is the spare capacity, which keeps its digits however small it is beside the traffic.
	traffic := s.Traffic
	if s.MostFlows() == 0 && traffic > 0 && len(s.Trace) == 0 {
		guess = max(guess, q.likelySpare(traffic))
		if guess == 0 {
			guess = traffic
		}
		return axis{
			place: func(s *System, spare float64) { s.Capacity = traffic + spare },
			guess: guess, easiest: 1e20 * max(guess, traffic), hardest: 1e-17 * traffic, origin: traffic,
		}
	}
	guess = max(guess, s.Traffic, 1)
	return axis{
		place: func(s *System, capacity float64) { s.Capacity = capacity },
		guess: guess, easiest: 1e20 * guess, hardest: 1e-20 * guess,
	}
}

// likelySpare is about the spare capacity that an access port needs: the deviation of its use, and its top rate. On a large
// port this spares the search most of its steps. It is 0 for other systems.
func (q *search) likelySpare(traffic float64) float64 {
	s := &q.system
	if q.efforts[len(q.efforts)-1] != approximated {
		return 0
	}
	top := s.peakRate(wholeLink)
	burst := s.Streaming.Share*s.Streaming.Rate + (1-s.Streaming.Share)*top/3
	return math.Sqrt(traffic*burst) + top/2
}

// marginal is the capacity that one more bit/s of the binding rate takes: the inverse of the rate's slope at the
// present position. The slope is a forward difference of second order, as a step back could leave the link unstable.
func (q *search) marginal(binding []Goal) float64 {
	s := &q.system
	for _, g := range binding {
		if g.Metric.spec().unit != units.Rate || q.givenEffort(g) >= approximated || len(s.Trace) > 0 {
			continue
		}
		capacity, here := s.Capacity, q.value(g)
		if g.Metric.spec().stepwise { // it is a fixed share of capacity, or else at a jump
			if g.margin(here) > verdictTolerance || here >= cmp.Or(s.peakRate(g.class), math.Inf(1)) || s.Streaming.Share > 0 {
				return 0
			}
			return capacity / here
		}
		// The rates bend over the spare capacity or, near full load with a limit, over one flow's share.
		scale := math.Abs(capacity - s.Traffic)
		if most := s.MostFlows(); most > 0 {
			scale = max(scale, capacity/float64(most))
		}
		step := (capacity + 1e-5*min(scale, capacity)) - capacity
		at := func(steps float64) float64 {
			s.Capacity = capacity + steps*step
			q.moved()
			return q.value(g)
		}
		rise := 2*(at(1)-here) - (at(2)-here)/2
		s.Capacity = capacity
		q.moved()
		if rise > 1e-11*here {
			return step / rise
		}
	}
	return 0
}

// MostTraffic finds the most traffic with which the system meets the targets. Classes keep their mix.
func MostTraffic(ctx context.Context, s System, targets Targets) (Answer, error) {
	return mostTraffic(ctx, s, targets, "amount of traffic")
}

func mostTraffic(ctx context.Context, s System, targets Targets, noun string) (Answer, error) {
	if err := s.canScale(); err != nil {
		return Answer{}, err
	}
	return solve(ctx, &s, &targets, func(q *search) Answer {
		s := &q.system
		ax := axis{
			place: (*System).setTraffic,
			guess: s.Capacity / 2, easiest: 1e-15 * s.FlowRate(1), hardest: s.Capacity,
		}
		if spare := q.likelySpare(s.Capacity); spare > 0 && spare < s.Capacity/2 {
			ax.guess, ax.step = s.Capacity-spare, spare/s.Capacity/3
		}
		switch {
		case s.Users > 0 && q.simulates():
			ax.hardest = 0.99 * float64(s.Users) * s.PeakRate
		case s.Users > 0:
			ax.hardest = (1 - 1e-12) * float64(s.Users) * s.PeakRate
		case s.MaxFlows > 0 && q.simulates():
			ax.hardest *= 30 // further out, a run admits too few flows to tell anything
		case s.MaxFlows > 0:
			ax.hardest *= 1e12
		}
		return q.solveFor(ax, noun, "even on an empty link")
	})
}
