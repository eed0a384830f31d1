package xlsx

import "github.com/dimension/dimension/reports/internal/page"

// A Flat is a sheet of one table that may be too long to hold, and so is written as its rows come.
type Flat struct{ stream *stream }

// A FlatColumn has its width judged before any row is known.
type FlatColumn struct {
	page.Column
	Longest string // a text about as long as its longest
}

// Flat starts the book's flat table, which will have the given number of rows.
func (b *Book) Flat(name string, columns []FlatColumn, rows int) *Flat {
	const mostWidth, pageWidth = 70, 230
	s := setup{
		name: b.freeName(name), last: place{len(columns) - 1, rows}, headerRow: 1, lastRow: 1 + rows,
		frozen: true, landscape: true, ruled: true,
	}
	var headers []cell
	for _, c := range columns {
		head := headerCell(c.Column)
		headers = append(headers, head)
		s.widths = append(s.widths, columnWidth(head.text, max(textWidth(c.Longest), 9.5), mostWidth))
	}
	s.across = 1 + int(sum(s.widths)/pageWidth)
	b.newSheet(s.name)
	b.flat = &Flat{b.newStream(s)}
	b.flat.stream.row(headers, rowHeight(headers, s.widths)+lineHeight) // a line for the filter's buttons
	return b.flat
}

// A Batch is rows that are ready to write. Several can be filled at once.
type Batch struct {
	stream  *stream
	cells   []cell
	heights []float64
}

// Batch makes room for some rows.
func (f *Flat) Batch(rows int) *Batch {
	return &Batch{f.stream, make([]cell, rows*len(f.stream.widths)), make([]float64, rows)}
}

// Set fills one cell.
func (b *Batch) Set(row, column int, c page.Cell) {
	if c.Kind == page.IsEmpty {
		return
	}
	widths := b.stream.widths
	out := &b.cells[row*len(widths)+column]
	if c.IsFigure() {
		*out = newCell(&c, bare)
		return
	}
	*out = newCell(&c, plain)
	if float64(len(out.text)) > widths[column]-3 {
		out.wrap = true
		b.heights[row] = max(b.heights[row], out.height(widths[column]))
	}
}

// Write appends the rows to the sheet.
func (b *Batch) Write() {
	columns := len(b.stream.widths)
	for i, height := range b.heights {
		b.stream.row(b.cells[i*columns:][:columns], height)
	}
}
