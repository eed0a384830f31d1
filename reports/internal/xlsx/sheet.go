package xlsx

import (
	"regexp"

	"github.com/xuri/excelize/v2"

	"github.com/dimension/dimension/reports/internal/page"
)

// A sheet is laid out in memory, and then written.
type sheet struct {
	setup
	rows   []row
	links  []sheetLink
	charts []placedChart
	ranges map[string]string // of named cells and keyed columns, as "{name}": "$B$3"
}

type row struct {
	cells   []cell
	height  float64 // 0 for the usual
	mergeTo int     // if above 0, the last cell reaches to this column
}

type sheetLink struct {
	from place
	to   string
}

// height is what a wrapped cell needs in a column of the given width, or 0 if one line will do.
func (c *cell) height(width float64) float64 {
	if count := lines(c.text, width-0.5); count > 1 {
		return lineHeight * float64(count)
	}
	return 0
}

func rowHeight(cells []cell, widths []float64) float64 {
	height := lineHeight
	for i := range cells {
		if cells[i].wrap {
			height = max(height, cells[i].height(widths[i]))
		}
	}
	return height
}

func headerCell(c page.Column) cell {
	return cell{text: labelled(c.Title, c.Unit), style: style{role: header, right: c.Figures, wrap: true}}
}

// corner is the last column and row that hold anything.
func (s *sheet) corner() (last place) {
	for i, r := range s.rows {
		for k := range r.cells {
			if r.cells[k] != (cell{}) {
				last = place{max(last.column, k), i}
			}
		}
	}
	return last
}

var reference = regexp.MustCompile(`\{[^{}]*\}`)

// fill writes a sheet. The numbers behind its charts go to the data sheet.
func (b *Book) fill(s *sheet) {
	s.last = s.corner()
	stream := b.newStream(s.setup)
	rangeOf := func(name string) string { return s.ranges[name] }
	for i, r := range s.rows {
		for k := range r.cells {
			if c := &r.cells[k]; c.formula != "" {
				c.formula = reference.ReplaceAllStringFunc(c.formula, rangeOf)
			}
		}
		stream.row(r.cells, r.height)
		if from := len(r.cells) - 1; r.mergeTo > max(from, 0) && b.err == nil {
			b.check(stream.writer.MergeCell(place{from, i}.String(), place{r.mergeTo, i}.String()))
		}
	}
	for _, l := range s.links {
		b.check(b.file.SetCellHyperLink(s.name, l.from.String(), "'"+l.to+"'!A1", "Location", excelize.HyperlinkOpts{}))
	}
	for _, placed := range s.charts {
		b.addChart(s.name, placed)
	}
	stream.close()
}
