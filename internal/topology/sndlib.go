package topology

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
)

// An sndlibFile is a network or a matrix of demands, in either of SNDlib's forms.
type sndlibFile struct {
	document
	unit           string
	geographical   bool
	nodes          []sndlibNode
	links, demands []sndlibPair
}

type sndlibNode struct {
	line     int
	id, x, y string
}

// An sndlibPair is a link with its capacity, or a demand with its value.
type sndlibPair struct {
	line                     int
	id, source, target, rate string
}

var sndlibUnits = map[string]string{
	"BITPERSEC": "bit/s", "KBITPERSEC": "kbit/s", "MBITPERSEC": "Mbit/s", "GBITPERSEC": "Gbit/s", "TBITPERSEC": "Tbit/s",
}

// readSNDlib reads a network, and perhaps a file with no links whose demands replace its own.
func readSNDlib(parse func(document) (*sndlibFile, error)) func([]document, Options) (*Network, error) {
	return func(documents []document, options Options) (*Network, error) {
		var files []*sndlibFile
		for _, d := range documents {
			f, err := parse(d)
			if err != nil {
				return nil, err
			}
			if err := f.settleUnit(options.Unit); err != nil {
				return nil, err
			}
			files = append(files, f)
		}
		slices.SortStableFunc(files, func(a, b *sndlibFile) int { return len(b.links) - len(a.links) })
		matrix := files[len(files)-1]
		if len(files) > 2 || len(files) == 2 && matrix.links != nil {
			return nil, matrix.errorf(0, "it is one file too many; name one network, and at most one file of demands")
		}
		return files[0].network(matrix)
	}
}

func (f *sndlibFile) settleUnit(given string) error {
	own, known := sndlibUnits[strings.ToUpper(f.unit)]
	if known && given != "" {
		stated, _ := units.Factor(own, units.Rate)
		if other, _ := units.Factor(given, units.Rate); other != stated {
			return f.errorf(0, "it says that its unit is %s, not %s; remove %s", own, given, keys.TopologyUnit)
		}
	}
	f.unit = cmp.Or(own, given)
	return nil
}

func (f *sndlibFile) network(matrix *sndlibFile) (*Network, error) {
	n, index, placed := &Network{MayBeDirected: true}, map[string]int{}, f.geographical
	for _, own := range f.nodes {
		if _, repeated := index[own.id]; repeated {
			return nil, f.errorf(own.line, "another node has the id %s too; give each its own", shown(own.id))
		}
		node := Node{Name: own.id}
		placed = placed && (node.place(own.y, own.x) || own.x+own.y == "")
		index[own.id], n.Nodes = len(n.Nodes), append(n.Nodes, node)
	}
	if !placed {
		for i := range n.Nodes {
			n.Nodes[i].Placed = false
		}
		n.note("its coordinates are not degrees, so they are not used")
	}
	for _, link := range f.links {
		pair, err := f.resolve(n, link, index)
		if err != nil {
			return nil, err
		}
		n.Links = append(n.Links, Link{Name: link.id, From: pair.From, To: pair.To, Capacity: pair.Traffic})
	}
	for _, demand := range matrix.demands {
		if demand.rate == "" {
			return nil, matrix.errorf(demand.line, "the demand has no value; give one, or remove it")
		}
		pair, err := matrix.resolve(n, demand, index)
		if err != nil {
			return nil, err
		}
		n.Demands = append(n.Demands, pair)
	}
	if matrix != f && len(f.demands) > 0 {
		n.note("its own demands are replaced by those of %s", matrix.name)
	}
	return n, nil
}

func (f *sndlibFile) resolve(n *Network, p sndlibPair, index map[string]int) (Demand, error) {
	for _, id := range []string{p.source, p.target} {
		if _, known := index[id]; !known {
			return Demand{}, f.errorf(p.line, "no node has the id %q; add the node, or remove this", shown(id))
		}
	}
	if _, ok := amount(p.rate); !ok && p.rate != "" {
		return Demand{}, f.errorf(p.line, "%q is no rate; give a number, 0 or more", shown(p.rate))
	}
	rate, err := n.readRate(p.rate, f.unit)
	if err != nil {
		return Demand{}, f.errorf(p.line, "%v", err)
	}
	return Demand{index[p.source], index[p.target], rate}, nil
}

