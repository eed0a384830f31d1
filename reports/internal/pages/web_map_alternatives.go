package pages

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/page"
	"github.com/dimension/dimension/reports/internal/words"
)

// markAlternatives labels the links that the alternatives build or give a metric, those of the search among them.
func (m *mapBuilder) markAlternatives() {
	for _, a := range m.Study.Alternatives {
		for _, c := range m.Study.Changes {
			isOurs := (c.Scenario == "" || c.Scenario == m.network.Scenario) && (c.Network == "" || strings.EqualFold(c.Network, m.network.Name))
			if !isOurs || !slices.ContainsFunc(a.Changes, func(name string) bool { return strings.EqualFold(name, c.Name) }) {
				continue
			}
			for i := range c.Edits {
				m.markEdit(cmp.Or(stepOf(a, c), a.Name), &c.Edits[i])
			}
		}
	}
	marked := func(l page.MapLink) bool { return l.Change != "" }
	if c := m.Study.Comparison; c != nil && (m.drawn.Proposed != nil || slices.ContainsFunc(m.drawn.Links, marked)) {
		m.note("The loads are those of %s. A blue label is a change in an alternative, or a step of the search.", c.Chosen)
	}
}

// stepOf numbers a change that the search proposes, and is empty for any other.
func stepOf(a planner.Alternative, c *planner.Change) string {
	for _, p := range a.Proposals {
		if i := slices.IndexFunc(p.Steps, func(s planner.ProposalStep) bool { return s.Change.Name == c.Name }); i >= 0 {
			return "step " + strconv.Itoa(i+1)
		}
	}
	return ""
}

func (m *mapBuilder) markEdit(by string, e *planner.Edit) {
	named := func(l page.MapLink) bool { return strings.EqualFold(l.Name, e.Name) }
	mark := func(l *page.MapLink, what string) { l.Change = words.Joined(l.Change, by+": "+what) }
	node := func(name string) int {
		return slices.IndexFunc(m.drawn.Nodes, func(n page.MapNode) bool { return strings.EqualFold(n.Name, name) })
	}
	link, proposed, from, to := slices.IndexFunc(m.drawn.Links, named), slices.IndexFunc(m.drawn.Proposed, named), node(e.From), node(e.To)
	switch {
	case link >= 0 && e.From != "":
		mark(&m.drawn.Links[link], "build")
	case link >= 0 && e.Metric > 0:
		was := m.network.Links[link].Metric // which is the new one already, if the alternative is the one reported
		mark(&m.drawn.Links[link], "metric "+phrase.If(was != e.Metric, units.Digits(was, 8)+" → ")+units.Digits(e.Metric, 8))
	case from >= 0 && to >= 0:
		if proposed < 0 {
			proposed, m.drawn.Proposed = len(m.drawn.Proposed), append(m.drawn.Proposed, page.MapLink{Name: e.Name, From: from, To: to})
		}
		mark(&m.drawn.Proposed[proposed], "build")
	}
}
