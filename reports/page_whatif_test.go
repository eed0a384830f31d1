package reports

import (
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
)

func whatIfStudy(traffic float64) *planner.Study {
	disk := planner.Radio{InnerRadius: 250, Exponent: 3, Radius: 300}
	study := studyOf()
	for name, d := range map[string]planner.Description{
		"plain":      {Capacity: 100e6},
		"limit":      {Capacity: 100e6, MaxFlows: 9},
		"long limit": {Capacity: 100e6, MaxFlows: 3000},
		"peak":       {Capacity: 100e6, PeakRate: 7e6},
		"users":      {Capacity: 100e6, PeakRate: 7e6, Users: 40},
		"all":        {Capacity: 100e6, PeakRate: 7e6, Users: 40, MaxFlows: 20},
		"round trip": {Capacity: 120e6, RoundTrip: 0.03},
		"bundle":     {InPlace: planner.Bundle{Rate: 25e6, Count: 4}},
		"cell":       {Kind: planner.Cell, PeakRate: 150e6, Radio: disk},
	} {
		d.Demand, d.FlowSize = planner.Traffic(traffic), 16e6
		study.Elements = append(study.Elements, &planner.Element{Name: name, Description: d})
	}
	return study
}

// TestWhatIf types another traffic into the workbook, and wants LibreOffice to get what the engine does for it.
func TestWhatIf(t *testing.T) {
	t.Parallel()
	study := whatIfStudy(60e6)
	edited, want := workbookOf(t, study), workbookOf(t, whatIfStudy(93e6))
	for _, e := range study.Elements {
		labels := check.Must(edited.SearchSheet(e.Name, "traffic (Mbit/s)"))
		check.Must(0, edited.SetCellValue(e.Name, "B"+labels[len(labels)-1][1:], 93))
	}
	got := recalculated(t, edited)
	for _, e := range study.Elements {
		wantSameTotals(t, got, want, e.Name, 4)
	}
}
