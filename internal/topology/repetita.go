package topology

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/dimension/dimension/internal/keys"
)

const repetitaFormat = "REPETITA"

var isREPETITA = regexp.MustCompile(`^\s*(?:NODES|DEMANDS)[ \t]+\d+\s+label\s`).MatchString

// A repetitaSection is a title with a count, a line of headers, and so many rows.
type repetitaSection struct {
	document
	line, stated int
	rows         []repetitaRow
}

type repetitaRow struct {
	line  int
	words []string
}

// repetitaColumns gives the headers of each section.
var repetitaColumns = map[string]string{
	"NODES": "label x y", "EDGES": "label src dest weight bw delay", "DEMANDS": "label src dest bw",
}

func readREPETITA(documents []document, _ Options) (*Network, error) {
	sections := map[string]*repetitaSection{}
	for _, d := range documents {
		if err := parseREPETITA(d, sections); err != nil {
			return nil, err
		}
	}
	nodes, edges, demands := sections["NODES"], sections["EDGES"], sections["DEMANDS"]
	if nodes == nil || edges == nil {
		return nil, documents[0].errorf(0, `it lacks the NODES or the EDGES; name the whole graph too, as in ["a.graph", "a.demands"]`)
	}
	n := new(Network)
	for i, row := range nodes.rows {
		n.Nodes = append(n.Nodes, Node{Name: strings.Join(row.words[:len(row.words)-2], " "), id: strconv.Itoa(i)})
	}
	if err := edges.addLinks(n); err != nil {
		return nil, err
	}
	if demands == nil {
		return n, nil
	}
	for _, row := range demands.rows {
		from, to, figures, err := demands.figures(row, len(n.Nodes), 1)
		if err != nil {
			return nil, err
		}
		n.Demands = append(n.Demands, Demand{from, to, 1000 * figures[0]})
	}
	return n, nil
}

func parseREPETITA(d document, sections map[string]*repetitaSection) error {
	var s *repetitaSection
	var titles []string
	number, headed := 0, false
	for line := range strings.Lines(d.text) {
		number++
		words := strings.Fields(line)
		if len(words) == 0 {
			continue
		}
		if _, isTitle := repetitaColumns[words[0]]; isTitle && len(words) == 2 {
			if sections[words[0]] != nil {
				return d.errorf(number, "%s has the %s already; name one graph, and one file of demands", sections[words[0]].name, words[0])
			}
			s, headed, titles = &repetitaSection{document: d, line: number}, false, append(titles, words[0])
			s.stated, _ = strconv.Atoi(words[1])
			sections[words[0]] = s
			continue
		}
		if s == nil {
			return d.errorf(number, "it should be a title such as NODES 12; correct it")
		}
		title := titles[len(titles)-1]
		switch want := repetitaColumns[title]; {
		case !headed && strings.Join(words, " ") == want:
			headed = true
		case !headed || len(words) < strings.Count(want, " ")+1 || title != "NODES" && len(words) > strings.Count(want, " ")+1:
			return d.errorf(number, "it should have the columns `%s`; correct it, or if the file is cut short, copy it again", want)
		case len(s.rows) == maxElements:
			return d.errorf(number, "it has more than %d rows, which is the limit; keep a part of the network", maxElements)
		default:
			s.rows = append(s.rows, repetitaRow{number, words})
		}
	}
	for _, title := range titles {
		if s := sections[title]; len(s.rows) != s.stated {
			return d.errorf(s.line, "it announces %d %s, and has %d; correct the count, or if the file is cut short, copy it again",
				s.stated, title, len(s.rows))
		}
	}
	return nil
}

// figures reads the two nodes of a row, and so many of the numbers that follow.
func (s *repetitaSection) figures(row repetitaRow, nodes, count int) (from, to int, figures []float64, err error) {
	var ends [2]int
	for i, word := range row.words[1:3] {
		if ends[i], err = strconv.Atoi(word); err != nil || ends[i] < 0 || ends[i] >= nodes {
			return 0, 0, nil, s.errorf(row.line, "there is no node %s; they go from 0 to %d", shown(word), nodes-1)
		}
	}
	for _, word := range row.words[3 : 3+count] {
		x, ok := amount(word)
		if !ok {
			return 0, 0, nil, s.errorf(row.line, "%q is no weight or rate; give a number, 0 or more", shown(word))
		}
		figures = append(figures, x)
	}
	return ends[0], ends[1], figures, nil
}

func (s *repetitaSection) addLinks(n *Network) error {
	var arcs []arc
	for _, row := range s.rows {
		from, to, figures, err := s.figures(row, len(n.Nodes), 2)
		switch {
		case err != nil:
			return err
		case figures[0] == 0:
			return s.errorf(row.line, "the weight is 0, with which traffic could loop; give one above 0")
		}
		arcs = append(arcs, arc{from: from, to: to, metric: figures[0], capacity: 1000 * figures[1]})
	}
	single, err := n.pairArcs(arcs)
	if err != nil {
		return s.errorf(0, "%v", err)
	}
	var oneWay []string
	for _, a := range single {
		n.Links = append(n.Links, linkOf(a, arc{metric: keys.DrainedMetric}))
		if a.from != a.to {
			oneWay = append(oneWay, n.Nodes[a.from].Name+" to "+n.Nodes[a.to].Name)
		}
	}
	if oneWay != nil {
		n.warn("edges with no opposite carry traffic one way only: %s", listed(oneWay))
	}
	n.note("its delays and coordinates are not used, as their units vary from file to file")
	return nil
}
