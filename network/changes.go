package network

import (
	"context"
	"math"
	"slices"
)

// A Change is the traffic on a link during a failure that takes it down, or that moves traffic to or from it.
type Change struct {
	Link int
	Load Load // all that it then carries, not the difference
	Down bool
}

// Changes gives, for each failure, the links that differ from Normal after so many years, in order.
// The failures need not be those of the analysis. Their number times that of the links may be MaxValues at most.
func (a *Analysis) Changes(ctx context.Context, failures []Failure, years float64) ([][]Change, error) {
	r := a.routing
	if err := checkYears(years); err != nil {
		return nil, err
	}
	if err := r.checkFailures(failures); err != nil {
		return nil, err
	}
	if values := int64(len(failures)) * int64(len(r.links)); values > MaxValues {
		return nil, &LimitError{"values to hold (failures × links)", values, MaxValues, "ask for fewer failures at once"}
	}
	if err := r.checkWork(ctx, failures); err != nil {
		return nil, err
	}
	if later := a.covering(years); later != a {
		return a.changesIn(ctx, later, failures, years)
	}
	listers := make([]*changeLister, r.rerouterCount(a.workers, len(failures)))
	for i := range listers {
		listers[i] = &changeLister{
			rerouter: newRerouter(r),
			factors:  a.factors,
			years:    years,
			forecast: a.forecast(years),
			forward:  make([]float64, r.width()),
			backward: make([]float64, r.width()),
		}
	}
	changes := make([][]Change, len(failures))
	err := r.inBatches(ctx, len(listers), len(failures), func(worker, start, end int) error {
		l := listers[worker]
		return l.rerouter.try(failures[start:end], func(i int) error {
			changes[start+i] = l.list()
			return nil
		})
	})
	if err != nil {
		return nil, err
	}
	return changes, nil
}

// changesIn gives the changes from a later window's analysis. That cannot know the traffic of a link with a growth of its
// own, which follows from today's.
func (a *Analysis) changesIn(ctx context.Context, later *Analysis, failures []Failure, years float64) ([][]Change, error) {
	changes, err := later.Changes(ctx, failures, years)
	if err != nil || len(a.prepared.options.LinkGrowth) == 0 {
		return changes, err
	}
	today, err := a.Changes(ctx, failures, 0)
	for i := range today {
		changes[i] = slices.DeleteFunc(changes[i], func(c Change) bool { return a.factors[c.Link] != mixedGrowth })
		for _, c := range today[i] {
			if grown := math.Pow(a.factors[c.Link], years); a.factors[c.Link] != mixedGrowth {
				changes[i] = append(changes[i], Change{c.Link, Load{grown * c.Load.Forward, grown * c.Load.Backward}, c.Down})
			}
		}
		slices.SortFunc(changes[i], func(a, b Change) int { return a.Link - b.Link })
	}
	return changes, err
}

// During gives the traffic on every link during one failure, after so many years. A link that is down has none.
func (a *Analysis) During(f Failure, years float64) ([]Load, error) {
	changes, err := a.Changes(context.Background(), []Failure{f}, years)
	if err != nil {
		return nil, err
	}
	loads := make([]Load, len(a.routing.links))
	for link := range loads {
		loads[link] = a.Normal(link, years)
	}
	for _, c := range changes[0] {
		loads[c.Link] = c.Load
	}
	return loads, nil
}

type changeLister struct {
	rerouter          *rerouter
	forecast          forecast
	factors           []float64
	years             float64
	forward, backward []float64
	changes           []Change
}

// list gives the changes of the failure in hand.
func (l *changeLister) list() []Change {
	r := l.rerouter
	l.changes = l.changes[:0]
	for link := range r.links {
		if r.linkDown[link] {
			if !r.down.links[link] {
				l.changes = append(l.changes, Change{Link: link, Down: true})
			}
			continue
		}
		forward, forwardChanged := r.trafficOn(2*link, l.forward)
		backward, backwardChanged := r.trafficOn(2*link+1, l.backward)
		if forwardChanged || backwardChanged || r.residualMoved(link) {
			load := Load{l.traffic(2*link, forward), l.traffic(2*link+1, backward)}
			l.changes = append(l.changes, Change{Link: link, Load: load})
		}
	}
	return slices.Clone(l.changes)
}

func (l *changeLister) traffic(arc int, row []float64) float64 {
	factor := l.factors[arc/2]
	if l.years > 0 && factor == mixedGrowth {
		return l.forecast.traffic(row)
	}
	today := l.rerouter.residualNow.addTo(arc, l.forecast.trafficToday(row, l.forecast.scratch))
	return today * math.Pow(factor, l.years)
}
