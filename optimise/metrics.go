package optimise

import (
	"context"
	"sync"

	"github.com/dimension/dimension/planner"
)

// So many chains run side by side, whatever the number of cores, and start again from the best of all so many times.
const (
	chains = 4
	rounds = 4
)

// patience is the tries without gain after which a chain ends its round, at the usual effort.
const patience = 100

// tune searches for the metrics of a design, with so many steps of work. It returns the changes in the order in which
// they were found, and whether none are better. If the context ends, they are the best so far.
func (s *search) tune(ctx context.Context, d *design, steps int64) (changes []*planner.Change, exact bool, err error) {
	p, err := s.newProblem(ctx, d)
	if err != nil {
		return nil, false, err
	}
	first := p.newChain(ctx, 0)
	first.workers, first.thorough = 0, true
	first.allow(steps)
	first.descend(p.start, objectives[s.goal][0], nil)
	if stakes := first.stakesOf(p.start); len(stakes) == 0 || len(p.knobs) == 0 {
		exact = true
	} else if s.Metrics == 1 {
		exact = first.newMove(p.start, objective{}, stakes, true).tryAll() && p.isPricedExactly()
	} else {
		p.wanderAll(first, steps-first.steps)
	}
	first.prune()
	for _, setting := range first.best.settings {
		changes = append(changes, p.changeOf(setting))
	}
	return changes, exact && first.err == nil, first.err
}

// isPricedExactly is false where the cost of a link rests on traffic that is interpolated.
func (p *problem) isPricedExactly() bool { return p.times == len(p.periods) }

// wanderAll leaves the best point of all chains, or their first error, with the given one.
func (p *problem) wanderAll(first *chain, steps int64) {
	all := []*chain{first}
	for i := 1; i < chains; i++ {
		all = append(all, p.newChain(first.ctx, i))
	}
	first.workers, first.thorough = 1, false
	for round := 0; round < rounds && first.err == nil && steps > 0; round++ {
		var running sync.WaitGroup
		start, settled := first.best, make([]bool, chains)
		for i, c := range all {
			c.best = start
			c.allow(steps / int64(chains*(rounds-round)))
			running.Go(func() { settled[i] = c.wander(int(patience*p.effort()) + 1) })
		}
		running.Wait()
		share, done := steps/int64(chains*(rounds-round)), true
		for i, c := range all {
			steps -= share + c.steps - c.allowed
			if first.fail(c.err); c.best.beats(first.best) {
				first.best = c.best
			}
			done = done && settled[i]
		}
		if done && first.best == start {
			break
		}
	}
	first.workers = 0
}
