package planner

import (
	"math"

	"github.com/dimension/dimension/solver"
)

// A runOut is when traffic first passes what some equipment carries.
type runOut struct {
	years   float64 // infinite if it never does
	period  int
	state   linkState // in which it does
	atStart bool      // it is past as the period starts; years is then just before
}

var neverOut = runOut{years: math.Inf(1)}

// A linkState is one of the states in which a link must meet its targets.
type linkState int

const (
	allUp      linkState = iota
	rerouted             // in the failure elsewhere that puts most on it
	memberDown           // with one port of its bundle down
)

func (s linkState) traffic(t LinkTraffic) float64 {
	if s == rerouted {
		return t.Failed
	}
	return t.Normal
}

// alreadyOver stands for the time at which a limit was passed that is passed today.
const alreadyOver = -1

// justBefore is a time that counts as earlier than another, though it is on the same day.
func justBefore(years float64) float64 {
	if years == 0 {
		return alreadyOver
	}
	return years - 1e-11
}

// farthest is the number of years beyond which nothing is said to run out under mixed growth.
const farthest = 100

// runsOut finds when the installation, and those that follow it, run out. Only the periods that start from one time
// and before another count. The traffic is raised by exp(spread·√years), which gives an edge of a forecast's range.
func (d *Description) runsOut(in *installation, from, before, spread float64) runOut {
	periods := d.periods()
	for i := periodAt(periods, from); i < len(periods) && periods[i].start < before; i++ {
		p := &periods[i]
		if in = in.at(p.start); p.absent || !in.known {
			continue
		}
		if out := d.runsOutIn(p, p.start, endOf(periods, i), &in.limits, spread); out != neverOut {
			out.period = i
			return out
		}
	}
	return neverOut
}

// runsOutIn searches a part of one period, in each state.
func (d *Description) runsOutIn(p *period, from, to float64, limits *trafficLimits, spread float64) runOut {
	first, start := neverOut, d.trafficIn(p, from)
	for state := allUp; state <= memberDown; state++ {
		most, applies := limits.in(state, start)
		if !applies {
			continue
		}
		c := crossing{p, state, most.traffic, spread}
		out := runOut{state: state, years: justBefore(from), atStart: true}
		if level := state.traffic(start); most.traffic > 0 && level*math.Exp(spread*math.Sqrt(from)) <= most.traffic*(1+rounding) {
			out.years, out.atStart = d.nearHorizon(c.first(d, level, from, to)), false
		}
		if out.years < min(first.years, to) {
			first = out
		}
	}
	return first
}

// nearHorizon takes a time that only rounding keeps from the horizon as the horizon, or else what lasts just that long
// would be upgraded on the last day.
func (d *Description) nearHorizon(years float64) float64 {
	if math.Abs(years-d.Horizon) <= rounding*d.Horizon {
		return d.Horizon
	}
	return years
}

// A crossing is the search for when one state's traffic passes a limit. It relies only on what the period promises.
type crossing struct {
	*period
	state         linkState
	limit, spread float64
}

// first is that time, or one past the end of the search. At its start the traffic has a level within the limit.
func (c crossing) first(d *Description, level, from, to float64) float64 {
	switch exponential := d.isExponential(c.period); {
	case math.IsInf(c.limit, 1) || level == 0 && exponential:
		return math.Inf(1)
	case exponential:
		growth := math.Log1p(d.Growth)
		return firstCrossing(math.Log(c.limit/level)+growth*from, growth, c.spread, from)
	}
	for to = min(to, farthest); from < to; from = 2*from + 1 {
		if years := c.within(d, from, min(2*from+1, to)); years <= to {
			return years
		}
	}
	return math.Inf(1)
}

// within halves an interval until the crossing is known to be the first. Convex traffic crosses once at most.
func (c crossing) within(d *Description, from, to float64) float64 {
	raise := math.Exp(max(c.spread*math.Sqrt(from), c.spread*math.Sqrt(to)))
	if c.state.traffic(d.boundIn(c.period, from, to))*raise <= c.limit*(1+rounding) {
		return math.Inf(1)
	}
	if crossesOnce := c.traffic.bound == nil && c.spread == 0; crossesOnce || to-from < finestTime {
		return c.refine(*d, from, to)
	}
	middle := (from + to) / 2
	if years := c.within(d, from, middle); years <= middle {
		return years
	}
	return c.within(d, middle, to)
}

// refine takes a copy of the description, so that only this rare search puts one on the heap.
func (c crossing) refine(d Description, from, to float64) float64 {
	room := func(years float64) float64 {
		return 1 - c.state.traffic(d.trafficIn(c.period, years))*math.Exp(c.spread*math.Sqrt(years))/c.limit
	}
	// The solver works on values above 0.
	shifted := func(x float64) float64 { return room(min(max(x-1, from), to)) }
	bracket, err := solver.Enclose(shifted, 1+to, 1+from, 1+to, 1)
	switch {
	case err == solver.ErrAlwaysMet:
		return math.Inf(1)
	case err != nil:
		return from
	}
	x, _ := solver.Refine(shifted, bracket, 1e-13)
	return min(max(x-1, from), to)
}

// firstCrossing is the first time t from the given one at which growth·t + spread·√t rises past gap, or infinity. It
// is not past at that time. That is a quadratic in √t; each root is written in the form that subtracts no like terms.
func firstCrossing(gap, growth, spread, from float64) float64 {
	discriminant := spread*spread + 4*growth*gap
	switch {
	case spread <= 0 && growth <= 0, discriminant < 0 && growth < 0:
		return math.Inf(1)
	case spread == 0:
		return max(gap/growth, from)
	case growth < 0 && from > spread*spread/(4*growth*growth): // past its peak
		return math.Inf(1)
	}
	root := 2 * gap / (spread + math.Sqrt(max(discriminant, 0)))
	if spread < 0 {
		root = (math.Sqrt(max(discriminant, 0)) - spread) / (2 * growth)
	}
	root = max(root, 0)
	return max(root*root, from)
}
