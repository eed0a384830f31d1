package planner

import (
	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
)

var shortUntilDelivery = note.Declare("short_until_delivery", Warning,
	"it is short for {days}, from {from} until the equipment of the change {change} comes on {until}")

func noteAwaitedEquipment(j *job) {
	if j.installed.next == nil {
		return
	}
	for _, s := range j.Shortfalls() {
		if s.Awaited != "" {
			j.note(shortUntilDelivery, note.Text(phrase.Counted(s.Days(), "day")), note.Date(s.From), note.Text(s.Awaited), note.Date(s.Until))
		}
	}
}

var rentUnknown = note.Declare("rent_unknown", Caution,
	"no rent is counted for {equipment}, which the price list does not have; give it in in_place and in ports")

func noteUnknownRent(j *job) {
	if j.Schedule == nil || !j.d.PaysRent() {
		return
	}
	for in := &j.installed; in != nil; in = in.next {
		if _, listed := j.d.rentOf(in.InPlace); !listed && in.Equipment != (Equipment{}) {
			j.note(rentUnknown, note.Text(in.Equipment.String()))
		}
	}
}

var changeNeedsHorizon = note.Declare("change_needs_horizon", Warning,
	"there is no horizon, so the plan and any order are for today, and leave out the change {change}; give a horizon")

var peaksEarlier = note.Declare("peaks_earlier", Warning,
	"traffic peaks at {peak} before the horizon, so the plan is not enough on every day; give ports to have that bought")

func noteEarlierPeak(j *job) {
	if d := j.d; (d.timeline != nil || d.mixedGrowth()) && j.Plan.Exists() && j.Schedule == nil && (j.Due() || !j.Current.Exists()) {
		peak, last := d.peak(), d.trafficAt(d.Horizon)
		if most := max(peak.Normal, peak.Failed); most > max(last.Normal, last.Failed)*(1+1e-6) && j.Unknown != ForTraffic {
			j.note(peaksEarlier, note.Quantity(most, units.Rate))
		}
	}
}

func noteChangesWithoutHorizon(j *job) {
	if periods := j.d.periods(); j.d.Horizon == 0 && len(periods) > 1 && j.Unknown != "" {
		j.note(changeNeedsHorizon, note.Text(units.List(periods[1].changes, "and")))
	}
}
