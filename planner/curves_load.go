package planner

import (
	"slices"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/units"
)

// overLoad evaluates the subject at a range of loads.
func (x *explorer) overLoad(wanted guarantees.Set) (loads []float64, figure func(m guarantees.Metric) func(load float64) Optional) {
	s := x.subject.System
	s.Simulation.Flows = roughFlows
	top, points := 0.99, 34
	if s.MostFlows() > 0 {
		top = max(1.5, 1.2*s.Load())
	}
	for m := range guarantees.Metrics() {
		if wanted.Has(m) && s.Method(m) == guarantees.Simulated {
			top, points = top-0.07, 12
			break
		}
	}
	loads = spaced(0.01, top, points)
	if load := s.Load(); s.Stable() && load > 0 && !slices.Contains(loads, load) {
		loads = append(loads, load)
		slices.Sort(loads)
	}
	figures := map[float64]guarantees.Figures{}
	for _, load := range loads {
		s.Traffic = load * s.Capacity
		if f, err := guarantees.Evaluate(x.ctx, s, wanted); err == nil {
			figures[load] = f
		}
	}
	return loads, func(m guarantees.Metric) func(float64) Optional {
		return func(load float64) Optional {
			f := figures[load]
			value, found := f.Get(m)
			return Optional{value, found}
		}
	}
}

// against draws the targets on the metrics, and marks where the subject stands on them.
func (x *explorer) against(c *Curve, loads []float64, metrics ...guarantees.Metric) {
	here := Series{Name: x.stateName(), Style: Mark}
	for _, m := range metrics {
		if target := x.subject.Description.Targets[m]; target > 0 {
			c.level(m.String()+" target", loads, target)
		}
		if value, found := x.subject.Get(m); found && (x.targets(m) || !x.targets(metrics...)) {
			here.X, here.Y = append(here.X, x.subject.System.Load()), append(here.Y, value)
		}
	}
	c.add(here)
}

func (x *explorer) scalable() bool {
	return len(x.subject.System.Classes)+len(x.subject.System.Trace) == 0
}

func (x *explorer) ratesByLoad() {
	s := &x.subject.System
	if !x.scalable() {
		return
	}
	metrics := []guarantees.Metric{guarantees.RateOverTime, guarantees.RateOverJobs, guarantees.FlowThroughput}
	if s.Tiered() { // the others would have to be simulated
		metrics = slices.DeleteFunc(metrics, func(m guarantees.Metric) bool { return m != guarantees.FlowThroughput && !x.targets(m) })
	} else if s.Method(guarantees.RateOverJobs) > s.Method(guarantees.FlowThroughput) && !x.targets(guarantees.RateOverJobs) {
		metrics = slices.Delete(metrics, 1, 2)
	}
	for _, m := range []guarantees.Metric{guarantees.EdgeThroughput, guarantees.AssuredRate, guarantees.SpeedTest} {
		if x.targets(m) {
			metrics = append(metrics, m)
		}
	}
	c := Curve{Title: "Rates against load (" + x.stateName() + ")", X: axis("load", units.Share), Y: axis("rate", units.Rate)}
	loads, figure := x.overLoad(guarantees.SetOf(metrics...))
	for _, m := range metrics {
		c.trace(x.named(m), loads, figure(m))
	}
	x.against(&c, loads, metrics...)
	x.keep(c)
}

// named labels a line that is not exact.
func (x *explorer) named(m guarantees.Metric) string {
	if method := x.methodOf(m); method != "" {
		return m.String() + " (" + method + ")"
	}
	return m.String()
}

func (x *explorer) blockingByLoad() {
	s := &x.subject.System
	if s.MaxFlows == 0 || !x.scalable() {
		return
	}
	title := "Blocking against load, with a limit of " + units.Format(float64(s.MaxFlows), units.Count)
	c := Curve{Title: title, X: axis("load", units.Share), Y: axis("blocking", units.Share)}
	loads, figure := x.overLoad(guarantees.SetOf(guarantees.Blocking))
	c.trace(x.named(guarantees.Blocking), loads, figure(guarantees.Blocking))
	x.against(&c, loads, guarantees.Blocking)
	x.keep(c)
}
