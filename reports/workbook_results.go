package reports

import (
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/columns"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/xlsx"
)

const resultsSheet = "Results"

// A flatTable is the Results sheet, which is written as the results come.
type flatTable struct {
	sheet   *xlsx.Flat
	columns []columns.Column
	last    summary.SweepMark // of the row before; a sweep has a last column that marks changes
}

func newFlatTable(book *xlsx.Book, o *summary.Outline, flat []columns.Column, rows int) *flatTable {
	t := &flatTable{columns: flat}
	var heads []xlsx.FlatColumn
	for i := range t.columns {
		c := &t.columns[i]
		head := page.Column{Title: c.Label, Unit: c.Unit, Figures: c.Text == nil && c.List == nil || c.Date != nil}
		heads = append(heads, xlsx.FlatColumn{Column: head, Longest: c.LongestText(o.Study)})
	}
	if len(o.Swept) > 0 {
		change := page.Words("what changes from the point before")
		heads = append(heads, xlsx.FlatColumn{Column: change, Longest: "verdict and binding target"})
	}
	t.sheet = book.Flat(resultsSheet, heads, rows)
	return t
}

func (t *flatTable) stage(results []planner.Result) (write func()) {
	batch, marks := t.sheet.Batch(len(results)), make([]summary.SweepMark, len(results))
	for i := range results {
		r := &results[i]
		for k := range t.columns {
			batch.Set(i, k, t.columns[k].Cell(r))
		}
		marks[i] = summary.SweepMarkOf(r)
	}
	return func() {
		for i, mark := range marks {
			batch.Set(i, len(t.columns), page.Text(mark.ChangeFrom(t.last).String()).Stressed())
			t.last = mark
		}
		batch.Write()
	}
}
