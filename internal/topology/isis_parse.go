package topology

import (
	"math"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dimension/dimension/internal/units"
)

// An lsp is one fragment of a router's or a pseudonode's link-state packet.
type lsp struct {
	scope
	in      document
	line    int
	listing int // which printing of a database it is in

	nodeID
	fragment           int
	sequence           uint64
	expired            bool
	overload, attached bool
	flagsShown         bool
	hostname           string
	neighbours         []*neighbour
}

// told counts what is known of the neighbours, beyond their metrics.
func (p *lsp) told() (count int) {
	for _, n := range p.neighbours {
		for _, known := range []bool{n.local.IsValid(), n.remote.IsValid(), n.capacity > 0, n.delay > 0} {
			if known {
				count++
			}
		}
	}
	return count
}

// A scope is one database. Its level is 0 if the capture lacks the title.
type scope struct {
	instance string
	level    int
}

// A nodeID is "name.PP". The label is a hostname, perhaps cut short, or a system id.
type nodeID struct {
	label      string
	pseudonode int
}

// A neighbour is one mention of an adjacency.
type neighbour struct {
	nodeID
	arc
	mention   mention
	indent    int
	localPort string // the interface's number, where it has no address
	hasIPv6   bool
}

// A mention is a place in which an LSP lists a neighbour, from the least trusted.
type mention int

const (
	otherTopology mention = iota // IPv6 or multicast
	junosSummary
	narrowMetric
	wideMetric
)

// An isisCapture is all that the files hold.
type isisCapture struct {
	*Network
	lsps      []*lsp
	hostnames map[string]string // by system id
	byFRR     bool

	scope
	listing    int
	lsp        *lsp       // the one being read
	neighbour  *neighbour // likewise
	inTLVs     bool       // of Junos, and past its summary
	inOtherTLV bool       // of Junos, under the heading of another topology
}

var (
	isisTitle    = regexp.MustCompile(`(?i)^IS-?IS (?:(\S+) )?\(?level[- ]([12])\)? (?:link[- ]state database|LSP )`)
	isisInstance = regexp.MustCompile(`^(?:(?:Tag|Area) (\S+):$|IS-IS (?:Instance|Process): ([^\s,]+)(?:.*(?:VRF|Routing Instance): (\S+))?)`)
	isisHostname = regexp.MustCompile(`^(?:[12](?:,2)?\s+)?(?:\*\s*)?((?:[[:xdigit:]]{4}\.){2}[[:xdigit:]]{4})\s+(\S+)$`)
	systemID     = regexp.MustCompile(`^(?:[[:xdigit:]]{4}\.){2}[[:xdigit:]]{4}$`)
	isisStart    = regexp.MustCompile(`(?im)^\s*(?:IS-?IS .{0,80}level[- ][12]\)? link[- ]state database|` +
		`\S+\.[[:xdigit:]]{2}-[[:xdigit:]]{2}[ *]+(?:0x|Sequence:|\d+ +\w+ +\w+ +\d)|Level +System ID +Dynamic Hostname)`)
)

func isISIS(start string) bool { return isisStart.MatchString(start) }

func (c *isisCapture) parse(d document) error {
	c.scope, c.lsp, c.neighbour = scope{}, nil, nil
	c.listing++
	for l := range c.captureLines(d) {
		if err := c.parseLine(d, l); err != nil && !c.cutAt(d, l) {
			return err
		}
	}
	return nil
}

func (c *isisCapture) parseLine(d document, l captureLine) error {
	if n := c.neighbour; n != nil && 0 < l.indent && l.indent <= n.indent {
		c.neighbour = nil
	}
	if c.parseHeading(l) {
		c.lsp, c.neighbour = nil, nil
		return nil
	}
	if p, fields, found := cutLSPID(l.text); found {
		c.lsp, c.neighbour, c.inTLVs, c.inOtherTLV = nil, nil, false, false
		if !p.parseHeader(fields) {
			return d.errorf(l.number, "the LSP's line lacks its sequence number, lifetime or flags; "+recapture)
		}
		p.scope, p.in, p.line, p.listing = c.scope, d, l.number, c.listing
		c.lsp, c.lsps = p, append(c.lsps, p)
		return nil
	}
	if c.lsp == nil {
		return nil
	}
	if id, metric, mention, found := c.cutNeighbour(l.text); found {
		return c.addNeighbour(d, l, id, metric, mention)
	}
	key, value, _ := strings.Cut(l.text, ":")
	key, value = strings.TrimSpace(key), strings.TrimSpace(value)
	switch {
	case key == "Hostname":
		c.lsp.hostname = firstWord(value)
	case key == "TLVs":
		c.inTLVs = true
	case key == "Checksum" && strings.Contains(value, "Attributes:"):
		c.lsp.takeFlags(value)
	case strings.HasSuffix(key, "TLV, Type"):
		c.inOtherTLV = firstWord(value) == "222"
	case c.neighbour != nil:
		c.neighbour.parseDetail(strings.ToLower(key), value)
	}
	return nil
}

