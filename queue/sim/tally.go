package sim

import "math"

// Places in a tally's sums. Every estimate is a function of these, added up over streams.
const (
	arrivals = iota
	finished
	flowRates       // Σ size/sojourn
	squaredSojourns // Σ sojourn²
	elapsed
	busyTime
	rateTime // ∫ mean rate per flow
	workTime // ∫ capacity in use
	laneSums // the first of those that follow, for the link as a whole and then for each lane
)

const (
	volume = iota
	squaredVolume
	sojourns
	laneFinished
	flowTime
	squaredFlowTime
	sumsPerLane
)

// wholeLink is the lane number under which sums over all lanes are kept.
const wholeLink = -1

func laneSum(lane, sum int) int { return laneSums + (lane+1)*sumsPerLane + sum }

// A tally is what one stream saw.
type tally struct {
	sums      []float64
	occupancy []float64 // time spent with each number of flows
	times     histogram // sojourns, by flow
	rates     histogram // rates, by flow-second
	bySize    [sizeBands]sizeBand
}

// Sizes are banded by octave, around a mean of 1.
const sizeBands = 32

type sizeBand struct{ flows, volume, rates, sojourns float64 }

func newTally(lanes int) *tally { return &tally{sums: make([]float64, laneSum(lanes, 0))} }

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

// close works out the sums that follow from the others.
func (e *engine) close() *tally {
	t := e.tally
	for k := range e.lanes {
		for _, sum := range []int{volume, squaredVolume, sojourns} {
			t.sums[laneSum(wholeLink, sum)] += t.sums[laneSum(k, sum)]
		}
		t.sums[finished] += t.sums[laneSum(k, laneFinished)]
	}
	for flows, span := range t.occupancy {
		t.sums[elapsed] += span
		if flows == 0 || span == 0 {
			continue
		}
		n := float64(flows)
		rate := min(e.capacity/n, e.peakRate)
		t.sums[busyTime] += span
		t.sums[workTime] += span * n * rate
		t.sums[laneSum(wholeLink, flowTime)] += span * n
		t.sums[laneSum(wholeLink, squaredFlowTime)] += span * n * n
		if !e.uneven {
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
