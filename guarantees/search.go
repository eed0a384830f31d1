package guarantees

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/dimension/dimension/solver"
)

// A search moves one system about and tells how well each position meets the goals.
type search struct {
	evaluator
	goals     []Goal   // cheapest first
	efforts   []effort // that of each goal
	forbidden Set      // the metrics whose targets the round trip rules out
	err       error    // the first failure; every margin after it is NaN

	leeway     float64              // the share of its allowance that speedMargin leaves unused; at 0 the figures are used
	optimistic bool                 // judge a simulated figure by the better end of its interval, not the worse
	found      map[guessKey]float64 // boundaries found by shorter simulations
}

// Goals of one effort cost about the same, so they are searched together, and dearer ones only if they bind.
type effort int

const (
	summed effort = iota
	integrated
	approximated
	simulated
)

var tolerances = [...]float64{summed: 1e-13, integrated: 1e-12, approximated: 1e-6, simulated: 5e-4}

type guessKey struct {
	maxFlows int
	metric   Metric
}

var searches = sync.Pool{New: func() any { return new(search) }}

// solve poses a problem. The problem may move q.system, which starts as s.
func solve(ctx context.Context, s *System, targets *Targets, problem func(q *search) Answer) (Answer, error) {
	q := searches.Get().(*search)
	defer searches.Put(q)
	*q = search{evaluator: evaluator{ctx: ctx, system: *s}, goals: q.goals[:0], efforts: q.efforts[:0]}
	if err := q.system.prepare(); err != nil {
		return Answer{}, err
	}
	q.goals = appendGoals(q.goals, s, targets)
	if err := checkGoals(&q.system, q.goals); err != nil {
		return Answer{}, err
	}
	slices.SortStableFunc(q.goals, func(a, b Goal) int { return int(q.effortOf(a) - q.effortOf(b)) })
	for _, g := range q.goals {
		q.efforts = append(q.efforts, q.effortOf(g))
		if s.Path.RoundTrip > 0 && s.RoundTripForbids(g) {
			q.forbidden |= SetOf(g.Metric)
		}
	}
	var answer Answer
	if q.simulates() {
		answer = q.bySimulation(problem)
	} else {
		answer = q.byFormula(problem)
	}
	if q.err != nil {
		return Answer{}, q.err
	}
	if s.Split > 1 {
		return answer.joined(s.Split)
	}
	return answer, nil
}

// byFormula solves the problem. The port's curve is not quite monotone, so a plan that speedMargin finds may miss the
// figure itself. The search is then repeated with more leeway, and last of all by the figures.
func (q *search) byFormula(problem func(q *search) Answer) (answer Answer) {
	if q.leeway = leeways[0]; !slices.ContainsFunc(q.goals, q.hasSpeedMargin) {
		return problem(q)
	}
	start := q.system
	for _, q.leeway = range leeways {
		q.system = start
		q.moved()
		if answer = problem(q); !answer.Planned() {
			break
		}
		q.system = answer.Plan
		q.moved()
		if !slices.ContainsFunc(q.goals, func(g Goal) bool { return q.hasSpeedMargin(g) && !g.MetBy(q.value(g)) }) {
			break
		}
	}
	return answer
}

var leeways = [...]float64{1e-3, 2e-2, 0}

func (q *search) hasSpeedMargin(g Goal) bool {
	return g.Metric.spec().fromOffer != nil && q.leeway > 0 && q.system.Method(g.Metric) == Approximate
}

func (q *search) effortOf(g Goal) effort {
	s, spec := &q.system, g.Metric.spec()
	switch {
	case len(s.Trace) > 0: // its figures need not be monotone, so all goals must hold at the point found
		return integrated
	case s.Method(g.Metric) == Simulated:
		return simulated
	case s.Method(g.Metric) == Approximate:
		return approximated
	case spec.costly, len(s.Classes) > 0 && !spec.fromInputs, spec.stepwise && s.Coverage != nil:
		return integrated
	}
	return summed
}

func (q *search) simulates() bool { return q.efforts[len(q.efforts)-1] == simulated }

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
	spec := g.Metric.spec()
	if spec.needsLimit && q.system.MaxFlows == 0 {
		return 0
	}
	e, err := q.figure(g.Metric, g.class)
	if err == nil && (len(q.system.Classes) > 0 || g.Metric.Costly()) {
		err = q.ctx.Err()
	}
	if err == nil && q.run != nil && !e.Known() && !spec.geometric && !spec.fromInputs {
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
	// A calibrated throughput does not vanish at full load, so nothing else keeps a plan from overload by rounding.
	s := &q.system
	brimful := s.Calibration != nil && s.MostFlows() == 0 && s.Load() > 1-1e-10
	if brimful || !s.HasSteadyState() {
		return -1
	}
	worst := math.Inf(1)
	for _, g := range goals {
		if q.hasSpeedMargin(g) {
			worst = min(worst, q.speedMargin(g))
			continue
		}
		margin := g.margin(q.value(g))
		if margin >= -verdictTolerance && q.onlyRoundingMeets(g) {
			margin = min(margin, -1e-17)
			if s.AllowRounding {
				margin += verdictTolerance / 2
			}
		}
		worst = min(worst, margin)
	}
	return worst
}

// onlyRoundingMeets reports a target that only rounding can meet: the peak rate itself, where flows can be slowed, or
// the best that the round trip allows.
func (q *search) onlyRoundingMeets(g Goal) bool {
	s := &q.system
	if s.Path.RoundTrip > 0 && g.Metric.Correctable() {
		return q.forbidden.Has(g.Metric) && !(s.PeakRate > 0 && s.NeverSlowed())
	}
	peak := s.peakRate(g.class)
	if peak == 0 || s.NeverSlowed() && s.oneRate() && peak == s.PeakRate || len(s.Trace) > 0 {
		return false
	}
	if g.Metric == MeanTransferTime {
		return (g.class == wholeLink || s.Tiered()) && g.Target <= s.flowSize(g.class)/peak
	}
	return g.Metric.Bound() == AtLeast && !g.Metric.spec().stepwise && g.Target >= peak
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

// firstCount is solver.First, starting from the nearest formula's answer if the search has to simulate.
func (q *search) firstCount(holds func(n int) bool, guess, most int) (int, bool) {
	if q.simulates() && !q.byNearestFormula {
		q.byNearestFormula = true
		if near, found := solver.First(holds, guess, 1, most); found {
			guess = near
		}
		q.byNearestFormula = false
	}
	return solver.First(holds, guess, 1, most)
}
