package reports

import (
	"cmp"
	"slices"

	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
)

// A comparison is one name and question, with its digest in each scenario file, or nil where a file lacks it.
type comparison struct {
	name    string
	field   *planner.Field
	digests []*digest
}

func compare(estates []estate) (all []*comparison) {
	type subject struct {
		name   string
		field  *planner.Field
		repeat int
	}
	found := map[subject]*comparison{}
	for i, e := range estates {
		for _, d := range e.digestList {
			key := subject{name: d.element.Name, field: answerField(d.unknown)}
			for found[key] != nil && found[key].digests[i] != nil {
				key.repeat++
			}
			if found[key] == nil {
				found[key] = &comparison{key.name, key.field, make([]*digest, len(estates))}
				all = append(all, found[key])
			}
			found[key].digests[i] = d
		}
	}
	return all
}

// comparisonPage sets the scenario files side by side, a row for each name and question.
func (b *pageBuilder) comparisonPage() *page.Page {
	estates := b.digests.estates(b.study)
	columns := []page.Column{page.Words("name"), page.Words("solved for")}
	for i, e := range estates {
		columns = append(columns, page.Words(e.labelled("verdict")), mixed(e.labelled("plan")))
		if i > 0 {
			columns = append(columns, mixed(e.labelled("change")))
		}
	}
	about := "Each change is against " + estates[0].scenario + ". A sweep stands as its worst point."
	p, t := listPage("Comparison", "The scenarios side by side", about, columns...)
	p.Role = page.Comparison
	for _, e := range estates {
		p.Say(page.Neutral, e.sentence(newBudget(e).upgrades()))
	}
	comparisons := compare(estates)
	for _, c := range comparisons {
		t.Add(c.row()...)
	}
	const mostDrawn = 12
	if len(comparisons) <= mostDrawn {
		p.Sections[0].Charts = comparisonChart(estates, comparisons)
	}
	return p
}

func (c *comparison) row() []page.Cell {
	row := []page.Cell{page.Text(c.name), page.Label(c.field.Label, units.Dimension(c.field.Unit))}
	base := c.digests[0]
	for i, d := range c.digests {
		var verdict, plan, change page.Cell
		if d != nil {
			verdict, plan = d.verdict.cell(), exactly(d.needs, d.unit)
		}
		if d != nil && base != nil && d.needs.Known && base.needs.Known {
			change = changeCell(known(d.strain/base.strain-1, true))
		}
		row = append(row, verdict, plan)
		if i > 0 {
			row = append(row, change)
		}
	}
	return row
}

// comparisonChart draws the plans that answer the same question as the first, or nothing if none has a plan.
func comparisonChart(estates []estate, all []*comparison) []page.Chart {
	field := all[0].field
	chart := page.Chart{
		Title: "The plans side by side", X: page.Axis{Label: "link or cell"},
		Y: page.Axis{Label: field.Label, Unit: units.Dimension(field.Unit)},
	}
	drawn := slices.DeleteFunc(slices.Clone(all), func(c *comparison) bool { return c.field != field })
	for _, c := range drawn {
		chart.Categories = append(chart.Categories, c.name)
	}
	for i, e := range estates {
		series := page.Series{Name: e.scenario, Style: page.Bars}
		for _, c := range drawn {
			series.Y = append(series.Y, orNaN(cmp.Or(c.digests[i], new(digest)).needs))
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
