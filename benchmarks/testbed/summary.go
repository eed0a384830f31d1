//go:build linux

package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/sim"
)

// A timing is one download, in seconds and bit.
type timing struct {
	sim.Flow
	took float64
}

// summarise gives the run as a row of queue/tcp/testdata/held_out.csv.
//
// A short run's arrivals are more or less crowded by luck. The same arrivals are replayed on an ideal link, and the
// mean is corrected by the time by which that replay misses theory. The percentile is left as measured.
func (s *setup) summarise(timings []*timing) (string, error) {
	slices.SortFunc(timings, func(a, b *timing) int { return cmp.Compare(a.Arrival, b.Arrival) })
	var trace sim.Trace
	var times []float64
	for _, t := range timings {
		trace, times = append(trace, t.Flow), append(times, t.took)
	}
	link := queue.Link{
		Capacity: 1e6 * s.capacity, Traffic: 1e6 * s.capacity * s.load,
		FlowSize: 8e3 * s.meanSize, PeakRate: 1e6 * s.peakRate,
	}
	theory, err := link.Solve()
	if err != nil {
		return "", err
	}
	_, replayed, err := sim.Replay(context.Background(), link, trace, 0.95)
	if err != nil {
		return "", err
	}
	mean := stat.Mean(times, nil) + theory.MeanTransferTime() - stat.Mean(replayed, nil)
	slices.Sort(times)
	return fmt.Sprintf("%s,%g,%g,%g,%g,%d,%.4g,%.4g,%g,%d,%g",
		s.control, s.capacity, 1e3*s.roundTrip.Seconds(), s.load, s.meanSize, len(times),
		mean, stat.Quantile(0.95, stat.Empirical, times, nil), s.peakRate, s.initialWindow, s.sizeSpread), nil
}
