package planner

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/network"
)

// triangleWithSpur joins A, B and C in a ring and hangs D on C. Links have 10 Gbit/s, and may be loaded to 50%
// normally and to 80% in a failure.
func triangleWithSpur() *Network {
	n := &Network{Name: "core", Kinds: []network.Kind{network.LinkFailure}}
	for _, name := range []string{"A", "B", "C", "D"} {
		n.Nodes = append(n.Nodes, Node{Name: name})
	}
	for _, ends := range [][2]int{{0, 1}, {1, 2}, {2, 0}, {2, 3}} {
		e := &Element{Name: n.Nodes[ends[0]].Name + "-" + n.Nodes[ends[1]].Name}
		e.Description = Description{
			Capacity: 1e10, Horizon: 2, Brief: true, Targets: guarantees.Targets{guarantees.Load: 0.5},
			Duty: &RoutedTraffic{Targets: guarantees.Targets{guarantees.Load: 0.8}},
		}
		n.Links = append(n.Links, NetworkLink{Element: e, From: ends[0], To: ends[1], Metric: 1})
	}
	return n
}

func routed(t *testing.T, n *Network, traffic NetworkTraffic) (*NetworkReview, map[string]LinkReview) {
	check.Must(0, n.Route(t.Context(), traffic, nil))
	review := check.Must(n.Review(t.Context()))
	links := map[string]LinkReview{}
	for _, l := range review.Links {
		links[l.Result.Element.Name] = l
	}
	return review, links
}

var spurDemands = []network.Demand{{To: 1, Traffic: 4e9}, {To: 2, Traffic: 3e9}, {To: 3, Traffic: 1.5e9}}

func TestNetworkReview(t *testing.T) {
	review, links := routed(t, triangleWithSpur(), NetworkTraffic{Demands: spurDemands})
	if l := links["A-B"]; l.Failure != "C-A" || l.Result.Status != Short || review.Links[0] != l {
		t.Errorf("A-B is %v with worst failure %q", l.Result.Status, l.Failure)
	}
	check.Close(t, "a backup link's plan", links["B-C"].Needed.Value, 4.5e9/0.8, 1e-6)
	check.Close(t, "needed", review.Needed.Value, (8.5e9+4.5e9+8.5e9)/0.8+1.5e9/0.5, 1e-6)
	check.Close(t, "by the rule", review.ByRule, 2*(4e9+4.5e9+1.5e9), 1e-12)
	check.Close(t, "headroom", review.Headroom.Value, 8/8.5-1, 1e-6)
	if review.RuleTooLittle != 3 {
		t.Errorf("the rule gives too little to %d links", review.RuleTooLittle)
	}
	var order []string
	for _, f := range review.Failures {
		order = append(order, f.Name)
	}
	if !slices.Equal(order, []string{"C-D", "A-B", "C-A", "B-C"}) || review.Failures[1].ShortLinks != 1 {
		t.Errorf("failures by harm: %+v", review.Failures)
	}
	if len(review.Unserved) != 1 || review.Unserved[0].Largest[0] != (Pair{"A", "D", 1.5e9}) {
		t.Errorf("unserved: %+v", review.Unserved)
	}
}

func TestGrowthChangesTheBusierDirectionAndTheWorstFailure(t *testing.T) {
	demands := []network.Demand{{From: 0, To: 2, Traffic: 3e9}, {From: 1, To: 2, Traffic: 1e9, Growth: 1}}
	_, links := routed(t, triangleWithSpur(), NetworkTraffic{Demands: demands, OwnGrowth: true})
	r := links["A-B"].Result
	if r.Failure.Name != "C-A" || r.PlanFailure.Name != "B-C" {
		t.Errorf("the worst failure is %q today and %q at the horizon", r.Failure.Name, r.PlanFailure.Name)
	}
	check.Close(t, "plan", r.Plan.System.Capacity, 4e9/0.8, 1e-6)
	check.Close(t, "years left", r.YearsLeft.Value, 3, 1e-6)
	check.Close(t, "years left of a sum", links["C-A"].Result.YearsLeft.Value, math.Log2(5), 1e-6)
}

