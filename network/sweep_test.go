package network

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

// withMetric is the case with one metric on some links, each way that is open.
func (c *testCase) withMetric(links []int, metric float64) *testCase {
	other := *c
	other.links = slices.Clone(c.links)
	for _, link := range links {
		l := &other.links[link]
		if l.MetricBack == 0 {
			l.MetricBack = l.Metric
		}
		for _, m := range []*float64{&l.Metric, &l.MetricBack} {
			if !math.IsInf(*m, 1) {
				*m = metric
			}
		}
	}
	return &other
}

func sweptCase(random check.Random) *testCase {
	nodes, samples := 3+random.IntN(6), 1+2*random.IntN(2)
	c := randomCase(random, nodes, samples, 0.2)
	switch random.IntN(3) {
	case 0:
		c = randomCase(random, nodes, samples, -0.2, 0.15, 0.6)
	case 1:
		c.addResiduals(random)
	}
	for i := 0; i < len(c.links) && !c.directed; i++ {
		if random.OneIn(6) {
			c.links[i].Metric -= 0.5
		}
	}
	if random.OneIn(2) {
		c.complicate(random)
	}
	return c
}

func TestASweepAgreesWithPlainRouting(t *testing.T) {
	var sweep Sweep
	forSeeds(t, 400, func(t *testing.T, random check.Random) {
		c := sweptCase(random)
		cuts, failures := check.Must(c.graph().Failures(LinkFailure)), check.Must(c.graph().Failures(everyKind[:3]...))
		a, index, f := c.analyze(t, Options{Failures: failures}), -1, Failure{}
		if !random.OneIn(3) {
			index = random.IntN(len(failures))
			f = failures[index]
		}
		// The snapshot is one that has taken paths over from another.
		like := a.Snapshot(index, nil)
		c = c.withMetric(cuts[random.IntN(len(cuts))].Links, float64(1+random.IntN(6)))
		a = check.Must(a.WithMetrics(t.Context(), c.graph().Metrics(), 1))

		links, low, high, years := cuts[random.IntN(len(cuts))].Links, 1+random.IntN(2), 3+random.IntN(15), []float64{0, 3}
		sweep.Start(a.Snapshot(index, like), links, low, high, years)
		breaks := sweep.Breaks(nil)
		var above []Load
		for metric := high; metric >= low; metric-- {
			then := c.withMetric(links, float64(metric))
			now := then.plainRouting(f, 0)
			if above != nil && !slices.Contains(breaks, metric) && !slices.Equal(now, above) {
				t.Errorf("the traffic changes at %d, which is not among %v", metric, breaks)
			}
			if above = now; random.OneIn(3) {
				continue
			}
			sweep.At(metric)
			for i := range years {
				for link, want := range then.plainRouting(f, years[i]) {
					check.Close(t, fmt.Sprint("link ", link, " at metric ", metric), sweep.Traffic(i)[link], want.Busier(), 1e-7)
				}
			}
		}
	})
}

// Where paths do not tie, a relief is all that a metric can take off.
func TestReliefsBoundWhatAMetricTakesOff(t *testing.T) {
	forSeeds(t, 40, func(t *testing.T, random check.Random) {
		c := randomCase(random, 4+random.IntN(5), 1)
		for i := range c.links {
			c.links[i].Metric += math.Ldexp(1, -2-i%20) + math.Ldexp(float64(i/20), -23)
		}
		a, link := c.analyze(t, Options{}), random.IntN(len(c.links))
		was := a.Normal(link, 0).Busier()
		for other, relief := range a.Snapshot(-1, nil).Reliefs(link) {
			for metric := 1.0; metric < 12; metric++ {
				most := relief.Raised
				if metric < c.links[other].Metric {
					most = relief.Lowered
				}
				if now := c.withMetric([]int{other}, metric).plainRouting(Failure{}, 0)[link].Busier(); was-now > most+1e-3 {
					t.Fatalf("metric %g on link %d takes %g off, and its relief is %+v", metric, other, was-now, relief)
				}
			}
		}
	})
}

func TestTheTightestCutBoundsEveryRoutingAndIsMostlyTheBest(t *testing.T) {
	found, tried := 0, 0
	forSeeds(t, 100, func(t *testing.T, random check.Random) {
		c := randomCase(random, 3+random.IntN(6), 1)
		normal, failed := make([]float64, len(c.links)), make([]float64, len(c.links))
		for link := range normal {
			normal[link] = random.Between(1e9, 4e9)
			failed[link] = 1.5 * normal[link]
		}
		a := c.analyze(t, Options{Failures: check.Must(c.graph().Failures(LinkFailure, NodeFailure))})
		cut, best := a.TightestCut(normal, failed), 0.0
		for set := range 1 << c.nodes {
			inside := make([]bool, c.nodes)
			for node := range inside {
				inside[node] = set>>node&1 == 1
			}
			best = max(best, a.cutAround(inside, normal, failed).Load)
		}
		if tried++; cut.Load >= best*(1-1e-9) {
			found++
		}
		for range 20 {
			metrics := make([]float64, 2*len(c.links))
			for arc := range metrics {
				metrics[arc] = float64(1 + random.IntN(4))
			}
			other, most := check.Must(a.WithMetrics(t.Context(), metrics, 1)), 0.0
			for link := range c.links {
				worst, _ := other.Worst(link, 0)
				most = max(most, other.Normal(link, 0).Busier()/normal[link], worst/failed[link])
			}
			if most < best*(1-1e-9) {
				t.Fatalf("metrics %v give a load of %g, below the bound of %g", metrics, most, best)
			}
		}
	})
	if found < tried*85/100 {
		t.Errorf("it found the tightest cut in %d networks of %d", found, tried)
	}
}
