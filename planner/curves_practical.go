package planner

import (
	"math"
	"slices"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
)

// ideal marks the title of a curve that a round trip or a calibration does not reach.
func (x *explorer) ideal(title string) string {
	return title + phrase.If(x.subject.System.Practical(), " (ideal model)")
}

// methodOf says how a line of the metric is found, or is empty if it is plainly exact.
func (x *explorer) methodOf(m guarantees.Metric) string {
	s := &x.subject.System
	var words []string
	if s.LeavesIdeal(m) {
		words = append(words, "ideal")
	}
	for _, method := range []guarantees.Method{s.Correction(m), s.Method(m)} {
		if method != guarantees.Exact {
			words = append(words, method.String())
		}
	}
	return strings.Join(words, ", ")
}

// comparedMetric is the corrected metric that a target is on, or else the flow throughput.
func (x *explorer) comparedMetric() guarantees.Metric {
	if g, found := x.leadingGoal(); found && x.subject.System.Correction(g.Metric) != guarantees.Exact {
		return g.Metric
	}
	return guarantees.FlowThroughput
}

// figureOf evaluates a variant of the subject.
func (x *explorer) figureOf(s guarantees.System, m guarantees.Metric) Optional {
	s.Simulation.Flows = roughFlows
	figures, err := guarantees.Evaluate(x.ctx, s, guarantees.SetOf(m))
	value, found := figures.Get(m)
	return Optional{value, found && err == nil}
}

// pointsFor is how many points a line of the metric can afford.
func (x *explorer) pointsFor(m guarantees.Metric) int {
	if x.subject.System.Method(m) == guarantees.Simulated {
		return 7
	}
	return 31
}

// farApart is the ratio of two lines past which the lower would lie flat on a linear axis.
const farApart = 8

// joinAsRange makes the series from the given one on into the edges of a range, or drops them if they are no pair.
func (c *Curve) joinAsRange(first int) {
	edges := c.Series[first:]
	if len(edges) != 2 || !slices.Equal(edges[0].X, edges[1].X) {
		c.Series = c.Series[:first]
		return
	}
	edges[0].Style, edges[1].Style = Edge, Edge
}

// practicalByLoad draws the ideal figure beside the practical one, with a calibration's range.
func (x *explorer) practicalByLoad() {
	s, m := x.subject.System, x.comparedMetric()
	if !s.Practical() {
		return
	}
	c := Curve{
		Title: "Ideal and practical " + m.String() + " against load (" + x.stateName() + ")",
		X:     axis("load", units.Share), Y: Axis{Label: m.String(), Unit: m.Unit()},
	}
	// Times grow without bound near full load, which would flatten the rest.
	top := 0.98
	if m.Bound() == guarantees.AtMost {
		top = 0.9
	}
	loads := spaced(0.01, max(top, s.Load()), x.pointsFor(m))
	line := func(name string, variant guarantees.System) {
		c.trace(name, loads, func(load float64) Optional {
			variant.Traffic = load * variant.Capacity
			return x.figureOf(variant, m)
		})
	}
	line("practical ("+s.Correction(m).String()+")", s)
	if fit := s.Calibration; fit != nil {
		slow, fast := s, s
		slow.Calibration, fast.Calibration = fit.Scaled(fit.Low), fit.Scaled(fit.High)
		if m.Bound() == guarantees.AtMost {
			slow, fast = fast, slow
		}
		drawn := len(c.Series)
		line("80% of the samples", slow)
		line("80% of the samples", fast)
		c.joinAsRange(drawn)
	}
	line("ideal", s.Ideal())
	practical, _ := x.subject.Get(m)
	ideal, _ := x.subject.Ideal(m)
	c.Y.Log = max(practical, ideal) > farApart*min(practical, ideal)
	x.against(&c, loads, m)
	x.keep(c)
}

// practicalByCapacity shows how much more capacity would bring, and where the round trip ends that.
func (x *explorer) practicalByCapacity() {
	s, m := x.subject.System, x.comparedMetric()
	best, found := s.Best(m)
	if !found {
		return
	}
	c := Curve{
		Title: "What more capacity gives, with the round trip",
		X:     Axis{Label: "capacity", Unit: string(units.Rate), Log: true}, Y: Axis{Label: m.String(), Unit: m.Unit()},
	}
	least := min(max(s.Capacity/4, 1.1*s.Traffic), s.Capacity)
	if !s.Stable() {
		least = 1.1 * s.Traffic
	}
	capacities := spaced(math.Log(least), math.Log(30*max(s.Capacity, least)), x.pointsFor(m))
	for i := range capacities {
		capacities[i] = math.Exp(capacities[i])
	}
	c.trace("practical ("+s.Correction(m).String()+")", capacities, func(capacity float64) Optional {
		variant := s
		variant.Capacity = capacity
		return x.figureOf(variant, m)
	})
	c.level("best at any capacity", capacities, best)
	if target := x.subject.Description.Targets[m]; target > 0 {
		c.level("target", capacities, target)
	}
	if value, found := x.subject.Get(m); found {
		c.mark(x.stateName(), s.Capacity, value)
	}
	x.keep(c)
}
