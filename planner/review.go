package planner

import (
	"context"
	"errors"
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
	if r.Order, err = r.cheapestOrder(ctx); r.Order == nil {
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
		if errors.Is(err, guarantees.ErrUndecided) {
			return Optional{}, nil
		} else if err != nil {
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
