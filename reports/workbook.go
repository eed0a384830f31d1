package reports

import (
	"context"
	"fmt"
	"io"

	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/columns"
	"github.com/dimension/dimension/reports/internal/pages"
	"github.com/dimension/dimension/reports/internal/words"
	"github.com/dimension/dimension/reports/internal/xlsx"
)

// A Workbook is the Excel report.
type Workbook struct {
	out   io.Writer
	book  *xlsx.Book
	pages *pages.Builder
	flat  *flatTable
}

// sheetLimits keep a workbook's tabs few, and a huge run quick to open. The flat table has every result.
var sheetLimits = pages.Limits{AllUpTo: 12, Worst: 8, Rows: 20_000, FullResults: resultsSheet}

// NewWorkbook starts a workbook, unless the study has more results than a sheet holds. Close it when done.
func NewWorkbook(out io.Writer, study *planner.Study, options planner.Options) (*Workbook, error) {
	points, err := study.Points()
	if err != nil {
		return nil, err
	}
	if points >= xlsx.MaxRows {
		const tooMany = "there are %s results, and an Excel sheet holds %s; " +
			"write CSV, as with -o results.csv, or sweep fewer points"
		return nil, fmt.Errorf(tooMany, words.Grouped(points), words.Grouped(xlsx.MaxRows-1))
	}
	builder := pages.NewBuilder(study, options, sheetLimits)
	flat := columns.Flat(builder.Outline)
	if width := len(flat) + 1; width > xlsx.MaxColumns { // a sweep adds one
		const tooWide = "the results have %s columns, and an Excel sheet holds %s; " +
			"write CSV or JSON, as with -o results.csv, or use fewer classes or columns in the table"
		return nil, fmt.Errorf(tooWide, words.Grouped(int64(width)), words.Grouped(xlsx.MaxColumns))
	}
	w := &Workbook{out: out, book: xlsx.NewBook(study.Title), pages: builder}
	w.flat = newFlatTable(w.book, builder.Outline, flat, int(points))
	return w, nil
}

// Close removes the workbook's temporary files.
func (w *Workbook) Close() error { return w.book.Close() }

// Stage is a planner.Stage.
func (w *Workbook) Stage(results []planner.Result) func() error {
	keep, writeRows := w.pages.Stage(results), w.flat.stage(results)
	return func() error {
		keep()
		writeRows()
		return w.book.Err()
	}
}

// Finish builds the pages, and writes the workbook.
func (w *Workbook) Finish(ctx context.Context) error {
	document, err := w.pages.Document(ctx)
	if err != nil {
		return err
	}
	return w.book.Write(w.out, document)
}
