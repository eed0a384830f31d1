package network

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// opposites gives for each link the one that is cut with it, or itself if there is none or it cannot be told.
// The error is for the first link whose opposite cannot be told.
func (g *Graph) opposites() ([]int, error) {
	p := pairing{g, make([]int, len(g.links))}
	type ends struct{ low, high int }
	between := map[ends][]int{}
	for i, l := range g.links {
		p.opposite[i] = i
		if g.directed {
			key := ends{min(l.From, l.To), max(l.From, l.To)}
			between[key] = append(between[key], i)
		}
	}
	for i, l := range g.links {
		if rows := between[ends{min(l.From, l.To), max(l.From, l.To)}]; len(rows) > 0 && rows[0] == i {
			if err := p.match(rows, pairingClues); err != nil {
				return p.opposite, err
			}
		}
	}
	return p.opposite, nil
}

// A pairing matches the rows of a directed graph with their opposites.
type pairing struct {
	*Graph
	opposite []int
}

// pairingClues are what opposite rows may have in common, the surest first.
var pairingClues = []func(*Graph, Link) string{
	func(g *Graph, l Link) string { return sortedLetters(g.bareName(l)) + numbersIn(g.bareName(l)) },
	func(_ *Graph, l Link) string { return riskSet(l) },
	func(g *Graph, l Link) string { return numbersIn(g.bareName(l)) },
	func(_ *Graph, l Link) string { return fmt.Sprint(l.Metric) },
	func(_ *Graph, l Link) string { return fmt.Sprint(l.Capacity) },
}

// match pairs rows that join the same two nodes. A clue sets apart the rows that share it, if as many run each way.
func (p pairing) match(rows []int, clues []func(*Graph, Link) string) error {
	forth, back := p.byDirection(rows)
	switch {
	case len(forth) == 0 || len(back) == 0:
		return nil
	case len(rows) == 2 || len(clues) == 0:
		return p.matchAlike(forth, back)
	}
	var values []string
	sharing := map[string][]int{}
	for _, row := range rows {
		value := clues[0](p.Graph, p.links[row])
		if sharing[value] == nil {
			values = append(values, value)
		}
		sharing[value] = append(sharing[value], row)
	}
	var rest []int
	for _, value := range values {
		if forth, back := p.byDirection(sharing[value]); len(forth) != len(back) {
			rest = append(rest, sharing[value]...)
		} else if err := p.match(sharing[value], clues[1:]); err != nil {
			return err
		}
	}
	return p.match(rest, clues[1:])
}

// matchAlike pairs rows in order of name, if those of each direction are routed and fail alike, so that it cannot matter.
func (p pairing) matchAlike(forth, back []int) error {
	for _, side := range [][]int{forth, back} {
		slices.SortFunc(side, func(a, b int) int { return cmp.Compare(p.links[a].Name, p.links[b].Name) })
	}
	for _, side := range [][]int{forth, back} {
		first := p.links[side[0]]
		for _, row := range side {
			if l := p.links[row]; l.Metric != first.Metric || riskSet(l) != riskSet(first) {
				return p.linkError(forth[0], fmt.Errorf(
					"%w; give it and its opposite, such as %q, the same risks or metric, or names such as ab1 and ba1",
					ErrOpposite, p.links[back[0]].Name))
			}
		}
	}
	for i := range min(len(forth), len(back)) {
		p.opposite[forth[i]], p.opposite[back[i]] = back[i], forth[i]
	}
	return nil
}

func (p pairing) byDirection(rows []int) (forth, back []int) {
	for _, row := range rows {
		if l := p.links[row]; l.From < l.To {
			forth = append(forth, row)
		} else {
			back = append(back, row)
		}
	}
	return forth, back
}

// bareName is a link's name in lower case, without the names of its ends.
func (g *Graph) bareName(l Link) string {
	ends := []string{strings.ToLower(g.nodes[l.From].Name), strings.ToLower(g.nodes[l.To].Name)}
	slices.SortFunc(ends, func(a, b string) int { return cmp.Or(len(b)-len(a), cmp.Compare(a, b)) }) // r10 before r1
	name := strings.ToLower(l.Name)
	for _, end := range ends {
		name = strings.Replace(name, end, " ", 1)
	}
	return name
}

// sortedLetters is the same for names that have the initials of their ends swapped.
func sortedLetters(name string) string {
	letters := slices.DeleteFunc([]rune(name), func(r rune) bool { return !unicode.IsLetter(r) })
	slices.Sort(letters)
	return string(letters)
}

var number = regexp.MustCompile(`\d+`)

func numbersIn(name string) string { return strings.Join(number.FindAllString(name, -1), " ") }

func riskSet(l Link) string {
	return fmt.Sprintf("%q", slices.Compact(slices.Sorted(slices.Values(l.Risks))))
}
