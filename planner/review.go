package planner

import (
	"cmp"
	"context"
	"math"

	"github.com/dimension/dimension/guarantees"
)

// review works out how long today's capacity lasts, and what to order.
func (r *Result) review(ctx context.Context, d *Description) (err error) {
	if r.Headroom, err = r.headroom(ctx, d); err != nil {
		return err
	}
	if r.Headroom.Known && d.Growth > 0 {
		r.YearsLeft = known(max(math.Log1p(r.Headroom.Value), 0) / math.Log1p(d.Growth))
	}
	if d.Horizon > 0 && d.Growth == 0 && !d.Brief {
		r.Notes = append(r.Notes, "there is a horizon but no growth, so the plan is for today's traffic")
	}
	if len(d.Ports) == 0 || !r.Plan.Exists() {
		return nil
	}
	if r.Order, err = r.cheapestOrder(ctx, d); r.Order == nil {
		r.Notes = append(r.Notes, "there is no order: a flow rides one port, and none on the list is fast enough for the targets")
	}
	return err
}

func (r *Result) headroom(ctx context.Context, d *Description) (Optional, error) {
	today := &r.Current.System
	switch {
	case !r.Current.Exists() || today.Traffic == 0 || len(d.Trace) > 0:
		return Optional{}, nil
	case r.Unknown == "": // with no target, only overload can fail
		return Optional{today.Capacity/today.Traffic - 1, d.Growth != 0 && today.MostFlows() == 0}, nil
	case d.Growth == 0 && r.High > 0 && r.Unknown != ForTraffic: // not worth a second search by simulation
		return Optional{}, nil
	}
	most, unbounded := r.Plan.System.Traffic, r.Status == Unbounded
	if r.Unknown != ForTraffic {
		answer, err := guarantees.MostTraffic(ctx, *today, d.Targets)
		if err != nil {
			return Optional{}, err
		}
		most, unbounded = answer.Value, answer.Outcome == guarantees.Unbounded
	}
	headroom := most/today.Traffic - 1
	if r.Status == OK { // the verdict allows for rounding, so this must too
		headroom = max(headroom, 0)
	}
	return Optional{headroom, !unbounded}, nil
}

func (r *Result) cheapestOrder(ctx context.Context, d *Description) (best *Order, err error) {
	for _, port := range d.Ports {
		needed, s := r.Plan.System.Capacity, r.Plan.System
		// In a bundle, a flow rides one member. That changes nothing if one port is enough, or flows are slower anyway.
		if port.Rate < needed && port.Rate < cmp.Or(s.PeakRate, math.Inf(1)) {
			if s.PeakRate = port.Rate; s.Link.Check() != nil && len(s.Trace) == 0 {
				continue
			}
			answer, err := guarantees.LeastCapacity(ctx, s, d.Targets)
			if err != nil {
				return nil, err
			}
			if !answer.Planned() {
				continue
			}
			needed = answer.Value
		}
		count := math.Ceil(needed/port.Rate*(1-1e-12)) + float64(d.SparePorts)
		order := &Order{Rate: port.Rate, Count: int(count), Cost: count * port.Cost}
		if count < 1e9 && (best == nil || cmp.Or(cmp.Compare(order.Cost, best.Cost), cmp.Compare(order.Count, best.Count)) < 0) {
			best = order
		}
	}
	return best, nil
}
