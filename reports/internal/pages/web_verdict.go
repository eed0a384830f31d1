package pages

import (
	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
)

const verdictKey = "verdict"

// The kinds of verdict that are no planner.Status.
const (
	notJudged    = summary.NotJudged
	notForecast  = "not forecast"
	notInService = "not in service"
	needsAction  = "needs action"
	withNotes    = "with notes"
)

// A verdictKind is one by which the web page counts and picks elements, on any day.
type verdictKind struct {
	name     string
	tone     page.Tone
	choice   string // its label in a filter, if not the name
	headline string // likewise, as a headline
	meaning  string // empty if it has no headline
}

func statusKind(s planner.Status, meaning string) verdictKind {
	return verdictKind{name: s.String(), tone: summary.StatusSpecs[s].Tone, meaning: meaning}
}

var verdictKinds = []verdictKind{
	{name: needsAction},
	statusKind(planner.Overloaded, "traffic exceeds capacity"),
	statusKind(planner.Infeasible, "no plan meets the targets"),
	{planner.Short.String(), page.Warning, "short, or overloaded", "miss a target", "short, or overloaded"},
	statusKind(planner.Failed, "the input is at fault"),
	{name: notJudged, tone: page.Faulty, meaning: summary.NotJudgedMeaning},
	{name: notForecast, tone: page.Faulty, meaning: "how far traffic can grow is not known"},
	statusKind(planner.OK, "meet their targets"),
	statusKind(planner.Unbounded, "every plan meets the targets"),
	{name: notInService, meaning: "not built yet, or removed"},
	{name: withNotes},
}

// A verdictOnDay is an element's, with the names of its kinds. The first of those is the main one.
type verdictOnDay struct {
	cell  page.Cell
	kinds []string
}

// noVerdict says why there is none.
func noVerdict(kind string) verdictOnDay { return verdictOnDay{page.Text(kind), []string{kind}} }

// unchangedVerdict is today's, worded for a day.
func unchangedVerdict(row *summary.Row, day int) verdictOnDay {
	v := row.Verdict
	switch {
	case v.Unjudged:
		return verdictOnDay{v.Cell(), []string{notJudged}}
	case v.Unbuilt:
		return verdictOnDay{v.Cell(), []string{notInService}}
	case day > 0:
		return verdictOnDay{laterCell(v), kindsOf(v)}
	}
	return verdictOnDay{v.Cell(), kindsOf(v)}
}

func laterVerdict(today summary.Verdict, p *planner.DayVerdict) verdictOnDay {
	switch {
	case p.Absent:
		return noVerdict(notInService)
	case p.Capacity == 0:
		return noVerdict(notJudged)
	case !p.Judged:
		return noVerdict(notForecast)
	}
	v := today.On(p.Status)
	v.Unjudged = false // equipment has come
	return verdictOnDay{laterCell(v), kindsOf(v)}
}

// laterCell is Verdict.Cell for a day that is not today.
func laterCell(v summary.Verdict) page.Cell {
	text := v.Word() + phrase.If(v.Today != v.Status, ", "+v.Today.String()+" by then") +
		phrase.If(v.MeasuredShort(), ", measured short today")
	return page.Text(text).Toned(v.Tone())
}

// kindsOf counts all that miss a target as short, and as ok only those that miss none.
func kindsOf(v summary.Verdict) []string {
	misses := v.Today == planner.Short || v.Today == planner.Overloaded || v.MeasuredShort()
	main := v.Status
	if misses && main == planner.OK {
		main = planner.Short
	}
	kinds := []string{main.String()}
	add := func(wanted bool, kind string) {
		if wanted {
			kinds = distinct.Append(kinds, kind)
		}
	}
	add(v.Today == planner.Overloaded, planner.Overloaded.String())
	add(misses, planner.Short.String())
	add(misses || main == planner.Infeasible || main == planner.Failed, needsAction)
	add(v.Noted, withNotes)
	return kinds
}
