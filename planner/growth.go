package planner

import (
	"math"
	"slices"
)

// rounding is the share by which two figures may differ and still be the same.
const rounding = 1e-9

// mixedGrowth reports whether the traffic is a sum of demands that grow at different rates.
func (d *Description) mixedGrowth() bool { return d.Duty != nil && d.Duty.Ahead != nil }

// grows reports whether the traffic rises or falls from one day to the next.
func (d *Description) grows() bool { return d.Growth != 0 || d.mixedGrowth() }

// changes reports whether any later day differs from today.
func (d *Description) changes() bool { return d.grows() || len(d.periods()) > 1 }

// Ahead gives the element's likely traffic some years after the result's date.
func (r *Result) Ahead(years float64) LinkTraffic {
	d := r.Element.At(r.Point)
	return d.trafficAt(years)
}

// scaleDemand multiplies the traffic.
func (d *Description) scaleDemand(factor float64) {
	d.Demand.amount *= factor
	d.SubscriberTraffic *= factor
	d.Classes = slices.Clone(d.Classes)
	for k := range d.Classes {
		d.Classes[k].Traffic *= factor
		d.Classes[k].SubscriberTraffic *= factor
	}
	if d.Duty != nil {
		d.Duty = d.Duty.scaled(factor)
	}
}

// growBy moves the description some years ahead, to the traffic and the equipment of that day.
func (d *Description) growBy(years float64) {
	switch {
	case d.timeline != nil || years != 0 && d.mixedGrowth():
		d.equip(d.equipmentAt(years))
		d.carry(d.trafficAt(years))
	case years != 0 && d.Growth != 0:
		d.scaleDemand(math.Pow(1+d.Growth, years))
	}
}

// carry makes the description that of one day, with the given traffic.
func (d *Description) carry(t LinkTraffic) {
	d.timeline = nil
	switch today := d.traffic(); {
	case d.Duty != nil:
		routed := *d.Duty
		routed.Traffic, routed.Failure, routed.Ahead, routed.scale = t.Failed, t.Failure, nil, 0
		d.Demand, d.Duty = Traffic(t.Normal), &routed
	case today > 0:
		d.scaleDemand(t.Normal / today)
	default:
		d.Demand = Traffic(t.Normal)
	}
}
