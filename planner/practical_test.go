package planner

import (
	"slices"
	"strings"
	"testing"

	"github.com/dimension/dimension/cellmodel"
	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/queue/sizes"
)

func hasNote(r *Result, words string) bool {
	return slices.ContainsFunc(r.Notes, func(note string) bool { return strings.Contains(note, words) })
}

// fourWindows has flows that take four round trips of 100 ms, however fast the link.
func fourWindows() Description {
	return Description{
		Capacity: 10e9, Demand: Traffic(1e6), FlowSize: 8 * 150e3, Sizes: sizes.Deterministic{},
		RoundTrip: 0.1, Brief: true,
	}
}

func TestRoundTripGivesPracticalIdealAndBestFigures(t *testing.T) {
	d := fourWindows()
	r := check.Must(Solve(t.Context(), d))
	check.Close(t, "practical", valueOf(&r.Current, "mean_transfer_time"), 0.4, 1e-3)
	check.Close(t, "ideal", valueOf(&r.Current, "ideal.mean_transfer_time"), d.FlowSize/(10e9-1e6), 1e-12)
	check.Close(t, "best", valueOf(&r.Current, "best.flow_throughput"), 3e6, 1e-12)
	if r.Method() != guarantees.TCP || !hasNote(&r, "not capacity") {
		t.Errorf("method %v, notes %q", r.Method(), r.Notes)
	}
	d.InitialWindow = 40 // two windows then hold 173 kB
	r = check.Must(Solve(t.Context(), d))
	check.Close(t, "a larger first window", valueOf(&r.Current, "mean_transfer_time"), 0.2, 1e-3)
}

func TestNoOrderWhereTheRoundTripIsTheLimit(t *testing.T) {
	d := fourWindows()
	d.Targets, d.Ports = throughput(20e6), []Port{{Rate: 100e9, Cost: 1}}
	r := check.Must(Solve(t.Context(), d))
	if r.Status != Infeasible || r.Order != nil || strings.Count(r.Reason, "3 Mbit/s at best") != 1 {
		t.Errorf("%v, order %v: %s", r.Status, r.Order, r.Reason)
	}
}

func TestOrderAndHeadroomUseTheRoundTrip(t *testing.T) {
	d := Description{
		Capacity: 200e6, Demand: Traffic(60e6), FlowSize: 8e6, RoundTrip: 0.02, Growth: 1, Horizon: 2,
		Targets: guarantees.Targets{guarantees.MeanTransferTime: 0.3}, Ports: []Port{{Rate: 100e6, Cost: 1}},
	}
	r := check.Must(Solve(t.Context(), d))
	timeOn := func(ports Bundle, traffic float64) float64 {
		judged := Description{InPlace: ports, Demand: Traffic(traffic), FlowSize: d.FlowSize, RoundTrip: d.RoundTrip}
		r := check.Must(Solve(t.Context(), judged))
		return valueOf(&r.Current, "mean_transfer_time")
	}
	check.Close(t, "time at the headroom", timeOn(Bundle{200e6, 1}, 60e6*(1+r.Headroom.Value)), 0.3, 1e-9)
	ordered, fewer := timeOn(Bundle{100e6, r.Order.Count}, 240e6), timeOn(Bundle{100e6, r.Order.Count - 1}, 240e6)
	if ordered > 0.3 || fewer > 0 && fewer <= 0.3 {
		t.Errorf("%d ports give %v, and one fewer %v", r.Order.Count, ordered, fewer)
	}
}

func TestNotesOnTheIdealModel(t *testing.T) {
	overJobs := guarantees.Targets{guarantees.RateOverJobs: 1e6}
	for _, c := range []struct {
		words  string
		wanted bool
		Description
	}{
		{"flatter", true, Description{FlowSize: 8e5}},
		{"flatter", false, Description{FlowSize: 8e9}},
		{"flatter", false, Description{}},
		{"flatter", false, Description{FlowSize: 8e5, RoundTrip: 0.02}},
		{"judged on the ideal model", true, Description{FlowSize: 8e5, RoundTrip: 0.02, Targets: overJobs}},
		{"judged on the ideal model", false, Description{FlowSize: 8e5, RoundTrip: 0.02, Targets: throughput(1e6)}},
		{"not capacity", false, Description{FlowSize: 8e9, RoundTrip: 0.02}},
		{"not capacity", false, Description{FlowSize: 8e9, RoundTrip: 0.02, PeakRate: 1e6}},
		{"measured up to", true, Description{FlowSize: 8e5, RoundTrip: 0.02, Targets: throughput(5e6)}},
		{"measured up to", false, Description{FlowSize: 8e5, RoundTrip: 0.02}},
		{"window", true, Description{FlowSize: 8e10, RoundTrip: 0.2}},
		{"window", false, Description{FlowSize: 8e10, RoundTrip: 0.02}},
	} {
		c.Capacity, c.Demand = 1e9, Traffic(5e8)
		if r := check.Must(Solve(t.Context(), c.Description)); hasNote(&r, c.words) != c.wanted {
			t.Errorf("size %v, round trip %v: notes %q", c.FlowSize, c.RoundTrip, r.Notes)
		}
	}
}

