package pages

import (
	"slices"
	"time"

	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

// mostDrawn is how many alternatives a chart can tell apart.
const mostDrawn = 8

// drawn is the cheapest alternatives, and base in any case.
func drawn(c *summary.Choice) ([]*planner.Appraisal, []string) {
	all, names := compared(c)
	if len(all) <= mostDrawn {
		return all, names
	}
	if slices.Index(all, c.Base) >= mostDrawn {
		all[mostDrawn-1], names[mostDrawn-1] = c.Base, c.Base.Name
	}
	return all[:mostDrawn], names[:mostDrawn]
}

// choiceQuarters reach over all that any alternative spends.
func (b *Builder) choiceQuarters() []summary.Period {
	first, _, end := b.rows.Dates()
	all, _ := compared(b.choice)
	for _, a := range all {
		if last := a.LastDay(); last.After(end) {
			end = last
		}
	}
	return summary.QuartersOf(summary.QuarterOf(first), summary.QuarterOf(end))
}

func (b *Builder) spendOverTime() page.Chart {
	chart := page.Chart{Title: "Spend so far, with rent", X: page.Axis{Label: "date", Dates: true}, Y: costAxis}
	all, names := drawn(b.choice)
	today, _, _ := b.rows.Dates()
	quarters := b.choiceQuarters()
	end := quarters[len(quarters)-1].To.Start()
	for i, a := range all {
		series := page.Series{Name: names[i], X: []float64{float64(today.Unix())}, Y: []float64{0}}
		for day := time.Date(today.Year(), today.Month()+1, 1, 0, 0, 0, 0, time.UTC); !day.After(end); day = day.AddDate(0, 1, 0) {
			series.X, series.Y = append(series.X, float64(day.Unix())), append(series.Y, a.Between(time.Time{}, day).Total())
		}
		chart.Series = append(chart.Series, series)
	}
	return chart
}

func (b *Builder) presentCosts() page.Chart {
	all, names := drawn(b.choice)
	chart := barChart("Present cost", "alternative", costAxis, names, nil)
	for _, a := range all {
		chart.Series[0].Y = append(chart.Series[0].Y, words.Whole(a.Present))
	}
	return chart
}

func (b *Builder) addSpendByYear(s *page.Section) {
	years := summary.YearsOf(b.choiceQuarters())
	t := s.Table(page.Words("Spend by year, with rent"))
	for _, year := range years {
		t.Columns = append(t.Columns, mixed(year.Name))
	}
	t.Columns = append(t.Columns, mixed("total"))
	all, names := compared(b.choice)
	for i, a := range all {
		row := []page.Cell{page.Text(names[i])}
		for _, cost := range summary.SpendIn(&a.Spending, years) {
			row = append(row, page.Money(words.Whole(cost.Total())))
		}
		t.Add(append(row, page.Money(words.Whole(a.Total())).Stressed())...)
	}
}
