package network

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

func (c *testCase) analyze(t *testing.T, opt Options) *Analysis {
	opt.Samples, opt.Statistic = c.samples, secondHighest
	opt.Down, opt.Residual, opt.AllowCutOff = c.down, c.residual, c.failover != nil
	return check.Must(c.graph().Analyze(t.Context(), c.demands, opt))
}

// compareWithPlain checks every link in every state. A want of zero must be met exactly.
func (c *testCase) compareWithPlain(t *testing.T, kinds []Kind, years, tolerance float64) {
	failures := check.Must(c.graph().Failures(kinds...))
	a := c.analyze(t, Options{Failures: failures})
	normal := c.plainRouting(Failure{}, years)
	during := make([][]Load, len(failures))
	for i, f := range failures {
		during[i] = c.plainRouting(f, years)
		for link, got := range check.Must(a.During(f, years)) {
			check.Close(t, "forward in "+f.Name, got.Forward, during[i][link].Forward, tolerance)
			check.Close(t, "backward in "+f.Name, got.Backward, during[i][link].Backward, tolerance)
		}
		c.compareHarm(t, a, i, f, years, tolerance)
	}
	for link := range c.links {
		check.Close(t, "normal forward", a.Normal(link, years).Forward, normal[link].Forward, tolerance)
		check.Close(t, "normal backward", a.Normal(link, years).Backward, normal[link].Backward, tolerance)
		want := 0.0
		for i, f := range failures {
			if !c.isSkipped(f) {
				want = max(want, during[i][link].Busier())
			}
		}
		got, failure := a.Worst(link, years)
		check.Close(t, "worst", got, want, tolerance)
		if failure < 0 {
			continue
		}
		check.Close(t, "traffic in the failure named", during[failure][link].Busier(), want, tolerance)
		if c.isDown(link, failures[failure]) || c.isSkipped(failures[failure]) {
			t.Errorf("link %d does not survive its worst failure", link)
		}
	}
}

func (c *testCase) compareHarm(t *testing.T, a *Analysis, index int, f Failure, years, tolerance float64) {
	want, impact := c.plainHarm(f, years), a.Impact(index)
	check.Close(t, "unserved in "+f.Name, a.Unserved(index, years), want.unserved, tolerance)
	if years == 0 {
		check.Close(t, "unserved today in "+f.Name, impact.Unserved, want.unserved, tolerance)
		check.Close(t, "lost in "+f.Name, impact.Lost, want.lost, tolerance)
	}
	pairs := check.Must(a.CutOff(t.Context(), f, years))
	if len(pairs) != len(want.cutOff) || impact.CutOff != len(pairs) || impact.Skipped != c.isSkipped(f) {
		t.Errorf("%s cuts off %v, with %+v; want %v", f.Name, pairs, impact, want.cutOff)
	}
	for i, p := range pairs {
		check.Close(t, "a pair cut off in "+f.Name, p.Traffic, want.cutOff[[2]int{p.From, p.To}], tolerance)
		if i > 0 && p.Traffic > pairs[i-1].Traffic {
			t.Errorf("out of order: %v", pairs)
		}
	}
}

func forSeeds(t *testing.T, count uint64, test func(*testing.T, check.Random)) {
	for seed := range count {
		if !t.Run(fmt.Sprint("seed", seed), func(t *testing.T) { test(t, check.Seeded(seed)) }) {
			return
		}
	}
}

func TestAgreesWithPlainRouting(t *testing.T) {
	forSeeds(t, 120, func(t *testing.T, random check.Random) {
		randomCase(random, 2+random.IntN(8), 1).compareWithPlain(t, everyKind, 0, 1e-8)
	})
}

