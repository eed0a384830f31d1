package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/check/browser"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/network"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports"
)

var webToday = time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC)

// The kinds of traffic that a random network may have.
const (
	oneGrowth = iota
	mixedGrowth
	timed
	timedAndMixed
	estimated
	trafficKinds
)

// addRandomNetwork adds a ring with chords and a spur, and changes to it. It has every feature of routing.
func addRandomNetwork(study *planner.Study, random check.Random, traffic int, directed bool) {
	const ring, spur, lan = 7, 7, 8
	name := fmt.Sprint("n", len(study.Networks))
	n := &planner.Network{
		Name: name, Directed: directed, Failover: map[int][]int{1: {2, 4}, 6: {0}},
		Kinds: []network.Kind{network.LinkFailure, network.NodeFailure, network.RiskFailure, network.MemberFailure},
	}
	for i := range lan + 1 {
		n.Nodes = append(n.Nodes, planner.Node{Name: fmt.Sprint(name, "-", i), LAN: i == lan, NoTransit: i == 5})
	}
	pairs := [][2]int{{spur, 3}, {0, lan}, {2, lan}, {4, lan}, {0, 3}, {1, 4}, {6, 2}}
	for i := range ring {
		pairs = append(pairs, [2]int{i, (i + 1) % ring})
	}
	for _, ends := range pairs {
		risks := []string{fmt.Sprint("duct ", random.IntN(6))}
		for way := range map[bool]int{false: 1, true: 2}[directed] {
			e := &planner.Element{Name: fmt.Sprint(name, ":", ends[way], "-", ends[1-way])}
			d := &e.Description
			d.InPlace.Rate, d.InPlace.Count, d.Brief = 1e10, 1+random.IntN(3), true
			d.AsOf, d.Growth, d.Horizon, d.Targets[guarantees.Load] = webToday, 0.3, 2, 0.5
			d.Demand = planner.Traffic(0)
			d.Duty = &planner.RoutedTraffic{Targets: guarantees.Targets{guarantees.Load: 0.8}}
			link := planner.NetworkLink{Element: e, From: ends[way], To: ends[1-way], Metric: 0.1 * float64(1+random.IntN(3)), Risks: risks}
			if random.OneIn(4) && !directed {
				link.MetricBack = 0.1 * float64(1+random.IntN(3))
			}
			if link.OwnGrowth = random.OneIn(5); link.OwnGrowth {
				d.Growth = 0.6
			}
			n.Links, study.Elements = append(n.Links, link), append(study.Elements, e)
		}
	}
	n.NewLink = &planner.Element{Description: n.Links[0].Element.Description}
	n.NewLink.Description.Growth = 0.3
	n.Traffic = randomTraffic(random, traffic, lan, len(n.Links))
	study.Networks = append(study.Networks, n)

	node := func(i int) string { return n.Nodes[i].Name }
	change := func(months int, c planner.Change) {
		c.Name, c.Network, c.Date = fmt.Sprint(name, "+", months), name, webToday.AddDate(0, months, 0)
		study.Changes = append(study.Changes, &c)
	}
	change(5, planner.Change{
		Edits:   []planner.Edit{{Name: name + ":new", From: node(spur), To: node(0), Metric: 0.2, Risks: []string{"duct 0"}}},
		Demands: []planner.DemandEdit{{Scale: planner.Optional{Value: 1.1, Known: true}}, {From: node(2), Scale: planner.Optional{Value: 2, Known: true}}},
	})
	change(10, planner.Change{
		Edits:  []planner.Edit{{Name: n.Links[2].Element.Name, Settings: []planner.Setting{{Key: "in_place.count", Value: 4}}}},
		Remove: planner.Removal{Nodes: []string{node(6)}, Links: []string{n.Links[len(n.Links)/3].Element.Name}},
	})
	change(15, planner.Change{Remove: planner.Removal{Links: []string{name + ":new", n.Links[0].Element.Name}}})
}

func randomTraffic(random check.Random, kind, nodes, links int) (t planner.NetworkTraffic) {
	if kind == estimated { // no demands give these loads, so each link has a residual
		t.Measurements = []network.Measurement{{Links: make([]network.Load, links)}}
		for i := range links {
			t.Measurements[0].Links[i] = network.Load{Forward: random.Between(1e9, 9e9), Backward: random.Between(1e9, 9e9)}
		}
		return t
	}
	t.OwnGrowth, t.AllowCutOff = kind == mixedGrowth || kind == timedAndMixed, true
	if kind == timed || kind == timedAndMixed {
		t.Samples, t.Statistic = 3, slices.Max
	}
	for range 50 {
		d := network.Demand{From: random.IntN(nodes), To: random.IntN(nodes), Traffic: random.Between(1e8, 3e9), Sample: random.IntN(max(t.Samples, 1))}
		if t.OwnGrowth {
			d.Growth = 0.1 * float64(random.IntN(8))
		}
		t.Demands = append(t.Demands, d)
	}
	return t
}

// A shownState is what a map shows in one failure.
type shownState struct {
	Unserved float64
	Links    []struct {
		Traffic              float64
		Text, Verdict        string
		UsualText, WorstText string
		Down, Absent         bool
	}
}

