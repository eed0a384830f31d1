package reports

import (
	"cmp"
	"math"
	"slices"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/grid"
)

type sensitivityEntry struct {
	element *planner.Element
	unknown planner.Unknown
	rows    []planner.Sensitivity
}

func (w *Workbook) sensitivityTable(name string) *grid.Sheet {
	s := listSheet(name, "Sensitivity", "How the answer changes when one input is 10% less or more, and the others stay.")
	s.Headers("name", "<answer", "<input", "as given", "10% less", "10% more")
	for _, entry := range w.sensitivity {
		for _, row := range entry.rows {
			unit := units.Dimension(row.Key.Unit)
			s.Add(grid.Text(entry.element.Name), grid.Text(unknownFields[entry.unknown].Label), grid.Text(grid.Labelled(row.Key.Label, unit)),
				grid.Given(row.Value, unit, 4), changeCell(row.Less), changeCell(row.More))
		}
	}
	s.FitWidths(50)
	s.Landscape = false
	return s
}

const mostFlowRows = 100_000

func flowsTable(name string, state *planner.State) *grid.Sheet {
	line := "Each flow of the trace, on " + units.FormatDigits(state.System.Capacity, units.Rate, 5) + ". One with no time was refused."
	if len(state.Sojourns) > mostFlowRows {
		line += " These are the first " + grouped(mostFlowRows) + "; JSON has all."
	}
	s := listSheet(name, "Flows", line)
	s.Headers("flow", "arrival (s)", grid.Labelled("size", units.Size), "transfer time (s)", grid.Labelled("rate", units.Rate))
	for i, sojourn := range state.Sojourns[:min(len(state.Sojourns), mostFlowRows)] {
		flow := state.System.Trace[i]
		s.Add(count(i+1), grid.Exact(flow.Arrival, units.Time), grid.Quantity(flow.Size, units.Size, 4),
			quantity(known(sojourn, sojourn > 0), units.Time, 4), quantity(known(flow.Size/sojourn, sojourn > 0), units.Rate, 4))
	}
	s.FitWidths(30)
	s.Landscape = false
	return s
}

// comparison sets the scenarios side by side, a row for each name and question.
func (w *Workbook) comparison(name string) *grid.Sheet {
	type subject struct {
		name, answer string
		repeat       int
	}
	var scenarios []string
	var subjects []subject
	found := map[subject]map[string]*digest{}
	for _, d := range w.digests {
		scenarios = distinct.Append(scenarios, d.element.Scenario)
		key := subject{name: d.element.Name, answer: grid.Labelled(answerField(d.unknown).Label, d.unit)}
		for found[key][d.element.Scenario] != nil {
			key.repeat++
		}
		if found[key] == nil {
			found[key], subjects = map[string]*digest{}, append(subjects, key)
		}
		found[key][d.element.Scenario] = d
	}
	s := listSheet(name, "The scenarios side by side", "Each change is against "+scenarios[0]+". A sweep stands as its worst point.")
	headers := []string{"name", "<solved for"}
	chart := planner.Curve{Title: "The plans side by side", X: planner.Axis{Label: "link or cell"}}
	for i, scenario := range scenarios {
		if headers = append(headers, "<"+scenario+": verdict", scenario+": plan"); i > 0 {
			headers = append(headers, scenario+": change")
		}
		chart.Series = append(chart.Series, planner.Series{Name: scenario, Style: planner.Bars})
	}
	s.Headers(headers...)
	for _, key := range subjects {
		row, base := []grid.Cell{grid.Text(key.name), grid.Text(key.answer)}, cmp.Or(found[key][scenarios[0]], new(digest))
		drawn := key.answer == subjects[0].answer && len(chart.Categories) < mostSheets
		for i, scenario := range scenarios {
			d, verdict, change := cmp.Or(found[key][scenario], new(digest)), grid.Text(""), grid.Text("")
			if d.element != nil {
				verdict = verdictCell(d.status)
			}
			if d.needs.Known && base.needs.Known {
				change = changeCell(known(d.strain/base.strain-1, true))
			}
			if row = append(row, verdict, exactly(d.needs, d.unit)); i > 0 {
				row = append(row, change)
			}
			if drawn {
				if chart.Series[i].Y = append(chart.Series[i].Y, orNaN(d.needs)); d.needs.Known {
					chart.Y = planner.Axis{Label: unknownFields[d.unknown].Label, Unit: string(d.unit)}
				}
			}
		}
		if s.Add(row...); drawn {
			chart.Categories = append(chart.Categories, key.name)
		}
	}
	s.FitWidths(30)
	chart.Series = slices.DeleteFunc(chart.Series, func(one planner.Series) bool {
		return !slices.ContainsFunc(one.Y, func(y float64) bool { return !math.IsNaN(y) })
	})
	if len(chart.Series) > 0 && len(subjects) <= mostSheets {
		s.Chart(chart, 0, s.Next()+1)
	}
	return s
}
