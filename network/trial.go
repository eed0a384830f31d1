package network

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// An Accuracy is how far the links' worst-failure traffic is from the truth when the demands are estimated, as a share
// of the truth.
type Accuracy struct {
	Mean float64
	High float64 // 95% of links are within it
}

// trialSpread is the standard deviation of the log of a trial's factors. It is chosen so that trials on the Abilene
// backbone give the errors that its measured matrices do.
const trialSpread = 0.6

const (
	trialLinks    = 400 // that the trials should come to, together
	mostTrials    = 30
	trialFailures = 10_000 // of more, an even selection is tried
)

// TryEstimate finds how well estimating does on this graph with this kind of measurement. That depends on its shape:
// in a triangle the loads give the demands exactly, and in a large mesh they say little.
//
// In each trial the demands of an Estimate, summed over their samples, are each given a lognormal factor and taken
// for the truth. Its loads, and its totals at the nodes where like has them, are given to Estimate, and the two
// matrices are compared by each link's worst failure. The trials are seeded, so the result is always the same. They
// take the metrics to be right and the counters exact. found is false if no link carries anything in a failure.
// progress is as in EstimateOptions.
func (g *Graph) TryEstimate(
	ctx context.Context, estimate *Estimate, like Measurement, failures []Failure, progress func(done, total int),
) (accuracy Accuracy, found bool, err error) {
	if len(failures) == 0 {
		return Accuracy{}, false, nil
	}
	base, failures := g.summed(estimate.Demands), everyFew(failures, trialFailures)
	trials := min((trialLinks-1)/max(len(g.links), 1)+1, mostTrials)
	errs := make([][]float64, trials)
	rounds := newMeter(trials*gravityRounds, progress)
	err = inParallel(ctx, workerCount(0, trials), trials, func(_, i int) error {
		random := rand.New(rand.NewPCG(1, uint64(i)))
		truth := slices.Clone(base)
		for k := range truth {
			truth[k].Traffic *= math.Exp(trialSpread * random.NormFloat64())
		}
		var err error
		errs[i], err = g.trial(ctx, truth, like, failures, rounds)
		return err
	})
	all := slices.Concat(errs...)
	if err != nil || len(all) == 0 {
		return Accuracy{}, false, err
	}
	slices.Sort(all)
	for _, e := range all {
		accuracy.Mean += e / float64(len(all))
	}
	accuracy.High = all[(95*len(all)+99)/100-1]
	return accuracy, true, nil
}

// summed has one demand for each pair with traffic.
func (g *Graph) summed(demands []Demand) (pairs []Demand) {
	nodes := len(g.nodes)
	sums := make([]float64, nodes*nodes)
	for _, d := range demands {
		sums[d.From*nodes+d.To] += d.Traffic
	}
	for i, sum := range sums {
		if sum > 0 {
			pairs = append(pairs, Demand{From: i / nodes, To: i % nodes, Traffic: sum})
		}
	}
	return pairs
}

func everyFew(failures []Failure, most int) []Failure {
	few := make([]Failure, min(len(failures), most))
	for i := range few {
		few[i] = failures[i*len(failures)/len(few)]
	}
	return few
}

// trial gives the error on each link that carries anything in a failure.
func (g *Graph) trial(
	ctx context.Context, truth []Demand, like Measurement, failures []Failure, rounds *meter,
) ([]float64, error) {
	want, err := g.Analyze(ctx, truth, Options{Failures: failures})
	if err != nil {
		return nil, err
	}
	measured := Measurement{Nodes: g.totalsLike(like.Nodes, truth)}
	for link := range g.links {
		measured.Links = append(measured.Links, want.Normal(link, 0))
	}
	counted := 0
	progress := func(done, _ int) {
		rounds.add(done - counted)
		counted = done
	}
	estimate, err := g.Estimate(ctx, []Measurement{measured}, EstimateOptions{Progress: progress})
	if err != nil {
		return nil, err
	}
	got, err := g.Analyze(ctx, estimate.Demands, Options{Failures: failures})
	if err != nil {
		return nil, err
	}
	var errs []float64
	for link := range g.links {
		if worst := want.peaks[link].traffic; worst > 0 {
			errs = append(errs, math.Abs(got.peaks[link].traffic/worst-1))
		}
	}
	return errs, nil
}

// totalsLike gives the demands' totals, where like has them.
func (g *Graph) totalsLike(like map[int]Total, demands []Demand) map[int]Total {
	all := make([]Total, len(g.nodes))
	for _, d := range demands {
		all[d.From].In += d.Traffic
		all[d.To].Out += d.Traffic
	}
	totals := map[int]Total{}
	for node, known := range like {
		total := all[node]
		if math.IsNaN(known.In) {
			total.In = known.In
		}
		if math.IsNaN(known.Out) {
			total.Out = known.Out
		}
		totals[node] = total
	}
	return totals
}
