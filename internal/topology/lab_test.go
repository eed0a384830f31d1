package topology

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/network"
)

// labRouters are those of testdata/lab/lab.sh, which made the captures.
var labRouters = []string{"leeds", "york", "hull", "derby", "ripon", "selby", "whitby", "scarborough-pe1.lab"}

func (l Link) addressAt(node int) string {
	name := toAddress
	if node == l.From {
		name = fromAddress
	}
	return l.Attributes[attributes(l.Attributes).index(name)].Value
}

// nextHops has a line for each, as the lab's script writes them: router, destination, gateway.
func (n *Network) nextHops(t *testing.T, downAddress string) []string {
	var nodes []network.Node
	var links []network.Link
	var down network.Failure
	loopbacks := map[int]string{}
	for i, node := range n.Nodes {
		nodes = append(nodes, network.Node{Name: node.Name, NoTransit: node.NoTransit, LAN: node.LAN})
		if number := slices.Index(labRouters, node.Name); number >= 0 {
			loopbacks[i] = fmt.Sprint("10.0.0.", number+1)
		} else if !node.LAN {
			loopbacks[i] = node.Name
		}
	}
	for i, l := range n.Links {
		links = append(links, network.Link{Name: l.Name, From: l.From, To: l.To, Metric: l.Metric, MetricBack: l.MetricBack})
		if downAddress != "" && (l.addressAt(l.From) == downAddress || l.addressAt(l.To) == downAddress) {
			down.Links = append(down.Links, i)
		}
	}
	analysis := check.Must(check.Must(network.NewGraph(nodes, links, false)).Analyze(t.Context(), nil, network.Options{}))
	var lines []string
	for from, source := range loopbacks {
		for to, destination := range loopbacks {
			for _, path := range check.Must(analysis.Route(from, to, down, 100)).Paths {
				if hop := 0; from != to {
					if n.Nodes[path.Nodes[1]].LAN {
						hop++
					}
					lines = append(lines, source+" "+destination+" "+n.Links[path.Links[hop]].addressAt(path.Nodes[hop+1]))
				}
			}
		}
	}
	return sortedSet(lines)
}

func without(lines, others []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
}

// roundToOwnLAN are ties that FRR's OSPF leaves out, and its IS-IS keeps: router 5 is on a LAN at cost 20, and also
// reaches it through router 4 at 10 + 10.
var roundToOwnLAN = []string{"10.0.0.5 10.0.0.7 10.1.7.4", "10.0.0.5 10.0.0.8 10.1.7.4"}

func TestNextHopsAreTheRoutersOwn(t *testing.T) {
	for _, protocol := range []string{"isis", "ospf"} {
		for _, c := range []struct{ capture, down, routes string }{{"", "", ""}, {"-cut", "", "-cut"}, {"", "10.1.7.5", "-cut"}} {
			n := check.Must(readTexts(Options{}, testdata("lab/"+protocol+c.capture+".txt")))
			want := sortedSet(strings.Split(strings.TrimSpace(testdata("lab/"+protocol+c.routes+"-next-hops.txt")), "\n"))
			got := n.nextHops(t, c.down)
			if protocol == "ospf" && c.routes == "" {
				want = sortedSet(append(want, roundToOwnLAN...))
			}
			if !slices.Equal(got, want) || len(want) < 56 || n.Doubts != nil {
				t.Errorf("%s%s, with %q down: %v\nonly ours:   %q\nonly theirs: %q",
					protocol, c.capture, c.down, n.Doubts, without(got, want), without(want, got))
			}
		}
	}
}

// figures leaves out what a router may well not give, the capacities.
func (n *Network) figures() []string {
	for i := range n.Links {
		n.Links[i].Capacity = 0
	}
	return n.outline()
}

func TestACaptureCutAnywhereIsNeverSmallerInSilence(t *testing.T) {
	for _, name := range []string{"lab/isis.txt", "lab/ospf.txt"} {
		text := testdata(name)
		whole := check.Must(readTexts(Options{}, text)).figures()
		for end := 0; end < len(text); end += 23 {
			n, err := readTexts(Options{}, text[:end])
			if err == nil && n.Doubts == nil && !slices.Equal(n.figures(), whole) {
				t.Fatalf("%s cut after %q gives %q, and says %q", name, text[end-40:end], n.outline(), n.said())
			}
		}
	}
}

func TestACaptureThatLostALineIsNeverSmallerInSilence(t *testing.T) {
	for _, name := range []string{"lab/isis.txt", "lab/ospf.txt"} {
		lines := strings.SplitAfter(testdata(name), "\n")
		whole := check.Must(readTexts(Options{}, testdata(name)))
		for i := range lines {
			n, err := readTexts(Options{}, strings.Join(slices.Delete(slices.Clone(lines), i, i+1), ""))
			if err == nil && len(n.Links) != len(whole.Links) && n.said() == whole.said() {
				t.Errorf("%s without %q gives %q", name, lines[i], n.outline())
			}
		}
	}
}

func TestTerminalsAndPagersChangeNothing(t *testing.T) {
	const erase = "\b\b\b\b\b\b\b\b\b\b"
	for _, name := range []string{"lab/isis.txt", "lab/ospf.txt"} {
		text := testdata(name)
		want := check.Must(readTexts(Options{}, text)).outline()
		for _, pager := range []string{
			" --More-- " + erase + "          " + erase, " --More--         ", "---(more 12%)---\r      \r", "\x1b[7m--More--\x1b[m\r\x1b[K",
		} {
			lines := strings.SplitAfter(strings.ReplaceAll(text, "\n", "\r\n"), "\n")
			for i := 5; i < len(lines)-1; i += 7 {
				lines[i] = pager + lines[i]
			}
			n := check.Must(readTexts(Options{}, strings.Join(lines, "")))
			if !slices.Equal(n.outline(), want) || !strings.Contains(n.said(), "paged with --More--") {
				t.Errorf("%s paged with %q gives %q, and says %q", name, pager, n.outline(), n.said())
			}
		}
		if n := check.Must(readTexts(Options{}, text+" --More-- ")); !strings.Contains(n.Doubts[0], "cut short") {
			t.Errorf("%s ends at a pager's prompt, and says %q", name, n.said())
		}
		if got := check.Must(readTexts(Options{}, text+text, text)).outline(); !slices.Equal(got, want) {
			t.Errorf("%s three times gives %q", name, got)
		}
	}
}
