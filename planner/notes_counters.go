package planner

import (
	"github.com/dimension/dimension/cellmodel"
	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
)

// A model is far from a cell's counters outside these ratios of measured to modelled throughput. The bound is closer
// on the side on which a plan would fall short.
const (
	leastRatio = 0.8
	mostRatio  = 1.5
)

// saturated is the utilisation above which carried traffic says little of demand.
const saturated = 0.9

var (
	farFromCounters = note.Declare("far_from_counters", Warning,
		"the model is far from the counters: measured user throughput is {ratio} times its figure {when}{fix}")
	hiddenDemand = note.Declare("hidden_demand", Warning,
		"the {kind} is over 90% full when busy, so the traffic that it carries hides demand, and the plan may be too small")
	countersMiss = note.Declare("counters_miss", Warning,
		"the cell's own counters miss the target on {metric}: in the busiest tenth of the samples, users got {value}")
)

var nearLineRate = note.Declare("near_line_rate", Warning,
	"octet counters leave out 20 bytes of each Ethernet frame, so a full port reads 97% or less; at {load} this one may be full already")

// noteLineRate warns of a measured load that looks as if there were room.
func noteLineRate(j *job) {
	if load := j.Current.System.Load(); len(j.Swept) == 0 && j.Current.Exists() && load > saturated && load < 1 {
		j.note(nearLineRate, note.Rough(load, units.Share))
	}
}

// noteCounters says where an element's own counters speak against its figures.
func noteCounters(j *job) {
	m, d := j.Element.Measured, j.d
	if m == nil {
		return
	}
	if !d.isCell() {
		noteLineRate(j)
		return
	}
	noteMeasuredShortfall(j, m.BusyThroughput)
	ratio, when := m.BusyThroughput.Value/m.busyModelled, "in the busiest tenth of the samples"
	far := func(ratio float64) bool { return ratio < leastRatio || ratio > mostRatio }
	found := m.busyModelled > 0
	if !(found && far(ratio)) && !d.isCalibrated() {
		ratio, when, found = m.ThroughputRatio.Value, "at the median", m.ThroughputRatio.Known
	}
	if found && far(ratio) {
		j.Counters.FarFromModel = true
		canCalibrate := !d.isCalibrated() && m.Samples >= cellmodel.LeastSamples
		j.note(farFromCounters, note.Rough(ratio, units.Number), note.Text(when),
			note.Text(phrase.If(canCalibrate, "; measured.calibrate plans on the counters")))
	}
	load := m.BusyUtilisation.Value
	if len(j.Swept) == 0 {
		today, _ := j.Current.Get(guarantees.Load)
		load = max(load, today)
	}
	if load > saturated {
		j.note(hiddenDemand, note.Text(Cell.String()))
	}
}

func noteMeasuredShortfall(j *job, busy Optional) {
	if !busy.Known {
		return
	}
	for _, g := range j.d.Goals() {
		value := busy.Value
		if g.Metric == guarantees.MeanTransferTime {
			value = j.d.flowSize() / busy.Value
		} else if g.Metric.Unit() != string(units.Rate) {
			continue
		}
		if !g.MetBy(value) {
			j.Counters.MissTarget = true
			j.note(countersMiss, note.Text(g.String()), note.Text(g.Against(value)))
		}
	}
}

var (
	saturatedPlan = note.Declare("saturated_plan", Warning, "the plan runs the cell over 90% full, "+
		"where carried traffic hides demand and the fit says little; set target.load to stay below")
	leansOnPeers = note.Declare("leans_on_peers", Caution,
		"the cell has only {samples} samples, so the slope and the range of its calibration lean on the other cells")
	closeCalibration = note.Declare("close_calibration", Caution,
		"at the low end of the calibration's range, today's {metric} is {value}")
)

// noteCloseCalibration warns of a verdict or a plan that the fit cannot vouch for.
func noteCloseCalibration(j *job) {
	fit := j.d.Calibration
	if fit == nil {
		return
	}
	if fit.Samples > 0 && fit.Samples < cellmodel.LeastSamples {
		j.note(leansOnPeers, note.Count(fit.Samples))
	}
	if load, _ := j.Plan.Get(guarantees.Load); load > saturated {
		j.note(saturatedPlan)
	}
	if !j.Current.Exists() || j.Today != OK {
		return
	}
	for _, g := range j.d.Goals() {
		if j.Current.Method(g.Metric) != guarantees.Calibrated {
			continue
		}
		if value, found := j.Current.scaledFigure(g.Metric, fit.Low); found && !g.MetBy(value) {
			j.note(closeCalibration, note.Text(g.String()), note.Text(g.Against(value)))
		}
	}
}
