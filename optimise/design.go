package optimise

import (
	"context"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/dimension/dimension/planner"
)

// A design is base with some changes, as the planner appraises it.
type design struct {
	planner.Design
	Appraisal *planner.Appraisal
	planner.Standing
	added   []*planner.Change
	tooSlow bool // it puts a pair past max_delay
}

func (s *search) appraise(ctx context.Context, added []*planner.Change) (*design, error) {
	with, err := s.from.With(added...)
	if err != nil {
		return nil, err
	}
	d := &design{Design: with, added: added}
	if d.Appraisal, err = with.Appraise(ctx, nil); err != nil {
		return nil, err
	}
	d.Cost = d.Appraisal.Present
	for _, o := range s.outcomesOf(d.Appraisal) {
		if o.Today != planner.OK {
			d.Short++
		}
		if o.Headroom.Known && (!d.Headroom.Known || o.Headroom.Value < d.Headroom.Value) {
			d.Headroom, d.Tightest = o.Headroom, o.Name
		}
	}
	s.meter.add(s.appraisalSteps)
	if s.promise == nil {
		return d, nil
	}
	routed, err := s.route(ctx, with)
	if err != nil {
		return nil, err
	}
	kept, err := s.promise.isKeptBy(ctx, routed)
	d.tooSlow = !kept
	return d, err
}

// appraiseAll does so for each list of changes, side by side.
func (s *search) appraiseAll(ctx context.Context, lists [][]*planner.Change) ([]*design, error) {
	designs := make([]*design, len(lists))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(min(runtime.GOMAXPROCS(0), 4)) // each uses several cores, and holds its own routing
	for i, added := range lists {
		group.Go(func() (err error) {
			designs[i], err = s.appraise(ctx, added)
			return err
		})
	}
	return designs, group.Wait()
}

// route gives the searched network as a design has it.
func (s *search) route(ctx context.Context, d planner.Design) (*planner.Network, error) {
	study, err := d.Route(ctx, nil)
	if err != nil {
		return nil, err
	}
	return study.Networks[s.index], nil
}

// outcomesOf lists those of the searched network's links.
func (s *search) outcomesOf(a *planner.Appraisal) []planner.Outcome {
	return slices.DeleteFunc(slices.Clone(a.Outcomes), func(o planner.Outcome) bool { return o.Network != s.network.Name })
}

// isAllowed reports whether a design gains nothing by cutting traffic off, by slowing it, or by moving it to links that
// the goal cannot judge.
func (s *search) isAllowed(d *design) bool {
	now, base := d.Appraisal, s.base.Appraisal
	hides := s.goal == planner.LeastCost && now.Unpriced > base.Unpriced || s.goal == planner.MostHeadroom && now.Unjudged > base.Unjudged
	return !d.tooSlow && !hides && !now.CutsOffMore(base)
}

// valueOf is lower for the design that is better by the goal.
func (s *search) valueOf(d *design) float64 {
	if s.goal == planner.LeastCost {
		return d.Cost
	}
	return loadOf(d.Headroom)
}

// loadOf is the traffic over the limit that leaves so much headroom.
func loadOf(headroom planner.Optional) float64 {
	if !headroom.Known {
		return 0
	}
	return 1 / max(1+headroom.Value, 1e-30)
}

func isBelow(a, b float64) bool { return a < b-tolerance*math.Abs(b) }

// beats reports whether a design is allowed, and better than another: by the goal, then by fewer changes, then by cost.
func (s *search) beats(a, b *design) bool {
	switch {
	case !s.isAllowed(a) || isBelow(s.valueOf(b), s.valueOf(a)):
		return false
	case isBelow(s.valueOf(a), s.valueOf(b)):
		return true
	}
	return len(a.added) < len(b.added) || len(a.added) == len(b.added) && isBelow(a.Cost, b.Cost)
}

// unjudged lists the links whose traffic does not show in the goal: for headroom those with no capacity, and for cost
// those that need an upgrade and have no price.
func (s *search) unjudged(a *planner.Appraisal, routed *planner.Network, limits []float64) (links []int) {
	unpriced := map[string]bool{}
	for _, o := range s.outcomesOf(a) {
		unpriced[o.Name] = o.Unpriced
	}
	absent := routed.Analyses()[0].Absent
	for link, l := range routed.Links {
		lacksCapacity := link < len(absent) && !absent[link] && math.IsInf(limits[link], 1)
		if s.goal == planner.MostHeadroom && lacksCapacity ||
			s.goal == planner.LeastCost && (unpriced[l.Element.Name] || lacksCapacity && !isPriced(l)) {
			links = append(links, link)
		}
	}
	return links
}

func isPriced(l planner.NetworkLink) bool {
	d := l.Element.At(0)
	return slices.ContainsFunc(d.Ports, func(p planner.Port) bool {
		return p.Cost > 0 || p.MonthlyCost > 0 || p.MonthlyCostPerKm > 0 || d.Budget.VisitCost > 0
	})
}
