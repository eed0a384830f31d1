package guarantees

import (
	"iter"
	"math/bits"

	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/access"
	"github.com/dimension/dimension/queue/sim"
)

// A Metric is a figure of the service that a link, a cell or a class gives.
type Metric int

// The metrics. Their order means nothing: each declares its properties in metricSpecs.
const (
	RateOverTime Metric = iota
	RateOverJobs
	FlowThroughput
	AssuredRate
	EdgeThroughput
	Blocking
	MeanTransferTime
	TailTransferTime
	Load
	MeanFlows
	TransferTimeSD
	FlowsVariance
	MeanFlowsTimeScale
	MeanFlowsHeavyTraffic
	SpeedTest
	SpeedShare
	DegradedStreaming
	metricCount
)

// A Bound says which way a target limits its metric.
type Bound int

// The bounds.
const (
	NoTarget Bound = iota
	AtLeast
	AtMost
)

// metricSpec is all that the product knows of a metric.
type metricSpec struct {
	key, label string
	unit       units.Dimension
	bound      Bound
	meaning    string

	costly   bool // takes a quadrature, where others take a sum
	byShape  bool // depends on the distribution of sizes, not only on their mean
	meanRate bool // is one of the means that a simulation's precision is about

	fromInputs bool // is known without solving the queue
	stepwise   bool // is the rate at one number of flows, so it jumps, and can equal the peak rate
	geometric  bool // falls by orders of magnitude as capacity grows, and may be 0 in a whole simulation

	fromThroughput bool // follows from the flow throughput alone, and so from a calibration
	hasTCPModel    bool // is corrected for a round trip

	classOnly                        bool
	ofAccess                         bool // is of interest on an access port, and elsewhere only if asked for
	needsPeak, needsStreams          bool // exists only with a peak rate, or with streams
	needsSize, needsLimit, needsCell bool // exists only with a flow size, with an admission limit, or in a cell

	formula       func(s *queue.Steady, percentile float64) float64
	estimate      func(*sim.Result) sim.Estimate
	classEstimate func(*sim.ClassResult) sim.Estimate

	// byLittle gives a mean, of a link or a class, from the traffic of its downloads, their size and their throughput.
	byLittle func(traffic, size, throughput float64) float64
	// ofPort and ofTier are the other formulas for tiers and streams.
	ofPort func(p *access.Steady, percentile float64) float64
	ofTier func(p *access.Steady, peakRate, percentile float64) float64
	// fromOffer gives a figure of a link or a class from the offer: the speed test of a flow with no peak rate.
	fromOffer func(s *System, class int, offer float64) float64
}

func anyPercentile(formula func(*queue.Steady) float64) func(*queue.Steady, float64) float64 {
	return func(s *queue.Steady, _ float64) float64 { return formula(s) }
}

