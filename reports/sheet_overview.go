package reports

import (
	"fmt"
	"math"
	"slices"

	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/grid"
)

var verdictMeanings = map[planner.Status]string{
	planner.OK: "meets its targets today", planner.Short: "misses a target today", planner.Overloaded: "traffic exceeds capacity",
	planner.Infeasible: "no plan meets the targets", planner.Unbounded: "every plan meets them", planner.Failed: "its input is at fault",
}

func bars(title, x, y string, unit units.Dimension, categories []string, values []float64) planner.Curve {
	return planner.Curve{
		Title: title, X: planner.Axis{Label: x}, Y: planner.Axis{Label: y, Unit: string(unit)},
		Categories: categories, Series: []planner.Series{{Name: y, Style: planner.Bars, Y: values}},
	}
}

// overview lays out the state of the estate.
func (w *Workbook) overview(ranked digestList) *grid.Sheet {
	p := newPage(overviewSheet)
	p.title(w.study.Title)
	counts := ranked.verdicts()
	p.banner(ranked[0].status, capitalised(ranked.noun())+": "+counts.String()+".")
	p.prose(ranked.upgrades())
	p.prose(ranked.verification())
	p.Span(grid.Text(w.warningLine()).As(grid.Prose), pageColumns)

	p.table("Verdict today", "count", "share", "", "<meaning")
	var names []string
	var values []float64
	for _, status := range worstFirst {
		if counts[status] > 0 || status <= planner.Overloaded {
			p.Add(verdictCell(status), count(counts[status]), grid.Quantity(float64(counts[status])/float64(len(ranked)), units.Share, 2), grid.Text(""), grid.Text(verdictMeanings[status]))
			names, values = append(names, status.String()), append(values, float64(counts[status]))
		}
	}
	curves := []planner.Curve{bars("The estate today", "verdict", "links and cells", units.Count, names, values)}

	grows := slices.ContainsFunc(ranked, func(d *digest) bool { return d.yearsLeft.Known })
	p.table("Most urgent", "<verdict", "load", map[bool]string{true: "years left", false: "headroom"}[grows], "<plan")
	for _, d := range ranked[:min(len(ranked), 10)] {
		margin := quantity(d.headroom, units.Share, 2)
		if grows {
			margin = yearsCell(d)
		}
		p.row(d.element.Name, verdictCell(d.status), quantity(d.load, units.Share, 2), margin, grid.Text(d.planInBrief()))
		if sheet := w.sheetOf[d.element]; sheet != "" {
			p.Link(0, sheet)
		}
	}
	if ranked.upgrades() != "" {
		curves = append(curves, p.schedule(ranked)...)
	} else {
		curves = append(curves, loadChart(ranked))
	}
	p.charts(curves)
	return p.Sheet
}

func (d *digest) planInBrief() string {
	switch {
	case d.order != nil:
		return "order " + orderInWords(d.order)
	case !d.needs.Known:
		return ""
	case d.unknown == planner.ForCarriers:
		return plural(d.needs.Value, "carrier")
	}
	return unknownFields[d.unknown].Label + " " + d.show(d.needs.Value)
}

func loadChart(all digestList) planner.Curve {
	counts, names := make([]float64, 11), []string{}
	for _, d := range all {
		if d.load.Known {
			counts[int(min(10*d.load.Value, 10))]++
		}
	}
	for band := range 10 {
		names = append(names, fmt.Sprintf("%d–%d", 10*band, 10*band+10))
	}
	return bars("How full the estate is", "load (%)", "links and cells", units.Count, append(names, "over"), counts)
}

// schedule lists the upgrades by when they fall due: by quarter, or by year for a horizon past three.
func (p *page) schedule(all digestList) []planner.Curve {
	horizon, priced := 0.0, false
	for _, d := range all {
		horizon, priced = max(horizon, d.horizon), priced || d.order != nil
	}
	length, period := 0.25, "quarter"
	if horizon > 3 {
		length, period = 1, "year"
	}
	n := 1 + int(math.Ceil(horizon/length))
	upgrades, costs, names := make([]float64, n), make([]float64, n), []string{"now"}
	for _, d := range all {
		if !d.due {
			continue
		}
		i := 0
		if d.status != planner.Short && d.status != planner.Overloaded {
			i = min(int(math.Ceil(d.yearsLeft.Value/length)), n-1)
		}
		if upgrades[i]++; d.order != nil {
			costs[i] += d.order.Cost
		}
	}
	if priced {
		p.table("Upgrades falling due", "count", "cost", "cost so far")
	} else {
		p.table("Upgrades falling due", "count")
	}
	total := 0.0
	for i := range n {
		label := "now"
		if total += costs[i]; i > 0 {
			label, names = fmt.Sprint("in ", period, " ", i), append(names, fmt.Sprint(i))
		}
		p.row(label, grid.Exact(upgrades[i], units.Count), exactly(known(costs[i], priced), units.Number), exactly(known(total, priced), units.Number))
	}
	if !slices.ContainsFunc(upgrades, func(count float64) bool { return count > 0 }) {
		return []planner.Curve{loadChart(all)}
	}
	curves := []planner.Curve{bars("Upgrades by "+period, period+" from now", "upgrades", units.Count, names, upgrades)}
	if priced {
		p.aside("Each order is a whole bundle for the traffic at the horizon, with no credit for ports in place.")
		curves = append(curves, bars("Cost by "+period, period+" from now", "cost (as in the list of ports)", units.Number, names, costs))
	}
	return curves
}