func TestSimulationChecksTheIdealFigures(t *testing.T) {
	d := Description{Capacity: 100e6, Demand: Traffic(30e6), FlowSize: 8e5, RoundTrip: 0.05, Simulate: true}
	d.Simulation.Flows = 100_000
	r := check.Must(Solve(t.Context(), d))
	if slices.ContainsFunc(r.Checks, func(c Check) bool { return c.Disagrees }) || !hasNote(&r, "ideal figures only") {
		t.Errorf("notes %q", r.Notes)
	}
}

func TestRoundTripFaults(t *testing.T) {
	for words, d := range map[string]Description{
		"flow_size":  {RoundTrip: 0.02},
		"round_trip": {InitialWindow: 4},
		"classes":    {RoundTrip: 0.02, FlowSize: 1, Classes: []guarantees.Class{{Name: "a"}}},
	} {
		d.Capacity, d.Demand = 10, Traffic(0)
		if _, err := Solve(t.Context(), d); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%s: %v", words, err)
		}
	}
}

// countedCell carries 50 Mbit/s, and is 60% full today. Its users get idle·(1 − 0.9u), a tenth more and less by turns.
func countedCell(idle float64, count int) (*Element, []ThroughputSample) {
	var samples []ThroughputSample
	for i := range count {
		load, noise := 0.1+0.5*float64(i/2+1)/float64(count/2), []float64{1.1, 1 / 1.1}[i%2]
		samples = append(samples, ThroughputSample{50e6 * load, known(load), idle * (1 - 0.9*load) * noise})
	}
	d := Description{Kind: Cell, Capacity: 50e6, Demand: Traffic(30e6), Targets: throughput(10e6), Solve: ForTraffic}
	return &Element{Description: d, Measured: new(Measurement)}, samples
}

func answerOf(t *testing.T, e *Element) (r Result) {
	keep := func(results []Result) func() error {
		r = results[0]
		return func() error { return nil }
	}
	if err := Run(t.Context(), &Study{Elements: []*Element{e}}, Options{}, keep); err != nil {
		t.Fatal(err)
	}
	return r
}

func TestCalibratedCellIsPlannedOnItsFit(t *testing.T) {
	e, samples := countedCell(20e6, 400)
	e.Calibrate(samples)
	r := answerOf(t, e)
	fit := r.Calibration
	most := func(factor float64) float64 { return 50e6 * (1 - 10e6/(factor*fit.IdleThroughput)) / fit.Slope }
	check.Close(t, "today", valueOf(&r.Current, "flow_throughput"), 20e6*(1-0.9*0.6), 0.01)
	check.Close(t, "today, low", valueOf(&r.Current, "flow_throughput_low"), 20e6*(1-0.9*0.6)/1.1, 0.02)
	check.Close(t, "plan", r.Plan.System.Traffic, most(1), 1e-9)
	check.Close(t, "plan, low", fit.PlanLow.Value, most(fit.Low), 1e-9)
	check.Close(t, "plan, high", fit.PlanHigh.Value, most(fit.High), 1e-9)
	if r.Method() != guarantees.Calibrated || r.Status != Short || hasNote(&r, "far from") {
		t.Errorf("%v, %v, notes %q", r.Method(), r.Status, r.Notes)
	}
	curves := check.Must(Explore(t.Context(), &r)).Curves
	if !slices.ContainsFunc(curves, func(c Curve) bool { return strings.HasPrefix(c.Title, "Ideal and practical") }) {
		t.Error("no curve sets the ideal cell beside the fit")
	}
}

func TestCountersSpeakAgainstTheModel(t *testing.T) {
	for _, c := range []struct {
		idle       float64
		samples    int
		calibrate  bool
		words      string
		wantedNote bool
	}{
		{16e6, 100, false, "miss the target", true},
		{16e6, 100, false, "far from", true},
		{90e6, 100, false, "far from", true},
		{50e6, 100, false, "", false},
		{16e6, 100, true, "miss the target", true},
		{16e6, 10, true, "too few samples", true},
		{23e6, 100, true, "low end", true},
		{90e6, 100, true, "over 90% full", true},
	} {
		e, samples := countedCell(c.idle, c.samples)
		e.CompareThroughput(samples)
		if c.calibrate {
			e.Calibrate(samples)
		}
		r := answerOf(t, e)
		check.Close(t, "busy throughput", e.Measured.BusyThroughput.Value, c.idle*(1-0.9*0.58), 0.14)
		if hasNote(&r, c.words) != c.wantedNote {
			t.Errorf("%+v: notes %q", c, r.Notes)
		}
	}
}

