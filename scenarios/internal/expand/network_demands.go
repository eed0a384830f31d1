package expand

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/scenarios/internal/keyset"
)

// takesOwnDemands reports a topology that has demands, and nothing in their place.
func (r *networkReader) takesOwnDemands() bool {
	routing := &r.Draft.Routing
	return r.file != nil && len(r.file.Demands) > 0 && routing.Demands.Path == "" && routing.Each == 0 && !r.Draft.Names(keyset.Export)
}

func (r *networkReader) takeOwnDemands() error {
	if r.file != nil && len(r.file.Demands) > 0 && !r.takesOwnDemands() {
		r.reader.Note(r.file.File, "its demands are not used, as the scenario gives the traffic")
	}
	if !r.takesOwnDemands() {
		return nil
	}
	for _, d := range r.file.Demands {
		if d.Traffic > 0 && d.From != d.To {
			from, _ := r.Links.Nodes.Index(r.file.Nodes[d.From].Name)
			to, _ := r.Links.Nodes.Index(r.file.Nodes[d.To].Name)
			r.Traffic.Demands = append(r.Traffic.Demands, network.Demand{From: from, To: to, Traffic: d.Traffic})
		}
	}
	if r.Traffic.Demands == nil {
		return r.topologyFault(`all its demands are zero; name a table of others, as in demands = "demands.csv"`)
	}
	if r.file.DemandsOneWay() && !r.All.Has(keys.MirrorDemands) {
		r.reader.Warn(r.file.File, fmt.Sprintf("it lists each pair's demand in one direction only; "+
			"if as much goes back, set %s = true, and if not, false", keys.MirrorDemands))
	}
	return nil
}

// makeEqualDemands stands in for a matrix, between every two routers that links join.
func (r *networkReader) makeEqualDemands() error {
	each := r.Draft.Routing.Each
	for _, piece := range r.Links.Pieces() {
		if len(piece) > network.MaxNodes {
			return nil // routing says so
		}
		routers := slices.DeleteFunc(piece, func(node int) bool { return r.Nodes.LAN[node] })
		for _, from := range routers {
			for _, to := range routers {
				if from != to {
					r.Traffic.Demands = append(r.Traffic.Demands, network.Demand{From: from, To: to, Traffic: each})
				}
			}
		}
	}
	r.doubt(r.Links.File, fmt.Sprintf("the traffic is made up, by %s: %s from each node to each other; "+
		"give real demands or loads before you buy anything", keys.DemandsEach, units.Format(each, units.Rate)))
	return nil
}

// mirrorDemands gives each demand a twin that goes back, unless that direction has traffic of its own.
func (r *networkReader) mirrorDemands() error {
	if !r.Draft.Routing.Mirror {
		return nil
	}
	if r.estimates() {
		return errors.New("the demands are estimated, in both directions; remove it")
	}
	nodes, given := len(r.Links.Nodes.Spelt), r.Traffic.Demands
	listed := map[int]bool{}
	for _, d := range given {
		if d.Traffic > 0 {
			listed[d.From*nodes+d.To] = true
		}
	}
	var originals []int
	for i, d := range given {
		if d.From, d.To = d.To, d.From; d.Traffic > 0 && !listed[d.From*nodes+d.To] {
			r.Traffic.Demands, originals = append(r.Traffic.Demands, d), append(originals, i)
		}
	}
	if place := r.DemandPlace; place != nil {
		r.DemandPlace = func(index int) string {
			if index >= len(given) {
				index = originals[index-len(given)]
			}
			return place(index)
		}
	}
	r.reader.Note(cmp.Or(r.DemandsFile, r.Links.File), fmt.Sprintf("%s adds %s the other way", keys.MirrorDemands, phrase.Counted(len(originals), "demand")))
	return nil
}

// silenceLANs tells the estimate that no traffic starts or ends at a LAN.
func (r *networkReader) silenceLANs() {
	for node, isLAN := range r.Nodes.LAN {
		for i := 0; isLAN && i < len(r.Traffic.Measurements); i++ {
			m := &r.Traffic.Measurements[i]
			if m.Nodes == nil {
				m.Nodes = map[int]network.Total{}
			}
			m.Nodes[node] = network.Total{}
		}
	}
}
