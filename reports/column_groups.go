package reports

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

func (o *outline) sweptColumns() (columns []column) {
	for _, k := range o.swept {
		columns = append(columns, numeric("swept."+k.Name, "swept "+k.Label, units.Dimension(k.Unit), func(r *result) (float64, bool) {
			for i, value := range r.Swept {
				if r.Element.Sweeps[i].Key.Name == k.Name {
					return value, true
				}
			}
			return 0, false
		}))
	}
	// JSON nests the parts of a key, so those that share a first part must be together.
	slices.SortStableFunc(columns, func(a, b column) int {
		for depth := 2; depth <= min(len(a.path), len(b.path)); depth++ {
			first := func(c column) int {
				return slices.IndexFunc(o.swept, func(k planner.Key) bool { return strings.HasPrefix(k.Name+".", strings.Join(c.path[1:depth], ".")+".") })
			}
			if by := first(a) - first(b); by != 0 {
				return by
			}
		}
		return 0
	})
	return columns
}

func (o *outline) stateColumns(name, label string, exists func(*description) bool, state func(*result) *planner.State) (columns []column) {
	add := func(f planner.Field, label string, path ...string) {
		swept := slices.ContainsFunc(o.swept, func(k planner.Key) bool { return k.Name == f.Name })
		if o.some(func(d *description) bool { return exists(d) && (swept || f.AppliesTo(d)) }) {
			columns = append(columns, column{
				path: append(path, f.Name), label: label + f.Label, unit: units.Dimension(f.Unit),
				number: func(r *result) (float64, bool) { return f.Get(state(r)) },
			})
		}
	}
	for _, f := range planner.Fields() {
		add(f, label+": ", name)
	}
	for _, class := range o.classes {
		for _, f := range planner.ClassFields(class) {
			add(f, label+": "+class+" ", name, "classes", class)
		}
	}
	return columns
}

// asked returns the description that a result answers. Only one with no state has to be made again.
func asked(r *result) *description {
	if s := r.Subject(); s.Exists() {
		return &s.Description
	} else if r.Status == planner.Failed {
		return new(description)
	}
	return new(r.Element.At(r.Point))
}

// questionColumns are the inputs that no state shows: the targets, growth and the horizon.
func (o *outline) questionColumns() (columns []column) {
	add := func(k planner.Key, path ...string) {
		swept := slices.ContainsFunc(o.swept, func(other planner.Key) bool { return other.Name == k.Name })
		if swept || o.some(func(d *description) bool { _, given := k.Get(d); return given }) {
			columns = append(columns, column{path: path, label: k.Label, unit: units.Dimension(k.Unit), number: func(r *result) (float64, bool) { return k.Get(asked(r)) }})
		}
	}
	for _, k := range inputKeys() {
		if k.Name == "growth" || k.Name == "horizon" || strings.HasPrefix(k.Name, "target.") {
			add(k, strings.Split(k.Name, ".")...)
		}
	}
	for _, class := range o.classes {
		for _, k := range planner.ClassKeys(class) {
			if metric, found := strings.CutPrefix(k.Name, "class."+class+".target."); found {
				add(k, "target", "classes", class, metric)
			}
		}
	}
	return columns
}

// rangeField is two columns in a table, and a list in JSON.
const rangeField = "max_flows_range"

func (o *outline) answerColumns(simulated bool) []column {
	limit := func(name string, get func(*guarantees.Limits) int) column {
		return numeric(rangeField+"."+name, name+" admission limit", units.Count, func(r *result) (float64, bool) {
			if r.Limits == nil {
				return 0, false
			}
			return float64(get(r.Limits)), get(r.Limits) > 0
		})
	}
	return slices.Concat(
		when(o.some(func(d *description) bool { return d.Unknown().Key() == "capacity" }),
			numeric("marginal_capacity", "marginal capacity", units.Number, func(r *result) (float64, bool) { return r.Marginal, r.Marginal > 0 })),
		when(o.solves(planner.ForMaxFlows),
			limit("smallest", func(l *guarantees.Limits) int { return l.Smallest }), limit("largest", func(l *guarantees.Limits) int { return l.Largest })),
		when(simulated,
			numeric("interval.low", "answer's interval, low (base units)", units.Number, func(r *result) (float64, bool) { return r.Low, r.High > 0 }),
			numeric("interval.high", "answer's interval, high (base units)", units.Number, func(r *result) (float64, bool) { return r.High, r.High > 0 })),
		when(o.solves(planner.ForWeights), o.weightColumns()...),
	)
}

func saving(r *result) float64 { return max(1-r.Plan.System.Capacity/r.Weights.EqualCapacity, 0) }

func (o *outline) weightColumns() []column {
	weights := func(path, label string, unit units.Dimension, get func(*result) float64) column {
		return numeric("weights."+path, label, unit, func(r *result) (float64, bool) {
			if r.Weights == nil {
				return 0, false
			}
			return get(r), true
		})
	}
	columns := []column{
		weights("equal_capacity", "capacity with equal weights", units.Rate, func(r *result) float64 { return r.Weights.EqualCapacity }),
		weights("saving", "saving over equal weights", units.Share, saving),
		weights("whole_capacity", "capacity with whole weights", units.Rate, func(r *result) float64 { return r.Weights.WholeCapacity }),
	}
	for _, class := range o.classes {
		columns = append(columns, column{path: []string{"weights", "whole", class}, label: class + " whole weight", unit: units.Count, number: func(r *result) (float64, bool) {
			k := slices.IndexFunc(r.Plan.System.Classes, func(c guarantees.Class) bool { return c.Name == class })
			if r.Weights == nil || k < 0 {
				return 0, false
			}
			return float64(r.Weights.Whole[k]), true
		}})
	}
	return columns
}

