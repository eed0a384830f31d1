package pages

import (
	"fmt"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

// accessPages list the access ports of each scenario that has several, worst first.
func (b *Builder) accessPages(ranked summary.Rows) (pages []*page.Page) {
	for _, e := range ranked.ByScenario(b.Study) {
		ports := e.Where(func(row *summary.Row) bool { return row.Access != nil && row.Element.Route == nil && !row.IsSweep() })
		if len(ports) < 2 {
			continue
		}
		var total summary.Subscribers
		for _, row := range ports {
			total.Include(row)
		}
		name := "Access" + phrase.If(e.File != "", " "+e.File)
		p := &page.Page{Role: page.Listing, Name: name, Title: e.Labelled("Access ports today")}
		p.Say(page.Neutral, words.Sentence(total.String()))
		if ports.Any((*summary.Row).HasDates) {
			p.Say(page.Neutral, ports.AsOf())
		}
		p.Say(page.Neutral, "Subscribers fit if the port meets its targets with them, in today's mix of tiers and at today's "+
			"traffic for each. The trade's rule keeps 1.2 times the top tier free, whatever the targets.")
		if len(ports) > b.limits.Rows {
			p.Say(page.Neutral, fmt.Sprintf("This lists the worst %s; %s has all.", words.Grouped(int64(b.limits.Rows)), b.limits.FullResults))
			ports = ports[:b.limits.Rows]
		}
		tableOf(p.Section(""), ports, b.accessColumns(ports)).Sortable = true
		pointer := words.Joined(name+": what fits on each port, and its top speed", total.String())
		b.point(ports[0].Element.Scenario, p, page.Note{Text: pointer})
		pages = append(pages, p)
	}
	return pages
}

func (b *Builder) accessColumns(ports summary.Rows) []summaryColumn {
	count := func(title string, get func(*planner.Access) planner.Optional) summaryColumn {
		return summaryColumn{mixed(title).Keyed(title), func(row *summary.Row) page.Cell { return exactly(get(row.Access), units.Count) }}
	}
	share := func(title string, get func(*planner.Access) planner.Optional) summaryColumn {
		return summaryColumn{mixed(title).Keyed(title), func(row *summary.Row) page.Cell {
			value := get(row.Access)
			if value.Value < 0.00005 { // too rare to notice, or for the model to tell
				value.Value = 0
			}
			return quantity(value, units.Share, 2)
		}}
	}
	columns := []summaryColumn{
		{page.Words("name").Keyed("name"), b.nameCell},
		{page.Words("verdict today").Keyed("verdict today"), verdictCell},
		count("subscribers", func(a *planner.Access) planner.Optional { return a.Subscribers }),
		{mixed("room for more").Keyed("room"), func(row *summary.Row) page.Cell {
			cell := exactly(row.Access.Room, units.Count).Stressed()
			if row.Access.Room.Value < 0 {
				cell.Tone = page.Warning
			}
			return cell
		}},
		count("most that fit", func(a *planner.Access) planner.Optional { return a.Most }),
		count("by the trade's rule", func(a *planner.Access) planner.Optional { return a.MostByRule }),
		wordsColumn("limited by", func(row *summary.Row) string { return summary.BindingOf(row.Access) }),
		{page.Figures("top speed to sell", units.Rate).Keyed("top_speed"), func(row *summary.Row) page.Cell {
			return exactly(summary.SoldSpeed(row.Access.TopSpeed), units.Rate)
		}},
		{page.Figures("at the target's share", units.Rate).Keyed("top_speed_at_share"), func(row *summary.Row) page.Cell {
			return exactly(summary.SoldSpeed(row.Access.TopSpeedAtShare), units.Rate)
		}},
		share("speed share", func(a *planner.Access) planner.Optional { return a.SpeedShare }),
		share("degraded streaming", func(a *planner.Access) planner.Optional { return a.DegradedStreaming }),
		{mixed("load").Keyed("load today"), loadCell},
	}
	for _, column := range scheduleSummary() {
		if column.Key == "runs_out.date" {
			column.Title = "split or upgrade by"
		}
		columns = append(columns, column)
	}
	for _, header := range b.Carried {
		columns = append(columns, carriedSummary(ports, header))
	}
	return columns
}
