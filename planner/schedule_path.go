package planner

import "math"

// An outlay is what the rest of a schedule costs.
type outlay struct {
	present float64
	delay   float64 // Σ cost × years, which is larger for the one that spends later
}

func (o outlay) betterThan(other outlay) bool {
	if math.Abs(o.present-other.present) > rounding*o.present {
		return o.present < other.present
	}
	return o.delay > other.delay*(1+rounding)
}

// cheapestPath returns the indices of the tiers to go through, from the first to one that lasts to the horizon. The
// others are sorted by how long they last, and the last lasts long enough.
//
// With a discount of 0 or more, nothing is gained by upgrading before a tier runs out. So the date of a step follows
// from the tier that it leaves, steps lead only to later tiers, and the cheapest schedule is a shortest path in an
// acyclic graph, found from the end backwards. In a tie the earlier tier, which is the smaller step, stays.
func cheapestPath(tiers []tier, horizon float64, budget *Budget) []int {
	rest, next := make([]outlay, len(tiers)), make([]int, len(tiers))
	for i := len(tiers) - 2; i >= 0; i-- {
		from := &tiers[i]
		if i > 0 && from.years >= horizon {
			continue
		}
		years := max(from.years, 0)
		worth := budget.presentValue(years)
		for j := i + 1; j < len(tiers); j++ {
			if i > 0 && tiers[j].years <= from.years {
				continue
			}
			cost := budget.price(from, &tiers[j])
			via := outlay{cost*worth + rest[j].present, cost*years + rest[j].delay}
			if next[i] == 0 || via.betterThan(rest[i]) {
				rest[i], next[i] = via, j
			}
		}
	}
	path := []int{0}
	for i := next[0]; i > 0; i = next[i] {
		path = append(path, i)
	}
	return path
}
