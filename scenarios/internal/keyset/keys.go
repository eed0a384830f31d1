package keyset

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dimension/dimension/cellmodel"
	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

const showFlows = "flows"

func questionKeys(kind planner.Kind) []TextKey {
	return []TextKey{
		{Name: keys.Solve, Meaning: "The unknown.", Form: unknownOf(kind), InTables: true},
		{
			Name:    "show",
			Meaning: `Costly metrics to add in sweeps and tables; "flows" lists each flow of a trace.`,
			Form:    shownMetrics(),
		},
		{
			Name: keys.Simulate, Meaning: "Simulate also what has a formula.",
			Form: into(func(d *Draft) **bool { return &d.SimulateGiven }, ofType("boolean"),
				func(v parse.Value) (*bool, error) {
					on, err := readFlag(v)
					return &on, err
				}),
		},
	}
}

// ImpliesSimulation reports a key that would mean nothing without a simulation, and so asks for one. A time limit is
// also a guard on the simulations that have to run anyway.
func ImpliesSimulation(key string) bool {
	return strings.HasPrefix(key, keys.Simulate+".") && key != keys.SimulateTimeLimit
}

func unknownOf(kind planner.Kind) Form {
	var choices []string
	for _, unknown := range kind.Unknowns() {
		choices = distinct.Append(choices, strings.Split(string(unknown), "+")...)
	}
	read := func(v parse.Value) (planner.Unknown, error) {
		names, err := parse.Each(v, ",+ ", func(v parse.Value) (string, error) { return v.AsChoice(choices) })
		slices.Sort(names)
		unknown := planner.Unknown(strings.Join(names, "+"))
		if err == nil && !slices.Contains(kind.Unknowns(), unknown) {
			err = errors.New("that cannot be solved for; " +
				`the only pairs are a link's ["capacity", "max_flows"] and ["capacity", "weights"]`)
		}
		return unknown, err
	}
	return into(func(d *Draft) *planner.Unknown { return &d.Solve }, oneOrList(oneOf(choices...)), read)
}

func shownMetrics() Form {
	var choices []string
	for m := range guarantees.Metrics() {
		choices = append(choices, m.Key())
	}
	choices = append(choices, showFlows)
	return Form{schema: oneOrList(oneOf(choices...)), Read: func(v parse.Value) (func(*Draft), error) {
		names, err := parse.Each(v, ", ", func(v parse.Value) (string, error) { return v.AsChoice(choices) })
		var shown guarantees.Set
		for m := range guarantees.Metrics() {
			if slices.Contains(names, m.Key()) {
				shown |= guarantees.SetOf(m)
			}
		}
		return func(d *Draft) { d.Show, d.ShowFlows = shown, slices.Contains(names, showFlows) }, err
	}}
}

var tableKeys = []TextKey{
	{
		Name: keys.Table, Meaning: "A CSV or xlsx inventory: one result a row.",
		Form: text(func(d *Draft) *string { return &d.Table.Path }), About: Inventory,
	},
	{
		Name: keys.Sheet, Meaning: "The sheet of the inventory, if its workbook has several.",
		Form: text(func(d *Draft) *string { return &d.Table.Sheet }), About: Inventory,
	},
	{
		Name:    keys.Decimal,
		Meaning: "The decimal mark of the inventory, trace or sizes file, where the numbers cannot tell.",
		Form:    decimalMark(func(d *Draft) *byte { return &d.Decimal }),
	},
}

var portsKey = TextKey{
	Name: keys.Ports, Meaning: "The ports that can be ordered, each with its rate and cost, and any rent.",
	Form: into(func(d *Draft) *[]planner.Port { return &d.Ports },
		listOf(closedObject(map[string]*schema{
			"rate": quantitySchema(units.Rate), "cost": ofType("number"),
			"monthly_cost": ofType("number"), "monthly_cost_per_km": ofType("number"),
		})),
		func(v parse.Value) ([]planner.Port, error) { return parse.Each(v, "", readPort) }),
}

