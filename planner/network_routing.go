package planner

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/dimension/dimension/network"
)

// routedState is what routing adds to a Network.
type routedState struct {
	periods   []networkPeriod
	growth    growthRule
	origin    *origin
	described *networkOrigin

	reviewing     sync.Mutex
	review        *NetworkReview
	delays        func() (*network.Delays, error) // today's; nil if no link has a delay
	cutOffsByLink func() map[int][]int
}

// A networkPeriod is a layout with its routing.
type networkPeriod struct {
	*layout
	*routing
}

// A routing is the traffic of one layout, normally and in every failure. It never changes.
type routing struct {
	graph    *network.Graph
	failures []network.Failure
	analysis *network.Analysis
	absent   []bool // by link: it is removed, or one of its ends is
}

// today is the first period.
func (r *routedState) today() *networkPeriod { return &r.periods[0] }

// at is the period of a time.
func (r *routedState) at(years float64) *networkPeriod {
	i := len(r.periods) - 1
	for i > 0 && r.periods[i].years > years {
		i--
	}
	return &r.periods[i]
}

func (r *routing) has(link int) bool { return link < len(r.absent) && !r.absent[link] }

// route gives a network as the design has it. Its links are all that it ever has, with today's metrics.
func (d Design) route(ctx context.Context, n *networkRollout, progress Progress) (*Network, error) {
	rule, err := n.growthRule()
	if err = cmp.Or(err, n.checkSize()); err != nil {
		return nil, err
	}
	traffic, err := n.estimated(ctx, progress)
	if err != nil {
		return nil, err
	}
	result := *n.Network
	result.Estimation, result.routedState = traffic.Estimation, &routedState{growth: rule, origin: d.origin, described: n.networkOrigin}
	for i, l := range n.layouts {
		key := routingKey{n.networkOrigin, l.key, i == 0, rule.byDemands}
		r := d.routings.get(key)
		if r == nil {
			if r, err = d.routeLayout(ctx, n, l, traffic, rule, progress); err != nil {
				return nil, err
			}
			d.routings.put(key, r, n.valuesOf(l))
		}
		result.periods = append(result.periods, networkPeriod{l, r})
	}
	result.Nodes, result.Links = n.last().nodes, slices.Clone(n.last().links)
	copy(result.Links, n.layouts[0].links)
	for i := range result.Links {
		result.Links[i].Element = result.follow(i, n, traffic)
	}
	result.cutOffsByLink = sync.OnceValue(result.today().findCutOffs)
	if n.hasDelays() {
		result.delays = sync.OnceValues(result.today().findDelays)
	}
	return &result, nil
}

func (d Design) routeLayout(
	ctx context.Context, n *networkRollout, l *layout, traffic *estimatedTraffic, rule growthRule, progress Progress,
) (*routing, error) {
	r, options, err := n.prepare(l, rule)
	if err != nil {
		return nil, err
	}
	demands, err := n.demandsOf(l, traffic.demands, rule)
	if err != nil {
		return nil, err
	}
	if l.key != "" && !n.Traffic.AllowCutOff { // only what a change cuts off is no fault
		if err := n.checkedPaths(); err != nil {
			return nil, err
		}
	}
	if traffic.residual != nil {
		options.Residual = append(slices.Clip(traffic.residual), make([]network.Load, len(l.links)-len(n.Links))...)
	}
	part := "trying failures in " + n.Name
	if l.years > 0 {
		part += " from " + l.day.Format(time.DateOnly)
	}
	for i := 0; i < len(l.links) && l.years == 0; i++ {
		limits, err := limitsOfLink(ctx, &d.limits, n.element(i).At(0), len(l.links))
		if err != nil {
			return nil, fmt.Errorf("link %s: %w", n.element(i).Name, err)
		}
		options.Limits = append(options.Limits, limits.failed)
	}
	options.Progress = progress.of(part)
	r.analysis, err = r.graph.Analyze(ctx, demands, options)
	return r, err
}

