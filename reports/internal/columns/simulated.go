package columns

import (
	"slices"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/summary"
)

func simulatedColumns(o *summary.Outline) (columns []Column) {
	for _, f := range planner.Fields() {
		if f.IsMetric && f.Metric != guarantees.Load && (f.Metric.Costly() || o.Some(f.AppliesTo)) {
			columns = append(columns, checkColumns("", f.Metric)...)
		}
	}
	ofClass := []guarantees.Metric{
		guarantees.FlowThroughput, guarantees.MeanTransferTime, guarantees.MeanFlows, guarantees.FlowsVariance,
	}
	for _, class := range o.Classes {
		for _, m := range ofClass {
			columns = append(columns, checkColumns(class, m)...)
		}
	}
	return columns
}

// checkColumns tell of one simulated figure, of the whole or of a class.
func checkColumns(class string, m guarantees.Metric) []Column {
	check := part[planner.Check](func(r *planner.Result) *planner.Check {
		i := slices.IndexFunc(r.Checks, func(c planner.Check) bool { return c.Metric == m && c.Class == class })
		if i < 0 {
			return nil
		}
		return &r.Checks[i]
	})
	label, unit := "simulated "+strings.TrimSpace(class+" "+m.String()), units.Dimension(m.Unit())
	columns := []Column{
		check.number("value", label, unit, func(c *planner.Check) float64 { return c.Value }),
		check.number("low", label+", low", unit, func(c *planner.Check) float64 { return c.Low }),
		check.number("high", label+", high", unit, func(c *planner.Check) float64 { return c.High }),
		truth("agrees", label+" agrees with formula", func(r *planner.Result) (bool, bool) {
			c := check(r)
			if c == nil || !c.Formula.Known {
				return false, false
			}
			return !c.Disagrees, c.Disagrees || !c.Imprecise
		}),
		truth("imprecise", label+" missed its precision", func(r *planner.Result) (bool, bool) {
			c := check(r)
			return true, c != nil && c.Imprecise
		}),
	}
	path := []string{"simulated", m.Key()}
	if class != "" {
		path = []string{"simulated", "classes", class, m.Key()}
	}
	for i := range columns {
		columns[i] = columns[i].under(path...)
	}
	return columns
}
