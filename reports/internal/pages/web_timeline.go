package pages

import (
	"slices"
	"time"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

// A timeline is the days to which a reader can move: today, the starts of months, and the last horizon.
type timeline []time.Time

const aboutLaterDays = "Later dates have likely growth and the planned changes, and no upgrade."

// timelineOf steps by a month, or by more where there would be too many days, or too many figures for the file.
func timelineOf(all summary.Rows) timeline {
	const (
		fewestSteps, mostSteps = 12, 60
		mostProspects          = 100_000
		usualYears, mostYears  = 3, 100
	)
	_, today, end := all.Dates()
	days := timeline{today}
	if !all.Any(func(row *summary.Row) bool { return row.Course.Changes() }) {
		return days
	}
	end = end.AddDate(0, 0, 1) // the horizon itself
	if !all.Any(func(row *summary.Row) bool { return row.Horizon > 0 }) {
		end = today.AddDate(usualYears, 0, 0)
	}
	if farthest := today.AddDate(mostYears, 0, 0); end.After(farthest) {
		end = farthest
	}
	months := 12*(end.Year()-today.Year()) + int(end.Month()-today.Month())
	steps, stride := min(max(mostProspects/len(all), fewestSteps), mostSteps), 1
	for _, longer := range []int{3, 6, 12, 24, 60, 120} {
		if months > steps*stride {
			stride = longer
		}
	}
	month := today.Month() - (today.Month()-1)%time.Month(min(stride, 12))
	day := time.Date(today.Year(), month, 1, 0, 0, 0, 0, time.UTC).AddDate(0, stride, 0)
	for ; day.Before(end); day = day.AddDate(0, stride, 0) {
		days = append(days, day)
	}
	return append(days, end)
}

func (t timeline) moves() bool { return len(t) > 1 }

// withChanges adds the dates on which networks change, so that no period falls between two steps.
func (t timeline) withChanges(networks []*planner.Network) timeline {
	const mostAdded = 36
	var dates timeline
	for _, n := range networks {
		for _, p := range n.Periods() {
			if p.Day.After(t[0]) && p.Day.Before(t[len(t)-1]) {
				dates = append(dates, p.Day)
			}
		}
	}
	if dates = dates.inOrder(); len(dates) > mostAdded {
		return t
	}
	return slices.Concat(t, dates).inOrder()
}

func (t timeline) inOrder() timeline {
	return slices.CompactFunc(slices.SortedFunc(slices.Values(t), time.Time.Compare), time.Time.Equal)
}

// A rowOnDay is what a row of the Summary says of one day. Every view of that day draws on it.
type rowOnDay struct {
	verdict           verdictOnDay
	load, failureLoad planner.Optional
	failure           string
}

func (t timeline) on(row *summary.Row, day int) rowOnDay {
	if day == 0 || !row.Course.Changes() {
		return rowOnDay{unchangedVerdict(row, day), row.Load, row.FailureLoad, row.Failure}
	}
	p := row.Course.On(t[day])
	return rowOnDay{laterVerdict(row.Verdict, &p), p.Load, p.FailureLoad, p.Failure.Name}
}

func (t timeline) futureOf(rows summary.Rows) *page.Future {
	return &page.Future{
		Columns: []page.FutureColumn{
			{Key: verdictKey, Title: "verdict"},
			{Key: "load", Title: "load"},
			{Key: "failure.load", Title: "load in the worst failure"},
			{Key: "worst failure", Title: "worst failure"},
		},
		Cells: func(row, day int) []page.Cell {
			then := t.on(rows[row], day)
			return []page.Cell{
				then.verdict.cell, quantity(then.load, units.Share, 2), quantity(then.failureLoad, units.Share, 2),
				page.Text(then.failure),
			}
		},
	}
}

// verdictFacet picks rows by their verdict. Rows has nil for one that is of no element.
func (t timeline) verdictFacet(title string, rows summary.Rows, dated bool) page.Facet {
	f := page.Facet{Key: verdictKey, Title: title, Dated: dated}
	for _, kind := range verdictKinds {
		f.Choices = append(f.Choices, page.Choice{Value: kind.name, Label: kind.choice})
	}
	f.Of = func(row, day int) []string {
		if rows[row] == nil {
			return nil
		}
		return t.on(rows[row], day).verdict.kinds
	}
	return f
}

// A verdictTally counts elements by the name of a verdictKind, on each day.
type verdictTally struct {
	main, any map[string][]int64 // each counts once in main, and in any under all of its kinds
}

func (t timeline) tally(rows summary.Rows) verdictTally {
	c := verdictTally{map[string][]int64{}, map[string][]int64{}}
	for _, kind := range verdictKinds {
		c.main[kind.name], c.any[kind.name] = make([]int64, len(t)), make([]int64, len(t))
	}
	for _, row := range rows {
		for day := range t {
			kinds := t.on(row, day).verdict.kinds
			c.main[kinds[0]][day]++
			for _, kind := range kinds {
				c.any[kind][day]++
			}
		}
	}
	return c
}

// outlookOf leaves out the verdicts that no element ever has.
func (t timeline) outlookOf(e summary.Scenario, c verdictTally, list *page.Page) *page.Outlook {
	o := &page.Outlook{
		Title: e.Labelled("Verdicts if nothing is upgraded"), Link: list,
		Counts: make([][]int64, len(t)), Words: make([]string, len(t)),
	}
	for _, kind := range verdictKinds {
		if slices.Max(c.main[kind.name]) == 0 {
			continue
		}
		o.Verdicts = append(o.Verdicts, page.Text(kind.name).Toned(kind.tone))
		for day, count := range c.main[kind.name] {
			o.Counts[day] = append(o.Counts[day], count)
			if count > 0 {
				o.Words[day] += phrase.If(o.Words[day] != "", ", ") + words.Grouped(count) + " " + kind.name
			}
		}
	}
	return o
}
