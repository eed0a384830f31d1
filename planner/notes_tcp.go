package planner

import (
	"slices"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/queue/tcp"
)

var (
	idealTargets = note.Declare("ideal_targets", Warning,
		"{model} does not apply to {metrics}: that target is judged on the ideal model, and users may get worse")
	idealChecks = note.Declare("ideal_checks", Remark,
		"where the simulation is set beside a formula, both are the ideal figures only")
)

// noteIdealTargets names the targets that a round trip or a calibration does not reach.
func noteIdealTargets(j *job) {
	d := j.d
	if !d.hasRoundTrip() && !d.isCalibrated() {
		return
	}
	s := guarantees.System{Path: d.path(), Calibration: d.Calibration}
	var names []string
	for m := range guarantees.Metrics() {
		if d.Targets[m] > 0 && s.LeavesIdeal(m) {
			names = append(names, m.String())
		}
	}
	if len(names) > 0 {
		model := "the round trip"
		if d.isCalibrated() {
			model = "the calibration"
		}
		j.note(idealTargets, note.Text(model), note.Text(units.List(names, "and")))
	}
	if slices.ContainsFunc(j.Checks, func(c Check) bool { return c.Formula.Known }) {
		j.note(idealChecks)
	}
}

// littleGain is the most by which endless capacity may speed flows up, for the round trip to count as their limit.
const littleGain = 1.25

var roundTripLimits = note.Declare("round_trip_limits", Remark, "more capacity would do little for {metric}: {cause}")

func noteRoundTripLimit(j *job) {
	if !j.d.hasRoundTrip() {
		return
	}
	s := &j.Current
	if j.Plan.System.Capacity > s.System.Capacity { // more capacity is needed, so it is the plan that matters
		s = &j.Plan
	}
	throughput, found := s.Get(guarantees.FlowThroughput)
	best, _ := s.System.Best(guarantees.FlowThroughput)
	// Where the ideal link is nearly as slow, it is the peak rate that limits.
	ideal, _ := s.Ideal(guarantees.FlowThroughput)
	if !found || best > littleGain*throughput || ideal < littleGain*throughput {
		return
	}
	named := guarantees.FlowThroughput
	for _, g := range j.d.Goals() {
		if s.System.RoundTripForbids(g) { // the reason says so already
			return
		}
		if g.Metric.Correctable() {
			named = g.Metric
		}
	}
	j.note(roundTripLimits, note.Text(named.String()), note.Text(s.System.RoundTripLimit(named)))
}

// leastMeasuredShare is the part of its lone rate below which no flows were timed: that of a link 90% full.
const leastMeasuredShare = 0.1

const unmeasuredLoad = "over 90%, and the TCP model was measured up to 85%"

var (
	crowdedPlan  = note.Declare("crowded_plan", Warning, "the plan's load is "+unmeasuredLoad+"; set target.load to stay below")
	crowdedToday = note.Declare("crowded_today", Caution, "the load is "+unmeasuredLoad)
)

// noteCrowding warns of a plan that rests on the TCP model at a load far past those that it was measured at. Where the
// round trip takes most of a flow's time, a target leaves a link all but full.
func noteCrowding(j *job) {
	if !j.d.hasRoundTrip() || j.d.isCalibrated() { // a calibration has a note of its own
		return
	}
	s := j.Subject()
	ideal, found := s.Ideal(guarantees.FlowThroughput)
	switch crowded := found && ideal < leastMeasuredShare*s.System.FlowRate(1) && s.System.Load() > saturated; {
	case !crowded:
	case j.Plan.Exists():
		j.note(crowdedPlan)
	default:
		j.note(crowdedToday)
	}
}

// usualWindow is the most that a Linux sender keeps in flight unless it is tuned.
const usualWindow = 8 * 4e6

var largeWindow = note.Declare("large_window", Caution, "these figures take a TCP window of {window} "+
	"and no loss on the path; untuned hosts stop near {usual}, which holds a flow to {rate}")

func noteWindow(j *job) {
	if !j.d.hasRoundTrip() {
		return
	}
	throughput, _ := j.Subject().Get(guarantees.FlowThroughput)
	if window := throughput * j.d.RoundTrip; window > usualWindow {
		j.note(largeWindow, note.Quantity(window, units.Size), note.Quantity(usualWindow, units.Size),
			note.Quantity(usualWindow/j.d.RoundTrip, units.Rate))
	}
}

// The ideal model flatters if, on a short path across a country, waiting alone would add half to a flow's time.
const (
	usualRoundTrip = 0.020
	flatteringWait = 0.5
)

var idealFlatters = note.Declare("ideal_flatters", Warning, "the ideal model is likely to flatter flows this small: "+
	"at a round trip of 20 ms, TCP would take at least half as long again{fix}")

func noteFlattery(j *job) {
	d, s := j.d, j.Subject()
	size := s.System.FlowSize
	if size == 0 || d.hasRoundTrip() || d.isCalibrated() {
		return
	}
	throughput, found := s.Get(guarantees.FlowThroughput)
	if !found || d.targeted() == guarantees.SetOf(guarantees.Load) {
		return
	}
	if wait := (tcp.Path{RoundTrip: usualRoundTrip}).Wait(size, s.System.FlowRate(1)); wait >= flatteringWait*size/throughput {
		j.note(idealFlatters, note.Text(phrase.If(len(d.Classes)+len(d.Trace) == 0, "; give round_trip")))
	}
}
