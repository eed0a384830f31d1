package main

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/scenarios"
)

// A backbone is a random ring with chords, whose demands grow at their own rates.
type backbone struct {
	links   []backboneLink
	demands []backboneDemand
	service string // keys that hold on every day
}

type backboneLink struct {
	from, to, metric int
	ports            step
}

type backboneDemand struct {
	from, to        int
	traffic, growth float64
}

const backboneHorizon = 3

func drawBackbone(seed uint64) (b backbone) {
	random := check.Seeded(seed)
	nodes := 3 + random.IntN(4)
	other := func(node int) int { return (node + 1 + random.IntN(nodes-1)) % nodes }
	for i := range nodes + random.IntN(4) {
		l := backboneLink{i % nodes, (i + 1) % nodes, 1 + random.IntN(3), step{Rate: 10e9, Count: 1 + random.IntN(3)}}
		if i >= nodes {
			l.to = other(l.from)
		}
		b.links = append(b.links, l)
	}
	for i := range 2 * nodes {
		from := i % nodes
		b.demands = append(b.demands, backboneDemand{from, other(from), random.Between(5e8, 8e9), random.Between(0.7, 1.8) - 1})
	}
	b.service = "peak_rate = '1G'\ntarget.flow_throughput = '700M'\n"
	b.service += []string{"", "failures = ['links']\n", "failures = ['links', 'nodes']\n", "failures = ['link_pairs']\n"}[random.IntN(4)]
	if strings.Contains(b.service, "failures") && random.OneIn(2) {
		b.service += "under_failure.target.flow_throughput = '300M'\n"
	}
	if random.OneIn(3) {
		b.service += "round_trip = '5 ms'\nflow_size = '100 MB'\n"
	}
	if random.OneIn(3) {
		b.service += "spare_ports = 1\n"
	}
	return b
}

// review answers for the backbone as it is after some years, with the ports that were scheduled by then.
// With nothing scheduled yet, it asks for the schedules.
func (b *backbone) review(t *testing.T, scheduled []budgeted, years float64) []budgeted {
	links := []byte("name,from,to,metric,in_place.rate (bit/s),in_place.count\n")
	for i, l := range b.links {
		if scheduled != nil {
			l.ports = scheduled[i].inService(l.ports, years)
		}
		links = fmt.Appendf(links, "l%d,n%d,n%d,%d,%.0f,%d\n", i, l.from, l.to, l.metric, l.ports.Rate, l.ports.Count)
	}
	demands := []byte("from,to,traffic (bit/s),growth (%)\n")
	for _, d := range b.demands {
		demands = fmt.Appendf(demands, "n%d,n%d,%f,%.12f\n", d.from, d.to, d.traffic*math.Pow(1+d.growth, years), 100*d.growth)
	}
	scenario := "[network.n]\nlinks = 'links.csv'\ndemands = 'demands.csv'\n" + b.service
	if scheduled == nil {
		scenario += fmt.Sprintf("horizon = '%d years'\nvisit_cost = 0.5\ndiscount = '20%%'\n", backboneHorizon)
		scenario += "ports = [{rate = '10G', cost = 1}, {rate = '100G', cost = 4}]\n"
	}
	files := fstest.MapFS{"n.toml": {Data: []byte(scenario)}, "links.csv": {Data: links}, "demands.csv": {Data: demands}}
	study, err := scenarios.Load(t.Context(), []string{"n.toml"}, scenarios.Options{FS: files})
	if err != nil {
		t.Fatalf("%v\n%s", err, scenario)
	}
	return budgetsOf(t, study)
}

func TestRandomNetworksHoldOnEveryDay(t *testing.T) {
	steps := 0
	for seed := range uint64(*questionCount/4 + 1) {
		b := drawBackbone(seed)
		results, days := b.review(t, nil, 0), []float64{0, backboneHorizon}
		for i, result := range results {
			for _, s := range result.Schedule {
				steps++
				days = append(days, max(s.Years-moment, 0))
				delayed := append([]budgeted(nil), results...)
				delayed[i].Schedule = []step{result.inService(b.links[i].ports, s.Years-moment)}
				if b.review(t, delayed, s.Years+moment)[i].Today == "ok" {
					t.Errorf("seed %d: %s gets %+v before it needs to", seed, result.Name, s)
				}
			}
		}
		for _, years := range days {
			for _, then := range b.review(t, results, years) {
				if then.Today != "ok" {
					t.Errorf("seed %d: after %g years, %s is %s: %s", seed, years, then.Name, then.Today, then.Reason)
				}
			}
		}
	}
	if steps == 0 {
		t.Error("there was no step to check")
	}
}
