package planner

import (
	"math"
	"slices"

	"github.com/dimension/dimension/solver"
)

// rounding is the share by which two figures may differ and still be the same.
const rounding = 1e-9

// mixedGrowth reports whether the traffic is a sum of demands that grow at different rates.
func (d *Description) mixedGrowth() bool { return d.Duty != nil && d.Duty.Ahead != nil }

// changes reports whether the traffic differs from one day to the next.
func (d *Description) changes() bool { return d.Growth != 0 || d.mixedGrowth() }

// trafficAt is the traffic some years on.
func (d *Description) trafficAt(years float64) LinkTraffic {
	if years != 0 && d.mixedGrowth() {
		return d.Duty.Ahead(years)
	}
	factor := math.Pow(1+d.Growth, years)
	b := LinkTraffic{Normal: d.traffic() * factor}
	if d.hasFailure() {
		b.Failed, b.Failure = d.Duty.Traffic*factor, d.Duty.Failure
	}
	return b
}

// Ahead gives the element's likely traffic some years after the result's date.
func (r *Result) Ahead(years float64) LinkTraffic {
	d := r.Element.At(r.Point)
	return d.trafficAt(years)
}

// scaleDemand multiplies the traffic.
func (d *Description) scaleDemand(factor float64) {
	d.Demand.amount *= factor
	d.Classes = slices.Clone(d.Classes)
	for k := range d.Classes {
		d.Classes[k].Traffic *= factor
	}
	if d.Duty != nil {
		d.Duty = d.Duty.scaled(factor)
	}
}

// growBy moves the description some years ahead.
func (d *Description) growBy(years float64) {
	switch {
	case years == 0:
	case d.mixedGrowth():
		d.carry(d.trafficAt(years))
	case d.Growth != 0:
		d.scaleDemand(math.Pow(1+d.Growth, years))
	}
}

// carry sets a routed link's traffic.
func (d *Description) carry(b LinkTraffic) {
	duty := *d.Duty
	duty.Traffic, duty.Failure, duty.Ahead = b.Failed, b.Failure, nil
	d.Demand, d.Duty = Traffic(b.Normal), &duty
}

// peak is the most traffic of each state up to the horizon. Traffic is convex in time, so that is at one end.
func (d *Description) peak() LinkTraffic {
	now, most := d.trafficAt(0), d.trafficAt(d.Horizon)
	most.Normal = max(most.Normal, now.Normal)
	if now.Failed > most.Failed {
		most.Failed, most.Failure = now.Failed, now.Failure
	}
	return most
}

// alreadyOver stands for the time at which a limit was passed that is passed today.
const alreadyOver = -1

// farthest is the number of years beyond which nothing is said to run out under mixed growth.
const farthest = 100

// yearsUntil is when one state's traffic first passes a limit, or infinity. The traffic is raised by exp(spread·√years),
// which gives the top of a forecast's range.
func (d *Description) yearsUntil(limit, spread float64, of func(LinkTraffic) float64) float64 {
	today := of(d.trafficAt(0))
	switch {
	case limit == 0 || today > limit*(1+rounding):
		return alreadyOver
	case today == 0 || math.IsInf(limit, 1):
		return math.Inf(1)
	case !d.mixedGrowth():
		return firstCrossing(max(math.Log(limit/today), 0), math.Log1p(d.Growth), spread)
	}
	// A convex curve that starts below the limit crosses it once at most.
	room := func(years float64) float64 { return 1 - of(d.trafficAt(years))*math.Exp(spread*math.Sqrt(years))/limit }
	bracket, err := solver.Enclose(room, 1, 1e-9, farthest, 1)
	if err == solver.ErrAlwaysMet {
		return math.Inf(1)
	}
	if err != nil {
		return 0
	}
	years, _ := solver.Refine(room, bracket, 1e-12)
	return years
}

// firstCrossing is the time t after which growth·t + spread·√t first exceeds gap ≥ 0, or infinity. That is a quadratic
// in √t; each root is written in the form that subtracts no like terms.
func firstCrossing(gap, growth, spread float64) float64 {
	discriminant := spread*spread + 4*growth*gap
	switch {
	case spread <= 0 && growth <= 0, discriminant < 0:
		return math.Inf(1)
	case spread == 0:
		return gap / growth
	case spread < 0:
		root := (math.Sqrt(discriminant) - spread) / (2 * growth)
		return root * root
	}
	root := 2 * gap / (spread + math.Sqrt(discriminant))
	return root * root
}
