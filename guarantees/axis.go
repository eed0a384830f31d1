package guarantees

import (
	"cmp"
	"math"
	"slices"

	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/solver"
)

// An axis is a continuous unknown.
type axis struct {
	place                   func(s *System, x float64)
	guess, easiest, hardest float64
	step                    float64 // the first stride from the guess, as a share of it; a quarter if zero
	origin                  float64 // the unknown is origin + x
}

// boundary finds how far towards its hardest end the axis can go, and leaves the system there.
//
// Method: each goal holds from the easiest end up to a boundary of its own, so together they hold up to the nearest of
// these. Groups of one effort are taken cheapest first, each only as far as the last one's boundary. A dear group that holds there
// costs one evaluation.
func (q *search) boundary(ax axis, goals []Goal) (x float64, outcome Outcome) {
	moveTo := func(x float64) {
		ax.place(&q.system, x)
		q.moved()
	}
	x, outcome = ax.hardest, Unbounded
	for rest := goals; len(rest) > 0; {
		level, count := q.givenEffort(rest[0]), 1
		for count < len(rest) && q.givenEffort(rest[count]) == level {
			count++
		}
		group := rest[:count]
		rest = rest[count:]
		margin := func(x float64) float64 {
			moveTo(x)
			return q.margin(group)
		}
		guess, step := ax.guess, cmp.Or(ax.step, 0.25)
		if outcome == Solved {
			guess = x
		}
		key := guessKey{q.system.MaxFlows, group[0].Metric}
		if level == simulated && !q.byNearestFormula {
			guess, step = q.simulationGuess(key, ax, group)
		}
		bracket, err := solver.Enclose(margin, guess, ax.easiest, x, step)
		if err == nil {
			x, err = solver.Refine(margin, bracket, tolerances[level])
			outcome = Solved
		}
		switch err {
		case nil:
			if level == simulated && !q.byNearestFormula {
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
	round := units.NearestRound(ax.origin+x) - ax.origin
	if outcome == Solved && round != x && math.Abs(round/x-1) < 2e-12 {
		moveTo(round)
		if q.margin(goals) >= 0 {
			return round, outcome
		}
	}
	moveTo(x)
	return x, outcome
}

// givenEffort is the effort that the goal was given when the search began.
func (q *search) givenEffort(g Goal) effort {
	if len(q.goals) == 1 {
		return q.efforts[0]
	}
	return q.efforts[slices.Index(q.goals, g)]
}

// solveFor solves for an axis, whose unknown is called noun. easiestEnd describes that end of it in words.
func (q *search) solveFor(ax axis, noun, easiestEnd string) Answer {
	x, outcome := q.boundary(ax, q.goals)
	switch outcome {
	case Infeasible:
		return q.infeasible("no "+noun+" meets the targets: "+easiestEnd, q.unmet(q.goals))
	case Unbounded:
		return Answer{Outcome: Unbounded, Reason: "every " + noun + " meets the targets"}
	}
	answer := Answer{Plan: q.system, Value: ax.origin + x}
	if len(q.goals) == 1 {
		answer.Binding = slices.Clone(q.goals)
		return answer
	}
	// The goals that bind are those that fail a little further on.
	firstSimulated := slices.Index(q.efforts, simulated)
	for _, step := range []float64{1e-9, 1e-6, 2 * tolerances[simulated], 0.01} {
		goals := q.goals
		if firstSimulated >= 0 && step < tolerances[simulated] {
			goals = goals[:firstSimulated]
		}
		ax.place(&q.system, x*(1+math.Copysign(step, ax.hardest-ax.easiest)))
		q.moved()
		answer.Binding = q.unmet(goals)
		if len(answer.Binding) > 0 {
			break
		}
	}
	q.system = answer.Plan
	q.moved()
	return answer
}
