package network

import (
	"testing"

	"github.com/dimension/dimension/internal/check"
)

// In a line of unit links, with one route over all of them and one over each, balanced fairness gives the long route
// γ = (1 − ρ₀)/(1 + Σ ρᵢ/(1 − ρ₀ − ρᵢ)), from the normalising constant (1 − ρ₀)ⁿ⁻¹/Π(1 − ρ₀ − ρᵢ).
func TestBoundsHoldOnALine(t *testing.T) {
	forSeeds(t, 50, func(t *testing.T, random check.Random) {
		const capacity = 1e10
		hops, long := 1+random.IntN(5), random.Between(0.01, 0.8)
		c := &testCase{nodes: hops + 1, samples: 1, demands: []Demand{{To: hops, Traffic: long * capacity}}}
		time := 1 / (1 - long)
		for i := range hops {
			short := 0.99 * (1 - long) * random.Float64()
			c.addLink(i, i+1, 1)
			c.demands = append(c.demands, Demand{From: i, To: i + 1, Traffic: short * capacity})
			time += short / (1 - long - short) / (1 - long)
		}
		got, exact := c.analyze(t, Options{}).Throughputs(0)[min(hops-1, 1)], capacity/time
		if hops == 1 {
			check.Close(t, "low on one link", got.Low, exact, 1e-9)
			check.Close(t, "high on one link", got.High, exact, 1e-9)
		}
		if got.To != hops || got.Low > exact*(1+1e-9) || got.High < exact*(1-1e-9) {
			t.Errorf("%+v does not hold %g", got, exact)
		}
	})
}

func TestBoundsWithSplitsCapsAndOverload(t *testing.T) {
	c := &testCase{nodes: 2, samples: 1, demands: []Demand{{From: 0, To: 1, Traffic: 4}, {From: 1, To: 0, Traffic: 8}}}
	c.addLink(0, 1, 1)
	c.addLink(0, 1, 1)
	c.links[0].Capacity, c.links[1].Capacity = 10, 4
	got := c.analyze(t, Options{}).Throughputs(5)
	check.Close(t, "low", got[0].Low, 1/(1.0/4+0.5*0.2/8+0.5*0.5/2), 1e-12)
	check.Close(t, "high", got[0].High, 1/(0.5/5+0.5/2), 1e-12)
	if got[1].Bounded {
		t.Errorf("%+v passes a full link", got[1])
	}
	c.links[0].PortRate = 2.5
	got = c.analyze(t, Options{}).Throughputs(5)
	check.Close(t, "low in a bundle", got[0].Low, 1/(1/2.5+0.5*0.2/8+0.5*0.5/2), 1e-12)
	check.Close(t, "high in a bundle", got[0].High, 1/(0.5/2.5+0.5/2), 1e-12)
}
