package xlsx

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/dimension/dimension/reports/internal/page"
)

// The size of a cell as excelize counts it, when it ties a chart's corners to cells.
const digitPixels, rowPixels = 8, 18

// The colours are Okabe and Ito's, which readers with colour blindness can tell apart.
var (
	lineColours  = []string{"0072B2", "E69F00", "009E73", "CC79A7", "56B4E9", "D55E00", "7F6000", "000000"}
	guideColours = []string{"616E7C", "B03A2E", "6C3483"}
	markColours  = []string{"C0392B", ink}
	markSymbols  = []string{"diamond", "triangle", "square"}
	barColours   = map[page.Tone]string{
		page.Good: "009E73", page.Doubtful: "C9BD2E", page.Warning: "E69F00", page.Bad: "D55E00",
		page.Impossible: "CC79A7", page.Ample: "56B4E9", page.Faulty: "8A939E",
	}
)

func newDataSheet() *sheet {
	first := row{cells: []cell{{text: "The numbers behind the charts", style: style{role: title}}}, height: titleHeight}
	return &sheet{setup: setup{name: DataSheet, across: 1, ruled: true}, rows: []row{first}}
}

func caption(text string, size float64, bold bool) excelize.ChartTitle {
	font := &excelize.Font{Family: "Calibri", Size: size, Bold: bold, Color: ink}
	return excelize.ChartTitle{Paragraph: []excelize.RichTextRun{{Text: text, Font: font}}}
}

func (b *Book) addChart(sheet string, placed placedChart) {
	c := placed.chart
	x, y := scalesOf(c)
	hasBars, inset := c.Categories != nil, 0
	if placed.inset {
		inset = gapWidth * digitPixels
	}
	size := excelize.ChartDimension{
		Width: uint(int(digitPixels*placed.width) - inset), Height: uint(rowPixels * placed.rows),
	}
	chart := &excelize.Chart{
		Type: excelize.Scatter, Title: caption(c.Title, 12, true), XAxis: x.across(hasBars), YAxis: y.upright(hasBars),
		Dimension:  size,
		Format:     excelize.GraphicOptions{AltText: c.Title, OffsetX: inset},
		Legend:     excelize.ChartLegend{Position: "bottom", Font: &excelize.Font{Size: 9, Color: ink}},
		Border:     excelize.LineOptions{Type: excelize.LineSolid, Width: 0.75, Fill: solid(rule)},
		VaryColors: new(false), ShowBlanksAs: "gap",
	}
	if len(c.Series) == 1 {
		chart.Legend.Position = "none"
	}
	if hasBars {
		chart.Type, chart.GapWidth = excelize.Col, new(uint(60))
		if wouldBreakWords(c.Categories, placed.width) {
			chart.XAxis.Alignment.TextRotation = -45
		}
	}
	sources := b.data.tabulate(c, sheet, x, y)
	used := map[page.Style]int{}
	for i, s := range c.Series {
		series := styledSeries(s.Style, used)
		series.Name, series.Categories, series.Values = sources[i].name.ref, sources[i].x.ref, sources[i].y.ref
		chart.Series = append(chart.Series, series)
		used[s.Style]++
	}
	b.check(b.file.AddChart(sheet, placed.corner.String(), chart))
	b.charts++
	name := fmt.Sprintf("xl/charts/chart%d.xml", b.charts)
	part, _ := b.file.Pkg.Load(name)
	content, _ := part.([]byte)
	b.file.Pkg.Store(name, []byte(mendChart(string(content), c, chart.XAxis.MajorUnit, sources)))
}

// wouldBreakWords reports whether level labels would have a word wider than its bar's share of a chart.
func wouldBreakWords(categories []string, width float64) bool {
	for _, category := range categories {
		for word := range strings.FieldsSeq(category) {
			if float64(utf8.RuneCountInString(word)*len(categories)) > width {
				return true
			}
		}
	}
	return false
}

// A source is cells of the data sheet that a chart draws.
type source struct {
	ref   string
	cells []cell
}

type seriesSource struct{ name, x, y source }

// tabulate gives each series two columns of the data sheet.
func (data *sheet) tabulate(c *page.Chart, owner string, x, y *scale) (sources []seriesSource) {
	about := cell{text: owner + ": " + c.Title + "; values are " + y.title(), style: style{bold: true}}
	data.rows = append(data.rows, row{}, row{cells: []cell{about}})
	top := len(data.rows)
	put := func(column, from int, cells ...cell) source {
		for i := range cells {
			if from+i == len(data.rows) {
				data.rows = append(data.rows, row{cells: make([]cell, 2*len(c.Series))})
			}
			data.rows[from+i].cells[column] = cells[i]
		}
		ref := "'" + data.name + "'!" + place{column, from}.fixed()
		if len(cells) > 1 {
			ref += ":" + place{column, from + len(cells) - 1}.fixed()
		}
		return source{ref, cells}
	}
	for k, s := range c.Series {
		xs, ys := pointCells(c, s, x, y)
		put(2*k, top, headerCell(page.Column{Title: x.title(), Figures: true}))
		name := put(2*k+1, top, headerCell(page.Column{Title: cmp.Or(s.Name, c.Y.Label), Figures: true}))
		sources = append(sources, seriesSource{name, put(2*k, top+1, xs...), put(2*k+1, top+1, ys...)})
	}
	for len(data.widths) < 2*len(c.Series) {
		data.widths = append(data.widths, 15)
	}
	return sources
}

func pointCells(c *page.Chart, s page.Series, x, y *scale) (xs, ys []cell) {
	if s.Style == page.Band { // its two edges are one line with a gap, and so have one entry in the legend
		s.X = slices.Concat(s.X, s.X[:1], s.X)
		s.Y = slices.Concat(s.Y, []float64{math.NaN()}, s.High)
	}
	for i, value := range s.Y {
		ys = append(ys, y.cell(value))
		if c.Categories != nil {
			xs = append(xs, cell{text: c.Categories[i], style: style{right: true}})
		} else {
			xs = append(xs, x.cell(s.X[i]))
		}
	}
	return xs, ys
}

// styledSeries is the look of the next series of a style, given how many of each the chart has so far.
func styledSeries(style page.Style, used map[page.Style]int) excelize.ChartSeries {
	pick := func(choices []string, n int) string { return choices[n%len(choices)] }
	n := used[style]
	s := excelize.ChartSeries{
		Fill: solid(pick(lineColours, n)),
		Line: excelize.LineOptions{Type: excelize.LineSolid, Width: 2}, Marker: excelize.ChartMarker{Symbol: "none"},
	}
	switch style {
	case page.Guide:
		s.Fill, s.Line.Width, s.Line.Dash = solid(pick(guideColours, n)), 1.25, excelize.LineDashDash
	case page.Band:
		s.Fill = solid(pick(lineColours, max(used[page.Line]-1, 0)))
		s.Line.Width, s.Line.Dash = 1.5, excelize.LineDashSysDot
	case page.Marks:
		s.Fill, s.Line.Type = solid(pick(markColours, n)), excelize.LineNone
		s.Marker = excelize.ChartMarker{Symbol: pick(markSymbols, n), Size: 9, Fill: s.Fill}
	case page.Samples:
		s.Fill, s.Line.Type = solid(mutedInk), excelize.LineNone
		s.Marker = excelize.ChartMarker{Symbol: "circle", Size: 3, Fill: s.Fill}
	}
	return s
}
