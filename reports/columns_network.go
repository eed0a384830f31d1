package reports

import (
	"slices"

	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

func (o *outline) routeColumns() []column {
	place := func(name string, get func(*planner.Route) string) column {
		return textual(name, name, func(r *result) string {
			if r.Element.Route == nil {
				return ""
			}
			return get(r.Element.Route)
		})
	}
	return when(len(o.study.Networks) > 0,
		place("network", func(r *planner.Route) string { return r.Network.Name }),
		place("from", func(r *planner.Route) string { return r.From }),
		place("to", func(r *planner.Route) string { return r.To }))
}

func (o *outline) someDuty(test func(*planner.Duty) bool) bool {
	return slices.ContainsFunc(o.study.Elements, func(e *planner.Element) bool {
		return e.Description.Duty != nil && test(e.Description.Duty)
	})
}

func (o *outline) triesFailures() bool {
	return o.someDuty(func(d *planner.Duty) bool { return d.Failure.Name != "" })
}

// failureColumns give the worst failure's name and traffic even where nothing is installed, and so there is no state.
func (o *outline) failureColumns() []column {
	if !o.triesFailures() {
		return nil
	}
	var noDuty planner.Duty
	var noState planner.State
	duty := func(r *result) *planner.Duty {
		if r.Element.Description.Duty == nil || r.Status == planner.Failed {
			return &noDuty
		}
		return r.Element.Description.Duty
	}
	state := func(r *result) *planner.State {
		if r.Failure == nil {
			return &noState
		}
		return &r.Failure.State
	}
	figures := o.stateColumns("failure", "worst failure", (*description).Complete, state)
	inputs := planner.Link.Keys() // but for traffic, they are as in the normal state
	figures = slices.DeleteFunc(figures, func(c column) bool {
		return slices.ContainsFunc(inputs, func(k planner.Key) bool { return k.Name == c.path[1] })
	})
	return append([]column{
		textual("failure.name", "worst failure", func(r *result) string { return duty(r).Failure.Name }).wide(24),
		textual("failure.kind", "worst failure: kind", func(r *result) string { return duty(r).Failure.Kind }),
		numeric("failure.traffic", "worst failure: traffic", units.Rate, func(r *result) (float64, bool) {
			return duty(r).Traffic, duty(r).Failure.Name != ""
		}),
	}, figures...)
}

// planFailureColumns follow the plan's: the failure that decides it, and the targets that hold during one.
func (o *outline) planFailureColumns() []column {
	if !o.triesFailures() {
		return nil
	}
	columns := []column{textual("plan.failure", "plan: failure", func(r *result) string { return r.PlanFailure.Name }).wide(24)}
	for _, k := range planner.FailureKeys() {
		given := func(e *planner.Element) bool {
			d := e.At(0)
			_, found := k.Get(&d)
			return found
		}
		if slices.ContainsFunc(o.study.Elements, given) {
			columns = append(columns, numeric(k.Name, k.Label, units.Dimension(k.Unit), func(r *result) (float64, bool) {
				d := r.Element.At(r.Point)
				return k.Get(&d)
			}))
		}
	}
	return columns
}
