// Package optimise searches for a better design of a routed network: a few new metrics, new links from a list, or both,
// for the least present cost or the most headroom. Every failure that the network lists counts.
//
// The search takes short cuts, but its answer is a list of changes, and every figure that it reports is the planner's for
// those. It stops by work done, so one input gives one answer on any number of cores. It is exact for one metric and for
// up to ten candidates; otherwise it is a local search, after Fortz and Thorup, "Optimizing OSPF/IS-IS Weights in a
// Changing World".
package optimise

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

// Options apply to a whole run.
type Options struct {
	Progress planner.Progress // optional; it is called from several goroutines

	// KeepBest makes the end of the context stop only the search. The result is then the best so far, and says so.
	KeepBest bool
}

// Run returns a study as it is described, with the alternative planner.Optimised added. That holds what the search finds
// in each network that has a Search, and is never worse than base. If no network has one, Run returns the study itself.
// The errors are those of Check, and of planner.Design.Route.
func Run(ctx context.Context, study *planner.Study, options Options) (*planner.Study, error) {
	if !Wanted(study) {
		return study, nil
	}
	base, searches, err := prepare(study)
	if err != nil {
		return nil, err
	}
	if _, err := base.Route(ctx, options.Progress); err != nil {
		return nil, err
	}
	var proposals []*planner.Proposal
	names := namesOf(study.Changes)
	for _, s := range searches {
		s.options = options
		p, err := s.run(ctx)
		if err != nil {
			return nil, s.failed(err)
		}
		for i := range p.Steps {
			p.Steps[i].Change = renamed(p.Steps[i].Change, names)
			names = append(names, p.Steps[i].Change.Name)
		}
		proposals = append(proposals, p)
	}
	return study.Propose(base, proposals), nil
}

// Wanted reports whether any network of the study has a Search.
func Wanted(study *planner.Study) bool {
	return slices.ContainsFunc(study.Networks, func(n *planner.Network) bool { return n.Search != nil })
}

func namesOf(changes []*planner.Change) (names []string) {
	for _, c := range changes {
		names = append(names, c.Name)
	}
	return names
}

// renamed is the change, or a copy of it if its name is taken.
func renamed(c *planner.Change, taken []string) *planner.Change {
	for name, count := c.Name, 2; slices.Contains(taken, c.Name); count++ {
		c = new(*c)
		c.Name = fmt.Sprint(name, "-", count)
	}
	return c
}

// A search is that of one network.
type search struct {
	planner.Search
	options    Options
	network    *planner.Network // as it is described
	index      int              // in the study
	from       planner.Design   // of base
	goal       planner.Goal
	candidates []*planner.Change // those that base has not built
	warnings   []planner.Note

	base            *design
	promise         *delayPromise
	appraisalSteps  int64
	budget          int64
	meter           meter
	droppedForDelay bool // a better set of candidates was
}

// usualMaxMetric is the most that OSPF takes.
const usualMaxMetric = 65535

// At the usual effort the search may do the work of so many appraisals of the network, but within these bounds. One that
// is exact may always do the most. Steps are those of network.MaxWork, of roughly a nanosecond.
const (
	usualAppraisals = 260
	leastBudget     = 2.2e9
	mostBudget      = 30e9

	stepsPerAnswer = 40_000 // of one link, by the planner
)

func (s *search) effort() float64 { return cmp.Or(s.Effort, 1) }

// run gives the proposal. If only the search is to stop with the context, the rest goes on without it.
func (s *search) run(ctx context.Context) (*planner.Proposal, error) {
	finishing := ctx
	if s.options.KeepBest {
		finishing = context.WithoutCancel(ctx)
	}
	if err := s.begin(finishing); err != nil {
		return nil, err
	}
	best, exact, err := s.find(ctx, finishing)
	interrupted := err != nil && ctx.Err() != nil && s.options.KeepBest
	if err != nil && !interrupted {
		return nil, err
	}
	p := &planner.Proposal{Network: s.network.Name, Goal: s.goal, Before: s.base.Standing, Exact: exact && !interrupted, Interrupted: interrupted}
	if p.Steps, err = s.stepsOf(finishing, best, interrupted); err != nil {
		return nil, err
	}
	s.meter.add(s.meter.total)
	return p, s.explain(finishing, p, best)
}

