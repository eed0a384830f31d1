package topology

import (
	"html"
	"regexp"
	"strings"
)

var isGML = regexp.MustCompile(`^(?:\s|#.*\n|\w+[ \t]+(?:"[^"]*"|[\w.+-]+)\s)*graph\s*\[`).MatchString

func readGML(d document, options Options) (*Network, error) {
	root, err := parseGML(d)
	if err != nil {
		return nil, err
	}
	graphs := root.all("graph")
	if len(graphs) != 1 {
		return nil, d.errorf(0, "it has %d graphs; keep one network in a file", len(graphs))
	}
	g, directed := &graph{document: d}, graphs[0].first("directed").text == "1"
	for _, e := range graphs[0].children {
		var own attributes
		for _, child := range e.children {
			if child.text != "" {
				own = append(own, Attribute{child.name, child.text})
			}
		}
		switch e.name {
		case "node":
			id, group := own.take("id"), own.take("isGroup")
			g.vertices = append(g.vertices, vertex{e.line, id, own, group == "1"})
		case "edge":
			source, target := own.take("source"), own.take("target")
			g.edges = append(g.edges, edge{e.line, source, target, directed, own})
		}
	}
	return g.network(options)
}

// A gmlScanner yields keys, values and brackets.
type gmlScanner struct {
	rest string
	line int
}

// next is empty at the end. A string keeps its quotes, and lacks the second if the file ends in it.
func (s *gmlScanner) next() string {
	for {
		s.skip(len(s.rest) - len(strings.TrimLeft(s.rest, " \t\n")))
		if !strings.HasPrefix(s.rest, "#") {
			break
		}
		comment, _, _ := strings.Cut(s.rest, "\n")
		s.skip(len(comment))
	}
	end := strings.IndexAny(s.rest, " \t\n[]\"")
	switch {
	case end < 0:
		end = len(s.rest)
	case s.rest[0] == '"':
		inside, _, _ := strings.Cut(s.rest[1:], `"`)
		end = min(len(inside)+2, len(s.rest))
	case end == 0:
		end = 1
	}
	return s.skip(end)
}

func (s *gmlScanner) skip(length int) (skipped string) {
	skipped, s.rest = s.rest[:length], s.rest[length:]
	s.line += strings.Count(skipped, "\n")
	return skipped
}

func parseGML(d document) (*element, error) {
	s, t := &gmlScanner{d.text, 1}, newTree(d)
	for {
		key := s.next()
		switch {
		case key == "" && len(t.open) == 1:
			return t.open[0], nil
		case key == "":
			return nil, d.errorf(s.line, cutShort)
		case key == "]" && len(t.open) > 1:
			t.end()
			continue
		case strings.ContainsAny(key[:1], `[]"`):
			return nil, d.errorf(s.line, "a key is missing before %s; check the quotes and brackets above it", shown(key))
		}
		e := &element{name: key, line: s.line}
		if err := t.begin(e); err != nil {
			return nil, err
		}
		switch value := s.next(); value {
		case "[":
		case "]":
			return nil, d.errorf(e.line, "%s has no value; check the quotes and brackets above it", shown(key))
		default:
			e.text = strings.TrimSpace(html.UnescapeString(strings.Trim(value, `"`)))
			t.end()
		}
	}
}
