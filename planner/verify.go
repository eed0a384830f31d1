package planner

import (
	"context"
	"fmt"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/units"
)

// A check of one of many is kept short, or a review of thousands of links would take hours.
const (
	briefPrecision = 0.02
	briefBudget    = 2_000_000
)

// check lists the simulated figures, and sets each beside its formula. A disagreement must stand out among all the
// comparisons of the run, which has the given number of points.
func (r *Result) check(ctx context.Context, d *Description, points int64) error {
	s := r.Subject()
	if !s.Exists() || len(d.Trace) > 0 || !s.System.HasSteadyState() {
		return nil
	}
	if d.Simulate && s.Run == nil && s.System.Traffic > 0 {
		system := s.System
		if o := &system.Simulation; d.Brief && o.Precision == 0 {
			o.Precision, o.Budget = briefPrecision, briefBudget
		}
		if err := s.Simulate(ctx, system); err != nil {
			return err
		}
	}
	if s.Run == nil {
		return nil
	}
	for g := range s.System.Quantities() {
		if c := (Check{Goal: g, Estimate: s.Estimate(g)}); c.Known() {
			if value, found := s.Of(g); found && !s.Simulated.Has(g.Metric) && s.System.Traffic > 0 {
				c.Formula = known(value)
			}
			r.Checks = append(r.Checks, c)
		}
	}
	for i := range r.Checks {
		c := &r.Checks[i]
		if c.Disagrees = c.Formula.Known && c.Contradicts(c.Formula.Value, len(r.Checks)*int(points)); c.Disagrees {
			source := "the formula"
			if s.Method(c.Metric) == guarantees.Fitted {
				source = "the fit"
			}
			formula, simulation := units.Apart(c.Formula.Value, c.Value, units.Dimension(c.Metric.Unit()))
			r.Notes = append(r.Notes, fmt.Sprintf("the simulation disagrees on %v: it gives %s, and %s %s", c.Goal, simulation, source, formula))
		}
	}
	return nil
}
