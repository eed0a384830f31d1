package topology

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

// An ospfDialect holds a vendor's formats for an area, a router LSA, a link and a network LSA.
type ospfDialect struct {
	area, router, link, network, attached string
	kinds                                 map[string]string
}

var ciscoOSPF = ospfDialect{
	area: "   OSPF Router with ID (1.1.1.1) (Process ID 1)\n\t\tRouter Link States (Area %s)\n",
	router: "  LS age: 9\n  LS Type: Router Links\n  Link State ID: %[1]s\n  Advertising Router: %[1]s\n  LS Seq Number: 80000002\n" +
		"  Length: 60\n  Number of Links: %[2]d\n",
	link: "    Link connected to: %s\n     (Link ID) Id: %s\n     (Link Data) Router Interface address: %s\n" +
		"      Number of MTID metrics: 0\n       TOS 0 Metrics: %s\n\n",
	network: "  LS age: 9\n  LS Type: Network Links\n  Link State ID: %s (address of Designated Router)\n  Advertising Router: %s\n" +
		"  LS Seq Number: 80000002\n  Length: %d\n  Network Mask: /24\n",
	attached: "\tAttached Router: %s\n",
	kinds:    map[string]string{"p": "another Router (point-to-point)", "t": "a Transit Network", "s": "a Stub Network", "v": "a Virtual Link"},
}

var junosOSPF = ospfDialect{
	area:     "    OSPF database, Area %s\n Type       ID               Adv Rtr           Seq      Age  Opt  Cksum  Len\n",
	router:   "Router  *%[1]s   %[1]s   0x80000002     9  0x22 0xb9c4  60\n  bits 0x0, link count %[2]d\n",
	link:     "  id %[2]s, data %[3]s, Type %[1]s\n    Topology count: 0, Default metric: %[4]s\n    Type: Transit, Node ID: 9.9.9.9\n      Metric: 77, Bidirectional\n",
	network:  "Network  %s   %s   0x80000002     9  0x22 0x8957  %d\n  mask 255.255.255.0\n",
	attached: "  attached router %s\n",
	kinds:    map[string]string{"p": "PointToPoint (1)", "t": "Transit (2)", "s": "Stub (3)", "v": "Virtual (4)"},
}

// routerLSA prints links that are "kind id data cost".
func (d ospfDialect) routerLSA(id string, links ...string) string {
	text := fmt.Sprintf(d.router, id, len(links))
	for _, link := range links {
		f := strings.Fields(link)
		text += fmt.Sprintf(d.link, d.kinds[f[0]], f[1], f[2], f[3])
	}
	return text
}

func (d ospfDialect) networkLSA(id string, routers ...string) string {
	text := fmt.Sprintf(d.network, id, routers[0], 24+4*len(routers))
	for _, router := range routers {
		text += fmt.Sprintf(d.attached, router)
	}
	return text
}

func (d ospfDialect) print(routers []*madeRouter) string {
	ids := map[*madeRouter]string{}
	for i, r := range routers {
		ids[r] = fmt.Sprintf("172.16.%d.%d", 100+i/100, 100+i%100)
	}
	var text strings.Builder
	fmt.Fprintf(&text, d.area, "0")
	for _, r := range routers {
		var links []string
		for _, p := range r.ports {
			links = append(links, fmt.Sprint("p ", ids[p.to], " ", p.local, " ", p.metric), "s "+p.local+" 255.255.255.0 1")
		}
		text.WriteString(d.routerLSA(ids[r], links...))
	}
	return text.String()
}

