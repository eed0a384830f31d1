package reports

import (
	"strings"

	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/xlsx"
)

const resultsSheet = "Results"

// A flatTable is the Results sheet, which is written as the results come.
type flatTable struct {
	sheet   *xlsx.Flat
	columns []column
	last    sweepMark // of the row before; a sweep has a last column that marks changes
}

func newFlatTable(book *xlsx.Book, o *outline, rows int) *flatTable {
	t := &flatTable{columns: o.columns()}
	var heads []xlsx.FlatColumn
	for i := range t.columns {
		c := &t.columns[i]
		head := page.Column{Title: c.label, Unit: c.unit, Figures: c.text == nil && c.list == nil || c.date != nil}
		heads = append(heads, xlsx.FlatColumn{Column: head, Longest: c.longestText(o.study)})
	}
	if len(o.swept) > 0 {
		change := page.Words("what changes from the point before")
		heads = append(heads, xlsx.FlatColumn{Column: change, Longest: "verdict and binding target"})
	}
	t.sheet = book.Flat(resultsSheet, heads, rows)
	return t
}

// longestText must be judged before any result is known.
func (c *column) longestText(study *planner.Study) (longest string) {
	if !c.ofElement {
		return strings.Repeat("0", c.width)
	}
	var r result
	for _, r.Element = range study.Elements {
		if text := c.text(&r); len(text) > len(longest) {
			longest = text
		}
	}
	return longest
}

func (t *flatTable) stage(results []result) (write func()) {
	batch, marks := t.sheet.Batch(len(results)), make([]sweepMark, len(results))
	for i := range results {
		r := &results[i]
		for k := range t.columns {
			batch.Set(i, k, t.columns[k].cell(r))
		}
		marks[i] = sweepMarkOf(r)
	}
	return func() {
		for i, mark := range marks {
			batch.Set(i, len(t.columns), page.Text(mark.changeFrom(t.last).String()).Stressed())
			t.last = mark
		}
		batch.Write()
	}
}

// cell is the column's value in a flat table.
func (c *column) cell(r *result) page.Cell {
	value, found := c.flatNumber(r)
	switch {
	case found && c.text != nil:
		return page.Number(value, "")
	case found:
		return page.Quantity(value, c.unit, 4)
	case c.date != nil:
		return page.Date(c.date(r))
	case c.tone != nil:
		return page.Text(c.text(r)).Toned(c.tone(r))
	}
	return page.Text(c.flatText(r))
}
