package sim

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

var student95 = distuv.StudentsT{Sigma: 1, Nu: replicas - 1}.Quantile(0.975)

// An estimator turns the replicas' tallies into figures with intervals.
type estimator struct {
	tallies []*tally
	total   []float64
	bias    float64 // allowance for what the replicas all miss alike, as a logarithm
}

// smooth estimates a positive function of the sums by the jackknife, on a log scale to allow for skew.
func (e *estimator) smooth(unit float64, f func(sums []float64) float64) Estimate {
	logs, rest := make([]float64, len(e.tallies)), make([]float64, len(e.total))
	for i, t := range e.tallies {
		logs[i] = math.Log(f(floats.SubTo(rest, e.total, t.sums)))
	}
	n := float64(len(logs))
	spread := math.Exp(student95*stat.StdDev(logs, nil)*(n-1)/math.Sqrt(n) + e.bias)
	value := unit * f(e.total)
	if !(value > 0 && value*spread < math.MaxFloat64) {
		return Estimate{}
	}
	return Estimate{Value: value, Low: value / spread, High: value * spread}
}

func (e *estimator) ratio(unit float64, above, below int) Estimate {
	return e.smooth(unit, func(sums []float64) float64 { return sums[above] / sums[below] })
}

// quantile maps the interval for the share below the quantile back through the pooled distribution (Woodruff's method).
func (e *estimator) quantile(unit, share float64, stepped bool, of func(*tally) *histogram) (Estimate, *histogram) {
	pooled := new(histogram)
	for _, t := range e.tallies {
		pooled.merge(of(t))
	}
	value := pooled.quantile(share)
	below, total := pooled.upTo(value)
	excess := make([]float64, len(e.tallies))
	for i, t := range e.tallies {
		own, all := of(t).upTo(value)
		excess[i] = (own - all*below/total) / total
	}
	half := student95 * stat.StdDev(excess, nil) * math.Sqrt(float64(len(excess)))
	if !(value > 0) {
		return Estimate{}, pooled
	}
	spread := math.Exp(e.bias)
	// With too few replicas beyond the quantile, the run has not seen what lies there.
	reaching := 0
	for _, t := range e.tallies {
		if share < 0.5 && of(t).quantile(0) <= value*(1+1e-9) || share >= 0.5 && of(t).quantile(1) >= value*(1-1e-9) {
			reaching++
		}
	}
	if reaching < replicas/4 {
		spread *= 2
	}
	low, high := pooled.quantile(share-half), pooled.quantile(share+half)
	if stepped { // several steps may share a bin
		low, high = pooled.bin(low).least, pooled.bin(high).most
	}
	leap := max(value-pooled.quantile(share-3*half), pooled.quantile(share+3*half)-value)
	return Estimate{unit * value, unit * low / spread, unit * high * spread, unit * leap}, pooled
}

// rare estimates the share part/whole of something that comes in bursts of about the given size, of which a run may
// have seen few or none.
func (e *estimator) rare(burst float64, part, whole func(sums []float64) float64) Estimate {
	if whole(e.total) == 0 {
		return Estimate{}
	}
	seen := 0
	for _, t := range e.tallies {
		if part(t.sums) > 0 {
			seen++
		}
	}
	estimate := e.smooth(1, func(sums []float64) float64 { return part(sums) / whole(sums) })
	if seen < replicas/2 {
		estimate = Estimate{Value: part(e.total) / whole(e.total), High: (2*part(e.total) + 4*burst) / whole(e.total)}
	}
	return estimate.capped(1)
}

