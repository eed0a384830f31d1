package guarantees

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"
)

// A RegionRow gives, for one admission limit, the least capacity that each side of the targets needs. The feasible
// region lies above both. A capacity is 0 if any will do, and infinite if none will.
type RegionRow struct {
	MaxFlows            int
	CapacityForRate     float64 // for all targets but blocking
	CapacityForBlocking float64
}

func (r RegionRow) capacity() float64 { return max(r.CapacityForRate, r.CapacityForBlocking) }

// LeastCapacityAndLimit finds the capacity and admission limit that together meet the targets with least capacity.
// It needs a target on blocking and at least one other.
func LeastCapacityAndLimit(ctx context.Context, s System, targets Targets) (Answer, error) {
	return solve(ctx, &s, &targets, func(q *search) Answer { return q.jointOptimum(false) })
}

// FeasibleRegion is LeastCapacityAndLimit with the region's edge, from a limit of 1 to past the optimum.
func FeasibleRegion(ctx context.Context, s System, targets Targets) (Answer, error) {
	return solve(ctx, &s, &targets, func(q *search) Answer { return q.jointOptimum(true) })
}

// jointOptimum uses that the rates need more capacity as the limit rises, and blocking less: the optimum is at one of
// the two whole limits beside the crossing.
func (q *search) jointOptimum(withRegion bool) Answer {
	blocking, others := q.splitBlocking()
	if len(blocking) == 0 || len(others) == 0 {
		q.fail(errors.New("choosing capacity and limit together needs a target on blocking and another on the service"))
		return Answer{}
	}
	rows := map[int]RegionRow{}
	least := func(goals []Goal) float64 {
		capacity, outcome := q.boundary(q.capacityAxis(goals), goals)
		switch outcome {
		case Infeasible:
			return math.Inf(1)
		case Unbounded:
			return 0
		}
		return capacity
	}
	leastForBlocking := func() float64 {
		if q.system.hasClosedForms() {
			capacity := capacityForBlocking(q.system.Link, blocking[0].Target)
			if capacity > 0 {
				return capacity
			}
		}
		return least(blocking)
	}
	row := func(limit int) RegionRow {
		r, known := rows[limit]
		if !known {
			q.system.MaxFlows = limit
			r = RegionRow{limit, least(others), leastForBlocking()}
			if !q.byNearestFormula {
				rows[limit] = r
			}
		}
		return r
	}
	most := q.mostLimit()
	crossed := func(limit int) bool {
		r := row(limit)
		return r.CapacityForRate >= r.CapacityForBlocking
	}
	crossing, found := q.firstCount(crossed, 1, most)
	if !found {
		crossing = most
	}
	best := row(crossing)
	if crossing > 1 && row(crossing-1).capacity() <= best.capacity() {
		best = row(crossing - 1)
	}
	q.system.MaxFlows = best.MaxFlows
	if best.MaxFlows == 1 && math.IsInf(best.CapacityForRate, 1) { // no limit helps these, so blocking is not to blame
		least(others)
		return q.infeasible("no capacity and limit meet the targets: even for a lone flow", q.unmet(others))
	}
	answer := q.leastCapacity()
	if !withRegion || answer.Outcome != Solved || q.optimistic {
		return answer
	}
	for _, limit := range regionLimits(best.MaxFlows, most, q.simulates()) {
		row(limit)
	}
	for _, limit := range slices.Sorted(maps.Keys(rows)) {
		if limit <= regionEnd(best.MaxFlows, most) {
			answer.Region = append(answer.Region, rows[limit])
		}
	}
	return answer
}

func regionEnd(optimum, most int) int { return min(max(optimum+5, optimum*3/2), most) }

// regionLimits lists every limit if they are few, and otherwise the first, those near the optimum, and a spread.
func regionLimits(optimum, most int, costly bool) []int {
	end := regionEnd(optimum, most)
	if costly {
		return []int{1, min(2, end), (optimum + 1) / 2, end}
	}
	const whole, dense, spread = 200, 20, 60
	var limits []int
	for limit := 1; limit <= end; limit++ {
		limits = append(limits, limit)
		if end > whole && limit >= dense && (limit < optimum-5 || limit > optimum+5) && limit < end {
			next := min(limit+end/spread, end)
			if limit < optimum {
				next = min(next, optimum-5)
			}
			limit = next - 1
		}
	}
	return limits
}
