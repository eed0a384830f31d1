package reports

import (
	"slices"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

func (o *outline) simulatedColumns() (columns []column) {
	for _, f := range planner.Fields() {
		if f.IsMetric && f.Metric != guarantees.Load && (f.Metric.Costly() || o.some(f.AppliesTo)) {
			columns = append(columns, checkColumns("", f.Metric)...)
		}
	}
	ofClass := []guarantees.Metric{
		guarantees.FlowThroughput, guarantees.MeanTransferTime, guarantees.MeanFlows, guarantees.FlowsVariance,
	}
	for _, class := range o.classes {
		for _, m := range ofClass {
			columns = append(columns, checkColumns(class, m)...)
		}
	}
	return columns
}

// checkColumns tell of one simulated figure, of the whole or of a class.
func checkColumns(class string, m guarantees.Metric) []column {
	check := part[planner.Check](func(r *result) *planner.Check {
		i := slices.IndexFunc(r.Checks, func(c planner.Check) bool { return c.Metric == m && c.Class == class })
		if i < 0 {
			return nil
		}
		return &r.Checks[i]
	})
	label, unit := "simulated "+strings.TrimSpace(class+" "+m.String()), units.Dimension(m.Unit())
	columns := []column{
		check.number("value", label, unit, func(c *planner.Check) float64 { return c.Value }),
		check.number("low", label+", low", unit, func(c *planner.Check) float64 { return c.Low }),
		check.number("high", label+", high", unit, func(c *planner.Check) float64 { return c.High }),
		truth("agrees", label+" agrees with formula", func(r *result) (bool, bool) {
			c := check(r)
			if c == nil || !c.Formula.Known {
				return false, false
			}
			return !c.Disagrees, c.Disagrees || !c.Imprecise
		}),
		truth("imprecise", label+" missed its precision", func(r *result) (bool, bool) {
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
