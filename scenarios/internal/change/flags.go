package change

import (
	"maps"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

// The flags that make changes, which are named after them.
const (
	SetFlag  = "--set"
	DownFlag = "--down"
)

// IsOverride reports a KEY=VALUE pair that Override takes: one about a change, or about one link of a network.
func IsOverride(pair string) bool {
	key, _, _ := strings.Cut(pair, "=")
	rest, ofNetwork := strings.CutPrefix(key, keys.Network+".")
	return strings.HasPrefix(key, keys.Change+".") || ofNetwork && strings.Contains(rest, ".link.")
}

// Override applies such a pair, after the scenarios have been read.
func (r *Reader) Override(pair string) {
	if !strings.HasPrefix(pair, keys.Change+".") {
		r.overrideLink(pair)
		return
	}
	for _, s := range parse.Pair(pair, fault.At(SetFlag), r.Faults) {
		if len(s.Path) < 2 || r.named[s.Path[1]] != nil {
			r.Read(s, "")
			continue
		}
		r.Faults.Add(s.At, s.Key(), "there is no change named "+s.Path[1], fault.Suggest(s.Path[1], slices.Sorted(maps.Keys(r.named))))
	}
}

// overrideLink takes network.NAME.link.LINK.KEY=VALUE. A link's name may hold points, so the key is found from the end.
func (r *Reader) overrideLink(pair string) {
	whole, value, _ := strings.Cut(pair, "=")
	network, rest, _ := strings.Cut(strings.TrimPrefix(whole, keys.Network+"."), ".link.")
	parts, split := keyset.EditParts[planner.Link], strings.LastIndexByte(rest, '.')
	for _, part := range parts {
		if link, found := strings.CutSuffix(rest, "."+part.Name); found {
			split = min(split, len(link))
		}
	}
	if split < 0 {
		r.Faults.Add(fault.At(SetFlag), whole, "it names no key of the link", "write it as in network.core.link.A-B.metric=5")
		return
	}
	name := SetFlag + " " + keys.Network + "." + network
	at := fault.Place{File: SetFlag, Prefix: keys.Network + "." + network + "."}
	c := r.change(name, "", at)
	c.Network, c.Overrides = strings.Trim(network, `"`), true
	r.places = append(r.places, place{name, "", at})
	at.Prefix += "link." + rest[:split+1]
	for _, s := range parse.Pair(rest[split+1:]+"="+value, at, r.Faults) {
		if err := readPart(parts, editOf(c, planner.Link, strings.Trim(rest[:split], `"`)), s); err != nil {
			r.Faults.Add(at, s.Key(), err.Error(), "")
		}
	}
}

// Down takes a link, a node or a risk out from today.
func (r *Reader) Down(part string) {
	c := r.change(DownFlag+" "+part, "", fault.At(DownFlag))
	c.Remove.Parts, c.Overrides = []string{part}, true
	r.places = append(r.places, place{c.Name, "", fault.At(DownFlag)})
}