func (d ospfDialect) samples() []sample {
	const a, b, c = "1.1.1.1", "2.2.2.2", "3.3.3.3"
	backbone := fmt.Sprintf(d.area, "0.0.0.0")
	first := d.routerLSA(a, "p 2.2.2.2 10.0.0.1 10", "s 10.0.0.0 255.255.255.0 1")
	pair := backbone + first + d.routerLSA(b, "p 1.1.1.1 10.0.0.2 65535")
	const pairs = "1.1.1.1 - 2.2.2.2: 10/65535"
	onLAN := fmt.Sprintf(d.area, "0.0.0.1") + d.routerLSA(b, "t 10.0.1.2 10.0.1.2 5") + d.routerLSA(c, "t 10.0.1.2 10.0.1.3 6")
	lan := d.networkLSA("10.0.1.2", b, c)
	newer := strings.NewReplacer("80000002", "7ffffff0", " 10\n", " 12\n").Replace(first)
	aged := strings.NewReplacer("age: 9", "age: MAXAGE(3600)", "     9 ", "  3600 ")
	return []sample{
		{name: "a pair", files: one(pair), want: pairs},
		{name: "two areas", files: []string{pair, onLAN + lan}, want: pairs + "; 2.2.2.2 - 3.3.3.3: 5/6", says: "0 and 1 are routed as one"},
		{name: "one area", files: one(pair + onLAN + lan), options: Options{Area: "1"}, want: "2.2.2.2 - 3.3.3.3: 5/6", says: "leaves out 1.1.1.1"},
		{name: "no such area", files: one(pair), options: Options{Area: "0.0.1.0"}, refused: "no area 256, only 0"},
		{name: "one link in two areas", files: one(pair + strings.Replace(pair, "0.0.0.0", "7", 1)), want: pairs, says: "routed as one"},
		{name: "no network LSAs", files: one(onLAN), refused: "show ip ospf database network"},
		{name: "the newest", files: one(backbone + newer + pair), want: "1.1.1.1 - 2.2.2.2: 12/65535"},
		{name: "aged out", files: one(pair + onLAN + lan + aged.Replace(d.routerLSA(c))), want: pairs, says: "no record of 3.3.3.3"},
		{name: "a stale network LSA", files: one(onLAN + d.networkLSA("10.0.1.2", c) + lan), want: "2.2.2.2 - 3.3.3.3: 5/6"},
		{
			name: "a LAN of three", says: "is a node: LAN 10.0.1.0/24",
			files: one(onLAN + d.routerLSA(a, "t 10.0.1.2 10.0.1.1 4", "v 2.2.2.2 10.0.1.1 4") + d.networkLSA("10.0.1.2", b, c, a)),
			want:  "1.1.1.1 - LAN 10.0.1.0/24: 4/4; 2.2.2.2 - LAN 10.0.1.0/24: 5/5; 3.3.3.3 - LAN 10.0.1.0/24: 6/6",
		},
		{
			name: "unnumbered", want: "1.1.1.1 - 2.2.2.2: 10/10; 1.1.1.1 - 2.2.2.2 (2): 20/20",
			files: one(backbone + d.routerLSA(a, "p 2.2.2.2 0.0.0.4 10", "p 2.2.2.2 0.0.0.8 20") +
				d.routerLSA(b, "p 1.1.1.1 0.0.0.4 20", "p 1.1.1.1 0.0.0.8 10")),
		},
		{name: "a summary", files: one(backbone), refused: "show ip ospf database router"},
		{name: "version 3", files: one("  OSPFv3 Router with ID (1.1.1.1)\n" + pair), refused: "OSPFv3"},
	}
}

var ospfSamples = slices.Concat(ciscoOSPF.samples(), junosOSPF.samples(), []sample{{
	name: "two processes", want: "1.1.1.1 - 2.2.2.2: 10/65535", says: "processes 1 and 2",
	files: one(ciscoOSPF.samples()[0].files[0] + "OSPF Router with ID (9.9.9.9) (Process ID 2)\n"),
}, {
	name: "one process in two VRFs", want: "1.1.1.1 - 2.2.2.2: 10/65535", says: "processes 1 and 1/blue",
	files: one(ciscoOSPF.samples()[0].files[0] + "OSPF Router with ID (1.1.1.1) (Process ID 1, VRF blue)\n"),
}, {
	name: "an area that is not there", want: "1.1.1.1 - 2.2.2.2: 10/65535", says: "1.1.1.1 leads to areas",
	files: one(strings.Replace(junosOSPF.samples()[0].files[0], "bits 0x0", "bits 0x1", 1)),
}})

func TestOSPF(t *testing.T) { trySamples(t, ospfSamples) }

func TestParallelOSPFLinksPairByTheirSubnets(t *testing.T) {
	for seed := range uint64(10) {
		routers, want := makeRouters(check.Seeded(seed), 2+int(seed))
		want = slices.DeleteFunc(want, func(line string) bool { return strings.HasSuffix(line, "overloaded") })
		for _, d := range []ospfDialect{ciscoOSPF, junosOSPF} {
			n := check.Must(readTexts(Options{}, d.print(routers)))
			for _, l := range n.Links {
				metrics := fmt.Sprintf(": %g/%g ", l.Metric, l.MetricBack)
				if len(n.Links) != len(want) || !strings.Contains(strings.Join(want, "\n"), metrics) {
					t.Fatalf("seed %d: got %q, want %q", seed, n.outline(), want)
				}
			}
		}
	}
}
