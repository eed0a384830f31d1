package series

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/dimension/dimension/internal/table"
)

// Capacities are those of a link whose directions differ, as an access line's do, with the columns that gave them.
type Capacities struct {
	Rates   [2]float64
	Headers [2]table.Header
}

// PairDirections gives each column of traffic its place in a pair of capacities: that of the one with the same word
// of direction, or else its own place in a pair. It returns nil if nothing tells.
func PairDirections(capacities [2]table.Header, traffic []string) []int {
	var places []int
	for _, header := range traffic {
		word := table.Header(header).DirectionWord()
		places = append(places, slices.IndexFunc(capacities[:], func(h table.Header) bool { return word != "" && h.DirectionWord() == word }))
	}
	switch {
	case len(places) == 1 && places[0] >= 0, slices.Equal(places, []int{1, 0}):
		return places
	case len(places) == 2:
		return []int{0, 1}
	}
	return nil
}

// pairWays settles the capacity against which each direction of a series is judged.
func (set *Set) pairWays(c *Cleaned) error {
	each := c.limits.EachWay
	if each == nil {
		return nil
	}
	var names []string
	for _, t := range c.series.tracks {
		for _, ch := range t.channels {
			names = append(names, cmp.Or(t.direction, ch.header))
		}
	}
	if c.ways = PairDirections(each.Headers, names); c.ways == nil {
		return errors.New(c.series.about() + "each direction has its own capacity, and the samples are not of two; " +
			"name both in measured.traffic or measured.direction, or one capacity in columns.capacity")
	}
	for i, way := range c.ways {
		set.tally.fact(fmt.Sprintf("%q is judged against %q, and the fuller direction counts", names[i], each.Headers[way]))
	}
	return nil
}

// nextWay is the place in EachWay of the direction that is being cleaned.
func (c *Cleaned) nextWay() int {
	if c.ways == nil {
		return 0
	}
	return c.ways[len(c.Directions)]
}

// of returns the limits of one direction.
func (l Limits) of(d *Samples) Limits {
	if l.EachWay != nil {
		l.Capacity = l.EachWay.Rates[d.way]
	}
	return l
}
