package planner

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/network"
)

// A layout is a network from one date on. Nodes and links keep their index for good: new ones come last, and those that
// are removed stay, marked as out.
type layout struct {
	years   float64
	day     time.Time
	changes []string // the names of those on its date
	key     string   // tells it from any layout that would be routed otherwise

	nodes              []Node
	links              []NetworkLink
	linksOut, nodesOut map[int]bool
	demands            []datedDemandEdit // all so far
}

// A networkRollout is what changes have done to one network so far.
type networkRollout struct {
	*networkOrigin
	layouts   []*layout // the first is today's
	histories map[int]*history
}

func newNetworkRollout(n *networkOrigin) *networkRollout {
	return &networkRollout{networkOrigin: n, layouts: []*layout{n.layout()}, histories: map[int]*history{}}
}

// layout is the network as it is described.
func (n *Network) layout() *layout {
	return &layout{nodes: n.Nodes, links: n.Links, linksOut: map[int]bool{}, nodesOut: map[int]bool{}}
}

func (n *networkRollout) last() *layout { return n.layouts[len(n.layouts)-1] }

func linkName(l NetworkLink) string { return l.Element.Name }
func nodeName(n Node) string        { return n.Name }

func (n *networkRollout) link(name string) int { return indexOf(n.last().links, linkName, name) }
func (n *networkRollout) node(name string) int { return indexOf(n.last().nodes, nodeName, name) }

// hasAll reports whether the network as it is described has the nodes, or with none named the links, nodes or risks.
func (n *networkRollout) hasAll(nodes, parts []string) bool {
	lacksNode := func(name string) bool { return indexOf(n.Nodes, nodeName, name) < 0 }
	if len(nodes) > 0 {
		return !slices.ContainsFunc(nodes, lacksNode)
	}
	return !slices.ContainsFunc(parts, func(name string) bool {
		return lacksNode(name) && indexOf(n.Links, linkName, name) < 0 && len(atRisk(n.Links, name)) == 0
	})
}

func atRisk(links []NetworkLink, risk string) (found []int) {
	for i := range links {
		if indexOf(links[i].Risks, strings.Clone, risk) >= 0 {
			found = append(found, i)
		}
	}
	return found
}

func (n *networkRollout) historyOf(link int) *history {
	if n.histories[link] == nil {
		n.histories[link] = newHistory(n.last().links[link].Element)
		n.histories[link].Description.Demand = Traffic(0) // until it is routed
	}
	return n.histories[link]
}

// element is a link's, with the changes that hold today.
func (n *networkRollout) element(link int) *Element {
	if h := n.histories[link]; h != nil {
		return h.Element
	}
	return n.Links[link].Element
}

// begin makes the last layout that of the change's date, ready to be edited. New equipment on a later day needs none.
func (n *networkRollout) begin(r *rollout, c *DatedChange) error {
	differs := func(l NetworkLink) bool { return !r.asOf(l.Element).Equal(c.asOf) }
	if !c.Date.IsZero() && slices.ContainsFunc(n.Links, differs) {
		return c.fault(keys.Date, "the links of "+n.Name+" differ in as_of", "give the network one as_of")
	}
	removals := len(c.Remove.Links) + len(c.Remove.Nodes) + len(c.Remove.Parts)
	reroutes := slices.ContainsFunc(c.Edits, func(e Edit) bool { return e.reroutes() })
	if c.Years > 0 && !reroutes && removals+len(c.AddNodes)+len(c.Demands) == 0 {
		return nil
	}
	l := *n.last()
	l.nodes, l.links, l.linksOut, l.nodesOut = slices.Clip(l.nodes), slices.Clone(l.links), maps.Clone(l.linksOut), maps.Clone(l.nodesOut)
	if c.Years > l.years {
		l.years, l.day, l.changes, n.layouts = c.Years, c.Day, nil, append(n.layouts, nil)
	}
	l.changes, l.key = append(slices.Clip(l.changes), c.Name), r.routings.keyAfter(l.key, c.Change)
	n.layouts[len(n.layouts)-1] = &l
	if len(n.layouts) > 1+MaxRoutings {
		return c.fault(keys.Date, fmt.Sprintf("changes reroute %s on more than %d dates, which is the limit", n.Name, MaxRoutings),
			"give those of one month the same date")
	}
	return nil
}

