package pages

import (
	"fmt"
	"slices"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

// overviewPage tells the state of the estate, or of each if there are several scenario files.
func (b *Builder) overviewPage(budgets []*summary.Budget) *page.Page {
	p := &page.Page{Role: page.Overview, Name: "Overview", Title: b.Study.Title}
	b.sayChoice(p)
	for _, plan := range budgets {
		worst := plan.Rows[0]
		p.Say(worst.Verdict.Tone(), plan.Sentence(plan.Noun()+": "+plan.Verdicts().String()))
		p.Say(page.Neutral, plan.Sentence(plan.Upgrades()))
		p.Say(page.Neutral, plan.Sentence(plan.Pressing()))
		p.Say(page.Neutral, plan.Sentence(plan.Besides()))
		if plan.Any((*summary.Row).HasDates) {
			p.Say(page.Neutral, plan.Labelled(plan.AsOf()))
		}
		sayCounterDoubts(p, plan.Scenario)
		p.Notes = append(p.Notes, b.pointers[worst.Element.Scenario]...)
		s := p.Section(plan.File)
		if b.choice.HasAlternatives() {
			s.Tables = append(s.Tables, ChoiceTable(b.choice, false))
		}
		addYearlySpend(s, plan)
		addVerdicts(s, plan.Rows)
		b.addMostUrgent(s, plan.Rows)
		if plan.Any(func(row *summary.Row) bool { return row.Due && !row.RunsOut.Date.IsZero() }) {
			s.Charts = append(s.Charts, runsOutChart(plan.Rows))
		}
		s.Charts = append(s.Charts, loadChart(plan.Rows))
	}
	p.Say(page.Neutral, words.Sentence(b.rows.Verification()))
	b.pointToWarnings(p)
	return p
}

// point has the overview of a scenario file lead to a page.
func (b *Builder) point(scenario string, to *page.Page, note page.Note) {
	note.Link = to
	b.pointers[scenario] = append(b.pointers[scenario], note)
}

func addYearlySpend(s *page.Section, plan *summary.Budget) {
	if len(plan.Likely) == 0 {
		return
	}
	t := s.Table(page.Words("Spend by year"), mixed("orders"), mixed("cost"), mixed("of which rent"), mixed("at high growth"))
	add := func(label string, orders int, likely, high planner.Cost) {
		money := func(amount float64, shown bool) page.Cell {
			return page.Money(summary.OrNaN(summary.Known(words.Whole(amount), shown)))
		}
		t.Add(page.Text(label), page.Count(orders), money(likely.Total(), true), money(likely.Recurring, plan.LikelySpend.Recurring != 0),
			money(high.Total(), plan.HasRange()))
	}
	quarters := plan.Quarters()
	years := summary.YearsOf(quarters)
	likely, high := summary.SpendIn(&plan.LikelySpend, years), summary.SpendIn(&plan.HighSpend, years)
	for i, year := range years {
		add(year.Name, plan.Likely.Sum(year.Holds).Orders, likely[i], high[i])
	}
	add("total", len(plan.Likely), plan.LikelySpend.Cost, plan.HighSpend.Cost)
	stress(t.Rows[len(t.Rows)-1])
	t.DropEmptyColumns()
	s.Charts = append(s.Charts, spendChart(quarters, growthCases(plan)))
}

var elementsAxis = page.Axis{Label: "links and cells", Unit: units.Count}

func addVerdicts(s *page.Section, all summary.Rows) {
	t := s.Table(page.Words("Verdict"), mixed("count"), mixed("share"), page.Words("meaning"))
	add := func(name page.Cell, count int64, meaning string) {
		share := page.Quantity(float64(count)/float64(len(all)), units.Share, 2)
		t.Add(name, page.Count(count), share, page.Text(meaning))
	}
	chart := barChart("The estate today", "verdict", elementsAxis, nil, nil)
	bars, counts := &chart.Series[0], all.Verdicts()
	for _, status := range summary.WorstFirst {
		spec, count := summary.StatusSpecs[status], counts.Status[status]
		if count == 0 && !slices.Contains([]planner.Status{planner.OK, planner.Short, planner.Overloaded}, status) {
			continue
		}
		add(page.Text(status.String()).Toned(spec.Tone), count, spec.Meaning)
		chart.Categories = append(chart.Categories, status.String())
		bars.Y, bars.Tones = append(bars.Y, float64(count)), append(bars.Tones, spec.Tone)
	}
	for _, status := range summary.WorstFirst {
		if count := counts.Hidden[status]; count > 0 {
			name := page.Text("of these, also " + status.String() + " today").Toned(summary.StatusSpecs[status].Tone)
			add(name, count, "behind the verdict on its plan")
		}
	}
	for _, open := range []struct {
		name, meaning string
		count         int64
	}{{summary.NotJudged, summary.NotJudgedMeaning, counts.Unjudged}, {summary.NotBuilt, summary.NotBuiltMeaning, counts.Unbuilt}} {
		if open.count > 0 {
			add(page.Text(open.name), open.count, open.meaning)
			chart.Categories = append(chart.Categories, open.name)
			bars.Y, bars.Tones = append(bars.Y, float64(open.count)), append(bars.Tones, page.Faulty)
		}
	}
	if disputed := all.Where(func(row *summary.Row) bool { return row.Verdict.MeasuredShort() }); len(disputed) > 0 {
		name := page.Text("of these, measured short").Toned(page.Warning)
		add(name, int64(len(disputed)), "its own counters miss a target")
	}
	if counts.Noted > 0 {
		add(page.Text("of these, marked "+summary.NoteMark).Toned(page.Doubtful), counts.Noted, summary.NoteMarkMeaning)
	}
	s.Charts = append(s.Charts, chart)
}

func (b *Builder) addMostUrgent(s *page.Section, ranked summary.Rows) {
	const mostListed = 10
	listed := ranked[:min(len(ranked), mostListed)]
	margin := summaryColumn{mixed("headroom"), headroomCell}
	if ranked.Any(func(row *summary.Row) bool { return row.YearsLeft.Known }) {
		margin = summaryColumn{mixed("runs out"), func(row *summary.Row) page.Cell {
			if row.Verdict.Today != planner.OK && row.Load.Known {
				return page.Text("already").Toned(page.Warning)
			}
			return runsOutCell(row)
		}}
	}
	tableOf(s, listed, []summaryColumn{
		{page.Words("Most urgent"), b.nameCell},
		{page.Words("verdict"), verdictCell},
		{mixed("load"), loadCell},
		{mixed("in a failure"), failureLoadCell},
		margin,
		{page.Words("plan"), func(row *summary.Row) page.Cell { return page.Text(row.PlanInBrief()) }},
	})
}

func loadChart(all summary.Rows) page.Chart {
	const bands = 10
	counts := make([]float64, bands+1)
	for _, row := range all {
		if row.Load.Known {
			counts[int(min(bands*max(row.Load.Value, row.FailureLoad.Value), bands))]++
		}
	}
	var names []string
	for band := range bands {
		names = append(names, fmt.Sprintf("%d–%d", 100*band/bands, 100*(band+1)/bands))
	}
	inFailure := all.Any(func(row *summary.Row) bool { return row.FailureLoad.Known })
	axis := "load (%)" + phrase.If(inFailure, ", a routed link's in its worst failure")
	return barChart("How full the estate is", axis, elementsAxis, append(names, "over"), counts)
}

// runsOutChart counts the elements by when today's capacity runs out, up to the horizon.
func runsOutChart(all summary.Rows) page.Chart {
	due := all.Where(func(row *summary.Row) bool { return row.Due && !row.RunsOut.Date.IsZero() })
	first, _, end := all.Dates()
	last := summary.QuarterOf(end)
	for _, row := range due {
		last = max(last, summary.QuarterOf(row.RunsOut.Date))
	}
	name, periods := summary.Drawn(summary.QuartersOf(summary.QuarterOf(first), last))
	var names []string
	var counts []float64
	for _, p := range periods {
		within := due.Where(func(row *summary.Row) bool { return p.Has(summary.QuarterOf(row.RunsOut.Date)) })
		names, counts = append(names, p.Name), append(counts, float64(len(within)))
	}
	return barChart("When today's capacity runs out", name, elementsAxis, names, counts)
}
