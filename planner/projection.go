package planner

import (
	"math"
	"time"
)

// A Projection is what it takes to judge today's equipment on a later day, at likely growth and with no upgrade. It is far
// smaller than the Result that it is from, so one can be kept for each element of a large study.
type Projection struct {
	element  *Element
	point    int64
	asOf     time.Time
	capacity float64
	reach    reach
	changes  bool
	judged   bool // the reach is known
	limited  bool // flows are, so no traffic overloads the equipment
}

// A DayVerdict is today's equipment with the traffic of one day.
type DayVerdict struct {
	Burden            // the LinkTraffic, under the name that programs know this field by
	Load, FailureLoad Optional

	// Status is the verdict, as Result.Today would be on that day. Normally is the same with no failure tried.
	// Neither holds unless Judged, which is false where a simulation could not find how far traffic can grow.
	Status, Normally Status
	Judged           bool
}

// Projection prepares to follow the result's traffic into the future.
func (r *Result) Projection() Projection {
	c := Projection{element: r.Element, point: r.Point, asOf: r.AsOf, reach: r.reach}
	d := &r.Current.Description
	if !r.Current.Exists() || len(d.Trace) > 0 {
		return c
	}
	c.capacity, c.limited = r.Current.System.Capacity, r.Current.System.MostFlows() > 0
	c.changes = d.changes() && (d.traffic() > 0 || d.Duty != nil && !d.idle())
	c.judged = r.Headroom.Known || math.IsInf(r.reach.normal.traffic, 1)
	return c
}

// Changes reports whether there is equipment to judge, and traffic on it that grows or falls. If not, every day is as
// today, and On judges nothing.
func (c *Projection) Changes() bool { return c.changes }

// YearsTo is the time from the result's date to a day, or zero if that is earlier.
func (c *Projection) YearsTo(day time.Time) float64 {
	return max(day.Sub(c.asOf).Hours()/(24*daysInYear), 0)
}

// On gives the verdict for a day. One before the result's date counts as that date.
func (c *Projection) On(day time.Time) DayVerdict {
	d := c.element.At(c.point)
	p := DayVerdict{Burden: d.trafficAt(c.YearsTo(day)), Judged: c.changes && c.judged}
	p.Load = c.loadOf(&d, p.Normal)
	if d.hasFailure() {
		p.FailureLoad = c.loadOf(&d, p.Failed)
	}
	if !p.Judged {
		return p
	}
	switch {
	case p.Load.Value >= 1 && !c.limited:
		p.Normally = Overloaded
	case p.Normal > c.reach.normal.traffic*(1+rounding):
		p.Normally = Short
	}
	p.Status = p.Normally
	if d.hasFailure() && p.Failed > c.reach.failed.traffic*(1+rounding) {
		p.Status = max(p.Status, Short)
	}
	return p
}

func (c *Projection) loadOf(d *Description, traffic float64) Optional {
	if port := d.installed().portRate; port > 0 && port < d.PeakRate {
		traffic /= d.cycleStretch(traffic, port)
	}
	return loadOn(c.capacity, traffic)
}
