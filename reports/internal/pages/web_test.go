package pages

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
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

func TestALaterVerdictKeepsWhatIsSaidOfThePlan(t *testing.T) {
	infeasible := summary.Verdict{Status: planner.Infeasible, Today: planner.Short, Noted: true}
	for want, got := range map[string]string{
		"infeasible*, overloaded by then": laterCell(infeasible, &planner.Prospect{Judged: true}, planner.Overloaded).Text,
		"short":                           laterCell(summary.Verdict{}, &planner.Prospect{Judged: true}, planner.Short).Text,
		"not forecast":                    laterCell(summary.Verdict{}, &planner.Prospect{}, planner.OK).Text,
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAMapShortOfRoomKeepsTheWorstAndSaysSo(t *testing.T) {
	m := mapBuilder{siteBuilder: &siteBuilder{}, network: teststudy.RingWithSpur(t).Networks[0]}
	drawn := check.Must(m.build(t.Context(), 2, 1))
	names := []string{drawn.Links[0].Name, drawn.Links[1].Name, drawn.Failures[0].Name}
	notes := strings.Join(drawn.Notes, "\n")
	told := strings.Contains(notes, "the worst 2 links of 4") && strings.Contains(notes, "the 1 most harmful")
	if !slices.Equal(names, []string{"A-B", "C-A", "C-D"}) || !told {
		t.Errorf("it has %q, and says %q", names, notes)
	}
	if len(drawn.Links) != 2 || len(drawn.Faint) != 2 || len(drawn.Failures) != 1 {
		t.Errorf("it has %+v", drawn)
	}
}
