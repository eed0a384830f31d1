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

func (a *answerer) findOrder() error {
	if len(a.d.Ports) == 0 {
		return nil
	}
	busiest, pipe, err := a.busiestDay()
	if err != nil || pipe.Capacity == 0 {
		return err
	}
	for i, port := range a.d.Ports {
		a.time.Share(1 / float64(len(a.d.Ports)-i+1))
		count, limit, err := a.portsNeeded(&busiest, &pipe, port.Rate)
		if err != nil {
			return err
		}
		if count > 0 {
			a.offer(port, count, limit)
		}
	}
	if a.Order == nil {
		a.note("there is no order: a flow rides one port, and none on the list is fast enough for the targets")
		return nil
	}
	a.Order.Due, err = a.failsByHorizon()
	return err
}

// busiestDay returns the description on the day that needs most, and the plan for that day as one pipe.
func (a *answerer) busiestDay() (day Description, pipe guarantees.System, err error) {
	if a.d.Growth >= 0 || a.d.Horizon == 0 {
		return a.Plan.Description, a.Plan.System, nil
	}
	today := *a.d
	today.Growth, today.Brief = 0, true
	answer, err := today.solveInto(a.ctx, &day)
	a.noteSearch(&answer, "order")
	return day, answer.Plan, err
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
	case d.Growth <= 0 || d.Horizon == 0:
		return false, nil
	}
	then := *d
	then.Brief = true
	then.growBy(d.Horizon)
	status, _, err := a.judge(new(State), &then, d.dependable())
	return status != OK, err
}
