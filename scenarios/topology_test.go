package scenarios

import (
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
)

const (
	// triangle has the metrics 10 and 30 between A and B, and 10 elsewhere. Only A - B has a speed.
	triangle = `IS-IS Level-2 Link State Database:
A.00-00  0x00000005  0x1A2B  900  0/0/0
  Metric: 10  IS-Extended B.00
    Physical BW: 40000000 kbits/sec
  Metric: 10  IS-Extended C.00
B.00-00  0x00000005  0x1A2B  900  0/0/0
  Metric: 30  IS-Extended A.00
  Metric: 10  IS-Extended C.00
C.00-00  0x00000005  0x1A2B  900  0/0/0
  Metric: 10  IS-Extended A.00
  Metric: 10  IS-Extended B.00
`
	triangleScenario = "[network.core]\ntopology = \"isis.txt\"\ndemands = \"demands.csv\"\ncapacity = \"10G\"\ntarget.load = 0.8\n"
)

func loadTriangle(files disk, overrides ...string) (*planner.Study, error) {
	all := disk{"isis.txt": triangle, "demands.csv": listHeader + "A,B,4\nB,A,5\n"}
	maps.Copy(all, files)
	for _, key := range []string{"links", "nodes"} {
		if files[key+".csv"] != "" {
			overrides = append(overrides, key+"="+key+".csv")
		}
	}
	return load(triangleScenario, all, overrides...)
}

// linksOf gives each link's name, metrics, capacity and normal traffic, in Gbit/s.
func linksOf(t *testing.T, study *planner.Study) string {
	n := study.Networks[0]
	parts := make([]string, len(n.Links))
	for _, l := range check.Must(n.Review(t.Context())).Links {
		route := l.Result.Element.Route
		own := n.Links[route.Link]
		parts[route.Link] = fmt.Sprintf("%s %g/%g %gG %.2g", own.Element.Name, own.Metric, own.MetricBack, l.Capacity/1e9, l.Normal/1e9)
	}
	return strings.Join(parts, "; ")
}

func TestATableOfLinksAddsToATopology(t *testing.T) {
	const others = "; A - C 10/0 10G 5; B - C 10/0 10G 5"
	const idle = "; A - C 10/0 10G 0; B - C 10/0 10G 0"
	for name, c := range map[string]struct{ links, want string }{
		"no table":         {"", "A - B 10/30 40G 4" + others},
		"by ends":          {"from;to;capacity (Gbit/s)\nb;a;2,5\n", "A - B 10/30 2.5G 4" + others},
		"by name":          {"name,capacity\nA - B,100G\nB - C,\n", "A - B 10/30 100G 4" + others},
		"ports":            {"name,in_place.rate,in_place.count\nA - B,10G,3\n", "A - B 10/30 30G 4" + others},
		"the metric back":  {"from,to,metric\nB,A,15\n", "A - B 10/15 40G 5" + idle},
		"a metric forward": {"name,metric\nA - B,25\n", "A - B 25/30 40G 0" + others},
		"an even metric":   {"from,to,metric\nC,A,50\n", "A - B 10/30 40G 5; A - C 50/0 10G 0; B - C 10/0 10G 0"},
		"both metrics":     {"from,to,metric,metric_back\nC,A,50,7\n", "A - B 10/30 40G 5; A - C 7/50 10G 0; B - C 10/0 10G 0"},
		"its own name":     {"name,from,to\nwest,B,A\n,B,C\n", "west 30/10 40G 4" + others},
		"drained":          {"name,metric_back\nB - C,16777215\nA - C,16777215\n", "A - B 10/30 40G 5; A - C 10/+Inf 10G 0; B - C 10/+Inf 10G 0"},
	} {
		study, err := loadTriangle(disk{"links.csv": c.links})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		wantEqual(t, name, linksOf(t, study), c.want)
	}
}

