package schedule

import "math"

// An outlay is what the rest of a plan costs.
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

// cheapestPath returns the indices of the options to go through, from the first to one that lasts until the given
// time. The others are sorted by how long they last, and the last lasts long enough.
//
// A step is made only when a bundle runs out. So its date follows from the option that it leaves, steps lead only to
// later options, and the cheapest plan is a shortest path in an acyclic graph, found from the end backwards. In a tie
// the earlier option, which is the smaller step, stays.
func (p *Problem) cheapestPath(options []Option, until float64) []int {
	rest, next := make([]outlay, len(options)), make([]int, len(options))
	for i := len(options) - 2; i >= 0; i-- {
		from := &options[i]
		if i > 0 && from.Lasts >= until {
			continue
		}
		worth := p.Discount.Worth(max(from.Lasts, p.From))
		for j := i + 1; j < len(options); j++ {
			to := &options[j]
			if i > 0 && to.Lasts <= from.Lasts {
				continue
			}
			step := p.step(from, to)
			via := outlay{step.Cost*worth + rest[j].present, step.Cost*step.Years + rest[j].delay}
			if to.Rent > 0 {
				leaves := to.Lasts
				if leaves >= until {
					leaves = p.Horizon
				}
				via.present += to.Rent * p.Discount.Months(step.Years, leaves)
			}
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
