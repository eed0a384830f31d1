package reports

import (
	"context"
	"io"

	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/pages"
	"github.com/dimension/dimension/reports/internal/web"
)

// A WebPage is the report as one HTML file. It has the workbook's pages, and maps and a date to explore them by.
type WebPage struct {
	out   io.Writer
	pages *pages.Builder
}

// webLimits keep the file small enough to mail, and quick to open.
var webLimits = pages.Limits{AllUpTo: 100, Worst: 50, Rows: 10_000, FullResults: "the CSV report"}

// NewWebPage starts one.
func NewWebPage(out io.Writer, study *planner.Study, options planner.Options) *WebPage {
	return &WebPage{out, pages.NewBuilder(study, options, webLimits)}
}

// Stage is a planner.Stage.
func (w *WebPage) Stage(results []planner.Result) func() error {
	keep := w.pages.Stage(results)
	return func() error {
		keep()
		return nil
	}
}

// Finish builds the pages, and writes the file.
func (w *WebPage) Finish(ctx context.Context) error {
	document, err := w.pages.WebDocument(ctx)
	if err != nil {
		return err
	}
	return web.Write(w.out, document)
}
