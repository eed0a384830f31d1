package reports

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
)

func webPageOf(t *testing.T, study *planner.Study) string {
	var out strings.Builder
	check.Must(0, Write(t.Context(), study, planner.Options{}, NewWebPage(&out, study, planner.Options{})))
	return out.String()
}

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
		d := link("a", 1e9, 1e8, 1e6).Description
		d.AsOf, d.Growth, d.Horizon = time.Date(2027, 2, 10, 0, 0, 0, 0, time.UTC), c.growth, c.horizon
		days := timelineOf(slices.Repeat(digests([]result{check.Must(planner.Solve(t.Context(), d))}), c.elements))
		second, last := isoDate(days[min(1, len(days)-1)]), isoDate(days[len(days)-1])
		if len(days) != c.days || second != c.second || last != c.last {
			t.Errorf("%+v: got %d days, from %s to %s", c, len(days), second, last)
		}
	}
}

func TestALaterVerdictKeepsWhatIsSaidOfThePlan(t *testing.T) {
	infeasible := verdict{status: planner.Infeasible, today: planner.Short, noted: true}
	for want, got := range map[string]string{
		"infeasible*, overloaded by then": infeasible.laterCell(&planner.Prospect{Judged: true}, planner.Overloaded).Text,
		"short":                           verdict{}.laterCell(&planner.Prospect{Judged: true}, planner.Short).Text,
		"not forecast":                    verdict{}.laterCell(&planner.Prospect{}, planner.OK).Text,
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestElementsOfOneNameHaveAddressesOfTheirOwn(t *testing.T) {
	text := webPageOf(t, studyOf(link("a", 1e9, 1e8, 1e6), link("a #2", 1e9, 2e8, 1e6), link("a", 1e9, 3e8, 1e6)))
	for _, id := range []string{"element/a", "element/a%20%232", "element/a%20%233"} {
		if count := strings.Count(text, `id="`+id+`"`); count != 1 {
			t.Errorf("%d pages are at %s", count, id)
		}
	}
}

func TestOnlyTheWorstNetworksHaveMaps(t *testing.T) {
	study := studyOf()
	for i := range mostNetworksMapped + 2 {
		one := ringWithSpur(t)
		one.Networks[0].Name = fmt.Sprint("ring ", i)
		study.Elements, study.Networks = append(study.Elements, one.Elements...), append(study.Networks, one.Networks...)
	}
	text := webPageOf(t, study)
	maps, told := strings.Count(text, `class="card map"`), strings.Count(text, "Only the worst 20 networks")
	if maps != mostNetworksMapped || told != 2 {
		t.Errorf("%d have maps, and %d say that they do not", maps, told)
	}
}

func TestAMapShortOfRoomKeepsTheWorstAndSaysSo(t *testing.T) {
	n := ringWithSpur(t).Networks[0]
	m := mapBuilder{siteBuilder: &siteBuilder{}, network: n}
	drawn := check.Must(m.build(t.Context(), 2, 1))
	wantCells(t, []string{drawn.Links[0].Name, drawn.Links[1].Name, drawn.Failures[0].Name}, "A-B", "C-A", "C-D")
	wantLines(t, strings.Join(drawn.Notes, "\n"), "the worst 2 links of 4", "the 1 most harmful")
	if len(drawn.Links) != 2 || len(drawn.Faint) != 2 || len(drawn.Failures) != 1 {
		t.Errorf("it has %+v", drawn)
	}
}
