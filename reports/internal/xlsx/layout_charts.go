package xlsx

import "github.com/dimension/dimension/reports/internal/page"

// The room that a chart takes.
const (
	chartWidth  = 88.0 // in digits
	chartHeight = 18 * lineHeight
)

// A placedChart covers whole rows from its corner down.
type placedChart struct {
	chart  *page.Chart
	corner place
	width  float64
	rows   int
	inset  bool // it has no empty column to its left
}

// placeCharts puts each chart right of a section's tables or under them, on whichever side is shorter so far. The
// tables start at the row top, and take the given number of columns.
func (l *layout) placeCharts(charts []page.Chart, top, columns int) {
	const leastWidth = 0.6 * chartWidth
	left, right := l.chartPlaces(top, columns)
	for i := range charts {
		side := &left
		leftFirst := left.corner.row < right.corner.row || columns == 0 && left.corner.row == right.corner.row
		if right.width >= leastWidth && (!leftFirst || left.width < leastWidth) {
			side = &right
		}
		side.chart, side.width, side.rows = &charts[i], max(side.width, leastWidth), 1
		for l.heightOf(side.corner.row, side.corner.row+side.rows) < chartHeight {
			side.rows++
		}
		l.charts = append(l.charts, *side)
		side.corner.row += side.rows + 1
		for len(l.rows) < side.corner.row-1 {
			l.blank()
		}
	}
}

// chartPlaces are where a section's first chart can go: under its tables, and right of them. With no tables, they are
// the two halves of the sheet.
func (l *layout) chartPlaces(top, columns int) (left, right placedChart) {
	left.corner.row, right.corner.row = len(l.rows)+1, top
	if columns == 0 {
		right.corner.row = left.corner.row
		for columns < len(l.widths) && sum(l.widths[:columns]) < 0.45*sum(l.widths) {
			columns++
		}
	}
	right.corner.column, right.inset = columns, true
	if l.beside {
		columns = l.columns
		right.corner.column, right.inset = columns+1, false
	}
	left.width = min(sum(l.widths[:columns]), 1.5*chartWidth)
	right.width = min(sum(l.widths[right.corner.column:]), 1.5*chartWidth)
	return left, right
}
