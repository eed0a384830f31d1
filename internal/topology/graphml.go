package topology

import (
	"cmp"
	"slices"
	"strings"
)

var isGraphML = xmlRoot("graphml").MatchString

// A graphMLReader knows the keys, whose ids mean nothing outside their file.
type graphMLReader struct {
	*graph
	names    map[[2]string]string   // by what the key is for, and its id
	defaults map[string][]Attribute // by what they are for
}

func readGraphML(d document, options Options) (*Network, error) {
	root, err := parseXML(d)
	if err != nil {
		return nil, err
	}
	r := graphMLReader{&graph{document: d}, map[[2]string]string{}, map[string][]Attribute{}}
	for _, key := range root.all("key") {
		for _, kind := range []string{"node", "edge"} {
			name := key.attribute("attr.name")
			if scope := cmp.Or(key.attribute("for"), "all"); name == "" || scope != kind && scope != "all" {
				continue
			}
			r.names[[2]string{kind, key.attribute("id")}] = name
			if value := key.first("default").text; value != "" {
				r.defaults[kind] = append(r.defaults[kind], Attribute{name, value})
			}
			if len(r.defaults[kind]) > maxAttributes {
				return nil, d.errorf(key.line, "%v", errAttributes)
			}
		}
	}
	graphs := root.all("graph")
	if len(graphs) != 1 {
		return nil, d.errorf(0, "it has %d graphs; keep one network in a file", len(graphs))
	}
	if err := r.readGraph(graphs[0]); err != nil {
		return nil, err
	}
	return r.network(options)
}

// readGraph takes in the graphs inside its nodes too, which are yEd's groups.
func (r graphMLReader) readGraph(g *element) error {
	directed := g.attribute("edgedefault") == "directed"
	for _, e := range g.children {
		switch e.name {
		case "hyperedge":
			return r.errorf(e.line, "a hyperedge is no link; draw it as a node, with an edge to each end")
		case "edge":
			own := e.attribute("directed")
			r.edges = append(r.edges, edge{
				line: e.line, source: e.attribute("source"), target: e.attribute("target"),
				directed: own == "true" || own == "" && directed, attributes: r.attributes(e),
			})
		case "node":
			inner := e.all("graph")
			r.vertices = append(r.vertices, vertex{e.line, e.attribute("id"), r.attributes(e), inner != nil})
			for _, g := range inner {
				if err := r.readGraph(g); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (r graphMLReader) attributes(e *element) (found attributes) {
	drawn := ""
	for _, data := range e.all("data") {
		if name, known := r.names[[2]string{e.name, data.attribute("key")}]; known && data.text != "" {
			found = append(found, Attribute{name, data.text})
		}
		drawn = cmp.Or(drawn, drawnLabel(data))
	}
	others := r.defaults[e.name]
	if drawn != "" {
		others = append([]Attribute{{"label", drawn}}, others...)
	}
	for _, other := range others {
		if !slices.ContainsFunc(found, func(a Attribute) bool { return a.Name == other.Name }) {
			found = append(found, other)
		}
	}
	return found
}

// drawnLabel finds the text that yEd shows on a node or an edge.
func drawnLabel(e *element) string {
	if strings.HasSuffix(e.name, "Label") && e.text != "" {
		return e.text
	}
	for _, child := range e.children {
		if label := drawnLabel(child); label != "" {
			return label
		}
	}
	return ""
}
