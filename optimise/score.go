package optimise

import (
	"cmp"
	"math"
	"slices"

	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/planner"
)

// An objective is what one descent lowers: the goal's value, plus a weight times a norm of the links' loads. The value
// alone is flat wherever two links are equally full or an order stays due, and the norm leads across.
// The problem's unit turns a load into the goal's terms, and its scale keeps the powers from overflow.
type objective struct {
	weight    float64
	squarings int // the norm's power is 2 to this
}

// Rough costs, in the steps of network.MaxWork.
const (
	stepsPerEntry    = 2 // of a table
	stepsPerLookUp   = 15
	stepsPerSchedule = 4000
)

// loadsOf gives each link's traffic as a share of its limit: today for headroom, and at the worst time for cost.
// The result holds until the next call.
func (c *chain) loadsOf(t table) []float64 {
	loads := c.loads
	clear(loads)
	for time := 0; time == 0 || time < c.times && c.goal == planner.LeastCost; time++ {
		normal, failed := c.column(t, time, false), c.column(t, time, true)
		for link := range loads {
			if load := normal[link] * c.perNormal[link]; load > loads[link] {
				loads[link] = load
			}
			if load := failed[link] * c.perFailed[link]; load > loads[link] {
				loads[link] = load
			}
		}
	}
	return loads
}

func (c *chain) power(load float64, squarings int) float64 {
	x := load / c.scale
	for range squarings {
		x *= x
	}
	return x
}

func (c *chain) smoothing(loads []float64, o objective) float64 {
	if o.weight == 0 {
		return 0
	}
	total := 0.0
	for _, load := range loads {
		total += c.power(load, o.squarings)
	}
	for range o.squarings {
		total = math.Sqrt(total)
	}
	return o.weight * c.unit * c.scale * total
}

func (c *chain) scoreOf(p *point, o objective) float64 {
	return p.value + c.smoothing(c.loadsOf(p.traffic), o)
}

// guess is the score of a table near a point's. It never falls as traffic rises, and is not above the true score.
func (c *chain) guess(t table, near *point, o objective) float64 {
	c.steps += int64(stepsPerEntry*len(t) + c.links*o.squarings)
	if c.overloadsHeld(t) {
		return math.Inf(1)
	}
	loads := c.loadsOf(t)
	if c.goal == planner.MostHeadroom {
		return slices.Max(loads) + c.smoothing(loads, o)
	}
	cost := 0.0
	for link := range c.links {
		if c.sameTraffic(t, near.traffic, link) {
			cost += near.costs[link]
		} else {
			cost += max(c.roughCost(t, link, false), c.roughCost(t, link, true))
		}
	}
	return cost + c.smoothing(loads, o)
}

func (c *chain) overloadsHeld(t table) bool {
	for link, held := range c.held {
		for i := link; held && c.start != nil && i < len(t); i += c.links {
			if t[i] > c.start.traffic[i]*(1+tolerance) {
				return true
			}
		}
	}
	return false
}

func (c *chain) sameTraffic(a, b table, link int) bool {
	for i := link; i < len(a); i += c.links {
		if math.Abs(a[i]-b[i]) > 1e-12*b[i] {
			return false
		}
	}
	return true
}

// roughBits is the bits that roughCost takes off a float64, which leaves it within 0.1%.
const roughBits = 42

// mostRoughCosts bounds the costs that a chain remembers, to about 20 MB.
const mostRoughCosts = 500_000

// roughCost is a link's cost if it had only the traffic of one kind of state, rounded down so that few values arise.
func (c *chain) roughCost(t table, link int, failed bool) float64 {
	key := uint64(2 * link)
	if failed {
		key++
	}
	for time := range c.times {
		bits := math.Float64bits(c.column(t, time, failed)[link]) >> roughBits
		c.series[0][time], key = math.Float64frombits(bits<<roughBits), (key<<22|key>>42)*0x9e3779b97f4a7c15+bits
	}
	c.steps += stepsPerLookUp
	cost, found := c.roughCosts[key]
	if found {
		return cost
	}
	normal, worst := c.series[0], c.series[1]
	if clear(worst); failed {
		normal, worst = worst, normal
	}
	if len(c.roughCosts) == mostRoughCosts {
		clear(c.roughCosts)
	}
	cost = c.costOf(link, normal, worst)
	c.roughCosts[key] = cost
	return cost
}

func (c *chain) costOf(link int, normal, failed []float64) float64 {
	if c.held[link] {
		return 0
	}
	c.steps += int64(stepsPerSchedule * c.times)
	cost, err := c.pricer.Cost(link, normal, failed)
	c.fail(err)
	return cost
}

// pointOf reads the analyses of some settings. near is a point whose costs are kept where the traffic is the same, or nil.
func (c *chain) pointOf(settings []setting, analyses []*network.Analysis, near *point) *point {
	entries := 2 * c.times * c.links
	p := &point{settings: settings, analyses: analyses, traffic: make(table, entries), deciding: make([]state, entries)}
	c.steps += int64(30 * entries)
	for i, period := range c.periods {
		for k, years := range period.Years {
			normal := 2 * (period.firstTime + k) * c.links
			for link := range c.links {
				failure := -1
				if link < len(period.Absent) {
					p.traffic[normal+link] = analyses[i].Normal(link, years).Busier()
					p.traffic[normal+c.links+link], failure = analyses[i].Worst(link, years)
				}
				p.deciding[normal+link], p.deciding[normal+c.links+link] = state{i, -1}, state{i, failure}
			}
		}
	}
	switch {
	case c.overloadsHeld(p.traffic):
		p.value = math.Inf(1)
	case c.goal == planner.MostHeadroom:
		p.value = slices.Max(c.loadsOf(p.traffic))
	default:
		p.costs = c.costsOf(p.traffic, near)
		p.value = sum(p.costs)
	}
	return p
}

func (c *chain) costsOf(t table, near *point) []float64 {
	costs := make([]float64, c.links)
	for link := range costs {
		if near != nil && c.sameTraffic(t, near.traffic, link) {
			costs[link] = near.costs[link]
			continue
		}
		for time := range c.times {
			c.series[0][time], c.series[1][time] = c.column(t, time, false)[link], c.column(t, time, true)[link]
		}
		costs[link] = c.costOf(link, c.series[0], c.series[1])
	}
	return costs
}

// A stake is how much of a point's value is due to one link, and the entry of its table that decides that.
type stake struct {
	link, entry int
	weight      float64
}

// stakesOf lists those of the links that have any, the heaviest first.
func (c *chain) stakesOf(p *point) (stakes []stake) {
	loads := c.loadsOf(p.traffic)
	highest := slices.Max(loads)
	for link, load := range loads {
		s, most := stake{link: link, weight: math.Pow(load/highest, 16)}, 0.0
		for entry := link; entry < len(p.traffic) && (entry < 2*c.links || c.goal == planner.LeastCost); entry += c.links {
			per := [...]float64{c.perNormal[link], c.perFailed[link]}[entry/c.links%2]
			if x := p.traffic[entry] * max(per, 1e-20); x > most*(1+tolerance) {
				s.entry, most = entry, x
			}
		}
		if p.costs != nil {
			s.weight = p.costs[link] - c.floors[link]
		}
		if s.weight > 0 && most > 0 {
			stakes = append(stakes, s)
		}
	}
	slices.SortStableFunc(stakes, func(a, b stake) int { return cmp.Compare(b.weight, a.weight) })
	c.steps += int64(100 * c.links)
	return stakes
}
