package reports

import (
	"slices"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

type measurement = planner.Measurement

func (o *outline) measuredColumns() (columns []column) {
	measured := part[measurement](func(r *result) *measurement { return r.Element.Measured })
	add := func(path, label string, unit units.Dimension, get func(*measurement) planner.Optional) {
		if o.someElement(func(e *planner.Element) bool { return e.Measured != nil && get(e.Measured).Known }) {
			columns = append(columns, measured.optional("measured."+path, label, unit, get))
		}
	}
	add("samples", "samples used", units.Count,
		func(m *measurement) planner.Optional { return known(float64(m.Samples), true) })
	add("dropped", "samples dropped", units.Count,
		func(m *measurement) planner.Optional { return known(float64(m.Dropped), true) })
	add("throughput_ratio", "measured over modelled throughput", units.Number,
		func(m *measurement) planner.Optional { return m.ThroughputRatio })
	add("busy_throughput", "measured throughput when busy", units.Rate,
		func(m *measurement) planner.Optional { return m.BusyThroughput })
	add("busy_utilisation", "measured utilisation when busy", units.Share,
		func(m *measurement) planner.Optional { return m.BusyUtilisation })
	return columns
}

func (o *outline) calibrationColumns() []column {
	type calibration = planner.Calibration
	fit := part[calibration](func(r *result) *calibration { return r.Calibration })
	number := func(name, label string, unit units.Dimension, get func(*calibration) float64) column {
		return fit.number("calibration."+name, "calibration: "+label, unit, get)
	}
	return when(o.some(isCalibrated),
		number("idle_throughput", "idle throughput", units.Rate,
			func(c *calibration) float64 { return c.IdleThroughput }),
		number("slope", "slope", units.Number, func(c *calibration) float64 { return c.Slope }),
		number("low", "low factor", units.Number, func(c *calibration) float64 { return c.Low }),
		number("high", "high factor", units.Number, func(c *calibration) float64 { return c.High }),
		number("samples", "samples", units.Count, func(c *calibration) float64 { return float64(c.Samples) }),
		fit.optional("calibration.plan_low", "calibration: least answer (base units)", units.Number,
			func(c *calibration) planner.Optional { return c.PlanLow }),
		fit.optional("calibration.plan_high", "calibration: most answer (base units)", units.Number,
			func(c *calibration) planner.Optional { return c.PlanHigh }),
	)
}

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
