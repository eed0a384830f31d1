package expand

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/table"
)

// A clock maps a stamp to the time under which it is matched with those of other links.
type clock func(nanos int64) int64

// A sampleGrid is the times at which the samples of a network's links are set side by side.
type sampleGrid struct {
	clock   clock
	moments []table.Moment // in order: those that at least half of the directions have
	whole   int            // the times that every direction has
	most    int            // the times that the fullest direction has
}

// alignSamples matches the times of each direction. Pollers visit links one after another, so if the stamps differ it
// also tries them cut, and then rounded, to the step.
func alignSamples(arcs []*series.Samples) (best sampleGrid) {
	var step time.Duration
	for _, arc := range arcs {
		step = max(step, arc.Step)
	}
	clocks := []clock{
		func(nanos int64) int64 { return nanos },
		func(nanos int64) int64 { return time.Unix(0, nanos).Truncate(step).UnixNano() },
		func(nanos int64) int64 { return time.Unix(0, nanos).Round(step).UnixNano() },
	}
	for i, c := range clocks {
		if grid := gridBy(c, arcs); i == 0 || grid.whole > best.whole {
			best = grid
		}
		if best.whole == best.most {
			break
		}
	}
	return best
}

func gridBy(c clock, arcs []*series.Samples) sampleGrid {
	type tally struct {
		arcs, last int // how many have the time, and one more than the index of the last
		hour       uint8
	}
	grid, seen := sampleGrid{clock: c}, map[int64]tally{}
	for i, arc := range arcs {
		values := 0
		for k, nanos := range arc.Nanos {
			if math.IsNaN(arc.Rates[k]) {
				continue
			}
			values++
			if t := seen[c(nanos)]; t.last <= i {
				seen[c(nanos)] = tally{t.arcs + 1, i + 1, arc.Hours[k]}
			}
		}
		grid.most = max(grid.most, values)
	}
	for _, nanos := range slices.Sorted(maps.Keys(seen)) {
		t := seen[nanos]
		if 2*t.arcs >= len(arcs) {
			grid.moments = append(grid.moments, table.Moment{Nanos: nanos, Hour: t.hour})
		}
		if t.arcs == len(arcs) {
			grid.whole++
		}
	}
	return grid
}

// filled gives a direction's rate at each moment. A gap gets its mean in that hour of the day, or else in all.
func (g *sampleGrid) filled(arc *series.Samples) []float64 {
	const allDay = 24
	var sum, count [allDay + 1]float64
	rates := slices.Repeat([]float64{math.NaN()}, len(g.moments))
	for k, rate := range arc.Rates {
		if math.IsNaN(rate) {
			continue
		}
		for _, hour := range []uint8{arc.Hours[k], allDay} {
			sum[hour], count[hour] = sum[hour]+rate, count[hour]+1
		}
		byTime := func(m table.Moment, nanos int64) int { return cmp.Compare(m.Nanos, nanos) }
		if i, found := slices.BinarySearchFunc(g.moments, g.clock(arc.Nanos[k]), byTime); found {
			rates[i] = rate
		}
	}
	for i, m := range g.moments {
		if count[m.Hour] == 0 {
			m.Hour = allDay
		}
		if math.IsNaN(rates[i]) {
			rates[i] = sum[m.Hour] / count[m.Hour]
		}
	}
	return rates
}
