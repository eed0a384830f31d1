package planner

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/network"
)

// A toy is a small network that the tests change and route by themselves, one day at a time.
type toy struct {
	links   []toyLink
	demands []toyDemand
	closed  [toyNodes]bool
}

type toyLink struct {
	name     string
	from, to int
	metric   float64
	ports    int
	gone     bool
}

type toyDemand struct {
	from, to        int
	traffic, growth float64
	since           int // the day on which it had that traffic
}

const (
	toyNodes, toyDays           = 5, 1096
	toyNormalLoad, toyWorstLoad = 0.6, 0.9
)

func toyName(node int) string { return string(rune('A' + node)) }

// A toyCase is a toy with its changes, both as the planner takes them and as steps to take on their days.
type toyCase struct {
	start   toy
	terms   Description
	mixed   bool
	changes []*Change
	steps   map[int]func(*toy)
}

func randomToy(random check.Random) *toyCase {
	c := &toyCase{mixed: random.OneIn(2), steps: map[int]func(*toy){}, terms: Description{
		AsOf: newYear, Horizon: 3, Growth: 0.3, Targets: load(toyNormalLoad), Duty: &RoutedTraffic{Targets: load(toyWorstLoad)}, Brief: true,
		Ports:  []Port{{Rate: 10, Cost: 1000}, {Rate: 40, Cost: random.Between(2000, 3500)}},
		Budget: Budget{Discount: 0.1, VisitCost: float64(200 * random.IntN(3))},
	}}
	if random.OneIn(2) {
		c.terms.Ports[0].MonthlyCost, c.terms.Ports[1].MonthlyCost = random.Between(20, 90), random.Between(50, 200)
	}
	pair := func() (from, to int) {
		from = random.IntN(toyNodes)
		return from, (from + 1 + random.IntN(toyNodes-1)) % toyNodes
	}
	newLink := func(i int) toyLink {
		l := toyLink{name: fmt.Sprint("l", i), from: i, to: (i + 1) % toyNodes, metric: float64(1 + random.IntN(3)), ports: 1}
		if i >= toyNodes {
			l.from, l.to = pair()
		}
		return l
	}
	for i := range toyNodes + 1 {
		c.start.links = append(c.start.links, newLink(i))
	}
	for range 7 {
		d := toyDemand{traffic: random.Between(0.7, 3), growth: c.terms.Growth}
		if d.from, d.to = pair(); c.mixed {
			d.growth = random.Float64() - 0.3
		}
		c.start.demands = append(c.start.demands, d)
	}
	now, day := c.start.clone(), -random.IntN(150)
	for i := range 5 {
		day += 1 + random.IntN(200)
		change := &Change{Name: fmt.Sprint("c", i), Date: newYear.AddDate(0, 0, day)}
		from, to := pair()
		link := random.IntN(len(now.links))
		l := now.links[link]
		if l.gone || now.closed[l.from] || now.closed[l.to] || now.closed[from] || now.closed[to] {
			continue
		}
		var step func(*toy)
		switch random.IntN(7) {
		case 0, 1:
			added := toyDemand{from, to, random.Between(1, 6), c.terms.Growth, day}
			change.Demands = []DemandEdit{{From: toyName(from), To: toyName(to), Add: added.traffic}}
			step = func(t *toy) { t.demands = append(t.demands, added) }
		case 2:
			scale := random.Between(0.3, 2)
			change.Demands = []DemandEdit{{To: toyName(to), Scale: known(scale)}}
			step = func(t *toy) {
				for i := range t.demands {
					if t.demands[i].to == to {
						t.demands[i].traffic *= scale
					}
				}
			}
		case 3:
			metric := float64(1 + random.IntN(5))
			change.Edits, step = []Edit{{Name: l.name, Metric: metric}}, func(t *toy) { t.links[link].metric = metric }
		case 4:
			built := newLink(len(now.links))
			built.from, built.to = from, to
			change.Edits = []Edit{{Name: built.name, From: toyName(from), To: toyName(to), Metric: built.metric, Settings: portsOfTen(1)}}
			step = func(t *toy) { t.links = append(t.links, built) }
		case 5:
			change.Remove.Links, step = []string{l.name}, func(t *toy) { t.links[link].gone = true }
		case 6:
			change.Remove.Nodes, step = []string{toyName(to)}, func(t *toy) { t.closed[to] = true }
		}
		step(&now)
		c.changes, c.steps[day] = append(c.changes, change), step
	}
	return c
}

