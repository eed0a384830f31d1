package queue

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

func solved(l Link) *Steady {
	s := check.Must(l.Solve())
	return &s
}

func randomLink(r check.Random, mostFlows int) Link {
	l := Link{Capacity: r.Between(1e3, 1e12), FlowSize: r.Between(1e3, 1e9),
		MaxFlows: int(r.Between(1, float64(mostFlows)))}
	l.Traffic = l.Capacity * r.Between(0.01, 20)
	if r.OneIn(2) {
		l.PeakRate = l.Capacity * r.Between(0.01, 2)
		if r.OneIn(2) {
			l.Users = int(r.Between(1, float64(mostFlows)))
			l.Traffic = min(l.Traffic, 0.9*float64(l.Users)*l.PeakRate)
		}
	}
	return l
}

// bruteForce sums every state in 128-bit arithmetic, straight from the definitions.
func bruteForce(l Link, states int) (rateOverTime, throughput, flows, blocking, assured float64) {
	number := func(x float64) *big.Float { return big.NewFloat(x).SetPrec(128) }
	ratio := func(a, b *big.Float) float64 { x, _ := new(big.Float).Quo(a, b).Float64(); return x }
	add := func(sum, weight *big.Float, x float64) { sum.Add(sum, new(big.Float).Mul(weight, number(x))) }
	offered := func(n int) float64 {
		if l.Users == 0 {
			return l.Traffic
		}
		p := l.Traffic / (float64(l.Users) * l.PeakRate)
		return float64(l.Users-n) * l.PeakRate * p / (1 - p)
	}
	served := func(n int) float64 {
		if l.PeakRate == 0 {
			return l.Capacity
		}
		return min(float64(n)*l.PeakRate, l.Capacity)
	}
	weight, all, arrivals := number(1), number(1), number(offered(0))
	busy, rates, carried, count := number(0), number(0), number(0), number(0)
	var running []*big.Float
	for n := 1; n <= states; n++ {
		weight.Mul(weight, number(offered(n-1))).Quo(weight, number(served(n)))
		add(all, weight, 1)
		add(busy, weight, 1)
		add(rates, weight, served(n)/float64(n))
		add(carried, weight, served(n))
		add(count, weight, float64(n))
		add(arrivals, weight, offered(n))
		running = append(running, new(big.Float).Copy(count))
	}
	n := 1
	for ratio(running[n-1], count) < 0.95 {
		n++
	}
	return ratio(rates, busy), ratio(carried, count), ratio(count, all), ratio(weight, arrivals) * offered(states),
		served(n) / float64(n)
}

func compareWithBruteForce(t *testing.T, l Link, states int) {
	t.Helper()
	s, name := solved(l), fmt.Sprintf("%+v", l)
	rateOverTime, throughput, flows, blocking, assured := bruteForce(l, states)
	check.Close(t, name+" m^T", s.RateOverTime(), rateOverTime, 1e-10)
	check.Close(t, name+" m^W", s.FlowThroughput(), throughput, 1e-10)
	check.Close(t, name+" flows", s.MeanFlows(), flows, 1e-10)
	check.Close(t, name+" assured", s.AssuredRate(0.95), assured, 1e-12)
	if l.MaxFlows > 0 && blocking > 1e-250 {
		check.Close(t, name+" blocking", s.Blocking(), blocking, 1e-10)
	}
	total, mean := 0.0, 0.0
	for n, p := range s.Distribution() {
		total, mean = total+p, mean+float64(n)*p
	}
	check.Close(t, name+" total probability", total, 1, 1e-10)
	check.Close(t, name+" mean of the distribution", mean, flows, 1e-10)
}

func TestRandomLinksAgainstBruteForce(t *testing.T) {
	r := check.Seeded(1)
	for range 400 {
		l := randomLink(r, 600)
		compareWithBruteForce(t, l, l.MostFlows())
	}
}

func TestHardLoadsAgainstBruteForce(t *testing.T) {
	for _, load := range []float64{1e-12, 0.999, 1 - 1e-5, 1 - 1e-12, 1, 1 + 1e-9, 1.0001, 1.003, 2, 1e6} {
		for _, limit := range []int{1, 2, 20, 20_000} {
			if limit < 100 || load > 0.5 && load < 3 {
				compareWithBruteForce(t, Link{Capacity: 1e8, Traffic: 1e8 * load, MaxFlows: limit}, limit)
				compareWithBruteForce(t, Link{Capacity: 1e8, Traffic: 1e8 * load, MaxFlows: limit, PeakRate: 7e5},
					limit)
			}
		}
	}
	compareWithBruteForce(t, Link{Capacity: 1e8, Traffic: 0.999e8, PeakRate: 3e6}, 50_000)
	compareWithBruteForce(t, Link{Capacity: 400e9, Traffic: 399e9, PeakRate: 1e7}, 60_000)
}

