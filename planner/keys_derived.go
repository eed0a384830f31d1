package planner

import (
	"slices"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/queue/sizes"
)

// These keys follow from other declarations: one for each metric, each parameter of a distribution, and each class.

var targetSpans = map[units.Dimension]span{
	units.Rate:  rates,
	units.Time:  {least: 1e-12, most: 1e9},
	units.Share: {least: 1e-15, most: 1e6},
}

var boundWords = map[guarantees.Bound]string{guarantees.AtLeast: "At least. ", guarantees.AtMost: "At most. "}

func targetKey(m guarantees.Metric) string { return keys.Target + "." + m.Key() }

func targetKeys(applies func(guarantees.Metric) bool, at func(*Description) *guarantees.Targets) (all []Key) {
	for m := range guarantees.Metrics() {
		if m.Bound() == guarantees.NoTarget || !applies(m) {
			continue
		}
		k := Key{
			Name: targetKey(m), Label: m.String() + " target", Unit: m.Unit(),
			span: targetSpans[units.Dimension(m.Unit())], role: sensitive,
			Meaning:  boundWords[m.Bound()] + m.Meaning(),
			accessor: field(func(d *Description) *float64 { return &at(d)[m] }),
		}
		if m.NeedsCell() {
			k.only = cellOnly
		}
		if m.OfAccess() {
			k.only = linkOnly
		}
		if m.NeedsPeak() {
			k.span.most = 1
		}
		if m.NeedsLimit() || m.NeedsStreams() { // a share of the flows, and not all of them
			k.span.most = 0.999
		}
		all = append(all, k)
	}
	return all
}

// shapeKeys are the parameters of a distribution. Each leaves one of another kind as it is.
func shapeKeys(prefix string, at func(*Description) *sizes.Distribution) []Key {
	parameter := func(name string, unit units.Dimension, span span, meaning string) Key {
		k := Key{Name: prefix + "." + name, Label: name + " of " + prefix, Meaning: meaning, Unit: string(unit)}
		k.span, k.only = span, linkOnly
		k.get = func(d *Description) (float64, bool) {
			own, value, _ := shapeParameter(*at(d))
			return value, own == name
		}
		k.set = func(d *Description, value float64) {
			if own, _, with := shapeParameter(*at(d)); own == name {
				*at(d) = with(value)
			}
		}
		return k
	}
	return []Key{
		parameter("cv", units.Number, span{least: 1e-3, most: 1e3},
			"Standard deviation over mean, for lognormal and hyperexponential."),
		parameter("shape", units.Number, span{least: 1.001, most: 1e3}, "The tail index, for pareto."),
		parameter("phases", units.Count, span{least: 1, most: sizes.MaxPhases}, "The number of phases, for erlang."),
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
			{
				Name: keys.Traffic, Label: "traffic", Unit: string(units.Rate),
				span: demands, role: sensitive,
				Meaning:  "The class's offered traffic.",
				accessor: field(func(d *Description) *float64 { return &at(d).Traffic }),
			},
			{
				Name: keys.FlowSize, Label: "flow size", Unit: string(units.Size),
				span: dataSizes, role: sensitive,
				Meaning:  "The mean size of the class's flows; the link's if absent.",
				accessor: field(func(d *Description) *float64 { return &at(d).FlowSize }),
			},
			{
				Name: keys.Weight, Label: "weight", Unit: string(units.Number),
				span: span{least: 1e-6, most: 1e6}, role: sensitive, replacedBy: []Unknown{ForWeights},
				Meaning:  "The weight of each of the class's flows; 1 if absent.",
				accessor: field(func(d *Description) *float64 { return &at(d).Weight }),
			},
		},
		tierKeys(at),
		shapeKeys(keys.Sizes, func(d *Description) *sizes.Distribution { return &at(d).Sizes }),
		targetKeys(guarantees.Metric.OfClass, func(d *Description) *guarantees.Targets { return &at(d).Targets }),
	)
	for i := range own {
		k, set := &own[i], own[i].set
		k.Name, k.Label, k.only = keys.Class+"."+name+"."+k.Name, name+" "+k.Label, linkOnly
		k.set = func(d *Description, value float64) {
			d.Classes = slices.Clone(d.Classes) // descriptions are copied freely, so they share this list
			set(d, value)
		}
	}
	return own
}
