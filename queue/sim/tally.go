package sim

import "math"

// Places in a tally's sums. Every estimate is a function of these, added up over replicas.
const (
	arrivals = iota
	streamArrivals
	finished
	flowRates       // Σ size/sojourn
	squaredSojourns // Σ sojourn²
	elapsed
	busyTime
	rateTime // ∫ mean rate per flow
	workTime // ∫ capacity that downloads use
	laneSums // the first of those that follow, for the link as a whole and then for each lane
)

const (
	volume = iota
	squaredVolume
	sojourns
	laneFinished
	flowTime
	squaredFlowTime
	slowedFlowTime // of streams that run below their rate
	sumsPerLane
)

// wholeLink is the lane number under which sums over all lanes of downloads are kept.
const wholeLink = -1

func laneSum(lane, sum int) int { return laneSums + (lane+1)*sumsPerLane + sum }

// A tally is what one replica saw.
type tally struct {
	sums      []float64
	occupancy []float64   // time spent with each number of flows
	times     histogram   // sojourns, by flow
	rates     histogram   // rates, by flow-second
	laneRates []histogram // the same for each lane, on an uneven link
	offers    histogram   // what a new flow with no peak rate would get, by second
	bySize    [sizeBands]sizeBand
}

// Sizes are banded by octave, around a mean of 1.
const sizeBands = 32

type sizeBand struct{ flows, volume, rates, sojourns float64 }

func newTally(lanes int) *tally {
	return &tally{sums: make([]float64, laneSum(lanes, 0)), laneRates: make([]histogram, lanes)}
}

func (t *tally) occupy(flows int, span float64) {
	for flows >= len(t.occupancy) {
		t.occupancy = append(t.occupancy, 0)
	}
	t.occupancy[flows] += span
}

func (t *tally) finish(lane int, size, sojourn float64) {
	rate := size / sojourn
	t.sums[flowRates] += rate
	t.sums[squaredSojourns] += sojourn * sojourn
	own := t.sums[laneSum(lane, 0):][:sumsPerLane]
	own[volume] += size
	own[squaredVolume] += size * size
	own[sojourns] += sojourn
	own[laneFinished]++
	t.times.add(sojourn, 1)
	octave := int(math.Float64bits(size)>>52) - 1023
	band := &t.bySize[min(max(octave+sizeBands/2, 0), sizeBands-1)]
	band.flows++
	band.volume += size
	band.rates += rate
	band.sojourns += sojourn
}

// observe records that the link was in its present state for the span.
func (e *engine) observe(span float64) {
	t := e.tally
	t.occupy(e.flows, span)
	if !e.uneven {
		return // the number of flows tells the rest
	}
	for k := range e.downloads {
		l := &e.downloads[k]
		if len(l.flows) == 0 {
			continue
		}
		n := float64(len(l.flows))
		t.sums[rateTime] += span * l.rate * l.speeds / float64(e.flows)
		t.sums[workTime] += span * l.rate * n
		t.sums[laneSum(k, flowTime)] += span * n
		t.sums[laneSum(k, squaredFlowTime)] += span * n * n
		// One flow, chosen at random, stands for its lane.
		e.pick = e.pick*6364136223846793005 + 1442695040888963407
		chosen := &l.flows[(e.pick>>32)*uint64(len(l.flows))>>32]
		t.laneRates[k].add(l.rate*float64(chosen.speed), span*n)
	}
	for k := len(e.downloads); k < len(e.lanes); k++ {
		l := &e.lanes[k]
		viewing := span * float64(len(l.flows))
		if t.sums[laneSum(k, flowTime)] += viewing; l.rate < l.peak {
			t.sums[laneSum(k, slowedFlowTime)] += viewing
		}
	}
	if e.tiered && e.speedTested && e.flows < e.maxFlows {
		t.offers.add(e.offer(), span)
	}
}

// close works out the sums that follow from the others.
func (e *engine) close() *tally {
	t := e.tally
	for k := range e.downloads {
		for _, sum := range []int{volume, squaredVolume, sojourns} {
			t.sums[laneSum(wholeLink, sum)] += t.sums[laneSum(k, sum)]
		}
		t.sums[finished] += t.sums[laneSum(k, laneFinished)]
		t.rates.merge(&t.laneRates[k])
	}
	for flows, span := range t.occupancy {
		n := float64(flows)
		if t.sums[elapsed] += span; span > 0 && !e.tiered && e.speedTested && flows < e.maxFlows {
			t.offers.add(max(e.capacity/(n+1), e.capacity-n*e.peakRate), span)
		}
		if flows == 0 || span == 0 {
			continue
		}
		t.sums[busyTime] += span
		t.sums[laneSum(wholeLink, flowTime)] += span * n
		t.sums[laneSum(wholeLink, squaredFlowTime)] += span * n * n
		if !e.uneven {
			rate := min(e.capacity/n, e.peakRate)
			t.sums[workTime] += span * n * rate
			t.sums[rateTime] += span * rate
			t.rates.add(rate, span*n)
		}
	}
	if !e.uneven {
		t.sums[laneSum(0, flowTime)] = t.sums[laneSum(wholeLink, flowTime)]
		t.sums[laneSum(0, squaredFlowTime)] = t.sums[laneSum(wholeLink, squaredFlowTime)]
	}
	return t
}
