package topology

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

const iosTitle = "Tag core:\nIS-IS Level-2 Link State Database:\nLSPID  LSP Seq Num  LSP Checksum  LSP Holdtime/Rcvd  ATT/P/OL\n"

// iosLSP prints an LSP whose neighbours are "metric id".
func iosLSP(id string, neighbours ...string) string {
	text := id + "   0x00000005   0x1A2B   900/1200   0/0/0\n"
	for _, n := range neighbours {
		text += "  Metric: " + strings.Replace(n, " ", "   IS-Extended ", 1) + "\n"
	}
	return text
}

var (
	isisPair = iosTitle + iosLSP("a.00-00", "10 b.00") + iosLSP("b.00-00", "20 a.00")
	isisLeaf = "IS-IS Level-1 Link State Database:\n" + iosLSP("b.00-00", "5 c.00") + iosLSP("c.00-00", "5 b.00")
)

var isisSamples = []sample{
	{name: "a pair", files: one(isisPair), want: "a - b: 10/20"},
	{name: "level 2 first", files: one(isisLeaf + isisPair), want: "a - b: 10/20", says: "not level 1, which leaves out c"},
	{name: "level 1", files: one(isisLeaf + isisPair), options: Options{Level: 1}, want: "b - c: 5/5", says: "leaves out a"},
	{name: "no such level", files: one(isisPair), options: Options{Level: 1}, refused: "only level 2 of core"},
	{name: "cut before level 2", files: one(strings.Replace(isisLeaf, "0/0/0", "1/0/0", 1)), want: "b - c: 5/5", says: "only level 1"},
	{
		name: "an instance", options: Options{Instance: "metro"}, want: "a - b: 7/20", says: "not level 2 of core",
		files: one(isisPair + strings.NewReplacer("core", "metro", "10 ", "7 ").Replace(isisPair)),
	},
	{
		name: "the newer of two", want: "a - b: 30/20",
		files: []string{iosTitle + strings.Replace(iosLSP("a.00-00", "30 b.00"), "05", "06", 1), isisPair},
	},
	{name: "a missing router", files: one(isisPair + "  Metric: 5 IS-Extended x.y.00\n"), want: "a - b: 10/20", says: "no record of x.y,"},
	{
		name: "two pieces", want: "a - b: 10/20; c - d: 5/5", says: "nothing joins",
		files: one(isisPair + iosLSP("c.00-00", "5 d.00") + iosLSP("d.00-00", "5 c.00")),
	},
	{name: "one way", files: one(isisPair + iosLSP("c.00-00", "5 a.00")), want: "a - b: 10/20", says: "do not use them: c to a"},
	{
		name: "expired", want: "a - b: 10/20", says: "the first LSP of c has expired",
		files: one(isisPair + iosLSP("b.00-01", "5 c.00") + strings.Replace(iosLSP("c.00-00", "5 b.00"), "900/1200", "0 (40)", 1)),
	},
	{
		name: "narrow and wide, and IPv6", want: "a - b: 10/20",
		files: one(isisPair + "  Metric: 63 IS a.00\n  Metric: 3 IS (MT-IPv6) a.00\n  Metric: 1 IP 10.0.0.0 255.0.0.0\n"),
	},
	{
		name: "only in IPv6", want: "a - b: 10/20", says: "IPv6 or multicast are left out: b to c",
		files: one(isisPair + "  Metric: 3 MT (IPv6 Unicast) IS-Extended c.00\n"),
	},
	{
		name: "a long name", want: "a - amsterdam-core-1: 10/20",
		files: one(iosTitle + iosLSP("a.00-00", "10 amsterdam-core.00") + iosLSP("amsterdam-core.00-00", "20 a.00") + "  Hostname: amsterdam-core-1\n"),
	},
	{
		name: "a long name that only a neighbour gives", want: "a - amsterdam-core: 10/20",
		files: one(iosTitle + iosLSP("a.00-00", "10 amsterdam-core-1.00") + iosLSP("amsterdam-core.00-00", "20 a.00")),
	},
	{
		name: "two long names", refused: `amsterdam-core-1 and amsterdam-core-2 to "amsterdam-core"`,
		files: one(iosTitle + iosLSP("a.00-00", "10 amsterdam-core.00") + iosLSP("amsterdam-core.00-00", "20 a.00") +
			"  Hostname: amsterdam-core-1\n" + iosLSP("amsterdam-core.00-00") + "  Hostname: amsterdam-core-2\n"),
	},
	{name: "one name twice", files: one(isisPair + strings.Replace(iosLSP("a.00-00"), "05", "09", 1)), refused: "two routers seem"},
	{name: "no detail", files: one(iosTitle + iosLSP("a.00-00")), refused: "show isis database detail"},
	{name: "a broken line", files: one(isisPair + "  Metric: 1x IS-Extended a.00\n" + iosLSP("c.00-00")), refused: "line 8"},
	{name: "a zero metric", files: one(strings.Replace(isisPair, "10 ", "0 ", 1)), refused: "metric 0"},
	{
		name: "FRR without its names", refused: "show isis hostname",
		files: one("IS-IS Level-2 link-state database:\na.00-00 * 90 0x00000003 0xee90 1103 0/0/0\n" +
			"  Extended Reachability: 0000.0000.0002.00 (Metric: 10)\n"),
	},
	{
		name: "FRR's overflow", want: "a - b: 10/20 1.41006G", says: "cut to 32 bits",
		files: one(isisPair + "    Maximum Bandwidth: 1.76258e+08 (Bytes/sec)\n"),
	},
	{
		name: "detail, then verbose", want: "a - b: 10/20 10G",
		files: one(isisPair + "a#show isis database verbose\n" + isisPair + "    Physical BW: 10000000 kbits/sec\n"),
	},
	{
		name: "verbose, then detail", want: "a - b: 10/20 10G",
		files: one(isisPair + "    Physical BW: 10000000 kbits/sec\na#show isis database detail\n" + isisPair),
	},
	{
		name: "Junos in detail", want: "a - b: 10/20", says: "whether a and b are overloaded",
		files: one("IS-IS level 2 link-state database:\na.00-00 Sequence: 0x5, Checksum: 0x4c04, Lifetime: 900 secs\n" +
			"   IS neighbor: b.00   Metric:   10\nb.00-00 Sequence: 0x5, Checksum: 0x4c04, Lifetime: 900 secs\n   IS neighbor: a.00   Metric:   20\n"),
	},
}

