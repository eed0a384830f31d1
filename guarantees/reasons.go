package guarantees

import (
	"fmt"
	"math"
	"strings"

	"github.com/dimension/dimension/internal/units"
)

// report says what the present position gives for the goals.
func (q *search) report(goals []Goal) string {
	parts := make([]string, len(goals))
	for i, g := range goals {
		parts[i] = q.system.Shortfall(g, q.value(g))
	}
	return strings.Join(parts, "; ")
}

// infeasible is the answer where the present position, the easiest there is, misses some goals.
func (q *search) infeasible(situation string, missed []Goal) Answer {
	return Answer{Outcome: Infeasible, Binding: missed, Reason: situation + ", " + q.report(missed)}
}

// Shortfall says in words that the value misses the goal, and why, if something other than capacity is to blame.
func (s *System) Shortfall(g Goal, value float64) string {
	text := g.String() + " is " + g.Against(value)
	if g.MetBy(value) {
		text = g.String() + " stays just short of its target"
	}
	if top := s.TopTier(); g.Metric.NeedsPeak() && g.class == wholeLink && top != nil {
		text += " for " + top.Name + " at " + units.Format(s.TopRate(), units.Rate)
	}
	if cause := s.obstacle(g); cause != "" {
		text += ", since " + cause
	}
	return text
}

// obstacle names what would keep the system from the goal at any capacity, or returns "".
func (s *System) obstacle(g Goal) string {
	if g.Metric.spec().fromOffer != nil {
		return s.speedObstacle(g)
	}
	cause := s.peakRateObstacle(g)
	if cause == "" && s.RoundTripForbids(g) {
		return s.RoundTripLimit(g.Metric)
	}
	return cause
}

// speedObstacle names a rate that a speed test cannot pass even on an empty link.
func (s *System) speedObstacle(g Goal) string {
	wanted, port := s.offerFor(g)*(1-verdictTolerance), lesser(s.Capacity/float64(max(s.Split, 1)), s.PortRate)
	switch {
	case wanted > port && g.Metric.NeedsPeak():
		return "the tier is faster than the port's " + units.Format(port, units.Rate) + "; sell it only on a faster port"
	case wanted > port:
		return "no flow can pass the port's " + units.Format(port, units.Rate)
	case s.speedTest(g.class, port) < wanted:
		return "no flow can pass the peak rate of " + units.Format(s.peakRate(g.class), units.Rate)
	}
	return ""
}

// RoundTripLimit says in words that the round trip limits the metric, with its Best figure, which must be known.
func (s *System) RoundTripLimit(m Metric) string {
	best, _ := s.Best(m)
	cause := "the round trip of " + units.Format(s.Path.RoundTrip, units.Time)
	if s.PeakRate > 0 {
		cause += " with the peak rate of " + units.Format(s.PeakRate, units.Rate)
	}
	return fmt.Sprintf("%s, not capacity, holds flows of %s to %s at best",
		cause, units.Format(s.FlowSize, units.Size), units.Format(best, m.spec().unit))
}

func (s *System) peakRateObstacle(g Goal) string {
	rate := s.peakRate(g.class)
	if rate == 0 || len(s.Trace) > 0 {
		return ""
	}
	ample := s.Link
	ample.Capacity, ample.PeakRate = 2*rate*max(float64(s.MostFlows()), 1), rate
	peak := "the peak rate of " + units.Format(rate, units.Rate)
	switch spec := g.Metric.spec(); {
	case spec.needsLimit:
		steady, err := ample.Solve()
		if err == nil && !g.MetBy(steady.Blocking()) {
			return fmt.Sprintf("flows held to %s stay too long for a limit of %d", peak, s.MaxFlows)
		}
	case spec.unit == units.Rate && g.Target >= rate && !spec.stepwise,
		spec.unit == units.Rate && g.Target > rate,
		spec.unit == units.Time && g.Target <= s.loneTime(g):
		return "no flow can pass " + peak
	}
	return ""
}

// loneTime is the goal's transfer time with each flow at the peak rate. For a tail it takes sizes as exponential, and
// is 0 if they are not.
func (s *System) loneTime(g Goal) float64 {
	switch {
	case g.class != wholeLink:
		return s.Classes[g.class].FlowSize / s.peakRate(g.class)
	case !g.Metric.spec().byShape:
		return s.FlowSize / s.peakRate(g.class)
	case s.Method(g.Metric) == Simulated:
		return 0
	}
	return -math.Log1p(-s.percentile()) * s.FlowSize / s.peakRate(g.class)
}
