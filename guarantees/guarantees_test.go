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
)

var background = context.Background()

func offered(traffic float64) System { return System{Link: queue.Link{Traffic: traffic, FlowSize: 8}} }

// strictlyMeets evaluates the system afresh, and allows no tolerance.
func strictlyMeets(s System, targets Targets) bool {
	figures, err := Evaluate(background, s, targets.Set())
	for _, g := range Goals(&s, &targets) {
		if value, _ := figures.Of(g); g.margin(value) < 0 {
			return false
		}
	}
	return err == nil
}

// Theorems 5 and 6.
func TestCapacityForRateOverTime(t *testing.T) {
	lastExcess, lastMarginal := 1.0, 0.0
	for target := 1e-9; target < 1e4; target *= 1.07 {
		targets := Targets{RateOverTime: target}
		a := check.Must(LeastCapacity(background, offered(1), targets))
		rho, excess := 1/a.Value, a.Value-target
		if !(excess < lastExcess && excess > 0.5 && a.Marginal > lastMarginal && strictlyMeets(a.Plan, targets)) {
			t.Fatalf("target %v: excess %v after %v, marginal %v after %v", target, excess, lastExcess, a.Marginal,
				lastMarginal)
		}
		lastExcess, lastMarginal = excess, a.Marginal
		general := check.Must(solve(background, &a.Plan, &targets, (*search).leastCapacity))
		check.Close(t, "closed form against search", a.Value, general.Value, 1e-12)
		if target > 1e-4 {
			check.Close(t, "equation (8)", a.Marginal, 1/((2-rho)/rho*-math.Log1p(-rho)-1), 1e-9)
			check.Close(t, "numerical marginal", general.Marginal, a.Marginal, 1e-6)
		}
	}
	check.Close(t, "asymptote", lastExcess, 0.5, 1e-4)
}

// Theorem 7.
func TestCapacityForRateOverJobs(t *testing.T) {
	least := func(target float64) Answer {
		return check.Must(LeastCapacity(background, offered(1), Targets{RateOverJobs: target}))
	}
	lastExcess, lastCapacity := 1.0, 1.0
	for target := 1e-6; target < 3e3; target *= 1.3 {
		a := least(target)
		if excess := a.Value - target; !(excess < lastExcess && excess > 7.0/12 && a.Value > lastCapacity) {
			t.Fatalf("target %v: excess %v after %v", target, excess, lastExcess)
		}
		lastExcess, lastCapacity = a.Value-target, a.Value
	}
	check.Close(t, "asymptote", lastExcess, 7.0/12, 1e-3)
	check.Close(t, "marginal", least(0.5).Marginal, (least(0.5001).Value-least(0.4999).Value)/0.0002, 1e-6)
}

// randomProblem draws a link, and targets near what it gives.
func randomProblem(r check.Random) (System, Targets) {
	s := System{Link: queue.Link{Capacity: r.Between(1e4, 1e11), FlowSize: r.Between(1e3, 1e8)}}
	s.Traffic = s.Capacity * r.Between(0.05, 0.95)
	if r.OneIn(2) {
		s.MaxFlows = int(r.Between(1, 80))
	}
	if r.OneIn(2) {
		s.PeakRate = s.Capacity * r.Between(0.02, 1.5)
		if r.OneIn(2) {
			s.Users = 1 + int(s.Traffic/s.PeakRate*r.Between(1.2, 20))
		}
	}
	figures := check.Must(Evaluate(background, s, All))
	var targets Targets
	for targets.Set() == 0 {
		for m := range Metrics() {
			if value, known := figures.Get(m); known && value > 1e-9 && m.Bound() != NoTarget && r.OneIn(4) {
				targets[m] = value * r.Between(0.7, 1.3)
			}
		}
		targets[Load], targets[Blocking] = min(targets[Load], 0.99), min(targets[Blocking], 0.9)
	}
	return s, targets
}

func TestPlansMeetTheirTargetsAndNothingBolderDoes(t *testing.T) {
	r, solved := check.Seeded(1), 0
	for range 600 {
		s, targets := randomProblem(r)
		for name, problem := range map[string]struct {
			solve  func(context.Context, System, Targets) (Answer, error)
			bolder func(*System)
		}{
			"capacity": {LeastCapacity, func(s *System) { s.Capacity *= 1 - 1e-7 }},
			"traffic":  {MostTraffic, func(s *System) { s.Traffic *= 1 + 1e-7 }},
			"users":    {MostUsers, func(s *System) { s.Traffic *= float64(s.Users+1) / float64(s.Users); s.Users++ }},
		} {
			if name == "users" && s.Users == 0 {
				continue
			}
			a := check.Must(problem.solve(background, s, targets))
			bolder := a.Plan
			problem.bolder(&bolder)
			switch {
			case a.Outcome == Solved &&
				(!strictlyMeets(a.Plan, targets) || strictlyMeets(bolder, targets) || len(a.Binding) == 0),
				a.Outcome == Infeasible && (strictlyMeets(s, targets) || a.Reason == ""),
				a.Outcome == Unbounded && !strictlyMeets(s, targets):
				t.Fatalf("%s of %+v for %v: %+v", name, s.Link, targets, a)
			case a.Outcome == Solved:
				solved++
			}
		}
	}
	if solved < 700 {
		t.Errorf("only %d problems had an answer", solved)
	}
}

