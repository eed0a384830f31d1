package planner

import (
	"cmp"
	"math"
	"slices"
	"time"
)

// A period is a stretch of an element's time in which no change takes effect. It lasts until the next one starts.
type period struct {
	start   float64    // in years from the result's date; the first starts at 0
	changes []string   // the names of those that start it
	absent  bool       // the element is not built yet, or is gone
	arrives *Equipment // installed from its start, in place of what was
	traffic trafficCurve
}

// A trafficCurve is the traffic of one period, with what can be promised about it. The zero value is the traffic as
// the description has it.
type trafficCurve struct {
	// at gives the traffic some years on, for a description with that traffic today and that growth.
	at func(today, growth, years float64) LinkTraffic
	// mixed is false if the traffic is exponential, at the description's growth.
	mixed bool
	// bound gives no less than the traffic at any time in an interval. If it is nil the traffic is convex, and so is
	// highest at one end.
	bound func(from, to float64) LinkTraffic
}

// unchanging is the time of an element that no change touches.
var unchanging = []period{{}}

// periods lists those that start by the horizon, or all if there is none.
func (d *Description) periods() []period {
	if d.timeline == nil {
		return unchanging
	}
	all := *d.timeline
	for d.Horizon > 0 && all[len(all)-1].start > d.Horizon {
		all = all[:len(all)-1]
	}
	return all
}

// periodAt returns the index of the period that holds at a time.
func periodAt(periods []period, years float64) (index int) {
	for index+1 < len(periods) && periods[index+1].start <= years {
		index++
	}
	return index
}

// endOf is when a period ends. The last never does.
func endOf(periods []period, index int) float64 {
	if index+1 < len(periods) {
		return periods[index+1].start
	}
	return math.Inf(1)
}

// absentAt reports an element that is not in service at a time.
func (d *Description) absentAt(years float64) bool {
	periods := d.periods()
	return periods[periodAt(periods, years)].absent
}

// trafficAt is the traffic some years on.
func (d *Description) trafficAt(years float64) LinkTraffic {
	periods := d.periods()
	return d.trafficIn(&periods[periodAt(periods, years)], years)
}

// trafficIn is the traffic that a period has, or would have, at a time.
func (d *Description) trafficIn(p *period, years float64) LinkTraffic {
	switch {
	case p.absent:
		return LinkTraffic{}
	case p.traffic.at != nil:
		return d.rescaled(p.traffic.at(d.traffic(), d.Growth, years))
	case years != 0 && d.mixedGrowth():
		return d.rescaled(d.Duty.Ahead(years))
	}
	today := LinkTraffic{Normal: d.traffic()}
	if d.hasFailure() {
		today.Failed, today.Failure = d.Duty.Traffic, d.Duty.Failure
	}
	return today.times(math.Pow(1+d.Growth, years))
}

// isExponential reports whether all of a period's traffic grows at the description's rate.
func (d *Description) isExponential(p *period) bool {
	return !p.traffic.mixed && (p.traffic.at != nil || !d.mixedGrowth())
}

// boundIn is no less than a period's traffic at any time from one to another.
func (d *Description) boundIn(p *period, from, to float64) LinkTraffic {
	if p.traffic.bound != nil {
		return d.rescaled(p.traffic.bound(from, to))
	}
	return d.trafficIn(p, to).raisedTo(d.trafficIn(p, from))
}

// finestTime is the shortest stretch, in years, that is searched for a peak of traffic that is not convex: nine hours.
const finestTime = 0.001

// peak is the most traffic of each state up to the horizon.
func (d *Description) peak() (most LinkTraffic) {
	periods := d.periods()
	for i := range periods {
		p := &periods[i]
		if p.absent || p.start > d.Horizon {
			continue
		}
		end := min(endOf(periods, i), d.Horizon)
		most = d.trafficIn(p, end).raisedTo(d.trafficIn(p, p.start)).raisedTo(most)
		if p.traffic.bound != nil {
			most = d.peakWithin(p, p.start, end, most)
		}
	}
	return most
}