func ordered(path, label string, unit units.Dimension, get func(*planner.Order) float64) column {
	return numeric("order."+path, label, unit, func(r *result) (float64, bool) {
		if r.Order == nil {
			return 0, false
		}
		return get(r.Order), true
	})
}

var orderLimitColumn = numeric("order.max_flows", "admission limit with the order", units.Count, func(r *result) (float64, bool) {
	limit := cmp.Or(r.Order, new(planner.Order)).MaxFlows
	return float64(limit), limit > 0
})

var orderColumns = []column{
	ordered("rate", "port rate", units.Rate, func(o *planner.Order) float64 { return o.Rate }),
	ordered("count", "ports", units.Count, func(o *planner.Order) float64 { return float64(o.Count) }),
	price(ordered("cost", "cost", units.Number, func(o *planner.Order) float64 { return o.Cost })),
	truth("order.due", "order due", func(r *result) (bool, bool) { return orderIsDue(r), r.Order != nil }),
	ordered("added", "ports to buy", units.Count, func(o *planner.Order) float64 { return float64(o.Added) }),
	price(ordered("added_cost", "cost of the ports to buy", units.Number, func(o *planner.Order) float64 {
		return o.AddedCost
	})),
}

func orderIsDue(r *result) bool { return r.Order != nil && r.Order.Due }

// price leaves the column blank in a flat table where the order is not due, so that its sum is what must be spent.
func price(c column) column {
	c.inTable = orderIsDue
	return c
}

func (o *outline) measuredColumns() (columns []column) {
	add := func(path, label string, unit units.Dimension, get func(*planner.Measurement) planner.Optional) {
		if slices.ContainsFunc(o.study.Elements, func(e *planner.Element) bool { return e.Measured != nil && get(e.Measured).Known }) {
			columns = append(columns, optional("measured."+path, label, unit, func(r *result) planner.Optional {
				if r.Element.Measured == nil {
					return planner.Optional{}
				}
				return get(r.Element.Measured)
			}))
		}
	}
	add("samples", "samples used", units.Count, func(m *planner.Measurement) planner.Optional { return known(float64(m.Samples), true) })
	add("dropped", "samples dropped", units.Count, func(m *planner.Measurement) planner.Optional { return known(float64(m.Dropped), true) })
	add("throughput_ratio", "measured over modelled throughput", units.Number, func(m *planner.Measurement) planner.Optional { return m.ThroughputRatio })
	return columns
}

func (o *outline) simulatedColumns(wanted bool) (columns []column) {
	add := func(class string, m guarantees.Metric, path ...string) {
		find := func(r *result) *planner.Check {
			if i := slices.IndexFunc(r.Checks, func(c planner.Check) bool { return c.Metric == m && c.Class == class }); i >= 0 {
				return &r.Checks[i]
			}
			return new(planner.Check)
		}
		label := "simulated " + strings.TrimSpace(class+" "+m.String())
		at := func(part string) []string { return slices.Concat(path, []string{m.Key(), part}) }
		part := func(name, suffix string, get func(*planner.Check) planner.Optional) column {
			return column{path: at(name), label: label + suffix, unit: units.Dimension(m.Unit()), number: func(r *result) (float64, bool) {
				value := get(find(r))
				return value.Value, value.Known
			}}
		}
		columns = append(columns,
			part("value", "", func(c *planner.Check) planner.Optional { return known(c.Value, c.Known()) }),
			part("low", ", low", func(c *planner.Check) planner.Optional { return known(c.Low, c.Known()) }),
			part("high", ", high", func(c *planner.Check) planner.Optional { return known(c.High, c.Known()) }),
			column{path: at("agrees"), label: label + " agrees with formula", boolean: true, text: func(r *result) string {
				if c := find(r); c.Formula.Known && (c.Disagrees || !c.Imprecise) {
					return strconv.FormatBool(!c.Disagrees)
				}
				return ""
			}},
			column{path: at("imprecise"), label: label + " missed its precision", boolean: true, text: func(r *result) string {
				return phrase.If(find(r).Imprecise, "true")
			}})
	}
	if !wanted {
		return nil
	}
	for _, f := range planner.Fields() {
		if f.IsMetric && f.Metric != guarantees.Load && (f.Metric.Costly() || o.some(f.AppliesTo)) {
			add("", f.Metric, "simulated")
		}
	}
	for _, class := range o.classes {
		for _, m := range []guarantees.Metric{guarantees.FlowThroughput, guarantees.MeanTransferTime, guarantees.MeanFlows, guarantees.FlowsVariance} {
			add(class, m, "simulated", "classes", class)
		}
	}
	return columns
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
			path: []string{"columns", header}, label: header,
			text:   func(r *result) string { return carriedCell(r.Element, header).Text },
			number: func(r *result) (float64, bool) { n := carriedCell(r.Element, header).Number; return n.Value, n.Known },
		})
	}
	return columns
}
