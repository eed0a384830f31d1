package reports

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/summary"
)

// unfolded is the terminal's report with a row for every element.
type unfolded struct{ *textReport }

func (u unfolded) Stage(results []planner.Result) func() error {
	batch := summary.RowsOf(results)
	return func() error {
		u.rows.Add(batch)
		return nil
	}
}

func mixedElement(random check.Random, i int) *planner.Element {
	// Few levels, so that many elements tie.
	e := link(fmt.Sprint("link-", i), 1e9, float64(1+random.IntN(11))*1e8, 150e6)
	e.Scenario = fmt.Sprint(i/400, ".toml")
	d := &e.Description
	d.Brief = true
	if random.OneIn(2) {
		d.Growth, d.Horizon = 0.3, 2
	}
	switch random.IntN(40) {
	case 0:
		e.Notes = []string{"a doubt"}
	case 1:
		e.Fault = "a bad row"
	case 2:
		d.Ports = []planner.Port{{Rate: 10e9, Cost: 900}}
	case 3:
		swept(e, "traffic", 1e8, 8e8, 300)
	case 4, 5, 6:
		d.Kind = planner.Cell
	}
	return e
}

func TestFoldingLeavesTheSummaryAsItIs(t *testing.T) {
	for seed := range uint64(5) {
		random, study := check.Seeded(seed), studyOf()
		for i := range 700 {
			study.Elements = append(study.Elements, mixedElement(random, i))
		}
		var got, want strings.Builder
		folded, whole := NewText(&got, study).(*textReport), NewText(&want, study).(*textReport)
		check.Must(0, Write(t.Context(), study, planner.Options{}, folded, unfolded{whole}))
		if got.String() != want.String() {
			t.Errorf("got\n%s\nwant\n%s", &got, &want)
		}
		kept := map[*summary.Row]bool{}
		for _, row := range folded.rows {
			kept[row] = true
		}
		if len(kept) > len(study.Elements)/2 {
			t.Errorf("%d digests are kept for %d elements", len(kept), len(study.Elements))
		}
	}
}
