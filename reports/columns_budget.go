package reports

import (
	"cmp"
	"slices"
	"time"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

func isFitted(d *description) bool { return d.Forecast != nil }

// isPriced reports a description whose upgrades get a schedule.
func isPriced(d *description) bool {
	return hasPorts(d) || d.Budget.CarrierCost > 0 || d.Budget.MaxCarriers > 0
}

// changes reports whether a description's traffic grows or falls.
func changes(d *description) bool {
	return d.Growth != 0 || isFitted(d) || d.Duty != nil && d.Duty.Ahead != nil
}

func (o *outline) changes() bool { return o.sweeps(keys.Growth) || o.some(changes) }

func (o *outline) growthColumns() []column {
	type outlook = planner.Outlook
	forecast := part[outlook](func(r *result) *outlook { return r.Forecast })
	growth := optional(keys.Growth, "growth a year", units.Share, func(r *result) planner.Optional { return r.Growth })
	return slices.Concat(when(o.changes(), growth), when(o.some(isFitted),
		forecast.number("forecast.weeks", "weeks of history", units.Count,
			func(f *outlook) float64 { return float64(f.Weeks) }),
		forecast.optional("forecast.fitted", "growth of the history alone", units.Share,
			func(f *outlook) planner.Optional { return known(f.Fitted, f.Spread > 0) }),
		forecast.number("forecast.weight", "weight of the history", units.Share,
			func(f *outlook) float64 { return f.Weight }),
		forecast.optional("forecast.low", "traffic at the horizon, low", units.Rate,
			func(f *outlook) planner.Optional { return f.Low }),
		forecast.optional("forecast.high", "traffic at the horizon, high", units.Rate,
			func(f *outlook) planner.Optional { return f.High }),
	))
}

func (o *outline) dateColumns() []column {
	runsOut := o.changes() && o.some(isComplete)
	return slices.Concat(
		when(runsOut || o.some(isPriced), dated("as_of", "as of", func(r *result) time.Time { return r.AsOf })),
		when(runsOut, dated("runs_out.date", "runs out", func(r *result) time.Time { return r.RunsOut().Date })),
		when(runsOut && o.some(isFitted),
			dated("runs_out.earliest", "runs out, earliest", func(r *result) time.Time { return r.RunsOut().Earliest }),
			dated("runs_out.latest", "runs out, latest", func(r *result) time.Time { return r.RunsOut().Latest })),
	)
}

func stepsOf(s *planner.Schedule) []planner.Step {
	if s == nil {
		return nil
	}
	return s.Steps
}

func costOf(steps []planner.Step) (total float64) {
	for i := range steps {
		total += steps[i].Cost
	}
	return total
}

// highSchedule is the schedule at high growth, if one was worked out apart from the likely.
func highSchedule(r *result) *planner.Schedule {
	if r.HighSchedule == r.Schedule {
		return nil
	}
	return r.HighSchedule
}

func (o *outline) scheduleColumns() []column {
	type schedule = planner.Schedule
	likely, high := part[schedule](func(r *result) *schedule { return r.Schedule }), part[schedule](highSchedule)
	present := func(s *schedule) float64 { return s.PresentCost }
	total := func(s *schedule) float64 { return costOf(s.Steps) }
	steps := listing("schedule", "schedule", func(r *result) (lines []string) {
		for _, step := range stepsOf(r.Schedule) {
			lines = append(lines, stepInWords(&step, stepDate(&step)))
		}
		return lines
	})
	steps.tableOnly = true
	return slices.Concat(
		[]column{
			dated("order_by", "first order by", func(r *result) time.Time {
				if steps := stepsOf(r.Schedule); len(steps) > 0 {
					return steps[0].OrderBy
				}
				return time.Time{}
			}),
			steps.wide(60),
			likely.number("schedule_cost", "cost of the schedule", units.Number, total),
			likely.number("present_cost", "present cost", units.Number, present),
		},
		when(o.changes(),
			high.number("high_schedule_cost", "cost at high growth", units.Number, total),
			high.number("high_present_cost", "present cost at high growth", units.Number, present)),
		when(o.some(func(d *description) bool { return d.Budget.MaxCarriers > 0 }),
			dated("new_site_by", "new site by", func(r *result) time.Time {
				return cmp.Or(r.Schedule, new(schedule)).SiteBy
			})),
	)
}
