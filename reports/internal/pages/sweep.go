package pages

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

// What a sweep's page shows; a larger sweep is thinned evenly.
const (
	mostChartPoints = 200
	mostChartLines  = 8
	mostTableRows   = 40
	mostGridColumns = 12
)

// A sweepView is a sweep of one key, or of two: a line for each value of the first.
type sweepView struct {
	points       []summary.SweepPoint
	along, among *planner.Sweep
	unknown      planner.Unknown
	y            page.Axis
}

func (b *Builder) sweepViewOf(e *planner.Element) *sweepView {
	v := &sweepView{points: b.points[e], along: &e.Sweeps[len(e.Sweeps)-1], unknown: new(e.At(0)).Unknown()}
	v.y = page.Axis{Label: summary.SweptRates[0].String(), Unit: units.Rate}
	if f := summary.UnknownFields[v.unknown]; f != nil {
		v.y = page.Axis{Label: extreme(v.unknown) + " " + f.Label, Unit: units.Dimension(f.Unit)}
	}
	if len(e.Sweeps) > 1 {
		v.among = &e.Sweeps[0]
	}
	return v
}

func (b *Builder) fillSweepPage(p *page.Page, row *summary.Row) {
	v := b.sweepViewOf(row.Element)
	p.Role = page.Sweep
	p.Say(row.Verdict.Tone(), "A sweep of "+row.Span()+".")
	for _, note := range row.Notes {
		p.Say(page.Doubtful, summary.NoteMark+" At the first point with notes: "+note+".")
	}
	var shown int
	if v.among == nil {
		s := p.Section("")
		s.Charts, shown = v.charts(), v.addTable(s)
	} else {
		p.Section("").Charts = v.charts()
		shown = v.addGrid(p.Section(""))
	}
	if shown < len(v.points) {
		p.Say(page.Neutral, fmt.Sprintf("The table shows %d of the points; %s has all.", shown, b.limits.FullResults))
	}
}

func extreme(u planner.Unknown) string {
	switch {
	case u.Least():
		return "least"
	case u == planner.ForRadius || u == planner.ForMaxFlows:
		return "largest"
	}
	return "most"
}

func (v *sweepView) line(i int64) []summary.SweepPoint {
	return v.points[i*v.along.Len():][:v.along.Len()]
}

func valueInWords(s *planner.Sweep, i int64) string {
	return units.FormatDigits(s.At(i), units.Dimension(s.Key.Unit), 4)
}

func (v *sweepView) keyColumn() page.Column {
	return page.Figures(v.along.Key.Label, units.Dimension(v.along.Key.Unit))
}

func (v *sweepView) keyCell(i int64) page.Cell {
	return page.Given(v.along.At(i), units.Dimension(v.along.Key.Unit), 4)
}

func (v *sweepView) valueCell(p *summary.SweepPoint) page.Cell {
	return v.cellOf(p.Values[0])
}

func (v *sweepView) cellOf(value float64) page.Cell {
	if math.IsNaN(value) {
		return page.Text("–")
	}
	if v.unknown != "" && v.y.Unit != units.Count {
		value = units.Round(value, 4, summary.SafeSide(v.unknown))
	}
	return page.Quantity(value, v.y.Unit, 4)
}

func (v *sweepView) changeAt(i int64) summary.SweepChange {
	return v.points[i].ChangeFrom(v.points[max(i-1, 0)].SweepMark)
}

// addTable lists a sweep of one key: evenly spaced points, and those where something changes.
func (v *sweepView) addTable(s *page.Section) (shown int) {
	rows := thinned(v.along.Len(), mostTableRows)
	for i := int64(1); i < v.along.Len() && len(rows) < 2*mostTableRows; i++ {
		if v.changeAt(i) != (summary.SweepChange{}) {
			rows = distinct.Append(rows, i)
		}
	}
	slices.Sort(rows)
	detail := page.Words("limited by")
	if v.unknown == "" {
		detail = page.Figures(summary.SweptRates[1].String(), units.Rate)
	}
	t := s.Table(v.keyColumn(), page.Figures(v.y.Label, v.y.Unit), detail, page.Words("verdict"), page.Words("change"))
	for _, i := range rows {
		point := &v.points[i]
		detail := page.Text(point.Binding.Value())
		if v.unknown == "" {
			detail = page.Quantity(point.Values[1], units.Rate, 4)
		}
		change := page.Text(v.changeAt(i).String()).Stressed()
		t.Add(v.keyCell(i), v.valueCell(point), detail, point.Verdict.Cell(), change)
	}
	t.DropEmptyColumns()
	return len(rows)
}

