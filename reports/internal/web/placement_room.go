package web

import (
	"cmp"
	"math"
	"slices"
)

// makeRoom keeps nodes from hiding each other. Where a few do, they are pushed apart. Where many do, as on two
// continents, empty stretches shrink first: nodes keep their order from west to east and from north to south.
func makeRoom(points []point) {
	const mostCrowded, steps = 0.15, 4
	gap := min(20, 0.45*math.Sqrt(mapWidth*mapHeight/float64(len(points))))
	toScale(points, 1)
	exact := slices.Clone(points)
	even := evenlySpread(points)
	for step := 1; step < steps && crowdedShare(points, gap) > mostCrowded && len(points) > mostAlwaysToScale; step++ {
		weight := float64(step) / steps
		for i := range points {
			points[i] = exact[i].times(1 - weight).plus(even[i].times(weight))
		}
	}
	for range 30 {
		moved := false
		closePairs(points, gap, func(a, b *point) {
			if distance := a.distance(*b); distance > 0 && distance < 0.95*gap {
				push := b.minus(*a).times((gap - distance) / distance / 2)
				*a, *b, moved = a.minus(push), b.plus(push), true
			}
		})
		if !moved {
			break
		}
	}
}

// mostAlwaysToScale is the size of network in which pushing nodes apart is always enough.
const mostAlwaysToScale = 30

// toScale gives the points the units of the drawing. Their height may be stretched by so much to fill it.
func toScale(points []point, stretch float64) {
	low, high := bounds(points)
	span := high.minus(low)
	scale := 1 / max(span.x/mapWidth, span.y/mapHeight, 1e-300)
	upright := min(stretch*scale, mapHeight/span.y)
	for i, p := range points {
		points[i] = point{scale * (p.x - low.x), upright * (p.y - low.y)}
	}
}

// evenlySpread places each point by its rank along each side of the drawing.
func evenlySpread(points []point) []point {
	var xs, ys []float64
	for _, p := range points {
		xs, ys = append(xs, p.x), append(ys, p.y)
	}
	slices.Sort(xs)
	slices.Sort(ys)
	even := make([]point, len(points))
	for i, p := range points {
		column, _ := slices.BinarySearch(xs, p.x)
		row, _ := slices.BinarySearch(ys, p.y)
		even[i] = point{mapWidth * float64(column), mapHeight * float64(row)}.times(1 / float64(len(points)))
	}
	return even
}

func crowdedShare(points []point, gap float64) float64 {
	crowded := map[*point]bool{}
	closePairs(points, gap/2, func(a, b *point) { crowded[a], crowded[b] = true, true })
	return float64(len(crowded)) / float64(len(points))
}

// closePairs visits the pairs that are within a distance.
func closePairs(points []point, within float64, visit func(a, b *point)) {
	order := make([]*point, len(points))
	for i := range points {
		order[i] = &points[i]
	}
	slices.SortStableFunc(order, func(a, b *point) int { return cmp.Compare(a.x, b.x) })
	for i, a := range order {
		for _, b := range order[i+1:] {
			if b.x-a.x > within {
				break
			}
			if math.Abs(b.y-a.y) < within && a.distance(*b) < within {
				visit(a, b)
			}
		}
	}
}
