package sim

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/dps"
	"github.com/dimension/dimension/queue/sizes"
)

type comparison struct {
	name     string
	estimate Estimate
	truth    float64
}

// againstTheory pairs each estimate with the formula, where one holds for the sizes.
func againstTheory(c Config, r *Result) []comparison {
	s := check.Must(c.Link.Solve())
	pairs := []comparison{
		{"m^T", r.RateOverTime, s.RateOverTime()}, {"m^W", r.FlowThroughput, s.FlowThroughput()},
		{"time", r.MeanTransferTime, s.MeanTransferTime()}, {"flows", r.MeanFlows, s.MeanFlows()},
		{"assured", r.AssuredRate, s.AssuredRate(0.95)},
	}
	if c.MaxFlows > 0 {
		pairs = append(pairs, comparison{"blocking", r.Blocking, s.Blocking()})
	}
	if c.Sizes == nil {
		pairs = append(pairs, comparison{"m^J", r.RateOverJobs, s.RateOverJobs()},
			comparison{"tail", r.TailTransferTime, s.TailTransferTime(0.95)}, comparison{"sd", r.TransferTimeSD, s.TransferTimeSD()})
	}
	return pairs
}

func agree(t *testing.T, pairs []comparison) {
	t.Helper()
	for _, p := range pairs {
		if e := p.estimate; !e.Known() || e.Contradicts(p.truth, 100) || e.High-e.Low > 0.15*p.truth {
			t.Errorf("%s: got %+v, want %v", p.name, e, p.truth)
		}
	}
}

func link(load float64) queue.Link {
	return queue.Link{Capacity: 100, Traffic: 100 * load, FlowSize: 8}
}

func TestAgainstTheory(t *testing.T) {
	for _, c := range []Config{
		{Link: link(0.7)},
		{Link: queue.Link{Capacity: 100, Traffic: 130, FlowSize: 8, MaxFlows: 6}},
		{Link: queue.Link{Capacity: 100, Traffic: 80, FlowSize: 8, PeakRate: 7}},
		{Link: queue.Link{Capacity: 100, Traffic: 85, FlowSize: 8, PeakRate: 10, Users: 32, MaxFlows: 12}},
		{Link: queue.Link{Capacity: 100, Traffic: 80, FlowSize: 8, MaxFlows: 5}, Sizes: sizes.Deterministic{}},
		{Link: link(0.6), Sizes: sizes.Lognormal{Variation: 2}},
	} {
		r := check.Must(Run(t.Context(), c, Options{Flows: 1_000_000}))
		agree(t, againstTheory(c, r))
		if len(r.Doubts) > 0 {
			t.Errorf("%+v: %v", c, r.Doubts)
		}
	}
}

// With exponential sizes the number of flows is that of the GI/M/1 queue: σ = exp(−(1−σ)/ρ) for even gaps.
func TestPacedArrivals(t *testing.T) {
	sigma := 0.0
	for range 200 {
		sigma = math.Exp(-(1 - sigma) / 0.6)
	}
	r := check.Must(Run(t.Context(), Config{Link: link(0.6), Arrivals: sizes.Deterministic{}}, Options{}))
	agree(t, []comparison{{"time", r.MeanTransferTime, 0.08 / (1 - sigma)}})
	if reached := r.relativeError(); reached > defaultPrecision {
		t.Errorf("precision %v", reached)
	}
}

func TestClassesAgainstTheFormula(t *testing.T) {
	classes := []Class{{Traffic: 20, FlowSize: 1, Weight: 4, Sizes: sizes.Hyperexponential{Variation: 2}}, {Traffic: 40, FlowSize: 5, Weight: 1, Sizes: sizes.Erlang{Phases: 3}}}
	for _, fitted := range []sizes.Distribution{nil, sizes.Lognormal{Variation: 2}, sizes.Deterministic{}, sizes.Pareto{Shape: 3}} {
		if fitted != nil {
			classes[0].Sizes = fitted
		}
		r := check.Must(Run(t.Context(), Config{Link: queue.Link{Capacity: 100}, Classes: classes}, Options{Flows: 2_000_000}))
		s := check.Must(check.Must(dps.New(classes)).Solve(100, classes))
		for k, variance := range check.Must(s.Variances()) {
			agree(t, []comparison{
				{"flows", r.Classes[k].MeanFlows, s.MeanFlows(k)}, {"variance", r.Classes[k].FlowsVariance, variance},
				{"throughput", r.Classes[k].FlowThroughput, s.FlowThroughput(k)}, {"time", r.Classes[k].MeanTransferTime, s.MeanTransferTime(k)},
			})
		}
	}
}

