package topology

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
)

// A Network is what a topology's files hold.
type Network struct {
	File, Format string
	Nodes        []Node
	Links        []Link
	Demands      []Demand

	// Unlinked are the nodes that the files name, and that no link reaches: their demands are cut off.
	Unlinked []string

	MayBeDirected bool // the format does not say whether a link is one direction or both
	NeedsUnit     bool // the rates are bare numbers, since neither the file nor the options give their unit

	Facts    []string // what was assumed
	Warnings []string // what was left out, and may change an answer
	Doubts   []string // signs that part of the network is missing, which bear on every link
}

// A Node is a router, or a LAN that joins more than two.
type Node struct {
	Name       string
	NoTransit  bool
	LAN        bool
	Placed     bool
	Lat, Lon   float64 // in degrees
	Attributes []Attribute

	id string // tells it from others of its name
}

// A Link carries traffic both ways. A figure that is not known is 0.
type Link struct {
	Name               string
	From, To           int
	Metric, MetricBack float64
	Capacity           float64 // in bit/s
	Delay              float64 // in seconds
	Attributes         []Attribute
}

// An Attribute is a value that no field holds. It becomes a column.
type Attribute struct{ Name, Value string }

// A Demand is traffic between two nodes, in bit/s.
type Demand struct {
	From, To int
	Traffic  float64
}

// String gives the format and the size.
func (n *Network) String() string {
	return fmt.Sprintf("%s: %s, %s%s", n.Format, phrase.Counted(len(n.Nodes), "node"), phrase.Counted(len(n.Links), "link"),
		phrase.If(len(n.Demands) > 0, ", "+phrase.Counted(len(n.Demands), "demand")))
}

func (n *Network) note(format string, args ...any) {
	n.Facts = append(n.Facts, fmt.Sprintf(format, args...))
}

func (n *Network) warn(format string, args ...any) {
	n.Warnings = append(n.Warnings, fmt.Sprintf(format, args...))
}

func (n *Network) doubt(format string, args ...any) {
	n.Doubts = append(n.Doubts, fmt.Sprintf(format, args...))
}

// shown is a text of the file, fit for a message.
func shown(text string) string { return phrase.Printable(phrase.Clipped(text, 80)) }

// listed gives the first of some names for a message.
func listed(names []string) string { return phrase.Few(names, "and", shown) }

func isSpace(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) }

// Tidy leaves one space between the words of a name.
func Tidy(name string) string { return strings.Join(strings.FieldsFunc(name, isSpace), " ") }

// Key is the same for names that differ only in case or spacing.
func Key(name string) string { return cases.Fold().String(norm.NFKC.String(Tidy(name))) }

// finish does what every format needs: it names nodes and links, and tells of what they lack.
func (n *Network) finish() error {
	if len(n.Links) > maxLinks {
		return fmt.Errorf("it has more than %d links, which is the limit; keep a part of the network", maxLinks)
	}
	n.nameNodes()
	n.dropLoops()
	if len(n.Links) == 0 {
		causes := slices.Concat([]string{"it has no link between two nodes"}, n.Doubts, n.Warnings)
		return errors.New(strings.Join(causes, "; ") + "; save the whole network")
	}
	n.nameLinks()
	n.findUnlinked()
	n.tellOfPieces()
	n.tellOfGaps()
	return n.checkAttributes()
}

// nameNodes adds its id to each node whose name another has too.
func (n *Network) nameNodes() {
	uses := make(map[string]int, len(n.Nodes))
	for i := range n.Nodes {
		node := &n.Nodes[i]
		node.Name = cmp.Or(Tidy(phrase.Printable(node.Name)), Tidy(phrase.Printable(node.id)), fmt.Sprint("node ", i))
		uses[Key(node.Name)]++
	}
	var renamed []string
	taken := namer{}
	for i := range n.Nodes {
		node := &n.Nodes[i]
		if uses[Key(node.Name)] > 1 {
			node.Name = fmt.Sprintf("%s (%s)", node.Name, cmp.Or(Tidy(phrase.Printable(node.id)), fmt.Sprint(i)))
			renamed = append(renamed, node.Name)
		}
		node.Name = taken.unique(node.Name)
	}
	if renamed != nil {
		n.note("nodes that share a name are told apart by their ids: %s", listed(renamed))
	}
}

// A namer counts the uses of each name.
type namer map[string]int

// unique returns the name, or if that is taken "name (2)" and so on.
func (taken namer) unique(name string) string {
	key, free := Key(name), name
	for taken[Key(free)] > 0 {
		taken[key]++
		free = fmt.Sprintf("%s (%d)", name, taken[key])
	}
	taken[Key(free)] = 1
	return free
}

func (n *Network) dropLoops() {
	var loops []string
	n.Links = slices.DeleteFunc(n.Links, func(l Link) bool {
		if l.From == l.To {
			loops = append(loops, n.Nodes[l.From].Name)
		}
		return l.From == l.To
	})
	if loops != nil {
		n.note("a link from a node to itself carries nothing, and is left out at %s", listed(loops))
	}
}