var sndlibRoot = xmlRoot("network")

func isSNDlibXML(start string) bool {
	return sndlibRoot.MatchString(start) && (strings.Contains(start, "sndlib") || strings.Contains(start, "<networkStructure"))
}

func parseSNDlibXML(d document) (*sndlibFile, error) {
	root, err := parseXML(d)
	if err != nil {
		return nil, err
	}
	nodes := root.first("networkStructure", "nodes")
	f := &sndlibFile{document: d, unit: root.first("meta", "unit").text}
	f.geographical = nodes.attribute("coordinatesType") == "geographical"
	for _, e := range nodes.all("node") {
		at := e.first("coordinates")
		f.nodes = append(f.nodes, sndlibNode{e.line, e.attribute("id"), at.first("x").text, at.first("y").text})
	}
	pair := func(e *element, rate ...string) sndlibPair {
		return sndlibPair{e.line, e.attribute("id"), e.first("source").text, e.first("target").text, e.first(rate...).text}
	}
	for _, e := range root.first("networkStructure", "links").all("link") {
		f.links = append(f.links, pair(e, "preInstalledModule", "capacity"))
	}
	for _, e := range root.first("demands").all("demand") {
		f.demands = append(f.demands, pair(e, "demandValue"))
	}
	return f, nil
}

var isSNDlibNative = regexp.MustCompile(`^(?:\s|#.*\n)*(?:\?SNDlib native format|(?:META|NODES)\s*\()`).MatchString

var spacedBrackets = strings.NewReplacer("(", " ( ", ")", " ) ", ",", " ", "=", " = ")

func parseSNDlibNative(d document) (*sndlibFile, error) {
	f := &sndlibFile{document: d, geographical: true}
	section, depth, number := "", 0, 0
	for line := range strings.Lines(d.text) {
		number++
		line, _, _ = strings.Cut(line, "#")
		words := strings.Fields(spacedBrackets.Replace(line))
		switch {
		case len(words) == 0 || depth == 0 && strings.HasPrefix(words[0], "?"):
			continue
		case depth == 0 && (len(words) < 2 || words[1] != "(" || len(words) > 2 && words[2] != ")"):
			return nil, d.errorf(number, "it should open a section, as `LINKS (` does; correct the brackets above it")
		case depth == 0:
			section = words[0]
		case depth == 1 && words[0] != ")":
			if shape := f.parseEntry(section, number, words); shape != "" {
				return nil, d.errorf(number, "it should read `%s`; correct it, or if the file is cut short, copy it again", shape)
			}
		}
		if section != "META" || depth == 0 || words[0] == ")" { // whose text may have any brackets
			depth += strings.Count(line, "(") - strings.Count(line, ")")
		}
	}
	if depth != 0 && section != "ADMISSIBLE_PATHS" {
		return nil, d.errorf(number, cutShort)
	}
	return f, nil
}

// parseEntry returns the shape that the line should have, if it has another.
func (f *sndlibFile) parseEntry(section string, line int, words []string) (shape string) {
	hasEnds := len(words) > 5 && words[1] == "(" && words[4] == ")"
	switch {
	case section == "META" && len(words) == 3 && words[0] == "unit":
		f.unit = words[2]
	case section == "NODES" && len(words) == 1:
		f.nodes = append(f.nodes, sndlibNode{line: line, id: words[0]})
	case section == "NODES" && len(words) == 5 && words[1] == "(":
		f.nodes = append(f.nodes, sndlibNode{line, words[0], words[2], words[3]})
	case section == "NODES":
		return "id ( longitude latitude )"
	case section == "LINKS" && hasEnds && len(words) >= 9:
		f.links = append(f.links, sndlibPair{line, words[0], words[2], words[3], words[5]})
	case section == "LINKS":
		return "id ( a b ) capacity cost routing setup ( modules )"
	case section == "DEMANDS" && hasEnds && len(words) == 8:
		f.demands = append(f.demands, sndlibPair{line, words[0], words[2], words[3], words[6]})
	case section == "DEMANDS":
		return "id ( a b ) unit value hops"
	}
	return ""
}
