package reports

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/check/ooxml"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/xlsx"
)

func workbookOf(t *testing.T, study *planner.Study) *excelize.File {
	var out bytes.Buffer
	w := check.Must(NewWorkbook(&out, study, planner.Options{}))
	defer w.Close()
	check.Must(0, Write(t.Context(), study, planner.Options{}, w))
	for _, fault := range ooxml.Faults(out.Bytes()) {
		t.Error(fault)
	}
	book := check.Must(excelize.OpenReader(&out, excelize.Options{RawCellValue: true}))
	t.Cleanup(func() { book.Close() })
	return book
}

// under returns the cells below the first that starts with the header.
func under(t *testing.T, book *excelize.File, sheet, header string) []string {
	t.Helper()
	for _, column := range check.Must(book.GetCols(sheet)) {
		if i := slices.IndexFunc(column, func(cell string) bool { return strings.HasPrefix(cell, header) }); i >= 0 {
			return slices.DeleteFunc(column[i+1:], func(cell string) bool { return cell == "" })
		}
	}
	t.Fatalf("%s has no column %q", sheet, header)
	return nil
}

func wantCells(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSummaryIsWorstFirst(t *testing.T) {
	book := workbookOf(t, studyOf(link("roomy", 100e6, 10e6, 20e6), link("tight", 100e6, 90e6, 20e6),
		link("over", 100e6, 120e6, 20e6), link("close", 100e6, 75e6, 20e6)))
	wantCells(t, book.GetSheetList(),
		"Summary", "over", "tight", "close", "roomy", resultsSheet, "Inputs and notes", xlsx.DataSheet)
	wantCells(t, under(t, book, "Summary", "name"), "over", "tight", "close", "roomy")
	wantCells(t, under(t, book, "Summary", "verdict"), "overloaded", "short", "ok", "ok")
	wantCells(t, under(t, book, "Summary", "needs"), "140", "110", "95", "30")
	wantCells(t, under(t, book, resultsSheet, "name"), "roomy", "tight", "over", "close")
}

func TestALargeReviewGivesSheetsToTheWorstAndSaysSo(t *testing.T) {
	study := studyOf()
	for i := range 40 {
		e := link(fmt.Sprint("link ", i), 100e6, float64(50+i)*1e6, 20e6)
		e.Description.Brief, study.Elements = true, append(study.Elements, e)
	}
	book := workbookOf(t, study)
	wantCells(t, book.GetSheetList()[:11], "Overview", "Summary",
		"link 39", "link 38", "link 37", "link 36", "link 35", "link 34", "link 33", "link 32", resultsSheet)
	wantCells(t, under(t, book, "Overview", "count")[:3], "0", "9", "31")
	if note := check.Must(book.GetCellValue("Summary", "A3")); !strings.Contains(note, "Only the worst 8") {
		t.Errorf("the summary says %q", note)
	}
}

func TestAnyNameMakesASheet(t *testing.T) {
	names := []string{"ge-0/0/1", "GE-0:0:1", "summary", "History", "'quoted'", "Sheet1", "Results",
		strings.Repeat("é", 40), strings.Repeat("é", 41)}
	study := studyOf()
	for _, name := range names {
		study.Elements = append(study.Elements, link(name, 100e6, 50e6, 20e6))
	}
	book := workbookOf(t, study)
	for i, sheet := range book.GetSheetList()[1:][:len(names)] {
		title := check.Must(book.GetCellValue(sheet, "A1"))
		if title != names[i] || strings.EqualFold(sheet, "History") {
			t.Errorf("sheet %q is titled %q, for %q", sheet, title, names[i])
		}
	}
}

func TestTextStaysTextInTheWorkbook(t *testing.T) {
	book := workbookOf(t, riskyStudy())
	for _, sheet := range []string{"Summary", resultsSheet} {
		wantCells(t, under(t, book, sheet, "name"), riskyTexts...)
		wantCells(t, under(t, book, sheet, "=remark"), riskyTexts...)
		eachFormula(book, sheet, func(cell string) { t.Errorf("%s!%s is a formula", sheet, cell) })
	}
}

func TestASweepMarksWhereTheVerdictChanges(t *testing.T) {
	book := workbookOf(t, studyOf(swept(link("a", 100e6, 1, 25e6), "traffic", 60e6, 90e6, 4)))
	wantCells(t, under(t, book, "a", "least capacity"), "85", "95", "105", "115")
	for sheet, header := range map[string]string{"a": "change", resultsSheet: "what changes"} {
		wantCells(t, under(t, book, sheet, header), "verdict")
		rows := check.Must(book.GetRows(sheet))
		first := rows[slices.IndexFunc(rows, func(row []string) bool { return slices.Contains(row, "short") })]
		if !slices.Contains(first, "verdict") {
			t.Errorf("%s does not mark %q", sheet, first)
		}
	}
}

func TestScenariosAreCompared(t *testing.T) {
	low, high := link("a", 100e6, 60e6, 20e6), link("a", 100e6, 100e6, 20e6)
	low.Scenario, high.Scenario = "low", "high"
	book := workbookOf(t, studyOf(low, high))
	wantCells(t, under(t, book, "Comparison", "low: plan"), "80")
	wantCells(t, under(t, book, "Comparison", "high: plan"), "120")
	wantCells(t, under(t, book, "Comparison", "high: change"), "0.5")
}

func TestExcelsRowLimit(t *testing.T) {
	for points, fits := range map[int64]bool{excelize.TotalRows - 1: true, excelize.TotalRows: false} {
		study := studyOf(swept(link("a", 100e6, 1, 20e6), "traffic", 1e6, 2e6, points))
		w, err := NewWorkbook(io.Discard, study, planner.Options{})
		if err == nil {
			w.Close()
		}
		if fits != (err == nil) {
			t.Errorf("%d points: %v", points, err)
		}
	}
}