// begin appraises base, and sets the work that the search may do.
func (s *search) begin(ctx context.Context) error {
	routed, err := s.route(ctx, s.from)
	if err != nil {
		return err
	}
	for _, a := range routed.Analyses() {
		s.appraisalSteps += a.Steps()
	}
	if s.network.MaxDelay > 0 {
		s.appraisalSteps *= 2
	}
	s.appraisalSteps += int64(stepsPerAnswer * len(routed.Links))
	usual := min(max(float64(usualAppraisals*s.appraisalSteps), leastBudget), mostBudget)
	if s.Metrics == 1 && len(s.candidates) == 0 {
		usual = mostBudget
	}
	s.budget = int64(usual * s.effort())
	if needed := float64(s.leastAppraisals()*s.appraisalSteps) / mostBudget; needed > s.effort() {
		enough := units.Digits(units.Round(needed, 2, units.Up), 2)
		return &Error{keys.OptimiseEffort, "the network is too large for a search of this effort",
			"give an effort of " + enough + " or more, allow fewer changes, or try fewer kinds of failure"}
	}
	if s.base, err = s.appraise(ctx, nil); err != nil {
		return err
	}
	s.promise, err = promiseOf(ctx, routed)
	s.meter.start(s.options.Progress, "searching "+s.network.Name, s.expectedSteps())
	return err
}

// leastAppraisals is the work without which an answer would mean little: a few tries for each of the first changes of
// metric, and each candidate alone. Of the sets that are tried whatever the effort, many are dropped for their price.
func (s *search) leastAppraisals() int64 {
	sets := len(s.candidates)
	if sets <= alwaysExact {
		sets = max(sets, 1<<sets/4)
	}
	return int64(3*min(s.Metrics, 10) + sets)
}

func (s *search) expectedSteps() int64 {
	if s.Metrics == 0 && s.triesEverySet(s.budget) {
		return s.appraisalSteps << len(s.candidates)
	}
	return s.budget + s.budget/8
}

// find returns the best design that it finds, also with an error. Designs that are found are appraised in the second
// context.
//
// New links and new metrics bear on each other. So it tunes the metrics both without new links and with the best of them,
// and then chooses the links again.
func (s *search) find(ctx, finishing context.Context) (best *design, exact bool, err error) {
	best = s.base
	keep := func(d *design) {
		if d != nil && s.beats(d, best) {
			best = d
		}
	}
	tuned := func(d *design, steps int64) (*design, bool, error) {
		changes, exact, stop := s.tune(ctx, d, steps)
		with, err := s.appraise(finishing, slices.Concat(d.added, changes))
		keep(with)
		return with, exact && with != nil && s.isAllowed(with), cmp.Or(stop, err)
	}
	switch {
	case len(s.candidates) == 0 && s.Metrics == 0:
		return best, true, nil
	case len(s.candidates) == 0:
		_, exact, err = tuned(s.base, s.budget)
		return best, exact, err
	case s.Metrics == 0:
		return s.choose(ctx, s.base, s.budget)
	}
	built, _, err := s.choose(ctx, s.base, s.budget/6)
	keep(built)
	starts := slices.Compact([]*design{s.base, built})
	for i := 0; i < len(starts) && err == nil; i++ {
		var d *design
		if d, _, err = tuned(starts[i], s.budget*2/3/int64(len(starts))); err == nil && len(d.added) > len(starts[i].added) {
			if d, err = s.appraise(ctx, d.added[len(starts[i].added):]); err == nil {
				d, _, err = s.choose(ctx, d, s.budget/12)
				keep(d)
			}
		}
	}
	if err == nil {
		best, err = s.prune(ctx, best)
	}
	return best, false, err
}

// prune leaves out each change that gains nothing beside the others, as a metric may that was found for other links.
func (s *search) prune(ctx context.Context, best *design) (*design, error) {
	for i := len(best.added) - 1; i >= 0; i-- {
		d, err := s.appraise(ctx, slices.Delete(slices.Clone(best.added), i, i+1))
		if err != nil {
			return best, err
		}
		if s.beats(d, best) {
			best, i = d, len(d.added)
		}
	}
	return best, nil
}

// A meter tells of the work done. It is safe for concurrent use, and silent until it starts.
type meter struct {
	progress planner.Progress
	part     string
	total    int64
	done     atomic.Int64
}

func (m *meter) start(progress planner.Progress, part string, total int64) {
	m.progress, m.part, m.total = progress, part, total
	m.add(0)
}

func (m *meter) add(steps int64) {
	if m.progress != nil {
		m.progress(m.part, min(m.done.Add(min(steps, m.total)), m.total), m.total)
	}
}