func TestAdmissionLimitsAgainstAScan(t *testing.T) {
	r := check.Seeded(2)
	for range 150 {
		s, targets := randomProblem(r)
		targets[TailTransferTime] = 0
		targets[Blocking] = r.Between(1e-3, 0.5)
		a := check.Must(AdmissionLimit(background, s, targets))
		for s.MaxFlows = 1; s.MaxFlows < 100; s.MaxFlows++ {
			inside := a.Limits != nil && s.MaxFlows >= a.Limits.Smallest &&
				(a.Limits.Largest == 0 || s.MaxFlows <= a.Limits.Largest)
			if inside != strictlyMeets(s, targets) {
				t.Fatalf("%+v for %v: limits %+v", s.Link, targets, a.Limits)
			}
		}
	}
}

func TestTenErlangsAtTwoPercentNeedSeventeenServers(t *testing.T) {
	s := System{Link: queue.Link{Capacity: 1000, PeakRate: 1, Traffic: 10}}
	if a := check.Must(AdmissionLimit(background, s, Targets{Blocking: 0.02})); *a.Limits != (Limits{Smallest: 17}) ||
		a.Plan.MaxFlows != 0 {
		t.Errorf("got %+v", a.Limits)
	}
}

func TestJointOptimumAgainstAScan(t *testing.T) {
	r := check.Seeded(3)
	for range 40 {
		s, rate := offered(1), []Metric{RateOverTime, FlowThroughput, AssuredRate}[r.IntN(3)]
		var targets Targets
		targets[rate], targets[Blocking] = r.Between(0.05, 30), r.Between(0.005, 0.3)
		if r.OneIn(3) {
			s.PeakRate = targets[rate] * r.Between(1.1, 3)
		}
		a := check.Must(FeasibleRegion(background, s, targets))
		least := math.Inf(1)
		for s.MaxFlows = 1; s.MaxFlows < 150; s.MaxFlows++ {
			if scan := check.Must(LeastCapacity(background, s, targets)); scan.Planned() {
				least = min(least, scan.Value)
			}
		}
		check.Close(t, fmt.Sprint(targets), a.Value, least, 1e-11)
		if a.Region[0].MaxFlows != 1 || a.Region[len(a.Region)-1].MaxFlows <= a.Plan.MaxFlows {
			t.Errorf("region %v misses the optimum %d", a.Region, a.Plan.MaxFlows)
		}
		// The paper's first case.
		if s.PeakRate == 0 && targets[rate] >= (1-targets[Blocking])/targets[Blocking] && a.Plan.MaxFlows != 1 {
			t.Errorf("%v: limit %d, want 1", targets, a.Plan.MaxFlows)
		}
	}
}

func TestLongRegionsAreThinned(t *testing.T) {
	a := check.Must(FeasibleRegion(background, offered(1), Targets{FlowThroughput: 1e-4, Blocking: 1e-4}))
	if a.Plan.MaxFlows < 5000 || len(a.Region) > 150 || a.Region[1].MaxFlows != 2 {
		t.Errorf("limit %d, %d rows", a.Plan.MaxFlows, len(a.Region))
	}
}

func TestATargetOfThePeakRateItself(t *testing.T) {
	s := System{Link: queue.Link{Traffic: 3, PeakRate: 10}}
	if a := check.Must(LeastCapacity(background, s, Targets{FlowThroughput: 10})); a.Outcome != Infeasible {
		t.Errorf("without a limit: %+v", a)
	}
	s.MaxFlows = 40
	check.Close(t, "with a limit", check.Must(LeastCapacity(background, s, Targets{FlowThroughput: 10})).Value, 400,
		1e-12)
}

func TestAClashNamesBothSides(t *testing.T) {
	s := System{Link: queue.Link{Capacity: 100e6, Traffic: 95e6}}
	a := check.Must(AdmissionLimit(background, s, Targets{Blocking: 0.001, RateOverTime: 60e6}))
	for _, words := range []string{"blocking needs a limit of 77", "rate over time is", "allow 3 at most"} {
		if a.Outcome != Infeasible || !strings.Contains(a.Reason, words) {
			t.Errorf("%q lacks %q", a.Reason, words)
		}
	}
}

