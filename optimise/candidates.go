package optimise

import (
	"context"
	"iter"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/dimension/dimension/planner"
)

// alwaysExact is the number of candidates up to which every set is tried, whatever the effort.
const alwaysExact = 10

// A choice is the search for the candidates to build, with the metrics fixed.
type choice struct {
	*search
	metrics []*planner.Change
	best    *design
	built   []int           // of best, in rising order
	costs   map[int]float64 // the present cost of each candidate itself, once it is known
	floor   float64         // that of all other changes
	left    int64           // appraisals
}

// choose returns the best design that it finds with the changes of metric and any of the candidates, and whether it tried
// every set that could win. If the context ends, the design is the best so far.
func (s *search) choose(ctx context.Context, without *design, steps int64) (best *design, exact bool, err error) {
	c := &choice{search: s, metrics: without.added, best: without, costs: map[int]float64{}, left: steps / s.appraisalSteps}
	for _, change := range without.Appraisal.Changes {
		c.floor += change.Cost.Present
	}
	count := len(s.candidates)
	if exact = s.triesEverySet(steps); exact {
		c.left = 1 << count
		for size := 1; size <= count && err == nil; size++ {
			err = c.try(ctx, flips(nil, count, size))
		}
		return c.best, err == nil, err
	}
	// Two or three candidates may pay only together, and a swap is a flip of two.
	for size := 1; size <= 3 && c.left > 0 && err == nil; size++ {
		was := c.best
		if err = c.try(ctx, flips(c.built, count, size)); c.best != was {
			size = 0
		}
	}
	return c.best, false, err
}

func (s *search) triesEverySet(steps int64) bool {
	count := len(s.candidates)
	return count <= alwaysExact || count < 30 && 1<<count <= steps/s.appraisalSteps
}

// flips yields the sets that differ from one in so many candidates.
func flips(set []int, count, size int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		for each := combin.NewCombinationGenerator(count, size); each.Next(); {
			flipped := each.Combination(nil)
			kept := slices.DeleteFunc(slices.Clone(set), func(i int) bool { return slices.Contains(flipped, i) })
			other := append(kept, slices.DeleteFunc(flipped, func(i int) bool { return slices.Contains(set, i) })...)
			if slices.Sort(other); !yield(other) {
				return
			}
		}
	}
}

// try appraises the sets that could win, a few at a time, while there is work left.
func (c *choice) try(ctx context.Context, sets iter.Seq[[]int]) error {
	const together = 8
	var batch [][]int
	for set := range sets {
		if c.left <= 0 {
			break
		}
		if c.costsTooMuch(set) {
			continue
		}
		if batch, c.left = append(batch, set), c.left-1; len(batch) == together {
			if err := c.appraiseSets(ctx, batch); err != nil {
				return err
			}
			batch = nil
		}
	}
	return c.appraiseSets(ctx, batch)
}

// costsTooMuch reports a set whose own price is above the cost of the best design, orders and all.
func (c *choice) costsTooMuch(set []int) bool {
	least := c.floor
	for _, i := range set {
		cost, known := c.costs[i]
		if !known {
			return false
		}
		least += cost
	}
	return c.goal == planner.LeastCost && isBelow(c.best.Cost, least)
}

func (c *choice) appraiseSets(ctx context.Context, sets [][]int) error {
	lists := make([][]*planner.Change, len(sets))
	for i, set := range sets {
		lists[i] = slices.Clone(c.metrics)
		for _, candidate := range set {
			lists[i] = append(lists[i], c.candidates[candidate])
		}
	}
	designs, err := c.appraiseAll(ctx, lists)
	if err != nil {
		return err
	}
	for i, d := range designs {
		for _, change := range d.Appraisal.Changes {
			if candidate := slices.Index(c.candidates, change.Change); candidate >= 0 {
				c.costs[candidate] = change.Cost.Present
			}
		}
		if d.tooSlow && isBelow(c.valueOf(d), c.valueOf(c.best)) {
			c.droppedForDelay = true
		}
		if c.beats(d, c.best) {
			c.best, c.built = d, sets[i]
		}
	}
	return nil
}