func TestAMillionFlows(t *testing.T) {
	const limit = 1_000_000
	full := solved(Link{Capacity: 1, Traffic: 1, MaxFlows: limit})
	harmonic := math.Log(limit) + 0.5772156649015329 + 0.5/limit
	check.Close(t, "m^T", full.RateOverTime(), harmonic/limit, 1e-10)
	check.Close(t, "blocking", full.Blocking(), 1.0/(limit+1), 1e-12)
	check.Close(t, "flows in overload", solved(Link{Capacity: 1, Traffic: 2, MaxFlows: limit}).MeanFlows(), limit-1,
		1e-12)
}

func TestPublishedValues(t *testing.T) {
	// M/M/3/7 and M/M/4/6, from the tests of Octave's queueing package.
	mm37 := solved(Link{Capacity: 90, PeakRate: 30, Traffic: 40, FlowSize: 1, MaxFlows: 7})
	for n, p := range mm37.Distribution() {
		if n == 0 {
			check.Close(t, "p0", p, 0.255037, 2e-6)
		}
	}
	check.Close(t, "mean time", mm37.MeanTransferTime(), 0.036517, 2e-5)
	check.Close(t, "blocking", solved(Link{Capacity: 40, PeakRate: 10, Traffic: 50, MaxFlows: 6}).Blocking(),
		0.293543, 2e-6)
}

func TestErlangAndEngset(t *testing.T) {
	erlangB := func(servers int, erlangs float64) float64 {
		b := 1.0
		for n := 1; n <= servers; n++ {
			b = erlangs * b / (float64(n) + erlangs*b)
		}
		return b
	}
	for servers, erlangs := range map[int]float64{1: 0.5, 17: 10, 10_000: 9900} {
		m := float64(servers)
		b := erlangB(servers, erlangs)
		check.Close(t, "Erlang B",
			solved(Link{Capacity: m, PeakRate: 1, Traffic: erlangs, MaxFlows: servers}).Blocking(), b, 1e-10)
		c := m * b / (m - erlangs*(1-b))
		delay := solved(Link{Capacity: m, PeakRate: 1, Traffic: erlangs, FlowSize: 1})
		check.Close(t, "Erlang C", delay.MeanTransferTime(), 1+c/(m-erlangs), 1e-10)
	}
	// Engset's call congestion, with odds p/(1−p) per idle source: the time congestion of one source fewer.
	const sources, servers, p = 30, 8, 0.2
	engset := 1.0
	for n := 1.0; n <= servers; n++ {
		offered := (sources - n) * p / (1 - p) * engset
		engset = offered / (n + offered)
	}
	pon := solved(Link{Capacity: servers, PeakRate: 1, Traffic: sources * p, Users: sources, MaxFlows: servers})
	check.Close(t, "Engset", pon.Blocking(), engset, 1e-12)
}

func TestIdleLinkGivesALoneFlowsFigures(t *testing.T) {
	for _, l := range []Link{{Capacity: 8}, {Capacity: 8, MaxFlows: 3}, {Capacity: 20, PeakRate: 8},
		{Capacity: 20, PeakRate: 8, Users: 5}} {
		l.FlowSize = 16
		s := solved(l)
		got := [...]float64{s.RateOverTime(), s.RateOverJobs(), s.FlowThroughput(), s.AssuredRate(0.95),
			s.MeanFlows(), s.Blocking(), s.TransferTimeSD()}
		if want := [...]float64{8, 8, 8, 8, 0, 0, 2}; got != want {
			t.Errorf("%+v: got %v, want %v", l, got, want)
		}
	}
}

func TestBadLinksAreRefused(t *testing.T) {
	if _, err := (Link{Capacity: 1, Traffic: 1}).Solve(); !errors.Is(err, ErrUnstable) {
		t.Errorf("full load: got %v", err)
	}
	for _, l := range []Link{{}, {Capacity: math.NaN()}, {Capacity: 1, Traffic: -1}, {Capacity: 1, Users: 2},
		{Capacity: 1e12, Traffic: 1e11, PeakRate: 1}} {
		if _, err := l.Solve(); err == nil {
			t.Errorf("%+v was accepted", l)
		}
	}
}

func TestMetricsAreMonotone(t *testing.T) {
	service := func(l Link) [5]float64 {
		s := solved(l)
		return [...]float64{s.RateOverTime(), s.RateOverJobs(), s.FlowThroughput(), s.AssuredRate(0.9),
			1 / s.TailTransferTime(0.9)}
	}
	r := check.Seeded(2)
	for range 300 {
		l := randomLink(r, 60)
		slower, busier, laxer := l, l, l
		slower.Capacity *= 0.93
		busier.Traffic *= 1.07
		laxer.MaxFlows++
		base := service(l)
		for _, worse := range []Link{slower, busier, laxer} {
			for i, value := range service(worse) {
				if !(value > 0 && value <= base[i]*(1+1e-9)) {
					t.Fatalf("metric %d went from %v at %+v to %v at %+v", i, base[i], l, value, worse)
				}
			}
		}
		b := solved(l).Blocking()
		if solved(slower).Blocking() < b*(1-1e-12) ||
			solved(busier).Blocking() < b*(1-1e-12) || solved(laxer).Blocking() > b*(1+1e-12) {
			t.Fatalf("blocking is not monotone at %+v", l)
		}
	}
}
