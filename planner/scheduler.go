package planner

import (
	"cmp"
	"errors"
	"iter"
	"math"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner/internal/schedule"
	"github.com/dimension/dimension/solver"
)

// A stint is a stretch of service that is scheduled as one. Equipment on order is never bought again, so a stint starts
// from the last that arrives in it. One ends where the element goes, or gets less equipment than it had.
type stint struct {
	from, end   float64 // the end is infinite for one that the horizon cuts off
	first, last *installation
}

// stints lists those that start by the horizon.
func (d *Description) stints(in *installation) iter.Seq[stint] {
	return func(yield func(stint) bool) {
		var open stint
		for _, p := range d.periods() {
			in = in.at(p.start)
			if open.first != nil && (p.absent || in.capacity < open.last.capacity) {
				if open.end = p.start; !yield(open) {
					return
				}
				open = stint{}
			}
			if open.first == nil && !p.absent && p.start <= d.Horizon {
				open = stint{from: p.start, end: math.Inf(1), first: in}
			}
			open.last = in
		}
		if open.first != nil {
			yield(open)
		}
	}
}

// startRunsOut is when the equipment that a stint starts from runs out. Today's lasts as the verdict says.
func (j *job) startRunsOut(s stint, spread float64) runOut {
	start := *s.last
	start.next = nil
	out, isToday := j.d.runsOut(&start, s.from, s.end, spread), s.from == 0 && s.last == &j.installed
	switch {
	case start.capacity == 0 && !j.d.idle():
		return runOut{years: justBefore(s.from), period: periodAt(j.d.periods(), s.from), atStart: true}
	case isToday && j.Today != OK:
		out.years, out.period, out.atStart = alreadyOver, 0, true
	case isToday:
		out.years = max(out.years, 0)
	}
	return out
}

// A scheduler poses a result's stints to package schedule. It solves for each bundle's limits once.
type scheduler struct {
	*job
	products []schedule.Product
	atOnce   bool // finding the limit of each smaller bundle would take too long, so the order is the one step
	solved   map[Bundle]upgradeOption
}

// An upgradeOption is what a bundle carries, and the admission limit that goes with it if that is solved for.
type upgradeOption struct {
	limits    trafficLimits
	admission int
}

// mostCarriers is the number past which carriers are no answer.
const mostCarriers = 1_000_000

func (s *scheduler) reset(j *job) {
	d := j.d
	s.job, s.products, s.atOnce = j, j.orderable, j.Order != nil && (d.slow() || len(d.Trace) > 0)
	if d.isCell() {
		today := int(d.carriers())
		most := max(cmp.Or(d.Budget.MaxCarriers, mostCarriers), today)
		s.products = []schedule.Product{{Cost: d.Budget.factor() * d.Budget.CarrierCost, Enough: today, Most: most}}
	}
	if s.solved == nil {
		s.solved = map[Bundle]upgradeOption{}
	}
	clear(s.solved)
}

// schedule is the cheapest for traffic raised by exp(spread·√years). It is nil if no bundle lasts.
func (s *scheduler) schedule(spread float64) (*Schedule, error) {
	whole := new(Schedule)
	for stint := range s.d.stints(&s.installed) {
		if found, err := s.scheduleStint(whole, stint, spread); !found {
			return nil, err
		}
	}
	discount := schedule.Discount(s.d.Budget.Discount)
	for _, rent := range whole.Rents {
		whole.PresentRent += rent.Monthly * discount.Months(rent.From, rent.To)
	}
	whole.PresentCost = whole.PresentRent
	for i := range whole.Steps {
		whole.PresentCost += whole.Steps[i].Cost * discount.Worth(whole.Steps[i].Years)
	}
	return whole, nil
}

