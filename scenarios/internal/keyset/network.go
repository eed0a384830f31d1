package keyset

import (
	"slices"
	"strings"
	"time"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/nettables"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

// Routing holds the keys that only a network has. Its links are the draft's Table.
type Routing struct {
	Topology Topology
	Optimise Optimise

	Demands, Nodes         File
	DemandsUnit, NodesUnit string
	DateOrder              table.DateOrder
	Statistic              series.Statistic
	Window                 time.Duration
	Directed               bool
	Failures               []network.Kind
	Each                   float64 // the demand between every two nodes, in place of a table
	Mirror                 bool
	MaxDelay               float64
}

// Network is [network.NAME].
var Network = &Section{
	Name: "network", Kind: planner.Link, Base: Link,
	Keys: Keys{
		Numeric: slices.DeleteFunc(slices.Concat(planner.Link.Keys(), planner.FailureKeys()), isNotForRoutedLinks),
		Text: slices.Concat(topologyKeys, routingKeys, measuredKeys, forecastKeys,
			optimiseKeys(func(d *Draft) *Optimise { return &d.Routing.Optimise }), []TextKey{
				portsKey, *Link.TextKey("show"),
				{
					Name: keys.Decimal, Meaning: "The decimal mark of the network's tables, where the numbers cannot tell.",
					Form: decimalMark(func(d *Draft) *byte { return &d.Decimal }),
				},
			}),
	},
	Conflicts: []Conflict{equipmentConflict, exportConflict, {
		Ways: [][]string{{keys.DemandsFile, keys.DemandsSheet, keys.DemandsUnit}, {keys.DemandsEach}, {keys.Measured + "."}},
	}},
	ExtraColumns: []Column{
		{nettables.From, units.Number, Inventory}, {nettables.To, units.Number, Inventory},
		{nettables.Metric, units.Number, Inventory}, {nettables.Risks, units.Number, Inventory},
		{nettables.MetricBack, units.Number, Inventory}, {nettables.Delay, units.Time, Inventory},
		{nettables.Pinned, units.Number, Inventory}, {nettables.Traffic, units.Rate, Inventory},
		{nettables.TrafficIn, units.Rate, Inventory}, {nettables.TrafficOut, units.Rate, Inventory},
	},
	CapacityIsLineRate: true, MostTraffic: Link.MostTraffic,
}

// isNotForRoutedLinks reports a key that gives traffic, which routing does; that would refuse or hold back flows, and so
// change what reaches other links; or that only a simulation uses.
func isNotForRoutedLinks(k planner.Key) bool {
	top, _, _ := strings.Cut(k.Name, ".")
	others := []string{
		keys.Traffic, keys.ArrivalRate, keys.MaxFlows, keys.Users, keys.Sizes, keys.Arrivals, keys.Simulate,
		keys.Subscribers, keys.SubscriberTraffic,
	}
	return slices.Contains(others, top) || strings.HasSuffix(k.Name, keys.Target+"."+guarantees.Blocking.Key())
}

var routingKeys = []TextKey{
	{
		Name: keys.LinksFile, Meaning: "A CSV or xlsx table of the links: name, from, to, capacity, metric, metric_back, delay and risks.",
		Form: text(func(d *Draft) *string { return &d.Table.Path }), About: Inventory,
	},
	{
		Name: "links.sheet", Meaning: "The sheet of the links, if their workbook has several.",
		Form: text(func(d *Draft) *string { return &d.Table.Sheet }), About: Inventory,
	},
	{
		Name: keys.Directed, Meaning: "Each row of the links is one direction, and not both.",
		Form: into(func(d *Draft) *bool { return &d.Routing.Directed }, ofType("boolean"), readFlag),
	},
	{
		Name:    keys.DemandsFile,
		Meaning: "A table of from, to and traffic, perhaps with growth and time; or a square matrix.",
		Form:    text(func(d *Draft) *string { return &d.Routing.Demands.Path }),
	},
	{
		Name: keys.DemandsSheet, Meaning: "The sheet of the demands, if their workbook has several.",
		Form: text(func(d *Draft) *string { return &d.Routing.Demands.Sheet }),
	},
	{
		Name: keys.DemandsUnit, Meaning: "The unit of the demands, where neither header nor cells give one.",
		Form: unitOf(func(d *Draft) *string { return &d.Routing.DemandsUnit }, units.Rate),
	},
	{
		Name: keys.DemandsEach, Meaning: "The same traffic from each node to each other, for a first look at a network.",
		Form: positive(func(d *Draft) *float64 { return &d.Routing.Each }, units.Rate),
	},
	{
		Name: keys.MirrorDemands, Meaning: "A demand that is listed in one direction only has as much traffic going back.",
		Form: into(func(d *Draft) *bool { return &d.Routing.Mirror }, ofType("boolean"), readFlag),
	},
	{
		Name: keys.MaxDelay, Meaning: "The one-way delay past which a pair is listed, normally or in a failure.",
		Form: positive(func(d *Draft) *float64 { return &d.Routing.MaxDelay }, units.Time),
	},
	{
		Name: keys.NodesFile, Meaning: "A table of nodes: name, latitude and longitude, transit, failover, traffic_in and traffic_out.",
		Form: text(func(d *Draft) *string { return &d.Routing.Nodes.Path }),
	},
	{
		Name: "nodes.sheet", Meaning: "The sheet of the nodes, if their workbook has several.",
		Form: text(func(d *Draft) *string { return &d.Routing.Nodes.Sheet }),
	},
	{
		Name: keys.NodesUnit, Meaning: "The unit of the nodes' traffic, where neither header nor cells give one.",
		Form: unitOf(func(d *Draft) *string { return &d.Routing.NodesUnit }, units.Rate),
	},
	{
		Name:    keys.Statistic,
		Meaning: "What counts as the traffic in a series of demands: p95 (the default) or any pNN, busy_hour, peak or mean.",
		Form:    statistic(func(d *Draft) *series.Statistic { return &d.Routing.Statistic }),
	},
	{
		Name: keys.Window, Meaning: `The last stretch of a series of demands, over which the statistic is taken, as in "28 days".`,
		Form: duration(func(d *Draft) *time.Duration { return &d.Routing.Window }),
	},
	{
		Name: keys.DateOrder, Meaning: "How to read 03/04/2026 in the demands and nodes, where the column cannot tell.",
		Form: choice(func(d *Draft) *table.DateOrder { return &d.Routing.DateOrder }, table.DayFirst, table.MonthFirst),
	},
	{
		Name: keys.Failures, Meaning: "What to fail, one at a time; link_pairs is every two links at once, and members one port of a bundle.",
		Form: into(func(d *Draft) *[]network.Kind { return &d.Routing.Failures },
			oneOrList(oneOf(failureNames...)), readFailures),
	},
}

// failureNames are the plurals of the kinds of failure.
var failureNames = []string{
	string(network.LinkFailure) + "s", string(network.NodeFailure) + "s",
	string(network.RiskFailure) + "s", string(network.LinkPairFailure) + "s", string(network.MemberFailure) + "s",
}

func readFailures(v parse.Value) ([]network.Kind, error) {
	if v.Kind == parse.List && len(v.Items) == 0 {
		return nil, nil
	}
	return parse.Each(v, ", ", func(v parse.Value) (network.Kind, error) {
		name, err := v.AsChoice(failureNames)
		return network.Kind(strings.TrimSuffix(name, "s")), err
	})
}
