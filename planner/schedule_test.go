package planner

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/sizes"
)

var newYear = day("2027-01-01")

func day(date string) time.Time { return check.Must(time.Parse(time.DateOnly, date)) }

func load(most float64) guarantees.Targets { return guarantees.Targets{guarantees.Load: most} }

func randomBudget(random check.Random) Description {
	d := Description{
		AsOf: newYear, Demand: Traffic(random.Between(3, 12)), Targets: load(random.Between(0.6, 0.9)),
		Growth: random.Between(0.25, 0.5), Horizon: random.Between(2, 3.5), SparePorts: random.IntN(2),
		Ports:   []Port{{Rate: 10, Cost: random.Between(0.5, 2)}, {Rate: 40, Cost: random.Between(3, 7)}},
		InPlace: Bundle{10, 1 + random.IntN(3)},
	}
	d.Budget.VisitCost = float64(random.IntN(3)) * random.Float64()
	d.Budget.Discount = float64(random.IntN(3)) * random.Float64() / 4
	switch random.IntN(5) {
	case 0:
		d.InPlace = Bundle{}
	case 1:
		d.InPlace, d.Capacity = Bundle{}, random.Between(5, 30)
	}
	return d
}

// cheapestByTrial tries every sequence of bundles, each bought at the last moment, for a target on load.
func cheapestByTrial(d *Description, have Bundle, carries float64) float64 {
	years := math.Log(carries/d.traffic()) / math.Log1p(d.Growth)
	if years >= d.Horizon {
		return 0
	}
	least := math.Inf(1)
	for _, port := range d.Ports {
		for count := d.SparePorts + 1; count <= 12; count++ {
			next := d.Targets[guarantees.Load] * port.Rate * float64(count-d.SparePorts)
			if next <= max(carries, d.traffic()) {
				continue
			}
			bought := count
			if port.Rate == have.Rate {
				bought -= have.Count
			}
			cost := (float64(bought)*port.Cost + d.Budget.VisitCost) / math.Pow(1+d.Budget.Discount, max(years, 0))
			least = min(least, cost+cheapestByTrial(d, Bundle{port.Rate, count}, next))
		}
	}
	return least
}

func TestScheduleIsTheCheapestOfAllSequences(t *testing.T) {
	random, staged := check.Seeded(1), 0
	for range 400 {
		d := randomBudget(random)
		working := max(d.Capacity, d.InPlace.Rate*float64(d.InPlace.Count-d.SparePorts))
		r := check.Must(Solve(t.Context(), d))
		want := cheapestByTrial(&d, d.InPlace, working*d.Targets[guarantees.Load])
		check.Close(t, "present cost", r.Schedule.PresentCost, want, 1e-8)
		if r.Order.Due != (len(r.Schedule.Steps) > 0) {
			t.Errorf("the order is %+v, and the schedule %+v", r.Order, r.Schedule)
		}
		if r.HighSchedule.PresentCost < r.Schedule.PresentCost*(1-1e-9) {
			t.Errorf("high growth costs %v, and likely %v", r.HighSchedule.PresentCost, r.Schedule.PresentCost)
		}
		if len(r.Schedule.Steps) > 1 {
			staged++
		}
	}
	if staged < 40 {
		t.Errorf("only %d schedules have stages", staged)
	}
}

func TestScheduleMeetsTheTargetsEveryDayAndNoStepIsEarly(t *testing.T) {
	random := check.Seeded(2)
	for range 100 {
		d := randomBudget(random)
		d.InPlace, d.Capacity = Bundle{10, 2}, 0
		d.PeakRate, d.Targets = random.Between(3, 30), throughput(random.Between(0.5, 2.5))
		d.Growth = random.Float64() - 0.3
		meets := func(b Bundle, years float64) bool {
			s, err := queue.Link{
				Capacity: b.Rate * float64(b.Count-d.SparePorts), PeakRate: min(d.PeakRate, b.Rate),
				Traffic: d.traffic() * math.Pow(1+d.Growth, years),
			}.Solve()
			return err == nil && s.FlowThroughput() >= d.Targets[guarantees.FlowThroughput]*(1-1e-7)
		}
		have, from := d.InPlace, 0.0
		for _, step := range check.Must(Solve(t.Context(), d)).Schedule.Steps {
			if step.Years > 0 && !(meets(have, from) && meets(have, step.Years)) || meets(have, step.Years+1e-3) && d.Growth > 0 {
				t.Fatalf("%+v does not last exactly until %v", have, step.Years)
			}
			have, from = Bundle{step.Rate, step.Count}, step.Years
		}
		if !meets(have, from) || !meets(have, d.Horizon) {
			t.Fatalf("%+v does not last from %v to %v", have, from, d.Horizon)
		}
	}
}