var linkKeys = []TextKey{
	portsKey,
	{
		Name: keys.Pooled, InTables: true,
		Meaning: "If false, each port in place or ordered takes an equal part of the subscribers, as when a PON is split.",
		Form: into(func(d *Draft) *bool { return &d.Unpooled }, ofType("boolean"), func(v parse.Value) (bool, error) {
			pooled, err := readFlag(v)
			return !pooled, err
		}),
	},
	{
		Name: keys.TraceFile, Meaning: "A table of arrival and size to replay.",
		Form: text(func(d *Draft) *string { return &d.TraceFile.Path }), About: Trace,
	},
	{
		Name: keys.Trace + ".sheet", Meaning: "The sheet of the trace, if its workbook has several.",
		Form: text(func(d *Draft) *string { return &d.TraceFile.Sheet }), About: Trace,
	},
}

// ReadBlank returns what an empty cell does to its row, or nil if it leaves the key to the scenario. A blank count of a
// class's subscribers is a tier that is not sold there.
func ReadBlank(key, class string) func(*Draft) {
	if key != keys.Class+"."+class+"."+keys.Subscribers {
		return nil
	}
	return func(d *Draft) {
		k := slices.IndexFunc(d.Classes, func(c guarantees.Class) bool { return c.Name == class })
		d.Classes[k].Subscribers = NotSold
	}
}

// NotSold is the subscribers of a class that a draft is to lose.
const NotSold = -1

func readPort(v parse.Value) (p planner.Port, err error) {
	const fix = `write it as in {rate = "10G", cost = 1200}`
	if !slices.Contains(v.Names, "rate") || !slices.Contains(v.Names, "cost") {
		return p, errors.New("a port has a rate and a cost; " + fix)
	}
	prices := map[string]*float64{"cost": &p.Cost, "monthly_cost": &p.MonthlyCost, "monthly_cost_per_km": &p.MonthlyCostPerKm}
	for i, name := range v.Names {
		switch price := prices[name]; {
		case name == "rate":
			p.Rate, err = v.Items[i].AsQuantity(units.Rate)
		case price != nil:
			*price, err = v.Items[i].AsNumber()
		default:
			err = fmt.Errorf("a port has a rate, a cost, monthly_cost and monthly_cost_per_km, and no %q; %s", name, fix)
		}
		if err != nil {
			return p, err
		}
	}
	return p, nil
}

var radioKeys = []TextKey{
	{
		Name: keys.RateCurve, InTables: true,
		Meaning: "Pairs of distance and rate, in place of the power law: flat before the first, linear between.",
		Form: into(func(d *Draft) *cellmodel.Points { return &d.Radio.Curve }, listOf(listOf(ofType("string"))),
			func(v parse.Value) (cellmodel.Points, error) { return parse.Each(v, "", readPoint) }),
	},
	{
		Name: keys.CQITable, InTables: true,
		Meaning: "The table that gives each CQI its rate, in place of a disk.",
		Form: choice(func(d *Draft) *cellmodel.CQITable { return &d.Radio.CQITable },
			"hsdpa-cat10", "lte-64qam", "lte-256qam"),
	},
	{
		Name: keys.CQIShares, InTables: true,
		Meaning: "The share of traffic at each CQI, from CQI 1.",
		Form:    numbers(func(d *Draft) *[]float64 { return &d.Radio.CQIShares }, units.Share),
	},
	{
		Name: keys.CQISamples, InTables: true,
		Meaning: "The count of reports at each CQI, from CQI 1.",
		Form:    numbers(func(d *Draft) *[]float64 { return &d.Radio.CQISamples }, units.Number),
	},
}

func readPoint(v parse.Value) (p cellmodel.Point, err error) {
	if v.Kind != parse.List || len(v.Items) != 2 {
		const fix = `write the curve as in [["100 m", "14 Mbit/s"], ["900 m", "1 Mbit/s"]]`
		return p, errors.New("a point is a distance and a rate; " + fix)
	}
	p.Distance, err = v.Items[0].AsQuantity(units.Distance)
	if err != nil {
		return p, err
	}
	p.Rate, err = v.Items[1].AsQuantity(units.Rate)
	return p, err
}
