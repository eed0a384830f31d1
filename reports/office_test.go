package reports

import (
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/dimension/dimension/internal/check"
)

// recalculated has LibreOffice work out every formula of the workbook anew.
func recalculated(t *testing.T, book *excelize.File) *excelize.File {
	office, folder := check.Tool(t, "soffice"), t.TempDir()
	check.Must(0, book.UpdateLinkedValue())
	check.Must(0, book.SaveAs(filepath.Join(folder, "book.xlsx")))
	profile := "-env:UserInstallation=file://" + filepath.ToSlash(folder)
	command := exec.Command(office, profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", "book.xlsx")
	command.Dir = folder
	check.Must(command.Output())
	converted := filepath.Join(folder, "out", "book.xlsx")
	again := check.Must(excelize.OpenFile(converted, excelize.Options{RawCellValue: true}))
	t.Cleanup(func() { again.Close() })
	return again
}

func eachFormula(book *excelize.File, sheet string, visit func(cell string)) {
	for r, row := range check.Must(book.GetRows(sheet)) {
		for c := range row {
			cell := check.Must(excelize.CoordinatesToCellName(c+1, r+1))
			if check.Must(book.GetCellFormula(sheet, cell)) != "" {
				visit(cell)
			}
		}
	}
}

// wantSameTotals compares the sheet's cells that hold formulas, of which there must be some.
func wantSameTotals(t *testing.T, got, want *excelize.File, sheet string, least int) {
	t.Helper()
	formulas := 0
	eachFormula(want, sheet, func(cell string) {
		number := func(book *excelize.File) float64 {
			return check.Must(strconv.ParseFloat(check.Must(book.GetCellValue(sheet, cell)), 64))
		}
		check.Close(t, sheet+"!"+cell, number(got), number(want), 1e-9)
		formulas++
	})
	if formulas < least {
		t.Errorf("%s has %d formulas", sheet, formulas)
	}
}
