package planner

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/queue/dps"
	"github.com/dimension/dimension/queue/sim"
	"github.com/dimension/dimension/queue/sizes"
)

func throughput(rate float64) guarantees.Targets {
	return guarantees.Targets{guarantees.FlowThroughput: rate}
}

func valueOf(s *State, name string) float64 {
	value, _ := s.Value(name)
	return value
}

func keyNamed(name string) Key {
	return numericKeys[slices.IndexFunc(numericKeys, func(k Key) bool { return k.Name == name })]
}

func TestVerdicts(t *testing.T) {
	for want, d := range map[Status]Description{
		OK:         {Capacity: 100, Demand: Traffic(80), Targets: throughput(20)},
		Short:      {Capacity: 100, Demand: Traffic(80), Targets: throughput(21)},
		Overloaded: {Capacity: 100, Demand: Traffic(100), Targets: throughput(20)},
		Infeasible: {Capacity: 100, Demand: Traffic(100), PeakRate: 10, Targets: throughput(20)},
		Unbounded:  {Capacity: 100, MaxFlows: 2, Targets: throughput(20), Solve: ForTraffic},
	} {
		if r := check.Must(Solve(t.Context(), d)); r.Status != want || (r.Reason == "") != (want == OK) {
			t.Errorf("got %v (%s), want %v", r.Status, r.Reason, want)
		}
	}
}

func TestGrowth(t *testing.T) {
	r := check.Must(Solve(t.Context(), Description{Capacity: 100, Demand: Traffic(40), Targets: throughput(20), Growth: 1, Horizon: 3}))
	check.Close(t, "headroom", r.Headroom.Value, 1, 1e-12)
	check.Close(t, "years left", r.YearsLeft.Value, 1, 1e-12)
	check.Close(t, "plan", r.Plan.System.Capacity, 8*40+20, 1e-12)
	if r.Status != OK || !r.Due() {
		t.Errorf("got %v, due %v", r.Status, r.Due())
	}
}

func TestSensitivityOfAClosedForm(t *testing.T) {
	r := check.Must(Solve(t.Context(), Description{Demand: Traffic(80), Targets: throughput(20)}))
	if len(r.Sensitivity) != 2 {
		t.Fatalf("got %d rows", len(r.Sensitivity))
	}
	check.Close(t, "more traffic", r.Sensitivity[0].More.Value, 0.08, 1e-9)
	check.Close(t, "a lower target", r.Sensitivity[1].Less.Value, -0.02, 1e-9)
}

func TestTotalTrafficKeepsTheClassMix(t *testing.T) {
	class := func(name string, traffic float64) guarantees.Class {
		return guarantees.Class{Name: name, Class: dps.Class{Traffic: traffic, FlowSize: 1}}
	}
	r := check.Must(Solve(t.Context(), Description{Capacity: 100, Demand: Traffic(60), Classes: []guarantees.Class{class("a", 1), class("b", 3)}}))
	check.Close(t, "b", r.Current.System.Classes[1].Traffic, 45, 1e-12)
	check.Close(t, "throughput", valueOf(&r.Current, "flow_throughput"), 40, 1e-9)
}

func TestOnlyWhatHasNoFormulaIsSimulated(t *testing.T) {
	d := Description{Capacity: 100, Demand: Traffic(60), FlowSize: 1, Sizes: sizes.Deterministic{}}
	d.Simulation.Flows = 200_000
	r := check.Must(Solve(t.Context(), d))
	if r.MethodOf(guarantees.RateOverJobs) != guarantees.Simulated || r.MethodOf(guarantees.RateOverTime) != guarantees.Exact || r.Method() != guarantees.Simulated {
		t.Errorf("simulated: %b", r.Current.Simulated)
	}
	check.Close(t, "throughput", valueOf(&r.Current, "flow_throughput"), 40, 1e-12)
	if slices.ContainsFunc(r.Checks, func(c Check) bool { return c.Disagrees }) || len(r.Checks) == 0 {
		t.Errorf("checks: %+v", r.Checks)
	}
}

func sweptStudy(steps int64) *Study {
	return &Study{Elements: []*Element{
		{Fault: "bad"},
		{Description: Description{Targets: throughput(1), Brief: true}, Sweeps: []Sweep{
			{Key: keyNamed("traffic"), From: 1, To: float64(steps), Steps: steps}, {Key: keyNamed("target.flow_throughput"), Values: []float64{0.25, -1, 0.5}},
		}},
	}}
}

func TestResultsComeInOrderOnAnyNumberOfCores(t *testing.T) {
	want := []float64{0}
	for traffic := 1.0; traffic <= 2000; traffic++ {
		want = append(want, traffic+0.25, 0, traffic+0.5)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, cores := range []int{1, 7} {
		runtime.GOMAXPROCS(cores)
		var got []float64
		check.Must(0, Run(t.Context(), sweptStudy(2000), Options{}, func(results []Result) func() error {
			var batch []float64
			for i := range results {
				batch = append(batch, results[i].Plan.System.Capacity)
			}
			return func() error { got = append(got, batch...); return nil }
		}))
		if !slices.Equal(got, want) {
			t.Errorf("%d cores: got %d results, starting %v", cores, len(got), got[:7])
		}
	}
}

func TestRunStops(t *testing.T) {
	full := errors.New("full")
	if err := Run(t.Context(), sweptStudy(1e8), Options{}, func([]Result) func() error { return func() error { return full } }); err != full {
		t.Errorf("after a failed commit: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	if err := Run(ctx, sweptStudy(1e8), Options{}, func([]Result) func() error { return func() error { cancel(); return nil } }); err != context.Canceled {
		t.Errorf("after cancelling: %v", err)
	}
	if err := Run(t.Context(), sweptStudy(maxPoints), Options{}, nil); err == nil || !strings.Contains(err.Error(), "3e+09 points") {
		t.Errorf("past the limit: %v", err)
	}
}

func TestCurvesPassThroughThePlan(t *testing.T) {
	r := check.Must(Solve(t.Context(), Description{Demand: Traffic(80), Targets: throughput(20)}))
	curves := check.Must(Explore(t.Context(), &r)).Curves
	i := slices.IndexFunc(curves, func(c Curve) bool { return c.Title == "Least capacity against the target" })
	line := curves[i].Series[0]
	for k, target := range line.X {
		check.Close(t, "capacity", line.Y[k], 80+target, 1e-12)
	}
	if !slices.Contains(line.X, 20) {
		t.Errorf("the targets drawn are %v", line.X)
	}
}

func TestBlockingTooRareToSimulateIsNotInfeasible(t *testing.T) {
	d := Description{Demand: Traffic(30), MaxFlows: 20, Arrivals: sizes.Erlang{Phases: 2}, Targets: guarantees.Targets{guarantees.Blocking: 1e-6}, Simulation: sim.Options{Flows: 20_000}}
	if r, err := Solve(t.Context(), d); !errors.Is(err, guarantees.ErrUndecided) {
		t.Errorf("got %v: %s, %v", r.Status, r.Reason, err)
	}
}
