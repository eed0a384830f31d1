// Package topology reads a network as its operator holds it: a router's link-state database, or a graph file. Each
// format is recognised by its content, and gives the same tables of links, nodes and demands.
package topology

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/charset"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/table"
)

// The limits of a file.
const (
	maxBytes      = 128 << 20
	maxDepth      = 64        // of nesting
	maxElements   = 2_000_000 // of XML or GML
	maxLinks      = 100_000
	maxParallel   = 256 // links between two nodes
	maxAttributes = 100 // of links, and of nodes
)

// How much of a file is searched for its format: at first, and at most.
const (
	startBytes      = 16 << 10
	mostBeforeStart = 4 << 20
)

// Options settle what a file leaves open.
type Options struct {
	Unit     string // of rates, where the file states none
	Level    int    // of IS-IS; 0 for level 2, or the only one
	Instance string // of IS-IS; empty for the largest
	Area     string // of OSPF; empty for all
}

// A document is the text of one file.
type document struct {
	name, text string
	lineEnds   int
}

// errorf makes an error about a line, or about the whole file if the line is 0.
func (d document) errorf(line int, format string, args ...any) error {
	place := d.name
	if line > 0 {
		place = fmt.Sprintf("%s, line %d", d.name, line)
	}
	return &table.Error{Place: place, Cause: fmt.Sprintf(format, args...)}
}

// A format is one way of writing a network down. It may be spread over several files.
type format struct {
	name      string
	recognise func(start string) bool
	read      func([]document, Options) (*Network, error)
}

var formats = []format{
	{"GraphML", isGraphML, alone(readGraphML)},
	{"SNDlib XML", isSNDlibXML, readSNDlib(parseSNDlibXML)},
	{"SNDlib native", isSNDlibNative, readSNDlib(parseSNDlibNative)},
	{repetitaFormat, isREPETITA, readREPETITA},
	{"GML", isGML, alone(readGML)},
	{isisFormat, isISIS, readISIS},
	{ospfFormat, isOSPF, readOSPF},
}

// alone adapts the reader of a format that has all in one file.
func alone(read func(document, Options) (*Network, error)) func([]document, Options) (*Network, error) {
	return func(documents []document, options Options) (*Network, error) {
		if len(documents) > 1 {
			return nil, documents[1].errorf(0, "%s is a whole network already; name one of the two", documents[0].name)
		}
		return read(documents[0], options)
	}
}

func formatOf(text string) int {
	return slices.IndexFunc(formats, func(f format) bool { return f.recognise(text) })
}

// Recognises reports whether a file starts as a topology does.
func Recognises(c *table.Content) bool { return formatOf(plainSpacing.Replace(c.Start)) >= 0 }

// Read reads one network from files of one format. An error is a *table.Error.
func Read(files []*table.Content, options Options) (*Network, error) {
	var documents []document
	kind := -1
	for _, file := range files {
		d, err := load(file)
		if err != nil {
			return nil, err
		}
		own := formatOf(d.text[:min(len(d.text), startBytes)])
		if own < 0 { // a terminal's log may have much else before it
			own = formatOf(d.text[:min(len(d.text), mostBeforeStart)])
		}
		switch {
		case own < 0:
			return nil, d.errorf(0, "it is no IS-IS or OSPF database, GraphML, GML, SNDlib or REPETITA; "+
				"docs/topologies.md has the command for each router, and a table of links goes in the key links")
		case kind >= 0 && own != kind:
			return nil, d.errorf(0, "it is %s, and %s is %s; name files of one format", formats[own].name, files[0].Name, formats[kind].name)
		}
		kind, documents = own, append(documents, d)
	}
	if err := options.check(documents[0], formats[kind].name); err != nil {
		return nil, err
	}
	n, err := formats[kind].read(documents, options)
	if err != nil {
		return nil, err
	}
	n.File, n.Format = documents[0].name, formats[kind].name+n.Format
	if err := n.finish(); err != nil {
		return nil, documents[0].errorf(0, "%v", err)
	}
	return n, nil
}

// check refuses a choice that the format does not have.
func (o Options) check(d document, format string) error {
	switch {
	case format != isisFormat && (o.Level != 0 || o.Instance != ""):
		return d.errorf(0, "it is %s, which has no levels or instances; remove %s and %s", format, keys.TopologyLevel, keys.TopologyInstance)
	case format != ospfFormat && o.Area != "":
		return d.errorf(0, "it is %s, and only OSPF is read by area; remove %s", format, keys.TopologyArea)
	case o.Unit != "" && (format == isisFormat || format == ospfFormat || format == repetitaFormat):
		return d.errorf(0, "it is %s, whose rates have their own units; remove %s", format, keys.TopologyUnit)
	}
	return nil
}

func load(c *table.Content) (document, error) {
	d := document{name: c.Name}
	raw, err := io.ReadAll(io.LimitReader(c.Reader(), maxBytes+1))
	switch {
	case err != nil:
		return d, table.Located(c.Name, err)
	case len(raw) > maxBytes:
		return d, d.errorf(0, "it is larger than %d MiB, which is the limit for a topology; keep only the network in it", maxBytes>>20)
	case charset.Foreign(raw):
		return d, d.errorf(0, "it is not UTF-8, and its text looks wrong as %s; save it as UTF-8", charset.Legacy)
	}
	d.text, _ = charset.Repair(raw)
	d.text = plainSpacing.Replace(d.text)
	d.lineEnds = strings.Count(d.text, "\n")
	return d, nil
}

// plainSpacing undoes what terminals, mail and web pages do to spaces and the ends of lines.
var plainSpacing = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u00a0", " ", "\ufeff", "", "\u200b", "", "\x1a", "")