func (s *scheduler) scheduleStint(whole *Schedule, stint stint, spread float64) (found bool, err error) {
	d := s.d
	out := s.startRunsOut(stint, spread)
	problem := schedule.Problem{
		Start: schedule.Option{Bundle: d.bundleOf(stint.last.Equipment), Lasts: out.years},
		From:  stint.from, Horizon: min(stint.end, d.Horizon), Products: s.products,
		VisitCost: d.Budget.VisitCost, Discount: schedule.Discount(d.Budget.Discount),
		Spares: d.SparePorts, Retunable: s.Unknown == ForCapacityAndLimit,
		Lasts: func(b schedule.Bundle) (float64, error) {
			out, err := s.runsOut(Bundle(b), stint, spread)
			return out.years, err
		},
	}
	var plan schedule.Plan
	if s.atOnce {
		plan = s.orderAtOnce(&problem)
	} else if plan, err = schedule.Cheapest(&problem); err != nil {
		return false, err
	}
	if plan.Until < problem.Horizon {
		// If no number of carriers would do, as when the round trip is the limit, the most would be money wasted.
		if !d.isCell() {
			return false, nil
		}
		if lasts, err := problem.Lasts(schedule.Bundle{Count: mostCarriers}); err != nil || lasts < problem.Horizon {
			return false, err
		}
		whole.SiteBy = s.dayAfter(max(plan.Until, stint.from))
	}
	s.addSteps(whole, plan.Steps, stint, out, spread)
	if d.PaysRent() {
		whole.Rents = append(whole.Rents, d.rents(stint, plan.Steps)...)
	}
	return true, nil
}

// bundleOf is the equipment as something to add to. A bare capacity is nothing.
func (d *Description) bundleOf(e Equipment) schedule.Bundle {
	if d.isCell() {
		return schedule.Bundle{Count: max(e.Carriers, 1)}
	}
	return schedule.Bundle(e.InPlace)
}

func (d *Description) equipmentOf(b schedule.Bundle) Equipment {
	if d.isCell() {
		return Equipment{Carriers: b.Count}
	}
	return Equipment{InPlace: Bundle(b)}
}

func (s *scheduler) orderAtOnce(problem *schedule.Problem) schedule.Plan {
	plan, order := schedule.Plan{Until: problem.Horizon}, s.Order
	if order.Due && s.d.timeline == nil && !s.YearsLeft.Known { // it is due, and nothing says when
		problem.Start.Lasts = min(problem.Start.Lasts, 0)
	} else if !order.Due || problem.Start.Lasts >= problem.Horizon {
		return plan
	}
	s.solved[Bundle{order.Rate, order.Count}] = upgradeOption{admission: order.MaxFlows}
	plan.Steps = []schedule.Step{problem.AtOnce(s.ordered, order.Count)}
	return plan
}

// addSteps dates the steps of a stint, and says what brings each on. out is when its start runs out.
func (s *scheduler) addSteps(whole *Schedule, steps []schedule.Step, stint stint, out runOut, spread float64) {
	d, before, limits := s.d, stint.last.Equipment, stint.last.limits
	if d.isCell() {
		before = d.equipmentOf(d.bundleOf(before))
	}
	for _, planned := range steps {
		bundle := Bundle(planned.To.Bundle)
		option := s.solved[bundle]
		step := Step{
			Years: planned.Years, NeededBy: s.dayAfter(planned.Years), OrderBy: s.dayAfter(planned.Years - d.Budget.LeadTime),
			Rate: bundle.Rate, Count: bundle.Count, Added: planned.Added, MaxFlows: option.admission, Cost: planned.Cost,
			before: before, beforeLimits: limits, out: out, spares: d.SparePorts, limits: option.limits,
		}
		step.Late = step.OrderBy.Before(s.AsOf)
		step.Failure, step.Change = d.causeOf(out, planned.Years)
		whole.Steps = append(whole.Steps, step)
		before, limits = d.equipmentOf(planned.To.Bundle), option.limits
		out, _ = s.runsOut(bundle, stint, spread) // it has been solved
	}
}

