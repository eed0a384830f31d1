package planner

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/units"
)

// A Budget holds what an upgrade costs besides its ports, and how long it takes. Money is in any one currency.
type Budget struct {
	LeadTime  float64 // from order to service, in years
	VisitCost float64 // of each upgrade
	Discount  float64 // the yearly rate for present value

	CarrierCost float64
	MaxCarriers int // of a cell; no limit if zero
}

// A Schedule is the sequence of upgrades that meets the targets on every day up to the horizon, at the least present
// cost. Of two that cost the same, it is the one that spends later.
type Schedule struct {
	Steps       []Step // none if nothing is due
	PresentCost float64
	SiteBy      time.Time // when a cell outgrows its most carriers, if that is before the horizon
}

// A Step is one upgrade.
type Step struct {
	Years             float64 // from the result's date until it must be in service
	NeededBy, OrderBy time.Time
	Late              bool // OrderBy has passed

	Rate     float64 // of the ports; 0 for a cell
	Count    int     // of ports or carriers after the step, spares included
	Added    int
	MaxFlows int     // the admission limit to set, if that is solved for too
	Cost     float64 // of what is added, and of the visit

	before  tier // what the step replaces
	spares  int  // of before's ports, which are down when it is judged
	reach   reach
	failure Failure // the one in which before runs out, if any
}

// Reason says why the step is needed.
func (s *Step) Reason() string {
	if s.before.absent {
		return "nothing is installed yet"
	}
	most, when := s.before.reach.normal, ""
	if s.failure.Name != "" {
		most, when = s.before.reach.failed, " "+s.failure.during()
	}
	within := "before it fills"
	if most.byTarget {
		within = "within the target on " + most.binding.String()
	}
	equipment, traffic := s.before.String(), units.Format(most.traffic, units.Rate)
	if s.spares > 0 && s.before.Count > 0 {
		equipment += fmt.Sprintf(", with %d down,", min(s.spares, s.before.Count))
	}
	switch {
	case most.traffic == 0 || math.IsInf(most.traffic, 1):
		return equipment + " cannot meet the targets" + when
	case s.before.years <= 0:
		return fmt.Sprintf("traffic%s is already past the %s that %s can carry %s", when, traffic, equipment, within)
	}
	return fmt.Sprintf("traffic%s reaches the %s that %s can carry %s", when, traffic, equipment, within)
}

// pricesCarriers reports a cell whose upgrades are to be scheduled.
func (d *Description) pricesCarriers() bool {
	return d.Budget.CarrierCost > 0 || d.Budget.MaxCarriers > 0
}

func (a *answerer) findSchedule() (err error) {
	d := a.d
	if a.Order == nil && !d.pricesCarriers() {
		return nil
	}
	if a.Order != nil && (d.slow() || len(d.Trace) > 0) {
		a.scheduleOrder()
		return nil
	}
	l := a.newLadder()
	a.Schedule, err = l.schedule(0)
	a.HighSchedule = a.Schedule
	hasRange := d.changes() || d.fittedSpread() > 0
	if err == nil && hasRange && d.Horizon > 0 && len(a.Element.Sweeps) == 0 {
		a.HighSchedule, err = l.schedule(cmp.Or(d.fittedSpread(), typedSpread))
	}
	if errors.Is(err, guarantees.ErrUndecided) {
		a.Schedule, a.HighSchedule = nil, nil
		a.note("there is no schedule: the simulation cannot tell how much traffic each upgrade carries")
		return nil
	}
	if err == nil && a.Schedule == nil && d.isCell() {
		a.note("there is no schedule: no number of carriers meets the targets")
	}
	if err == nil && a.Schedule != nil && !a.Schedule.SiteBy.IsZero() {
		a.note(fmt.Sprintf("a new site is needed by %s: more carriers than the %d allowed would be needed then",
			a.Schedule.SiteBy.Format(time.DateOnly), d.Budget.MaxCarriers))
	}
	return err
}

// scheduleOrder makes the order the one step, where finding the limit of each smaller bundle would take too long.
func (a *answerer) scheduleOrder() {
	a.Schedule = new(Schedule)
	a.HighSchedule = a.Schedule
	if !a.Order.Due {
		return
	}
	from := a.tierInPlace(0)
	if !a.YearsLeft.Known { // it is due, and nothing says when
		from.years = min(from.years, 0)
	}
	to := tier{
		Bundle:    Bundle{a.Order.Rate, a.Order.Count},
		unitCost:  a.Order.Cost / float64(a.Order.Count),
		admission: a.Order.MaxFlows,
	}
	a.addStep(a.Schedule, &from, &to)
	if a.d.Growth > 0 && a.d.Horizon > 0 {
		a.note("the schedule buys the whole order at once, as the limits of smaller bundles have no quick formula; " +
			"stages may cost less, and high growth is not priced apart")
	}
}

// addStep appends the upgrade from one tier to another, on the day that the first runs out.
func (a *answerer) addStep(s *Schedule, from, to *tier) {
	budget := &a.d.Budget
	years := max(from.years, 0)
	step := Step{
		Years: years, NeededBy: a.dayAfter(years), OrderBy: a.dayAfter(years - budget.LeadTime),
		Rate: to.Rate, Count: to.Count, Added: from.lacks(to.Bundle), MaxFlows: to.admission,
		Cost:   budget.price(from, to),
		before: *from, spares: a.d.SparePorts, reach: to.reach,
	}
	step.Late = step.OrderBy.Before(a.AsOf)
	if from.inFailure {
		step.failure = a.d.burden(years).Failure
	}
	s.Steps = append(s.Steps, step)
	s.PresentCost += step.Cost * budget.presentValue(years)
}

// price is what it costs to go from one tier to another.
func (b *Budget) price(from, to *tier) float64 {
	added := from.lacks(to.Bundle)
	if added == 0 { // only the admission limit changes
		return 0
	}
	return float64(added)*to.unitCost + b.VisitCost
}

// presentValue is today's worth of 1 spent some years on.
func (b *Budget) presentValue(years float64) float64 { return math.Pow(1+b.Discount, -years) }
