package topology

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/table"
)

func readTexts(options Options, texts ...string) (*Network, error) {
	var files []*table.Content
	for i, text := range texts {
		source := check.Must(fstest.MapFS{"f": {Data: []byte(text)}}.Open("f"))
		content, err := table.Unpack(source.(table.Source), fmt.Sprint("file", i+1))
		if err != nil {
			return nil, err
		}
		files = append(files, content)
	}
	return Read(files, options)
}

func testdata(name string) string { return string(check.Must(os.ReadFile("testdata/" + name))) }

// outline has a line for each link, each node that is not plain, and each demand.
func (n *Network) outline() (lines []string) {
	for _, l := range n.Links {
		line := fmt.Sprintf("%s: %g/%g", l.Name, l.Metric, l.MetricBack)
		if l.Capacity > 0 {
			line += fmt.Sprintf(" %gG", l.Capacity/1e9)
		}
		if l.Delay > 0 {
			line += fmt.Sprintf(" %gms", l.Delay*1e3)
		}
		lines = append(lines, line)
	}
	for _, node := range n.Nodes {
		if node.NoTransit {
			lines = append(lines, node.Name+" is overloaded")
		}
		if node.Placed {
			lines = append(lines, fmt.Sprintf("%s at %g, %g", node.Name, node.Lat, node.Lon))
		}
	}
	for _, d := range n.Demands {
		lines = append(lines, fmt.Sprintf("%s > %s: %gM", n.Nodes[d.From].Name, n.Nodes[d.To].Name, d.Traffic/1e6))
	}
	return lines
}

func (n *Network) said() string {
	return strings.Join(slices.Concat(n.Facts, n.Warnings, n.Doubts), "\n")
}

// A sample is read, and gives an outline or a refusal. Its lines are joined by "; ".
type sample struct {
	name    string
	files   []string
	options Options
	want    string
	says    string // in a note; "" for no warning or doubt at all
	refused string
}

func trySamples(t *testing.T, samples []sample) {
	for _, s := range samples {
		t.Run(s.name, func(t *testing.T) {
			n, err := readTexts(s.options, s.files...)
			if s.refused != "" || err != nil {
				if err == nil || s.refused == "" || !strings.Contains(err.Error(), s.refused) {
					t.Fatalf("got the error %v, want %q", err, s.refused)
				}
				return
			}
			if got := strings.Join(n.outline(), "; "); got != s.want {
				t.Errorf("got  %s\nwant %s", got, s.want)
			}
			if !strings.Contains(n.said(), s.says) || s.says == "" && len(n.Warnings)+len(n.Doubts) > 0 {
				t.Errorf("it says %q, want %q", n.said(), s.says)
			}
		})
	}
}

func one(text string) []string { return []string{text} }

func TestFilesThatDoNotGoTogether(t *testing.T) {
	gml := `graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]`
	trySamples(t, []sample{
		{name: "a table", files: one("from,to\nA,B\n"), refused: "in the key links"},
		{name: "two formats", files: []string{gml, testdata("lab/isis.txt")}, refused: "file2: it is IS-IS, and file1 is GML"},
		{name: "two graphs", files: []string{gml, gml}, refused: "a whole network already"},
		{name: "a level of a graph", files: one(gml), options: Options{Level: 1}, refused: "remove topology.level"},
		{name: "an area of IS-IS", files: one(testdata("lab/isis.txt")), options: Options{Area: "0"}, refused: "remove topology.area"},
		{name: "a unit of IS-IS", files: one(testdata("lab/isis.txt")), options: Options{Unit: "G"}, refused: "remove topology.unit"},
		{name: "deep GML", files: one("graph [" + strings.Repeat(" a [", 1e5)), refused: "nests more than 64"},
		{name: "deep XML", files: one("<graphml>" + strings.Repeat("<a>", 1e5)), refused: "nests more than 64"},
		{
			name: "an entity", refused: "not sound XML",
			files: one(`<!DOCTYPE graphml [<!ENTITY a "b">]><graphml><graph><node id="&a;"/></graph></graphml>`),
		},
	})
}

// fuzz holds a reader to giving an error, or a network whose names are distinct and whose tables can be read.
func fuzz(f *testing.F, samples []sample) {
	for _, s := range samples {
		f.Add(strings.Join(s.files, "\n"))
	}
	f.Fuzz(func(t *testing.T, text string) {
		n, err := readTexts(Options{}, text)
		if err != nil {
			return
		}
		names := map[string]bool{}
		for _, l := range n.Links {
			if names[Key(l.Name)] || l.From == l.To || l.Metric < 0 || l.Capacity < 0 {
				t.Fatalf("a bad link: %+v", l)
			}
			names[Key(l.Name)] = true
		}
		clear(names)
		for _, node := range n.Nodes {
			if names[Key(node.Name)] || node.Name == "" {
				t.Fatalf("a bad node: %+v", node)
			}
			names[Key(node.Name)] = true
		}
		for _, made := range []*Table{n.LinksTable(), n.NodesTable()} {
			if _, err := made.File(); err != nil {
				t.Fatal(err)
			}
		}
	})
}

func FuzzISIS(f *testing.F)     { fuzz(f, isisSamples) }
func FuzzOSPF(f *testing.F)     { fuzz(f, ospfSamples) }
func FuzzGraphML(f *testing.F)  { fuzz(f, graphMLSamples) }
func FuzzGML(f *testing.F)      { fuzz(f, gmlSamples) }
func FuzzSNDlib(f *testing.F)   { fuzz(f, sndlibSamples) }
func FuzzREPETITA(f *testing.F) { fuzz(f, repetitaSamples) }
