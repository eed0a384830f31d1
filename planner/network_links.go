package planner

import (
	"math"
	"slices"

	"github.com/dimension/dimension/internal/note"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/network"
)

var pairsAlone = note.Declare("pairs_alone", Warning, "only pairs of links are failed, and a single failure can put more "+
	`on a link than any pair does, as a pair may cut the traffic off; add "links" to failures`)

// follow gives a link's element as the design has it: with today's traffic, and a period for each date that moves it.
func (n *Network) follow(link int, rolled *networkRollout, traffic *estimatedTraffic) *Element {
	h := new(*rolled.historyOf(link))
	h.Element = new(*h.Element)
	place := n.Links[link]
	h.Route = &Route{n, link, n.Nodes[place.From].Name, n.Nodes[place.To].Name}
	n.carryToday(link, &h.Description)
	h.addRemarks(traffic.remarksOn(link)...)
	if slices.Contains(n.Kinds, network.LinkPairFailure) && !slices.Contains(n.Kinds, network.LinkFailure) {
		h.addRemarks(pairsAlone.With())
	}
	for _, e := range rolled.last().demands {
		if e.years < 0 {
			h.addRemarks(e.change.pastTraffic())
		}
	}
	isOpposite := func(l NetworkLink) bool { return l.From == place.To && l.To == place.From }
	if n.Directed && link >= len(rolled.Links) && !slices.ContainsFunc(n.Links, isOpposite) {
		h.addRemarks(oneWay.With())
	}
	return h.element(n.eventsOf(link, &h.Description))
}

func (e *Element) addRemarks(remarks ...Note) {
	for _, remark := range remarks {
		if !slices.ContainsFunc(e.Remarks, remark.Equal) {
			e.Remarks = append(slices.Clip(e.Remarks), remark)
		}
	}
}

// carryToday gives a description its traffic, and its growth if that is by the demands'. It keeps the targets under
// failure.
func (n *Network) carryToday(link int, d *Description) {
	today := n.today().trafficAt(link, 0)
	duty := &RoutedTraffic{Failure: today.Failure, Traffic: today.Failed, Estimated: n.Estimation != nil, Sampled: n.Traffic.samples() > 1}
	if d.Duty != nil {
		duty.Targets = d.Duty.Targets
	}
	if slices.Contains(n.Kinds, network.MemberFailure) {
		duty.Member = Failure{n.Links[link].Element.Name, string(network.MemberFailure)}
	}
	d.Demand, d.Duty = Traffic(today.Normal), duty
	first := slices.IndexFunc(n.periods, func(p networkPeriod) bool { return link < len(p.links) })
	if !n.growth.byDemands || n.Links[link].OwnGrowth {
		return
	}
	r := n.periods[first].routing
	growth, uniform := r.analysis.Growth(link)
	d.Growth = units.Round(growth, 12, units.Nearest) // it has been through 1 + growth
	if !uniform {
		duty.Ahead = func(years float64) LinkTraffic { return r.trafficAt(link, years) }
	}
}

// eventsOf lists the dates on which a link comes, goes or gets other traffic.
func (n *Network) eventsOf(link int, d *Description) (events []event) {
	var last LinkTraffic
	wasAbsent, wasExponential := false, false
	for i, p := range n.periods {
		absent := !p.has(link)
		today, curve := p.trafficAt(link, 0), p.curveOf(link, d, n.growth)
		same := absent == wasAbsent && (absent || wasExponential && !curve.mixed && today == last)
		last, wasAbsent, wasExponential = today, absent, !curve.mixed
		switch {
		case i == 0 && (absent || curve.bound != nil):
			events = append(events, event{absent: &absent, traffic: curve})
		case i > 0 && !same:
			for _, change := range p.changes {
				events = append(events, event{years: p.years, change: change, absent: &absent, traffic: curve})
			}
		}
	}
	return events
}

// curveOf is a link's traffic through time, with what can be promised about it.
func (r *routing) curveOf(link int, d *Description, rule growthRule) *trafficCurve {
	if !r.has(link) {
		return new(trafficCurve)
	}
	growth, uniform := r.analysis.Growth(link)
	if uniform && (!rule.byDemands || !d.mixedGrowth() && math.Abs(growth-d.Growth) < 1e-11) {
		today := r.trafficAt(link, 0)
		return &trafficCurve{at: func(_, growth, years float64) LinkTraffic { return today.times(math.Pow(1+growth, years)) }}
	}
	curve := &trafficCurve{mixed: true, at: func(_, _, years float64) LinkTraffic { return r.trafficAt(link, years) }}
	if !uniform && !r.analysis.Convex() {
		curve.bound = func(from, to float64) LinkTraffic {
			from, to = min(from, network.MaxYears), min(to, network.MaxYears)
			return LinkTraffic{Normal: r.analysis.NormalBound(link, from, to), Failed: r.analysis.WorstBound(link, from, to)}
		}
	}
	return curve
}

func (r *routing) trafficAt(link int, years float64) (t LinkTraffic) {
	if !r.has(link) {
		return t
	}
	years = min(years, network.MaxYears)
	t.Normal = r.analysis.Normal(link, years).Busier()
	if worst, index := r.analysis.Worst(link, years); index >= 0 {
		t.Failed, t.Failure = worst, r.failure(index)
	}
	return t
}

func (r *routing) failure(index int) Failure {
	return Failure{r.failures[index].Name, string(r.failures[index].Kind)}
}