// addGrid lays out a sweep of two keys, with the verdict of each point as its tone.
func (v *sweepView) addGrid(s *page.Section) (shown int) {
	rows, columns := thinned(v.along.Len(), mostTableRows), thinned(v.among.Len(), mostGridColumns)
	t := s.Table(v.keyColumn())
	for _, c := range columns {
		t.Columns = append(t.Columns, mixed(valueInWords(v.among, c)))
	}
	var seen []summary.Verdict
	for k, i := range rows {
		row := []page.Cell{v.keyCell(i)}
		for _, c := range columns {
			point, above := &v.line(c)[i], &v.line(c)[rows[max(k-1, 0)]]
			cell := v.valueCell(point).Toned(point.Verdict.Tone())
			cell.Strong = point.ChangeFrom(above.SweepMark).Binding
			row, seen = append(row, cell), distinct.Append(seen, point.Verdict)
		}
		t.Add(row...)
	}
	unit := units.Usual(v.y.Unit).Name
	what := words.Capitalised(v.y.Label) + phrase.If(unit != "", " ("+unit+")")
	s.Title = what + " for each " + v.along.Key.Label + " (down) and " + v.among.Key.Label + " (across)"
	t.Note("Bold marks a change of binding target from the cell above.")
	key := s.Table(page.Words("Colour is the verdict"))
	for _, verdict := range seen {
		key.Add(verdict.Cell())
	}
	return len(rows) * len(columns)
}

// A sweepPlot gathers the lines of a sweep's chart, and the marks on them.
type sweepPlot struct {
	picks              []int64 // of the points along a line, from left to right
	xs                 []float64
	lines              []page.Series
	verdicts, bindings page.Series
}

func (v *sweepView) newPlot() *sweepPlot {
	p := &sweepPlot{
		picks:    thinned(v.along.Len(), mostChartPoints),
		verdicts: page.Series{Name: "verdict changes", Style: page.Marks},
		bindings: page.Series{Name: "binding target changes", Style: page.Marks},
	}
	slices.SortStableFunc(p.picks, func(a, b int64) int { return cmp.Compare(v.along.At(a), v.along.At(b)) })
	for _, i := range p.picks {
		p.xs = append(p.xs, v.along.At(i))
	}
	return p
}

// add draws one of the points' values. Changes are marked on the first value alone.
func (p *sweepPlot) add(name string, points []summary.SweepPoint, value int) {
	line := page.Series{Name: name, X: p.xs}
	for k, i := range p.picks {
		x, y := p.xs[k], points[i].Values[value]
		line.Y = append(line.Y, y)
		here := points[i].SweepMark
		here.Follows = k > 0 && value == 0 && !math.IsNaN(y)
		change := here.ChangeFrom(points[p.picks[max(k-1, 0)]].SweepMark)
		if change.Verdict {
			p.verdicts.X, p.verdicts.Y = append(p.verdicts.X, x), append(p.verdicts.Y, y)
		}
		if change.Binding {
			p.bindings.X, p.bindings.Y = append(p.bindings.X, x), append(p.bindings.Y, y)
		}
	}
	if hasValues(line) {
		p.lines = append(p.lines, line)
	}
}

// charts returns the sweep's lines with the changes marked, or nothing if no point has a value.
func (v *sweepView) charts() []page.Chart {
	key, plot := &v.along.Key, v.newPlot()
	c := page.Chart{Title: words.Capitalised(v.y.Label) + " against " + key.Label, Y: v.y}
	c.X = page.Axis{Label: key.Label, Unit: units.Dimension(key.Unit)}
	switch {
	case v.among != nil:
		c.Title += ", by " + v.among.Key.Label
		for _, i := range thinned(v.among.Len(), mostChartLines) {
			plot.add(valueInWords(v.among, i), v.line(i), 0)
		}
	case v.unknown != "":
		plot.add(v.y.Label, v.points, 0)
	default:
		c.Title, c.Y.Label = "Rates against "+key.Label, "rate"
		for i, m := range summary.SweptRates {
			plot.add(m.String(), v.points, i)
		}
	}
	if len(plot.lines) == 0 || len(plot.xs) < 2 {
		return nil
	}
	c.Series = plot.lines
	for _, marks := range []page.Series{plot.verdicts, plot.bindings} {
		if hasValues(marks) {
			c.Series = append(c.Series, marks)
		}
	}
	for i := range c.Series {
		c.Series[i].Cell = v.cellOf
	}
	c.X.Log = v.along.Log && plot.xs[len(plot.xs)-1] >= 10*plot.xs[0]
	c.Y.Log = c.X.Log && spansDecades(c.Series)
	return []page.Chart{c}
}

func spansDecades(series []page.Series) bool {
	least, most := math.Inf(1), 0.0
	for _, s := range series {
		for _, y := range s.Y {
			if y > 0 {
				least, most = min(least, y), max(most, y)
			}
		}
	}
	return most > 30*least
}