// randomPractical is a link with a round trip, or a calibrated cell, with some of the other keys.
func randomPractical(r check.Random) Description {
	capacity := r.Between(1e5, 1e11)
	d := Description{Capacity: capacity, Demand: Traffic(capacity * r.Between(1e-3, 1.5)), Brief: true}
	d.FlowSize, d.RoundTrip = r.Between(1e3, 1e10), r.Between(1e-5, 1)
	unknowns := []Unknown{ForCapacity, ForTraffic}
	switch r.IntN(5) {
	case 0:
		d.Kind, unknowns = Cell, append(unknowns, ForCarriers)
		d.Calibration = &cellmodel.Calibration{Capacity: 1, IdleThroughput: r.Between(0.2, 2), Slope: r.Between(0.8, 1)}
		d.Calibration.Low, d.Calibration.High = 0.8, 1.2
		d.RoundTrip *= float64(r.IntN(2))
	case 1:
		d.PeakRate = capacity * r.Between(1e-3, 2)
	case 2:
		d.Users, d.PeakRate, unknowns = 200, capacity*r.Between(1e-2, 1), append(unknowns, ForUsers)
	case 3:
		d.MaxFlows, unknowns = 1+r.IntN(50), append(unknowns, ForMaxFlows)
	}
	d.Solve = unknowns[r.IntN(len(unknowns))]
	time := (d.RoundTrip + d.FlowSize/capacity) * r.Between(0.5, 30)
	switch r.IntN(3) {
	case 0:
		d.Targets[guarantees.FlowThroughput] = d.FlowSize / time
	case 1:
		d.Targets[guarantees.MeanTransferTime] = time
	default:
		d.Targets[guarantees.TailTransferTime] = time
	}
	return d
}

func TestPracticalPlansPassAsInstalled(t *testing.T) {
	random, planned := check.Seeded(15), 0
	for range 200 {
		d := randomPractical(random)
		r, err := Solve(t.Context(), d)
		if err != nil {
			t.Fatalf("%+v: %v", d, err)
		}
		if r.Status == Infeasible && r.Today == OK && d.Solve != ForMaxFlows {
			t.Errorf("%+v: today is ok, but %s", d, r.Reason)
		}
		if !r.Plan.Exists() {
			continue
		}
		planned++
		if again := check.Must(Solve(t.Context(), r.Plan.Description)); again.Today != OK {
			t.Errorf("%+v: the plan is %v: %s", d, again.Today, again.Reason)
		}
	}
	if planned < 50 {
		t.Errorf("only %d descriptions had a plan", planned)
	}
}

func TestDemandsMeetTheRoundTripOnce(t *testing.T) {
	n, alone := triangleWithSpur(), fourWindows()
	for _, link := range n.Links {
		d := &link.Element.Description
		d.RoundTrip, d.FlowSize, d.Sizes = alone.RoundTrip, alone.FlowSize, alone.Sizes
	}
	light := NetworkTraffic{Demands: []network.Demand{{To: 1, Traffic: 1e6}, {To: 3, Traffic: 1e6}}}
	_, links := routed(t, n, light)
	demands, _ := n.SlowestDemands(2)
	twoHops, oneHop := demands[0], demands[1]
	check.Close(t, "one hop", oneHop.Low.Value, valueOf(&links["A-B"].Result.Current, "flow_throughput"), 1e-9)
	check.Close(t, "two hops, low", twoHops.Low.Value, 3e6, 1e-3)
	check.Close(t, "two hops, high", twoHops.High.Value, 3e6, 1e-3)

	n.Links[0].Element.Description.RoundTrip /= 2
	routed(t, n, light)
	demands, _ = n.SlowestDemands(1)
	check.Close(t, "the longer round trip", demands[0].Low.Value, 3e6, 1e-3)
	check.Close(t, "the shorter", demands[0].High.Value, 6e6, 1e-3)
}

func TestMethodCoversTheFailureAndTheEstimate(t *testing.T) {
	d := Description{Capacity: 100e6, Demand: Traffic(20e6), Targets: throughput(10e6), Brief: true}
	d.Duty = &RoutedTraffic{Failure: Failure{"x", "link"}, Traffic: 60e6}
	r := check.Must(Solve(t.Context(), d))
	if r.Method() != guarantees.Exact {
		t.Errorf("a plain routed link is %v", r.Method())
	}
	r.Failure.Simulated = guarantees.SetOf(guarantees.RateOverJobs)
	if r.Method() != guarantees.Simulated || r.MethodOf(guarantees.RateOverJobs) != guarantees.Simulated {
		t.Errorf("with its failure simulated it is %v", r.Method())
	}
	d.Duty.Estimated = true
	if r = check.Must(Solve(t.Context(), d)); r.Method() != guarantees.Estimated {
		t.Errorf("with an estimated matrix it is %v", r.Method())
	}
}
