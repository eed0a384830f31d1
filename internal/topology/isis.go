package topology

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
)

const isisFormat = "IS-IS"

func readISIS(documents []document, options Options) (*Network, error) {
	c := &isisCapture{Network: new(Network), hostnames: map[string]string{}}
	for _, d := range documents {
		if err := c.parse(d); err != nil {
			return nil, err
		}
	}
	first := documents[0]
	if !slices.ContainsFunc(c.lsps, func(p *lsp) bool { return len(p.neighbours) > 0 }) {
		return nil, first.errorf(0, "no LSP in it lists a neighbour; capture `show isis database detail`, or on Junos `extensive`")
	}
	databases := map[scope][]*lsp{}
	for _, p := range c.lsps {
		databases[p.scope] = append(databases[p.scope], p)
	}
	chosen, err := chooseScope(databases, options)
	if err != nil {
		return nil, first.errorf(0, "%v", err)
	}
	db := &isisDatabase{isisCapture: c, state: newLinkState(c.Network)}
	if err := db.gather(databases[chosen]); err != nil {
		return nil, err
	}
	if err := db.link(); err != nil {
		return nil, first.errorf(0, "%v", err)
	}
	db.tellOfOthers(databases, chosen, options)
	if chosen.level > 0 {
		c.Format = fmt.Sprint(" level ", chosen.level)
	}
	return c.Network, nil
}

func (s scope) String() string {
	level := "a database with no title"
	if s.level > 0 {
		level = fmt.Sprint("level ", s.level)
	}
	return level + phrase.If(s.instance != "", " of "+phrase.Printable(s.instance))
}

func sortedScopes(databases map[scope][]*lsp) []scope {
	return slices.SortedFunc(maps.Keys(databases), func(a, b scope) int {
		return cmp.Or(b.level-a.level, len(databases[b])-len(databases[a]), cmp.Compare(a.instance, b.instance))
	})
}

// chooseScope takes the highest level that the options allow, and of that the largest instance.
func chooseScope(databases map[scope][]*lsp, o Options) (scope, error) {
	var held []string
	for _, s := range sortedScopes(databases) {
		levelFits := o.Level == 0 || o.Level == s.level || s.level == 0 && len(databases) == 1
		if levelFits && (o.Instance == "" || o.Instance == s.instance) {
			return s, nil
		}
		held = append(held, s.String())
	}
	return scope{}, fmt.Errorf("it holds only %s; correct or remove %s and %s", listed(held), keys.TopologyLevel, keys.TopologyInstance)
}

// A system is a router, with its own LSPs and those of its pseudonodes.
type system struct {
	name  string
	nodes map[int]map[int]*lsp // by pseudonode, then fragment
}

// fragments gives those that are alive, in order. Without the first, the others count for nothing.
func (s *system) fragments(pseudonode int) (alive []*lsp) {
	if s == nil {
		return nil
	}
	fragments := s.nodes[pseudonode]
	if first := fragments[0]; first == nil || first.expired {
		return nil
	}
	for _, number := range slices.Sorted(maps.Keys(fragments)) {
		if !fragments[number].expired {
			alive = append(alive, fragments[number])
		}
	}
	return alive
}

// An isisDatabase is one level of one instance.
type isisDatabase struct {
	*isisCapture
	state   *linkState
	systems []*system
	byName  map[string]*system
	byLabel map[string][]*system // several if their names were cut to the same letters
	lans    map[lanID]*lan

	namesShown bool // in the ids of LSPs
}

type lanID struct {
	*system
	pseudonode int
}

// gather sorts the LSPs by router, and keeps the newest of each. A router's LSPs are printed together, its first one
// first, and only that has its whole name.
func (db *isisDatabase) gather(lsps []*lsp) error {
	db.byName, db.byLabel = map[string]*system{}, map[string][]*system{}
	names, current := map[string]string{}, map[string]*system{}
	for _, p := range slices.Backward(lsps) {
		names[p.label] = cmp.Or(p.hostname, names[p.label])
	}
	for _, p := range lsps {
		s := current[p.label]
		if s == nil || p.hostname != "" {
			s = db.system(p.label, cmp.Or(p.hostname, names[p.label], db.nameOf(p.label)))
			current[p.label] = s
		}
		if err := s.keep(p); err != nil {
			return err
		}
	}
	return nil
}

func (db *isisDatabase) nameOf(label string) string {
	return cmp.Or(db.hostnames[strings.ToLower(label)], label)
}