// doubling fills one port of 10 after a year, two after two years, and four after three.
func doubling() Description {
	return Description{
		AsOf: newYear, Demand: Traffic(2.5), Targets: load(0.5), Growth: 1, Horizon: 3,
		InPlace: Bundle{10, 1}, Ports: []Port{{Rate: 10, Cost: 100}},
	}
}

func TestOfEqualCostsTheLaterIsTaken(t *testing.T) {
	steps := check.Must(Solve(t.Context(), doubling())).Schedule.Steps
	if len(steps) != 3 {
		t.Fatalf("got %+v", steps)
	}
	for i, years := range []float64{1, 2, math.Log2(6)} {
		check.Close(t, "years", steps[i].Years, years, 1e-9)
	}
	const reason = "traffic reaches the 5 bit/s that 1 × 10 bit/s can carry within the target on load"
	if got := steps[0].Reason(); got != reason {
		t.Errorf("the reason is %q", got)
	}
}

func TestStepsAreDated(t *testing.T) {
	d := doubling()
	d.Budget.LeadTime = 1.5
	r := check.Must(Solve(t.Context(), d))
	for i, want := range []struct {
		needed, ordered string
		late            bool
	}{{"2028-01-01", "2026-07-02", true}, {"2028-12-31", "2027-07-02", false}} {
		if got := r.Schedule.Steps[i]; !got.NeededBy.Equal(day(want.needed)) || !got.OrderBy.Equal(day(want.ordered)) || got.Late != want.late {
			t.Errorf("step %d is needed by %v and ordered by %v, late %v", i, got.NeededBy, got.OrderBy, got.Late)
		}
	}
	if out := r.RunsOut(); out != (RunsOut{Date: day("2028-01-01")}) {
		t.Errorf("it runs out %+v", out)
	}
}

func TestCarriersRunOut(t *testing.T) {
	d := Description{
		Kind: Cell, AsOf: newYear, Capacity: 40, Demand: Traffic(15), Targets: throughput(10), Growth: 1, Horizon: 5,
		Budget: Budget{CarrierCost: 8, MaxCarriers: 3},
	}
	r := check.Must(Solve(t.Context(), d))
	if len(r.Schedule.Steps) != 2 || !strings.Contains(strings.Join(r.Notes, ""), "new site") {
		t.Fatalf("got %+v and %q", r.Schedule, r.Notes)
	}
	// Flow throughput is capacity less traffic, so n carriers serve 40n − 10.
	check.Close(t, "second step", r.Schedule.Steps[1].Years, math.Log2(70.0/15), 1e-9)
	if want := newYear.AddDate(0, 0, int(math.Log2(110.0/15)*365.25)); !r.Schedule.SiteBy.Equal(want) {
		t.Errorf("a site is needed by %v, not %v", r.Schedule.SiteBy, want)
	}

	d.Radio.Carriers = 4
	if s := check.Must(Solve(t.Context(), d)).Schedule; len(s.Steps) > 0 || s.SiteBy.IsZero() {
		t.Errorf("a cell that is past its most carriers has %+v", s)
	}
	d.Radio.Carriers, d.Demand = 1, Traffic(500)
	if s := check.Must(Solve(t.Context(), d)).Schedule; len(s.Steps) != 1 || s.Steps[0].Count != 3 || !s.SiteBy.Equal(newYear) {
		t.Errorf("a cell that no carriers can save has %+v", s)
	}
}

func TestNoCarriersAreBoughtWhereTheRoundTripIsTheLimit(t *testing.T) {
	for _, most := range []int{0, 4} {
		d := Description{
			Kind: Cell, Capacity: 40e6, Demand: Traffic(15e6), Targets: throughput(10e6), Solve: ForCarriers,
			FlowSize: 400e3, RoundTrip: 0.1, Budget: Budget{CarrierCost: 8, MaxCarriers: most},
		}
		if r := check.Must(Solve(t.Context(), d)); r.Status != Infeasible || r.Schedule != nil {
			t.Errorf("with at most %d carriers it is %v, with the schedule %+v", most, r.Status, r.Schedule)
		}
	}
}

