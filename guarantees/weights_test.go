package guarantees

import (
	"fmt"
	"slices"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/queue/dps"
)

// leastPossible is the capacity that work conservation demands of the worst set of exponential classes.
func leastPossible(classes []Class) (bound float64) {
	for set := 1; set < 1<<len(classes); set++ {
		var traffic, work, allowed float64
		for k, c := range classes {
			if set>>k&1 == 1 {
				traffic += c.Traffic
				work += c.Traffic * c.FlowSize
				allowed += c.Traffic * c.FlowSize / c.Targets[FlowThroughput]
			}
		}
		bound = max(bound, traffic+work/allowed)
	}
	return bound
}

func TestBestWeightsReachTheConservationBound(t *testing.T) {
	r := check.Seeded(1)
	for range 30 {
		var s System
		for k := range 2 + r.IntN(5) {
			class := dps.Class{Traffic: r.Between(5, 50), FlowSize: r.Between(1, 30), Weight: 1}
			s.Classes = append(s.Classes,
				Class{Name: fmt.Sprint(k), Class: class, Targets: Targets{FlowThroughput: r.Between(3, 80)}})
		}
		a, bound := check.Must(BestWeights(background, s, Targets{})), leastPossible(s.Classes)
		check.Close(t, fmt.Sprint("weights ", a.Plan.queueClasses()), a.Value, bound, 5e-4)
		if a.Value < bound*(1-1e-9) || a.Value > a.Weights.EqualCapacity || !strictlyMeets(a.Plan, Targets{}) {
			t.Errorf("capacity %v, bound %v, equal sharing %v", a.Value, bound, a.Weights.EqualCapacity)
		}
		whole := a.Plan
		whole.Capacity, whole.Classes = a.Weights.WholeCapacity, slices.Clone(s.Classes)
		for k, weight := range a.Weights.Whole {
			whole.Classes[k].Weight = float64(weight)
		}
		if !strictlyMeets(whole, Targets{}) || whole.Capacity > min(1.2*a.Value, a.Weights.EqualCapacity) {
			t.Errorf("whole weights %v at %v, best %v", a.Weights.Whole, whole.Capacity, a.Value)
		}
	}
}

func TestMostTrafficKeepsTheMix(t *testing.T) {
	s := System{Classes: []Class{
		{Name: "a", Class: dps.Class{Traffic: 1, FlowSize: 1, Weight: 2}, Targets: Targets{FlowThroughput: 30}},
		{Name: "b", Class: dps.Class{Traffic: 3, FlowSize: 9, Weight: 2}},
	}}
	s.Capacity = 100
	a := check.Must(MostTraffic(background, s, Targets{}))
	check.Close(t, "traffic", a.Value, 70, 1e-10)
	check.Close(t, "class", a.Plan.Classes[1].Traffic, 52.5, 1e-10)
}
