package planner

import (
	"math"
	"time"
)

// A cutOffSpan is the most traffic with no path in one period of a network, at its start and at its end.
type cutOffSpan struct {
	network     string
	asOf        time.Time
	from, to    float64
	first, last float64
}

func (a *Appraisal) addCutOffs(n *Network) {
	horizon := n.described(0).Horizon
	for i := range n.periods {
		p, end := &n.periods[i], horizon
		if p.years > horizon {
			break
		}
		if i+1 < len(n.periods) {
			end = min(end, n.periods[i+1].years)
		}
		first, last := n.reviewPeriod(p, p.years), n.reviewPeriod(p, end)
		span := cutOffSpan{n.Name, n.origin.asOf(n.Links[0].Element), p.years, end, first.UnroutedTraffic + first.CutOff, last.UnroutedTraffic + last.CutOff}
		a.cutOffs, a.Lost = append(a.cutOffs, span), max(a.Lost, first.Lost)
		if p == n.at(horizon) && span.last > a.CutOff {
			a.CutOff, a.CutOffFailure = span.last, last.CutOffFailure
		}
	}
}

// at takes the traffic to grow at one rate within the span.
func (s *cutOffSpan) at(years float64) float64 {
	if s.first == 0 || s.to == s.from {
		return s.first
	}
	return s.first * math.Pow(s.last/s.first, (years-s.from)/(s.to-s.from))
}

// A CutOffExcess is a day on which one design can have more traffic cut off than another.
type CutOffExcess struct {
	Day            time.Time // zero for the horizon
	Traffic, Other float64
}

// CutsOffMore reports whether the design has a CutOffExcess over another.
func (a *Appraisal) CutsOffMore(other *Appraisal) bool {
	_, found := a.CutOffExcess(other)
	return found
}

// CutOffExcess finds where the design cuts more off than another: at the horizon, or else from some earlier day.
func (a *Appraisal) CutOffExcess(other *Appraisal) (excess CutOffExcess, found bool) {
	if a.CutOff > other.CutOff*(1+1e-6) {
		return CutOffExcess{Traffic: a.CutOff, Other: other.CutOff}, true
	}
	const margin = 1.02 // for the growth within a span, which need not be at one rate
	for _, own := range a.cutOffs {
		for _, theirs := range other.cutOffs {
			from := max(own.from, theirs.from)
			overlap := own.network == theirs.network && from < min(own.to, theirs.to)
			if overlap && own.at(from) > margin*theirs.at(from) {
				return CutOffExcess{dayAfter(own.asOf, from), own.at(from), theirs.at(from)}, true
			}
		}
	}
	return excess, false
}

// LosesMore reports whether the design drops more traffic with the nodes that it closes than another does.
func (a *Appraisal) LosesMore(other *Appraisal) bool { return a.Lost > other.Lost*(1+1e-6) }

// RiskierThan reports whether the design cuts off or drops more traffic than another, is short for longer, or leaves
// more unpriced.
func (a *Appraisal) RiskierThan(other *Appraisal) bool {
	return a.CutsOffMore(other) || a.LosesMore(other) || a.ShortDays > other.ShortDays || a.Unpriced > other.Unpriced
}
