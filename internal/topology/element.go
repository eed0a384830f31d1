package topology

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"strings"
)

// An element is a part of a file that nests: a tag of XML, or a key of GML.
type element struct {
	name       string
	line       int
	text       string
	attributes []xml.Attr
	children   []*element
}

// attribute is empty if the element lacks it.
func (e *element) attribute(name string) string {
	for _, a := range e.attributes {
		if a.Name.Local == name {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

func (e *element) all(name string) (found []*element) {
	for _, child := range e.children {
		if child.name == name {
			found = append(found, child)
		}
	}
	return found
}

// first follows a path of names. What is not there is an empty element.
func (e *element) first(path ...string) *element {
	if len(path) == 0 {
		return e
	}
	for _, child := range e.children {
		if child.name == path[0] {
			return child.first(path[1:]...)
		}
	}
	return &element{line: e.line}
}

// A tree gathers elements, within the limits.
type tree struct {
	document
	open  []*element // the root, and those that have not ended
	count int
}

func newTree(d document) *tree { return &tree{document: d, open: []*element{{}}} }

func (t *tree) innermost() *element { return t.open[len(t.open)-1] }

func (t *tree) begin(e *element) error {
	switch t.count++; {
	case len(t.open) > maxDepth:
		return t.errorf(e.line, "it nests more than %d deep, which is the limit; check that this is the right file", maxDepth)
	case t.count > maxElements:
		return t.errorf(e.line, "it has more than %d elements, which is the limit; keep only the network in it", maxElements)
	}
	parent := t.innermost()
	parent.children, t.open = append(parent.children, e), append(t.open, e)
	return nil
}

func (t *tree) end() { t.open = t.open[:len(t.open)-1] }

const cutShort = "the file is cut short; copy or export it again"

// xmlRoot matches the start of a file up to the name of its first element.
func xmlRoot(name string) *regexp.Regexp {
	return regexp.MustCompile(`(?s)^(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^[>]*(?:\[.*?\])?\s*>)*<(?:\w+:)?` + name + `[\s>]`)
}

// parseXML gives the outermost element. Entities that the file defines are refused, and none is fetched.
func parseXML(d document) (*element, error) {
	decoder := xml.NewDecoder(strings.NewReader(d.text))
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil } // it is decoded already
	decoder.Entity = xml.HTMLEntity
	t := newTree(d)
	var text []byte
	keepText := func() { // only what comes before an element's first child
		if e := t.innermost(); len(e.children) == 0 {
			e.text = string(bytes.TrimSpace(text))
		}
		text = text[:0]
	}
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		syntax, isSyntax := errors.AsType[*xml.SyntaxError](err)
		switch {
		case err == io.EOF && len(t.open[0].children) == 1:
			return t.open[0].children[0], nil
		case err == io.EOF:
			return nil, d.errorf(0, "it must hold one XML document; keep one network in a file")
		case isSyntax && strings.Contains(syntax.Msg, "EOF"):
			return nil, d.errorf(syntax.Line, cutShort)
		case isSyntax:
			return nil, d.errorf(syntax.Line, "it is not sound XML (%s); export it again", shown(syntax.Msg))
		case err != nil:
			return nil, d.errorf(line, "it is not sound XML (%s); export it again", shown(err.Error()))
		}
		switch token := token.(type) {
		case xml.StartElement:
			keepText()
			if err := t.begin(&element{name: token.Name.Local, line: line, attributes: token.Attr}); err != nil {
				return nil, err
			}
		case xml.CharData:
			text = append(text, token...)
		case xml.EndElement:
			keepText()
			t.end()
		}
	}
}