// peakWithin raises the most that is known by halving each stretch whose bound is higher.
func (d *Description) peakWithin(p *period, from, to float64, most LinkTraffic) LinkTraffic {
	bound := d.boundIn(p, from, to).times(1 - rounding)
	if bound.Normal <= most.Normal && bound.Failed <= most.Failed || to-from < finestTime {
		return most
	}
	middle := (from + to) / 2
	most = most.raisedTo(d.trafficIn(p, middle))
	return d.peakWithin(p, middle, to, d.peakWithin(p, from, middle, most))
}

// An event is what a change does to one element. Fields that are nil leave things as they were.
type event struct {
	years     float64
	change    string
	absent    *bool
	equipment *Equipment
	traffic   *trafficCurve
}

// follow gives the description its timeline. Equipment that holds today becomes its own.
func (d *Description) follow(events []event) {
	slices.SortStableFunc(events, func(a, b event) int { return cmp.Compare(a.years, b.years) })
	periods := []period{{}}
	for _, e := range events {
		if last := periods[len(periods)-1]; e.years > last.start {
			periods = append(periods, period{start: e.years, absent: last.absent, traffic: last.traffic})
		}
		p := &periods[len(periods)-1]
		if e.change != "" && !slices.Contains(p.changes, e.change) {
			p.changes = append(p.changes, e.change)
		}
		if e.absent != nil {
			p.absent = *e.absent
		}
		if e.traffic != nil {
			p.traffic = *e.traffic
		}
		if e.equipment != nil && e.years == 0 {
			d.equip(*e.equipment)
		} else if e.equipment != nil {
			p.arrives = e.equipment
		}
	}
	for i, had := 1, d.equipment(); i < len(periods); i++ {
		if p := &periods[i]; p.arrives != nil && *p.arrives == had { // nothing is to be waited for
			p.arrives = nil
		} else if p.arrives != nil {
			had = *p.arrives
		}
	}
	d.timeline = nil
	if first := periods[0]; len(periods) > 1 || first.absent || first.traffic.mixed {
		d.timeline = &periods
	}
}

// equipment is what the description has today.
func (d *Description) equipment() Equipment {
	return Equipment{d.InPlace, d.Capacity, d.Radio.Carriers}
}

func (d *Description) equip(e Equipment) {
	d.InPlace, d.Capacity, d.Radio.Carriers = e.InPlace, e.Capacity, e.Carriers
}

// equipmentAt is what is in place or has arrived by some time, with nothing bought.
func (d *Description) equipmentAt(years float64) Equipment {
	e := d.equipment()
	for _, p := range d.periods() {
		if p.arrives != nil && p.start <= years {
			e = *p.arrives
		}
	}
	return e
}

// servesNever reports an element that is in service on no day.
func (d *Description) servesNever() bool {
	return !slices.ContainsFunc(d.periods(), func(p period) bool { return !p.absent })
}

// InService gives the days on which a change puts the element into service and takes it out. Each is zero if no
// change does.
func (r *Result) InService() (from, until time.Time) {
	if r.Element == nil || r.Element.Description.timeline == nil {
		return from, until
	}
	d := r.Element.At(r.Point)
	periods := d.periods()
	for i, p := range periods[1:] {
		switch was := periods[i].absent; {
		case was && !p.absent && periods[0].absent && from.IsZero():
			from = r.dayAfter(p.start)
		case was && !p.absent:
			until = time.Time{}
		case p.absent && !was:
			until = r.dayAfter(p.start)
		}
	}
	return from, until
}

// HasChanges reports whether dated changes alter the element's traffic or equipment, or put it in or out of service.
func (d *Description) HasChanges() bool { return len(d.periods()) > 1 }

// Levels gives the element's traffic on each later date on which a change takes effect.
func (r *Result) Levels() (levels []Level) {
	if !r.Element.Description.HasChanges() || r.Status == Failed {
		return nil
	}
	d := r.Element.At(r.Point)
	for _, p := range d.periods()[1:] {
		levels = append(levels, Level{r.dayAfter(p.start), d.trafficIn(&p, p.start).Normal})
	}
	return levels
}

// Unbuilt reports an element that a change puts into service on a later day.
func (r *Result) Unbuilt() bool { return r.Element != nil && r.Element.Description.absentAt(0) }