// summarise makes the result. shortfall is the warm-up wanted over that done.
func (m *model) summarise(tallies []*tally, shortfall float64) *Result {
	e := &estimator{tallies: tallies, total: make([]float64, len(tallies[0].sums))}
	for _, t := range tallies {
		floats.Add(e.total, t.sums)
	}
	r := &Result{Flows: int64(e.total[arrivals] + e.total[streamArrivals]), timeUnit: m.timeUnit, rateUnit: m.rateUnit}
	r.Doubts, e.bias = m.doubts(e.total, shortfall)

	lane := func(k int, meanSize float64) ClassResult {
		return ClassResult{
			MeanFlows: e.ratio(1, laneSum(k, flowTime), elapsed),
			FlowsVariance: e.smooth(1, func(sums []float64) float64 {
				mean := sums[laneSum(k, flowTime)] / sums[elapsed]
				return sums[laneSum(k, squaredFlowTime)]/sums[elapsed] - mean*mean
			}),
			FlowThroughput: e.ratio(m.rateUnit, laneSum(k, volume), laneSum(k, sojourns)),
			// Time per bit, times the known mean size, is steadier than the mean time of the sizes that happened to come.
			MeanTransferTime: e.ratio(m.timeUnit*meanSize, laneSum(k, sojourns), laneSum(k, volume)),
		}
	}
	whole, finiteVariance := lane(wholeLink, 1), true
	r.MeanFlows, r.FlowThroughput, r.MeanTransferTime = whole.MeanFlows, whole.FlowThroughput, whole.MeanTransferTime
	for k, class := range m.Classes {
		r.Classes = append(r.Classes, lane(k, class.FlowSize))
		finiteVariance = finiteVariance && !math.IsInf(class.Sizes.CV(), 1)
	}
	r.RateOverTime = e.ratio(m.rateUnit, rateTime, busyTime)
	r.RateOverJobs = e.ratio(m.rateUnit, flowRates, finished)
	if finiteVariance {
		r.TransferTimeSD = e.smooth(m.timeUnit, func(sums []float64) float64 {
			mean := sums[laneSum(wholeLink, sojourns)] / sums[finished]
			return math.Sqrt(sums[squaredSojourns]/sums[finished] - mean*mean)
		})
	}
	if m.MaxFlows > 0 {
		refused := func(sums []float64) float64 { return sums[arrivals] - sums[finished] }
		r.Blocking = e.rare(1+math.Sqrt(m.relaxation()), refused, func(sums []float64) float64 { return sums[arrivals] })
	}
	percentile := cmp.Or(m.Percentile, 0.95)
	r.TailTransferTime, r.times = e.quantile(m.timeUnit, percentile, false, func(t *tally) *histogram { return &t.times })
	r.AssuredRate, r.rates = e.quantile(m.rateUnit, 1-percentile, true, func(t *tally) *histogram { return &t.rates })
	for k := range r.Classes {
		if r.Classes[k].AssuredRate = r.AssuredRate; len(r.Classes) > 1 {
			r.Classes[k].AssuredRate, _ = e.quantile(m.rateUnit, 1-percentile, true, func(t *tally) *histogram { return &t.laneRates[k] })
		}
		r.Classes[k].AssuredRate = m.withinPeak(k, r.Classes[k].AssuredRate)
	}
	if m.speedTested() {
		m.addSpeedTests(r, e, percentile)
	}
	if m.Streaming.Share > 0 {
		m.addStreaming(r, e)
	}
	r.BySize = sizeBandsOf(tallies, m.rateUnit, m.timeUnit)
	return r
}

// withinPeak holds a rate of class k to its peak rate, which a widened interval may pass. In a cell, some flows do.
func (m *model) withinPeak(k int, rate Estimate) Estimate {
	if m.Speed != nil {
		return rate
	}
	return rate.capped(m.rateUnit * m.lanes[k].peak)
}

func (m *model) addSpeedTests(r *Result, e *estimator, percentile float64) {
	r.SpeedTest, r.offers = e.quantile(m.rateUnit, 1-percentile, true, func(t *tally) *histogram { return &t.offers })
	r.SpeedTest = r.SpeedTest.capped(m.rateUnit * m.Capacity)
	fastest := 0
	for k := range r.Classes {
		class := &r.Classes[k]
		class.SpeedTest = m.withinPeak(k, r.SpeedTest)
		if class.SpeedShare = class.SpeedTest.over(m.rateUnit * m.PeakRates[k]); m.PeakRates[k] > m.PeakRates[fastest] {
			fastest = k
		}
	}
	if r.SpeedShare = r.Classes[fastest].SpeedShare; m.classless {
		r.SpeedTest = r.Classes[0].SpeedTest
	}
}

