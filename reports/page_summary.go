package reports

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
)

// A summaryColumn is one thing that is told of each element.
type summaryColumn struct {
	page.Column
	cell func(*digest) page.Cell
}

// summaryPage has a row for each element, worst first.
func (b *pageBuilder) summaryPage(ranked digestList) *page.Page {
	p := &page.Page{Role: page.Summary, Name: "Summary", Title: b.study.Title}
	for _, e := range ranked.estates(b.study) {
		order := phrase.If(len(e.digestList) > 1, ", worst first")
		p.Say(page.Neutral, e.sentence(e.noun()+order+": "+e.verdicts().String()))
		if len(e.digestList) > 1 {
			e.sayCounterDoubts(p)
		}
	}
	if ranked.any((*digest).hasDates) {
		p.Say(page.Neutral, ranked.asOf())
	}
	p.Say(page.Neutral, sentence(ranked.verification()))
	shown := b.summarised(ranked)
	if len(shown) < len(ranked) {
		const cut = "This lists %s: the worst, and those with notes; %s has all."
		p.Say(page.Neutral, fmt.Sprintf(cut, grouped(int64(len(shown))), b.limits.fullResults))
	}
	if len(ranked) > b.limits.allUpTo && len(b.pageOf) > 0 {
		worst := grouped(int64(len(b.pageOf)))
		p.Say(page.Neutral, "Only the worst "+worst+" have a page of their own; click a name to open it.")
	}
	if ranked.verdicts().noted > 0 {
		p.Say(page.Doubtful, "A verdict with "+noteMark+" "+noteMarkMeaning+".")
	}
	b.pointToWarnings(p)
	t := tableOf(p.Section(""), shown, b.summaryColumns(shown))
	t.Sortable = true
	return p
}

func (e estate) sayCounterDoubts(p *page.Page) {
	for _, doubt := range e.counterDoubts() {
		p.Say(page.Doubtful, e.sentence(doubt))
	}
}

// summarised is the elements that get a row. Past the limit, those with notes get as many again.
func (b *pageBuilder) summarised(ranked digestList) digestList {
	most := b.limits.rows
	if len(ranked) <= most {
		return ranked
	}
	noted := ranked[most:].where(func(d *digest) bool { return d.verdict.noted })
	return slices.Concat(ranked[:most], noted[:min(len(noted), most)])
}

// tableOf adds a table with a row for each element, and with those of the columns that any has something in.
func tableOf(s *page.Section, all digestList, columns []summaryColumn) *page.Table {
	columns = slices.DeleteFunc(columns, func(c summaryColumn) bool {
		return !all.any(func(d *digest) bool { return c.cell(d).Kind != page.IsEmpty })
	})
	t := s.Table()
	for _, c := range columns {
		t.Columns = append(t.Columns, c.Column)
	}
	for _, d := range all {
		row := make([]page.Cell, len(columns))
		for i, c := range columns {
			row[i] = c.cell(d)
		}
		t.Add(row...)
	}
	return t
}

func wordsColumn(title string, text func(*digest) string) summaryColumn {
	return summaryColumn{page.Words(title).Keyed(title), func(d *digest) page.Cell { return page.Text(text(d)) }}
}

func (b *pageBuilder) nameCell(d *digest) page.Cell {
	return page.Text(d.element.Name).Linked(b.pageOf[d.element])
}

func verdictCell(d *digest) page.Cell { return d.verdict.cell() }
func loadCell(d *digest) page.Cell    { return quantity(d.load, units.Share, 2) }

func headroomCell(d *digest) page.Cell { return roomCell(d.headroom) }

// roomCell is a headroom, rounded down as in the terminal.
func roomCell(headroom planner.Optional) page.Cell {
	if headroom.Value > 0 {
		headroom.Value = units.Round(headroom.Value, 2, units.Down)
	}
	return quantity(headroom, units.Share, 2)
}

func failureLoadCell(d *digest) page.Cell { return quantity(d.failureLoad, units.Share, 2) }

// yearsCell is rounded down, as the dates are.
func yearsCell(d *digest) page.Cell { return page.Years(math.Floor(10*orNaN(d.yearsLeft)+1e-9) / 10) }

func runsOutCell(d *digest) page.Cell {
	c := page.Date(d.runsOut.Date)
	if d.due && c.IsFigure() {
		c.Tone = page.Warning
	}
	return c
}

// scheduleSummary is the columns of when an element runs out, and of what to order.
func scheduleSummary() []summaryColumn {
	next := func(cell func(order) page.Cell) func(*digest) page.Cell {
		return func(d *digest) page.Cell {
			if steps := stepsOf(d.schedule); len(steps) > 0 {
				return cell(order{&steps[0], d})
			}
			return page.Cell{}
		}
	}
	return []summaryColumn{
		{mixed("runs out").Keyed("runs_out.date"), runsOutCell},
		{mixed("at the earliest").Keyed("runs_out.earliest"), func(d *digest) page.Cell {
			return page.Date(d.runsOut.Earliest)
		}},
		{mixed("at the latest").Keyed("runs_out.latest"), func(d *digest) page.Cell {
			return page.Date(d.runsOut.Latest)
		}},
		{page.Words("next order").Keyed("order"), next(func(o order) page.Cell { return page.Text(purchase(o.Step)) })},
		{mixed("order by").Keyed("order_by"), next(func(o order) page.Cell {
			return page.Date(o.OrderBy).Toned(timingSpecs[o.timing()].tone)
		})},
		{mixed("cost of all orders").Keyed("cost"), func(d *digest) page.Cell {
			steps := stepsOf(d.schedule)
			if len(steps) == 0 || d.isSweep() { // people add the column up, and a sweep is no part of a total
				return page.Cell{}
			}
			return page.Money(costOf(steps))
		}},
	}
}

