package pages

import (
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

type sensitivityEntry struct {
	element *planner.Element
	unknown planner.Unknown
	rows    []planner.Sensitivity
}

func (b *Builder) sensitivityPage() *page.Page {
	const about = "How the answer changes when one input is 10% less or more, and the others stay."
	columns := []page.Column{page.Words("name"), page.Words("answer"), page.Words("input")}
	p, t := listPage("Sensitivity", "Sensitivity", about, append(columns, sensitivityColumns...)...)
	for _, entry := range b.sensitivity {
		for _, row := range entry.rows {
			subject := []page.Cell{page.Text(entry.element.Name), page.Text(summary.UnknownFields[entry.unknown].Label)}
			t.Add(append(subject, sensitivityRow(row)...)...)
		}
	}
	return p
}

const mostFlowRows = 100_000

func flowsPage(name string, state *planner.State) *page.Page {
	capacity := units.FormatDigits(state.System.Capacity, units.Rate, 5)
	about := "Each flow of the trace, on " + capacity + ". One with no time was refused."
	if len(state.Sojourns) > mostFlowRows {
		about += " These are the first " + words.Grouped(mostFlowRows) + "; JSON has all."
	}
	p, t := listPage(name, "Flows", about, mixed("flow"), page.Figures("arrival", units.Time),
		page.Figures("size", units.Size), page.Figures("transfer time", units.Time), page.Figures("rate", units.Rate))
	for i, sojourn := range state.Sojourns[:min(len(state.Sojourns), mostFlowRows)] {
		flow, served := state.System.Trace[i], sojourn > 0
		t.Add(page.Count(i+1), page.Exact(flow.Arrival, units.Time), page.Quantity(flow.Size, units.Size, 4),
			quantity(summary.Known(sojourn, served), units.Time, 4), quantity(summary.Known(flow.Size/sojourn, served), units.Rate, 4))
	}
	return p
}