func TestISIS(t *testing.T) { trySamples(t, isisSamples) }

// A madeRouter is printed in each vendor's way.
type madeRouter struct {
	name, id string
	overload bool
	ports    []madePort
}

type madePort struct {
	to                  *madeRouter
	metric, gbits, usec int
	local, remote       string
}

// makeRouters has three links a router, some parallel. It returns their outline too.
func makeRouters(random check.Random, count int) (routers []*madeRouter, outline []string) {
	for i := range count {
		r := &madeRouter{name: fmt.Sprintf("edge-router.00-%04d.net", i), id: fmt.Sprintf("0000.0000.%04x", i), overload: random.OneIn(5)}
		if routers = append(routers, r); r.overload {
			outline = append(outline, r.name+" is overloaded")
		}
	}
	parallel := map[string]int{}
	for i := range 3 * count {
		from, to := i%count, (i+1+i/count*random.IntN(count))%count
		if from == to {
			continue
		}
		a, b := routers[min(from, to)], routers[max(from, to)]
		there, back, gbits, usec := 1+i, 1+random.IntN(100), []int{1, 10, 100, 400}[random.IntN(4)], 1000*(1+random.IntN(2))
		low, high := fmt.Sprintf("10.%d.%d.1", i/256, i%256), fmt.Sprintf("10.%d.%d.2", i/256, i%256)
		a.ports = append(a.ports, madePort{b, there, gbits, usec, low, high})
		b.ports = slices.Insert(b.ports, 0, madePort{a, back, gbits, usec, high, low})
		name := a.name + " - " + b.name
		if parallel[name]++; parallel[name] > 1 {
			name += fmt.Sprintf(" (%d)", parallel[name])
		}
		outline = append(outline, fmt.Sprintf("%s: %d/%d %dG %dms", name, there, back, gbits, usec/1000))
	}
	return routers, outline
}

