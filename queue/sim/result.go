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

// Contradicts reports whether the value is further from the estimate than chance explains. Over the given number of
// such comparisons, all of true values, it is wrong once in a hundred runs or less.
func (e Estimate) Contradicts(value float64, comparisons int) bool {
	student := distuv.StudentsT{Sigma: 1, Nu: streams - 1}
	// The extra quarter allows for the skew of the streams' means, which matters this far out.
	stretch := 1.25 * student.Quantile(1-0.005/float64(comparisons)) / student95
	reach := max(stretch*max(e.High-e.Value, e.Value-e.Low), e.leap) + 1e-6*value
	return e.Known() && math.Abs(value-e.Value) > reach
}

// Result holds the estimates of a run, with the meanings of queue.Steady.
type Result struct {
	Flows    int64 // arrivals counted
	WarmUp   int64 // arrivals before those
	CutShort bool  // by the time limit

	RateOverTime, RateOverJobs, FlowThroughput, AssuredRate Estimate
	MeanTransferTime, TailTransferTime, TransferTimeSD      Estimate
	Blocking, MeanFlows                                     Estimate

	Classes []ClassResult
	BySize  []SizeBand

	// Doubts say why the run has not converged; there are none if it has. The intervals are widened to match.
	Doubts []string

	times, rates       *histogram
	timeUnit, rateUnit float64
}

// ClassResult holds the estimates for one class.
type ClassResult struct {
	MeanFlows, FlowsVariance, FlowThroughput, MeanTransferTime Estimate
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
