package planner

import (
	"math"
	"strings"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

var cut = Failure{"A-B", "link"}

// With a target on load, each figure of a routed link is a ratio that can be written down.
func TestDutyAgainstClosedForms(t *testing.T) {
	random := check.Seeded(1)
	for range 300 {
		normal, failed := random.Between(1, 15), random.Between(1, 30)
		usual, relaxed := random.Between(0.3, 0.7), random.Between(0.5, 0.95)
		if random.OneIn(5) {
			normal = 0
		}
		d := Description{
			InPlace: Bundle{10, 2}, Demand: Traffic(normal), Targets: load(usual), Growth: 0.3, Horizon: 2,
			Ports: []Port{{Rate: 10, Cost: 1}}, Duty: &RoutedTraffic{Failure: cut, Traffic: failed, Targets: load(relaxed)},
		}
		if random.OneIn(3) {
			d.Duty.Targets, relaxed = load(0), usual
		}
		r := check.Must(Solve(t.Context(), d))
		needed := max(normal/usual, failed/relaxed)
		check.Close(t, "plan", r.Plan.System.Capacity, 1.69*needed, 1e-9)
		check.Close(t, "headroom", 1+r.Headroom.Value, 20/needed, 1e-9)
		check.Close(t, "years left", 1+r.YearsLeft.Value, 1+max(math.Log(20/needed), 0)/math.Log(1.3), 1e-9)
		check.Close(t, "load in the failure", valueOf(&r.Failure.State, "load"), failed/20, 1e-12)
		if byFailure := failed/relaxed > normal/usual; byFailure != (r.PlanFailure == cut) {
			t.Errorf("%v and %v: the plan is for %+v", normal/usual, failed/relaxed, r.PlanFailure)
		}
		if want := int(math.Ceil(1.69 * needed / 10)); r.Order.Count != want {
			t.Errorf("it orders %d ports, not %d", r.Order.Count, want)
		}
		if short := needed > 20; short != (r.Status == Short) || short && normal/usual < 20 && !strings.Contains(r.Reason, cut.Name) {
			t.Errorf("needing %v of 20 is %v: %s", needed, r.Status, r.Reason)
		}
	}
}

func TestMixedGrowthChangesTheWorstFailure(t *testing.T) {
	later := Failure{"C", "node"}
	ahead := func(years float64) LinkTraffic {
		falling, rising := 25*math.Pow(0.5, years), 4*math.Pow(2, years)
		if falling > rising {
			return LinkTraffic{1, falling, cut}
		}
		return LinkTraffic{1, rising, later}
	}
	d := Description{
		AsOf: newYear, InPlace: Bundle{10, 6}, Demand: Traffic(1), Targets: load(0.5), Horizon: 2, Ports: []Port{{Rate: 10, Cost: 1}},
		Duty: &RoutedTraffic{Failure: cut, Traffic: 25, Ahead: ahead},
	}
	r := check.Must(Solve(t.Context(), d))
	check.Close(t, "plan", r.Plan.System.Capacity, 32, 1e-9)
	check.Close(t, "years left", r.YearsLeft.Value, math.Log2(30.0/4), 1e-9)
	if r.Failure.Failure != cut || r.PlanFailure != later || r.Order.Count != 5 || r.Order.Due {
		t.Errorf("today %v, at the horizon %v, with the order %+v", r.Failure.Failure, r.PlanFailure, r.Order)
	}
	d.Horizon = 3
	steps := check.Must(Solve(t.Context(), d)).Schedule.Steps
	if len(steps) != 1 || steps[0].Count != 7 || !strings.Contains(steps[0].Reason(), "when node C fails") {
		t.Errorf("got %+v", steps)
	}
}

func TestAnIdleLinkHasNoPlan(t *testing.T) {
	d := Description{Capacity: 1, Demand: Traffic(0), Targets: throughput(5), Ports: []Port{{Rate: 10, Cost: 1}}, Duty: &RoutedTraffic{Failure: cut}}
	if r := check.Must(Solve(t.Context(), d)); r.Status != OK || r.Plan.Exists() || r.Headroom.Known || r.Order != nil {
		t.Errorf("got %v, with headroom %v", r.Status, r.Headroom)
	}
}

func TestTargetsUnderFailureAlone(t *testing.T) {
	d := Description{Capacity: 10, Demand: Traffic(4), Duty: &RoutedTraffic{Failure: cut, Traffic: 6, Targets: load(0.8)}}
	r := check.Must(Solve(t.Context(), d))
	check.Close(t, "plan", r.Plan.System.Capacity, 7.5, 1e-9)
	check.Close(t, "headroom", r.Headroom.Value, 8.0/6-1, 1e-9)
}

func TestSparesAreDownInAFailureToo(t *testing.T) {
	d := Description{InPlace: Bundle{10, 2}, SparePorts: 1, Demand: Traffic(4), Duty: &RoutedTraffic{Failure: cut, Traffic: 12}}
	if r := check.Must(Solve(t.Context(), d)); r.Status != Short || !strings.Contains(r.Reason, "when A-B fails, with 1 of 2 ports down") {
		t.Errorf("got %v: %s", r.Status, r.Reason)
	}
}
