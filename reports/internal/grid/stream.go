package grid

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A Layout is what must be known of a sheet before its first row.
type Layout struct {
	Widths    []float64
	HeaderRow int  // from 1; the rows down to it are frozen and repeated in print. 0 for none.
	Filter    bool // on the header row
	Landscape bool
	Across    int // pages; 0 for as many as it takes
	OnePage   bool
	Ruled     bool // by the grid, on screen and not by borders
	Hidden    bool
	Tab       string // a colour
}

// A Stream takes a sheet's rows one at a time, and holds none.
type Stream struct {
	Layout
	book   *Book
	name   string
	writer *excelize.StreamWriter
	rows   int
	cells  []excelize.Cell
	values []any
}

// Stream starts filling a sheet.
func (b *Book) Stream(name string, layout Layout) *Stream {
	f, s := b.file, &Stream{Layout: layout, book: b, name: name}
	page := excelize.PageLayoutOptions{Size: new(9), Orientation: new("portrait"), FitToWidth: &layout.Across, FitToHeight: new(0)}
	if layout.Landscape {
		page.Orientation = new("landscape")
	}
	if layout.OnePage {
		page.FitToHeight = new(1)
	}
	properties := excelize.SheetPropsOptions{FitToPage: new(true), DefaultRowHeight: new(lineHeight)}
	if layout.Tab != "" {
		properties.TabColorRGB = new("FF" + layout.Tab)
	}
	b.check(f.SetSheetProps(name, &properties))
	b.check(f.SetPageLayout(name, &page))
	b.check(f.SetPageMargins(name, &excelize.PageLayoutMarginsOptions{Left: new(0.4), Right: new(0.4), Top: new(0.5), Bottom: new(0.7), Footer: new(0.3), Header: new(0.3)}))
	b.check(f.SetHeaderFooter(name, &excelize.HeaderFooterOptions{OddFooter: "&L" + strings.ReplaceAll(shortened(b.title, 60), "&", "&&") + ": &A&RPage &P of &N"}))
	b.check(f.SetSheetView(name, 0, &excelize.ViewOptions{ShowGridLines: &layout.Ruled}))
	if layout.Hidden {
		b.hidden = append(b.hidden, name)
	}
	var err error
	if s.writer, err = f.NewStreamWriter(name); err != nil {
		b.check(err)
		return s
	}
	for i, width := range slices.Backward(layout.Widths) {
		b.check(s.writer.SetColWidth(i+1, i+1, width))
	}
	if row := layout.HeaderRow; row > 0 {
		b.check(s.writer.SetPanes(&excelize.Panes{Freeze: true, XSplit: 1, YSplit: row, TopLeftCell: plainRef(1, row), ActivePane: "bottomRight"}))
	}
	return s
}

const lineHeight = 15.0

// mostText is a little under what Excel holds in one cell.
const mostText = 32_000

// Row writes the next row. A height of 0 is the usual one.
func (s *Stream) Row(cells []Cell, height float64) {
	if s.rows++; s.book.err != nil || len(cells) == 0 {
		return
	}
	s.cells, s.values = slices.Grow(s.cells[:0], len(cells))[:len(cells)], s.values[:0]
	for i := range cells {
		c := &cells[i]
		if *c == (Cell{}) {
			s.values = append(s.values, nil)
			continue
		}
		s.cells[i] = excelize.Cell{StyleID: s.book.styleID(c.Style), Formula: c.Formula}
		switch {
		case c.IsNumber:
			s.cells[i].Value = c.Number
		case len(c.Text) > mostText:
			s.cells[i].Value = strings.ToValidUTF8(c.Text[:mostText], "") + "… (cut here; JSON has it whole)"
		case c.Text != "":
			s.cells[i].Value = c.Text
		}
		s.values = append(s.values, &s.cells[i])
	}
	s.book.check(s.writer.SetRow("A"+strconv.Itoa(s.rows), s.values, excelize.RowOpts{Height: min(height, excelize.MaxRowHeight)}))
}

// Height is that which a row's wrapped cells need, or 0 if the usual will do.
func (l *Layout) Height(cells []Cell) float64 {
	most := 1
	for i := range cells {
		if role := cells[i].Role; (role == Wrapped || role == Long || role == Header) && i < len(l.Widths) {
			most = max(most, lines(cells[i].Text, l.Widths[i]-0.5))
		}
	}
	if l.Filter && len(cells) > 0 && cells[0].Role == Header { // a line for the buttons, which would hide the text
		most++
	}
	if most == 1 {
		return 0
	}
	return lineHeight * float64(most)
}

// Close ends the sheet. Whatever else it is to have must be added before.
func (s *Stream) Close() {
	b := s.book
	if b.err != nil {
		return
	}
	if s.Filter {
		b.check(b.file.AutoFilter(s.name, plainRef(0, s.HeaderRow-1)+":"+plainRef(len(s.Widths)-1, s.rows-1), nil))
	}
	if s.HeaderRow > 0 {
		titles := fmt.Sprintf("'%s'!$%d:$%[2]d", s.name, s.HeaderRow)
		if s.Across != 1 {
			titles = fmt.Sprintf("'%s'!$A:$A,%s", s.name, titles)
		}
		b.check(b.file.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Titles", RefersTo: titles, Scope: s.name}))
	}
	b.check(s.writer.Flush())
}

// FitWidth returns a column's width: that of its content within bounds, and enough for each word of its header.
func FitWidth(header string, content, most float64) float64 {
	width := min(content+2.5, most)
	for word := range strings.FieldsSeq(header) {
		width = max(width, min(Width(word)*1.08+3, most))
	}
	return max(width, min(Width(header)/2.4+2, most), 8)
}
