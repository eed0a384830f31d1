package network

import (
	"cmp"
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

	noTransit map[int]bool
	lan       map[int]bool
	failover  map[int][]int
	down      Failure
	residual  []Load // only with one rate of growth
}

var everyKind = []Kind{LinkFailure, NodeFailure, RiskFailure, LinkPairFailure}

func nodeNames(count int) []string {
	names := make([]string, count)
	for i := range names {
		names[i] = "n" + strconv.Itoa(i)
	}
	return names
}

func (c *testCase) graph() *Graph {
	var nodes []Node
	for i, name := range nodeNames(c.nodes) {
		nodes = append(nodes, Node{Name: name, NoTransit: c.noTransit[i], LAN: c.lan[i], Failover: c.failover[i]})
	}
	return check.Must(NewGraph(nodes, c.links, c.directed))
}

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
			c.links[len(c.links)-1].Name = c.links[len(c.links)-2].Name + " back"
		}
	}
	if _, err := c.graph().Failures(LinkFailure); err != nil {
		return randomCase(random, nodes, samples, growths...)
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

// complicate adds metrics back, closed directions, delays, nodes with no transit or a failover, and things that are down.
func (c *testCase) complicate(random check.Random) *testCase {
	c.noTransit, c.failover = map[int]bool{}, map[int][]int{}
	for node := range c.nodes {
		c.noTransit[node] = random.OneIn(7)
		for _, other := range random.Perm(c.nodes)[:random.IntN(min(c.nodes, 4))] {
			if other != node {
				c.failover[node] = append(c.failover[node], other)
			}
		}
		if random.OneIn(8) {
			c.down.Nodes = append(c.down.Nodes, node)
		}
	}
	for i := range c.links {
		l := &c.links[i]
		l.MetricBack = []float64{0, 0, 0, 1, 2, 3, math.Inf(1)}[random.IntN(7)]
		l.Delay = float64(random.IntN(20)) / 1024
		if !c.directed && random.OneIn(12) {
			l.Metric = math.Inf(1)
		}
		if random.OneIn(12) {
			c.down.Links = append(c.down.Links, i)
		}
	}
	if !c.directed && random.OneIn(2) {
		c.lan = map[int]bool{c.nodes: true}
		for _, router := range random.Perm(c.nodes)[:min(c.nodes, 3)] {
			c.addLink(router, c.nodes, float64(1+random.IntN(3)))
			if c.residual != nil {
				c.residual = append(c.residual, Load{})
			}
		}
		c.nodes++
	}
	return c
}

func (c *testCase) addResiduals(random check.Random) *testCase {
	c.residual = make([]Load, len(c.links))
	for i := range c.residual {
		c.residual[i].Forward = 1e8 * random.NormFloat64()
		if !c.directed && random.OneIn(2) {
			c.residual[i].Backward = 1e8 * random.NormFloat64()
		}
	}
	return c
}

func (c *testCase) nodeIsDown(node int, f Failure) bool {
	return slices.Contains(f.Nodes, node) || slices.Contains(c.down.Nodes, node)
}

func (c *testCase) isCut(link int, f Failure) bool {
	return slices.Contains(f.Links, link) || slices.Contains(c.down.Links, link)
}

func (c *testCase) isDown(link int, f Failure) bool {
	return c.isCut(link, f) || c.nodeIsDown(c.links[link].From, f) || c.nodeIsDown(c.links[link].To, f)
}

func (c *testCase) isSkipped(f Failure) bool {
	return !slices.ContainsFunc(f.Links, func(link int) bool { return !c.isDown(link, Failure{}) }) &&
		!slices.ContainsFunc(f.Nodes, func(node int) bool { return !c.nodeIsDown(node, Failure{}) })
}

type plainArc struct {
	link, from, to int
	backward       bool
	metric         float64
}

func (c *testCase) arcsUp(f Failure) (arcs []plainArc) {
	for i, l := range c.links {
		if c.isDown(i, f) {
			continue
		}
		arcs = append(arcs, plainArc{i, l.From, l.To, false, l.Metric})
		if !c.directed {
			arcs = append(arcs, plainArc{i, l.To, l.From, true, cmp.Or(l.MetricBack, l.Metric)})
		}
	}
	for i, a := range arcs {
		if c.lan[a.from] && !math.IsInf(a.metric, 1) {
			arcs[i].metric = 0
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
		distance[a.from][a.to] = min(distance[a.from][a.to], a.metric)
	}
	for via := range distance {
		if c.noTransit[via] {
			continue
		}
		for _, from := range distance {
			for to := range from {
				from[to] = min(from[to], from[via]+distance[via][to])
			}
		}
	}
	return distance
}

// A plainState is a network in one failure. It lists every path, and shares no code with the package.
type plainState struct {
	*testCase
	failure  Failure
	arcs     []plainArc
	distance [][]float64
}

func (c *testCase) state(f Failure) plainState { return plainState{c, f, c.arcsUp(f), c.distances(f)} }

type plainPath struct {
	arcs  []plainArc
	share float64
}

func (s plainState) hasPath(from, to int) bool { return !math.IsInf(s.distance[from][to], 1) }

func (s plainState) paths(from, to int) (paths []plainPath) {
	if from == to {
		return []plainPath{{share: 1}}
	}
	var next []plainArc
	for _, a := range s.arcs {
		if a.from == from && s.hasPath(from, to) && (a.to == to || !s.noTransit[a.to]) &&
			a.metric+s.distance[a.to][to] == s.distance[from][to] {
			next = append(next, a)
		}
	}
	for _, a := range next {
		for _, rest := range s.paths(a.to, to) {
			paths = append(paths, plainPath{append([]plainArc{a}, rest.arcs...), rest.share / float64(len(next))})
		}
	}
	return paths
}

// ends gives the pairs that share a demand equally.
func (s plainState) ends(d Demand) (pairs [][2]int) {
	carriers := func(node int) []int {
		if !s.nodeIsDown(node, s.failure) {
			return []int{node}
		}
		return slices.DeleteFunc(slices.Clone(s.failover[node]), func(n int) bool { return s.nodeIsDown(n, s.failure) })
	}
	for _, from := range carriers(d.From) {
		for _, to := range carriers(d.To) {
			pairs = append(pairs, [2]int{from, to})
		}
	}
	return pairs
}

// plainRouting gives the load on each link.
func (c *testCase) plainRouting(f Failure, years float64) []Load {
	s := c.state(f)
	series, residual := map[plainArc][]float64{}, map[plainArc]float64{}
	for _, a := range s.arcs {
		series[a] = make([]float64, c.samples)
	}
	growth := 0.0
	for _, d := range c.demands {
		if d.From == d.To {
			continue
		}
		ends := s.ends(d)
		for _, pair := range ends {
			for _, p := range s.paths(pair[0], pair[1]) {
				for _, a := range p.arcs {
					series[a][d.Sample] += d.Traffic * math.Pow(1+d.Growth, years) * p.share / float64(len(ends))
				}
			}
		}
		growth = d.Growth
	}
	for _, own := range (&testCase{links: c.links[:len(c.residual)], directed: c.directed, lan: c.lan}).arcsUp(Failure{}) {
		traffic := *own.of(c.residual) * math.Pow(1+growth, years)
		residual[own] += traffic
		if c.isCut(own.link, f) {
			for _, p := range s.paths(own.from, own.to) {
				for _, a := range p.arcs {
					residual[a] += p.share * traffic
				}
			}
		}
	}
	loads := make([]Load, len(c.links))
	for _, a := range s.arcs {
		*a.of(loads) = max(secondHighest(series[a])+residual[a], 0)
	}
	return loads
}

func (a plainArc) of(loads []Load) *float64 {
	if a.backward {
		return &loads[a.link].Backward
	}
	return &loads[a.link].Forward
}

// A plainHarm is the traffic that a failure cuts off, by pair and in all, and that which it loses with its nodes.
type plainHarm struct {
	cutOff         map[[2]int]float64
	unserved, lost float64
}

// plainHarm leaves out what does not arrive with nothing failed either.
func (c *testCase) plainHarm(f Failure, years float64) plainHarm {
	normal, s := c.state(Failure{}), c.state(f)
	cutOff := map[[2]int][]float64{}
	unserved, lost := make([]float64, c.samples), make([]float64, c.samples)
	for _, d := range c.demands {
		before, now := normal.ends(d), s.ends(d)
		if d.From == d.To || !slices.ContainsFunc(before, func(p [2]int) bool { return normal.hasPath(p[0], p[1]) }) {
			continue
		}
		traffic := d.Traffic * math.Pow(1+d.Growth, years)
		if len(now) == 0 {
			lost[d.Sample] += traffic
		}
		for _, pair := range now {
			part := 1 / float64(len(now))
			if slices.Contains(before, pair) && !normal.hasPath(pair[0], pair[1]) {
				part -= 1 / float64(len(before))
			}
			if s.hasPath(pair[0], pair[1]) || part == 0 {
				continue
			}
			if cutOff[pair] == nil {
				cutOff[pair] = make([]float64, c.samples)
			}
			cutOff[pair][d.Sample] += part * traffic
			unserved[d.Sample] += part * traffic
		}
	}
	harm := plainHarm{map[[2]int]float64{}, secondHighest(unserved), secondHighest(lost)}
	for pair, series := range cutOff {
		harm.cutOff[pair] = secondHighest(series)
	}
	return harm
}

// secondHighest is a percentile, which unlike a mean does not add up over demands.
func secondHighest(samples []float64) float64 {
	slices.Sort(samples)
	return samples[max(len(samples)-2, 0)]
}
