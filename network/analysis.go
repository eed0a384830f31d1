package network

import (
	"fmt"
	"math"
	"slices"
)

// An Analysis holds the traffic on every link, normally and in failures. It is safe for concurrent use.
//
// Its figures are exact but for rounding, with one exception. Where the demands have over 21 distinct rates of growth,
// future traffic is within a relative 1e-7. It is then worked out for one window of time, of 15 years if the rates are from
// -20% to +80% and longer if they are closer. The first question about a later window costs as much as the analysis did.
type Analysis struct {
	routing    *routing
	prepared   Prepared
	steps      int64
	workers    int
	factors    []float64          // by link: the yearly factor of all its traffic, or mixedGrowth
	peaks      []peak             // by link, today
	contenders []contenders       // by link, where growth is mixed
	impacts    []Impact           // by failure
	unserved   [][]float64        // by failure, if the demands grow at several rates: the row of what it cuts off
	later      []func() *Analysis // by window, from the second on
}

// mixedGrowth stands for the factor of a link whose traffic does not all grow alike.
const mixedGrowth = 0

func newAnalysis(r *routing, opt Options) *Analysis {
	a := &Analysis{
		routing: r,
		workers: opt.Workers,
		factors: make([]float64, len(r.links)),
		peaks:   slices.Repeat([]peak{noPeak}, len(r.links)),
		impacts: make([]Impact, len(opt.Failures)),
	}
	if r.growth.uniform() {
		a.factors = slices.Repeat(r.growth.factors, len(r.links))
	} else {
		a.unserved = make([][]float64, len(opt.Failures))
	}
	for link, growth := range opt.LinkGrowth {
		a.factors[link] = 1 + growth
	}
	if slices.Contains(a.factors, mixedGrowth) {
		a.contenders = make([]contenders, len(r.links))
	}
	return a
}

// Normal is the traffic on a link after so many years, with nothing failed.
// It is NaN unless years is from 0 to MaxYears.
func (a *Analysis) Normal(link int, years float64) Load {
	if !isYears(years) {
		return Load{math.NaN(), math.NaN()}
	}
	r := a.routing
	if years == 0 || a.factors[link] != mixedGrowth {
		grown := math.Pow(a.factors[link], years)
		return Load{grown * r.today[2*link], grown * r.today[2*link+1]}
	}
	a = a.covering(years)
	f, normal := a.forecast(years), a.routing.normal
	return Load{f.traffic(normal.row(2 * link)), f.traffic(normal.row(2*link + 1))}
}

// Worst is the most traffic on a link after so many years, in its busier direction, over the failures that it
// survives. That can be less than its normal traffic. Failure is the index in Options.Failures of the one that causes
// it, and always the same one in a tie. If the link survives none, the results are 0 and -1.
// The traffic is NaN unless years is from 0 to MaxYears.
func (a *Analysis) Worst(link int, years float64) (traffic float64, failure int) {
	worst := a.peaks[link]
	switch {
	case !isYears(years):
		return math.NaN(), -1
	case worst == noPeak:
		return 0, -1
	case years == 0 || a.factors[link] != mixedGrowth:
		return worst.traffic * math.Pow(a.factors[link], years), worst.failure
	}
	a = a.covering(years)
	f := a.forecast(years)
	worst = noPeak
	for _, c := range a.contenders[link].list {
		worst.raise(peak{f.traffic(c.row), c.failure})
	}
	return worst.traffic, worst.failure
}

// Convex reports whether Normal and Worst are convex in time on every link, so that over any interval they are highest
// at one end. They are unless there are several samples and the growth is mixed: a percentile can then rise and fall.
func (a *Analysis) Convex() bool { return a.routing.samples == 1 || a.contenders == nil }

// NormalBound is no less than the busier direction of Normal at any time between two numbers of years. Each sample is
// convex in time, so the bound is the statistic of each sample's higher end. It tends to Normal as the two meet.
func (a *Analysis) NormalBound(link int, from, to float64) float64 {
	if a.factors[link] != mixedGrowth || !isYears(from) || !isYears(to) {
		return max(a.Normal(link, from).Busier(), a.Normal(link, to).Busier())
	}
	return a.mostOver(from, to, func(a *Analysis, start, end forecast) float64 {
		return max(start.mostUntil(end, a.routing.normal.row(2*link)), start.mostUntil(end, a.routing.normal.row(2*link+1)))
	})
}

// WorstBound is to Worst as NormalBound is to Normal.
func (a *Analysis) WorstBound(link int, from, to float64) float64 {
	if a.factors[link] != mixedGrowth || !isYears(from) || !isYears(to) {
		first, _ := a.Worst(link, from)
		last, _ := a.Worst(link, to)
		return max(first, last)
	}
	return a.mostOver(from, to, func(a *Analysis, start, end forecast) (bound float64) {
		for _, c := range a.contenders[link].list {
			bound = max(bound, start.mostUntil(end, c.row))
		}
		return bound
	})
}

// Growth is the rate at which all the traffic on a link grows. Uniform is false if there may be no single rate,
// because the demands have several and the link has none of its own.
func (a *Analysis) Growth(link int) (growth float64, uniform bool) {
	if a.factors[link] == mixedGrowth {
		return 0, false
	}
	return a.factors[link] - 1, true
}

// Graph is the one that was analysed, with the metrics that were used.
func (a *Analysis) Graph() *Graph { return a.prepared.graph }

// Failures is Options.Failures, which must not be altered.
func (a *Analysis) Failures() []Failure { return a.prepared.options.Failures }

// Impact is the harm done by the failure with that index in Options.Failures.
func (a *Analysis) Impact(failure int) Impact {
	impact := a.impacts[failure]
	impact.LargestCutOff = slices.Clone(impact.LargestCutOff)
	return impact
}

func isYears(years float64) bool { return 0 <= years && years <= MaxYears }

func checkYears(years float64) error {
	if !isYears(years) {
		return fmt.Errorf("%g years is not from 0 to %d", years, MaxYears)
	}
	return nil
}

// A forecast turns rows into traffic at one time, by the demands' own growth. It belongs to one goroutine.
type forecast struct {
	rowLayout
	weights, scratch []float64
}

func (a *Analysis) forecast(years float64) forecast {
	r := a.routing.rowLayout
	return forecast{r, r.growth.weightsAt(years), make([]float64, r.samples)}
}

func (f forecast) traffic(row []float64) float64 { return f.statisticOf(f.samplesOf(row)) }

// samplesOf grows each sample of a row. The result holds until the next call.
func (f forecast) samplesOf(row []float64) []float64 {
	if f.samples == 1 {
		f.scratch[0] = dot(f.weights, row)
		return f.scratch
	}
	clear(f.scratch)
	for class, weight := range f.weights {
		addScaled(f.scratch, weight, row[class*f.samples:])
	}
	return f.scratch
}

// mostUntil bounds the traffic of a row between this time and another.
func (f forecast) mostUntil(end forecast, row []float64) float64 {
	most := f.samplesOf(row)
	for i, x := range end.samplesOf(row) {
		most[i] = max(most[i], x)
	}
	return f.statisticOf(most)
}
