package planner

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner/internal/schedule"
)

// A Budget holds what an upgrade costs besides its ports, and how long it takes. Money is in any one currency.
type Budget struct {
	LeadTime    float64 // from order to service, in years
	VisitCost   float64 // of each upgrade
	Discount    float64 // the yearly rate for present value
	PriceFactor float64 // on the prices and rents of ports and carriers; 1 if zero

	CarrierCost float64
	MaxCarriers int // of a cell; no limit if zero

	Currency string // a label for every sum
}

func (b *Budget) factor() float64 { return cmp.Or(b.PriceFactor, 1) }

// A Schedule is the sequence of upgrades that meets the targets on every day up to the horizon, at the least present
// cost. Of two that cost the same, it is the one that spends later.
type Schedule struct {
	Steps       []Step    // none if nothing is due
	Rents       []Rent    // in order of time
	PresentCost float64   // of both
	PresentRent float64   // the part of it that is rent
	SiteBy      time.Time // when a cell outgrows its most carriers, if that is before the horizon
}

// A Rent is paid evenly from one time to another, in years from the result's date.
type Rent struct{ From, To, Monthly float64 }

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

	// Growth brings the step on, unless these say more.
	Failure Failure // the one in which the equipment before it runs out
	Change  string  // the names of the changes that bring it on, or forward

	before       Equipment // what the step replaces
	beforeLimits trafficLimits
	out          runOut // of before
	spares       int    // of before's ports, which are down when it is judged
	limits       trafficLimits
}

// Sudden reports a step that is needed on the very day of its Change, and not because of growth after it.
func (s *Step) Sudden() bool { return s.out.atStart }

// Reason says why the step is needed.
func (s *Step) Reason() string {
	if s.before == (Equipment{}) {
		return "nothing is installed yet" + phrase.If(s.Change != "", " for the change "+s.Change)
	}
	most, _ := s.beforeLimits.in(s.out.state, LinkTraffic{})
	when := phrase.If(s.Failure.Name != "", " "+s.Failure.During())
	equipment := s.before.String()
	if ports := s.before.InPlace.Count; s.spares > 0 && ports > 0 {
		equipment += fmt.Sprintf(", with %d down,", min(s.spares, ports))
	}
	if most.traffic == 0 || math.IsInf(most.traffic, 1) {
		return equipment + " cannot meet the targets" + when
	}
	within := "before it fills"
	if most.byTarget {
		within = "within the target on " + most.binding.String()
	}
	carried := "the " + units.Format(most.traffic, units.Rate) + " that " + equipment + " can carry " + within
	switch {
	case s.Years == 0:
		return "traffic" + when + " is already past " + carried
	case s.out.atStart && s.Change != "":
		return "with the change " + s.Change + ", traffic" + when + " is past " + carried
	}
	return "traffic" + when + " reaches " + carried + phrase.If(s.Change != "", ", brought forward by the change "+s.Change)
}

// pricesCarriers reports a cell whose upgrades are to be scheduled.
func (d *Description) pricesCarriers() bool {
	return d.Budget.CarrierCost > 0 || d.Budget.MaxCarriers > 0
}

// product is a port at the link's own prices.
func (d *Description) product(port Port) schedule.Product {
	factor := d.Budget.factor()
	rent := port.MonthlyCost + port.MonthlyCostPerKm*d.Length/1000
	return schedule.Product{Rate: port.Rate, Cost: factor * port.Cost, Rent: factor * rent, Most: schedule.Unlimited}
}

// rentOf is what some ports cost a month, and whether the price list has them.
func (d *Description) rentOf(ports Bundle) (monthly float64, listed bool) {
	for _, port := range d.Ports {
		if ports.Count > 0 && ports.lacks(Bundle{port.Rate, ports.Count}) == 0 {
			return float64(ports.Count) * d.product(port).Rent, true
		}
	}
	return 0, false
}

// PaysRent reports a price list with any.
func (d *Description) PaysRent() bool {
	return slices.ContainsFunc(d.Ports, func(p Port) bool { return p.MonthlyCost > 0 || p.MonthlyCostPerKm > 0 })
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

// findSchedule gives the schedule for likely growth. A link that carries nothing has one only for its rent.
func findSchedule(j *job) (err error) {
	d := j.d
	if j.Order == nil && !d.pricesCarriers() && !(d.idle() && d.PaysRent()) {
		return nil
	}
	j.scheduler.reset(j)
	j.Schedule, err = j.scheduler.schedule(0)
	j.HighSchedule = j.Schedule
	hasRange := d.grows() || d.fittedSpread() > 0
	if err == nil && hasRange && d.Horizon > 0 && len(j.Element.Sweeps) == 0 && !j.scheduler.atOnce && !j.costOnly {
		j.HighSchedule, err = j.scheduler.schedule(cmp.Or(d.fittedSpread(), typedSpread))
	}
	switch {
	case errors.Is(err, guarantees.ErrUndecided):
		j.Schedule, j.HighSchedule = nil, nil
		j.note(scheduleUndecided)
	case err != nil:
		return err
	case j.Schedule == nil && d.isCell():
		j.note(noCarriersEnough)
	case j.Schedule == nil:
	case !j.Schedule.SiteBy.IsZero():
		j.note(newSite, note.Date(j.Schedule.SiteBy), note.Count(d.Budget.MaxCarriers))
	case j.scheduler.atOnce && len(j.Schedule.Steps) > 0 && d.Growth > 0 && d.Horizon > 0:
		j.note(orderAtOnce)
	}
	return nil
}
