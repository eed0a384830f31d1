package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
)

// A question is a random link or cell. Its numbers are in base units, and can be scaled or replaced.
type question struct {
	kind    planner.Kind
	numbers map[string]float64
	words   map[string]string
}

func unitOf(key string) string {
	all := slices.Concat(planner.Link.Keys(), planner.Cell.Keys(), planner.ClassKeys("a"), planner.ClassKeys("b"))
	return all[slices.IndexFunc(all, func(k planner.Key) bool { return k.Name == key })].Unit
}

func (q question) clone() question {
	return question{q.kind, maps.Clone(q.numbers), maps.Clone(q.words)}
}

// pairs writes the question with every amount of data multiplied by the scale.
func (q question) pairs(scale float64) (pairs []string) {
	for key, value := range q.numbers {
		unit := strings.NewReplacer("count", "").Replace(unitOf(key))
		if strings.HasPrefix(unit, "bit") || unit == "Hz" {
			value *= scale
		}
		pairs = append(pairs, fmt.Sprintf("%s=%.17e %s", key, value, unit))
	}
	for key, text := range q.words {
		pairs = append(pairs, key+"="+strings.ReplaceAll(text, "bit/s", map[bool]string{true: "kbit/s", false: "bit/s"}[scale > 1]))
	}
	slices.Sort(pairs)
	return pairs
}

type drawer struct {
	check.Random
	question
	rate, size float64 // the scales that all else is drawn around
}

func (d *drawer) maybe(oneIn int, key string, value float64) bool {
	chosen := d.OneIn(oneIn)
	if chosen {
		d.numbers[key] = value
	}
	return chosen
}

func (d *drawer) pick(choices ...string) string { return choices[d.IntN(len(choices))] }

func (d *drawer) whole(low, high float64) float64 { return float64(int(d.Between(low, high))) }

func draw(seed uint64) question {
	d := &drawer{Random: check.Seeded(seed), question: question{numbers: map[string]float64{}, words: map[string]string{}}}
	d.rate, d.size = d.Between(1e3, 1e12), d.Between(1e2, 1e10)
	d.numbers["flow_size"], d.numbers["traffic"] = d.size, d.rate*d.Between(0.02, 1.3)
	d.maybe(4, "max_flows", d.whole(1, 300))
	d.maybe(5, "percentile", 1-d.Between(0.002, 0.3))
	if d.maybe(4, "growth", d.Between(0.01, 0.6)) {
		d.numbers["horizon"] = d.Between(0.2, 4)
	}
	if d.OneIn(3) {
		d.cell()
	} else {
		d.link()
	}
	if _, given := d.numbers["traffic"]; given && d.numbers["class.a.traffic"] == 0 && d.OneIn(6) {
		d.numbers["arrival_rate"] = d.numbers["traffic"] / d.size
		delete(d.numbers, "traffic")
	}
	if strings.Contains(d.words["solve"], "max_flows") || d.numbers["max_flows"] > 0 && d.OneIn(2) {
		d.numbers["target.blocking"] = d.Between(1e-3, 0.3)
	}
	if roundTrip := d.size / d.rate * d.Between(0.01, 10); roundTrip > 1e-6 && roundTrip < 10 {
		d.maybe(3, "round_trip", roundTrip)
	}
	d.numbers["simulate.flows"], d.words["simulate"] = 20_000, fmt.Sprint(d.OneIn(15))
	d.words["simulate.time_limit"] = "5s"
	return d.question
}

func (d *drawer) targets(most float64, metrics ...string) {
	for range 1 + d.IntN(2) {
		switch metric := d.pick(metrics...); {
		case metric == "load":
			d.numbers["target.load"] = d.Between(0.1, 0.95)
		case strings.HasSuffix(metric, "transfer_time"):
			d.numbers["target."+metric] = d.size / most * d.Between(1, 300)
		default:
			d.numbers["target."+metric] = most * d.Between(0.01, 1.1)
		}
	}
}

