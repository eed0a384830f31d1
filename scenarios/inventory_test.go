package scenarios

import (
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
)

const inventoryScenario = `[link.all]
table = "t.csv"
capacity = "1G"
target.load = "80%"
`

func TestInventoryAsSaved(t *testing.T) {
	study := check.Must(load(inventoryScenario+`columns.traffic = "Last"`, disk{"t.csv": `Standorte Q4;;
;;
 NAME ;Capacity [Gbps];Last (Mbit/s);Region;Rack
0042;10;1.412,5;west;7
=Nord;;910;;007
bad;10;see ticket;east
;10;5
Total;20;2.322,5

Exported from the asset register`}))
	type brief struct {
		name     string
		capacity float64
		demand   planner.Demand
	}
	var got []brief
	for _, e := range study.Elements {
		got = append(got, brief{e.Name, e.Description.Capacity, e.Description.Demand})
	}
	wantEqual(t, "rows", got, []brief{{"0042", 1e10, planner.Traffic(1412.5e6)}, {"=Nord", 1e9, planner.Traffic(910e6)}, {name: "bad"}, {name: "row 7"}})
	wantSays(t, "bad row", study.Elements[2].Fault, "t.csv, row 6", "Last (Mbit/s)", "see ticket")
	wantSays(t, "nameless row", study.Elements[3].Fault, "no name")
	wantEqual(t, "a number", study.Elements[0].Columns[1], planner.Column{Header: "Rack", Text: "7", Number: planner.Optional{Value: 7, Known: true}})
	wantEqual(t, "a code", study.Elements[1].Columns[1], planner.Column{Header: "Rack", Text: "007"})
	wantSays(t, "what was skipped", study.Sources[1].Warnings, "row 8, Total", "row 10, Exported")
}

func TestRowsLieUnderSweepsAndOverrides(t *testing.T) {
	e := only(t, inventoryScenario+`sweep.capacity = ["5G", "6G"]`, disk{"t.csv": "name,capacity,traffic,max_flows,solve\na,2G,1M,4,traffic"}, "max_flows=7")
	d := e.At(1)
	wantEqual(t, "the second point", [3]any{d.Capacity, d.MaxFlows, d.Solve}, [3]any{6e9, 7, planner.ForTraffic})
}

func TestInventoryDoubts(t *testing.T) {
	for content, says := range map[string]string{
		"name,traffic\na,100":                             "units.traffic",
		"name;traffic (Mbps)\na;1,234":                    "decimal",
		"site,traffic (Mbps)\na,1":                        "columns.name",
		"name,load (Mbps)\na,1\nb,2":                      "columns.traffic",
		"name,traffic (Mbps),Traffic (kbps)\na,1,1":       "could both be",
		"name,traffic (Mbps),growth (%)\na,1,0.2\nb,1,.3": "units.growth",
		"name,traffic (Mbps)":                             "no rows",
	} {
		_, err := load(inventoryScenario, disk{"t.csv": content})
		wantSays(t, content, err, says)
	}
	study := check.Must(load(inventoryScenario, disk{"t.csv": "name,capactiy (Mbps),traffic (Mbps)\na,10,1\na,10,1,5"}))
	wantSays(t, "warnings", study.Sources[1].Warnings, "columns.capacity", `more than one row is named "a"`)
	wantSays(t, "a shifted row", study.Elements[1].Fault, "4 cells")
}

func trafficByName(study *planner.Study) map[string]float64 {
	traffic := map[string]float64{}
	for _, e := range study.Elements {
		traffic[e.Name] = trafficOf(e)
	}
	return traffic
}

func TestColumnsThatGiveTraffic(t *testing.T) {
	for keys, content := range map[string]string{
		"columns = {name = ['Device', 'Port'], traffic = ['In', 'Out']}": "Device,Port,In (Mbit/s),Out (MB/s)\nsw,1,620,1\nsw,2,5,500",
		"columns = {name = 'Device,Port', traffic = 'In, Out'}":          "Device,Port,In,Out\nsw,1,620M,1M\nsw,2,5M,4G",
		"columns.traffic = 'Peak'":                                       "name,Peak (%),capacity\nsw 1,62,\nsw 2,40,10G",
		"columns.traffic = ['In', 'Out']":                                "name,In,Out,in_place.rate,in_place.count\nsw 1,62%,3M,,\nsw 2,1%,20%,10G,2",
		"columns.traffic = 'u'\nunits.traffic = '%'":                     "name,capacity,u\nsw 1,1G,62\nsw 2,10G,40",
		"": "hostname,ifName,ifSpeed,ifInOctets_rate,ifOutOctets_rate\nsw,1,1000000000,77500000,9\nsw,2,10000000000,9,500000000",
	} {
		study := check.Must(load(inventoryScenario+keys, disk{"t.csv": content}))
		wantEqual(t, content, trafficByName(study), map[string]float64{"sw 1": 620e6, "sw 2": 4e9})
	}
}

func TestAShareNeedsItsWhole(t *testing.T) {
	const scenario = "[link.all]\ntable = 't'\ntarget.load = '80%'\n"
	data := disk{"t": "name,capacity,traffic (%)\na,1G,50\nb,,50\nc,1G,500"}
	_, err := load(scenario, data)
	wantSays(t, "a column that was not chosen", err, "traffic (%)")

	study := check.Must(load(scenario+"columns.traffic = 'traffic'", data))
	wantSays(t, "no capacity", study.Elements[1].Fault, "share of the capacity")
	wantSays(t, "too much", study.Elements[2].Fault, "0 to 100%")
	study = check.Must(load(scenario+"columns.traffic = 'traffic'", data, "capacity=4G"))
	wantEqual(t, "traffic under a what-if", trafficOf(study.Elements[0]), 500e6)
}

func TestAnEmptyDirectionIsNoted(t *testing.T) {
	e := only(t, inventoryScenario+"columns.traffic = ['In', 'Out']", disk{"t.csv": "name,In,Out\na,5M,"})
	wantSays(t, "notes", e.Notes, `"Out" has no value`)
}
