package xlsx

import (
	"math"
	"slices"

	"github.com/dimension/dimension/reports/internal/page"
)

// The bounds on a column's width.
const (
	mostLabelWidth = 46.0 // in tables that have charts beside them
	mostTextWidth  = 64.0
	mostProseWidth = 110.0 // on a reference page
	leastPageWidth = 100.0
	gapWidth       = 2.0 // between tables and charts
)

// A layout places one page on a sheet: title and notes across the top, then the sections one under another. The tables
// of a sheet must share its columns, so each column is as wide as any table needs.
type layout struct {
	*sheet
	page    *page.Page
	names   map[*page.Page]string
	columns int  // of the widest table
	beside  bool // the charts have a column of their own, right of the tables
}

func layOut(p *page.Page, names map[*page.Page]string) *sheet {
	l := layout{page: p, names: names}
	l.sheet = &sheet{setup: setup{name: names[p], across: 1, tab: p.Tone}, ranges: map[string]string{}}
	l.fitColumns()
	l.paragraph(cell{text: p.Title, style: style{role: title}}, len(l.widths))
	for _, note := range p.Notes {
		l.note(note)
	}
	for _, section := range p.Sections {
		l.section(section)
	}
	l.choosePaper()
	return l.sheet
}

// choosePaper keeps charts whole where it can: a short page with charts is shrunk to one sheet of paper.
func (l *layout) choosePaper() {
	const digitPoints, paperAspect = 5.25, 1.41
	width, height := digitPoints*sum(l.widths), l.heightOf(0, len(l.rows))
	if !l.page.HasCharts() {
		l.landscape = sum(l.widths) > 145
		return
	}
	l.onePage = height < 1.3*paperAspect*width
	l.landscape = height < 0.8*width
}

// heightOf is that of the rows from one up to another. Those past the last will be of the usual height.
func (l *layout) heightOf(from, to int) (height float64) {
	for i := from; i < to; i++ {
		if i < len(l.rows) && l.rows[i].height > 0 {
			height += l.rows[i].height
		} else {
			height += lineHeight
		}
	}
	return height
}

func (l *layout) tables() (all []*page.Table) {
	for _, section := range l.page.Sections {
		all = append(all, section.Tables...)
	}
	return all
}

func (l *layout) fitColumns() {
	tables := l.tables()
	for _, t := range tables {
		l.columns = max(l.columns, len(t.Columns))
	}
	const mostBeside = 7
	hasList := slices.ContainsFunc(tables, func(t *page.Table) bool { return t.Sortable })
	l.beside = l.page.HasCharts() && l.columns <= mostBeside && !hasList
	most := mostTextWidth
	if l.beside {
		most = mostLabelWidth
	} else if l.page.Role == page.Reference {
		most = mostProseWidth
	}
	l.widths = make([]float64, max(l.columns, 1))
	for _, t := range tables {
		for i := range t.Columns {
			if i < len(t.Columns)-1 || !l.stretches(t) {
				l.widths[i] = max(l.widths[i], widthNeeded(t, i, most))
			}
		}
	}
	switch {
	case l.beside:
		l.widenTo(chartWidth)
		l.widths = append(l.widths, gapWidth, chartWidth)
	case l.page.HasCharts():
		l.widenTo(1.9 * chartWidth)
	default:
		l.widenTo(leastPageWidth)
	}
}

// widthNeeded is that of one column of a table. Only a list, which has many, saves room by wrapping short headers.
func widthNeeded(t *page.Table, column int, most float64) float64 {
	head, content := headerCell(t.Columns[column]).text, 0.0
	if !t.Sortable {
		content = boldness * textWidth(head)
		if column > 0 {
			content = min(content, 14)
		}
	}
	for _, row := range t.Rows {
		c := newCell(&row[column], body)
		content = max(content, c.width())
	}
	return columnWidth(head, content, most)
}

// widenTo shares out among the columns what they lack of a total. It leaves each width whole, so that a chart as
// wide as some columns ends at their edge in every program.
func (l *layout) widenTo(total float64) {
	share := max(total-sum(l.widths), 0) / float64(len(l.widths))
	for i := range l.widths {
		l.widths[i] = math.Ceil(l.widths[i] + share)
	}
}

// stretches reports whether the table's last column is words that can run on under those of wider tables.
func (l *layout) stretches(t *page.Table) bool {
	last := len(t.Columns) - 1
	return last < l.columns-1 && !t.Columns[last].Figures
}

func (l *layout) blank() { l.rows = append(l.rows, row{}) }

