package guarantees

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/dimension/dimension/cellmodel"
	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/sim"
	"github.com/dimension/dimension/queue/sizes"
	"github.com/dimension/dimension/queue/tcp"
)

// overTCP is a link of 100 Mbit/s at 60% load, with flows of 1 MB and a round trip of 20 ms.
func overTCP() System {
	return System{Link: queue.Link{Capacity: 100e6, Traffic: 60e6, FlowSize: 8e6}, Path: tcp.Path{RoundTrip: 0.02}}
}

// calibratedCell carries 40 Mbit/s, and gives its users 30·(1 − 0.9u) Mbit/s.
func calibratedCell(traffic float64) System {
	return System{
		Link:        queue.Link{Capacity: 40e6, Traffic: traffic, FlowSize: 8e6},
		Coverage:    check.Must(cellmodel.MixOfShares([]float64{40e6}, []float64{1})),
		Calibration: &cellmodel.Calibration{Capacity: 40e6, IdleThroughput: 30e6, Slope: 0.9},
	}
}

func figureOf(s System, m Metric) float64 {
	figures := check.Must(Evaluate(background, s, SetOf(m)))
	value, _ := figures.Get(m)
	return value
}

func TestPracticalFiguresKeepTheIdealOnes(t *testing.T) {
	s := overTCP()
	practical, ideal := check.Must(Evaluate(background, s, All)), check.Must(Evaluate(background, s.Ideal(), All))
	for m := range Metrics() {
		want, found := ideal.Get(m)
		got, _ := practical.Get(m)
		kept, corrected := practical.Ideal(m)
		switch {
		case corrected != (found && m.Correctable()), corrected != (practical.Method(m) == TCP):
			t.Errorf("%v: corrected is %v, and the method %v", m, corrected, practical.Method(m))
		case corrected && (kept != want || Goal{Metric: m, Target: want}.MetBy(got)):
			t.Errorf("%v: %v beside an ideal %v; the ideal link gives %v", m, got, kept, want)
		case !corrected && got != want:
			t.Errorf("%v: %v, want %v", m, got, want)
		}
	}
	check.Close(t, "size over time", figureOf(s, FlowThroughput), s.FlowSize/figureOf(s, MeanTransferTime), 1e-14)
}

// A system is the answer to the question whose target is its own figure.
func TestInverseProblemsUndoTheRoundTrip(t *testing.T) {
	random := check.Seeded(15)
	for range 150 {
		s := System{Path: tcp.Path{RoundTrip: random.Between(1e-3, 0.3), InitialWindow: 1 + random.IntN(40)}}
		s.Capacity, s.FlowSize = random.Between(1e6, 1e9), random.Between(1e5, 1e9)
		s.Traffic = s.Capacity * (0.5 + 0.4*random.Float64())
		m := []Metric{FlowThroughput, MeanTransferTime, TailTransferTime}[random.IntN(3)]
		if random.OneIn(3) {
			s.PeakRate = s.Capacity / random.Between(1, 10)
		}
		if random.OneIn(3) {
			s.MaxFlows = 15 + random.IntN(20)
		}
		if m != TailTransferTime && random.OneIn(2) {
			s.Sizes = sizes.Lognormal{Variation: 3}
		}
		var targets Targets
		targets[m] = figureOf(s, m)
		name := fmt.Sprintf("%v of %+v, %+v", m, s.Link, s.Path)
		least, most := check.Must(LeastCapacity(background, s, targets)),
			check.Must(MostTraffic(background, s, targets))
		check.Close(t, "capacity for "+name, least.Value, s.Capacity, 1e-6)
		check.Close(t, "traffic for "+name, most.Value, s.Traffic, 1e-6)
		if !strictlyMeets(least.Plan, targets) || !strictlyMeets(most.Plan, targets) {
			t.Errorf("a plan misses the %s", name)
		}
	}
}

func TestCountsWithARoundTripAreThoseOfBruteForce(t *testing.T) {
	targets := Targets{MeanTransferTime: 0.36}
	lastMeeting := func(s System, set func(s *System, n int)) (n int) {
		for set(&s, 1); strictlyMeets(s, targets); set(&s, n+1) {
			n++
		}
		return n
	}
	s := overTCP()
	s.Traffic = 90e6
	limit := lastMeeting(s, func(s *System, n int) { s.MaxFlows = n })
	check.Close(t, "limit", check.Must(AdmissionLimit(background, s, targets)).Value, float64(limit), 0)

	s.Users, s.PeakRate, s.Traffic = 1, 50e6, 1e6
	users := lastMeeting(s, func(s *System, n int) { s.Users, s.Traffic = n, float64(n)*1e6 })
	check.Close(t, "users", check.Must(MostUsers(background, s, targets)).Value, float64(users), 0)

	s, targets[Blocking] = overTCP(), 0.001
	least := math.Inf(1)
	for s.MaxFlows = 1; s.MaxFlows < 60; s.MaxFlows++ {
		least = min(least, check.Must(LeastCapacity(background, s, targets)).Value)
	}
	check.Close(t, "capacity and limit", check.Must(LeastCapacityAndLimit(background, s, targets)).Value, least, 1e-12)
}

