package sim

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/sizes"
)

// A kind of flow is one dimension of a chain. A stream has a duration, and a download a size.
type kind struct {
	traffic, peak, weight, size, duration float64
	most                                  int // at which the chain is cut
}

// fill finds the max-min level by bisection, with a further flow of weight 1 and no peak rate if asked.
func fill(capacity float64, kinds []kind, counts []int, further float64) float64 {
	low, high := 0.0, 1e3*capacity
	for range 70 {
		level := (low + high) / 2
		used := further * level
		for j, k := range kinds {
			used += float64(counts[j]) * min(k.peak, k.weight*level)
		}
		if used <= capacity {
			low = level
		} else {
			high = level
		}
	}
	return low
}

// A state of the chain has its flows, the rate of each kind, what a new flow would get, and its probability.
type state struct {
	counts        []int
	rates         []float64
	offer, chance float64
}

type chain []state

// solveChain solves the Markov chain of the numbers of flows by Gauss–Seidel sweeps.
func solveChain(capacity float64, kinds []kind) chain {
	strides, total := make([]int, len(kinds)), 1
	for j, k := range kinds {
		strides[j], total = total, total*(k.most+1)
	}
	c := make(chain, total)
	for i := range c {
		s := &c[i]
		for j, k := range kinds {
			s.counts = append(s.counts, i/strides[j]%(k.most+1))
		}
		level := fill(capacity, kinds, s.counts, 0)
		for _, k := range kinds {
			s.rates = append(s.rates, min(k.peak, k.weight*level))
		}
		s.offer, s.chance = fill(capacity, kinds, s.counts, 1), 1
	}
	births := func(k kind) float64 { return k.traffic / (k.size + k.peak*k.duration) }
	deaths := func(s *state, j int) float64 {
		if kinds[j].duration > 0 {
			return float64(s.counts[j]) / kinds[j].duration
		}
		return float64(s.counts[j]) * s.rates[j] / kinds[j].size
	}
	for change := 1.0; change > 1e-7; {
		change = 0
		sum := 0.0
		for i := range c {
			s, in, out := &c[i], 0.0, 0.0
			for j, k := range kinds {
				if s.counts[j] > 0 {
					in, out = in+c[i-strides[j]].chance*births(k), out+deaths(s, j)
				}
				if above := i + strides[j]; s.counts[j] < k.most {
					in, out = in+c[above].chance*deaths(&c[above], j), out+births(k)
				}
			}
			change += math.Abs(in/out - s.chance)
			s.chance = in / out
			sum += s.chance
		}
		for i := range c {
			c[i].chance /= sum
		}
	}
	return c
}

func (c chain) mean(of func(state) float64) (sum float64) {
	for _, s := range c {
		sum += s.chance * of(s)
	}
	return sum
}

func (c chain) flows(j int) func(state) float64 {
	return func(s state) float64 { return float64(s.counts[j]) }
}

// exceeded is the value that is reached in the share of the weight.
func (c chain) exceeded(share float64, value, weight func(state) float64) float64 {
	sorted := slices.Clone(c)
	slices.SortFunc(sorted, func(a, b state) int { return int(math.Copysign(1, value(b)-value(a))) })
	wanted := share * c.mean(weight)
	for _, s := range sorted {
		if wanted -= s.chance * weight(s); wanted <= 0 {
			return value(s)
		}
	}
	return 0
}

// smallPort has two tiers and streams, and so few flows that its chain can be solved.
func smallPort(weight float64) (Config, []kind) {
	c := Config{
		Link: queue.Link{Capacity: 20}, Percentile: 0.8,
		Classes:   []Class{{Traffic: 5, FlowSize: 6, Weight: 1}, {Traffic: 8, FlowSize: 10, Weight: weight}},
		PeakRates: []float64{5, 16}, Streaming: queue.Streaming{Share: 0.4, Rate: 3, Duration: 4},
	}
	kinds := []kind{{traffic: 3, peak: 5, weight: 1, size: 6, most: 14}, {traffic: 4.8, peak: 16, weight: weight, size: 10, most: 16}}
	if weight == 1 {
		return c, append(kinds, kind{traffic: 5.2, peak: 3, weight: 1, duration: 4, most: 10})
	}
	return c, append(kinds,
		kind{traffic: 2, peak: 3, weight: 1, duration: 4, most: 6}, kind{traffic: 3.2, peak: 3, weight: weight, duration: 4, most: 7})
}

