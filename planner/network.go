package planner

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/network"
)

// A Network is a set of links over which demands are routed. Route gives each link its traffic and its worst failure,
// after which the links are planned like any others. Review, Demands and Map then tell of the network as a whole.
type Network struct {
	Name     string
	Scenario string // the file that it is from
	Nodes    []Node
	Links    []NetworkLink
	Directed bool           // each link is one direction
	Kinds    []network.Kind // of the failures to try
	PeakRate float64        // of a flow from end to end; zero for no limit

	Estimation *Estimation // set by Route, if the demands are estimated

	analysis *network.Analysis
	failures []network.Failure
	limits   []linkLimits

	reviewing sync.Mutex
	review    *NetworkReview
}

// A Node is a router or a site. Its place is in degrees, and either known whole or not at all.
type Node struct {
	Name                string
	Latitude, Longitude Optional
}

// A NetworkLink places an element between two nodes, which it names by their index.
type NetworkLink struct {
	Element   *Element
	From, To  int
	Metric    float64
	Risks     []string // the shared-risk groups that it is in
	OwnGrowth bool     // the element's growth replaces that of the demands on it
}

// A Route says where in a network an element is.
type Route struct {
	Network  *Network
	Link     int // its index in the network's Links
	From, To string
}

// Idle reports a link of a network that carries nothing, normally or in any failure.
func (e *Element) Idle() bool { return e.Route != nil && e.Description.idle() }

// NetworkTraffic is what a network carries: demands, or else measurements from which to estimate them.
type NetworkTraffic struct {
	Demands      []network.Demand
	Measurements []network.Measurement

	// OwnGrowth says that each demand grows at its own rate. Otherwise their Growth must be zero, and the traffic on
	// each link grows as the link's description says.
	OwnGrowth bool

	// Samples and Statistic are as in network.Options. Each measurement is a sample.
	Samples   int
	Statistic func(samples []float64) float64
}

// A Progress is told how far a named part of some work has come.
type Progress func(part string, done, total int64)

func (p Progress) of(part string) func(done, total int) {
	if p == nil {
		return nil
	}
	return func(done, total int) { p(part, int64(done), int64(total)) }
}

// ErrGrowthSweep refuses a sweep that would be ignored by some of the traffic.
var ErrGrowthSweep = errors.New("growth cannot be swept, since demands have their own")

// Route routes the traffic, tries every failure, and writes into each link's element what it must carry.
// Its errors are ErrGrowthSweep and those of package network, with the indices of Nodes, Links and Demands.
// progress may be nil.
func (n *Network) Route(ctx context.Context, traffic NetworkTraffic, progress Progress) error {
	if traffic.OwnGrowth && slices.ContainsFunc(n.Links, NetworkLink.sweepsGrowth) {
		return ErrGrowthSweep
	}
	graph, err := n.graph()
	if err != nil {
		return err
	}
	n.failures, err = graph.Failures(n.Kinds...)
	if err != nil {
		return err
	}
	if len(traffic.Measurements) > 0 {
		traffic.Samples = len(traffic.Measurements)
		traffic.Demands, err = n.estimate(ctx, graph, &traffic, progress)
		if err != nil {
			return err
		}
	}
	n.limits, err = n.findLimits(ctx)
	if err != nil {
		return err
	}
	options := network.Options{
		Failures: n.failures, Samples: traffic.Samples, Statistic: traffic.Statistic,
		LinkGrowth: map[int]float64{}, Progress: progress.of("trying failures in " + n.Name),
	}
	for i, link := range n.Links {
		options.Limits = append(options.Limits, n.limits[i].failed)
		if link.OwnGrowth || !traffic.OwnGrowth {
			options.LinkGrowth[i] = n.described(i).Growth
		}
	}
	n.analysis, err = graph.Analyze(ctx, traffic.Demands, options)
	if err != nil {
		return err
	}
	for i, link := range n.Links {
		link.Element.Route = &Route{n, i, n.Nodes[link.From].Name, n.Nodes[link.To].Name}
		n.assignDuty(i, traffic.OwnGrowth && !link.OwnGrowth)
	}
	n.review = nil
	return nil
}

func (l NetworkLink) sweepsGrowth() bool {
	return slices.ContainsFunc(l.Element.Sweeps, func(s Sweep) bool { return s.Key.Name == keys.Growth })
}

func (n *Network) graph() (*network.Graph, error) {
	names := make([]string, len(n.Nodes))
	for i, node := range n.Nodes {
		names[i] = node.Name
	}
	links := make([]network.Link, len(n.Links))
	for i, link := range n.Links {
		installed := n.described(i).installed()
		links[i] = network.Link{
			Name: link.Element.Name, From: link.From, To: link.To, Metric: link.Metric, Risks: link.Risks,
			Capacity: installed.capacity, PortRate: installed.portRate,
		}
	}
	return network.New(names, links, n.Directed)
}

// described is a link as the network as a whole takes it: at the first point of any sweep.
func (n *Network) described(link int) *Description {
	d := n.Links[link].Element.At(0)
	return &d
}

// assignDuty gives a link its traffic, and its growth if that is by the demands'. It keeps the targets under failure.
func (n *Network) assignDuty(link int, byDemands bool) {
	d := &n.Links[link].Element.Description
	today := n.trafficAt(link, 0)
	duty := &RoutedTraffic{Failure: today.Failure, Traffic: today.Failed, Estimated: n.Estimation != nil}
	if d.Duty != nil {
		duty.Targets = d.Duty.Targets
	}
	d.Demand, d.Duty = Traffic(today.Normal), duty
	if !byDemands {
		return
	}
	growth, uniform := n.analysis.Growth(link)
	d.Growth = units.Round(growth, 12, units.Nearest) // it has been through 1 + growth
	if !uniform {
		duty.Ahead = func(years float64) LinkTraffic { return n.trafficAt(link, years) }
	}
}

func (n *Network) trafficAt(link int, years float64) LinkTraffic {
	years = min(years, network.MaxYears)
	b := LinkTraffic{Normal: n.analysis.Normal(link, years).Busier()}
	if worst, index := n.analysis.Worst(link, years); index >= 0 {
		b.Failed, b.Failure = worst, Failure{n.failures[index].Name, string(n.failures[index].Kind)}
	}
	return b
}
