package topology

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

func graphML(kind, body string) []string {
	return one(`<?xml version="1.0" encoding="ISO-8859-1"?><!-- saved --><graphml xmlns:y="y">
<key id="d0" for="edge" attr.name="LinkSpeedRaw"><default>1e9</default></key><key id="d0" for="node" attr.name="label"/>
<key id="d1" attr.name="Latitude"/><key id="d2" for="node" attr.name="Longitude"/><key id="d3" for="edge" attr.name="metric"/>
<key id="d4" for="node" yfiles.type="nodegraphics"/><graph edgedefault="` + kind + `">` + body + `</graph></graphml>`)
}

const twoNodes = `<node id="1"><data key="d0">B &amp; C</data></node><node id="2"><data key="d0">A</data></node>`

var graphMLSamples = []sample{
	{
		name: "keys by name", want: "A - B & C: 2/2 1G; A - B & C (2): 7/7 10G",
		files: graphML("undirected", twoNodes+`<edge source="1" target="2"><data key="d0">1e10</data><data key="d3">7</data></edge>
			<edge source="2" target="1"><data key="d3">2</data></edge><edge source="2" target="2"><data key="d3">1</data></edge>`),
	},
	{
		name: "opposite edges", want: "A - B & C: 2/7 1G", says: "opposite edges are one link",
		files: graphML("directed", twoNodes+`<edge source="1" target="2"><data key="d3">7</data></edge><edge source="2" target="1"><data key="d3">2</data></edge>`),
	},
	{
		name: "yEd", want: "Oslo - n1: 0/0 1G; n1 at 59.9, 10.7", says: "drawn as arrows",
		files: graphML("directed", `<node id="g"><graph><node id="n0"><data key="d4"><y:ShapeNode><y:NodeLabel>Oslo<y:LabelModel/>
			</y:NodeLabel></y:ShapeNode></data></node></graph></node><edge source="n0" target="n1"/>
			<node id="n1"><data key="d1">59.9</data><data key="d2">10.7</data></node>`),
	},
	{name: "an unknown end", files: graphML("undirected", twoNodes+"\n"+`<edge source="1" target="3"/>`), refused: `line 5: the edge ends at "3"`},
	{name: "an id twice", files: graphML("undirected", twoNodes+twoNodes), refused: "has the id 1 too"},
	{name: "a hyperedge", files: graphML("undirected", twoNodes+`<hyperedge/>`), refused: "hyperedge"},
	{name: "no links", files: graphML("undirected", twoNodes), refused: "no link between two nodes"},
}

func gml(edge string) []string {
	return one("# made\nCreator \"x [\"\ngraph [\n node [ id 0 label \"Gen&#232;ve\" graphics [ x 1 ] ]\n node [ id 1 label \"None\" ]\n" +
		" node [ id 2 label \"none\" ]\n edge [ source 0 target 1 " + edge + " ]\n edge [ source 1 target 2 ]\n]\n")
}

// arrows has edges with the given attributes, by turns from a to b and back.
func arrows(edges ...string) []string {
	text := `graph [ directed 1 node [ id 0 label "a" ] node [ id 1 label "b" ]`
	for i, attributes := range edges {
		text += fmt.Sprintf(" edge [ source %d target %d %s ]", i%2, 1-i%2, attributes)
	}
	return one(text + " ]\n")
}

func TestALinkHasTheRisksOfBothItsEdges(t *testing.T) {
	for want, edges := range map[string][]string{
		"bridge":           {``, `risks "bridge"`},
		"bridge;card;duct": {`risks "duct; card"`, `risks "bridge;duct"`},
		"bridge, duct":     {`risks "bridge"`, `risks "duct"`, `risks "duct"`, `risks "bridge"`},
	} {
		links := check.Must(readTexts(Options{}, arrows(edges...)...)).LinksTable()
		var risks []string
		for _, row := range links.Rows {
			risks = append(risks, row[links.Column(Risks)].Text)
		}
		if got := strings.Join(risks, ", "); got != want {
			t.Errorf("%q give the risks %q, want %q", edges, got, want)
		}
	}
}

