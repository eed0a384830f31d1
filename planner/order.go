package planner

import (
	"cmp"
	"errors"
	"math"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/planner/internal/schedule"
	"github.com/dimension/dimension/queue"
)

// An Order is the bundle of equal ports that meets the targets on every day up to the horizon, at the least added cost.
type Order struct {
	Rate     float64
	Count    int // spares included
	Cost     float64
	MaxFlows int // the admission limit that goes with the bundle, if that is solved for too

	Due       bool // today's equipment fails by the horizon, or there is none
	Added     int  // the ports to buy: those in place are kept if they have the same rate
	AddedCost float64
}

// A peakDay is a description on the day that it needs most, with the plan for that day as one pipe.
type peakDay struct {
	*Description
	pipe   *guarantees.System
	member bool // one port of the bundle is down
}

var (
	noPortFastEnough = note.Declare("no_port_fast_enough", Warning,
		"there is no order: a flow rides one port, and none on the list is fast enough for the targets")
	portsUndecided = note.Declare("ports_undecided", Caution,
		"the order leaves out ports of {rate}, since the simulation cannot tell whether they meet the targets")
)

func findOrder(j *job) error {
	j.orderable = j.orderable[:0]
	if len(j.d.Ports) == 0 || j.Unknown == "" || j.d.Horizon == 0 && j.d.absentAt(0) {
		return nil
	}
	days, err := j.peakDays()
	if err != nil || len(days) == 0 {
		return err
	}
	for i, port := range j.d.Ports {
		j.time.Share(1 / float64(len(j.d.Ports)-i+1))
		count, limit, err := j.portsForAll(days, port.Rate)
		if err != nil {
			return err
		}
		if count > 0 {
			product := j.d.product(port)
			product.Enough = count + j.d.SparePorts
			j.orderable = append(j.orderable, product)
			offer(j, product, limit)
		}
	}
	if j.Order == nil {
		j.note(noPortFastEnough)
		return nil
	}
	j.Order.Due, err = failsByHorizon(j)
	return err
}

// peakDays lists the days that can decide the order: one, or for a routed link one for each case. It is empty if no
// capacity will do.
func (j *job) peakDays() (days []peakDay, err error) {
	d := j.d
	if d.Duty == nil && d.timeline == nil && (d.Growth >= 0 || d.Horizon == 0) {
		if j.Plan.Exists() {
			days = append(days, peakDay{&j.Plan.Description, &j.Plan.System, false})
		}
		return days, nil
	}
	busiest := *d
	busiest.carry(d.peak())
	cases := []Description{busiest}
	if d.Duty != nil {
		cases = busiest.cases()
	}
	if d.triesMembers() {
		if member := busiest.memberCase(); member.targeted() != 0 {
			cases = append(cases, member)
		}
	}
	for _, c := range cases {
		c.Growth, c.Brief = 0, true
		day := new(Description)
		answer, err := c.solveInto(j.ctx, day)
		j.recordSearch(&answer, orderSearch)
		if err != nil || answer.Outcome == guarantees.Infeasible {
			return nil, err
		}
		if answer.Planned() {
			days = append(days, peakDay{day, &answer.Plan, c.failure != nil && c.failure.Kind == string(network.MemberFailure)})
		}
	}
	return days, nil
}

// portsForAll is portsNeeded on the day that needs most.
func (j *job) portsForAll(days []peakDay, rate float64) (most, itsLimit int, err error) {
	for _, day := range days {
		if day.member && most == 1 { // one port is no bundle
			continue
		}
		count, limit, err := j.portsNeeded(day.Description, day.pipe, rate)
		if err != nil || count == 0 {
			return 0, 0, err
		}
		if day.member {
			count++
		}
		if count > most {
			most, itsLimit = count, limit
		}
	}
	return most, itsLimit, nil
}

