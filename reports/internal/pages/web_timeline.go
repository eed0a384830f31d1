package pages

import (
	"slices"
	"strings"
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

const aboutLaterDays = "Later dates are at likely growth, on today's equipment with no upgrade."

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

// notForecast stands for the verdict on a later day where the planner has none.
var notForecast = page.Text("not forecast").Toned(page.Faulty)

// byThen rewords verdicts for a later day.
func byThen(text string) string { return strings.ReplaceAll(text, " today", " by then") }

// laterCell is the verdict on a later day, given the equipment's status in one of the prospect's states.
func laterCell(v summary.Verdict, p *planner.Prospect, equipment planner.Status) page.Cell {
	if !p.Judged {
		return notForecast
	}
	c := v.On(equipment).Cell()
	c.Text = byThen(c.Text)
	return c
}

func (t timeline) futureOf(rows summary.Rows) *page.Future {
	return &page.Future{
		Columns: []page.FutureColumn{
			{Key: "verdict", Title: "verdict"},
			{Key: "load", Title: "load"},
			{Key: "failure.load", Title: "load in the worst failure"},
		},
		Cells: func(row, day int) []page.Cell {
			item := rows[row]
			if !item.Course.Changes() {
				return nil
			}
			p := item.Course.On(t[day])
			load, failureLoad := quantity(p.Load, units.Share, 2), quantity(p.FailureLoad, units.Share, 2)
			return []page.Cell{laterCell(item.Verdict, &p, p.Status), load, failureLoad}
		},
	}
}

// A dayCount is a scenario's verdicts on one day of the timeline.
type dayCount struct {
	summary.VerdictCounts
	unjudged int64
	words    string
}

func (t timeline) count(all summary.Rows, day int) (c dayCount) {
	for _, row := range all {
		if day == 0 || !row.Course.Changes() {
			c.Count(row.Verdict)
			continue
		}
		p := row.Course.On(t[day])
		if p.Judged {
			c.Count(row.Verdict.On(p.Status))
		} else {
			c.unjudged++
		}
	}
	c.words = words.Joined(c.String(), phrase.If(c.unjudged > 0, words.Grouped(c.unjudged)+" "+notForecast.Text))
	if day > 0 {
		c.words = byThen(c.words)
	}
	return c
}

// outlookOf counts a scenario's verdicts on each day. It leaves out those that no element ever has.
func (t timeline) outlookOf(e summary.Scenario, list *page.Page) *page.Outlook {
	title := strings.TrimSuffix(e.Sentence("verdicts if nothing is upgraded"), ".")
	o := &page.Outlook{Title: title, Link: list, Counts: make([][]int64, len(t))}
	days := make([]dayCount, len(t))
	for day := range t {
		days[day] = t.count(e.Rows, day)
		o.Words = append(o.Words, days[day].words)
	}
	add := func(verdict page.Cell, of func(dayCount) int64) {
		if !slices.ContainsFunc(days, func(c dayCount) bool { return of(c) > 0 }) {
			return
		}
		o.Verdicts = append(o.Verdicts, verdict)
		for day, c := range days {
			o.Counts[day] = append(o.Counts[day], of(c))
		}
	}
	for _, status := range summary.WorstFirst {
		name := page.Text(status.String()).Toned(summary.StatusSpecs[status].Tone)
		add(name, func(c dayCount) int64 { return c.Status[status] })
	}
	add(notForecast, func(c dayCount) int64 { return c.unjudged })
	return o
}