func (b *pageBuilder) summaryColumns(all digestList) []summaryColumn {
	files := b.severalFiles()
	columns := slices.Concat(
		[]summaryColumn{
			{page.Words("name").Keyed("name"), b.nameCell},
			wordsColumn("scenario", func(d *digest) string { return phrase.If(files, d.element.Scenario) }),
			wordsColumn("network", func(d *digest) string {
				if route := d.element.Route; route != nil && len(b.study.Elements) > len(route.Network.Links) {
					return route.Network.Name
				}
				return ""
			}),
			{page.Words("verdict").Keyed("verdict"), verdictCell},
		},
		scheduleSummary(),
		answerSummary(all),
		[]summaryColumn{
			wordsColumn("network", func(d *digest) string { return networkOf(b.study, d) }),
			{mixed("load today").Keyed("load"), loadCell},
			{mixed("load in the worst failure").Keyed("failure.load"), failureLoadCell},
			wordsColumn("worst failure", func(d *digest) string { return d.failure }),
			{mixed("headroom").Keyed("headroom"), headroomCell},
			{mixed("years left").Keyed("years_left"), yearsCell},
			wordsColumn("method", func(d *digest) string {
				return phrase.If(d.method != guarantees.Exact, d.method.String())
			}),
			wordsColumn("why", (*digest).why),
			wordsColumn("notes", func(d *digest) string { return strings.Join(d.notes, "; ") }),
		},
	)
	for _, header := range b.carried {
		columns = append(columns, carriedSummary(all, header))
	}
	return columns
}

// answerSummary is the columns of the unknown, today and in the plan, and of today's traffic.
func answerSummary(all digestList) []summaryColumn {
	answered := all.where(func(d *digest) bool { return d.verdict.status != planner.Failed })
	if len(answered) == 0 {
		return nil
	}
	first := answered[0]
	has, needs := mixed("has").Keyed("has"), mixed("needs").Keyed("needs")
	if answered.any(func(d *digest) bool { return d.unknown != "" && !d.unknown.Least() }) {
		has.Title, needs.Title = "today", "plan"
	}
	if answered.any(func(d *digest) bool { return d.horizon != first.horizon }) {
		needs.Title += " at the horizon"
	} else if first.horizon > 0 {
		needs.Title += " in " + units.Format(first.horizon, units.Years)
	}
	various := answered.any(func(d *digest) bool { return d.unknown.Key() != first.unknown.Key() })
	if field := answerField(first.unknown); !various {
		prefix := phrase.If(field.Name != keys.Capacity, field.Label+": ")
		has.Title, has.Unit = prefix+has.Title, first.unit
		needs.Title, needs.Unit = prefix+needs.Title, first.unit
	}
	return []summaryColumn{
		{page.Words("solved for").Keyed("solve"), func(d *digest) page.Cell {
			if !various || d.verdict.status == planner.Failed {
				return page.Cell{}
			}
			return page.Label(answerField(d.unknown).Label, d.unit)
		}},
		{has, func(d *digest) page.Cell { return exactly(d.has, d.unit) }},
		{needs, func(d *digest) page.Cell { return exactly(d.needs, d.unit).Stressed() }},
		{page.Figures("traffic today", units.Rate).Keyed("traffic"), func(d *digest) page.Cell {
			if !various && d.unknown == planner.ForTraffic { // it has a column already
				return page.Cell{}
			}
			return quantity(d.traffic, units.Rate, 3)
		}},
	}
}

// carriedSummary is one of the user's own columns.
func carriedSummary(all digestList, header string) summaryColumn {
	head := page.Words(header).Keyed("columns." + header)
	head.Figures = all.any(func(d *digest) bool { return carriedCell(d.element, header).Number.Known })
	return summaryColumn{head, func(d *digest) page.Cell {
		c := carriedCell(d.element, header)
		if c.Number.Known {
			return page.Number(c.Number.Value, c.Text)
		}
		return page.Text(c.Text)
	}}
}

// toldByColumns are the unknowns whose answer is no more than the one number.
var toldByColumns = []planner.Unknown{planner.ForCapacity, planner.ForTraffic, planner.ForCarriers, planner.ForPeakRate}

// why explains the verdict and the plan, without what other columns tell.
func (d *digest) why() string {
	if d.isSweep() {
		return "a sweep of " + d.span() + ". This row is its worst point, with " + d.point
	}
	state, plan := d.reason, ""
	if d.verdict.status == planner.OK && d.due && d.yearsLeft.Known {
		state = "runs out in " + duration(d.yearsLeft.Value)
	}
	switch {
	case d.unknown == "" && d.reason == "":
		state = "no target; " + d.headline
	case d.needs.Known && !slices.Contains(toldByColumns, d.unknown),
		d.unknown == planner.ForMaxFlows && d.reason == "":
		plan = "it " + d.headline
	case !strings.HasPrefix(d.reason, d.binding):
		plan = "limited by " + d.binding
	}
	return joined(state, plan, d.calibration)
}

// joined puts semicolons between the parts that are not empty.
func joined(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "; ")
}
