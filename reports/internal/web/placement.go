package web

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dimension/dimension/reports/internal/page"
)

// place finds a point for each node, in no particular unit, with y downwards. Those with coordinates keep them as far
// as there is room, and the others settle among their neighbours.
func place(m *page.Map) []point {
	points, fixed := projected(m.Nodes)
	var links [][2]int
	for _, l := range m.Links {
		links = append(links, [2]int{l.From, l.To})
	}
	hop := typicalHop(links, points, fixed)
	if slices.Contains(fixed, false) {
		settle(points, fixed, withoutFarPulls(springsOf(len(points), links, hop), links, fixed, hop), hop)
	}
	if !slices.Contains(fixed, true) {
		turnWide(points)
		toScale(points, 1.6)
	}
	spreadCoincident(points)
	makeRoom(points)
	return points
}

// projected puts the nodes with coordinates on a plane whose scale is true at their middle latitude.
func projected(nodes []page.MapNode) (points []point, fixed []bool) {
	points, fixed = make([]point, len(nodes)), make([]bool, len(nodes))
	var longitudes, latitudes []float64
	for _, n := range nodes {
		if n.Placed {
			longitudes, latitudes = append(longitudes, n.Longitude), append(latitudes, n.Latitude)
		}
	}
	if len(longitudes) == 0 {
		return points, fixed
	}
	west := westernEdge(longitudes)
	narrowing := max(math.Cos((slices.Min(latitudes)+slices.Max(latitudes))/2*math.Pi/180), 0.1)
	for i, n := range nodes {
		if n.Placed {
			points[i], fixed[i] = point{narrowing * math.Mod(n.Longitude-west+720, 360), -n.Latitude}, true
		}
	}
	return points, fixed
}

// westernEdge is the longitude after the widest gap, so that a network across the Pacific is not torn in two.
func westernEdge(longitudes []float64) float64 {
	slices.Sort(longitudes)
	west, widest := longitudes[0], longitudes[0]+360-longitudes[len(longitudes)-1]
	for i := 1; i < len(longitudes); i++ {
		if gap := longitudes[i] - longitudes[i-1]; gap > widest {
			west, widest = longitudes[i], gap
		}
	}
	return west
}

// typicalHop is the length to give a link with a free end: the median of those between fixed nodes, or else one that
// lets the free nodes fill the room among the fixed.
func typicalHop(links [][2]int, points []point, fixed []bool) float64 {
	var lengths []float64
	for _, ends := range links {
		a, b := ends[0], ends[1]
		if d := points[a].distance(points[b]); fixed[a] && fixed[b] && d > 0 {
			lengths = append(lengths, d)
		}
	}
	if len(lengths) > 0 {
		slices.Sort(lengths)
		return lengths[len(lengths)/2]
	}
	var known []point
	for i, p := range points {
		if fixed[i] {
			known = append(known, p)
		}
	}
	if low, high := bounds(known); len(known) > 1 && low != high {
		return low.distance(high) / math.Sqrt(float64(len(points)))
	}
	return 1
}

// A spring would have two nodes be a distance apart.
type spring struct {
	a, b   int
	length float64
}

// springsOf joins pairs of nodes by the hops between them. In a large network only the links, and the pairs with one of
// a sample of the nodes, get a spring. Nodes with no path between them are set a little beyond the farthest that have.
func springsOf(count int, links [][2]int, hop float64) (springs []spring) {
	const mostSprings = 150_000
	neighbours := make([][]int, count)
	for _, ends := range links {
		a, b := ends[0], ends[1]
		neighbours[a], neighbours[b] = append(neighbours[a], b), append(neighbours[b], a)
		springs = append(springs, spring{a, b, hop})
	}
	sources := min(count, max(mostSprings/count, 10))
	for k := range sources {
		source := k * count / sources
		hops := hopsFrom(source, neighbours)
		beyond := slices.Max(hops) + 1
		for node, h := range hops {
			if h < 0 {
				h = beyond
			}
			if node != source {
				springs = append(springs, spring{source, node, hop * float64(h)})
			}
		}
	}
	return springs
}