func TestFailoverTransitAndDownAgreeWithPlainRouting(t *testing.T) {
	forSeeds(t, 200, func(t *testing.T, random check.Random) {
		randomCase(random, 2+random.IntN(7), 1).complicate(random).compareWithPlain(t, everyKind, 0, 1e-8)
	})
	forSeeds(t, 40, func(t *testing.T, random check.Random) {
		c := randomCase(random, 3+random.IntN(4), 1+2*random.IntN(2), -0.2, 0.15, 0.6).complicate(random)
		c.compareWithPlain(t, everyKind, float64(3*random.IntN(3)), 1e-6)
	})
}

func TestResidualsAgreeWithPlainRouting(t *testing.T) {
	forSeeds(t, 60, func(t *testing.T, random check.Random) {
		c := randomCase(random, 2+random.IntN(6), 1+2*random.IntN(2), 0.2).addResiduals(random)
		if random.OneIn(2) {
			c.complicate(random)
		}
		c.compareWithPlain(t, everyKind, float64(3*random.IntN(2)), 1e-8)
	})
}

// Past 64 nodes, the sets of destinations and of pending nodes take several words.
func TestAgreesWithPlainRoutingOnALargerGraph(t *testing.T) {
	c := randomCase(check.Seeded(3), 80, 1)
	c.demands = c.demands[:200]
	c.compareWithPlain(t, []Kind{NodeFailure, RiskFailure}, 0, 1e-8)
}

func TestEachSampleIsRoutedBeforeTheStatistic(t *testing.T) {
	forSeeds(t, 30, func(t *testing.T, random check.Random) {
		randomCase(random, 3+random.IntN(4), 5).compareWithPlain(t, everyKind, 0, 1e-8)
	})
}

func TestEachDemandGrowsAtItsOwnRate(t *testing.T) {
	forSeeds(t, 40, func(t *testing.T, random check.Random) {
		c := randomCase(random, 3+random.IntN(4), 1+2*random.IntN(2), -0.2, 0, 0.15, 0.6)
		c.compareWithPlain(t, everyKind, random.Between(0.5, 10), 1e-6)
	})
}

func TestManyRatesOfGrowthAreInterpolated(t *testing.T) {
	forSeeds(t, 24, func(t *testing.T, random check.Random) {
		c, spread := randomCase(random, 7, 1+3*random.IntN(2)), []float64{0.001, 0.15, 1}[random.IntN(3)]
		for len(c.demands) < 40 {
			c.demands = append(c.demands, c.demands...)
		}
		for i := range c.demands {
			c.demands[i].Growth = spread*random.Float64() - 0.2
		}
		if random.OneIn(3) {
			c.complicate(random)
		}
		for _, years := range []float64{0, 15 * random.Float64(), 15 + 10*random.Float64()} {
			c.compareWithPlain(t, []Kind{LinkFailure}, years, 2e-7)
		}
		a := c.analyze(t, Options{Failures: check.Must(c.graph().Failures(LinkFailure))})
		for link, want := range c.plainRouting(Failure{}, MaxYears) {
			check.Close(t, "at the end of time", a.Normal(link, MaxYears).Busier(), want.Busier(), 2e-7)
			if worst, _ := a.Worst(link, 40); a.WorstBound(link, 3, 40) < worst*(1-2e-7) {
				t.Errorf("link %d passes a bound that spans windows", link)
			}
		}
	})
}

func TestALinksOwnGrowthHoldsInALaterWindow(t *testing.T) {
	c := &testCase{nodes: 3, samples: 1}
	for i := range 30 {
		c.demands = append(c.demands, Demand{From: 0, To: 1, Traffic: 1, Growth: float64(i) / 20})
	}
	c.addLink(0, 1, 1)
	c.addLink(0, 2, 1)
	c.addLink(2, 1, 1)
	cut := Failure{Links: []int{0}}
	loads := check.Must(c.analyze(t, Options{LinkGrowth: map[int]float64{1: 1}}).During(cut, 30))
	check.Close(t, "with its own growth", loads[1].Forward, 30<<30, 1e-12)
	check.Close(t, "with the demands'", loads[2].Forward, c.plainRouting(cut, 30)[2].Forward, 2e-7)
}

