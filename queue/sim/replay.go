package sim

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/dimension/dimension/queue"
)

// A Flow is one row of a trace.
type Flow struct{ Arrival, Size float64 }

// A Trace is recorded flows, in order of arrival.
type Trace []Flow

// Check reports a trace that cannot be replayed.
func (t Trace) Check() error {
	if len(t) == 0 || len(t) > math.MaxInt32 {
		return errors.New("a trace needs at least one flow")
	}
	for i, f := range t {
		finite := f.Size <= math.MaxFloat64 && math.Abs(f.Arrival) <= math.MaxFloat64
		if !(finite && f.Size > 0) || i > 0 && f.Arrival < t[i-1].Arrival {
			return errors.New("a trace needs positive sizes, in order of arrival")
		}
	}
	return nil
}

// MeanSize is that of the flows.
func (t Trace) MeanSize() float64 {
	sum := 0.0
	for _, f := range t {
		sum += f.Size
	}
	return sum / float64(len(t))
}

// Traffic is the mean size over the mean gap between arrivals, or 0 if all flows arrive at once.
func (t Trace) Traffic() float64 {
	if span := t[len(t)-1].Arrival - t[0].Arrival; span > 0 {
		return t.MeanSize() * float64(len(t)-1) / span
	}
	return 0
}

// Replay runs a trace through a link that starts empty, of which Capacity, MaxFlows and PeakRate count. It returns
// exact figures for the time from the first arrival to the last departure, and each flow's sojourn time, which is 0 if
// the flow was refused.
func Replay(ctx context.Context, link queue.Link, trace Trace, percentile float64) (*Result, []float64, error) {
	link = queue.Link{Capacity: link.Capacity, MaxFlows: link.MaxFlows, PeakRate: link.PeakRate}
	if err := errors.Join(link.Check(), trace.Check()); err != nil {
		return nil, nil, err
	}
	size, rateUnit := trace.MeanSize(), link.FlowRate(1)
	timeUnit := size / rateUnit
	e := newEngine(newModel(Config{Link: queue.Link{Capacity: link.Capacity / rateUnit, Traffic: 1, PeakRate: 1, MaxFlows: link.MaxFlows}}))
	e.measuring, e.sojourns = true, make([]float64, len(trace))
	block, last := make([]arrival, 0, blockSize), trace[0].Arrival
	for flows := range slices.Chunk(trace, blockSize) {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		block = block[:0]
		for _, f := range flows {
			block, last = append(block, arrival{gap: (f.Arrival - last) / timeUnit, size: f.Size / size, speed: 1}), f.Arrival
		}
		e.feed(block)
	}
	e.drain()
	t := e.close()

	var times []float64
	for i := range e.sojourns {
		if e.sojourns[i] *= timeUnit; e.sojourns[i] > 0 {
			times = append(times, e.sojourns[i])
		}
	}
	slices.Sort(times)
	percentile = cmp.Or(percentile, 0.95) * (1 - 1e-12)
	crowd := 0
	for wanted := percentile * t.sums[laneSum(wholeLink, flowTime)]; wanted > 0 && crowd+1 < len(t.occupancy); {
		crowd++
		wanted -= float64(crowd) * t.occupancy[crowd]
	}
	exactly := func(x float64) Estimate { return Estimate{Value: x, Low: x, High: x} }
	mean, deviation := stat.PopMeanStdDev(times, nil)
	return &Result{
		Flows:            int64(len(trace)),
		RateOverTime:     exactly(rateUnit * t.sums[rateTime] / t.sums[busyTime]),
		RateOverJobs:     exactly(rateUnit * t.sums[flowRates] / t.sums[finished]),
		FlowThroughput:   exactly(rateUnit * t.sums[laneSum(wholeLink, volume)] / t.sums[laneSum(wholeLink, sojourns)]),
		AssuredRate:      exactly(link.FlowRate(crowd)),
		MeanTransferTime: exactly(mean),
		TailTransferTime: exactly(times[int(math.Ceil(percentile*float64(len(times))))-1]),
		TransferTimeSD:   exactly(deviation),
		Blocking:         exactly(float64(len(trace)-len(times)) / float64(len(trace))),
		MeanFlows:        exactly(t.sums[laneSum(wholeLink, flowTime)] / t.sums[elapsed]),
		BySize:           sizeBandsOf([]*tally{t}, rateUnit, timeUnit),
		times:            &t.times, rates: &t.rates, timeUnit: timeUnit, rateUnit: rateUnit,
	}, e.sojourns, nil
}
