package network

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
)

// Options says what an analysis covers. The zero value is one matrix, with nothing failed.
type Options struct {
	Failures []Failure

	// Samples is the length of a series of matrices. With more than one, Statistic turns the samples of some traffic,
	// in order of time, into the figure that counts. It is taken for each direction and failure. It must scale with
	// the samples and never fall when one rises, as percentiles, means and peaks do. It may overwrite its argument,
	// must not keep it, and is called from several goroutines, for as long as the Analysis is used.
	Samples   int
	Statistic func(samples []float64) float64

	LinkGrowth map[int]float64 // by link: a growth that replaces that of all the traffic on it
	Limits     []float64       // by link: the traffic that Impact.PushedLinks counts against; optional

	Workers  int                   // the most goroutines to use; zero for every core
	Progress func(done, total int) // told of the failures tried, by one goroutine at a time; optional
}

// An Analysis holds the traffic on every link, normally and in failures. It is safe for concurrent use.
//
// Its figures are exact but for rounding, with one exception. Where over 21 distinct rates of growth lie within about
// ten points of each other, future traffic is never too low, and too high by a relative 3e-8 a year at most.
type Analysis struct {
	routing    *routing
	workers    int
	factors    []float64    // by link: the yearly factor of all its traffic, or mixedGrowth
	peaks      []peak       // by link, today
	contenders []contenders // by link, where growth is mixed
	impacts    []Impact     // by failure
}

// mixedGrowth stands for the factor of a link whose traffic does not all grow alike.
const mixedGrowth = 0

var errStatistic = errors.New("the statistic of the samples is negative or not a number")

// Analyze routes the demands, and again for each failure. A fault in a demand, such as traffic with no path when all
// is up, is a *DemandError. A job that is too large is a *LimitError.
func (g *Graph) Analyze(ctx context.Context, demands []Demand, opt Options) (*Analysis, error) {
	if err := g.checkOptions(opt); err != nil {
		return nil, err
	}
	r, err := g.route(ctx, demands, opt)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(r.today, func(traffic float64) bool { return !(traffic >= 0) }) {
		return nil, errStatistic
	}
	a := &Analysis{
		routing: r,
		workers: opt.Workers,
		factors: make([]float64, len(g.links)),
		peaks:   slices.Repeat([]peak{noPeak}, len(g.links)),
		impacts: make([]Impact, len(opt.Failures)),
	}
	if r.growth.count() == 1 && !r.growth.interpolated {
		a.factors = slices.Repeat(r.growth.factors, len(g.links))
	} else {
		a.contenders = make([]contenders, len(g.links))
	}
	for link, growth := range opt.LinkGrowth {
		a.factors[link] = 1 + growth
	}
	if err := a.survey(ctx, opt); err != nil {
		return nil, err
	}
	return a, nil
}

func (g *Graph) checkOptions(opt Options) error {
	switch {
	case opt.Samples > MaxSamples:
		return tooMany("samples", opt.Samples, MaxSamples)
	case opt.Samples > 1 && opt.Statistic == nil:
		return errors.New("a series of matrices needs a statistic")
	case opt.Limits != nil && len(opt.Limits) != len(g.links):
		return fmt.Errorf("there are %d limits for %d links", len(opt.Limits), len(g.links))
	}
	for _, link := range slices.Sorted(maps.Keys(opt.LinkGrowth)) {
		if !isIndex(link, len(g.links)) {
			return fmt.Errorf("there is a growth for link %d, but no such link", link)
		}
		if !isGrowth(opt.LinkGrowth[link]) {
			return &LinkError{link, g.links[link].Name, ErrGrowth}
		}
	}
	return g.checkFailures(opt.Failures)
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
	f := a.forecast(years)
	return Load{f.traffic(link, r.normal.row(2*link)), f.traffic(link, r.normal.row(2*link+1))}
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
	f := a.forecast(years)
	worst = noPeak
	for _, c := range a.contenders[link].list {
		worst.raise(peak{f.traffic(link, c.row), c.failure})
	}
	return worst.traffic, worst.failure
}

// Growth is the rate at which all the traffic on a link grows. Uniform is false if there may be no single rate,
// because the demands have several and the link has none of its own.
func (a *Analysis) Growth(link int) (growth float64, uniform bool) {
	if a.factors[link] == mixedGrowth {
		return 0, false
	}
	return a.factors[link] - 1, true
}

// Impact is the harm done by the failure with that index in Options.Failures.
func (a *Analysis) Impact(failure int) Impact {
	impact := a.impacts[failure]
	impact.LargestCutOff = slices.Clone(impact.LargestCutOff)
	return impact
}

func isYears(years float64) bool { return 0 <= years && years <= MaxYears }

// A forecast turns rows into traffic at one time. It belongs to one goroutine.
type forecast struct {
	*Analysis
	years            float64
	weights, scratch []float64
}

func (a *Analysis) forecast(years float64) forecast {
	return forecast{a, years, a.routing.growth.weightsAt(years), make([]float64, a.routing.samples)}
}

func (f forecast) traffic(link int, row []float64) float64 {
	if f.years == 0 || f.factors[link] != mixedGrowth {
		return f.routing.trafficToday(row, f.scratch) * math.Pow(f.factors[link], f.years)
	}
	return f.routing.trafficThen(row, f.weights, f.scratch)
}