func (db *isisDatabase) system(label, name string) *system {
	s := db.byName[name]
	if s == nil {
		db.namesShown = db.namesShown || !systemID.MatchString(label)
		s = &system{name, map[int]map[int]*lsp{}}
		db.byName[name], db.systems = s, append(db.systems, s)
	}
	if sharing := db.byLabel[label]; len(sharing) < phrase.MostListed && !slices.Contains(sharing, s) {
		db.byLabel[label] = append(sharing, s)
	}
	return s
}

func (s *system) keep(p *lsp) error {
	if s.nodes[p.pseudonode] == nil {
		s.nodes[p.pseudonode] = map[int]*lsp{}
	}
	kept := s.nodes[p.pseudonode][p.fragment]
	switch {
	case kept == nil || kept.listing == p.listing && kept.expired:
		kept = p
	case kept.listing == p.listing && p.expired: // of a router that has changed its system id
	case kept.listing == p.listing && (kept.sequence != p.sequence || kept.label != p.label):
		return p.in.errorf(p.line, "line %d has an LSP of %s too, so two routers seem to have that name; give each its own",
			kept.line, shown(s.name))
	case p.sequence > kept.sequence:
		kept = p
	case p.sequence == kept.sequence: // one may be a line of a summary, less verbose, or cut short
		kept.overload, kept.flagsShown = kept.overload || p.overload, kept.flagsShown || p.flagsShown
		kept.expired = kept.expired || p.expired
		if cmp.Or(len(p.neighbours)-len(kept.neighbours), p.told()-kept.told()) > 0 {
			kept.neighbours = p.neighbours
		}
	}
	s.nodes[p.pseudonode][p.fragment] = kept
	return nil
}

// cutName is the length to which FRR and IOS cut a name in an id.
const cutName = 14

// resolve finds the router that a neighbour's id names, or nil.
func (db *isisDatabase) resolve(label string) (*system, error) {
	sharing := db.byLabel[label]
	if len(sharing) == 1 {
		return sharing[0], nil
	}
	if len(sharing) > 1 {
		var names []string
		for _, s := range sharing {
			names = append(names, s.name)
		}
		return nil, fmt.Errorf("the router cuts the names %s to %q, so their links cannot be told apart; "+
			"capture the database on a router that prints whole names or system ids", listed(names), label)
	}
	name := db.nameOf(label)
	s := db.byName[name]
	if cut := name[:min(len(name), cutName)]; s == nil && len(db.byLabel[cut]) == 1 && db.byLabel[cut][0].name == cut && cut != name {
		s = db.byLabel[cut][0] // its LSP lacks its whole name
	}
	if s == nil && db.byFRR && len(db.hostnames) == 0 && db.namesShown {
		return nil, fmt.Errorf("it gives neighbours by system id, such as %s, and routers by name; "+
			"add the output of `show isis hostname` to the file", shown(label))
	}
	return s, nil
}

func lanName(router string, pseudonode int) string {
	return fmt.Sprintf("LAN %s.%02x", router, pseudonode)
}

// frrOverflow is what FRR advertises for a 10G port whose max-bw is not configured.
const frrOverflow = 1.41006e9

// link hands the routers, the pseudonodes and their adjacencies to the link state, and joins them.
func (db *isisDatabase) link() error {
	db.lans = map[lanID]*lan{}
	var expired, flagless []string
	for _, s := range db.systems {
		for _, pseudonode := range slices.Sorted(maps.Keys(s.nodes)) {
			switch fragments := s.fragments(pseudonode); {
			case fragments == nil && pseudonode == 0:
				expired = append(expired, s.name)
			case fragments == nil:
			case pseudonode == 0:
				router := db.state.router(s.name)
				db.Nodes[router].NoTransit = fragments[0].overload
				if !fragments[0].flagsShown {
					flagless = append(flagless, s.name)
				}
			default:
				l := &lan{name: lanName(s.name, pseudonode), elected: true}
				db.lans[lanID{s, pseudonode}], db.state.lans = l, append(db.state.lans, l)
			}
		}
	}
	for _, s := range db.systems {
		for _, pseudonode := range slices.Sorted(maps.Keys(s.nodes)) {
			if err := db.linkNode(s, pseudonode); err != nil {
				return err
			}
		}
	}
	if expired = db.state.leaveOut(expired); expired != nil {
		db.warn("the first LSP of %s has expired or is not in the capture, so it is left out", listed(expired))
	}
	if flagless != nil {
		db.warn("it does not show whether %s are overloaded; capture `show isis database extensive`", listed(flagless))
	}
	db.state.last = db.lastRecord()
	if err := db.state.join(); err != nil {
		return err
	}
	if slices.ContainsFunc(db.Links, func(l Link) bool { return l.Capacity == frrOverflow }) {
		db.warn("FRR gives some links 1.41 Gbit/s, which is 10 Gbit/s cut to 32 bits; give their capacities in a table of links")
	}
	return nil
}

