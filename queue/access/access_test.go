package access

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/queue"
)

func Example() {
	port := Port{
		Capacity:  2300e6,
		Tiers:     []Tier{{PeakRate: 100e6, Traffic: 800e6}, {PeakRate: 1000e6, Traffic: 400e6}},
		Streaming: queue.Streaming{Share: 0.65, Rate: 8e6},
	}
	steady, err := port.Solve()
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.0f%% of speed tests reach 800 Mbit/s\n", 100*(1-steady.Below(800e6)))
	// Output: 85% of speed tests reach 800 Mbit/s
}

func randomPort(random check.Random) Port {
	p := Port{Capacity: random.Between(50, 100_000)}
	if !random.OneIn(4) {
		p.Streaming = queue.Streaming{Share: 0.05 + 0.9*random.Float64(), Rate: random.Between(1, 30)}
	}
	traffic, tiers := p.Capacity*(0.05+0.93*random.Float64()), 2+random.IntN(3)
	for range tiers {
		p.Tiers = append(p.Tiers, Tier{random.Between(5, 1.5*min(p.Capacity, 5000)), traffic / float64(tiers)})
	}
	return p
}

// figures lists the port's, each so that more is better.
func figures(p Port) []float64 {
	s := check.Must(p.Solve())
	all := []float64{s.SpeedTest(0.8), s.SpeedTest(0.99), s.FlowThroughput(), 1 - s.Degraded()}
	for _, tier := range p.Tiers[:2] {
		all = append(all, s.FlowThroughputOf(tier.PeakRate), s.AssuredRateOf(tier.PeakRate, 0.9))
	}
	return append(all, s.AssuredRate(0.9))
}

func TestOneTierIsTheUsualChain(t *testing.T) {
	random := check.Seeded(1)
	for range 300 {
		link := queue.Link{Capacity: 1000, Traffic: 50 + 900*random.Float64(), PeakRate: random.Between(20, 2000)}
		exact := check.Must(link.Solve())
		s := check.Must(Port{Capacity: link.Capacity, Tiers: []Tier{{link.PeakRate, link.Traffic}}}.Solve())
		rate, crowded := min(link.PeakRate, link.Capacity)*random.Between(0.2, 0.99), 0.0
		for n, chance := range exact.Distribution() {
			if link.FlowRate(n+1) < rate {
				crowded += chance
			}
		}
		if math.Abs(s.Below(rate)-crowded) > 1e-9 {
			t.Errorf("%+v: B(%g) = %g, want %g", link, rate, s.Below(rate), crowded)
		}
		check.Close(t, "speed test", min(s.SpeedTest(0.9), link.PeakRate), min(exact.SpeedTest(0.9), link.PeakRate), 1e-9)
		check.Close(t, "flow throughput", s.FlowThroughput(), exact.FlowThroughput(), 0.01) // a quadrature over steps
	}
}

func TestStreamsAloneArePoisson(t *testing.T) {
	s := check.Must(Port{1000, []Tier{{100, 800}}, queue.Streaming{Share: 1, Rate: 8}}.Solve())
	others := distuv.Poisson{Lambda: 100}
	check.Close(t, "degraded", s.Degraded(), 1-others.CDF(124), 1e-9)
	check.Close(t, "speed test", s.SpeedTest(0.5), 1000-8*100, 1e-9) // the median is 100 streams
}

func TestThePoissonTable(t *testing.T) {
	for _, mean := range []float64{0.01, 3, 60, 500, 1e6} {
		table, truth := newPoisson(mean), distuv.Poisson{Lambda: mean}
		for z := -2.0; z <= 3; z++ {
			count := math.Floor(max(mean+z*math.Sqrt(mean), 0))
			exactly, _ := table.at(count)
			check.Close(t, fmt.Sprint("tail at ", count, " of ", mean), table.above(count+0.5), 1-truth.CDF(count), 0.08)
			check.Close(t, fmt.Sprint("chance of ", count, " of ", mean), exactly, truth.Prob(count), 0.08)
		}
		if len(table.tail) > 140 {
			t.Errorf("a mean of %g takes %d entries", mean, len(table.tail))
		}
	}
}

func TestATierSplitInTwoChangesNothing(t *testing.T) {
	random := check.Seeded(2)
	for range 100 {
		p := randomPort(random)
		whole, part := figures(p), p.Tiers[0].Traffic/2
		p.Tiers = append(slices.Clone(p.Tiers), Tier{p.Tiers[0].PeakRate, part}, Tier{123, 0})
		p.Tiers[0].Traffic -= part
		for i, figure := range figures(p) {
			check.Close(t, fmt.Sprintf("figure %d of %+v", i, p), figure, whole[i], 1e-6)
		}
	}
}

func TestMoreCapacityIsNeverWorse(t *testing.T) {
	random := check.Seeded(3)
	for range 300 {
		p := randomPort(random)
		before := figures(p)
		for range 4 {
			p.Capacity *= 1 + random.Between(1e-3, 0.1)
			after := figures(p)
			for i := range after {
				if !(after[i] >= before[i]*(1-mostDoubt/2)) {
					t.Errorf("figure %d falls from %g to %g at %+v", i, before[i], after[i], p)
				}
			}
			before = after
		}
	}
}

// One flow of such a tier fills the port, so B rises in a few large steps, the last just under the capacity.
func TestATierAsFastAsItsPort(t *testing.T) {
	p := Port{Tiers: []Tier{{1250, 150}, {3680, 150}}, Streaming: queue.Streaming{Share: 0.06, Rate: 1.5}}
	assured := 0.0
	for p.Capacity = 3500; p.Capacity < 3900; p.Capacity += 20 {
		s := check.Must(p.Solve())
		const parts = 2000
		top := min(p.Capacity, 3680)
		perBit := 1 / top
		for i := range parts {
			rate := top * (float64(i) + 0.5) / parts
			perBit += s.Below(rate) / (rate * rate) * top / parts
		}
		check.Close(t, fmt.Sprint("flow throughput on ", p.Capacity), s.FlowThroughputOf(3680), 1/perBit, 0.003)
		before := assured
		if assured = s.AssuredRateOf(3680, 0.9); assured < before {
			t.Errorf("the assured rate falls from %g to %g on %g", before, assured, p.Capacity)
		}
	}
}

func TestPortsThatCannotBeSolved(t *testing.T) {
	if _, err := (Port{Capacity: 10, Tiers: []Tier{{5, 10}}}).Solve(); !errors.Is(err, queue.ErrUnstable) {
		t.Errorf("a full port gave %v", err)
	}
	for _, p := range []Port{
		{Tiers: []Tier{{5, 1}}},
		{Capacity: 10, Tiers: []Tier{{0, 1}}},
		{Capacity: 10, Tiers: []Tier{{5, math.NaN()}}},
		{10, []Tier{{5, 1}}, queue.Streaming{Share: 1.1, Rate: 1}},
		{10, []Tier{{5, 1}}, queue.Streaming{Share: 0.5}},
	} {
		if _, err := p.Solve(); err == nil {
			t.Errorf("%+v was solved", p)
		}
	}
}
