package planner

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/queue/sizes"
)

// A Key is a numeric input. It is declared once, here, and works alike in a scenario, a table column, a sweep and on
// the command line.
type Key struct {
	Name    string
	Label   string
	Meaning string
	Unit    string // the base unit: "bit/s", "bit", "s", "m", "fraction", "count" and so on

	span span
	only []Kind // nil for both
	role role
	get  func(*Description) (float64, bool)
	set  func(*Description, float64)
}

// A role says where a key shows up besides the input.
type role int

const (
	echoed    role = 1 << iota // in the current and planned states
	sensitive                  // in the sensitivity table
	modelled  = echoed | sensitive
)

type span struct {
	least, most float64
	orZero      bool
}

// The spans reach well past any real network, and stop where arithmetic would lose its meaning.
var (
	rates      = span{least: 1e-3, most: 1e18}
	demands    = span{least: 1e-9, most: 1e18, orZero: true}
	dataSizes  = span{least: 1e-3, most: 1e18}
	distances  = span{least: 1e-2, most: 1e6}
	counts     = span{least: 1, most: 1e8}
	spanOfUnit = map[units.Dimension]span{units.Rate: rates, units.Time: {least: 1e-12, most: 1e9}, units.Share: {least: 1e-15, most: 1e6}}

	linkOnly, cellOnly = []Kind{Link}, []Kind{Cell}
)

type accessor struct {
	get func(*Description) (float64, bool)
	set func(*Description, float64)
}

func field[T int | int64 | uint64 | float64](at func(*Description) *T) accessor {
	return accessor{
		get: func(d *Description) (float64, bool) { value := *at(d); return float64(value), value != 0 },
		set: func(d *Description, value float64) { *at(d) = T(value) },
	}
}

func demand(form demandForm) accessor {
	return accessor{
		get: func(d *Description) (float64, bool) { return d.Demand.amount, d.Demand.form == form },
		set: func(d *Description, value float64) { d.Demand = Demand{value, form} },
	}
}

func key(name, label string, unit units.Dimension, span span, only []Kind, role role, access accessor, meaning string) Key {
	return Key{name, label, meaning, string(unit), span, only, role, access.get, access.set}
}

