package scenarios

import (
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
)

func TestPortsInPlaceFromEveryLayer(t *testing.T) {
	const link = "[link.a]\ntraffic = '1G'\n"
	for name, c := range map[string]struct {
		scenario, table string
		overrides       []string
	}{
		"a table of keys":       {scenario: link + "in_place = {rate = '10G', count = 2}"},
		"beside their capacity": {scenario: link + "in_place = {rate = '10G', count = 2}\ncapacity = '20G'"},
		"half from defaults":    {scenario: "defaults.link.in_place.rate = '10G'\n" + link + "in_place.count = 2"},
		"over a default":        {scenario: "defaults.link.capacity = '1G'\n" + link + "in_place = {rate = '10G', count = 2}"},
		"set whole":             {scenario: link + "capacity = '1G'", overrides: []string{"in_place={rate=10G,count=2}"}},
		"set in part":           {scenario: link + "in_place = {rate = '10G', count = 1}", overrides: []string{"link.a.in_place.count=2"}},
		"columns":               {scenario: link + "table = 't'", table: "name,In place rate (Gbit/s),in_place.count\na,10,2"},
		"one column":            {scenario: link + "table = 't'\nin_place.rate = '10G'\ncolumns.in_place.count = 'LAG'", table: "name,capacity,LAG\na,20G,2"},
	} {
		got := only(t, c.scenario, disk{"t": c.table}, c.overrides...).Description.InPlace
		wantEqual(t, name, got, planner.Bundle{Rate: 10e9, Count: 2})
	}
	_, err := load(link+"in_place = {rate = '10G', count = 2}\ncapacity = '10G'", nil)
	wantSays(t, "a disagreement", err, "in_place", "capacity")
}

func TestAKeyThatHidesAnotherIsNoted(t *testing.T) {
	const (
		ported = "[link.a]\ntraffic = '1G'\nin_place = {rate = '10G', count = 2}"
		radio  = "[cell.a]\ntraffic = '1M'\npeak_rate = '14M'\ninner_radius = '250 m'\nexponent = 3\nradius = '1 km'"
	)
	for _, c := range []struct{ scenario, override, note string }{
		{ported, "capacity=40G", "capacity, from --set, takes the place of in_place.rate and in_place.count"},
		{radio, "capacity=9M", "capacity, from --set, takes the place of peak_rate, inner_radius, exponent and radius"},
		{measuredLink(""), "traffic=9M", "traffic, from --set, takes the place of that from the measurements"},
		{ported, "traffic=2G", ""},
		{"defaults.link = {arrival_rate = '3/s', flow_size = '1 MB'}\n" + ported, "in_place.count=3", ""},
	} {
		notes := append(only(t, c.scenario, disk{"x": plainExport}, c.override).Notes, "")
		wantEqual(t, c.override, notes[0], c.note)
	}
}

func TestOnlySomeKeysAskForASimulation(t *testing.T) {
	for keys, want := range map[string]bool{
		"simulate.time_limit = '5 s'": false, "simulate.seed = 3": true, "simulate = {flows = 10000, time_limit = '5 s'}": true,
		"simulate = {}": true, "simulate = false": false,
	} {
		wantEqual(t, keys, only(t, "[link.a]\ncapacity = '1G'\ntraffic = '1M'\n"+keys, nil).Description.Simulate, want)
	}
}

func TestRowsShareNothing(t *testing.T) {
	study := check.Must(load("[link.all]\ntable = 't'\ncapacity = '1G'\nclass.x = {traffic = '1M', flow_size = '1 MB'}", disk{
		"t": "name,class.x.traffic,max_flows\na,5M,\nb,,",
	}))
	a, b := study.Elements[0].Description, study.Elements[1].Description
	wantEqual(t, "traffic of the class", [2]float64{a.Classes[0].Traffic, b.Classes[0].Traffic}, [2]float64{5e6, 1e6})
}
