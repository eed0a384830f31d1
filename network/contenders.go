package network

import (
	"slices"
	"sync"
)

// contenders are the failures that may be a link's worst at some time, when demands grow at different rates.
//
// A failure is dropped if another puts at least as much on the link in every growth class and sample, since it can
// then never be ahead. Of two equals the earlier stays. That is a strict partial order, so the set that is left does
// not depend on the order of arrival.
type contenders struct {
	sync.Mutex
	list []contender
}

type contender struct {
	failure int
	row     []float64
}

func (c contender) beats(other contender) bool {
	ahead := c.failure <= other.failure
	for i, x := range c.row {
		if x < other.row[i] {
			return false
		}
		ahead = ahead || x > other.row[i]
	}
	return ahead
}

// offer keeps a copy of the newcomer unless it is beaten, and returns by how many the list grew.
func (c *contenders) offer(newcomer contender) int {
	c.Lock()
	defer c.Unlock()
	for i, rival := range c.list {
		if rival.beats(newcomer) {
			c.list[i], c.list[i/2] = c.list[i/2], rival // a strong one is met sooner next time
			return 0
		}
	}
	before := len(c.list)
	var spare []float64
	c.list = slices.DeleteFunc(c.list, func(rival contender) bool {
		beaten := newcomer.beats(rival)
		if beaten {
			spare = rival.row[:0]
		}
		return beaten
	})
	c.list = append(c.list, contender{newcomer.failure, append(spare, newcomer.row...)})
	return len(c.list) - before
}
