package topology

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Mention is how a row of a table names a link: by its name, its ends, or both.
type Mention struct {
	Line           int
	Name, From, To string
	Metric         float64 // from From; 0 if not given
}

// A Match is the link of a mention, or why it has none.
type Match struct {
	Link     int
	Reversed bool // the mention goes from the link's To to its From
	Err      error
}

// ErrNoLink is in the error for a mention that fits no link.
var ErrNoLink = errors.New("the topology has no such link")

// A joiner finds links by name and by their ends.
type joiner struct {
	*Network
	directed bool
	byName   map[string]Match
	between  map[[2]string][]Match // by the keys of the ends, in either order unless directed
	takenBy  map[int]int           // the line that has each link
}

// Join finds the link of each mention: by name, or else by its ends in either order. A link that is found by its ends
// takes the mention's name and direction, if it has a name. With directed, the ends must be in order where both are there.
func (n *Network) Join(mentions []Mention, directed bool) []Match {
	j := n.newJoiner(directed)
	matches := make([]Match, len(mentions))
	byEnds := map[[2]string][]int{}
	var pairs [][2]string
	for i, m := range mentions {
		if match, named := j.byName[Key(m.Name)]; named {
			matches[i] = j.take(m, j.checkEnds(m, match))
			continue
		}
		pair := j.pairOf(m)
		if byEnds[pair] == nil {
			pairs = append(pairs, pair)
		}
		byEnds[pair] = append(byEnds[pair], i)
	}
	for _, pair := range pairs {
		for k, i := range byEnds[pair] {
			matches[i] = j.take(mentions[i], j.choose(mentions[i], len(byEnds[pair])-k))
		}
	}
	for i, m := range mentions {
		if _, named := j.byName[Key(m.Name)]; matches[i].Err == nil && !named && Tidy(m.Name) != "" {
			n.rename(&matches[i], m.Name)
		}
	}
	return matches
}

func (n *Network) newJoiner(directed bool) *joiner {
	j := &joiner{n, directed, map[string]Match{}, map[[2]string][]Match{}, map[int]int{}}
	for i, l := range n.Links {
		from, to := n.Nodes[l.From].Name, n.Nodes[l.To].Name
		forth, back := [2]string{Key(from), Key(to)}, [2]string{Key(to), Key(from)}
		j.between[forth], j.between[back] = append(j.between[forth], Match{Link: i}), append(j.between[back], Match{Link: i, Reversed: true})
		if suffix, byEnds := strings.CutPrefix(l.Name, from+" - "+to); byEnds {
			j.byName[Key(to+" - "+from+suffix)] = Match{Link: i, Reversed: true}
		}
	}
	for i, l := range n.Links {
		j.byName[Key(l.Name)] = Match{Link: i}
	}
	return j
}

func (j *joiner) pairOf(m Mention) [2]string {
	from, to := Key(m.From), Key(m.To)
	if j.directed {
		return [2]string{from, to}
	}
	return [2]string{min(from, to), max(from, to)}
}

// checkEnds holds a link that was found by name to the ends that the mention gives.
func (j *joiner) checkEnds(m Mention, match Match) Match {
	l := j.Links[match.Link]
	from, to := j.Nodes[l.From].Name, j.Nodes[l.To].Name
	fits := func(from, to string) bool {
		return Key(cmp.Or(m.From, from)) == Key(from) && Key(cmp.Or(m.To, to)) == Key(to)
	}
	switch {
	case m.From+m.To == "":
	case fits(from, to), fits(to, from):
		match.Reversed = !fits(from, to)
	default:
		match.Err = fmt.Errorf("in the topology, %s joins %s to %s; correct the name or the ends", shown(l.Name), shown(from), shown(to))
	}
	return match
}

// choose picks one of the links between a mention's ends. left counts it and the later mentions of those ends.
func (j *joiner) choose(m Mention, left int) Match {
	all := j.between[[2]string{Key(m.From), Key(m.To)}]
	if len(all) == 0 {
		return Match{Err: ErrNoLink}
	}
	narrow := func(matches []Match, wanted func(Match) bool) []Match {
		if kept := slices.DeleteFunc(slices.Clone(matches), func(match Match) bool { return !wanted(match) }); len(kept) > 0 {
			return kept
		}
		return matches
	}
	free := narrow(all, func(match Match) bool { return !j.directed || !match.Reversed })
	free = narrow(free, func(match Match) bool { return j.takenBy[match.Link] == 0 })
	free = narrow(free, func(match Match) bool { return j.metrics(match)[0] == m.Metric })
	differs := func(match Match) bool {
		return j.metrics(match) != j.metrics(free[0]) || j.Links[match.Link].Capacity != j.Links[free[0].Link].Capacity
	}
	if len(free) == 1 || left >= len(free) && !slices.ContainsFunc(free, differs) || j.takenBy[free[0].Link] != 0 {
		return free[0]
	}
	var names []string
	for _, match := range free {
		names = append(names, j.Links[match.Link].Name)
	}
	return Match{Err: fmt.Errorf("its ends fit the parallel links %s; give each a row with that name, or with its metric", listed(names))}
}

func (n *Network) metrics(match Match) [2]float64 {
	l := n.Links[match.Link]
	if match.Reversed {
		return [2]float64{l.MetricBack, l.Metric}
	}
	return [2]float64{l.Metric, l.MetricBack}
}

func (j *joiner) take(m Mention, match Match) Match {
	switch line := j.takenBy[match.Link]; {
	case match.Err != nil:
	case line != 0:
		match.Err = fmt.Errorf("row %d is about %s already, and the topology has no other such link; keep one row",
			line, shown(j.Links[match.Link].Name))
	default:
		j.takenBy[match.Link] = m.Line
	}
	return match
}

func (n *Network) rename(match *Match, name string) {
	l := &n.Links[match.Link]
	if l.Name = Tidy(name); match.Reversed {
		l.turn()
		match.Reversed = false
	}
}
