package columns

import (
	"fmt"
	"slices"

	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/summary"
)

func routeColumns(o *summary.Outline) []Column {
	place := func(name string, get func(*planner.Route) string) Column {
		return textual(name, name, func(r *planner.Result) string {
			if r.Element.Route == nil {
				return ""
			}
			return get(r.Element.Route)
		})
	}
	return when(len(o.Study.Networks) > 0,
		place("network", func(r *planner.Route) string { return r.Network.Name }),
		place("from", func(r *planner.Route) string { return r.From }),
		place("to", func(r *planner.Route) string { return r.To }))
}

// failureColumns give the worst failure's name and traffic even where nothing is installed, and so there is no state.
func failureColumns(o *summary.Outline) []Column {
	if !o.TriesFailures() {
		return nil
	}
	var noDuty planner.Duty
	var noState planner.State
	duty := func(r *planner.Result) *planner.Duty {
		if r.Element.Description.Duty == nil || r.Status == planner.Failed {
			return &noDuty
		}
		if d := r.Element.Description.Duty; r.Failure != nil && r.Failure.Failure != d.Failure { // a port of its own
			return &planner.Duty{Failure: r.Failure.Failure, Traffic: r.Failure.System.Traffic}
		}
		return r.Element.Description.Duty
	}
	state := func(r *planner.Result) *planner.State {
		if r.Failure == nil {
			return &noState
		}
		return &r.Failure.State
	}
	figures := stateColumns(o, "failure", "worst failure", (*planner.Description).Complete, state)
	inputs := planner.Link.Keys() // but for traffic, they are as in the normal state
	figures = slices.DeleteFunc(figures, func(c Column) bool {
		return slices.ContainsFunc(inputs, func(k planner.Key) bool { return k.Name == c.Path[1] })
	})
	return append([]Column{
		textual("failure.name", "worst failure", func(r *planner.Result) string { return duty(r).Failure.Name }).wide(24),
		textual("failure.kind", "worst failure: kind", func(r *planner.Result) string { return duty(r).Failure.Kind }),
		numeric("failure.traffic", "worst failure: traffic", units.Rate, func(r *planner.Result) (float64, bool) {
			return duty(r).Traffic, duty(r).Failure.Name != ""
		}),
	}, figures...)
}

// planFailureColumns follow the plan's: the failure that decides it, and the targets that hold during one.
func planFailureColumns(o *summary.Outline) []Column {
	if !o.TriesFailures() {
		return nil
	}
	columns := []Column{textual("plan.failure", "plan: failure", func(r *planner.Result) string { return r.PlanFailure.Name }).wide(24)}
	for _, k := range planner.FailureKeys() {
		given := func(e *planner.Element) bool {
			d := e.At(0)
			_, found := k.Get(&d)
			return found
		}
		if slices.ContainsFunc(o.Study.Elements, given) {
			columns = append(columns, numeric(k.Name, k.Label, units.Dimension(k.Unit), func(r *planner.Result) (float64, bool) {
				d := r.Element.At(r.Point)
				return k.Get(&d)
			}))
		}
	}
	return columns
}

// cutOffColumns name the failures that take a link down and cut traffic off.
func cutOffColumns(o *summary.Outline) []Column {
	cutOffs := func(r *planner.Result) ([]planner.Failure, float64) {
		if r.Element.Route == nil {
			return nil, 0
		}
		return r.Element.Route.CutOffs()
	}
	failures := listing("failures", "failures that take it down and cut traffic off", func(r *planner.Result) (names []string) {
		const most = 100 // pairs of links can be thousands
		all, _ := cutOffs(r)
		for _, f := range all[:min(len(all), most)] {
			names = append(names, f.Kind+" "+f.Name)
		}
		if len(all) > most {
			names = append(names, fmt.Sprint("and ", len(all)-most, " more"))
		}
		return names
	})
	return when(slices.ContainsFunc(o.Study.Networks, func(n *planner.Network) bool { return len(n.Kinds) > 0 }),
		failures.wide(30).under("cut_off"),
		numeric("cut_off.traffic", "most that one of them cuts off", units.Rate, func(r *planner.Result) (float64, bool) {
			_, most := cutOffs(r)
			return most, most > 0
		}))
}
