// Package planner answers descriptions of links and cells: today's state and verdict, the plan, when today's capacity
// runs out, and what to order. It runs one description or millions, and touches no file.
//
// Rates are in bit/s, sizes in bit, times in seconds, distances in metres and shares are fractions. Growth is per year,
// and a horizon in years.
package planner

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/dimension/dimension/cellmodel"
	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/queue"
	"github.com/dimension/dimension/queue/sim"
	"github.com/dimension/dimension/queue/sizes"
)

// A Description is a link or a cell, its targets and its unknown. A field that is zero is not given.
type Description struct {
	Kind       Kind
	Capacity   float64 // installed today; in a cell, that of one carrier, in place of a radio model
	InPlace    Bundle  // today's ports, which give Capacity
	Demand     Demand  // with classes, their total, which they share in proportion to their own traffic
	FlowSize   float64
	MaxFlows   int
	PeakRate   float64 // the most that one flow can use; in a cell, that of the power law
	Users      int
	Percentile float64
	Sizes      sizes.Distribution
	Arrivals   sizes.Distribution
	Trace      sim.Trace
	Classes    []guarantees.Class
	Radio      Radio

	// Subscribers is their total, which classes share in proportion to their own. With SubscriberTraffic, the mean of each
	// in the busy hour, it gives the traffic, unless Demand does. Growth is of that mean.
	Subscribers, SubscriberTraffic float64
	Streaming                      queue.Streaming
	Unpooled                       bool // each port takes an equal part of the subscribers, and lends the others nothing

	RoundTrip     float64                // with it, transfer times and flow throughput are those of TCP
	InitialWindow int                    // in segments
	Calibration   *cellmodel.Calibration // of a cell; Element.Calibrate fits it

	Length float64 // of a link, for rent by the kilometre

	Targets guarantees.Targets
	Solve   Unknown
	Duty    *RoutedTraffic // of a link in a routed network

	AsOf       time.Time // the date that counts as today; the clock's if zero
	Growth     float64
	Forecast   *Forecast // if Growth was fitted to measurements
	Horizon    float64
	Ports      []Port
	SparePorts int
	Budget     Budget

	Brief      bool           // one of many: leave out costly figures that are neither targeted nor in Show
	Show       guarantees.Set // figures to give even so
	ShowFlows  bool           // give each flow of a trace in the results
	Simulate   bool           // simulate also what has a formula
	Simulation sim.Options    // its TimeLimit is for the whole result, and 30 s if zero

	vacant        bool      // Subscribers was given as 0, which leaves the classes' own only their mix
	allowRounding bool      // as in guarantees.System
	failure       *Failure  // which case of a routed link this is; nil for the normal one
	timeline      *[]period // nil if no change touches it, and its traffic is convex
}

// Radio describes a cell by one of a power law, a curve or a CQI table.
type Radio struct {
	InnerRadius, Exponent float64 // of the power law
	Curve                 cellmodel.Points
	Radius                float64

	CQITable              cellmodel.CQITable
	CQIShares, CQISamples []float64
	Bandwidth, Overhead   float64
	Layers                int

	Carriers int
	Area     float64 // to cover, in m²
}

// Demand is the traffic, in one of three forms. The zero value is not given, which is not the same as no traffic.
type Demand struct {
	amount float64
	form   demandForm
}

type demandForm int

const (
	asTraffic demandForm = iota + 1
	asArrivalRate
	asDensity
)

// Traffic is demand in bit/s.
func Traffic(rate float64) Demand { return Demand{rate, asTraffic} }

// ArrivalRate is demand in flows a second.
func ArrivalRate(rate float64) Demand { return Demand{rate, asArrivalRate} }

// TrafficDensity is a cell's demand in bit/s per m².
func TrafficDensity(density float64) Demand { return Demand{density, asDensity} }

// targeted holds the metrics that have a target, on the whole or on a class.
func (d *Description) targeted() guarantees.Set {
	set := d.Targets.Set()
	for k := range d.Classes {
		set |= d.Classes[k].Targets.Set()
	}
	if d.Duty != nil {
		set |= d.Duty.Targets.Set()
	}
	return set
}

