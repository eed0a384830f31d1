package planner

import (
	"math"
	"slices"
	"time"

	"github.com/dimension/dimension/planner/internal/schedule"
)

// A Cost is money up to the horizon.
type Cost struct {
	OneOff, Recurring float64 // as they are paid
	Present           float64 // the present value of both
	PresentRecurring  float64 // the part of that which recurs
}

// Total is all that is paid.
func (c Cost) Total() float64 { return c.OneOff + c.Recurring }

func (c *Cost) add(other Cost) {
	c.OneOff += other.OneOff
	c.Recurring += other.Recurring
	c.Present += other.Present
	c.PresentRecurring += other.PresentRecurring
}

// Cost is that of the orders and the rent.
func (s *Schedule) Cost() Cost {
	c := Cost{Present: s.PresentCost, PresentRecurring: s.PresentRent}
	for i := range s.Steps {
		c.OneOff += s.Steps[i].Cost
	}
	for _, rent := range s.Rents {
		c.Recurring += rent.between(0, math.Inf(1))
	}
	return c
}

func (r Rent) between(from, to float64) float64 {
	return 12 * r.Monthly * max(min(r.To, to)-max(r.From, from), 0)
}

func costOfChange(c *Change, years float64, terms *Description) Cost {
	discount := schedule.Discount(terms.Budget.Discount)
	rent := c.MonthlyCost * discount.Months(years, terms.Horizon)
	return Cost{
		OneOff: c.Cost, Recurring: Rent{years, terms.Horizon, c.MonthlyCost}.between(0, math.Inf(1)),
		Present: c.Cost*discount.Worth(years) + rent, PresentRecurring: rent,
	}
}

// A Spending adds up schedules and changes, in all and by date. Every total of money is made here.
type Spending struct {
	Cost
	oneOff map[time.Time]float64
	rents  map[rentSpan]float64 // a month
}

type rentSpan struct {
	asOf     time.Time
	from, to float64
}

// AddSchedule adds that of a result with the given date. An order counts on the day that it must be placed, and a late
// one on that date.
func (s *Spending) AddSchedule(asOf time.Time, schedule *Schedule) {
	s.add(schedule.Cost())
	for i := range schedule.Steps {
		step := &schedule.Steps[i]
		if step.Late {
			s.pay(asOf, step.Cost)
		} else {
			s.pay(step.OrderBy, step.Cost)
		}
	}
	for _, rent := range schedule.Rents {
		s.rent(asOf, rent)
	}
}

// AddChange adds what a change itself costs.
func (s *Spending) AddChange(c *DatedChange) {
	s.add(c.Cost)
	s.pay(c.Day, c.Cost.OneOff)
	if c.Cost.Recurring != 0 {
		s.rent(c.asOf, Rent{c.Years, c.horizon, c.MonthlyCost})
	}
}

func (s *Spending) pay(day time.Time, amount float64) {
	if s.oneOff == nil {
		s.oneOff = map[time.Time]float64{}
	}
	s.oneOff[day] += amount
}

func (s *Spending) rent(asOf time.Time, r Rent) {
	if s.rents == nil {
		s.rents = map[rentSpan]float64{}
	}
	s.rents[rentSpan{asOf, r.From, r.To}] += r.Monthly
}

// Between is what is paid from one day up to, but not on, another. It has no present value.
func (s *Spending) Between(from, to time.Time) (c Cost) {
	var oneOff, recurring []float64
	for day, amount := range s.oneOff {
		if !day.Before(from) && day.Before(to) {
			oneOff = append(oneOff, amount)
		}
	}
	for span, monthly := range s.rents {
		rent := Rent{span.from, span.to, monthly}
		recurring = append(recurring, rent.between(yearsBetween(span.asOf, from), yearsBetween(span.asOf, to)))
	}
	return Cost{OneOff: sortedSum(oneOff), Recurring: sortedSum(recurring)}
}

// sortedSum does not depend on the order of a map.
func sortedSum(amounts []float64) (sum float64) {
	slices.Sort(amounts)
	for _, amount := range amounts {
		sum += amount
	}
	return sum
}

// LastDay is that of the last one-off payment, or zero if there is none.
func (s *Spending) LastDay() (last time.Time) {
	for day := range s.oneOff {
		if day.After(last) {
			last = day
		}
	}
	return last
}
