package grid

import (
	"github.com/xuri/excelize/v2"

	"github.com/dimension/dimension/planner"
)

// A Sheet is laid out in memory, and then written.
type Sheet struct {
	Layout
	Name string

	rows   [][]Cell
	spans  map[int]int // how many columns a row's first cell covers
	links  map[[2]int]string
	charts []placedChart
}

type placedChart struct {
	curve       planner.Curve
	column, row int
}

// Next is the index of the next row.
func (s *Sheet) Next() int { return len(s.rows) }

// Add appends a row, or a blank one.
func (s *Sheet) Add(cells ...Cell) { s.rows = append(s.rows, cells) }

// Span appends a row of one cell that covers several columns, unless its text is empty.
func (s *Sheet) Span(c Cell, columns int) {
	if c.Text == "" {
		return
	}
	if s.spans == nil {
		s.spans = map[int]int{}
	}
	s.spans[s.Next()] = columns
	s.Add(c)
}

// Headers appends a header row. All but the first stand over numbers, unless they start with "<".
func (s *Sheet) Headers(titles ...string) {
	cells := make([]Cell, len(titles))
	for i, title := range titles {
		cells[i] = Cell{Text: title, Style: Style{Role: Header, Right: i > 0}}
		if title != "" && title[0] == '<' && i > 0 {
			cells[i].Text, cells[i].Right = title[1:], false
		}
	}
	s.Add(cells...)
}

// RightAlign moves a cell of the last row over a column of numbers.
func (s *Sheet) RightAlign(column int) { s.rows[s.Next()-1][column].Right = true }

// Link makes a cell of the last row lead to another sheet.
func (s *Sheet) Link(column int, sheet string) {
	if s.links == nil {
		s.links = map[[2]int]string{}
	}
	s.links[[2]int{column, s.Next() - 1}], s.rows[s.Next()-1][column].Role = sheet, Link
}

// Chart places a chart with its corner at a cell. It is ChartRows high.
func (s *Sheet) Chart(curve planner.Curve, column, row int) {
	s.charts = append(s.charts, placedChart{curve, column, row})
}

// FitWidths sizes the columns to the table that starts at the header row. Text too long for one is wrapped.
func (s *Sheet) FitWidths(most float64) {
	headers, body := s.rows[s.HeaderRow-1], s.rows[s.HeaderRow:]
	s.Widths = make([]float64, len(headers))
	for i := range headers {
		content := 0.0
		for _, row := range body {
			if i < len(row) {
				width := row[i].width()
				if content = max(content, width); width > most-2.5 && row[i].Role == Body {
					row[i].Role = Wrapped
				}
			}
		}
		s.Widths[i] = FitWidth(headers[i].Text, content, most)
	}
}

func (s *Sheet) height(row int) float64 {
	columns, spans := s.spans[row]
	if !spans {
		return s.Height(s.rows[row])
	}
	if s.rows[row][0].Role == Title {
		return 24
	}
	width := 0.0
	for _, w := range s.Widths[:min(columns, len(s.Widths))] {
		width += w
	}
	return lineHeight * float64(lines(s.rows[row][0].Text, width*0.97))
}

// Fill writes a sheet. The numbers behind its charts go to data.
func (b *Book) Fill(s *Sheet, data *Sheet) {
	stream := b.Stream(s.Name, s.Layout)
	for i, row := range s.rows {
		stream.Row(row, s.height(i))
		if columns := min(s.spans[i], len(s.Widths)); columns > 1 && b.err == nil {
			b.check(stream.writer.MergeCell(plainRef(0, i), plainRef(columns-1, i)))
		}
	}
	for row := range s.rows {
		for column := range s.rows[row] {
			if target, found := s.links[[2]int{column, row}]; found {
				b.check(b.file.SetCellHyperLink(s.Name, plainRef(column, row), "'"+target+"'!A1", "Location", excelize.HyperlinkOpts{}))
			}
		}
	}
	for _, placed := range s.charts {
		b.addChart(s.Name, &placed, data)
	}
	stream.Close()
}

// HasCharts reports whether any chart has been placed.
func (s *Sheet) HasCharts() bool { return len(s.charts) > 0 }