func portsOfTen(count float64) []Setting {
	return []Setting{{"in_place.rate", 10}, {"in_place.count", count}}
}

func (t toy) clone() toy { return toy{slices.Clone(t.links), slices.Clone(t.demands), t.closed} }

func (c *toyCase) study(t toy) *Study {
	n := &Network{Name: "toy", Kinds: []network.Kind{network.LinkFailure}, Traffic: NetworkTraffic{OwnGrowth: c.mixed}}
	s := &Study{Networks: []*Network{n}}
	for node := range toyNodes {
		n.Nodes = append(n.Nodes, Node{Name: toyName(node)})
	}
	for _, l := range t.links {
		e := &Element{Name: l.name, Description: c.terms}
		e.Description.InPlace = Bundle{10, l.ports}
		s.Elements, n.Links = append(s.Elements, e), append(n.Links, NetworkLink{Element: e, From: l.from, To: l.to, Metric: l.metric})
	}
	for _, d := range t.demands {
		n.Traffic.Demands = append(n.Traffic.Demands, network.Demand{From: d.from, To: d.to, Traffic: d.traffic})
		if c.mixed {
			n.Traffic.Demands[len(n.Traffic.Demands)-1].Growth = d.growth
		}
	}
	return s
}

func (t *toy) isUp(link int) bool {
	l := t.links[link]
	return !l.gone && !t.closed[l.from] && !t.closed[l.to]
}

// route gives each link's busier direction with one link cut, and the traffic that has no path.
func (t *toy) route(day, cut int) (busier []float64, cutOff float64) {
	var distance [toyNodes][toyNodes]float64
	for i := range distance {
		distance[i] = [toyNodes]float64(slices.Repeat([]float64{math.Inf(1)}, toyNodes))
		distance[i][i] = 0
	}
	for range toyNodes {
		for i, l := range t.links {
			for to := 0; to < toyNodes && i != cut && t.isUp(i); to++ {
				distance[l.from][to] = min(distance[l.from][to], l.metric+distance[l.to][to])
				distance[l.to][to] = min(distance[l.to][to], l.metric+distance[l.from][to])
			}
		}
	}
	arcs := make([]float64, 2*len(t.links))
	var send func(at, to int, traffic float64)
	send = func(at, to int, traffic float64) {
		var hops [][2]int
		for i, l := range t.links {
			for back, ends := range [2][2]int{{l.from, l.to}, {l.to, l.from}} {
				if i != cut && t.isUp(i) && ends[0] == at && l.metric+distance[ends[1]][to] == distance[at][to] {
					hops = append(hops, [2]int{2*i + back, ends[1]})
				}
			}
		}
		for _, hop := range hops {
			arcs[hop[0]] += traffic / float64(len(hops))
			send(hop[1], to, traffic/float64(len(hops)))
		}
	}
	for _, d := range t.demands {
		switch traffic := d.traffic * math.Pow(1+d.growth, float64(day-d.since)/daysInYear); {
		case t.closed[d.from] || t.closed[d.to]:
		case math.IsInf(distance[d.from][d.to], 1):
			cutOff += traffic
		default:
			send(d.from, d.to, traffic)
		}
	}
	for i := range t.links {
		busier = append(busier, max(arcs[2*i], arcs[2*i+1]))
	}
	return busier, cutOff
}

