package columns

import (
	"cmp"
	"slices"
	"time"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/summary"
)

// changeColumns tell when an element serves, and for how long it is short whatever is ordered.
func changeColumns(o *summary.Outline) []Column {
	return when(o.Some((*planner.Description).HasChanges),
		dated("in_service.from", "in service from", func(r *planner.Result) time.Time {
			from, _ := r.InService()
			return from
		}),
		dated("in_service.until", "in service until", func(r *planner.Result) time.Time {
			_, until := r.InService()
			return until
		}),
		numeric("days_short", "days short, with its orders", units.Count, func(r *planner.Result) (days float64, _ bool) {
			for _, s := range r.Shortfalls() {
				days += float64(s.Days())
			}
			return days, r.Status != planner.Failed
		}))
}

// alternativeColumns give each element's outcome in each alternative, beside that alternative's totals.
func alternativeColumns(o *summary.Outline) (columns []Column) {
	c := summary.ChoiceOf(o.Study)
	if !c.HasAlternatives() {
		return nil
	}
	for _, a := range c.Alternatives {
		find, label := a.Finder(), a.Name+": "
		outcome := part[planner.Outcome](func(r *planner.Result) *planner.Outcome {
			if r.Point > 0 {
				return nil
			}
			return find(r.Element)
		})
		of := func(r *planner.Result) *planner.Outcome { return cmp.Or(outcome(r), new(planner.Outcome)) }
		whole := part[planner.Appraisal](func(*planner.Result) *planner.Appraisal { return a })
		own := slices.Concat([]Column{
			textual("today", label+"verdict today", func(r *planner.Result) string { return phrase.If(of(r).Headroom.Known, of(r).Today.String()) }),
			optional("headroom", label+"headroom", units.Share, func(r *planner.Result) planner.Optional { return of(r).Headroom }),
			dated("runs_out", label+"runs out", func(r *planner.Result) time.Time { return of(r).RunsOut }),
		}, when(c.Priced,
			dated("order_by", label+"first order by", func(r *planner.Result) time.Time { return firstOrderBy(of(r).Schedule) }),
			part[planner.Schedule](func(r *planner.Result) *planner.Schedule { return of(r).Schedule }).number(
				"present_cost", label+"present cost", units.Number, func(s *planner.Schedule) float64 { return s.PresentCost }).money(o),
			whole.number("whole.present_cost", label+"present cost of the whole", units.Number, func(a *planner.Appraisal) float64 { return a.Present }).money(o),
		), []Column{
			whole.number("whole.link_days_short", label+"link-days short in the whole", units.Count, func(a *planner.Appraisal) float64 { return float64(a.ShortDays) }),
			whole.number("whole.cut_off", label+"most cut off in the whole", units.Rate, func(a *planner.Appraisal) float64 { return a.CutOff }),
		})
		for _, column := range own {
			column.tableOnly = true
			columns = append(columns, column.under("alternatives", a.Name))
		}
	}
	return columns
}

// sinceColumns give what an earlier run said of each element.
func sinceColumns(o *summary.Outline) []Column {
	earlier := summary.EarlierOf(o.Study)
	if earlier == nil {
		return nil
	}
	moved := part[summary.Movement](earlier.MovementOf)
	of := func(r *planner.Result) *summary.Movement { return cmp.Or(moved(r), new(summary.Movement)) }
	figure := func(name, label string, unit units.Dimension, get func(*summary.Movement) planner.Optional) Column {
		return moved.optional("since."+name, "since: "+label, unit, get)
	}
	orders := listing("orders", "since: orders", func(r *planner.Result) []string { return of(r).Orders(earlier.Currency) })
	return []Column{
		truth("since.new", "since: new", func(r *planner.Result) (bool, bool) { return of(r).Was == nil, moved(r) != nil }),
		textual("since.status", "since: verdict then", func(r *planner.Result) string { return of(r).WasVerdict }),
		dated("since.runs_out", "since: ran out", func(r *planner.Result) time.Time { return cmp.Or(of(r).Was, new(planner.EarlierResult)).RunsOut }),
		figure("days_gained", "days gained", units.Count, (*summary.Movement).DaysGained),
		figure("traffic", "traffic then", units.Rate, func(m *summary.Movement) planner.Optional { return m.WasTraffic }),
		figure("forecast", "forecast for now", units.Rate, func(m *summary.Movement) planner.Optional { return m.Forecast }),
		figure("forecast_error", "traffic against the forecast", units.Share, (*summary.Movement).Error),
		orders.wide(60).under("since"),
	}
}

// judgedColumns mark the elements with no capacity, and give the traffic of those that are routed.
func judgedColumns(o *summary.Outline) []Column {
	isOpen := func(d *planner.Description) bool { return !d.Complete() }
	traffic := optional("current.traffic", "today: traffic", units.Rate, summary.TrafficToday)
	traffic.jsonOnly = true
	return slices.Concat(
		when(o.Some(isOpen), truth("not_judged", "not judged", func(r *planner.Result) (bool, bool) { return true, r.Unjudged() })),
		when(len(o.Study.Networks) > 0 && !o.Some(summary.IsComplete), traffic))
}
