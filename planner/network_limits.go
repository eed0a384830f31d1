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

func (n *Network) findLimits(ctx context.Context) ([]linkLimits, error) {
	limits := make([]linkLimits, len(n.Links))
	j := newJob(ctx, int64(len(n.Links)), new(limitCache))
	for i, link := range n.Links {
		var err error
		limits[i], err = j.linkLimitsOf(n.described(i))
		if err != nil {
			return nil, fmt.Errorf("link %s: %w", link.Element.Name, err)
		}
	}
	return limits, nil
}

func (j *job) linkLimitsOf(d *Description) (linkLimits, error) {
	capacity := d.installed().capacity
	d.Brief, d.Demand = true, Traffic(capacity/2)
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
	j.Result, j.d = new(Result), d
	j.time.Reset(d.timeLimit())
	r, err := j.limitsOf(d, d.withSparesDown())

	// As in the verdict, traffic exactly at a target meets it, and traffic exactly at capacity does not.
	full := math.Nextafter(d.withSparesDown().capacity, 0)
	widened := func(l limit) float64 { return min(l.traffic*(1+rounding), full) }
	return linkLimits{capacity, widened(r.normal), widened(r.failed)}, err
}