// Weights move capacity between classes but never waste it, so with like sizes the total is that of equal sharing.
func TestWeightsWithAPeakRateConserveWork(t *testing.T) {
	c := Config{Link: queue.Link{Capacity: 100, Traffic: 70, FlowSize: 2, PeakRate: 30}}
	c.Classes = []Class{{Traffic: 30, FlowSize: 2, Weight: 1}, {Traffic: 40, FlowSize: 2, Weight: 9}}
	r, s := check.Must(Run(t.Context(), c, Options{Flows: 1_000_000})), check.Must(c.Link.Solve())
	agree(t, []comparison{{"flows", r.MeanFlows, s.MeanFlows()}})
	if light, heavy := r.Classes[0].FlowThroughput, r.Classes[1].FlowThroughput; light.High > heavy.Low || heavy.Low > 30 {
		t.Errorf("throughputs %+v and %+v", light, heavy)
	}
}

var seedCount = flag.Int("seeds", 100, "how many runs to measure the intervals' coverage over")

func TestIntervalsCoverTheTruth(t *testing.T) {
	seeds := *seedCount
	for _, c := range []Config{
		{Link: link(0.8)},
		{Link: queue.Link{Capacity: 100, Traffic: 50, FlowSize: 8, MaxFlows: 12}},
		{Link: link(0.5), Sizes: sizes.Lognormal{Variation: 4}},
		{Link: link(0.5), Sizes: sizes.Pareto{Shape: 1.4}},
	} {
		covered, alarms := map[string]int{}, 0
		for seed := range uint64(seeds) {
			r := check.Must(Run(t.Context(), c, Options{Flows: 100_000, Seed: seed}))
			pairs := againstTheory(c, r)
			for _, p := range pairs {
				if p.estimate.Low <= p.truth*(1+1e-12) && p.truth*(1-1e-12) <= p.estimate.High {
					covered[p.name]++
				}
				if p.estimate.Contradicts(p.truth, len(pairs)) {
					alarms++
				}
			}
			if math.IsInf(sizes.OrExponential(c.Sizes).CV(), 1) && len(r.Doubts) == 0 {
				t.Fatal("an infinite variance raised no doubt")
			}
		}
		t.Logf("sizes %v, limit %d: covered %v, %d false alarms", c.Sizes, c.MaxFlows, covered, alarms)
		for _, p := range againstTheory(c, new(Result)) {
			if 100*covered[p.name] < 88*seeds || 100*alarms > 2*seeds {
				t.Errorf("%+v: %s covered in %d of %d runs, with %d false alarms", c, p.name, covered[p.name], seeds, alarms)
			}
		}
	}
}

func TestARealDisagreementIsFlagged(t *testing.T) {
	s := check.Must(link(0.8).Solve())
	r := check.Must(Run(t.Context(), Config{Link: link(0.8), Sizes: sizes.Deterministic{}}, Options{Flows: 4_000_000}))
	if !r.RateOverJobs.Contradicts(s.RateOverJobs(), 10) {
		t.Errorf("fixed sizes gave %+v, which passes for the exponential %v", r.RateOverJobs, s.RateOverJobs())
	}
}

func TestOneSeedGivesOneResultOnAnyCores(t *testing.T) {
	run := func(cores int, seed uint64) *Result {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		return check.Must(Run(t.Context(), Config{Link: link(0.7)}, Options{Flows: 50_000, Seed: seed}))
	}
	if !reflect.DeepEqual(run(1, 5), run(7, 5)) || reflect.DeepEqual(run(1, 5), run(1, 6)) {
		t.Error("the result must depend on the seed and on nothing else")
	}
}

func TestMemoryDoesNotGrowWithFlows(t *testing.T) {
	allocations := func(flows int64) float64 {
		return testing.AllocsPerRun(1, func() { check.Must(Run(t.Context(), Config{Link: link(0.5)}, Options{Flows: flows})) })
	}
	if short, long := allocations(200_000), allocations(2_000_000); long > 1.3*short {
		t.Errorf("allocations grew from %v to %v", short, long)
	}
}

