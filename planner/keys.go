package planner

import (
	"slices"
	"time"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/queue/sizes"
)

// The spans reach well past any real network, and stop where arithmetic would lose its meaning.
var (
	rates     = span{least: 1e-3, most: 1e18}
	demands   = span{least: 1e-9, most: 1e18, orZero: true}
	dataSizes = span{least: 1e-3, most: 1e18}
	distances = span{least: 1e-2, most: 1e6}
	counts    = span{least: 1, most: 1e8}

	linkOnly, cellOnly = []Kind{Link}, []Kind{Cell}

	byCapacity = []Unknown{ForCapacity, ForCapacityAndLimit, ForWeights}
	byTraffic  = []Unknown{ForTraffic}
)

var numericKeys = slices.Concat(
	queueKeys, accessKeys, pathKeys, radioKeys, budgetKeys, simulationKeys,
	shapeKeys(keys.Sizes, func(d *Description) *sizes.Distribution { return &d.Sizes }),
	shapeKeys(keys.Arrivals, func(d *Description) *sizes.Distribution { return &d.Arrivals }),
	targetKeys(guarantees.Metric.OfLink, func(d *Description) *guarantees.Targets { return &d.Targets }),
)

var queueKeys = []Key{
	{
		Name: keys.Capacity, Label: "capacity", Unit: string(units.Rate),
		span: rates, role: modelled, replacedBy: byCapacity,
		Meaning:  "What is installed today. For a cell, that of one carrier, in place of a radio model.",
		accessor: field(func(d *Description) *float64 { return &d.Capacity }),
		inState:  func(s *State) (float64, bool) { return s.System.Capacity, true },
		applies:  anyDescription,
	},
	{
		Name: keys.InPlaceRate, Label: "port rate in place", Unit: string(units.Rate),
		span: rates, only: linkOnly, role: sensitive, replacedBy: byCapacity,
		Meaning:  "The rate of each port installed today. A flow rides one port.",
		accessor: field(func(d *Description) *float64 { return &d.InPlace.Rate }),
	},
	{
		Name: keys.InPlaceCount, Label: "ports in place", Unit: string(units.Count),
		span: span{least: 1, most: 1e6}, only: linkOnly, role: sensitive, replacedBy: byCapacity,
		Meaning:  "The number of ports installed today, spares included. With their rate it gives capacity.",
		accessor: field(func(d *Description) *int { return &d.InPlace.Count }),
	},
	{
		Name: keys.Traffic, Label: "traffic", Unit: string(units.Rate),
		span: demands, role: modelled, replacedBy: byTraffic,
		Meaning:  "Offered traffic: arrival rate times mean flow size.",
		accessor: demand(asTraffic),
		inState:  func(s *State) (float64, bool) { return s.System.Traffic, s.System.Has(guarantees.Load) },
		applies:  anyDescription,
	},
	{
		Name: keys.ArrivalRate, Label: "arrival rate", Unit: string(units.Frequency),
		span: demands, role: modelled, replacedBy: byTraffic,
		Meaning:  "Flows that start each second; with flow_size, in place of traffic.",
		accessor: demand(asArrivalRate),
	},
	{
		Name: keys.TrafficDensity, Label: "traffic density", Unit: string(units.Density),
		span: demands, only: cellOnly, role: modelled, replacedBy: byTraffic,
		Meaning:  "Traffic per area of the disk, in place of traffic.",
		accessor: demand(asDensity),
	},
	{
		Name: keys.FlowSize, Label: "flow size", Unit: string(units.Size),
		span: dataSizes, role: modelled,
		Meaning:  "The mean size of a flow. Needed only for times and for weighted classes.",
		accessor: field(func(d *Description) *float64 { return &d.FlowSize }),
		inState:  func(s *State) (float64, bool) { return s.System.FlowSize, s.System.FlowSize > 0 },
		applies:  (*Description).isSized,
	},
	{
		Name: keys.MaxFlows, Label: "admission limit", Unit: string(units.Count),
		span: counts, role: modelled, replacedBy: []Unknown{ForMaxFlows, ForCapacityAndLimit},
		Meaning:  "The most flows admitted at once; further ones are refused.",
		accessor: field(func(d *Description) *int { return &d.MaxFlows }),
		applies:  (*Description).isLimited,
	},
	{
		Name: keys.PeakRate, Label: "peak rate", Unit: string(units.Rate),
		span: rates, role: modelled, replacedBy: []Unknown{ForPeakRate},
		Meaning:  "The most that one flow can use. For a cell, the power law's rate near the mast.",
		accessor: field(func(d *Description) *float64 { return &d.PeakRate }),
	},
	{
		Name: keys.Users, Label: "users", Unit: string(units.Count),
		span: counts, only: linkOnly, role: modelled, replacedBy: []Unknown{ForUsers},
		Meaning: "A finite population, each with one flow at most. " +
			"traffic is then what they would carry if never slowed.",
		accessor: field(func(d *Description) *int { return &d.Users }),
	},
	{
		Name: keys.Percentile, Label: "percentile", Unit: string(units.Share),
		span: span{least: 0.01, most: 0.999999}, role: echoed,
		Meaning:  "For speed tests, assured rate, tail transfer time and a CQI cell's edge; 95% if absent.",
		accessor: field(func(d *Description) *float64 { return &d.Percentile }),
		inState:  func(s *State) (float64, bool) { return s.percentile(), true },
		applies:  anyDescription,
	},
}

