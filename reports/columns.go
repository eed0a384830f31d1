package reports

import (
	"slices"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
)

// columns lists the fields that the study's results can have.
func (o *outline) columns() []column {
	simulated := o.verify || o.some((*description).MaySimulate)
	return nested(slices.Concat(
		o.verdictColumns(),
		o.routeColumns(),
		o.sweptColumns(),
		o.stateColumns("current", "today", isComplete, func(r *result) *planner.State { return &r.Current }),
		o.stateColumns("spares_down", "spares down", hasSpares, func(r *result) *planner.State { return &r.Degraded }),
		o.failureColumns(),
		o.stateColumns("plan", "plan", isPlanned, func(r *result) *planner.State { return &r.Plan }),
		o.planFailureColumns(),
		o.questionColumns(),
		o.growthColumns(),
		when(o.some(isPlanned), o.answerColumns(simulated)...),
		o.headroomColumns(),
		when(o.some(hasPorts), o.orderColumns()...),
		o.dateColumns(),
		when(o.some(isPriced), o.scheduleColumns()...),
		o.measuredColumns(),
		o.calibrationColumns(),
		when(simulated, o.simulatedColumns()...),
		when(simulated || len(o.classes) > 0, listing("inexact", "figures that are not exact", inexactKeys).wide(28)),
		[]column{
			textual("reason", "reason", func(r *result) string { return r.Reason }).wide(60),
			listing("notes", "notes", func(r *result) []string { return r.Notes }).wide(60),
		},
		o.carriedColumns(),
	))
}

func (o *outline) verdictColumns() []column {
	scenario := elemental("scenario", "scenario", func(e *planner.Element) string { return e.Scenario })
	status := textual("status", "verdict", func(r *result) string { return r.Status.String() })
	today := textual("today", "verdict today", func(r *result) string {
		return phrase.If(r.Current.Exists(), r.Today.String())
	})
	return slices.Concat(
		[]column{elemental("name", "name", func(e *planner.Element) string { return e.Name })},
		when(o.severalFiles(), scenario),
		[]column{
			elemental("kind", "kind", func(e *planner.Element) string { return e.Description.Kind.String() }),
			status.toned(func(r *result) page.Tone { return verdictOf(r).tone() }),
		},
		when(o.some(isComplete), today),
		[]column{
			truth("caution", "read the notes", func(r *result) (bool, bool) { return true, len(r.Notes) > 0 }),
			textual("method", "method", func(r *result) string {
				return phrase.If(r.Status != planner.Failed, r.Method().String())
			}),
		},
	)
}

func (o *outline) headroomColumns() []column {
	headroom := optional("headroom", "headroom", units.Share, func(r *result) planner.Optional { return r.Headroom })
	years := optional("years_left", "years left", units.Number, func(r *result) planner.Optional { return r.YearsLeft })
	return when(o.some(isComplete), append([]column{headroom}, when(o.changes(), years)...)...)
}

func inexactKeys(r *result) (keys []string) {
	for m := range guarantees.Metrics() {
		if r.MethodOf(m) != guarantees.Exact {
			keys = append(keys, m.Key())
		}
	}
	return keys
}

func carriedCell(e *planner.Element, header string) planner.Column {
	if i := slices.IndexFunc(e.Columns, func(c planner.Column) bool { return c.Header == header }); i >= 0 {
		return e.Columns[i]
	}
	return planner.Column{}
}

func (o *outline) carriedColumns() (columns []column) {
	for _, header := range o.carried {
		columns = append(columns, column{
			path: []string{"columns", header}, label: header, ofElement: true,
			text: func(r *result) string { return carriedCell(r.Element, header).Text },
			number: func(r *result) (float64, bool) {
				n := carriedCell(r.Element, header).Number
				return n.Value, n.Known
			},
		})
	}
	return columns
}
