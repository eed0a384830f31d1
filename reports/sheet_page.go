package reports

import (
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/grid"
)

// A page is a sheet that prints on one: prose across the top, then tables on the left and charts on the right.
type page struct {
	*grid.Sheet
	top int // the row where tables and charts start
}

const (
	tableColumns = 5
	pageColumns  = tableColumns + 2
)

func newPage(name string) *page {
	return &page{Sheet: &grid.Sheet{Name: name, Layout: grid.Layout{Widths: []float64{34, 12, 12, 12, 25, 2, grid.ChartWidth}, Across: 1, OnePage: true}}}
}

func (p *page) title(text string) { p.Span(grid.Text(text).As(grid.Title), pageColumns) }

func (p *page) prose(text string) {
	if text != "" {
		p.Span(grid.Text(capitalised(text)+".").As(grid.Prose), pageColumns)
	}
}

// banner states the outcome, in the verdict's colour.
func (p *page) banner(status planner.Status, text string) {
	p.Span(grid.Cell{Text: text, Style: grid.Style{Role: grid.Prose, Bold: true, Fill: verdictColours[status]}}, pageColumns)
}

// table starts one. Its title is its first header.
func (p *page) table(headers ...string) {
	if p.Add(); p.top == 0 {
		p.top = p.Next()
	}
	p.Headers(append(headers, make([]string, max(tableColumns-len(headers), 0))...)...)
}

func (p *page) row(label string, cells ...grid.Cell) {
	row := append([]grid.Cell{grid.Text(label).As(grid.Wrapped)}, cells...)
	for len(row) < tableColumns {
		row = append(row, grid.Text(""))
	}
	p.Add(row...)
}

func (p *page) aside(text string) { p.Span(grid.Text(text).As(grid.Aside), tableColumns) }

// charts puts each under whichever side is shorter so far.
func (p *page) charts(curves []planner.Curve) {
	left, right := p.Next()+1, p.top
	for _, c := range curves {
		if right <= left {
			p.Chart(c, pageColumns-1, right)
			right += grid.ChartRows
		} else {
			p.Chart(c, 0, left)
			left += grid.ChartRows
		}
	}
	p.Landscape = max(left, right) < 48
}
