package sim

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// An Estimate is a figure with its 95% interval. The zero value means that the run has no estimate.
type Estimate struct {
	Value, Low, High float64

	leap float64 // how far a figure that moves in steps may be off at six standard errors
}

// Known reports whether the run gave this estimate.
func (e Estimate) Known() bool { return e.High > 0 }

// Map is the estimate of a function of the figure. The function must not fall, and must be linear below any cap.
func (e Estimate) Map(f func(float64) float64) Estimate {
	if !e.Known() {
		return e
	}
	value := f(e.Value)
	return Estimate{value, f(e.Low), f(e.High), e.leap * value / max(e.Value, math.SmallestNonzeroFloat64)}
}

// capped is the estimate of the lesser of the figure and the cap.
func (e Estimate) capped(most float64) Estimate {
	return Estimate{min(e.Value, most), min(e.Low, most), min(e.High, most), e.leap}
}

func (e Estimate) over(divisor float64) Estimate {
	return Estimate{e.Value / divisor, e.Low / divisor, e.High / divisor, e.leap / divisor}
}

// Contradicts reports whether the value is further from the estimate than chance explains. Over the given number of
// such comparisons, all of true values, it is wrong once in a hundred runs or less.
func (e Estimate) Contradicts(value float64, comparisons int) bool {
	student := distuv.StudentsT{Sigma: 1, Nu: replicas - 1}
	// The extra quarter allows for the skew of the replicas' means, which matters this far out.
	stretch := 1.25 * student.Quantile(1-0.005/float64(comparisons)) / student95
	reach := max(stretch*max(e.High-e.Value, e.Value-e.Low), e.leap) + 1e-6*value
	return e.Known() && math.Abs(value-e.Value) > reach
}

// Result holds the estimates of a run, with the meanings of queue.Steady. Where there are streams, the figures
// for flows are those of the downloads.
type Result struct {
	Flows    int64 // arrivals counted, streams among them
	WarmUp   int64 // arrivals before those
	CutShort bool  // by the time limit

	RateOverTime, RateOverJobs, FlowThroughput, AssuredRate Estimate
	MeanTransferTime, TailTransferTime, TransferTimeSD      Estimate
	Blocking, MeanFlows                                     Estimate

	// SpeedTest is the rate that a new flow gets or exceeds at the percentile of the moments when it would be admitted.
	// On a link with classes no peak rate caps it. It is not known in a cell, or with unequal weights.
	SpeedTest Estimate
	// SpeedShare is the speed test over the peak rate, or the capacity if there is none: the least of any class.
	SpeedShare Estimate
	// DegradedStreaming is the share of viewing time in which a stream runs below its rate.
	DegradedStreaming Estimate

	Classes []ClassResult
	BySize  []SizeBand

	// Doubts say why the run has not converged; there are none if it has. The intervals are widened to match.
	Doubts []string

	times, rates, offers *histogram
	timeUnit, rateUnit   float64
}

// ClassResult holds the estimates for one class.
type ClassResult struct {
	MeanFlows, FlowsVariance, FlowThroughput, MeanTransferTime Estimate
	AssuredRate, SpeedTest, SpeedShare, DegradedStreaming      Estimate
}

// A SizeBand is the flows whose sizes lie within a factor of two.
type SizeBand struct {
	Flows                                int64
	MeanSize, MeanRate, MeanTransferTime float64
}

// TransferTimeWithin is the time within which the share of flows ended.
func (r *Result) TransferTimeWithin(share float64) float64 {
	return r.timeUnit * r.times.quantile(share)
}

// RateExceeded is the rate that flows had or exceeded in the share of all flow-seconds.
func (r *Result) RateExceeded(share float64) float64 { return r.rateUnit * r.rates.quantile(1-share) }

// SpeedTestsReaching is the share of moments at which a new flow, if its peak rate allows, gets the rate or more. It is
// NaN where SpeedTest is not known.
func (r *Result) SpeedTestsReaching(rate float64) float64 {
	if !r.SpeedTest.Known() {
		return math.NaN()
	}
	return 1 - r.offers.shareBelow(rate/r.rateUnit*(1-1e-12))
}

// relativeError is the widest of the intervals that a precision applies to.
func (r *Result) relativeError() float64 {
	estimates := []Estimate{r.RateOverTime, r.RateOverJobs, r.FlowThroughput}
	for _, class := range r.Classes {
		estimates = append(estimates, class.FlowThroughput)
	}
	widest := 0.0
	for _, e := range estimates {
		if e.Known() {
			widest = max(widest, (e.High-e.Low)/2/e.Value)
		}
	}
	return widest
}
