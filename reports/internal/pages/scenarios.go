package pages

import (
	"cmp"
	"slices"

	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
)

// A comparison is one name and question, with its row in each scenario file, or nil where a file lacks it.
type comparison struct {
	name  string
	field *planner.Field
	rows  []*summary.Row
}

func compare(scenarios []summary.Scenario) (all []*comparison) {
	type subject struct {
		name   string
		field  *planner.Field
		repeat int
	}
	found := map[subject]*comparison{}
	for i, e := range scenarios {
		for _, row := range e.Rows {
			key := subject{name: row.Element.Name, field: summary.AnswerField(row.Unknown)}
			for found[key] != nil && found[key].rows[i] != nil {
				key.repeat++
			}
			if found[key] == nil {
				found[key] = &comparison{key.name, key.field, make([]*summary.Row, len(scenarios))}
				all = append(all, found[key])
			}
			found[key].rows[i] = row
		}
	}
	return all
}

// comparisonPage sets the scenario files side by side, a row for each name and question.
func (b *Builder) comparisonPage() *page.Page {
	scenarios := b.rows.ByScenario(b.Study)
	columns := []page.Column{page.Words("name"), page.Words("solved for")}
	for i, e := range scenarios {
		columns = append(columns, page.Words(e.Labelled("verdict")), mixed(e.Labelled("plan")))
		if i > 0 {
			columns = append(columns, mixed(e.Labelled("change")))
		}
	}
	about := "Each change is against " + scenarios[0].File + ". A sweep stands as its worst point."
	p, t := listPage("Comparison", "The scenarios side by side", about, columns...)
	p.Role = page.Comparison
	for _, e := range scenarios {
		p.Say(page.Neutral, e.Sentence(summary.NewBudget(b.Study, e).Upgrades()))
	}
	comparisons := compare(scenarios)
	for _, c := range comparisons {
		t.Add(c.row()...)
	}
	const mostDrawn = 12
	if len(comparisons) <= mostDrawn {
		p.Sections[0].Charts = comparisonChart(scenarios, comparisons)
	}
	return p
}

func (c *comparison) row() []page.Cell {
	row := []page.Cell{page.Text(c.name), page.Label(c.field.Label, units.Dimension(c.field.Unit))}
	base := c.rows[0]
	for i, item := range c.rows {
		var verdict, plan, change page.Cell
		if item != nil {
			verdict, plan = item.Verdict.Cell(), exactly(item.Needs, item.Unit)
		}
		if item != nil && base != nil && item.Needs.Known && base.Needs.Known {
			change = changeCell(summary.Known(item.SignedPlan/base.SignedPlan-1, true))
		}
		row = append(row, verdict, plan)
		if i > 0 {
			row = append(row, change)
		}
	}
	return row
}

// comparisonChart draws the plans that answer the same question as the first, or nothing if none has a plan.
func comparisonChart(scenarios []summary.Scenario, all []*comparison) []page.Chart {
	field := all[0].field
	chart := page.Chart{
		Title: "The plans side by side", X: page.Axis{Label: "link or cell"},
		Y: page.Axis{Label: field.Label, Unit: units.Dimension(field.Unit)},
	}
	drawn := slices.DeleteFunc(slices.Clone(all), func(c *comparison) bool { return c.field != field })
	for _, c := range drawn {
		chart.Categories = append(chart.Categories, c.name)
	}
	for i, e := range scenarios {
		series := page.Series{Name: e.File, Style: page.Bars}
		for _, c := range drawn {
			series.Y = append(series.Y, summary.OrNaN(cmp.Or(c.rows[i], new(summary.Row)).Needs))
		}
		if hasValues(series) {
			chart.Series = append(chart.Series, series)
		}
	}
	if len(chart.Series) == 0 {
		return nil
	}
	return []page.Chart{chart}
}
