// Package teststudy holds the studies that the tests of several report packages share.
package teststudy

import (
	"testing"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/planner"
)

// RingWithSpur joins A, B and C in a ring and hangs D on C. A sends 4 Gbit/s to B, 3 to C and 1.5 to D.
func RingWithSpur(t *testing.T) *planner.Study {
	n := &planner.Network{Name: "core", Kinds: []network.Kind{network.LinkFailure}}
	study := &planner.Study{Title: "Test"}
	study.Networks = []*planner.Network{n}
	for _, name := range []string{"A", "B", "C", "D"} {
		n.Nodes = append(n.Nodes, planner.Node{Name: name})
	}
	for _, ends := range [][2]int{{0, 1}, {1, 2}, {2, 0}, {2, 3}} {
		e := &planner.Element{Name: n.Nodes[ends[0]].Name + "-" + n.Nodes[ends[1]].Name}
		e.Description = planner.Description{
			Capacity: 1e10, Brief: true, Targets: guarantees.Targets{guarantees.Load: 0.5},
			Duty: &planner.Duty{Targets: guarantees.Targets{guarantees.Load: 0.8}},
		}
		n.Links = append(n.Links, planner.NetworkLink{Element: e, From: ends[0], To: ends[1], Metric: 1})
		study.Elements = append(study.Elements, e)
	}
	demands := []network.Demand{{To: 1, Traffic: 4e9}, {To: 2, Traffic: 3e9}, {To: 3, Traffic: 1.5e9}}
	check.Must(0, n.Route(t.Context(), planner.NetworkTraffic{Demands: demands}, nil))
	return study
}