var metricSpecs = [metricCount]metricSpec{
	RateOverTime: {
		key: "rate_over_time", label: "rate over time", unit: units.Rate, bound: AtLeast,
		meanRate: true,
		meaning:  "The rate of a flow, averaged over the time that the link is busy.",
		formula:  anyPercentile((*queue.Steady).RateOverTime),
		estimate: func(r *sim.Result) sim.Estimate { return r.RateOverTime },
	},
	RateOverJobs: {
		key: "rate_over_jobs", label: "rate over jobs", unit: units.Rate, bound: AtLeast,
		costly: true, byShape: true, meanRate: true,
		meaning:  "Each flow's size over its transfer time, averaged over flows.",
		formula:  anyPercentile((*queue.Steady).RateOverJobs),
		estimate: func(r *sim.Result) sim.Estimate { return r.RateOverJobs },
	},
	FlowThroughput: {
		key: "flow_throughput", label: "flow throughput", unit: units.Rate, bound: AtLeast,
		meanRate: true, fromThroughput: true, hasTCPModel: true,
		meaning:       "Mean size over mean transfer time: the rate that a long download gets.",
		byLittle:      func(_, _, throughput float64) float64 { return throughput },
		formula:       anyPercentile((*queue.Steady).FlowThroughput),
		estimate:      func(r *sim.Result) sim.Estimate { return r.FlowThroughput },
		classEstimate: func(r *sim.ClassResult) sim.Estimate { return r.FlowThroughput },
	},
	AssuredRate: {
		key: "assured_rate", label: "assured rate", unit: units.Rate, bound: AtLeast,
		stepwise:      true,
		meaning:       "The rate that flows have or exceed for the percentile's share of the time they spend in transfer.",
		formula:       (*queue.Steady).AssuredRate,
		estimate:      func(r *sim.Result) sim.Estimate { return r.AssuredRate },
		classEstimate: func(r *sim.ClassResult) sim.Estimate { return r.AssuredRate },
		ofPort:        (*access.Steady).AssuredRate,
		ofTier:        (*access.Steady).AssuredRateOf,
	},
	EdgeThroughput: { // the link's flow throughput, which System.scale takes to the edge
		key: "edge_throughput", label: "edge throughput", unit: units.Rate, bound: AtLeast,
		meanRate: true, fromThroughput: true, hasTCPModel: true, needsCell: true,
		meaning: "Flow throughput at a cell's edge; " +
			"with CQI, at the rate that the percentile's share of traffic has or exceeds.",
		formula:  anyPercentile((*queue.Steady).FlowThroughput),
		estimate: func(r *sim.Result) sim.Estimate { return r.FlowThroughput },
	},
	Blocking: {
		key: "blocking", label: "blocking", unit: units.Share, bound: AtMost,
		geometric: true, needsLimit: true,
		meaning:  "The share of arriving flows that the admission limit refuses.",
		formula:  anyPercentile((*queue.Steady).Blocking),
		estimate: func(r *sim.Result) sim.Estimate { return r.Blocking },
	},
	MeanTransferTime: {
		key: "mean_transfer_time", label: "mean transfer time", unit: units.Time, bound: AtMost,
		meanRate: true, fromThroughput: true, hasTCPModel: true, needsSize: true,
		meaning:       "The time from a flow's start to its end, averaged over flows.",
		byLittle:      func(_, size, throughput float64) float64 { return size / throughput },
		formula:       anyPercentile((*queue.Steady).MeanTransferTime),
		estimate:      func(r *sim.Result) sim.Estimate { return r.MeanTransferTime },
		classEstimate: func(r *sim.ClassResult) sim.Estimate { return r.MeanTransferTime },
	},
	TailTransferTime: {
		key: "tail_transfer_time", label: "tail transfer time", unit: units.Time, bound: AtMost,
		costly: true, byShape: true, hasTCPModel: true, needsSize: true,
		meaning:  "The time within which the percentile's share of flows end.",
		formula:  (*queue.Steady).TailTransferTime,
		estimate: func(r *sim.Result) sim.Estimate { return r.TailTransferTime },
	},
	Load: {
		key: "load", label: "load", unit: units.Share, bound: AtMost,
		fromInputs: true,
		meaning:    "Offered traffic over capacity.",
	},
	MeanFlows: {
		key: "mean_flows", label: "mean flows", unit: units.Number,
		meaning:       "The number of flows in progress, averaged over time.",
		byLittle:      func(traffic, _, throughput float64) float64 { return traffic / throughput },
		formula:       anyPercentile((*queue.Steady).MeanFlows),
		estimate:      func(r *sim.Result) sim.Estimate { return r.MeanFlows },
		classEstimate: func(r *sim.ClassResult) sim.Estimate { return r.MeanFlows },
	},
	TransferTimeSD: {
		key: "transfer_time_sd", label: "transfer time deviation", unit: units.Time, byShape: true,
		needsSize: true,
		meaning:   "The standard deviation of the transfer time.",
		formula:   anyPercentile((*queue.Steady).TransferTimeSD),
		estimate:  func(r *sim.Result) sim.Estimate { return r.TransferTimeSD },
	},
	FlowsVariance: {
		key: "flows_variance", label: "variance of flows", unit: units.Number,
		classOnly:     true,
		meaning:       "The variance of the number of a class's flows in progress.",
		classEstimate: func(r *sim.ClassResult) sim.Estimate { return r.FlowsVariance },
	},
	MeanFlowsTimeScale: {
		key: "mean_flows_time_scale", label: "mean flows, time-scale limit", unit: units.Number,
		classOnly: true,
		meaning:   "An approximation to a class's mean flows that is good when the classes' sizes are far apart.",
	},
	MeanFlowsHeavyTraffic: {
		key: "mean_flows_heavy_traffic", label: "mean flows, heavy-traffic limit", unit: units.Number,
		classOnly: true,
		meaning:   "An approximation to a class's mean flows that is good near full load.",
	},
	SpeedTest: {
		key: "speed_test", label: "speed test", unit: units.Rate, bound: AtLeast,
		stepwise: true, ofAccess: true,
		meaning: "The rate that a new flow gets or exceeds at the percentile's share of moments. " +
			"For a link with classes no peak rate caps it, so it is the top speed that could be sold.",
		fromOffer: (*System).speedTest,
	},
	SpeedShare: {
		key: "speed_share", label: "speed share", unit: units.Share, bound: AtLeast,
		stepwise: true, ofAccess: true, needsPeak: true,
		meaning:   "The speed test over the peak rate. For a link with classes, the least of theirs.",
		fromOffer: (*System).speedShare,
	},
	DegradedStreaming: {
		key: "degraded_streaming", label: "degraded streaming", unit: units.Share, bound: AtMost,
		geometric: true, ofAccess: true, needsStreams: true,
		meaning:       "The share of viewing time in which a stream runs below its rate.",
		estimate:      func(r *sim.Result) sim.Estimate { return r.DegradedStreaming },
		classEstimate: func(r *sim.ClassResult) sim.Estimate { return r.DegradedStreaming },
		ofPort:        func(p *access.Steady, _ float64) float64 { return p.Degraded() },
		ofTier:        func(p *access.Steady, peakRate, _ float64) float64 { return p.DegradedOf(peakRate) },
	},
}

