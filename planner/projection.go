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
	c.changes = d.changes() && (d.traffic() > 0 || d.Duty != nil && !d.idle() || len(d.periods()) > 1)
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
	d, years := c.element.At(c.point), c.YearsTo(day)
	if d.absentAt(years) {
		return DayVerdict{Absent: true}
	}
	in := c.installed.at(years)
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
	return v
}

func (d *Description) loadOf(in *installation, traffic float64) Optional {
	if port := in.InPlace.up(0).portRate; port > 0 && port < d.PeakRate {
		traffic /= d.cycleStretch(traffic, port)
	}
	return loadOn(in.capacity, traffic)
}
