package reports

import (
	"slices"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

func (o *outline) answerColumns(simulated bool) []column {
	findsCapacity := o.some(func(d *description) bool { return d.Unknown().Key() == keys.Capacity })
	marginal := func(r *result) (float64, bool) { return r.Marginal, r.Marginal > 0 }
	low := func(r *result) (float64, bool) { return r.Low, r.High > 0 }
	high := func(r *result) (float64, bool) { return r.High, r.High > 0 }
	return slices.Concat(
		[]column{
			textual("solve", "solved for", func(r *result) string { return string(r.Unknown) }).wide(18),
			listing("binding", "binding targets", bindingKeys).wide(28),
		},
		when(findsCapacity, numeric("marginal_capacity", "marginal capacity", units.Number, marginal)),
		when(o.solves(planner.ForMaxFlows),
			limitColumn("smallest", func(l *guarantees.Limits) int { return l.Smallest }),
			limitColumn("largest", func(l *guarantees.Limits) int { return l.Largest })),
		when(simulated,
			numeric("interval.low", "answer's interval, low (base units)", units.Number, low),
			numeric("interval.high", "answer's interval, high (base units)", units.Number, high)),
		when(o.solves(planner.ForWeights), o.weightColumns()...),
	)
}

func bindingKeys(r *result) (keys []string) {
	for _, g := range r.Binding {
		keys = append(keys, g.Key())
	}
	return keys
}

// rangeField is two columns in a table, and a list in JSON.
const rangeField = "max_flows_range"

func limitColumn(name string, get func(*guarantees.Limits) int) column {
	limits := part[guarantees.Limits](func(r *result) *guarantees.Limits { return r.Limits })
	value := func(l *guarantees.Limits) planner.Optional { return known(float64(get(l)), get(l) > 0) }
	c := limits.optional(rangeField+"."+name, name+" admission limit", units.Count, value)
	c.tableOnly = true
	return c
}

func saving(r *result) float64 { return max(1-r.Plan.System.Capacity/r.Weights.EqualCapacity, 0) }

func (o *outline) weightColumns() []column {
	weighted := part[result](func(r *result) *result {
		if r.Weights == nil {
			return nil
		}
		return r
	})
	columns := []column{
		weighted.number("weights.equal_capacity", "capacity with equal weights", units.Rate,
			func(r *result) float64 { return r.Weights.EqualCapacity }),
		weighted.number("weights.saving", "saving over equal weights", units.Share, saving),
		weighted.number("weights.whole_capacity", "capacity with whole weights", units.Rate,
			func(r *result) float64 { return r.Weights.WholeCapacity }),
	}
	for _, class := range o.classes {
		whole := weighted.optional("", class+" whole weight", units.Count, func(r *result) planner.Optional {
			k := slices.IndexFunc(r.Plan.System.Classes, func(c guarantees.Class) bool { return c.Name == class })
			if k < 0 {
				return planner.Optional{}
			}
			return known(float64(r.Weights.Whole[k]), true)
		})
		whole.path = []string{"weights", "whole", class}
		columns = append(columns, whole)
	}
	return columns
}

func orderIsDue(r *result) bool { return r.Order != nil && r.Order.Due }

func (o *outline) orderColumns() []column {
	order := part[planner.Order](func(r *result) *planner.Order { return r.Order })
	// A flat table prices only what is due, so that a column's sum is what must be spent.
	price := func(path, label string, get func(*planner.Order) float64) column {
		c := order.number(path, label, units.Number, get)
		c.inTable = orderIsDue
		return c
	}
	columns := []column{
		order.number("order.rate", "port rate", units.Rate, func(o *planner.Order) float64 { return o.Rate }),
		order.number("order.count", "ports", units.Count, func(o *planner.Order) float64 { return float64(o.Count) }),
		price("order.cost", "cost", func(o *planner.Order) float64 { return o.Cost }),
		truth("order.due", "order due", func(r *result) (bool, bool) { return orderIsDue(r), r.Order != nil }),
		order.number("order.added", "ports to buy", units.Count,
			func(o *planner.Order) float64 { return float64(o.Added) }),
		price("order.added_cost", "cost of the ports to buy", func(o *planner.Order) float64 { return o.AddedCost }),
	}
	limit := order.optional("order.max_flows", "admission limit with the order", units.Count,
		func(o *planner.Order) planner.Optional { return known(float64(o.MaxFlows), o.MaxFlows > 0) })
	return append(columns, when(o.solves(planner.ForCapacityAndLimit), limit)...)
}