func (d *drawer) link() {
	d.numbers["capacity"], d.words["solve"] = d.rate, d.pick("capacity", "capacity", "traffic", "max_flows", "capacity,max_flows")
	most := d.rate
	if count := d.whole(1, 5); d.maybe(4, "in_place.count", count) {
		d.numbers["in_place.rate"] = d.rate / count
	}
	if d.maybe(3, "peak_rate", d.rate*d.Between(0.01, 2)) {
		most = min(most, d.numbers["peak_rate"])
		if d.maybe(2, "users", 1+d.whole(2*d.rate/most, 20*d.rate/most)) && d.OneIn(2) {
			d.words["solve"] = "users"
		}
	}
	if d.OneIn(7) {
		d.words["sizes"] = d.pick("deterministic", "{kind=erlang,phases=3}", "{kind=hyperexponential,cv=2}", "{kind=lognormal,cv=1.5}", "{kind=pareto,shape=3.5}",
			"{kind=phase_type,start=[1,0],rates=[[-2,1],[0,-3]]}")
	}
	if d.OneIn(20) {
		d.words["arrivals"] = d.pick("deterministic", "{kind=hyperexponential,cv=2}")
	}
	if d.words["solve"] == "capacity" && d.OneIn(3) {
		d.words["ports"], d.numbers["spare_ports"] = fmt.Sprintf("[{rate=%ebit/s,cost=1},{rate=%ebit/s,cost=5}]", d.rate/2, 5*d.rate), float64(d.IntN(2))
	}
	if !d.OneIn(5) {
		d.targets(most, "rate_over_time", "rate_over_jobs", "flow_throughput", "assured_rate", "mean_transfer_time", "tail_transfer_time", "load")
		return
	}
	for _, class := range []string{"class.a.", "class.b."} {
		d.numbers[class+"traffic"], d.numbers[class+"flow_size"] = d.numbers["traffic"]*d.Between(0.1, 0.6), d.size*d.Between(0.2, 5)
		d.numbers[class+"weight"], d.numbers[class+"target.flow_throughput"] = d.Between(1, 8), most*d.Between(0.02, 0.7)
	}
	if delete(d.numbers, "traffic"); d.words["solve"] == "capacity" && d.OneIn(2) {
		d.words["solve"] = "capacity,weights"
	}
}

func (d *drawer) cell() {
	d.kind, d.words["solve"] = planner.Cell, d.pick("traffic", "carriers", "max_flows")
	reach := d.Between(10, 1e4)
	switch d.IntN(4) {
	case 0:
		d.numbers["capacity"] = d.rate
	case 1:
		d.words["cqi_table"], d.words[d.pick("cqi_shares", "cqi_samples")] = d.pick("lte-64qam", "lte-256qam"), "0 0 0 0 0.1 0.1 0.1 0.1 0.1 0.1 0.1 0.1 0.1 0.05 0.05"
		d.numbers["bandwidth"], d.numbers["layers"], d.numbers["overhead"] = min(d.rate, 1e8), d.whole(1, 3), 0.25
		d.numbers["traffic"], d.rate = d.numbers["traffic"]*min(1, 1e8/d.rate), min(d.rate, 1e8)
	case 2:
		d.words["rate_curve"] = fmt.Sprintf("[[%em,%ebit/s],[%em,%ebit/s]]", reach/4, 3*d.rate, 2*reach, d.rate/10)
		d.numbers["radius"], d.words["solve"] = reach, d.pick("radius", d.words["solve"])
	default:
		d.numbers["peak_rate"], d.numbers["inner_radius"], d.numbers["exponent"] = 3*d.rate, reach/2, d.Between(2, 4)
		d.numbers["radius"], d.words["solve"] = reach, d.pick("radius", "peak_rate", d.words["solve"])
	}
	if d.numbers["radius"] > 0 && d.maybe(2, "traffic_density", d.numbers["traffic"]/(3*reach*reach)) {
		delete(d.numbers, "traffic")
		d.numbers["area"] = 100 * reach * reach
	}
	d.maybe(4, "carriers", d.whole(1, 4))
	d.targets(d.rate/2, "rate_over_time", "flow_throughput", "edge_throughput", "edge_throughput", "assured_rate", "mean_transfer_time", "load",
		d.pick("rate_over_jobs", "tail_transfer_time"))
}
