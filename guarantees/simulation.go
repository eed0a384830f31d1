package guarantees

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/dimension/dimension/queue/sim"
)

// ErrUndecided is the error of a search whose intervals allow both an answer and none, as with very rare blocking.
var ErrUndecided = errors.New("the simulation cannot tell whether the targets can be met")

// pilotFlows is the length of the first, rough runs of a search by simulation.
const pilotFlows = 256_000

// bySimulation solves the problem twice, by the worse and by the better end of each interval, which gives the answer's
// own interval. All runs share one seed, so the figures move smoothly with the unknown. The runs grow until the two
// answers agree well within the precision, since the safe one is returned.
func (q *search) bySimulation(problem func(q *search) Answer) Answer {
	start, options := q.system, q.system.Simulation.WithDefaults()
	goal := 0.6 * options.Precision
	q.runs, q.found = map[runKey]*sim.Result{}, map[guessKey]float64{}
	for flows := cmp.Or(options.Flows, min(pilotFlows, options.Budget)); ; {
		start.Simulation.Flows = flows
		pass := func(hopeful bool) Answer {
			q.system, q.hopeful = start, hopeful
			q.moved()
			return problem(q)
		}
		safe, bold := pass(false), pass(true)
		width := math.Abs(safe.Value-bold.Value) / max(safe.Value, bold.Value, math.SmallestNonzeroFloat64)
		if q.err != nil || width <= goal && safe.Outcome == bold.Outcome || options.Flows > 0 || flows >= options.Budget {
			if safe.Value > 0 && bold.Value > 0 {
				safe.Low, safe.High = min(safe.Value, bold.Value), max(safe.Value, bold.Value)
			}
			if safe.Outcome == Infeasible && bold.Outcome != Infeasible {
				q.fail(fmt.Errorf("after %d flows %w; give simulate more flows, or ease the targets", flows, ErrUndecided))
			}
			return safe
		}
		flows = options.Lengthen(flows, min(width, 8*goal), goal)
		clear(q.runs)
	}
}

// simulationGuess returns where to start simulating, and the first stride.
func (q *search) simulationGuess(key guessKey, ax axis, goals []Goal) (guess, step float64) {
	if x, known := q.found[key]; known {
		return x, 0.01
	}
	q.neighbour = true
	x, outcome := q.boundary(ax, goals)
	q.neighbour = false
	if outcome != Solved {
		return ax.guess, 0.25
	}
	return x, 0.05
}