var keys = slices.Concat(
	[]Key{
		key("capacity", "capacity", units.Rate, rates, nil, modelled, field(func(d *Description) *float64 { return &d.Capacity }),
			"What is installed today. For a cell, that of one carrier, in place of a radio model."),
		key("traffic", "traffic", units.Rate, demands, nil, modelled, demand(asTraffic),
			"Offered traffic: arrival rate times mean flow size."),
		key("arrival_rate", "arrival rate", units.Frequency, demands, nil, modelled, demand(asArrivalRate),
			"Flows that start each second; with flow_size, in place of traffic."),
		key("traffic_density", "traffic density", units.Density, demands, cellOnly, modelled, demand(asDensity),
			"Traffic per area of the disk, in place of traffic."),
		key("flow_size", "flow size", units.Size, dataSizes, nil, modelled, field(func(d *Description) *float64 { return &d.FlowSize }),
			"The mean size of a flow. Needed only for times and for classes."),
		key("max_flows", "admission limit", units.Count, counts, nil, modelled, field(func(d *Description) *int { return &d.MaxFlows }),
			"The most flows admitted at once; further ones are refused."),
		key("peak_rate", "peak rate", units.Rate, rates, nil, modelled, field(func(d *Description) *float64 { return &d.PeakRate }),
			"The most that one flow can use. For a cell, the power law's rate near the mast."),
		key("users", "users", units.Count, counts, linkOnly, modelled, field(func(d *Description) *int { return &d.Users }),
			"A finite population, each with one flow at most. traffic is then what they would carry if never slowed."),
		key("percentile", "percentile", units.Share, span{least: 0.01, most: 0.999999}, nil, echoed, field(func(d *Description) *float64 { return &d.Percentile }),
			"For assured rate, tail transfer time and a CQI cell's edge; 95% if absent."),
		key("inner_radius", "inner radius", units.Distance, distances, cellOnly, modelled, field(func(d *Description) *float64 { return &d.Radio.InnerRadius }),
			"The distance out to which users get the peak rate."),
		key("exponent", "exponent", units.Number, span{least: 0.01, most: 10}, cellOnly, modelled, field(func(d *Description) *float64 { return &d.Radio.Exponent }),
			"The power of distance by which the rate falls beyond the inner radius; usually 2 to 4."),
		key("radius", "radius", units.Distance, distances, cellOnly, modelled, field(func(d *Description) *float64 { return &d.Radio.Radius }),
			"The radius of the disk that the cell serves."),
		key("bandwidth", "bandwidth", units.Bandwidth, span{least: 1e3, most: 1e11}, cellOnly, modelled, field(func(d *Description) *float64 { return &d.Radio.Bandwidth }),
			"The occupied bandwidth of an LTE or NR carrier: 18 MHz in a 20 MHz channel."),
		key("layers", "layers", units.Count, span{least: 1, most: 64}, cellOnly, echoed, field(func(d *Description) *int { return &d.Radio.Layers }),
			"MIMO layers; 1 if absent."),
		key("overhead", "overhead", units.Share, span{most: 0.99}, cellOnly, modelled, field(func(d *Description) *float64 { return &d.Radio.Overhead }),
			"The share of an LTE or NR carrier that carries no user data; none if absent."),
		key("carriers", "carriers", units.Count, counts, cellOnly, echoed, field(func(d *Description) *int { return &d.Radio.Carriers }),
			"Pooled carriers, which multiply every rate; 1 if absent."),
		key("area", "area", units.Area, span{least: 1, most: 1e15}, cellOnly, echoed, field(func(d *Description) *float64 { return &d.Radio.Area }),
			"The area to cover, which gives the number of sites."),
		key("growth", "growth a year", units.Share, span{least: -0.9, most: 10}, nil, sensitive, field(func(d *Description) *float64 { return &d.Growth }),
			"Compound yearly growth of traffic."),
		key("horizon", "horizon", units.Years, span{most: 100}, nil, sensitive, field(func(d *Description) *float64 { return &d.Horizon }),
			"How far ahead to plan: the plan is for the traffic then."),
		key("spare_ports", "spare ports", units.Count, span{most: 1000}, linkOnly, 0, field(func(d *Description) *int { return &d.SparePorts }),
			"Ports that may be down while the rest still meet the targets."),
		key("simulate.flows", "flows to simulate", units.Count, span{least: 1000, most: 1e13}, nil, 0, field(func(d *Description) *int64 { return &d.Simulation.Flows }),
			"The number of flows that a simulation counts."),
		key("simulate.precision", "precision", units.Share, span{least: 1e-5, most: 0.5}, nil, 0, field(func(d *Description) *float64 { return &d.Simulation.Precision }),
			"In place of flows: how close a simulated mean rate or plan must be; 0.5% if absent."),
		key("simulate.seed", "seed", units.Count, span{most: 1 << 53}, nil, 0, field(func(d *Description) *uint64 { return &d.Simulation.Seed }),
			"One seed gives one result."),
	},
	shapeKeys("sizes", func(d *Description) *sizes.Distribution { return &d.Sizes }),
	shapeKeys("arrivals", func(d *Description) *sizes.Distribution { return &d.Arrivals }),
	targetKeys(guarantees.Metric.OfLink, func(d *Description) *guarantees.Targets { return &d.Targets }),
)

func targetKeys(applies func(guarantees.Metric) bool, at func(*Description) *guarantees.Targets) (keys []Key) {
	for m := range guarantees.Metrics() {
		if m.Bound() == guarantees.NoTarget || !applies(m) {
			continue
		}
		unit := units.Dimension(m.Unit())
		k := key("target."+m.Key(), m.String()+" target", unit, spanOfUnit[unit], nil, sensitive,
			field(func(d *Description) *float64 { return &at(d)[m] }),
			[...]string{guarantees.AtLeast: "At least. ", guarantees.AtMost: "At most. "}[m.Bound()]+m.Meaning())
		switch m {
		case guarantees.EdgeThroughput:
			k.only = cellOnly
		case guarantees.Blocking:
			k.span.most = 0.999
		}
		keys = append(keys, k)
	}
	return keys
}

// shapeKeys are the parameters of a distribution. Each leaves one of another kind as it is.
func shapeKeys(prefix string, at func(*Description) *sizes.Distribution) []Key {
	parameter := func(name string) accessor {
		return accessor{
			get: func(d *Description) (float64, bool) {
				own, value, _ := shapeParameter(*at(d))
				return value, own == name
			},
			set: func(d *Description, value float64) {
				if own, _, with := shapeParameter(*at(d)); own == name {
					*at(d) = with(value)
				}
			},
		}
	}
	return []Key{
		key(prefix+".cv", "cv of "+prefix, units.Number, span{least: 1e-3, most: 1e3}, linkOnly, 0, parameter("cv"),
			"Standard deviation over mean, for lognormal and hyperexponential."),
		key(prefix+".shape", "shape of "+prefix, units.Number, span{least: 1.001, most: 1e3}, linkOnly, 0, parameter("shape"),
			"The tail index, for pareto."),
		key(prefix+".phases", "phases of "+prefix, units.Count, span{least: 1, most: sizes.MaxPhases}, linkOnly, 0, parameter("phases"),
			"The number of phases, for erlang."),
	}
}

