package web

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dimension/dimension/reports/internal/page"
)

// tableData is a whole table for the script. It goes by columns, each a list of its distinct cells and an index into
// that for each row. This is a quarter of the size of the markup, and lets a search test each distinct text once.
type tableData struct {
	Columns []*columnData `json:"columns"`
	Facets  []*facetData  `json:"facets"`

	// Keys is nil unless the rows are elements. It holds only the keys that differ from the text of the first column.
	Keys map[int]string `json:"keys"`
}

type columnData struct {
	Title   string `json:"title"`
	Key     string `json:"key"`
	Ordered bool   `json:"ordered,omitempty"` // the cells are listed in their order; otherwise it is the alphabet's

	Texts  []string       `json:"texts"`
	Styles map[int]string `json:"styles"`
	Hrefs  map[int]string `json:"hrefs"`
	Days   [][]int        `json:"days"` // by day, then by row; today alone unless the column has a future

	FutureTitle string    `json:"futureTitle,omitempty"`
	Values      []float64 `json:"values,omitempty"` // of the cells, if they add up

	total bool
	cells []page.Cell
	index map[cellView]int
}

const verdictKey = "verdict"

func (r *renderer) tableData(t *page.Table) *tableData {
	data := &tableData{}
	for i, head := range t.Columns {
		c := &columnData{
			Title: head.Title, Key: cmp.Or(head.Key, head.Title), Ordered: head.Figures || head.Key == verdictKey,
			total: head.Total, index: map[cellView]int{},
		}
		today := make([]int, len(t.Rows))
		for k, row := range t.Rows {
			today[k] = c.add(r, row[i])
		}
		c.Days = [][]int{today}
		data.Columns = append(data.Columns, c)
	}
	if t.Future != nil {
		r.addFuture(data, t.Future)
	}
	for _, c := range data.Columns {
		c.finish(r)
	}
	data.Facets = r.facetsOf(t, data.Columns)
	if t.Keys != nil {
		data.Keys = map[int]string{}
		for k, row := range t.Rows {
			if t.Keys[k] != row[0].Text {
				data.Keys[k] = t.Keys[k]
			}
		}
	}
	return data
}

// add returns the index of a cell that looks like the given one.
func (c *columnData) add(r *renderer, cell page.Cell) int {
	look := r.cell(cell)
	i, found := c.index[look]
	if !found {
		i = len(c.cells)
		c.index[look], c.cells = i, append(c.cells, cell)
	}
	return i
}

func (r *renderer) addFuture(data *tableData, future *page.Future) {
	columns := make([]*columnData, len(future.Columns)) // nil for one that the table lacks
	for i, wanted := range future.Columns {
		at := slices.IndexFunc(data.Columns, func(c *columnData) bool { return c.Key == wanted.Key })
		if at < 0 {
			continue
		}
		c := data.Columns[at]
		columns[i], c.FutureTitle = c, wanted.Title
		for len(c.Days) < len(r.days) {
			c.Days = append(c.Days, slices.Clone(c.Days[0]))
		}
	}
	for row := range data.Columns[0].Days[0] {
		for day := 1; day < len(r.days); day++ {
			for i, cell := range future.Cells(row, day) {
				if c := columns[i]; c != nil {
					c.Days[day][row] = c.add(r, cell)
				}
			}
		}
	}
}

// finish puts the cells in order, and writes them out.
func (c *columnData) finish(r *renderer) {
	order := make([]int, len(c.cells))
	for i := range order {
		order[i] = i
	}
	if c.Ordered {
		slices.SortStableFunc(order, func(a, b int) int { return compareCells(c.cells[a], c.cells[b]) })
	}
	moved := make([]int, len(order))
	c.Texts, c.Styles, c.Hrefs = make([]string, len(order)), map[int]string{}, map[int]string{}
	for to, from := range order {
		look := r.cell(c.cells[from])
		moved[from], c.Texts[to] = to, look.Text
		if c.total {
			c.Values = append(c.Values, c.cells[from].Value)
		}
		if look.Style != "" {
			c.Styles[to] = look.Style
		}
		if look.Href != "" {
			c.Hrefs[to] = look.Href
		}
	}
	for _, rows := range c.Days {
		for k, from := range rows {
			rows[k] = moved[from]
		}
	}
}

var worstFirst = []page.Tone{
	page.Bad, page.Impossible, page.Warning, page.Faulty, page.Doubtful, page.Good, page.Ample, page.Neutral,
}

// compareCells puts figures first and by value, and then words, the worst first.
func compareCells(a, b page.Cell) int {
	switch {
	case a.IsFigure() && b.IsFigure():
		return cmp.Compare(a.Value, b.Value)
	case a.IsFigure():
		return -1
	case b.IsFigure():
		return 1
	}
	return cmp.Or(slices.Index(worstFirst, a.Tone)-slices.Index(worstFirst, b.Tone), strings.Compare(a.Text, b.Text))
}
