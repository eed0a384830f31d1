package planner

import (
	"cmp"
	"errors"
	"math"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/units"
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

// mostPorts is the size past which a bundle is no answer.
const mostPorts = 1e9

// A peakDay is a description on the day that it needs most, with the plan for that day as one pipe.
type peakDay struct {
	*Description
	pipe *guarantees.System
}

func (a *answerer) findOrder() error {
	a.orderable = a.orderable[:0]
	if len(a.d.Ports) == 0 || a.Unknown == "" {
		return nil
	}
	days, err := a.peakDays()
	if err != nil || len(days) == 0 {
		return err
	}
	for i, port := range a.d.Ports {
		a.time.Share(1 / float64(len(a.d.Ports)-i+1))
		count, limit, err := a.portsForAll(days, port.Rate)
		if err != nil {
			return err
		}
		if count > 0 {
			a.offer(port, count, limit)
			a.orderable = append(a.orderable, product{port, count + a.d.SparePorts, mostPorts})
		}
	}
	if a.Order == nil {
		a.note("there is no order: a flow rides one port, and none on the list is fast enough for the targets")
		return nil
	}
	a.Order.Due, err = a.failsByHorizon()
	return err
}

// peakDays lists the days that can decide the order: one, or for a routed link one for each case. It is empty if no
// capacity will do.
func (a *answerer) peakDays() (days []peakDay, err error) {
	d := a.d
	if d.Duty == nil && (d.Growth >= 0 || d.Horizon == 0) {
		if a.Plan.Exists() {
			days = append(days, peakDay{&a.Plan.Description, &a.Plan.System})
		}
		return days, nil
	}
	cases := []Description{*d}
	if d.Duty != nil {
		cases[0].carry(d.peak())
		cases = cases[0].cases()
	}
	for _, c := range cases {
		c.Growth, c.Brief = 0, true
		day := new(Description)
		answer, err := c.solveInto(a.ctx, day)
		a.noteSearch(&answer, "order")
		if err != nil || answer.Outcome == guarantees.Infeasible {
			return nil, err
		}
		if answer.Planned() {
			days = append(days, peakDay{day, &answer.Plan})
		}
	}
	return days, nil
}

// portsForAll is portsNeeded on the day that needs most.
func (a *answerer) portsForAll(days []peakDay, rate float64) (most, itsLimit int, err error) {
	for _, day := range days {
		count, limit, err := a.portsNeeded(day.Description, day.pipe, rate)
		if err != nil || count == 0 {
			return 0, 0, err
		}
		if count > most {
			most, itsLimit = count, limit
		}
	}
	return most, itsLimit, nil
}

// offer keeps the bundle as the order, if it is the best so far.
func (a *answerer) offer(port Port, working, limit int) {
	count := working + a.d.SparePorts
	added := a.d.InPlace.lacks(Bundle{port.Rate, count})
	order := &Order{
		Rate: port.Rate, Count: count, Cost: float64(count) * port.Cost,
		Added: added, AddedCost: float64(added) * port.Cost,
	}
	if a.Unknown == ForCapacityAndLimit {
		order.MaxFlows = limit
	}
	best := a.Order
	if best == nil || cmp.Or(cmp.Compare(order.AddedCost, best.AddedCost), cmp.Compare(order.Added, best.Added)) < 0 {
		a.Order = order
	}
}

// lacks is how many ports must be bought to turn the bundle into another.
func (b Bundle) lacks(wanted Bundle) int {
	if math.Abs(b.Rate-wanted.Rate) > 1e-9*wanted.Rate {
		return wanted.Count
	}
	return max(wanted.Count-b.Count, 0)
}

// portsNeeded counts the working ports of one rate that meet the targets, and gives the admission limit that goes with
// them. The count is 0 if none will do. pipe is the plan with no ports in the way.
func (a *answerer) portsNeeded(d *Description, pipe *guarantees.System, rate float64) (count, limit int, err error) {
	plan := *pipe
	if rate < pipe.Capacity && rate < cmp.Or(pipe.PeakRate, math.Inf(1)) {
		brief, unknown := *d, d.Unknown()
		brief.Brief = true
		if unknown == ForWeights { // the description has the best already
			unknown = ForCapacity
		}
		answer, err := brief.solveOn(a.ctx, portsOf(rate), unknown)
		if errors.Is(err, guarantees.ErrUndecided) {
			a.note("the order leaves out ports of " + units.Format(rate, units.Rate) +
				", since the simulation cannot tell whether they meet the targets")
		} else if err != nil && !errors.Is(err, queue.ErrTooLarge) {
			return 0, 0, err
		}
		a.noteSearch(&answer, "order")
		plan = answer.Plan
	}
	least := math.Ceil(plan.Capacity / rate * (1 - 1e-12))
	switch {
	case least >= mostPorts:
		return 0, 0, nil
	case least == 0 || len(d.Trace) == 0 || plan.MaxFlows == 0:
		return int(least), plan.MaxFlows, nil
	}
	limited := *d
	limited.MaxFlows = plan.MaxFlows
	count, err = a.replayPorts(&limited, Bundle{rate, int(least)})
	return count, plan.MaxFlows, err
}

// replayPorts tries each count from the bundle's up. In a trace with a limit, more capacity can admit a flow that
// spoils the figures, so reaching the planned capacity is not enough.
func (a *answerer) replayPorts(d *Description, ports Bundle) (count int, err error) {
	for range 100 {
		status, _, err := a.judge(new(State), d, ports.up(0))
		if err != nil || status == OK {
			return ports.Count, err
		}
		ports.Count++
	}
	return 0, nil
}

// failsByHorizon says whether the order is due.
func (a *answerer) failsByHorizon() (bool, error) {
	d := a.d
	switch {
	case !a.Current.Exists() || a.Today != OK:
		return true, nil
	case a.YearsLeft.Known:
		return a.YearsLeft.Value < d.Horizon, nil
	case d.Growth <= 0 || d.Horizon == 0 || a.Headroom.Known:
		return false, nil
	}
	then := *d
	then.Brief = true
	then.growBy(d.Horizon)
	status, _, err := a.judge(new(State), &then, d.dependable())
	return status != OK, err
}
