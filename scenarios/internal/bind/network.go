package bind

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/expand"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/layer"
)

// Network makes the elements of a network. It reports any fault, even of one link, and then returns nil.
func (b *Binder) Network(e *layer.Entry, x *expand.Network) *planner.Network {
	routing := &e.Draft.Routing
	n := &planner.Network{Name: e.Name, Scenario: e.Scenario, Directed: routing.Directed, Kinds: routing.Failures, Traffic: x.Traffic}
	n.Failover, n.MaxDelay = x.Nodes.Failover, routing.MaxDelay
	for i, name := range x.Links.Nodes.Spelt {
		place, found := x.Nodes.Places[i]
		passes, said := x.Nodes.Transit[i]
		n.Nodes = append(n.Nodes, planner.Node{
			Name:      name,
			Latitude:  planner.Optional{Value: place.Latitude, Known: found},
			Longitude: planner.Optional{Value: place.Longitude, Known: found},
			NoTransit: said && !passes, LAN: x.Nodes.LAN[i],
		})
	}
	for i, link := range x.Links.Rows {
		n.Links = append(n.Links, planner.NetworkLink{
			From: link.From, To: link.To, Metric: link.Metric, MetricBack: link.MetricBack, Risks: link.Risks,
			Delay: planner.Optional{Value: link.Delay, Known: link.HasDelay}, Pinned: link.Pinned,
			OwnGrowth: x.Rows[i].Given.Has(keys.Growth) && !e.Overrides.Has(keys.Growth),
		})
	}
	before := b.Faults.Count()
	elements := b.Elements(e, x.Expansion)
	if elements == nil || b.Faults.Count() > before {
		return nil
	}
	for i, element := range elements {
		n.Links[i].Element = element
		if element.Fault != "" {
			b.Faults.Add(fault.Place{}, "", element.Fault, "")
		}
	}
	if b.Faults.Count() > before {
		return nil
	}
	n.PeakRate = sharedPeakRate(elements, e.All.Number(keys.PeakRate))
	n.NewLink, _ = b.Element(e, x.NewLink, true) // what it lacks is for a change to give
	n.NewLink.Fault = ""
	return n
}

// sharedPeakRate is that of every link if they agree, as they do in a sweep, and otherwise the network's own.
func sharedPeakRate(elements []*planner.Element, own float64) float64 {
	first := elements[0].At(0).PeakRate
	if slices.ContainsFunc(elements, func(e *planner.Element) bool { return e.At(0).PeakRate != first }) {
		return own
	}
	return first
}

// ReportRouting places an error of routing at the row or the key that caused it.
func (b *Binder) ReportRouting(e *layer.Entry, x *expand.Network, n *planner.Network, err error) {
	demand, inDemand := errors.AsType[*network.DemandError](err)
	link, inLink := errors.AsType[*network.LinkError](err)
	switch {
	case inDemand && x.DemandsFile != "" && demand.Index < len(x.Traffic.Demands):
		d, cause := x.Traffic.Demands[demand.Index], demand.Error()
		if errors.Is(err, network.ErrNoPath) {
			cause = x.Links.WhyNoPath(d.From, d.To, n.Directed)
		}
		b.Faults.Add(fault.At(x.DemandPlace(demand.Index)), "", cause, "")
	case inLink && link.Index >= len(n.Links): // a change builds it
		b.Faults.Fail(e.At, "", err)
	case inLink && errors.Is(err, network.ErrRepeatedName):
		first := slices.IndexFunc(n.Links, func(l planner.NetworkLink) bool { return l.Element.Name == link.Name })
		cause := fmt.Sprintf("%q is also the name in row %d", link.Name, x.Links.Rows[first].Line)
		fix := "give parallel links names of their own, or remove the copy"
		b.Faults.Add(fault.At(n.Links[link.Index].Element.Origin), "", cause, fix)
	case inLink:
		b.Faults.Add(fault.At(n.Links[link.Index].Element.Origin), "", link.Err.Error(), "correct it")
	case errors.Is(err, planner.ErrGrowthSweep):
		fix := "remove the sweep, or the column of growth in " + x.DemandsFile
		b.Report(e, planner.Fault{Key: keys.Growth, Cause: "it cannot be swept, since demands have their own", Fix: fix})
	default:
		b.Faults.Fail(e.At, "", err)
	}
}
