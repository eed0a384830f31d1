package pages

import (
	"math"
	"time"

	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
)

// quantity is a cell for a value that may not apply.
func quantity(o planner.Optional, unit units.Dimension, digits int) page.Cell {
	return page.Quantity(summary.OrNaN(o), unit, digits)
}

func exactly(o planner.Optional, unit units.Dimension) page.Cell {
	return page.Exact(summary.OrNaN(o), unit)
}

func changeCell(change planner.Optional) page.Cell {
	switch {
	case !change.Known:
		return page.Text("no answer")
	case math.Abs(change.Value) < 0.0005: // which would show as -0.0%
		return page.Change(0)
	}
	return page.Change(change.Value)
}

func stress(row []page.Cell) {
	for i := range row {
		row[i].Strong = true
	}
}

// mixed is a column of figures whose units are given by each row's label.
func mixed(title string) page.Column { return page.Figures(title, units.Number) }

// listPage is a page of one long table.
func listPage(name, title, about string, columns ...page.Column) (*page.Page, *page.Table) {
	p := &page.Page{Role: page.Listing, Name: name, Title: title}
	p.Say(page.Neutral, about)
	t := p.Section("").Table(columns...)
	t.Sortable = true
	return p, t
}

func barChart(title, x string, y page.Axis, categories []string, values []float64) page.Chart {
	return page.Chart{
		Title: title, X: page.Axis{Label: x}, Y: y, Categories: categories,
		Series: []page.Series{{Name: y.Label, Style: page.Bars, Y: values}},
	}
}

var seriesStyles = map[planner.Style]page.Style{
	planner.Line: page.Line, planner.Reference: page.Guide, planner.Mark: page.Marks, planner.Bars: page.Bars,
	planner.Measured: page.Samples, planner.Edge: page.Band,
}

// chartOf draws one of the planner's curves.
func chartOf(c planner.Curve) page.Chart {
	axis := func(a planner.Axis) page.Axis {
		return page.Axis{Label: a.Label, Unit: units.Dimension(a.Unit), Log: a.Log}
	}
	chart := page.Chart{Title: c.Title, X: axis(c.X), Y: axis(c.Y), Categories: c.Categories}
	if c.X.Unit == planner.CalendarYear {
		chart.X = page.Axis{Label: "date", Dates: true}
	}
	for i := 0; i < len(c.Series); i++ {
		s := c.Series[i]
		series := page.Series{Name: s.Name, Style: seriesStyles[s.Style], X: s.X, Y: s.Y}
		if s.Style == planner.Edge {
			i++
			series.High = c.Series[i].Y
		}
		if chart.X.Dates {
			series.X = secondsOf(s.X)
		}
		chart.Series = append(chart.Series, series)
	}
	return chart
}

// secondsOf turns calendar years, such as 2027.5, into seconds since 1970.
func secondsOf(years []float64) []float64 {
	start := func(year float64) float64 { return float64(time.Date(int(year), 1, 1, 0, 0, 0, 0, time.UTC).Unix()) }
	seconds := make([]float64, len(years))
	for i, year := range years {
		whole, part := math.Modf(year)
		seconds[i] = start(whole) + part*(start(whole+1)-start(whole))
	}
	return seconds
}

func hasValues(s page.Series) bool {
	for _, y := range s.Y {
		if !math.IsNaN(y) {
			return true
		}
	}
	return false
}

// thinned picks at most the given number of indexes below n, evenly and with both ends.
func thinned(n int64, most int) []int64 {
	picks := make([]int64, min(n, int64(most)))
	for i := 1; i < len(picks); i++ {
		picks[i] = int64(i) * (n - 1) / int64(len(picks)-1)
	}
	return picks
}