func TestGrowthIsSweptOnlyWhereItIsTheLinks(t *testing.T) {
	n := triangleWithSpur()
	all := Link.Keys()
	growth := all[slices.IndexFunc(all, func(k Key) bool { return k.Name == keys.Growth })]
	n.Links[0].Element.Sweeps = []Sweep{{Key: growth, Values: []float64{0.1, 1}}}
	err := n.Route(t.Context(), NetworkTraffic{Demands: spurDemands, OwnGrowth: true}, nil)
	if !errors.Is(err, ErrGrowthSweep) {
		t.Errorf("got %v", err)
	}
	review, links := routed(t, n, NetworkTraffic{Demands: spurDemands})
	check.Close(t, "the rule at the first point", links["A-B"].ByRule, 2*4e9*1.21, 1e-12)
	last := check.Must(Solve(t.Context(), n.Links[0].Element.At(1)))
	check.Close(t, "the plan at the last", last.Plan.System.Capacity, 4*8.5e9/0.8, 1e-6)
	if len(review.Notes) != 1 {
		t.Errorf("notes: %q", review.Notes)
	}
}

// The map judges by limits, and a link's result by its queue.
func TestTheMapAgreesWithTheVerdicts(t *testing.T) {
	random := check.Seeded(1)
	for range 40 {
		n := triangleWithSpur()
		for _, link := range n.Links {
			d := &link.Element.Description
			d.PeakRate, d.Duty.Targets = 2e9, guarantees.Targets{guarantees.FlowThroughput: random.Between(5e8, 1.9e9)}
			if random.OneIn(2) {
				d.InPlace, d.SparePorts = Bundle{2.5e9, 4}, random.IntN(2)
			}
		}
		demands := slices.Clone(spurDemands)
		for i := range demands {
			demands[i].Traffic *= random.Between(0.3, 1.5)
		}
		_, links := routed(t, n, NetworkTraffic{Demands: demands})
		m := check.Must(n.Map(t.Context()))
		sometimesShort := make([]bool, len(n.Links))
		for _, f := range m.Failures {
			state := slices.Clone(m.Links)
			for _, l := range f.Changed {
				state[l.Link] = l
			}
			for i, l := range state {
				short := m.Links[i].Status != OK || l.Status != OK && !slices.Contains(f.DownLinks, i)
				sometimesShort[i] = sometimesShort[i] || short
			}
		}
		for i, link := range n.Links {
			if r := links[link.Element.Name].Result; sometimesShort[i] != (r.Status != OK) {
				t.Errorf("%s is %v (%s), but short on the map: %v", r.Element.Name, r.Status, r.Reason, sometimesShort[i])
			}
		}
	}
}

func TestSlowestDemands(t *testing.T) {
	n := triangleWithSpur()
	routed(t, n, NetworkTraffic{Demands: spurDemands})
	slowest, count := n.SlowestDemands(1)
	if count != 3 || len(slowest) != 1 || slowest[0].Name() != "A > D" {
		t.Fatalf("got %v of %d", slowest, count)
	}
	check.Close(t, "high", slowest[0].High.Value, 5.5e9, 1e-12)
}

func TestAnEstimateDoubtsALoadThatNoPathExplains(t *testing.T) {
	n := triangleWithSpur()
	n.Links[2].Metric = 3
	loads := slices.Repeat([]network.Load{{Forward: 1e9, Backward: 2e9}}, 4)
	_, links := routed(t, n, NetworkTraffic{Measurements: []network.Measurement{{Links: loads}}})
	if !slices.Equal(n.Estimation.Mismatches, []Mismatch{{Link: 2, Measured: 2e9}}) {
		t.Errorf("mismatches: %v", n.Estimation.Mismatches)
	}
	r := links["C-A"].Result
	if r.Method() != guarantees.Estimated || !strings.Contains(r.Notes[0], "metrics may be wrong") {
		t.Errorf("the method is %v, with notes %q", r.Method(), r.Notes)
	}
}
