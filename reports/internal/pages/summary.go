package pages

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
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

// A summaryColumn is one thing that is told of each element.
type summaryColumn struct {
	page.Column
	cell func(*summary.Row) page.Cell
}

// summaryPage has a row for each element, worst first.
func (b *Builder) summaryPage(ranked summary.Rows) *page.Page {
	p := &page.Page{Role: page.Summary, Name: "Summary", Title: b.Study.Title}
	if !b.isReview() { // it is then the first page
		b.sayChoice(p)
	}
	for _, e := range ranked.ByScenario(b.Study) {
		order := phrase.If(len(e.Rows) > 1, ", worst first")
		p.Say(page.Neutral, e.Sentence(e.Noun()+order+": "+e.Verdicts().String()))
		if len(e.Rows) > 1 {
			sayCounterDoubts(p, e)
		}
	}
	if ranked.Any((*summary.Row).HasDates) {
		p.Say(page.Neutral, ranked.AsOf())
	}
	p.Say(page.Neutral, words.Sentence(ranked.Verification()))
	shown := b.summarised(ranked)
	if len(shown) < len(ranked) {
		const cut = "This lists %s: the worst, and those with notes; %s has all."
		p.Say(page.Neutral, fmt.Sprintf(cut, words.Grouped(int64(len(shown))), b.limits.FullResults))
	}
	if len(ranked) > b.limits.AllUpTo && len(b.pageOf) > 0 {
		worst := words.Grouped(int64(len(b.pageOf)))
		p.Say(page.Neutral, "Only the worst "+worst+" have a page of their own; click a name to open it.")
	}
	if ranked.Verdicts().Noted > 0 {
		p.Say(page.Doubtful, "A verdict with "+summary.NoteMark+" "+summary.NoteMarkMeaning+".")
	}
	b.pointToWarnings(p)
	t := tableOf(p.Section(""), shown, b.summaryColumns(shown))
	t.Sortable = true
	return p
}

func sayCounterDoubts(p *page.Page, e summary.Scenario) {
	for _, doubt := range e.CounterDoubts() {
		p.Say(page.Doubtful, e.Sentence(doubt))
	}
}

// summarised is the elements that get a row. Past the limit, those with notes get as many again.
func (b *Builder) summarised(ranked summary.Rows) summary.Rows {
	most := b.limits.Rows
	if len(ranked) <= most {
		return ranked
	}
	noted := ranked[most:].Where(func(row *summary.Row) bool { return row.Verdict.Noted })
	return slices.Concat(ranked[:most], noted[:min(len(noted), most)])
}

// tableOf adds a table with a row for each element, and with those of the columns that any has something in.
func tableOf(s *page.Section, all summary.Rows, columns []summaryColumn) *page.Table {
	columns = slices.DeleteFunc(columns, func(c summaryColumn) bool {
		return !all.Any(func(item *summary.Row) bool { return c.cell(item).Kind != page.IsEmpty })
	})
	t := s.Table()
	for _, c := range columns {
		t.Columns = append(t.Columns, c.Column)
	}
	for _, item := range all {
		row := make([]page.Cell, len(columns))
		for i, c := range columns {
			row[i] = c.cell(item)
		}
		t.Add(row...)
	}
	return t
}

func wordsColumn(title string, text func(*summary.Row) string) summaryColumn {
	return summaryColumn{page.Words(title).Keyed(title), func(row *summary.Row) page.Cell { return page.Text(text(row)) }}
}

func (b *Builder) nameCell(row *summary.Row) page.Cell {
	return page.Text(row.Element.Name).Linked(b.pageOf[row.Element])
}

func verdictCell(row *summary.Row) page.Cell { return row.Verdict.Cell() }

func loadCell(row *summary.Row) page.Cell { return quantity(row.Load, units.Share, 2) }

func headroomCell(row *summary.Row) page.Cell { return roomCell(row.Headroom) }

var roomCell = summary.RoomCell

func failureLoadCell(row *summary.Row) page.Cell { return quantity(row.FailureLoad, units.Share, 2) }

// yearsCell is rounded down, as the dates are.
func yearsCell(row *summary.Row) page.Cell {
	return page.Years(math.Floor(10*summary.OrNaN(row.YearsLeft)+1e-9) / 10)
}

func runsOutCell(row *summary.Row) page.Cell {
	c := page.Date(row.RunsOut.Date)
	if row.Due && c.IsFigure() {
		c.Tone = page.Warning
	}
	return c
}