// againstChain pairs a run's estimates with the chain's figures. The first two kinds are the classes' downloads.
func againstChain(c Config, kinds []kind) func(*Result) []comparison {
	truth := solveChain(c.Capacity, kinds)
	var slowed, viewing float64
	var flows, assured, degraded []float64
	for j, k := range kinds {
		flows = append(flows, truth.mean(truth.flows(j)))
		if k.duration == 0 {
			assured = append(assured, truth.exceeded(c.Percentile, func(s state) float64 { return s.rates[j] }, truth.flows(j)))
			continue
		}
		own := truth.mean(func(s state) float64 { return float64(s.counts[j]) * math.Ceil(1-1e-9-s.rates[j]/k.peak) })
		slowed, viewing, degraded = slowed+own, viewing+flows[j], append(degraded, own/flows[j])
	}
	speed := truth.exceeded(c.Percentile, func(s state) float64 { return s.offer }, func(state) float64 { return 1 })
	return func(r *Result) []comparison {
		pairs := []comparison{
			{"degraded", r.DegradedStreaming, slowed / viewing}, {"flows", r.MeanFlows, flows[0] + flows[1]},
			{"throughput", r.FlowThroughput, (kinds[0].traffic + kinds[1].traffic) / (flows[0] + flows[1])},
		}
		for k, class := range r.Classes {
			pairs = append(pairs,
				comparison{fmt.Sprint("throughput ", k), class.FlowThroughput, kinds[k].traffic / flows[k]},
				comparison{fmt.Sprint("assured ", k), class.AssuredRate, assured[k]},
				comparison{fmt.Sprint("degraded ", k), class.DegradedStreaming, degraded[k%len(degraded)]})
			if kinds[0].weight == kinds[1].weight {
				pairs = append(pairs, comparison{fmt.Sprint("speed test ", k), class.SpeedTest, min(speed, kinds[k].peak)})
			}
		}
		if kinds[0].weight == kinds[1].weight {
			pairs = append(pairs, comparison{"speed test", r.SpeedTest, speed}, comparison{"speed share", r.SpeedShare, speed / kinds[1].peak})
		}
		return pairs
	}
}

func TestTiersAndStreamsAgainstTheChain(t *testing.T) {
	for _, weight := range []float64{1, 3} {
		c, kinds := smallPort(weight)
		r := check.Must(Run(t.Context(), c, Options{Flows: 1_500_000}))
		agree(t, againstChain(c, kinds)(r))
		if r.SpeedTest.Known() != (weight == 1) || len(r.Doubts) > 0 {
			t.Errorf("weight %v: speed test %+v, doubts %v", weight, r.SpeedTest, r.Doubts)
		}
	}
}

func TestTieredIntervalsCoverTheTruth(t *testing.T) {
	c, kinds := smallPort(1)
	pairs, covered := againstChain(c, kinds), map[string]int{}
	for seed := range uint64(*seedCount) {
		for _, p := range pairs(check.Must(Run(t.Context(), c, Options{Flows: 30_000, Seed: seed}))) {
			if covered[p.name] += 0; p.estimate.Low <= p.truth*(1+1e-9) && p.truth*(1-1e-9) <= p.estimate.High {
				covered[p.name]++
			}
		}
	}
	t.Log(covered)
	for name, count := range covered {
		if 100*count < 88**seedCount {
			t.Errorf("%s covered in %d of %d runs", name, count, *seedCount)
		}
	}
}

// With one peak rate and no streams, n flows leave a new one C/(n + 1), and n is geometric.
func TestSpeedTestOnAPlainLink(t *testing.T) {
	r := check.Must(Run(t.Context(), Config{Link: link(0.7), Percentile: 0.8}, Options{Flows: 400_000}))
	agree(t, []comparison{{"speed test", r.SpeedTest, 100.0 / 5}, {"share", r.SpeedShare, 1.0 / 5}}) // 0.7⁵ < 0.2 < 0.7⁴
	check.Close(t, "tests reaching a third", r.SpeedTestsReaching(100.0/3), 1-math.Pow(0.7, 3), 0.01)
	if r.DegradedStreaming.Known() {
		t.Errorf("with no streams, %+v of them are degraded", r.DegradedStreaming)
	}

	limited := queue.Link{Capacity: 100, Traffic: 300, MaxFlows: 4}
	r = check.Must(Run(t.Context(), Config{Link: limited}, Options{Flows: 100_000}))
	agree(t, []comparison{{"speed test of admitted flows", r.SpeedTest, 25}})
}

