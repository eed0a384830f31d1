package reports

import (
	"fmt"
	"slices"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
)

// overviewPage tells the state of the estate, or of each if there are several scenario files.
func (b *pageBuilder) overviewPage(budgets []*budget) *page.Page {
	p := &page.Page{Role: page.Overview, Name: "Overview", Title: b.study.Title}
	for _, plan := range budgets {
		worst := plan.digestList[0]
		p.Say(worst.verdict.tone(), plan.sentence(plan.noun()+": "+plan.verdicts().String()))
		p.Say(page.Neutral, plan.sentence(plan.upgrades()))
		p.Say(page.Neutral, plan.sentence(plan.pressing()))
		if plan.any((*digest).hasDates) {
			p.Say(page.Neutral, plan.labelled(plan.asOf()))
		}
		plan.sayCounterDoubts(p)
		p.Notes = append(p.Notes, b.pointers[worst.element.Scenario]...)
		s := p.Section(plan.scenario)
		addYearlySpend(s, plan)
		addVerdicts(s, plan.digestList)
		b.addMostUrgent(s, plan.digestList)
		if plan.any(func(d *digest) bool { return d.due && !d.runsOut.Date.IsZero() }) {
			s.Charts = append(s.Charts, runsOutChart(plan.digestList))
		}
		s.Charts = append(s.Charts, loadChart(plan.digestList))
	}
	p.Say(page.Neutral, sentence(b.digests.verification()))
	b.pointToWarnings(p)
	return p
}

// point has the overview of a scenario file lead to a page.
func (b *pageBuilder) point(scenario string, to *page.Page, note page.Note) {
	note.Link = to
	b.pointers[scenario] = append(b.pointers[scenario], note)
}

func addYearlySpend(s *page.Section, plan *budget) {
	if len(plan.likely) == 0 {
		return
	}
	t := s.Table(page.Words("Spend by year"), mixed("orders"), mixed("cost"), mixed("at high growth"))
	add := func(label string, likely, high spend) {
		atHigh := page.Money(orNaN(known(high.cost, plan.hasRange())))
		t.Add(page.Text(label), page.Count(likely.orders), page.Money(likely.cost), atHigh)
	}
	quarters := plan.quarters()
	for _, year := range yearsOf(quarters) {
		add(year.name, plan.likely.sum(year.holds), plan.high.sum(year.holds))
	}
	add("total", plan.likely.total(), plan.high.total())
	stress(t.Rows[len(t.Rows)-1])
	t.DropEmptyColumns()
	s.Charts = append(s.Charts, spendChart(quarters, plan.cases()))
}

var elementsAxis = page.Axis{Label: "links and cells", Unit: units.Count}

func addVerdicts(s *page.Section, all digestList) {
	t := s.Table(page.Words("Verdict"), mixed("count"), mixed("share"), page.Words("meaning"))
	add := func(name page.Cell, count int64, meaning string) {
		share := page.Quantity(float64(count)/float64(len(all)), units.Share, 2)
		t.Add(name, page.Count(count), share, page.Text(meaning))
	}
	chart := barChart("The estate today", "verdict", elementsAxis, nil, nil)
	bars, counts := &chart.Series[0], all.verdicts()
	for _, status := range worstFirst {
		spec, count := statusSpecs[status], counts.status[status]
		if count == 0 && !slices.Contains([]planner.Status{planner.OK, planner.Short, planner.Overloaded}, status) {
			continue
		}
		add(page.Text(status.String()).Toned(spec.tone), count, spec.meaning)
		chart.Categories = append(chart.Categories, status.String())
		bars.Y, bars.Tones = append(bars.Y, float64(count)), append(bars.Tones, spec.tone)
	}
	for _, status := range worstFirst {
		if count := counts.hidden[status]; count > 0 {
			name := page.Text("of these, also " + status.String() + " today").Toned(statusSpecs[status].tone)
			add(name, count, "behind the verdict on its plan")
		}
	}
	if disputed := all.where(func(d *digest) bool { return d.verdict.disputed() }); len(disputed) > 0 {
		name := page.Text("of these, measured short").Toned(page.Warning)
		add(name, int64(len(disputed)), "its own counters miss a target")
	}
	if counts.noted > 0 {
		add(page.Text("of these, marked "+noteMark).Toned(page.Doubtful), counts.noted, noteMarkMeaning)
	}
	s.Charts = append(s.Charts, chart)
}

func (b *pageBuilder) addMostUrgent(s *page.Section, ranked digestList) {
	const mostListed = 10
	listed := ranked[:min(len(ranked), mostListed)]
	margin := summaryColumn{mixed("headroom"), headroomCell}
	if ranked.any(func(d *digest) bool { return d.yearsLeft.Known }) {
		margin = summaryColumn{mixed("runs out"), func(d *digest) page.Cell {
			if d.verdict.today != planner.OK && d.load.Known {
				return page.Text("already").Toned(page.Warning)
			}
			return runsOutCell(d)
		}}
	}
	tableOf(s, listed, []summaryColumn{
		{page.Words("Most urgent"), b.nameCell},
		{page.Words("verdict"), verdictCell},
		{mixed("load"), loadCell},
		{mixed("in a failure"), failureLoadCell},
		margin,
		{page.Words("plan"), func(d *digest) page.Cell { return page.Text(d.planInBrief()) }},
	})
}

func (d *digest) planInBrief() string {
	ahead := phrase.If(d.horizon > 0, " in "+units.Format(d.horizon, units.Years))
	switch {
	case len(stepsOf(d.schedule)) > 0:
		next := &d.schedule.Steps[0]
		return "order " + purchase(next) + " " + stepDate(next)
	case !d.needs.Known:
		return ""
	case d.unknown == planner.ForTraffic:
		return "can carry " + d.show(d.needs.Value)
	case d.unknown == planner.ForCarriers:
		return plural(d.needs.Value, "carrier") + ahead
	}
	return unknownFields[d.unknown].Label + " " + d.show(d.needs.Value) + ahead
}

func loadChart(all digestList) page.Chart {
	const bands = 10
	counts := make([]float64, bands+1)
	for _, d := range all {
		if d.load.Known {
			counts[int(min(bands*max(d.load.Value, d.failureLoad.Value), bands))]++
		}
	}
	var names []string
	for band := range bands {
		names = append(names, fmt.Sprintf("%d–%d", 100*band/bands, 100*(band+1)/bands))
	}
	inFailure := all.any(func(d *digest) bool { return d.failureLoad.Known })
	axis := "load (%)" + phrase.If(inFailure, ", a routed link's in its worst failure")
	return barChart("How full the estate is", axis, elementsAxis, append(names, "over"), counts)
}

// runsOutChart counts the elements by when today's capacity runs out, up to the horizon.
func runsOutChart(all digestList) page.Chart {
	due := all.where(func(d *digest) bool { return d.due && !d.runsOut.Date.IsZero() })
	first, _, end := all.dates()
	last := quarterOf(end)
	for _, d := range due {
		last = max(last, quarterOf(d.runsOut.Date))
	}
	name, periods := drawn(quartersOf(quarterOf(first), last))
	var names []string
	var counts []float64
	for _, p := range periods {
		within := due.where(func(d *digest) bool { return p.has(quarterOf(d.runsOut.Date)) })
		names, counts = append(names, p.name), append(counts, float64(len(within)))
	}
	return barChart("When today's capacity runs out", name, elementsAxis, names, counts)
}
