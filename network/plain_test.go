package network

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/dimension/dimension/internal/check"
)

// A testCase is a network with whole metrics, so that the plain routing needs no allowance for ties.
type testCase struct {
	nodes    int
	links    []Link
	directed bool
	demands  []Demand
	samples  int
}

var everyKind = []Kind{LinkFailure, NodeFailure, RiskFailure, LinkPairFailure}

func nodeNames(count int) []string {
	names := make([]string, count)
	for i := range names {
		names[i] = "n" + strconv.Itoa(i)
	}
	return names
}

func (c *testCase) graph() *Graph { return check.Must(New(nodeNames(c.nodes), c.links, c.directed)) }

func (c *testCase) addLink(from, to int, metric float64, risks ...string) {
	name := "l" + strconv.Itoa(len(c.links))
	c.links = append(c.links, Link{Name: name, From: from, To: to, Metric: metric, Capacity: 1e10, Risks: risks})
}

// randomCase has bridges, islands, parallel links, many ties, and pairs with no traffic or with several rows.
func randomCase(random check.Random, nodes, samples int, growths ...float64) *testCase {
	c := &testCase{nodes: nodes, directed: random.OneIn(3), samples: samples}
	metrics := 1 + random.IntN(5)
	for range nodes + random.IntN(nodes) {
		from := random.IntN(nodes)
		to := (from + 1 + random.IntN(nodes-1)) % nodes
		var risks []string
		for random.OneIn(3) {
			risks = append(risks, fmt.Sprint("duct", random.IntN(3)))
		}
		c.addLink(from, to, float64(1+random.IntN(metrics)), risks...)
		if c.directed && !random.OneIn(4) {
			c.addLink(to, from, float64(1+random.IntN(metrics)))
		}
	}
	distance := c.distances(Failure{})
	for range 1 + random.IntN(nodes*nodes*samples) {
		d := Demand{From: random.IntN(nodes), To: random.IntN(nodes), Traffic: random.Between(1e3, 1e9)}
		d.Sample = random.IntN(samples)
		if len(growths) > 0 {
			d.Growth = growths[random.IntN(len(growths))]
		}
		if !math.IsInf(distance[d.From][d.To], 1) {
			c.demands = append(c.demands, d)
		}
	}
	return c
}

func (c *testCase) isDown(link int, f Failure) bool {
	l := c.links[link]
	return slices.Contains(f.Links, link) || slices.Contains(f.Nodes, l.From) || slices.Contains(f.Nodes, l.To)
}

type plainArc struct {
	link, from, to int
	backward       bool
}

func (c *testCase) arcsUp(f Failure) (arcs []plainArc) {
	for i, l := range c.links {
		if c.isDown(i, f) {
			continue
		}
		arcs = append(arcs, plainArc{i, l.From, l.To, false})
		if !c.directed {
			arcs = append(arcs, plainArc{i, l.To, l.From, true})
		}
	}
	return arcs
}

// distances is the method of Floyd and Warshall.
func (c *testCase) distances(f Failure) [][]float64 {
	distance := make([][]float64, c.nodes)
	for i := range distance {
		distance[i] = slices.Repeat([]float64{math.Inf(1)}, c.nodes)
		distance[i][i] = 0
	}
	for _, a := range c.arcsUp(f) {
		distance[a.from][a.to] = min(distance[a.from][a.to], c.links[a.link].Metric)
	}
	for via := range distance {
		for _, from := range distance {
			for to := range from {
				from[to] = min(from[to], from[via]+distance[via][to])
			}
		}
	}
	return distance
}

// plainRouting follows each demand down each of its paths, and shares no code with the package.
func (c *testCase) plainRouting(f Failure, years float64, statistic func([]float64) float64) ([]Load, float64) {
	arcs, distance := c.arcsUp(f), c.distances(f)
	series := map[plainArc][]float64{}
	for _, a := range arcs {
		series[a] = make([]float64, c.samples)
	}
	var follow func(node int, d Demand, traffic float64)
	follow = func(node int, d Demand, traffic float64) {
		var next []plainArc
		for _, a := range arcs {
			if a.from == node && c.links[a.link].Metric+distance[a.to][d.To] == distance[node][d.To] {
				next = append(next, a)
			}
		}
		for _, a := range next {
			series[a][d.Sample] += traffic / float64(len(next))
			follow(a.to, d, traffic/float64(len(next)))
		}
	}
	unserved := make([]float64, c.samples)
	for _, d := range c.demands {
		traffic := d.Traffic * math.Pow(1+d.Growth, years)
		switch {
		case slices.Contains(f.Nodes, d.From) || slices.Contains(f.Nodes, d.To):
		case math.IsInf(distance[d.From][d.To], 1):
			unserved[d.Sample] += traffic
		default:
			follow(d.From, d, traffic)
		}
	}
	loads := make([]Load, len(c.links))
	for _, a := range arcs {
		if a.backward {
			loads[a.link].Backward = statistic(series[a])
		} else {
			loads[a.link].Forward = statistic(series[a])
		}
	}
	return loads, statistic(unserved)
}

// secondHighest is a percentile, which unlike a mean does not add up over demands.
func secondHighest(samples []float64) float64 {
	slices.Sort(samples)
	return samples[max(len(samples)-2, 0)]
}