func TestALinksOwnGrowthReplacesTheDemands(t *testing.T) {
	c := &testCase{nodes: 3, samples: 1, demands: []Demand{{0, 2, 100, 0.5, 0}, {1, 2, 10, 0, 0}}}
	c.addLink(0, 1, 1)
	c.addLink(1, 2, 1)
	a := c.analyze(t, Options{LinkGrowth: map[int]float64{1: 1}})
	check.Close(t, "by the demands", a.Normal(0, 2).Forward, 225, 1e-12)
	check.Close(t, "by the link", a.Normal(1, 2).Forward, 440, 1e-12)
}

func TestFlowIsConservedAtEachNode(t *testing.T) {
	forSeeds(t, 20, func(t *testing.T, random check.Random) {
		c := randomCase(random, 5+random.IntN(25), 1)
		a := c.analyze(t, Options{})
		for _, f := range check.Must(c.graph().Failures(LinkFailure, NodeFailure, RiskFailure)) {
			in, out := make([]float64, c.nodes), make([]float64, c.nodes)
			distance := c.distances(f)
			for _, d := range c.demands {
				if !math.IsInf(distance[d.From][d.To], 1) {
					in[d.From] += d.Traffic
					out[d.To] += d.Traffic
				}
			}
			for link, load := range check.Must(a.During(f, 0)) {
				l := c.links[link]
				out[l.From], in[l.To] = out[l.From]+load.Forward, in[l.To]+load.Forward
				out[l.To], in[l.From] = out[l.To]+load.Backward, in[l.From]+load.Backward
			}
			for node := range in {
				check.Close(t, "out of a node in "+f.Name, out[node], in[node], 1e-8)
			}
		}
	})
}

func TestSameResultOnAnyNumberOfCores(t *testing.T) {
	forSeeds(t, 4, func(t *testing.T, random check.Random) {
		c := randomCase(random, 25, 2, 0, 0.1, 0.4)
		failures := check.Must(c.graph().Failures(everyKind...))
		outcome := func(workers int) (peaks []peak, impacts []Impact) {
			a := c.analyze(t, Options{Failures: failures, Workers: workers})
			for link := range c.links {
				for _, years := range []float64{0, 6} {
					traffic, failure := a.Worst(link, years)
					peaks = append(peaks, peak{traffic, failure})
				}
			}
			return peaks, a.impacts
		}
		wantPeaks, wantImpacts := outcome(1)
		for _, workers := range []int{2, 7} {
			peaks, impacts := outcome(workers)
			if !slices.Equal(peaks, wantPeaks) || !reflect.DeepEqual(impacts, wantImpacts) {
				t.Errorf("%d workers differ from one", workers)
			}
		}
	})
}

func TestReroutingAllocatesNothing(t *testing.T) {
	c := randomCase(check.Seeded(1), 40, 1)
	failures := check.Must(c.graph().Failures(LinkFailure, NodeFailure))
	r := newRerouter(c.analyze(t, Options{}).routing)
	allocations := testing.AllocsPerRun(1, func() {
		for batch := range slices.Chunk(failures, mostInBatch) {
			check.Must(0, r.try(batch, func(int) error { return nil }))
		}
	})
	if allocations > 0 {
		t.Errorf("%g allocations", allocations)
	}
}

func TestDecimalMetricsTie(t *testing.T) {
	c := &testCase{nodes: 3, samples: 1, demands: []Demand{{From: 0, To: 2, Traffic: 10}}}
	c.addLink(0, 1, 0.1)
	c.addLink(1, 2, 0.2)
	c.addLink(0, 2, 0.3)
	c.addLink(0, 2, 0.01)
	loads := check.Must(c.analyze(t, Options{}).During(Failure{Links: []int{3}}, 0))
	if want := []Load{{5, 0}, {5, 0}, {5, 0}, {}}; !slices.Equal(loads, want) {
		t.Errorf("got %v, want %v", loads, want)
	}
}