var gmlSamples = []sample{
	{name: "labels twice", files: gml(`LinkSpeedRaw 2500000000.0 id "e1"`), want: "Genève - None (1): 0/0 2.5G; None (1) - none (2): 0/0"},
	{name: "a weight", files: gml(`weight 4 name "west"`), want: "west: 4/4; None (1) - none (2): 1/1", says: "weight is taken for their metric"},
	{name: "a metric back", files: gml(`metric_back 4`), want: "Genève - None (1): 1/4; None (1) - none (2): 0/0"},
	{name: "a unit in the file", files: gml(`capacity "40G"`), want: "Genève - None (1): 0/0 40G; None (1) - none (2): 0/0"},
	{name: "a unit given", files: gml(`bandwidth 100`), options: Options{Unit: "Mbit/s"}, want: "Genève - None (1): 0/0 0.1G; None (1) - none (2): 0/0"},
	{name: "a cost", files: gml(`Cost 4`), want: "Genève - None (1): 0/0; None (1) - none (2): 0/0", says: `set columns.metric = "Cost"`},
	{name: "a delay", files: gml(`delay "2.5 ms"`), want: "Genève - None (1): 0/0 2.5ms; None (1) - none (2): 0/0"},
	{name: "a delay with no unit", files: gml(`delay 2`), want: "Genève - None (1): 0/0; None (1) - none (2): 0/0"},
	{name: "two delays", files: arrows(`delay "1 ms"`, `delay "9 ms"`), want: "a - b: 0/0 9ms"},
	{name: "two lengths", files: arrows(`length "1 km"`, `length "9 km"`), want: "a - b: 0/0", says: "opposite edges differ in length"},
	{name: "a bad metric", files: gml(`metric -1`), refused: "line 7: the edge's metric"},
	{name: "a bad speed", files: gml(`LinkSpeedRaw "fast"`), refused: "the edge's speed"},
	{name: "a stray quote", files: gml(`label "a`), refused: "cut short"},
}

const (
	sndlibNative = "?SNDlib native format; type: network; version: 1.0\nMETA (\n origin = a (b\n)\nNODES (\n A ( 18.6 54.2 )\n B ( 17.9 53.1 )\n)\n" +
		"LINKS (\n L1 ( B A ) 40.00 0.00 7.00 1.00 ( 155.00 156.00 )\n)\nDEMANDS (\n D1 ( A B ) 1 0.195 UNLIMITED # one\n)\n" +
		"ADMISSIBLE_PATHS (\n D1 (\n  P_0 ( L1 )\n )\n)\n"
	sndlibXML = `<network xmlns="http://sndlib.zib.de/network"><meta><unit>MBITPERSEC</unit></meta><networkStructure>
<nodes coordinatesType="pixel"><node id="A"><coordinates><x>5</x><y>6</y></coordinates></node><node id="B"/></nodes>
<links><link id="L1"><source>B</source><target>A</target><routingCost>7</routingCost>
<preInstalledModule><capacity>9920.0</capacity></preInstalledModule></link></links></networkStructure>
<demands><demand id="D"><source>A</source><target>B</target><demandValue> 35.5 </demandValue></demand></demands></network>`
	sndlibMatrix = `<network xmlns="http://sndlib.zib.de/network"><meta><unit>GBITPERSEC</unit></meta>
<demands><demand><source>B</source><target>A</target><demandValue>2</demandValue></demand></demands></network>`
)

