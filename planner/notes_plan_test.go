package planner

import (
	"strings"
	"testing"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/queue/dps"
)

func TestNotesOnThePlan(t *testing.T) {
	twoPorts := Bundle{10e9, 2}
	// On two ports flows get 10G·(1 − ρ²): 8G up to 8.94G of traffic, which one pipe of 16.94G would serve.
	bundle := func(traffic, target float64) Description {
		return Description{InPlace: twoPorts, Demand: Traffic(traffic), Targets: throughput(target)}
	}
	growing := bundle(7e9, 8e9)
	growing.Growth, growing.Horizon = 0.1, 3
	falling := func(capacity float64) Description {
		return Description{Capacity: capacity, Demand: Traffic(16e9), Targets: load(0.5), Growth: -0.2, Horizon: 3}
	}
	// It runs out in half a year.
	priced := func(horizon, leadTime float64) Description {
		return Description{
			InPlace: twoPorts, Demand: Traffic(5e9), Targets: load(0.5), Growth: 3, Horizon: horizon,
			Ports: []Port{{Rate: 10e9, Cost: 1}}, Budget: Budget{LeadTime: leadTime},
		}
	}
	unpriced := priced(2, 0.75)
	unpriced.Ports = nil
	cell := Description{Kind: Cell, Capacity: 40e6, Demand: Traffic(22e6), Growth: 0.4, Horizon: 4}
	untargeted, free := cell, cell
	untargeted.Budget.CarrierCost = 1
	free.Targets, free.Budget.MaxCarriers = throughput(10e6), 5
	// Ten flows get a tenth each, so a target near that holds far into overload.
	limited := func(target float64, unknown Unknown) Description {
		return Description{
			Capacity: 10e9, MaxFlows: 10, Demand: Traffic(1e9), Targets: throughput(target), Growth: 0.5, Solve: unknown,
		}
	}

	for name, c := range map[string]struct {
		Description
		note string // none if empty
	}{
		"a pipe would do, but not the ports": {bundle(10e9, 8e9), "as a bundle it takes 3 × 10 Gbit/s"},
		"the same by the horizon":            {growing, "as a bundle it takes 3 × 10 Gbit/s"},
		"the ports are too slow":             {bundle(10e9, 12e9), "no number of ports of 10 Gbit/s"},
		"the ports will do":                  {bundle(7e9, 8e9), ""},
		"as many ports as the pipe has":      {bundle(22e9, 1e9), ""},
		"falling, and short today":           {falling(20e9), "the answer is 32 Gbit/s"},
		"falling, with nothing installed":    {falling(0), "the answer is 32 Gbit/s"},
		"falling, and met today":             {falling(40e9), ""},
		"late, with no horizon":              {priced(0, 0.75), "already late, given lead_time, but is not in the schedule"},
		"pressing, past the horizon":         {priced(0.4, 0.3), "within 90 days, but is not in the schedule"},
		"past the horizon, and can wait":     {priced(0.4, 0.1), ""},
		"late, and in the schedule":          {priced(1, 0.75), ""},
		"late, with no prices":               {unpriced, "already late"},
		"headroom by refusing flows":         {limited(1.1e9, ForCapacity), "by the time the headroom is used"},
		"headroom with few refused":          {limited(4e9, ForCapacity), ""},
		"any traffic, by refusing it":        {limited(0.5e9, ForTraffic), "refuses ever more flows"},
		"carriers with no target":            {untargeted, "only once the cell is full"},
		"carriers with no price":             {free, "give carrier_cost"},
	} {
		r := check.Must(Solve(t.Context(), c.Description))
		if c.note == "" && len(r.Notes) > 0 || c.note != "" && !hasNote(&r, c.note) {
			t.Errorf("%s: got the notes %q, want %q", name, r.Notes, c.note)
		}
	}
}

func TestMeasuredTrafficThatHidesDemand(t *testing.T) {
	for traffic, want := range map[float64]string{0: "now nil", 8e9: "", 9.8e9: "hides demand", 15e9: ""} {
		r := answerOf(t, &Element{
			Description: Description{Capacity: 10e9, Demand: Traffic(traffic), Targets: load(0.7)},
			Measured:    &Measurement{Samples: 1000, History: []Level{{day("2026-01-01"), 5e9}}},
		})
		if want == "" && len(r.Notes) > 0 || want != "" && !hasNote(&r, want) {
			t.Errorf("at %g: got the notes %q, want %q", traffic, r.Notes, want)
		}
	}
}

func TestPortsAreNotBlamedForLoad(t *testing.T) {
	d := Description{InPlace: Bundle{10e9, 2}, Demand: Traffic(16e9), Targets: load(0.7)}
	if r := check.Must(Solve(t.Context(), d)); r.Today != Short || strings.Contains(r.Reason, "one port") {
		t.Errorf("got %v: %s", r.Today, r.Reason)
	}
}

func TestRoughHeadroomSaysSo(t *testing.T) {
	d := Description{InPlace: Bundle{10e9, 2}, Demand: Traffic(11e9), Growth: 0.4, Horizon: 2, Brief: true}
	d.Classes = []guarantees.Class{
		{Name: "a", Class: dps.Class{Traffic: 5e9, FlowSize: 8e6, Weight: 4}, Targets: throughput(5e9)},
		{Name: "b", Class: dps.Class{Traffic: 6e9, FlowSize: 8e7}},
	}
	d.Simulation.Flows = 10_000
	if r := check.Must(Solve(t.Context(), d)); !hasNote(&r, "headroom, dates and orders take the safe end") {
		t.Errorf("a headroom of %v has the notes %q", r.Headroom, r.Notes)
	}
}