// parseHeading takes in a line that is outside any LSP, and reports whether it is one.
func (c *isisCapture) parseHeading(l captureLine) bool {
	if l.isPrompt() {
		c.scope = scope{}
		c.listing++
		return true
	}
	if first := l.text[0]; first == '*' || first-'0' < 10 {
		m := isisHostname.FindStringSubmatch(l.text)
		if m != nil {
			c.hostnames[strings.ToLower(m[1])] = m[2]
		}
		return m != nil
	}
	if !hasAnyPrefix(l.text, "IS-IS ", "ISIS ", "Tag ", "Area ") {
		return false
	}
	if m := isisTitle.FindStringSubmatch(l.text); m != nil {
		if m[1] != "" {
			c.instance = m[1]
		}
		c.level = int(m[2][0] - '0')
		c.listing++
		return true
	}
	m := isisInstance.FindStringSubmatch(l.text)
	if m != nil {
		c.instance = m[1] + m[2]
		if vrf := m[3]; vrf != "" && vrf != "default" && vrf != "master" {
			c.instance += "/" + vrf
		}
	}
	return m != nil
}

// cutLSPID reads "name.PP-FF" at the start of a line, from the right, as names hold dots and dashes.
func cutLSPID(text string) (p *lsp, fields []string, found bool) {
	if hasAnyPrefix(text, "H ", "U ") { // Arista's marks
		text = strings.TrimSpace(text[2:])
	}
	word := firstWord(text)
	id := strings.TrimSuffix(word, "*")
	end := len(id) - len("-FF")
	if end < 0 || id[end] != '-' {
		return nil, nil, false
	}
	node, isNode := parseNodeID(id[:end])
	fragment, err := strconv.ParseUint(id[end+1:], 16, 8)
	if !isNode || err != nil {
		return nil, nil, false
	}
	fields = slices.DeleteFunc(strings.Fields(text[len(word):]), func(f string) bool { return f == "*" || f == "H" || f == "U" })
	return &lsp{nodeID: node, fragment: int(fragment)}, fields, true
}

func parseNodeID(text string) (nodeID, bool) {
	end := len(text) - len(".PP")
	if end < 1 || text[end] != '.' {
		return nodeID{}, false
	}
	pseudonode, err := strconv.ParseUint(text[end+1:], 16, 8)
	return nodeID{text[:end], int(pseudonode)}, err == nil
}

// parseHeader reads what follows an LSP's id:
//
//	Cisco    0xSEQUENCE 0xCHECKSUM LIFETIME [/RECEIVED] ATT/P/OL [(INDEX)]
//	FRR      LENGTH 0xSEQUENCE 0xCHECKSUM LIFETIME ATT/P/OL
//	Arista   SEQUENCE CHECKSUM LIFETIME [LENGTH] TYPE [ID] <FLAGS>
//	Junos    Sequence: 0xSEQUENCE, Checksum: 0xCHECKSUM, Lifetime: LIFETIME secs
//	         0xSEQUENCE 0xCHECKSUM LIFETIME FLAGS, without "detail"
func (p *lsp) parseHeader(fields []string) bool {
	const least = 4
	if end := len(fields) - 1; end >= least && strings.HasPrefix(fields[end], "(") {
		fields = fields[:end]
	}
	if len(fields) < least {
		return false
	}
	sequence, lifetime, last := fields[0], fields[2], fields[len(fields)-1]
	switch bits := strings.Split(last, "/"); {
	case sequence == "Sequence:" && len(fields) > 5:
		sequence, lifetime = strings.TrimSuffix(fields[1], ","), fields[5]
	case len(bits) >= 3 && bits[2] != "":
		if !strings.HasPrefix(sequence, "0x") {
			sequence, lifetime = fields[1], fields[3]
		}
		p.attached, p.overload, p.flagsShown = bits[0] != "0", bits[2] != "0", true
	case strings.HasSuffix(last, ">") || strings.HasPrefix(sequence, "0x") && strings.HasPrefix(fields[3], "L"):
		p.takeFlags(strings.Join(fields[3:], " "))
	default:
		return false
	}
	lifetime, _, _ = strings.Cut(lifetime, "/")
	p.expired = lifetime == "0" || strings.HasPrefix(lifetime, "(") // the time until it is forgotten
	var err error
	p.sequence, err = strconv.ParseUint(sequence, 0, 32)
	return err == nil
}

func (p *lsp) takeFlags(text string) {
	p.overload, p.attached, p.flagsShown = strings.Contains(text, "Overload"), strings.Contains(text, "Attached") ||
		strings.Contains(text, "DefaultAtt"), true
}

