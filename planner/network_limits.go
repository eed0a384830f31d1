package planner

import (
	"context"
	"math"
)

// linkLimits are the most traffic that a link's equipment carries to its targets, normally and during a failure.
// With them a state is judged by one comparison, so no queue is solved for each failure.
type linkLimits struct {
	capacity       float64
	normal, failed float64 // infinite where nothing is installed
}

// limitsOfLink gives those of the description's equipment. It is one of so many links, which share the time allowed.
func limitsOfLink(ctx context.Context, cache *limitCache, d Description, links int) (linkLimits, error) {
	capacity := d.installed().capacity
	d.Brief, d.Demand, d.timeline = true, Traffic(capacity/2), nil
	duty := RoutedTraffic{Failure: Failure{Name: "any"}, Traffic: capacity / 2}
	if d.Duty != nil {
		duty.Targets = d.Duty.Targets
	}
	d.Duty = &duty
	switch {
	case capacity == 0 || len(d.Faults()) > 0: // the link's result tells of its faults
		return linkLimits{capacity, math.Inf(1), math.Inf(1)}, nil
	case d.allSpare():
		return linkLimits{capacity: capacity}, nil
	}
	j := newJob(ctx, int64(links), cache)
	j.Result, j.d = new(Result), &d
	j.time.Reset(d.timeLimit())
	r, err := j.limitsOf(&d, d.withSparesDown())
	// As in the verdict, traffic exactly at a target meets it, and traffic exactly at capacity does not.
	full := math.Nextafter(d.withSparesDown().capacity, 0)
	widened := func(l limit) float64 { return min(l.traffic*(1+rounding), full) }
	return linkLimits{capacity, widened(r.normal), widened(r.failed)}, err
}

// limitsAt gives each link's, with the equipment that is in place or has arrived by some time.
func (n *Network) limitsAt(ctx context.Context, years float64) (all []linkLimits, err error) {
	all = make([]linkLimits, len(n.Links))
	for i := 0; i < len(all) && err == nil; i++ {
		d := n.described(i)
		d.equip(d.equipmentAt(years))
		all[i], err = limitsOfLink(ctx, &n.origin.limits, *d, len(all))
	}
	return all, err
}
