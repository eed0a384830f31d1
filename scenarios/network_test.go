package scenarios

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
)

const (
	ringScenario = `[network.core]
links = "links.csv"
demands = "demands.csv"
failures = ["links"]
target.load = 0.5
`
	ringHeader  = "name,from,to,capacity (Gbit/s),metric\n"
	ringLinks   = ringHeader + "ab,A,B,10,1\nbc,B,C,10,1\nca,C,A,10,1\n"
	listHeader  = "from,to,traffic (Gbit/s)\n"
	ringDemands = listHeader + "A,B,4\nA,C,1\nC,B,2\n"

	// ringTraffic is each link's normal and worst traffic with ringDemands, in Gbit/s. Without ab, A > B joins the
	// others on ca and bc; without bc, C > B joins it on ab.
	ringTraffic = "ab 4 6; bc 2 6; ca 1 5"
)

func ring(links, demands string) disk { return disk{"links.csv": links, "demands.csv": demands} }

func loadsOf(study *planner.Study) string {
	var parts []string
	for _, e := range study.Elements {
		review := check.Must(e.Route.Network.Review(context.Background()))
		for _, l := range review.Links {
			if l.Result.Element == e {
				parts = append(parts, fmt.Sprintf("%s %.3g %.3g", e.Name, l.Normal/1e9, l.Worst/1e9))
			}
		}
	}
	return strings.Join(parts, "; ")
}

func warningsOf(study *planner.Study) (all []string) {
	for _, source := range study.Sources {
		all = append(all, source.Warnings...)
	}
	return all
}

func TestFormsOfDemands(t *testing.T) {
	for form, demands := range map[string]string{
		"a list":            ringDemands,
		"rows that add up":  listHeader + "A,B,3\nA,C,1\nC,B,2\nA,B,1\nB,B,9\n",
		"other spellings":   "Source;Destination;Traffic (Mbit/s)\r\n a ;b;4000,0\r\nA;c;1000,0\r\nc;B;2000,0\r\n",
		"a matrix":          "Gbit/s,C,B,A\nA,1,4,-\nC,,2,\n",
		"units in cells":    ",A,B,C\nA,,4 Gbit/s,1000 Mbit/s\nB,,,\nC,,2G,\n",
		"names last":        "A,B,C,Gbit/s\n,4,1,A\n,,,B\n,2,,C\n",
		"numbered rows":     "no.,Gbit/s,A,B,C\n1,A,,4,1\n2,B,,,\n3,C,,2,\n",
		"with remarks":      "Gbit/s,A,B,C,Remarks\nA,,4,1,checked\nB,,,,\nC,,2,,new\n",
		"a constant series": "time," + listHeader + rowsAt("2026-05-04 10:00", ringDemands) + rowsAt("2026-05-04 11:00", ringDemands),
	} {
		study, err := load(ringScenario, ring(ringLinks, demands))
		if err != nil {
			t.Errorf("%s: %v", form, err)
			continue
		}
		wantEqual(t, form, loadsOf(study), ringTraffic)
		wantEqual(t, form+": warnings", warningsOf(study), nil)
	}
}

// rowsAt gives the rows of a list a time.
func rowsAt(time, list string) (rows string) {
	for row := range strings.Lines(strings.TrimPrefix(list, listHeader)) {
		rows += time + "," + row
	}
	return rows
}

func TestPeaksAtDifferentTimesDoNotAddUp(t *testing.T) {
	demands := "time," + listHeader + rowsAt("2026-05-04 10:00", "A,B,4\nC,B,1\n") + rowsAt("2026-05-04 22:00", "A,B,1\nC,B,3\n")
	study := check.Must(load(ringScenario, ring(ringLinks, demands), "statistic=peak"))
	wantEqual(t, "traffic", loadsOf(study), "ab 4 5; bc 3 5; ca 0 4")
}