// A dialect holds a vendor's lines. NAME and the like stand for a router's or a port's values.
type dialect struct{ title, header, overload, plain, summary, first, port, last string }

var dialects = map[string]dialect{
	"IOS XR": {
		title:  "RP/0/RP0/CPU0:r#show isis database verbose\nIS-IS core (Level-2) Link State Database\n",
		header: "NAME.00-FRAGMENT* 0x0000000d   0x0476   578  /*   0/0/OL\n", overload: "1", plain: "0", first: "  Hostname:       NAME\n",
		port: "  Metric: METRIC   IS-Extended TO.00\n    Interface IP Address: LOCAL\n    Neighbor IP Address: REMOTE\n" +
			"    Physical BW: KBITS kbits/sec\n    Link Average Delay: USEC us\n" +
			"  Metric: 7   MT (IPv6 Unicast) IS-Extended TO.00\n    Physical BW: 5 kbits/sec\n  Metric: 10   IP-Extended LOCAL/32\n",
	},
	"IOS XE": {
		title:  "r#show isis database verbose\n" + iosTitle,
		header: "NAME.00-FRAGMENT   * 0x00000021   0x77A0    850/*   0/0/OL  (12)\n", overload: "1", plain: "0", first: "  Hostname: NAME\n",
		port: "  Metric: METRIC   IS-Extended TO.00\n    Interface IP Address: LOCAL\n    Neighbor IP Address: REMOTE\n" +
			"    Reservable Global Pool BW: 5 kbits/sec\n    Uni Link Delay(Avg.) A-bit:0 Value:USEC\n" +
			"    Uni Link Delay(Var.) Value:3\n    Physical LINK BW: KBITS kbits/sec\n  Metric: 7   IS (MT-IPv6) TO.00\n",
	},
	"Junos": {
		title:    "user@r> show isis database extensive\nIS-IS level 1 link-state database:\n\nIS-IS level 2 link-state database:\n",
		header:   "NAME.00-FRAGMENT Sequence: 0x5, Checksum: 0x4c04, Lifetime: 3182 secs\nSUMMARY  Packet: LSP ID: NAME.00-FRAGMENT, Length: 9 bytes\n    Checksum: 0x4c04, Sequence: 0x5, Attributes: 0x3 <L1 L2OL>\n  TLVs:\n",
		summary:  "   IS neighbor: TO.00    Metric:   METRIC\n     Two-way fragment: TO.00-00\n   IPV6 Unicast IS neighbor: TO.00  Metric:  7\n",
		overload: " Overload", first: "    IP address: 10.9.9.9\n    Hostname: NAME\n",
		port: "    IS neighbor: TO.00, Internal, Metric: default 63\n    IS extended neighbor: TO.00, Metric: default METRIC SubTLV len: 26\n" +
			"      IP address: LOCAL\n      Neighbor's IP address: REMOTE\n      Maximum bandwidth: GBITSGbps\n" +
			"      Average unidirectional link delay: USEC usec\n    IP extended prefix: LOCAL/32 metric 10 up\n",
		last: "  No queued transmissions\n",
	},
	"Arista": {
		title:  "IS-IS Instance: core VRF: default\n  IS-IS Level 2 Link State Database\n",
		header: "    NAME.00-FRAGMENT  443  65155  1095  146 L2  ID.00-FRAGMENT  <OL>\n", overload: "DBOverload", first: "      Hostname: NAME\n",
		port: "      IS Neighbor          : TO.00 Metric: METRIC\n        IPv4 Neighbor Address: REMOTE\n        IPv4 Interface Address: LOCAL\n" +
			"        Maximum link BW: GBITS.00 Gbps\n        Average unidirectional link delay: USEC us\n" +
			"      IS Neighbor          : TO.00 Metric: METRIC\n        IPv4 Interface Address: LOCAL\n" +
			"      IS Neighbor          : TO.00 Metric: METRIC\n        Global IPv6 Interface Address: 2001:db8::1\n" +
			"      IS Neighbor (MT-IPv6): TO.00 Metric: 7\n      Reachability         : LOCAL/32 Metric: 10 Type: 1 Up\n",
	},
	"FRR": {
		title:  "HOSTNAMESr# show isis database detail\nArea core:\nIS-IS Level-2 link-state database:\n",
		header: "SHORT.00-FRAGMENT   385   0x00000003  0x7258    1133    0/0/OL\n", overload: "1", plain: "0", first: "  Hostname: NAME\n",
		port: "  Extended Reachability: PEER.00 (Metric: METRIC)\n    Local Interface IP Address(es): LOCAL\n" +
			"    Remote Interface IP Address(es): REMOTE\n    Maximum Bandwidth: BYTES (Bytes/sec)\n" +
			"    Normal Average Link Delay: USEC (micro-sec)\n  MT Reachability: PEER.00 (Metric: 7) ipv6-unicast\n" +
			"  Extended IP Reachability: LOCAL/32 (Metric: 10)\n",
	},
}

