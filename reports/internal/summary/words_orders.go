package summary

import (
	"cmp"
	"fmt"
	"time"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/words"
)

// Purchase is what a step buys: "1 × 10 Gbit/s (3 in all)", or "1 carrier (2 in all)".
func Purchase(s *planner.Step) string {
	return portsOrCarriers(s.Added, s.Count, s.Rate, s.MaxFlows)
}

func portsOrCarriers(added, count int, rate float64, maxFlows int) string {
	limit := "a limit of " + words.Plural(float64(maxFlows), "flow")
	if added == 0 && maxFlows > 0 {
		return limit
	}
	text := words.Plural(float64(added), "carrier")
	if rate > 0 {
		text = fmt.Sprintf("%d × %s", added, units.FormatDigits(rate, units.Rate, 6))
	}
	whole := phrase.If(added != count, fmt.Sprintf(" (%d in all)", count))
	return text + whole + phrase.If(maxFlows > 0, " with "+limit)
}

func yearsBetween(from, to time.Time) float64 { return to.Sub(from).Hours() / (365 * 24) }

// StepDate says when to order, by the calendar.
func StepDate(s *planner.Step) string {
	switch {
	case s.Late && s.Years == 0:
		return "now (late)"
	case s.Late:
		return "now (late since " + words.Date(s.OrderBy) + ")"
	case s.Years == 0:
		return "now"
	}
	return "by " + words.Date(s.OrderBy)
}

// StepReason says why a step is needed, and for a late one when it can be had.
func (row *Row) StepReason(s *planner.Step) string {
	if !s.Late {
		return s.Reason()
	}
	arrives := row.AsOf.AddDate(0, 0, row.LeadDays)
	return s.Reason() + "; ordered today, it is in service on " + words.Date(arrives)
}

// What high growth is, where the rate is fitted and where it is typed in.
const (
	FittedHighGrowth = "With fitted growth, high growth is the top of the forecast's 80% range."
	TypedHighGrowth  = "With a typed rate, high growth multiplies the traffic in t years by exp(0.25 √t): " +
		"28% more after one year, 54% after three. That is the narrowest range that a fit gives."
)

const NoCreditForPorts = "the first order buys every port anew, since in_place does not say which ports there are today"

// stepTime is stepDate, unless only the clock gives a date: the same input should then print the same on any day.
func (row *Row) stepTime(s *planner.Step) string {
	switch {
	case row.Dated || s.Years == 0:
		return StepDate(s)
	case s.Late:
		return "now (" + words.Duration(yearsBetween(s.OrderBy, row.AsOf)) + " late)"
	case s.OrderBy.Equal(row.AsOf):
		return "now"
	}
	return "within " + words.Duration(yearsBetween(row.AsOf, s.OrderBy))
}

// StepInWords is as "order 1 × 10 Gbit/s (3 in all) by 2027-03-01 for 1,200".
func StepInWords(s *planner.Step, when, currency string) string {
	return "order " + Purchase(s) + " " + when + forCost(s.Cost, currency)
}

func forCost(cost float64, currency string) string {
	return phrase.If(cost > 0, " for "+words.Money(cost, currency))
}

// Orders says what to buy, with a line for each step up to a number of lines, and the rest added up.
func (row *Row) Orders(most int) (lines []string) {
	steps := Steps(row.Schedule)
	if o := row.order; row.Schedule == nil && o != nil {
		ports := portsOrCarriers(o.Added, o.Count, o.Rate, o.MaxFlows)
		return []string{"order " + ports + " for " + row.Money(o.AddedCost)}
	}
	for i := range min(len(steps), most) {
		lines = append(lines, phrase.If(i > 0, "then ")+StepInWords(&steps[i], row.stepTime(&steps[i]), row.Currency())+
			phrase.If(steps[i].Change != "", ", because of "+phrase.If(!steps[i].Sudden(), "growth and ")+"the change "+steps[i].Change))
	}
	if rest := steps[len(lines):]; len(rest) > 0 {
		lines[most-1] += ", then " + words.Plural(float64(len(rest)), "more order") + forCost(CostOf(rest), row.Currency())
	}
	return lines
}

// Outlook says how long today's capacity lasts.
func (row *Row) Outlook() string {
	h := row.Headroom
	if !h.Known || h.Value <= 0 {
		return ""
	}
	text := "traffic can grow " + units.Format(units.Round(h.Value, 2, units.Down), units.Share)
	if h.Value >= 9 {
		text = "traffic can grow " + page.Amount(units.Round(1+h.Value, 2, units.Down)) + "-fold"
	}
	out := row.RunsOut
	switch {
	case row.Element.Description.HasChanges() && !out.Date.IsZero():
		text += "; with the changes it lasts until " + words.Date(out.Date)
	case row.Dated && !out.Date.IsZero():
		text += ", until " + words.Date(out.Date)
	case row.YearsLeft.Known:
		text += ", which takes " + words.Duration(row.YearsLeft.Value)
	}
	if !out.Earliest.IsZero() {
		text += " (earliest " + words.Date(out.Earliest) + ", latest " + cmp.Or(words.Date(out.Latest), "never") + ")"
	}
	return text
}

func (o Order) TimingCell() page.Cell {
	spec := TimingSpecs[o.Timing()]
	return page.Text(spec.Word).Toned(spec.Tone)
}

// OrderTone is that of the first order's timing: an element that is ok today may be late all the same.
func (row *Row) OrderTone() page.Tone {
	if steps := Steps(row.Schedule); len(steps) > 0 {
		return TimingSpecs[Order{Step: &steps[0], Row: row}.Timing()].Tone
	}
	return page.Neutral
}

func (row *Row) HighGrowthInWords() string {
	if row.fitted {
		return FittedHighGrowth
	}
	return TypedHighGrowth
}
