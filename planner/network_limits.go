package planner

import (
	"context"
	"fmt"
	"math"
)

// linkLimits are the most traffic that a link's equipment carries to its targets, normally and during a failure.
// With them a state is judged by one comparison, so no queue is solved for each failure.
type linkLimits struct {
	capacity       float64
	normal, failed float64 // infinite where nothing is installed
}

// limitRounding widens a limit, so that traffic exactly at a target meets it, as in the link's own verdict.
const limitRounding = 1e-9

func (n *Network) findLimits(ctx context.Context) ([]linkLimits, error) {
	limits := make([]linkLimits, len(n.Links))
	a := newAnswerer(ctx, int64(len(n.Links)))
	for i, link := range n.Links {
		var err error
		limits[i], err = a.limitsOf(n.described(i))
		if err != nil {
			return nil, fmt.Errorf("link %s: %w", link.Element.Name, err)
		}
	}
	return limits, nil
}

func (a *answerer) limitsOf(d *Description) (limits linkLimits, err error) {
	limits.capacity = d.installed().capacity
	d.Brief, d.Demand = true, Traffic(limits.capacity/2)
	limits.normal, err = a.limitOf(d)
	limits.failed = limits.normal
	return limits, err
}

func (a *answerer) limitOf(d *Description) (float64, error) {
	switch {
	case !d.hasCapacity() || len(d.Faults()) > 0: // the link's result tells of its faults
		return math.Inf(1), nil
	case d.allSpare():
		return 0, nil
	}
	a.Result, a.d = new(Result), d
	a.time.Reset(d.timeLimit())
	most, err := a.mostTraffic(d, d.dependable())
	return min(most.traffic*(1+limitRounding), math.Nextafter(d.dependable().capacity, 0)), err
}