func TestEachStepHasItsOwnAdmissionLimit(t *testing.T) {
	d := Description{
		Demand: Traffic(8), Solve: ForCapacityAndLimit, Growth: 0.3, Horizon: 2, Ports: []Port{{Rate: 4, Cost: 1}},
		Targets: guarantees.Targets{guarantees.FlowThroughput: 1.5, guarantees.Blocking: 0.02},
	}
	r := check.Must(Solve(t.Context(), d))
	steps := r.Schedule.Steps
	if len(steps) < 2 || steps[len(steps)-1].Count != r.Order.Count {
		t.Fatalf("the schedule is %+v, and the order %+v", steps, r.Order)
	}
	for i, step := range steps {
		until := d.Horizon
		if i+1 < len(steps) {
			until = steps[i+1].Years
		}
		link := queue.Link{Capacity: 4 * float64(step.Count), PeakRate: 4, Traffic: 8 * math.Pow(1.3, until), MaxFlows: step.MaxFlows}
		if s := check.Must(link.Solve()); s.FlowThroughput() < 1.5*(1-1e-7) || s.Blocking() > 0.02*(1+1e-7) {
			t.Errorf("%+v gives %v, and refuses %v", link, s.FlowThroughput(), s.Blocking())
		}
	}
}

func TestLargeBundlesAreScheduledInCoarserSteps(t *testing.T) {
	d := doubling()
	d.Demand, d.InPlace = Traffic(25_000), Bundle{10, 10_000}
	s := check.Must(Solve(t.Context(), d)).Schedule
	check.Close(t, "cost", s.PresentCost, 30_000*100, 1e-12)
	if len(s.Steps) > 200 {
		t.Errorf("there are %d steps", len(s.Steps))
	}
}

func TestASimulatedOrderIsOneStep(t *testing.T) {
	d := doubling()
	d.Arrivals, d.Targets, d.Simulation.Flows = sizes.Deterministic{}, throughput(2), 2000
	r := check.Must(Solve(t.Context(), d))
	if steps := r.Schedule.Steps; len(steps) != 1 || steps[0].Count != r.Order.Count || steps[0].Years != r.YearsLeft.Value {
		t.Errorf("the schedule is %+v, and the order %+v", steps, r.Order)
	}
}

func TestALateOrderIsDrawnWhenItArrives(t *testing.T) {
	d := doubling()
	d.Budget.LeadTime = 1.5
	r := check.Must(Solve(t.Context(), d))
	var got []float64
	for _, c := range check.Must(Explore(t.Context(), &r)).Curves {
		for _, s := range c.Series {
			if s.Name == "most that the equipment serves" {
				got = s.X
			}
		}
	}
	if len(got) < 4 {
		t.Fatalf("the steps are at %v", got)
	}
	check.Close(t, "the late order", got[1]-got[0], 1.5, 1e-9)
	check.Close(t, "the next", got[3]-got[0], 2, 1e-9)
}

func TestWhatLastsJustToTheHorizonIsEnough(t *testing.T) {
	for _, growth := range []float64{0.1, 0.2, 0.25, 0.4, 0.6} {
		for ports := 1; ports <= 3; ports++ {
			for horizon := 1.0; horizon <= 3; horizon++ {
				d := doubling()
				d.Growth, d.Horizon = growth, horizon
				d.Demand = Traffic(5 * float64(ports) / math.Pow(1+growth, horizon))
				r := check.Must(Solve(t.Context(), d))
				if want := float64(100 * (ports - 1)); r.Schedule.PresentCost != want || r.Due() != (ports > 1) {
					t.Errorf("%v for %v years: spends %v, not %v", growth, horizon, r.Schedule.PresentCost, want)
				}
			}
		}
	}
}

func TestAReasonCountsTheSparesDown(t *testing.T) {
	d := doubling()
	d.InPlace.Count, d.SparePorts = 2, 1
	const want = "traffic reaches the 5 bit/s that 2 × 10 bit/s, with 1 down, can carry within the target on load"
	if got := check.Must(Solve(t.Context(), d)).Schedule.Steps[0].Reason(); got != want {
		t.Errorf("got %q", got)
	}
}