// offer keeps enough of a product as the order, if that is the cheapest so far, with its rent to the horizon.
func offer(j *job, product schedule.Product, limit int) {
	d, count := j.d, product.Enough
	added := d.equipmentAt(math.Inf(1)).InPlace.lacks(Bundle{product.Rate, count})
	order := &Order{
		Rate: product.Rate, Count: count, Cost: float64(count) * product.Cost,
		Added: added, AddedCost: float64(added) * product.Cost,
	}
	if j.Unknown == ForCapacityAndLimit {
		order.MaxFlows = limit
	}
	total := func(o *Order, p schedule.Product) float64 {
		return o.AddedCost + float64(o.Count)*p.Rent*schedule.Discount(d.Budget.Discount).Months(0, d.Horizon)
	}
	best := j.Order
	if best == nil || cmp.Or(cmp.Compare(total(order, product), total(best, j.ordered)), cmp.Compare(order.Added, best.Added)) < 0 {
		j.Order, j.ordered = order, product
	}
}

// portsNeeded counts the working ports of one rate that meet the targets, and gives the admission limit that goes with
// them. The count is 0 if none will do. pipe is the plan with no ports in the way.
func (j *job) portsNeeded(d *Description, pipe *guarantees.System, rate float64) (count, limit int, err error) {
	if d.Unpooled {
		count, err = j.splitsNeeded(d, pipe, rate)
		return count, 0, err
	}
	plan := *pipe
	feelsPort := rate < cmp.Or(pipe.PeakRate, math.Inf(1)) || rate < pipe.TopRate() || d.Targets[guarantees.SpeedTest] > 0
	if rate < pipe.Capacity && feelsPort {
		brief, unknown := *d, d.Unknown()
		brief.Brief = true
		if unknown == ForWeights { // the description has the best already
			unknown = ForCapacity
		}
		answer, err := brief.solveOn(j.ctx, portsOf(rate), unknown)
		if errors.Is(err, guarantees.ErrUndecided) {
			j.note(portsUndecided, note.Quantity(rate, units.Rate))
		} else if err != nil && !errors.Is(err, queue.ErrTooLarge) {
			return 0, 0, err
		}
		j.recordSearch(&answer, orderSearch)
		plan = answer.Plan
	}
	least := math.Ceil(plan.Capacity / rate * (1 - 1e-12))
	switch {
	case least >= schedule.Unlimited:
		return 0, 0, nil
	case least == 0 || len(d.Trace) == 0 || plan.MaxFlows == 0:
		return int(least), plan.MaxFlows, nil
	}
	limited := *d
	limited.MaxFlows = plan.MaxFlows
	count, err = replayPorts(j, &limited, Bundle{rate, int(least)})
	return count, plan.MaxFlows, err
}

// splitsNeeded counts the ports of one rate among which the traffic must be divided, or returns 0 if none will do.
func (j *job) splitsNeeded(d *Description, pipe *guarantees.System, rate float64) (int, error) {
	if pipe.Capacity <= rate {
		return 1, nil
	}
	if d.traffic() == 0 {
		return 0, nil
	}
	most, err := j.mostTraffic(d, Bundle{rate, 1}.up(0))
	if errors.Is(err, guarantees.ErrUndecided) {
		j.note(portsUndecided, note.Quantity(rate, units.Rate))
		return 0, nil
	}
	count := math.Ceil(d.traffic() / most.traffic * (1 - 1e-12))
	if err != nil || count >= schedule.Unlimited {
		return 0, err
	}
	return max(int(count), 1), nil
}

// replayPorts tries each count from the bundle's up. In a trace with a limit, more capacity can admit a flow that
// spoils the figures, so reaching the planned capacity is not enough.
func replayPorts(j *job, d *Description, ports Bundle) (count int, err error) {
	for range 100 {
		found, err := j.judge(new(State), d, ports.up(0))
		if err != nil || found.Status == OK {
			return ports.Count, err
		}
		ports.Count++
	}
	return 0, nil
}

// failsByHorizon says whether the order is due.
func failsByHorizon(j *job) (bool, error) {
	d := j.d
	switch {
	case d.timeline != nil:
		for s := range d.stints(&j.installed) {
			if j.startRunsOut(s, 0).years < min(s.end, d.Horizon) {
				return true, nil
			}
		}
		return false, nil
	case !j.Current.Exists() || j.Today != OK:
		return true, nil
	case j.YearsLeft.Known:
		return j.YearsLeft.Value < d.Horizon, nil
	case d.Growth <= 0 || d.Horizon == 0 || j.Headroom.Known:
		return false, nil
	}
	then := *d
	then.Brief = true
	then.growBy(d.Horizon)
	found, err := j.judge(new(State), &then, d.withSparesDown())
	return found.Status != OK, err
}
