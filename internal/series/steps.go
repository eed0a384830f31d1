package series

import (
	"fmt"
	"slices"
	"time"

	"github.com/dimension/dimension/internal/units"
)

const (
	day  = 24 * time.Hour
	week = 7 * day
)

// usualStep is the commonest gap between times, or the median where polling jitters. It is 0 if there is none.
func usualStep(nanos []int64) time.Duration {
	gaps := make([]int64, 0, len(nanos))
	for i := 1; i < len(nanos); i++ {
		if gap := nanos[i] - nanos[i-1]; gap > 0 {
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

// otherStep returns a second step that the times keep up for a while, as where older samples were merged, or 0.
func otherStep(nanos []int64, step time.Duration) time.Duration {
	const lasting = 8
	run, last := 0, step
	for i := 1; i < len(nanos); i++ {
		gap := time.Duration(nanos[i] - nanos[i-1])
		run++
		if (gap-last).Abs() > last/10 || (gap-step).Abs() < step/3 || gap == 0 {
			run, last = 1, gap
		}
		if run == lasting {
			return gap
		}
	}
	return 0
}

// onGrid reports whether most gaps are near a whole number of steps.
func onGrid(nanos []int64, step time.Duration) bool {
	off := 0
	for i := 1; i < len(nanos); i++ {
		gap := time.Duration(nanos[i] - nanos[i-1])
		if gap > 0 && (gap-max(gap.Round(step), step)).Abs() > step/5 {
			off++
		}
	}
	return 3*off < len(nanos)
}

// hourAt returns the clock hour at one time, given that at another. It takes the zone to be whole hours from UTC.
func hourAt(nanos, knownNanos int64, knownHour uint8) uint8 {
	hours := floorDiv(nanos, int64(time.Hour)) - floorDiv(knownNanos, int64(time.Hour))
	return uint8(((int64(knownHour)+hours)%24 + 24) % 24)
}

// hoursBefore moves stamps from the end of their intervals to the start.
func hoursBefore(nanos []int64, hours []uint8, interval time.Duration) []uint8 {
	moved := make([]uint8, len(hours))
	for i := range moved {
		moved[i] = hourAt(nanos[i]-int64(interval), nanos[i], hours[i])
	}
	return moved
}

func floorDiv(a, b int64) int64 {
	if a%b < 0 {
		return a/b - 1
	}
	return a / b
}

// spoken writes a duration as a scenario would.
func spoken(d time.Duration) string {
	switch {
	case d > day && d%day == 0:
		return fmt.Sprint(int64(d/day), " days")
	case d%time.Hour == 0:
		return fmt.Sprint(int64(d/time.Hour), " h")
	case d%time.Minute == 0:
		return fmt.Sprint(int64(d/time.Minute), " min")
	}
	return units.FormatDigits(d.Seconds(), units.Time, 5)
}

// roughly rounds a period to what a sentence needs.
func roughly(d time.Duration) string {
	switch {
	case d >= 3*day:
		return spoken(d.Round(day))
	case d >= 3*time.Hour:
		return spoken(d.Round(time.Hour))
	case d >= 3*time.Minute:
		return spoken(d.Round(time.Minute))
	}
	return spoken(d)
}