func (n *networkRollout) addNodes(c *DatedChange) error {
	l := n.last()
	for _, name := range c.AddNodes {
		switch node := n.node(name); {
		case node < 0:
			l.nodes = append(l.nodes, Node{Name: name})
		case l.nodesOut[node]:
			delete(l.nodesOut, node)
		default:
			return c.fault(keys.AddNodes, n.Name+" has a node named "+name+" already", "leave it out")
		}
	}
	return nil
}

// nodeIn looks up a node that must be in service.
func (n *networkRollout) nodeIn(c *DatedChange, key, name string) (int, error) {
	node := n.node(name)
	if node < 0 {
		return 0, c.unknown(key, "node", name, namesOf(n.last().nodes, nodeName))
	}
	if n.last().nodesOut[node] && !c.Overrides {
		return 0, c.fault(key, "an earlier change removes the node "+name, "give this change an earlier date, or leave "+name+" out of it")
	}
	return node, nil
}

// build adds a link, or puts one back.
func (n *networkRollout) build(r *rollout, c *DatedChange, e *Edit) error {
	if e.From == "" || e.To == "" || e.Kind != Link {
		return c.fault(e.key(), "a new link needs a node at each end", "give both from and to")
	}
	from, fromErr := n.nodeIn(c, e.key(keys.From), e.From)
	to, toErr := n.nodeIn(c, e.key(keys.To), e.To)
	if err := cmp.Or(fromErr, toErr); err != nil {
		return err
	}
	if from == to {
		return c.fault(e.key(), "it joins "+e.From+" to itself", "correct one end")
	}
	l, link := n.last(), n.link(e.Name)
	if link >= 0 {
		if old := l.links[link]; !l.linksOut[link] || old.From != from || old.To != to {
			return c.fault(e.key(), n.Name+" has a link of that name already",
				"give the new link another name, or to edit that link leave out from and to")
		}
		delete(l.linksOut, link)
		n.historyOf(link).removedBy = nil
		return n.edit(r, c, e, link)
	}
	element := n.newElement(e.Name)
	element.Origin = "change " + c.Name
	link, l.links = len(l.links), append(l.links, NetworkLink{Element: element, From: from, To: to, Metric: 1})
	h := n.historyOf(link)
	if err := cmp.Or(n.reroute(r, c, e, link), h.set(r, c, e, 0)); err != nil {
		return err
	}
	return c.check(e, h.Element)
}

// newElement is that of a link that a change builds.
func (n *Network) newElement(name string) *Element {
	first := n.Links[0].Element
	e := Element{Scenario: first.Scenario, Description: first.Description, Sweeps: first.Sweeps}
	e.Description.equip(Equipment{})
	if n.NewLink != nil {
		e = *n.NewLink
	}
	e.Name, e.Description.AsOf, e.Description.Demand = name, first.Description.AsOf, Traffic(0)
	e.Description.Budget.Currency = first.Description.Budget.Currency
	return &e
}

func (n *networkRollout) edit(r *rollout, c *DatedChange, e *Edit, link int) error {
	l := n.last().links[link]
	for _, end := range []int{l.From, l.To} {
		if _, err := n.nodeIn(c, e.key(), n.last().nodes[end].Name); err != nil {
			return err
		}
	}
	return cmp.Or(n.reroute(r, c, e, link), n.historyOf(link).set(r, c, e, c.Years))
}

// reroute applies the parts of an edit that routing reads.
func (n *networkRollout) reroute(r *rollout, c *DatedChange, e *Edit, link int) error {
	h, l := n.historyOf(link), &n.last().links[link]
	switch {
	case e.altersTraffic():
		return c.fault(e.key(), "routing gives this link's traffic", `change the demands, as in demands = [{from = "A", to = "B", add = "4G"}]`)
	case !(e.Metric >= 0 && e.MetricBack >= 0 && e.Delay.Value >= 0):
		return c.fault(e.key(), "a metric must be above 0, and a delay 0 or more", "correct it")
	case e.MetricBack != 0 && n.Directed:
		return c.fault(e.key(keys.MetricBack), "each link of this network is one direction", "set the metric of the opposite link")
	}
	if slices.ContainsFunc(e.Settings, func(s Setting) bool { return s.Key == keys.Growth }) && (c.Years == 0 || e.builds()) {
		l.OwnGrowth = true
	}
	if !e.reroutes() {
		return nil
	}
	was := *l
	if e.Metric != 0 {
		l.Metric, l.MetricBack = e.Metric, 0
	}
	l.MetricBack = cmp.Or(e.MetricBack, l.MetricBack)
	if e.Delay.Known {
		l.Delay = e.Delay
	}
	var metricErr, risksErr error
	if e.Metric != 0 || e.MetricBack != 0 {
		metricErr = r.write(c, e, written{h, keys.Metric}, was.metrics(), l.metrics())
	}
	if e.Risks != nil {
		l.Risks = n.spelt(e.Risks)
		risksErr = r.write(c, e, written{h, keys.Risks}, fmt.Sprint(was.Risks), fmt.Sprint(l.Risks))
	}
	return cmp.Or(metricErr, risksErr)
}

