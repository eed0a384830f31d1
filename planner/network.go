package planner

import (
	"context"
	"errors"

	"github.com/dimension/dimension/network"
)

// A Network is a set of links over which demands are routed. Routing gives each link its traffic and its worst failure,
// after which the links are planned like any others. Review, Demands and Map then tell of the network as a whole.
type Network struct {
	Name     string
	Scenario string // the file that it is from

	Nodes    []Node
	Links    []NetworkLink
	Failover map[int][]int // by node, as in network.Node
	Directed bool          // each link is one direction
	Traffic  NetworkTraffic

	Kinds    []network.Kind // of the failures to try
	PeakRate float64        // of a flow from end to end; zero for no limit
	MaxDelay float64        // one way, in seconds; zero for no limit

	// NewLink is what a link that a change builds starts from. If it is nil, that is the first link with no equipment.
	NewLink *Element

	Search *Search // what package optimise may change; nil for no search

	Estimation *Estimation // set by routing, if the demands are estimated

	*routedState // nil until it is
}

// A Node is a router or a site. Its place is in degrees, and either known whole or not at all.
type Node struct {
	Name                string
	Latitude, Longitude Optional
	NoTransit, LAN      bool // as in network.Node
}

// A NetworkLink places an element between two nodes, which it names by their index.
type NetworkLink struct {
	Element   *Element
	From, To  int
	Metric    float64  // +Inf if nothing is routed that way
	Risks     []string // the shared-risk groups that it is in
	OwnGrowth bool     // the element's growth replaces that of the demands on it

	Pinned     bool     // a search leaves its metric
	MetricBack float64  // from To to From; zero for the same as Metric
	Delay      Optional // one way, in seconds; if unknown, it follows from the element's length or the nodes' places
}

// A Route says where in a network an element is.
type Route struct {
	Network  *Network
	Link     int // its index in the network's Links
	From, To string
}

// Idle reports a link of a network that carries nothing, normally or in any failure.
func (e *Element) Idle() bool { return e.Route != nil && e.Description.idle() }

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

// A NetworkError says which network could not be routed. Err is ErrGrowthSweep, a *ChangeError, or an error of package
// network with the indices of the Nodes, Links and Demands.
type NetworkError struct {
	Network *Network
	Err     error
}

func (e *NetworkError) Error() string { return "network " + e.Network.Name + ": " + e.Err.Error() }
func (e *NetworkError) Unwrap() error { return e.Err }

func (n *networkOrigin) failed(err error) error { return &NetworkError{n.Network, err} }

// Route routes the traffic, tries every failure, and writes the outcome into the network and its links' elements.
// Design.Route does the same and writes into nothing. It costs one search of the graph for each destination, and for
// each failure a repair of the paths that it touches. Its errors are those in a NetworkError. progress may be nil.
func (n *Network) Route(ctx context.Context, traffic NetworkTraffic, progress Progress) error {
	described := *n
	described.Traffic = traffic
	study, err := NewDesign(&Study{Networks: []*Network{&described}}).Route(ctx, progress)
	if err != nil {
		return errors.Unwrap(err)
	}
	routed := study.Networks[0]
	for i, link := range routed.Links {
		link.Element.Route.Network = n
		*n.Links[i].Element = *link.Element
	}
	n.Estimation, n.routedState = routed.Estimation, routed.routedState
	return nil
}

// described is a link as the network as a whole takes it: at the first point of any sweep.
func (n *Network) described(link int) *Description { return new(n.Links[link].Element.At(0)) }