func TestImpact(t *testing.T) {
	c := &testCase{nodes: 4, samples: 1, demands: []Demand{{0, 1, 6e9, 0, 0}, {3, 1, 1e9, 0, 0}, {0, 3, 2e9, 0, 0}}}
	c.addLink(0, 1, 1)
	c.addLink(1, 2, 1)
	c.addLink(2, 0, 1)
	c.addLink(2, 3, 1)
	failures := check.Must(c.graph().Failures(LinkFailure))
	a := c.analyze(t, Options{Failures: failures, Limits: []float64{7.5e9, 7.5e9, 7.5e9, 1e9}})
	if got, want := a.Impact(0), (Impact{WorstLink: 2, WorstLoad: 0.8, PushedLinks: 1}); !reflect.DeepEqual(got, want) {
		t.Errorf("a cut in the ring: got %+v, want %+v", got, want)
	}
	want := Impact{Unserved: 3e9, CutOff: 2, LargestCutOff: []Pair{{0, 3, 2e9}, {3, 1, 1e9}}, WorstLink: -1}
	if got := a.Impact(3); !reflect.DeepEqual(got, want) {
		t.Errorf("the spur: got %+v, want %+v", got, want)
	}
}

func TestADirectedCutTakesTheOppositeLink(t *testing.T) {
	c := &testCase{nodes: 3, directed: true}
	for _, ends := range [][2]int{{0, 1}, {0, 1}, {1, 0}, {1, 2}, {1, 0}} {
		c.addLink(ends[0], ends[1], 1)
	}
	c.links[1].Risks, c.links[4].Risks = []string{"duct"}, []string{"duct"}
	want := []Failure{
		{"l0", LinkFailure, []int{0, 2}, nil},
		{"l1", LinkFailure, []int{1, 4}, nil},
		{"l3", LinkFailure, []int{3}, nil},
		{"duct", RiskFailure, []int{1, 4}, nil},
	}
	if got := check.Must(c.graph().Failures(RiskFailure, LinkFailure)); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestFaultsAreRefused(t *testing.T) {
	sound := Link{Name: "a", From: 0, To: 1, Metric: 1}
	for want, link := range map[error]Link{
		ErrRepeatedName: sound,
		ErrUnknownNode:  {To: 3, Metric: 1},
		ErrSelfLoop:     {Metric: 1},
		ErrMetric:       {To: 1},
		ErrMetricRange:  {To: 1, Metric: 1e10},
		ErrCapacity:     {To: 1, Metric: 1, Capacity: math.NaN()},
	} {
		_, err := New(nodeNames(3), []Link{sound, link}, false)
		if fault, found := errors.AsType[*LinkError](err); !found || fault.Index != 1 || !errors.Is(err, want) {
			t.Errorf("got %v, want %v in link 1", err, want)
		}
	}
	g := check.Must(New(nodeNames(3), []Link{sound}, false))
	for want, demand := range map[error]Demand{
		ErrUnknownNode: {To: -1},
		ErrTraffic:     {To: 1, Traffic: -1},
		ErrGrowth:      {To: 1, Growth: -1},
		ErrSample:      {To: 1, Sample: 1},
		ErrNoPath:      {To: 2, Traffic: 1},
	} {
		_, err := g.Analyze(t.Context(), []Demand{{To: 2}, demand}, Options{})
		if fault, found := errors.AsType[*DemandError](err); !found || fault.Index != 1 || !errors.Is(err, want) {
			t.Errorf("got %v, want %v in demand 1", err, want)
		}
	}
}

func ring(nodes int) *testCase {
	c := &testCase{nodes: nodes, samples: 1}
	for i := range nodes {
		c.addLink(i, (i+1)%nodes, 1)
		c.demands = append(c.demands, Demand{From: (i + nodes/3) % nodes, To: i, Traffic: 1})
	}
	return c
}

func TestLargeJobsAreRefused(t *testing.T) {
	_, tooManyPairs := ring(1100).graph().Failures(LinkPairFailure)
	c := ring(600)
	pairs := check.Must(c.graph().Failures(LinkPairFailure))
	_, tooSlow := c.graph().Analyze(t.Context(), c.demands, Options{Failures: pairs})
	_, tooBig := c.graph().Analyze(t.Context(), c.demands, Options{Samples: 1000, Statistic: secondHighest})
	for _, err := range []error{tooManyPairs, tooSlow, tooBig} {
		if limit, found := errors.AsType[*LimitError](err); !found || limit.Hint == "" {
			t.Errorf("got %v, want a limit with a hint", err)
		}
	}
}

func TestProgressCanCancel(t *testing.T) {
	c := ring(50)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	last := 0
	progress := func(done, _ int) {
		last = done
		if done > 0 {
			cancel()
		}
	}
	failures := check.Must(c.graph().Failures(LinkFailure))
	_, err := c.graph().Analyze(ctx, c.demands, Options{Failures: failures, Workers: 1, Progress: progress})
	if !errors.Is(err, context.Canceled) || last == 0 || last == len(failures) {
		t.Errorf("got %v after %d failures", err, last)
	}
}

func TestBoundsHoldBetweenTwoTimesAndCloseAsTheyMeet(t *testing.T) {
	forSeeds(t, 30, func(t *testing.T, random check.Random) {
		c := randomCase(random, 3+random.IntN(4), 4, -0.4, 0, 0.5)
		failures := check.Must(c.graph().Failures(LinkFailure))
		a, from := c.analyze(t, Options{Failures: failures}), 3*random.Float64()
		for _, years := range []float64{from, from + 0.7, from + 1.3, from + 2} {
			normal, worst := c.plainRouting(Failure{}, years), make([]float64, len(c.links))
			for _, f := range failures {
				for link, load := range c.plainRouting(f, years) {
					worst[link] = max(worst[link], load.Busier())
				}
			}
			for link := range c.links {
				if a.NormalBound(link, from, from+2) < normal[link].Busier()*(1-1e-9) || a.WorstBound(link, from, from+2) < worst[link]*(1-1e-9) {
					t.Errorf("link %d passes its bound after %g years", link, years)
				}
				check.Close(t, "the normal bound at one time", a.NormalBound(link, years, years), normal[link].Busier(), 1e-6)
				check.Close(t, "the worst bound at one time", a.WorstBound(link, years, years), worst[link], 1e-6)
			}
		}
	})
}

func TestUnroutedAndLostAgreeWithPlainRouting(t *testing.T) {
	forSeeds(t, 100, func(t *testing.T, random check.Random) {
		c := randomCase(random, 3+random.IntN(5), 1, 0, 0.5).complicate(random)
		a, s := c.analyze(t, Options{}), c.state(Failure{})
		unrouted, lost := map[[2]int]float64{}, 0.0
		for _, d := range c.demands {
			traffic, ends := d.Traffic*math.Pow(1+d.Growth, 2), s.ends(d)
			if len(ends) == 0 && d.From != d.To {
				lost += traffic
			}
			for _, pair := range ends {
				if !s.hasPath(pair[0], pair[1]) && d.From != d.To {
					unrouted[pair] += traffic / float64(len(ends))
				}
			}
		}
		check.Close(t, "lost", a.Lost(2), lost, 1e-9)
		if pairs := a.Unrouted(2); len(pairs) != len(unrouted) {
			t.Fatalf("%v have no path; want %v", pairs, unrouted)
		}
		for _, p := range a.Unrouted(2) {
			check.Close(t, "a pair with no path", p.Traffic, unrouted[[2]int{p.From, p.To}], 1e-9)
		}
	})
}