// withoutFarPulls leaves a junction between placed nodes only its links, as hops say little of distance on a real map.
func withoutFarPulls(springs []spring, links [][2]int, fixed []bool, hop float64) []spring {
	anchors := make([]int, len(fixed))
	for _, ends := range links {
		for i, end := range ends {
			if !fixed[end] && fixed[ends[1-i]] {
				anchors[end]++
			}
		}
	}
	return slices.DeleteFunc(springs, func(s spring) bool { return s.length > hop && max(anchors[s.a], anchors[s.b]) > 1 })
}

// hopsFrom counts the links to each node, or gives -1 where there is no path.
func hopsFrom(source int, neighbours [][]int) []int {
	hops := slices.Repeat([]int{-1}, len(neighbours))
	hops[source] = 0
	for queue := []int{source}; len(queue) > 0; queue = queue[1:] {
		for _, next := range neighbours[queue[0]] {
			if hops[next] < 0 {
				hops[next], queue = hops[queue[0]]+1, append(queue, next)
			}
		}
	}
	return hops
}

// settle moves the free nodes to lessen the stress, Σ (distance − length)²/length² over the springs. It relaxes one
// spring at a time, in random order, by a step that starts large enough to undo any tangle and shrinks each round.
// The method is from Zheng, Pawar and Goodman, "Graph Drawing by Stochastic Gradient Descent". The seed is fixed, so a
// network is drawn the same on every run.
func settle(points []point, fixed []bool, springs []spring, hop float64) {
	const rounds = 40
	random := rand.New(rand.NewPCG(1, 1))
	origin := points[max(slices.Index(fixed, true), 0)]
	for i := range points {
		if !fixed[i] {
			points[i] = origin.plus(point{random.Float64(), random.Float64()}.times(hop))
		}
	}
	longest := hop
	for _, s := range springs {
		longest = max(longest, s.length)
	}
	first, last := longest*longest, 0.02*hop*hop
	for round := range rounds {
		step := first * math.Pow(last/first, float64(round)/(rounds-1))
		random.Shuffle(len(springs), func(i, j int) { springs[i], springs[j] = springs[j], springs[i] })
		for _, s := range springs {
			distance := points[s.a].distance(points[s.b])
			if distance == 0 {
				continue
			}
			share := min(step/(s.length*s.length), 1) / 2
			move := points[s.b].minus(points[s.a]).times(share * (distance - s.length) / distance)
			if !fixed[s.a] {
				points[s.a] = points[s.a].plus(move)
			}
			if !fixed[s.b] {
				points[s.b] = points[s.b].minus(move)
			}
		}
	}
}

// turnWide turns the points so that their longest spread lies across the page.
func turnWide(points []point) {
	var mean point
	for _, p := range points {
		mean = mean.plus(p.times(1 / float64(len(points))))
	}
	var xx, xy, yy float64
	for _, p := range points {
		d := p.minus(mean)
		xx, xy, yy = xx+d.x*d.x, xy+d.x*d.y, yy+d.y*d.y
	}
	sin, cos := math.Sincos(math.Atan2(2*xy, xx-yy) / 2)
	for i, p := range points {
		points[i] = point{cos*p.x + sin*p.y, cos*p.y - sin*p.x}
	}
}

// spreadCoincident sets nodes that share a place, such as the routers of one site, in a small ring around it.
func spreadCoincident(points []point) {
	low, high := bounds(points)
	radius := low.distance(high) / 40
	if radius == 0 {
		radius = 1
	}
	sharing := map[point][]int{}
	for i, p := range points {
		sharing[p] = append(sharing[p], i)
	}
	for centre, nodes := range sharing {
		for k := 0; k < len(nodes) && len(nodes) > 1; k++ {
			sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(len(nodes)))
			points[nodes[k]] = centre.plus(point{cos, sin}.times(radius))
		}
	}
}

func bounds(points []point) (low, high point) {
	low, high = point{math.Inf(1), math.Inf(1)}, point{math.Inf(-1), math.Inf(-1)}
	for _, p := range points {
		low, high = point{min(low.x, p.x), min(low.y, p.y)}, point{max(high.x, p.x), max(high.y, p.y)}
	}
	return low, high
}
