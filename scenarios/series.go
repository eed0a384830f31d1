package scenarios

import (
	"cmp"
	"math"
	"slices"
	"time"
)

// A statistic turns samples into the one traffic to plan for.
type statistic struct {
	name    string
	percent float64 // of a pNN
}

// A profile holds the sum, count and peak of the samples in each clock hour.
type profile struct {
	sum, peak [24]float64
	count     [24]int
}

func profileOf(values []float64, hours []uint8) (p profile) {
	for i, value := range values {
		if h := hours[i]; !math.IsNaN(value) {
			p.sum[h], p.peak[h] = p.sum[h]+value, max(p.peak[h], value)
			p.count[h]++
		}
	}
	return p
}

func (p *profile) busyHour() (hour int, mean float64) {
	for h, count := range p.count {
		if count > 0 && p.sum[h]/float64(count) > mean {
			hour, mean = h, p.sum[h]/float64(count)
		}
	}
	return hour, mean
}

// of returns the statistic of the samples that are not missing, and their number.
func (s statistic) of(values []float64, p *profile) (result float64, used int) {
	var sum, peak float64
	for h, count := range p.count {
		used, sum, peak = used+count, sum+p.sum[h], max(peak, p.peak[h])
	}
	switch {
	case used == 0:
		return 0, 0
	case s.name == "mean":
		return sum / float64(used), used
	case s.name == "peak":
		return peak, used
	case s.name == "busy_hour":
		_, mean := p.busyHour()
		return mean, used
	}
	sorted := slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	slices.Sort(sorted)
	rank := int(math.Ceil(s.percent * float64(used) / 100 * (1 - 1e-13)))
	return sorted[rank-1], used
}

// tidy returns the series in order of time, without rows that repeat another. It counts those, and the rows that
// share a time with another but differ from it.
func (s *series) tidy() (tidied *series, repeats, clashes int) {
	order := make([]int32, len(s.nanos))
	for i := range order {
		order[i] = int32(i)
	}
	compare := func(a, b int32) int {
		by := cmp.Compare(s.nanos[a], s.nanos[b])
		for c := 0; by == 0 && c < len(s.values); c++ {
			by = cmp.Compare(s.values[c][a], s.values[c][b])
		}
		return by
	}
	slices.SortFunc(order, compare)
	order = slices.CompactFunc(order, func(a, b int32) bool { return compare(a, b) == 0 })
	// Rows of one time go back to the order of the file, which a counter depends on.
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(cmp.Compare(s.nanos[a], s.nanos[b]), cmp.Compare(a, b)) })
	tidied = new(*s)
	tidied.nanos, tidied.hours, tidied.values = picked(s.nanos, order), picked(s.hours, order), nil
	for _, column := range s.values {
		tidied.values = append(tidied.values, picked(column, order))
	}
	for i := 1; i < len(order); i++ {
		if tidied.nanos[i] == tidied.nanos[i-1] {
			clashes++
		}
	}
	return tidied, len(s.nanos) - len(order), clashes
}

func picked[T any](values []T, order []int32) []T {
	chosen := make([]T, len(order))
	for i, from := range order {
		chosen[i] = values[from]
	}
	return chosen
}

// step is the usual time between samples: the commonest gap, or the median where polling jitters. It is 0 if there is none.
func (s *series) step() time.Duration {
	var gaps []int64
	for i := 1; i < len(s.nanos); i++ {
		if gap := s.nanos[i] - s.nanos[i-1]; gap > 0 {
			gaps = append(gaps, gap)
		}
	}
	if len(gaps) == 0 {
		return 0
	}
	slices.Sort(gaps)
	commonest, longest := gaps[0], 0
	for start, i := 0, 0; i < len(gaps); i++ {
		if gaps[i] != gaps[start] {
			start = i
		}
		if i-start+1 > longest {
			commonest, longest = gaps[i], i-start+1
		}
	}
	if 3*longest >= len(gaps) {
		return time.Duration(commonest)
	}
	return time.Duration(gaps[(len(gaps)-1)/2])
}

// otherStep returns a second step that the series keeps up for a while, as where older samples were merged, or 0.
func (s *series) otherStep(step time.Duration) time.Duration {
	const lasting = 8
	run, last := 0, step
	for i := 1; i < len(s.nanos); i++ {
		gap := time.Duration(s.nanos[i] - s.nanos[i-1])
		if run++; (gap-last).Abs() > last/10 || (gap-step).Abs() < step/3 || gap == 0 {
			run, last = 1, gap
		}
		if run == lasting {
			return gap
		}
	}
	return 0
}

const counter32Bits = 8 << 32

// counterRates turns readings into the rates since the reading before. The first, and any after a reset, has none.
func counterRates(readings []float64, nanos []int64, wraps bool, step time.Duration) []float64 {
	rates, spans := make([]float64, len(readings)), make([]float64, len(readings))
	last, fastest := -1, 0.0
	for i, reading := range readings {
		if rates[i] = math.NaN(); math.IsNaN(reading) {
			continue
		}
		if !wraps && last >= 0 && reading < readings[last] && i+1 < len(readings) && readings[i+1] >= readings[last] {
			continue // a failed poll, not a reset
		}
		if last >= 0 && nanos[i] > nanos[last] {
			bits := reading - readings[last]
			if bits < 0 && wraps {
				bits += counter32Bits
			}
			if spans[i] = time.Duration(nanos[i] - nanos[last]).Seconds(); bits >= 0 {
				rates[i] = bits / spans[i]
				fastest = max(fastest, rates[i])
			}
		}
		last = i
	}
	for i, span := range spans {
		if wraps && span > 1.5*step.Seconds() && span*fastest >= counter32Bits { // the gap may hide a whole turn
			rates[i] = math.NaN()
		}
	}
	return rates
}

// risesThroughout reports values that look like a running counter.
func risesThroughout(values []float64) bool {
	rises := 0
	for i := 1; i < len(values); i++ {
		if values[i] > values[i-1] {
			rises++
		}
	}
	return len(values) >= 12 && 10*rises >= 9*len(values)
}
