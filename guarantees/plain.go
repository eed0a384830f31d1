package guarantees

import (
	"math"

	"github.com/dimension/dimension/queue/sizes"
)

// plainLeastCapacity inverts the plain link's closed forms. It returns a capacity of 0 if they do not cover the case.
func plainLeastCapacity(s *System, targets *Targets) (binding Goal, capacity, marginal float64) {
	traffic := s.Traffic
	if s.MaxFlows != 0 || s.Users != 0 || s.PeakRate != 0 || len(s.Classes) > 0 || len(s.Trace) > 0 ||
		!sizes.IsExponential(s.Arrivals) || !(traffic > 1e-100 && traffic < 1e100) {
		return Goal{}, 0, 0
	}
	for m, target := range targets {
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
		log := math.Log(1 + 1/wanted)
		z = wanted / (0.95 + 1.17*log)
	}
	var slope float64
	for range 8 {
		log, spread := math.Log1p(1/z), z*(1+z)
		miss, bend := spread*log-wanted, 2*log-(1+2*z)/spread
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
