package reports

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
)

// purchase is what a step buys: "1 × 10 Gbit/s (3 in all)", or "1 carrier (2 in all)".
func purchase(s *planner.Step) string {
	return portsOrCarriers(s.Added, s.Count, s.Rate, s.MaxFlows)
}

func portsOrCarriers(added, count int, rate float64, maxFlows int) string {
	limit := "a limit of " + plural(float64(maxFlows), "flow")
	if added == 0 && maxFlows > 0 {
		return limit
	}
	text := plural(float64(added), "carrier")
	if rate > 0 {
		text = fmt.Sprintf("%d × %s", added, units.FormatDigits(rate, units.Rate, 6))
	}
	whole := phrase.If(added != count, fmt.Sprintf(" (%d in all)", count))
	return text + whole + phrase.If(maxFlows > 0, " with "+limit)
}

// duration says how long something lasts, rounded down.
func duration(years float64) string {
	switch {
	case years < 2.0/12:
		return plural(math.Floor(365*years), "day")
	case years < 1:
		return plural(math.Floor(12*years), "month")
	}
	return units.Format(units.Round(years, 2, units.Down), units.Years)
}

func yearsBetween(from, to time.Time) float64 { return to.Sub(from).Hours() / (365 * 24) }

// stepDate says when to order, by the calendar.
func stepDate(s *planner.Step) string {
	switch {
	case s.Late && s.Years == 0:
		return "now (late)"
	case s.Late:
		return "now (late since " + isoDate(s.OrderBy) + ")"
	case s.Years == 0:
		return "now"
	}
	return "by " + isoDate(s.OrderBy)
}

// stepReason says why a step is needed, and for a late one when it can be had.
func (d *digest) stepReason(s *planner.Step) string {
	if !s.Late {
		return s.Reason()
	}
	arrives := d.asOf.AddDate(0, 0, d.leadDays)
	return s.Reason() + "; ordered today, it is in service on " + isoDate(arrives)
}

// What high growth is, where the rate is fitted and where it is typed in.
const (
	fittedHighGrowth = "With fitted growth, high growth is the top of the forecast's 80% range."
	typedHighGrowth  = "With a typed rate, high growth multiplies the traffic in t years by exp(0.25 √t): " +
		"28% more after one year, 54% after three. That is the narrowest range that a fit gives."
)

const noCreditForPorts = "the first order buys every port anew, since in_place does not say which ports there are today"

// stepTime is stepDate, unless only the clock gives a date: the same input should then print the same on any day.
func (d *digest) stepTime(s *planner.Step) string {
	switch {
	case d.dated || s.Years == 0:
		return stepDate(s)
	case s.Late:
		return "now (" + duration(yearsBetween(s.OrderBy, d.asOf)) + " late)"
	case s.OrderBy.Equal(d.asOf):
		return "now"
	}
	return "within " + duration(yearsBetween(d.asOf, s.OrderBy))
}

// stepInWords is as "order 1 × 10 Gbit/s (3 in all) by 2027-03-01 for 1,200".
func stepInWords(s *planner.Step, when string) string {
	return "order " + purchase(s) + " " + when + forCost(s.Cost)
}

func forCost(cost float64) string { return phrase.If(cost > 0, " for "+page.Amount(cost)) }

// orders says what to buy, with a line for each step up to a number of lines, and the rest added up.
func (d *digest) orders(most int) (lines []string) {
	steps := stepsOf(d.schedule)
	if o := d.order; d.schedule == nil && o != nil {
		ports := portsOrCarriers(o.Added, o.Count, o.Rate, o.MaxFlows)
		return []string{"order " + ports + " for " + page.Amount(o.AddedCost)}
	}
	for i := range min(len(steps), most) {
		lines = append(lines, phrase.If(i > 0, "then ")+stepInWords(&steps[i], d.stepTime(&steps[i])))
	}
	if rest := steps[len(lines):]; len(rest) > 0 {
		lines[most-1] += ", then " + plural(float64(len(rest)), "more order") + forCost(costOf(rest))
	}
	return lines
}

// outlook says how long today's capacity lasts.
func (d *digest) outlook() string {
	h := d.headroom
	if !h.Known || h.Value <= 0 {
		return ""
	}
	text := "traffic can grow " + units.Format(units.Round(h.Value, 2, units.Down), units.Share)
	if h.Value >= 9 {
		text = "traffic can grow " + page.Amount(units.Round(1+h.Value, 2, units.Down)) + "-fold"
	}
	out := d.runsOut
	switch {
	case d.dated && !out.Date.IsZero():
		text += ", until " + isoDate(out.Date)
	case d.yearsLeft.Known:
		text += ", which takes " + duration(d.yearsLeft.Value)
	}
	if !out.Earliest.IsZero() {
		text += " (earliest " + isoDate(out.Earliest) + ", latest " + cmp.Or(isoDate(out.Latest), "never") + ")"
	}
	return text
}
