package web

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/reports/internal/page"
)

const (
	// markedUpRows is how many rows of a table are written as HTML. A browser is slow to lay out thousands, so the
	// script takes the rest from the table's data as they are asked for.
	markedUpRows = 100

	mostRows      = 40_000
	mostUnsought  = 12 // a table of more rows gets a search box
	longestPhrase = 36 // a column with a longer text is prose, and wraps
)

type tableView struct {
	Heads   []headView
	Rows    [][]cellView
	Notes   []string
	Total   string     // of the rows, if some are not in Rows
	Data    *tableData // nil unless the reader can sort it
	Search  bool
	Listing bool // of elements, and so long and wide that it scrolls by itself
	Folds   bool // on a narrow screen, each row becomes a block
}

type headView struct{ Title, Class string }

type cellView struct {
	Text, Style  string
	Href         string
	Class, Title string // of its column
}

// isCalculator reports a table for the reader to change, which only a spreadsheet can work out.
func isCalculator(t *page.Table) bool {
	isInput := func(c page.Cell) bool { return c.Live != nil && c.Live.Input }
	return slices.ContainsFunc(t.Rows, func(row []page.Cell) bool { return slices.ContainsFunc(row, isInput) })
}

func (r *renderer) table(whole *page.Table, role page.Role) *tableView {
	t := *whole
	t.Rows = t.Rows[:min(len(t.Rows), mostRows)]
	v := &tableView{Notes: slices.Clone(t.Notes)}
	if len(t.Rows) < len(whole.Rows) {
		const cut = "These are the first %s rows of %s; the workbook has more."
		v.Notes = append(v.Notes, fmt.Sprintf(cut, page.Amount(mostRows), page.Amount(float64(len(whole.Rows)))))
	}
	for i, c := range t.Columns {
		v.Heads = append(v.Heads, headView{c.Title, columnClass(&t, i)})
	}
	v.Folds = folds(&t, v.Heads) && role != page.Summary // whose rows keep to one line
	for _, row := range t.Rows[:min(len(t.Rows), markedUpRows)] {
		cells := make([]cellView, len(row))
		for i, c := range row {
			cells[i] = r.cell(c)
			cells[i].Class, cells[i].Title = v.Heads[i].Class, phrase.If(v.Folds, v.Heads[i].Title)
		}
		v.Rows = append(v.Rows, cells)
	}
	if len(t.Rows) > markedUpRows {
		v.Total = page.Amount(float64(len(t.Rows)))
	}
	if t.Sortable || v.Total != "" {
		v.Data = r.tableData(&t)
		v.Search = len(t.Rows) > mostUnsought || len(t.Keys) > 1
		v.Listing = t.Keys != nil
	}
	return v
}

// folds reports a wordy table. One of figures is better scrolled, since its columns are for comparing; and so is a long
// list, unless it has whole sentences.
func folds(t *page.Table, heads []headView) bool {
	words := 0
	for _, h := range heads {
		words += map[string]int{"": 1, "prose": 2}[h.Class]
	}
	hasSentences := slices.ContainsFunc(heads, func(h headView) bool { return h.Class == "prose long" })
	return len(heads) >= 5 && (hasSentences || words >= 3 && !t.Sortable && len(t.Rows) <= markedUpRows)
}

func columnClass(t *page.Table, column int) string {
	if t.Columns[column].Figures {
		return "figure"
	}
	longest := 0
	for _, row := range t.Rows {
		longest = max(longest, utf8.RuneCountInString(row[column].Text))
	}
	return phrase.If(longest > longestPhrase, "prose") + phrase.If(t.Sortable && longest > 3*longestPhrase, " long")
}

func (r *renderer) cell(c page.Cell) cellView {
	v := cellView{Text: c.String(), Href: r.href(c.Link)}
	if c.Kind != page.IsEmpty {
		v.Style = toneClasses[c.Tone]
	}
	if c.Strong {
		v.Style = strings.TrimSpace(v.Style + " strong")
	}
	return v
}
