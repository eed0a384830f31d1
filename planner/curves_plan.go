package planner

import (
	"math"
	"slices"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/units"
)

// variable returns the subject as a question to vary, and how many points a curve of it can afford.
func (x *explorer) variable(solve Unknown) (Description, int) {
	d := x.subject.Description.rough()
	if d.Solve = solve; x.result.Plan.Exists() {
		d.Growth = 0 // the plan's traffic has grown already
	}
	if d.slow() {
		return d, 7
	}
	return d, 30
}

// leadingGoal is the link's target on rate or time that binds, or else the first.
func (x *explorer) leadingGoal() (guarantees.Goal, bool) {
	for _, g := range slices.Concat(x.result.Binding, x.subject.Description.Goals()) {
		if g.Class == "" && g.Metric.Unit() != string(units.Share) {
			return g, true
		}
	}
	return guarantees.Goal{}, false
}

// byTarget draws the unknown against the leading target alone.
func (x *explorer) byTarget(c *Curve, name string, g guarantees.Goal, solve Unknown) (targets []float64) {
	d, points := x.variable(solve)
	from, to := g.Target/10, 2*g.Target
	if g.Metric.Bound() == guarantees.AtMost {
		from = g.Target / 2
	} else if peak := x.subject.System.TopRate(); x.subject.System.Tiered() && peak > 0 && g.Metric != guarantees.SpeedTest {
		to = min(to, max(0.995*peak, g.Target))
	} else if peak := x.subject.System.PeakRate; peak > 0 {
		to = min(to, max(0.995*peak, g.Target))
	}
	targets = append(spaced(from, to, points), g.Target)
	slices.Sort(targets)
	c.X = Axis{Label: g.Metric.String() + " target", Unit: g.Metric.Unit()}
	answer := func(target float64) Optional {
		d.Targets = guarantees.Targets{}
		d.Targets[g.Metric] = target
		return d.unknownValue(x.ctx)
	}
	if solve == ForMaxFlows { // there is a largest limit for only some of the targets, so look closely at those
		first := slices.IndexFunc(targets, func(target float64) bool { return answer(target).Known })
		for len(targets) > first+2 && !answer(targets[len(targets)-2]).Known {
			targets = targets[:len(targets)-1]
		}
		targets = append(spaced(targets[max(first-1, 0)], targets[len(targets)-1], 2*points), g.Target)
		slices.Sort(targets)
	}
	c.trace(name, targets, answer)
	return targets
}

// asymptotes give R − m for large m, as a share of traffic (Theorems 6 and 7 of Chen and Jordan).
var asymptotes = map[guarantees.Metric]float64{guarantees.RateOverTime: 1.0 / 2, guarantees.RateOverJobs: 7.0 / 12}

func (x *explorer) capacityByTarget() {
	g, found := x.leadingGoal()
	s := &x.subject.System
	if !found || x.result.Unknown != ForCapacity {
		return
	}
	c := Curve{Title: "Least capacity against the target", Y: axis("capacity", units.Rate)}
	targets := x.byTarget(&c, "least capacity", g, ForCapacity)
	share, has := asymptotes[g.Metric]
	if has && s.PeakRate == 0 && s.MaxFlows != 1 && x.steady != nil && s.Method(g.Metric) == guarantees.Exact {
		last := targets[len(targets)-1]
		c.add(Series{"asymptote", Reference, []float64{0, last}, []float64{share * s.Traffic, last + share*s.Traffic}})
	} else if s.Traffic > 0 {
		c.level("traffic", targets, s.Traffic)
	}
	if x.result.Plan.Exists() {
		c.mark("plan", g.Target, s.Capacity)
	}
	x.keep(c)
}

func (x *explorer) limitByTarget() {
	g, found := x.leadingGoal()
	if !found || x.result.Unknown != ForMaxFlows && x.result.Unknown != ForCapacityAndLimit {
		return
	}
	c := Curve{Title: "Largest admission limit against the target", Y: axis("admission limit", units.Count)}
	x.byTarget(&c, "largest limit", g, ForMaxFlows)
	if limit := x.result.Plan.System.MaxFlows; limit > 0 {
		c.mark("plan", g.Target, float64(limit))
	}
	x.keep(c)
}

func (x *explorer) region() {
	plan := &x.result.Plan.System
	c := Curve{Title: "Feasible region: above both lines", X: axis("admission limit", units.Count), Y: axis("capacity", units.Rate)}
	rate, blocking := Series{Name: "least for the service targets"}, Series{Name: "least for blocking"}
	for _, row := range x.result.Region {
		for series, capacity := range map[*Series]float64{&rate: row.CapacityForRate, &blocking: row.CapacityForBlocking} {
			// Small limits can need vastly more, which would flatten the part that matters.
			if capacity > 0 && capacity < 2*plan.Capacity {
				series.X, series.Y = append(series.X, float64(row.MaxFlows)), append(series.Y, capacity)
			}
		}
	}
	c.add(rate)
	c.add(blocking)
	c.mark("optimum", float64(plan.MaxFlows), plan.Capacity)
	x.keep(c)
}

func (x *explorer) classes() {
	c := Curve{Title: "Flow throughput by class", X: axis("class", units.Number), Y: axis("flow throughput", units.Rate)}
	target := Series{Name: "target", Style: Bars}
	for _, class := range x.subject.System.Classes {
		wanted := class.Targets[guarantees.FlowThroughput]
		if limit := class.Targets[guarantees.MeanTransferTime]; limit > 0 {
			wanted = max(wanted, class.FlowSize/limit)
		}
		c.Categories, target.Y = append(c.Categories, class.Name), append(target.Y, wanted)
	}
	for i, state := range []*State{&x.result.Current, &x.result.Plan} {
		bars := Series{Name: [...]string{"today", "plan"}[i], Style: Bars}
		for k := range state.Classes {
			value, _ := state.Classes[k].Get(guarantees.FlowThroughput)
			bars.Y = append(bars.Y, value)
		}
		c.add(bars)
	}
	if slices.ContainsFunc(target.Y, func(y float64) bool { return y > 0 }) {
		c.Title = "Each class against its target"
		c.add(target)
	}
	x.keep(c)
}

func (x *explorer) capacityByWeight() {
	classes := x.result.Plan.System.Classes
	if len(classes) < 2 || !x.result.Unknown.findsCapacity() || x.result.Plan.System.Tiered() && x.result.Weights == nil {
		return
	}
	d, points := x.variable(ForCapacity)
	c := Curve{
		Title: "Least capacity as one class's weight changes", Y: axis("capacity", units.Rate),
		X: axis("doublings of the planned weight", units.Number),
	}
	for k, class := range classes[:min(len(classes), 5)] {
		c.trace(class.Name, spaced(-3, 3, min(points, 25)), func(doublings float64) Optional {
			d.Classes = slices.Clone(classes)
			d.Classes[k].Weight *= math.Exp2(doublings)
			return d.unknownValue(x.ctx)
		})
	}
	c.mark("plan", 0, x.result.Plan.System.Capacity)
	x.keep(c)
}
