package topology

import (
	"net/netip"
	"regexp"
	"strconv"
	"strings"
)

// An lsa is a router's or a network's link-state advertisement.
type lsa struct {
	lsaKey
	sequence int32
	expired  bool
	border   bool // the router is in other areas too

	links    []*ospfLink // of a router
	attached []string    // of a network
	mask     string
	stated   int // how many links or attached routers it says that it has; -1 if it does not say
}

type lsaKey struct {
	area           string
	kind           lsaKind
	id, advertiser string
}

type lsaKind int

const (
	otherLSA lsaKind = iota
	routerLSA
	networkLSA
)

// An ospfLink is an entry of a router LSA.
type ospfLink struct {
	kind     string // pointToPoint, transit, virtual, or anything else for a stub
	id, data string
	cost     float64
	hasCost  bool
}

const (
	pointToPoint = "point-to-point"
	transit      = "transit"
	virtual      = "virtual"

	maxAge = 3600
)

// An ospfCapture is all that the files hold.
type ospfCapture struct {
	*Network
	lsas      []*lsa
	processes []string // of a router that printed several

	area, process string
	lsa           *lsa // the one being read
}

var (
	ospfArea  = regexp.MustCompile(`(?:Link States \(|^OSPF (?:link state )?database, )Area ([\d.]+)`)
	ospfStart = regexp.MustCompile(`(?m)^\s*(?:OSPF(?:v?3)? (?:Router with ID|(?:link state )?database, Area)|` +
		`(?:Router|Net) Link States \(Area|LS Type: (?:Router Links|router-LSA))`)
	junosLSA = regexp.MustCompile(`^([A-Z]\w+)\s*\*?([\d.]+)\s+([\d.]+)\s+0x([[:xdigit:]]{8})\s+(\d+)\s+\S+\s+\S+\s+(\d+)`)
)

func isOSPF(start string) bool { return ospfStart.MatchString(start) }

func (c *ospfCapture) parse(d document) error {
	c.area, c.process, c.lsa = "", "", nil
	for l := range c.captureLines(d) {
		var err error
		switch {
		case l.isPrompt():
			c.process, c.lsa = "", nil
		case hasAnyPrefix(l.text, "OSPFv3 ", "OSPF3 "):
			return d.errorf(l.number, "it is OSPFv3, and only OSPF for IPv4 is read; capture that alone")
		case strings.HasPrefix(l.text, "OSPF Router with ID"):
			c.takeProcess(processOf(l.text))
		case strings.Contains(l.text, "Link States") || strings.HasPrefix(l.text, "OSPF "):
			c.lsa = nil
			if m := ospfArea.FindStringSubmatch(l.text); m != nil {
				c.area = areaName(m[1])
			}
		case c.parseJunos(l.text):
		default:
			err = c.parseField(d, l)
		}
		if err != nil && !c.cutAt(d, l) {
			return err
		}
	}
	return nil
}

// processOf names the process in a heading. IOS XR runs one name in several VRFs, and each has its own database.
func processOf(heading string) string {
	heading = strings.ReplaceAll(heading, ")", " ")
	process := wordAfter(heading, "Process ID")
	if vrf := wordAfter(heading, "VRF "); vrf != "" && vrf != "default" {
		return process + "/" + vrf
	}
	return process
}

func (c *ospfCapture) takeProcess(process string) {
	if c.process != "" && process != c.process {
		c.processes = append(c.processes, c.process, process)
	}
	c.process, c.lsa = process, nil
}

// areaName is the same for 0.0.0.1 and 1.
func areaName(text string) string {
	if a, err := netip.ParseAddr(text); err == nil && a.Is4() {
		return strconv.FormatUint(uint64(bitsOf(a)), 10)
	}
	return text
}

func (c *ospfCapture) begin(age string) {
	seconds, _ := strconv.Atoi(age)
	c.lsa = &lsa{lsaKey: lsaKey{area: c.area}, expired: seconds == maxAge || strings.HasPrefix(age, "MAXAGE"), stated: -1}
	c.lsas = append(c.lsas, c.lsa)
}

func (a *lsa) takeSequence(text string) {
	sequence, _ := strconv.ParseUint(strings.TrimPrefix(text, "0x"), 16, 32)
	a.sequence = int32(sequence) // they start at 0x80000001, the lowest
}

