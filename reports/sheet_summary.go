package reports

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/grid"
)

// mostSummaryRows keeps a huge run quick to open. Results has every row.
const mostSummaryRows = 20_000

// A listSheet is one table under a title, with frozen headers and a filter.
func listSheet(name, title string, lines ...string) *grid.Sheet {
	s := &grid.Sheet{Name: name, Layout: grid.Layout{Filter: true, Landscape: true, Across: 1}}
	s.Span(grid.Text(title).As(grid.Title), 12)
	for _, line := range lines {
		s.Span(grid.Text(line).As(grid.Prose), 12)
	}
	s.Add()
	s.HeaderRow = s.Next() + 1
	return s
}

type summaryColumn struct {
	header string
	cell   func(*digest) grid.Cell
}

func (w *Workbook) summary(ranked digestList) *grid.Sheet {
	shown := ranked[:min(len(ranked), mostSummaryRows)]
	var asides []string
	if verified := ranked.verification(); verified != "" {
		asides = append(asides, capitalised(verified)+".")
	}
	if len(shown) < len(ranked) {
		asides = append(asides, "This sheet lists the worst "+grouped(mostSummaryRows)+"; Results has all.")
	}
	if len(ranked) > mostSheets && len(w.sheetOf) > 0 {
		asides = append(asides, "Only the worst "+grouped(int64(len(w.sheetOf)))+" have a sheet of their own; their names are links.")
	}
	s := listSheet(summarySheet, w.study.Title, ranked.noun()+phrase.If(len(ranked) > 1, ", worst first")+": "+ranked.verdicts().String()+". "+strings.Join(asides, " "), w.warningLine())
	columns := slices.DeleteFunc(w.summaryColumns(shown), func(c summaryColumn) bool {
		return !slices.ContainsFunc(shown, func(d *digest) bool { cell := c.cell(d); return cell.IsNumber || cell.Text != "" })
	})
	headers := make([]grid.Cell, len(columns))
	for i, c := range columns {
		numeric := slices.ContainsFunc(shown, func(d *digest) bool { return c.cell(d).IsNumber })
		headers[i] = grid.Cell{Text: c.header, Style: grid.Style{Role: grid.Header, Right: numeric}}
	}
	s.Add(headers...)
	for _, d := range shown {
		row := make([]grid.Cell, len(columns))
		for i, c := range columns {
			row[i] = c.cell(d)
		}
		s.Add(row...)
		if sheet := w.sheetOf[d.element]; sheet != "" {
			s.Link(0, sheet)
		}
	}
	s.FitWidths(64)
	return s
}

func (w *Workbook) warningLine() string {
	warnings := 0.0
	for _, source := range w.study.Sources {
		warnings += float64(len(source.Warnings))
	}
	if warnings == 0 {
		return ""
	}
	return "Read the " + plural(warnings, "warning") + " about the data, on the sheet " + inputsSheet + "."
}

func onlyIf(wanted bool, text string) grid.Cell {
	return grid.Text(phrase.If(wanted, text))
}