// nameLinks calls a link with no name "A - B", and turns it to run that way. Parallel ones go by rising metric.
func (n *Network) nameLinks() {
	var unnamed []*Link
	taken := namer{}
	for i := range n.Links {
		l := &n.Links[i]
		if l.Name = Tidy(phrase.Printable(l.Name)); l.Name != "" {
			l.Name = taken.unique(l.Name)
			continue
		}
		if n.Nodes[l.From].Name > n.Nodes[l.To].Name {
			l.turn()
		}
		unnamed = append(unnamed, l)
	}
	slices.SortStableFunc(unnamed, func(a, b *Link) int {
		return cmp.Or(cmp.Compare(a.Metric, b.Metric), cmp.Compare(a.MetricBack, b.MetricBack))
	})
	for _, l := range unnamed {
		l.Name = taken.unique(n.Nodes[l.From].Name + " - " + n.Nodes[l.To].Name)
	}
	if len(unnamed) == len(n.Links) {
		slices.SortStableFunc(n.Links, func(a, b Link) int { return strings.Compare(a.Name, b.Name) })
	}
}

// opposites are the attributes that say something of one direction, each with that of the other.
var opposites = map[string]string{
	TrafficIn: TrafficOut, TrafficOut: TrafficIn, fromAddress: toAddress, toAddress: fromAddress,
}

// turn makes the link run the other way.
func (l *Link) turn() {
	l.From, l.To, l.Metric, l.MetricBack = l.To, l.From, l.MetricBack, l.Metric
	for i, a := range l.Attributes {
		header := table.Header(a.Name)
		if other, found := opposites[strings.ToLower(header.Subject())]; found {
			l.Attributes[i].Name = other + strings.TrimPrefix(a.Name, header.Subject())
		}
	}
}

// degrees counts the links of each node.
func (n *Network) degrees() []int {
	degrees := make([]int, len(n.Nodes))
	for _, l := range n.Links {
		degrees[l.From]++
		degrees[l.To]++
	}
	return degrees
}

func (n *Network) findUnlinked() {
	var alone []string
	for i, degree := range n.degrees() {
		if degree == 0 {
			alone = append(alone, n.Nodes[i].Name)
		}
	}
	if alone != nil {
		n.warn("no link reaches %s", listed(alone))
	}
	n.Unlinked = append(n.Unlinked, alone...)
}

// tellOfPieces names the nodes that no path of links joins to the largest part.
func (n *Network) tellOfPieces() {
	leader := make([]int, len(n.Nodes))
	for i := range leader {
		leader[i] = i
	}
	find := func(node int) int {
		for leader[node] != node {
			leader[node] = leader[leader[node]]
			node = leader[node]
		}
		return node
	}
	for _, l := range n.Links {
		leader[find(l.From)] = find(l.To)
	}
	sizes := make([]int, len(n.Nodes))
	for node := range n.Nodes {
		sizes[find(node)]++
	}
	largest := slices.Index(sizes, slices.Max(sizes))
	var apart []string
	for i, node := range n.Nodes {
		if piece := find(i); piece != largest && sizes[piece] > 1 {
			apart = append(apart, node.Name)
		}
	}
	if apart != nil {
		n.warn("it is in pieces: nothing joins %s to the rest", listed(apart))
	}
}

func (n *Network) tellOfGaps() {
	var overloaded, lans []string
	for _, node := range n.Nodes {
		if node.NoTransit {
			overloaded = append(overloaded, node.Name)
		}
		if node.LAN {
			lans = append(lans, node.Name)
		}
	}
	if overloaded != nil {
		n.warn("no traffic passes through %s, as the overload bit is set; if that is only for now, "+
			"give transit = yes in a table of nodes", listed(overloaded))
	}
	if lans != nil {
		n.note("a LAN of more than two routers is a node: %s", listed(lans))
	}
}

var errAttributes = fmt.Errorf("its links or nodes have more than %d attributes, which is the limit; remove some", maxAttributes)

func (n *Network) checkAttributes() error {
	if len(n.linkAttributes()) > maxAttributes || len(n.nodeAttributes()) > maxAttributes {
		return errAttributes
	}
	return nil
}

// DemandsOneWay reports that there are several demands, and none has another that goes back.
func (n *Network) DemandsOneWay() bool {
	listed := make(map[[2]int]bool, len(n.Demands))
	for _, d := range n.Demands {
		if d.From != d.To && listed[[2]int{d.To, d.From}] {
			return false
		}
		listed[[2]int{d.From, d.To}] = true
	}
	return len(listed) > 1
}

// ListsBothWays reports that there are several links, and each has another that runs the opposite way.
func (n *Network) ListsBothWays() bool {
	surplus := map[[2]int]int{}
	for _, l := range n.Links {
		surplus[[2]int{l.From, l.To}]++
		surplus[[2]int{l.To, l.From}]--
	}
	return len(n.Links) > 2 && !slices.ContainsFunc(slices.Collect(maps.Values(surplus)), func(count int) bool { return count != 0 })
}
