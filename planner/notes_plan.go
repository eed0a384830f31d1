package planner

import (
	"math"
	"slices"

	"github.com/dimension/dimension/internal/units"
)

// notePlan warns where the plan or the schedule, taken at its word, would lead to buying too little or too late.
func (a *answerer) notePlan() error {
	a.noteFallingTraffic()
	a.noteOrderPastHorizon()
	a.noteCarriers()
	a.noteMeasuredTraffic()
	return a.notePortsInPlace()
}

// noteFallingTraffic gives the answer for today, where that for the horizon is too little and nothing installed will do.
func (a *answerer) noteFallingTraffic() {
	d := a.d
	falls := d.Growth < 0 && d.Horizon > 0 && !d.mixedGrowth()
	if !falls || !a.Plan.Exists() || a.Unknown == ForTraffic || a.Current.Exists() && a.Today == OK {
		return
	}
	const warning = "traffic is falling, so the plan is not enough before the horizon"
	today := d.rough()
	today.Horizon = 0
	var answer Optional
	if !d.slow() {
		answer = today.unknownValue(a.ctx)
	}
	if !answer.Known {
		a.note(warning + "; remove the horizon to plan for today")
		return
	}
	field, _ := FieldNamed(a.Unknown.Key())
	if planned, _ := field.Get(&a.Plan); planned == answer.Value {
		return
	}
	unit, side := units.Dimension(field.Unit), units.Down
	if a.Unknown.Least() {
		side = units.Up
	}
	if unit != units.Count {
		answer.Value = units.Round(answer.Value, 3, side)
	}
	a.note(warning + "; for today's traffic the answer is " + units.Format(answer.Value, unit))
}

// nextReview is the time, in years, within which an order cannot be left for a later review to find.
const nextReview = 90 / daysInYear

// noteOrderPastHorizon warns of an order that is pressing, though no schedule has it.
func (a *answerer) noteOrderPastHorizon() {
	lead, s := a.d.Budget.LeadTime, a.Schedule
	if a.Today != OK || !a.YearsLeft.Known || a.YearsLeft.Value-lead > nextReview {
		return
	}
	when := "must be ordered within 90 days"
	if a.YearsLeft.Value < lead {
		when = "is already late, given lead_time"
	}
	switch {
	case s == nil && lead > 0:
		a.note("an upgrade " + when)
	case s != nil && len(s.Steps) == 0 && s.SiteBy.IsZero():
		a.note("an upgrade " + when + ", but is not in the schedule, which ends before it is needed; give a longer horizon")
	}
}

// noteCarriers says what a cell's schedule lacks.
func (a *answerer) noteCarriers() {
	d := a.d
	if a.Schedule == nil || !d.isCell() {
		return
	}
	if d.targeted() == 0 {
		a.note("with no target, a carrier is added only once the cell is full, when users get next to nothing; " +
			"set a target, such as target.flow_throughput")
	}
	if d.Budget.CarrierCost == 0 && len(a.Schedule.Steps) > 0 {
		a.note("the carriers in the schedule count as free; give carrier_cost")
	}
}

// noteMeasuredTraffic warns where what a link carried is not what its users wanted.
func (a *answerer) noteMeasuredTraffic() {
	m, d := a.Element.Measured, a.d
	if m == nil || len(a.Swept) > 0 {
		return
	}
	if d.traffic() == 0 && slices.ContainsFunc(m.History, func(l Level) bool { return l.Traffic > 0 }) {
		a.note("the measured traffic is now nil, though earlier weeks had some; check that it is still being measured")
	}
	// Well past full, the traffic cannot have been measured on this capacity, which is then a question of what if.
	const full = 1.02
	if load := a.Current.System.Load(); !d.isCell() && a.Current.Exists() && load > saturated && load <= full {
		a.note("the link is over 90% full when busy, so the traffic that it carries hides demand, " +
			"and the plan may be too small")
	}
}

// notePortsInPlace counts the ports that it takes, where no price list leads to an order, and dividing the planned
// capacity by the rate of those in place would give too few.
func (a *answerer) notePortsInPlace() error {
	d := a.d
	unpriced := d.InPlace.Count > 0 && len(d.Ports) == 0
	if !unpriced || !a.Unknown.findsCapacity() || !a.Due() {
		return nil
	}
	const onePipe = "the plan is for one pipe, but a flow rides one port"
	priced := *d
	priced.Ports = []Port{{Rate: d.InPlace.Rate}}
	if priced.slow() || len(d.Trace) > 0 {
		if a.Plan.System.Capacity > d.InPlace.Rate && (d.PeakRate == 0 || d.PeakRate > d.InPlace.Rate) {
			a.note(onePipe + ", so a bundle may need more; give ports to have them counted")
		}
		return nil
	}
	days, err := a.peakDays()
	if err != nil || len(days) == 0 {
		return err
	}
	count, _, err := a.portsForAll(days, d.InPlace.Rate)
	if err != nil {
		return err
	}
	var pipe float64
	for _, day := range days {
		pipe = max(pipe, day.pipe.Capacity)
	}
	switch {
	case count == 0:
		a.note(onePipe + ": no number of ports of " + units.Format(d.InPlace.Rate, units.Rate) + " meets the targets")
	case float64(count) > math.Ceil(pipe/d.InPlace.Rate):
		bundle := tier{Bundle: Bundle{d.InPlace.Rate, count + d.SparePorts}}
		a.note(onePipe + ": as a bundle it takes " + bundle.String())
	}
	return nil
}
