package reports

import (
	"slices"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
)

// A timeline is the days to which a reader can move: today, the starts of months, and the last horizon.
type timeline []time.Time

const aboutLaterDays = "Later dates are at likely growth, on today's equipment with no upgrade."

// timelineOf steps by a month, or by more where there would be too many days, or too many figures for the file.
func timelineOf(all digestList) timeline {
	const (
		fewestSteps, mostSteps = 12, 60
		mostProspects          = 100_000
		usualYears, mostYears  = 3, 100
	)
	_, today, end := all.dates()
	days := timeline{today}
	if !all.any(func(d *digest) bool { return d.course.Changes() }) {
		return days
	}
	end = end.AddDate(0, 0, 1) // the horizon itself
	if !all.any(func(d *digest) bool { return d.horizon > 0 }) {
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

// on is the verdict with a later day's traffic. What it says of the plan holds on any day.
func (v verdict) on(equipment planner.Status) verdict {
	v.today = equipment
	if v.status != planner.Infeasible && v.status != planner.Unbounded {
		v.status = equipment
	}
	return v
}

// byThen rewords verdicts for a later day.
func byThen(text string) string { return strings.ReplaceAll(text, " today", " by then") }

// laterCell is the verdict on a later day, given the equipment's status in one of the prospect's states.
func (v verdict) laterCell(p *planner.Prospect, equipment planner.Status) page.Cell {
	if !p.Judged {
		return notForecast
	}
	c := v.on(equipment).cell()
	c.Text = byThen(c.Text)
	return c
}

func (t timeline) futureOf(rows digestList) *page.Future {
	return &page.Future{
		Columns: []page.FutureColumn{
			{Key: "verdict", Title: "verdict"},
			{Key: "load", Title: "load"},
			{Key: "failure.load", Title: "load in the worst failure"},
		},
		Cells: func(row, day int) []page.Cell {
			d := rows[row]
			if !d.course.Changes() {
				return nil
			}
			p := d.course.On(t[day])
			load, failureLoad := quantity(p.Load, units.Share, 2), quantity(p.FailureLoad, units.Share, 2)
			return []page.Cell{d.verdict.laterCell(&p, p.Status), load, failureLoad}
		},
	}
}

// A dayCount is an estate's verdicts on one day of the timeline.
type dayCount struct {
	verdictCounts
	unjudged int64
	words    string
}

func (t timeline) count(all digestList, day int) (c dayCount) {
	for _, d := range all {
		if day == 0 || !d.course.Changes() {
			c.count(d.verdict)
			continue
		}
		p := d.course.On(t[day])
		if p.Judged {
			c.count(d.verdict.on(p.Status))
		} else {
			c.unjudged++
		}
	}
	c.words = joined(c.String(), phrase.If(c.unjudged > 0, grouped(c.unjudged)+" "+notForecast.Text))
	if day > 0 {
		c.words = byThen(c.words)
	}
	return c
}

// outlookOf counts an estate's verdicts on each day. It leaves out those that no element ever has.
func (t timeline) outlookOf(e estate, list *page.Page) *page.Outlook {
	title := strings.TrimSuffix(e.sentence("verdicts if nothing is upgraded"), ".")
	o := &page.Outlook{Title: title, Link: list, Counts: make([][]int64, len(t))}
	days := make([]dayCount, len(t))
	for day := range t {
		days[day] = t.count(e.digestList, day)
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
	for _, status := range worstFirst {
		name := page.Text(status.String()).Toned(statusSpecs[status].tone)
		add(name, func(c dayCount) int64 { return c.status[status] })
	}
	add(notForecast, func(c dayCount) int64 { return c.unjudged })
	return o
}
