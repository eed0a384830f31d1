package topology

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math/bits"
	"net/netip"
	"slices"
	"strings"
)

// An arc is one direction of a link, as a router or a directed graph lists it. What is not known is zero.
type arc struct {
	from, to        int
	name            string
	metric          float64
	metricBack      float64 // if it stands for both directions
	capacity, delay float64
	local, remote   netip.Addr // of the interfaces at its two ends
	attributes      attributes
}

// pairArcs makes a link of each arc and its opposite, and returns the arcs that have none.
func (n *Network) pairArcs(arcs []arc) (single []arc, err error) {
	type bundle struct{ there, back []arc }
	var order []*bundle
	bundles := map[[2]int]*bundle{}
	for _, a := range arcs {
		ends := [2]int{min(a.from, a.to), max(a.from, a.to)}
		b := bundles[ends]
		if b == nil {
			b = new(bundle)
			bundles[ends], order = b, append(order, b)
		}
		if a.from == ends[0] {
			b.there = append(b.there, a)
		} else {
			b.back = append(b.back, a)
		}
		if max(len(b.there), len(b.back)) > maxParallel {
			return nil, fmt.Errorf("more than %d links join %s, which is the limit; remove the copies", maxParallel, n.ends(a))
		}
	}
	var guessed, uneven, differing []string
	for _, b := range order {
		pairs, rest, sure := match(b.there, b.back)
		for _, pair := range pairs {
			there, back := pair[0], pair[1]
			both, lost := there.attributes.merged(back.attributes)
			there.attributes, differing = both, append(differing, lost...)
			n.Links = append(n.Links, linkOf(there, back))
			if there.capacity != back.capacity && min(there.capacity, back.capacity) > 0 {
				uneven = append(uneven, n.ends(there))
			}
		}
		if single = append(single, rest...); !sure {
			guessed = append(guessed, n.ends(pairs[0][0]))
		}
	}
	if guessed != nil {
		n.note("nothing says which directions of the parallel links %s go together, so they are paired by rising metric", listed(guessed))
	}
	if uneven != nil {
		n.warn("the two ends of %s give different capacities, and the smaller is taken", listed(uneven))
	}
	if differing != nil {
		n.warn("opposite edges differ in %s, and a link has one value, that of the edge from the node that the file lists first; "+
			"to choose, give it in a table of links", listed(sortedSet(differing)))
	}
	return single, nil
}

// merged gives the attributes of a link from those of its two directions, and the names of those whose value back is lost.
// A risk of either direction takes the whole link.
func (as attributes) merged(back attributes) (both attributes, lost []string) {
	both = slices.Clone(as)
	for _, a := range back {
		switch at := both.index(a.Name); {
		case at < 0:
			both = append(both, a)
		case both[at].Value == a.Value, strings.EqualFold(a.Name, "id"), strings.EqualFold(a.Name, "label"):
		case strings.EqualFold(a.Name, Risks):
			both[at].Value = strings.Join(sortedSet(append(as.risks(), back.risks()...)), ";")
		default:
			lost = append(lost, a.Name)
		}
	}
	return both, lost
}

func (as attributes) risks() (names []string) {
	if at := as.index(Risks); at >= 0 {
		for name := range strings.SplitSeq(as[at].Value, ";") {
			names = append(names, strings.TrimSpace(name))
		}
	}
	return sortedSet(names)
}

func (n *Network) ends(a arc) string { return n.Nodes[a.from].Name + " - " + n.Nodes[a.to].Name }

// match pairs the arcs of two nodes, those most alike first. It is not sure if the metrics alone decided something.
func match(there, back []arc) (pairs [][2]arc, rest []arc, sure bool) {
	byMetric := func(a, b arc) int {
		return cmp.Or(cmp.Compare(a.metric, b.metric), cmp.Compare(a.capacity, b.capacity))
	}
	slices.SortStableFunc(there, byMetric)
	slices.SortStableFunc(back, byMetric)
	type candidate struct{ there, back, likeness int }
	var candidates []candidate
	for i := range there {
		for j := range back {
			if like := likeness(there[i], back[j]); like > 0 || len(there) == 1 && len(back) == 1 {
				candidates = append(candidates, candidate{i, j, like})
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return b.likeness - a.likeness })
	thereUsed, backUsed := make([]bool, len(there)), make([]bool, len(back))
	sure = true
	for _, c := range candidates {
		if !thereUsed[c.there] && !backUsed[c.back] {
			thereUsed[c.there], backUsed[c.back] = true, true
			pairs = append(pairs, [2]arc{there[c.there], back[c.back]})
			varied := there[0].metric != there[len(there)-1].metric && back[0].metric != back[len(back)-1].metric
			sure = sure && !(varied && c.likeness < sameRisks && there[c.there].metric != back[c.back].metric)
		}
	}
	for i, a := range slices.Concat(there, back) {
		if i < len(there) && !thereUsed[i] || i >= len(there) && !backUsed[i-len(there)] {
			rest = append(rest, a)
		}
	}
	return pairs, rest, sure
}

// The grounds for pairing two arcs, from the weakest.
const (
	unlike = iota
	sameNodes
	sameMetric
	sameRisks
	sameRisksAndMetric
	sameName
	sameSubnet // and one more for each bit that their addresses share

	sameAddresses = sameSubnet + 33
)

func likeness(a, b arc) int {
	const widestSubnet = 16
	switch {
	case a.remote.IsValid() && a.remote == b.local, b.remote.IsValid() && b.remote == a.local:
		return sameAddresses
	case a.remote.Is4() && b.local.Is4():
		return unlike
	case sharedBits(a.local, b.local) >= widestSubnet:
		return sameSubnet + sharedBits(a.local, b.local)
	case a.name != "" && a.name == b.name:
		return sameName
	}
	risks := a.attributes.risks()
	switch shared := risks != nil && slices.Equal(risks, b.attributes.risks()); {
	case shared && a.metric == b.metric:
		return sameRisksAndMetric
	case shared:
		return sameRisks
	case a.metric == b.metric:
		return sameMetric
	}
	return sameNodes
}

// sharedBits is the length of the prefix that two IPv4 addresses share.
func sharedBits(a, b netip.Addr) int {
	if !a.Is4() || !b.Is4() {
		return 0
	}
	return bits.LeadingZeros32(bitsOf(a) ^ bitsOf(b))
}

func bitsOf(a netip.Addr) uint32 {
	bytes := a.As4()
	return binary.BigEndian.Uint32(bytes[:])
}

func linkOf(there, back arc) Link {
	l := Link{
		From: there.from, To: there.to, Metric: there.metric, MetricBack: back.metric,
		Capacity:   cmp.Or(min(there.capacity, back.capacity), there.capacity, back.capacity),
		Delay:      max(there.delay, back.delay),
		Attributes: slices.Clone(there.attributes),
	}
	if there.name == back.name {
		l.Name = there.name
	}
	if from, to := cmp.Or(there.local, back.remote), cmp.Or(back.local, there.remote); from.IsValid() || to.IsValid() {
		l.Attributes = append(l.Attributes, Attribute{fromAddress, address(from)}, Attribute{toAddress, address(to)})
	}
	return l
}

func address(a netip.Addr) string {
	if !a.IsValid() {
		return ""
	}
	return a.String()
}

// bothWays is the link of an arc that stands for both directions.
func bothWays(a arc) Link {
	return linkOf(a, arc{name: a.name, metric: cmp.Or(a.metricBack, a.metric)})
}