func (w *Workbook) summaryColumns(all digestList) []summaryColumn {
	answered := slices.DeleteFunc(slices.Clone(all), func(d *digest) bool { return d.status == planner.Failed })
	first := append(answered, new(digest))[0]
	mixed := slices.ContainsFunc(answered, func(d *digest) bool { return d.unknown.Key() != first.unknown.Key() })
	has, needs := "has", "needs"
	if slices.ContainsFunc(answered, func(d *digest) bool { return d.unknown != "" && !d.unknown.Least() }) {
		has, needs = "today", "plan"
	}
	if slices.ContainsFunc(answered, func(d *digest) bool { return d.horizon > 0 }) {
		needs += " at the horizon"
		if !slices.ContainsFunc(answered, func(d *digest) bool { return d.horizon != first.horizon }) {
			needs = strings.Replace(needs, "at the horizon", "in "+units.Format(first.horizon, units.Years), 1)
		}
	}
	if !mixed {
		label := answerField(first.unknown).Label
		label = phrase.If(label != "capacity", label+": ")
		has, needs = grid.Labelled(label+has, first.unit), grid.Labelled(label+needs, first.unit)
	}
	files := w.severalFiles()
	columns := []summaryColumn{
		{"name", func(d *digest) grid.Cell { return grid.Text(d.element.Name) }},
		{"scenario", func(d *digest) grid.Cell { return onlyIf(files, d.element.Scenario) }},
		{"verdict", func(d *digest) grid.Cell { return verdictCell(d.status) }},
		{"solved for", func(d *digest) grid.Cell {
			return onlyIf(mixed && d.status != planner.Failed, grid.Labelled(answerField(d.unknown).Label, d.unit))
		}},
		{has, func(d *digest) grid.Cell { return exactly(d.has, d.unit) }},
		{needs, func(d *digest) grid.Cell { c := exactly(d.needs, d.unit); c.Bold = true; return c }},
		{grid.Labelled("traffic today", units.Rate), func(d *digest) grid.Cell {
			return quantity(known(d.traffic.Value, d.traffic.Known && (mixed || d.unknown != planner.ForTraffic)), units.Rate, 3)
		}},
		{"load today", func(d *digest) grid.Cell { return quantity(d.load, units.Share, 2) }},
		{"headroom", func(d *digest) grid.Cell { return quantity(d.headroom, units.Share, 2) }},
		{"years left", yearsCell},
		{"order", func(d *digest) grid.Cell {
			if d.order == nil {
				return grid.Text("")
			}
			return grid.Text(orderInWords(d.order))
		}},
		{"cost", func(d *digest) grid.Cell {
			return exactly(known(cmp.Or(d.order, new(planner.Order)).Cost, d.order != nil), units.Number)
		}},
		{"method", func(d *digest) grid.Cell { return onlyIf(d.method != guarantees.Exact, d.method.String()) }},
		{"why", func(d *digest) grid.Cell { return grid.Text(d.why()) }},
	}
	for _, header := range w.carried {
		columns = append(columns, summaryColumn{header, func(d *digest) grid.Cell {
			c := carriedCell(d.element, header)
			if c.Number.Known {
				return grid.Cell{Number: c.Number.Value, IsNumber: true, Style: grid.Style{Role: grid.Body, Format: "General"}}
			}
			return grid.Text(c.Text)
		}})
	}
	return columns
}

func yearsCell(d *digest) grid.Cell {
	c := quantity(d.yearsLeft, units.Number, 2)
	if c.IsNumber {
		c.Format = "#,##0.0"
	}
	if d.due && d.status == planner.OK {
		c.Fill = verdictColours[planner.Short]
	}
	return c
}

// toldByColumns are the unknowns whose answer is no more than the one number.
var toldByColumns = []planner.Unknown{planner.ForCapacity, planner.ForTraffic, planner.ForCarriers, planner.ForPeakRate}

func (d *digest) why() string {
	parts := []string{d.reason}
	if d.status == planner.OK && d.due && d.yearsLeft.Known {
		parts[0] = "runs out in " + period(d.yearsLeft.Value)
	}
	switch {
	case d.status == planner.Failed && !d.isSweep():
		return d.reason
	case d.unknown == "" && d.reason == "":
		parts[0] = "no target; " + d.headline
	case !slices.Contains(toldByColumns, d.unknown) && d.needs.Known || d.unknown == planner.ForMaxFlows && d.reason == "":
		parts = append(parts, "it "+d.headline)
	case !strings.HasPrefix(d.reason, d.binding):
		parts = append(parts, "limited by "+d.binding)
	}
	if d.isSweep() {
		return "a sweep of " + d.span() + ". This row is its worst point, with " + d.point
	}
	parts = slices.DeleteFunc(append(parts, d.notes...), func(part string) bool { return part == "" })
	return strings.Join(parts, "; ")
}
