package bind

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/scenarios/internal/expand"
	"github.com/dimension/dimension/scenarios/internal/fault"
	"github.com/dimension/dimension/scenarios/internal/stagetest"
)

func elementsOf(t *testing.T, scenario string, files ...string) ([]*planner.Element, string) {
	e, reader := stagetest.Entry(t, scenario, files...)
	b := &Binder{Files: reader, Faults: new(fault.List)}
	elements := b.Elements(e, expand.Entry(e, reader, b.Faults))
	return elements, fmt.Sprint(b.Faults.Sorted())
}

func TestKeysReachTheirFields(t *testing.T) {
	elements, faults := elementsOf(t, "[link.l]\nin_place = {rate = '1G', count = 2}\nsweep.traffic = ['1M', '2M']\nflow_size = '1 MB'\n"+
		"sizes = {kind = 'lognormal', cv = 2}\nports = [{rate = '1G', cost = 5, monthly_cost = 2}]\ntarget.load = '50%'\n")
	d := elements[0].At(1)
	if faults != "[]" || d.InPlace != (planner.Bundle{Rate: 1e9, Count: 2}) || d.Demand != planner.Traffic(2e6) || d.FlowSize != 8e6 ||
		d.Ports[0] != (planner.Port{Rate: 1e9, Cost: 5, MonthlyCost: 2}) || !strings.Contains(d.Sizes.String(), "2") || !d.Brief {
		t.Errorf("got %+v, with %s", d, faults)
	}
}

func TestAFaultOfOneRowStaysWithItAndOneOfAllIsTheScenarios(t *testing.T) {
	const table = "name,traffic (Mbit/s),flow size (MB)\na,1,2\nb,1,\nc,1,2\n"
	elements, faults := elementsOf(t, "[link.l]\ntable = 't.csv'\ntarget.mean_transfer_time = '1 s'\n", "t.csv", table)
	if faults != "[]" || elements[0].Fault != "" || !strings.HasPrefix(elements[1].Fault, "t.csv, row 3: flow_size") {
		t.Errorf("the row has %q, and the scenario %s", elements[1].Fault, faults)
	}
	if _, faults = elementsOf(t, "[link.l]\ntable = 't.csv'\ntarget.blocking = '1%'\n", "t.csv", table); !strings.Contains(faults, "s.toml:3: link.l.target.blocking") {
		t.Errorf("got %s", faults)
	}
}

func TestANetworkIsBoundAndNotRouted(t *testing.T) {
	e, reader := stagetest.Entry(t, "[network.n]\nlinks = 'l.csv'\ndemands = 'd.csv'\ngrowth = '10%'\ncapacity = '10G'\n",
		"l.csv", "name,from,to,metric,growth (%)\nab,A,B,3,\nbc,B,C,4,50\n", "d.csv", "from,to,traffic\nA,C,1G\n")
	b := &Binder{Files: reader, Faults: new(fault.List)}
	n := b.Network(e, expand.ReadNetwork(e, reader, b.Faults))
	if n == nil {
		t.Fatal(b.Faults.Sorted())
	}
	first, second := n.Links[0], n.Links[1]
	if first.Metric != 3 || first.OwnGrowth || !second.OwnGrowth || n.Nodes[second.To].Name != "C" || n.NewLink.Description.Growth != 0.1 {
		t.Errorf("got %+v", n)
	}
	if first.Element.Route != nil || first.Element.Description.Demand != planner.Traffic(0) || len(n.Traffic.Demands) != 1 {
		t.Errorf("it was routed: %+v", first.Element)
	}
}