func TestWhatATopologyRefuses(t *testing.T) {
	const native = "?SNDlib native format\nNODES (\nA\nB\n)\nLINKS (\nL ( A B ) 10 0 0 0 ( )\n)\n"
	for _, c := range []struct {
		files disk
		set   []string
		says  string
	}{
		{disk{"links.csv": "from,to,capacity\nA,Leeds,1G\n"}, nil, `row 2: isis.txt has no node "Leeds"`},
		{disk{"links.csv": "name,capacity\nA - B,1G\nA -- C,1G\n"}, nil, `row 3: isis.txt has no link "A -- C"; did you mean "A - C"?`},
		{disk{"links.csv": "from,to,capacity\nA,B,1G\nB,A,2G\n"}, nil, "row 2 is about A - B already"},
		{disk{"links.csv": "circuit,capacity\nx,1G\n"}, nil, "nothing says which link"},
		{disk{"links.csv": "name,delay\nA - B,5\n"}, []string{"max_delay=9ms"}, "units.delay"},
		{disk{"links.csv": "name,delay (s)\nA - B,50\n"}, nil, "check the unit"},
		{disk{"links.csv": "name,traffic_in,traffic_out\nA - B,1G,1G\n"}, []string{"demands="}, `that of "A - C" and "B - C"`},
		{disk{"nodes.csv": "name,transit\nA,maybe\n"}, nil, "neither yes nor no"},
		{disk{"nodes.csv": "name,transit\nAx,no\n"}, nil, `no link has the node "Ax"`},
		{disk{"nodes.csv": "name,failover\nA,\"B,C\"\n"}, nil, `join them by ";"`},
		{disk{"nodes.csv": "name,failover\nA,a\n"}, nil, "its own failover"},
		{disk{"demands.csv": listHeader + "A,D,1\n"}, nil, `no link has the node "D"`},
		{nil, []string{"demands="}, "demands.each"},
		{nil, []string{"directed=true"}, "remove directed"},
		{nil, []string{"topology.level=1"}, "only level 2"},
		{nil, []string{"topology.level=3"}, "levels 1 and 2"},
		{nil, []string{"links.sheet=x"}, "no table to read"},
		{disk{"isis.txt": native}, nil, "no unit"},
	} {
		_, err := loadTriangle(c.files, c.set...)
		wantSays(t, fmt.Sprint(c.files, c.set), err, c.says)
	}
}

func TestDemandsOfAMissingRouterAreListed(t *testing.T) {
	study := check.Must(loadTriangle(disk{"isis.txt": triangle + "  Metric: 10  IS-Extended D.00\n", "demands.csv": listHeader + "A,B,4\nd,A,1\n"}))
	wantEqual(t, "unrouted", study.Networks[0].Periods()[0].Unrouted, []planner.Pair{{From: "D", To: "A", Traffic: 1e9}})
	for _, e := range study.Elements {
		wantSays(t, e.Name, e.Notes, "no record of D")
	}
}

func TestNodesOverrideTheOverloadBit(t *testing.T) {
	overloaded := strings.Replace(triangle, "C.00-00  0x00000005  0x1A2B  900  0/0/0", "C.00-00  0x00000005  0x1A2B  900  0/0/1", 1)
	wantSays(t, "overloaded", linksOf(t, check.Must(loadTriangle(disk{"isis.txt": overloaded}))), "A - B 10/30 40G 5;")
	study := check.Must(loadTriangle(disk{"isis.txt": overloaded, "nodes.csv": "name,transit\nC,yes\n"}))
	wantSays(t, "back in service", linksOf(t, study), "A - B 10/30 40G 4;")
}

func TestFailoverTakesANodesDemands(t *testing.T) {
	study := check.Must(loadTriangle(disk{"nodes.csv": "name,failover\nB,C\nA,\n"}, "failures=nodes"))
	wantSays(t, "worst", loadsOf(study), "A - C 5 5")
	lost := map[string]float64{}
	for _, f := range check.Must(study.Networks[0].Review(t.Context())).Failures {
		lost[f.Name] = f.Lost
	}
	wantEqual(t, "lost", lost, map[string]float64{"A": 9e9, "B": 0, "C": 0})
}

func TestOtherSourcesOfDemands(t *testing.T) {
	const files = "NODES 2\nlabel x y\nTotal 0 0\n#B 0 0\nEDGES 2\nlabel src dest weight bw delay\ne 0 1 1 9000000 1\nf 1 0 1 9000000 1\n" +
		"DEMANDS 1\nlabel src dest bw\nd 0 1 3000000\n"
	count := func(study *planner.Study) int { return len(slices.Collect(study.Networks[0].Demands())) }
	own := check.Must(loadTriangle(disk{"isis.txt": files}, "demands="))
	wantEqual(t, "its own", linksOf(t, own), "#B - Total 1/0 9G 3")
	wantEqual(t, "mirrored", count(check.Must(loadTriangle(disk{"isis.txt": files}, "demands=", "mirror_demands=true"))), 2)
	partly := check.Must(loadTriangle(disk{"demands.csv": listHeader + "A,B,4\nB,A,5\nA,C,7\n"}, "mirror_demands=true"))
	wantEqual(t, "mirrored where one way", linksOf(t, partly), "A - B 10/30 40G 4; A - C 10/0 10G 12; B - C 10/0 10G 5")
	equal := check.Must(loadTriangle(nil, "demands.each=1G"))
	wantEqual(t, "equal", linksOf(t, equal), "A - B 10/30 40G 1; A - C 10/0 10G 2; B - C 10/0 10G 2")
	wantSays(t, "equal", equal.Elements[0].Notes, "made up")
}