// Goals lists the targets.
func (d *Description) Goals() []guarantees.Goal {
	return guarantees.Goals(&guarantees.System{Classes: d.Classes}, &d.Targets)
}

func (d *Description) hasDemand() bool {
	return d.Demand.form != 0 || len(d.Classes) > 0 || len(d.Trace) > 0 || d.SubscriberTraffic > 0
}

func (d *Description) isSized() bool {
	unsized := func(c guarantees.Class) bool { return meanSize(c.FlowSize, c.Sizes) == 0 }
	return d.flowSize() > 0 || len(d.Classes) > 0 && !slices.ContainsFunc(d.Classes, unsized) || len(d.Trace) > 0
}

func (d *Description) isLimited() bool {
	return d.MaxFlows > 0 || d.Solve == ForMaxFlows || d.Solve == ForCapacityAndLimit
}

func (d *Description) isCell() bool { return d.Kind == Cell }

func (d *Description) hasPowerLaw() bool {
	return d.Kind == Cell && (d.PeakRate > 0 || d.Radio.InnerRadius > 0 || d.Radio.Exponent > 0)
}

func (d *Description) hasDisk() bool { return d.hasPowerLaw() || len(d.Radio.Curve) > 0 }

func (d *Description) carriers() float64 { return float64(max(d.Radio.Carriers, 1)) }

// hasCapacity reports whether the description says enough to know what is installed.
func (d *Description) hasCapacity() bool {
	if d.hasDisk() {
		return d.Radio.Radius > 0 && (d.PeakRate > 0 || len(d.Radio.Curve) > 0)
	}
	return d.Capacity > 0 || d.InPlace.Count > 0 || d.Radio.CQITable != ""
}

// Complete reports whether the description gives both capacity and traffic, and so has a state today.
func (d *Description) Complete() bool { return d.hasCapacity() && d.hasDemand() && !d.absentAt(0) }

func (d *Description) curve() cellmodel.Curve {
	if len(d.Radio.Curve) > 0 {
		return d.Radio.Curve
	}
	return cellmodel.PowerLaw{PeakRate: cmp.Or(d.PeakRate, 1), InnerRadius: d.Radio.InnerRadius, Exponent: d.Radio.Exponent}
}

// coverage is nil for a disk whose radius is the unknown. An unknown peak rate or capacity is taken as 1.
func (d *Description) coverage() (cellmodel.Coverage, error) {
	r := &d.Radio
	switch {
	case d.hasDisk() && r.Radius == 0:
		return nil, nil
	case d.hasDisk():
		return cellmodel.NewDisk(d.curve(), r.Radius)
	case r.CQITable == "":
		return cellmodel.MixOfShares([]float64{cmp.Or(d.Capacity, 1)}, []float64{1})
	}
	rates, err := r.CQITable.Rates(r.Bandwidth, float64(max(r.Layers, 1)), r.Overhead)
	switch {
	case err != nil:
		return nil, err
	case len(r.CQIShares) > 0:
		return cellmodel.MixOfShares(rates, r.CQIShares)
	}
	return cellmodel.MixOfSamples(rates, r.CQISamples)
}

// flowSize is the one given, or else the mean of empirical sizes.
func (d *Description) flowSize() float64 { return meanSize(d.FlowSize, d.Sizes) }

func meanSize(given float64, shape sizes.Distribution) float64 {
	if empirical, ok := shape.(*sizes.Empirical); ok && given == 0 {
		return empirical.Mean()
	}
	return given
}

// traffic is today's in bit/s, in whichever form it is given. A trace has its own.
func (d *Description) traffic() float64 {
	switch d.Demand.form {
	case asArrivalRate:
		return d.Demand.amount * d.flowSize()
	case asDensity:
		return d.Demand.amount * (math.Pi * d.Radio.Radius * d.Radio.Radius)
	case asTraffic:
		return d.Demand.amount
	}
	return d.subscribedTraffic()
}

func (d *Description) classTraffic() (total float64) {
	for k := range d.Classes {
		total += d.ownTraffic(&d.Classes[k])
	}
	return total
}
