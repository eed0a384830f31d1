package network

import (
	"context"
	"fmt"
)

// Rough costs in the steps of MaxWork.
const (
	stepsPerVisit  = 20 // to a node, beside two for each value in its row
	stepsPerSample = 60 // of a statistic, which may sort
	stepsPerLoad   = 8  // to add one node's traffic for one destination to its arcs
)

// stepsPerSearch is the cost of the paths to one destination, and of its traffic.
func (r *routing) stepsPerSearch() int { return len(r.nodes)*(40+r.width()) + 6*r.arcs() }

// Steps is the work that the analysis took, in the steps of MaxWork. It is the same on any number of cores.
func (a *Analysis) Steps() int64 { return a.steps }

// checkWork refuses failures that would take too long. The cost of one depends on the shape of the graph, from a few
// nodes for each destination in a mesh to half of all in a ring, so a few are tried and their steps counted.
func (r *routing) checkWork(ctx context.Context, failures []Failure) error {
	trials := min(len(failures)/100, 64)
	if trials == 0 {
		return nil
	}
	trial := newRerouter(r)
	row := make([]float64, r.width())
	var steps int64
	count := func(int) error {
		for arc := range r.arcs() {
			steps += int64(3 * r.width())
			if _, changed := trial.trafficOn(arc, row); changed {
				steps += int64(stepsPerSample * (r.samples - 1))
			}
		}
		return ctx.Err()
	}
	for i := range trials {
		at := (2*i + 1) * len(failures) / (2 * trials)
		if err := trial.try(failures[at:at+1], count); err != nil {
			return err
		}
	}
	steps += int64(trial.visits) * int64(stepsPerVisit+2*r.width())
	steps = steps / int64(trials) * int64(len(failures))
	if steps <= MaxWork {
		return nil
	}
	hint := "leave out pairs of links or other kinds of failure"
	if r.width() > 1 {
		hint += ", or " + r.howToNarrow()
	}
	return tooSlow(fmt.Sprint(len(failures), " failures"), steps, hint)
}

// rerouterCount is the number of workers for so many failures. It keeps their tables together within MaxValues.
func (r *routing) rerouterCount(wanted, failures int) int {
	each := (r.batchSize()*r.arcs()+len(r.nodes))*r.width() + 1
	return workerCount(wanted, min(failures, MaxValues/each))
}

// inBatches shares so many failures out over the workers. Each gets several batches, so that they end together.
func (r *routing) inBatches(ctx context.Context, workers, failures int, do func(worker, start, end int) error) error {
	size := min(r.batchSize(), failures/(4*workers)+1)
	return inParallel(ctx, workers, (failures+size-1)/size, func(worker, batch int) error {
		return do(worker, batch*size, min((batch+1)*size, failures))
	})
}
