package planner

import (
	"fmt"
	"slices"

	"github.com/dimension/dimension/cellmodel"
	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/queue/tcp"
)

// noteField names the practical model, and says where real users will get something other than the figures.
func (a *answerer) noteField() error {
	if a.d.hasRoundTrip() || a.d.isCalibrated() {
		a.correction = a.d.correction(guarantees.FlowThroughput)
		a.noteIdealTargets()
	}
	a.noteCounters()
	a.noteCloseCalibration()
	switch {
	case a.d.hasRoundTrip():
		a.noteRoundTripLimit()
		a.noteWindow()
		a.noteCrowding()
	case !a.d.isCalibrated():
		a.noteFlattery()
	}
	return nil
}

// noteIdealTargets names the targets that a round trip or a calibration does not reach.
func (a *answerer) noteIdealTargets() {
	d := a.d
	s := guarantees.System{Path: d.path(), Calibration: d.Calibration}
	var names []string
	for m := range guarantees.Metrics() {
		if d.Targets[m] > 0 && s.LeavesIdeal(m) {
			names = append(names, m.String())
		}
	}
	if len(names) > 0 {
		lacking := phrase.If(d.hasRoundTrip(), "the round trip")
		if d.isCalibrated() {
			lacking = "the calibration"
		}
		a.note(fmt.Sprintf("%s does not apply to %s: that target is judged on the ideal model, "+
			"and users may get worse", lacking, units.List(names, "and")))
	}
	if slices.ContainsFunc(a.Checks, func(c Check) bool { return c.Formula.Known }) {
		a.note("where the simulation is set beside a formula, both are the ideal figures only")
	}
}

// littleGain is the most by which endless capacity may speed flows up, for the round trip to count as their limit.
const littleGain = 1.25

func (a *answerer) noteRoundTripLimit() {
	s := &a.Current
	if a.Plan.System.Capacity > s.System.Capacity { // more capacity is needed, so it is the plan that matters
		s = &a.Plan
	}
	throughput, found := s.Get(guarantees.FlowThroughput)
	best, _ := s.System.Best(guarantees.FlowThroughput)
	// Where the ideal link is nearly as slow, it is the peak rate that limits.
	ideal, _ := s.Ideal(guarantees.FlowThroughput)
	if !found || best > littleGain*throughput || ideal < littleGain*throughput {
		return
	}
	named := guarantees.FlowThroughput
	for _, g := range a.d.Goals() {
		if s.System.RoundTripForbids(g) { // the reason says so already
			return
		}
		if g.Metric.Correctable() {
			named = g.Metric
		}
	}
	a.note("more capacity would do little for " + named.String() + ": " + s.System.RoundTripLimit(named))
}

// leastMeasuredShare is the part of its lone rate below which no flows were timed: that of a link 90% full.
const leastMeasuredShare = 0.1

// noteCrowding warns of a plan that rests on the TCP model at a load far past those that it was measured at. Where the
// round trip takes most of a flow's time, a target leaves a link all but full.
func (a *answerer) noteCrowding() {
	s := a.Subject()
	ideal, found := s.Ideal(guarantees.FlowThroughput)
	crowded := found && ideal < leastMeasuredShare*s.System.FlowRate(1) && s.System.Load() > saturated
	const unmeasured = "over 90%, and the TCP model was measured up to 85%"
	switch {
	case !crowded || a.d.isCalibrated(): // which has a note of its own
	case a.Plan.Exists():
		a.note("the plan's load is " + unmeasured + "; set target.load to stay below")
	default:
		a.note("the load is " + unmeasured)
	}
}

// usualWindow is the most that a Linux sender keeps in flight unless it is tuned.
const usualWindow = 8 * 4e6

func (a *answerer) noteWindow() {
	throughput, _ := a.Subject().Get(guarantees.FlowThroughput)
	window := throughput * a.d.RoundTrip
	if window > usualWindow {
		a.note(fmt.Sprintf("these figures take a TCP window of %s and no loss on the path; "+
			"untuned hosts stop near %s, which holds a flow to %s",
			units.Format(window, units.Size), units.Format(usualWindow, units.Size),
			units.Format(usualWindow/a.d.RoundTrip, units.Rate)))
	}
}

