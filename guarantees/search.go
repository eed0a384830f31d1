package guarantees

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/solver"
)

// A search moves one system about and tells how well each position meets the goals.
type search struct {
	evaluator
	goals     []Goal // cheapest first
	tiers     []tier // that of each goal
	forbidden Set    // the metrics whose targets the round trip rules out
	err       error  // the first failure; every margin after it is NaN

	optimistic bool                 // judge a simulated figure by the better end of its interval, not the worse
	found      map[guessKey]float64 // boundaries found by shorter simulations
}

// Goals of one tier cost about the same, so they are searched together, and a dearer tier only if it binds.
type tier int

const (
	summed tier = iota
	integrated
	simulated
)

var tolerances = [...]float64{summed: 1e-13, integrated: 1e-12, simulated: 5e-4}

type guessKey struct {
	maxFlows int
	metric   Metric
}

var searches = sync.Pool{New: func() any { return new(search) }}

// solve poses a problem. The problem may move q.system, which starts as s.
func solve(ctx context.Context, s *System, targets *Targets, problem func(q *search) Answer) (Answer, error) {
	q := searches.Get().(*search)
	defer searches.Put(q)
	*q = search{evaluator: evaluator{ctx: ctx, system: *s}, goals: q.goals[:0], tiers: q.tiers[:0]}
	q.system.total()
	q.goals = appendGoals(q.goals, s, targets)
	if err := checkGoals(&q.system, q.goals); err != nil {
		return Answer{}, err
	}
	slices.SortStableFunc(q.goals, func(a, b Goal) int { return int(q.tierOf(a) - q.tierOf(b)) })
	for _, g := range q.goals {
		q.tiers = append(q.tiers, q.tierOf(g))
		if s.Path.RoundTrip > 0 && s.RoundTripForbids(g) {
			q.forbidden |= SetOf(g.Metric)
		}
	}
	var answer Answer
	if q.simulates() {
		answer = q.bySimulation(problem)
	} else {
		answer = problem(q)
	}
	if q.err != nil {
		return Answer{}, q.err
	}
	return answer, nil
}

func (q *search) tierOf(g Goal) tier {
	s := &q.system
	switch {
	case len(s.Trace) > 0: // its figures need not be monotone, so all goals must hold at the point found
		return integrated
	case s.Method(g.Metric) == Simulated:
		return simulated
	case g.Metric.Costly(), len(s.Classes) > 0 && g.Metric != Load, g.Metric == AssuredRate && s.Coverage != nil:
		return integrated
	}
	return summed
}

func (q *search) simulates() bool { return q.tiers[len(q.tiers)-1] == simulated }

func (q *search) fail(err error) {
	if q.err == nil {
		q.err = err
	}
}

// value is the figure by which the goal is judged at the present position.
func (q *search) value(g Goal) float64 {
	if q.err != nil {
		return math.NaN()
	}
	if g.Metric == Blocking && q.system.MaxFlows == 0 {
		return 0
	}
	e, err := q.figure(g.Metric, g.class)
	if err == nil && (len(q.system.Classes) > 0 || g.Metric.Costly()) {
		err = q.ctx.Err()
	}
	if err == nil && q.run != nil && !e.Known() && g.Metric != Blocking && g.Metric != Load {
		err = fmt.Errorf("%w to estimate %v; give simulate more flows", errTooFewFlows, g)
	}
	if err != nil {
		q.fail(err)
		return math.NaN()
	}
	if (g.Metric.Bound() == AtLeast) == q.optimistic {
		return e.High
	}
	return e.Low
}

// margin is that of the worst-met goal at the present position.
func (q *search) margin(goals []Goal) float64 {
	if !q.system.HasSteadyState() {
		return -1
	}
	worst := math.Inf(1)
	for _, g := range goals {
		margin := g.margin(q.value(g))
		if margin >= -verdictTolerance && q.needsFullSpeed(g) {
			margin = min(margin, -1e-17)
			if q.system.AllowRounding {
				margin += verdictTolerance / 2
			}
		}
		worst = min(worst, margin)
	}
	return worst
}

// needsFullSpeed reports a target that only rounding can meet: the peak rate itself, where flows can be slowed, or the
// best that the round trip allows.
func (q *search) needsFullSpeed(g Goal) bool {
	s := &q.system
	if s.Path.RoundTrip > 0 && g.Metric.Correctable() {
		return q.forbidden.Has(g.Metric) && !(s.PeakRate > 0 && s.NeverSlowed())
	}
	if s.PeakRate == 0 || s.NeverSlowed() || len(s.Trace) > 0 {
		return false
	}
	if g.Metric == MeanTransferTime {
		return g.class == wholeLink && g.Target <= s.FlowSize/s.PeakRate
	}
	return g.Metric.Bound() == AtLeast && g.Metric != AssuredRate && g.Target >= s.PeakRate
}

