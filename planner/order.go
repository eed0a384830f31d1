package planner

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/queue"
)

// An Order is the cheapest bundle of equal ports that meets the targets.
type Order struct {
	Rate     float64
	Count    int // spares included
	Cost     float64
	MaxFlows int // the admission limit that goes with the bundle, if that is solved for too
}

func (r *Result) cheapestOrder(ctx context.Context) (best *Order, err error) {
	d := &r.Plan.Description
	for _, port := range d.Ports {
		s, err := r.bundled(ctx, port.Rate)
		if err != nil {
			return nil, err
		}
		count, err := portsFor(ctx, s, &d.Targets, port.Rate)
		if err != nil {
			return nil, err
		} else if count == 0 || count >= 1e9 {
			continue
		}
		count += float64(d.SparePorts)
		order := &Order{Rate: port.Rate, Count: int(count), Cost: count * port.Cost}
		if r.Unknown == ForCapacityAndLimit {
			order.MaxFlows = s.MaxFlows
		}
		if best == nil || cmp.Or(cmp.Compare(order.Cost, best.Cost), cmp.Compare(order.Count, best.Count)) < 0 {
			best = order
		}
	}
	return best, nil
}

// bundled plans again for flows that each ride one port of the given rate. Its capacity is 0 if none will do.
func (r *Result) bundled(ctx context.Context, rate float64) (guarantees.System, error) {
	s, d := r.Plan.System, r.Plan.Description
	if rate >= s.Capacity || rate >= cmp.Or(s.PeakRate, math.Inf(1)) {
		return s, nil
	}
	if d.PeakRate, d.Growth, d.Brief = rate, 0, true; d.Solve == ForWeights {
		d.Solve = ForCapacity
	}
	if s.Users > 0 { // they pause as long as before, so slower flows mean fewer of them
		active := s.Traffic / (float64(s.Users) * s.PeakRate)
		d.scaleDemand(1 / (1 - active + active*s.PeakRate/rate))
	}
	answer, err := d.solveInto(ctx, new(Description))
	if errors.Is(err, queue.ErrTooLarge) || errors.Is(err, guarantees.ErrUndecided) {
		return guarantees.System{}, nil
	}
	return answer.Plan, err
}

// portsFor counts the ports that reach the planned capacity. In a trace with a limit, more capacity can admit a flow that
// spoils the figures, so there each count is replayed.
func portsFor(ctx context.Context, s guarantees.System, targets *guarantees.Targets, rate float64) (float64, error) {
	least := math.Ceil(s.Capacity / rate * (1 - 1e-12))
	if least == 0 || len(s.Trace) == 0 || s.MaxFlows == 0 {
		return least, nil
	}
	for count := least; count < least+100; count++ {
		if s.Capacity = count * rate; count > 1 {
			s.PeakRate = min(cmp.Or(s.PeakRate, rate), rate)
		}
		figures, err := guarantees.Evaluate(ctx, s, targets.Set())
		missed := func(g guarantees.Goal) bool { value, _ := figures.Of(g); return !g.MetBy(value) }
		if err != nil || !slices.ContainsFunc(guarantees.Goals(&s, targets), missed) {
			return count, err
		}
	}
	return 0, nil
}