// needs gives the capacity that each link needs on each day, which is NaN while it is not in service, and the most
// that is cut off on the last.
func (c *toyCase) needs() (needs map[string][]float64, cutOff float64) {
	needs = map[string][]float64{}
	t := c.start.clone()
	for day := -150; day < toyDays; day++ {
		if step := c.steps[day]; step != nil {
			step(&t)
		}
		if day < 0 {
			continue
		}
		cutOff = 0
		for cut := -1; cut < len(t.links); cut++ {
			if cut >= 0 && !t.isUp(cut) {
				continue
			}
			traffic, unserved := t.route(day, cut)
			cutOff = max(cutOff, unserved)
			for i, l := range t.links {
				if needs[l.name] == nil {
					needs[l.name] = slices.Repeat([]float64{math.NaN()}, toyDays)
				}
				if t.isUp(i) && cut < 0 {
					needs[l.name][day] = traffic[i] / toyNormalLoad
				} else if t.isUp(i) {
					needs[l.name][day] = max(needs[l.name][day], traffic[i]/toyWorstLoad)
				}
			}
		}
	}
	return needs, cutOff
}

// cheapestByDays is the least present cost from one port of 10, where any bundle may be bought on a day that the one in
// place would not do.
func (c *toyCase) cheapestByDays(needs []float64) float64 {
	const mostPorts = 12
	var rest [2][mostPorts + 1]float64 // by kind of port and count: the cost from the next day on
	for day, need := range slices.Backward(needs) {
		if math.IsNaN(need) {
			continue
		}
		worth, serving := math.Pow(1.1, -float64(day)/daysInYear), rest
		for kind, port := range c.terms.Ports {
			for count := range serving[kind] {
				serving[kind][count] += worth * float64(count) * port.MonthlyCost * 12 / daysInYear
			}
		}
		for kind, port := range c.terms.Ports {
			for count := 1; count <= mostPorts; count++ {
				if rest[kind][count] = serving[kind][count]; float64(count)*port.Rate >= need {
					continue
				}
				rest[kind][count] = math.Inf(1)
				for other, next := range c.terms.Ports {
					for more := int(math.Ceil(need / next.Rate)); more <= mostPorts; more++ {
						bought := more
						if other == kind {
							bought -= count
						}
						price := worth * (float64(bought)*next.Cost + c.terms.Budget.VisitCost)
						rest[kind][count] = min(rest[kind][count], price+serving[other][more])
					}
				}
			}
		}
	}
	return rest[0][1]
}

func TestADesignAgreesWithSteppingDayByDay(t *testing.T) {
	random, ordersByChanges := check.Seeded(1), 0
	for trial := range 40 {
		c := randomToy(random)
		design := check.Must(NewDesign(c.study(c.start)).With(c.changes...))
		a := check.Must(design.Appraise(t.Context(), nil))
		needs, cutOff := c.needs()
		check.Close(t, fmt.Sprint("cut off in trial ", trial), a.CutOff, cutOff, 2e-3)
		for _, o := range a.Outcomes {
			what := fmt.Sprint(o.Name, " in trial ", trial)
			if short := slices.IndexFunc(needs[o.Name], func(need float64) bool { return need > 10 }); short >= 0 {
				if off := newYear.AddDate(0, 0, short).Sub(o.RunsOut).Hours() / 24; off != 0 && off != 1 {
					t.Errorf("%s runs out on %v, and is first short on day %d", what, o.RunsOut, short)
				}
			} else if !o.RunsOut.IsZero() && o.RunsOut.Before(newYear.AddDate(0, 0, toyDays-1)) {
				t.Errorf("%s runs out on %v, and is never short", what, o.RunsOut)
			}
			check.Close(t, "the present cost of "+what, 1+cmp.Or(o.Schedule, new(Schedule)).PresentCost, 1+c.cheapestByDays(needs[o.Name]), 2e-3)
			if slices.ContainsFunc(o.steps(), func(s Step) bool { return s.Change != "" }) {
				ordersByChanges++
			}
			delete(needs, o.Name)
		}
		for name, days := range needs {
			if slices.ContainsFunc(days, func(need float64) bool { return !math.IsNaN(need) }) {
				t.Errorf("%s serves in trial %d, and has no outcome", name, trial)
			}
		}
	}
	if ordersByChanges < 30 {
		t.Errorf("only %d links have an order that a change brings on", ordersByChanges)
	}
}
