package reports

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/planner"
)

// ringWithSpur joins A, B and C in a ring and hangs D on C. A sends 4 Gbit/s to B, 3 to C and 1.5 to D.
func ringWithSpur(t *testing.T) *planner.Study {
	n := &planner.Network{Name: "core", Kinds: []network.Kind{network.LinkFailure}}
	study := studyOf()
	study.Networks = []*planner.Network{n}
	for _, name := range []string{"A", "B", "C", "D"} {
		n.Nodes = append(n.Nodes, planner.Node{Name: name})
	}
	for _, ends := range [][2]int{{0, 1}, {1, 2}, {2, 0}, {2, 3}} {
		e := &planner.Element{Name: n.Nodes[ends[0]].Name + "-" + n.Nodes[ends[1]].Name}
		e.Description = description{
			Capacity: 1e10, Brief: true, Targets: guarantees.Targets{guarantees.Load: 0.5},
			Duty: &planner.Duty{Targets: guarantees.Targets{guarantees.Load: 0.8}},
		}
		n.Links = append(n.Links, planner.NetworkLink{Element: e, From: ends[0], To: ends[1], Metric: 1})
		study.Elements = append(study.Elements, e)
	}
	demands := []network.Demand{{To: 1, Traffic: 4e9}, {To: 2, Traffic: 3e9}, {To: 3, Traffic: 1.5e9}}
	check.Must(0, n.Route(t.Context(), planner.NetworkTraffic{Demands: demands}, nil))
	return study
}

func TestWhatIsCutOffComesFirst(t *testing.T) {
	study := ringWithSpur(t)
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
	asCSV, _ := asCSVAndJSON(t, ringWithSpur(t))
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
	link := func(status planner.Status, due bool) *digest {
		return &digest{
			element: &planner.Element{Route: &planner.Route{}}, load: known(0.1, true), due: due,
			verdict: verdict{status: status, today: status},
		}
	}
	quiet := slices.Repeat(digestList{link(planner.OK, false)}, 6)
	pressing := digestList{link(planner.Short, true), link(planner.Short, true), link(planner.OK, true), link(planner.OK, true)}
	for _, c := range []struct {
		list digestList
		want int
	}{{quiet, 3}, {quiet[:4], 4}, {slices.Concat(pressing, quiet), 4}} {
		if got := len(withoutQuietLinks(c.list)); got != c.want {
			t.Errorf("of %d links %d are named, and not %d", len(c.list), got, c.want)
		}
	}
}
