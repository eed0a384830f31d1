package grid

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

// The room that a chart takes.
const (
	ChartRows  = 18
	ChartWidth = 90.0 // in digits
)

// chartSize is in excelize's pixels, of which a row has 18. A digit has 7 in Excel.
var chartSize = excelize.ChartDimension{Width: 7 * ChartWidth, Height: 18 * (ChartRows - 1)}

// The colours are Okabe and Ito's, which readers with colour blindness can tell apart.
var (
	lineColours      = []string{"0072B2", "E69F00", "009E73", "CC79A7", "56B4E9", "D55E00", "7F6000", "000000"}
	referenceColours = []string{"616E7C", "B03A2E", "6C3483"}
	markSymbols      = []string{"diamond", "triangle", "square"}
)

// A scale is the unit that an axis is drawn in.
type scale struct {
	units.Unit
	dimension   units.Dimension
	least, most float64
}

func scaleOf(axis planner.Axis, series []planner.Series, values func(planner.Series) []float64) scale {
	s := scale{dimension: units.Dimension(axis.Unit), least: math.Inf(1), most: math.Inf(-1)}
	for _, one := range series {
		for _, value := range values(one) {
			if !math.IsNaN(value) {
				s.least, s.most = min(s.least, value), max(s.most, value)
			}
		}
	}
	typical := s.most / 2
	if axis.Log && s.least > 0 {
		typical = math.Sqrt(s.least * s.most)
	}
	if s.Unit = units.Fitting(typical, s.dimension); s.dimension == units.Share {
		s.Unit = units.Unit{Name: "%", Factor: 1}
	}
	return s
}

func (s *scale) titled(label string) string {
	if s.Name == "" {
		return label
	}
	return label + " (" + s.Name + ")"
}

func (s *scale) cell(value float64) Cell {
	if math.IsNaN(value) {
		return Cell{}
	}
	value /= s.Factor
	return Cell{Number: value, IsNumber: true, Style: Style{Format: numberFormat(value, map[bool]units.Dimension{true: units.Share}[s.dimension == units.Share], 4)}}
}

func caption(text string, size float64, bold bool) excelize.ChartTitle {
	return excelize.ChartTitle{Paragraph: []excelize.RichTextRun{{Text: text, Font: &excelize.Font{Family: "Calibri", Size: size, Bold: bold, Color: ink}}}}
}

func (s *scale) axis(label string) excelize.ChartAxis {
	a := excelize.ChartAxis{Title: caption(s.titled(label), 10, false), Font: excelize.Font{Color: mutedInk, Size: 9}, TickLabelPosition: excelize.ChartTickLabelLow}
	switch span := s.most - min(s.least, 0); {
	case s.dimension == units.Share:
		a.NumFmt.CustomNumFmt = percentFormats[min(max(int(math.Ceil(-math.Log10(10*span))), 0), 6)]
	case s.most/s.Factor >= 2000:
		a.NumFmt.CustomNumFmt = decimalFormats[0]
	default:
		a.NumFmt.CustomNumFmt = "General"
	}
	if s.dimension == units.Count && s.most <= 6 {
		a.MajorUnit = 1
	}
	return a
}

func (s *scale) inDecades(a *excelize.ChartAxis) {
	lowest := math.Floor(math.Log10(s.least / s.Factor))
	a.LogBase, a.MajorUnit, a.Minimum, a.NumFmt.CustomNumFmt = 10, 0, new(math.Pow(10, lowest)), "General"
	if s.dimension == units.Share {
		a.NumFmt.CustomNumFmt = percentFormats[min(max(-2-int(lowest), 0), 6)]
	}
}

// newChart appends the curve's numbers to the data sheet, and returns a chart of them.
func newChart(c *planner.Curve, owner string, data *Sheet) *excelize.Chart {
	x := scaleOf(c.X, c.Series, func(s planner.Series) []float64 { return s.X })
	y := scaleOf(c.Y, c.Series, func(s planner.Series) []float64 { return s.Y })
	chart := &excelize.Chart{
		Type: excelize.Scatter, Title: caption(c.Title, 12, true), XAxis: x.axis(c.X.Label), YAxis: y.axis(c.Y.Label),
		Dimension: chartSize, Format: excelize.GraphicOptions{AltText: c.Title},
		Legend:     excelize.ChartLegend{Position: "bottom", Font: &excelize.Font{Size: 9, Color: ink}},
		VaryColors: new(false), ShowBlanksAs: "gap", Border: excelize.LineOptions{Type: excelize.LineSolid, Width: 0.75, Fill: solid(rule)},
	}
	chart.YAxis.MajorGridLines = true
	if c.Y.Log && y.least > 0 {
		y.inDecades(&chart.YAxis)
	} else if y.least >= 0 && y.least < 0.7*y.most || c.Series[0].Style == planner.Bars {
		chart.YAxis.Minimum = new(0.0)
	} else if y.least > 0 && y.dimension != units.Count {
		chart.YAxis.Minimum = new(units.Round(0.95*y.least/y.Factor, 1, units.Down))
	}
	if y.dimension == units.Share && y.most <= 1 && y.most > 0.9 {
		chart.YAxis.Maximum = new(1.0)
	}
	if len(c.Series) == 1 {
		chart.Legend.Position = "none"
	}
	if c.Categories != nil {
		chart.Type, chart.GapWidth = excelize.Col, new(uint(60))
		chart.XAxis.NumFmt, chart.XAxis.MajorUnit = excelize.ChartNumFmt{}, 0
	} else if c.X.Log {
		x.inDecades(&chart.XAxis)
	} else if x.least >= 0 && x.least < 0.3*x.most {
		chart.XAxis.Minimum = new(0.0)
	}
	if x.dimension == units.Share && x.most <= 1 && x.most > 0.9 {
		chart.XAxis.Maximum = new(1.0)
	}
	chart.Series = tabulate(c, owner, &x, &y, data)
	return chart
}

