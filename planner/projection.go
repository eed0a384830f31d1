package planner

import (
	"time"
)

// A Projection is what it takes to judge an element on a later day, at likely growth, with the changes that are
// planned and no upgrade. It is far smaller than the Result that it is from, so one can be kept for each element of a
// large study.
type Projection struct {
	element   *Element
	point     int64
	asOf      time.Time
	installed installation
	changes   bool
	limited   bool // flows are, so no traffic overloads the equipment
}

// A DayVerdict is today's equipment with the traffic of one day.
type DayVerdict struct {
	Burden            // the LinkTraffic, under the name that programs know this field by
	Load, FailureLoad Optional

	// Status is the verdict, as Result.Today would be on that day. Normally is the same with no failure tried.
	// Neither holds unless Judged, which is false where a simulation could not find how far traffic can grow.
	Status, Normally Status
	Judged           bool

	Absent   bool    // it is not built yet, or is gone; nothing else then holds
	Capacity float64 // on that day
}

// Projection prepares to follow the result's traffic into the future.
func (r *Result) Projection() Projection {
	c := Projection{element: r.Element, point: r.Point, asOf: r.AsOf, installed: r.installed}
	d := &r.Current.Description
	if !r.Current.Exists() && d.timeline == nil || len(d.Trace) > 0 {
		return c
	}
	c.limited = d.MaxFlows > 0 || d.Users > 0
	c.changes = d.grows() && (d.traffic() > 0 || d.Duty != nil && !d.idle()) || d.timeline != nil && len(*d.timeline) > 1
	return c
}

// Changes reports whether there is equipment to judge, and traffic on it that grows or falls. If not, every day is as
// today, and On judges nothing.
func (c *Projection) Changes() bool { return c.changes }

// YearsTo is the time from the result's date to a day, or zero if that is earlier.
func (c *Projection) YearsTo(day time.Time) float64 {
	return yearsBetween(c.asOf, day)
}

// On gives the verdict for a day. One before the result's date counts as that date.
func (c *Projection) On(day time.Time) DayVerdict {
	d, years := c.description(), c.YearsTo(day)
	if d.absentAt(years) {
		return DayVerdict{Absent: true}
	}
	in := c.installedAt(&d, years)
	v := DayVerdict{Burden: d.trafficAt(years), Judged: c.changes && in.known, Capacity: in.capacity}
	v.Load = d.loadOf(in, v.Normal)
	if v.Failure.Name != "" {
		v.FailureLoad = d.loadOf(in, v.Failed)
	}
	if !v.Judged {
		return v
	}
	switch {
	case v.Load.Value >= 1 && !c.limited:
		v.Normally = Overloaded
	case v.Normal > in.limits.normal.traffic*(1+rounding):
		v.Normally = Short
	}
	if v.Status = v.Normally; in.limits.factor(v.Burden)*(1+rounding) < 1 {
		v.Status = max(v.Status, Short)
	}
	if in.limits.hasMember { // as in Result.Failure, it is the worst if it is the fullest
		if load := loadOn(in.lessOnePort(d), v.Normal); load.Value > v.FailureLoad.Value {
			v.Failed, v.Failure, v.FailureLoad = v.Normal, d.Duty.Member, load
		}
	}
	return v
}

// description has every change, since a report's dates may run past this element's horizon.
func (c *Projection) description() Description {
	d := c.element.At(c.point)
	d.Horizon = 0
	return d
}

// installedAt has no known limits for equipment that arrives past the horizon.
func (c *Projection) installedAt(d *Description, years float64) *installation {
	in := c.installed.at(years)
	if e := d.equipmentAt(years); d.timeline != nil && e != in.Equipment {
		later := *d
		later.equip(e)
		return &installation{Equipment: e, capacity: later.installed().capacity}
	}
	return in
}

// A Tolerance is what a routed link's equipment carries in one state, so that any traffic is judged by comparison.
type Tolerance struct {
	Capacity float64  // zero if there is none
	Most     Optional // within the targets, allowing for rounding; it may be infinite
	Limited  bool     // flows are, so no traffic overloads it
}

// Judge gives the verdict on some traffic, if there is one.
func (t Tolerance) Judge(traffic float64) (s Status, judged bool) {
	switch {
	case t.Capacity == 0:
		return OK, false
	case traffic >= t.Capacity && !t.Limited:
		return Overloaded, true
	case t.Most.Known && traffic > t.Most.Value:
		return Short, true
	}
	return OK, t.Most.Known || traffic == 0
}

// Tolerances gives those of a day: with nothing failed, during a failure elsewhere, and with one of the link's own ports
// down. The last is zero unless that is tried, and the link is a bundle.
func (c *Projection) Tolerances(day time.Time) (normal, failed, member Tolerance) {
	d := c.description()
	in := c.installedAt(&d, c.YearsTo(day))
	of := func(capacity float64, l limit) Tolerance {
		return Tolerance{capacity, Optional{l.traffic * (1 + rounding), in.known}, c.limited}
	}
	if in.limits.hasMember {
		member = of(in.lessOnePort(d), in.limits.member)
	}
	return of(in.capacity, in.limits.normal), of(in.capacity, in.limits.failed), member
}

func (in *installation) lessOnePort(d Description) (capacity float64) {
	d.equip(in.Equipment)
	return d.installed().lessOnePort().capacity
}

func (d *Description) loadOf(in *installation, traffic float64) Optional {
	if port := in.InPlace.up(0).portRate; port > 0 && port < d.PeakRate {
		traffic /= d.cycleStretch(traffic, port)
	}
	return loadOn(in.capacity, traffic)
}
