package guarantees

import (
	"errors"
	"fmt"
	"math"

	"github.com/dimension/dimension/internal/units"
)

// Targets holds the bound wanted on each metric, or zero for none: Targets{RateOverJobs: 40e6, Blocking: 0.01}.
type Targets [metricCount]float64

// Set returns the metrics that have a target.
func (t *Targets) Set() (set Set) {
	for m, bound := range t {
		if math.Float64bits(bound)<<1 != 0 { // as bound != 0, which is slower
			set |= 1 << m
		}
	}
	return set
}

// A Goal is one target, of a link or of one of its classes.
type Goal struct {
	Class  string // empty for the link as a whole
	Metric Metric
	Target float64

	class int // index in System.Classes, or wholeLink
}

const wholeLink = -1

// Key is the goal's name in results: "blocking" or "gold.flow_throughput".
func (g Goal) Key() string {
	if g.Class == "" {
		return g.Metric.Key()
	}
	return g.Class + "." + g.Metric.Key()
}

// String is the goal's name in a sentence.
func (g Goal) String() string {
	if g.Class == "" {
		return g.Metric.String()
	}
	return g.Class + " " + g.Metric.String()
}

// margin is above zero by how well the value meets the goal, roughly as a share of the target.
func (g Goal) margin(value float64) float64 {
	switch {
	case g.Metric.Bound() == AtLeast:
		return (value - g.Target) / g.Target
	case g.Metric.spec().geometric: // its logarithm is the straighter line
		if value > 2*g.Target {
			return math.Log(g.Target / value)
		}
		return min(-math.Log1p((value-g.Target)/g.Target), 700)
	}
	return min((g.Target-value)/value, 1e300)
}

// verdictTolerance is the accuracy of the figures: a target missed by less counts as met.
const verdictTolerance = 1e-9

// MetBy reports whether the value meets the goal.
func (g Goal) MetBy(value float64) bool { return g.margin(value) >= -verdictTolerance }

// Against sets a value beside the target: "38 Mbit/s (target 40 Mbit/s)".
func (g Goal) Against(value float64) string {
	got, wanted := units.Apart(value, g.Target, g.Metric.spec().unit)
	return got + " (target " + wanted + ")"
}

// Goals lists the targets of the link and of its classes.
func Goals(s *System, targets *Targets) []Goal { return appendGoals(nil, s, targets) }

func appendGoals(goals []Goal, s *System, targets *Targets) []Goal {
	add := func(name string, class int, targets *Targets) {
		for m, bound := range targets {
			if bound != 0 {
				goals = append(goals, Goal{Class: name, Metric: Metric(m), Target: bound, class: class})
			}
		}
	}
	add("", wholeLink, targets)
	for k := range s.Classes {
		add(s.Classes[k].Name, k, &s.Classes[k].Targets)
	}
	return goals
}

func checkGoals(s *System, goals []Goal) error {
	if len(goals) == 0 {
		return errors.New("there is no target to plan for")
	}
	for _, g := range goals {
		switch {
		case !(g.Target > 0 && g.Target <= math.MaxFloat64):
			return fmt.Errorf("the target on %v must be positive and finite", g)
		case g.Metric.Bound() == NoTarget, g.class != wholeLink && !g.Metric.OfClass():
			return fmt.Errorf("%v cannot have a target", g)
		case g.Metric.NeedsCell() && s.Coverage == nil:
			return fmt.Errorf("only a cell has an %v", g)
		case g.Metric.NeedsSize() && s.flowSize(g.class) == 0:
			return fmt.Errorf("a target on %v needs a flow size", g)
		case !g.Metric.NeedsLimit() && !g.Metric.spec().fromInputs && !s.has(g.Metric, g.class):
			return fmt.Errorf("a target on %v needs %s", g, s.lacks(g))
		}
	}
	return nil
}

// lacks says what the system would need to have the goal's metric.
func (s *System) lacks(g Goal) string {
	switch spec := g.Metric.spec(); {
	case spec.needsStreams:
		return "streams"
	case spec.fromOffer == nil:
		return "downloads, and all the traffic is streams"
	case spec.needsPeak && s.soldRate(g.class) == 0:
		return "a peak rate"
	}
	return "a link with equal weights and no trace"
}

// Applies reports whether the system, or the class that the goal is about, has the goal's metric.
func (s *System) Applies(g Goal) bool { return s.has(g.Metric, g.class) }
