package planner

import (
	"time"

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
	"no rent is counted for {equipment}, as the price list has no such port; describe it with in_place, and add its rate to ports")

func noteUnknownRent(j *job) {
	for _, e := range j.unknownRents(j.d) {
		j.note(rentUnknown, note.Text(e.String()))
	}
}

// unknownRents lists the equipment, in place or on order, that a price list with rents does not have.
func (r *Result) unknownRents(d *Description) (unknown []Equipment) {
	for in := &r.installed; in != nil && r.Schedule != nil && d.PaysRent(); in = in.next {
		if _, listed := d.rentOf(in.InPlace); !listed && in.Equipment != (Equipment{}) {
			unknown = append(unknown, in.Equipment)
		}
	}
	return unknown
}

var (
	pastTraffic = note.Declare("past_traffic", Caution,
		"the change {change} of {date} is applied to today's traffic; if that has it already, remove the change")
	oneWay = note.Declare("one_way", Caution, "the network is directed, so this new link runs one way only; build the opposite link too")
)

// age is how long before a day the change is dated, in years.
func (c *Change) age(today time.Time) float64 {
	if c.Date.IsZero() {
		return 0
	}
	return yearsBetween(c.Date, today)
}

func (c *Change) pastTraffic() Note { return pastTraffic.With(note.Text(c.Name), note.Date(c.Date)) }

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