func TestCellUnknowns(t *testing.T) {
	law := cellmodel.PowerLaw{PeakRate: 14.4e6, InnerRadius: 250, Exponent: 3}
	targets := Targets{EdgeThroughput: 0.5e6}
	a := check.Must(LargestRadius(background, System{}, Site{Curve: law, TrafficDensity: 1.5}, targets))
	x := a.Value / 250
	load := 1.5 * math.Pi * a.Value * a.Value / 14.4e6 * (1/(x*x) + 0.4*(x*x*x-1/(x*x)))
	check.Close(t, "edge throughput at the radius", 14.4e6/(x*x*x)*(1-load), 0.5e6, 1e-10)

	// At 500 m the edge has 1.8 Mbit/s and the cell 4.3 a carrier: 1.8(n − 9/4.3) ≥ 2 first holds at n = 4.
	cell := System{Link: queue.Link{Traffic: 9e6}, Coverage: check.Must(cellmodel.NewDisk(law, 500))}
	if a := check.Must(LeastCarriers(background, cell, Targets{EdgeThroughput: 2e6})); a.Value != 4 {
		t.Errorf("got %v carriers, want 4", a.Value)
	}
	short := check.Must(LargestRadius(background, System{}, Site{Curve: cellmodel.Points{{Distance: 300, Rate: 9e6}}},
		targets))
	if short.Outcome != Unbounded || short.Value != 300 {
		t.Errorf("short curve: %+v", short)
	}
}

func TestCellFormulasAgainstSimulation(t *testing.T) {
	disk := check.Must(cellmodel.NewDisk(cellmodel.PowerLaw{PeakRate: 14, InnerRadius: 250, Exponent: 3}, 600))
	s := System{Link: queue.Link{Capacity: 2 * disk.Capacity(), Traffic: 1.5 * disk.Capacity(), FlowSize: 1,
		MaxFlows: 8}, Coverage: disk}
	s.Simulation.Flows = 2_000_000
	f := check.Must(Evaluate(background, s, All))
	for g := range s.Quantities() {
		if value, _ := f.Of(g); g.Metric != Load && (!f.Estimate(g).Known() || f.Estimate(g).Contradicts(value, 10)) {
			t.Errorf("%v: formula %v, simulation %+v", g, value, f.Estimate(g))
		}
	}
	if f.Simulated != SetOf(RateOverJobs, TailTransferTime, TransferTimeSD) {
		t.Errorf("simulated: %b", f.Simulated)
	}
}

// With even gaps and exponential sizes, flow throughput is R(1−σ), where σ = exp(−(1−σ)R/A).
func TestPlanBySimulation(t *testing.T) {
	s := offered(60)
	s.Arrivals = sizes.Deterministic{}
	a := check.Must(LeastCapacity(background, s, Targets{FlowThroughput: 50}))
	truth := 50 / -math.Expm1(-50.0/60)
	check.Close(t, "capacity", a.Value, truth, 0.005)
	if !(a.Low < truth && truth < a.High && a.Value == a.High && strictlyMeets(a.Plan, Targets{FlowThroughput: 50})) {
		t.Errorf("interval %v to %v, truth %v", a.Low, a.High, truth)
	}
}

func TestLeastCapacityForATrace(t *testing.T) {
	s := System{Trace: sim.Trace{{Arrival: 0, Size: 5}, {Arrival: 0, Size: 7}}}
	check.Close(t, "capacity", check.Must(LeastCapacity(background, s, Targets{MeanTransferTime: 2})).Value, 5.5, 1e-11)
}

func TestBadProblemsAreRefused(t *testing.T) {
	for _, targets := range []Targets{{}, {FlowThroughput: -1}, {FlowThroughput: math.NaN()}, {EdgeThroughput: 1},
		{MeanFlows: 1}, {MeanTransferTime: 1}} {
		if _, err := LeastCapacity(background, System{Link: queue.Link{Traffic: 1}}, targets); err == nil {
			t.Errorf("%v was accepted", targets)
		}
	}
}

func BenchmarkLeastCapacityRateOverTime(b *testing.B) {
	i := 0
	for b.Loop() {
		i++
		if _, err := LeastCapacity(background, offered(10e6+float64(i%1000)*80e3), Targets{RateOverTime: 40e6}); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkLeastCapacityPeakRate(b *testing.B) {
	for _, flows := range []float64{400, 4e4, 4e6} {
		b.Run(fmt.Sprint("flows=", flows), func(b *testing.B) {
			for b.Loop() {
				check.Must(LeastCapacity(background, System{Link: queue.Link{Traffic: 9e6 * flows, PeakRate: 1e7}},
					Targets{FlowThroughput: 9e6}))
			}
		})
	}
}
