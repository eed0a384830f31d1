package planner

import (
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
)

var money = span{most: 1e15}

var budgetKeys = []Key{
	{
		Name: keys.Growth, Label: "growth a year", Unit: string(units.Share),
		span: span{least: -0.9, most: 10}, role: sensitive, replacedBy: byTraffic,
		Meaning:  "Compound yearly growth of traffic.",
		accessor: field(func(d *Description) *float64 { return &d.Growth }),
	},
	{
		Name: keys.Horizon, Label: "horizon", Unit: string(units.Years),
		span: span{most: 100}, role: sensitive, replacedBy: byTraffic,
		Meaning:  "How far ahead to plan: the plan is for the traffic then.",
		accessor: field(func(d *Description) *float64 { return &d.Horizon }),
	},
	{
		Name: keys.SparePorts, Label: "spare ports", Unit: string(units.Count),
		span: span{most: 1000}, only: linkOnly,
		Meaning:  "Ports that may be down while the rest still meet the targets.",
		accessor: field(func(d *Description) *int { return &d.SparePorts }),
	},
	{
		Name: "lead_time", Label: "lead time", Unit: string(units.Years),
		span:     span{most: 20},
		Meaning:  "The time from an order until it is in service; none if absent.",
		accessor: field(func(d *Description) *float64 { return &d.Budget.LeadTime }),
	},
	{
		Name: "visit_cost", Label: "cost of a visit", Unit: string(units.Number),
		span:     money,
		Meaning:  "The fixed cost of each upgrade; 0 if absent.",
		accessor: field(func(d *Description) *float64 { return &d.Budget.VisitCost }),
	},
	{
		Name: "discount", Label: "discount a year", Unit: string(units.Share),
		span:     span{most: 1},
		Meaning:  "The yearly rate for present value, falling prices included; 0 if absent.",
		accessor: field(func(d *Description) *float64 { return &d.Budget.Discount }),
	},
	{
		Name: "price_factor", Label: "price factor", Unit: string(units.Number),
		span:     span{least: 1e-3, most: 1e3},
		Meaning:  "What its ports or carriers cost, and their rent, over the list's price; 1 if absent.",
		accessor: field(func(d *Description) *float64 { return &d.Budget.PriceFactor }),
	},
	{
		Name: keys.Length, Label: "length", Unit: string(units.Distance),
		span: span{least: 1e-2, most: 1e8, orZero: true}, only: linkOnly,
		Meaning:  "The length of the link, for rent by the kilometre, and in a network for its delay.",
		accessor: field(func(d *Description) *float64 { return &d.Length }),
	},
	{
		Name: keys.CarrierCost, Label: "cost of a carrier", Unit: string(units.Number),
		span: money, only: cellOnly,
		Meaning:  "The cost of one more carrier, which gives a cell a schedule of upgrades.",
		accessor: field(func(d *Description) *float64 { return &d.Budget.CarrierCost }),
	},
	{
		Name: keys.MaxCarriers, Label: "most carriers", Unit: string(units.Count),
		span: span{least: 1, most: mostCarriers}, only: cellOnly,
		Meaning:  "The most carriers that the site can have; past them the schedule calls for a new site.",
		accessor: field(func(d *Description) *int { return &d.Budget.MaxCarriers }),
	},
}
