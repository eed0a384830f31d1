package network

import (
	"fmt"
	"slices"
)

// A Kind is a class of failure. Its value is its name in results.
type Kind string

// The kinds of failure.
const (
	LinkFailure     Kind = "link"      // one link is cut
	NodeFailure     Kind = "node"      // a node takes its links, and its own demands vanish
	RiskFailure     Kind = "risk"      // every link of a shared-risk group is cut
	LinkPairFailure Kind = "link_pair" // two links are cut at once
)

// A Failure is a set of links and nodes that are down together. The zero Failure is the normal state.
type Failure struct {
	Name  string
	Kind  Kind
	Links []int // those of a failed node need not be listed
	Nodes []int
}

// Failures lists every failure of the given kinds: links, then nodes, risks and pairs, each in the order of the graph.
// A failure has the name of its link, node or risk, and a pair is named "a + b".
//
// In a directed graph a cut takes the opposite link too, the k-th of parallel links going with the k-th. The two
// count once, under the name of the first.
func (g *Graph) Failures(kinds ...Kind) ([]Failure, error) {
	for _, kind := range kinds {
		if kind != LinkFailure && kind != NodeFailure && kind != RiskFailure && kind != LinkPairFailure {
			return nil, fmt.Errorf("unknown kind of failure %q", kind)
		}
	}
	opposite := g.opposites()
	cuts := g.cuts(opposite)
	var failures []Failure
	if slices.Contains(kinds, LinkFailure) {
		failures = append(failures, cuts...)
	}
	if slices.Contains(kinds, NodeFailure) {
		for node, name := range g.nodes {
			failures = append(failures, Failure{Name: name, Kind: NodeFailure, Nodes: []int{node}})
		}
	}
	if slices.Contains(kinds, RiskFailure) {
		failures = append(failures, g.risks(opposite)...)
	}
	if !slices.Contains(kinds, LinkPairFailure) {
		return failures, nil
	}
	pairs := len(cuts) * (len(cuts) - 1) / 2
	if len(failures)+pairs > MaxFailures {
		err := tooMany("failures", len(failures)+pairs, MaxFailures)
		err.Hint = "leave out pairs of links, and give the links that can fail together a shared risk"
		return nil, err
	}
	failures = slices.Grow(failures, pairs)
	for i, a := range cuts {
		for _, b := range cuts[i+1:] {
			links := slices.Concat(a.Links, b.Links)
			failures = append(failures, Failure{Name: a.Name + " + " + b.Name, Kind: LinkPairFailure, Links: links})
		}
	}
	return failures, nil
}

// opposites gives for each link the one that is cut with it, or itself if there is none.
func (g *Graph) opposites() []int {
	type ends struct{ from, to int }
	unmatched := map[ends][]int{}
	opposite := make([]int, len(g.links))
	for i, l := range g.links {
		opposite[i] = i
		if !g.directed {
			continue
		}
		forth, back := ends{l.From, l.To}, ends{l.To, l.From}
		if len(unmatched[back]) == 0 {
			unmatched[forth] = append(unmatched[forth], i)
			continue
		}
		j := unmatched[back][0]
		unmatched[back] = unmatched[back][1:]
		opposite[i], opposite[j] = j, i
	}
	return opposite
}

func (g *Graph) cuts(opposite []int) []Failure {
	var cuts []Failure
	for i, l := range g.links {
		if opposite[i] >= i {
			links := slices.Compact([]int{i, opposite[i]})
			cuts = append(cuts, Failure{Name: l.Name, Kind: LinkFailure, Links: links})
		}
	}
	return cuts
}

func (g *Graph) risks(opposite []int) []Failure {
	var risks []Failure
	index := map[string]int{}
	for i, l := range g.links {
		for _, name := range l.Risks {
			if _, known := index[name]; !known {
				index[name] = len(risks)
				risks = append(risks, Failure{Name: name, Kind: RiskFailure})
			}
			risk := &risks[index[name]]
			risk.Links = append(risk.Links, i, opposite[i])
		}
	}
	for i := range risks {
		slices.Sort(risks[i].Links)
		risks[i].Links = slices.Compact(risks[i].Links)
	}
	return risks
}

func (g *Graph) checkFailures(failures []Failure) error {
	if len(failures) > MaxFailures {
		return tooMany("failures", len(failures), MaxFailures)
	}
	for _, f := range failures {
		for _, link := range f.Links {
			if !isIndex(link, len(g.links)) {
				return fmt.Errorf("failure %q: there is no link %d", f.Name, link)
			}
		}
		for _, node := range f.Nodes {
			if !isIndex(node, len(g.nodes)) {
				return fmt.Errorf("failure %q: there is no node %d", f.Name, node)
			}
		}
	}
	return nil
}