// print puts three ports in each fragment.
func (d dialect) print(routers []*madeRouter) string {
	var text, hostnames strings.Builder
	fill := func(lines string, ports []madePort) (filled string) {
		for _, p := range ports {
			filled += strings.NewReplacer("TO", p.to.name, "PEER", p.to.id, "METRIC", fmt.Sprint(p.metric), "LOCAL", p.local,
				"REMOTE", p.remote, "KBITS", fmt.Sprint(p.gbits*1e6-p.gbits/30), "GBITS", fmt.Sprint(p.gbits),
				"BYTES", fmt.Sprint(float64(p.gbits)*1.25e8), "USEC", fmt.Sprint(p.usec)).Replace(lines)
		}
		return filled
	}
	for _, r := range routers {
		fmt.Fprintf(&hostnames, "2      %s %s\n", r.id, r.name)
		for i, ports := range slices.Collect(slices.Chunk(r.ports, 3)) {
			lines, flag, summary := d.header, d.plain, ""
			if i == 0 {
				lines, summary = lines+d.first, fill(d.summary, r.ports)
			}
			if i == 0 && r.overload {
				flag = d.overload
			}
			strings.NewReplacer("NAME", r.name, "SHORT", r.name[:14], "ID.", r.id+".", "FRAGMENT", fmt.Sprintf("%02x", i), "OL", flag,
				"SUMMARY", summary).WriteString(&text, lines)
			text.WriteString(fill(d.port, ports) + d.last)
		}
	}
	return strings.Replace(d.title, "HOSTNAMES", hostnames.String(), 1) + text.String()
}

func TestEveryVendorGivesTheSameNetwork(t *testing.T) {
	for seed := range uint64(20) {
		routers, want := makeRouters(check.Seeded(seed), 2+int(seed))
		for vendor, d := range dialects {
			n, err := readTexts(Options{}, d.print(routers))
			if err != nil {
				t.Fatalf("%s, seed %d: %v", vendor, seed, err)
			}
			if got := sortedSet(n.outline()); !slices.Equal(got, sortedSet(want)) || n.Doubts != nil || strings.Contains(n.said(), "left out") {
				t.Fatalf("%s, seed %d says %q\ngot  %q\nwant %q", vendor, seed, n.said(), got, sortedSet(want))
			}
		}
	}
}

func BenchmarkRead2000Routers(b *testing.B) {
	routers, _ := makeRouters(check.Seeded(1), 2000)
	texts := map[string]string{"OSPF": ciscoOSPF.print(routers)}
	for vendor, d := range dialects {
		texts[vendor] = d.print(routers)
	}
	for name, text := range texts {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				check.Must(readTexts(Options{}, text)).LinksTable()
			}
		})
	}
}
