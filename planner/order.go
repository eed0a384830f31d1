package planner

import (
	"cmp"
	"errors"
	"math"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/note"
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

var (
	noPortFastEnough = note.Declare("no_port_fast_enough", Warning,
		"there is no order: a flow rides one port, and none on the list is fast enough for the targets")
	portsUndecided = note.Declare("ports_undecided", Caution,
		"the order leaves out ports of {rate}, since the simulation cannot tell whether they meet the targets")
)

func findOrder(j *job) error {
	j.orderable = j.orderable[:0]
	if len(j.d.Ports) == 0 || j.Unknown == "" {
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
			j.offer(port, count, limit)
			j.orderable = append(j.orderable, product{port, count + j.d.SparePorts, mostPorts})
		}
	}
	if j.Order == nil {
		j.note(noPortFastEnough)
		return nil
	}
	j.Order.Due, err = j.failsByHorizon()
	return err
}

// peakDays lists the days that can decide the order: one, or for a routed link one for each case. It is empty if no
// capacity will do.
func (j *job) peakDays() (days []peakDay, err error) {
	d := j.d
	if d.Duty == nil && (d.Growth >= 0 || d.Horizon == 0) {
		if j.Plan.Exists() {
			days = append(days, peakDay{&j.Plan.Description, &j.Plan.System})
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
		answer, err := c.solveInto(j.ctx, day)
		j.recordSearch(&answer, orderSearch)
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
func (j *job) portsForAll(days []peakDay, rate float64) (most, itsLimit int, err error) {
	for _, day := range days {
		count, limit, err := j.portsNeeded(day.Description, day.pipe, rate)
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
func (j *job) offer(port Port, working, limit int) {
	count := working + j.d.SparePorts
	added := j.d.InPlace.lacks(Bundle{port.Rate, count})
	order := &Order{
		Rate: port.Rate, Count: count, Cost: float64(count) * port.Cost,
		Added: added, AddedCost: float64(added) * port.Cost,
	}
	if j.Unknown == ForCapacityAndLimit {
		order.MaxFlows = limit
	}
	best := j.Order
	if best == nil || cmp.Or(cmp.Compare(order.AddedCost, best.AddedCost), cmp.Compare(order.Added, best.Added)) < 0 {
		j.Order = order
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
func (j *job) portsNeeded(d *Description, pipe *guarantees.System, rate float64) (count, limit int, err error) {
	plan := *pipe
	if rate < pipe.Capacity && rate < cmp.Or(pipe.PeakRate, math.Inf(1)) {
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
	case least >= mostPorts:
		return 0, 0, nil
	case least == 0 || len(d.Trace) == 0 || plan.MaxFlows == 0:
		return int(least), plan.MaxFlows, nil
	}
	limited := *d
	limited.MaxFlows = plan.MaxFlows
	count, err = j.replayPorts(&limited, Bundle{rate, int(least)})
	return count, plan.MaxFlows, err
}

// replayPorts tries each count from the bundle's up. In a trace with a limit, more capacity can admit a flow that
// spoils the figures, so reaching the planned capacity is not enough.
func (j *job) replayPorts(d *Description, ports Bundle) (count int, err error) {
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
func (j *job) failsByHorizon() (bool, error) {
	d := j.d
	switch {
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
