package inspect

import (
	"os"
	"strings"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

func TestTopologies(t *testing.T) {
	lab := file{"lab.txt", string(check.Must(os.ReadFile("../topology/testdata/lab/isis.txt")))}
	chain := file{"g.gml", `graph [ node [ id 0 label "a" ] node [ id 1 label "b" ] node [ id 2 label "c" ]
		edge [ source 0 target 1 LinkSpeedRaw 1e9 ] edge [ source 1 target 2 ] ]`}
	native := file{"n.txt", "NODES (\nA\nB\nC\n)\nLINKS (\nL ( A B ) 0 0 0 0 ( )\nM ( B A ) 0 0 0 0 ( )\nN ( B C ) 0 0 0 0 ( )\nO ( C B ) 0 0 0 0 ( )\n)\n" +
		"DEMANDS (\nD ( A B ) 1 5 UNLIMITED\nE ( A C ) 1 5 UNLIMITED\n)\n"}
	circuits := file{"netbox.csv", "Circuit ID,Provider,Status,Side A,Side Z,Commit Rate\n" +
		"100,X,Active,a,b,10000000\n101,X,Active,b,c,\n102,X,Planned,a,c,10000000\n103,X,Active,a,,1000000\n"}
	for name, c := range map[string]struct {
		options Options
		files   []file
		want    []string
	}{
		"a capture": {Options{}, []file{lab}, []string{
			"format IS-IS level 2", "links 14", "speeds from 10 Gbit/s to 40 Gbit/s", "overload bit", `topology.file = "lab.txt"`, "!capacity =",
		}},
		// Two demands cross the only link with a speed, and may half fill it.
		"equal demands": {Options{}, []file{chain}, []string{"1 of 2 are missing", `demands.each = "200 Mbit/s"`, `# capacity =`}},
		"a capacity":    {Options{Capacity: 1e8}, []file{chain}, []string{`demands.each = "20 Mbit/s"`, "\ncapacity = \"100 Mbit/s\""}},
		"no unit":       {Options{}, []file{native}, []string{"Still to set, below: topology.unit", "directed = true", "# mirror_demands", "!demands.each"}},
		"a unit":        {Options{Unit: "Gbit/s"}, []file{native}, []string{"\ntopology.unit = \"Gbit/s\"", "2, of 10 Gbit/s", "!Still to set"}},
		"tables beside it": {Options{}, []file{
			{"d.csv", "from,to,traffic (Gbit/s)\na,c,1\n"}, chain, {"n.csv", "name,failover\na,c\n"},
			{"l.csv", "A end,Z end,Speed (Gbps)\nc,b,10\na,c,10\n"},
		}, []string{`demands = "d.csv"`, `nodes = "n.csv"`, `links = "l.csv"`, `columns.capacity = "Speed (Gbps)"`, "fits row 3", "!demands.each"}},
		"an export by descriptions": {Options{}, []file{chain, {"x.csv", hours("time,port,descr,host,in (Mbit/s),out (Mbit/s)", "@,ge1,to b,a,%[1]d,%[1]d\n@,ge1,free,c,%[1]d,%[1]d")}},
			[]string{`measured.by = ["host", "descr"]`, `no port is found for "b - c"`, "!demands.each"}},
		"an export by the table's names": {Options{}, []file{
			chain, {"l.csv", "name,from,to\nwest,a,b\neast,b,c\n"}, {"x.csv", hours("time,link,in (Mbit/s),out (Mbit/s)", "@,west,%[1]d,%[1]d\n@,east,%[1]d,%[1]d")},
		}, []string{`measured.by = "link"`, "2 of 2 rows join", "!no port"}},
		"cut short": {Options{}, []file{{"g.gml", chain.content[:60]}}, []string{"refused: g.gml, line 1: the file is cut short"}},
		"circuits": {Options{}, []file{circuits}, []string{
			"[network.netbox]", `columns.name = "Circuit ID"`, `columns.from = "Side A"`, `units.capacity = "kbit/s"`,
			`where.Status = "Active"`, `where."Side Z" = ["b", "c"]`, `is blank for "101"`, "demands.each",
		}},
		"circuits whose first has no rate": {Options{}, []file{{"n.csv", strings.Replace(circuits.content, "100,X,Active,a,b,10000000", "x,X,Active,a,b,n/a", 1)}},
			[]string{`columns.name = "Circuit ID"`, `is blank for "x" and "101"`}},
		"circuits beside a topology": {Options{}, []file{chain, circuits}, []string{`links = "netbox.csv"`, `columns.capacity = "Commit Rate"`}},
		"a node and its remote node": {Options{}, []file{{"t.csv", "node,remote node,metric,speed (Gbps)\na,b,1,10\na,c,1,10\nb,c,1,10\n"}},
			[]string{"[network.t]", `columns.from = "node"`, `columns.to = "remote node"`}},
		"a source and a dest": {Options{}, []file{{"t.csv", "source,dest,weight,capacity (Gbps)\na,b,1,10\na,c,1,10\nb,c,1,10\n"}},
			[]string{"[network.t]", `columns.from = "source"`, `columns.to = "dest"`}},
	} {
		t.Run(name, func(t *testing.T) { wantLines(t, inspected(t, c.options, c.files...), c.want...) })
	}
}