// paragraph adds a row of one cell that covers several columns.
func (l *layout) paragraph(c cell, columns int) {
	r := row{cells: []cell{c}, mergeTo: columns - 1, height: titleHeight}
	if c.wrap {
		r.height = lineHeight * float64(lines(c.text, 0.97*sum(l.widths[:columns])))
	}
	l.rows = append(l.rows, r)
}

// proseColumns is how many columns a line of text covers: few enough to be on the screen together.
func (l *layout) proseColumns() int {
	const screenWidth = 200
	columns := len(l.widths)
	for !l.beside && columns > 1 && sum(l.widths[:columns]) > screenWidth {
		columns--
	}
	return columns
}

func (l *layout) note(n page.Note) {
	c := cell{text: n.Text, style: style{role: prose, wrap: true, tone: n.Tone}}
	first := len(l.rows) == 1
	c.bold = n.Tone != page.Neutral && (first || n.Tone != page.Doubtful)
	if n.Link != nil {
		c.role = proseLink
		l.links = append(l.links, sheetLink{place{0, len(l.rows)}, l.names[n.Link]})
	}
	l.paragraph(c, l.proseColumns())
}

func (l *layout) section(s *page.Section) {
	if s.Title != "" {
		l.blank()
		l.paragraph(cell{text: s.Title, style: style{role: heading}}, l.proseColumns())
	}
	top, columns := len(l.rows), 0
	for i, t := range s.Tables {
		if i > 0 || s.Title == "" {
			l.blank()
		}
		if i == 0 {
			top = len(l.rows)
		}
		l.table(t)
		columns = max(columns, l.covered(t))
	}
	l.placeCharts(s.Charts, top, columns)
}

// covered is how many of the sheet's columns a table takes.
func (l *layout) covered(t *page.Table) int {
	if l.beside || l.stretches(t) {
		return l.columns
	}
	return len(t.Columns)
}

func (l *layout) table(t *page.Table) {
	columns := l.covered(t)
	headers := make([]cell, len(t.Columns))
	for i, column := range t.Columns {
		headers[i] = headerCell(column)
	}
	l.tableRow(t, headers, columns, header)
	first := len(l.rows)
	if t.Sortable && len(t.Columns) == l.columns && l.headerRow == 0 { // a sheet can have one filter
		l.headerRow, l.lastRow, l.frozen = first, first+len(t.Rows), len(l.tables()) == 1
		l.rows[first-1].height = max(l.rows[first-1].height, lineHeight) + lineHeight // for the filter's buttons
	}
	for _, cells := range t.Rows {
		row := make([]cell, len(cells), columns)
		for i := range cells {
			row[i] = l.bodyCell(&cells[i], place{i, len(l.rows)})
			row[i].right = t.Columns[i].Figures && cells[i].Kind == page.IsText
		}
		l.tableRow(t, row, columns, body)
	}
	for i, column := range t.Columns {
		if column.Key != "" {
			l.ranges["{"+column.Key+"}"] = place{i, first}.fixed() + ":" + place{i, len(l.rows) - 1}.fixed()
		}
	}
	for _, note := range t.Notes {
		l.paragraph(cell{text: note, style: style{role: aside, wrap: true}}, min(columns, l.proseColumns()))
	}
}

func (l *layout) bodyCell(c *page.Cell, at place) cell {
	out := newCell(c, body)
	if c.Link != nil {
		out.role = link
		l.links = append(l.links, sheetLink{at, l.names[c.Link]})
	}
	if c.Live != nil {
		out.formula = c.Live.Formula
		l.ranges["{"+c.Live.Name+"}"] = at.fixed()
		if c.Live.Input {
			out.role = input
		}
	}
	return out
}

// tableRow adds one that reaches over the given number of columns, and wraps the text that is too long for its own.
func (l *layout) tableRow(t *page.Table, cells []cell, columns int, filler role) {
	r, widths := row{}, l.widths
	if l.stretches(t) {
		last := len(cells) - 1
		r.mergeTo = columns - 1
		widths = append(slices.Clone(widths[:last]), sum(widths[last:columns]))
	} else {
		for len(cells) < columns {
			cells = append(cells, cell{style: style{role: filler}})
		}
	}
	for i := range cells {
		c := &cells[i]
		c.wrap = c.wrap || !c.isNumber && textWidth(c.text) > widths[i]-cellPadding+0.01
	}
	r.cells = cells
	if height := rowHeight(cells, widths); height > lineHeight {
		r.height = height
	}
	l.rows = append(l.rows, r)
}
