package columns

import (
	"slices"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
)

// Flat lists the columns of a table: the released ones where they have always been, and then the rest.
func Flat(o *summary.Outline) []Column {
	var released, added []Column
	for _, c := range declared(o) {
		switch {
		case c.jsonOnly:
		case c.isReleased():
			released = append(released, c)
		default:
			added = append(added, c)
		}
	}
	return append(nested(released), added...)
}

// Nested lists the fields of a JSON result, with those of one object together.
func Nested(o *summary.Outline) []Column {
	return slices.DeleteFunc(nested(declared(o)), func(c Column) bool { return c.tableOnly })
}

// declared lists the fields that the study's results can have.
func declared(o *summary.Outline) []Column {
	simulated := o.Verify || o.Some((*planner.Description).MaySimulate)
	return slices.Concat(
		verdictColumns(o),
		routeColumns(o),
		sweptColumns(o),
		stateColumns(o, "current", "today", summary.IsComplete, func(r *planner.Result) *planner.State { return &r.Current }),
		stateColumns(o, "spares_down", "spares down", summary.HasSpares, func(r *planner.Result) *planner.State { return &r.Degraded }),
		failureColumns(o),
		stateColumns(o, "plan", "plan", summary.IsPlanned, func(r *planner.Result) *planner.State { return &r.Plan }),
		planFailureColumns(o),
		questionColumns(o),
		growthColumns(o),
		when(o.Some(summary.IsPlanned), answerColumns(o, simulated)...),
		headroomColumns(o),
		accessColumns(o),
		when(o.Some(summary.HasPorts), orderColumns(o)...),
		dateColumns(o),
		when(o.Some(summary.IsPriced), scheduleColumns(o)...),
		measuredColumns(o),
		calibrationColumns(o),
		when(simulated, simulatedColumns(o)...),
		when(simulated || len(o.Classes) > 0 || o.Some(summary.IsAccess), listing("inexact", "figures that are not exact", inexactKeys).wide(28)),
		[]Column{
			textual("reason", "reason", func(r *planner.Result) string { return r.Reason }).wide(60),
			listing("notes", "notes", func(r *planner.Result) []string { return r.Notes }).wide(60),
		},
		carriedColumns(o),
		judgedColumns(o),
		cutOffColumns(o),
		changeColumns(o),
		alternativeColumns(o),
		sinceColumns(o),
	)
}

func verdictColumns(o *summary.Outline) []Column {
	scenario := elemental("scenario", "scenario", func(e *planner.Element) string { return e.Scenario })
	status := textual("status", "verdict", func(r *planner.Result) string { return r.Status.String() })
	today := textual("today", "verdict today", func(r *planner.Result) string {
		return phrase.If(r.Current.Exists(), r.Today.String())
	})
	return slices.Concat(
		[]Column{elemental("name", "name", func(e *planner.Element) string { return e.Name })},
		when(o.SeveralFiles(), scenario),
		[]Column{
			elemental("kind", "kind", func(e *planner.Element) string { return e.Description.Kind.String() }),
			status.toned(func(r *planner.Result) page.Tone { return summary.VerdictOf(r).Tone() }),
		},
		when(o.Some(summary.IsComplete), today),
		[]Column{
			truth("caution", "read the notes", func(r *planner.Result) (bool, bool) { return true, len(r.Notes) > 0 }),
			textual("method", "method", func(r *planner.Result) string {
				return phrase.If(r.Status != planner.Failed, r.Method().String())
			}),
		},
	)
}

func headroomColumns(o *summary.Outline) []Column {
	headroom := optional("headroom", "headroom", units.Share, func(r *planner.Result) planner.Optional { return r.Headroom })
	years := optional("years_left", "years left", units.Number, func(r *planner.Result) planner.Optional { return r.YearsLeft })
	return when(o.Some(summary.IsComplete) || o.Some((*planner.Description).HasChanges), append([]Column{headroom}, when(o.TrafficChanges(), years)...)...)
}

func inexactKeys(r *planner.Result) (keys []string) {
	for m := range guarantees.Metrics() {
		if r.MethodOf(m) != guarantees.Exact {
			keys = append(keys, m.Key())
		}
	}
	return keys
}

func carriedColumns(o *summary.Outline) (columns []Column) {
	for _, header := range o.Carried {
		columns = append(columns, Column{
			Path: []string{"columns", header}, Label: header, ofElement: true,
			Text: func(r *planner.Result) string { return summary.CarriedCell(r.Element, header).Text },
			number: func(r *planner.Result) (float64, bool) {
				n := summary.CarriedCell(r.Element, header).Number
				return n.Value, n.Known
			},
		})
	}
	return columns
}
