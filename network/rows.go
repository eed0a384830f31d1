package network

import (
	"fmt"
	"strings"
)

// A table has a row of traffic for each node or arc. A row has a value for each growth class and sample, class by
// class, so it starts with today's samples. They all take the same paths, and are routed together.
type table struct {
	width  int
	values []float64
}

func newTable(rows, width int) table { return table{width, make([]float64, rows*width)} }

func (t table) row(i int) []float64 { return t.values[i*t.width : (i+1)*t.width] }

// A rowLayout says what the values of a row stand for.
type rowLayout struct {
	samples   int
	statistic func([]float64) float64
	growth    *growthClasses
}

func (r rowLayout) width() int { return r.samples * r.growth.count() }

// howToNarrow says how the rows could have fewer values.
func (r rowLayout) howToNarrow() string {
	var ways []string
	if r.samples > 1 {
		ways = append(ways, fmt.Sprintf("give fewer times (there are %d), such as the busiest hours", r.samples))
	}
	if r.growth.count() > 1 {
		ways = append(ways, fmt.Sprintf("round the demands' growth to fewer rates (they count as %d)", r.growth.count()))
	}
	return strings.Join(ways, ", or ")
}

func (r rowLayout) hasTraffic(row []float64) bool {
	for _, x := range row[:r.samples] {
		if x > 0 {
			return true
		}
	}
	return false
}

// trafficToday is the statistic of a row. Scratch has room for the samples.
func (r rowLayout) trafficToday(row, scratch []float64) float64 {
	if r.samples == 1 {
		return row[0]
	}
	copy(scratch, row)
	return r.statistic(scratch)
}

// statisticOf may overwrite the samples.
func (r rowLayout) statisticOf(samples []float64) float64 {
	if r.samples == 1 {
		return samples[0]
	}
	return r.statistic(samples)
}

func addScaled(sum []float64, scale float64, x []float64) {
	x = x[:len(sum)]
	for i := range sum {
		sum[i] += scale * x[i]
	}
}