func shapeParameter(d sizes.Distribution) (name string, value float64, with func(float64) sizes.Distribution) {
	switch d := d.(type) {
	case sizes.Lognormal:
		return "cv", d.Variation, func(x float64) sizes.Distribution { return sizes.Lognormal{Variation: x} }
	case sizes.Hyperexponential:
		return "cv", d.Variation, func(x float64) sizes.Distribution { return sizes.Hyperexponential{Variation: x} }
	case sizes.Pareto:
		return "shape", d.Shape, func(x float64) sizes.Distribution { return sizes.Pareto{Shape: x} }
	case sizes.Erlang:
		return "phases", float64(d.Phases), func(x float64) sizes.Distribution { return sizes.Erlang{Phases: int(x)} }
	}
	return "", 0, nil
}

// ClassKeys lists the keys of the named class, from "class.NAME.traffic" on. They apply to descriptions that have it.
func ClassKeys(name string) []Key {
	at := func(d *Description) *guarantees.Class {
		if k := slices.IndexFunc(d.Classes, func(c guarantees.Class) bool { return c.Name == name }); k >= 0 {
			return &d.Classes[k]
		}
		return new(guarantees.Class)
	}
	own := slices.Concat(
		[]Key{
			key("traffic", "traffic", units.Rate, demands, nil, sensitive, field(func(d *Description) *float64 { return &at(d).Traffic }),
				"The class's offered traffic."),
			key("flow_size", "flow size", units.Size, dataSizes, nil, sensitive, field(func(d *Description) *float64 { return &at(d).FlowSize }),
				"The mean size of the class's flows; the link's if absent."),
			key("weight", "weight", units.Number, span{least: 1e-6, most: 1e6}, nil, sensitive, field(func(d *Description) *float64 { return &at(d).Weight }),
				"The weight of each of the class's flows; 1 if absent."),
		},
		shapeKeys("sizes", func(d *Description) *sizes.Distribution { return &at(d).Sizes }),
		targetKeys(guarantees.Metric.OfClass, func(d *Description) *guarantees.Targets { return &at(d).Targets }),
	)
	for i := range own {
		k, set := &own[i], own[i].set
		k.Name, k.Label, k.only = "class."+name+"."+k.Name, name+" "+k.Label, linkOnly
		k.set = func(d *Description, value float64) {
			d.Classes = slices.Clone(d.Classes) // descriptions are copied freely, so they share this list
			set(d, value)
		}
	}
	return own
}

// Keys lists the numeric keys of a kind, apart from those of classes.
func (k Kind) Keys() []Key {
	return slices.DeleteFunc(slices.Clone(keys), func(key Key) bool { return key.only != nil && key.only[0] != k })
}

// Keys lists the numeric keys of the description's kind and of its classes.
func (d *Description) Keys() []Key {
	all := d.Kind.Keys()
	for _, class := range d.Classes {
		all = append(all, ClassKeys(class.Name)...)
	}
	return all
}

// Get returns the key's value, if the description gives one.
func (k *Key) Get(d *Description) (float64, bool) { return k.get(d) }

// Set gives the key a value, which Check should have passed.
func (k *Key) Set(d *Description, value float64) { k.set(d, value) }

// Range returns the least and the most that the key can be.
func (k *Key) Range() (least, most float64) {
	if k.span.orZero {
		return 0, k.span.most
	}
	return k.span.least, k.span.most
}

// Check reports a value that the key cannot have.
func (k *Key) Check(value float64) error {
	unit := units.Dimension(k.Unit)
	show := func(x float64) string { return units.FormatDigits(x, unit, 7) }
	switch {
	case math.IsNaN(value) || math.IsInf(value, 0):
		return fmt.Errorf("%s is not a usable number", strings.ToLower(fmt.Sprint(value)))
	case value == 0 && k.span.orZero:
		return nil
	case value < 0 && k.span.least >= 0:
		return fmt.Errorf("%s is negative", show(value))
	case value == 0 && k.span.least > 0:
		return fmt.Errorf("it must be above 0")
	case value < k.span.least:
		return fmt.Errorf("%s is below the least allowed, %s", show(value), show(k.span.least))
	case value > k.span.most:
		return fmt.Errorf("%s is above the most allowed, %s", show(value), show(k.span.most))
	case unit == units.Count && value != math.Trunc(value):
		return fmt.Errorf("%s is not a whole number", show(value))
	}
	return nil
}