var sndlibSamples = []sample{
	{name: "native", files: one(sndlibNative), options: Options{Unit: "Gbit/s"}, want: "L1: 0/0 40G; A at 54.2, 18.6; B at 53.1, 17.9; A > B: 195M"},
	{
		name: "native with its unit, and pixels", want: "L1: 0/0 0.04G; A > B: 0.195M", says: "not degrees",
		files: one(strings.NewReplacer("origin = a (b", "unit = MBITPERSEC", "53.1", "531").Replace(sndlibNative)),
	},
	{name: "XML", files: one(sndlibXML), want: "L1: 0/0 9.92G; A > B: 35.5M"},
	{name: "other demands", files: []string{sndlibMatrix, sndlibXML}, want: "L1: 0/0 9.92G; B > A: 2000M", says: "replaced"},
	{name: "two networks", files: []string{sndlibXML, sndlibXML}, refused: "one file too many"},
	{name: "another unit", files: one(sndlibXML), options: Options{Unit: "Gbit/s"}, refused: "its unit is Mbit/s"},
	{name: "an unknown node", files: one(strings.Replace(sndlibNative, "( A B )", "( A C )", 1)), refused: `line 13: no node has the id "C"`},
}

const (
	repetitaGraph = "NODES 3\nlabel x y\nA 0 0\nB 0 0\nC 0 0\n\nEDGES 4\nlabel src dest weight bw delay\n" +
		"e0 1 0 3 1000000 9\ne1 1 2 4 2000000 9\ne2 0 1 5 1000000 9\ne3 2 1 4 2000000 9\n"
	repetitaDemands = "DEMANDS 1\nlabel src dest bw\nd0 0 2 1500\n"
)

var repetitaSamples = []sample{
	{name: "both files", files: []string{repetitaDemands, repetitaGraph}, want: "A - B: 5/3 1G; B - C: 4/4 2G; A > C: 1.5M"},
	{
		name: "one way", files: one(strings.Replace(repetitaGraph, "e3 2 1", "e3 2 0", 1)), says: "one way only: B to C and C to A",
		want: "A - B: 5/3 1G; A - C: 1.6777215e+07/4 2G; B - C: 4/1.6777215e+07 2G",
	},
	{name: "demands alone", files: one(repetitaDemands), refused: "name the whole graph too"},
	{name: "two matrices", files: []string{repetitaGraph, repetitaDemands, repetitaDemands}, refused: "DEMANDS already"},
	{name: "no such node", files: one(strings.Replace(repetitaGraph, "e3 2", "e3 3", 1)), refused: "line 12: there is no node 3"},
}

func TestGraphML(t *testing.T)  { trySamples(t, graphMLSamples) }
func TestGML(t *testing.T)      { trySamples(t, gmlSamples) }
func TestSNDlib(t *testing.T)   { trySamples(t, sndlibSamples) }
func TestREPETITA(t *testing.T) { trySamples(t, repetitaSamples) }

func TestBareRatesNeedAUnit(t *testing.T) {
	for _, text := range []string{sndlibNative, gml("capacity 10")[0]} {
		if n := check.Must(readTexts(Options{}, text)); !n.NeedsUnit {
			t.Errorf("a unit is guessed: %q", n.outline())
		}
	}
}

func TestAFileCutAnywhereLosesNoLinks(t *testing.T) {
	for _, text := range []string{graphMLSamples[0].files[0], gml("")[0], sndlibNative, sndlibXML, repetitaGraph} {
		whole := check.Must(readTexts(Options{}, text))
		for end := range len(text) {
			if n, err := readTexts(Options{}, text[:end]); err == nil && !slices.Equal(n.outline()[:len(n.Links)], whole.outline()[:len(whole.Links)]) {
				t.Errorf("%q gives %q", text[:end], n.outline())
			}
		}
	}
}

func TestOtherAttributesBecomeColumns(t *testing.T) {
	n := check.Must(readTexts(Options{}, strings.Replace(gml(`risks "duct" from "x" traffic_in "1G" LinkSpeedRaw 1.5e9`)[0], "Gen&#232;ve", "Zug", 1)))
	links := n.LinksTable()
	var cells []string
	for i, header := range links.Headers {
		cells = append(cells, header+"="+links.Rows[0][i].Text)
	}
	const want = "[name=None (1) - Zug from=None (1) to=Zug capacity=1500 Mbit/s risks=duct attribute from=x traffic_out=1G]"
	if got := fmt.Sprint(cells); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