// tabulate gives each series two columns of the data sheet.
func tabulate(c *planner.Curve, owner string, x, y *scale, data *Sheet) (series []excelize.ChartSeries) {
	data.Add()
	data.Add(Cell{Text: owner + ": " + c.Title + "; values are " + y.titled(c.Y.Label), Style: Style{Role: Heading}})
	top := data.Next()
	longest := len(slices.MaxFunc(c.Series, func(a, b planner.Series) int { return len(a.Y) - len(b.Y) }).Y)
	rows := make([][]Cell, 1+longest)
	for i := range rows {
		rows[i] = make([]Cell, 2*len(c.Series))
	}
	var used [planner.Bars + 1]int
	for k, s := range c.Series {
		header := Cell{Style: Style{Role: Header, Right: true}}
		rows[0][2*k], rows[0][2*k+1] = header, header
		rows[0][2*k].Text, rows[0][2*k+1].Text = x.titled(c.X.Label), cmp.Or(s.Name, c.Y.Label)
		for i, value := range s.Y {
			if rows[1+i][2*k+1] = y.cell(value); c.Categories != nil {
				rows[1+i][2*k] = Cell{Text: c.Categories[i], Style: Style{Right: true}}
			} else {
				rows[1+i][2*k] = x.cell(s.X[i])
			}
		}
		sheet := "'" + data.Name + "'!"
		column := func(column int) string { return sheet + Ref(column, top+1) + ":" + Ref(column, top+len(s.Y)) }
		one := styledSeries(s.Style, used[s.Style])
		one.Name, one.Categories, one.Values = sheet+Ref(2*k+1, top), column(2*k), column(2*k+1)
		series = append(series, one)
		used[s.Style]++
	}
	data.rows = append(data.rows, rows...)
	for len(data.Widths) < 2*len(c.Series) {
		data.Widths = append(data.Widths, 15)
	}
	return series
}

// styledSeries is the look of the n-th series of a style.
func styledSeries(style planner.Style, n int) excelize.ChartSeries {
	s := excelize.ChartSeries{
		Fill: solid(lineColours[n%len(lineColours)]),
		Line: excelize.LineOptions{Type: excelize.LineSolid, Width: 2}, Marker: excelize.ChartMarker{Symbol: "none"},
	}
	switch style {
	case planner.Reference:
		s.Fill, s.Line.Width, s.Line.Dash = solid(referenceColours[n%len(referenceColours)]), 1.25, excelize.LineDashDash
	case planner.Mark:
		s.Fill, s.Line.Type = solid([]string{"C0392B", ink}[n%2]), excelize.LineNone
		s.Marker = excelize.ChartMarker{Symbol: markSymbols[n%len(markSymbols)], Size: 9, Fill: s.Fill}
	}
	return s
}

func (b *Book) addChart(sheet string, placed *placedChart, data *Sheet) {
	b.check(b.file.AddChart(sheet, plainRef(placed.column, placed.row), newChart(&placed.curve, sheet, data)))
	b.charts++
	name := fmt.Sprintf("xl/charts/chart%d.xml", b.charts)
	part, _ := b.file.Pkg.Load(name)
	content, _ := part.([]byte)
	// excelize gives each title an empty style, which keeps LibreOffice from turning the Y axis's.
	content = bytes.ReplaceAll(content, []byte(`<txPr><a:bodyPr anchorCtr="false" rot="0" spcFirstLastPara="false"></a:bodyPr><a:p></a:p></txPr></title>`), []byte("</title>"))
	if placed.curve.X.Log { // which excelize ignores
		content = bytes.Replace(content, []byte("<scaling>"), []byte(`<scaling><logBase val="10"></logBase>`), 1)
	}
	b.file.Pkg.Store(name, content)
}