func (m Metric) spec() *metricSpec { return &metricSpecs[m] }

// Metrics yields every metric.
func Metrics() iter.Seq[Metric] {
	return func(yield func(Metric) bool) {
		for m := Metric(0); m < metricCount && yield(m); m++ {
		}
	}
}

// Key is the metric's name in scenarios and results.
func (m Metric) Key() string { return m.spec().key }

// String is the metric's name in a sentence.
func (m Metric) String() string { return m.spec().label }

// Meaning defines the metric in plain words.
func (m Metric) Meaning() string { return m.spec().meaning }

// Unit is "bit/s", "s", "fraction", or "" for a pure number.
func (m Metric) Unit() string { return string(m.spec().unit) }

// Bound says whether a target on the metric is a floor or a ceiling.
func (m Metric) Bound() Bound { return m.spec().bound }

// Costly reports whether the metric takes far longer to compute than the others.
func (m Metric) Costly() bool { return m.spec().costly }

// NeedsSize reports whether the metric exists only where the mean flow size is known.
func (m Metric) NeedsSize() bool { return m.spec().needsSize }

// NeedsLimit reports whether the metric exists only with an admission limit.
func (m Metric) NeedsLimit() bool { return m.spec().needsLimit }

// NeedsCell reports whether only a cell has the metric.
func (m Metric) NeedsCell() bool { return m.spec().needsCell }

// NeedsPeak reports whether the metric exists only with a peak rate.
func (m Metric) NeedsPeak() bool { return m.spec().needsPeak }

// NeedsStreams reports whether the metric exists only with streams.
func (m Metric) NeedsStreams() bool { return m.spec().needsStreams }

// OfAccess reports whether the metric is one of access ports. Other links may have it, but cells and traces do not.
func (m Metric) OfAccess() bool { return m.spec().ofAccess }

// Correctable reports whether a round trip changes the metric. A calibration changes some of the same.
func (m Metric) Correctable() bool { return m.spec().hasTCPModel }

// OfLink reports whether a link or cell as a whole has the metric.
func (m Metric) OfLink() bool { return !m.spec().classOnly }

// OfClass reports whether a class has the metric.
func (m Metric) OfClass() bool {
	return !m.OfLink() || m.spec().classEstimate != nil || m.spec().fromOffer != nil
}

// A Set holds some metrics.
type Set uint32

// All holds every metric.
const All Set = 1<<metricCount - 1

// SetOf returns the set of the given metrics.
func SetOf(metrics ...Metric) (set Set) {
	for _, m := range metrics {
		set |= 1 << m
	}
	return set
}

// Has reports whether the metric is in the set.
func (s Set) Has(m Metric) bool { return s&(1<<m) != 0 }

// Any reports whether some metric of the set has the property, as in set.Any(Metric.Costly).
func (s Set) Any(property func(Metric) bool) bool {
	for ; s != 0; s &= s - 1 {
		if property(Metric(bits.TrailingZeros32(uint32(s)))) {
			return true
		}
	}
	return false
}

// Values holds a figure for each of some metrics.
type Values struct {
	of    [metricCount]float64
	known Set
}

// Get returns the metric's figure, if there is one.
func (v *Values) Get(m Metric) (float64, bool) { return v.of[m], v.known.Has(m) }

func (v *Values) set(m Metric, value float64) {
	v.of[m] = value
	v.known |= 1 << m
}
