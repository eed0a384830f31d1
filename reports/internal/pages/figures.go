package pages

import (
	"math"
	"slices"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/summary"
	"github.com/dimension/dimension/reports/internal/words"
)

const terminalDigits = 3

// A shownState is one column of a result's table of figures.
type shownState struct {
	*planner.State
	title string
	when  string // it misses a target, as in "today"; empty for the plan
}

// statesOf lists the states that a result has, the plan last.
func statesOf(r *planner.Result) []shownState {
	failed := new(planner.State)
	if r.Failure != nil {
		failed = &r.Failure.State
	}
	all := []shownState{
		{&r.Current, "today", "today"},
		{&r.Degraded, "spares down", "with spares down"},
		{failed, "worst failure", "in the failure"},
		{&r.Plan, "plan", ""},
	}
	return slices.DeleteFunc(all, func(s shownState) bool { return !s.Exists() })
}

func figureColumns(title string, r *planner.Result, states []shownState) []page.Column {
	columns := []page.Column{page.Words(title)}
	for _, s := range states {
		columns = append(columns, mixed(s.title))
	}
	if r.Unknown != "" {
		columns = append(columns, mixed("target"))
	}
	if failureTargets(r) != nil {
		columns = append(columns, mixed("target in a failure"))
	}
	return append(columns, page.Words(""))
}

// failureTargets are those that take the usual ones' place during a failure, or nil if there are none.
func failureTargets(r *planner.Result) *guarantees.Targets {
	duty := r.Element.At(r.Point).Duty // the plan's own description no longer has it
	if duty == nil || duty.Targets.Set() == 0 || r.Unknown == "" {
		return nil
	}
	return &duty.Targets
}

// A figure is one row of a result's table: a field in each state, and its target.
type figure struct {
	field     *planner.Field
	values    []stateValue
	targets   []planner.Optional // one for each such column of the table
	remarks   []string
	input     bool
	essential bool // enough to show in a terminal
}

type stateValue struct {
	planner.Optional
	missed, solved bool
}

// row is the figure's cells. What was computed has the given digits, and what was given or solved for has all of its.
func (f *figure) row(prefix string, digits int) []page.Cell {
	unit := units.Dimension(f.field.Unit)
	row := []page.Cell{page.Label(prefix+f.field.Label, unit)}
	for _, v := range f.values {
		cell := quantity(v.Optional, unit, digits)
		switch {
		case v.solved:
			cell = exactly(v.Optional, unit).Stressed()
		case v.missed:
			cell.Tone = page.Warning
		case v.Known && f.input && digits > terminalDigits:
			cell = page.Given(v.Value, unit, digits)
		}
		row = append(row, cell)
	}
	for _, target := range f.targets {
		row = append(row, exactly(target, unit))
	}
	return append(row, page.Text(strings.Join(f.remarks, ", ")))
}

// figuresOf lists the figures of a result as a whole, or of one of its classes.
func figuresOf(r *planner.Result, states []shownState, class string) (figures []figure) {
	fields := besideTheirMetrics(planner.Fields())
	if class != "" {
		fields = planner.ClassFields(class)
	}
	for i := range fields {
		f := figureOf(r, states, class, &fields[i])
		hasValue := slices.ContainsFunc(f.values, func(v stateValue) bool { return v.Known })
		if hasValue || slices.ContainsFunc(f.targets, func(t planner.Optional) bool { return t.Known }) {
			figures = append(figures, f)
		}
	}
	return figures
}

// besideTheirMetrics moves a metric's range, and its ideal and best figures, up to follow it.
func besideTheirMetrics(fields []planner.Field) (ordered []planner.Field) {
	last := len(fields)
	for !fields[last-1].IsMetric {
		last--
	}
	for _, f := range fields[:last] {
		ordered = append(ordered, f)
		for _, companion := range fields[last:] {
			if f.IsMetric && companion.Metric == f.Metric {
				ordered = append(ordered, companion)
			}
		}
	}
	return ordered
}