// causeOf names the failure in which equipment runs out, and the changes that bring that on: those of that day, or
// else the earlier ones that raised the traffic of that state.
func (d *Description) causeOf(out runOut, years float64) (failure Failure, changes string) {
	periods := d.periods()
	switch out.state {
	case rerouted:
		failure = d.trafficIn(&periods[out.period], max(years, periods[out.period].start)).Failure
	case memberDown:
		failure = d.Duty.Member
	}
	if out.atStart && out.period > 0 {
		return failure, units.List(periods[out.period].changes, "and")
	}
	var names []string
	level := func(i int) float64 { return out.state.traffic(d.trafficIn(&periods[i], max(years, 0))) }
	for i := 1; i <= out.period; i++ {
		if level(i) > level(i-1)*(1+1e-6) && !periods[i-1].absent {
			names = append(names, periods[i].changes...)
		}
	}
	return failure, phrase.Few(names, "and", strings.Clone)
}

// rents lists what the ports in service cost through a stint. Those on order pay from the day that they arrive.
func (d *Description) rents(s stint, steps []schedule.Step) (rents []Rent) {
	rentOf := func(in *installation) float64 {
		monthly, _ := d.rentOf(in.InPlace)
		return monthly
	}
	in, ordered := s.first, rentOf(s.last)
	planned, keepsOrdered := ordered, true
	for from, end := s.from, min(s.end, d.Horizon); from < end; {
		for ; len(steps) > 0 && steps[0].Years <= from; steps = steps[1:] {
			planned, keepsOrdered = steps[0].To.Rent, keepsOrdered && steps[0].Added < steps[0].To.Count
		}
		in = in.at(from)
		rent := Rent{from, end, planned}
		if len(steps) > 0 {
			rent.To = steps[0].Years
		}
		if in != s.last {
			rent.To = min(rent.To, in.next.from)
			if keepsOrdered {
				rent.Monthly += rentOf(in) - ordered
			}
		}
		if from = rent.To; rent.Monthly > 0 {
			rents = append(rents, rent)
		}
	}
	return rents
}

// runsOut is when a bundle would run out, were it in place from the start of a stint.
func (s *scheduler) runsOut(b Bundle, stint stint, spread float64) (runOut, error) {
	option, found := s.solved[b]
	if !found {
		var err error
		if option, err = s.solve(b); err != nil {
			return runOut{}, err
		}
		s.solved[b] = option
	}
	return s.d.runsOut(&installation{limits: option.limits, known: true}, stint.from, stint.end, spread), nil
}

func (s *scheduler) solve(b Bundle) (option upgradeOption, err error) {
	d := s.d
	e := b.up(d.SparePorts)
	if d.isCell() {
		e = equipment{capacity: d.Capacity, carriers: float64(b.Count)}
	}
	if s.Unknown == ForCapacityAndLimit {
		option.limits.normal.traffic, option.admission, err = s.mostWithBestLimit(e)
	} else {
		option.limits, err = s.limitsOf(d, e)
	}
	return option, err
}

// mostWithBestLimit is the most traffic that the equipment carries if the admission limit is chosen to suit, and that
// limit. The least capacity rises with traffic, so this inverts it.
func (s *scheduler) mostWithBestLimit(e equipment) (traffic float64, admission int, err error) {
	if s.d.peak().Normal == 0 {
		return math.Inf(1), s.Plan.System.MaxFlows, nil
	}
	room := func(traffic float64) float64 {
		d := *s.d
		d.Brief = true
		d.carry(LinkTraffic{Normal: traffic})
		answer, failed := d.solveOn(s.ctx, equipment{portRate: e.portRate, carriers: 1}, ForCapacityAndLimit)
		if failed != nil {
			err = failed
			return math.NaN()
		}
		if !answer.Planned() {
			return -1
		}
		admission = answer.Plan.MaxFlows
		return e.capacity/answer.Plan.Capacity - 1
	}
	bracket, outcome := solver.Enclose(room, e.capacity, 1e-9*e.capacity, 1e4*e.capacity, 0.2)
	if errors.Is(outcome, solver.ErrAlwaysMet) {
		return math.Inf(1), admission, nil
	}
	if outcome != nil {
		return 0, 0, err
	}
	traffic, _ = solver.Refine(room, bracket, 1e-10)
	room(traffic)
	return traffic, admission, err
}