// takeLength works out how many routers a network LSA has: 4 bytes each, after 24 of header and mask.
func (a *lsa) takeLength(text string) {
	if length, err := strconv.Atoi(text); err == nil && a.kind == networkLSA {
		a.stated = (length - 24) / 4
	}
}

func (a *lsa) addLink(kind string) *ospfLink {
	link := new(ospfLink)
	for _, known := range []string{pointToPoint, transit, virtual} {
		if strings.Contains(strings.ReplaceAll(strings.ToLower(kind), "pointtopoint", pointToPoint), known) {
			link.kind = known
		}
	}
	if strings.Contains(strings.ToLower(kind), "another router") {
		link.kind = pointToPoint
	}
	a.links = append(a.links, link)
	return link
}

// parseJunos takes in a line that only Junos prints, and reports whether it is one.
func (c *ospfCapture) parseJunos(text string) bool {
	if strings.Contains(text, " 0x") && !strings.Contains(text, ":") {
		if m := junosLSA.FindStringSubmatch(text); m != nil {
			c.begin(m[5])
			c.lsa.kind = map[string]lsaKind{"Router": routerLSA, "Network": networkLSA}[m[1]]
			c.lsa.id, c.lsa.advertiser = m[2], m[3]
			c.lsa.takeSequence(m[4])
			c.lsa.takeLength(m[6])
			return true
		}
	}
	a := c.lsa
	switch {
	case a == nil:
		return false
	case strings.HasPrefix(text, "bits "):
		a.takeBits(wordAfter(text, "bits"))
		a.stated, _ = strconv.Atoi(wordAfter(text, "link count"))
	case strings.HasPrefix(text, "id "):
		link := a.addLink(wordAfter(text, "Type"))
		link.id, link.data = wordAfter(text, "id"), wordAfter(text, "data")
	case strings.HasPrefix(text, "mask "):
		a.mask = wordAfter(text, "mask")
	case strings.HasPrefix(text, "attached router "):
		a.attached = append(a.attached, wordAfter(text, "router"))
	default:
		return false
	}
	return true
}

func (a *lsa) takeBits(text string) {
	bits, _ := strconv.ParseUint(text, 0, 8)
	a.border = bits&1 != 0
}

// parseField takes in a line of the form "key: value".
func (c *ospfCapture) parseField(d document, l captureLine) error {
	key, value, _ := strings.Cut(l.text, ":")
	word, a := firstWord(value), c.lsa
	if key == "LS age" || key == "LS Age" {
		c.begin(word)
	}
	if a == nil {
		return nil
	}
	switch key {
	case "LS Type":
		a.kind = map[string]lsaKind{
			"Router": routerLSA, "router-LSA": routerLSA, "Network": networkLSA, "network-LSA": networkLSA,
		}[word]
	case "Link State ID":
		if a.id != "" {
			return d.errorf(l.number, "this LSA lacks its first lines; "+recapture)
		}
		a.id = word
	case "Advertising Router":
		a.advertiser = word
	case "LS Seq Number":
		a.takeSequence(word)
	case "Length":
		a.takeLength(word)
	case "Area Border Router":
		a.border = true
	case "Flags":
		a.takeBits(word)
	case "Number of Links", "Number of links":
		a.stated, _ = strconv.Atoi(word)
	case "Network Mask":
		a.mask = word
	case "Attached Router":
		a.attached = append(a.attached, word)
	case "Link connected to":
		a.addLink(value)
	default:
		return c.parseLinkField(d, l, key, word)
	}
	return nil
}

func (c *ospfCapture) parseLinkField(d document, l captureLine, key, word string) error {
	if len(c.lsa.links) == 0 {
		return nil
	}
	switch link := c.lsa.links[len(c.lsa.links)-1]; {
	case link.hasCost:
	case strings.HasPrefix(key, "(Link ID)"):
		link.id = word
	case strings.HasPrefix(key, "(Link Data)"):
		link.data = word
	case strings.HasPrefix(strings.Join(strings.Fields(key), " "), "TOS 0 Metric"), key == "Topology count", key == "TOS count":
		text := l.text[strings.LastIndexAny(l.text, ": \t")+1:]
		cost, err := strconv.ParseUint(text, 10, 16)
		if err != nil || !strings.Contains(strings.ToLower(l.text), "metric") {
			return d.errorf(l.number, "the link's cost is not a number from 0 to 65535; "+recapture)
		}
		link.cost, link.hasCost = float64(cost), true
		if link.kind != "" {
			c.warnIfCut(d, l, text)
		}
	}
	return nil
}
