package guarantees

import (
	"math"

	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/sizes"
)

// plainLeastCapacity inverts the plain link's closed forms. It returns a capacity of 0 if they do not cover the case.
func plainLeastCapacity(s *System, targets *Targets) (binding Goal, capacity, marginal float64) {
	traffic := s.Traffic
	if s.MaxFlows < 0 || s.Users != 0 || s.PeakRate != 0 || len(s.Classes) > 0 || len(s.Trace) > 0 ||
		!sizes.IsExponential(s.Arrivals) || !(traffic > 1e-100 && traffic < 1e100) {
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
			needed = raiseUntil(traffic+s.FlowSize/target, func(c float64) bool { return s.FlowSize/(c-traffic) <= target })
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

// capacityForRateOverTime inverts equation (4) of Chen and Jordan, and returns their equation (8) with it.
//
// With z the spare capacity over the traffic, m/A = z(1+z)·ln(1+1/z). From a first guess within a few percent, two
// steps of Halley's method are usually enough.
func capacityForRateOverTime(traffic, target float64) (capacity, marginal float64) {
	wanted := target / traffic
	if !(wanted > 1e-12 && wanted < 1e12) {
		return 0, 0
	}
	z := wanted - 0.5 + 1/(6*wanted+1.5/wanted)
	if wanted < 0.7 {
		z = wanted / (0.95 + 1.17*math.Log(1+1/wanted))
	}
	var slope float64
	for range 8 {
		// This is Log1p(1/z), at twice the speed: the second term puts back what the sum rounds away.
		inverse, spread := 1/z, z*(1+z)
		sum, perSpread := 1+inverse, 1/spread
		log := math.Log(sum) + (inverse-(sum-1))*z*z*perSpread
		miss, bend := spread*log-wanted, 2*log-(1+2*z)*perSpread
		slope = (1+2*z)*log - 1
		step := miss * slope / (slope*slope - miss*bend/2)
		z -= step
		slope -= step * bend
		if math.Abs(step) < 1e-5*z {
			break
		}
	}
	// The last few bits are given away, which spares a check against the forward formula.
	return (traffic + traffic*z*(1+1e-14)) * (1 + 0x1p-51), 1 / slope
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
		step := (math.Log(all/one) - wanted) / (states*(1+1/all) - (1 + 1/one))
		if t -= step; math.Abs(step)*states < 1e-7 {
			link.Capacity = link.Traffic * math.Exp(t) * (1 + 1e-14)
			if steady, err := link.Solve(); err == nil && steady.Blocking() <= target {
				return link.Capacity
			}
			break
		}
	}
	return 0
}
