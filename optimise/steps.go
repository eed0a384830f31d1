package optimise

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/dimension/dimension/planner"
)

// stepsOf orders a design's changes: by date, and on one date so that each is the best next one. On a large network, and
// sooner in a hurry, only those that did best last time are tried.
func (s *search) stepsOf(ctx context.Context, best *design, hurried bool) (steps []planner.ProposalStep, err error) {
	days := map[*planner.Change]time.Time{}
	for _, c := range best.Appraisal.Changes {
		days[c.Change] = c.Day
	}
	byDay := func(a, b *planner.Change) int { return days[a].Compare(days[b]) }
	left, before := slices.SortedStableFunc(slices.Values(best.added), byDay), s.base
	allowed := s.budget / 4
	if hurried {
		allowed = leastBudget
	}
	tries := max(int(allowed/s.appraisalSteps)/max(len(left), 1), 1)
	for len(left) > 0 {
		var lists [][]*planner.Change
		for i := 0; i < min(len(left), tries) && byDay(left[i], left[0]) == 0; i++ {
			lists = append(lists, append(slices.Clip(before.added), left[i]))
		}
		designs, err := s.appraiseAll(ctx, lists)
		if err != nil {
			return nil, err
		}
		slices.SortStableFunc(designs, s.saferOrBetter)
		for i, d := range designs {
			left[i] = d.added[len(d.added)-1]
		}
		steps = append(steps, s.stepOf(left[0], before, designs[0]))
		left, before = left[1:], designs[0]
	}
	return steps, nil
}

// isWorseThanBase is by the goal, or by headroom where a target is then missed.
func (s *search) isWorseThanBase(d *design) bool {
	tighter := isBelow(loadOf(s.base.Headroom), loadOf(d.Headroom))
	return isBelow(s.valueOf(s.base), s.valueOf(d)) || tighter && d.Short > 0
}

func (s *search) saferOrBetter(a, b *design) int {
	risk := func(d *design) int {
		if d.tooSlow || s.isWorseThanBase(d) {
			return 1
		}
		return 0
	}
	return cmp.Or(risk(a)-risk(b), cmp.Compare(s.valueOf(a), s.valueOf(b)), cmp.Compare(loadOf(a.Headroom), loadOf(b.Headroom)))
}

func (s *search) stepOf(c *planner.Change, before, after *design) planner.ProposalStep {
	step := planner.ProposalStep{
		Change: c, Built: slices.Contains(s.candidates, c), After: after.Standing,
		WorseThanBase: s.isWorseThanBase(after), PastMaxDelay: after.tooSlow, Orders: after.Appraisal.ShiftsFrom(before.Appraisal),
	}
	for _, e := range c.Edits {
		step.Links = append(step.Links, e.Name)
	}
	if !step.Built {
		step.Metric = c.Edits[0].Metric
		step.Was, step.WasBack = s.metricsBefore(step.Links)
	}
	return step
}

// metricsBefore gives those of a link, or of two opposite ones. The way back is zero if it is the same, or leaves a LAN.
func (s *search) metricsBefore(names []string) (was, back float64) {
	find := func(name string) planner.NetworkLink {
		return s.network.Links[slices.IndexFunc(s.network.Links, func(l planner.NetworkLink) bool { return l.Element.Name == name })]
	}
	first, last := find(names[0]), find(names[len(names)-1])
	was, back = first.Metric, cmp.Or(last.MetricBack, last.Metric)
	switch {
	case s.network.Nodes[first.From].LAN && !s.network.Directed:
		return back, 0
	case was == back || s.network.Nodes[first.To].LAN && !s.network.Directed:
		return was, 0
	}
	return was, back
}