// unmet lists the goals that the present position misses.
func (q *search) unmet(goals []Goal) (missed []Goal) {
	for i := range goals {
		if q.margin(goals[i:i+1]) < 0 {
			missed = append(missed, goals[i])
		}
	}
	return missed
}

// An axis is a continuous unknown.
type axis struct {
	place                   func(s *System, x float64)
	guess, easiest, hardest float64
	origin                  float64 // the unknown is origin + x
}

// boundary finds how far towards its hardest end the axis can go, and leaves the system there.
func (q *search) boundary(ax axis, goals []Goal) (x float64, outcome Outcome) {
	moveTo := func(x float64) {
		ax.place(&q.system, x)
		q.moved()
	}
	x, outcome = ax.hardest, Unbounded
	for rest := goals; len(rest) > 0; {
		level, count := q.levelOf(rest[0]), 1
		for count < len(rest) && q.levelOf(rest[count]) == level {
			count++
		}
		group := rest[:count]
		rest = rest[count:]
		margin := func(x float64) float64 {
			moveTo(x)
			return q.margin(group)
		}
		guess, step := ax.guess, 0.25
		if outcome == Solved {
			guess = x
		}
		key := guessKey{q.system.MaxFlows, group[0].Metric}
		if level == simulated && !q.neighbour {
			guess, step = q.simulationGuess(key, ax, group)
		}
		bracket, err := solver.Enclose(margin, guess, ax.easiest, x, step)
		if err == nil {
			x, err = solver.Refine(margin, bracket, tolerances[level])
			outcome = Solved
		}
		switch err {
		case nil:
			if level == simulated && !q.neighbour {
				q.found[key] = x
			}
		case solver.ErrNeverMet:
			moveTo(ax.easiest)
			return ax.easiest, Infeasible
		case solver.ErrUndefined:
			q.fail(err)
			return 0, Infeasible
		}
	}
	// Prefer the round number that the search came within rounding of.
	if round := units.NearestRound(ax.origin+x) - ax.origin; outcome == Solved && round != x && math.Abs(round/x-1) < 2e-12 {
		if moveTo(round); q.margin(goals) >= 0 {
			return round, outcome
		}
	}
	moveTo(x)
	return x, outcome
}

// levelOf is the tier that the goal was given when the search began.
func (q *search) levelOf(g Goal) tier {
	if len(q.goals) == 1 {
		return q.tiers[0]
	}
	return q.tiers[slices.Index(q.goals, g)]
}

// along solves for an axis, whose unknown is called noun. ideal describes the axis's easiest end.
func (q *search) along(ax axis, noun, ideal string) Answer {
	x, outcome := q.boundary(ax, q.goals)
	switch outcome {
	case Infeasible:
		missed := q.unmet(q.goals)
		reason := "no " + noun + " meets the targets: " + ideal + ", " + q.report(missed)
		return Answer{Outcome: Infeasible, Binding: missed, Reason: reason}
	case Unbounded:
		return Answer{Outcome: Unbounded, Reason: "every " + noun + " meets the targets"}
	}
	answer := Answer{Plan: q.system, Value: ax.origin + x}
	if len(q.goals) == 1 {
		answer.Binding = slices.Clone(q.goals)
		return answer
	}
	// The goals that bind are those that fail a little further on.
	for _, step := range []float64{1e-9, 1e-6, 2 * tolerances[simulated], 0.01} {
		goals := q.goals
		if first := slices.Index(q.tiers, simulated); first >= 0 && step < tolerances[simulated] {
			goals = goals[:first]
		}
		ax.place(&q.system, x*(1+math.Copysign(step, ax.hardest-ax.easiest)))
		q.moved()
		if answer.Binding = q.unmet(goals); len(answer.Binding) > 0 {
			break
		}
	}
	q.system = answer.Plan
	q.moved()
	return answer
}

// meets moves the system by place, and reports whether the goals hold there.
func (q *search) meets(goals []Goal, place func(s *System)) bool {
	place(&q.system)
	q.moved()
	for i := range goals {
		if !(q.margin(goals[i:i+1]) >= 0) {
			return false
		}
	}
	return q.system.HasSteadyState()
}

// firstCount is solver.First, starting from the exact neighbour's answer if the search has to simulate.
func (q *search) firstCount(holds func(n int) bool, guess, most int) (int, bool) {
	if q.simulates() && !q.neighbour {
		q.neighbour = true
		if near, found := solver.First(holds, guess, 1, most); found {
			guess = near
		}
		q.neighbour = false
	}
	return solver.First(holds, guess, 1, most)
}