// cutNeighbour finds the id and the metric in a line that lists a neighbour. Prefixes have metrics too.
func (c *isisCapture) cutNeighbour(text string) (id, metric string, m mention, found bool) {
	if rest, isCisco := strings.CutPrefix(text, "Metric:"); isCisco {
		fields := strings.Fields(rest)
		switch {
		case len(fields) < 3:
			return "", "", 0, len(fields) < 2 || strings.HasPrefix(fields[1], "IS")
		case len(fields) == 3 && fields[1] == "IS":
			m = narrowMetric
		case len(fields) == 3 && fields[1] == "IS-Extended":
			m = wideMetric
		case !slices.Contains(fields, "IS") && !slices.Contains(fields, "IS-Extended"):
			return "", "", 0, false
		}
		return fields[len(fields)-1], fields[0], m, true
	}
	key, rest, _ := strings.Cut(text, ":")
	switch key = strings.TrimSpace(key); key {
	case "IS neighbor", "IPV4 Unicast IS neighbor":
		if m = junosSummary; c.inTLVs {
			m = narrowMetric
		}
	case "IS Reachability":
		m, c.byFRR = narrowMetric, true
	case "Extended Reachability":
		m, c.byFRR = wideMetric, true
	case "IS extended neighbor", "IS Neighbor", "Extended IS":
		m = wideMetric
	case "MT Reachability", "MtExtend IS":
	default:
		if !strings.HasPrefix(key, "IS Neighbor (") && !strings.HasSuffix(key, " IS neighbor") &&
			!strings.HasSuffix(key, " IS extended neighbor") {
			return "", "", 0, false
		}
	}
	id = firstWord(rest)
	between, metric, _ := strings.Cut(strings.TrimSpace(rest)[len(id):], "Metric")
	if c.inOtherTLV && m == wideMetric || strings.Contains(strings.ToUpper(between), "IPV6") {
		m = otherTopology
	}
	metric = firstWord(strings.TrimPrefix(strings.TrimLeft(metric, " \t:"), "default"))
	metric, closed := strings.CutSuffix(metric, ")")
	if strings.HasSuffix(between, "(") && !closed {
		metric = ""
	}
	return id, metric, m, true
}

func (c *isisCapture) addNeighbour(d document, l captureLine, id, metric string, m mention) error {
	c.neighbour = nil
	node, isNode := parseNodeID(id)
	value, err := strconv.ParseUint(metric, 10, 24)
	if !isNode || err != nil {
		return d.errorf(l.number, "the neighbour's id or metric is not whole; "+recapture)
	}
	c.warnIfCut(d, l, metric)
	c.neighbour = &neighbour{nodeID: node, arc: arc{metric: float64(value)}, mention: m, indent: l.indent}
	c.lsp.neighbours = append(c.lsp.neighbours, c.neighbour)
	return nil
}

// parseDetail takes in a sub-TLV. Of two, the first holds: the second is that of one application.
func (n *neighbour) parseDetail(key, value string) {
	address := func(a *netip.Addr) {
		if parsed, err := netip.ParseAddr(firstWord(value)); err == nil && parsed.Is4() && !a.IsValid() {
			*a = parsed
		}
	}
	switch key {
	case "ip address", "interface ip address", "ipv4 interface address", "local interface ip address(es)":
		address(&n.local)
	case "neighbor's ip address", "neighbor ip address", "ip neighbor address", "ipv4 neighbor address",
		"remote interface ip address(es)":
		address(&n.remote)
	case "local interface id", "local interface index":
		n.localPort = firstWord(value)
	case "physical bw", "physical link bw", "maximum bandwidth", "maximum link bw":
		if n.capacity == 0 {
			n.capacity = bandwidth(value)
		}
	case "uni link delay(avg.) a-bit": // IOS XE
		n.parseDetail("link average delay", wordAfter(value, "Value:"))
	case "link average delay", "average unidirectional link delay", "normal average link delay", "anomalous average link delay":
		if microseconds, ok := amount(firstWord(value)); ok && n.delay == 0 {
			n.delay = microseconds / 1e6
		}
	default:
		n.hasIPv6 = n.hasIPv6 || strings.Contains(key, "ipv6") && strings.Contains(key, "address")
	}
}

var bandwidthUnits = map[string]float64{
	"(Bytes/sec)": 8, "kbits/sec": 1e3, "bps": 1, "kbps": 1e3, "Kbps": 1e3, "Mbps": 1e6, "Gbps": 1e9, "Tbps": 1e12,
}

// bandwidth is in bit/s, or 0 if it is not known. The protocol holds seven digits, so 100G can print as 99999997 kbit/s.
func bandwidth(text string) float64 {
	digits, unit := units.Split(text)
	value, ok := amount(digits)
	if !ok || value == 0 {
		return 0
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value*bandwidthUnits[firstWord(unit)], 'e', 5, 64), 64)
	return math.Round(rounded)
}