// In a triangle each direction of each link is one demand, so the estimate is all but exact.
func TestDemandsEstimatedFromLoads(t *testing.T) {
	const withLoads = "name,from,to,capacity (Gbit/s),metric,traffic_out (Gbit/s),traffic_in (Gbit/s)\n" +
		"ab,A,B,10,1,4,0\nbc,B,C,10,1,0,2\nca,C,A,10,1,0,1\n"
	const loads = "ab,0,4\nbc,2,0\nca,1,0\n"
	export := "time,port,in (Gbit/s),out (Gbit/s)\n" + rowsAt("2026-05-04 10:00", loads) + rowsAt("2026-05-04 10:05", loads)
	scenario := strings.Replace(ringScenario, `demands = "demands.csv"`, "", 1)
	for source, study := range map[string]*planner.Study{
		"columns": check.Must(load(scenario, disk{"links.csv": withLoads})),
		"an export": check.Must(load(scenario+`measured = {file = "loads.csv", by = "port", traffic = ["in", "out"]}`,
			disk{"links.csv": ringLinks, "loads.csv": export})),
	} {
		for _, l := range check.Must(study.Networks[0].Review(t.Context())).Links {
			want := map[string]float64{"ab": 6e9, "bc": 6e9, "ca": 5e9}[l.Result.Element.Name]
			check.Close(t, source+": worst traffic", l.Worst, want, 0.005)
			wantEqual(t, source+": method", l.Result.Method(), guarantees.Estimated)
			wantSays(t, source, l.Result.Notes, "single ones are rough")
		}
	}
}

func TestWhoseGrowthCounts(t *testing.T) {
	links := "name,from,to,capacity (Gbit/s),growth (%)\nab,A,B,10,\nbc,B,C,10,0\nca,C,A,10,\n"
	demands := "from,to,traffic (Gbit/s),growth (%)\nA,B,4,100\nA,C,1,\nC,B,2,50\n"
	study := check.Must(load(ringScenario+"growth = \"10%\"", ring(links, demands), "horizon=1y"))
	for _, l := range check.Must(study.Networks[0].Review(t.Context())).Links {
		name := l.Result.Element.Name
		traffic := map[string]float64{"ab": 4*2 + 2*1.5, "bc": 4 + 2, "ca": 4*2 + 1.1}[name]
		check.Close(t, name, l.Needed.Value, traffic*1e9/0.5, 1e-6)
	}
}

func TestANetworkTakesTheDefaultsOfLinks(t *testing.T) {
	const defaults = `[defaults.link]
growth = "10%"
horizon = "2 years"
ports = [{rate = "10G", cost = 1200}]
max_flows = 20
measured.file = "absent.csv"
[defaults.network]
growth = "30%"
`
	d := check.Must(load(defaults+ringScenario, ring(ringLinks, ringDemands))).Elements[0].Description
	wantEqual(t, "growth, horizon, ports and limit", fmt.Sprint(d.Growth, d.Horizon, len(d.Ports), d.MaxFlows), "0.3 2 1 0")
}

func TestASweepIsSummedUpAtEachPoint(t *testing.T) {
	scenario := ringScenario + `ports = [{rate = "10G", cost = 100}]
under_failure.target.load = 0.9
sweep.under_failure.target.load = [0.5, 0.8]`
	study := check.Must(load(scenario, ring(ringLinks, ringDemands), "target.load=0.8"))
	points := check.Must(study.Networks[0].Review(t.Context())).Points
	wantEqual(t, "points", len(points), 2)
	for i, want := range []struct {
		load, cost float64
		short      int
	}{{0.5, 400, 2}, {0.8, 0, 0}} {
		wantEqual(t, "swept", points[i].Swept, []float64{want.load})
		wantEqual(t, "links short", points[i].Short, want.short)
		wantEqual(t, "cost", points[i].Cost, planner.Optional{Value: want.cost, Known: true})
		check.Close(t, "needed", points[i].Needed.Value, (6e9+6e9+5e9)/want.load, 1e-6)
		check.Close(t, "headroom", points[i].Headroom.Value, want.load/0.6-1, 1e-6)
	}
}

