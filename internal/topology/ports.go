package topology

import (
	"slices"
	"strings"
	"unicode"

	"github.com/dimension/dimension/internal/distinct"
)

// A Port is where a series of a monitoring export was counted.
type Port struct {
	Link  int // -1 if the series names none, or could be several
	AtTo  bool
	Among []int // the parallel links that it could be
}

// Ports finds the link of each series from the words of its name: a router and the neighbour that its port leads to, as
// in "york-cr1.example.net ae0 to leeds-cr1", or the address of the port. A name has one part for each column that gives
// it, and the router is the node that is named first.
func (n *Network) Ports(series [][]string) []Port {
	f := n.newPortFinder()
	ports := make([]Port, len(series))
	facing := map[[2]int][]int{} // the series at each node that lead to each other one
	for i, parts := range series {
		ports[i] = Port{Link: -1}
		if port, found := f.byAddress(parts); found {
			ports[i] = port
		} else if near, far, found := f.ends(parts); found {
			facing[[2]int{near, far}] = append(facing[[2]int{near, far}], i)
		}
	}
	for ends, own := range facing {
		links := f.between[[2]int{min(ends[0], ends[1]), max(ends[0], ends[1])}]
		slices.SortFunc(own, func(a, b int) int { return slices.Compare(series[a], series[b]) })
		for k, i := range own {
			if ports[i].Among = links; len(own) == len(links) && n.alike(links) {
				ports[i] = Port{Link: links[k], AtTo: n.Links[links[k]].To == ends[0]}
			}
		}
	}
	return ports
}

// alike reports parallel links that routing cannot tell apart, so that it does not matter which port is whose.
func (n *Network) alike(links []int) bool {
	first := n.Links[links[0]]
	return !slices.ContainsFunc(links, func(i int) bool {
		l := n.Links[i]
		return n.metrics(Match{Link: i, Reversed: l.From != first.From}) != n.metrics(Match{Link: links[0]}) || l.Capacity != first.Capacity
	})
}

type portFinder struct {
	*Network
	nodes     map[string]int // by their words; -1 where two have the same
	mostWords int
	addresses map[string]Port
	between   map[[2]int][]int
}

func wordsOf(text string) []string {
	return strings.FieldsFunc(Key(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

func (n *Network) newPortFinder() *portFinder {
	f := &portFinder{Network: n, nodes: map[string]int{}, addresses: map[string]Port{}, between: map[[2]int][]int{}}
	add := func(name string, node int) {
		words := wordsOf(name)
		key := strings.Join(words, " ")
		if other, taken := f.nodes[key]; taken && other != node {
			node = -1
		}
		f.nodes[key], f.mostWords = node, max(f.mostWords, len(words))
	}
	for i, node := range n.Nodes {
		add(node.Name, i)
		if host, _, _ := strings.Cut(node.Name, "."); strings.ContainsFunc(host, unicode.IsLetter) && !node.LAN {
			add(host, i)
		}
	}
	for i, l := range n.Links {
		ends := [2]int{min(l.From, l.To), max(l.From, l.To)}
		f.between[ends] = append(f.between[ends], i)
		for _, a := range l.Attributes {
			if (a.Name == fromAddress || a.Name == toAddress) && a.Value != "" {
				_, shared := f.addresses[a.Value] // as unnumbered ports share their router's
				if f.addresses[a.Value] = (Port{Link: i, AtTo: a.Name == toAddress}); shared {
					f.addresses[a.Value] = Port{Link: -1}
				}
			}
		}
	}
	return f
}

// byAddress takes an address for that of the port itself, unless the name also has the router at the other end first.
func (f *portFinder) byAddress(parts []string) (port Port, found bool) {
	for _, part := range parts {
		for _, word := range strings.FieldsFunc(part, func(r rune) bool { return r != '.' && !unicode.IsDigit(r) }) {
			own, known := f.addresses[strings.Trim(word, ".")]
			if !known || own.Link < 0 {
				continue
			}
			if found && own.Link != port.Link { // one may be the address at which the router is polled
				return Port{}, false
			}
			if !found {
				port, found = own, true
			}
		}
	}
	if !found {
		return port, false
	}
	l := f.Links[port.Link]
	for i, node := range f.named(parts) {
		if node != l.From && node != l.To {
			return Port{}, false
		}
		if i == 0 {
			port.AtTo = node == l.To
		}
	}
	return port, true
}

func (f *portFinder) ends(parts []string) (near, far int, found bool) {
	named := f.named(parts)
	if len(named) == 1 && slices.Contains(wordsOf(strings.Join(parts, " ")), "lan") {
		return named[0], f.onlyLAN(named[0]), f.onlyLAN(named[0]) >= 0
	}
	if len(named) != 2 {
		return 0, 0, false
	}
	return named[0], named[1], f.between[[2]int{min(named[0], named[1]), max(named[0], named[1])}] != nil
}

// onlyLAN is the LAN that a router is on, or -1 if there is none or several.
func (f *portFinder) onlyLAN(router int) int {
	only := -1
	for i, node := range f.Nodes {
		if node.LAN && f.between[[2]int{min(i, router), max(i, router)}] != nil {
			if only >= 0 {
				return -1
			}
			only = i
		}
	}
	return only
}

// named lists the nodes in a series' name, in order. Of names that overlap, the longest counts.
func (f *portFinder) named(parts []string) (nodes []int) {
	for _, part := range parts {
		words := wordsOf(part)
		for start := 0; start < len(words); start++ {
			for end := min(start+f.mostWords, len(words)); end > start; end-- {
				if node, known := f.nodes[strings.Join(words[start:end], " ")]; known && node >= 0 {
					nodes, start = distinct.Append(nodes, node), end-1
					break
				}
			}
		}
	}
	return nodes
}