// lastRecord names the router or the LAN whose LSP ends the capture.
func (db *isisDatabase) lastRecord() string {
	last := db.lsps[len(db.lsps)-1]
	for _, s := range db.byLabel[last.label] {
		if s.nodes[last.pseudonode][last.fragment] == last && last.pseudonode > 0 {
			return lanName(s.name, last.pseudonode)
		} else if s.nodes[last.pseudonode][last.fragment] == last {
			return s.name
		}
	}
	return ""
}

func (db *isisDatabase) linkNode(s *system, pseudonode int) error {
	for _, n := range db.adjacencies(s, pseudonode) {
		other, err := db.resolve(n.label)
		if err != nil {
			return err
		}
		name := db.nameOf(n.label)
		if other != nil {
			name = other.name
		}
		to, isRouter := db.state.routers[name]
		switch l := db.lans[lanID{other, n.pseudonode}]; {
		case n.pseudonode == 0 && !isRouter:
			db.state.missing = append(db.state.missing, name)
		case n.pseudonode > 0 && l == nil:
			db.state.missing = append(db.state.missing, lanName(name, n.pseudonode))
		case pseudonode > 0 && n.pseudonode == 0:
			own := db.lans[lanID{s, pseudonode}]
			own.members = append(own.members, to)
		case pseudonode == 0 && n.pseudonode > 0:
			n.from = db.state.routers[s.name]
			l.entries = append(l.entries, n.arc)
		case pseudonode == 0:
			n.from, n.to = db.state.routers[s.name], to
			db.state.arcs = append(db.state.arcs, n.arc)
		}
	}
	return nil
}

// adjacencies gives each adjacency of a node once, from the most trusted place that lists its neighbour.
func (db *isisDatabase) adjacencies(s *system, pseudonode int) (kept []*neighbour) {
	var all []*neighbour
	best, addressed := map[nodeID]mention{}, map[nodeID]bool{}
	for _, p := range s.fragments(pseudonode) {
		all = append(all, p.neighbours...)
	}
	for _, n := range all {
		best[n.nodeID] = max(best[n.nodeID], n.mention)
		addressed[n.nodeID] = addressed[n.nodeID] || n.mention > otherTopology && n.local.IsValid()
	}
	type port struct {
		nodeID
		name string
	}
	met := map[port]bool{}
	for _, n := range all {
		own := port{n.nodeID, cmp.Or(address(n.local), n.localPort)}
		switch {
		case best[n.nodeID] == otherTopology:
			db.state.notIPv4 = append(db.state.notIPv4, s.name+" to "+db.nameOf(n.label))
		case n.mention < best[n.nodeID], own.name != "" && met[own]:
		case !n.local.IsValid() && n.hasIPv6 && addressed[n.nodeID]: // the same link again, for IPv6
		default:
			met[own], kept = true, append(kept, n)
		}
	}
	return kept
}

// tellOfOthers names the databases that are not read, and the routers that are only in those.
func (db *isisDatabase) tellOfOthers(databases map[scope][]*lsp, chosen scope, options Options) {
	var others, routers []string
	for _, s := range sortedScopes(databases) {
		if s == chosen {
			continue
		}
		others = append(others, s.String())
		for _, p := range databases[s] {
			if p.pseudonode == 0 && p.fragment == 0 && !p.expired && (p.hostname != "" || db.byLabel[p.label] == nil) {
				routers = append(routers, cmp.Or(p.hostname, db.nameOf(p.label)))
			}
		}
	}
	if others != nil {
		routers = db.state.leaveOut(routers)
		db.warn("%s is read, and not %s%s; to read another, set %s or %s", chosen, listed(others),
			phrase.If(routers != nil, ", which leaves out "+listed(routers)), keys.TopologyLevel, keys.TopologyInstance)
	}
	attached := slices.ContainsFunc(databases[chosen], func(p *lsp) bool { return p.attached })
	if chosen.level == 1 && options.Level == 0 && attached {
		db.doubt("it has only level 1, and some routers lead on to level 2; capture the whole database on one of those, "+
			"or set %s = 1", keys.TopologyLevel)
	}
}