func (m *model) addStreaming(r *Result, e *estimator) {
	degraded := func(from, to int) Estimate {
		total := func(sum int) func([]float64) float64 {
			return func(sums []float64) (total float64) {
				for k := from; k < to; k++ {
					total += sums[laneSum(k, sum)]
				}
				return total
			}
		}
		// A spell of crowding slows every stream, and may last a good part of a stream's life.
		viewers := total(flowTime)(e.total) / e.total[elapsed]
		return e.rare(max(viewers, 1)*m.Streaming.Duration/4, total(slowedFlowTime), total(flowTime))
	}
	r.DegradedStreaming = degraded(len(m.Classes), len(m.lanes))
	for k, lane := range m.streamLanes {
		r.Classes[k].DegradedStreaming = degraded(lane, lane+1)
	}
}

// doubts returns what keeps the run from converging, and how much wider that makes the intervals.
func (m *model) doubts(total []float64, shortfall float64) (doubts []string, bias float64) {
	if shortfall > 1 {
		doubts = append(doubts, "at this load and spread of sizes the link settles too slowly for a run of this length")
		bias = math.Log(shortfall) / 2
	}
	heavy, thin := math.IsInf(m.Arrivals.CV(), 1), false
	for k, class := range m.Classes {
		count, cv := total[laneSum(k, laneFinished)], class.Sizes.CV()
		seen := total[laneSum(k, squaredVolume)] / count / (class.FlowSize * class.FlowSize * (1 + cv*cv))
		thin = thin || m.lanes[k].share > 0 && count < 30*replicas
		heavy = heavy || count > 0 && (cv > 10 || math.Abs(seen-1) > 0.25)
	}
	if thin {
		doubts = append(doubts, "too few flows were admitted")
		bias += 0.1
	}
	if m.Streaming.Share > 0 && total[elapsed] < 4*replicas*m.Streaming.Duration {
		doubts = append(doubts, "the run covers too few lifetimes of a stream, as the downloads are so many and so short")
		bias += 0.05
	}
	if heavy {
		doubts = append(doubts, "the tail is too heavy: rare huge values matter, and the run has not seen its share of them")
		// The load that the run carried is off by a known amount, and Var(N)/E[N] is how strongly the link responds to that.
		expected := (1 - m.Streaming.Share) * m.Traffic * total[elapsed] * total[finished] / total[arrivals]
		if m.Users > 0 {
			expected = total[finished]
		}
		flows := total[laneSum(wholeLink, flowTime)]
		response := total[laneSum(wholeLink, squaredFlowTime)]/flows - flows/total[elapsed]
		bias += min(1.5*math.Abs(math.Log(total[workTime]/expected))*max(response, 1), 5)
	}
	return doubts, bias
}

func sizeBandsOf(tallies []*tally, rateUnit, timeUnit float64) []SizeBand {
	var bands []SizeBand
	for i := range sizeBands {
		var sum sizeBand
		for _, t := range tallies {
			b := t.bySize[i]
			sum = sizeBand{sum.flows + b.flows, sum.volume + b.volume, sum.rates + b.rates, sum.sojourns + b.sojourns}
		}
		if sum.flows > 0 {
			bands = append(bands, SizeBand{
				Flows: int64(sum.flows), MeanSize: rateUnit * timeUnit * sum.volume / sum.flows,
				MeanRate: rateUnit * sum.rates / sum.flows, MeanTransferTime: timeUnit * sum.sojourns / sum.flows,
			})
		}
	}
	return bands
}
