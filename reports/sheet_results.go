package reports

import (
	"slices"

	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/grid"
)

// A flatTable is the Results sheet, which is written as the results come.
type flatTable struct {
	stream  *grid.Stream
	columns []column
	swept   bool // it then has a last column that marks changes
	last    sweepMark
}

func newFlatTable(book *grid.Book, o *outline) *flatTable {
	t := &flatTable{columns: o.columns(), swept: len(o.swept) > 0}
	layout := grid.Layout{HeaderRow: 1, Filter: true, Landscape: true, Ruled: true}
	var headers []grid.Cell
	add := func(title string, right bool, content float64) {
		headers = append(headers, grid.Cell{Text: title, Style: grid.Style{Role: grid.Header, Right: right}})
		layout.Widths = append(layout.Widths, grid.FitWidth(title, content, 70))
	}
	for i := range t.columns {
		c := &t.columns[i]
		add(grid.Labelled(c.label, c.unit), c.text == nil && c.list == nil, contentWidth(c, o.study))
	}
	if t.swept {
		add("what changes from the point before", false, 24)
	}
	total := 0.0
	for _, width := range layout.Widths {
		total += width
	}
	layout.Across = 1 + int(total/230)
	t.stream = book.Stream(resultsSheet, layout)
	t.stream.Row(headers, layout.Height(headers))
	return t
}

// contentWidth must be judged before any result is known.
func contentWidth(c *column, study *planner.Study) (width float64) {
	switch c.path[0] {
	case "name", "scenario", "kind", "columns":
		var r result
		for _, r.Element = range study.Elements {
			width = max(width, grid.Width(c.text(&r)))
		}
		return width
	case "reason", "notes":
		return 60
	case "binding", "inexact":
		return 28
	case "solve":
		return 18
	}
	return 9.5
}

func (t *flatTable) stage(results []result) (write func()) {
	width := len(t.columns)
	if t.swept {
		width++
	}
	cells, marks, heights := make([]grid.Cell, width*len(results)), make([]sweepMark, len(results)), make([]float64, len(results))
	for i := range results {
		r, row := &results[i], cells[i*width:][:width]
		for k := range t.columns {
			row[k] = t.cell(k, r)
		}
		marks[i], heights[i] = sweepMarkOf(r), t.stream.Height(row)
	}
	return func() {
		for i, row := range slices.Collect(slices.Chunk(cells, width)) {
			if change := marks[i].changeFrom(t.last); change != "" {
				row[width-1] = grid.Cell{Text: change, Style: grid.Style{Role: grid.Plain, Bold: true}}
			}
			t.last = marks[i]
			t.stream.Row(row, heights[i])
		}
	}
}

func (t *flatTable) cell(k int, r *result) grid.Cell {
	c := &t.columns[k]
	if value, found := c.flatNumber(r); found && c.text != nil {
		return grid.Cell{Number: value, IsNumber: true}
	} else if found {
		return grid.Quantity(value, c.unit, 4).As(grid.Bare)
	}
	text := c.flatText(r)
	switch {
	case text == "":
		return grid.Cell{}
	case c.path[0] == "status":
		return verdictCell(r.Status).As(grid.Plain)
	case float64(len(text)) > t.stream.Widths[k]-3:
		return grid.Text(text).As(grid.Long)
	}
	return grid.Text(text).As(grid.Plain)
}
