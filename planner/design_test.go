package planner

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/network"
)

// story is all that an appraisal says of each element, rounded past the noise of sums.
func story(a *Appraisal) (lines []string) {
	for _, o := range a.Outcomes {
		line := fmt.Sprintf("%s %v %.6f %s", o.Name, o.Today, o.Headroom.Value, o.RunsOut.Format(time.DateOnly))
		for _, s := range o.steps() {
			line += fmt.Sprint(" ", s.NeededBy.Format(time.DateOnly), s.Rate, s.Count)
		}
		lines = append(lines, line)
	}
	return append(lines, fmt.Sprintf("%.3f %.6f %d", a.Present, a.CutOff, a.ShortDays))
}

func appraised(t *testing.T, s *Study, changes ...*Change) *Appraisal {
	return check.Must(check.Must(NewDesign(s).With(changes...)).Appraise(t.Context(), nil))
}

func wantSameStory(t *testing.T, what string, got, want *Appraisal) {
	t.Helper()
	if got, want := story(got), story(want); !slices.Equal(got, want) {
		t.Errorf("%s:\n%s\nwant\n%s", what, strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestRoutingADesignChangesNothing(t *testing.T) {
	c := randomToy(check.Seeded(2))
	s, untouched := c.study(c.start), c.study(c.start)
	design := NewDesign(s)
	first := check.Must(design.Route(t.Context(), nil))
	before, ahead := check.Must(first.appraise(t.Context())), first.Elements[0].Description.trafficAt(2)
	edited := check.Must(check.Must(design.With(c.changes...)).Appraise(t.Context(), nil))
	if slices.Equal(story(edited), story(before)) {
		t.Fatal("the changes do nothing")
	}
	wantSameStory(t, "routed again", check.Must(design.Appraise(t.Context(), nil)), before)
	wantSameStory(t, "the first study", check.Must(first.appraise(t.Context())), before)
	if !reflect.DeepEqual(s, untouched) || first.Elements[0].Description.trafficAt(2) != ahead || len(design.Changes()) > 0 {
		t.Error("the study or the design was written into")
	}
}

func TestChangesOfTodayEqualTheEditedNetwork(t *testing.T) {
	random := check.Seeded(3)
	for range 60 {
		c := randomToy(random)
		edited := c.start.clone()
		var changes []*Change
		for _, change := range c.changes {
			if len(change.Remove.Links)+len(change.Remove.Nodes) > 0 {
				break // its name and its demands would stay
			}
			c.steps[int(change.Date.Sub(newYear).Hours()/24)](&edited)
			change.Date, change.Overrides = time.Time{}, true
			changes = append(changes, change)
		}
		wantSameStory(t, "changed today", appraised(t, c.study(c.start), changes...), appraised(t, c.study(edited)))
	}
}

func TestChangesAfterTheHorizonChangeNothing(t *testing.T) {
	random := check.Seeded(4)
	for range 40 {
		c := randomToy(random)
		for _, change := range c.changes {
			change.Date, change.Cost = change.Date.AddDate(4, 0, 0), 500
		}
		wantSameStory(t, "changed later", appraised(t, c.study(c.start), c.changes...), appraised(t, c.study(c.start)))
	}
}

func TestAChangeAndItsUndoingEqualNeither(t *testing.T) {
	random := check.Seeded(5)
	for range 20 {
		c := randomToy(random)
		l := c.start.links[random.IntN(len(c.start.links))]
		from, to := toyName(l.from), toyName(l.to)
		for i, pair := range [][2]Change{
			{{Edits: []Edit{{Name: l.name, Metric: 9}}}, {Edits: []Edit{{Name: l.name, Metric: l.metric}}}},
			{{Edits: []Edit{{Name: l.name, Settings: portsOfTen(3)}}}, {Edits: []Edit{{Name: l.name, Settings: portsOfTen(1)}}}},
			{{Edits: []Edit{{Name: "new", From: "A", To: "C", Settings: portsOfTen(1)}}}, {Remove: Removal{Links: []string{"new"}}}},
			{{Remove: Removal{Links: []string{l.name}}}, {Edits: []Edit{{Name: l.name, From: from, To: to}}}},
			{{Remove: Removal{Nodes: []string{from}}}, {AddNodes: []string{from}}},
			{{Demands: []DemandEdit{{From: from, Scale: known(4)}}}, {Demands: []DemandEdit{{From: from, Scale: known(0.25)}}}},
			{{Demands: []DemandEdit{{From: from, To: to, Add: 5}}}, {Demands: []DemandEdit{{From: from, To: to, Add: -5}}}},
		} {
			date := newYear.AddDate(0, 0, random.IntN(2)*random.IntN(1000))
			pair[0].Name, pair[0].Date, pair[1].Name, pair[1].Date = "do", date, "undo", date
			wantSameStory(t, fmt.Sprint("pair ", i), appraised(t, c.study(c.start), &pair[0], &pair[1]), appraised(t, c.study(c.start)))
		}
	}
}

func TestAlternativesShareWorkAndDoNotDependOnTheirOrder(t *testing.T) {
	c := randomToy(check.Seeded(2))
	on := func(month time.Month) time.Time { return newYear.AddDate(0, int(month), 0) }
	changes := []*Change{
		{Name: "all", Date: on(3), Demands: []DemandEdit{{From: "A", To: "C", Add: 4}}},
		{Name: "chord", Date: on(6), Cost: 700, Edits: []Edit{{Name: "x", From: "A", To: "C", Settings: portsOfTen(1)}}},
		{Name: "tune", Date: on(9), Edits: []Edit{{Name: "l1", Metric: 9}}},
	}
	alternatives := []Alternative{{Name: "one", Changes: []string{"chord"}}, {Name: "two", Changes: []string{"tune", "chord"}}}
	var orders [2][]string
	for i := range orders {
		s, routed := c.study(c.start), map[string]bool{}
		s.Changes, s.Alternatives = changes, alternatives
		comparison := check.Must(s.Resolve(t.Context(), "", func(part string, _, _ int64) { routed[part] = true })).Comparison
		if len(routed) != 4 {
			t.Errorf("four periods differ, and these were routed: %v", routed)
		}
		for _, a := range comparison.Alternatives {
			orders[i] = append(orders[i], a.Name)
			wantSameStory(t, a.Name, a, appraised(t, c.study(c.start), changes[:len(a.Changes)]...))
		}
		wantSameStory(t, "unchanged", comparison.Unchanged, appraised(t, c.study(c.start)))
		if !slices.IsSortedFunc(comparison.Alternatives, func(a, b *Appraisal) int { return cmp.Compare(a.Present, b.Present) }) {
			t.Error("the cheapest is not first")
		}
		slices.Reverse(alternatives)
	}
	if !slices.Equal(orders[0], orders[1]) {
		t.Errorf("got %v", orders)
	}
}

func TestFaultsInChangesAreNamed(t *testing.T) {
	later := newYear.AddDate(1, 0, 0)
	build := Change{Name: "first", Date: later, Edits: []Edit{{Name: "x", From: "A", To: "C"}}}
	metric := Change{Name: "first", Date: later, Edits: []Edit{{Name: "l0", Metric: 7}}}
	removal := Change{Name: "first", Remove: Removal{Links: []string{"l0"}}}
	for want, pair := range map[string][2]Change{
		"no link named l9":                    {metric, {Edits: []Edit{{Name: "l9", Metric: 2}}}},
		"no node named Q":                     {metric, {Date: later.AddDate(9, 0, 0), Demands: []DemandEdit{{To: "Q", Scale: known(2)}}}},
		"until the change first builds it":    {build, {Edits: []Edit{{Name: "x", Metric: 2}}}},
		"has a link of that name already":     {build, {Date: later, Edits: []Edit{{Name: "x", From: "B", To: "D"}}}},
		"the change first sets it to 7":       {metric, {Date: later, Edits: []Edit{{Name: "L0", Metric: 8}}}},
		"the change first removes l0":         {removal, {Date: later, Edits: []Edit{{Name: "l0", Metric: 8}}}},
		"cannot change on a later date":       {metric, {Date: later, Edits: []Edit{{Name: "l1", Settings: []Setting{{"peak_rate", 1}}}}}},
		"routing gives this link's traffic":   {metric, {Edits: []Edit{{Name: "l1", AddTraffic: 1}}}},
		"takes away more than":                {metric, {Demands: []DemandEdit{{From: "A", To: "B", Add: -1000}}}},
		"added traffic needs a node at each ": {metric, {Demands: []DemandEdit{{From: "A", Add: 1}}}},
	} {
		c := randomToy(check.Seeded(2))
		s := c.study(c.start)
		pair[1].Name = "second"
		s.Changes = []*Change{&pair[0], &pair[1]}
		if fault, _ := errors.AsType[*ChangeError](s.Check()); fault == nil || fault.Change != "second" || !strings.Contains(fault.Cause, want) {
			t.Errorf("got %v, want %q", s.Check(), want)
		}
	}
}

func plainStudy(d Description) *Study {
	return &Study{Elements: []*Element{{Name: "up", Description: d}}}
}

func TestEquipmentOnOrderIsNotBoughtAgain(t *testing.T) {
	s := plainStudy(Description{
		AsOf: newYear, InPlace: Bundle{10, 1}, Demand: Traffic(6), Growth: 1, Horizon: 2, Targets: load(0.8),
		Ports: []Port{{Rate: 10, Cost: 100, MonthlyCost: 1}},
	})
	arrival := newYear.AddDate(0, 0, 200)
	a := appraised(t, s, &Change{Name: "ordered", Date: arrival, Edits: []Edit{{Name: "up", Settings: portsOfTen(2)}}})
	o, reaches := a.Outcomes[0], func(traffic float64) float64 { return math.Log2(traffic / 6) }
	runsOut := newYear.AddDate(0, 0, int(reaches(8)*daysInYear))
	if want := []Shortfall{{runsOut, arrival, "ordered"}}; !slices.Equal(o.Shortfalls, want) || !o.RunsOut.Equal(runsOut) {
		t.Errorf("it runs out on %v, and is short %v; want %v", o.RunsOut, o.Shortfalls, want)
	}
	if steps := o.steps(); len(steps) != 1 || steps[0].Added != 1 || steps[0].Count != 3 {
		t.Fatalf("steps: %+v", steps)
	}
	check.Close(t, "rent", a.Recurring, 12*(2+(2-200/daysInYear)+(2-reaches(16))), 1e-9)
	secondYear := a.Between(newYear.AddDate(1, 0, 0), newYear.AddDate(9, 0, 0))
	check.Close(t, "spend by year", a.Between(newYear, newYear.AddDate(1, 0, 0)).Total()+secondYear.Total(), a.Total(), 1e-12)
	check.Close(t, "the order's year", secondYear.OneOff, 100, 0)
}

func TestACellFollowsItsChanges(t *testing.T) {
	s := plainStudy(Description{
		Kind: Cell, AsOf: newYear, Capacity: 10, Demand: Traffic(4), Horizon: 2, Targets: load(0.5), Solve: ForCarriers,
		Budget: Budget{CarrierCost: 100, PriceFactor: 1.5},
	})
	stadium := newYear.AddDate(1, 0, 0)
	o := appraised(t, s, &Change{Name: "stadium", Date: stadium, Edits: []Edit{{Kind: Cell, Name: "up", ScaleTraffic: known(2), AddTraffic: 3}}}).Outcomes[0]
	if steps := o.steps(); len(steps) != 1 || steps[0].Count != 3 || steps[0].Cost != 300 || !steps[0].NeededBy.Equal(stadium) || steps[0].Change != "stadium" {
		t.Errorf("steps: %+v", steps)
	}
}

func TestMeasuredTrafficIsTodaysWhateverTheEstimate(t *testing.T) {
	n := triangleWithSpur()
	twin := *n.Links[3].Element
	twin.Name = "twin"
	n.Links = append(n.Links, NetworkLink{Element: &twin, From: 2, To: 3, Metric: 1})
	loads := []network.Load{{Forward: 1e9}, {Forward: 1e9}, {Backward: 2e9}, {Forward: 7e9}, {Forward: 1e9}}
	_, links := routed(t, n, NetworkTraffic{Measurements: []network.Measurement{{Links: loads}}})
	for name, want := range map[string]float64{"C-D": 7e9, "twin": 1e9} {
		check.Close(t, name, links[name].Normal, want, 1e-9)
		check.Close(t, name+" when the other fails", links[name].Worst, 8e9, 1e-6)
	}
}

// One sample rises as another falls, so their lower one passes the limit and comes back.
func TestAPercentileThatPeaksBetweenTodayAndTheHorizon(t *testing.T) {
	n := triangleWithSpur()
	n.Kinds = nil
	demands := []network.Demand{{To: 1, Traffic: 3e9, Growth: 1}, {To: 1, Traffic: 12e9, Growth: -0.5, Sample: 1}}
	for _, link := range n.Links {
		link.Element.Description.Ports = []Port{{Rate: 1e9, Cost: 1}}
	}
	_, links := routed(t, n, NetworkTraffic{Demands: demands, OwnGrowth: true, Samples: 2, Statistic: slices.Min[[]float64]})
	r := links["A-B"].Result
	check.Close(t, "years left", r.YearsLeft.Value, math.Log2(5.0/3), 1e-6)
	if last := r.Schedule.Steps[len(r.Schedule.Steps)-1]; r.Order.Count != 12 || last.Count != 12 {
		t.Errorf("the peak of 6 Gbit/s takes 12 ports; the order has %d, and the schedule %d", r.Order.Count, last.Count)
	}
}

func TestRisksBeforeTheHorizonCount(t *testing.T) {
	study := func() *Study {
		n := triangleWithSpur()
		n.Traffic.Demands = spurDemands
		s := &Study{Networks: []*Network{n}}
		for _, link := range n.Links {
			d := &link.Element.Description
			d.AsOf, d.Capacity, d.InPlace, d.Ports = newYear, 0, Bundle{1e11, 1}, []Port{{Rate: 1e11, Cost: 1, MonthlyCost: 1}}
			s.Elements = append(s.Elements, link.Element)
		}
		return s
	}
	spring, autumn, base := day("2027-04-01"), day("2027-10-01"), appraised(t, study())
	gap := appraised(t, study(), &Change{Date: spring, Remove: Removal{Links: []string{"B-C"}}},
		&Change{Date: autumn, Edits: []Edit{{Name: "B-C", From: "B", To: "C"}}})
	if excess, _ := gap.CutOffExcess(base); excess != (CutOffExcess{spring, 4.5e9, 1.5e9}) || gap.CutOff != base.CutOff {
		t.Errorf("with a gap, %+v, and %g at the horizon", excess, gap.CutOff)
	}
	closed := appraised(t, study(), &Change{Date: spring, Remove: Removal{Nodes: []string{"D"}}})
	unlisted := appraised(t, study(), &Change{Date: spring, Edits: []Edit{{Name: "A-B", Settings: []Setting{{"capacity", 4e11}}}}})
	for name, a := range map[string]*Appraisal{"a gap": gap, "a closed node": closed, "an unknown rent": unlisted} {
		if a.Present >= base.Present || !a.RiskierThan(base) || base.RiskierThan(base) {
			t.Errorf("%s should be cheaper and riskier: %+v", name, a)
		}
	}
}

func TestTrafficAddedInThePastHasGrown(t *testing.T) {
	s := plainStudy(Description{AsOf: newYear, Capacity: 100, Demand: Traffic(1), Growth: 0.2})
	change := &Change{Name: "old", Date: newYear.AddDate(-4, 0, 0), Edits: []Edit{{Name: "up", AddTraffic: 5}}}
	e := check.Must(check.Must(NewDesign(s).With(change)).Route(t.Context(), nil)).Elements[0]
	check.Close(t, "traffic", e.Description.traffic(), 1+5*math.Pow(1.2, 4), 1e-12)
	if len(e.Remarks) != 1 || e.Remarks[0].Kind != pastTraffic {
		t.Errorf("notes: %v", e.Remarks)
	}
}
