package planner

import (
	"math"
	"slices"

	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/internal/units"
)

// These notes warn where the plan or the schedule, taken at its word, would lead to buying too little or too late.

const trafficFalls = "traffic is falling, so the plan is not enough before the horizon"

var (
	fallingTraffic       = note.Declare("falling_traffic", Warning, trafficFalls+"; remove the horizon to plan for today")
	fallingTrafficAnswer = note.Declare("falling_traffic", Warning, trafficFalls+"; for today's traffic the answer is {answer}")
)

// noteFallingTraffic gives the answer for today, where that for the horizon is too little and nothing installed will do.
func noteFallingTraffic(j *job) {
	d := j.d
	falls := d.Growth < 0 && d.Horizon > 0 && !d.mixedGrowth()
	if !falls || !j.Plan.Exists() || j.Unknown == ForTraffic || j.Current.Exists() && j.Today == OK {
		return
	}
	today := d.rough()
	today.Horizon = 0
	var answer Optional
	if !d.slow() {
		answer = today.unknownValue(j.ctx)
	}
	if !answer.Known {
		j.note(fallingTraffic)
		return
	}
	field, _ := FieldNamed(j.Unknown.Key())
	if planned, _ := field.Get(&j.Plan); planned == answer.Value {
		return
	}
	unit, side := units.Dimension(field.Unit), units.Down
	if j.Unknown.Least() {
		side = units.Up
	}
	if unit != units.Count {
		answer.Value = units.Round(answer.Value, 3, side)
	}
	j.note(fallingTrafficAnswer, note.Quantity(answer.Value, unit))
}

// nextReview is the time, in years, within which an order cannot be left for a later review to find.
const nextReview = 90 / daysInYear

var (
	upgradePressing  = note.Declare("upgrade_pressing", Warning, "an upgrade {when}")
	upgradeUnplanned = note.Declare("upgrade_past_horizon", Warning,
		"an upgrade {when}, but is not in the schedule, which ends before it is needed; give a longer horizon")
)

// noteOrderPastHorizon warns of an order that is pressing, though no schedule has it.
func noteOrderPastHorizon(j *job) {
	lead, s := j.d.Budget.LeadTime, j.Schedule
	if j.Today != OK || !j.YearsLeft.Known || j.YearsLeft.Value-lead > nextReview {
		return
	}
	when := "must be ordered within 90 days"
	if j.YearsLeft.Value < lead {
		when = "is already late, given lead_time"
	}
	switch {
	case s == nil && lead > 0 && j.installed.next == nil:
		j.note(upgradePressing, note.Text(when))
	case s != nil && len(s.Steps) == 0 && s.SiteBy.IsZero() && j.installed.next == nil:
		j.note(upgradeUnplanned, note.Text(when))
	}
}

var (
	carriersWithoutTarget = note.Declare("carriers_without_target", Warning, "with no target, a carrier is added "+
		"only once the cell is full, when users get next to nothing; set a target, such as target.flow_throughput")
	freeCarriers = note.Declare("free_carriers", Caution, "the carriers in the schedule count as free; give carrier_cost")
)

// noteCarriers says what a cell's schedule lacks.
func noteCarriers(j *job) {
	d := j.d
	if j.Schedule == nil || !d.isCell() {
		return
	}
	if d.targeted() == 0 {
		j.note(carriersWithoutTarget)
	}
	if d.Budget.CarrierCost == 0 && len(j.Schedule.Steps) > 0 {
		j.note(freeCarriers)
	}
}

var trafficStopped = note.Declare("traffic_stopped", Warning,
	"the measured traffic is now nil, though earlier weeks had some; check that it is still being measured")

// noteMeasuredTraffic warns where what a link carried is not what its users wanted.
func noteMeasuredTraffic(j *job) {
	m, d := j.Element.Measured, j.d
	if m == nil && (d.Duty == nil || !d.Duty.Sampled && !d.Duty.Estimated) || len(j.Swept) > 0 {
		return
	}
	if m != nil && d.traffic() == 0 && slices.ContainsFunc(m.History, func(l Level) bool { return l.Traffic > 0 }) {
		j.note(trafficStopped)
	}
	// Well past full, the traffic cannot have been measured on this capacity, which is then a question of what if.
	const full = 1.02
	if load := j.Current.System.Load(); !d.isCell() && j.Current.Exists() && load > saturated && load <= full {
		j.note(hiddenDemand, note.Text(Link.String()))
	}
}

const onePipe = "the plan is for one pipe, but a flow rides one port"

var (
	bundleMayNeedMore = note.Declare("bundle_may_need_more", Warning,
		onePipe+", so a bundle may need more; give ports to have them counted")
	bundleTooSlow    = note.Declare("bundle_too_slow", Warning, onePipe+": no number of ports of {rate} meets the targets")
	bundleForMembers = note.Declare("bundle_for_members", Warning,
		"the plan is for one pipe: as a bundle that must do without one of its ports, it takes {ports}")
	splitNeeded     = note.Declare("split_needed", Remark, "the plan is for one port; with ports of today's rate, split it over {ports}")
	bundleNeedsMore = note.Declare("bundle_needs_more", Warning, onePipe+": as a bundle it takes {ports}")
)

// notePortsInPlace counts the ports that it takes, where no price list leads to an order, and dividing the planned
// capacity by the rate of those in place would give too few.
func notePortsInPlace(j *job) {
	d := j.d
	unpriced := d.InPlace.Count > 0 && len(d.Ports) == 0
	if !unpriced || !j.Unknown.findsCapacity() || !j.Due() {
		return
	}
	priced := *d
	priced.Ports = []Port{{Rate: d.InPlace.Rate}}
	if priced.slow() || len(d.Trace) > 0 {
		if j.Plan.System.Capacity > d.InPlace.Rate && (d.PeakRate == 0 || d.PeakRate > d.InPlace.Rate) {
			j.note(bundleMayNeedMore)
		}
		return
	}
	days, err := j.peakDays()
	count := 0
	if err == nil {
		count, _, err = j.portsForAll(days, d.InPlace.Rate)
	}
	var pipe float64
	for _, day := range days {
		pipe = max(pipe, day.pipe.Capacity)
	}
	switch {
	case err != nil:
		j.note(bundleMayNeedMore)
	case len(days) == 0:
	case d.Unpooled && count > d.InPlace.Count-d.SparePorts:
		j.note(splitNeeded, note.Text(Bundle{d.InPlace.Rate, count + d.SparePorts}.String()))
	case count == 0:
		j.note(bundleTooSlow, note.Quantity(d.InPlace.Rate, units.Rate))
	case float64(count) > math.Ceil(pipe/d.InPlace.Rate) && d.triesMembers():
		j.note(bundleForMembers, note.Text(Bundle{d.InPlace.Rate, count + d.SparePorts}.String()))
	case float64(count) > math.Ceil(pipe/d.InPlace.Rate):
		j.note(bundleNeedsMore, note.Text(Bundle{d.InPlace.Rate, count + d.SparePorts}.String()))
	}
}