func TestFaultsInANetwork(t *testing.T) {
	var chain strings.Builder
	for i := range 1100 {
		fmt.Fprintf(&chain, "l%d,n%d,n%d,10,1\n", i, i, i+1)
	}
	for _, c := range []struct{ links, demands, set, place, says string }{
		{ringLinks, ringDemands + "A,Bx,1\n", "", "demands.csv, row 5", `no link has the node "Bx"`},
		{ringLinks, ringDemands + "B,A,-1\n", "", "demands.csv, row 5", "negative"},
		{ringLinks, ringDemands + "B,A,\n", "", "demands.csv, row 5", "write 0"},
		{ringLinks, "from,to,traffic\nA,B,4\n", "", "demands.csv", "demands.unit"},
		{ringLinks, ",A,B\nA,,4\n", "", "demands.csv", "in the corner"},
		{ringLinks, "Gbit/s,A,B,D\nA,,4,1\n", "", "demands.csv, row 1", `no link has the node "D"`},
		{ringLinks, "Gbit/s,A,B\nA,,4\na,,5\n", "", "demands.csv, row 3", "has row 2 already"},
		{ringLinks + "de,D,E,10,1\n", ringDemands + "A,E,1\n", "", "demands.csv, row 5", `nothing joins "D" and "E" to the rest`},
		{ringHeader + "ab,A,B,10,1\n", listHeader + "B,A,1\n", "directed=true", "demands.csv, row 2", "rows that lead back"},
		{ringLinks + "ab2,A,B,10,0\n", ringDemands, "", "links.csv, row 5", "give one above 0"},
		{ringLinks + "aa,A,a,10,1\n", ringDemands, "", "links.csv, row 5", "joins A to itself"},
		{ringLinks + "ab,A,B,10,1\n", ringDemands, "", "links.csv, row 5", "row 2"},
		{ringLinks + "ad,A,,10,1\n", ringDemands, "", "links.csv, row 5", "a node at each end"},
		{ringLinks + "ad,A,D,ten,1\n", ringDemands, "", "links.csv, row 5", "is not a rate"},
		{ringLinks, ringDemands, "network.core.demands=", "links.csv", "nothing gives the network's traffic"},
		{ringLinks, ringDemands, "network.core.max_flows=5", "max_flows", "routing gives the traffic"},
		{ringLinks, ringDemands, "measured.file=absent.csv", "measured.file", "there is no file"},
		{ringLinks, ringDemands, "network.core.sheet=Links", "sheet", "links = {file"},
		{ringLinks, ringDemands, "metric=5", "metric", "it is a column"},
		{ringLinks, ringDemands, "growth=fit", "growth", "give a rate"},
		{ringLinks, "from,to,traffic (Gbit/s),growth (%)\nA,B,4,10\n", "sweep.growth=[0.1,0.2]", "growth", "cannot be swept"},
		{ringLinks + chain.String(), ringDemands, "failures=link_pairs", "network.core", "leave out pairs of links"},
	} {
		_, err := load(ringScenario, ring(c.links, c.demands), strings.Fields(c.set)...)
		wantSays(t, c.says, err, c.place, c.says)
	}
}

func TestSlipsThatChangeTheRoutingAreWarnedOf(t *testing.T) {
	for _, c := range []struct{ links, demands, says string }{
		{ringLinks + "x,A,New York,10,1\ny,B,New-York,10,1\n", ringDemands, "are taken for two nodes"},
		{ringLinks + "ab2,A,B,10,\n", ringDemands, "the metric is blank in row 5"},
		{strings.Replace(ringLinks, "metric", "OSPF cost", 1), ringDemands, `columns.metric = "OSPF cost"`},
		{ringLinks + "ba,B,A,10,1\ncb,C,B,10,1\nac,A,C,10,1\n", ringDemands, "set directed = true"},
		{ringLinks, "Gbit/s,A,B,C\nA,,4,n/a\n", "not known for A > C (n/a)"},
	} {
		wantSays(t, c.says, warningsOf(check.Must(load(ringScenario, ring(c.links, c.demands)))), c.says)
	}
}

// FuzzNetwork wants any tables to be refused with a message, or to give links that can be reviewed.
func FuzzNetwork(f *testing.F) {
	f.Add(ringLinks, ringDemands)
	f.Add(ringLinks, "Gbit/s,C,B,A\nA,1,4,-\nC,,2,\n")
	f.Add("name,from,to,capacity,risks,growth\nab,A,B,1G,x;y,5%\nab2,A,B,2G,y,\n", "time,from,to,traffic\n2026-05-04 10:00,A,B,1M\n")
	f.Fuzz(func(t *testing.T, links, demands string) {
		study, err := load(ringScenario, ring(links, demands), "failures=links,nodes,risks")
		if err != nil {
			return
		}
		for _, l := range check.Must(study.Networks[0].Review(t.Context())).Links {
			if !(l.Normal >= 0 && l.Worst >= 0) || l.Result.Status == planner.Failed {
				t.Errorf("%s carries %g and %g: %s", l.Result.Element.Name, l.Normal, l.Worst, l.Result.Reason)
			}
		}
	})
}

