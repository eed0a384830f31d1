package reports

import (
	"math"
	"slices"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

// A figure is one row of a result's table: today, the plan and the target.
type figure struct {
	label               string
	unit                units.Dimension
	today, plan, target planner.Optional
	missed, binding     bool
	input, solved       bool
	method              guarantees.Method
	essential           bool // enough to show in a terminal
}

func (f *figure) remark() string {
	var words []string
	for _, w := range []struct {
		word    string
		applies bool
	}{{"the answer", f.solved}, {"missed today", f.missed}, {"binding", f.binding}, {f.method.String(), f.method != guarantees.Exact}} {
		if w.applies {
			words = append(words, w.word)
		}
	}
	return units.List(words, "and")
}

// figuresOf lists the figures of a result as a whole, or of one of its classes.
func figuresOf(r *result, class string) (figures []figure) {
	fields, goals := planner.Fields(), asked(r).Goals()
	if class != "" {
		fields = planner.ClassFields(class)
	}
	for i := range fields {
		field := &fields[i]
		f := figure{label: field.Label, unit: units.Dimension(field.Unit), today: known(field.Get(&r.Current)), plan: known(field.Get(&r.Plan))}
		if f.solved = class == "" && field.Name == r.Unknown.Key() && f.plan.Known; f.solved && f.unit != units.Count {
			f.plan.Value = units.Round(f.plan.Value, max(answerOf(r).digits, 4), safeSide(r.Unknown))
		}
		isMetric := field.Name == field.Metric.Key()
		if f.input = !isMetric; isMetric {
			f.method = r.MethodOf(field.Metric)
		}
		if field.Metric > guarantees.FlowsVariance && !isMetric { // an approximation's error needs no finer digits
			f.today.Value, f.plan.Value = math.Floor(f.today.Value*1e4+0.5)/1e4, math.Floor(f.plan.Value*1e4+0.5)/1e4
		}
		isThis := func(g guarantees.Goal) bool { return isMetric && g.Class == class && g.Metric == field.Metric }
		if k := slices.IndexFunc(goals, isThis); k >= 0 {
			f.target, f.missed, f.binding = known(goals[k].Target, true), f.today.Known && !goals[k].MetBy(f.today.Value), slices.ContainsFunc(r.Binding, isThis)
		}
		switch {
		case field.Metric > guarantees.MeanFlows:
			f.essential = class != "" && r.Unknown == ""
		case field.Name == "percentile":
			f.essential = len(r.Subject().Classes) == 0
		default:
			f.essential = isMetric || f.solved || slices.Contains([]string{"capacity", "traffic", "max_flows", "weight", "sites", "contention_ratio"}, field.Name)
		}
		if f.today.Known || f.plan.Known || f.target.Known {
			figures = append(figures, f)
		}
	}
	return figures
}
