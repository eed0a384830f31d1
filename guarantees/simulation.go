package guarantees

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/dimension/dimension/internal/pace"
	"github.com/dimension/dimension/queue/sim"
)

// ErrUndecided is the error of a search whose intervals allow both an answer and none, as with very rare blocking.
var ErrUndecided = errors.New("the simulation cannot tell whether the targets can be met")

var errTooFewFlows = errors.New("the simulation saw too few flows")

// pilotFlows is the length of the first, rough runs of a search by simulation.
const pilotFlows = 256_000

// bySimulation solves the problem twice, by the worse and by the better end of each interval, which gives the answer's
// own interval. All runs share one seed, so the figures move smoothly with the unknown. The runs grow until the two
// answers agree well within the precision, since the safe one is returned.
//
// If time runs out while the worse end still allows no answer, the nearest formula gives one, marked Unconfirmed.
func (q *search) bySimulation(problem func(q *search) Answer) Answer {
	ctx, start, options := q.ctx, q.system, q.system.Simulation.WithDefaults()
	goal := 0.6 * options.Precision
	q.runs, q.found = map[runKey]*sim.Result{}, map[guessKey]float64{}
	pass := func(from System, optimistic bool) Answer {
		q.system, q.optimistic = from, optimistic
		q.moved()
		return problem(q)
	}
	var safe, optimist Answer
	attempt := func(ctx context.Context, length pace.Length) (next, warmUp int64, err error) {
		from := start
		from.Simulation.Flows, from.Simulation.Hurried, from.Simulation.TimeLimit = length.Flows, length.Hurried, 0
		q.ctx, q.err = ctx, nil
		clear(q.runs)
		worse, better := pass(from, false), pass(from, true)
		if errors.Is(q.err, errTooFewFlows) && length.Hurried { // there may be no time for more
			worse, better, q.err = Answer{Outcome: Infeasible}, Answer{}, nil
		}
		if q.err != nil {
			return 0, 0, q.err
		}
		safe, optimist = worse, better
		start.Simulation.Flows, start.Simulation.Hurried = length.Flows, length.Hurried
		larger := max(safe.Value, optimist.Value, math.SmallestNonzeroFloat64)
		width := math.Abs(safe.Value-optimist.Value) / larger
		settled := width <= goal && safe.Outcome == optimist.Outcome
		if !settled && options.Flows == 0 && length.Flows < options.Budget {
			next = options.Lengthen(length.Flows, min(width, 8*goal), goal)
		}
		return next, q.meanWarmUp(), nil
	}
	first := pace.Length{Flows: cmp.Or(options.Flows, min(pilotFlows, options.Budget)), Hurried: options.Hurried}
	cutShort, err := pace.Fit(ctx, options.TimeLimit, first, attempt)
	q.ctx, q.err = ctx, err

	undecided := func() bool { return safe.Outcome == Infeasible && optimist.Outcome != Infeasible }
	if undecided() && cutShort {
		q.byNearestFormula = true
		safe = pass(start, false)
		safe.Unconfirmed, safe.Marginal = true, 0
		optimist.Value = cmp.Or(optimist.Value, safe.Value)
	}
	if undecided() {
		const advice = "give simulate more flows or a longer time_limit, or ease the targets"
		q.fail(fmt.Errorf("after %d flows %w; %s", start.Simulation.Flows, ErrUndecided, advice))
	}
	if safe.Value > 0 && optimist.Value > 0 {
		safe.Low, safe.High = min(safe.Value, optimist.Value), max(safe.Value, optimist.Value)
	}
	safe.CutShort = cutShort
	return safe
}

func (q *search) meanWarmUp() (flows int64) {
	for _, run := range q.runs {
		if run != nil {
			flows += run.WarmUp
		}
	}
	return flows / int64(max(len(q.runs), 1))
}

// simulationGuess returns where to start simulating, and the first stride.
func (q *search) simulationGuess(key guessKey, ax axis, goals []Goal) (guess, step float64) {
	if x, known := q.found[key]; known {
		return x, 0.01
	}
	q.byNearestFormula = true
	x, outcome := q.boundary(ax, goals)
	q.byNearestFormula = false
	if outcome != Solved {
		return ax.guess, 0.25
	}
	return x, 0.05
}
