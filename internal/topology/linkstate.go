package topology

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
)

// A linkState is what IS-IS and OSPF have in common: routers that list their neighbours, and LANs that list their members.
type linkState struct {
	*Network
	routers map[string]int // index in Nodes
	arcs    []arc
	lans    []*lan

	missing []string // routers and LANs that others list, and that have no record of their own
	oneWay  []string
	notIPv4 []string
	last    string // the router or the LAN whose record ends the capture
	lastCut bool
}

// A lan is a pseudonode or a network LSA.
type lan struct {
	name    string
	elected bool // the name changes with the designated router
	members []int
	entries []arc // of the routers that list it
}

func newLinkState(n *Network) *linkState {
	return &linkState{Network: n, routers: map[string]int{}}
}

// router finds or adds a router.
func (s *linkState) router(name string) int {
	index, found := s.routers[name]
	if !found {
		index, s.routers[name] = len(s.Nodes), len(s.Nodes)
		s.Nodes = append(s.Nodes, Node{Name: name})
	}
	return index
}

// join turns the adjacencies that both ends list into links, as the routers do, and tells of the others.
func (s *linkState) join() error {
	for _, l := range s.lans {
		s.joinLAN(l)
	}
	single, err := s.pairArcs(s.arcs)
	if err != nil {
		return err
	}
	for _, a := range single {
		s.unanswered(s.Nodes[a.from].Name, s.Nodes[a.to].Name)
	}
	if s.missing = sortedSet(s.missing); s.missing != nil {
		s.leaveOut(s.missing)
		s.doubt("the capture has no record of %s, which others list as a neighbour, so those links are left out; "+
			"if it was cut short, capture it again", listed(s.missing))
	}
	if s.oneWay != nil {
		s.warn("adjacencies that only one end lists are left out, as routers do not use them: %s", listed(s.oneWay))
	}
	if s.notIPv4 != nil {
		s.warn("adjacencies that are only in the topology of IPv6 or multicast are left out: %s", listed(sortedSet(s.notIPv4)))
	}
	if s.lastCut {
		s.doubt("the capture ends in the record of %s, which lacks neighbours that list it; if it was cut short, capture it again",
			shown(s.last))
	}
	return s.checkMetrics()
}

func sortedSet(names []string) []string { return slices.Compact(slices.Sorted(slices.Values(names))) }

// unanswered records that one lists another, which does not list it back.
func (s *linkState) unanswered(one, other string) {
	s.oneWay = append(s.oneWay, one+" to "+other)
	s.lastCut = s.lastCut || other == s.last
}

// joinLAN makes one link of a LAN with two routers, and a node of one with more.
func (s *linkState) joinLAN(l *lan) {
	answered := map[int]bool{}
	for _, member := range l.members {
		answered[member] = false
	}
	slices.SortStableFunc(l.entries, func(a, b arc) int { return cmp.Compare(a.metric, b.metric) })
	var joined []arc
	for _, entry := range l.entries {
		switch again, isMember := answered[entry.from]; {
		case !isMember:
			s.unanswered(s.Nodes[entry.from].Name, l.name)
		case !again:
			answered[entry.from], joined = true, append(joined, entry)
		}
	}
	for _, member := range l.members {
		if !answered[member] {
			answered[member] = true
			s.unanswered(l.name, s.Nodes[member].Name)
		}
	}
	for i := range joined {
		joined[i].remote = netip.Addr{} // on a LAN it is the designated router's
	}
	switch {
	case len(joined) == 2:
		joined[0].to = joined[1].from
		s.Links = append(s.Links, linkOf(joined[0], joined[1]))
	case len(joined) > 2:
		s.Nodes = append(s.Nodes, s.lanNode(l, joined))
		for _, entry := range joined {
			entry.to = len(s.Nodes) - 1
			s.Links = append(s.Links, bothWays(entry))
		}
	}
}

// lanNode has a name that is the same in the next capture, as tables go by it: if need be, that of its first routers.
func (s *linkState) lanNode(l *lan, joined []arc) Node {
	if !l.elected {
		return Node{Name: l.name, LAN: true}
	}
	var routers []string
	for _, entry := range joined {
		routers = append(routers, s.Nodes[entry.from].Name)
	}
	slices.Sort(routers)
	const named = 3
	name := "LAN " + strings.Join(routers[:named], "/") + phrase.If(len(routers) > named, fmt.Sprint("+", len(routers)-named))
	return Node{Name: name, LAN: true, id: strings.TrimPrefix(l.name, "LAN ")}
}

func (s *linkState) checkMetrics() error {
	for _, l := range s.Links {
		if l.From != l.To && min(l.Metric, l.MetricBack) == 0 {
			return fmt.Errorf("a link between %s and %s has the metric 0, with which traffic could loop; change it in the file",
				s.Nodes[l.From].Name, s.Nodes[l.To].Name)
		}
	}
	return nil
}

// leaveOut records the routers of other levels, instances or areas, and returns those that are only there.
func (s *linkState) leaveOut(names []string) []string {
	names = slices.DeleteFunc(sortedSet(names), func(name string) bool {
		_, kept := s.routers[name]
		return kept
	})
	if len(names) == 0 {
		return nil
	}
	s.Unlinked = append(s.Unlinked, names...)
	return names
}
