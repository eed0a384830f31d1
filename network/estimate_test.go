package network

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

// gravityCase is a ring with chords whose demands follow the gravity model. Its last node only passes traffic on.
func gravityCase(random check.Random, nodes int) *testCase {
	c := ring(nodes)
	for range nodes / 2 {
		from := random.IntN(nodes)
		c.addLink(from, (from+2+random.IntN(nodes-3))%nodes, float64(1+random.IntN(3)))
	}
	c.demands = nil
	weights := make([]float64, nodes-1)
	for i := range weights {
		weights[i] = random.Between(1e3, 1e4)
	}
	for from := range weights {
		for to := range weights {
			if from != to {
				c.demands = append(c.demands, Demand{From: from, To: to, Traffic: weights[from] * weights[to]})
			}
		}
	}
	return c
}

func (c *testCase) measure(withTotals bool) Measurement {
	m := Measurement{Nodes: map[int]Total{c.nodes - 1: {}}}
	m.Links = c.plainRouting(Failure{}, 0)
	if !withTotals {
		return m
	}
	for _, d := range c.demands {
		m.Nodes[d.From] = Total{m.Nodes[d.From].In + d.Traffic, m.Nodes[d.From].Out}
		m.Nodes[d.To] = Total{m.Nodes[d.To].In, m.Nodes[d.To].Out + d.Traffic}
	}
	return m
}

func TestAGravityMatrixIsFound(t *testing.T) {
	forSeeds(t, 10, func(t *testing.T, random check.Random) {
		c := gravityCase(random, 6+random.IntN(10))
		e := check.Must(c.graph().Estimate(t.Context(), []Measurement{c.measure(true)}, EstimateOptions{}))
		if len(e.Demands) != len(c.demands) {
			t.Fatalf("%d demands, want %d", len(e.Demands), len(c.demands))
		}
		for i, d := range e.Demands {
			check.Close(t, "demand", d.Traffic, c.demands[i].Traffic, 0.01)
		}
	})
}

func TestAnEstimateGivesTheMeasuredLoads(t *testing.T) {
	forSeeds(t, 20, func(t *testing.T, random check.Random) {
		c := gravityCase(random, 6+random.IntN(10))
		for i := range c.demands {
			c.demands[i].Traffic *= random.Between(0.2, 5)
		}
		measured := c.measure(random.OneIn(2))
		e := check.Must(c.graph().Estimate(t.Context(), []Measurement{measured}, EstimateOptions{}))
		c.demands = e.Demands
		for link, load := range c.measure(false).Links {
			check.Close(t, "forward", load.Forward, measured.Links[link].Forward, 0.01)
			check.Close(t, "backward", load.Backward, measured.Links[link].Backward, 0.01)
			check.Close(t, "routed", e.Routed[0][link].Forward, load.Forward, 1e-9)
		}
	})
}

func TestLoadsThatNoMatrixExplains(t *testing.T) {
	c := ring(3)
	c.links[2].Metric = 5 // on no shortest path
	loads := []Load{{4e9, 1e9}, {2e9, 0}, {3e9, 3e9}}
	e := check.Must(c.graph().Estimate(t.Context(), []Measurement{{Links: loads}}, EstimateOptions{}))
	check.Close(t, "a link in use", e.Routed[0][0].Forward, 4e9, 0.01)
	if e.Routed[0][2] != (Load{}) || e.Routed[0][1].Backward != 0 {
		t.Errorf("routed: %v", e.Routed[0])
	}
	loads[1].Backward = math.NaN()
	_, err := c.graph().Estimate(t.Context(), []Measurement{{Links: loads}}, EstimateOptions{})
	if !errors.Is(err, ErrTraffic) {
		t.Errorf("got %v for a missing load", err)
	}
}

func TestSameEstimateOnAnyNumberOfCores(t *testing.T) {
	c := gravityCase(check.Seeded(1), 8)
	series := []Measurement{c.measure(true), c.measure(false), c.measure(true)}
	one := check.Must(c.graph().Estimate(t.Context(), series, EstimateOptions{Workers: 1}))
	three := check.Must(c.graph().Estimate(t.Context(), series, EstimateOptions{Workers: 3}))
	if !slices.Equal(one.Demands, three.Demands) {
		t.Error("the estimates differ")
	}
}

func TestTrialsTellAnExactEstimateFromARoughOne(t *testing.T) {
	accuracy := func(c *testCase, withTotals bool) Accuracy {
		g, measured := c.graph(), Measurement{Links: c.measure(false).Links}
		if withTotals {
			measured = c.measure(true)
		}
		e := check.Must(g.Estimate(t.Context(), []Measurement{measured}, EstimateOptions{}))
		accuracy, found, err := g.TryEstimate(t.Context(), e, measured, check.Must(g.Failures(LinkFailure)), nil)
		if !found || err != nil {
			t.Fatal("no trial:", err)
		}
		return accuracy
	}
	triangle, mesh := accuracy(ring(3), false), gravityCase(check.Seeded(1), 12)
	alone, withTotals := accuracy(mesh, false), accuracy(mesh, true)
	if !(triangle.High < 0.005 && 0.005 < withTotals.Mean && withTotals.Mean < alone.Mean && alone.Mean < alone.High) {
		t.Errorf("triangle %v; mesh %v with totals and %v without", triangle, withTotals, alone)
	}
}

// Each case has 9.26 on the way from node 0 to node 1, split unevenly. All of it must reach the path that survives.
func TestAnUnevenSplitKeepsItsTotal(t *testing.T) {
	for _, first := range []float64{9.26, 8, 5} {
		parallel := &testCase{nodes: 2, samples: 1}
		parallel.addLink(0, 1, 1)
		parallel.addLink(0, 1, 1)
		square := &testCase{nodes: 4, samples: 1}
		for _, ends := range [][2]int{{0, 2}, {0, 3}, {2, 1}, {3, 1}} {
			square.addLink(ends[0], ends[1], 1)
		}
		loads := []Load{{Forward: first}, {Forward: 9.26 - first}}
		for c, m := range map[*testCase]Measurement{
			parallel: {Links: loads},
			square:   {Links: slices.Concat(loads, loads), Nodes: map[int]Total{2: {}, 3: {}}},
		} {
			e := check.Must(c.graph().Estimate(t.Context(), []Measurement{m}, EstimateOptions{}))
			check.Close(t, "the total", e.Routed[0][0].Forward+e.Routed[0][1].Forward, 9.26, 0.01)
			c.demands = e.Demands
			for link, load := range m.Links {
				c.residual = append(c.residual, Load{Forward: load.Forward - e.Routed[0][link].Forward})
			}
			a := c.analyze(t, Options{Failures: []Failure{{Links: []int{0}}}})
			check.Close(t, "as measured", a.Normal(1, 0).Forward, 9.26-first, 1e-12)
			worst, _ := a.Worst(1, 0)
			check.Close(t, "on the survivor", worst, 9.26, 1e-12)
		}
	}
}