// prepare gives a layout's routing but for its analysis, and the options of that.
func (n *networkRollout) prepare(l *layout, rule growthRule) (*routing, network.Options, error) {
	options := network.Options{
		Samples: n.Traffic.samples(), Statistic: n.Traffic.Statistic, LinkGrowth: map[int]float64{},
		AllowCutOff: n.Traffic.AllowCutOff || l.key != "",
	}
	graph, err := n.graph(l, n.element)
	if err != nil {
		return nil, options, err
	}
	r := &routing{graph: graph, absent: make([]bool, len(l.links))}
	options.Down = network.Failure{Links: slices.Sorted(maps.Keys(l.linksOut)), Nodes: slices.Sorted(maps.Keys(l.nodesOut))}
	if n.Directed && len(l.linksOut) > 0 {
		if options.Down.Links, err = withOpposites(graph, l.linksOut); err != nil {
			return nil, options, err
		}
	}
	for i, link := range l.links {
		r.absent[i] = l.nodesOut[link.From] || l.nodesOut[link.To] || slices.Contains(options.Down.Links, i)
		if link.OwnGrowth || !rule.byDemands {
			options.LinkGrowth[i] = n.element(i).At(0).Growth
		}
	}
	r.failures, err = graph.Failures(n.Kinds...)
	r.failures = slices.DeleteFunc(r.failures, func(f network.Failure) bool {
		return !slices.ContainsFunc(f.Links, r.has) && !slices.ContainsFunc(f.Nodes, func(node int) bool { return !l.nodesOut[node] }) ||
			f.Kind == network.LinkPairFailure && slices.ContainsFunc(f.Links, func(link int) bool { return !r.has(link) })
	})
	options.Failures = r.failures
	return r, options, err
}

// withOpposites adds the other direction of each link of a directed graph, as a cut takes both.
func withOpposites(graph *network.Graph, links map[int]bool) (both []int, err error) {
	cuts, err := graph.Failures(network.LinkFailure)
	for _, cut := range cuts {
		if slices.ContainsFunc(cut.Links, func(link int) bool { return links[link] }) {
			both = append(both, cut.Links...)
		}
	}
	return both, err
}

// graph is that of a layout, with the equipment that each link's element has.
func (n *Network) graph(l *layout, element func(link int) *Element) (*network.Graph, error) {
	nodes := make([]network.Node, len(l.nodes))
	for i, node := range l.nodes {
		nodes[i] = network.Node{Name: node.Name, NoTransit: node.NoTransit, LAN: node.LAN, Failover: n.Failover[i]}
	}
	links := make([]network.Link, len(l.links))
	for i, link := range l.links {
		d := element(i).At(0)
		installed := d.installed()
		delay, _ := l.delayOf(&link, d.Length)
		links[i] = network.Link{
			Name: link.Element.Name, From: link.From, To: link.To, Metric: link.Metric, MetricBack: link.MetricBack,
			Risks: link.Risks, Capacity: installed.capacity, PortRate: installed.portRate, Delay: delay,
		}
	}
	return network.NewGraph(nodes, links, n.Directed)
}

// check finds the faults that show without routing.
func (n *networkRollout) check() error {
	rule, err := n.growthRule()
	if err = cmp.Or(err, n.checkSize(), n.checkedPaths()); err != nil {
		return err
	}
	for _, l := range n.layouts {
		if _, _, err := n.prepare(l, rule); err != nil {
			return err
		}
	}
	if len(n.Traffic.Measurements) == 0 {
		_, err = n.demandsOf(n.last(), n.Traffic.Demands, rule)
	}
	return err
}

// checkedPaths is the fault, if any, of the demands on the network as it is described.
func (n *networkOrigin) checkedPaths() error {
	n.checking.Do(func() {
		graph, err := n.describedGraph()
		if n.pathFault = err; err == nil {
			t := &n.Traffic
			n.pathFault = graph.CheckDemands(t.Demands, network.Options{Samples: t.samples(), Statistic: t.Statistic, AllowCutOff: t.AllowCutOff})
		}
	})
	return n.pathFault
}

func (n *Network) describedGraph() (*network.Graph, error) {
	return n.graph(n.layout(), func(link int) *Element { return n.Links[link].Element })
}

// valuesOf is about the number of values that a layout's routing holds, as network.MaxValues counts them.
func (n *networkRollout) valuesOf(l *layout) int {
	return (len(l.nodes)*len(l.nodes) + 2*len(l.links)) * n.Traffic.samples()
}

// mostValues bounds the routings of one design together, to about a gigabyte.
const mostValues = 2 * network.MaxValues

func (n *networkRollout) checkSize() error {
	if values := len(n.layouts) * n.valuesOf(n.last()); len(n.layouts) > 1 && values > mostValues {
		return &network.LimitError{
			What: "values to hold (dates of changes × nodes² × samples)", Size: int64(values), Limit: mostValues,
			Hint: "give more of the changes the same date, or use fewer samples",
		}
	}
	return nil
}