func TestRoundTripShrinksACell(t *testing.T) {
	site := Site{Curve: cellmodel.PowerLaw{PeakRate: 100e6, InnerRadius: 200, Exponent: 3}, TrafficDensity: 10}
	s, targets := overTCP(), Targets{EdgeThroughput: 5e6}
	practical := check.Must(LargestRadius(background, s, site, targets))
	ideal := check.Must(LargestRadius(background, s.Ideal(), site, targets))
	if !(practical.Value > 200 && practical.Value < ideal.Value) {
		t.Errorf("the radius is %v, and the ideal one %v", practical.Value, ideal.Value)
	}
	// The edge is a link of its own rate, at the cell's load.
	edge := overTCP()
	edge.Capacity = site.Curve.Rate(practical.Value)
	edge.Traffic = edge.Capacity * practical.Plan.Load()
	check.Close(t, "edge throughput", figureOf(edge, FlowThroughput), 5e6, 1e-9)
}

func TestRoundTripIsNamedWhereCapacityCannotHelp(t *testing.T) {
	s := overTCP()
	s.FlowSize, s.Sizes, s.Path.RoundTrip = 8*150e3, sizes.Deterministic{}, 0.1 // four windows
	cell := calibratedCell(10e6)
	cell.FlowSize, cell.Sizes, cell.Path = s.FlowSize, s.Sizes, s.Path
	for _, target := range []float64{0.3, 0.4} {
		targets := Targets{MeanTransferTime: target}
		for _, a := range []Answer{
			check.Must(LeastCapacity(background, s, targets)),
			check.Must(MostTraffic(background, s, targets)),
			check.Must(LeastCarriers(background, cell, targets)),
		} {
			if a.Outcome != Infeasible || !strings.Contains(a.Reason, "round trip") ||
				!strings.HasSuffix(a.Reason, "400 ms at best") {
				t.Errorf("target %v: outcome %v, %q", target, a.Outcome, a.Reason)
			}
		}
	}
	if a := check.Must(LeastCapacity(background, s, Targets{MeanTransferTime: 0.401})); a.Outcome != Solved {
		t.Errorf("a target just above the best: %q", a.Reason)
	}
}

func TestBestIsTheLimitOfEndlessCapacity(t *testing.T) {
	for _, peak := range []float64{0, 10e6} {
		s := overTCP()
		s.Capacity, s.PeakRate = 1e18, peak
		for _, m := range []Metric{FlowThroughput, MeanTransferTime, TailTransferTime} {
			best, _ := s.Best(m)
			check.Close(t, fmt.Sprint(m, " at a peak rate of ", peak), best, figureOf(s, m), 1e-7)
		}
	}
}

func TestSimulatedFiguresAreCorrectedWithTheirIntervals(t *testing.T) {
	s := overTCP()
	// Two phases of one speed are Poisson arrivals, but not by a name that has a formula.
	s.Arrivals = &sizes.PhaseType{Start: []float64{0.5, 0.5}, Rates: [][]float64{{-1, 0}, {0, -1}}}
	s.Simulation = sim.Options{Flows: 200_000}
	figures := check.Must(Evaluate(background, s, All))
	for _, m := range []Metric{FlowThroughput, MeanTransferTime, TailTransferTime} {
		e := figures.Estimate(Goal{Metric: m, class: wholeLink})
		value, _ := figures.Get(m)
		check.Close(t, m.String(), value, figureOf(overTCP(), m), 0.04)
		if !(e.Low < value && value < e.High && figures.Simulated.Has(m) && figures.Method(m) == TCP) {
			t.Errorf("%v: %v in %+v, by %v", m, value, e, figures.Method(m))
		}
	}
}

