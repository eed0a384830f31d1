package planner_test

import (
	"math"
	"slices"
	"testing"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/access"
)

func ponPort() planner.Description {
	return planner.Description{
		Capacity: 2300e6, SubscriberTraffic: 6e6, Streaming: queue.Streaming{Share: 0.65, Rate: 8e6},
		Classes:    []guarantees.Class{{Name: "basic", PeakRate: 100e6, Subscribers: 60}, {Name: "giga", PeakRate: 1e9, Subscribers: 30}},
		Percentile: 0.8, Targets: guarantees.Targets{guarantees.SpeedShare: 0.8}, Brief: true,
	}
}

// ponWith is that port's queue, built without the planner, for another capacity and traffic.
func ponWith(capacity, traffic float64) (*access.Steady, error) {
	tiers := []access.Tier{{PeakRate: 100e6, Traffic: traffic * 2 / 3}, {PeakRate: 1e9, Traffic: traffic / 3}}
	return access.Port{Capacity: capacity, Tiers: tiers, Streaming: ponPort().Streaming}.Solve()
}

func ponPasses(capacity, traffic float64) bool {
	steady, err := ponWith(capacity, traffic)
	return err == nil && steady.SpeedTest(0.8) >= 800e6
}

func TestSubscribersThatFit(t *testing.T) {
	d := ponPort()
	d.Solve, d.Growth, d.Horizon = planner.ForSubscribers, 0.25, 2
	r := check.Must(planner.Solve(t.Context(), d))
	planned, _ := r.Plan.Value("subscribers")
	a := r.Access()
	for count, each := range map[float64]float64{a.Most.Value: 6e6, planned: 6e6 * 1.25 * 1.25} {
		if !ponPasses(2300e6, count*each) || ponPasses(2300e6, (count+1)*each) {
			t.Errorf("%g subscribers of %g bit/s are not the most that fit", count, each)
		}
	}
	check.Close(t, "giga's part of the plan", r.Plan.System.Classes[1].Subscribers, planned/3, 1e-12)
	if a.Room.Value != a.Most.Value-90 || a.MostByRule.Value != 183 || a.Binding.Class != "giga" || r.Method() != guarantees.Approximate {
		t.Errorf("got %+v, by the method %v", a, r.Method())
	}
}

func TestTheLinksSubscribersAreTheTotal(t *testing.T) {
	keys := planner.Link.Keys()
	subscribers := keys[slices.IndexFunc(keys, func(k planner.Key) bool { return k.Name == "subscribers" })]
	var fits []float64
	for _, count := range []float64{0, 45, 90} {
		d := ponPort()
		d.Solve = planner.ForSubscribers
		subscribers.Set(&d, count)
		r := check.Must(planner.Solve(t.Context(), d))
		check.Close(t, "giga's traffic", r.Current.System.Classes[1].Traffic, count/3*6e6, 1e-12)
		planned, _ := r.Plan.Value("subscribers")
		fits = append(fits, planned)
	}
	if len(slices.Compact(fits)) != 1 {
		t.Errorf("what fits depends on today's number: %v", fits)
	}
}

func TestSplitsComeJustInTime(t *testing.T) {
	random := check.Seeded(1)
	steps := 0
	for range 20 {
		d := ponPort()
		d.Capacity, d.InPlace, d.Unpooled = 0, planner.Bundle{Rate: 2300e6, Count: 1 + random.IntN(2)}, true
		d.Growth, d.Horizon, d.Budget.Discount = random.Between(0.2, 0.6), 6, 0.1
		d.Ports = []planner.Port{{Rate: 2300e6, Cost: 3000}, {Rate: 8700e6, Cost: random.Between(4000, 20_000)}}
		r := check.Must(planner.Solve(t.Context(), d))
		passes := func(b planner.Bundle, years float64) bool {
			return ponPasses(b.Rate, 540e6*math.Pow(1+d.Growth, years)/float64(b.Count))
		}
		ports := d.InPlace
		for _, step := range r.Schedule.Steps {
			if !passes(ports, step.Years) || passes(ports, step.Years+0.01) {
				t.Errorf("at a growth of %g, %v does not run out in %g years", d.Growth, ports, step.Years)
			}
			ports, steps = planner.Bundle{Rate: step.Rate, Count: step.Count}, steps+1
		}
		if !passes(ports, d.Horizon) {
			t.Errorf("at a growth of %g, %v does not last", d.Growth, ports)
		}
	}
	if steps < 20 {
		t.Errorf("only %d steps were checked", steps)
	}
}

func TestTheChartOfSpeedsAgainstSubscribers(t *testing.T) {
	charts := chartsFor(t, ponPort())
	port := func(subscribers float64) *access.Steady { return check.Must(ponWith(2300e6, 6e6*subscribers)) }
	speeds := charts("Speed test against subscribers")
	speeds.follows("basic", 1e-5, func(x float64) float64 { return min(port(x).SpeedTest(0.8), 100e6) })
	speeds.follows("giga", 1e-5, func(x float64) float64 { return min(port(x).SpeedTest(0.8), 1e9) })
	speeds.level("target", 800e6)
	charts("Degraded streaming against subscribers").follows("degraded streaming", 1e-5, func(x float64) float64 { return port(x).Degraded() })
}

func TestNotesOnAccessPorts(t *testing.T) {
	for want, change := range map[string]func(*planner.Description){
		"":                   func(*planner.Description) {},
		"tier_too_fast":      func(d *planner.Description) { d.Capacity, d.Targets = 900e6, guarantees.Targets{} },
		"nothing_to_split":   func(d *planner.Description) { d.Unpooled = true },
		"share_optimistic":   func(d *planner.Description) { d.Capacity, d.Targets[guarantees.SpeedShare] = 1400e6, 0.9 },
		"streams_optimistic": func(d *planner.Description) { d.Targets = guarantees.Targets{guarantees.DegradedStreaming: 0.01} },
		"split_needed": func(d *planner.Description) {
			d.Capacity, d.InPlace, d.Unpooled = 0, planner.Bundle{Rate: 1200e6, Count: 1}, true
		},
	} {
		d, got := ponPort(), ""
		change(&d)
		for _, n := range check.Must(planner.Solve(t.Context(), d)).Remarks {
			got += n.Kind.Name
		}
		if got != want {
			t.Errorf("got the notes %q, want %q", got, want)
		}
	}
}

func TestSimulationChecksTheFormulaForTiers(t *testing.T) {
	d := ponPort()
	d.Targets, d.Capacity, d.Simulate, d.Simulation.Flows = guarantees.Targets{}, 1200e6, true, 500_000
	compared := 0
	for _, c := range check.Must(planner.Solve(t.Context(), d)).Checks {
		if c.Formula.Known {
			compared++
		}
		if c.Disagrees {
			t.Errorf("%v: the formula gives %g, and the simulation %g", c.Goal, c.Formula.Value, c.Value)
		}
	}
	if compared < 10 {
		t.Errorf("only %d figures were compared", compared)
	}
}
