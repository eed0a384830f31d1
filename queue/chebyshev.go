package queue

import (
	"math"
	"sync"
)

// A loadTable stands in for a costly, smooth function of a plain link's load. Its argument is y = −ln(1 − ρ), which
// spreads out the loads near 1. It holds a short Chebyshev series on each of a few panels, fitted when first needed.
// For an analytic function, such a series' error falls geometrically with its length.
type loadTable []panel

type panel struct {
	from, to float64
	series   func() *chebyshev
}

type chebyshev [16]float64

func newLoadTable(f func(y float64) float64, edges ...float64) loadTable {
	table := make(loadTable, len(edges)-1)
	for i := range table {
		from, to := edges[i], edges[i+1]
		table[i] = panel{from, to, sync.OnceValue(func() *chebyshev { return fitChebyshev(f, from, to) })}
	}
	return table
}

// end is the largest y that the table covers.
func (t loadTable) end() float64 { return t[len(t)-1].to }

// at returns the function's value, for y up to the table's end.
func (t loadTable) at(y float64) float64 {
	i := 0
	for i < len(t)-1 && y > t[i].to {
		i++
	}
	p := &t[i]
	return p.series().at(2*(y-p.from)/(p.to-p.from) - 1)
}

// fitChebyshev interpolates f at the zeros of the next Chebyshev polynomial, where a cosine sum gives each coefficient.
func fitChebyshev(f func(float64) float64, from, to float64) *chebyshev {
	var series chebyshev
	const nodes = float64(len(series))
	for k := range series {
		angle := math.Pi * (float64(k) + 0.5) / nodes
		value := f(from + (to-from)*(1+math.Cos(angle))/2)
		for j := range series {
			series[j] += 2 / nodes * value * math.Cos(float64(j)*angle)
		}
	}
	return &series
}

// at sums the series for x in [−1, 1], by Clenshaw's recurrence.
func (c *chebyshev) at(x float64) float64 {
	var next, afterNext float64
	for j := len(c) - 1; j > 0; j-- {
		next, afterNext = c[j]+2*x*next-afterNext, next
	}
	return c[0]/2 + x*next - afterNext
}

// logLoad is the y of a plain link.
func logLoad(capacity, traffic float64) float64 { return math.Log1p(traffic / (capacity - traffic)) }

// plainAt solves the plain link of the given y that has a spare capacity of 1, and so a mean transfer time of 1.
func plainAt(y float64) *Steady {
	traffic := math.Expm1(y)
	s, _ := Link{Capacity: traffic + 1, Traffic: traffic, FlowSize: 1}.Solve() // stable by construction
	return &s
}
