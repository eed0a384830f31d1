package page

import (
	"slices"

	"github.com/dimension/dimension/internal/units"
)

// A Table is rows of cells under column titles.
type Table struct {
	Columns []Column
	Rows    [][]Cell // each as long as Columns
	Notes   []string // to go under it

	// Sortable says that the rows are records of one kind, which a reader may sort and filter.
	Sortable bool

	Keys   []string // if the rows are of elements, the key of each, whether or not it has a page; empty for any other row
	Future *Future  // may be nil
	Facets []Facet  // one takes the place of the filter of a column with its key
}

// A Column is the head of one.
type Column struct {
	Title   string
	Unit    units.Dimension // of its figures, if they share one
	Figures bool            // it holds numbers or dates, not words
	Key     string          // names it for formulas and for renderers; may be empty
	Filter  bool            // it sorts the rows into a few kinds
	Total   bool            // its figures add up
}

// Words is a column of text.
func Words(title string) Column { return Column{Title: title} }

// Figures is a column of numbers or dates. Where their units differ, its unit is units.Number.
func Figures(title string, unit units.Dimension) Column {
	return Column{Title: title, Unit: unit, Figures: true}
}

// Keyed returns the column with a key.
func (c Column) Keyed(key string) Column {
	c.Key = key
	return c
}

// Filtered returns the column as one by which a reader may pick rows.
func (c Column) Filtered() Column {
	c.Filter = true
	return c
}

// Totalled returns the column as one whose figures add up.
func (c Column) Totalled() Column {
	c.Total = true
	return c
}

// Add appends a row. Cells left off its end are empty.
func (t *Table) Add(cells ...Cell) {
	missing := len(t.Columns) - len(cells)
	t.Rows = append(t.Rows, append(cells, make([]Cell, missing)...))
}

// Note adds a remark under the table.
func (t *Table) Note(text string) { t.Notes = append(t.Notes, text) }

// DropEmptyColumns removes those in which no row has anything. A table with no rows keeps them all.
func (t *Table) DropEmptyColumns() {
	for i := len(t.Columns) - 1; i >= 0 && len(t.Rows) > 0; i-- {
		if slices.ContainsFunc(t.Rows, func(row []Cell) bool { return row[i].Kind != IsEmpty }) {
			continue
		}
		t.Columns = slices.Delete(t.Columns, i, i+1)
		for k, row := range t.Rows {
			t.Rows[k] = slices.Delete(row, i, i+1)
		}
	}
}