func figureOf(r *planner.Result, states []shownState, class string, field *planner.Field) figure {
	metric := field.Metric
	isMetric := field.Name == metric.Key()
	isThis := func(g guarantees.Goal) bool { return isMetric && g.Class == class && g.Metric == metric }
	solved := class == "" && field.Name == r.Unknown.Key() && summary.PlannedValue(r).Known
	f := figure{field: field, input: !isMetric, essential: solved || isEssential(r, class, field)}
	f.remarkIf(solved, "the answer")
	for _, s := range states {
		v := stateValue{Optional: summary.Known(field.Get(s.State)), solved: solved && s.State == &r.Plan}
		if v.solved && field.Unit != string(units.Count) {
			v.Value = units.Round(v.Value, max(summary.AnswerOf(r).Digits, 4), summary.SafeSide(r.Unknown))
		}
		if field.Unit == string(units.Count) { // a class's part of the subscribers need not be whole
			v.Value = math.Round(v.Value)
		}
		if !isMetric && !metric.OfLink() { // an approximation's error needs no finer digits
			v.Value = math.Round(v.Value*1e4) / 1e4
		}
		goals := s.Description.Goals()
		if k := slices.IndexFunc(goals, isThis); k >= 0 && s.when != "" {
			v.missed = v.Known && !goals[k].MetBy(v.Value)
		}
		f.remarkIf(v.missed && len(f.remarks) == 0, "missed "+s.when)
		if isMetric && metric == guarantees.Load && s.when != "" && !v.missed && !s.System.Stable() {
			v.missed = true
			f.remarkIf(len(f.remarks) == 0, "overloaded "+s.when)
		}
		f.values = append(f.values, v)
	}
	if r.Unknown != "" {
		f.targets = make([]planner.Optional, 1)
		goals := summary.Asked(r).Goals()
		if k := slices.IndexFunc(goals, isThis); k >= 0 {
			f.targets[0] = summary.Known(goals[k].Target, true)
		}
	}
	if under := failureTargets(r); under != nil {
		f.targets = append(f.targets, summary.Known(under[metric], isMetric && under[metric] > 0))
	}
	f.remarkIf(slices.ContainsFunc(r.Binding, isThis), "binding")
	f.remarkIf(isMetric && r.MethodOf(metric) != guarantees.Exact, r.MethodOf(metric).String())
	f.remarkIf(isMetric && r.Subject().System.LeavesIdeal(metric), "ideal")
	return f
}

func (f *figure) remarkIf(applies bool, remark string) {
	if applies {
		f.remarks = append(f.remarks, remark)
	}
}

// essentialInputs are the fields that a terminal shows besides the metrics.
var essentialInputs = []string{keys.Capacity, keys.Traffic, keys.MaxFlows, keys.Weight, keys.Subscribers, "capacity_by_rule", "sites", "contention_ratio"}

func isEssential(r *planner.Result, class string, field *planner.Field) bool {
	switch tiered := r.Subject().System.Tiered(); {
	case tiered && class != "" && field.Name == field.Metric.Key():
		return field.Metric == guarantees.SpeedTest || field.Metric == guarantees.FlowThroughput || field.Metric == guarantees.MeanTransferTime ||
			slices.ContainsFunc(summary.Asked(r).Goals(), func(g guarantees.Goal) bool { return g.Class == class && g.Metric == field.Metric })
	case tiered && class != "" && field.Name == keys.Traffic:
		return !summary.Asked(r).HasSubscribers()
	case !field.Metric.OfLink() || field.Metric == guarantees.TransferTimeSD:
		return class != "" && r.Unknown == ""
	case field.Name == keys.RoundTrip || strings.HasPrefix(field.Name, "ideal.") && summary.Asked(r).Targets[field.Metric] > 0:
		return true
	case field.Name == keys.Percentile:
		return len(r.Subject().Classes) == 0 || tiered
	}
	return field.Name == field.Metric.Key() || slices.Contains(essentialInputs, field.Name)
}

// KeyFigures is the table of a result's figures, cut down to what a terminal has room for.
func KeyFigures(r *planner.Result) *page.Table {
	states := statesOf(r)
	table := page.Table{Columns: figureColumns("", r, states)}
	add := func(class, prefix string) {
		for _, f := range figuresOf(r, states, class) {
			if f.essential {
				table.Add(f.row(prefix, terminalDigits)...)
			}
		}
	}
	add("", "")
	for _, class := range r.Subject().System.Classes {
		add(class.Name, class.Name+" ")
	}
	return &table
}

// ChecksTable sets a result's simulated figures beside the formulas', for a terminal.
func ChecksTable(r *planner.Result) *page.Table {
	flows := page.Words(words.Plural(float64(r.Subject().Run.Flows), "flow"))
	table := page.Table{Columns: []page.Column{flows, mixed("formula"), mixed("simulated"), mixed("95% interval"), {}}}
	for i := range r.Checks {
		c := &r.Checks[i]
		unit := units.Dimension(c.Metric.Unit())
		interval := page.Text(units.FormatDigits(c.Low, unit, 4) + " to " + units.FormatDigits(c.High, unit, 4))
		label := page.Text(c.Goal.String())
		table.Add(label, quantity(c.Formula, unit, 4), page.Quantity(c.Value, unit, 4), interval, agreement(c))
	}
	return &table
}
