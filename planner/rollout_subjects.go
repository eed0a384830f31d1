package planner

import (
	"iter"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
)

// subjectsOf lists the links of a change's network, and the other elements that it names. If it only costs money, its
// subject is the first element of its scenario.
func (r *rollout) subjectsOf(c *Change) (subjects []*Element, err error) {
	n, err := r.networkOf(c)
	if err != nil {
		return nil, err
	}
	if n != nil {
		for _, link := range n.Links {
			subjects = append(subjects, link.Element)
		}
	}
	for kind, name := range c.elementNames() {
		subjects = append(subjects, r.plainNamed(c, kind, name)...)
	}
	for _, e := range r.study.Elements {
		if len(subjects) == 0 && c.isAbout(e.Scenario) {
			return []*Element{e}, nil
		}
	}
	if len(subjects) == 0 {
		return nil, c.fault("", "there is no link or cell for it to change", "describe one")
	}
	return subjects, nil
}

func (c *Change) isAbout(scenario string) bool { return c.Scenario == "" || c.Scenario == scenario }

// elementNames yields those that could be of elements outside any network.
func (c *Change) elementNames() iter.Seq2[Kind, string] {
	return func(yield func(Kind, string) bool) {
		for i := range c.Edits {
			if e := &c.Edits[i]; !e.builds() && !yield(e.Kind, e.Name) {
				return
			}
		}
		for kind, names := range [...][]string{Link: slices.Concat(c.Remove.Links, c.Remove.Parts), Cell: c.Remove.Cells} {
			for _, name := range names {
				if !yield(Kind(kind), name) {
					return
				}
			}
		}
	}
}

// plainNamed finds the elements of a name outside any network. A change that says which network it is about means
// none of the links.
func (r *rollout) plainNamed(c *Change, kind Kind, name string) (found []*Element) {
	if kind == Link && c.Network != "" {
		return nil
	}
	for _, e := range r.named()[strings.ToLower(name)] {
		if e.Description.Kind == kind && c.isAbout(e.Scenario) {
			found = append(found, e)
		}
	}
	if exact := slices.DeleteFunc(slices.Clone(found), func(e *Element) bool { return e.Name != name }); len(exact) > 0 {
		return exact
	}
	return found
}

// networkOf is the network that a change alters, or nil. Of several, it is the only one that has all the nodes that the
// change names, or else all its links.
func (r *rollout) networkOf(c *Change) (*networkRollout, error) {
	nameOf := func(n *networkRollout) string { return n.Name }
	candidates := slices.DeleteFunc(slices.Clone(r.networks), func(n *networkRollout) bool { return !c.isAbout(n.Scenario) })
	if c.Network != "" {
		i := indexOf(candidates, nameOf, c.Network)
		if i < 0 {
			return nil, c.unknown(keys.Network, "network", c.Network, namesOf(candidates, nameOf))
		}
		return candidates[i], nil
	}
	nodes, parts := c.nodeNames(), []string(nil)
	for kind, name := range c.elementNames() {
		if kind == Link && len(r.plainNamed(c, kind, name)) == 0 {
			parts = append(parts, name)
		}
	}
	switch needsOne := len(nodes)+len(c.AddNodes)+len(c.Demands) > 0; {
	case needsOne && len(candidates) == 0:
		return nil, c.fault("", "nodes, demands and new links belong to a network, and there is none",
			"for a link outside a network, use link.NAME.add_traffic, scale_traffic or in_place")
	case len(candidates) == 0 || !needsOne && len(parts) == 0:
		return nil, nil
	case len(candidates) == 1:
		return candidates[0], nil
	}
	fitting := slices.DeleteFunc(slices.Clone(candidates), func(n *networkRollout) bool { return !n.hasAll(nodes, parts) })
	if len(fitting) != 1 {
		if slices.ContainsFunc(fitting, func(n *networkRollout) bool { return n.Scenario != fitting[0].Scenario }) {
			return nil, c.fault("", "it fits a network in each of several files", "put it in the file that it is about, or run one file")
		}
		names := phrase.Quoted(namesOf(candidates, nameOf), "or")
		return nil, c.fault(keys.Network, "its names do not tell which network it is about", "add network = "+names)
	}
	return fitting[0], nil
}

// nodeNames lists those that must be there before the change.
func (c *Change) nodeNames() []string {
	names := slices.Clone(c.Remove.Nodes)
	for i := range c.Edits {
		names = append(names, c.Edits[i].From, c.Edits[i].To)
	}
	for _, d := range c.Demands {
		names = append(names, d.From, d.To)
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" || slices.Contains(c.AddNodes, name) })
}