// statesOfMap is JavaScript for the shownState of each of some failures, on a date.
const statesOfMap = `((page, date, failures) => {
	const data = dataOf(one(".map", document.getElementById(page))), stages = [];
	for (const stage of data.stages) stages.push(new Stage(data, stage, stages.at(-1)));
	address.choices.query.set("date", date);
	return failures.map((id) => {
		const {links, outcome} = new MapState(data, stages, {get: (name) => (name === "fail" ? id : "")});
		return {unserved: outcome.unserved, links: links.map(({traffic, state, usual, worst, down, absent}) =>
			({traffic, text: state.text, verdict: state.verdict, usualText: usual.text, worstText: worst.text, down, absent}))};
	});
})(%q, %q, %s)`

func mapAgreesWithTheEngine(r reader) {
	random, described := check.Seeded(1), &planner.Study{}
	for kind := range trafficKinds {
		addRandomNetwork(described, random, kind, false)
	}
	addRandomNetwork(described, random, oneGrowth, true)
	addRandomNetwork(described, random, mixedGrowth, true)
	design := check.Must(planner.NewDesign(described).With(described.Changes...))
	study := check.Must(design.Route(r.t.Context(), nil))
	r.Open(r.once("random networks", ".html", func(path string) {
		file := check.Must(os.Create(path))
		defer file.Close()
		check.Must(0, reports.Write(r.t.Context(), study, planner.Options{}, reports.NewWebPage(file, study, planner.Options{})))
	}), "")
	for _, n := range study.Networks {
		for period, months := range []int{0, 7, 10, 20} {
			r.compareWithEngine(n, period, webToday.AddDate(0, months, 0))
		}
	}

	var rates []float64
	var want []string
	for _, rate := range []float64{0, 999.5, 1.125e9, 1.375e9, 999.6e6, 1e12, 2.5e15} {
		for _, rate := range []float64{rate, random.Between(1, 1e13), math.Round(random.Between(1e3, 1e4)) * 1e6} {
			rates, want = append(rates, rate), append(want, units.Format(rate, units.Rate))
		}
	}
	if got := browser.Evaluate[[]string](r.Tab, fmt.Sprintf("%s.map(rateInWords)", check.Must(json.Marshal(rates)))); !slices.Equal(got, want) {
		r.t.Errorf("rates are written %q, want %q", got, want)
	}
}

// compareWithEngine tries every failure of a day. The engine's map has those that today has too; and the highest load
// of each link over all of them must be the one in the Summary.
func (r reader) compareWithEngine(n *planner.Network, period int, day time.Time) {
	ctx, years := r.t.Context(), day.Sub(webToday).Hours()/(24*365.25)
	stage := check.Must(n.Stage(ctx, period, slices.Repeat([]*planner.Projection{{}}, len(n.Links))))
	var ids []string
	for _, f := range stage.Tried {
		ids = append(ids, string(f.Kind)+":"+f.Name)
	}
	for _, link := range n.Links {
		ids = append(ids, "member:"+link.Element.Name)
	}
	script := fmt.Sprintf(statesOfMap, "network-"+n.Name, day.Format(time.DateOnly), check.Must(json.Marshal(ids)))
	states := browser.Evaluate[[]shownState](r.Tab, script)
	fail := func(id string, format string, values ...any) {
		r.t.Fatalf("%s on %s, in %s: %s", n.Name, day.Format(time.DateOnly), id, fmt.Sprintf(format, values...))
	}
	differ := func(got, want float64) bool { return !(math.Abs(got-want) <= 1e-9*want+1) }

	engine := check.Must(n.MapAhead(ctx, years))
	for _, f := range engine.Failures {
		at := slices.Index(ids, string(f.Kind)+":"+f.Name)
		if at < 0 {
			continue // its part is gone
		}
		links := slices.Clone(engine.Links)
		for _, l := range f.Changed {
			links[l.Link] = l
		}
		for i, want := range links {
			got, down := states[at].Links[i], slices.Contains(f.DownLinks, i)
			wrong := differ(got.Traffic, max(want.Forward, want.Backward)) || strings.TrimSuffix(got.Verdict, "*") != want.Status.String()
			if got.Down != down || got.Absent != want.Absent || wrong && !down && !want.Absent {
				fail(ids[at], "link %d is %+v, want %+v", i, got, want)
			}
		}
	}
	cutOffYears, grown := years, 1.0
	if !n.Traffic.OwnGrowth {
		cutOffYears, grown = 0, math.Pow(1.3, years)
	}
	for i := range stage.Tried {
		if want := grown * check.Must(stage.Reroute(ctx, []int{i}, cutOffYears))[0].Unserved; differ(states[i].Unserved, want) {
			fail(ids[i], "%g is cut off, want %g", states[i].Unserved, want)
		}
	}
	percent := func(text string) float64 { return check.Must(strconv.ParseFloat(strings.TrimSuffix(text, "%"), 64)) }
	for i, l := range states[0].Links {
		if l.Absent {
			continue
		}
		highest := l.UsualText
		for _, s := range states {
			if l := s.Links[i]; !l.Down && percent(l.Text) > percent(highest) {
				highest = l.Text
			}
		}
		if highest != l.WorstText {
			fail("its worst failure", "link %d is at %s, and at %s in the Summary", i, highest, l.WorstText)
		}
	}
}
