package main

import (
	"archive/zip"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/check/ooxml"
)

var illegible = regexp.MustCompile(`\d{13}|NaN|Inf\b|%!|#(REF|NAME|VALUE|DIV)`)

// checkLegible reads a workbook as it is shown: no overlong or broken number, and charts with titles and data.
// The file must keep the format's rules too.
func checkLegible(t *testing.T, path string) {
	for _, fault := range ooxml.Faults(check.Must(os.ReadFile(path))) {
		t.Error(fault)
	}
	book := check.Must(excelize.OpenFile(path))
	defer book.Close()
	for _, sheet := range book.GetSheetList() {
		if !check.Must(book.GetSheetVisible(sheet)) {
			continue
		}
		for _, row := range check.Must(book.GetRows(sheet)) {
			if text := strings.Join(row, " | "); illegible.MatchString(text) {
				t.Errorf("%s shows %s", sheet, text)
			}
		}
	}
	parts := check.Must(zip.OpenReader(path))
	defer parts.Close()
	charts := check.Must(fs.Glob(parts, "xl/charts/chart*.xml"))
	if len(charts) == 0 {
		t.Error("there is no chart")
	}
	for _, name := range charts {
		if chart := string(check.Must(fs.ReadFile(parts, name))); strings.Count(chart, "<title>") != 3 || !strings.Contains(chart, "<ser>") {
			t.Errorf("%s lacks a title, an axis title or a series", name)
		}
	}
}