func TestCalibratedPlansFollowTheLine(t *testing.T) {
	s, targets := calibratedCell(20e6), Targets{FlowThroughput: 10e6}
	check.Close(t, "throughput", figureOf(s, FlowThroughput), 30e6*(1-0.9*0.5), 1e-14)
	check.Close(t, "traffic", check.Must(MostTraffic(background, s, targets)).Value, 40e6*(1-10.0/30)/0.9, 1e-12)
	check.Close(t, "capacity", check.Must(LeastCapacity(background, s, targets)).Value, 10e6*40/30+0.9*20e6, 1e-12)
	// Two carriers give 60 − 13.5 Mbit/s, and three 90 − 13.5.
	check.Close(t, "carriers", check.Must(LeastCarriers(background, s, Targets{FlowThroughput: 47e6})).Value, 3, 0)

	// A target that the line meets even at full load leaves the capacity as the limit.
	easy := Targets{FlowThroughput: 1e6}
	check.Close(t, "traffic, easy target", check.Must(MostTraffic(background, s, easy)).Value, 40e6, 1e-9)
	check.Close(t, "capacity, easy target", check.Must(LeastCapacity(background, s, easy)).Value, 20e6, 1e-9)
	if a := check.Must(MostTraffic(background, s, Targets{FlowThroughput: 31e6})); a.Outcome != Infeasible {
		t.Errorf("a target above the idle throughput gave %v", a.Value)
	}
}

func TestPracticeIsRefusedWhereItHasNoModel(t *testing.T) {
	for name, spoil := range map[string]func(*System){
		"no size":    func(s *System) { s.FlowSize = 0 },
		"negative":   func(s *System) { s.Path.RoundTrip = -1 },
		"trace":      func(s *System) { s.Trace = sim.Trace{{Size: 1}} },
		"not a cell": func(s *System) { s.Calibration = calibratedCell(0).Calibration },
	} {
		s := overTCP()
		spoil(&s)
		_, evaluating := Evaluate(background, s, All)
		_, planning := LeastCapacity(background, s, Targets{FlowThroughput: 1e6})
		if evaluating == nil || planning == nil {
			t.Errorf("%s: errors %v and %v", name, evaluating, planning)
		}
	}
}

func BenchmarkPracticalPlans(b *testing.B) {
	link, capped, limited, users := overTCP(), overTCP(), overTCP(), overTCP()
	capped.PeakRate, limited.MaxFlows = 30e6, 20
	users.Users, users.PeakRate = 60, 50e6
	cell, remoteCell := calibratedCell(20e6), calibratedCell(20e6)
	remoteCell.Path = link.Path
	site := Site{Curve: cellmodel.PowerLaw{PeakRate: 100e6, InnerRadius: 200, Exponent: 3}, TrafficDensity: 10}
	radius := func(ctx context.Context, s System, targets Targets) (Answer, error) {
		return LargestRadius(ctx, s, site, targets)
	}
	mean, tail, rate := Targets{MeanTransferTime: 0.4}, Targets{TailTransferTime: 1.2}, Targets{FlowThroughput: 12e6}
	for _, job := range []struct {
		name    string
		problem func(context.Context, System, Targets) (Answer, error)
		system  System
		targets Targets
	}{
		{"tcp/capacity", LeastCapacity, link, mean},
		{"tcp/capacity/rate", LeastCapacity, link, rate},
		{"tcp/capacity/peak_rate", LeastCapacity, capped, mean},
		{"tcp/capacity/tail", LeastCapacity, link, tail},
		{"tcp/capacity/tail/limit", LeastCapacity, limited, tail},
		{"tcp/traffic", MostTraffic, link, mean},
		{"tcp/traffic/tail", MostTraffic, link, tail},
		{"tcp/limit", AdmissionLimit, link, Targets{MeanTransferTime: 0.3}},
		{"tcp/capacity_and_limit", LeastCapacityAndLimit, link, Targets{MeanTransferTime: 0.4, Blocking: 0.01}},
		{"tcp/users", MostUsers, users, mean},
		{"tcp/radius", radius, link, Targets{EdgeThroughput: 5e6}},
		{"tcp/carriers", LeastCarriers, remoteCell, mean},
		{"calibrated/traffic", MostTraffic, cell, rate},
		{"calibrated/capacity", LeastCapacity, cell, rate},
		{"calibrated/carriers", LeastCarriers, cell, Targets{FlowThroughput: 47e6}},
	} {
		b.Run(job.name, func(b *testing.B) {
			for b.Loop() {
				if a := check.Must(job.problem(background, job.system, job.targets)); a.Outcome != Solved {
					b.Fatal(a.Reason)
				}
			}
			b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "plans/s")
		})
	}
}
