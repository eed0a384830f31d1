package network

import (
	"fmt"
	"iter"
	"slices"
)

// A Kind is a class of failure. Its value is its name in results.
type Kind string

// The kinds of failure.
const (
	LinkFailure     Kind = "link"      // one link is cut
	NodeFailure     Kind = "node"      // a node takes its links, and its own demands fail over or vanish
	RiskFailure     Kind = "risk"      // every link of a shared-risk group is cut
	LinkPairFailure Kind = "link_pair" // two links are cut at once

	// MemberFailure is the loss of one port of a bundle. It moves no traffic, so Graph.Failures gives none.
	MemberFailure Kind = "member"
)

func (k Kind) cutsLinks() bool { return k == LinkFailure || k == RiskFailure || k == LinkPairFailure }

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
// In a directed graph a cut takes the opposite link too, and the two count once, under the name of the first.
// Parallel links find their opposites by name, risks and metric. Where that fails, the error is a *LinkError.
func (g *Graph) Failures(kinds ...Kind) ([]Failure, error) {
	for _, kind := range kinds {
		if !slices.Contains([]Kind{LinkFailure, NodeFailure, RiskFailure, LinkPairFailure, MemberFailure}, kind) {
			return nil, fmt.Errorf("unknown kind of failure %q", kind)
		}
	}
	opposite, err := g.opposites()
	if err != nil && slices.ContainsFunc(kinds, Kind.cutsLinks) {
		return nil, err
	}
	cuts := g.cuts(opposite)
	var failures []Failure
	if slices.Contains(kinds, LinkFailure) {
		failures = append(failures, cuts...)
	}
	if slices.Contains(kinds, NodeFailure) {
		for node, n := range g.nodes {
			failures = append(failures, Failure{Name: n.Name, Kind: NodeFailure, Nodes: []int{node}})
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

// A downSet is the links and nodes that are down. The links of a node that is down are down too.
type downSet struct{ links, nodes []bool }

func (g *Graph) downSet(f Failure) downSet {
	down := downSet{make([]bool, len(g.links)), make([]bool, len(g.nodes))}
	for link := range g.linksOf(f) {
		down.links[link] = true
	}
	for _, node := range f.Nodes {
		down.nodes[node] = true
	}
	return down
}

// linksOf yields the links that a failure takes down, some perhaps twice.
func (g *Graph) linksOf(f Failure) iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, link := range f.Links {
			if !yield(link) {
				return
			}
		}
		for _, node := range f.Nodes {
			for _, hops := range [][]hop{g.out[node], g.in[node]} {
				for _, h := range hops {
					if !yield(int(h.arc / 2)) {
						return
					}
				}
			}
		}
	}
}

// covers reports whether the failure names something, and all of it is down already.
func (d downSet) covers(f Failure) bool {
	return len(f.Links)+len(f.Nodes) > 0 &&
		!slices.ContainsFunc(f.Links, func(link int) bool { return !d.links[link] }) &&
		!slices.ContainsFunc(f.Nodes, func(node int) bool { return !d.nodes[node] })
}

// without is the graph with the arcs of some links closed.
func (g *Graph) without(down downSet) *Graph {
	other := *g
	other.metric = slices.Clone(g.metric)
	for link, isDown := range down.links {
		if isDown {
			other.metric[2*link], other.metric[2*link+1] = unreachable, unreachable
		}
	}
	return &other
}