func (l *NetworkLink) metrics() string {
	if l.MetricBack == 0 || l.MetricBack == l.Metric {
		return fmt.Sprint(l.Metric)
	}
	return fmt.Sprint(l.Metric, " and ", l.MetricBack, " back")
}

// spelt writes risks as other links have them, so that case does not make two of one.
func (n *networkRollout) spelt(risks []string) []string {
	risks = slices.Clone(risks)
	for i, risk := range risks {
		if links := atRisk(n.last().links, risk); len(links) > 0 {
			theirs := n.last().links[links[0]].Risks
			risks[i] = theirs[indexOf(theirs, strings.Clone, risk)]
		}
	}
	return risks
}

func (n *networkRollout) removeLink(c *DatedChange, link int) {
	n.last().linksOut[link], n.historyOf(link).removedBy = true, c
}

func (n *networkRollout) removeNode(c *DatedChange, name string) error {
	node, err := n.nodeIn(c, keys.Remove+".nodes", name)
	if err == nil {
		n.last().nodesOut[node] = true
	}
	return err
}

// removePart takes out a link, a node or a risk. Where they share a name, a prefix such as "node:" says which.
func (n *networkRollout) removePart(c *DatedChange, part string) error {
	l, found := n.last(), map[network.Kind][]int{}
	look := func(kind network.Kind, find func(string) []int) {
		name, _ := strings.CutPrefix(part, string(kind)+":")
		if indices := find(name); len(indices) > 0 && indices[0] >= 0 {
			found[kind] = indices
		}
	}
	look(network.LinkFailure, func(name string) []int { return []int{n.link(name)} })
	look(network.NodeFailure, func(name string) []int { return []int{n.node(name)} })
	look(network.RiskFailure, func(name string) []int { return atRisk(l.links, name) })
	switch kinds := slices.Sorted(maps.Keys(found)); {
	case len(kinds) == 0:
		known := append(namesOf(l.links, linkName), namesOf(l.nodes, nodeName)...)
		for _, link := range l.links {
			known = append(known, link.Risks...)
		}
		return c.unknown("", "link, node or risk", part, known)
	case len(kinds) > 1:
		return c.fault("", fmt.Sprintf("%s is both a %s and a %s", part, kinds[0], kinds[1]), fmt.Sprintf("write %s:%s", kinds[0], part))
	}
	for _, node := range found[network.NodeFailure] {
		l.nodesOut[node] = true
	}
	for _, link := range append(found[network.LinkFailure], found[network.RiskFailure]...) {
		n.removeLink(c, link)
	}
	return nil
}

func (n *networkRollout) editDemands(c *DatedChange) error {
	l := n.last()
	for _, e := range c.Demands {
		edit, errs := datedDemandEdit{DemandEdit: e, change: c.Change, years: c.Years - c.age(c.asOf), from: anyNode, to: anyNode}, [2]error{}
		if e.From != "" {
			edit.from, errs[0] = n.nodeIn(c, keys.Demands, e.From)
		}
		if e.To != "" {
			edit.to, errs[1] = n.nodeIn(c, keys.Demands, e.To)
		}
		switch err := cmp.Or(errs[:]...); {
		case err != nil:
			return err
		case !(e.Scale.Value >= 0) || math.IsNaN(e.Add) || math.IsInf(e.Add+e.Scale.Value, 0):
			return c.fault(keys.Demands, "a scale must be 0 or more, and traffic finite", "correct it")
		case e.Scale.Known && (e.Add != 0 || e.Growth.Known):
			return c.fault(keys.Demands, "a demand is either scaled or added to", "make two of it")
		case !e.Scale.Known && (e.From == "" || e.To == ""):
			return c.fault(keys.Demands, "added traffic needs a node at each end", "give both from and to")
		case edit.from == edit.to && edit.from != anyNode:
			return c.fault(keys.Demands, "it is from "+e.From+" to itself", "correct one end")
		}
		l.demands = append(slices.Clip(l.demands), edit)
	}
	return nil
}
