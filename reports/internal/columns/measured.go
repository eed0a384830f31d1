package columns

import (
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/summary"
)

type measurement = planner.Measurement

func measuredColumns(o *summary.Outline) (columns []Column) {
	measured := part[measurement](func(r *planner.Result) *measurement { return r.Element.Measured })
	add := func(path, label string, unit units.Dimension, get func(*measurement) planner.Optional) {
		if o.SomeElement(func(e *planner.Element) bool { return e.Measured != nil && get(e.Measured).Known }) {
			columns = append(columns, measured.optional("measured."+path, label, unit, get))
		}
	}
	add("samples", "samples used", units.Count,
		func(m *measurement) planner.Optional { return summary.Known(float64(m.Samples), true) })
	add("dropped", "samples dropped", units.Count,
		func(m *measurement) planner.Optional { return summary.Known(float64(m.Dropped), true) })
	add("throughput_ratio", "measured over modelled throughput", units.Number,
		func(m *measurement) planner.Optional { return m.ThroughputRatio })
	add("busy_throughput", "measured throughput when busy", units.Rate,
		func(m *measurement) planner.Optional { return m.BusyThroughput })
	add("busy_utilisation", "measured utilisation when busy", units.Share,
		func(m *measurement) planner.Optional { return m.BusyUtilisation })
	return append(columns, counterColumns(o)...)
}

func counterColumns(o *summary.Outline) []Column {
	compared := func(e *planner.Element) bool { return e.Measured != nil && e.Measured.BusyThroughput.Known }
	finding := func(path, label string, get func(planner.CounterVerdict) bool) Column {
		return truth("measured."+path, label, func(r *planner.Result) (bool, bool) {
			return get(r.Counters), compared(r.Element) && r.Status != planner.Failed
		})
	}
	return when(o.SomeElement(compared),
		finding("misses_target", "counters miss a target", func(v planner.CounterVerdict) bool { return v.MissTarget }),
		finding("far_from_model", "counters far from the model",
			func(v planner.CounterVerdict) bool { return v.FarFromModel }))
}

func calibrationColumns(o *summary.Outline) []Column {
	type calibration = planner.Calibration
	fit := part[calibration](func(r *planner.Result) *calibration { return r.Calibration })
	number := func(name, label string, unit units.Dimension, get func(*calibration) float64) Column {
		return fit.number("calibration."+name, "calibration: "+label, unit, get)
	}
	return when(o.Some(summary.IsCalibrated),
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
