package columns

import (
	"cmp"
	"slices"
	"time"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/summary"
)

func growthColumns(o *summary.Outline) []Column {
	type outlook = planner.Outlook
	forecast := part[outlook](func(r *planner.Result) *outlook { return r.Forecast })
	growth := optional(keys.Growth, "growth a year", units.Share, func(r *planner.Result) planner.Optional { return r.Growth })
	return slices.Concat(when(o.TrafficChanges(), growth), when(o.Some(summary.IsFitted),
		forecast.number("forecast.weeks", "weeks of history", units.Count,
			func(f *outlook) float64 { return float64(f.Weeks) }),
		forecast.optional("forecast.fitted", "growth of the history alone", units.Share,
			func(f *outlook) planner.Optional { return summary.Known(f.Fitted, f.Spread > 0) }),
		forecast.number("forecast.weight", "weight of the history", units.Share,
			func(f *outlook) float64 { return f.Weight }),
		forecast.optional("forecast.low", "traffic at the horizon, low", units.Rate,
			func(f *outlook) planner.Optional { return f.Low }),
		forecast.optional("forecast.high", "traffic at the horizon, high", units.Rate,
			func(f *outlook) planner.Optional { return f.High }),
	))
}

func dateColumns(o *summary.Outline) []Column {
	runsOut := o.TrafficChanges() && o.Some(summary.IsComplete) || o.Some((*planner.Description).HasChanges)
	return slices.Concat(
		when(runsOut || o.Some(summary.IsPriced), dated("as_of", "as of", func(r *planner.Result) time.Time { return r.AsOf })),
		when(runsOut, dated("runs_out.date", "runs out", func(r *planner.Result) time.Time { return r.RunsOut().Date })),
		when(runsOut && o.Some(summary.IsFitted),
			dated("runs_out.earliest", "runs out, earliest", func(r *planner.Result) time.Time { return r.RunsOut().Earliest }),
			dated("runs_out.latest", "runs out, latest", func(r *planner.Result) time.Time { return r.RunsOut().Latest })),
	)
}

func scheduleColumns(o *summary.Outline) []Column {
	type schedule = planner.Schedule
	likely, high := part[schedule](func(r *planner.Result) *schedule { return r.Schedule }), part[schedule](summary.HighSchedule)
	present := func(s *schedule) float64 { return s.PresentCost }
	total := func(s *schedule) float64 { return s.Cost().OneOff }
	rent := func(s *schedule) float64 { return s.Cost().Recurring }
	steps := listing("schedule", "schedule", func(r *planner.Result) (lines []string) {
		for _, step := range summary.Steps(r.Schedule) {
			lines = append(lines, summary.StepInWords(&step, summary.StepDate(&step), r.Element.Description.Budget.Currency))
		}
		return lines
	})
	currency := elemental(keys.Currency, "currency", func(e *planner.Element) string { return e.Description.Budget.Currency })
	steps.tableOnly, currency.tableOnly = true, true
	return slices.Concat(
		[]Column{
			dated("order_by", "first order by", func(r *planner.Result) time.Time { return firstOrderBy(r.Schedule) }),
			steps.wide(60),
			likely.number("schedule_cost", "cost of the schedule", units.Number, total).money(o),
			likely.number("present_cost", "present cost", units.Number, present).money(o),
		},
		when(o.Some((*planner.Description).PaysRent), likely.number("recurring_cost", "rent to the horizon", units.Number, rent).money(o)),
		when(o.Study.Currency() != "", currency),
		when(o.TrafficChanges(),
			high.number("high_schedule_cost", "cost at high growth", units.Number, total).money(o),
			high.number("high_present_cost", "present cost at high growth", units.Number, present).money(o)),
		when(o.Some(func(d *planner.Description) bool { return d.Budget.MaxCarriers > 0 }),
			dated("new_site_by", "new site by", func(r *planner.Result) time.Time {
				return cmp.Or(r.Schedule, new(schedule)).SiteBy
			})),
	)
}

func firstOrderBy(s *planner.Schedule) time.Time {
	if steps := summary.Steps(s); len(steps) > 0 {
		return steps[0].OrderBy
	}
	return time.Time{}
}