// The ideal model flatters if, on a short path across a country, waiting alone would add half to a flow's time.
const (
	usualRoundTrip = 0.020
	flatteringWait = 0.5
	flatteryNote   = "the ideal model is likely to flatter flows this small: " +
		"at a round trip of 20 ms, TCP would take at least half as long again"
)

func (a *answerer) noteFlattery() {
	s := a.Subject()
	size := s.System.FlowSize
	throughput, found := s.Get(guarantees.FlowThroughput)
	if !found || size == 0 || a.d.targeted() == guarantees.SetOf(guarantees.Load) {
		return
	}
	wait := tcp.Path{RoundTrip: usualRoundTrip}.Wait(size, s.System.FlowRate(1))
	switch {
	case wait < flatteringWait*size/throughput:
	case len(a.d.Classes)+len(a.d.Trace) > 0:
		a.note(flatteryNote)
	default:
		a.note(flatteryNote + "; give round_trip")
	}
}

// A model is far from a cell's counters outside these ratios of measured to modelled throughput. The bound is closer
// on the side on which a plan would fall short.
const (
	leastRatio = 0.8
	mostRatio  = 1.5
)

// saturated is the utilisation above which a cell's carried traffic says little of its demand.
const saturated = 0.9

// noteCounters says where a cell's own counters speak against its figures.
func (a *answerer) noteCounters() {
	m, d := a.Element.Measured, a.d
	if m == nil || !d.isCell() {
		return
	}
	a.noteMeasuredShortfall(m.BusyThroughput)
	ratio, when := m.BusyThroughput.Value/m.busyModelled, "in the busiest tenth of the samples"
	far := func(ratio float64) bool { return ratio < leastRatio || ratio > mostRatio }
	found := m.busyModelled > 0
	if !(found && far(ratio)) && !d.isCalibrated() {
		ratio, when, found = m.ThroughputRatio.Value, "at the median", m.ThroughputRatio.Known
	}
	if found && far(ratio) {
		a.Counters.FarFromModel = true
		canCalibrate := !d.isCalibrated() && m.Samples >= cellmodel.LeastSamples
		a.note("the model is far from the counters: measured user throughput is " + units.Digits(ratio, 2) +
			" times its figure " + when + phrase.If(canCalibrate, "; measured.calibrate plans on the counters"))
	}
	load := m.BusyUtilisation.Value
	if len(a.Swept) == 0 {
		today, _ := a.Current.Get(guarantees.Load)
		load = max(load, today)
	}
	if load > saturated {
		a.note("the cell is over 90% full when busy, so the traffic that it carries hides demand, " +
			"and the plan may be too small")
	}
}

func (a *answerer) noteMeasuredShortfall(busy Optional) {
	if !busy.Known {
		return
	}
	for _, g := range a.d.Goals() {
		value := busy.Value
		if g.Metric == guarantees.MeanTransferTime {
			value = a.d.flowSize() / busy.Value
		} else if g.Metric.Unit() != string(units.Rate) {
			continue
		}
		if !g.MetBy(value) {
			a.Counters.MissTarget = true
			a.note(fmt.Sprintf("the cell's own counters miss the target on %v: in the busiest tenth of the samples, "+
				"users got %s", g, g.Against(value)))
		}
	}
}

// noteCloseCalibration warns of a verdict or a plan that the fit cannot vouch for.
func (a *answerer) noteCloseCalibration() {
	fit := a.d.Calibration
	if fit == nil {
		return
	}
	if load, _ := a.Plan.Get(guarantees.Load); load > saturated {
		a.note("the plan runs the cell over 90% full, where carried traffic hides demand and the fit says little; " +
			"set target.load to stay below")
	}
	if !a.Current.Exists() || a.Today != OK {
		return
	}
	for _, g := range a.d.Goals() {
		if a.Current.Method(g.Metric) != guarantees.Calibrated {
			continue
		}
		if value, found := a.Current.scaledFigure(g.Metric, fit.Low); found && !g.MetBy(value) {
			a.note(fmt.Sprintf("at the low end of the calibration's range, today's %v is %s", g, g.Against(value)))
		}
	}
}