// A link's in at one end is its out at the other, so each export gives the loads of ringDemands.
func TestLoadsCountedAtEitherEnd(t *testing.T) {
	const (
		atFrom = "ab,a-cr1.example.net,0,4\nbc,b:9116,2,0\nca,C,1,0\n"
		atTo   = "ab,b:9116,4,0\nbc,C,0,2\nca,a-cr1.example.net,0,1\n"
	)
	loadWith := func(by, loads string) (*planner.Study, error) {
		scenario := strings.Replace(ringScenario, `demands = "demands.csv"`, "", 1) +
			`measured = {file = "loads.csv", traffic = ["in", "out"], by = ` + by + "}"
		export := "time,port,host,in (Gbit/s),out (Gbit/s)\n" + rowsAt("2026-05-04 10:00", loads) + rowsAt("2026-05-04 10:05", loads)
		return load(scenario, disk{"links.csv": ringLinks, "loads.csv": export})
	}
	for form, loads := range map[string]string{
		"from ends": atFrom, "to ends": atTo, "both ends": atTo + atFrom,
		"some of each":    "ab,b:9116,4,0\nbc,b:9116,2,0\nca,C,1,0\n",
		"unknown devices": "ab,b2,0,4\nbc,10.0.0.2,2,0\nca,10.0.0.3,1,0\n",
	} {
		for _, by := range []string{`["port", "host"]`, `["host", "port"]`} {
			study := check.Must(loadWith(by, loads))
			for _, l := range check.Must(study.Networks[0].Review(t.Context())).Links {
				want := map[string]float64{"ab": 6e9, "bc": 6e9, "ca": 5e9}[l.Result.Element.Name]
				check.Close(t, form+": worst traffic", l.Worst, want, 0.005)
			}
			if warnings := fmt.Sprint(warningsOf(study)); strings.Contains(warnings, "not in the table") {
				t.Errorf("%s: %s", form, warnings)
			}
		}
	}
	wantSays(t, "an unread device", warningsOf(check.Must(loadWith(`"port"`, atTo))), `column "host" puts the port of ab, bc and ca`)
	_, err := loadWith(`["port", "host"]`, "ab,10.0.0.1,0,4\nab,10.0.0.2,4,0\n")
	wantSays(t, "two unknown devices", err, "do not say which is at its from end, A")
}

func TestAnUnreadColumnOfCapacityIsDoubted(t *testing.T) {
	files := ring("name,from,to,Port speed\nab,A,B,10G\nbc,B,C,10G\nca,C,A,10G\n", ringDemands)
	wantSays(t, "unread", warningsOf(check.Must(load(ringScenario, files))), `set columns.capacity = "Port speed"`)
	for _, answer := range []string{`columns.capacity = "Port speed"`, `columns.capacity = ""`, `capacity = "10G"`} {
		wantEqual(t, answer, warningsOf(check.Must(load(ringScenario+answer, files))), nil)
	}
}

func TestATopologyInOtherWordsGetsEveryFaultAtOnce(t *testing.T) {
	_, err := load(ringScenario, ring("Circuit,A end,Z end,capacity\nab,A,B,10G\n", ringDemands))
	wantSays(t, "headers", err, "columns.name", "columns.from", "columns.to")
	_, err = load(ringScenario, ring("name,from,to,capacity\nab,A,B,2x10G\n", ringDemands))
	wantSays(t, "a bundle", err, "in_place.count")
}

func TestAnExportOfOneDirectionIsOneFault(t *testing.T) {
	const loads = "ab,4\nbc,2\nca,1\n"
	export := "time,port,traffic (Gbit/s)\n" + rowsAt("2026-05-04 10:00", loads) + rowsAt("2026-05-04 10:05", loads)
	scenario := strings.Replace(ringScenario, `demands = "demands.csv"`, `measured = {file = "loads.csv", by = "port"}`, 1)
	_, err := load(scenario, disk{"links.csv": ringLinks, "loads.csv": export})
	wantEqual(t, "hints", strings.Count(fmt.Sprint(err), "measured.direction"), 1)
}

func TestWhereAndUnitsReachTheDemands(t *testing.T) {
	files := ring(ringLinks, "from,to,traffic,unit,Status\nA,B,4,Gbps,active\nA,C,1000,Mbps,Active\nC,B,2,Gbps,active\nB,A,9,Gbps,planned\n")
	load := func(where string) (*planner.Study, error) {
		disk := fstest.MapFS{"s.toml": {Data: []byte(ringScenario + where)}}
		for name, text := range files {
			disk[name] = &fstest.MapFile{Data: []byte(text)}
		}
		return Load(t.Context(), []string{"s.toml"}, Options{FS: disk})
	}
	if got := loadsOf(check.Must(load("where.Status = 'Active'"))); got != ringTraffic {
		t.Errorf("got %s", got)
	}
	if got := warningsOf(check.Must(load(""))); len(got) != 1 || !strings.Contains(got[0], "1 row not in service") {
		t.Errorf("with no where, the warnings are %q", got)
	}
	if _, err := load("where.State = 'Active'"); err == nil || !strings.Contains(err.Error(), `none of the network's tables has a column "State"`) {
		t.Errorf("got %v", err)
	}
}
