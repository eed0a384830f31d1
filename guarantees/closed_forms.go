package guarantees

import (
	"math"

	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/sizes"
	"github.com/dimension/dimension/queue/tcp"
)

// hasClosedForms reports a link with Poisson arrivals and at most an admission limit, whose traffic is far from
// overflow.
func (s *System) hasClosedForms() bool {
	plain := s.MaxFlows >= 0 && s.Users == 0 && s.PeakRate == 0 && len(s.Classes) == 0 && len(s.Trace) == 0
	plain = plain && s.Streaming.Share == 0 && s.Split <= 1
	return plain && sizes.IsExponential(s.Arrivals) && s.Traffic > 1e-100 && s.Traffic < 1e100
}

// plainLeastCapacity inverts the plain link's closed forms. It returns a capacity of 0 if they do not cover the case.
func plainLeastCapacity(s *System, targets *Targets) (binding Goal, capacity, marginal float64) {
	traffic := s.Traffic
	if !s.hasClosedForms() || s.Path != (tcp.Path{}) || s.Calibration != nil {
		return Goal{}, 0, 0
	}
	if s.MaxFlows > 0 {
		if targets.Set() == SetOf(Blocking) {
			capacity = capacityForBlocking(s.Link, targets[Blocking])
		}
		return Goal{Metric: Blocking, Target: targets[Blocking], class: wholeLink}, capacity, 0
	}
	for m := range targets {
		target := targets[m]
		if target == 0 {
			continue
		}
		var needed, slope float64
		switch Metric(m) {
		case RateOverTime:
			needed, slope = capacityForRateOverTime(traffic, target)
		case FlowThroughput:
			needed, slope = raiseUntil(traffic+target, func(c float64) bool { return c-traffic >= target }), 1
		case MeanTransferTime:
			if !(s.FlowSize > 0) {
				return Goal{}, 0, 0
			}
			size := s.FlowSize
			needed = raiseUntil(traffic+size/target, func(c float64) bool { return size/(c-traffic) <= target })
		case Load:
			needed = raiseUntil(traffic/target, func(c float64) bool { return traffic/c <= target })
		}
		// A second goal that ties is left to the general search, which names both.
		if !(target > 0 && needed > traffic && needed < 1e200) || math.Abs(needed-capacity) < 1e-9*needed {
			return Goal{}, 0, 0
		}
		if needed > capacity {
			binding, capacity, marginal = Goal{Metric: Metric(m), Target: target, class: wholeLink}, needed, slope
		}
	}
	return binding, capacity, marginal
}

// raiseUntil undoes rounding that fell on the wrong side. It returns 0 if more than rounding is amiss.
func raiseUntil(capacity float64, met func(capacity float64) bool) float64 {
	for range 8 {
		if met(capacity) {
			return capacity
		}
		capacity *= 1 + 0x1p-51
	}
	return 0
}

// capacityForBlocking solves 1/B = Σ exp(i·t) over i from 0 to K, where t is ln(capacity/traffic). The sum's logarithm
// is convex, so Newton's method comes down to the root from above. It returns 0 near full load, where terms cancel.
func capacityForBlocking(link queue.Link, target float64) float64 {
	states, wanted := float64(link.MaxFlows+1), -math.Log(target)
	t := wanted / (states - 1)
	for range 12 {
		if !(math.Abs(t)*states > 0.01 && target < 0.9) {
			return 0
		}
		all, one := math.Expm1(states*t), math.Expm1(t)
		slope := states*(1+1/all) - (1 + 1/one)
		step := (math.Log(all/one) - wanted) / slope
		t -= step
		if math.Abs(step)*states < 1e-7 {
			link.Capacity = link.Traffic * math.Exp(t) * (1 + 1e-14)
			steady, err := link.Solve()
			if err == nil && steady.Blocking() <= target {
				return link.Capacity
			}
			break
		}
	}
	return 0
}