// scheduleSummary is the columns of when an element runs out, and of what to order.
func scheduleSummary() []summaryColumn {
	next := func(cell func(summary.Order) page.Cell) func(*summary.Row) page.Cell {
		return func(row *summary.Row) page.Cell {
			if steps := summary.Steps(row.Schedule); len(steps) > 0 {
				return cell(summary.Order{Step: &steps[0], Row: row})
			}
			return page.Cell{}
		}
	}
	return []summaryColumn{
		{mixed("runs out").Keyed("runs_out.date"), runsOutCell},
		{mixed("at the earliest").Keyed("runs_out.earliest"), func(row *summary.Row) page.Cell {
			return page.Date(row.RunsOut.Earliest)
		}},
		{mixed("at the latest").Keyed("runs_out.latest"), func(row *summary.Row) page.Cell {
			return page.Date(row.RunsOut.Latest)
		}},
		{page.Words("next order").Keyed("order"), next(func(o summary.Order) page.Cell { return page.Text(summary.Purchase(o.Step)) })},
		{mixed("order by").Keyed("order_by"), next(func(o summary.Order) page.Cell {
			return page.Date(o.OrderBy).Toned(summary.TimingSpecs[o.Timing()].Tone)
		})},
		{mixed("cost of all orders").Keyed("cost"), func(row *summary.Row) page.Cell {
			steps := summary.Steps(row.Schedule)
			if len(steps) == 0 || row.IsSweep() { // people add the column up, and a sweep is no part of a total
				return page.Cell{}
			}
			return page.Money(row.Schedule.Cost().OneOff)
		}},
	}
}

func (b *Builder) summaryColumns(all summary.Rows) []summaryColumn {
	files := b.SeveralFiles()
	columns := slices.Concat(
		[]summaryColumn{
			{page.Words("name").Keyed("name"), b.nameCell},
			wordsColumn("scenario", func(row *summary.Row) string { return phrase.If(files, row.Element.Scenario) }),
			wordsColumn("network", func(row *summary.Row) string {
				if route := row.Element.Route; route != nil && len(b.Study.Elements) > len(route.Network.Links) {
					return route.Network.Name
				}
				return ""
			}),
			{page.Words("verdict").Keyed("verdict"), verdictCell},
		},
		scheduleSummary(),
		answerSummary(all),
		[]summaryColumn{
			{mixed("load today").Keyed("load"), loadCell},
			{mixed("load in the worst failure").Keyed("failure.load"), failureLoadCell},
			wordsColumn("worst failure", func(row *summary.Row) string { return row.Failure }),
			{mixed("headroom").Keyed("headroom"), headroomCell},
			{mixed("years left").Keyed("years_left"), yearsCell},
			wordsColumn("method", func(row *summary.Row) string {
				return phrase.If(row.Method != guarantees.Exact, row.Method.String())
			}),
			wordsColumn("why", (*summary.Row).Why),
			wordsColumn("notes", func(row *summary.Row) string { return strings.Join(row.Notes, "; ") }),
		},
	)
	for _, header := range b.Carried {
		columns = append(columns, carriedSummary(all, header))
	}
	return columns
}

// answerSummary is the columns of the unknown, today and in the plan, and of today's traffic.
func answerSummary(all summary.Rows) []summaryColumn {
	answered := all.Where(func(row *summary.Row) bool { return row.Verdict.Status != planner.Failed })
	if len(answered) == 0 {
		return nil
	}
	first := answered[0]
	has, needs := mixed("has").Keyed("has"), mixed("needs").Keyed("needs")
	if answered.Any(func(row *summary.Row) bool { return row.Unknown != "" && !row.Unknown.Least() }) {
		has.Title, needs.Title = "today", "plan"
	}
	if answered.Any(func(row *summary.Row) bool { return row.Horizon != first.Horizon }) {
		needs.Title += " at the horizon"
	} else if first.Horizon > 0 {
		needs.Title += " in " + units.Format(first.Horizon, units.Years)
	}
	various := answered.Any(func(row *summary.Row) bool { return row.Unknown.Key() != first.Unknown.Key() })
	if field := summary.AnswerField(first.Unknown); !various {
		prefix := phrase.If(field.Name != keys.Capacity, field.Label+": ")
		has.Title, has.Unit = prefix+has.Title, first.Unit
		needs.Title, needs.Unit = prefix+needs.Title, first.Unit
	}
	return []summaryColumn{
		{page.Words("solved for").Keyed("solve"), func(row *summary.Row) page.Cell {
			if !various || row.Verdict.Status == planner.Failed {
				return page.Cell{}
			}
			return page.Label(summary.AnswerField(row.Unknown).Label, row.Unit)
		}},
		{has, func(row *summary.Row) page.Cell { return exactly(row.Has, row.Unit) }},
		{needs, func(row *summary.Row) page.Cell { return exactly(row.Needs, row.Unit).Stressed() }},
		{page.Figures("traffic today", units.Rate).Keyed("traffic"), func(row *summary.Row) page.Cell {
			if !various && row.Unknown == planner.ForTraffic { // it has a column already
				return page.Cell{}
			}
			return quantity(row.Traffic, units.Rate, 3)
		}},
	}
}

// carriedSummary is one of the user's own columns.
func carriedSummary(all summary.Rows, header string) summaryColumn {
	head := page.Words(header).Keyed("columns." + header)
	head.Figures = all.Any(func(row *summary.Row) bool { return summary.CarriedCell(row.Element, header).Number.Known })
	return summaryColumn{head, func(row *summary.Row) page.Cell {
		c := summary.CarriedCell(row.Element, header)
		if c.Number.Known {
			return page.Number(c.Number.Value, c.Text)
		}
		return page.Text(c.Text)
	}}
}
