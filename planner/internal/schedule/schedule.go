// Package schedule finds the cheapest sequence of upgrades that lasts to a horizon. It knows bundles, prices and how
// long each bundle lasts, and nothing of queues or traffic. Time is in years from today.
package schedule

import (
	"cmp"
	"math"
	"slices"

	"github.com/dimension/dimension/solver"
)

// A Bundle is a number of equal ports. A cell's carriers are a bundle with no rate.
type Bundle struct {
	Rate  float64
	Count int
}

// Lacks is how many ports must be bought to turn the bundle into another. Those of another rate are of no use.
func (b Bundle) Lacks(wanted Bundle) int {
	if math.Abs(b.Rate-wanted.Rate) > rounding*wanted.Rate {
		return wanted.Count
	}
	return max(wanted.Count-b.Count, 0)
}

// A Product is something that can be bought in any number: a kind of port, or a carrier.
type Product struct {
	Rate, Cost float64
	Rent       float64 // a month, for each in service
	Enough     int     // a guess at how many last to the horizon
	Most       int
}

// Unlimited is the Most of a product that has none. A bundle so large is no answer.
const Unlimited = 1_000_000_000

// An Option is a bundle, with the time at which it runs out. That is before Problem.From if it never serves.
type Option struct {
	Bundle
	Lasts float64
	Rent  float64 // a month, for all of it

	unitCost float64
}

// A Problem is what is installed, what can be bought, and for how long it must serve.
type Problem struct {
	Start         Option
	From, Horizon float64
	Products      []Product
	VisitCost     float64
	Discount      Discount
	Spares        int  // of every bundle, which carry nothing
	Retunable     bool // a bundle like Start may last longer than it does, and costs nothing
	Lasts         func(Bundle) (years float64, err error)
}

// A Step is one upgrade, on the day that the bundle before it runs out.
type Step struct {
	To    Option
	Years float64
	Added int
	Cost  float64
}

// A Plan is a sequence of upgrades.
type Plan struct {
	Steps []Step
	Until float64 // the horizon, or else when the longest lasting bundle runs out
}

// rounding is the share by which two figures may differ and still be the same.
const rounding = 1e-9

// Cheapest returns the plan of least present cost, rent included. Of two that cost the same, it is the one that spends
// later. It calls Lasts about once for each count of ports that is worth trying.
func Cheapest(p *Problem) (Plan, error) {
	if p.Start.Lasts >= p.Horizon {
		return Plan{Until: p.Horizon}, nil
	}
	s := search{Problem: p, options: []Option{p.Start}}
	s.listOptions()
	if s.err != nil {
		return Plan{}, s.err
	}
	slices.SortStableFunc(s.options[1:], func(a, b Option) int { return cmp.Compare(a.Lasts, b.Lasts) })
	plan := Plan{Until: min(s.options[len(s.options)-1].Lasts, p.Horizon)}
	path := p.cheapestPath(s.options, plan.Until)
	for i := 1; i < len(path); i++ {
		plan.Steps = append(plan.Steps, p.step(&s.options[path[i-1]], &s.options[path[i]]))
	}
	return plan, nil
}

// AtOnce returns the one step from the start to so many of a product.
func (p *Problem) AtOnce(product Product, count int) Step {
	to := product.option(count, p.Horizon)
	return p.step(&p.Start, &to)
}

func (p *Problem) step(from, to *Option) Step {
	step := Step{To: *to, Years: max(from.Lasts, p.From), Added: from.Lacks(to.Bundle)}
	if step.Added > 0 {
		step.Cost = float64(step.Added)*to.unitCost + p.VisitCost
	}
	return step
}

func (p Product) option(count int, lasts float64) Option {
	return Option{Bundle{p.Rate, count}, lasts, float64(count) * p.Rent, p.Cost}
}

// A search gathers the options that a cheapest plan might pass through, after the start.
type search struct {
	*Problem
	options []Option
	err     error // the first, which ends it
}

func (s *search) option(p Product, count int) Option {
	var years float64
	if s.err == nil {
		years, s.err = s.Lasts(Bundle{p.Rate, count})
	}
	return p.option(count, years)
}

// listOptions lists counts of each product. One step to the horizon bounds the present cost. A bundle whose ports cost
// more than that, even if all were bought on the last day, is not worth solving for; so the product that is likely to
// be cheapest goes first.
func (s *search) listOptions() {
	start, mostSpend := &s.Start, math.Inf(1)
	byCost := func(a, b Product) int { return cmp.Compare(float64(a.Enough)*a.Cost, float64(b.Enough)*b.Cost) }
	for _, p := range slices.SortedStableFunc(slices.Values(s.Products), byCost) {
		kept := start.Count - start.Lacks(Bundle{p.Rate, start.Count})
		if affordable := float64(kept) + mostSpend/p.Cost; affordable < float64(p.Most) {
			p.Most = int(affordable)
		}
		if p.Most <= s.Spares {
			continue
		}
		lastsToHorizon := func(count int) bool { return s.option(p, count).Lasts >= s.Horizon || s.err != nil }
		last, found := solver.First(lastsToHorizon, min(p.Enough, p.Most), s.Spares+1, p.Most)
		switch {
		case found:
			end := s.AtOnce(p, last)
			atOnce := end.Cost*s.Discount.Worth(end.Years) + end.To.Rent*s.Discount.Months(end.Years, s.Horizon)
			mostSpend = min(mostSpend, atOnce/s.Discount.Worth(s.Horizon)*(1+rounding))
		case p.Most == Unlimited:
			continue
		default:
			last = p.Most
		}
		s.listCounts(p, last)
	}
}

// finest is the resolution of large bundles: from twice this many ports on, counts are tried about 1% apart.
const finest = 100

// listCounts adds the counts of a product that outlast the start, from the last down.
func (s *search) listCounts(p Product, last int) {
	start := &s.Start
	for count := last; count > s.Spares; count -= max(count/finest, 1) {
		if count == start.Count && start.Lacks(Bundle{p.Rate, count}) == 0 && !s.Retunable {
			return
		}
		o := s.option(p, count)
		// The last stays even if it fails today: at a horizon of 0 it may do, and a cell can have no more.
		if count < last && o.Lasts <= max(start.Lasts, s.From) || s.err != nil {
			return
		}
		s.options = append(s.options, o)
	}
}
