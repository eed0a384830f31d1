package xlsx

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/dimension/dimension/reports/internal/page"
)

// A setup is what must be known of a sheet before its first row.
type setup struct {
	name      string
	widths    []float64
	last      place // the corner opposite A1
	headerRow int   // from 1; it has a filter. 0 for none.
	frozen    bool  // the header row stays on the screen, and is repeated in print
	lastRow   int   // of the table under the header row, from 1
	landscape bool
	across    int // pages in print
	onePage   bool
	ruled     bool // by the grid, on screen and not by borders
	tab       page.Tone
}

// A stream takes a sheet's rows one at a time, and holds none.
type stream struct {
	setup
	book   *Book
	writer *excelize.StreamWriter
	rows   int
	cells  []excelize.Cell
	values []any
}

func (b *Book) newStream(setup setup) *stream {
	s := &stream{setup: setup, book: b}
	s.setUpPrint()
	properties := excelize.SheetPropsOptions{FitToPage: new(true), DefaultRowHeight: new(lineHeight)}
	if s.tab != page.Neutral {
		properties.TabColorRGB = new("FF" + toneColours[s.tab])
	}
	b.check(b.file.SetSheetProps(s.name, &properties))
	b.check(b.file.SetSheetView(s.name, 0, &excelize.ViewOptions{ShowGridLines: &s.ruled}))
	// The stream writer states the size at once, and readers that stream believe it.
	b.check(b.file.SetSheetDimension(s.name, "A1:"+s.last.String()))
	writer, err := b.file.NewStreamWriter(s.name)
	b.check(err)
	if b.err != nil {
		return s
	}
	s.writer = writer
	for i, width := range slices.Backward(s.widths) {
		b.check(writer.SetColWidth(i+1, i+1, width))
	}
	if row := s.headerRow; s.frozen {
		corner := place{1, row}.String()
		panes := excelize.Panes{Freeze: true, XSplit: 1, YSplit: row, TopLeftCell: corner, ActivePane: "bottomRight"}
		b.check(writer.SetPanes(&panes))
	}
	return s
}

func (s *stream) setUpPrint() {
	const a4 = 9
	paper := excelize.PageLayoutOptions{
		Size: new(a4), Orientation: new("portrait"), FitToWidth: &s.across, FitToHeight: new(0),
	}
	if s.landscape {
		paper.Orientation = new("landscape")
	}
	if s.onePage {
		paper.FitToHeight = new(1)
	}
	margins := excelize.PageLayoutMarginsOptions{
		Left: new(0.4), Right: new(0.4), Top: new(0.5), Bottom: new(0.7), Footer: new(0.3), Header: new(0.3),
	}
	b := s.book
	footer := "&L" + strings.ReplaceAll(shortened(b.title, 60), "&", "&&") + ": &A&RPage &P of &N"
	b.check(b.file.SetPageLayout(s.name, &paper))
	b.check(b.file.SetPageMargins(s.name, &margins))
	b.check(b.file.SetHeaderFooter(s.name, &excelize.HeaderFooterOptions{OddFooter: footer}))
}

// mostText is a little under what Excel holds in one cell.
const mostText = 32_000

// row writes the next one. A height of 0 is the usual one.
func (s *stream) row(cells []cell, height float64) {
	s.rows++
	if s.book.err != nil || len(cells) == 0 {
		return
	}
	s.cells, s.values = slices.Grow(s.cells[:0], len(cells))[:len(cells)], s.values[:0]
	for i := range cells {
		c := &cells[i]
		if *c == (cell{}) {
			s.values = append(s.values, nil)
			continue
		}
		s.cells[i] = excelize.Cell{StyleID: s.book.styleID(c.style), Formula: c.formula}
		switch {
		case c.isNumber:
			s.cells[i].Value = c.number
		case len(c.text) > mostText:
			s.cells[i].Value = strings.ToValidUTF8(c.text[:mostText], "") + "… (cut here; JSON has it whole)"
		case c.text != "":
			s.cells[i].Value = c.text
		}
		s.values = append(s.values, &s.cells[i])
	}
	options := excelize.RowOpts{Height: min(height, excelize.MaxRowHeight)}
	s.book.check(s.writer.SetRow("A"+strconv.Itoa(s.rows), s.values, options))
}

// close ends the sheet. Whatever else it is to have must be added before, and every sheet must be in its place.
func (s *stream) close() {
	b := s.book
	if b.err != nil {
		return
	}
	if s.headerRow > 0 {
		from, to := place{0, s.headerRow - 1}, place{s.last.column, s.lastRow - 1}
		b.check(b.file.AutoFilter(s.name, from.String()+":"+to.String(), nil))
	}
	if s.frozen {
		titles := fmt.Sprintf("'%s'!$%d:$%[2]d", s.name, s.headerRow)
		if s.across != 1 {
			titles = fmt.Sprintf("'%s'!$A:$A,%s", s.name, titles)
		}
		repeated := excelize.DefinedName{Name: "_xlnm.Print_Titles", RefersTo: titles, Scope: s.name}
		b.check(b.file.SetDefinedName(&repeated))
	}
	b.check(s.writer.Flush())
}
