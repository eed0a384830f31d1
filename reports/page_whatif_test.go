package reports

import (
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
)

func eachFormula(book *excelize.File, sheet string, visit func(cell string)) {
	for r, row := range check.Must(book.GetRows(sheet)) {
		for c := range row {
			if cell := check.Must(excelize.CoordinatesToCellName(c+1, r+1)); check.Must(book.GetCellFormula(sheet, cell)) != "" {
				visit(cell)
			}
		}
	}
}

func whatIfStudy(traffic float64) *planner.Study {
	study := studyOf()
	for name, d := range map[string]description{
		"plain": {}, "limit": {MaxFlows: 9}, "long limit": {MaxFlows: 3000}, "peak": {PeakRate: 7e6}, "users": {PeakRate: 7e6, Users: 40},
		"all": {PeakRate: 7e6, Users: 40, MaxFlows: 20}, "cell": {Kind: planner.Cell, PeakRate: 150e6, Radio: planner.Radio{InnerRadius: 250, Exponent: 3, Radius: 300}},
	} {
		if d.Demand, d.FlowSize = planner.Traffic(traffic), 16e6; d.Kind == planner.Link {
			d.Capacity = 100e6
		}
		study.Elements = append(study.Elements, &planner.Element{Name: name, Description: d})
	}
	return study
}

// TestWhatIf types another traffic into the workbook, and wants LibreOffice to get what the engine does for it.
func TestWhatIf(t *testing.T) {
	if _, err := exec.LookPath("soffice"); err != nil {
		t.Skip("LibreOffice is not installed")
	}
	study, folder := whatIfStudy(60e6), t.TempDir()
	edited, want := workbookOf(t, study), workbookOf(t, whatIfStudy(93e6))
	for _, e := range study.Elements {
		labels := check.Must(edited.SearchSheet(e.Name, "traffic (Mbit/s)"))
		check.Must(0, edited.SetCellValue(e.Name, "B"+labels[len(labels)-1][1:], 93))
	}
	check.Must(0, edited.UpdateLinkedValue())
	check.Must(0, edited.SaveAs(filepath.Join(folder, "book.xlsx")))
	office := exec.Command("soffice", "-env:UserInstallation=file://"+filepath.ToSlash(folder), "--headless", "--convert-to", "xlsx", "--outdir", "out", "book.xlsx")
	office.Dir = folder
	check.Must(office.Output())
	got := check.Must(excelize.OpenFile(filepath.Join(folder, "out", "book.xlsx"), excelize.Options{RawCellValue: true}))
	defer got.Close()
	for _, e := range study.Elements {
		formulas := 0
		eachFormula(want, e.Name, func(cell string) {
			number := func(book *excelize.File) float64 {
				return check.Must(strconv.ParseFloat(check.Must(book.GetCellValue(e.Name, cell)), 64))
			}
			check.Close(t, e.Name+"!"+cell, number(got), number(want), 1e-9)
			formulas++
		})
		if formulas < 4 {
			t.Errorf("%s has %d formulas", e.Name, formulas)
		}
	}
}