var radioKeys = []Key{
	{
		Name: keys.InnerRadius, Label: "inner radius", Unit: string(units.Distance),
		span: distances, only: cellOnly, role: modelled,
		Meaning:  "The distance out to which users get the peak rate.",
		accessor: field(func(d *Description) *float64 { return &d.Radio.InnerRadius }),
	},
	{
		Name: keys.Exponent, Label: "exponent", Unit: string(units.Number),
		span: span{least: 0.01, most: 10}, only: cellOnly, role: modelled,
		Meaning:  "The power of distance by which the rate falls beyond the inner radius; usually 2 to 4.",
		accessor: field(func(d *Description) *float64 { return &d.Radio.Exponent }),
	},
	{
		Name: keys.Radius, Label: "radius", Unit: string(units.Distance),
		span: distances, only: cellOnly, role: modelled, replacedBy: []Unknown{ForRadius},
		Meaning:  "The radius of the disk that the cell serves.",
		accessor: field(func(d *Description) *float64 { return &d.Radio.Radius }),
	},
	{
		Name: keys.Bandwidth, Label: "bandwidth", Unit: string(units.Bandwidth),
		span: span{least: 1e3, most: 1e11}, only: cellOnly, role: modelled,
		Meaning:  "The occupied bandwidth of an LTE or NR carrier: 18 MHz in a 20 MHz channel.",
		accessor: field(func(d *Description) *float64 { return &d.Radio.Bandwidth }),
	},
	{
		Name: keys.Layers, Label: "layers", Unit: string(units.Count),
		span: span{least: 1, most: 64}, only: cellOnly, role: echoed,
		Meaning:  "MIMO layers; 1 if absent.",
		accessor: field(func(d *Description) *int { return &d.Radio.Layers }),
	},
	{
		Name: keys.Overhead, Label: "overhead", Unit: string(units.Share),
		span: span{most: 0.99}, only: cellOnly, role: modelled,
		Meaning:  "The share of an LTE or NR carrier that carries no user data, with the 1/15 of the cyclic prefix; none if absent.",
		accessor: field(func(d *Description) *float64 { return &d.Radio.Overhead }),
	},
	{
		Name: keys.Carriers, Label: "carriers", Unit: string(units.Count),
		span: counts, only: cellOnly, role: echoed, replacedBy: []Unknown{ForCarriers},
		Meaning:  "Pooled carriers, which multiply every rate; 1 if absent.",
		accessor: field(func(d *Description) *int { return &d.Radio.Carriers }),
		inState: func(s *State) (float64, bool) {
			return s.Description.carriers(), s.Description.Radio.Carriers > 0 || s.Description.Solve == ForCarriers
		},
	},
	{
		Name: keys.Area, Label: "area", Unit: string(units.Area),
		span: span{least: 1, most: 1e15}, only: cellOnly, role: echoed,
		Meaning:  "The area to cover, which gives the number of sites.",
		accessor: field(func(d *Description) *float64 { return &d.Radio.Area }),
	},
}

var simulationKeys = []Key{
	{
		Name: keys.SimulateFlows, Label: "flows to simulate", Unit: string(units.Count),
		span:     span{least: 1000, most: 1e13},
		Meaning:  "The number of flows that a simulation counts.",
		accessor: field(func(d *Description) *int64 { return &d.Simulation.Flows }),
	},
	{
		Name: keys.SimulatePrecision, Label: "precision", Unit: string(units.Share),
		span:     span{least: 1e-5, most: 0.5},
		Meaning:  "In place of flows: how close a simulated mean rate or plan must be; 0.5% if absent.",
		accessor: field(func(d *Description) *float64 { return &d.Simulation.Precision }),
	},
	{
		Name: keys.Simulate + ".seed", Label: "seed", Unit: string(units.Count),
		span:     span{most: 1 << 53},
		Meaning:  "One seed gives one result.",
		accessor: field(func(d *Description) *uint64 { return &d.Simulation.Seed }),
	},
	{
		Name: keys.SimulateTimeLimit, Label: "time limit", Unit: string(units.Time),
		span:     span{least: 0.1, most: 1e6},
		Meaning:  "The most time that the simulations of one result may take; 30 s if absent.",
		accessor: seconds(func(d *Description) *time.Duration { return &d.Simulation.TimeLimit }),
	},
}

func demand(form demandForm) accessor {
	return accessor{
		get: func(d *Description) (float64, bool) { return d.Demand.amount, d.Demand.form == form },
		set: func(d *Description, value float64) {
			if d.Duty != nil && d.Demand.amount > 0 { // its traffic in a failure moves along
				d.Duty = d.Duty.scaled(value / d.Demand.amount)
			}
			d.Demand = Demand{value, form}
		},
	}
}

func seconds(at func(*Description) *time.Duration) accessor {
	return accessor{
		get: func(d *Description) (float64, bool) { return at(d).Seconds(), *at(d) != 0 },
		set: func(d *Description, value float64) { *at(d) = time.Duration(value * float64(time.Second)) },
	}
}
