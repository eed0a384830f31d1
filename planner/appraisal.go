package planner

import (
	"context"
	"slices"
	"strings"
	"time"
)

// An Appraisal is what a design costs, and what it risks. A sweep counts at its first point.
type Appraisal struct {
	Name    string        // of its alternative, in a Comparison
	Changes []DatedChange // in the order in which they apply

	Spending      // on every schedule and change
	Priced   bool // something has a price

	// These are of today.
	Short, Unjudged int      // the elements that miss a target, and those that have no capacity to judge
	Headroom        Optional // the least of any

	RunsOut time.Time // the earliest of any element; zero if none does

	// These hold even if every schedule is followed.
	Unpriced              int // the elements with an upgrade or a rent that has no price, and so adds no cost
	ShortAhead, ShortDays int // the elements that have Shortfalls, and the days of those added up

	// CutOff is the most traffic with no path at the horizon: with nothing failed, and in the one failure that adds
	// most. Of several networks it is the worst's.
	CutOff        float64
	CutOffFailure Failure

	// Lost is the most own traffic of closed nodes that no failover takes, on the date of any change.
	Lost float64

	cutOffs []cutOffSpan // of each period of each network, up to the horizon

	// These are of every network today.
	Failures, CutOffFailures int     // those tried, and those that cut traffic off
	Unrouted, CutOffToday    float64 // the traffic with no path with nothing failed, and the most that a failure adds

	Outcomes []Outcome // of each element in service, in the study's order
}

// An Outcome is the part of an element's result that sets one design apart from another.
type Outcome struct {
	Name, Network string
	Judged        bool
	Today         Status
	Headroom      Optional
	AsOf, RunsOut time.Time
	Schedule      *Schedule
	Unpriced      bool
	Shortfalls    []Shortfall

	key elementKey
}

// Appraise routes the design and answers its elements, with no notes and no figures that money does not depend on.
// Its errors are those of Route.
func (d Design) Appraise(ctx context.Context, progress Progress) (*Appraisal, error) {
	study, err := d.Route(ctx, progress)
	if err != nil {
		return nil, err
	}
	return study.appraise(ctx)
}

func (s *Study) appraise(ctx context.Context) (*Appraisal, error) {
	outcomes, err := s.outcomes(ctx)
	if err != nil {
		return nil, err
	}
	a := &Appraisal{Changes: s.Applied, Outcomes: outcomes}
	for i := range outcomes {
		a.add(&outcomes[i])
	}
	for i := range s.Applied {
		a.AddChange(&s.Applied[i])
	}
	a.Priced = a.Priced || a.Total() != 0
	for _, n := range s.Networks {
		today := n.reviewPeriod(n.today(), 0)
		a.Failures, a.CutOffFailures = a.Failures+len(n.today().failures), a.CutOffFailures+today.CutOffFailures
		a.Unrouted, a.CutOffToday = a.Unrouted+today.UnroutedTraffic, max(a.CutOffToday, today.CutOff)
		a.addCutOffs(n)
	}
	return a, nil
}

// outcomes answers only the elements that no other design of the study has had just as they are.
func (s *Study) outcomes(ctx context.Context) ([]Outcome, error) {
	outcomes, shared := make([]Outcome, len(s.Elements)), &s.design.outcomes
	var places []int
	open := Study{design: s.design}
	for i, e := range s.Elements {
		if known, found := shared.Load(e); found {
			outcomes[i] = known.(Outcome)
			continue
		}
		if len(e.Sweeps) > 0 {
			first := *e
			first.Description, first.Sweeps = e.At(0), nil
			e = &first
		}
		places, open.Elements = append(places, i), append(open.Elements, e)
	}
	err := Run(ctx, &open, Options{costOnly: true}, func(results []Result) func() error {
		batch := make([]Outcome, len(results))
		for i := range results {
			batch[i] = results[i].outcome()
		}
		return func() error {
			for _, o := range batch {
				if e := s.Elements[places[0]]; e.Route == nil && slices.Contains(s.design.named()[strings.ToLower(e.Name)], e) {
					shared.Store(e, o)
				}
				outcomes[places[0]], places = o, places[1:]
			}
			return nil
		}
	})
	return outcomes, err
}

func (r *Result) outcome() Outcome {
	o := Outcome{Name: r.Element.Name, Judged: !r.Unjudged(), Today: r.Today, Headroom: r.Headroom, AsOf: r.AsOf, Schedule: r.Schedule}
	o.key = r.Element.key()
	if r.Element.Route != nil {
		o.Network = r.Element.Route.Network.Name
	}
	if r.Status == Failed {
		o.Judged, o.Unpriced = false, true
		return o
	}
	o.RunsOut, o.Shortfalls = r.RunsOut().Date, r.Shortfalls()
	if r.Schedule == nil {
		o.Unpriced = r.Due()
	} else {
		o.Unpriced = !r.Schedule.SiteBy.IsZero() || len(r.unknownRents(new(r.Element.At(r.Point)))) > 0
	}
	return o
}

func (a *Appraisal) add(o *Outcome) {
	count := func(n *int, counts bool) {
		if counts {
			*n++
		}
	}
	count(&a.Short, o.Today != OK)
	count(&a.Unjudged, !o.Judged)
	count(&a.Unpriced, o.Unpriced)
	count(&a.ShortAhead, len(o.Shortfalls) > 0)
	for _, s := range o.Shortfalls {
		a.ShortDays += s.Days()
	}
	a.Headroom = least(a.Headroom, o.Headroom)
	if !o.RunsOut.IsZero() && (a.RunsOut.IsZero() || o.RunsOut.Before(a.RunsOut)) {
		a.RunsOut = o.RunsOut
	}
	if o.Schedule != nil {
		a.AddSchedule(o.AsOf, o.Schedule)
		a.Priced = true
	}
}

func least(a, b Optional) Optional {
	if !a.Known || b.Known && b.Value < a.Value {
		return b
	}
	return a
}