func TestLoadsAreTurnedWithTheirRows(t *testing.T) {
	const rows = "B,A,4G,0G\nA,C,5G,0G\nC,B,5G,0G\n"
	export := "time,port,device,in,out\n"
	for _, time := range []string{"2026-05-04 10:00", "2026-05-04 10:05"} {
		export += rowsAt(time, "A,B.example.net,4G,0G\nuplink to C,A,5G,0G\nB,C,5G,0G\ncustomer,C,1G,1G\n")
	}
	for name, study := range map[string]*planner.Study{
		"a table": check.Must(loadTriangle(disk{"links.csv": "from,to,traffic_in,traffic_out\n" + rows}, "demands=")),
		"an export": check.Must(loadTriangle(disk{"loads.csv": export},
			"measured.file=loads.csv", "measured.by=port,device", "measured.traffic=in,out")),
	} {
		var got []string
		for _, l := range check.Must(study.Networks[0].Map(t.Context())).Links {
			got = append(got, fmt.Sprintf("%.0f/%.0f", l.Forward/1e9, l.Backward/1e9))
		}
		wantEqual(t, name, got, []string{"4/0", "0/5", "5/0"})
	}
}

func TestDelaysAndPaths(t *testing.T) {
	links := "name,delay (ms),length (km)\nA - B,1,\nA - C,,400\nB - C,3,9999\n"
	n := check.Must(loadTriangle(disk{"links.csv": links}, "failures=links", "max_delay=4ms")).Networks[0]
	late, count := n.PastMaxDelay(5)
	var got []string
	for _, d := range late {
		got = append(got, fmt.Sprintf("%s %.3g %.3g %s", d.Name(), 1e3*d.Delay.Value, 1e3*d.WorstDelay.Value, d.WorstDelayFailure.Name))
	}
	wantEqual(t, "past the limit", fmt.Sprint(count, got), "2 [B > A 5 5  A > B 1 5 A - B]")

	review := check.Must(n.Paths(t.Context(), "a", "b", 8))
	wantEqual(t, "normal", review.Normal.Paths[0].Fullest, planner.LinkLoad{Link: "A - B", Traffic: 4e9, Load: planner.Optional{Value: 0.1, Known: true}})
	worst := review.Fullest.Paths[0]
	wantEqual(t, "worst", fmt.Sprint(review.Fullest.Failure, worst.Nodes, worst.Metric, worst.Fullest.Load.Value), "{A - B link} [A C B] 20 0.4")
	wantEqual(t, "slowest and cuts", fmt.Sprint(review.Slowest, review.CutBy), "<nil> []")
}

func TestTheWorstPathMayLoseAMember(t *testing.T) {
	links := "name,in_place.rate,in_place.count\nA - B,5G,2\n"
	n := check.Must(loadTriangle(disk{"links.csv": links}, "failures=members,links")).Networks[0]
	worst := check.Must(n.Paths(t.Context(), "A", "B", 8)).Fullest
	wantEqual(t, "worst", fmt.Sprint(worst.Failure, worst.Paths[0].Fullest.Load.Value), "{A - B member} 0.8")
}

func TestNoTrafficIsEstimatedAtALAN(t *testing.T) {
	files := disk{}
	for _, name := range check.Must(ExampleNamed("routers")).Files {
		files[name] = string(check.Must(fs.ReadFile(ExampleFiles(), name)))
	}
	demands := slices.Collect(check.Must(load(files["routers.toml"], files)).Networks[0].Demands())
	if len(demands) != 8*7 || slices.ContainsFunc(demands, func(d planner.DemandReview) bool { return strings.Contains(d.Name(), "LAN") }) {
		t.Errorf("there are %d demands among 8 routers: %v", len(demands), demands)
	}
}
