package pages

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/teststudy"
	"github.com/dimension/dimension/reports/internal/words"
)

func TestTheTimelineRunsFromTodayToTheHorizon(t *testing.T) {
	for _, c := range []struct {
		elements        int
		growth, horizon float64
		days            int
		second, last    string
	}{
		{1, 0.2, 1, 14, "2027-03-01", "2028-02-10"},
		{1, 0.2, 0, 38, "2027-03-01", "2030-02-10"},
		{1, -0.2, 10, 42, "2027-04-01", "2037-02-10"},
		{10_000, 0.2, 3, 14, "2027-04-01", "2030-02-10"},
		{1, 0, 3, 1, "2027-02-10", "2027-02-10"},
	} {
		d := planner.Description{Capacity: 1e9, Demand: planner.Traffic(1e8)}
		d.AsOf, d.Growth, d.Horizon = time.Date(2027, 2, 10, 0, 0, 0, 0, time.UTC), c.growth, c.horizon
		days := timelineOf(slices.Repeat(summary.RowsOf([]planner.Result{check.Must(planner.Solve(t.Context(), d))}), c.elements))
		second, last := words.Date(days[min(1, len(days)-1)]), words.Date(days[len(days)-1])
		if len(days) != c.days || second != c.second || last != c.last {
			t.Errorf("%+v: got %d days, from %s to %s", c, len(days), second, last)
		}
	}
}

func TestALaterVerdictAndItsKinds(t *testing.T) {
	infeasible := summary.Verdict{Status: planner.Infeasible, Today: planner.Short, Noted: true}
	judged := func(s planner.Status) planner.DayVerdict {
		return planner.DayVerdict{Status: s, Judged: true, Capacity: 1}
	}
	for _, c := range []struct {
		today       summary.Verdict
		then        planner.DayVerdict
		text, kinds string
	}{
		{infeasible, judged(planner.Overloaded), "infeasible*, overloaded by then", "infeasible,overloaded,short,needs action,with notes"},
		{summary.Verdict{}, judged(planner.Overloaded), "overloaded", "overloaded,short,needs action"},
		{summary.Verdict{Unbuilt: true}, judged(planner.Short), "short", "short,needs action"},
		{summary.Verdict{Unjudged: true}, judged(planner.OK), "ok", "ok"},
		{summary.Verdict{Unjudged: true}, planner.DayVerdict{}, "not judged", "not judged"},
		{summary.Verdict{}, planner.DayVerdict{Capacity: 1}, "not forecast", "not forecast"},
		{summary.Verdict{}, planner.DayVerdict{Absent: true}, "not in service", "not in service"},
	} {
		if got := laterVerdict(c.today, &c.then); got.cell.Text != c.text || strings.Join(got.kinds, ",") != c.kinds {
			t.Errorf("%+v: got %q and %q", c, got.cell.Text, got.kinds)
		}
	}
}

func TestAMapShortOfRoomKeepsTheMostHarmfulFailures(t *testing.T) {
	study := teststudy.RingWithSpur(t)
	b := NewBuilder(study, planner.Options{}, Limits{Rows: 10})
	for _, link := range check.Must(study.Networks[0].Review(t.Context())).Links {
		b.Stage([]planner.Result{*link.Result})()
	}
	site := newSiteBuilder(b, check.Must(b.Document(t.Context())))
	build := func(demands, figures int) *page.Map {
		m := check.Must(site.newMap(t.Context(), study.Networks[0]))
		for _, f := range check.Must(m.addStages(t.Context(), &demands)) {
			check.Must(f.fill(t.Context(), figures))
		}
		return m.drawn
	}
	if m := build(6, 0); len(m.Stages[0].Demands.From) != 3 || m.Days[0].Figures != nil {
		t.Errorf("with room for the demands, it has %+v", m.Stages[0].Demands)
	}
	outcomes := build(5, 25).Days[0].Figures.Outcomes
	if worst := outcomes[page.FailureID{Kind: "link", Name: "C-D"}]; len(outcomes) != 2 || worst.Unserved != 1.5e9 {
		t.Errorf("with no room for the demands, it has %+v", outcomes)
	}
}

func TestLaterDemandsAreToldAsChanges(t *testing.T) {
	before := []network.Demand{{To: 1, Traffic: 1e9}, {To: 2, Traffic: 3e9}, {To: 3, Traffic: 7e9}, {From: 1, Traffic: 2e9}}
	after := append(slices.Clone(before), network.Demand{From: 2, Traffic: 5e9})
	for i := range before {
		after[i].Traffic *= 1.1
	}
	after[1].Traffic = 0
	if d, _ := demandsAfter(before, after, false); !slices.Equal(d.Index, []int{1, 4}) || !slices.Equal(d.Traffic, []float64{0, 5e9}) {
		t.Errorf("got %+v", d)
	}
}
