package reports

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/teststudy"
)

func TestWhatIsCutOffComesFirst(t *testing.T) {
	study := teststudy.RingWithSpur(t)
	const cutOff = "CUT OFF when C-D fails: 1.5 Gbit/s in 1 demand"
	text := textOf(t, study)
	wantLines(t, strings.Split(text, "\n")[1], cutOff)
	// Failures put 8.5, 4.5 and 8.5 on the ring, at a load of 80%; the spur has 1.5 at 50%.
	// Normal traffic is 10 in all.
	wantLines(t, text, "A-B: 40% normally, 85% when C-A fails", "need 29.9 Gbit/s in all", "would buy 20 Gbit/s")

	book := workbookOf(t, study)
	const sheet = "Network core"
	wantLines(t, check.Must(book.GetCellValue(sheet, "A2")), cutOff)
	wantCells(t, rowOf(t, book, sheet, "C-D"), "link", "1500", "1", "A > D (1.5 Gbit/s)")
	wantCells(t, rowOf(t, book, sheet, "A-B")[:7], "short", "10000", "4000", "0.4", "8500", "0.85", "C-A")
}

func TestALinkPlannedForAFailureKeepsItsUsualTargets(t *testing.T) {
	asCSV, _ := asCSVAndJSON(t, teststudy.RingWithSpur(t))
	rows := check.Must(csv.NewReader(asCSV).ReadAll())
	for name, want := range map[string]string{
		"plan.failure": "C-A", "target.load": "0.5", "under_failure.target.load": "0.8",
	} {
		if got := rows[1][slices.Index(rows[0], name)]; got != want {
			t.Errorf("%s is %q", name, got)
		}
	}
}

func TestTheTerminalNamesTheLinksThatMatter(t *testing.T) {
	link := func(status planner.Status, due bool) *summary.Row {
		return &summary.Row{
			Element: &planner.Element{Route: &planner.Route{}}, Load: summary.Known(0.1, true), Due: due,
			Verdict: summary.Verdict{Status: status, Today: status},
		}
	}
	quiet := slices.Repeat(summary.Rows{link(planner.OK, false)}, 6)
	pressing := summary.Rows{link(planner.Short, true), link(planner.Short, true), link(planner.OK, true), link(planner.OK, true)}
	for _, c := range []struct {
		list summary.Rows
		want int
	}{{quiet, 3}, {quiet[:4], 4}, {slices.Concat(pressing, quiet), 4}} {
		if got := len(withoutQuietLinks(c.list)); got != c.want {
			t.Errorf("of %d links %d are named, and not %d", len(c.list), got, c.want)
		}
	}
}