// A stream is slowed when ten others or more share the link with it; ten in all just fit.
func TestStreamsAloneArePoisson(t *testing.T) {
	for _, c := range []Config{
		{Link: queue.Link{Capacity: 3, Traffic: 2.1}, Streaming: queue.Streaming{Share: 1, Rate: 0.3}},
		{Link: queue.Link{Capacity: 3, Traffic: 2.1, PeakRate: 0.3}, Streaming: queue.Streaming{Share: 1, Rate: 2}},
	} {
		r := check.Must(Run(t.Context(), c, Options{Flows: 500_000}))
		others := distuv.Poisson{Lambda: 7}
		agree(t, []comparison{{"degraded", r.DegradedStreaming, 1 - others.CDF(9)}, {"speed test", r.SpeedTest, 3.0 / 13}})
		if r.FlowThroughput.Known() || len(r.Doubts) > 0 {
			t.Errorf("with no downloads: throughput %+v, doubts %v", r.FlowThroughput, r.Doubts)
		}
	}
}

func TestEqualTiersAreOnePeakRate(t *testing.T) {
	plain := Config{Link: queue.Link{Capacity: 100, Traffic: 80, FlowSize: 8, PeakRate: 7}, Sizes: sizes.Erlang{Phases: 2}}
	c := Config{Link: queue.Link{Capacity: 100}, PeakRates: []float64{7, 7, 50}}
	for _, traffic := range []float64{30, 50, 0} {
		c.Classes = append(c.Classes, Class{Traffic: traffic, FlowSize: 8, Weight: 1, Sizes: plain.Sizes})
	}
	r := check.Must(Run(t.Context(), c, Options{Flows: 1_000_000}))
	agree(t, againstTheory(plain, r))
	if onSale := r.Classes[2]; onSale.FlowThroughput.Known() || onSale.SpeedTest != r.SpeedTest || r.SpeedShare != onSale.SpeedShare {
		t.Errorf("a tier with no traffic got %+v, on a link with %+v", onSale, r.SpeedTest)
	}
}

// Streams start in their steady state, so a run that is shorter than one of them still has the right mean.
func TestARunShorterThanAStream(t *testing.T) {
	c := Config{Link: queue.Link{Capacity: 1000, Traffic: 500, FlowSize: 0.01}, Percentile: 0.5}
	c.Streaming = queue.Streaming{Share: 0.98, Rate: 1}
	r := check.Must(Run(t.Context(), c, Options{Flows: 50_000, Hurried: true}))
	check.Close(t, "the median of what streams leave", r.SpeedTest.Value, 510, 0.03)
	if !strings.Contains(fmt.Sprint(r.Doubts), "lifetimes") || r.DegradedStreaming.Value != 0 || r.DegradedStreaming.High < 0.1 {
		t.Errorf("doubts %v, degraded %+v", r.Doubts, r.DegradedStreaming)
	}
}

func TestTiersThatCannotBeSimulated(t *testing.T) {
	for want, spoil := range map[string]func(*Config){
		"more peak rates": func(c *Config) { c.PeakRates = append(c.PeakRates, 1) },
		"not negative":    func(c *Config) { c.PeakRates[0] = math.NaN() },
		"between 0 and 1": func(c *Config) { c.Streaming.Share = 1.1 },
		"finite rate":     func(c *Config) { c.Streaming.Rate = 0 },
		"no limit":        func(c *Config) { c.MaxFlows = 5 },
		"Poisson":         func(c *Config) { c.Arrivals = sizes.Deterministic{} },
		"finite users":    func(c *Config) { c.Users, c.PeakRate = 10, 5 },
		"in a cell":       func(c *Config) { c.Speed = func(float64) float64 { return 1 } },
		"at once":         func(c *Config) { c.Streaming.Rate = 1e-7 },
		"pile up":         func(c *Config) { c.Capacity = 13 },
	} {
		c, _ := smallPort(1)
		spoil(&c)
		if _, err := Run(t.Context(), c, Options{Flows: 1000}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
