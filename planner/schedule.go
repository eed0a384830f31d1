package planner

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/note"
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

var (
	scheduleUndecided = note.Declare("schedule_undecided", Warning,
		"there is no schedule: the simulation cannot tell how much traffic each upgrade carries")
	noCarriersEnough = note.Declare("no_carriers_enough", Warning, "there is no schedule: no number of carriers meets the targets")
	newSite          = note.Declare("new_site", Warning,
		"a new site is needed by {date}: more carriers than the {most} allowed would be needed then")
	orderAtOnce = note.Declare("order_at_once", Caution, "the schedule buys the whole order at once, as the limits of "+
		"smaller bundles have no quick formula; stages may cost less, and high growth is not priced apart")
)

func findSchedule(j *job) (err error) {
	d := j.d
	if j.Order == nil && !d.pricesCarriers() {
		return nil
	}
	if j.Order != nil && (d.slow() || len(d.Trace) > 0) {
		j.scheduleOrder()
		return nil
	}
	l := j.newLadder()
	j.Schedule, err = l.schedule(0)
	j.HighSchedule = j.Schedule
	hasRange := d.changes() || d.fittedSpread() > 0
	if err == nil && hasRange && d.Horizon > 0 && len(j.Element.Sweeps) == 0 {
		j.HighSchedule, err = l.schedule(cmp.Or(d.fittedSpread(), typedSpread))
	}
	if errors.Is(err, guarantees.ErrUndecided) {
		j.Schedule, j.HighSchedule = nil, nil
		j.note(scheduleUndecided)
		return nil
	}
	if err == nil && j.Schedule == nil && d.isCell() {
		j.note(noCarriersEnough)
	}
	if err == nil && j.Schedule != nil && !j.Schedule.SiteBy.IsZero() {
		j.note(newSite, note.Date(j.Schedule.SiteBy), note.Count(d.Budget.MaxCarriers))
	}
	return err
}

// scheduleOrder makes the order the one step, where finding the limit of each smaller bundle would take too long.
func (j *job) scheduleOrder() {
	j.Schedule = new(Schedule)
	j.HighSchedule = j.Schedule
	if !j.Order.Due {
		return
	}
	from := j.tierInPlace(0)
	if !j.YearsLeft.Known { // it is due, and nothing says when
		from.years = min(from.years, 0)
	}
	to := tier{
		Bundle:    Bundle{j.Order.Rate, j.Order.Count},
		unitCost:  j.Order.Cost / float64(j.Order.Count),
		admission: j.Order.MaxFlows,
	}
	j.addStep(j.Schedule, &from, &to)
	if j.d.Growth > 0 && j.d.Horizon > 0 {
		j.note(orderAtOnce)
	}
}

// addStep appends the upgrade from one tier to another, on the day that the first runs out.
func (j *job) addStep(s *Schedule, from, to *tier) {
	budget := &j.d.Budget
	years := max(from.years, 0)
	step := Step{
		Years: years, NeededBy: j.dayAfter(years), OrderBy: j.dayAfter(years - budget.LeadTime),
		Rate: to.Rate, Count: to.Count, Added: from.lacks(to.Bundle), MaxFlows: to.admission,
		Cost:   budget.price(from, to),
		before: *from, spares: j.d.SparePorts, reach: to.reach,
	}
	step.Late = step.OrderBy.Before(j.AsOf)
	if from.inFailure {
		step.failure = j.d.trafficAt(years).Failure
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