func TestRunsThatCannotEnd(t *testing.T) {
	if _, err := Run(t.Context(), Config{Link: link(1)}, Options{}); !errors.Is(err, queue.ErrUnstable) {
		t.Errorf("full load: got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := Run(ctx, Config{Link: link(0.5)}, Options{Flows: 1e15, Progress: func(int64) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}

func TestSigmansExample(t *testing.T) {
	r, times, err := Replay(t.Context(), queue.Link{Capacity: 1}, Trace{{0, 5}, {0, 7}}, 0)
	if err != nil {
		t.Fatal(err)
	}
	check.Close(t, "first", times[0], 10, 1e-14)
	check.Close(t, "second", times[1], 12, 1e-14)
	check.Close(t, "m^T", r.RateOverTime.Value, (10*0.5+2*1)/12, 1e-14)
	check.Close(t, "m^J", r.RateOverJobs.Value, (5.0/10+7.0/12)/2, 1e-14)
	check.Close(t, "tail", r.TailTransferTime.Value, 12, 1e-14)
	check.Close(t, "assured", r.AssuredRate.Value, 0.5, 1e-14)
}

// listReplay keeps a plain list of remaining sizes.
func listReplay(l queue.Link, trace Trace) []float64 {
	times, now := make([]float64, len(trace)), 0.0
	var active []int
	var left []float64
	for next := 0; next < len(trace) || len(active) > 0; {
		span, ending := math.Inf(1), -1
		if len(active) > 0 {
			ending = slices.Index(left, slices.Min(left))
			span = left[ending] / l.FlowRate(len(active))
		}
		if next < len(trace) && trace[next].Arrival-now < span {
			span, ending = trace[next].Arrival-now, -1
		}
		for i := range left {
			left[i] -= span * l.FlowRate(len(active))
		}
		if now += span; ending >= 0 {
			times[active[ending]] = now - trace[active[ending]].Arrival
			active, left = slices.Delete(active, ending, ending+1), slices.Delete(left, ending, ending+1)
			continue
		}
		if l.MaxFlows == 0 || len(active) < l.MaxFlows {
			active, left = append(active, next), append(left, trace[next].Size)
		}
		next++
	}
	return times
}

func TestReplayAgainstAPlainList(t *testing.T) {
	r := check.Seeded(1)
	for _, l := range []queue.Link{{Capacity: 3}, {Capacity: 2, MaxFlows: 4}, {Capacity: 2, PeakRate: 0.3}} {
		trace, now := make(Trace, 2000), 0.0
		for i := range trace {
			now += r.ExpFloat64()
			trace[i] = Flow{now, r.Between(0.1, 10)}
		}
		_, times, err := Replay(t.Context(), l, trace, 0)
		if err != nil {
			t.Fatal(err)
		}
		for i, want := range listReplay(l, trace) {
			check.Close(t, fmt.Sprint("flow ", i), times[i], want, 1e-8)
		}
	}
}

// Run with -cpu 1,2 to see it scale. Warm-up flows count: they are simulated like any other.
func BenchmarkFlows(b *testing.B) {
	for _, load := range []float64{0.8, 0.99} {
		b.Run(fmt.Sprint("load=", load), func(b *testing.B) { measureFlows(b, Config{Link: link(load)}, 50_000_000) })
	}
}

func measureFlows(b *testing.B, c Config, counted int64) {
	var flows atomic.Int64
	for b.Loop() {
		check.Must(Run(b.Context(), c, Options{Flows: counted, Progress: func(n int64) { flows.Add(n) }}))
	}
	b.ReportMetric(float64(flows.Load())/b.Elapsed().Seconds()/1e6, "Mflows/s")
}

func BenchmarkClasses(b *testing.B) {
	classes := []Class{{Traffic: 400e6, FlowSize: 160e6, Weight: 1}, {Traffic: 600e6, FlowSize: 160e6, Weight: 1}, {Traffic: 920e6, FlowSize: 160e6, Weight: 1}}
	port, rates := queue.Link{Capacity: 2400e6}, []float64{100e6, 300e6, 1000e6}
	for _, run := range []struct {
		name string
		Config
	}{
		{"alike", Config{Link: port, Classes: classes}},
		{"tiers", Config{Link: port, Classes: classes, PeakRates: rates}},
		{"streams", Config{Link: port, Classes: classes, PeakRates: rates, Streaming: queue.Streaming{Share: 0.65, Rate: 8e6}}},
	} {
		b.Run(run.name, func(b *testing.B) { measureFlows(b, run.Config, 10_000_000) })
	}
}
